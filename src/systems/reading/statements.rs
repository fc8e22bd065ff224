//! The rules that a document draws, each with its name and its side conditions.

use super::declarations::Declarations;
use super::document::{DrawnRule, Trees};
use super::drawn::{Drawn, DrawnLine};
use super::labels::Label;
use super::remarks::{Proviso, Remark, Subject};
use super::schemas::productions;
use super::system::{Drawing, Origin, Place, Stated, Statement, Statements, Unusable};
use crate::diagnostic::Diagnostic;
use crate::systems::formula::{
    Kind, Lexer, Meeting, Parser, Ranking, Token, spelling, tokens_of_text,
};
use crate::tex::{self, Bar, Glyph, TreeKind};
use crate::trusted::systems::{Formula, Formulas, Premise};
use std::rc::Rc;

/// Without the brackets and the punctuation around it.
fn bare_name(shown: &str) -> Option<String> {
    let text = shown.trim_end_matches([':', ' ', ',', '.']).trim_start();
    let inner = text
        .strip_prefix(['(', '['])
        .and_then(|text| text.strip_suffix([')', ']']));
    Some(inner.unwrap_or(text).trim().to_owned()).filter(|name| !name.is_empty())
}

/// What the labels and the asides of a rule say, as they are read one by one.
#[derive(Default)]
struct Around {
    names: Vec<String>,
    labels: Vec<Label>,
    provisos: Vec<Proviso>,
}

impl Around {
    /// `shown` and `label` are the whole of the remark, which is a name if it has no condition.
    fn add(&mut self, remark: Remark, shown: &str, label: Option<Label>) {
        if remark.provisos.is_empty() {
            self.names.extend(label.as_ref().and(bare_name(shown)));
            self.labels.extend(label);
            return;
        }
        self.labels.extend(remark.name.as_deref().map(Label::plain));
        self.names.extend(remark.name);
        self.provisos.extend(remark.provisos);
    }
}

