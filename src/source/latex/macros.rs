//! What the control sequences of a document mean, and for how long.

use super::mouth::Mouth;
use super::symbols;
use super::tokens::{Kind, Token};
use crate::source::terms::Site;
use crate::trusted::limits::spend;
use crate::trusted::syntax::{Name, Names};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

pub enum Parameter {
    Mandatory,
    /// With its default, or none for xparse's `o`.
    Optional(Option<Vec<Token>>),
    Star,
    /// What runs up to these tokens.
    Delimited(Vec<Kind>),
}

pub struct Macro {
    pub parameters: Vec<Parameter>,
    pub body: Vec<Token>,
    /// Whether it is free of the programming that lvec does not follow. Only then does it end if it ends in TeX.
    pub is_plain: bool,
    /// Whether it draws part of a tree.
    pub draws: bool,
}

impl Macro {
    /// `written` still has `#` and a digit for each parameter.
    pub fn new(parameters: Vec<Parameter>, written: &[Token], names: &Names) -> Self {
        let (mut body, mut tokens) = (
            Vec::with_capacity(written.len()),
            written.iter().copied().peekable(),
        );
        while let Some(token) = tokens.next() {
            let after = (token.kind == Kind::Char('#'))
                .then(|| tokens.next_if(|next| matches!(next.kind, Kind::Char('#' | '1'..='9'))));
            body.push(match after.flatten().map(|next| next.kind) {
                Some(Kind::Char(digit @ '1'..='9')) => Token {
                    kind: Kind::Parameter(digit as u8 - b'1'),
                    ..token
                },
                _ => token,
            });
        }
        let commands = || {
            body.iter().filter_map(|token| {
                if let Kind::Command(name) = token.kind {
                    Some(names.text(name))
                } else {
                    None
                }
            })
        };
        let programs = |name: &str| {
            (name.starts_with("if") && name != "iff")
                || name.starts_with('@')
                || matches!(
                    name,
                    "expandafter" | "csname" | "futurelet" | "loop" | "noexpand" | "string"
                )
        };
        let is_plain = !commands().any(programs)
            && !parameters
                .iter()
                .any(|it| matches!(it, Parameter::Delimited(_)));
        let draws = commands().any(|name| symbols::drawing(name).is_some());
        Self {
            parameters,
            body,
            is_plain,
            draws,
        }
    }

    /// Reads the arguments of a call and gives the expansion, or nothing if one of them is missing.
    pub fn expand(&self, mouth: &mut Mouth, call: Site) -> Option<Vec<Token>> {
        let word = |mouth: &mut Mouth, text| {
            vec![Token {
                kind: Kind::Primitive(mouth.names.intern(text)),
                site: call,
            }]
        };
        let mut arguments = Vec::new();
        for parameter in &self.parameters {
            arguments.push(match parameter {
                Parameter::Mandatory => mouth.argument()?,
                Parameter::Optional(None) => {
                    mouth.option().unwrap_or_else(|| word(mouth, "NoValue"))
                }
                Parameter::Optional(Some(default)) => mouth.option().unwrap_or_else(|| {
                    default
                        .iter()
                        .map(|&token| Token {
                            site: call,
                            ..token
                        })
                        .collect()
                }),
                Parameter::Star if mouth.eat(Kind::Char('*')) => word(mouth, "BooleanTrue"),
                Parameter::Star => word(mouth, "BooleanFalse"),
                Parameter::Delimited(delimiter) => mouth.until(delimiter)?,
            });
        }
        // A macro that is a whole part of a tree was typed in its definition. Any other was typed at its call.
        let (keeps_places, mut expansion) = (self.draws && self.parameters.is_empty(), Vec::new());
        for &token in &self.body {
            match token.kind {
                Kind::Parameter(index) => {
                    let argument = arguments
                        .get(usize::from(index))
                        .map_or(&[][..], Vec::as_slice);
                    spend(1 + argument.len());
                    expansion.extend(argument);
                }
                _ => expansion.push(if keeps_places {
                    token
                } else {
                    Token {
                        site: call,
                        ..token
                    }
                }),
            }
        }
        spend(4);
        Some(expansion)
    }
}

#[derive(Clone)]
pub enum Meaning {
    Macro(Rc<Macro>),
    /// Another token, for good.
    Token(Kind),
}

impl Meaning {
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Token(a), Self::Token(b)) => a == b,
            (Self::Macro(a), Self::Macro(b)) => {
                spend(a.body.len());
                a.parameters.len() == b.parameters.len()
                    && a.body
                        .iter()
                        .map(|it| it.kind)
                        .eq(b.body.iter().map(|it| it.kind))
            }
            _ => false,
        }
    }
}

struct Group {
    /// `None` for braces.
    environment: Option<Name>,
    hidden: Vec<(Name, Option<Meaning>)>,
}

#[derive(Default)]
pub struct Meanings {
    own: HashMap<Name, Meaning>,
    /// Those of `% lvec:` comments, which win over the document's.
    pinned: HashMap<Name, Meaning>,
    groups: Vec<Group>,
}

impl Meanings {
    pub fn get(&self, name: Name) -> Option<&Meaning> {
        self.pinned.get(&name).or_else(|| self.own.get(&name))
    }

    pub fn pin(&mut self, name: Name, meaning: Meaning) {
        self.pinned.insert(name, meaning);
    }

    /// Braces may be an argument that TeX would run without them, so a group takes back only what it redefines.
    pub fn define(&mut self, name: Name, meaning: Meaning, is_local: bool, is_builtin: bool) {
        let hidden = self.own.insert(name, meaning);
        if let Some(group) = self
            .groups
            .last_mut()
            .filter(|_| is_local && (hidden.is_some() || is_builtin))
        {
            group.hidden.push((name, hidden));
        }
    }

    pub fn open_group(&mut self, environment: Option<Name>) {
        spend(2);
        self.groups.push(Group {
            environment,
            hidden: Vec::new(),
        });
    }

    pub fn close_group(&mut self, environment: Option<Name>) {
        let mut near = self
            .groups
            .iter()
            .rev()
            .take(if environment.is_some() { 64 } else { 1 });
        let Some(above) = near.position(|group| group.environment == environment) else {
            return;
        };
        for (name, hidden) in self
            .groups
            .drain(self.groups.len() - 1 - above..)
            .flat_map(|group| group.hidden)
            .rev()
        {
            match hidden {
                Some(meaning) => self.own.insert(name, meaning),
                None => self.own.remove(&name),
            };
        }
    }

    /// Whether a macro draws part of a tree, itself or through others.
    pub fn leads_to_a_tree(&self, start: &Macro) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![start]);
        while let Some(next) = pending.pop() {
            if next.draws {
                return true;
            }
            spend(1 + next.body.len() / 4);
            for token in &next.body {
                if let Kind::Command(name) = token.kind
                    && let Some(Meaning::Macro(inner)) = self.get(name)
                    && seen.insert(name)
                {
                    pending.push(inner);
                }
            }
        }
        false
    }
}
