//! Trees of other systems, as the steps of a document. The rules that they use come with them.

use super::document::{Document, Inference, ShownClaim, ShownRule};
use super::label::Label;
use crate::notation::Formula as Shown;
use crate::notation::symbolic::{self, Piece, Script};
use crate::systems::Finding;
use crate::systems::formula::pieces;
use crate::systems::reading::{Derivation, Schema, System};
use crate::systems::search::Fit;
use crate::tex::Bar;
use crate::trusted::names::Name;
use crate::trusted::systems::{Closer, Formula, Formulas, Relation};
use hashbrown::HashSet;

/// A tree that the kernel accepted.
pub struct Confirmed<'c> {
    pub name: &'c str,
    pub finding: &'c Finding,
}

fn sign(text: &str) -> Piece {
    Piece::Sign(text.to_owned())
}

fn joined(items: impl IntoIterator<Item = Vec<Piece>>, separator: &[Piece]) -> Vec<Piece> {
    Vec::from_iter(items).join(separator)
}

fn bracketed(inner: Vec<Piece>) -> Vec<Piece> {
    [vec![sign("[")], inner, vec![sign("]")]].concat()
}

struct Drawing<'d> {
    formulas: &'d Formulas,
    document: &'d mut Document,
    /// The rules that are shown already, each by its place.
    seen: HashSet<(String, usize, Formula)>,
}

