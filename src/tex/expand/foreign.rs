//! Commands that no file which lvec has read defines.
//!
//! Some it knows how to typeset, and some it knows to be LaTeX's plain markup. Any other is foreign, and
//! may do anything with its arguments: run them or not, in a group or not, or define the names in them.
//! So after `\unknown{\def\a{B}}`, and after `\unknownset\a`, the meaning of `\a` is not known.

use super::known_names::{self, KERNEL};
use super::meaning::Meaning;
use super::primitives::{Expandable, Primitive};
use super::state::Origin;
use super::{Doubt, Event, Expander};
use crate::tex::input::{Category, Kind, Token};
use crate::tex::vocabulary::{self, Command};
use crate::trusted::names::Name;

/// Parts of the names of commands that assign to their arguments.
const ASSIGNING: [&str; 16] = [
    "def", "let", "set", "new", "declare", "provide", "cmd", "command", "macro", "patch",
    "foreach", "key", "option", "store", "append", "read",
];
/// Parts of the names of commands that keep their arguments for later.
const DEFERRING: [&str; 3] = ["key", "option", "hook"];

/// What its name says of a command that the document does not define.
#[derive(Clone, Copy, PartialEq)]
enum External {
    Known(Command),
    Markup,
    Foreign(Foreign),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Foreign {
    /// Whether it is named like a test, and so may well not print an argument.
    pub is_test: bool,
    pub assigns: bool,
    pub defers: bool,
}

/// A foreign command whose arguments may come next.
#[derive(Clone, Copy)]
pub struct Call {
    pub doubt: Doubt,
    pub command: Foreign,
    in_brackets: bool,
}

#[derive(Default)]
pub struct Externals {
    by_index: Vec<Option<External>>,
    pub call: Option<Call>,
}

fn classify(name: &str) -> External {
    if let Some(command) = vocabulary::command(name) {
        return External::Known(command);
    }
    let lowercase = name.to_ascii_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| lowercase.contains(part));
    let is_test = lowercase.trim_start_matches('@').starts_with("if") || lowercase.contains("_if");
    let assigns = has(&ASSIGNING);
    let is_programming =
        is_test || assigns || name.contains('@') || name.starts_with(char::is_uppercase);
    let is_listed = known_names::packages_with(name).any(|package| package != "etoolbox");
    if is_listed && !is_programming {
        return External::Markup;
    }
    External::Foreign(Foreign {
        is_test,
        assigns,
        defers: has(&DEFERRING),
    })
}

