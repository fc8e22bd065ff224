//! The lines of a tree as the kernel sees them: which leaves may be assumptions or side conditions, and which steps carry marks.

use super::conditions::{condition, predication, unknown};
use super::drawn::{Drawn, DrawnLine, Mark};
use super::labels::Label;
use super::system::Schema;
use crate::diagnostic::Site;
use crate::systems::formula::{Judgement, Meeting, Rank, rank_of};
use crate::tex::Bar;
use crate::trusted::systems::{
    Assumption, Closer, Condition, Formula, Formulas, Line, Operator, Relation,
};
use hashbrown::HashSet;

/// What the kernel need not know of a line.
#[derive(Clone)]
pub struct WrittenLine {
    pub site: Site,
    pub bar: Bar,
    /// Without their marks.
    pub labels: Vec<Label>,
    /// Whether it is a leaf with brackets around it or a mark beside it.
    pub has_mark: bool,
    /// Whether lvec may have grouped all of it wrongly: it may be two statements side by side, or it
    /// has a command whose arguments are not known.
    pub is_obscure: bool,
    /// Its formula before any letter of it is taken to hold a variable.
    pub formula: Formula,
}

#[derive(Clone)]
pub struct Derivation {
    /// Each after those above it.
    pub lines: Vec<Line>,
    /// One for each line.
    pub written: Vec<WrittenLine>,
    /// The root as it is written, with no name replaced by its meaning.
    pub root: Formula,
    /// The names that were read as the text defines them, each with the place where it does.
    pub definitions: Vec<(Formula, Site)>,
    /// The names that may stand for something, since an equation nearby has them on its left.
    pub abbreviations: Vec<Formula>,
    /// The choices of the ranking that its formulas rest on.
    pub choices: Vec<(Meeting, bool)>,
    /// Its position among the trees of its document.
    pub tree: usize,
    /// The line of its file on which it starts.
    pub first_line: usize,
}

/// The formula of a line, and those of the conditions in its labels.
#[derive(Clone)]
pub struct Parsed {
    pub formula: Formula,
    pub conditions: Vec<Formula>,
}

impl Parsed {
    pub fn change(&mut self, mut change: impl FnMut(Formula) -> Formula) {
        for formula in self.conditions.iter_mut().chain([&mut self.formula]) {
            *formula = change(*formula);
        }
    }
}

/// Whether natural deduction could assume it. No judgement about programs is assumed, and only a variable is given a type.
fn may_be_assumed(formulas: &Formulas, formula: Formula) -> bool {
    match formulas.operator(formula) {
        Some(Operator::Sequent(_) | Operator::MapsTo | Operator::Postfix(_)) => false,
        Some(Operator::Has) => formulas.entry(formula).is_some(),
        Some(Operator::Infix(sign)) => {
            rank_of(formulas.names.text(sign)).is_none_or(|rank| rank > Rank::Bar)
        }
        _ => true,
    }
}

/// `below` is the line that it stands over.
fn side_condition(formulas: &mut Formulas, formula: Formula, below: Formula) -> Option<Condition> {
    let Some([word, subject]) = predication(formulas, formula) else {
        let is_in_words = formulas
            .infix_sign(formula)
            .is_some_and(|text| text.starts_with(char::is_alphabetic));
        return match is_in_words {
            true => Some(unknown(formulas, formula)),
            false => condition(formulas, formula),
        };
    };
    let is_freshness = formulas.word(word) == Some("fresh");
    Some(Condition {
        relation: if is_freshness {
            Relation::FreeIn
        } else {
            Relation::InCategory
        },
        is_negated: is_freshness,
        left: subject,
        right: if is_freshness { below } else { word },
    })
}

/// Whether a leaf is drawn as one that a rule gives. A label may say that it is assumed after all.
fn is_claimed(bar: Bar, labels: &[Label]) -> bool {
    bar != Bar::None
        && !labels
            .iter()
            .any(|it| it.has_same_words(&Label::plain("assumption")))
}

fn is_leaf(line: &DrawnLine) -> bool {
    line.above.is_empty() && !line.has_gap && matches!(line.bar, Bar::None | Bar::Single)
}

/// Outside sequents, a bar over a leaf with a number or a letter beside it is a mark too.
fn mark_of(line: &DrawnLine, is_assumable: bool) -> Option<Mark> {
    let of_label = line.labels.iter().find_map(Label::as_mark);
    let mark = match (&line.mark, of_label) {
        (Some(Mark::Named(mark)), _) => Some(Mark::Named(mark.clone())),
        (_, Some(mark)) => Some(Mark::Named(mark.to_owned())),
        (None, None) if line.bar == Bar::Single && line.labels.iter().all(Label::is_empty) => {
            Some(Mark::Unnamed)
        }
        (own, None) => own.clone(),
    };
    if is_leaf(line) && is_assumable {
        mark
    } else {
        None
    }
}

