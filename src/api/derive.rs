//! Deriving the typings of a source file, a term or a circuit.

use super::typings::derive_picked;
use super::{Certificate, WIDTH, legend};
use crate::check::confirm;
use crate::circuit::{self, Circuit};
use crate::diagnostic::{Content, Error, Input, printable};
use crate::notation::arrays::{self, Vector};
use crate::notation::{Bracket, Formula, Item, decimals};
use crate::proof::{self, Reader, Workspace, emit};
use crate::source::{Loader, Role};
use crate::trusted::certificate::Spelling;
use crate::trusted::kernel::Judgement;
use crate::trusted::limits::Limits;
use crate::trusted::scalar::Scalar;
use hashbrown::HashSet;
use std::fmt;

/// Settings for [`derive`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeriveOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// Leave `shows` and `Equiv` out of the steps.
    pub compact: bool,
    /// Show vectors, matrices and states with decimal entries. The certificate stays exact.
    pub decimals: bool,
}

/// The type of one definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Typing {
    /// The name of the definition and of its claim.
    pub name: String,
    /// The type under the user's names, or the vector, matrix or state that it encodes.
    pub ty: String,
}

/// The outcome of [`derive`]. Displaying it gives `name : type` for each definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// One for each claim.
    pub typings: Vec<Typing>,
    /// What the user should know besides, such as measurements that were set aside.
    pub notes: Vec<String>,
    /// The proof of all the claims.
    pub certificate: Certificate,
}

fn listing(typings: &[Typing]) -> String {
    let lines = typings.iter().map(|Typing { name, ty }| format!("{name} : {ty}"));
    lines
        .flat_map(|text| text.lines().map(|line| format!("{}\n", printable(line))).collect::<Vec<_>>())
        .collect()
}

impl fmt::Display for Derived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&listing(&self.typings))
    }
}

/// Infers a derivation for each definition of a source file, for a lone term, or for a circuit.
///
/// If some definitions fail, the error carries one for each, and the typings of the others.
///
/// ```
/// let derived = lvec::derive(&lvec::Input::term("H plus"), &Default::default())?;
/// assert_eq!(derived.typings[0].ty, "True + 0·False");
///
/// let file = lvec::Input::new("it.ron", derived.certificate.encode(lvec::Encoding::Ron));
/// assert_eq!(lvec::check(&file, &Default::default())?.claims[0].shows, "⊢ H plus : True + 0·False");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn derive(input: &Input, options: &DeriveOptions) -> Result<Derived, Error> {
    input.metered(&options.limits, || derive_picked_claims(input, options, None))
}

pub(super) fn derive_picked_claims(
    input: &Input,
    options: &DeriveOptions,
    wanted: Option<&str>,
) -> Result<Derived, Error> {
    if input.content() == Content::Circuit {
        return derive_circuit(input, options);
    }
    let (mut space, program) = Workspace::new(Loader::load(Some(input), &options.with, &[])?);
    let reader = Reader::new(&mut space, program)?;
    let (claims, error) = derive_picked(&mut space, &reader, wanted)?;
    let mut certificate = emit(&mut space, &claims, Spelling::compact_if(options.compact));
    if !claims.is_empty() {
        certificate = confirm(certificate)?.certificate;
    }
    let mut printer = space.printer(WIDTH);
    let from_mat = reader
        .program
        .definitions
        .iter()
        .filter(|definition| definition.role == Role::Claim && definition.uses_mat);
    let from_mat: HashSet<_> = from_mat.map(|definition| definition.title(&space.names).to_owned()).collect();
    let typing = |claim: proof::Claim| {
        let ty = space.type_of(claim.proof);
        // Without Mat in sight, `True + 0·False` is not meant as `[1, 0]`.
        let array = (from_mat.contains(&claim.name) || options.decimals)
            .then(|| arrays::show(&mut space, ty, options.decimals))
            .flatten();
        Typing {
            name: claim.name,
            ty: array.map(|array| array.to_string()).unwrap_or_else(|| {
                printer.full(&mut space, Item::Type(ty)).to_string() + &legend(&mut printer)
            }),
        }
    };
    let typings: Vec<_> = claims.into_iter().map(typing).collect();
    match error {
        Some(error) => Err(error.after(listing(&typings))),
        None => Ok(Derived { typings, notes: Vec::new(), certificate: Certificate(certificate) }),
    }
}

fn derive_circuit(input: &Input, options: &DeriveOptions) -> Result<Derived, Error> {
    let mut circuit = circuit::read(input)?;
    let certificate = circuit::derive(&mut circuit, Spelling::compact_if(options.compact));
    // The state that is shown is the one that the kernel proved.
    let crate::check::Accepted { certificate, mut kernel, proved } = confirm(certificate)?;
    let Judgement::Typing(typing) = proved.claims[0] else { unreachable!("the claim is a typing") };
    let Vector(amplitudes) = arrays::vector(&mut kernel, typing.ty).expect("the claim's type is a vector");

    let (mut state, mut table, width) = (Vec::new(), String::new(), circuit.qubits.len());
    for (number, amplitude) in amplitudes
        .into_iter()
        .enumerate()
        .filter_map(|(number, entry)| Some((number, entry.filter(|&it| it != Scalar::ZERO)?)))
    {
        let (value, ket) = (
            kernel.types.scalars.value(amplitude),
            Formula::digits(format!("{number:0width$b}")).bracketed(Bracket::Ket),
        );
        let [amplitude, probability] = [value, &value.times(&decimals::conjugate(value))]
            .map(|value| arrays::entry(value, &[], options.decimals));
        state.push(if amplitude.is_one() { ket.clone() } else { ket.clone().scaled(&amplitude) });
        table += &format!("\n  {ket}  amplitude {amplitude}  probability {probability}");
    }
    let list =
        |qubits: &mut dyn Iterator<Item = &String>| qubits.map(String::as_str).collect::<Vec<_>>().join(" ");
    let mut notes = vec![format!("kets read |{}⟩", list(&mut circuit.qubits.iter().rev()))];
    if !circuit.measured.is_empty() {
        let measured = list(&mut circuit.measured.iter().map(|&qubit| &circuit.qubits[qubit]));
        notes.push(format!(
            "the final measurements of {measured} are set aside; this is the state before them"
        ));
    }
    Ok(Derived {
        typings: vec![Typing {
            name: Circuit::CLAIM.to_owned(),
            ty: Formula::sum(state).to_string() + &table,
        }],
        notes,
        certificate: Certificate(certificate),
    })
}
