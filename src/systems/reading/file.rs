//! A file of rules in plain text.
//!
//! ```text
//! spellings → ⇒ ⊃
//! rule →I: [A] ... B ==> A → B
//! rule add: a ⇓ m && b ⇓ n ==> a + b ⇓ k provided k = m + n
//! ```

use super::labels::Label;
use super::schemas::{Declarations, compile, productions};
use super::system::{Origin, Place, Production, Stated, System};
use crate::diagnostic::{Diagnostic, Input, Reason, Site, quoted};
use crate::systems::formula::{
    Kind, Notation, Parser, Ranking, Token, Unparsed, outermost, tokens_of_text,
};
use crate::trusted::names::{Names, Span};
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Premise};
use hashbrown::HashSet;
use std::rc::Rc;

/// A part of a file.
#[derive(Clone, Copy)]
struct Piece<'t> {
    text: &'t str,
    start: usize,
}

impl<'t> Piece<'t> {
    fn site(self) -> Site {
        let span = Span {
            start: self.start,
            end: self.start + self.text.len(),
        };
        Site { file: 0, span }
    }

    fn split_once(self, separator: &str) -> Option<(Self, Self)> {
        let (before, after) = self.text.split_once(separator)?;
        let rest = Self {
            text: after,
            start: self.start + before.len() + separator.len(),
        };
        Some((
            Self {
                text: before,
                ..self
            },
            rest,
        ))
    }

    fn split(mut self, separator: &str) -> Vec<Self> {
        let mut pieces = Vec::new();
        while let Some((first, rest)) = self.split_once(separator) {
            pieces.push(first);
            self = rest;
        }
        pieces.push(self);
        pieces.retain(|piece| !piece.text.trim().is_empty());
        pieces
    }

    fn tokens(self) -> Result<Vec<Token>, Unparsed> {
        let tokens = tokens_of_text(self.text, self.site())?;
        match tokens.is_empty() {
            true => Err(Unparsed::at(self.site(), "a formula is missing here")),
            false => Ok(tokens),
        }
    }
}

struct WrittenPremise {
    hypotheses: Vec<Vec<Token>>,
    formula: Vec<Token>,
}

struct WrittenRule {
    origin: Rc<Origin>,
    premises: Vec<WrittenPremise>,
    conclusion: Vec<Token>,
    conditions: Vec<Vec<Token>>,
}

/// A file whose statements have been told apart, and cut into tokens.
pub struct RuleFile {
    input: Input,
    rules: Vec<WrittenRule>,
    grammars: Vec<Vec<Token>>,
    spellings: Vec<Vec<String>>,
    /// The single letters that are no metavariables.
    constants: Vec<String>,
    declarations: Declarations,
}

fn premise(piece: Piece) -> Result<WrittenPremise, Unparsed> {
    let mut premise = WrittenPremise {
        hypotheses: Vec::new(),
        formula: Vec::new(),
    };
    let mut rest = piece;
    while let Some((hypothesis, after)) = rest.split_once("...") {
        let tokens = hypothesis.tokens()?;
        match &tokens[..] {
            [open, inner @ .., _] if open.is("[") && outermost(&tokens).count() == 2 => {
                premise.hypotheses.push(inner.to_vec())
            }
            _ => {
                return Err(Unparsed::at(
                    hypothesis.site(),
                    "an assumption that is discharged stands in brackets: `[A] ... B`",
                ));
            }
        }
        rest = after;
    }
    premise.formula = rest.tokens()?;
    Ok(premise)
}

impl RuleFile {
    pub fn read(input: &Input) -> Result<Self, Diagnostic> {
        let mut file = Self {
            input: input.clone(),
            rules: Vec::new(),
            grammars: Vec::new(),
            spellings: Vec::new(),
            constants: Vec::new(),
            declarations: Declarations::default(),
        };
        let whole = Piece {
            text: input.text(),
            start: 0,
        };
        for line in whole.split("\n") {
            if !line.text.trim_start().starts_with('#') {
                file.statement(line)?;
            }
        }
        if file.rules.is_empty() {
            let fault = Diagnostic::unreadable(Reason::NoRule, "this file states no rule");
            return Err(fault
                .hint("`lvec systems nj` prints a file of rules")
                .in_file(input.name()));
        }
        Ok(file)
    }

    fn fault(&self, unparsed: &Unparsed) -> Diagnostic {
        let (site, fault) = unparsed.fault(&Names::default());
        self.input.point(site.span, fault)
    }

    fn statement(&mut self, line: Piece) -> Result<(), Diagnostic> {
        let keyword = line.text.split_whitespace().next().unwrap_or_default();
        let (_, rest) = line
            .split_once(keyword)
            .expect("the line has its first word");
        let words = || rest.text.split_whitespace().map(str::to_owned);
        match (keyword, rest.text.trim()) {
            ("rule", _) => {
                let rule = self.rule(rest).map_err(|it| self.fault(&it))?;
                self.rules.push(rule);
            }
            ("contexts", "sets") => self.declarations.contexts = Some(Contexts::Sets),
            ("contexts", "multisets") => self.declarations.contexts = Some(Contexts::Multisets),
            ("assumptions", "") => self.declarations.has_assumptions = true,
            ("numerals", list) if !list.is_empty() => self.declarations.numerals.extend(words()),
            ("constants", list) if !list.is_empty() => self.constants.extend(words()),
            ("spellings", list) if !list.is_empty() => self.spellings.push(words().collect()),
            _ if line.text.contains("::=") => self
                .grammars
                .push(line.tokens().map_err(|it| self.fault(&it))?),
            _ => {
                let headline = format!(
                    "lvec cannot read this line, which starts with {}",
                    quoted(keyword)
                );
                let hint = "a line is `rule NAME: A && B ==> C`, `v ::= …`, `spellings …`, `constants …`, `numerals …`, `contexts sets`, `contexts multisets` or `assumptions`";
                return Err(self.input.point(
                    line.site().span,
                    Diagnostic::unreadable(Reason::Syntax, headline).hint(hint),
                ));
            }
        }
        Ok(())
    }

