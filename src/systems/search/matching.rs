//! The search for values under which one rule gives one step.

use crate::systems::formula::occurring;
use crate::trusted::limits::{descend, spend};
use crate::trusted::systems::{
    Closer, Contexts, Form, Formula, Formulas, Line, Meta, Operator, Relation, Rule, Sort, Standing,
};

/// How many states the search may visit for one step.
pub const FUEL: usize = 20_000;
/// With more premises than this, the conclusion is matched first, so that they are not tried in every order.
const FEW_PREMISES: usize = 3;

/// A part of a rule that would have to be two things.
#[derive(Clone, Copy)]
pub struct Clash {
    pub pattern: Formula,
    pub expected: Formula,
    pub found: Formula,
    /// The line that has `found`.
    pub line: usize,
}

/// A pattern, and the part of a line that it must give.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub pattern: Formula,
    pub formula: Formula,
    pub line: usize,
}

#[derive(Clone)]
pub(super) enum Goal {
    /// Choose the line for the next premise.
    Premise,
    Conclusion,
    /// `left` has the patterns for single members that have none yet, and `taken` the members of the others.
    Context {
        pair: Pair,
        left: Vec<Formula>,
        taken: Vec<Formula>,
    },
    /// The patterns and the members of an ordered context that are not matched yet.
    Sequence {
        patterns: Vec<Formula>,
        members: Vec<Formula>,
        line: usize,
    },
    Binder(Pair),
    /// A substitution, a sum or a lookup.
    Computed(Pair),
    /// A condition may say what a metavariable is.
    Condition(usize),
    Hypothesis {
        premise: usize,
        pattern: Formula,
    },
}

/// In which order goals are taken, so that those with the fewest choices come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    EarlyConclusion,
    Premise,
    Conclusion,
    Determined,
    Binder,
    MainFormula,
    Solvable,
    AnyMember,
    Rest,
    /// In a set, next to other parts that it may overlap.
    SharedRest,
    Hypothesis,
    Guess,
    Idle,
}

#[derive(Clone)]
pub(super) struct State {
    pub values: Vec<Option<Formula>>,
    pub premises: Vec<usize>,
    pub goals: Vec<Goal>,
    pub clashes: Vec<Clash>,
    /// Set where a hypothesis is taken to discharge nothing: how many candidates had been found before.
    is_vacuous_after: Option<usize>,
}

/// Values that the kernel has yet to see.
#[derive(Clone)]
pub struct Candidate {
    pub values: Vec<Formula>,
    pub premises: Vec<usize>,
    pub clashes: Vec<Clash>,
    /// Whether no line shows the value of some metavariable.
    pub is_guessed: bool,
}

/// One step of a tree.
#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub lines: &'t [Line],
    pub index: usize,
    /// One for each earlier line.
    pub standings: &'t [Standing],
}

pub struct Search<'s> {
    pub(super) rule: &'s Rule,
    pub(super) target: Target<'s>,
    /// How many parts of the rule may be two things.
    pub(super) most_clashes: usize,
    pending: Vec<State>,
    found: usize,
}

/// The step has used up its share of work.
pub struct OutOfFuel;

/// Whether the fixed operators of a pattern are those of a formula. This is quick, and rules out most rules.
pub(super) fn may_match(formulas: &Formulas, pattern: Formula, formula: Formula) -> bool {
    match (formulas.form(pattern), formulas.form(formula)) {
        (Form::Meta(_), _) => true,
        (
            Form::Node(
                Operator::Context | Operator::Substitution | Operator::Computed | Operator::Each,
                _,
            ),
            _,
        ) => true,
        (_, Form::Node(Operator::Context, members)) => !members.is_empty(),
        (Form::Node(one, patterns), Form::Node(other, parts)) => {
            let mut pairs = patterns.iter().zip(parts.iter());
            one == other
                && patterns.len() == parts.len()
                && descend(|| pairs.all(|(&pattern, &part)| may_match(formulas, pattern, part)))
        }
        _ => pattern == formula,
    }
}