impl Expander<'_> {
    fn external(&mut self, name: Name) -> External {
        let index = name.index() as usize;
        let cache = &mut self.externals.by_index;
        if cache.len() <= index {
            cache.resize(index + 1, None);
        }
        *cache[index].get_or_insert_with(|| classify(self.state.names.text(name)))
    }

    pub(super) fn known_command(&mut self, name: Name) -> Option<Command> {
        match self.external(name) {
            External::Known(command) => Some(command),
            _ => None,
        }
    }

    /// Whether a command starts a tree or a line of one, itself or in its body.
    pub(super) fn draws(&mut self, name: Name) -> bool {
        match self.state.meaning(name) {
            Meaning::External(name) => self.known_command(name).is_some_and(Command::draws),
            Meaning::Macro(called) => called.draws,
            _ => false,
        }
    }

    /// Whether LaTeX or a package defines a name.
    fn is_provided(&self, name: Name) -> Option<bool> {
        let text = self.text(name);
        // By convention nothing defines these.
        if matches!(text, "undefined" | "@undefined" | "UNDEFINED" | "@nil") {
            return Some(false);
        }
        let mut packages = known_names::packages_with(text);
        let is_symbol = !text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '@');
        if packages.any(|package| package == KERNEL || self.has_package(package)) {
            Some(true)
        } else if self.packages.are_all_listed() && !is_symbol && !text.contains(['_', ':', '.']) {
            Some(false)
        } else {
            None
        }
    }

    pub(super) fn is_defined(&self, name: Name) -> Option<bool> {
        // `latex.tex` defines the commands of packages that may not be loaded.
        if self.state.origin(name) == Origin::Builtin {
            return self.is_provided(name);
        }
        self.state
            .meaning(name)
            .agreed(|meaning| self.is_something(meaning))
    }

    fn is_something(&self, meaning: &Meaning) -> Option<bool> {
        match meaning {
            Meaning::Undefined => Some(false),
            Meaning::External(name) => self.is_provided(*name),
            _ => Some(true),
        }
    }

    /// What `\ifx` says of two meanings, each of which is one.
    pub(super) fn are_same(&self, left: &Meaning, right: &Meaning) -> Option<bool> {
        if left == right {
            return Some(true);
        }
        let (name, other) = match (left, right) {
            (Meaning::External(name), other) | (other, Meaning::External(name)) => (*name, other),
            _ => return Some(false),
        };
        let text = self.text(name);
        match (self.is_provided(name), self.is_something(other)) {
            (Some(false), Some(false)) => Some(true),
            (Some(one), Some(other)) if one != other => Some(false),
            (_, Some(false) | None) => None,
            (is_provided, Some(true)) => match other {
                // Two names of one symbol may be one command.
                Meaning::External(other) => {
                    let commands = [text, self.text(*other)].map(vocabulary::command);
                    (commands[0] != commands[1]).then_some(false)
                }
                Meaning::Primitive(Primitive::Relax) => is_provided.map(|_| false),
                // It may be a macro that holds the same text.
                Meaning::Macro(it) if it.parameters.is_empty() => {
                    vocabulary::command(text).map(|_| false)
                }
                _ => Some(false),
            },
        }
    }

    /// The meaning that a name has if TeX can use it at all: one that no branch defined would be an error.
    pub(super) fn usable_meaning(&mut self, name: Name) -> Meaning {
        let meaning = self.state.meaning(name);
        let Meaning::Unknown(alternatives) = &meaning else {
            return meaning;
        };
        let mut usable = Vec::new();
        for alternative in alternatives.iter() {
            let is_error = match *alternative {
                Meaning::Undefined => true,
                Meaning::External(own) if own == name => {
                    self.known_command(own).is_none() && self.is_provided(own) != Some(true)
                }
                _ => false,
            };
            if !is_error {
                usable.push(alternative.clone());
            }
        }
        match &usable[..] {
            [only] => only.clone(),
            _ => meaning,
        }
    }

    /// Whether a command that was just read may be a test that a `\fi` closes.
    pub(super) fn is_conditional(&mut self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::Primitive(Primitive::Expandable(Expandable::If(_))) => true,
            Meaning::Unknown(alternatives) => alternatives.iter().any(|it| {
                matches!(
                    it,
                    Meaning::Primitive(Primitive::Expandable(Expandable::If(_)))
                )
            }),
            Meaning::External(name) => {
                let is_named_so =
                    self.text(*name).starts_with("if") && self.known_command(*name).is_none();
                // One that takes its branches as arguments starts with a brace.
                is_named_so
                    && self.is_provided(*name) != Some(false)
                    && (self.text(*name).contains('@')
                        || !self.peek().kind.is(Category::BeginGroup))
            }
            _ => false,
        }
    }

    /// For one that [`Self::is_conditional`] takes.
    pub(super) fn is_surely_conditional(&self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::External(name) => {
                self.text(*name).contains('@') || self.is_provided(*name) == Some(true)
            }
            _ => true,
        }
    }

    /// The event for a command that the document does not define.
    pub(super) fn external_event(&mut self, name: Name, at: Token) -> Event {
        match self.external(name) {
            External::Known(command) => Event::Known(command),
            External::Markup => Event::Markup(name),
            External::Foreign(command) => {
                self.begin_foreign_call(name, command, at);
                Event::Foreign(name)
            }
        }
    }

    /// After text that is not known, a group may be an argument.
    pub(super) fn begin_unknown_call(&mut self, cause: Name, at: Token) {
        let command = Foreign {
            is_test: false,
            assigns: false,
            defers: false,
        };
        let doubt = Doubt {
            cause,
            site: at.site,
        };
        self.externals.call = Some(Call {
            doubt,
            command,
            in_brackets: false,
        });
    }

    fn begin_foreign_call(&mut self, name: Name, command: Foreign, at: Token) {
        if command.assigns && !self.is_math {
            self.forget_assigned();
        }
        let doubt = Doubt {
            cause: name,
            site: at.site,
        };
        self.externals.call = Some(Call {
            doubt,
            command,
            in_brackets: false,
        });
    }

    pub fn end_foreign_call(&mut self) {
        self.externals.call = None;
    }

    /// Keeps the foreign call in hand only as long as what follows can be its arguments.
    pub(super) fn follow_foreign_call(&mut self, c: char) {
        let Some(call) = &mut self.externals.call else {
            return;
        };
        match c {
            '[' | '<' => call.in_brackets = true,
            ']' | '>' if call.in_brackets => call.in_brackets = false,
            ' ' | '*' => {}
            _ if call.in_brackets => {}
            _ => self.externals.call = None,
        }
    }

    /// Forgets what the arguments of an assigning command name: a macro that comes first or after `=`, and any switch.
    fn forget_assigned(&mut self) {
        self.take_char('*');
        let first = self.peek_past_spaces();
        if let Kind::Command(name) = first.kind {
            let is_document_macro = matches!(
                self.state.meaning(name),
                Meaning::Macro(_) | Meaning::Register(_)
            );
            if is_document_macro && self.state.origin(name) == Origin::Document
                || self.is_switch(name)
            {
                self.state.forget(name);
                self.raw();
            }
            return;
        }
        if !first.kind.is(Category::BeginGroup) {
            return;
        }
        let Some(argument) = self.argument() else {
            return;
        };
        let mut word = String::new();
        for token in argument.iter().chain([&first]) {
            if let Kind::Char(c, Category::Letter) = token.kind {
                word.push(c);
            } else if let Some(switch) = self
                .state
                .names
                .find(&format!("if{}", std::mem::take(&mut word)))
                && self.is_switch(switch)
            {
                self.state.forget(switch);
            }
        }
        let mut is_target = argument
            .iter()
            .filter(|token| token.kind != Kind::SPACE)
            .count()
            == 1;
        let mut kept = Vec::new();
        for token in argument.iter().copied() {
            match token.kind {
                Kind::Command(name) if is_target && self.state.origin(name) == Origin::Document => {
                    self.state.forget(name);
                }
                _ => kept.push(token),
            }
            if token.kind != Kind::SPACE {
                is_target = token.kind.is_char('=') && self.names_a_store(&kept);
            }
        }
        self.insert_argument(&kept, first);
    }

    /// Whether a key such as `.store in=` ends these tokens.
    fn names_a_store(&self, tokens: &[Token]) -> bool {
        let tail = self
            .spelt(&tokens[tokens.len().saturating_sub(12)..])
            .unwrap_or_default();
        tail.contains("store") || tail.contains("set:N")
    }

    /// Whether the document made this with `\newif`.
    fn is_switch(&self, name: Name) -> bool {
        let is_test = matches!(
            self.state.meaning(name),
            Meaning::Primitive(Primitive::Expandable(Expandable::If(_)))
        );
        is_test && self.state.origin(name) == Origin::Document
    }
}
