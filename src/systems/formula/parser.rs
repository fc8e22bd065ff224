//! Grouping tokens by the ranks of their operators. A missing pair of parentheses is never supplied.

use super::notation::Notation;
use super::ranks::{Infix, Meeting, Rank, Ranking};
use super::tokens::{Kind, Token, base, outermost};
use crate::conventions::Role;
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::tex::{self, Class, Gap, Obscurity};
use crate::trusted::limits::{admit_number, descend, spend};
use crate::trusted::names::{Name, Names};
use crate::trusted::systems::{Form, Formula, Formulas, Meaning, Operator};

/// Why some tokens are no formula.
#[derive(Clone)]
pub enum Unparsed {
    Syntax(Site, &'static str),
    Command(Site, Name, Obscurity),
}

impl Unparsed {
    pub fn at(site: Site, problem: &'static str) -> Self {
        Self::Syntax(site, problem)
    }

    /// `commands` has the names of the document's commands.
    pub fn fault(&self, commands: &Names) -> (Site, Diagnostic) {
        match *self {
            Self::Syntax(site, problem) => (site, Diagnostic::unreadable(Reason::Syntax, problem)),
            Self::Command(site, name, why) => (site, tex::obscure(commands.text(name), why)),
        }
    }
}

pub(super) type Parsed<T = Formula> = Result<T, Unparsed>;

/// What stands to the left of a formula, and so says where it ends.
#[derive(Clone, Copy)]
pub(super) enum Left<'l> {
    Nothing,
    /// It ends at an operator of this rank or a looser one.
    Above(Rank),
    Operator(&'l Infix),
    /// `¬`: it takes in `x = y`, and no connective.
    Negation,
    Quantifier {
        has_dot: bool,
    },
    /// The body of `λx.` or of `in`, or without sequences that of `else`.
    Body {
        takes_sequence: bool,
    },
}

pub struct Parser<'p> {
    pub formulas: &'p mut Formulas,
    pub(super) notation: &'p Notation,
    ranking: &'p Ranking,
    /// The choices of the ranking that the formulas so far rest on.
    pub choices: Vec<(Meeting, bool)>,
    pub(super) tokens: &'p [Token],
    /// For each opening bracket, the position of its closing one.
    pub(super) closers: Vec<usize>,
    pub(super) next: usize,
    pub(super) end: usize,
    /// How many keywords such as `if` are waiting for their next word.
    pub(super) open_keywords: usize,
}

fn closers(tokens: &[Token]) -> Parsed<Vec<usize>> {
    let mut closers = vec![0; tokens.len()];
    let mut open = Vec::new();
    let mut bars = 0;
    for (index, token) in tokens.iter().enumerate() {
        bars += usize::from(token.is("|"));
        if token.kind == Kind::Open {
            open.push(index);
        } else if token.kind == Kind::Close {
            let pairs = |&opener: &usize| match tokens[opener].core() {
                '(' => token.is(")"),
                '[' => token.is("]"),
                '{' => token.is("}"),
                '⟨' => token.is("⟩"),
                _ => !token.is_any(&[")", "]", "}", "⟩"]),
            };
            match open.pop_if(|opener| pairs(opener)) {
                Some(opener) => closers[opener] = index,
                // The end of a ket.
                None if token.is("⟩") && bars > 0 => bars -= 1,
                None => return Err(Unparsed::at(token.site, "this bracket closes nothing")),
            }
        }
    }
    match open.pop() {
        Some(opener) => Err(Unparsed::at(
            tokens[opener].site,
            "this bracket is never closed",
        )),
        None => Ok(closers),
    }
}

impl<'p> Parser<'p> {
    pub fn new(formulas: &'p mut Formulas, notation: &'p Notation, ranking: &'p Ranking) -> Self {
        Self {
            formulas,
            notation,
            ranking,
            choices: Vec::new(),
            tokens: &[],
            closers: Vec::new(),
            next: 0,
            end: 0,
            open_keywords: 0,
        }
    }

    pub(super) fn start(&mut self, tokens: &'p [Token]) -> Parsed<()> {
        self.closers = closers(tokens)?;
        self.tokens = tokens;
        self.next = 0;
        self.end = tokens.len();
        self.open_keywords = 0;
        Ok(())
    }

