//! LaTeX's commands that define others: `\newcommand` and its like, copies, symbols and patches.

use super::Expander;
use super::arguments::{Tokens, kinds};
use super::assignments::with_parameters;
use super::meaning::{Macro, Meaning, Parameter};
use super::primitives::{Definer, Existing, Primitive, Protection};
use super::state::{Origin, Scope};
use crate::tex::input::{Kind, Token};
use crate::tex::vocabulary::Command;
use crate::trusted::names::Name;
use std::rc::Rc;

impl Expander<'_> {
    /// A definition that is malformed defines nothing.
    pub(super) fn define(&mut self, definer: Definer, at: Token) {
        self.read_definition(definer, at);
    }

    fn read_definition(&mut self, definer: Definer, at: Token) -> Option<()> {
        match definer {
            Definer::Environment(existing) => return self.environment(existing),
            Definer::DocumentEnvironment(existing) => {
                return self.document_environment(existing, at);
            }
            Definer::Patch | Definer::Prepend | Definer::Append => return self.patch(definer, at),
            _ => {}
        }
        let is_long = !self.take_char('*');
        let name = self.command_argument()?;
        match definer {
            Definer::Command(existing) | Definer::Protected(existing) => {
                let mut defined = self.counted_macro(is_long)?;
                if definer == Definer::Protected(existing) {
                    defined.protection = Protection::Protected;
                }
                let meaning = self.new_macro(defined);
                self.set_unless(existing, name, meaning);
            }
            Definer::Robust(_) => {
                let defined = self.counted_macro(is_long)?;
                if !self.restates_symbol(name, &defined) {
                    let meaning = self.new_macro(defined);
                    self.set_robust(name, meaning, at);
                }
            }
            Definer::DocumentCommand(existing, protection) => {
                let meaning = self.document_macro(protection)?;
                self.set_unless(existing, name, meaning);
            }
            Definer::Copy => {
                let other = self.command_argument()?;
                let inner = self.behind_robust(other);
                self.set(name, self.state.meaning(inner), Scope::Local);
            }
            Definer::Symbol => {
                let [class, ..] = [(); 3].map(|()| self.argument().unwrap_or_default());
                // A known symbol from another font is still that symbol.
                if self.known_command(name).is_none() {
                    let symbol = self.name(&format!("{} ", self.text(name)));
                    self.set(symbol, Meaning::Symbol(name), Scope::Global);
                    let body = [class, vec![at.with(Kind::Command(symbol))]].concat();
                    self.set(
                        name,
                        Meaning::text(super::arguments::braced(&body, at)),
                        Scope::Global,
                    );
                }
            }
            Definer::Alphabet if self.known_command(name).is_none() => {
                self.set(name, Meaning::Alphabet(name), Scope::Global);
            }
            Definer::Forget => self.state.forget(name),
            Definer::ForgetForGood => {
                let key = match self.state.meaning(name) {
                    Meaning::Register(register) => register.key,
                    _ => name,
                };
                self.state
                    .assign(key, Meaning::anything(), Scope::Global, Origin::Volatile);
            }
            Definer::Undefine => self.set(name, Meaning::Undefined, Scope::Local),
            _ => {}
        }
        Some(())
    }

    /// Defines a name, unless it has a meaning that this kind of definition leaves.
    pub(super) fn set_unless(&mut self, existing: Existing, name: Name, meaning: Meaning) {
        let is_known = self.known_command(name).is_some();
        let old = self.usable_meaning(name);
        let is_own = self.state.origin(name) != Origin::Builtin;
        let is_free = |meaning: &Meaning| match meaning {
            Meaning::Undefined | Meaning::Primitive(Primitive::Relax) => Some(true),
            Meaning::External(own) if *own == name => Some(true),
            _ => Some(false),
        };
        let is_free = self.state.meaning(name).agreed(is_free);
        let meaning = match existing {
            _ if self.origin != Origin::Document => meaning,
            Existing::Replace => meaning,
            Existing::Refuse
                if is_own
                    && is_free == Some(false)
                    && matches!(old, Meaning::Macro(_))
                    && self.state.origin(name) != Origin::Comment =>
            {
                return;
            }
            Existing::Refuse => meaning,
            Existing::Keep if is_own => match is_free {
                Some(true) => meaning,
                Some(false) => return,
                None => old.or(&meaning),
            },
            Existing::Keep => match self.is_defined(name) {
                Some(true) => return,
                None if is_known || !matches!(old, Meaning::External(_)) => return,
                _ => meaning,
            },
        };
        self.set(name, meaning, Scope::Local);
    }

    /// As in LaTeX, `\name` becomes `\protect` and a second command whose name ends in a space.
    fn set_robust(&mut self, name: Name, meaning: Meaning, at: Token) {
        let inner = self.name(&format!("{} ", self.text(name)));
        let body = vec![self.command("protect", at), at.with(Kind::Command(inner))];
        self.set(inner, meaning, Scope::Local);
        let outer = self.new_macro(Macro::plain(body));
        self.set(name, outer, Scope::Local);
    }

    /// The name that holds the code of a command, which is another if the command is robust.
    fn behind_robust(&self, name: Name) -> Name {
        let Meaning::Macro(outer) = self.state.meaning(name) else {
            return name;
        };
        match kinds(&outer.body)[..] {
            [protect, Kind::Command(inner)]
                if self.is_command(protect, "protect") && self.text(inner).ends_with(' ') =>
            {
                inner
            }
            _ => name,
        }
    }

    /// `[2][default]{body}`
    fn counted_macro(&mut self, is_long: bool) -> Option<Macro> {
        let count = match self.option() {
            Some(count) => self.text_of(count)?.parse::<usize>().ok()?.min(9),
            None => 0,
        };
        let default = self.option();
        let mut defined = Macro::plain(with_parameters(&self.argument()?));
        defined.is_long = is_long;
        defined.parameters = vec![Parameter::Undelimited; count];
        if let (Some(first), Some(default)) = (defined.parameters.first_mut(), default) {
            *first = Parameter::Optional {
                brackets: ['[', ']'].map(Kind::plain),
                default: Some(kinds(&default)),
                skips_spaces: true,
            };
            defined.protection = Protection::Protected;
        }
        Some(defined)
    }

    fn environment(&mut self, existing: Existing) -> Option<()> {
        self.take_char('*');
        let name = self.word();
        let begin = self.counted_macro(true)?;
        let end = Macro::plain(with_parameters(&self.argument()?));
        self.set_environment(existing, &name?, [begin, end]);
        Some(())
    }

    pub(super) fn set_environment(
        &mut self,
        existing: Existing,
        name: &str,
        [begin, end]: [Macro; 2],
    ) {
        let begin_name = self.name(name);
        let end_name = self.name(&format!("end{name}"));
        let before = self.state.meaning(begin_name);
        let begin = self.new_macro(begin);
        self.set_unless(existing, begin_name, begin);
        if existing == Existing::Replace || self.state.meaning(begin_name) != before {
            let end = self.new_macro(end);
            self.set(end_name, end, Scope::Local);
        }
    }

    /// `\patchcmd\name{old}{new}{if it worked}{if not}`, or `\pretocmd` or `\apptocmd` with one text.
    fn patch(&mut self, definer: Definer, at: Token) -> Option<()> {
        self.option();
        let outer = self.command_argument()?;
        let name = self.behind_robust(outer);
        let old = if definer == Definer::Patch {
            self.argument()?
        } else {
            Tokens::new()
        };
        let new = with_parameters(&self.argument()?);
        let branches = [self.argument()?, self.argument()?];
        let is_own = self.state.origin(name) != Origin::Builtin;
        let worked = match self.state.meaning(name) {
            Meaning::Macro(patched) if is_own => {
                let old = kinds(&with_parameters(&old));
                let body = &patched.body;
                let start = match definer {
                    Definer::Prepend => Some(0),
                    Definer::Append => Some(body.len()),
                    _ => (0..body.len()).find(|&start| {
                        body[start..]
                            .iter()
                            .map(|it| &it.kind)
                            .take(old.len())
                            .eq(&old)
                    }),
                };
                crate::trusted::limits::spend(body.len() * (1 + old.len() / 4));
                if let Some(start) = start {
                    let body = [&body[..start], &new, &body[start + old.len()..]].concat();
                    self.set(
                        name,
                        Meaning::Macro(Rc::new(patched.with_body(body))),
                        Scope::Local,
                    );
                }
                Some(start.is_some())
            }
            _ => {
                if is_own
                    || self
                        .known_command(name)
                        .is_some_and(|command| command.is_symbol())
                {
                    self.state.forget(name);
                }
                // The new code runs whenever some foreign command does.
                self.insert_argument(&new, at);
                let foreign = self.command("lvec@hook", at);
                self.put_back(foreign);
                None
            }
        };
        self.choose(worked, branches, outer, at);
        Some(())
    }

    /// Whether a macro only prints, by its code, the symbol that its name stands for anyway.
    fn restates_symbol(&mut self, name: Name, defined: &Macro) -> bool {
        let Some(Command::Symbol(c, _)) = self.known_command(name) else {
            return false;
        };
        let body = self
            .spelt(&defined.body)
            .unwrap_or_default()
            .replace(['{', '}', ' '], "");
        let code = body
            .strip_prefix("\\symbol\"")
            .or(body.strip_prefix("\\char\""));
        code.is_some_and(|code| u32::from_str_radix(code, 16) == Ok(c.into()))
    }
}