impl Trees<'_> {
    fn around(&self, tree: &tex::Tree, drawn: &Drawn, is_settled: bool) -> Around {
        let document = self.document();
        let Ok(root) = tree.root else {
            return Around::default();
        };
        let lines = document.lines_of(root).into_iter();
        let mut lexer = Lexer::new(
            document,
            &self.lexicon,
            lines.map(|line| &*document.line(line).glyphs),
        );
        let last = &drawn.lines[drawn.lines.len() - 1];
        let (conclusion, beside_conclusion) = last.without_aside();
        let tokens = drawn.lines[..drawn.lines.len() - 1]
            .iter()
            .flat_map(|line| &line.tokens)
            .chain(conclusion);
        let is_letter = |token: &&Token| {
            token.kind == Kind::Letter || token.kind == Kind::Word && token.text.len() == 1
        };
        let subject = Subject {
            letters: tokens.filter(is_letter).map(|token| &*token.text).collect(),
            marks: &drawn.marks(),
            is_label: &|label| self.step_labels.contains(label.words()),
        };
        let mut around = Around::default();
        let mut labels: Vec<&tex::Label> = document.line(root).labels.iter().collect();
        labels.sort_by_key(|label| label.side == tex::Side::Left);
        for label in labels {
            let remark = subject.remark(&lexer.remark(&label.glyphs));
            around.add(
                remark,
                &document.shown(&label.glyphs),
                Some(Label::typeset(&label.glyphs)),
            );
        }
        for aside in &tree.asides {
            let tokens = lexer.remark(aside);
            let is_bracketed = tokens.iter().any(|token| token.is_any(&["(", "["]));
            let label = is_bracketed.then(|| Label::typeset(aside));
            around.add(subject.remark(&tokens), &document.shown(aside), label);
        }
        around.add(subject.remark(beside_conclusion), "", None);
        for remark in drawn.lines[..drawn.lines.len() - 1]
            .iter()
            .flat_map(|line| &line.remarks)
        {
            around.provisos.extend(subject.remark(remark).provisos);
        }
        if !is_settled {
            around
                .provisos
                .extend(subject.sequel(&lexer.remark(&tree.sequel)));
        }
        around
    }

    pub(super) fn drawn_rule(&self, index: usize) -> Result<DrawnRule, Diagnostic> {
        let document = self.document();
        let tree = &document.trees[index];
        let directives = &self.text.directives.trees[index];
        let is_vouched_for = directives.kind == Some(TreeKind::Rule);
        let (mut around, marks, conclusion_length) = match &self.drawn[index] {
            Ok(drawn) => {
                let is_settled = is_vouched_for || !directives.provisos.is_empty();
                let (conclusion, _) = drawn.lines[drawn.lines.len() - 1].without_aside();
                (
                    self.around(tree, drawn, is_settled),
                    drawn.marks(),
                    conclusion.len(),
                )
            }
            Err(_) => (self.labels_alone(tree), Vec::new(), 0),
        };
        for &site in &directives.provisos {
            for condition in document.text(site).split("&&") {
                let tokens =
                    tokens_of_text(condition, site).map_err(|unparsed| self.fault(&unparsed))?;
                around.provisos.push(Proviso::Stated(tokens));
            }
        }
        around
            .labels
            .extend(directives.name.as_deref().map(Label::plain));
        // The label of a rule that discharges has the marks of its hypotheses.
        let mut name = directives.name.clone().or(around.names.into_iter().next());
        for mark in &marks {
            name = name.map(|name| {
                name.strip_suffix(&format!("^{mark}"))
                    .unwrap_or(&name)
                    .to_owned()
            });
        }
        let conclusion = self.drawn[index]
            .iter()
            .flat_map(|drawn| drawn.lines.last());
        let is_part_of_tree = conclusion
            .into_iter()
            .any(|line| self.step_lines.contains(&spelling(&line.tokens)));
        let file = &document.files[tree.site.file];
        let origin = Origin {
            name,
            labels: around
                .labels
                .iter()
                .map(|label| label.without(&marks))
                .collect(),
            place: Place {
                file: file.name().to_owned(),
                line: file.line_at(tree.site.span.start).0,
            },
            section: Some(tree.place.headings),
            drawing: Some(Drawing {
                tree: index,
                is_part_of_tree,
            }),
            is_vouched_for,
        };
        Ok(DrawnRule {
            tree: index,
            origin: Rc::new(origin),
            provisos: around.provisos,
            conclusion_length,
        })
    }

    /// The names of a rule whose lines cannot be read.
    fn labels_alone(&self, tree: &tex::Tree) -> Around {
        let document = self.document();
        let mut around = Around::default();
        for label in tree
            .root
            .iter()
            .flat_map(|&root| &document.line(root).labels)
        {
            let glyphs: &[Glyph] = &label.glyphs;
            around.add(
                Remark::default(),
                &document.shown(glyphs),
                Some(Label::typeset(glyphs)),
            );
        }
        around
    }

    fn stated(
        &self,
        rule: &DrawnRule,
        formulas: &mut Formulas,
        ranking: &Ranking,
        choices: &mut Vec<(Meeting, bool)>,
    ) -> Result<Stated, Unusable> {
        let unusable = |conclusion, cause| Unusable {
            origin: rule.origin.clone(),
            conclusion,
            cause,
        };
        let no_formula = "a line of it is no formula";
        let drawn = self.drawn[rule.tree]
            .as_ref()
            .map_err(|_| unusable(None, no_formula))?;
        let (root, above) = drawn.lines.split_last().expect("a tree has a root");
        let notation = self.notation(drawn);
        let mut parser = Parser::new(formulas, &notation, ranking);
        let conclusion = parser.line(&root.tokens[..rule.conclusion_length]).ok();
        let mut tokens = drawn.lines.iter().flat_map(|line| &line.tokens);
        if tokens.any(|token| token.is_sign_of("…⋮⋂⋃⨁⨂"))
            || root.has_gap
            || matches!(root.bar, Bar::Dots | Bar::Invisible)
        {
            return Err(unusable(
                conclusion,
                "it has dots, or words in the place of a premise",
            ));
        }
        let lines: Option<Vec<Formula>> = above
            .iter()
            .map(|line| parser.line(&line.tokens).ok())
            .collect();
        let (Some(lines), Some(conclusion)) = (lines, conclusion) else {
            return Err(unusable(conclusion, no_formula));
        };
        let mut conditions = Vec::new();
        for proviso in &rule.provisos {
            conditions.push(match proviso {
                Proviso::Stated(tokens) => parser
                    .line(tokens)
                    .unwrap_or_else(|_| parser.phrase(tokens)),
                Proviso::Unread(tokens) => parser.phrase(tokens),
            });
        }
        choices.append(&mut parser.choices);
        match premises(formulas, drawn, &lines) {
            Some(premises) => Ok(Stated {
                premises,
                conclusion,
                conditions,
            }),
            None => Err(unusable(
                Some(conclusion),
                "a premise of it has a derivation of its own",
            )),
        }
    }

    /// No rule has `[A]¹` for a premise. Such a tree is the start of a derivation.
    fn has_marked_premise(&self, tree: usize) -> bool {
        let is_marked = |drawn: &Drawn| {
            drawn.lines[drawn.lines.len() - 1]
                .above
                .iter()
                .any(|&premise| drawn.lines[premise].mark.is_some())
        };
        self.drawn[tree].as_ref().is_ok_and(is_marked)
    }

    /// What the document states in one of its systems. The choices of the ranking that this rests on are added.
    pub fn statements(
        &self,
        system: Option<usize>,
        formulas: &mut Formulas,
        ranking: &Ranking,
        choices: &mut Vec<(Meeting, bool)>,
    ) -> Statements {
        let is_wanted = |tree: usize| {
            system.is_none_or(|system| self.text.directives.system_of(tree) == system)
        };
        let mut statements = Statements::default();
        for rule in self
            .rules
            .iter()
            .filter(|rule| is_wanted(rule.tree) && !self.has_marked_premise(rule.tree))
        {
            match self.stated(rule, formulas, ranking, choices) {
                Ok(stated) => statements.rules.push(Statement {
                    stated,
                    origin: rule.origin.clone(),
                    declarations: Declarations::default(),
                }),
                Err(unusable) => statements.unusable.push(unusable),
            }
        }
        for grammar in self
            .document()
            .grammars
            .iter()
            .filter(|grammar| is_wanted(grammar.place.trees))
        {
            let tokens = self.tokens(&grammar.glyphs).unwrap_or_default();
            statements.grammar.extend(productions(
                &tokens,
                Some(grammar.place.headings),
                formulas,
                ranking,
            ));
        }
        statements
    }
}

/// Each premise with what it discharges. Without dots or a mark, lines that are stacked are premises alike.
fn premises(formulas: &Formulas, drawn: &Drawn, lines: &[Formula]) -> Option<Vec<Premise>> {
    let mut premises = Vec::new();
    let mut pending: Vec<usize> = drawn.lines.last()?.above.iter().rev().copied().collect();
    while let Some(index) = pending.pop() {
        let line: &DrawnLine = &drawn.lines[index];
        let has_dots = line.has_gap || matches!(line.bar, Bar::Dots | Bar::Broken);
        let is_assumed = |&above: &usize| {
            let leaf = &drawn.lines[above];
            !formulas.is_sequent(lines[index])
                && (has_dots || leaf.mark.is_some())
                && leaf.above.is_empty()
        };
        let (hypotheses, stacked): (Vec<usize>, Vec<usize>) =
            line.above.iter().copied().partition(is_assumed);
        if !stacked.is_empty() && line.bar != Bar::Invisible || line.mark.is_some() {
            return None;
        }
        pending.extend(stacked);
        premises.push(Premise {
            hypotheses: hypotheses
                .iter()
                .map(|&hypothesis| lines[hypothesis])
                .collect(),
            formula: lines[index],
        });
    }
    Some(premises)
}