/// Whether the shape of a step leaves any hope for a rule.
pub fn may_give(formulas: &Formulas, rule: &Rule, lines: &[Line], index: usize) -> bool {
    let line = &lines[index];
    let count = rule.premises.len();
    let needed = line
        .above
        .iter()
        .filter(|&&above| lines[above].condition.is_none());
    count <= line.above.len()
        && may_match(formulas, rule.conclusion, line.formula)
        && needed.count() <= count
}

impl State {
    /// A metavariable of a pattern that has no value yet.
    pub(super) fn unknown_in(&self, formulas: &Formulas, pattern: Formula) -> Option<Meta> {
        match formulas.form(pattern) {
            Form::Meta(meta) => self.values[meta.0].is_none().then_some(*meta),
            Form::Node(_, parts) => {
                descend(|| parts.iter().find_map(|&it| self.unknown_in(formulas, it)))
            }
            _ => None,
        }
    }

    pub(super) fn knows(&self, formulas: &Formulas, pattern: Formula) -> bool {
        self.unknown_in(formulas, pattern).is_none()
    }

    /// For patterns that have only known metavariables. `filler` stands for the others.
    pub(super) fn known_values(&self, filler: Formula) -> Vec<Formula> {
        self.values
            .iter()
            .map(|value| value.unwrap_or(filler))
            .collect()
    }

    pub(super) fn value_of(&self, formulas: &mut Formulas, pattern: Formula) -> Option<Formula> {
        match formulas.meta(pattern) {
            Some(meta) => self.values[meta.0],
            None if self.knows(formulas, pattern) => {
                formulas.instantiate(pattern, &self.known_values(pattern))
            }
            None => None,
        }
    }
}

impl<'s> Search<'s> {
    pub fn new(rule: &'s Rule, target: Target<'s>, most_clashes: usize) -> Self {
        let mut goals = vec![Goal::Premise; rule.premises.len()];
        goals.push(Goal::Conclusion);
        goals.extend((0..rule.conditions.len()).map(Goal::Condition));
        for (premise, own) in rule.premises.iter().enumerate() {
            goals.extend(
                own.hypotheses
                    .iter()
                    .map(|&pattern| Goal::Hypothesis { premise, pattern }),
            );
        }
        let start = State {
            values: vec![None; rule.metavariables.len()],
            premises: Vec::new(),
            goals,
            clashes: Vec::new(),
            is_vacuous_after: None,
        };
        Self {
            rule,
            target,
            most_clashes,
            pending: vec![start],
            found: 0,
        }
    }

    pub fn next(
        &mut self,
        formulas: &mut Formulas,
        fuel: &mut usize,
    ) -> Result<Option<Candidate>, OutOfFuel> {
        while let Some(mut state) = self.pending.pop() {
            // A step that breaks a condition with the assumption that it discharges is not mended by keeping that open.
            if state
                .is_vacuous_after
                .take()
                .is_some_and(|before| before < self.found)
            {
                continue;
            }
            let urgencies = state
                .goals
                .iter()
                .map(|goal| self.urgency(formulas, &state, goal));
            let first = urgencies
                .zip(0..)
                .min()
                .filter(|&(urgency, _)| urgency < Urgency::Idle);
            let Some((_, position)) = first else {
                self.found += 1;
                return Ok(Some(self.completed(formulas, state)));
            };
            let goal = state.goals.remove(position);
            let next = self.pursue(formulas, state, goal);
            spend(4 * next.len());
            *fuel = fuel.checked_sub(1 + next.len()).ok_or(OutOfFuel)?;
            self.pending.extend(next.into_iter().rev());
        }
        Ok(None)
    }

