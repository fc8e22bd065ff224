//! Random derivations. Few names are used, so that shadowing and capture are common.

use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Proof, Rule, Workspace};
use crate::calculus::builder::reduction::inversion::quantified;
use crate::notation::Item;
use crate::trusted::calculus::scalar::{Ring, Scalar, Scalars, Value};
use crate::trusted::names::{Name, Sort};
use fastrand::Rng;

pub struct Generator {
    pub space: Workspace,
    pub rng: Rng,
    pub root: Proof,
}

struct Builder {
    space: Workspace,
    rng: Rng,
    /// Term variables in scope, innermost last.
    scope: Vec<(Name, Type)>,
}

impl Generator {
    pub fn run(seed: u64) -> Self {
        let ring = ["C", "C", "Z", "Z/6"][seed as usize % 4];
        let space = Workspace::new(Default::default(), Scalars::new(Ring::parse(ring).unwrap()));
        let mut builder = Builder {
            space,
            rng: Rng::with_seed(seed),
            scope: Vec::new(),
        };
        let root = builder.any(4);
        Self {
            space: builder.space,
            rng: builder.rng,
            root,
        }
    }

    /// A source file that declares the root's typing, with every rule annotated.
    pub fn source(&mut self) -> String {
        let context = self.space.context(self.root).clone();
        let assumptions: String = context
            .iter()
            .map(|&(name, ty)| {
                format!(
                    "assume {} : {};\n",
                    self.space.names.text(name).to_owned(),
                    self.ty(ty)
                )
            })
            .collect();
        let ty = self.ty(self.space.type_of(self.root));
        let term = self.annotated(self.root);
        format!(
            "ring {};\n{assumptions}let claim : {ty} = {term};\n",
            self.space.types.scalars().ring()
        )
    }

    fn ty(&mut self, ty: Type) -> String {
        self.space
            .printer(usize::MAX)
            .full(&mut self.space, Item::Type(ty))
            .to_string()
    }

    fn scalar(&mut self, scalar: Scalar) -> String {
        self.space
            .printer(usize::MAX)
            .scalar(&self.space, scalar)
            .to_string()
    }

    fn annotated(&mut self, proof: Proof) -> String {
        let name = |this: &Self, name| this.space.names.text(name).to_owned();
        let text = match self.space.rule(proof) {
            Rule::Ax(var, _) => name(self, var),
            Rule::ZeroI(of) => format!("0 @{}", self.annotated(of)),
            Rule::ArrowI(of, var, ty) => {
                format!(
                    "λ({}: {}). {}",
                    name(self, var),
                    self.ty(ty),
                    self.annotated(of)
                )
            }
            Rule::ArrowE(function, argument, with) => {
                let pair = |(beta, types): &(Scalar, Vec<Type>)| {
                    let types: Vec<_> = types.iter().map(|&ty| self.ty(ty)).collect();
                    format!(
                        "{}{} {}",
                        self.scalar(*beta),
                        if types.is_empty() { "" } else { ":" },
                        types.join(", ")
                    )
                };
                let pairs = with.iter().map(pair).collect::<Vec<_>>().join("; ");
                format!(
                    "{} {} @{{{pairs}}}",
                    self.annotated(function),
                    self.annotated(argument)
                )
            }
            Rule::ForallI(of, vars) => format!(
                "∀{}. {}",
                vars.iter()
                    .map(|&var| name(self, var))
                    .collect::<Vec<_>>()
                    .join(" "),
                self.annotated(of)
            ),
            Rule::ForallE(of, types) => types.iter().fold(self.annotated(of), |text, &ty| {
                format!("{text} @({})", self.ty(ty))
            }),
            Rule::ScaleI(of, alpha) => format!("({})·{}", self.scalar(alpha), self.annotated(of)),
            Rule::SumI(left, right) => {
                format!("{} + {}", self.annotated(left), self.annotated(right))
            }
            _ => unreachable!("expected a typing"),
        };
        format!("({text})")
    }
}

impl Builder {
    fn name(&mut self, choices: &[&str]) -> Name {
        self.space.names.intern(self.rng.choice(choices).unwrap())
    }

    fn scalar(&mut self) -> Scalar {
        self.space
            .types
            .scalars_mut()
            .intern(Value::integer(self.rng.i64(-1..=3)))
    }

    fn ty(&mut self, sort: Sort, depth: usize) -> Type {
        match (sort, self.rng.u8(..if depth == 0 { 2 } else { 4 })) {
            (Sort::General, 0) => {
                let name = self.name(&["%X"]);
                self.space.types.free(name)
            }
            (Sort::General, 2) => {
                let entries = [(); 2].map(|()| (self.scalar(), self.ty(Sort::General, depth - 1)));
                self.space.types.combine(&entries)
            }
            (_, 0 | 1) => {
                let name = self.name(&["X", "Y", "A"]);
                self.space.types.free(name)
            }
            _ => {
                let domain = self.ty(Sort::Unit, depth - 1);
                let codomain = self.ty(Sort::General, depth - 1);
                self.space.types.arrow(domain, codomain)
            }
        }
    }

    fn visible(&self) -> Vec<(Name, Type)> {
        let shadowed = |index: usize| {
            self.scope[index + 1..]
                .iter()
                .any(|later| later.0 == self.scope[index].0)
        };
        (0..self.scope.len())
            .filter(|&index| !shadowed(index))
            .map(|index| self.scope[index])
            .collect()
    }

    /// A variable of this type: one in scope, or else an assumption named after the type.
    fn variable(&mut self, ty: Type) -> Proof {
        let found = self
            .visible()
            .into_iter()
            .find(|&(_, own)| own == ty)
            .map(|(name, _)| name);
        let name = found.unwrap_or_else(|| {
            self.space
                .names
                .intern(&format!("v{ty:?}").replace(|c: char| !c.is_alphanumeric(), ""))
        });
        self.space.prove(Rule::Ax(name, ty))
    }

