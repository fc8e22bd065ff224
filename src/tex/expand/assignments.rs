//! TeX's assignments: `\def`, `\let`, registers and codes, with the prefixes that they take.

use super::Expander;
use super::arguments::Tokens;
use super::meaning::{Macro, Meaning, Parameter, Register};
use super::numbers::in_range;
use super::primitives::{Assignment, Primitive, Protection, RegisterKind};
use super::state::{Origin, Scope};
use crate::tex::input::{Category, Kind, Token};
use crate::trusted::names::Name;
use std::rc::Rc;

#[derive(Clone, Copy)]
struct Prefixes {
    scope: Scope,
    is_long: bool,
    protection: Protection,
}

/// A body as it is stored: `#1` is a parameter, and `##` is `#`.
pub fn with_parameters(written: &[Token]) -> Tokens {
    let mut body = Tokens::with_capacity(written.len());
    let mut tokens = written.iter().copied().peekable();
    while let Some(token) = tokens.next() {
        let is_after = |next: &Token| {
            next.kind.is(Category::Parameter) || matches!(next.kind, Kind::Char('1'..='9', _))
        };
        let next = if token.kind.is(Category::Parameter) {
            tokens.next_if(is_after)
        } else {
            None
        };
        body.push(match next.map(|next| next.kind) {
            Some(Kind::Char(digit @ '1'..='9', _)) => {
                token.with(Kind::Parameter(digit as u8 - b'1'))
            }
            _ => token,
        });
    }
    body
}

fn known(value: Option<i64>) -> Meaning {
    value.map_or_else(Meaning::anything, Meaning::Number)
}

