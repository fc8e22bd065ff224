//! A file of rules in plain text.
//!
//! ```text
//! spellings → ⇒ ⊃
//! rule →I: [A] ... B ==> A → B
//! rule add: a ⇓ m && b ⇓ n ==> a + b ⇓ k provided k = m + n
//! ```

use super::declarations::{Declarations, Declared, Structure};
use super::groupings;
use super::labels::Label;
use super::schemas::productions;
use super::system::{Origin, Place, Stated, Statement, Statements, Unusable};
use crate::diagnostic::{Diagnostic, Input, Reason, Site, quoted};
use crate::systems::formula::{
    Kind, Notation, Parser, Ranking, Token, Unparsed, outermost, tokens_of_text,
};
use crate::trusted::names::{Names, Span};
use crate::trusted::systems::{Formula, Formulas, Premise};
use hashbrown::HashSet;
use std::rc::Rc;

/// A part of a file.
#[derive(Clone, Copy)]
struct Piece<'t> {
    text: &'t str,
    file: usize,
    start: usize,
}

impl<'t> Piece<'t> {
    fn site(self) -> Site {
        let span = Span {
            start: self.start,
            end: self.start + self.text.len(),
        };
        Site {
            file: self.file,
            span,
        }
    }

    fn split_once(self, separator: &str) -> Option<(Self, Self)> {
        let (before, after) = self.text.split_once(separator)?;
        let rest = Self {
            text: after,
            start: self.start + before.len() + separator.len(),
            ..self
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
    declarations: Declarations,
}

/// Statements that have been told apart, and cut into tokens: those of a file, or of some comments.
#[derive(Default)]
pub struct RuleFile {
    /// The files that the statements stand in.
    inputs: Vec<Input>,
    rules: Vec<WrittenRule>,
    /// Each with its conclusion, which may be missing.
    unusable: Vec<(Rc<Origin>, Vec<Token>)>,
    grammars: Vec<Vec<Token>>,
    spellings: Vec<Vec<String>>,
    groupings: Vec<Site>,
    /// The arrows that stand for a turnstile.
    pub arrows: Vec<char>,
    declarations: Declarations,
}

/// Takes in a declaration, and says whether the words are one.
fn declare(words: &[&str], declarations: &mut Declarations) -> bool {
    match words {
        ["assumptions"] => declarations.has_assumptions = true,
        ["contexts", rest @ ..] if Structure::named(rest).is_some() => {
            declarations.structure = Structure::named(rest)
        }
        [keyword, letters @ ..] if !letters.is_empty() => {
            let Some(declared) = Declared::named(keyword) else {
                return false;
            };
            for letter in letters {
                declarations.add(declared, &symbol_typed(letter));
            }
        }
        _ => return false,
    }
    true
}

/// `α` for `\alpha`, and `t_1` for `t1`. A word that is not one symbol stays as it is.
fn symbol_typed(word: &str) -> String {
    match &tokens_of_text(word, Site::default()).unwrap_or_default()[..] {
        [only] => only.text.clone(),
        _ => word.to_owned(),
    }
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
    /// The systems of a file. There are several if it says `new system`.
    pub fn read(input: &Input) -> Result<Vec<Self>, Diagnostic> {
        let empty = || Self {
            inputs: vec![input.clone()],
            ..Self::default()
        };
        let mut systems = Vec::new();
        let mut current = empty();
        let whole = Piece {
            text: input.text(),
            file: 0,
            start: 0,
        };
        let mut lines = whole.split("\n");
        lines.retain(|line| !line.text.trim_start().starts_with('#'));
        if lines.is_empty() {
            let fault = Diagnostic::unreadable(Reason::NoRule, "this file states no rule");
            return Err(fault
                .hint("`lvec systems nj` prints a file of rules")
                .in_file(input.name()));
        }
        for line in lines {
            match line.text.split_whitespace().eq(["new", "system"]) {
                true => systems.push(std::mem::replace(&mut current, empty())),
                false => current.statement(line)?,
            }
        }
        systems.push(current);
        Ok(systems)
    }

    /// The statements at some places of the files of a document.
    pub fn of_comments(
        files: &[Input],
        sites: impl Iterator<Item = Site>,
    ) -> Result<Self, Diagnostic> {
        let mut statements = Self::default();
        for site in sites {
            if statements.inputs.is_empty() {
                statements.inputs = files.to_vec();
            }
            let text = &files[site.file].text()[site.span.start..site.span.end];
            statements.statement(Piece {
                text,
                file: site.file,
                start: site.span.start,
            })?;
        }
        Ok(statements)
    }

    /// A file with declarations alone speaks of the rules of the document that it is given with.
    pub fn states_rules(&self) -> bool {
        !self.rules.is_empty() || !self.unusable.is_empty()
    }

    fn fault(&self, unparsed: &Unparsed) -> Diagnostic {
        let (site, fault) = unparsed.fault(&Names::default());
        self.inputs[site.file].point(site.span, fault)
    }

    fn statement(&mut self, line: Piece) -> Result<(), Diagnostic> {
        let words: Vec<&str> = line.text.split_whitespace().collect();
        if self
            .take(&words, line)
            .map_err(|unparsed| self.fault(&unparsed))?
        {
            return Ok(());
        }
        let headline = format!(
            "lvec cannot read this line, which starts with {}",
            quoted(words[0])
        );
        let hint = "a line is `rule NAME: A && B ==> C`, `v ::= …`, `spellings …`, `constants …`, `numerals …`, `variables …`, `undecided …`, `contexts sets`, `contexts multisets` or `assumptions`";
        let fault = Diagnostic::unreadable(Reason::Syntax, headline).hint(hint);
        Err(self.inputs[line.file].point(line.site().span, fault))
    }

    /// Says whether the words of a line are a statement.
    fn take(&mut self, words: &[&str], line: Piece) -> Result<bool, Unparsed> {
        let (_, rest) = line
            .split_once(words[0])
            .expect("the line has its first word");
        match words {
            ["rule", ..] => self.rules.push(self.rule(rest)?),
            ["spellings", symbols @ ..] if !symbols.is_empty() => self
                .spellings
                .push(symbols.iter().map(|symbol| symbol_typed(symbol)).collect()),
            // A category may have any name, that of a later keyword too.
            _ if line.text.contains("::=") => self.grammars.push(line.tokens()?),
            ["group", _, ..] => self.groupings.push(rest.site()),
            ["turnstile", arrow] => self.arrows.extend(symbol_typed(arrow).chars().next()),
            ["unusable", _, ..] => {
                let (names, conclusion) = rest
                    .split_once(": ")
                    .unwrap_or((rest, Piece { text: "", ..rest }));
                self.unusable.push((
                    self.origin(names),
                    tokens_of_text(conclusion.text, conclusion.site())?,
                ));
            }
            ["where", "section", number] => {
                let origin = self
                    .rules
                    .last_mut()
                    .and_then(|rule| Rc::get_mut(&mut rule.origin));
                let (Some(origin), Ok(section)) = (origin, number.parse()) else {
                    return Ok(false);
                };
                origin.section = Some(section);
            }
            ["where", declaration @ ..] => {
                let rule = self.rules.last_mut();
                return Ok(rule.is_some_and(|rule| declare(declaration, &mut rule.declarations)));
            }
            _ => return Ok(declare(words, &mut self.declarations)),
        }
        Ok(true)
    }

    fn origin(&self, names: Piece) -> Rc<Origin> {
        let input = &self.inputs[names.file];
        let all: Vec<&str> = names.text.split(',').map(str::trim).collect();
        // `line12` is how a rule with no name is listed, and no label.
        let is_label = |name: &&&str| {
            name.strip_prefix("line")
                .is_none_or(|number| number.parse::<usize>().is_err())
        };
        Rc::new(Origin {
            name: Some(all[0].to_owned()),
            labels: all
                .iter()
                .filter(is_label)
                .map(|name| Label::plain(name))
                .collect(),
            place: Place {
                file: input.name().to_owned(),
                line: input.line_at(names.start).0,
            },
            section: None,
            drawing: None,
            is_vouched_for: true,
        })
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
        Ok(WrittenRule {
            origin: self.origin(names),
            declarations: Declarations::default(),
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

    /// Adds the groupings that it declares.
    pub fn declare_groupings(&self, ranking: &mut Ranking) -> Result<(), Diagnostic> {
        for &site in &self.groupings {
            let text = &self.inputs[site.file].text()[site.span.start..site.span.end];
            groupings::declare(text, site, ranking).map_err(|unparsed| self.fault(&unparsed))?;
        }
        Ok(())
    }

    /// `more_words` are the judgements in words of the rules that it is read with.
    pub fn statements(
        &self,
        formulas: &mut Formulas,
        ranking: &Ranking,
        more_words: &HashSet<String>,
    ) -> Result<Statements, Diagnostic> {
        let words = self.relation_words().chain(more_words.iter().cloned());
        let words = Rc::new(words.chain(["fresh".to_owned()]).collect());
        let mut statements = Statements {
            spellings: self.spellings.clone(),
            declarations: self.declarations.clone(),
            ..Statements::default()
        };
        for rule in &self.rules {
            let mut lines: Vec<&[Token]> = rule
                .premises
                .iter()
                .map(|premise| &*premise.formula)
                .collect();
            lines.push(&rule.conclusion);
            let notation = Notation::of(&lines, &self.arrows, &words);
            let stated = rule.parsed(&mut Parser::new(formulas, &notation, ranking));
            statements.rules.push(Statement {
                stated: stated.map_err(|unparsed| self.fault(&unparsed))?,
                origin: rule.origin.clone(),
                declarations: rule.declarations.clone(),
            });
        }
        for (origin, tokens) in &self.unusable {
            let notation = Notation::of(&[tokens], &self.arrows, &words);
            statements.unusable.push(Unusable {
                origin: origin.clone(),
                conclusion: Parser::new(formulas, &notation, ranking).line(tokens).ok(),
                cause: "its file says that it is unusable",
            });
        }
        for tokens in &self.grammars {
            let own = productions(tokens, None, formulas, ranking);
            let dots = tokens.iter().filter(|token| token.is("…")).count();
            let unread = own
                .iter()
                .filter(|production| production.formula.is_none())
                .count();
            let has_name = tokens[0].is_name() || tokens[0].kind == Kind::Open;
            if own.is_empty() || unread > 0 && dots == 0 || !has_name {
                return Err(self.fault(&Unparsed::at(
                    tokens[0].site,
                    "lvec cannot read this grammar",
                )));
            }
            statements.grammar.extend(own);
        }
        Ok(statements)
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