    /// A metavariable that no line shows may be anything, so it gets a letter that no tree can have.
    fn completed(&self, formulas: &mut Formulas, state: State) -> Candidate {
        let mut values = Vec::new();
        for (value, metavariable) in state.values.iter().zip(&self.rule.metavariables) {
            values.push(value.unwrap_or_else(|| {
                let text = format!("{}?", formulas.names.text(metavariable.name));
                let name = formulas.names.intern(&text);
                formulas.add(Form::Letter(name))
            }));
        }
        Candidate {
            values,
            is_guessed: state.values.contains(&None),
            premises: state.premises,
            clashes: state.clashes,
        }
    }

    fn urgency(&self, formulas: &Formulas, state: &State, goal: &Goal) -> Urgency {
        match goal {
            Goal::Premise => Urgency::Premise,
            Goal::Conclusion if self.rule.premises.len() > FEW_PREMISES => Urgency::EarlyConclusion,
            Goal::Conclusion => Urgency::Conclusion,
            Goal::Sequence { .. } => Urgency::MainFormula,
            Goal::Context { pair, left, .. } => {
                self.urgency_of_context(formulas, state, pair, left)
            }
            Goal::Binder(_) => Urgency::Binder,
            Goal::Computed(pair) => self.urgency_of_computed(formulas, state, pair),
            Goal::Condition(position) => {
                let condition = &self.rule.conditions[*position];
                let known = [condition.left, condition.right].map(|it| state.knows(formulas, it));
                match (condition.relation, known) {
                    _ if condition.is_negated => Urgency::Idle,
                    (Relation::Equal, [true, false])
                    | (Relation::Equal | Relation::Member, [false, true]) => Urgency::Hypothesis,
                    _ => Urgency::Idle,
                }
            }
            Goal::Hypothesis { pattern, .. } if state.knows(formulas, *pattern) => Urgency::Idle,
            Goal::Hypothesis { .. } => Urgency::Hypothesis,
        }
    }

    /// The states that may follow, the likeliest first.
    fn pursue(&self, formulas: &mut Formulas, state: State, goal: Goal) -> Vec<State> {
        let Target { lines, index, .. } = self.target;
        match goal {
            Goal::Premise => self.premise(formulas, &state),
            Goal::Conclusion => {
                let pair = Pair {
                    pattern: self.rule.conclusion,
                    formula: lines[index].formula,
                    line: index,
                };
                Vec::from_iter(self.matched(formulas, state, pair))
            }
            Goal::Context { pair, left, taken } => self.context(formulas, state, pair, left, taken),
            Goal::Sequence {
                patterns,
                members,
                line,
            } => self.sequence(formulas, state, &patterns, &members, line),
            Goal::Binder(pair) => self.binder(formulas, state, pair),
            Goal::Computed(pair) => self.computed(formulas, state, pair),
            Goal::Condition(position) => self.condition(formulas, state, position),
            Goal::Hypothesis { premise, pattern } => {
                self.hypothesis(formulas, state, premise, pattern)
            }
        }
    }

    /// Premises may stand in any order. Every line that is left over must be a side condition.
    fn premise(&self, formulas: &mut Formulas, state: &State) -> Vec<State> {
        let Target { lines, index, .. } = self.target;
        let pattern = self.rule.premises[state.premises.len()].formula;
        let is_last = state.premises.len() + 1 == self.rule.premises.len();
        let free = lines[index]
            .above
            .iter()
            .filter(|it| !state.premises.contains(it));
        let mut states = Vec::new();
        for &line in free.clone() {
            let formula = lines[line].formula;
            let leaves_conditions = || {
                free.clone()
                    .all(|&it| it == line || lines[it].condition.is_some())
            };
            if may_match(formulas, pattern, formula) && (!is_last || leaves_conditions()) {
                let mut next = state.clone();
                next.premises.push(line);
                states.extend(self.matched(
                    formulas,
                    next,
                    Pair {
                        pattern,
                        formula,
                        line,
                    },
                ));
            }
        }
        states
    }

