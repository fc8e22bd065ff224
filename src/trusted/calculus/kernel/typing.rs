//! The typing rules of Figure 2.

use super::binding::{Binding, Scope};
use super::confirm::same_type;
use super::types::Arguments;
use super::{Context, Fault, Kernel, Part, Role, Type, TypeNode, Typing};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::{Name, Sort};

/// `Σ αi·∀X⃗. (U → Ti)`, with the quantifiers stripped.
struct Function {
    sorts: Vec<Sort>,
    domain: Type,
    results: Vec<(Scalar, Type)>,
}

impl Kernel {
    pub(super) fn ax(&mut self, var: Name, ty: Type) -> Result<Typing, Fault> {
        self.unit(Role::Assumption, ty)?;
        Ok(Typing {
            context: self.contexts.assume(var, ty),
            term: self.terms.free(var),
            ty,
        })
    }

    pub(super) fn zero_i(&mut self, of: Typing) -> Result<Typing, Fault> {
        Ok(Typing {
            term: self.terms.zero(),
            ty: self.types.scale(Scalar::ZERO, of.ty),
            ..of
        })
    }

    pub(super) fn arrow_i(&mut self, of: Typing, var: Name, domain: Type) -> Result<Typing, Fault> {
        let context = self.discharge(of.context, var, domain)?;
        // A term's free variables are all in its context.
        let body = if context == of.context {
            of.term
        } else {
            self.terms.close(of.term, &Scope::of(&[var]))
        };
        Ok(Typing {
            context,
            term: self.terms.lambda(var, body),
            ty: self.types.arrow(domain, of.ty),
        })
    }

    pub(super) fn arrow_e(
        &mut self,
        fun: Typing,
        arg: Typing,
        mut with: Vec<(Scalar, Vec<Type>)>,
    ) -> Result<Typing, Fault> {
        let context = self.contexts.union(&[fun.context, arg.context])?;
        let Function {
            sorts,
            domain,
            results,
        } = self.function(fun.ty)?;
        if with.is_empty() {
            if !sorts.is_empty() {
                return Err(Fault::NoInstantiation { function: fun.ty });
            }
            // The argument must be `β·U`; the comparison below refuses anything else.
            let entries = self.types.entries(arg.ty);
            with.push((
                entries
                    .iter()
                    .find(|entry| entry.1 == domain)
                    .unwrap_or(&entries[0])
                    .0,
                Vec::new(),
            ));
        }
        let mut needed = Vec::new();
        let mut result = Vec::new();
        for (beta, types) in with {
            let arguments = self.fit(fun.ty, &sorts, &types)?;
            let instance = self.types.instantiate(domain, arguments);
            needed.push(self.types.scale(beta, instance));
            for &(alpha, codomain) in &results {
                let weight = self.types.scalars.mul(alpha, beta);
                let instance = self.types.instantiate(codomain, arguments);
                result.push(self.types.scale(weight, instance));
            }
        }
        same_type(Part::Argument, arg.ty, self.types.sum(&needed))?;
        Ok(Typing {
            context,
            term: self.terms.apply(fun.term, arg.term),
            ty: self.types.sum(&result),
        })
    }

    pub(super) fn forall_i(&mut self, of: Typing, vars: &[Name]) -> Result<Typing, Fault> {
        let scope = self.not_free_in(of.context, vars)?;
        for (_, summand) in self.types.entries(of.ty) {
            self.unit(Role::Generalised, summand)?;
        }
        let closed = self.types.close(of.ty, &scope);
        let mut parts = Vec::new();
        for (alpha, body) in self.types.entries(closed) {
            let quantified = self.types.forall(vars, body);
            parts.push(self.types.scale(alpha, quantified));
        }
        Ok(Typing {
            ty: self.types.sum(&parts),
            ..of
        })
    }

