//! Why a search ended without a derivation, and what the user can do about it.

use super::advice::what_to_annotate;
use super::unknowns::State;
use super::weights::Obstacle;
use super::{Elaborator, Inference};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::Workspace;
use crate::calculus::source::{self, Site};
use crate::diagnostic::{Diagnostic, Reason, shortened};
use crate::notation::difference::{BRIEF, Sides, contrast};
use crate::notation::{Item, Printer};
use crate::trusted::names::Name;
use hashbrown::HashMap;

pub struct Failure {
    site: Site,
    problem: Problem,
    /// The variables of its types that stand for what is not known yet.
    placeholders: Vec<Name>,
    /// Why the whole term has no type, if that is known.
    pub obstacle: Option<Obstacle>,
}

pub enum Problem {
    /// An error that is in words already.
    Reported(Diagnostic),
    Unbound(Name),
    UsesFailed(usize),
    Mismatch {
        expected: Type,
        found: Type,
        clash: Clash,
    },
    NotAFunction {
        ty: Type,
        summand: Type,
    },
    DomainsDiffer(Type),
    NotAnArrow(Type),
    NotZero(Type),
    NoInhabitant(Type),
    NotQuantified(Type),
    GeneralSummand(Type),
    WrongCount {
        ty: Type,
        quantifiers: usize,
        given: usize,
    },
    GaveUp,
}

/// Why two types cannot be made equal.
#[derive(Clone, Copy, PartialEq)]
pub enum Clash {
    Differ,
    /// An unknown would have to contain itself.
    Circular,
    /// An unknown would have to mention a variable outside its quantifier.
    Escapes,
}

impl Failure {
    pub fn at(site: Site, problem: Problem) -> Box<Self> {
        Box::new(Self {
            site,
            problem,
            placeholders: Vec::new(),
            obstacle: None,
        })
    }

    /// Whether no other way of searching could help.
    pub fn is_final(&self) -> bool {
        matches!(
            self.problem,
            Problem::Reported(_) | Problem::Unbound(_) | Problem::UsesFailed(_)
        )
    }

    pub fn is_vague(&self) -> bool {
        matches!(self.problem, Problem::GaveUp)
    }

    fn types_mut(&mut self) -> Vec<&mut Type> {
        use Problem::*;
        match &mut self.problem {
            Reported(_) | Unbound(_) | UsesFailed(_) | GaveUp => Vec::new(),
            Mismatch {
                expected: a,
                found: b,
                ..
            }
            | NotAFunction { ty: a, summand: b } => vec![a, b],
            DomainsDiffer(ty)
            | NotAnArrow(ty)
            | NotZero(ty)
            | NoInhabitant(ty)
            | NotQuantified(ty)
            | GeneralSummand(ty)
            | WrongCount { ty, .. } => vec![ty],
        }
    }
}

impl Elaborator<'_, '_> {
    /// Names the unknowns in a failure, so that it outlives this attempt. An open one gets a letter that is not in use.
    pub(super) fn detach(&mut self, mut failure: Box<Failure>) -> Box<Failure> {
        let types: Vec<Type> = failure.types_mut().into_iter().map(|ty| *ty).collect();
        let mut taken: hashbrown::HashSet<_> = self
            .types()
            .free_names(types.iter().copied())
            .into_iter()
            .collect();
        let mut images = HashMap::new();
        let mut letters = ('A'..='W')
            .map(String::from)
            .chain((1..).map(|it| format!("A{it}")));
        for variable in self.types().variables(types) {
            let mut text = match self.unknown(variable).map(|unknown| unknown.state) {
                None => continue,
                Some(State::Rigid(name)) => self.known.space.names.text(name).to_owned(),
                Some(_) => {
                    let mark = if self.types().is_unit(variable) {
                        ""
                    } else {
                        "%"
                    };
                    let names = &self.known.space.names;
                    let is_new = |text: &String| {
                        names.find(text).is_none_or(|name| {
                            !taken.contains(&name) && !self.known.taken.contains(&name)
                        })
                    };
                    let mut marked = letters.by_ref().map(|letter| format!("{mark}{letter}"));
                    marked.find(is_new).expect("numbers do not run out")
                }
            };
            while !taken.insert(self.known.space.names.intern(&text)) {
                text.push('\'');
            }
            let name = self.known.space.names.intern(&text);
            failure
                .placeholders
                .extend(self.is_open(variable).then_some(name));
            images.insert(variable, self.types().free(name));
        }
        failure
            .types_mut()
            .into_iter()
            .for_each(|ty| *ty = self.types().substitute(*ty, &images));
        failure
    }
}

