//! Comparing two types, by `≡` or by `⊒`.

use super::built::{Certificate, WIDTH, with_legend};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::egraph::explain::Link;
use crate::calculus::builder::infer::{Inference, order};
use crate::calculus::builder::proof::orderings::generators;
use crate::calculus::builder::proof::{Claim, Proof, Rule, emit, equivalence};
use crate::calculus::check::{self, confirm};
use crate::calculus::source::TypeExpr;
use crate::diagnostic::{Diagnostic, Error, Input, Reason, Verdict};
use crate::notation::difference::{BRIEF, Sides, contrast};
use crate::notation::{Item, Printer, Sign};
use crate::session::{Derivations, Loaded, Session};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::calculus::kernel::{Judgement, Ordering};
use crate::trusted::limits::{self, Limits};
use std::fmt;

/// Settings for [`equiv`] and [`order`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols, definitions and assumptions are in scope, with the prelude.
    pub with: Vec<Input>,
    /// For [`equiv`]: find a chain of axioms.
    pub explain: bool,
    /// For [`order`]: leave `shows` and `Equiv` out of the steps.
    pub compact: bool,
    /// For circuits: how their angles are read.
    pub angles: crate::calculus::circuit::Angles,
    /// For circuits: a global phase other than 1 is a difference.
    pub exact_phase: bool,
    /// For circuits: where the second has the qubits of the first.
    pub layout: Option<crate::calculus::circuit::pairing::Layout>,
}

/// The outcome of [`equiv`] when the answer is yes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalent {
    /// The canonical form of both types.
    pub canonical: String,
    /// If asked for, the links from the first type to the second.
    pub chain: Vec<Link>,
    /// The proof, with one claim named `equiv`.
    pub certificate: Certificate,
}

impl fmt::Display for Equivalent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "equivalent: both are {}", self.canonical)?;
        self.chain.iter().zip(1..).try_for_each(
            |(
                Link {
                    axiom,
                    before,
                    after,
                },
                number,
            )| {
                writeln!(f, "{number:>3}. {axiom}\n       {before}\n     ≡ {after}")
            },
        )
    }
}

/// The outcome of [`order`] when a witness is found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ordered {
    /// `Γ ⊢ S ⊒ T`, with the assumptions that the witness uses.
    pub judgement: String,
    /// The terms that have two types, as `t : T and T'`.
    pub witnesses: Vec<String>,
    /// The proof, with one claim named `order`.
    pub certificate: Certificate,
}

impl fmt::Display for Ordered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.judgement)?;
        self.witnesses
            .iter()
            .try_for_each(|witness| writeln!(f, "  by {witness}"))
    }
}

struct Pair {
    loaded: Loaded,
    written: [TypeExpr; 2],
    types: [Type; 2],
}

/// Decides `left ≡ right`. The answer no is an error with the verdict [`Verdict::Invalid`].
///
/// ```
/// assert_eq!(lvec::equiv("A + B - B", "0 * B + A", &Default::default())?.canonical, "A + 0·B");
/// assert_eq!(lvec::equiv("A + B - B", "A", &Default::default()).unwrap_err().reason(), "not-equivalent");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn equiv(left: &str, right: &str, options: &CompareOptions) -> Result<Equivalent, Error> {
    Session::default().equiv(left, right, options)
}

/// Looks for a witness of `upper ⊒ lower`.
///
/// Without one, the error's reason is `impossible` or `not-found`.
pub fn order(upper: &str, lower: &str, options: &CompareOptions) -> Result<Ordered, Error> {
    Session::default().order(upper, lower, options)
}

impl Session<'_> {
    /// As [`equiv`](crate::equiv).
    pub fn equiv(
        &self,
        left: &str,
        right: &str,
        options: &CompareOptions,
    ) -> Result<Equivalent, Error> {
        self.watched(|| {
            options
                .limits
                .run(|| self.pair([left, right], options)?.equivalent(options))?
        })
    }

    /// As [`order`](crate::order).
    pub fn order(
        &self,
        upper: &str,
        lower: &str,
        options: &CompareOptions,
    ) -> Result<Ordered, Error> {
        self.watched(|| {
            options
                .limits
                .run(|| self.pair([upper, lower], options)?.ordered(options))?
        })
    }

    fn pair(&self, texts: [&str; 2], options: &CompareOptions) -> Result<Pair, Error> {
        limits::allow_for(texts[0].len() + texts[1].len());
        let inputs = [
            Input::new("first type", texts[0]),
            Input::new("second type", texts[1]),
        ];
        let read = || {
            let (source, [left, right]) = self.read(None, &options.with, |resolver| {
                inputs.each_ref().map(|input| resolver.ty(input))
            })?;
            let mut loaded = Loaded::new(source);
            loaded.require_meaning()?;
            let written = [left?, right?];
            let [left, right] = written
                .each_ref()
                .map(|ty| loaded.reader.ty(&mut loaded.space, ty));
            Ok(Pair {
                loaded,
                written,
                types: [left?, right?],
            })
        };
        read().map_err(unreadable)
    }
}

