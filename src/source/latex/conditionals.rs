//! Conditionals. Where the outcome is not known, prose is read on both branches, and a tree is not read.

use super::macros::{Meaning, Meanings};
use super::mouth::Mouth;
use super::symbols;
use super::tokens::{Kind, Place, Token};
use crate::trusted::limits::spend;

/// The conditionals whose `\fi` is still to come.
#[derive(Default)]
pub struct Open {
    are_known: Vec<bool>,
    unknown: usize,
}

impl Open {
    /// Whether TeX may never come to this place.
    pub fn is_unsure(&self) -> bool {
        self.unknown > 0
    }
}

pub struct Conditionals<'c> {
    pub mouth: &'c mut Mouth,
    pub meanings: &'c Meanings,
    pub open: &'c mut Open,
}

impl Conditionals<'_> {
    fn primitive(&self, kind: Kind) -> Option<&str> {
        match self.meaning(kind) {
            Meaning::Token(Kind::Primitive(name)) => Some(self.mouth.names.text(name)),
            _ => None,
        }
    }

    fn meaning(&self, kind: Kind) -> Meaning {
        let Kind::Command(name) = kind else {
            return Meaning::Token(kind);
        };
        self.meanings
            .get(name)
            .cloned()
            .unwrap_or(Meaning::Token(Kind::Primitive(name)))
    }

    /// The token that a test looks at.
    fn operand(&mut self) -> Option<Kind> {
        self.mouth
            .peek()
            .map(|next| next.kind)
            .filter(|&kind| kind != Kind::Stop && self.mouth.eat(kind))
    }

    /// Gives the token back if it is no conditional, or is one that spoils a tree.
    pub fn carry_out(&mut self, command: &str, token: Token, place: Place) -> Option<Token> {
        if let Some(test) = ["TF", "T", "F"]
            .iter()
            .find_map(|branches| command.strip_prefix("If")?.strip_suffix(branches))
            .filter(|test| matches!(*test, "Boolean" | "NoValue" | "Value"))
        {
            let tested = self.mouth.argument().unwrap_or_default();
            let is = |word| matches!(tested[..], [only] if self.primitive(only.kind) == Some(word));
            let holds = if test == "Boolean" {
                is("BooleanTrue")
            } else {
                is("NoValue") == (test == "NoValue")
            };
            self.choose(&command[2 + test.len()..], holds);
            return None;
        }
        let has_arguments = || {
            matches!(
                command,
                "ifthenelse"
                    | "iftoggle"
                    | "ifbool"
                    | "ifdef"
                    | "ifundef"
                    | "IfFileExists"
                    | "@ifundefined"
                    | "@ifpackageloaded"
                    | "@ifclassloaded"
            )
        };
        let outcome = match command {
            "else" | "or" | "fi" => {
                if command != "fi" && self.open.are_known.last() == Some(&true) {
                    self.skip_branch(false);
                }
                if command == "fi" || self.open.are_known.last() == Some(&true) {
                    self.open.unknown -= usize::from(self.open.are_known.pop() == Some(false));
                }
                return None;
            }
            "@ifstar" | "@ifnextchar" | "ifstrempty" | "ifblank" => {
                let wanted = if command == "@ifstar" {
                    vec![]
                } else {
                    self.mouth.argument()?
                };
                let branches = [self.mouth.argument()?, self.mouth.argument()?];
                let holds = match command {
                    "@ifstar" => self.mouth.eat(Kind::Char('*')),
                    "@ifnextchar" => {
                        self.mouth.peek().map(|next| next.kind) == wanted.first().map(|it| it.kind)
                    }
                    _ => wanted.iter().all(|it| it.kind == Kind::Space),
                };
                self.mouth.put_back(branches[usize::from(!holds)].clone());
                return None;
            }
            _ if has_arguments() => {
                let [_, yes, no] = [(); 3].map(|()| self.mouth.argument().unwrap_or_default());
                if place == Place::Tree {
                    return Some(token);
                }
                let end = Token {
                    kind: Kind::Primitive(self.mouth.names.intern("fi")),
                    ..token
                };
                self.mouth.put_back([yes, no, vec![end]].concat());
                None
            }
            "iftrue" => Some(true),
            "iffalse" => Some(false),
            "ifmmode" => Some(place != Place::Prose),
            "ifdefined" => self.operand().and_then(|kind| {
                self.primitive(kind)
                    .is_none_or(symbols::is_known)
                    .then_some(true)
            }),
            "ifx" => {
                let operands = [self.operand()?, self.operand()?];
                // A command that lvec does not know may well be one of LaTeX's.
                let is_unknown = |kind| {
                    self.primitive(kind)
                        .is_some_and(|name| !symbols::is_known(name))
                };
                let are_same = self
                    .meaning(operands[0])
                    .is_same(&self.meaning(operands[1]));
                (are_same || !operands.into_iter().all(is_unknown)).then_some(are_same)
            }
            _ if self.opens_conditional(command) => None,
            _ => return Some(token),
        };
        match outcome {
            Some(true) => self.open.are_known.push(true),
            Some(false) if self.skip_branch(true) => self.open.are_known.push(true),
            Some(false) => {}
            None if place == Place::Tree => {
                self.skip_branch(false);
                return Some(token);
            }
            None => {
                self.open.are_known.push(false);
                self.open.unknown += 1;
            }
        }
        None
    }

    /// Those that take their branches as arguments start with a brace.
    fn opens_conditional(&mut self, command: &str) -> bool {
        let is_tex = matches!(command, "iftrue" | "iffalse" | "ifx" | "ifmmode");
        command.starts_with("if")
            && command != "iff"
            && (is_tex || self.mouth.peek().is_none_or(|next| next.kind != Kind::Open))
    }

    /// Keeps one of the arguments that `branches` spells with `T` and `F`.
    fn choose(&mut self, branches: &str, holds: bool) {
        let read: Vec<_> = branches
            .chars()
            .map(|branch| (branch == 'T', self.mouth.argument().unwrap_or_default()))
            .collect();
        self.mouth.put_back(
            read.into_iter()
                .filter(|(branch, _)| *branch == holds)
                .flat_map(|(_, tokens)| tokens)
                .collect::<Vec<_>>(),
        );
    }

    /// Passes over the rest of a conditional, or only up to its `\else`. Says whether it met that.
    fn skip_branch(&mut self, stops_at_else: bool) -> bool {
        let (mut depth, comments) = (0usize, self.mouth.comments.len());
        let mut met_else = false;
        while let Some(token) = self.mouth.next() {
            spend(1);
            if token.kind == Kind::Stop {
                self.mouth.put_back([token]);
                break;
            }
            match self.primitive(token.kind).map(str::to_owned).as_deref() {
                Some("fi") if depth == 0 => break,
                Some("else") if depth == 0 && stops_at_else => {
                    met_else = true;
                    break;
                }
                Some("fi") => depth -= 1,
                Some("newif") => _ = self.operand(),
                Some(command) => depth += usize::from(self.opens_conditional(command)),
                None => {}
            }
        }
        self.mouth.comments.truncate(comments);
        met_else
    }
}
