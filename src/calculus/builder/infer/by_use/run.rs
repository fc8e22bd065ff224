//! Running a term to see where each abstraction goes. No summands are merged, and none with weight 0 is dropped.

use super::unfolded::{Construct, Demands, Place, Unfolded};
use crate::calculus::builder::proof::Workspace;
use crate::calculus::source::Site;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// How many values one run may compute.
const FUEL: usize = 100_000;

/// Which variables get a quantified type, of those that always stand for the same code.
#[derive(Clone, Copy, PartialEq)]
pub enum Polymorphism {
    /// Those for a basis vector, and those that are used at several types.
    WhereNeeded,
    BasisVectors,
}

/// The type of a variable that always stands for the same code.
#[derive(Clone, Copy)]
pub struct Known {
    /// One of the abstractions that it stands for.
    pub value: Place,
    pub is_quantified: bool,
}

/// What a run says of the type of each occurrence.
#[derive(Default)]
pub struct Plan {
    /// By the abstraction that binds the variable.
    pub(super) known: HashMap<Place, Known>,
    /// The abstractions, and the occurrences of variables with a quantified type, whose value is then applied.
    pub(super) applied: HashSet<Place>,
    /// Those whose value is part of the result.
    pub(super) surviving: HashSet<Place>,
}

#[derive(Clone)]
struct Value {
    /// An abstraction, or an assumed variable.
    place: Place,
    environment: Environment,
    /// The last occurrence that it passed at which quantifiers can be kept or instantiated.
    source: Place,
}

type Environment = Option<Rc<Binding>>;
type Vector = Vec<(Scalar, Value)>;

struct Binding {
    binder: Place,
    value: Value,
    outer: Environment,
}

impl Drop for Binding {
    fn drop(&mut self) {
        crate::trusted::stack::with_stack(|| {
            self.outer = None;
            self.value.environment = None;
        });
    }
}

fn look_up(environment: &Environment, binder: Place) -> &Value {
    let mut bindings = std::iter::successors(environment.as_deref(), |it| it.outer.as_deref());
    &bindings
        .find(|it| it.binder == binder)
        .expect("it is bound")
        .value
}

/// One side of an application, and two sums of coefficients that it has in one run.
#[derive(Clone, Copy)]
pub struct TwoWeights {
    pub site: Site,
    pub weights: [Scalar; 2],
}

struct Run<'r> {
    space: &'r mut Workspace,
    term: &'r Unfolded,
    demands: Demands,
    plan: Plan,
    fuel: usize,
    /// For each binder, a value that it takes, or `None` if they differ in their code.
    values: HashMap<Place, Option<Place>>,
    /// The binders whose variable is applied to a sum.
    applied_to_sums: HashSet<Place>,
    /// The sources that reach a variable with a quantified type, each with its binder.
    kept: HashSet<(Place, Place)>,
    weights: HashMap<Place, Scalar>,
    two_weights: Option<TwoWeights>,
}

impl<'r> Run<'r> {
    fn new(space: &'r mut Workspace, term: &'r Unfolded, known: HashMap<Place, Known>) -> Self {
        Self {
            space,
            term,
            demands: term.demands(),
            plan: Plan {
                known,
                ..Plan::default()
            },
            fuel: FUEL,
            values: HashMap::new(),
            applied_to_sums: HashSet::new(),
            kept: HashSet::new(),
            weights: HashMap::new(),
            two_weights: None,
        }
    }

    fn is_quantified(&self, binder: Place) -> bool {
        self.plan
            .known
            .get(&binder)
            .is_some_and(|it| it.is_quantified)
    }

    /// `None` if the fuel runs out, or an assumed variable is applied.
    fn evaluate(&mut self, place: Place, environment: &Environment) -> Option<Vector> {
        let term = self.term;
        let vector = descend(|| match &term[place].construct {
            Construct::Zero => Some(Vec::new()),
            Construct::Assumed(_) | Construct::Lambda(..) => {
                let environment = environment.clone();
                Some(vec![(
                    Scalar::ONE,
                    Value {
                        place,
                        environment,
                        source: place,
                    },
                )])
            }
            Construct::Variable(binder) => {
                let mut value = look_up(environment, *binder).clone();
                if self.is_quantified(*binder) {
                    value.source = place;
                }
                Some(vec![(Scalar::ONE, value)])
            }
            Construct::Sum(summands) => {
                let mut sum = Vec::new();
                for &(scalar, summand) in summands {
                    let part = self.evaluate(summand, environment)?;
                    self.add_scaled(&mut sum, scalar.unwrap_or(Scalar::ONE), part);
                }
                Some(sum)
            }
            Construct::Apply(function, arguments) => {
                let mut vector = self.side(*function, environment)?;
                for &argument in arguments {
                    let operand = self.side(argument, environment)?;
                    if let (Construct::Variable(binder), 2..) =
                        (&term[*function].construct, operand.len())
                    {
                        self.applied_to_sums.insert(*binder);
                    }
                    vector = self.apply(&vector, &operand)?;
                }
                Some(vector)
            }
        })?;
        spend(2 + vector.len());
        self.fuel = self.fuel.checked_sub(vector.len())?;
        Some(vector)
    }

