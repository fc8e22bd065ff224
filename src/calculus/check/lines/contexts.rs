//! What the context of a written line holds, and the conditions that are about it.

use super::certified::{Certified, Unconfirmed, Witness};
use crate::calculus::source::{Derivation, Line};
use crate::notation::Space;
use crate::trusted::calculus::kernel::{Binding, Context, Scope, Type};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::HashMap;

pub type Assumption = (Name, Type);
/// What each context that has only a name holds, by its name in the source.
pub type Named = HashMap<Name, Vec<Assumption>>;

/// A context as written. Of two assumptions about one variable the later counts, and hides the other.
#[derive(Default)]
pub struct LineContext {
    pub visible: HashMap<Name, Type>,
    pub hidden: Vec<Assumption>,
}

impl LineContext {
    pub fn all(&self) -> impl Iterator<Item = Assumption> {
        let visible = self.visible.iter().map(|(&name, &ty)| (name, ty));
        visible.chain(self.hidden.iter().copied())
    }
}

impl Certified<'_> {
    /// The type at which a context assumes a variable.
    pub(super) fn assumed(&mut self, context: Context, variable: Name) -> Option<Type> {
        self.transcript.kernel.contexts.remove(context, variable).1
    }

    /// Each variable of a named context has the type that it has in the first line which shows it.
    pub(super) fn named_contexts(&mut self, lines: &[Line], witness: &Witness) -> Named {
        let mut named = Named::new();
        for (name, variables) in &witness.named {
            let naming = lines.iter().enumerate().filter_map(|(index, line)| {
                let written = line
                    .context
                    .as_ref()
                    .filter(|written| written.named.contains(name))?;
                Some((written, *witness.steps.get(&index)?))
            });
            let naming: Vec<_> = naming.collect();
            spend(lines.len());
            for &variable in variables {
                let own = self.transcript.name(variable);
                let showing = naming
                    .iter()
                    .filter(|(written, _)| written.listed.iter().all(|it| it.name != variable));
                let ty = { showing }.find_map(|&(_, step)| {
                    spend(1);
                    self.assumed(self.conclusion(step).context(), own)
                });
                named
                    .entry(*name)
                    .or_default()
                    .extend(ty.map(|ty| (own, ty)));
            }
        }
        named
    }

    /// `None` where no turnstile is written.
    pub(super) fn line_context(
        &mut self,
        line: &Line,
        named: &Named,
    ) -> Result<Option<LineContext>, Unconfirmed> {
        let Some(written) = &line.context else {
            return Ok(None);
        };
        let mut all: Vec<Assumption> = written
            .named
            .iter()
            .filter_map(|name| named.get(name))
            .flatten()
            .copied()
            .collect();
        for entry in &written.listed {
            let ty = self
                .transcript
                .ty(&entry.ty)
                .map_err(|_| Unconfirmed::OtherContext)?;
            all.push((self.transcript.name(entry.name), ty));
        }
        let mut context = LineContext::default();
        for (name, ty) in all {
            spend(2);
            let earlier = context.visible.insert(name, ty);
            context
                .hidden
                .extend(earlier.map(|earlier| (name, earlier)));
        }
        Ok(Some(context))
    }

    /// Whether the file assumes this before a derivation.
    pub(super) fn is_ambient(&mut self, derivation: &Derivation, (name, ty): Assumption) -> bool {
        let ambient = self.transcript.context(derivation.assumptions);
        self.assumed(ambient, name) == Some(ty)
    }

    /// A step assumes what its line does, and beyond that only what the file does.
    pub(super) fn has_context(
        &mut self,
        derivation: &Derivation,
        step: usize,
        written: &LineContext,
    ) -> bool {
        let assumptions = self
            .transcript
            .kernel
            .contexts
            .assumptions(self.conclusion(step).context());
        let (listed, others): (Vec<_>, Vec<_>) = assumptions
            .into_iter()
            .partition(|(name, _)| written.visible.contains_key(name));
        listed.len() == written.visible.len()
            && listed.iter().all(|(name, ty)| written.visible[name] == *ty)
            && others
                .into_iter()
                .all(|other| self.is_ambient(derivation, other))
    }

    pub(super) fn mentions(&mut self, ty: Type, variables: &[Name]) -> bool {
        // Closing changes a type exactly when it binds something in it.
        self.transcript
            .kernel
            .types
            .close(ty, &Scope::of(variables))
            != ty
    }

    /// `X ∉ FV(Γ)`, or `x ∉ dom(Γ)`.
    pub(super) fn are_fresh(&mut self, names: &[(Space, Name)], context: &LineContext) -> bool {
        names.iter().all(|&(space, name)| {
            let name = self.transcript.name(name);
            context.all().all(|(variable, ty)| match space {
                Space::Types => !self.mentions(ty, &[name]),
                Space::Terms => variable != name,
            })
        })
    }
}
