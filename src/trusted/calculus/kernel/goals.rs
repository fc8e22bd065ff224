//! Holding a proved claim against a statement that comes from elsewhere.

use super::confirm::{same_term, same_type};
use super::{Context, Fault, Judgement, JudgementKind, Kernel, Part, Term, Type};

/// What a user wants proved.
pub struct Goal {
    pub term: Term,
    pub ty: Option<Type>,
    /// All that the proof may assume.
    pub allowed: Context,
}

impl Kernel {
    pub fn meets(&mut self, claim: Judgement, goal: &Goal) -> Result<(), Fault> {
        let (term, ty) = match claim {
            Judgement::Typing(typing) => (typing.term, typing.ty),
            // An audit starts from a typing, and proves it.
            Judgement::Audit(audit) => (audit.from, audit.before),
            other => {
                return Err(Fault::StatesOtherKind {
                    computed: other.kind(),
                    stated: JudgementKind::Typing,
                });
            }
        };
        same_term(Part::Stated, term, goal.term)?;
        goal.ty
            .map_or(Ok(()), |wanted| same_type(Part::Stated, ty, wanted))?;
        self.within(claim.context(), goal.allowed)
    }
}