impl Inference<'_> {
    pub(super) fn explain(
        &mut self,
        printer: &mut Printer<Workspace>,
        mut failure: Failure,
        index: usize,
    ) -> Diagnostic {
        let definition = &self.reader.program.definitions[index];
        let name = definition.title(&self.space.names).to_owned();
        let program = &self.reader.program;
        let annotate = what_to_annotate(program, &self.space.names, definition, failure.site);
        let mut show = |space: &mut _, ty| printer.brief(space, Item::Type(ty), BRIEF);
        let space = &mut *self.space;
        let placeholders = failure
            .placeholders
            .iter()
            .map(|&name| space.names.text(name));
        let proviso = match &*Vec::from_iter(placeholders).join(", ") {
            "" => String::new(),
            names => format!(", for any choice of {}", shortened(names, 80)),
        };
        let fault = |reason, words: String| Diagnostic::invalid(reason, words + &proviso);
        let fault = match failure.problem {
            Problem::Reported(ref error) => return error.clone().about(&name),
            Problem::Unbound(variable) => {
return source::unbound(program, &space.names, space.types.scalars(), variable, failure.site).prefixed(format!("no derivation found for `{name}`")).about(&name);
}
Problem::UsesFailed(index) => {
                let other = program.definitions[index].name.map_or("a definition", |name| space.names.text(name));
                fault(Reason::UsesFailed, format!("it uses `{other}`, for which none was found"))
            }
            Problem::Mismatch { expected, found, clash } => {
                let [a, b] = [expected, found].map(|ty| show(space, ty));
                let mismatch = fault(Reason::Mismatch, "the types do not match".into());
                let plain = mismatch.clone().detail(format!("expected: {a}")).detail(format!("found:    {b}"));
                match clash {
                    Clash::Circular => plain.detail("a type would have to contain itself; a variable applied to itself needs a quantified type").hint(&annotate),
                    Clash::Escapes => plain.detail("a quantified variable would leave its scope").hint(&annotate),
                    Clash::Differ if !failure.placeholders.is_empty() || expected == found => plain.hint(&annotate),
                    Clash::Differ => {
                        let sides = Sides { items: [expected, found].map(Item::Type), words: ["expected", "found"] };
                        mismatch.remarks(contrast(space, printer, sides))
                    }
                }
            }
            Problem::NotAFunction { ty, summand } if ty == summand => {
                fault(Reason::NotAFunction, format!("this is applied, but its type `{}` is not an arrow", show(space, ty)))
            }
            Problem::NotAFunction { ty, summand } => {
                let [ty, summand] = [ty, summand].map(|ty| show(space, ty));
                fault(Reason::NotAFunction, format!("this is applied, but in its type `{ty}` the summand `{summand}` is not an arrow; zero summands count too"))
            }
            Problem::DomainsDiffer(ty) => {
                fault(Reason::DomainsDiffer, format!("a sum of functions needs one domain, and those of `{}` differ", show(space, ty)))
                    .hint("declare types with the same quantifiers and domain for the summands, or apply each one on its own")
            }
            Problem::NotAnArrow(ty) => {
                fault(Reason::Mismatch, format!("an abstraction has one arrow type, perhaps quantified, and the expected type is `{}`", show(space, ty)))
            }
            Problem::NotZero(ty) => {
                fault(Reason::Mismatch, format!("`0` has only types of the form `0·T`, and the expected type is `{}`", show(space, ty)))
            }
            Problem::NoInhabitant(ty) => {
                fault(Reason::NoInhabitant, format!("the type of `0` must be inhabited, and no term of type `{}` was found", show(space, ty)))
                    .hint("supply one with `0 @(t)`, or define or `assume` one earlier")
            }
            Problem::NotQuantified(ty) => {
                fault(Reason::QuantifierCount, format!("`@` needs a quantifier of one sort on every summand, and the type is `{}`", show(space, ty)))
            }
            Problem::GeneralSummand(ty) => {
                let rule = "only unit types can be applied, passed or quantified";
                fault(Reason::NotUnit, format!("the type `{}` has a general variable as a summand, and {rule}", show(space, ty)))
                    .hint("freeze the term in a thunk, `[t]`")
            }
            Problem::WrongCount { ty, quantifiers, given } => {
                fault(Reason::QuantifierCount, format!("`@{{…}}` gives {given} type(s) for the {quantifiers} quantifier(s) of `{}`", show(space, ty)))
            }
            Problem::GaveUp => fault(Reason::GaveUp, "the search gave up".into()).hint(&annotate),
        };
        if let Some(obstacle) = failure.obstacle {
            let fault = obstacle
                .explain(space, printer, program, fault.kind())
                .prefixed(format!("no derivation exists for `{name}`"))
                .proved();
            return program.point(definition.term.site, fault).about(&name);
        }
        let constants = space
            .types
            .free_names(failure.types_mut().into_iter().map(|ty| *ty))
            .into_iter()
            .take(8);
        let fault = fault.hints_from(
            constants
                .filter_map(|name| source::prelude_hint(program, "type", space.names.text(name)))
                .take(1),
        );
        program
            .point(
                failure.site,
                fault.prefixed(format!("no derivation found for `{name}`")),
            )
            .about(&name)
    }
}
