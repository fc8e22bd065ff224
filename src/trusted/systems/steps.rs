//! Checking each step against its rule, from the leaves to the root.

use super::assumptions::{Assumption, Closer, Key, Open};
use super::formulas::{Form, Formula, Formulas, Meta, Operator};
use super::grammar::Grammar;
use super::rule::{Condition, Contexts, Fresh, Rule};
use super::truth::Truth;
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::HashMap;

/// A line as it is written.
#[derive(Clone)]
pub struct Line {
    pub formula: Formula,
    /// The lines directly above it. Each comes earlier in the tree.
    pub above: Vec<usize>,
    /// Whether dots or a name stand for a part of its derivation.
    pub is_left_out: bool,
    /// Whether it is drawn with no claim that a rule gives it: with no bar, or under dots or a name.
    pub may_be_hypothesis: bool,
    /// The marks in its label.
    pub marks: Vec<Name>,
    /// The indices in its label. They are marks if its rule discharges: `→I₁`, but not `∧E₁`.
    pub indices: Vec<Name>,
    /// Set for a leaf that can be read as an assumption.
    pub assumption: Option<Assumption>,
    /// Set for a leaf that can be read as a side condition.
    pub condition: Option<Condition>,
}

impl Line {
    /// With nothing above it or beside it.
    #[cfg(any(feature = "builder", test))]
    pub fn bare(formula: Formula) -> Self {
        Self {
            formula,
            above: Vec::new(),
            is_left_out: false,
            may_be_hypothesis: false,
            marks: Vec::new(),
            indices: Vec::new(),
            assumption: None,
            condition: None,
        }
    }
}

/// What a step claims to be.
#[derive(Clone)]
pub struct Instance<'r> {
    pub rule: &'r Rule,
    pub values: Vec<Formula>,
    /// The line for each premise of the rule. Every other line above the step is a side condition.
    pub premises: Vec<usize>,
}

/// What is known of a line.
pub enum Standing {
    /// It follows from these assumptions.
    Derived(Open),
    /// No rule gives it. The step below must take it as this assumption, or as a side condition.
    Underived(Open),
    /// The step below has taken its assumptions over.
    Used,
}

impl Standing {
    pub fn of_leaf(formulas: &mut Formulas, lines: &[Line], leaf: usize) -> Self {
        let Some(assumption) = lines[leaf].assumption else {
            return Self::Underived(Open::default());
        };
        let key = Key::new(formulas, assumption.closer, lines[leaf].formula);
        Self::Underived(Open::of_leaf(formulas, key, leaf))
    }
}

/// For each premise that rests on assumptions, its line and those of them that the step discharges.
pub struct Discharge(Vec<(usize, Vec<Key>)>);

impl Discharge {
    /// What is known of the step's line. Its premises are used up.
    pub fn carry_out(self, formulas: &Formulas, standings: &mut [Standing]) -> Standing {
        let mut all = Open::default();
        for (line, keys) in self.0 {
            let premise = std::mem::replace(&mut standings[line], Standing::Used);
            if let Standing::Derived(mut open) | Standing::Underived(mut open) = premise {
                for key in keys {
                    open.discharge(formulas, key);
                }
                all.join(open);
            }
        }
        Standing::Derived(all)
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(|(_, keys)| keys.len()).sum()
    }
}

/// The assumptions of a premise, and those of them that the step discharges.
struct Inherited<'i> {
    premise: usize,
    open: &'i Open,
    closed: Vec<Key>,
}