    /// Where the condition gives no value, the kernel will say why.
    fn condition(&self, formulas: &mut Formulas, state: State, position: usize) -> Vec<State> {
        let condition = &self.rule.conditions[position];
        let [known, pattern] = match state.knows(formulas, condition.right) {
            true => [condition.right, condition.left],
            false => [condition.left, condition.right],
        };
        let values = state.known_values(known);
        let value = formulas
            .evaluate(known, &values)
            .or_else(|| formulas.instantiate(known, &values));
        let choices = match condition.relation {
            Relation::Member => value.map(|it| formulas.members(it)).unwrap_or_default(),
            _ => Vec::from_iter(value),
        };
        let is_lookup = formulas.operator(pattern) == Some(Operator::Apply);
        if is_lookup {
            return vec![state];
        }
        let states = self.matched_to_each(formulas, &state, pattern, choices.into_iter().rev());
        if states.is_empty() {
            vec![state]
        } else {
            states
        }
    }

    fn hypothesis(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        premise: usize,
        pattern: Formula,
    ) -> Vec<State> {
        let Target {
            lines,
            index,
            standings,
        } = self.target;
        let mut assumed = Vec::new();
        if let Standing::Derived(open) | Standing::Underived(open) =
            &standings[state.premises[premise]]
        {
            let marks = lines[index].marks.iter().chain(&lines[index].indices);
            for closer in marks
                .map(|&mark| Closer::Mark(mark))
                .chain([Closer::AnyStep])
            {
                assumed.extend(open.closed_by(closer).filter_map(|key| open.leaf(key)));
            }
        }
        spend(assumed.len());
        assumed.sort_unstable();
        let choices = assumed.into_iter().map(|leaf| lines[leaf].formula);
        let mut states = self.matched_to_each(formulas, &state, pattern, choices);
        state.is_vacuous_after = Some(self.found);
        states.push(state);
        states
    }

    fn matched_to_each(
        &self,
        formulas: &mut Formulas,
        state: &State,
        pattern: Formula,
        choices: impl Iterator<Item = Formula>,
    ) -> Vec<State> {
        let line = self.target.index;
        let matched = |formula| {
            self.matched(
                formulas,
                state.clone(),
                Pair {
                    pattern,
                    formula,
                    line,
                },
            )
        };
        choices.filter_map(matched).collect()
    }

    pub(super) fn matched(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        pair: Pair,
    ) -> Option<State> {
        self.matches(formulas, &mut state, pair).then_some(state)
    }

    /// Follows the fixed operators of a pattern, and leaves a goal wherever there is a choice.
    pub(super) fn matches(&self, formulas: &mut Formulas, state: &mut State, pair: Pair) -> bool {
        let Pair {
            pattern,
            formula,
            line,
        } = pair;
        let goal = match formulas.form(pattern).clone() {
            Form::Meta(meta) => return self.assign(formulas, state, meta, pair),
            Form::Node(Operator::Substitution | Operator::Computed, _) => Goal::Computed(pair),
            Form::Node(Operator::Context | Operator::Each, _) => self.context_goal(formulas, pair),
            _ if formulas.operator(formula) == Some(Operator::Context) => {
                self.context_goal(formulas, pair)
            }
            Form::Node(operator, patterns) => {
                let parts = formulas.parts(formula).to_vec();
                if formulas.operator(formula) != Some(operator) || parts.len() != patterns.len() {
                    return false;
                }
                if !matches!(operator, Operator::Binder(_)) {
                    let mut pairs = patterns.iter().zip(parts).map(|(&pattern, formula)| Pair {
                        pattern,
                        formula,
                        line,
                    });
                    return descend(|| pairs.all(|pair| self.matches(formulas, state, pair)));
                }
                Goal::Binder(pair)
            }
            _ => return pattern == formula,
        };
        state.goals.push(goal);
        true
    }

