//! A typing derivation as the lines of a `proof`, under the names of the file that it is to stand in.

use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Context, Proof, Rule, Workspace};
use crate::calculus::source::RuleName;
use crate::notation::{Formula, Item, Level, Printer, Sign};
use hashbrown::HashSet;

/// A derivation with more lines than this, or a higher one, is of no use to a reader.
const MOST_LINES: usize = 1000;
const MOST_HEIGHT: usize = 100;

/// `None` for the rules of reductions and audits, which no tree has.
pub fn rule_name(rule: &Rule) -> Option<RuleName> {
    Some(match rule {
        Rule::Ax(..) => RuleName::Ax,
        Rule::ZeroI(_) => RuleName::ZeroI,
        Rule::ArrowI(..) => RuleName::ArrowI,
        Rule::ArrowE(..) => RuleName::ArrowE,
        Rule::ForallI(..) => RuleName::ForallI,
        Rule::ForallE(..) => RuleName::ForallE,
        Rule::ScaleI(..) => RuleName::ScaleI,
        Rule::SumI(..) => RuleName::SumI,
        Rule::Equiv(_) => RuleName::Equiv,
        Rule::Module(..) => RuleName::Module,
        Rule::OrderRefl(_) => RuleName::OrderRefl,
        Rule::OrderZero(..) => RuleName::OrderZero,
        Rule::OrderFactor(..) => RuleName::OrderFactor,
        Rule::OrderTrans(..) => RuleName::OrderTrans,
        Rule::OrderSum(..) => RuleName::OrderSum,
        Rule::OrderScale(..) => RuleName::OrderScale,
        Rule::OrderArrow(..) => RuleName::OrderArrow,
        Rule::OrderForall(..) => RuleName::OrderForall,
        _ => return None,
    })
}

pub struct Expansion<'e> {
    space: &'e mut Workspace,
    printer: Printer<Workspace>,
    /// The derivations of earlier definitions, which stay leaves.
    cited: HashSet<Proof>,
    lines: usize,
}

impl<'e> Expansion<'e> {
    pub fn new(space: &'e mut Workspace, cited: HashSet<Proof>) -> Self {
        Self {
            printer: space.printer(usize::MAX),
            space,
            cited,
            lines: 0,
        }
    }

    pub fn ty(&mut self, ty: Type) -> Formula {
        self.printer.full(self.space, Item::Type(ty))
    }

    fn list(&mut self, types: &[Type]) -> String {
        let parts: Vec<_> = types.iter().map(|&ty| self.ty(ty)).collect();
        Formula::joined(Level::Binder, Sign::Comma, parts).text()
    }

    /// A typing and all above it, from a new line on.
    pub fn tree(
        &mut self,
        proof: Proof,
        context: &Context,
        indent: &str,
        height: usize,
    ) -> Option<String> {
        self.lines += 1;
        (self.lines <= MOST_LINES && height <= MOST_HEIGHT).then_some(())?;
        let rule = self.space.rule(proof);
        let (term, ty) = self.space.typing(proof);
        let is_cited = height > 0 && self.cited.contains(&proof);
        let context = if is_cited || self.takes(&rule, context) {
            context.clone()
        } else {
            self.space.context(proof).clone()
        };
        let listed = self.printer.context(self.space, &context, Printer::full);
        let subject = self.printer.full(self.space, Item::Term(term));
        let line = subject
            .relation(Sign::Has, self.ty(ty))
            .assuming(listed)
            .text();
        let reason = if is_cited {
            String::new()
        } else {
            self.reason(rule.clone(), &context, indent, height)?
        };
        Some(format!(
            "\n{indent}{line}{reason}{}",
            if is_cited || rule.premises().is_empty() {
                ";"
            } else {
                ""
            }
        ))
    }

    /// Whether the side condition of a rule holds under more assumptions than it uses.
    fn takes(&mut self, rule: &Rule, context: &Context) -> bool {
        match rule {
            Rule::ArrowI(_, name, _) => context.iter().all(|(assumed, _)| assumed != name),
            Rule::ForallI(_, names) => !self
                .space
                .types
                .free_names(context.iter().map(|&(_, ty)| ty))
                .iter()
                .any(|name| names.contains(name)),
            _ => true,
        }
    }

    /// What follows a judgement: its rule, with one quantifier to a step, and its premises.
    pub fn reason(
        &mut self,
        rule: Rule,
        context: &Context,
        indent: &str,
        height: usize,
    ) -> Option<String> {
        let name = rule_name(&rule)?.keyword();
        let mut above = context.to_vec();
        let (premises, with) = match rule {
            Rule::ForallI(of, names) if names.len() > 1 => (
                vec![self.space.prove(Rule::ForallI(of, names[1..].into()))],
                None,
            ),
            Rule::ForallE(of, types) => {
                let (&last, earlier) = types.split_last()?;
                let of = if earlier.is_empty() {
                    of
                } else {
                    self.space.prove(Rule::ForallE(of, earlier.into()))
                };
                (vec![of], Some(self.list(&[last])))
            }
            Rule::ArrowE(function, argument, with)
                if with.iter().any(|(_, types)| !types.is_empty()) =>
            {
                let pairs: Vec<_> = with
                    .iter()
                    .map(|(beta, types)| {
                        format!(
                            "{}: {}",
                            self.printer.scalar(self.space, *beta).text(),
                            self.list(types)
                        )
                    })
                    .collect();
                (
                    vec![function, argument],
                    Some(format!("@{{{}}}", pairs.join("; "))),
                )
            }
            Rule::ArrowI(of, variable, domain) => {
                above.retain(|&(name, _)| name != variable);
                above.push((variable, domain));
                (vec![of], None)
            }
            other => (other.premises(), None),
        };
        let above = above.into();
        let indent = format!("{indent}  ");
        let trees: String = premises
            .into_iter()
            .map(|premise| self.tree(premise, &above, &indent, height + 1))
            .collect::<Option<_>>()?;
        let trees = if trees.is_empty() {
            trees
        } else {
            format!(" {{{trees} }}")
        };
        Some(format!(
            "  by {name}{}{trees}",
            with.map_or(String::new(), |with| format!(" with {with}"))
        ))
    }
}
