//! Turning a formula back into tokens, and holding those against the ones that it was read from.
//!
//! Each symbol must come in its place, and each pair of brackets must enclose one whole part of the
//! formula. Only the punctuation that [`Cursor::allow`] is given may differ, such as the `∪` of a context.
//! So a fault of the parser that loses a symbol or a grouping makes a line unread, and never valid.

use super::brackets::ASSIGNMENTS;
use super::parser::Unparsed;
use super::tokens::{Kind, LIST, TRIPLE, Token};
use crate::conventions::Role;
use crate::trusted::limits::{descend, spend};
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::HashSet;

/// What may stand around and between the members of a context.
const SEPARATORS: &[&str] = &[",", ";", "∪", "⊎", "{", "∅"];
/// What may stand around and between the variables of a binder.
const DECLARATIONS: &[&str] = &["(", ",", ":", "∈", "^", "_"];
const BODY: &[&str] = &[".", ",", "→", "⇒"];

/// A run of the symbols that have been matched.
type Run = (usize, usize);

#[derive(Clone)]
struct Cursor<'c> {
    formulas: &'c Formulas,
    tokens: &'c [Token],
    next: usize,
    /// How many symbols have been matched.
    matched: usize,
    /// The punctuation that may come before the next symbol.
    allowed: Vec<&'c [&'c str]>,
    /// For each open bracket, where its content starts. `None` if it is only punctuation.
    open: Vec<Option<usize>>,
}

/// What the parts of the formula cover, and what the brackets of the tokens do.
#[derive(Default)]
struct Runs {
    of_parts: HashSet<Run>,
    of_brackets: Vec<Run>,
}

