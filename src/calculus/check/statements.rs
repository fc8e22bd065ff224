//! Whether what the kernel proved is what a written derivation states.

use super::transcript::Transcript;
use crate::calculus::source::{Body, Derivation, Line, Program, Reduct, Says, Steps, TermKind};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::kernel::{
    Binding, Context, Fault, Judgement, Ordering, Part, Scope, Term, Type, Typing, same_term,
    same_type,
};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

/// Why a claim is not the statement.
pub enum Unmet {
    /// The statement itself means nothing.
    Source(Diagnostic),
    Claim(String, Fault),
    Missing(String),
}

impl From<Diagnostic> for Unmet {
    fn from(fault: Diagnostic) -> Self {
        Self::Source(fault)
    }
}

/// The leaves that type a variable which no line below them lists or binds.
fn open_leaves(lines: &[Line]) -> Vec<&Line> {
    let mut closed = HashMap::<Name, isize>::new();
    let mut leaves = Vec::new();
    let mut pending = vec![(lines.len() - 1, true)];
    while let Some((index, is_entered)) = pending.pop() {
        let line = &lines[index];
        let mut bound = Vec::new();
        let mut term = if let Says::Typing(term, _) = &line.says {
            Some(term)
        } else {
            None
        };
        while let Some(
            kind @ (TermKind::Lambda(.., inner)
            | TermKind::Generalise(_, inner)
            | TermKind::Ascribe(inner, _)),
        ) = term.map(|term| term.kind())
        {
            bound.extend(if let TermKind::Lambda(name, ..) = kind {
                Some(*name)
            } else {
                None
            });
            term = Some(inner);
        }
        bound.extend(
            line.context
                .iter()
                .flat_map(|context| &context.listed)
                .map(|entry| entry.name),
        );
        spend(1 + bound.len());
        bound
            .into_iter()
            .for_each(|name| *closed.entry(name).or_default() += if is_entered { 1 } else { -1 });
        if is_entered {
            let is_open = |(name, _)| closed.get(&name).is_none_or(|&count| count == 0);
            leaves.extend(
                (line.premises.is_empty() && line.variable().is_some_and(is_open)).then_some(line),
            );
            pending.push((index, false));
            pending.extend(line.premises.iter().map(|&premise| (premise, true)));
        }
    }
    leaves
}

