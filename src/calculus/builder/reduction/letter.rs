//! A typing as Figure 2 has it, to the letter.
//!
//! Each line has its whole context, each rule is used once, and no binder hides another variable.

use super::substitute::Substitution;
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Context, Proof, Rule, Stated, Workspace};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Lines(HashMap<(Proof, Context), Proof>);

impl Lines {
    /// `context` has all the assumptions of the typing, and perhaps more.
    pub fn line(&mut self, space: &mut Workspace, typing: Proof, context: &Context) -> Proof {
        spend(8 + context.len());
        if let Some(&line) = self.0.get(&(typing, context.clone())) {
            return line;
        }
        let by = descend(|| self.rule(space, typing, context));
        let line = space.prove(Rule::Stated(Rc::new(Stated {
            by: Some(by),
            context: context.clone(),
            conclusion: space.conclusion(typing),
            number: Stated::GENERATED,
        })));
        *self.0.entry((typing, context.clone())).or_insert(line)
    }

    fn rule(&mut self, space: &mut Workspace, typing: Proof, context: &Context) -> Rule {
        let mut premise = |space: &mut Workspace, of| self.line(space, of, context);
        match space.rule(typing) {
            Rule::ZeroI(of) => Rule::ZeroI(premise(space, of)),
            Rule::ScaleI(of, alpha) => Rule::ScaleI(premise(space, of), alpha),
            Rule::SumI(left, right) => Rule::SumI(premise(space, left), premise(space, right)),
            Rule::ArrowE(function, argument, with) => {
                Rule::ArrowE(premise(space, function), premise(space, argument), with)
            }
            Rule::ForallE(mut of, types) => {
                let (last, earlier) = types.split_last().expect("it instantiates something");
                if !earlier.is_empty() {
                    of = space.prove(Rule::ForallE(of, earlier.into()));
                }
                Rule::ForallE(premise(space, of), [*last].into())
            }
            Rule::ForallI(mut of, names) => {
                if names.len() > 1 {
                    of = space.prove(Rule::ForallI(of, names[1..].into()));
                }
                self.generalisation(space, of, names[0], context)
            }
            Rule::ArrowI(of, name, domain) => self.abstraction(space, of, (name, domain), context),
            axiom => axiom,
        }
    }

    fn generalisation(
        &mut self,
        space: &mut Workspace,
        mut of: Proof,
        mut name: Name,
        context: &Context,
    ) -> Rule {
        if space
            .types
            .free_names(context.iter().map(|it| it.1))
            .contains(&name)
        {
            let fresh = space.fresh(name);
            let variable = space.types.free(fresh);
            let mut renaming = Substitution::default();
            renaming.set_type(space, name, variable);
            of = renaming.apply(space, of);
            name = fresh;
        }
        Rule::ForallI(self.line(space, of, context), [name].into())
    }

    fn abstraction(
        &mut self,
        space: &mut Workspace,
        mut of: Proof,
        (mut name, domain): (Name, Type),
        context: &Context,
    ) -> Rule {
        if context.iter().any(|it| it.0 == name) {
            let fresh = space.fresh(name);
            let variable = space.prove(Rule::Ax(fresh, domain));
            let mut renaming = Substitution::default();
            renaming.set_term(space, name, variable);
            of = renaming.apply(space, of);
            name = fresh;
        }
        let mut above = [&context[..], &[(name, domain)]].concat();
        above.sort();
        Rule::ArrowI(self.line(space, of, &above.into()), name, domain)
    }
}
