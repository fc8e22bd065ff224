//! The argument specifications of `\NewDocumentCommand`, such as `{s O{1} m}`, and reading such arguments.

use super::Expander;
use super::arguments::{Tokens, braced, kinds, unbraced};
use super::assignments::with_parameters;
use super::meaning::{Macro, Meaning, Parameter};
use super::primitives::{Existing, Protection};
use crate::tex::input::{Category, Kind, Token};

impl Expander<'_> {
    /// `{specification}{body}`
    pub(super) fn document_macro(&mut self, protection: Protection) -> Option<Meaning> {
        let parameters = self.specification()?;
        let mut defined = Macro::plain(with_parameters(&self.argument()?));
        defined.parameters = parameters;
        defined.protection = protection;
        defined.is_long = true;
        Some(self.new_macro(defined))
    }

    /// The code at the end sees the arguments too, so the code at the beginning stores it with them.
    pub(super) fn document_environment(&mut self, existing: Existing, at: Token) -> Option<()> {
        let name = self.word();
        let parameters = self.specification()?;
        let begin = with_parameters(&self.argument()?);
        let end = with_parameters(&self.argument()?);
        let name = name?;
        let stored = self.command(&format!("end of {name}"), at);
        let unexpanded = [vec![self.frozen("unexpanded", at)], braced(&end, at)].concat();
        let store = [
            vec![self.frozen("edef", at), stored],
            braced(&unexpanded, at),
        ]
        .concat();
        let mut begin = Macro::plain([store, begin].concat());
        begin.parameters = parameters;
        begin.is_long = true;
        self.set_environment(existing, &name, [begin, Macro::plain(vec![stored])]);
        Some(())
    }

    /// The arguments of a list, each a token or a group.
    fn items(&mut self, list: &[Token]) -> Vec<Tokens> {
        let Some(first) = list.first() else {
            return Vec::new();
        };
        self.put_back(first.with(Kind::End));
        self.insert(list);
        let items = std::iter::from_fn(|| self.argument()).collect();
        while !self.raw().kind.is_end() {}
        items
    }

    fn specification(&mut self) -> Option<Vec<Parameter>> {
        let written = self.argument()?;
        let mut items = self.items(&written).into_iter();
        let mut parameters = Vec::new();
        let mut skips_spaces = true;
        while let Some(item) = items.next() {
            let Some(Kind::Char(letter, _)) = item.first().map(|token| token.kind) else {
                return Some(vec![Parameter::Unknown]);
            };
            if matches!(letter, '+' | '!') {
                skips_spaces &= letter == '+';
                continue;
            }
            let parameter = self.specified(letter, skips_spaces, &mut items);
            parameters.push(parameter.unwrap_or(Parameter::Unknown));
            skips_spaces = true;
        }
        Some(parameters)
    }

    fn specified(
        &mut self,
        letter: char,
        skips_spaces: bool,
        items: &mut impl Iterator<Item = Tokens>,
    ) -> Option<Parameter> {
        let mut token = || Some(items.next()?.first()?.kind);
        let brackets = match letter {
            'm' => return Some(Parameter::Undelimited),
            'l' => return Some(Parameter::BeforeBrace),
            'v' => return Some(Parameter::Verbatim),
            'b' => return Some(Parameter::Body),
            'u' => return Some(Parameter::Delimited(kinds(&items.next()?))),
            's' => {
                return Some(Parameter::Flag {
                    token: Kind::plain('*'),
                    skips_spaces,
                });
            }
            't' => {
                return Some(Parameter::Flag {
                    token: token()?,
                    skips_spaces,
                });
            }
            'e' | 'E' => {
                let tokens = kinds(&items.next()?);
                let defaults = if letter == 'E' {
                    self.items(&items.next()?)
                } else {
                    Vec::new()
                };
                let mut defaults = defaults.iter().map(|default| kinds(default));
                let tokens = tokens.into_iter().filter(|&kind| kind != Kind::SPACE);
                return Some(Parameter::Embellishments(
                    tokens.map(|kind| (kind, defaults.next())).collect(),
                ));
            }
            'o' | 'O' => ['[', ']'].map(Kind::plain),
            'g' | 'G' => [Kind::OPEN, Kind::CLOSE],
            'd' | 'D' | 'r' | 'R' => [token()?, token()?],
            _ => return None,
        };
        let default = if letter.is_uppercase() {
            Some(kinds(&with_parameters(&items.next()?)))
        } else {
            None
        };
        Some(Parameter::Optional {
            brackets,
            default,
            skips_spaces,
        })
    }

    fn take(&mut self, wanted: Kind, skips_spaces: bool) -> bool {
        (skips_spaces || self.peek().kind == wanted)
            && self.take_if(|kind| kind == wanted).is_some()
    }

    /// A default may use the arguments before it.
    fn default_value(
        &mut self,
        default: Option<&[Kind]>,
        earlier: &[Tokens],
        call: Token,
    ) -> Tokens {
        let Some(default) = default else {
            return vec![self.command("lvec@novalue", call)];
        };
        let part = |&kind: &Kind| match kind {
            Kind::Parameter(index) => match earlier.get(usize::from(index)) {
                Some(argument) => argument.clone(),
                None => {
                    vec![call.with(Kind::Unknown(self.state.names.intern("NewDocumentCommand")))]
                }
            },
            _ => vec![call.with(kind)],
        };
        default.iter().flat_map(part).collect()
    }

    /// Up to the bracket that closes one that was just taken. `\newcommand` does not count brackets, but is not given nested ones.
    fn bracketed(&mut self, [open, close]: [Kind; 2]) -> Option<Tokens> {
        if open.is(Category::BeginGroup) {
            return self.rest_of_group();
        }
        let mut inner = self.until(&[close], true)?;
        let count = |tokens: &[Token], wanted: Kind| {
            let mut depth = 0;
            let is_outside = |token: &&Token| {
                depth += i32::from(token.kind.is(Category::BeginGroup))
                    - i32::from(token.kind.is(Category::EndGroup));
                depth == 0 && token.kind == wanted
            };
            tokens.iter().filter(is_outside).count()
        };
        while open != close && count(&inner, open) > count(&inner, close) {
            crate::trusted::limits::spend(inner.len());
            let Some(more) = self.until(&[close], false) else {
                break;
            };
            inner.push(inner[0].with(close));
            inner.extend(more);
        }
        Some(unbraced(inner))
    }

    pub(super) fn read_document_parameter(
        &mut self,
        parameter: &Parameter,
        call: Token,
        arguments: &mut Vec<Tokens>,
    ) -> Option<()> {
        let argument = match parameter {
            Parameter::Optional {
                brackets,
                default,
                skips_spaces,
            } => {
                if self.take(brackets[0], *skips_spaces) {
                    self.bracketed(*brackets)?
                } else {
                    self.default_value(default.as_deref(), arguments, call)
                }
            }
            Parameter::Flag {
                token,
                skips_spaces,
            } => {
                let is_there = self.take(*token, *skips_spaces);
                vec![self.command(
                    if is_there {
                        "BooleanTrue"
                    } else {
                        "BooleanFalse"
                    },
                    call,
                )]
            }
            Parameter::Embellishments(tokens) => {
                let mut found = vec![None; tokens.len()];
                while let Some(index) = (0..tokens.len())
                    .find(|&index| found[index].is_none() && self.take(tokens[index].0, true))
                {
                    found[index] = Some(self.argument()?);
                }
                for (argument, (_, default)) in found.into_iter().zip(tokens) {
                    let argument = argument
                        .unwrap_or_else(|| self.default_value(default.as_deref(), arguments, call));
                    arguments.push(argument);
                }
                return Some(());
            }
            Parameter::Verbatim => {
                let text = self.verbatim_argument()?;
                text.chars().map(|c| call.with(Kind::plain(c))).collect()
            }
            Parameter::Body => self.environment_body()?,
            _ => return None,
        };
        arguments.push(argument);
        Some(())
    }

    /// All before the `\end` of the environment in hand, which stays.
    pub(super) fn environment_body(&mut self) -> Option<Tokens> {
        let end = Kind::Command(self.name("end"));
        let mut body = Tokens::new();
        let mut open = 0;
        loop {
            let Some(part) = self.until(&[end], true) else {
                self.insert(&body);
                return None;
            };
            let mut depth = 0;
            for token in &part {
                depth += i32::from(token.kind.is(Category::BeginGroup))
                    - i32::from(token.kind.is(Category::EndGroup));
                open += usize::from(depth == 0 && self.is_command(token.kind, "begin"));
            }
            body.extend(part);
            let closer = self.peek().with(end);
            if open == 0 {
                self.put_back(closer);
                return Some(body);
            }
            open -= 1;
            body.push(closer);
        }
    }
}