/// The marks of a tree.
struct Marks {
    /// One for each line.
    of_leaves: Vec<Option<Mark>>,
    named: HashSet<String>,
    /// Those that some step has in its label.
    carried: HashSet<String>,
}

impl Marks {
    fn of(drawn: &Drawn, parsed: &[Parsed], formulas: &Formulas) -> Self {
        let root = parsed[parsed.len() - 1].formula;
        let is_natural = !formulas.is_sequent(root);
        let steps = drawn.lines.iter().filter(|line| !is_leaf(line));
        let labels = steps.flat_map(|line| &line.labels);
        let carried: HashSet<String> = labels
            .flat_map(|it| it.segments.iter().chain(&it.indices))
            .cloned()
            .collect();
        let lines = drawn.lines.iter().zip(parsed);
        let of_leaves: Vec<_> = lines
            .map(|(line, it)| mark_of(line, is_natural && may_be_assumed(formulas, it.formula)))
            .collect();
        let named = of_leaves.iter().filter_map(|mark| match mark {
            Some(Mark::Named(name)) => Some(name.clone()),
            _ => None,
        });
        Self {
            named: named.collect(),
            carried,
            of_leaves,
        }
    }

    /// The marks in the labels of a line, and their indices that may be marks.
    fn in_labels(&self, line: &DrawnLine) -> [Vec<String>; 2] {
        let mut marks = Vec::new();
        let mut indices = Vec::new();
        for label in &line.labels {
            marks.extend(
                label
                    .segments
                    .iter()
                    .filter(|&segment| self.named.contains(segment))
                    .cloned(),
            );
            indices.extend(
                label
                    .indices
                    .iter()
                    .filter(|&index| self.named.contains(index))
                    .cloned(),
            );
        }
        // A letter beside a leaf that no step carries may be the name of an axiom.
        marks.retain(|mark| self.carried.contains(mark) || !mark.starts_with(char::is_alphabetic));
        [marks, indices]
    }

    fn assumption(
        &self,
        index: usize,
        line: &DrawnLine,
        formula: Formula,
        formulas: &mut Formulas,
    ) -> Option<Assumption> {
        let closer = match &self.of_leaves[index] {
            Some(Mark::Named(mark)) if self.carried.contains(mark) => {
                Closer::Mark(formulas.names.intern(mark))
            }
            // Where the author marks what is discharged, a bar alone says that a leaf is an axiom.
            Some(Mark::Unnamed)
                if line.mark.is_none() && !self.carried.is_disjoint(&self.named) =>
            {
                return None;
            }
            Some(_) => Closer::AnyStep,
            None if !is_leaf(line)
                || is_claimed(line.bar, &line.labels)
                || !may_be_assumed(formulas, formula) =>
            {
                return None;
            }
            // Where the author marks what is discharged, a bare leaf is not.
            None if !self.named.is_empty() && formulas.entry(formula).is_none() => Closer::NoStep,
            None => Closer::AnyStep,
        };
        // A bar over a leaf says that it is an axiom or is discharged.
        let has_mark = line.mark.is_some() || matches!(self.of_leaves[index], Some(Mark::Named(_)));
        Some(Assumption {
            must_close: is_claimed(line.bar, &line.labels) && !has_mark,
            closer,
            is_marked: line.mark.is_some(),
        })
    }
}

fn has_dots(line: &DrawnLine) -> bool {
    line.tokens.iter().any(|token| token.is_sign_of("…⋮"))
}

/// A bar under dots or a name claims a step only if it has a label.
fn may_be_hypothesis(line: &DrawnLine) -> bool {
    let claims_nothing = match line.bar {
        Bar::None | Bar::Dots | Bar::Invisible => true,
        _ => line.has_gap && line.labels.iter().all(Label::is_empty),
    };
    claims_nothing && !has_dots(line)
}