    fn add_scaled(&mut self, sum: &mut Vector, scalar: Scalar, part: Vector) {
        let scalars = self.space.types.scalars_mut();
        sum.extend(
            part.into_iter()
                .map(|(weight, value)| (scalars.mul(scalar, weight), value)),
        );
    }

    fn side(&mut self, place: Place, environment: &Environment) -> Option<Vector> {
        let vector = self.evaluate(place, environment)?;
        let scalars = self.space.types.scalars_mut();
        let weight = vector
            .iter()
            .fold(Scalar::ZERO, |total, part| scalars.add(total, part.0));
        let first = *self.weights.entry(place).or_insert(weight);
        if first != weight {
            let site = self.term[place].site;
            self.two_weights.get_or_insert(TwoWeights {
                site,
                weights: [first, weight],
            });
        }
        Some(vector)
    }

    fn apply(&mut self, functions: &Vector, arguments: &Vector) -> Option<Vector> {
        let mut sum = Vec::new();
        for (alpha, function) in functions {
            self.plan.applied.insert(function.source);
            let binder = function.place;
            let Construct::Lambda(_, body) = self.term[binder].construct else {
                return None;
            };
            for (beta, argument) in arguments {
                self.fuel = self.fuel.checked_sub(1)?;
                self.bind(binder, argument);
                let environment = Some(Rc::new(Binding {
                    binder,
                    value: argument.clone(),
                    outer: function.environment.clone(),
                }));
                let part = self.evaluate(body, &environment)?;
                let weight = self.space.types.scalars_mut().mul(*alpha, *beta);
                self.add_scaled(&mut sum, weight, part);
            }
        }
        Some(sum)
    }

    fn bind(&mut self, binder: Place, value: &Value) {
        let term = self.term;
        let known = self.values.entry(binder).or_insert(Some(value.place));
        *known = known.filter(|&first| term[first].code == term[value.place].code);
        if self.is_quantified(binder) {
            self.kept.insert((value.source, binder));
        } else if self.demands.functions.contains(&binder) {
            self.plan.applied.insert(value.source);
        }
    }

    fn mark_surviving(&mut self, result: &Vector) -> Option<()> {
        let mut pending: Vec<&Value> = result.iter().map(|part| &part.1).collect();
        while let Some(value) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            self.plan.surviving.insert(value.source);
            let free = self.term.free_in(value.place).into_iter();
            let unquantified = free.filter(|&binder| !self.is_quantified(binder));
            pending.extend(unquantified.map(|binder| look_up(&value.environment, binder)));
        }
        Some(())
    }

    fn known_variables(&self, polymorphism: Polymorphism) -> HashMap<Place, Known> {
        let term = self.term;
        let known = |(&binder, &value): (&Place, &Option<Place>)| {
            let value = value.filter(|&it| matches!(term[it].construct, Construct::Lambda(..)))?;
            let has_variable = matches!(term[binder].construct, Construct::Lambda(Some(_), _));
            let is_basis_vector =
                term.selects(value) && !self.space.terms.is_loose(term[value].code);
            let has_several_uses = term[binder].uses > 1 || self.applied_to_sums.contains(&binder);
            let is_wanted =
                is_basis_vector || has_several_uses && polymorphism == Polymorphism::WhereNeeded;
            // The variables of a basis vector stay unknown, or it would not have its own type.
            (has_variable && is_wanted && !term.selects(binder)).then_some((
                binder,
                Known {
                    value,
                    is_quantified: true,
                },
            ))
        };
        let mut known: HashMap<_, _> = self.values.iter().filter_map(known).collect();
        // A variable shares its type with one that is handed over to it, also in a branch that few values take.
        let varying = self.values.iter().filter(|(_, value)| value.is_none());
        let mut varying: HashSet<Place> = varying.map(|(&binder, _)| binder).collect();
        for handover in &self.demands.handovers {
            if varying.contains(&handover.from) {
                varying.insert(handover.to);
                known.remove(&handover.to);
            }
        }
        known
    }
}

impl Plan {
    /// `None` if the term cannot be run to its end.
    pub fn new(space: &mut Workspace, term: &Unfolded, polymorphism: Polymorphism) -> Option<Self> {
        let mut first = Run::new(space, term, HashMap::new());
        first.evaluate(Unfolded::ROOT, &None)?;
        let mut known = first.known_variables(polymorphism);
        loop {
            let mut run = Run::new(space, term, known);
            let result = run.evaluate(Unfolded::ROOT, &None)?;
            // A value that was instantiated for one use cannot have its quantifiers at another.
            let Run { kept, plan, .. } = &mut run;
            kept.retain(|(source, _)| plan.applied.contains(source));
            if kept.is_empty() {
                return run.mark_surviving(&result).map(|()| run.plan);
            }
            known = run.plan.known;
            for (_, binder) in run.kept {
                known
                    .entry(binder)
                    .and_modify(|it| it.is_quantified = false);
            }
        }
    }

    /// Whether each part of the result keeps its own type.
    pub fn gives_the_result(&self) -> bool {
        self.surviving.is_disjoint(&self.applied)
    }
}

/// A proof that a term has no type: no instantiation changes the weight of a side of an application.
pub fn two_weights(space: &mut Workspace, term: &Unfolded) -> Option<TwoWeights> {
    let mut run = Run::new(space, term, HashMap::new());
    run.evaluate(Unfolded::ROOT, &None);
    run.two_weights
}