impl<'c> Cursor<'c> {
    fn allow(&mut self, punctuation: &'c [&'c str]) {
        self.allowed.push(punctuation);
    }

    /// Passes over a token that is no symbol of the formula.
    fn pass(&mut self, runs: &mut Runs) -> Option<()> {
        let token = self.tokens.get(self.next)?;
        let is_allowed = self.allowed.iter().any(|list| token.is_any(list));
        match token.kind {
            Kind::Open if is_allowed => self.open.push(None),
            Kind::Open if token.is_any(&["(", "[", LIST]) => self.open.push(Some(self.matched)),
            Kind::Close => {
                if let Some(start) = self.open.pop()? {
                    runs.of_brackets.push((start, self.matched));
                }
            }
            _ if is_allowed => {}
            _ => return None,
        }
        self.next += 1;
        Some(())
    }

    fn symbol(&mut self, is_wanted: impl Fn(&Token) -> bool, runs: &mut Runs) -> Option<()> {
        while !is_wanted(self.tokens.get(self.next)?) {
            self.pass(runs)?;
        }
        spend(1);
        self.matched += 1;
        if self.tokens[self.next].kind == Kind::Open {
            self.open.push(Some(self.matched));
        }
        self.next += 1;
        self.allowed.clear();
        Some(())
    }

    fn text(&mut self, text: &str, runs: &mut Runs) -> Option<()> {
        self.symbol(|token| token.is(text), runs)
    }

    /// The name of an operator ends in one `^` or `_` for each of its scripts.
    fn operator(&mut self, name: &str, scripts: &[Formula], runs: &mut Runs) -> Option<()> {
        let (sign, sides) = name.split_at_checked(name.len().checked_sub(scripts.len())?)?;
        if !sign.is_empty() {
            self.text(sign, runs)?;
        }
        for (side, &script) in sides.chars().zip(scripts) {
            self.text(&side.to_string(), runs)?;
            self.formula(script, runs)?;
        }
        Some(())
    }

    fn list(&mut self, items: &[Formula], runs: &mut Runs) -> Option<()> {
        let start = self.matched;
        for (position, &item) in items.iter().enumerate() {
            if position > 0 {
                self.text(",", runs)?;
            }
            self.formula(item, runs)?;
        }
        runs.of_parts.insert((start, self.matched));
        self.allow(&[","]);
        Some(())
    }

    fn context(&mut self, side: Formula, runs: &mut Runs) -> Option<()> {
        let mut starts = Vec::new();
        for member in self.formulas.members(side) {
            self.allow(SEPARATORS);
            self.allow(Role::EmptyContext.items());
            starts.push(self.matched);
            self.formula(member, runs)?;
            // Brackets may hold any run of entries: `Γ[x : A, y : B]`. Only the latest few are tried.
            let ends_here = |&start: &usize| (start, self.matched);
            runs.of_parts.extend(
                starts
                    .iter()
                    .rev()
                    .take(64)
                    .chain(starts.first())
                    .map(ends_here),
            );
        }
        self.allow(SEPARATORS);
        self.allow(Role::EmptyContext.items());
        Some(())
    }

    /// A call has `(a, b)`, and those parentheses are passed over like any others.
    fn brackets(&mut self, name: &str, items: &[Formula], runs: &mut Runs) -> Option<()> {
        let opener = name.chars().next()?.to_string();
        if opener != "(" {
            self.symbol(
                |token| token.is(&opener) || token.is("<") && opener == "⟨",
                runs,
            )?;
        }
        let is_sign = opener != "(" && self.tokens[self.next - 1].kind != Kind::Open;
        self.list(items, runs)?;
        if is_sign {
            self.symbol(|token| token.is_any(&["|", "⟩", ">"]), runs)?;
        }
        Some(())
    }

    /// Keywords are the same in capitals, and a definition may have any of some signs for `=`.
    fn keyword(&mut self, word: &str, runs: &mut Runs) -> Option<()> {
        let is_sign = |token: &Token| word == "=" && token.is_any(&[":=", "←", "be"]);
        self.symbol(
            |token| token.text.to_lowercase() == word || is_sign(token),
            runs,
        )
    }

    fn keywords(&mut self, name: &str, parts: &[Formula], runs: &mut Runs) -> Option<()> {
        for (position, word) in name.split(' ').enumerate() {
            if name != TRIPLE || word == "{" {
                self.keyword(word, runs)?;
            }
            if let Some(&part) = parts.get(position) {
                self.formula(part, runs)?;
            }
        }
        Some(())
    }

    /// `let x : T = t in u end`
    fn definition(&mut self, name: &str, formula: Formula, runs: &mut Runs) -> Option<()> {
        let binding = self.formulas.binding(formula)?;
        let (&value, ty) = binding.outside.split_first()?;
        let mut words = name.split(' ');
        self.keyword(words.next()?, runs)?;
        self.allow(DECLARATIONS);
        self.formula(binding.variable, runs)?;
        if let Some(&ty) = ty.first() {
            self.text(":", runs)?;
            self.formula(ty, runs)?;
        }
        for part in [value, binding.scope] {
            self.keyword(words.next()?, runs)?;
            self.formula(part, runs)?;
        }
        words.try_for_each(|closer| self.keyword(closer, runs))
    }

    /// In `λx y. t`, the second binder has no sign of its own.
    fn binder(&mut self, name: &'c str, mut formula: Formula, runs: &mut Runs) -> Option<()> {
        let sign = name.strip_suffix('∈').unwrap_or(name);
        let is_enclosed = self.tokens[self.next..]
            .windows(4)
            .next()
            .is_some_and(|four| four[0].is("(") && four[1].is(sign) && four[3].is(")"));
        if is_enclosed {
            self.allow(&["("]);
        }
        self.text(sign, runs)?;
        loop {
            let binding = self.formulas.binding(formula)?;
            self.allow(DECLARATIONS);
            self.formula(binding.variable, runs)?;
            if let Some(&annotation) = binding.outside.first() {
                self.allow(&DECLARATIONS[1..]);
                self.formula(annotation, runs)?;
            }
            formula = binding.scope;
            let later = &self.tokens[self.next..];
            let next = later
                .iter()
                .find(|token| token.kind != Kind::Close && !token.is_any(&[",", "("]))?;
            let inner = self
                .formulas
                .binding(formula)
                .and_then(|inner| self.formulas.name(inner.variable));
            let has_sign = self
                .formulas
                .binder_sign(formula)
                .is_some_and(|own| own.starts_with(sign));
            if !has_sign || inner != Some(&next.text) {
                self.allow(BODY);
                return self.formula(formula, runs);
            }
        }
    }

    /// `[t/x]` or `[x := t]`
    fn entries(&mut self, entries: &[[Formula; 2]], runs: &mut Runs) -> Option<()> {
        self.symbol(|token| token.is_any(&["[", "{"]), runs)?;
        let start = self.matched;
        for &[variable, value] in entries {
            self.allow(&[","]);
            while self.tokens.get(self.next)?.kind == Kind::Close || self.tokens[self.next].is(",")
            {
                self.pass(runs)?;
            }
            if self.tokens.get(self.next + 1)?.is_any(&ASSIGNMENTS) {
                self.formula(variable, runs)?;
                self.symbol(|token| token.is_any(&ASSIGNMENTS), runs)?;
                self.formula(value, runs)?;
            } else {
                self.formula(value, runs)?;
                self.text("/", runs)?;
                self.formula(variable, runs)?;
            }
        }
        runs.of_parts.insert((start, self.matched));
        Some(())
    }

    /// The replacement follows its subject, or else comes before it.
    fn replacement(&mut self, formula: Formula, runs: &mut Runs) -> Option<()> {
        let replacement = self.formulas.replacement(formula)?;
        let before = self.clone();
        let brackets = runs.of_brackets.len();
        let is_after = self.formula(replacement.subject, runs).is_some()
            && self.entries(&replacement.entries(), runs).is_some();
        if !is_after {
            *self = before;
            runs.of_brackets.truncate(brackets);
            self.entries(&replacement.entries(), runs)?;
            self.formula(replacement.subject, runs)?;
        }
        Some(())
    }

    fn sequent(&mut self, turnstile: &str, formula: Formula, runs: &mut Runs) -> Option<()> {
        let sequent = self.formulas.sequent(formula)?;
        for &zone in sequent.zones {
            self.context(zone, runs)?;
        }
        self.text(turnstile, runs)?;
        self.context(sequent.right, runs)
    }

    fn node(&mut self, formula: Formula, operator: Operator, runs: &mut Runs) -> Option<()> {
        let formulas = self.formulas;
        let parts = formulas.parts(formula);
        let text = |name| formulas.names.text(name);
        let sign = match operator {
            Operator::Apply => "",
            Operator::Has => ":",
            Operator::MapsTo => {
                self.allow(&["{"]);
                self.formula(parts[0], runs)?;
                self.symbol(|token| token.is_any(&ASSIGNMENTS), runs)?;
                return self.formula(parts[1], runs);
            }
            Operator::Infix(name) if text(name) == "," => return self.list(parts, runs),
            Operator::Infix(name) if matches!(text(name), "^" | "_") => {
                self.formula(parts[0], runs)?;
                return self.operator(text(name), &parts[1..], runs);
            }
            Operator::Infix(name) => text(name),
            Operator::Prefix(name) => {
                self.operator(text(name), &parts[1..], runs)?;
                return self.formula(parts[0], runs);
            }
            Operator::Postfix(name) => {
                self.formula(parts[0], runs)?;
                return self.operator(text(name), &parts[1..], runs);
            }
            Operator::Brackets(name) => return self.brackets(text(name), parts, runs),
            Operator::Keywords(name) => return self.keywords(text(name), parts, runs),
            Operator::Binder(name) if text(name).contains(" = ") => {
                return self.definition(text(name), formula, runs);
            }
            Operator::Binder(name) => return self.binder(text(name), formula, runs),
            Operator::Sequent(name) => return self.sequent(text(name), formula, runs),
            Operator::Context => return self.context(formula, runs),
            Operator::Replaced => return self.replacement(formula, runs),
            Operator::Holding | Operator::Substitution | Operator::Computed | Operator::Each => {
                return None;
            }
        };
        self.formula(parts[0], runs)?;
        self.operator(sign, &parts[2..], runs)?;
        match sign {
            "∈" | "∉"
                if formulas
                    .operator(parts[1])
                    .is_none_or(|right| !matches!(right, Operator::Brackets(_))) =>
            {
                self.context(parts[1], runs)
            }
            _ => self.formula(parts[1], runs),
        }
    }

    fn formula(&mut self, formula: Formula, runs: &mut Runs) -> Option<()> {
        let start = self.matched;
        match self.formulas.form(formula) {
            Form::Letter(name) | Form::Word(name) => {
                self.text(self.formulas.names.text(*name), runs)?
            }
            Form::Number(number) => self.text(&number.to_string(), runs)?,
            Form::Node(operator, _) => descend(|| self.node(formula, *operator, runs))?,
            Form::Meta(_) | Form::Bound(_) => return None,
        }
        runs.of_parts.insert((start, self.matched));
        Some(())
    }
}

pub fn hold_against(
    formulas: &Formulas,
    formula: Formula,
    tokens: &[Token],
) -> Result<(), Unparsed> {
    let mut runs = Runs::default();
    let mut cursor = Cursor {
        formulas,
        tokens,
        next: 0,
        matched: 0,
        allowed: Vec::new(),
        open: Vec::new(),
    };
    let has_symbols = cursor.formula(formula, &mut runs).is_some();
    while has_symbols && cursor.pass(&mut runs).is_some() {}
    let encloses_part = |run: &Run| run.0 == run.1 || runs.of_parts.contains(run);
    if has_symbols && cursor.next == tokens.len() && runs.of_brackets.iter().all(encloses_part) {
        return Ok(());
    }
    let token = tokens.get(cursor.next).or(tokens.first());
    let site = token.map(|token| token.site).unwrap_or_default();
    Err(Unparsed::at(
        site,
        "the formula that lvec makes of this line does not print as the line does",
    ))
}