impl Derivation {
    /// `parsed` has one entry for each line that is drawn.
    pub(super) fn new(
        drawn: &Drawn,
        parsed: &[Parsed],
        root: Formula,
        formulas: &mut Formulas,
    ) -> Self {
        let marks = Marks::of(drawn, parsed, formulas);
        let mut derivation = Self {
            lines: Vec::new(),
            written: Vec::new(),
            root,
            definitions: Vec::new(),
            abbreviations: Vec::new(),
            choices: Vec::new(),
            tree: 0,
            first_line: 0,
        };
        let mut positions = Vec::new();
        for (index, (line, own)) in drawn.lines.iter().zip(parsed).enumerate() {
            let mut above: Vec<usize> = line
                .above
                .iter()
                .map(|&premise| positions[premise])
                .collect();
            for &leaf in &above {
                let is_leaf =
                    derivation.lines[leaf].above.is_empty() && !derivation.lines[leaf].is_left_out;
                if is_leaf || derivation.written[leaf].bar == Bar::None {
                    derivation.lines[leaf].condition =
                        side_condition(formulas, derivation.lines[leaf].formula, own.formula);
                }
            }
            for &written in &own.conditions {
                let leaf = derivation.add(written, line.site, Bar::None);
                let condition = side_condition(formulas, written, own.formula);
                derivation.lines[leaf].condition =
                    Some(condition.unwrap_or_else(|| unknown(formulas, written)));
                above.push(leaf);
            }
            let position = derivation.add(own.formula, line.site, line.bar);
            positions.push(position);
            let [own_marks, indices] = marks.in_labels(line);
            let written = &mut derivation.written[position];
            written.labels = line
                .labels
                .iter()
                .map(|label| label.without(&own_marks))
                .collect();
            written.labels.retain(|label| !label.is_empty());
            written.has_mark =
                line.mark.is_some() || matches!(marks.of_leaves[index], Some(Mark::Named(_)));
            written.is_obscure = line.has_aside()
                || line
                    .tokens
                    .iter()
                    .any(|token| token.text.len() > 1 && token.text.starts_with('\\'));
            let has_dots = has_dots(line)
                || line
                    .above
                    .iter()
                    .any(|&premise| has_dots(&drawn.lines[premise]));
            derivation.lines[position] = Line {
                formula: own.formula,
                above,
                is_left_out: line.has_gap
                    || has_dots
                    || matches!(line.bar, Bar::Dots | Bar::Invisible),
                may_be_hypothesis: may_be_hypothesis(line),
                marks: own_marks
                    .iter()
                    .map(|mark| formulas.names.intern(mark))
                    .collect(),
                indices: indices
                    .iter()
                    .map(|index| formulas.names.intern(index))
                    .collect(),
                assumption: marks.assumption(index, line, own.formula, formulas),
                condition: None,
            };
        }
        derivation
    }

    /// Changes each formula that the kernel sees.
    pub fn change(
        &mut self,
        formulas: &mut Formulas,
        mut change: impl FnMut(&mut Formulas, Formula) -> Formula,
    ) {
        for line in &mut self.lines {
            line.formula = change(formulas, line.formula);
            if let Some(condition) = &mut line.condition {
                condition.left = change(formulas, condition.left);
                condition.right = change(formulas, condition.right);
            }
        }
    }

    /// The root as the kernel sees it.
    pub fn conclusion(&self) -> Formula {
        self.lines[self.lines.len() - 1].formula
    }

    /// The formulas above a line, and then its own.
    pub fn step(&self, index: usize) -> Vec<Formula> {
        let lines = self.lines[index].above.iter().chain([&index]);
        lines.map(|&line| self.lines[line].formula).collect()
    }

    fn add(&mut self, formula: Formula, site: Site, bar: Bar) -> usize {
        self.lines.push(Line::bare(formula));
        self.written.push(WrittenLine {
            site,
            bar,
            labels: Vec::new(),
            has_mark: false,
            is_obscure: false,
            formula,
        });
        self.lines.len() - 1
    }

    /// Whether a rule is this very tree, which cannot confirm itself.
    pub fn is_statement_of(&self, schema: &Schema) -> bool {
        schema.origin.place.line == self.first_line
            && schema.stated.conclusion == self.root
            && schema.stated.lines().len() + schema.stated.conditions.len() >= self.lines.len()
    }

    /// Whether each of its typings has a letter of its own for a type. Inference by constraints draws such trees.
    pub fn has_unknown_types(&self, formulas: &Formulas) -> bool {
        let subjects = self
            .lines
            .iter()
            .map(|line| Judgement::subject(formulas, line.formula));
        let types: Vec<Formula> = subjects
            .filter_map(|subject| Some(formulas.typing(subject)?.ty))
            .collect();
        let is_indexed_letter =
            |&it: &Formula| formulas.letter(it).is_some_and(|text| text.contains('_'));
        types.len() > 2
            && types.iter().all(is_indexed_letter)
            && HashSet::<&Formula>::from_iter(&types).len() == types.len()
    }

    pub fn formulas(&self) -> Vec<Formula> {
        self.lines.iter().map(|line| line.formula).collect()
    }
}