    pub(super) fn forall_e(&mut self, of: Typing, types: &[Type]) -> Result<Typing, Fault> {
        if types.is_empty() {
            return Err(Fault::EmptyList);
        }
        let entries = self.types.entries(of.ty);
        let first = entries[0].1;
        let (sorts, _) = self.types.strip(first, types.len());
        let arguments = self.fit(first, &sorts, types)?;
        let mut parts = Vec::new();
        for (alpha, summand) in entries {
            let (own_sorts, body) = self.types.strip(summand, types.len());
            if own_sorts.len() != types.len() {
                return Err(Fault::WrongNumberOfTypes {
                    summand,
                    quantifiers: own_sorts.len(),
                    given: types.len(),
                });
            }
            if own_sorts != sorts {
                return Err(Fault::SortsDiffer {
                    one: first,
                    other: summand,
                });
            }
            let instance = self.types.instantiate(body, arguments);
            parts.push(self.types.scale(alpha, instance));
        }
        Ok(Typing {
            ty: self.types.sum(&parts),
            ..of
        })
    }

    pub(super) fn scale_i(&mut self, of: Typing, alpha: Scalar) -> Result<Typing, Fault> {
        Ok(Typing {
            term: self.terms.scale(alpha, of.term),
            ty: self.types.scale(alpha, of.ty),
            ..of
        })
    }

    pub(super) fn sum_i(&mut self, left: Typing, right: Typing) -> Result<Typing, Fault> {
        Ok(Typing {
            context: self.contexts.union(&[left.context, right.context])?,
            term: self.terms.sum(&[left.term, right.term]),
            ty: self.types.sum(&[left.ty, right.ty]),
        })
    }

    pub(super) fn unit(&self, role: Role, ty: Type) -> Result<(), Fault> {
        if self.types.is_unit(ty) {
            Ok(())
        } else {
            Err(Fault::NotUnit { role, ty })
        }
    }

    /// Takes `var : stated` out of a context, which need not hold it.
    pub(super) fn discharge(
        &mut self,
        context: Context,
        var: Name,
        stated: Type,
    ) -> Result<Context, Fault> {
        self.unit(Role::Assumption, stated)?;
        match self.contexts.remove(context, var) {
            (_, Some(assumed)) if assumed != stated => Err(Fault::DischargedAtOtherType {
                var,
                assumed,
                stated,
            }),
            (rest, _) => Ok(rest),
        }
    }

    /// The scope that binds `vars`, if none is free in the context.
    pub(super) fn not_free_in(&mut self, context: Context, vars: &[Name]) -> Result<Scope, Fault> {
        let scope = Scope::of(vars);
        for (assumption, ty) in self.contexts.assumptions(context) {
            // Closing changes a type exactly when it binds something in it.
            if self.types.close(ty, &scope) != ty {
                let var = vars
                    .iter()
                    .find(|&&var| self.types.close(ty, &Scope::of(&[var])) != ty);
                return Err(Fault::FreeInContext {
                    var: *var.unwrap_or(&vars[0]),
                    assumption,
                    ty,
                });
            }
        }
        Ok(scope)
    }

    /// One type for each quantifier of `summand`, and a unit type for a unit variable.
    fn fit(&mut self, summand: Type, sorts: &[Sort], types: &[Type]) -> Result<Arguments, Fault> {
        if sorts.len() != types.len() {
            return Err(Fault::WrongNumberOfTypes {
                summand,
                quantifiers: sorts.len(),
                given: types.len(),
            });
        }
        for (&sort, &ty) in sorts.iter().zip(types) {
            if sort == Sort::Unit {
                self.unit(Role::ForUnitVariable, ty)?;
            }
        }
        Ok(self.types.arguments(types))
    }

    fn function(&self, ty: Type) -> Result<Function, Fault> {
        let arrow = |summand| {
            let (sorts, body) = self.types.strip(summand, usize::MAX);
            match self.types.node(body) {
                TypeNode::Arrow(domain, codomain) => Ok((sorts, domain, codomain)),
                _ => Err(Fault::NotAFunction { summand }),
            }
        };
        let mut results = self.types.entries(ty);
        let one = results[0].1;
        let (sorts, domain, _) = arrow(one)?;
        for (_, slot) in &mut results {
            let other = *slot;
            let (own_sorts, own_domain, codomain) = arrow(other)?;
            if own_sorts != sorts {
                return Err(Fault::SortsDiffer { one, other });
            }
            if own_domain != domain {
                return Err(Fault::DomainsDiffer { one, other });
            }
            *slot = codomain;
        }
        Ok(Function {
            sorts,
            domain,
            results,
        })
    }
}