/// Any fault in what is compared is "unreadable", since "invalid" is the answer no.
fn unreadable(error: Error) -> Error {
    error.map(&|fault| fault.at_least(Verdict::Unreadable))
}

impl Pair {
    fn equivalent(self, options: &CompareOptions) -> Result<Equivalent, Error> {
        let Self {
            loaded: Loaded { mut space, reader },
            written: sides,
            types,
        } = self;
        let mut printer = space.printer(WIDTH);
        if types[0] != types[1] {
            let sides = contrast(
                &mut space,
                &mut printer,
                Sides {
                    items: types.map(Item::Type),
                    words: ["left", "right"],
                },
            );
            return Err(Diagnostic::invalid(
                Reason::NotEquivalent,
                "not equivalent; the canonical forms are",
            )
            .remarks(sides)
            .into());
        }
        let certificate = Certificate(
            confirm(equivalence::certificate(
                &mut space,
                &reader.program,
                sides.each_ref(),
            ))?
            .certificate,
        );
        let canonical = with_legend(
            &printer.full(&mut space, Item::Type(types[0])),
            &mut printer,
        );
        let chain = if options.explain {
            equivalence::chain(&mut space, &reader.program, sides.each_ref())
        } else {
            Vec::new()
        };
        Ok(Equivalent {
            canonical,
            chain,
            certificate,
        })
    }

    fn witness(&mut self) -> Result<Proof, Error> {
        let space = &mut self.loaded.space;
        let [upper, lower] = self.types;
        if let Some(atom) = order::obstacle(&space.types, upper, lower, &mut Default::default()) {
            let shown = space.printer(WIDTH).brief(space, Item::Type(atom), BRIEF);
            let why = match space.types.as_arrow(space.types.strip(atom, usize::MAX).1) {
                Some(_) => {
                    "no summand there has its quantifiers, its domain, and a codomain whose support covers its own"
                }
                None => "`⊒` never removes a summand from the support",
            };
            let headline = format!(
                "impossible: the summand `{shown}` of the first type has no counterpart in the second; {why}"
            );
            return Err(Diagnostic::invalid(Reason::Impossible, headline).into());
        }
        self.loaded
            .error_of(&Derivations::default())
            .map_or(Ok(()), |error| Err(unreadable(error)))?;
        let mut inference = Inference::new(&mut self.loaded.space, &self.loaded.reader);
        // A definition without a derivation is merely of no use as a witness.
        inference.derive_all(usize::MAX);
        order::witness(&mut inference, upper, lower).ok_or_else(|| {
            let hint = "weight moves between two summands only if one term has both types; define or assume such a term in a file, and pass it with --with";
            Diagnostic::invalid(Reason::NotFound, "no witness was found, though the ordering may hold").hint(hint).into()
        })
    }

    fn ordered(mut self, options: &CompareOptions) -> Result<Ordered, Error> {
        let proof = self.witness()?;
        let claim = Claim {
            name: "order".to_owned(),
            proof,
            context: None,
        };
        let mut accepted = confirm(emit(
            &mut self.loaded.space,
            &[claim],
            Spelling::compact_if(options.compact),
        ))?;
        // The kernel also confirms that the claim is about the two types as they were written.
        let mut transcript = self.loaded.transcript(&mut accepted.kernel);
        let context = transcript.all_assumptions()?;
        let asked = Ordering {
            context,
            upper: transcript.ty(&self.written[0])?,
            lower: transcript.ty(&self.written[1])?,
        };
        accepted
            .kernel
            .confirm(accepted.proved.claims[0], Judgement::Ordering(asked))
            .map_err(|fault| {
                check::internal(&check::describe(
                    &mut accepted.kernel,
                    &accepted.certificate,
                    &fault,
                    ["proved", "wanted"],
                ))
            })?;

        let space = &mut self.loaded.space;
        let mut printer = space.printer(WIDTH);
        let assumptions = space.context(proof).clone();
        let context = printer.context(space, &assumptions, Printer::full);
        let [upper, lower] = self.types.map(|side| printer.full(space, Item::Type(side)));
        let rules = generators(space, proof);
        let witness = |rule| {
            let Rule::OrderFactor(left, right, ..) = rule else {
                return None;
            };
            let items = [
                Item::Term(space.term_of(left)),
                Item::Type(space.type_of(left)),
                Item::Type(space.type_of(right)),
            ];
            let [term, one, other] = items.map(|item| printer.brief(space, item, BRIEF));
            Some(format!("{term} : {one} and {other}"))
        };
        let witnesses = rules.into_iter().filter_map(witness).collect();
        let judgement = with_legend(
            &upper.relation(Sign::Above, lower).assuming(context),
            &mut printer,
        );
        Ok(Ordered {
            judgement,
            witnesses,
            certificate: Certificate(accepted.certificate),
        })
    }
}