impl Inherited<'_> {
    /// Those that stay open, and have this name free.
    fn with_name(&self, name: Formula) -> impl Iterator<Item = Key> {
        self.open
            .with_name(name)
            .filter(|key| !self.closed.contains(key))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    LeftOut,
    /// The line is taken as given, and is the root or is drawn as a step.
    NoHypothesis,
    /// The instance has a value too many or too few, or its premises are not the lines above.
    Malformed,
    /// The value is not what the metavariable stands for.
    Sort(Meta),
    /// The rule gives another formula for this line.
    OtherLine(usize),
    /// A lookup, a sum or a substitution in the rule has no value that lvec can compute.
    Uncomputed,
    /// A context or the open assumptions give this variable two types.
    TwoTypes(Formula),
    /// The condition of the rule at this position.
    Condition(usize, Truth),
    /// This line is not derived, and is no assumption and no true side condition.
    Leaf(usize, Truth),
    /// The step carries the mark of this leaf, and its rule cannot discharge it there.
    NotDischarged(usize),
    /// The eigenvariable is no letter, or is free in this formula.
    NotFresh(Meta, Formula),
}

/// What is known of a hypothesis. It rests on the assumptions that are drawn above its dots.
fn suppose(
    formulas: &mut Formulas,
    lines: &[Line],
    standings: &mut [Standing],
    index: usize,
) -> Result<Standing, Refusal> {
    let line = &lines[index];
    let is_root = index + 1 == lines.len();
    require(line.may_be_hypothesis && !is_root, Refusal::NoHypothesis)?;
    let truth = line
        .condition
        .map(|condition| formulas.decide(&condition, &[], &Grammar::default()));
    require(
        truth != Some(Truth::False),
        Refusal::Leaf(index, Truth::False),
    )?;
    for &above in &line.above {
        let is_leaf = matches!(standings.get(above), Some(Standing::Underived(_)));
        require(
            is_leaf && lines[above].assumption.is_some(),
            Refusal::NoHypothesis,
        )?;
    }
    let nothing_discharged = line.above.iter().map(|&above| (above, Vec::new()));
    Ok(Discharge(nothing_discharged.collect()).carry_out(formulas, standings))
}

/// The leaves that the last line rests on, or the first line that is refused.
/// The lines of `hypotheses`, which are in their order, are taken as given.
pub fn check(
    formulas: &mut Formulas,
    lines: &[Line],
    instances: &[Option<Instance>],
    hypotheses: &[usize],
) -> Result<Vec<usize>, (usize, Refusal)> {
    let mut standings = Vec::new();
    for index in 0..lines.len() {
        let standing = match instances.get(index).and_then(Option::as_ref) {
            Some(instance) => step(formulas, lines, &standings, index, instance)
                .map_err(|refusal| (index, refusal))?
                .carry_out(formulas, &mut standings),
            None if hypotheses.binary_search(&index).is_ok() => {
                suppose(formulas, lines, &mut standings, index)
                    .map_err(|refusal| (index, refusal))?
            }
            None => Standing::of_leaf(formulas, lines, index),
        };
        standings.push(standing);
    }
    let unproved = |line: usize| Err((line, Refusal::Leaf(line, Truth::Undecided)));
    let Some(Standing::Derived(open)) = standings.pop() else {
        return unproved(lines.len().saturating_sub(1));
    };
    let leaves = open.leaves();
    let must_close = |&&leaf: &&usize| lines[leaf].assumption.is_some_and(|drawn| drawn.must_close);
    match leaves.iter().find(must_close) {
        Some(&leaf) => unproved(leaf),
        None => Ok(leaves),
    }
}

/// What one step discharges, if it follows. `standings` has one for each earlier line.
pub fn step(
    formulas: &mut Formulas,
    lines: &[Line],
    standings: &[Standing],
    index: usize,
    instance: &Instance,
) -> Result<Discharge, Refusal> {
    let mut step = Step {
        formulas,
        lines,
        standings,
        index,
        instance,
    };
    step.require_shape()?;
    step.require_lines()?;
    let mut inherited = Vec::new();
    for premise in 0..instance.premises.len() {
        if let Some(open) = step.assumptions_of(instance.premises[premise])? {
            let closed = step.closed(premise, open)?;
            inherited.push(Inherited {
                premise,
                open,
                closed,
            });
        }
    }
    for fresh in &instance.rule.fresh {
        step.require_fresh(fresh, &inherited)?;
    }
    step.require_conditions()?;
    step.require_agreement(&inherited)?;
    let with_line = |own: Inherited| (instance.premises[own.premise], own.closed);
    Ok(Discharge(inherited.into_iter().map(with_line).collect()))
}

