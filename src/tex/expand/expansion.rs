//! Replacing a macro, or an expandable primitive, by what it stands for.

use super::arguments::Tokens;
use super::meaning::{Macro, Meaning};
use super::primitives::{Expandable, Primitive, Protection};
use super::state::{Origin, Scope};
use super::{BUILTIN_FILE, Expander};
use crate::diagnostic::{Input, Site};
use crate::tex::input::{Category, Kind, Lexer, Token};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Span};

/// Stands for the unknown part of a name that `\csname` builds.
const WILDCARD: char = '\u{fffd}';

/// What expansion is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The result is carried out, so each branch of an unknown test can be.
    Execution,
    /// The result is a number, a name or a text, which an unknown test makes unknown.
    Value,
}

fn roman(mut number: i64) -> String {
    const DIGITS: [(i64, &str); 13] = [
        (1000, "m"),
        (900, "cm"),
        (500, "d"),
        (400, "cd"),
        (100, "c"),
        (90, "xc"),
        (50, "l"),
        (40, "xl"),
        (10, "x"),
        (9, "ix"),
        (5, "v"),
        (4, "iv"),
        (1, "i"),
    ];
    let mut text = String::new();
    for (value, digits) in DIGITS {
        while number >= value {
            spend(1);
            text += digits;
            number -= value;
        }
    }
    text
}

