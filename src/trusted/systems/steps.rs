//! Checking each step against its rule, from the leaves to the root.

use super::formulas::{Form, Formula, Formulas, Meta, Operator};
use super::rule::{Condition, Contexts, Fresh, Rule};
use super::truth::Truth;
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

/// Which steps discharge an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Closer {
    /// The first below it that can.
    AnyStep,
    /// The first below it that carries this mark. That one must be able to.
    Mark(Name),
    NoStep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub formula: Formula,
    pub closer: Closer,
    /// Whether it is drawn as one that some step discharges.
    pub is_marked: bool,
}

/// A line as it is written.
#[derive(Clone)]
pub struct Line {
    pub formula: Formula,
    /// The lines directly above it. Each comes earlier in the tree.
    pub above: Vec<usize>,
    /// Whether dots or a name stand for a part of its derivation.
    pub is_left_out: bool,
    /// The marks in its label.
    pub marks: Vec<Name>,
    /// The indices in its label. They are marks if its rule discharges: `→I₁`, but not `∧E₁`.
    pub indices: Vec<Name>,
    /// Set for a leaf that can be read as an assumption.
    pub assumption: Option<Assumption>,
    /// Set for a leaf that can be read as a side condition.
    pub condition: Option<Condition>,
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
#[derive(Clone)]
pub enum Standing {
    /// It follows from these assumptions.
    Derived(Vec<Assumption>),
    /// No rule gives it. The step below must take it as an assumption or a side condition.
    Underived,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    LeftOut,
    /// The instance has a value too many or too few, or its premises are not the lines above.
    Malformed,
    /// The value is not what the metavariable stands for.
    Sort(Meta),
    /// The rule gives another formula for this line.
    OtherLine(usize),
    /// A lookup or a sum in the rule has no value that lvec can compute.
    Uncomputed,
    /// A context or the open assumptions give this variable two types.
    TwoTypes(Formula),
    /// The condition of the rule at this position.
    Condition(usize, Truth),
    /// This line is not derived, and is no assumption and no true side condition.
    Leaf(usize, Truth),
    /// The step carries the mark of this assumption, and its rule cannot discharge it there.
    NotDischarged(Assumption),
    /// The eigenvariable is no letter, or is free in this formula.
    NotFresh(Meta, Formula),
}

/// The assumptions on which the last line rests, or the first line that is refused.
pub fn check(
    formulas: &mut Formulas,
    lines: &[Line],
    instances: &[Option<Instance>],
) -> Result<Vec<Assumption>, (usize, Refusal)> {
    let mut standings = Vec::new();
    for index in 0..lines.len() {
        standings.push(match instances.get(index).and_then(Option::as_ref) {
            Some(instance) => Standing::Derived(
                step(formulas, lines, &standings, index, instance).map_err(|why| (index, why))?,
            ),
            None => Standing::Underived,
        });
    }
    let root = lines.len().saturating_sub(1);
    match standings.pop() {
        Some(Standing::Derived(open)) => Ok(open),
        _ => Err((root, Refusal::Leaf(root, Truth::Undecided))),
    }
}

/// The assumptions that are open after one step. `standings` has one for each earlier line.
pub fn step(
    formulas: &mut Formulas,
    lines: &[Line],
    standings: &[Standing],
    index: usize,
    instance: &Instance,
) -> Result<Vec<Assumption>, Refusal> {
    let mut step = Step {
        formulas,
        lines,
        standings,
        index,
        instance,
    };
    step.require_shape()?;
    step.require_lines()?;
    let mut open = Vec::new();
    for premise in 0..instance.premises.len() {
        open.push(step.left_open(premise)?);
    }
    for fresh in &instance.rule.fresh {
        step.require_fresh(fresh, &open)?;
    }
    step.require_conditions()?;
    let mut seen = HashSet::new();
    let mut open = open.concat();
    open.retain(|assumption| seen.insert(*assumption));
    step.require_one_type_each(open.iter().map(|it| it.formula))?;
    Ok(open)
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

impl Step<'_> {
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

    /// The assumptions of a premise that this step does not discharge.
    fn left_open(&mut self, premise: usize) -> Result<Vec<Assumption>, Refusal> {
        let rule = self.instance.rule;
        let line = &self.lines[self.index];
        let discharges = rule.premises.iter().any(|it| !it.hypotheses.is_empty());
        let mut hypotheses = Vec::new();
        for &pattern in &rule.premises[premise].hypotheses {
            let hypothesis = self.instantiate(pattern)?;
            hypotheses.push(self.formulas.normal(hypothesis, rule.contexts));
        }
        let mut open = Vec::new();
        for assumption in self.assumptions_of(self.instance.premises[premise])? {
            spend(1);
            let normal = self.formulas.normal(assumption.formula, rule.contexts);
            let can_discharge = hypotheses.contains(&normal);
            let is_carried = matches!(assumption.closer, Closer::Mark(mark)
                if line.marks.contains(&mark) || discharges && line.indices.contains(&mark));
            require(
                can_discharge || !is_carried,
                Refusal::NotDischarged(assumption),
            )?;
            let is_closed = is_carried || can_discharge && assumption.closer == Closer::AnyStep;
            open.extend((!is_closed).then_some(assumption));
        }
        Ok(open)
    }

    fn assumptions_of(&mut self, line: usize) -> Result<Vec<Assumption>, Refusal> {
        let is_natural = self.instance.rule.is_natural;
        match (&self.standings[line], self.lines[line].assumption) {
            (Standing::Derived(open), _) => Ok(open.clone()),
            (_, Some(assumption)) if is_natural || assumption.is_marked => Ok(vec![assumption]),
            _ if is_natural => Err(Refusal::Leaf(line, Truth::Undecided)),
            _ => self.require_true(line).map(|()| Vec::new()),
        }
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

    /// `open` has the assumptions that are left of each premise.
    fn require_fresh(&self, fresh: &Fresh, open: &[Vec<Assumption>]) -> Result<(), Refusal> {
        let variable = self.instance.values[fresh.variable.0];
        let is_letter = matches!(self.formulas.form(variable), Form::Letter(_));
        require(is_letter, Refusal::NotFresh(fresh.variable, variable))?;
        let mut outside = vec![self.lines[self.index].formula];
        for (premise, &line) in self.instance.premises.iter().enumerate() {
            match fresh.scope.contains(&premise) {
                true => outside.extend(open[premise].iter().map(|it| it.formula)),
                false => outside.push(self.lines[line].formula),
            }
        }
        for formula in outside {
            let is_free = self.formulas.is_free(variable, formula);
            require(!is_free, Refusal::NotFresh(fresh.variable, formula))?;
        }
        Ok(())
    }
}