    fn rule(&self, piece: Piece) -> Result<WrittenRule, Unparsed> {
        let lacks = |problem| Unparsed::at(piece.site(), problem);
        let (names, body) = piece
            .split_once(": ")
            .ok_or(lacks("a rule starts with its name, a colon and a space"))?;
        let (premises, rest) = body
            .split_once("==>")
            .ok_or(lacks("a rule has `==>` before its conclusion"))?;
        let (conclusion, conditions) = match rest.split_once(" provided ") {
            Some((conclusion, conditions)) => (conclusion, conditions.split("&&")),
            None => (rest, Vec::new()),
        };
        let names: Vec<&str> = names.text.split(',').map(str::trim).collect();
        let origin = Origin {
            name: Some(names[0].to_owned()),
            labels: names.iter().map(|name| Label::plain(name)).collect(),
            place: Place {
                file: self.input.name().to_owned(),
                line: self.input.line_at(piece.start).0,
            },
            tree: None,
            is_vouched_for: true,
        };
        Ok(WrittenRule {
            origin: Rc::new(origin),
            premises: premises
                .split("&&")
                .into_iter()
                .map(premise)
                .collect::<Result<_, _>>()?,
            conclusion: conclusion.tokens()?,
            conditions: conditions
                .into_iter()
                .map(Piece::tokens)
                .collect::<Result<_, _>>()?,
        })
    }

    /// The words that its rules use as judgements, such as `nat` in `n nat`.
    pub fn relation_words(&self) -> impl Iterator<Item = String> {
        self.rules
            .iter()
            .flat_map(|rule| Notation::relation_words_of(&rule.conclusion))
    }

    fn with_constants(&self, formulas: &mut Formulas, formula: Formula) -> Formula {
        match *formulas.form(formula) {
            Form::Letter(name)
                if self
                    .constants
                    .iter()
                    .any(|it| it == formulas.names.text(name)) =>
            {
                formulas.add(Form::Word(name))
            }
            _ => formulas.with_parts(formula, |formulas, part| {
                self.with_constants(formulas, part)
            }),
        }
    }

    pub fn system(&self, formulas: &mut Formulas, ranking: &Ranking) -> Result<System, Diagnostic> {
        let words: HashSet<String> = self.relation_words().chain(["fresh".to_owned()]).collect();
        let words = Rc::new(words);
        let mut stated = Vec::new();
        for rule in &self.rules {
            let lines = rule
                .premises
                .iter()
                .map(|it| &*it.formula)
                .chain([&*rule.conclusion]);
            let notation = Notation::of(&Vec::from_iter(lines), &[], &words);
            let mut parser = Parser::new(formulas, &notation, ranking);
            let parsed = rule.parsed(&mut parser).map_err(|it| self.fault(&it))?;
            stated.push((
                parsed.map(|it| self.with_constants(formulas, it)),
                rule.origin.clone(),
            ));
        }
        let mut grammar: Vec<Production> = Vec::new();
        for tokens in &self.grammars {
            let own = productions(tokens, formulas, ranking);
            if own.is_empty()
                || own.iter().any(|it| it.formula.is_none())
                || !tokens[0].is_name() && tokens[0].kind != Kind::Open
            {
                return Err(self.fault(&Unparsed::at(
                    tokens[0].site,
                    "lvec cannot read this grammar",
                )));
            }
            grammar.extend(own);
        }
        for formula in grammar.iter_mut().flat_map(|it| &mut it.formula) {
            *formula = self.with_constants(formulas, *formula);
        }
        // A tree may have a constant in italics.
        let of_constants = self.constants.iter().map(|it| vec![it.clone()]);
        Ok(System {
            schemas: compile(formulas, &stated, &grammar, &self.declarations),
            grammar,
            unread: Vec::new(),
            spellings: self.spellings.iter().cloned().chain(of_constants).collect(),
            is_generic: true,
        })
    }
}

impl WrittenRule {
    fn parsed<'p>(&'p self, parser: &mut Parser<'p>) -> Result<Stated, Unparsed> {
        let mut all = |lines: &'p [Vec<Token>]| -> Result<Vec<Formula>, Unparsed> {
            lines.iter().map(|line| parser.line(line)).collect()
        };
        let mut premises = Vec::new();
        for premise in &self.premises {
            premises.push(Premise {
                hypotheses: all(&premise.hypotheses)?,
                formula: all(std::slice::from_ref(&premise.formula))?[0],
            });
        }
        Ok(Stated {
            premises,
            conditions: all(&self.conditions)?,
            conclusion: parser.line(&self.conclusion)?,
        })
    }
}