impl Expander<'_> {
    /// Gives a name a meaning, unless that would replace a command which lvec keeps built in.
    pub(super) fn set(&mut self, name: Name, meaning: Meaning, scope: Scope) {
        if self.origin == Origin::Comment && self.known_command(name).is_some() {
            self.state.overrule(name);
        }
        if !self.stays_built_in(name) {
            self.state.assign(name, meaning, scope, self.origin);
        }
    }

    pub(super) fn new_macro(&mut self, mut defined: Macro) -> Meaning {
        let commands = defined.body.iter().filter_map(|token| match token.kind {
            Kind::Command(name) => Some(name),
            _ => None,
        });
        defined.draws = { commands }.any(|name| self.draws(name));
        Meaning::Macro(Rc::new(defined))
    }

    /// Carries out the assignment that starts with this token.
    pub(super) fn assignment(&mut self, mut token: Token) {
        let mut prefixes = Prefixes {
            scope: Scope::Local,
            is_long: false,
            protection: Protection::Expands,
        };
        loop {
            match self.meaning_of(token) {
                Meaning::Primitive(Primitive::Assignment(Assignment::Global)) => {
                    prefixes.scope = Scope::Global
                }
                Meaning::Primitive(Primitive::Assignment(Assignment::Long)) => {
                    prefixes.is_long = true
                }
                Meaning::Primitive(Primitive::Assignment(Assignment::Protected)) => {
                    prefixes.protection = Protection::Protected;
                }
                Meaning::Primitive(Primitive::Assignment(Assignment::Outer) | Primitive::Relax) => {
                }
                Meaning::Primitive(Primitive::Assignment(assignment)) => {
                    self.assign(assignment, prefixes, token);
                    break;
                }
                Meaning::Register(register) => {
                    self.assign_register(register, prefixes.scope, token);
                    break;
                }
                _ => return self.put_back(token),
            }
            token = self.expanded_past_spaces();
        }
        self.end_assignment();
    }

    /// Carries out an assignment to a register, with no prefix.
    pub(super) fn register_assignment(&mut self, register: Register, at: Token) {
        self.assign_register(register, Scope::Local, at);
        self.end_assignment();
    }

    fn end_assignment(&mut self) {
        if let Some(after) = self.after_assignment.take() {
            self.put_back(after);
        }
    }

    /// The name that is being defined.
    fn target(&mut self) -> Option<Name> {
        let token = self.peek_past_spaces();
        let name = self.definable(token)?;
        self.raw();
        Some(name)
    }

    fn assign(&mut self, assignment: Assignment, prefixes: Prefixes, at: Token) -> Option<()> {
        let scope = prefixes.scope;
        match assignment {
            Assignment::Def { is_global, expands } => {
                let name = self.target()?;
                let meaning = self
                    .definition(name, expands, prefixes)
                    .unwrap_or_else(Meaning::anything);
                self.set(name, meaning, if is_global { Scope::Global } else { scope });
            }
            Assignment::Let => {
                let name = self.target()?;
                if self.take_char('=') && self.peek().kind == Kind::SPACE {
                    self.raw();
                } else {
                    self.peek_past_spaces();
                }
                let other = self.peek();
                let meaning = self.meaning_of(other);
                if !other.kind.is_end() {
                    self.raw();
                }
                self.set(name, meaning, scope);
            }
            Assignment::FutureLet => {
                let name = self.target()?;
                let first = self.raw();
                let second = self.peek();
                let meaning = match second.kind {
                    Kind::End | Kind::EndOfFile => Meaning::Primitive(Primitive::Relax),
                    _ if self.ends_fork_branch(second) => Meaning::anything(),
                    _ => self.meaning_of(second),
                };
                self.put_back(first);
                self.set(name, meaning, scope);
            }
            Assignment::CharDef | Assignment::MathCharDef => {
                let name = self.target()?;
                self.optional_equals();
                let meaning = known(self.number());
                self.set(name, meaning, scope);
            }
            Assignment::Allocate(kind) => {
                let name = self.command_argument()?;
                let key = self.name(&format!("value of {}", self.text(name)));
                if kind == RegisterKind::Count {
                    self.set(key, Meaning::Number(0), Scope::Global);
                }
                self.set(
                    name,
                    Meaning::Register(Register { kind, key }),
                    Scope::Global,
                );
            }
            Assignment::RegisterDef(kind) => {
                let name = self.target()?;
                self.optional_equals();
                let register = self.numbered(kind);
                self.set(name, Meaning::Register(register), scope);
            }
            Assignment::Numbered(kind) => {
                let register = self.numbered(kind);
                self.assign_register(register, scope, at);
            }
            Assignment::Code(table) => {
                let character = self.number();
                self.optional_equals();
                let meaning = known(self.number());
                let key = self.code_key(table, character?);
                self.set(key, meaning, scope);
            }
            Assignment::Advance | Assignment::Multiply | Assignment::Divide => {
                self.arithmetic(assignment, scope)
            }
            Assignment::Global | Assignment::Long | Assignment::Protected | Assignment::Outer => {}
        }
        Some(())
    }

    fn assign_register(&mut self, register: Register, scope: Scope, at: Token) {
        // A length that no number follows is part of a dimension that some foreign command reads.
        let next = self.peek_past_spaces().kind;
        if register.kind == RegisterKind::Length
            && !matches!(next, Kind::Char('=' | '-' | '.' | '0'..='9', _))
        {
            return;
        }
        self.optional_equals();
        let value = match register.kind {
            RegisterKind::Count => known(self.number()),
            RegisterKind::Length => {
                self.glue();
                return;
            }
            RegisterKind::Tokens => {
                let first = self.expanded_past_spaces();
                match self.register(first) {
                    Some(other) => Meaning::text(self.tokens_in(other, other.key, at)),
                    None => {
                        self.put_back(first);
                        Meaning::text(self.general_text())
                    }
                }
            }
        };
        self.set(register.key, value, scope);
    }

    fn arithmetic(&mut self, operation: Assignment, scope: Scope) {
        let target = self.expanded_past_spaces();
        let register = self
            .register(target)
            .filter(|register| register.kind == RegisterKind::Count);
        self.keyword("by");
        let Some(register) = register else { return };
        let operands = self.number().zip(self.count_in(register));
        let value = operands.and_then(|(operand, old)| match operation {
            Assignment::Advance => Some(old + operand),
            Assignment::Multiply => Some(old * operand),
            _ => old.checked_div(operand),
        });
        self.set(register.key, known(value.and_then(in_range)), scope);
    }

    /// The parameters and the body that follow `\def\name`.
    fn definition(&mut self, name: Name, expands: bool, prefixes: Prefixes) -> Option<Meaning> {
        let pattern = self.until(&[Kind::OPEN], true)?;
        let body = if expands {
            let body = self.expanded_body()?;
            self.with_old_meaning(name, body)
        } else {
            with_parameters(&self.rest_of_group()?)
        };
        let mut defined = Macro::plain(body);
        defined.is_long = prefixes.is_long;
        defined.protection = prefixes.protection;
        let mut parts = pattern.split(|token| token.kind.is(Category::Parameter));
        defined.prefix = super::arguments::kinds(parts.next()?);
        for part in parts {
            match part {
                [_] => defined.parameters.push(Parameter::Undelimited),
                [_, delimiter @ ..] => defined
                    .parameters
                    .push(Parameter::Delimited(super::arguments::kinds(delimiter))),
                // `#{`
                [] => match defined.parameters.last_mut() {
                    Some(last @ Parameter::Undelimited) => *last = Parameter::BeforeBrace,
                    None => {}
                    Some(_) => return None,
                },
            }
        }
        Some(self.new_macro(defined))
    }

    /// In `\edef\bfseries{\bfseries\boldmath}` TeX puts in the old code. lvec does not have it, and keeps it under another name.
    fn with_old_meaning(&mut self, name: Name, mut body: Tokens) -> Tokens {
        let old @ Meaning::External(_) = self.state.meaning(name) else {
            return body;
        };
        for token in body
            .iter_mut()
            .filter(|token| token.kind == Kind::Command(name))
        {
            let kept = self.name(&format!("{} ", self.text(name)));
            self.state.assign(
                kept,
                old.clone(),
                Scope::Global,
                super::state::Origin::Builtin,
            );
            token.kind = Kind::Command(kept);
        }
        body
    }

    /// The body of an `\edef`, whose closing brace may itself come from expansion.
    fn expanded_body(&mut self) -> Option<Tokens> {
        let mut body = Tokens::new();
        let mut depth = 0usize;
        loop {
            let Some(token) = self.next_of_text(&mut body) else {
                continue;
            };
            match token.kind {
                Kind::Char(_, Category::BeginGroup) => depth += 1,
                Kind::Char(_, Category::EndGroup) if depth == 0 => return Some(body),
                Kind::Char(_, Category::EndGroup) => depth -= 1,
                Kind::Char(_, Category::Parameter) => {
                    let next = self.expanded();
                    body.extend(with_parameters(&[token, next]));
                    continue;
                }
                Kind::End | Kind::EndOfFile => {
                    self.put_back(token);
                    self.insert(&body);
                    return None;
                }
                _ => {}
            }
            body.push(token);
        }
    }
}