struct Step<'s> {
    formulas: &'s mut Formulas,
    lines: &'s [Line],
    standings: &'s [Standing],
    index: usize,
    instance: &'s Instance<'s>,
}

fn require(holds: bool, refusal: Refusal) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal) }
}

impl<'s> Step<'s> {
    fn instantiate(&mut self, pattern: Formula) -> Result<Formula, Refusal> {
        let formula = self.formulas.instantiate(pattern, &self.instance.values);
        formula.ok_or(Refusal::Uncomputed)
    }

    fn require_shape(&self) -> Result<(), Refusal> {
        let Instance {
            rule,
            values,
            premises,
        } = self.instance;
        let line = &self.lines[self.index];
        require(!line.is_left_out, Refusal::LeftOut)?;
        require(values.len() == rule.metavariables.len(), Refusal::Malformed)?;
        require(premises.len() == rule.premises.len(), Refusal::Malformed)?;
        for (position, premise) in premises.iter().enumerate() {
            require(line.above.contains(premise), Refusal::Malformed)?;
            require(!premises[..position].contains(premise), Refusal::Malformed)?;
        }
        for (meta, metavariable) in rule.metavariables.iter().enumerate() {
            let has_sort = self.formulas.has_sort(values[meta], metavariable.sort);
            require(has_sort, Refusal::Sort(Meta(meta)))?;
        }
        Ok(())
    }

    /// The rule, under the values, gives the lines that are written.
    fn require_lines(&mut self) -> Result<(), Refusal> {
        let rule = self.instance.rule;
        let patterns = rule.premises.iter().map(|premise| premise.formula);
        let premises = patterns.zip(self.instance.premises.iter().copied());
        for (pattern, line) in premises.chain([(rule.conclusion, self.index)]) {
            let given = self.instantiate(pattern)?;
            let written = self.lines[line].formula;
            let is_same = self.formulas.are_same(given, written, rule.contexts);
            require(is_same, Refusal::OtherLine(line))?;
            // A binder may hide a variable of a set in a premise. Hiding one below would change its type.
            let may_hide = line != self.index && rule.contexts == Contexts::Sets;
            if !may_hide && matches!(self.formulas.operator(given), Some(Operator::Sequent(_))) {
                for side in self.formulas.parts(given).to_vec() {
                    self.require_one_type_each(self.formulas.members(side))?;
                }
            }
        }
        Ok(())
    }

    fn require_one_type_each(
        &mut self,
        members: impl IntoIterator<Item = Formula>,
    ) -> Result<(), Refusal> {
        let mut types = HashMap::new();
        for member in members {
            let is_typing = self.formulas.operator(member) == Some(Operator::Has);
            if let Some([variable, ty]) = self.formulas.entry(member).filter(|_| is_typing) {
                let first = *types.entry(variable).or_insert(ty);
                let agrees = self.formulas.are_same(first, ty, Contexts::Sets);
                require(agrees, Refusal::TwoTypes(variable))?;
            }
        }
        Ok(())
    }

    /// The assumptions of a premise that this step discharges.
    fn closed(&mut self, premise: usize, open: &Open) -> Result<Vec<Key>, Refusal> {
        let rule = self.instance.rule;
        let line = &self.lines[self.index];
        let mut hypotheses = Vec::new();
        for &pattern in &rule.premises[premise].hypotheses {
            let hypothesis = self.instantiate(pattern)?;
            hypotheses.push(Key::new(self.formulas, Closer::AnyStep, hypothesis));
        }
        let mut closed = hypotheses.clone();
        closed.retain(|&key| open.leaf(key).is_some());
        let discharges = rule.premises.iter().any(|it| !it.hypotheses.is_empty());
        let indices = if discharges { &line.indices[..] } else { &[] };
        for &mark in line.marks.iter().chain(indices) {
            for key in open.closed_by(Closer::Mark(mark)) {
                let can_discharge = hypotheses.iter().any(|own| own.formula == key.formula);
                let leaf = open.leaf(key).expect("it is open");
                require(can_discharge, Refusal::NotDischarged(leaf))?;
                closed.push(key);
            }
        }
        closed.sort_unstable();
        closed.dedup();
        Ok(closed)
    }

