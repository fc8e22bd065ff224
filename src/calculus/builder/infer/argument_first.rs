//! Letting the argument choose the domain, where a function's own does not fit or a sum has several.
//!
//! The domain is the least general type of which every summand of the argument is an instance. The
//! places where they differ are quantified, so `→E` gives each summand its own result.

use super::operands::Operand;
use super::unknowns::State;
use super::{Attempt, Draft, Elaborator, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::source::{Term, TermKind};
use crate::trusted::limits::descend;
use crate::trusted::names::Sort;
use hashbrown::HashMap;

/// The variables of a domain, and the common type of each list of types met so far.
#[derive(Default)]
struct Differences {
    variables: Vec<Type>,
    common: HashMap<Vec<Type>, Option<Type>>,
}

impl Elaborator<'_, '_> {
    pub(super) fn apply_to_typed(&mut self, function: &Term, arguments: &[Term]) -> Attempt<Typed> {
        let mut operands = Vec::new();
        let mut summands = Vec::new();
        for argument in arguments {
            let typed = self.generalised(|this| this.infer(argument))?;
            let atoms = self.unit_entries(typed.ty, argument.site)?;
            summands.push(
                atoms
                    .into_iter()
                    .map(|(_, atom)| self.adopt(atom))
                    .collect(),
            );
            operands.push(Operand::Inferred(argument.clone(), typed));
        }
        operands
            .iter()
            .try_fold(self.function_for(function, &summands)?, |typed, operand| {
                let (typed, signature) = self.signature(typed, function.site)?;
                self.apply(typed, &signature, operand)
            })
    }

    /// Types a function for arguments with these summands.
    fn function_for(&mut self, function: &Term, arguments: &[Vec<Type>]) -> Attempt<Typed> {
        let Some((summands, later)) = arguments.split_first() else {
            return self.generalised(|this| this.infer(function));
        };
        descend(|| match function.kind() {
            TermKind::Sum(parts)
                if parts
                    .iter()
                    .any(|(_, part)| !matches!(part.kind(), TermKind::Zero(None))) =>
            {
                let part = |(scalar, part): &(_, Term)| {
                    Ok((
                        *scalar,
                        (!matches!(part.kind(), TermKind::Zero(None)))
                            .then(|| self.function_for(part, arguments))
                            .transpose()?,
                    ))
                };
                parts
                    .iter()
                    .map(part)
                    .collect::<Attempt<_>>()
                    .map(|parts| self.sum_with_zeros(parts))
            }
            TermKind::Defined(index)
                if self.known.derived[*index].is_some()
                    && self.known.reader.program.definitions[*index]
                        .declared
                        .is_none() =>
            {
                self.inside(*index, function.site, |this, body| {
                    this.function_for(body, arguments)
                })
            }
            TermKind::Lambda(name, None, body) => self.on_domain(summands, |this, domain| {
                this.locals.push((*name, domain));
                let body = this.function_for(body, later);
                this.locals.pop();
                let ty = this
                    .types()
                    .arrow(domain, body.as_ref().map_or(domain, |body| body.ty));
                Ok(this.draft(
                    Draft::Lambda(this.known.reader.variable(*name), domain, body?.draft),
                    ty,
                ))
            }),
            _ => self.either(
                |this| {
                    this.on_domain(summands, |this, domain| {
                        let result = this.fresh(Sort::General);
                        let arrow = this.types().arrow(domain, result);
                        this.check(function, arrow, &[])
                    })
                },
                |this| this.infer(function),
            ),
        })
    }

    /// Types a function on the common domain of some summands, and quantifies where they differ.
    fn on_domain(
        &mut self,
        summands: &[Type],
        function: impl FnOnce(&mut Self, Type) -> Attempt<Typed>,
    ) -> Attempt<Typed> {
        self.deeper(|this| {
            let since = this.postponed.len();
            let mut differences = Differences::default();
            let domain = this
                .common_type(summands, &mut differences)
                .expect("closed types have a common one");
            let typed = function(this, domain)?;
            this.settle(since)?;
            // A variable may have been made for a part of what turned out to differ as a whole.
            let mentioned = this.types().variables([domain]);
            differences
                .variables
                .retain(|variable| mentioned.contains(variable));
            Ok(this.quantify(typed, differences.variables))
        })
    }

    /// `None` where the types differ in their bound variables, for which no outer variable can stand.
    fn common_type(&mut self, types: &[Type], differences: &mut Differences) -> Option<Type> {
        if types.iter().all(|&ty| ty == types[0]) {
            return Some(types[0]);
        }
        if let Some(&known) = differences.common.get(types) {
            return known;
        }
        let common = descend(|| self.common_shape(types, differences)).or_else(|| {
            types.iter().all(|&ty| !self.types().is_loose(ty)).then(|| {
                let is_unit = types.iter().all(|&ty| self.types().is_unit(ty));
                let name = self.known.space.names.intern(&format!(
                    "{}P{}",
                    if is_unit { "" } else { "%" },
                    differences.variables.len() + 1
                ));
                let variable = self.variable(name.sort(), State::Rigid(name), self.unknowns.level);
                differences.variables.push(variable);
                variable
            })
        });
        *differences.common.entry(types.to_vec()).or_insert(common)
    }

    fn common_shape(&mut self, types: &[Type], differences: &mut Differences) -> Option<Type> {
        if let Some((domains, codomains)) = types
            .iter()
            .map(|&ty| self.types().as_arrow(ty))
            .collect::<Option<(Vec<_>, Vec<_>)>>()
        {
            let domain = self.common_type(&domains, differences)?;
            let codomain = self.common_type(&codomains, differences)?;
            return Some(self.types().arrow(domain, codomain));
        }
        let (names, bodies): (Vec<_>, Vec<_>) = types
            .iter()
            .map(|&ty| self.types().as_forall(ty))
            .collect::<Option<_>>()?;
        names
            .iter()
            .all(|name| name.sort() == names[0].sort())
            .then_some(())?;
        self.common_type(&bodies, differences)
            .map(|body| self.types().forall(&names[..1], body))
    }
}