impl Drawing<'_> {
    fn marks(&self, marks: &[Name]) -> Option<Piece> {
        let names = marks
            .iter()
            .map(|&it| symbolic::of_name(self.formulas.names.text(it)));
        (!marks.is_empty()).then(|| Piece::Script(Script::Raised, joined(names, &[sign(",")])))
    }

    fn rule(&self, schema: &Schema) -> ShownRule {
        let show = |formula: Formula| pieces(self.formulas, formula);
        let premises = schema.stated.premises.iter().map(|premise| {
            let hypotheses = premise
                .hypotheses
                .iter()
                .map(|&it| Shown::symbols(bracketed(show(it))));
            (hypotheses.collect(), Shown::symbols(show(premise.formula)))
        });
        let conditions = schema.stated.conditions.iter().map(|&it| show(it));
        let label = [symbolic::of_name(&schema.origin.listed_name())]
            .into_iter()
            .chain(conditions);
        ShownRule {
            label: Shown::symbols(joined(label, &[sign(","), Piece::Space])),
            premises: premises.collect(),
            conclusion: Shown::symbols(show(schema.stated.conclusion)),
        }
    }

    fn grammar(&self, system: &System) -> Vec<Shown> {
        let categories = system
            .grammar
            .chunk_by(|one, next| one.category == next.category);
        let shown = categories.map(|productions| {
            let name = &productions[0].category;
            let head = if name.chars().count() == 1 {
                Piece::Letter(name.clone())
            } else {
                Piece::Word(name.clone())
            };
            let show = |formula: Option<Formula>| {
                formula.map_or(vec![sign("…")], |it| pieces(self.formulas, it))
            };
            let alternatives = joined(
                productions.iter().map(|it| show(it.formula)),
                &[Piece::Space, sign("|"), Piece::Space],
            );
            Shown::symbols(
                [
                    vec![head, Piece::Padding, sign("::="), Piece::Padding],
                    alternatives,
                ]
                .concat(),
            )
        });
        shown.collect()
    }

    fn add_rule(&mut self, fit: &Fit) {
        let schema = fit.entry.schema();
        let place = &schema.origin.place;
        if !self
            .seen
            .insert((place.file.clone(), place.line, schema.stated.conclusion))
        {
            return;
        }
        let has_category = schema
            .rule
            .conditions
            .iter()
            .any(|it| it.relation == Relation::InCategory);
        if has_category && self.document.grammar.is_empty() {
            self.document.grammar = self.grammar(&fit.entry.system);
        }
        let rule = self.rule(schema);
        self.document.rules.push(rule);
    }

    fn inference(
        &self,
        derivation: &Derivation,
        index: usize,
        fit: Option<&Fit>,
    ) -> (Label, Vec<Piece>) {
        let line = &derivation.lines[index];
        let written = &derivation.written[index];
        let formula = pieces(self.formulas, written.formula);
        if let Some(fit) = fit {
            let discharges = fit.entry.schema().discharges();
            let mut marks = [
                &line.marks[..],
                if discharges { &line.indices } else { &[] },
            ]
            .concat();
            marks.dedup();
            let mut label = symbolic::of_name(&fit.entry.schema().origin.listed_name());
            label.extend(
                self.marks(&marks)
                    .into_iter()
                    .flat_map(|marks| [Piece::Padding, marks]),
            );
            return (Label::Stated(Shown::symbols(label)), formula);
        }
        let leaf = match line.assumption.map(|it| it.closer) {
            Some(Closer::Mark(mark)) => bracketed(formula)
                .into_iter()
                .chain(self.marks(&[mark]))
                .collect(),
            Some(_) if written.has_mark || written.bar != Bar::None => bracketed(formula),
            _ => formula,
        };
        (Label::Leaf, leaf)
    }

    fn add(&mut self, Confirmed { name, finding }: &Confirmed, depth: Option<usize>) {
        let Some(derivation) = &finding.derivation else {
            return;
        };
        let lines = &derivation.lines;
        let has_own_rules = finding
            .fits
            .iter()
            .flatten()
            .any(|fit| !fit.entry.is_standard());
        let mut depths = vec![0; lines.len()];
        for (index, line) in lines.iter().enumerate().rev() {
            for &above in &line.above {
                depths[above] = depths[index] + 1;
            }
        }
        let mut nodes = vec![0; lines.len()];
        for index in (0..lines.len()).filter(|&it| depth.is_none_or(|most| depths[it] <= most)) {
            let fit = finding.fits[index].as_ref();
            if let (Some(fit), true) = (fit, has_own_rules) {
                self.add_rule(fit);
            }
            let (label, mut judgement) = self.inference(derivation, index, fit);
            // A hypothesis under dots is one leaf, with its assumptions before those.
            let is_under_dots = fit.is_none() && !lines[index].above.is_empty();
            if is_under_dots {
                let assumptions = lines[index]
                    .above
                    .iter()
                    .map(|&leaf| self.inference(derivation, leaf, None).1);
                let dots = vec![Piece::Padding, sign("…"), Piece::Padding];
                judgement = [
                    joined(assumptions, &[sign(","), Piece::Padding]),
                    dots,
                    judgement,
                ]
                .concat();
            }
            let above = if is_under_dots {
                &[][..]
            } else {
                &lines[index].above
            };
            let is_shown = depth.is_none_or(|most| depths[index] < most) || above.is_empty();
            nodes[index] = self.document.nodes.len();
            self.document.nodes.push(Inference {
                id: format!("{name}.{}", index + 1),
                rule: "",
                label,
                is_dynamic: false,
                side: None,
                judgement: Shown::symbols(judgement),
                premises: is_shown.then(|| above.iter().map(|&it| nodes[it]).collect()),
            });
        }
        let assumed = joined(
            finding
                .assumed
                .iter()
                .flatten()
                .map(|&it| pieces(self.formulas, it)),
            &[sign(","), Piece::Padding],
        );
        let turnstile = match finding.assumed.as_deref() {
            None => Vec::new(),
            Some([]) => vec![sign("⊢"), Piece::Padding],
            Some(_) => vec![Piece::Padding, sign("⊢"), Piece::Padding],
        };
        let root = pieces(self.formulas, derivation.written[lines.len() - 1].formula);
        let hypotheses = finding
            .hypotheses
            .iter()
            .map(|it| it.claim.pieces(self.formulas));
        let mut given = joined(hypotheses, &[sign(";"), Piece::Space]);
        if !given.is_empty() {
            given.extend([Piece::Space, sign("/"), Piece::Space]);
        }
        self.document.claims.push(ShownClaim {
            name: (*name).to_owned(),
            judgement: Shown::symbols([given, assumed, turnstile, root].concat()),
            node: nodes.last().copied(),
            chain: None,
        });
    }
}

/// The label and the formula of one line, as text.
pub fn shown_line(
    formulas: &Formulas,
    derivation: &Derivation,
    index: usize,
    fit: Option<&Fit>,
) -> (String, String) {
    let drawing = Drawing {
        formulas,
        document: &mut Document::default(),
        seen: HashSet::new(),
    };
    let (label, formula) = drawing.inference(derivation, index, fit);
    (label.to_string(), symbolic::plain(&formula))
}

impl Document {
    /// `depth` is how many rules to show above each root.
    pub fn add_trees(&mut self, formulas: &Formulas, trees: &[Confirmed], depth: Option<usize>) {
        let mut drawing = Drawing {
            formulas,
            document: self,
            seen: HashSet::new(),
        };
        for tree in trees {
            drawing.add(tree, depth);
        }
    }
}