impl Transcript<'_> {
    fn whole(&mut self, term: &crate::calculus::source::Term) -> Result<Term, Diagnostic> {
        self.term(term, &mut Scope::default())
    }

    /// What a line lists. Of two assumptions about one variable, the later counts.
    fn listed(&mut self, line: &Line) -> Result<HashMap<Name, Type>, Diagnostic> {
        let mut listed = HashMap::new();
        for entry in line.context.iter().flat_map(|context| &context.listed) {
            let name = self.name(entry.name);
            let ty = self.ty(&entry.ty)?;
            if let Some(assumed) = entry
                .same_as
                .map(|index| self.assumption(index))
                .transpose()?
                && assumed != self.kernel.contexts.assume(name, ty)
            {
                return Err(self.program.point(
                    entry.ty.site,
                    Diagnostic::unreadable(
                        Reason::TwoTypes,
                        "this variable is assumed at another type",
                    ),
                ));
            }
            listed.insert(name, ty);
        }
        Ok(listed)
    }

    /// The judgement of a line, under some context.
    pub(super) fn judgement(
        &mut self,
        line: &Line,
        context: Context,
    ) -> Result<Judgement, Diagnostic> {
        Ok(match &line.says {
            Says::Typing(term, ty) => Judgement::Typing(Typing {
                context,
                term: self.whole(term)?,
                ty: self.ty(ty)?,
            }),
            Says::Ordering(upper, lower) => Judgement::Ordering(Ordering {
                context,
                upper: self.ty(upper)?,
                lower: self.ty(lower)?,
            }),
            Says::Equivalence(left, right) => {
                Judgement::Equivalence(self.ty(left)?, self.ty(right)?)
            }
            Says::Fresh(_) => unreachable!("a side condition is neither a step nor a root"),
        })
    }

    /// Whether a step shows the judgement of a line, under whatever context.
    pub(super) fn shows_line(&mut self, line: &Line, step: Judgement) -> bool {
        let stated = self
            .listed(line)
            .and_then(|_| self.judgement(line, step.context()));
        stated.is_ok_and(|stated| self.kernel.confirm(step, stated).is_ok())
    }

    /// Whether some claims prove a derivation: the root of a tree, or the steps of a reduction.
    pub fn proves(
        &mut self,
        derivation: &Derivation,
        claims: &HashMap<String, Judgement>,
    ) -> Result<(), Unmet> {
        let claim = |name: &str| {
            claims
                .get(name)
                .copied()
                .ok_or_else(|| Unmet::Missing(name.to_owned()))
        };
        match &derivation.body {
            Body::Unread(faults) => Err(faults[0].clone().into()),
            Body::Tree(lines) => {
                let mut proved = claim(&derivation.name)?;
                let unmet = |fault| Unmet::Claim(derivation.name.clone(), fault);
                // An audit starts from a typing, and proves it.
                if let Judgement::Audit(audit) = proved {
                    proved = Judgement::Typing(Typing {
                        context: audit.context,
                        term: audit.from,
                        ty: audit.before,
                    });
                }
                let allowed = self.allowed(derivation, lines, proved.context())?;
                let stated = self.judgement(&lines[lines.len() - 1], allowed)?;
                self.kernel.confirm(proved, stated).map(drop).map_err(unmet)
            }
            Body::Reduction(lines) => self.reduction(derivation, lines, claim),
        }
    }

    /// What the root lists, and those of `used` that the file assumes or, where the root leaves its context open, that a leaf does.
    fn allowed(
        &mut self,
        derivation: &Derivation,
        lines: &[Line],
        used: Context,
    ) -> Result<Context, Diagnostic> {
        let root = &lines[lines.len() - 1];
        let mut offered = HashSet::new();
        let mut allowed = self.listed(root)?;
        let assumed = self.context(derivation.assumptions);
        offered.extend(self.kernel.contexts.assumptions(assumed));
        if root
            .context
            .as_ref()
            .is_none_or(|context| !context.named.is_empty())
        {
            let own = open_leaves(lines);
            let program: &Program = self.program;
            let typed: HashSet<_> = own
                .iter()
                .filter_map(|leaf| Some(leaf.variable()?.0))
                .collect();
            // A variable that no leaf here types comes from another tree, which this one cites.
            let is_cited = self.kernel.contexts.assumptions(used).len() > typed.len();
            let trees = program
                .derivations
                .iter()
                .filter(|_| is_cited)
                .filter_map(|other| {
                    if let Body::Tree(lines) = &other.body {
                        Some(lines)
                    } else {
                        None
                    }
                });
            let cited: Vec<_> = trees
                .flatten()
                .filter_map(Line::variable)
                .filter(|(name, _)| !typed.contains(name))
                .collect();
            let term = if let Says::Typing(term, _) = &root.says {
                Some(self.whole(term)?)
            } else {
                None
            };
            for (name, ty) in own.into_iter().filter_map(Line::variable).chain(cited) {
                let is_own = typed.contains(&name);
                let name = self.name(name);
                if is_own
                    || term.is_some_and(|term| {
                        self.kernel.terms.close(term, &Scope::of(&[name])) != term
                    })
                {
                    offered.extend(self.ty(ty).ok().map(|ty| (name, ty)));
                }
            }
        }
        for (name, ty) in self
            .kernel
            .contexts
            .assumptions(used)
            .into_iter()
            .filter(|entry| offered.contains(entry))
        {
            allowed.entry(name).or_insert(ty);
        }
        let parts: Vec<_> = allowed
            .into_iter()
            .map(|(name, ty)| self.kernel.contexts.assume(name, ty))
            .collect();
        Ok(self
            .kernel
            .contexts
            .union(&parts)
            .expect("each variable is there once"))
    }

    /// Before the first type, the claims `name.1`, `name.2` … go through each line. From there on, `name` is an audit to the last.
    fn reduction(
        &mut self,
        derivation: &Derivation,
        lines: &[Reduct],
        claim: impl Fn(&str) -> Result<Judgement, Unmet>,
    ) -> Result<(), Unmet> {
        let typed = lines.iter().position(|line| line.ty.is_some());
        let mut current = self.whole(&lines[0].term)?;
        let mut number = 0;
        for line in &lines[1..typed.map_or(lines.len(), |index| index + 1)] {
            let target = self.whole(&line.term)?;
            let mut is_due = matches!(line.steps, Steps::One(_));
            while std::mem::take(&mut is_due) || current != target {
                number += 1;
                let name = format!("{}.{number}", derivation.name);
                let Judgement::Reduction(step) = claim(&name)? else {
                    return Err(Unmet::Missing(name));
                };
                let to = if let Steps::One(_) = line.steps {
                    target
                } else {
                    step.to
                };
                same_term(Part::Stated, step.from, current)
                    .and(same_term(Part::Stated, step.to, to))
                    .map_err(|fault| Unmet::Claim(name, fault))?;
                current = to;
            }
        }
        let Some(typed) = typed else { return Ok(()) };
        let proved = claim(&derivation.name)?;
        let last = &lines[lines.len() - 1];
        let [before, after] =
            [&lines[typed], last].map(|line| line.ty.as_ref().map(|ty| self.ty(ty)).transpose());
        let goal = crate::trusted::calculus::kernel::Goal {
            term: current,
            ty: before?,
            allowed: self.context(derivation.assumptions),
        };
        let end = self.whole(&last.term)?;
        let after = after?;
        let checked = self.kernel.meets(proved, &goal).and_then(|()| {
            let (term, ty) = match proved {
                Judgement::Audit(audit) => (audit.to, audit.after),
                _ => (goal.term, goal.ty.expect("that line has a type")),
            };
            same_term(Part::Stated, term, end)
                .and(after.map_or(Ok(()), |after| same_type(Part::Stated, ty, after)))
        });
        checked.map_err(|fault| Unmet::Claim(derivation.name.clone(), fault))
    }
}
