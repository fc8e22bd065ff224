//! The rules that a document states, each with its name and its side conditions.

use super::document::Trees;
use super::drawn::{Drawn, DrawnLine};
use super::labels::Label;
use super::provisos::condition_in;
use super::schemas::{Declarations, compile, productions};
use super::system::{Origin, Place, Stated, System};
use crate::systems::formula::{Kind, Meeting, Parser, Ranking, Token};
use crate::tex::{Bar, Candidates, Document, TreeKind};
use crate::trusted::systems::{Formula, Formulas, Premise};
use std::rc::Rc;

/// What stands after a tree in its display, without its brackets.
fn name_beside(document: &Document, tree: usize) -> Option<String> {
    let shown = document.shown(document.trees[tree].asides.first().map_or(&[][..], |it| it));
    let name = shown.trim_matches([' ', '(', ')', '[', ']', ',', '.']);
    (!name.is_empty()).then(|| name.to_owned())
}

impl Trees<'_> {
    /// The side conditions that follow a rule: in its display, or in a "where" that says what one of its letters is.
    fn conditions_after(&self, tree: usize, drawn: &Drawn) -> Vec<Vec<Token>> {
        let document = self.document();
        let aside = self
            .tokens(document.trees[tree].asides.first().map_or(&[][..], |it| it))
            .unwrap_or_default();
        if let Some(condition) = condition_in(&aside) {
            return vec![condition];
        }
        let place = document.trees[tree].place.trees + 1;
        let start = document
            .definitions
            .partition_point(|it| it.place.trees < place);
        let following = document.definitions[start..]
            .iter()
            .take_while(|it| it.place.trees == place);
        let mut conditions = Vec::new();
        for definition in following.filter(|it| it.follows_tree) {
            let (Some(name), Some(meaning)) = (
                self.tokens(&definition.name),
                self.tokens(&definition.meaning),
            ) else {
                continue;
            };
            let is_in_rule = |it: &Token| {
                drawn
                    .lines
                    .iter()
                    .flat_map(|line| &line.tokens)
                    .any(|own| own.text == it.text)
            };
            if let Some(first) = name.first().filter(|it| {
                it.kind == Kind::Letter && is_in_rule(it) && !meaning.iter().any(|it| it.is("…"))
            }) {
                let sign = Token {
                    kind: Kind::Sign(crate::tex::Class::Relation),
                    text: "=".to_owned(),
                    ..first.clone()
                };
                conditions.push([name.clone(), vec![sign], meaning].concat());
            }
        }
        conditions
    }

    /// `None` if lvec cannot use it: it has dots among its premises or in a line, or a line is no formula.
    fn stated(
        &self,
        tree: usize,
        formulas: &mut Formulas,
        ranking: &Ranking,
        choices: &mut Vec<(Meeting, bool)>,
    ) -> Option<Stated> {
        let drawn = self.drawn[tree].as_ref().ok()?;
        let root = drawn.lines.last()?;
        let has_dots = drawn
            .lines
            .iter()
            .flat_map(|it| &it.tokens)
            .any(|it| it.is_sign_of("…⋮⋂⋃⨁⨂"));
        if has_dots || root.has_gap || matches!(root.bar, Bar::Dots | Bar::Invisible) {
            return None;
        }
        let notation = self.notation(drawn);
        let after = self.conditions_after(tree, drawn);
        let mut parser = Parser::new(formulas, &notation, ranking);
        let lines: Vec<Formula> = drawn
            .lines
            .iter()
            .map(|it| parser.line(&it.tokens).ok())
            .collect::<Option<_>>()?;
        let mut conditions = Vec::new();
        for tokens in root.conditions.iter().chain(&after) {
            // One that cannot be read is still a condition, which nothing decides.
            conditions.push(
                parser
                    .line(tokens)
                    .unwrap_or_else(|_| parser.phrase(tokens)),
            );
        }
        choices.append(&mut parser.choices);
        let mut premises = Vec::new();
        let mut pending: Vec<usize> = root.above.iter().rev().copied().collect();
        while let Some(index) = pending.pop() {
            let line: &DrawnLine = &drawn.lines[index];
            let is_sequent = formulas.is_sequent(lines[index]);
            let has_dots = line.has_gap || matches!(line.bar, Bar::Dots | Bar::Broken);
            let is_assumed = |&above: &usize| {
                !is_sequent
                    && (has_dots || drawn.lines[above].mark.is_some())
                    && drawn.lines[above].above.is_empty()
            };
            // Without dots or a mark, lines that are stacked are premises alike.
            let (hypotheses, stacked): (Vec<usize>, Vec<usize>) =
                line.above.iter().copied().partition(is_assumed);
            if !stacked.is_empty() && line.bar != Bar::Invisible || line.mark.is_some() {
                return None;
            }
            pending.extend(stacked);
            premises.push(Premise {
                hypotheses: hypotheses.iter().map(|&it| lines[it]).collect(),
                formula: lines[index],
            });
        }
        Some(Stated {
            premises,
            conclusion: lines[lines.len() - 1],
            conditions,
        })
    }

    fn origin(&self, tree: usize, candidates: &Candidates) -> Origin {
        let document = self.document();
        let directives = &self.text.directives.trees[tree];
        let site = document.trees[tree].site;
        let file = &document.files[site.file];
        let line = file.line_at(site.span.start).0;
        let root = document.trees[tree]
            .root
            .as_ref()
            .ok()
            .map(|&it| document.line(it));
        let own = root
            .iter()
            .flat_map(|it| &it.labels)
            .map(|it| Label::typeset(&it.glyphs));
        let aside = Label::typeset(document.trees[tree].asides.first().map_or(&[][..], |it| it));
        let has_sign = self
            .tokens(document.trees[tree].asides.first().map_or(&[][..], |it| it))
            .is_some_and(|it| {
                it.iter().any(|it| it.is_any(&["(", "["])) && condition_in(&it).is_none()
            });
        let mut labels: Vec<Label> = own.chain(has_sign.then_some(aside)).collect();
        labels.extend(directives.name.as_deref().map(Label::plain));
        // The label of a rule that discharges has the marks of its hypotheses.
        let marks: Vec<String> = self.drawn[tree].iter().flat_map(|it| it.marks()).collect();
        let has_condition = self.drawn[tree]
            .iter()
            .flat_map(|it| it.lines.last())
            .any(|it| !it.conditions.is_empty());
        let label = || {
            let label = candidates
                .get(tree)?
                .label()
                .or_else(|| name_beside(document, tree).filter(|_| has_sign))?;
            let name = if has_condition {
                label.split([',', ' ']).next()?
            } else {
                &label
            };
            let is_condition = has_condition
                && (name.chars().count() < 2
                    || name == "if"
                    || name == label && root.is_some_and(|it| it.labels.len() == 1));
            let name = marks.iter().fold(name, |name, mark| {
                name.strip_suffix(&format!("^{mark}")).unwrap_or(name)
            });
            (!is_condition).then(|| name.to_owned())
        };
        Origin {
            name: directives.name.clone().or_else(label),
            labels: labels.iter().map(|it| it.without(&marks)).collect(),
            place: Place {
                file: file.name().to_owned(),
                line,
            },
            tree: Some(tree),
            is_vouched_for: directives.kind == Some(TreeKind::Rule),
        }
    }

    /// The rules that the document states, and the choices of the ranking that they rest on.
    pub fn system(
        &self,
        formulas: &mut Formulas,
        ranking: &Ranking,
    ) -> (System, Vec<(Meeting, bool)>) {
        let candidates = Candidates::new(self.document());
        let mut system = System::default();
        let mut rules = Vec::new();
        let mut choices = Vec::new();
        for &tree in self.text.rules {
            let origin = Rc::new(self.origin(tree, &candidates));
            match self.stated(tree, formulas, ranking, &mut choices) {
                Some(stated) => rules.push((stated, origin)),
                None => system.unread.push(origin),
            }
        }
        let grammars = self
            .document()
            .grammars
            .iter()
            .filter_map(|it| self.tokens(&it.glyphs));
        let grammar: Vec<_> = grammars
            .flat_map(|it| productions(&it, formulas, ranking))
            .collect();
        system.schemas = compile(formulas, &rules, &grammar, &Declarations::default());
        system.grammar = grammar;
        (system, choices)
    }
}
