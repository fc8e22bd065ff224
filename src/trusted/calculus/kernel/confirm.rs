//! What it takes to state a judgement that was computed.

use super::{Context, Fault, Judgement, Kernel, Part, Term, Type};

pub fn same_type(part: Part, computed: Type, stated: Type) -> Result<(), Fault> {
    if computed == stated {
        Ok(())
    } else {
        Err(Fault::TypesDiffer {
            part,
            computed,
            stated,
        })
    }
}

pub fn same_term(part: Part, computed: Term, stated: Term) -> Result<(), Fault> {
    if computed == stated {
        Ok(())
    } else {
        Err(Fault::TermsDiffer {
            part,
            computed,
            stated,
        })
    }
}

impl Kernel {
    /// Checks that `stated` is `computed`, perhaps with more assumptions, and gives it back.
    pub fn confirm(
        &mut self,
        computed: Judgement,
        mut stated: Judgement,
    ) -> Result<Judgement, Fault> {
        let (terms, types): (&[_], &[_]) = match (computed, &mut stated) {
            (Judgement::Typing(c), Judgement::Typing(s)) => (&[(c.term, s.term)], &[(c.ty, s.ty)]),
            (Judgement::Equivalence(c1, c2), Judgement::Equivalence(s1, s2)) => {
                (&[], &[(c1, *s1), (c2, *s2)])
            }
            (Judgement::Ordering(c), Judgement::Ordering(s)) => {
                (&[], &[(c.upper, s.upper), (c.lower, s.lower)])
            }
            (Judgement::Reduction(c), Judgement::Reduction(s)) => {
                s.rule = c.rule;
                (&[(c.from, s.from), (c.to, s.to)], &[])
            }
            (Judgement::Audit(c), Judgement::Audit(s)) => (
                &[(c.from, s.from), (c.to, s.to)],
                &[(c.before, s.before), (c.after, s.after)],
            ),
            _ => {
                return Err(Fault::StatesOtherKind {
                    computed: computed.kind(),
                    stated: stated.kind(),
                });
            }
        };
        terms
            .iter()
            .try_for_each(|&(computed, stated)| same_term(Part::Stated, computed, stated))?;
        types
            .iter()
            .try_for_each(|&(computed, stated)| same_type(Part::Stated, computed, stated))?;
        self.within(computed.context(), stated.context())
            .map(|()| stated)
    }

    pub fn within(&mut self, needed: Context, stated: Context) -> Result<(), Fault> {
        if self.contexts.union(&[needed, stated])? == stated {
            Ok(())
        } else {
            Err(Fault::MissingAssumption { needed, stated })
        }
    }
}