    pub(super) fn peek(&self) -> Option<&'p Token> {
        self.at(self.next)
    }

    pub(super) fn at(&self, position: usize) -> Option<&'p Token> {
        self.tokens[..self.end].get(position)
    }

    pub(super) fn take(&mut self, texts: &[&str]) -> bool {
        let is_there = self.peek().is_some_and(|token| token.is_any(texts));
        self.next += usize::from(is_there);
        is_there
    }

    /// The next position, past a whole bracket.
    pub(super) fn after(&self, position: usize) -> usize {
        self.closers[position].max(position) + 1
    }

    /// The first token from here on that passes a test, and is in no further bracket.
    pub(super) fn find(&self, from: usize, is_wanted: impl Fn(&Token) -> bool) -> Option<usize> {
        let mut position = from;
        while !is_wanted(self.at(position)?) {
            spend(1);
            position = self.after(position);
        }
        Some(position)
    }

    /// Whether an earlier token passes a test, and is in no bracket and no annotation of a quantifier.
    fn find_before(&self, is_wanted: impl Fn(&Token) -> bool) -> bool {
        let before = &self.tokens[..self.next];
        spend(before.len() / 4);
        outermost(before).any(|(position, token)| {
            is_wanted(token) && (position < 2 || !before[position - 2].is_quantifier())
        })
    }

    pub(super) fn unexpected<T>(&self, problem: &'static str) -> Parsed<T> {
        let token = self.tokens.get(self.next).or(self.tokens.last());
        Err(Unparsed::at(
            token.map(|it| it.site).unwrap_or_default(),
            problem,
        ))
    }

    /// Reads all the tokens up to a position, and stops there.
    pub(super) fn up_to<T>(
        &mut self,
        end: usize,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer_end = std::mem::replace(&mut self.end, end);
        let outer_keywords = std::mem::take(&mut self.open_keywords);
        let result = descend(|| read(self))?;
        if let Some(token) = self.peek() {
            return self.unexpected(match token.is_turnstile() {
                true => "a line has one turnstile, and this is a second",
                false => "lvec cannot read a formula on from here",
            });
        }
        self.end = outer_end;
        self.open_keywords = outer_keywords;
        Ok(result)
    }

    pub(super) fn name(&mut self, text: &str) -> Name {
        self.formulas.names.intern(text)
    }

    pub(super) fn named(
        &mut self,
        operator: fn(Name) -> Operator,
        name: &str,
        parts: &[Formula],
    ) -> Formula {
        let name = self.name(name);
        self.formulas.node(operator(name), parts)
    }

    /// The same, for a construct that may bind a variable in a way that lvec does not know.
    pub(super) fn may_bind(
        &mut self,
        operator: fn(Name) -> Operator,
        name: &str,
        parts: &[Formula],
    ) -> Formula {
        let operator = operator(self.name(name));
        self.formulas.meanings.insert(operator, Meaning::MayBind);
        self.formulas.node(operator, parts)
    }

    pub(super) fn atom(&mut self, token: &Token) -> Formula {
        let form = match token.kind {
            Kind::Letter => Form::Letter(self.name(&token.text)),
            Kind::Number => {
                admit_number(3 * token.text.len());
                Form::Number(token.text.parse().expect("a number has only digits"))
            }
            _ if token.is("∅") => return self.formulas.context(&[]),
            _ => Form::Word(self.name(&token.text)),
        };
        let atom = self.formulas.add(form);
        if token.kind == Kind::Letter {
            let base = self.name(base(&token.text));
            self.formulas.bases.insert(atom, base);
        }
        if token.kind == Kind::Word && Role::BindingWord.has_word(base(&token.text)) {
            self.formulas.binding_words.insert(atom);
        }
        atom
    }

    /// The token as an operator between two formulas.
    fn infix(&self, token: &Token) -> Option<Infix> {
        let class = match token.kind {
            _ if token.is_turnstile() => return None,
            Kind::Sign(class @ (Class::Binary | Class::Relation | Class::Punctuation)) => class,
            Kind::Sign(_) if token.is(".") => Class::Binary,
            Kind::Word if self.open_keywords == 0 && self.is_relation_word(token) => {
                Class::Relation
            }
            _ => return None,
        };
        let mut infix = Infix::new(&token.text, class);
        if token.kind == Kind::Word {
            infix.rank = Rank::Judgement;
            infix.is_unknown = false;
        } else if self.notation.judgement.as_ref() == Some(&token.text)
            && self.end == self.tokens.len()
        {
            infix.rank = Rank::Subtyping;
            infix.is_unknown = false;
        } else if infix.rank < Rank::Sequence
            && self.at(self.next + 1).is_some_and(Token::opens_script)
        {
            infix.rank = Rank::Judgement;
        }
        Some(infix)
    }

    fn choose(&mut self, choice: (Meeting, bool)) {
        if !self.choices.contains(&choice) {
            self.choices.push(choice);
        }
    }

    /// Whether a formula with this to its left goes on over an operator.
    fn goes_on(&mut self, left: Left, right: &Infix) -> bool {
        let is_linear = right.is_unknown
            && (Role::LinearSign.has_stem(&right.name) || Role::Connective.has_stem(&right.name));
        let is_in_atom = right.rank >= Rank::Equality && !is_linear;
        match left {
            Left::Nothing => true,
            Left::Above(rank) => right.rank > rank,
            Left::Operator(left) => {
                let (groups_left, choice) = self.ranking.groups_left(left, right);
                if let Some(choice) = choice {
                    self.choose(choice);
                }
                !groups_left
            }
            Left::Negation => is_in_atom,
            Left::Quantifier { .. } if is_in_atom || right.rank < Rank::Biconditional => is_in_atom,
            // The quantifier of a type reaches as far as it can.
            Left::Quantifier { .. } if self.find_before(|token| token.is_any(&[":", "::"])) => true,
            Left::Quantifier { has_dot } => {
                let meeting = Meeting::Quantifier { has_dot };
                let ends_early = self.ranking.get(&meeting).unwrap_or(!has_dot);
                self.choose((meeting, ends_early));
                !ends_early
            }
            Left::Body { takes_sequence } => match right.rank {
                Rank::Sequence => takes_sequence,
                rank => rank > Rank::Sequence && rank != Rank::Equality,
            },
        }
    }

    pub(super) fn formula(&mut self, left: Left) -> Parsed {
        let mut formula = descend(|| self.application())?;
        while let Some(infix) = self.peek().and_then(|token| self.infix(token)) {
            if !self.goes_on(left, &infix) {
                break;
            }
            self.next += 1;
            let mut name = infix.name.clone();
            let scripts = self.scripts(&mut name)?;
            if !self.starts_operand(true) {
                if infix.rank == Rank::Comma || infix.rank == Rank::Typing {
                    return self.unexpected("a formula is missing here");
                }
                formula = self.named(
                    Operator::Postfix,
                    &name,
                    &[&[formula], &scripts[..]].concat(),
                );
                continue;
            }
            // If `ι y.` binds, it does so as far as a relation reaches.
            let follows_binder = name == "."
                && matches!(&self.tokens[..self.next], [.., sign, variable, _] if sign.kind == Kind::Letter && !sign.text.is_ascii() && variable.kind == Kind::Letter);
            let left_of_it = if follows_binder {
                Left::Above(Rank::Sequence)
            } else {
                Left::Operator(&infix)
            };
            let right = descend(|| self.formula(left_of_it))?;
            let operator = match &*name {
                ":" => Operator::Has,
                "↦" => Operator::MapsTo,
                _ => Operator::Infix(self.name(&name)),
            };
            // `foo x. t` may be a binder, and `t.1` is none.
            let is_projection = matches!(
                self.formulas.form(right),
                Form::Number(_) | Form::Word(_) | Form::Letter(_)
            ) && self.formulas.application(formula).is_none();
            if name == "." && !is_projection {
                self.formulas.meanings.insert(operator, Meaning::MayBind);
            }
            formula = self
                .formulas
                .node(operator, &[&[formula, right], &scripts[..]].concat());
        }
        Ok(formula)
    }

    /// The scripts of an operator that are formulas. Its name gets a mark for each.
    fn scripts(&mut self, name: &mut String) -> Parsed<Vec<Formula>> {
        let mut scripts = Vec::new();
        while let Some(opener) = self.peek().filter(|token| token.opens_script()) {
            *name += &opener.text;
            scripts.push(self.script()?);
        }
        Ok(scripts)
    }

    pub(super) fn script(&mut self) -> Parsed {
        let close = self.closers[self.next];
        self.next += 1;
        let script = self.up_to(close, |this| this.formula(Left::Nothing))?;
        self.next += 1;
        Ok(script)
    }

    /// Whether an operand comes next. After an operator, a sign such as `-` or `*` starts one too.
    pub(super) fn starts_operand(&self, follows_operator: bool) -> bool {
        let Some(token) = self.peek() else {
            return false;
        };
        match token.kind {
            Kind::Letter | Kind::Number => true,
            Kind::Word => !self.is_relation_word(token),
            Kind::Open => !token.opens_script(),
            Kind::Close => false,
            Kind::Sign(Class::Ordinary | Class::Operator) => !token.is("."),
            Kind::Sign(Class::Binary) => follows_operator,
            Kind::Sign(_) => follows_operator && token.is_sign_of("∼↑↓|<"),
        }
    }

    pub(super) fn application(&mut self) -> Parsed {
        let mut formula = self.operand()?;
        while self.starts_operand(false) {
            let token = &self.tokens[self.next];
            self.next += 1;
            if token.is("!") && !self.starts_operand(false) {
                formula = self.named(Operator::Postfix, "!", &[formula]);
                continue;
            }
            self.next -= 1;
            let is_in_brackets = self
                .tokens
                .get(self.end)
                .is_some_and(|closer| closer.kind == Kind::Close);
            if token.gap == Some(Gap::Break) && is_in_brackets {
                return self.unexpected("a new row starts here, and lvec cannot read a matrix");
            }
            let argument = self.operand()?;
            formula = self.formulas.node(Operator::Apply, &[formula, argument]);
        }
        Ok(formula)
    }

    fn prefixed(&mut self, token: &Token) -> Parsed {
        self.next += 1;
        let mut name = token.text.clone();
        let scripts = self.scripts(&mut name)?;
        let is_constant = token.is_sign_of("⊥⊤∅…∞")
            || !self.starts_operand(
                token.kind != Kind::Sign(Class::Ordinary) || token.is_sign_of("¬!?"),
            );
        if is_constant {
            let mut constant = self.atom(token);
            for (side, script) in name[token.text.len()..].chars().zip(scripts) {
                constant = self.named(Operator::Infix, &side.to_string(), &[constant, script]);
            }
            return Ok(constant);
        }
        let operand = match token.plays(Role::Negation) {
            true => self.formula(Left::Negation)?,
            false => descend(|| self.application())?,
        };
        let parts = [&[operand], &scripts[..]].concat();
        // `∑` and `∫` bind, whatever their scripts say.
        Ok(match token.kind == Kind::Sign(Class::Operator) {
            true => self.may_bind(Operator::Prefix, &name, &parts),
            false => self.named(Operator::Prefix, &name, &parts),
        })
    }

    /// Whether an operator comes next that is applied to a pair, as in `+(m, n)`.
    fn starts_pair_after_sign(&self) -> bool {
        let is_open = self.at(self.next + 1).is_some_and(|next| next.is("("));
        let has_comma = || {
            self.find(self.next + 2, |token| {
                token.is(",") || token.kind == Kind::Close
            })
            .is_some_and(|position| self.tokens[position].is(","))
        };
        self.tokens[self.next].kind == Kind::Sign(Class::Binary) && is_open && has_comma()
    }

    /// Whether the arguments of a call come next: after a word, or before a script, as in `f(x)²`.
    fn starts_call(&self, follows_word: bool) -> bool {
        let is_open = self
            .peek()
            .is_some_and(|next| next.is("(") && !next.is_spaced());
        let follows_letter = self.next > 0 && self.tokens[self.next - 1].kind == Kind::Letter;
        let has_script = || {
            self.at(self.after(self.next))
                .is_some_and(Token::opens_script)
        };
        is_open && (follows_word || follows_letter && has_script())
    }

    /// What stands on one side of an operator, or of another such.
    pub(super) fn operand(&mut self) -> Parsed {
        let Some(token) = self.peek().filter(|_| self.starts_operand(true)) else {
            return self.unexpected("a formula is missing here");
        };
        if let Some(formula) = self.binder()? {
            return Ok(formula);
        }
        if let Some(formula) = self.keywords()? {
            return Ok(formula);
        }
        let mut formula = match token.kind {
            Kind::Open => self.bracketed()?,
            Kind::Sign(_) => match self.between_signs()? {
                Some(formula) => formula,
                None if self.starts_pair_after_sign() => {
                    self.next += 1;
                    self.atom(token)
                }
                None => return self.prefixed(token),
            },
            _ => {
                self.next += 1;
                self.atom(token)
            }
        };
        let mut is_word = token.kind == Kind::Word;
        while let Some(next) = self.peek() {
            if next.opens_script() {
                let script = self.script()?;
                let may_bind = self.formulas.binding_words.contains(&formula);
                formula = self.named(Operator::Infix, &next.text, &[formula, script]);
                if may_bind {
                    self.formulas.binding_words.insert(formula);
                }
            } else if let Some(replaced) = self.replacement_after(formula)? {
                formula = replaced;
            } else if self.starts_call(std::mem::take(&mut is_word)) {
                let arguments = self.bracketed()?;
                formula = self.formulas.node(Operator::Apply, &[formula, arguments]);
            } else {
                break;
            }
        }
        Ok(formula)
    }
}