    /// `None` for a premise that is a true side condition.
    fn assumptions_of(&mut self, line: usize) -> Result<Option<&'s Open>, Refusal> {
        let is_natural = self.instance.rule.is_natural;
        match (&self.standings[line], self.lines[line].assumption) {
            (Standing::Used, _) => Err(Refusal::Malformed),
            (Standing::Derived(open), _) => Ok(Some(open)),
            (Standing::Underived(open), Some(drawn)) if is_natural || drawn.is_marked => {
                Ok(Some(open))
            }
            _ if is_natural => Err(Refusal::Leaf(line, Truth::Undecided)),
            _ => self.require_true(line).map(|()| None),
        }
    }

    /// No two premises leave a variable assumed at different types.
    fn require_agreement(&self, inherited: &[Inherited]) -> Result<(), Refusal> {
        let largest = inherited.iter().max_by_key(|own| own.open.size());
        for one in inherited {
            if largest.is_some_and(|largest| largest.premise == one.premise) {
                continue;
            }
            for key in one.open.keys().filter(|key| !one.closed.contains(key)) {
                spend(inherited.len());
                let Some(variable) = key.typed_variable(self.formulas) else {
                    continue;
                };
                for other in inherited.iter().flat_map(|own| own.with_name(variable)) {
                    spend(1);
                    let is_about_it = other.typed_variable(self.formulas) == Some(variable);
                    require(
                        !is_about_it || other.formula == key.formula,
                        Refusal::TwoTypes(variable),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn require_true(&mut self, line: usize) -> Result<(), Refusal> {
        let grammar = &self.instance.rule.grammar;
        let decide = |condition: Condition| self.formulas.decide(&condition, &[], grammar);
        let truth = self.lines[line].condition.map_or(Truth::Undecided, decide);
        require(truth == Truth::True, Refusal::Leaf(line, truth))
    }

    /// The conditions of the rule hold, and so does each that is written above the step.
    fn require_conditions(&mut self) -> Result<(), Refusal> {
        let Instance { rule, values, .. } = self.instance;
        let decide = |condition| self.formulas.decide(condition, values, &rule.grammar);
        let truths = rule.conditions.iter().map(decide).enumerate();
        if let Some((position, truth)) = truths.min_by_key(|(_, truth)| *truth) {
            require(truth == Truth::True, Refusal::Condition(position, truth))?;
        }
        for &line in &self.lines[self.index].above {
            if !self.instance.premises.contains(&line) {
                self.require_true(line)?;
            }
        }
        Ok(())
    }

    fn require_fresh(&self, fresh: &Fresh, inherited: &[Inherited]) -> Result<(), Refusal> {
        let variable = self.instance.values[fresh.variable.0];
        let is_letter = matches!(self.formulas.form(variable), Form::Letter(_));
        require(is_letter, Refusal::NotFresh(fresh.variable, variable))?;
        let mut outside = vec![self.lines[self.index].formula];
        for (premise, &line) in self.instance.premises.iter().enumerate() {
            if !fresh.scope.contains(&premise) {
                outside.push(self.lines[line].formula);
            }
        }
        for own in inherited
            .iter()
            .filter(|own| fresh.scope.contains(&own.premise))
        {
            let leaf = own.with_name(variable).find_map(|key| own.open.leaf(key));
            outside.extend(leaf.map(|leaf| self.lines[leaf].formula));
        }
        for formula in outside {
            let is_free = self.formulas.is_free(variable, formula);
            require(!is_free, Refusal::NotFresh(fresh.variable, formula))?;
        }
        Ok(())
    }
}
