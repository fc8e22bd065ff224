//! Comparing two types, by `≡` or by `⊒`.

use super::{Certificate, WIDTH, legend};
use crate::check::confirm;
use crate::diagnostic::{Diagnostic, Error, Input, Verdict};
use crate::egraph::Type;
use crate::egraph::explain::{self, Link};
use crate::elaborate::{Inference, order};
use crate::notation::difference::{BRIEF, Sides, contrast};
use crate::notation::{Item, Printer, Sign};
use crate::proof::orderings::generators;
use crate::proof::{Claim, Reader, Rule, Workspace, emit};
use crate::source::{Loader, TypeExpr};
use crate::trusted::certificate::Spelling;
use crate::trusted::limits;
use crate::trusted::limits::Limits;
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
}

/// The outcome of [`equiv`] when the answer is yes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalent {
    /// The canonical form of both types.
    pub canonical: String,
    /// If asked for, the links from the first type to the second.
    pub chain: Vec<Link>,
}

impl fmt::Display for Equivalent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "equivalent: both are {}", self.canonical)?;
        self.chain.iter().zip(1..).try_for_each(|(Link { axiom, before, after }, number)| {
            writeln!(f, "{number:>3}. {axiom}\n       {before}\n     ≡ {after}")
        })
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
        self.witnesses.iter().try_for_each(|witness| writeln!(f, "  by {witness}"))
    }
}

struct Pair {
    space: Workspace,
    reader: Reader,
    written: [TypeExpr; 2],
    types: [Type; 2],
}

/// Any fault in the two types is "unreadable", since "invalid" is the answer no.
fn read(texts: [&str; 2], options: &CompareOptions) -> Result<Pair, Diagnostic> {
    limits::allow_for(texts[0].len() + texts[1].len());
    let pair = Loader::load(None, &options.with, &texts).and_then(|mut loader| {
        let written = [
            loader.read_type(&Input::new("first type", texts[0]))?,
            loader.read_type(&Input::new("second type", texts[1]))?,
        ];
        let (mut space, program) = Workspace::new(loader);
        let reader = Reader::new(&mut space, program)?;
        let types = [reader.ty(&mut space, &written[0])?, reader.ty(&mut space, &written[1])?];
        Ok(Pair { space, reader, written, types })
    });
    pair.map_err(|error| error.at_least(Verdict::Unreadable))
}

/// Decides `left ≡ right`. The answer no is an error with the verdict [`Verdict::Invalid`].
///
/// ```
/// assert_eq!(lvec::equiv("A + B - B", "0 * B + A", &Default::default())?.canonical, "A + 0·B");
/// assert_eq!(lvec::equiv("A + B - B", "A", &Default::default()).unwrap_err().reason(), "not-equivalent");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn equiv(left: &str, right: &str, options: &CompareOptions) -> Result<Equivalent, Error> {
    options.limits.run(|| {
        let Pair { mut space, reader, written, types } = read([left, right], options)?;
        let mut printer = space.printer(WIDTH);
        if types[0] != types[1] {
            let words = contrast(
                &mut space,
                &mut printer,
                Sides { items: types.map(Item::Type), words: ["left", "right"] },
            );
            return Err(Diagnostic::invalid("not-equivalent", "not equivalent; the canonical forms are")
                .remarks(words)
                .into());
        }
        let canonical = printer.full(&mut space, Item::Type(types[0])).to_string() + &legend(&mut printer);
        let chain = options.explain.then(|| {
            explain::chain(&reader.program, &mut space.names, space.types.scalars_mut(), written.each_ref())
        });
        Ok(Equivalent { canonical, chain: chain.unwrap_or_default() })
    })?
}

/// Looks for a witness of `upper ⊒ lower`.
///
/// Without one, the error's reason is `impossible` or `not-found`.
pub fn order(upper: &str, lower: &str, options: &CompareOptions) -> Result<Ordered, Error> {
    options.limits.run(|| {
        let Pair { mut space, reader, types: [upper, lower], .. } = read([upper, lower], options)?;
        let mut printer = space.printer(WIDTH);
        if let Some(atom) = order::obstacle(&space.types, upper, lower, &mut Default::default()) {
            let shown = printer.brief(&mut space, Item::Type(atom), BRIEF);
            let why = match space.types.as_arrow(space.types.strip(atom, usize::MAX).1) {
                Some(_) => "no summand there has its quantifiers, its domain, and a codomain whose support covers its own",
                None => "`⊒` never removes a summand from the support",
            };
            let message = format!("impossible: the summand `{shown}` of the first type has no counterpart in the second; {why}");
            return Err(Diagnostic::invalid( "impossible", message).into());
        }
        let mut inference = Inference::new(&mut space, &reader).map_err(|error| error.at_least(Verdict::Unreadable))?;
        // A definition without a derivation is merely of no use as a witness.
        inference.derive_all(usize::MAX);
        let proof = order::witness(&mut inference, upper, lower).ok_or_else(|| {
            let message = "no witness was found, though the ordering may hold";
            let hint = "weight moves between two summands only if one term has both types; define or assume such a term in a file, and pass it with --with";
            Diagnostic::invalid( "not-found", message).hint(hint)
        })?;
        let certificate = emit(&mut space, &[Claim { name: "order".to_owned(), proof, context: None }], Spelling::compact_if(options.compact));
        let certificate = confirm(certificate)?.certificate;

        let assumptions = space.context(proof).clone();
        let context = printer.context(&mut space, &assumptions, Printer::full);
        let [upper, lower] = [upper, lower].map(|side| printer.full(&mut space, Item::Type(side)));
        let judgement = upper.relation(Sign::Above, lower).assuming(context).to_string();
        let factors = generators(&mut space, proof).into_iter().filter_map(|rule| if let Rule::OrderFactor(left, right, ..) = rule { Some([left, right]) } else { None });
        let witness = |[left, right]: [_; 2]| {
            let items = [Item::Term(space.term_of(left)), Item::Type(space.type_of(left)), Item::Type(space.type_of(right))];
            let [term, one, other] = items.map(|item| printer.brief(&mut space, item, BRIEF));
            format!("{term} : {one} and {other}")
        };
        let witnesses = factors.map(witness).collect();
        Ok(Ordered { judgement: judgement + &legend(&mut printer), witnesses, certificate: Certificate(certificate) })
    })?
}
