//! The main loop: each token is expanded, carried out, or handed on as an event.

use super::expansion::Purpose;
use super::groups::GroupKind;
use super::meaning::Meaning;
use super::primitives::{self, CodeTable, Primitive};
use super::state::{ACTIVE_IN_MATH, Origin, Scope, State};
use super::{BUILTIN_FILE, Event, Expander, Opener};
use crate::diagnostic::{Input, Site};
use crate::tex::input::{Category, Kind, Lexer, Token};
use crate::trusted::limits;
use crate::trusted::names::{Name, Span};
use std::cell::RefCell;
use std::path::PathBuf;

impl<'o> Expander<'o> {
    /// `identity` is that of the document, as `open` would give it.
    pub fn new(document: &Input, identity: Option<PathBuf>, open: Opener<'o>) -> Self {
        let mut expander = Self {
            state: Default::default(),
            input: Default::default(),
            files: super::files::Files::new(document, identity.clone(), open),
            packages: Default::default(),
            groups: Vec::new(),
            conditions: Vec::new(),
            externals: Default::default(),
            doubts: Vec::new(),
            origin: Origin::Builtin,
            after_assignment: None,
            is_math: false,
            closed_as_written: true,
            latest_call: None,
            latest_macro: None,
            calls_here: 0,
            calls_in_file: 0,
            endless: Vec::new(),
            findings: Default::default(),
        };
        expander.start_with_builtins();
        expander.origin = Origin::Document;
        expander.findings.drawings.clear();
        expander.add_file(document.clone(), identity);
        expander
    }
}