impl Expander<'_> {
    /// The next token that cannot be expanded.
    pub(super) fn expanded(&mut self) -> Token {
        loop {
            let token = self.raw();
            if !self.expand(token, Purpose::Value) {
                return token;
            }
        }
    }

    pub(super) fn expanded_past_spaces(&mut self) -> Token {
        loop {
            let token = self.expanded();
            if !matches!(self.meaning_of(token), Meaning::Char(_, Category::Space)) {
                return token;
            }
        }
    }

    /// Expands a token once, if it can be.
    pub(super) fn expand(&mut self, token: Token, purpose: Purpose) -> bool {
        let Kind::Command(name) = token.kind else {
            return false;
        };
        match self.usable_meaning(name) {
            Meaning::Macro(called) => self.call(&called, name, token, purpose),
            Meaning::Primitive(Primitive::Expandable(primitive)) => {
                return descend(|| self.expand_primitive(primitive, name, token, purpose));
            }
            meaning if self.is_conditional(&meaning) => self.unknown_test(name, token, purpose),
            Meaning::Unknown(alternatives) if purpose == Purpose::Execution => {
                self.run_alternatives(name, token, &alternatives);
            }
            Meaning::Unknown(_) => self.put_back(token.with(Kind::Unknown(name))),
            _ => return false,
        }
        true
    }

    fn call(&mut self, called: &std::rc::Rc<Macro>, name: Name, call: Token, purpose: Purpose) {
        spend(2);
        if self.state.origin(name) != super::state::Origin::Builtin
            && self.may_never_run(called, call)
        {
            return self.put_back(call.with(Kind::Unknown(name)));
        }
        if purpose == Purpose::Execution && self.defers_call(called) {
            return;
        }
        match self.arguments(called, call) {
            Some(arguments) => {
                let expansion = self.substituted(called, &arguments, call);
                self.insert(&expansion);
            }
            None => self.put_back(call.with(Kind::Unknown(name))),
        }
    }

    /// Notes the call of a macro of the document. Says whether it loops where TeX may not expand it at all: right
    /// after a foreign command, as in `\def\large{\setsize\large}`, in the argument of one, or in a branch that is not known.
    fn may_never_run(&mut self, called: &Macro, call: Token) -> bool {
        let is_same_place = self
            .latest_macro
            .is_some_and(|latest| latest.site == call.site);
        self.calls_here = if is_same_place {
            self.calls_here + 1
        } else {
            0
        };
        self.latest_macro = Some(call);
        self.calls_in_file += 1;
        let may_be_argument = is_same_place && self.externals.call.is_some();
        if may_be_argument && called.body.iter().any(|token| token.kind == call.kind)
            || self.endless.contains(&call.kind)
        {
            return true;
        }
        self.calls_here > super::CALLS_OF_A_LOOP
            && (!self.doubts.is_empty() || self.is_under_foreign_argument())
    }

    /// The body of a macro with its arguments.
    pub(super) fn substituted(
        &mut self,
        called: &Macro,
        arguments: &[Tokens],
        call: Token,
    ) -> Tokens {
        // A macro that is a whole part of a tree was typed in its definition. Any other was typed at its call.
        let is_part_of_tree = called.draws && called.parameters.is_empty();
        if is_part_of_tree && let Some(definition) = called.extent() {
            let outer = self
                .latest_call
                .filter(|[_, outer]| outer.contains(call.site));
            self.latest_call = Some([outer.map_or(call.site, |[call, _]| call), definition]);
        }
        let mut expansion = Tokens::with_capacity(called.body.len());
        for &token in &called.body {
            if let Kind::Parameter(index) = token.kind {
                let argument = arguments
                    .get(usize::from(index))
                    .map_or(&[][..], Vec::as_slice);
                spend(argument.len());
                expansion.extend(argument);
                continue;
            }
            // What was typed after the call is an argument of it, which some macro has stored.
            let is_stored =
                token.site.file == call.site.file && token.site.span.start > call.site.span.start;
            let keeps_place = is_stored || is_part_of_tree && token.site.file != BUILTIN_FILE;
            expansion.push(if keeps_place {
                token
            } else {
                call.with(token.kind)
            });
        }
        expansion
    }

    fn expand_primitive(
        &mut self,
        primitive: Expandable,
        name: Name,
        token: Token,
        purpose: Purpose,
    ) -> bool {
        match primitive {
            Expandable::If(test) => self.conditional(test, false, name, token, purpose),
            Expandable::Unless => self.unless(purpose),
            Expandable::Or | Expandable::Else | Expandable::Fi => {
                return self.end_of_branch(primitive, token, purpose);
            }
            Expandable::ExpandAfter => {
                let first = self.raw();
                let second = self.raw();
                if !self.expand(second, Purpose::Value) {
                    self.put_back(second);
                }
                self.put_back(first);
            }
            Expandable::NoExpand => {
                let next = self.raw();
                self.put_back(match next.kind {
                    Kind::Command(name) => next.with(Kind::Unexpanded(name)),
                    _ => next,
                });
            }
            Expandable::CsName => self.built_command(token),
            Expandable::ForEachItem => self.for_each_item(name, token),
            Expandable::EndInput => self.end_input(),
            Expandable::ScanTokens => self.scan_again(name, token),
            _ => {
                let tokens = self.converted(primitive, name, token);
                self.insert(&tokens);
            }
        }
        true
    }

    /// `\forcsvlist\do{a, b}` gives `\do{a}\do{b}`.
    fn for_each_item(&mut self, name: Name, at: Token) {
        let (Some(handler), Some(list)) = (self.argument(), self.argument()) else {
            return self.put_back(at.with(Kind::Unknown(name)));
        };
        let mut depth = 0;
        let is_comma = |token: &Token| {
            depth += i32::from(token.kind.is(Category::BeginGroup))
                - i32::from(token.kind.is(Category::EndGroup));
            depth == 0 && token.kind.is_char(',')
        };
        let mut calls = Tokens::new();
        for item in list.split(is_comma) {
            if let Some(start) = item.iter().position(|token| token.kind != Kind::SPACE) {
                spend(handler.len());
                calls.extend(&handler);
                calls.extend(super::arguments::braced(
                    &super::arguments::unbraced(item[start..].to_vec()),
                    at,
                ));
            }
        }
        self.insert(&calls);
    }

    /// What a primitive gives that turns a value into tokens.
    fn converted(&mut self, primitive: Expandable, name: Name, at: Token) -> Tokens {
        let text = match primitive {
            Expandable::Unexpanded => return self.general_text(),
            Expandable::Expanded => {
                let tokens = self.general_text();
                return self.expand_all(tokens);
            }
            Expandable::The => return self.value_as_tokens(name, at),
            Expandable::String => {
                let next = self.raw();
                self.spelt(&[next]).map(|text| match next.kind {
                    Kind::Char(c, _) => c.to_string(),
                    _ => text
                        .strip_suffix(' ')
                        .filter(|rest| *rest != "\\")
                        .unwrap_or(&text)
                        .to_owned(),
                })
            }
            Expandable::Detokenize => {
                let tokens = self.general_text();
                self.spelt(&tokens)
            }
            Expandable::Meaning => {
                let next = self.raw();
                self.meaning_as_text(&self.meaning_of(next))
            }
            Expandable::Number => self.number().map(|number| number.to_string()),
            Expandable::RomanNumeral => self.number().map(roman),
            Expandable::StringCompare => {
                let [left, right] = [(); 2].map(|()| {
                    let tokens = self.general_text();
                    let tokens = self.expand_all(tokens);
                    self.spelt(&tokens)
                });
                left.zip(right)
                    .map(|(left, right)| (left.cmp(&right) as i8).to_string())
            }
            Expandable::JobName => Some(self.job_name()),
            _ => None,
        };
        as_tokens(text, name, at)
    }

    /// A group that may come from expansion, as that of `\unexpanded\expandafter{…}`.
    pub(super) fn general_text(&mut self) -> Tokens {
        loop {
            let first = self.expanded_past_spaces();
            match self.meaning_of(first) {
                Meaning::Primitive(Primitive::Relax) => {}
                Meaning::Char(_, Category::BeginGroup) => {
                    return self.rest_of_group().unwrap_or_default();
                }
                _ => {
                    self.put_back(first);
                    return Vec::new();
                }
            }
        }
    }

    /// Expands some tokens on their own, as `\edef` does.
    pub(super) fn expand_all(&mut self, tokens: Tokens) -> Tokens {
        let Some(&first) = tokens.first() else {
            return tokens;
        };
        self.put_back(first.with(Kind::End));
        self.insert(&tokens);
        let mut result = Tokens::new();
        loop {
            match self.next_of_text(&mut result) {
                Some(token) if token.kind.is_end() => return result,
                token => result.extend(token),
            }
        }
    }

    /// One step of expanding a text: a token that stays, or tokens added to `verbatim` that are not looked at again.
    pub(super) fn next_of_text(&mut self, verbatim: &mut Tokens) -> Option<Token> {
        let token = self.raw();
        let name = match token.kind {
            Kind::Command(name) => name,
            Kind::Unexpanded(name) => return Some(token.with(Kind::Command(name))),
            _ => return Some(token),
        };
        match self.usable_meaning(name) {
            Meaning::Macro(called) if called.protection == Protection::Protected => Some(token),
            Meaning::Primitive(Primitive::Expandable(
                primitive @ (Expandable::The | Expandable::Unexpanded),
            )) => {
                verbatim.extend(descend(|| self.converted(primitive, name, token)));
                None
            }
            _ => (!self.expand(token, Purpose::Value)).then_some(token),
        }
    }

    /// The characters of an argument once it is expanded, unless some part is not known.
    pub fn text_of(&mut self, tokens: Tokens) -> Option<String> {
        let mut text = String::new();
        for token in self.expand_all(tokens) {
            match (token.kind, self.meaning_of(token)) {
                (Kind::Char(_, Category::BeginGroup | Category::EndGroup), _) => {}
                (Kind::Char(c, _), _) => text.push(c),
                (_, Meaning::Primitive(Primitive::Relax)) => {}
                (Kind::Command(name), _) => text += self.text(name).strip_prefix('\0')?,
                _ => return None,
            }
        }
        Some(text.trim().to_owned())
    }

    /// An argument that is a name.
    pub fn word(&mut self) -> Option<String> {
        let tokens = self.argument()?;
        self.text_of(tokens)
    }

    /// Whether some tokens, or the macros that they call, have what starts a formula.
    pub fn may_enter_math(&self, tokens: &[Token]) -> bool {
        let mut pending = tokens.to_vec();
        let mut seen = hashbrown::HashSet::new();
        while let Some(token) = pending.pop() {
            spend(1);
            match token.kind {
                Kind::Char(_, Category::MathShift) => return true,
                Kind::Command(name) if matches!(self.text(name), "(" | "ensuremath") => {
                    return true;
                }
                Kind::Command(name) if seen.insert(name) => {
                    if let Meaning::Macro(called) = self.meaning_of(token) {
                        pending.extend(&called.body);
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// Tokens as TeX prints them.
    pub fn spelt(&self, tokens: &[Token]) -> Option<String> {
        let mut text = String::new();
        for token in tokens {
            spend(1);
            match token.kind {
                Kind::Char(c, Category::Parameter) => text.extend([c, c]),
                Kind::Char(c, _) => text.push(c),
                Kind::Parameter(index) => text += &format!("#{}", index + 1),
                Kind::Command(name) | Kind::Unexpanded(name) => {
                    let name = self.text(name);
                    if let Some(active) = name.strip_prefix('\0') {
                        text += active;
                        continue;
                    }
                    let is_letter = |c| self.state.categories.of(c) == Category::Letter;
                    let is_word = name.len() > 1 || name.chars().all(is_letter);
                    text.extend(["\\", name, if is_word { " " } else { "" }]);
                }
                Kind::Unknown(_) | Kind::End | Kind::EndOfFile => return None,
            }
        }
        Some(text)
    }

    fn meaning_as_text(&self, meaning: &Meaning) -> Option<String> {
        match meaning {
            Meaning::Macro(it) if it.parameters.is_empty() && it.prefix.is_empty() => {
                let is_plain = !it.is_long && it.protection == Protection::Expands;
                Some(format!(
                    "macro:->{}",
                    self.spelt(&it.body).filter(|_| is_plain)?
                ))
            }
            Meaning::Char(c, Category::Letter) => Some(format!("the letter {c}")),
            Meaning::Char(c, Category::Other) => Some(format!("the character {c}")),
            _ => None,
        }
    }

    /// The name up to `\endcsname`. An error holds the pattern of a name that is partly unknown.
    pub(super) fn built_name(&mut self) -> Result<Name, Name> {
        let mut text = String::new();
        loop {
            let token = self.expanded();
            match (token.kind, self.meaning_of(token)) {
                (Kind::Char(c, _), _) => text.push(c),
                (_, Meaning::Primitive(Primitive::EndCsName)) => break,
                (Kind::End | Kind::EndOfFile, _) => {
                    self.put_back(token);
                    text.push(WILDCARD);
                    break;
                }
                _ => text.push(WILDCARD),
            }
        }
        spend(text.len());
        let name = self.name(&text);
        if text.contains(WILDCARD) {
            Err(name)
        } else {
            Ok(name)
        }
    }

    /// `\csname`, which makes an undefined name mean `\relax`.
    fn built_command(&mut self, at: Token) {
        let kind = self.built_name().map_or_else(Kind::Unknown, Kind::Command);
        if let Kind::Command(name) = kind {
            let relax = Meaning::Primitive(Primitive::Relax);
            let meaning = self.state.meaning(name);
            let relaxed = match self.is_defined(name) {
                Some(false) => Some(relax),
                None if matches!(meaning, Meaning::Unknown(_)) => Some(meaning.or(&relax)),
                _ => None,
            };
            if let Some(meaning) = relaxed {
                self.state
                    .assign(name, meaning, Scope::Local, Origin::Document);
            }
        }
        self.put_back(at.with(kind));
    }

    /// Notes that any of the document's names that fit a pattern may have been defined anew.
    pub(super) fn forget_matching(&mut self, pattern: Name) {
        let text = self.text(pattern).to_owned();
        let start = text.split_once(WILDCARD).map_or("", |(start, _)| start);
        let end = text.rsplit_once(WILDCARD).map_or("", |(_, end)| end);
        for name in self.state.defined_names() {
            let own = self.text(name);
            // A key of lvec's own has a space, and no `\csname` is meant to reach it.
            if own.starts_with(start) && own.ends_with(end) && !own.contains([' ', '\0']) {
                self.state.forget(name);
            }
        }
    }

    /// `\scantokens`. The codes of this moment hold for the whole text.
    fn scan_again(&mut self, name: Name, at: Token) {
        let tokens = self.general_text();
        let Some(text) = self.spelt(&tokens) else {
            return self.put_back(at.with(Kind::Unknown(name)));
        };
        let input = Input::new("text.tex", text + "\n");
        let span = Span::new(0, input.text().len());
        let mut lexer = Lexer::new(
            input,
            Site {
                file: BUILTIN_FILE,
                span,
            },
        );
        let mut tokens = Tokens::new();
        while let Some(token) = lexer.next(
            &self.state.categories,
            &mut self.state.names,
            &mut Vec::new(),
        ) {
            tokens.push(at.with(token.kind));
        }
        self.insert(&tokens);
    }
}

/// The tokens of a text, or else one that says which command left it unknown.
pub fn as_tokens(text: Option<String>, cause: Name, at: Token) -> Tokens {
    match text {
        Some(text) => text.chars().map(|c| at.with(Kind::plain(c))).collect(),
        None => vec![at.with(Kind::Unknown(cause))],
    }
}
