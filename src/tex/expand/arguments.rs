//! Reading tokens as they stand: one at a time, or as the arguments of a command.

use super::Expander;
use super::meaning::{Macro, Meaning, Parameter};
use crate::tex::input::{Category, Kind, Token};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;

pub type Tokens = Vec<Token>;

/// Some tokens in braces.
pub fn braced(tokens: &[Token], at: Token) -> Tokens {
    [&[at.with(Kind::OPEN)], tokens, &[at.with(Kind::CLOSE)]].concat()
}

/// Without the outer braces, if the tokens are one group.
pub fn unbraced(mut tokens: Tokens) -> Tokens {
    let mut depth = 0;
    let closes = tokens.iter().position(|token| {
        depth += i32::from(token.kind.is(Category::BeginGroup));
        depth -= i32::from(token.kind.is(Category::EndGroup));
        depth <= 0
    });
    if tokens.len() > 1 && closes == Some(tokens.len() - 1) {
        tokens.pop();
        tokens.remove(0);
    }
    tokens
}

pub fn kinds(tokens: &[Token]) -> Vec<Kind> {
    tokens.iter().map(|token| token.kind).collect()
}

impl Expander<'_> {
    /// Whether `{}` comes next, with not even a space in it.
    pub fn has_empty_argument(&mut self) -> bool {
        if !self.peek_past_spaces().kind.is(Category::BeginGroup) {
            return false;
        }
        let opener = self.raw();
        let is_empty = self.peek().kind.is(Category::EndGroup);
        self.put_back(opener);
        is_empty
    }

    /// The next token, not expanded. After the last file, that is `EndOfFile` again and again.
    pub(super) fn raw(&mut self) -> Token {
        if let Some(token) = self.input.take_pending() {
            spend(1);
            return token;
        }
        match self
            .input
            .lex(&self.state.categories, &mut self.state.names)
        {
            Some(token) => {
                if let Kind::Command(name) = token.kind
                    && self.draws(name)
                {
                    self.findings.drawings.push(token.site);
                }
                token
            }
            None => Token {
                kind: Kind::EndOfFile,
                site: self.files.end_site(),
            },
        }
    }

    /// The end of a file stays where it is until the file is closed.
    pub(super) fn put_back(&mut self, token: Token) {
        if token.kind != Kind::EndOfFile {
            self.input.put_back(token);
        }
    }

    pub(super) fn peek(&mut self) -> Token {
        let token = self.raw();
        self.put_back(token);
        token
    }

    /// The next token that is no space, which is left in place.
    pub fn peek_past_spaces(&mut self) -> Token {
        loop {
            let token = self.raw();
            if token.kind != Kind::SPACE {
                self.put_back(token);
                return token;
            }
        }
    }

    /// Takes the next token that is no space, if it is the one wanted. If it is not, the spaces stay too.
    pub fn take_if(&mut self, is_wanted: impl Fn(Kind) -> bool) -> Option<Token> {
        let first = self.peek();
        let next = self.peek_past_spaces();
        if is_wanted(next.kind) && !next.kind.is_end() {
            return Some(self.raw());
        }
        if first.kind == Kind::SPACE {
            self.put_back(first);
        }
        None
    }

    pub fn take_char(&mut self, wanted: char) -> bool {
        self.take_if(|kind| kind.is_char(wanted)).is_some()
    }

    /// Takes the very next token, if it is the one wanted.
    pub fn take_adjacent(&mut self, is_wanted: impl Fn(Kind) -> bool) -> bool {
        is_wanted(self.peek().kind) && self.take_if(is_wanted).is_some()
    }

    pub fn skip_paragraphs(&mut self) {
        let paragraph = Kind::Command(self.name("par"));
        while self.take_if(|kind| kind == paragraph).is_some() {}
    }

    pub fn has_argument(&mut self) -> bool {
        let first = self.peek_past_spaces();
        let is_end = first.kind.is_end() || self.is_command(first.kind, "end");
        !is_end && !first.kind.is(Category::EndGroup) && !self.ends_fork_branch(first)
    }

    /// The next argument, if it is a group of at most so many characters. Looking costs no more than that.
    pub fn short_group(&mut self, most: usize) -> Option<Tokens> {
        let mut taken = vec![self.take_if(|kind| kind.is(Category::BeginGroup))?];
        loop {
            let token = self.raw();
            match token.kind {
                Kind::Char(_, Category::EndGroup) => return Some(taken.split_off(1)),
                Kind::Char(_, category)
                    if category != Category::BeginGroup && taken.len() <= most =>
                {
                    taken.push(token)
                }
                _ => {
                    self.put_back(token);
                    self.insert(&taken);
                    return None;
                }
            }
        }
    }

    pub fn insert(&mut self, tokens: &[Token]) {
        self.input.insert(tokens);
    }

    /// Puts some tokens back as one argument.
    pub fn insert_argument(&mut self, tokens: &[Token], at: Token) {
        self.insert(&braced(tokens, at));
    }

    pub fn is_command(&self, kind: Kind, wanted: &str) -> bool {
        matches!(kind, Kind::Command(name) if self.text(name) == wanted)
    }

    /// The tokens before a delimiter that is outside all braces. If it never comes, nothing is taken.
    pub(super) fn until(&mut self, delimiter: &[Kind], is_long: bool) -> Option<Tokens> {
        let mut taken = Tokens::new();
        let mut depth = 0usize;
        loop {
            let token = self.raw();
            spend(1 + delimiter.len() / 4);
            if token.kind.is_end() || !is_long && self.is_runaway(token, delimiter) {
                self.put_back(token);
                break;
            }
            taken.push(token);
            let tail = taken.len().checked_sub(delimiter.len());
            let is_delimiter =
                |&start: &usize| taken[start..].iter().map(|it| &it.kind).eq(delimiter);
            if let Some(start) = tail.filter(|_| depth == 0).filter(is_delimiter) {
                taken.truncate(start);
                return Some(taken);
            }
            match token.kind {
                Kind::Char(_, Category::BeginGroup) => depth += 1,
                Kind::Char(_, Category::EndGroup) if depth > 0 => depth -= 1,
                Kind::Char(_, Category::EndGroup) => break,
                _ => {}
            }
        }
        self.insert(&taken);
        None
    }

    fn is_runaway(&self, token: Token, delimiter: &[Kind]) -> bool {
        self.is_command(token.kind, "par") && !delimiter.contains(&token.kind)
    }

    /// The rest of a group whose opening brace has been taken.
    pub(super) fn rest_of_group(&mut self) -> Option<Tokens> {
        let mut taken = Tokens::new();
        let mut depth = 0usize;
        loop {
            let token = self.raw();
            match token.kind {
                Kind::Char(_, Category::BeginGroup) => depth += 1,
                Kind::Char(_, Category::EndGroup) if depth == 0 => return Some(taken),
                Kind::Char(_, Category::EndGroup) => depth -= 1,
                Kind::End | Kind::EndOfFile => {
                    self.put_back(token);
                    self.insert(&taken);
                    return None;
                }
                _ => {}
            }
            taken.push(token);
        }
    }

    /// One token, or a group without its braces.
    pub fn argument(&mut self) -> Option<Tokens> {
        let first = self.peek_past_spaces();
        if first.kind.is_end() || first.kind.is(Category::EndGroup) || self.ends_fork_branch(first)
        {
            return None;
        }
        self.raw();
        if !first.kind.is(Category::BeginGroup) {
            return Some(vec![first]);
        }
        let group = self.rest_of_group();
        if group.is_none() {
            self.put_back(first);
        }
        group
    }

    /// What stands between two characters, if the first comes next.
    pub fn between(&mut self, open: char, close: char) -> Option<Tokens> {
        let first = self.take_if(|kind| kind.is_char(open))?;
        let inner = self.until(&[Kind::plain(close)], true);
        if inner.is_none() {
            self.put_back(first);
        }
        inner.map(unbraced)
    }

    /// An argument in square brackets, if one comes next.
    pub fn option(&mut self) -> Option<Tokens> {
        self.between('[', ']')
    }

    /// The command that is the next argument, as the `\a` of `\newcommand{\a}`.
    pub(super) fn command_argument(&mut self) -> Option<Name> {
        let mut tokens = self.argument()?;
        tokens.retain(|token| token.kind != Kind::SPACE);
        match tokens[..] {
            [only] => self.definable(only),
            _ => None,
        }
    }

    /// The name that a definition gives its meaning to. Every character beyond ASCII is active.
    pub(super) fn definable(&mut self, token: Token) -> Option<Name> {
        match token.kind {
            Kind::Command(name) | Kind::Unexpanded(name) => Some(name),
            Kind::Char(c, _) if !c.is_ascii() => Some(self.active(c)),
            Kind::Unknown(pattern) => {
                self.forget_matching(pattern);
                Some(self.name("unknown name"))
            }
            _ => None,
        }
    }

    pub(super) fn active(&mut self, c: char) -> Name {
        crate::tex::input::active_name(c, &mut self.state.names)
    }

    pub(super) fn meaning_of(&self, token: Token) -> Meaning {
        match token.kind {
            Kind::Char(c, category) => Meaning::Char(c, category),
            Kind::Command(name) | Kind::Unexpanded(name) => self.state.meaning(name),
            Kind::Parameter(_) | Kind::Unknown(_) | Kind::End | Kind::EndOfFile => {
                Meaning::anything()
            }
        }
    }

    /// The arguments of a call, or nothing if one is missing. Those that were read are then put back.
    pub(super) fn arguments(&mut self, called: &Macro, call: Token) -> Option<Vec<Tokens>> {
        for &wanted in &called.prefix {
            if self.peek().kind != wanted {
                return None;
            }
            self.raw();
        }
        let mut arguments = Vec::with_capacity(called.parameters.len());
        for parameter in &called.parameters {
            if self
                .read_parameter(parameter, called.is_long, call, &mut arguments)
                .is_none()
            {
                for argument in arguments.iter().rev() {
                    self.insert_argument(argument, call);
                }
                return None;
            }
        }
        Some(arguments)
    }

    fn read_parameter(
        &mut self,
        parameter: &Parameter,
        is_long: bool,
        call: Token,
        arguments: &mut Vec<Tokens>,
    ) -> Option<()> {
        let argument = match parameter {
            Parameter::Undelimited => self.argument()?,
            Parameter::Delimited(delimiter) => unbraced(self.until(delimiter, is_long)?),
            Parameter::BeforeBrace => {
                let before = self.until(&[Kind::OPEN], is_long)?;
                self.put_back(call.with(Kind::OPEN));
                before
            }
            _ => return self.read_document_parameter(parameter, call, arguments),
        };
        arguments.push(argument);
        Some(())
    }
}