impl Expander<'_> {
    /// They take longer to define than a short document takes to check, so each thread does that once.
    fn start_with_builtins(&mut self) {
        thread_local! {
            static DEFINED: RefCell<Option<State>> = const { RefCell::new(None) };
        }
        if let Some(state) = DEFINED.with_borrow(Clone::clone) {
            self.state = state;
        } else if limits::uncharged(&Default::default(), || self.define_builtins()).is_ok() {
            DEFINED.set(Some(self.state.clone()));
        }
    }

    fn define_builtins(&mut self) {
        for (text, primitive) in primitives::table() {
            for text in [text, &format!("frozen {text}")] {
                let name = self.name(text);
                self.state.assign(
                    name,
                    Meaning::Primitive(primitive),
                    Scope::Global,
                    Origin::Builtin,
                );
            }
        }
        for text in [include_str!("latex.tex"), include_str!("packages.tex")] {
            let site = Site {
                file: BUILTIN_FILE,
                span: Span::new(0, text.len()),
            };
            self.input
                .open(Lexer::new(Input::new("latex.tex", text), site), None);
            while self.peek().kind != Kind::EndOfFile {
                let token = self.raw();
                self.execute(token);
            }
            self.input.close();
        }
    }

    /// The next thing to typeset, and its place.
    pub fn next(&mut self, is_math: bool) -> (Event, Site) {
        self.is_math = is_math;
        loop {
            let token = self.raw();
            if !self.input.comments.is_empty() {
                self.put_back(token);
                self.take_comments();
            } else if let Some(event) = self.execute(token) {
                return (event, token.site);
            }
        }
    }

    pub(super) fn execute(&mut self, token: Token) -> Option<Event> {
        limits::spend(1);
        let name = match token.kind {
            Kind::Char(c, category) => return self.character(c, category, token),
            Kind::Command(name) => name,
            Kind::Unknown(cause) => {
                self.begin_unknown_call(cause, token);
                return Some(Event::Unknown(cause));
            }
            Kind::EndOfFile => return self.leave_file(token),
            // A command that cannot be expanded is carried out all the same.
            Kind::Unexpanded(name) => match self.state.meaning(name) {
                Meaning::Macro(_) | Meaning::Primitive(Primitive::Expandable(_)) => return None,
                _ => name,
            },
            Kind::Parameter(_) | Kind::End => return None,
        };
        if self.state.is_overruled(name) {
            self.findings.overruled.push((name, token.site));
        }
        if self.expand(token, Purpose::Execution) {
            return None;
        }
        let meaning = self.usable_meaning(name);
        if !matches!(meaning, Meaning::Char(..)) {
            self.externals.call = None;
        }
        match meaning {
            Meaning::Char(c, category) => self.character(c, category, token),
            Meaning::External(name) => Some(self.external_event(name, token)),
            Meaning::Primitive(primitive) => self.primitive(primitive, name, token),
            // After `\ifdefined\w\newcount\n\fi`, the name has other meanings too, but none that TeX could use.
            Meaning::Register(register) => {
                self.register_assignment(register, token);
                None
            }
            Meaning::Number(code) => Some(coded(Some(code), name)),
            Meaning::Symbol(name) => Some(Event::Symbol(name)),
            Meaning::Alphabet(name) => Some(Event::Alphabet(name)),
            Meaning::Undefined => Some(Event::Foreign(name)),
            Meaning::Macro(_) | Meaning::Unknown(_) => Some(Event::Unknown(name)),
        }
    }

    fn character(&mut self, c: char, category: Category, token: Token) -> Option<Event> {
        match category {
            Category::BeginGroup => {
                self.begin_group(GroupKind::Braces);
                return Some(Event::Open);
            }
            Category::EndGroup => return self.close(GroupKind::Braces, &[token]),
            _ => self.follow_foreign_call(c),
        }
        if !c.is_ascii() {
            let active = self.active(c);
            if self.state.origin(active) != Origin::Builtin && self.is_math {
                return self.run_as_active(c, active, token);
            }
        } else if self.is_math && self.state.has_math_code[c as usize] && token.kind.is_char(c) {
            let active = self.active(c);
            return match self.code(CodeTable::Math, i64::from(c as u8)) {
                Some(ACTIVE_IN_MATH) => self.run_as_active(c, active, token),
                // Another class or family leaves the character as it is.
                Some(code) if code % 256 == i64::from(c as u8) => Some(Event::Char(c, category)),
                _ => Some(Event::Unknown(self.name("mathcode"))),
            };
        }
        Some(Event::Char(c, category))
    }

    /// A character that its own definition prints is left as it is.
    fn run_as_active(&mut self, c: char, active: Name, token: Token) -> Option<Event> {
        let is_own = |it: &Token| matches!(it.kind, Kind::Char(own, _) if own == c);
        if matches!(self.state.meaning(active), Meaning::Macro(it) if it.body.iter().any(is_own)) {
            return Some(Event::Char(c, Category::Other));
        }
        self.put_back(token.with(Kind::Command(active)));
        None
    }

    fn primitive(&mut self, primitive: Primitive, name: Name, token: Token) -> Option<Event> {
        match primitive {
            Primitive::Assignment(_) => self.assignment(token),
            Primitive::Definer(definer) => self.define(definer, token),
            Primitive::File(command) => self.file_command(command, token),
            Primitive::Relax
            | Primitive::EndCsName
            | Primitive::Expandable(_)
            | Primitive::NumExpr => {}
            Primitive::BeginGroup => {
                self.begin_group(GroupKind::SemiSimple);
                return Some(Event::Open);
            }
            Primitive::EndGroup => return self.close(GroupKind::SemiSimple, &[token]),
            Primitive::AfterGroup => {
                let next = self.raw();
                if !next.kind.is_end() {
                    self.after_group(next);
                }
            }
            Primitive::AfterAssignment => {
                self.after_assignment = Some(self.raw()).filter(|next| !next.kind.is_end());
            }
            Primitive::ChangeCase(table) => self.change_case(table),
            Primitive::Char => return Some(character(self.number(), name)),
            Primitive::MathChar => return Some(coded(self.number(), name)),
            Primitive::IgnoreSpaces => _ = self.peek_past_spaces(),
            Primitive::Begin => self.begin_environment(name, token),
            Primitive::End => self.end_environment(token),
            Primitive::EnterEnvironment => return self.enter_environment(token),
            Primitive::LeaveEnvironment => return self.leave_environment(token),
            Primitive::Ungrouped => self.ungroup(),
            Primitive::AddToHook => self.add_to_hook(token),
            Primitive::IfNextChar => self.if_next_char(name, token),
            Primitive::IfThenElse => self.if_then_else(name, token),
            Primitive::Verb => self.verb(name, token),
            Primitive::Url => self.url(),
            Primitive::Verbatim => self.verbatim_environment(true, token),
            Primitive::LikelyVerbatim => self.verbatim_environment(false, token),
        }
        None
    }

    /// `\@ifnextchar c {yes} {no}`
    fn if_next_char(&mut self, cause: Name, at: Token) {
        let [wanted, yes, no] = [(); 3].map(|()| self.argument().unwrap_or_default());
        let next = self.peek_past_spaces();
        let meaning = self.meaning_of(next);
        let holds = match wanted.first().map(|&token| self.meaning_of(token)) {
            // A command is rarely another name of a character, and a macro never.
            Some(wanted @ Meaning::Char(..)) => Some(wanted == meaning),
            Some(_) if next.kind.is_end() => Some(false),
            Some(wanted) => {
                wanted.agreed(|wanted| meaning.agreed(|next| self.are_same(wanted, next)))
            }
            None => Some(false),
        };
        self.choose(holds, [yes, no], cause, at);
    }

    /// Goes on with the first of two lists if a test holds, with the second if it fails, and else with both.
    pub(super) fn choose(
        &mut self,
        holds: Option<bool>,
        branches: [Vec<Token>; 2],
        cause: Name,
        at: Token,
    ) {
        match holds {
            Some(holds) => self.insert(&branches[usize::from(!holds)]),
            None => self.run_branches(cause, at, &branches),
        }
    }

    /// Runs the tokens of a register such as `\everymath`.
    pub fn run_register(&mut self, register: &str, site: Site) {
        let name = self.name(register);
        if let Meaning::Register(register) = self.state.meaning(name) {
            let tokens = self.tokens_in(
                register,
                name,
                Token {
                    kind: Kind::End,
                    site,
                },
            );
            self.insert(&tokens);
        }
    }

    /// `\lowercase` or `\uppercase`
    fn change_case(&mut self, table: CodeTable) {
        let mut tokens = self.general_text();
        for token in &mut tokens {
            let (c, category) = match token.kind {
                Kind::Char(c, category) => (c, category),
                Kind::Command(name) => match self
                    .text(name)
                    .strip_prefix('\0')
                    .and_then(|it| it.chars().next())
                {
                    Some(c) => (c, Category::Active),
                    None => continue,
                },
                _ => continue,
            };
            let code = self.code(table, i64::from(u32::from(c)));
            token.kind = match code.and_then(|code| char::from_u32(u32::try_from(code).ok()?)) {
                Some('\0') => continue,
                Some(other) if category == Category::Active => Kind::Command(self.active(other)),
                Some(other) => Kind::Char(other, category),
                None => Kind::Unknown(self.name("lowercase")),
            };
        }
        self.insert(&tokens);
    }
}

/// Only an engine for Unicode takes a code beyond 255.
fn character(code: Option<i64>, name: Name) -> Event {
    let unicode = code
        .filter(|&code| code > 255)
        .and_then(|code| char::from_u32(code.try_into().ok()?));
    unicode.map_or_else(|| coded(code, name), |c| Event::Char(c, Category::Other))
}

/// The character with a code, if it is one of the text's. In another family a code is some symbol.
fn coded(code: Option<i64>, name: Name) -> Event {
    let Some(code) = code else {
        return Event::Unknown(name);
    };
    let family = code / 256 % 16;
    match u8::try_from(code % 256).map(char::from) {
        Ok(c) if family == 0 && c.is_ascii_graphic() || family == 1 && c.is_ascii_alphabetic() => {
            Event::Char(c, Category::Other)
        }
        _ => Event::Symbol(name),
    }
}
