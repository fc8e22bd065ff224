//! The untrusted builder: it searches for derivations and writes them as certificates.
//!
//! It shares no code with the kernel for normalising, substituting or comparing, on purpose.

mod emit;
pub mod evaluate;
pub mod import;
pub mod orderings;
mod proofs;
mod read;
mod terms;
mod view;
mod write;

pub use emit::{Claim, emit};
pub use proofs::{Conclusion, Context, Proof, Rule};
pub use read::Reader;
pub use terms::{Form, Term, Terms};
pub use write::{Encoding, write};

use crate::egraph::Types;
use crate::notation::{Item, ItemOf, Printer};
use crate::source::{Loader, Program};
use crate::trusted::scalar::Scalar;
use crate::trusted::syntax::{Name, Names};

/// The types, terms and derivations of one job.
pub struct Workspace {
    pub names: Names,
    pub types: Types,
    pub terms: Terms,
    proofs: proofs::Proofs,
    /// The user's names for types and terms, in order of definition.
    pub vocabulary: Vec<(Name, ItemOf<Self>)>,
    fresh_names: usize,
}

impl Workspace {
    pub fn new(loader: Loader) -> (Self, Program) {
        let Loader { mut names, scalars, program, .. } = loader;
        let types = Types::new(scalars, names.intern("Z"));
        let (terms, proofs, vocabulary, fresh_names) = Default::default();
        (Self { names, types, terms, proofs, vocabulary, fresh_names }, program)
    }

    /// A name of the same sort as `like` that occurs nowhere yet.
    pub fn fresh(&mut self, like: Name) -> Name {
        loop {
            self.fresh_names += 1;
            let name = format!(
                "{}{}",
                self.names.text(like).trim_end_matches(|c: char| c.is_ascii_digit()),
                self.fresh_names
            );
            if self.names.find(&name).is_none() {
                return self.names.intern(&name);
            }
        }
    }

    /// A printer under the user's names, which names any other part longer than `width`.
    pub fn printer(&mut self, width: usize) -> Printer<Self> {
        let vocabulary = self.vocabulary.clone();
        Printer::new(self, vocabulary, width)
    }

    /// As [`Self::printer`], for the reduction of `subject`. No name hides an application, which
    /// may be a redex, nor the subject itself unless it is a basis term.
    pub fn redex_printer(&mut self, width: usize, subject: Term) -> Printer<Self> {
        let hides = |term| {
            matches!(self.terms.form(term), Form::Apply(..))
                || (term == subject && !self.terms.is_basis(term))
        };
        let vocabulary: Vec<_> = self
            .vocabulary
            .iter()
            .filter(|(_, item)| !matches!(*item, Item::Term(term) if hides(term)))
            .copied()
            .collect();
        Printer::new(self, vocabulary, width)
    }

    /// Some `q` with `q·divisor = dividend`.
    pub fn divide(&mut self, dividend: Scalar, divisor: Scalar) -> Option<Scalar> {
        let scalars = self.types.scalars_mut();
        let quotient = crate::trusted::scalar::quotient(
            scalars.value(dividend),
            scalars.value(divisor),
            scalars.ring(),
        )?;
        Some(scalars.intern(quotient))
    }
}