    fn assign(&self, formulas: &mut Formulas, state: &mut State, meta: Meta, pair: Pair) -> bool {
        if !formulas.has_sort(pair.formula, self.rule.metavariables[meta.0].sort) {
            return false;
        }
        let value = *state.values[meta.0].get_or_insert(pair.formula);
        self.agrees(formulas, state, value, pair)
    }

    /// Whether a pattern that is `expected` gives its formula, or is one of the parts of the rule that need not.
    pub(super) fn agrees(
        &self,
        formulas: &mut Formulas,
        state: &mut State,
        expected: Formula,
        pair: Pair,
    ) -> bool {
        if formulas.are_same(expected, pair.formula, self.rule.contexts) {
            return true;
        }
        let clash = Clash {
            pattern: pair.pattern,
            expected,
            found: pair.formula,
            line: pair.line,
        };
        if state
            .clashes
            .iter()
            .all(|known| known.pattern != pair.pattern)
        {
            state.clashes.push(clash);
        }
        state.clashes.len() <= self.most_clashes
    }

    /// The premises may call the variable of a binder by another name than the binder does.
    fn binder(&self, formulas: &mut Formulas, state: State, pair: Pair) -> Vec<State> {
        let patterns = formulas.parts(pair.pattern).to_vec();
        let parts = formulas.parts(pair.formula).to_vec();
        let is_new = |formulas: &Formulas, name: Formula| {
            name == parts[0] || !formulas.is_free(name, parts[1])
        };
        let mut names = vec![parts[0]];
        match state.value_of(formulas, patterns[0]) {
            Some(name) if is_new(formulas, name) => names = vec![name],
            Some(_) => {}
            None => names.extend(
                self.names_above(formulas, &state)
                    .into_iter()
                    .filter(|&it| it != parts[0] && is_new(formulas, it)),
            ),
        }
        let mut states = Vec::new();
        for name in names {
            let mut renamed = parts.clone();
            renamed[0] = name;
            let Some(scope) = formulas.substitute(parts[1], parts[0], name) else {
                continue;
            };
            renamed[1] = scope;
            let mut next = state.clone();
            let mut pairs = patterns
                .iter()
                .zip(renamed)
                .map(|(&pattern, formula)| Pair {
                    pattern,
                    formula,
                    ..pair
                });
            if pairs.all(|pair| self.matches(formulas, &mut next, pair)) {
                states.push(next);
            }
        }
        states
    }

    /// The letters that the premises have free and the conclusion has not.
    fn names_above(&self, formulas: &Formulas, state: &State) -> Vec<Formula> {
        let Target { lines, index, .. } = self.target;
        let substitutes = |goal: &Goal| matches!(goal, Goal::Computed(_));
        if state.goals.iter().any(substitutes) {
            return Vec::new();
        }
        let premises: Vec<Formula> = state.premises.iter().map(|&it| lines[it].formula).collect();
        let mut names = occurring(formulas, &premises);
        names.retain(|&it| {
            let is_letter = matches!(formulas.form(it), Form::Letter(_));
            is_letter
                && !formulas.is_free(it, lines[index].formula)
                && premises
                    .iter()
                    .any(|&premise| formulas.is_free(it, premise))
        });
        names
    }

    /// The entries of a map have no order, even where those of a context have.
    pub(super) fn is_ordered(&self, formulas: &Formulas, context: Formula) -> bool {
        self.rule.contexts == Contexts::Sequences && !formulas.is_map(context)
    }

    /// Whether a pattern stands for any number of the members of a context.
    pub(super) fn is_rest(&self, formulas: &Formulas, pattern: Formula) -> bool {
        match formulas.form(pattern) {
            Form::Meta(meta) => self.rule.metavariables[meta.0].sort == Sort::Any,
            form => matches!(form, Form::Node(Operator::Each, _)),
        }
    }
}