    fn abstraction(&mut self, domain: Type, body: impl FnOnce(&mut Self) -> Proof) -> Proof {
        let name = self.name(&["x", "y", "z"]);
        self.scope.push((name, domain));
        let body = body(self);
        self.scope.pop();
        self.space.prove(Rule::ArrowI(body, name, domain))
    }

    fn all_units(&self, proof: Proof) -> bool {
        self.space
            .types
            .entries(self.space.type_of(proof))
            .iter()
            .all(|&(_, atom)| self.space.types.is_unit(atom))
    }

    /// `∀I` on a variable, if it is allowed.
    fn generalised(&mut self, proof: Proof) -> Proof {
        let name = self.name(&["X", "Y", "%X"]);
        let assumed = self.space.context(proof).iter().map(|&(_, ty)| ty);
        if !self.all_units(proof) || self.space.types.free_names(assumed).contains(&name) {
            return proof;
        }
        self.space.prove(Rule::ForallI(proof, [name].into()))
    }

    /// `∀E`, if it is allowed.
    fn instantiated(&mut self, proof: Proof) -> Proof {
        let entries = self.space.types.entries(self.space.type_of(proof));
        let sorts: Vec<_> = entries
            .iter()
            .map(|&(_, atom)| {
                self.space
                    .types
                    .as_forall(atom)
                    .map(|(name, _)| name.sort())
            })
            .collect();
        let Some(sort) = sorts[0].filter(|_| sorts.iter().all(|other| *other == sorts[0])) else {
            return proof;
        };
        let value = self.ty(sort, 1);
        self.space.prove(Rule::ForallE(proof, [value].into()))
    }

    /// A combination of what `leaf` makes.
    fn combination(&mut self, depth: usize, leaf: &mut dyn FnMut(&mut Self) -> Proof) -> Proof {
        let rule = match if depth == 0 { 9 } else { self.rng.u8(..10) } {
            0 => Rule::ZeroI(self.combination(depth - 1, leaf)),
            1 | 2 => Rule::ScaleI(self.combination(depth - 1, leaf), self.scalar()),
            3 | 4 => Rule::SumI(
                self.combination(depth - 1, leaf),
                self.combination(depth - 1, leaf),
            ),
            _ => return leaf(self),
        };
        self.space.prove(rule)
    }

    fn any(&mut self, depth: usize) -> Proof {
        let proof = match if depth == 0 { 0 } else { self.rng.u8(..9) } {
            0 => {
                let ty = self
                    .rng
                    .choice(self.visible())
                    .map_or_else(|| self.ty(Sort::Unit, 1), |(_, ty)| ty);
                self.variable(ty)
            }
            1 | 2 => {
                let domain = self.ty(Sort::Unit, 1);
                self.abstraction(domain, |this| this.any(depth - 1))
            }
            3 => self.combination(2, &mut |this| this.any(depth - 1)),
            4 => {
                // Copies of one term, perhaps at different types.
                let copy = self.any(depth - 1);
                let general = self.generalised(copy);
                self.combination(2, &mut |this| {
                    if this.rng.bool() {
                        this.instantiated(general)
                    } else {
                        general
                    }
                })
            }
            _ => self.application(depth - 1),
        };
        match self.rng.u8(..5) {
            0 => self.generalised(proof),
            1 => {
                let general = self.generalised(proof);
                self.instantiated(general)
            }
            _ => proof,
        }
    }

    fn application(&mut self, depth: usize) -> Proof {
        let argument = self.combination(1, &mut |this| this.any(depth));
        if !self.all_units(argument) {
            return argument;
        }
        let entries = self.space.types.entries(self.space.type_of(argument));
        // The domain is the argument's one atom, or a variable of its own that each summand instantiates.
        let own = self.space.names.intern(&format!("P{}", self.rng.u32(..)));
        let polymorphic = entries.len() > 1 || self.rng.bool();
        let domain = if polymorphic {
            self.space.types.free(own)
        } else {
            entries[0].1
        };
        let mut function = self.combination(1, &mut |this| match this.rng.u8(..8) {
            0 if !polymorphic => {
                let codomain = this.ty(Sort::General, 1);
                let arrow = this.space.types.arrow(domain, codomain);
                this.variable(arrow)
            }
            _ => this.abstraction(domain, |this| this.any(depth)),
        });
        let assumed = self
            .space
            .types
            .free_names(self.space.context(function).iter().map(|&(_, ty)| ty));
        if assumed.contains(&own) {
            return argument;
        }
        // A further quantifier that the domain does not mention allows a split instantiation.
        let extra = Some(self.name(&["X", "Y"])).filter(|name| {
            !assumed.contains(name) && !self.space.types.free_names([domain]).contains(name)
        });
        let names: Vec<_> = polymorphic
            .then_some(own)
            .into_iter()
            .chain(extra)
            .collect();
        function = quantified(&mut self.space, function, &names);
        let mut with = Vec::new();
        for (weight, atom) in entries {
            let part = self.scalar();
            let weights = if self.rng.u8(..4) == 0 {
                vec![part, self.space.types.scalars_mut().sub(weight, part)]
            } else {
                vec![weight]
            };
            for weight in weights {
                with.push((
                    weight,
                    polymorphic
                        .then_some(atom)
                        .into_iter()
                        .chain(extra.map(|_| self.ty(Sort::Unit, 0)))
                        .collect(),
                ));
            }
        }
        self.space.arrow_e(function, argument, with)
    }
}
