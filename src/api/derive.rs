//! Deriving the typings of a source file, a term or a circuit.

use super::built::{Certificate, WIDTH, with_legend};
use crate::calculus::builder::judge::Outcome;
use crate::calculus::builder::proof::spellings;
use crate::calculus::check::circuits::{self, FinalState};
use crate::calculus::check::internal;
use crate::calculus::circuit::tree::Bits;
use crate::calculus::circuit::tree::listing::{Digits, ket};
use crate::calculus::circuit::{self, Angles, STATE};
use crate::calculus::source::{Declaration, Subject};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, counted, printable, quoted};
use crate::notation::{Item, Spelt, arrays};
use crate::session::circuits::{StateEncoding, final_state};
use crate::session::{Derivations, Loaded, Presenter, Session};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{self, Limits};
use hashbrown::HashMap;
use std::fmt;
use std::ops::Range;

/// Settings for [`derive()`].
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
    /// The one claim of a source file or a document to derive, in place of all.
    pub claim: Option<String>,
    /// For a circuit: the encoding. By default it is the paper's where that reaches, and trees elsewhere.
    pub encoding: Option<StateEncoding>,
    /// For a circuit: the basis states, such as `0110`, whose amplitudes to give in place of the state.
    pub amplitudes: Vec<String>,
    /// For a circuit: how its angles are read.
    pub angles: Angles,
}

/// The type of one definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Typing {
    /// The name of the definition and of its claim.
    pub name: String,
    /// The type under the user's names, or the vector, matrix or state that it encodes. For a written derivation, its whole conclusion.
    pub ty: String,
}

/// The outcome of [`derive()`]. Displaying it gives `name : type` for each definition.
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

/// What became of one statement of a source file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// Its bytes in [`Input::text`].
    pub span: Range<usize>,
    /// For a definition that has a type, the typing that the kernel accepted.
    pub typing: Option<Typing>,
    /// Why it was refused, or has no derivation.
    pub error: Option<Diagnostic>,
}

fn listing(typings: &[Typing]) -> String {
    let lines = typings
        .iter()
        .map(|Typing { name, ty }| format!("{name} : {ty}"));
    lines
        .flat_map(|text| {
            text.lines()
                .map(|line| format!("{}\n", printable(line)))
                .collect::<Vec<_>>()
        })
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
    Session::default().derive(input, options)
}

impl Session<'_> {
    /// As [`derive()`](crate::derive()).
    pub fn derive(&self, input: &Input, options: &DeriveOptions) -> Result<Derived, Error> {
        self.run(input, &options.limits, || {
            if input.content() == Content::Circuit {
                return derive_circuit(input, options);
            }
            if options.encoding.is_some() || !options.amplitudes.is_empty() {
                return Err(Diagnostic::unreadable(
                    Reason::Usage,
                    "--encoding and --amplitude are for a circuit, and this is none",
                )
                .into());
            }
            let mut loaded = self.load(input, &options.with)?;
            let picked = loaded.picked(options.claim.as_deref())?;
            let mut derivations = self.derivations(&mut loaded, &picked, false);
            self.name_other_systems(&loaded.reader.program, &mut derivations)?;
            let derived = certified(&mut loaded, &derivations, options)?;
            match loaded.error_of(&derivations) {
                Some(error) => Err(error.after(derived.to_string())),
                None => Ok(derived),
            }
        })
    }

    /// A result for each statement of a source file, in order, however many of them are at fault.
    ///
    /// ```
    /// let file = lvec::Input::new("a.lvec", r"let broken = ; let id = \x. x;");
    /// let statements = lvec::Session::default().statements(&file, &Default::default())?;
    /// assert_eq!(statements[0].error.as_ref().unwrap().reason(), "syntax");
    /// assert_eq!(statements[1].typing.as_ref().unwrap().ty, "∀Z. Z → Z");
    /// # Ok::<(), lvec::Error>(())
    /// ```
    pub fn statements(
        &self,
        input: &Input,
        options: &DeriveOptions,
    ) -> Result<Vec<Statement>, Error> {
        self.run(input, &options.limits, || {
            let mut loaded = self.load(input, &options.with)?;
            let picked: Vec<_> = loaded.claims().collect();
            let mut derivations = self.derivations(&mut loaded, &picked, false);
            self.name_other_systems(&loaded.reader.program, &mut derivations)?;
            let typings = certified(&mut loaded, &derivations, options)?.typings;
            let mut typings: HashMap<_, _> = derivations
                .valid()
                .map(|(subject, _)| *subject)
                .zip(typings)
                .collect();
            let faults: HashMap<_, _> = derivations
                .outcomes
                .iter()
                .map(|(subject, outcome)| (*subject, outcome.faults.first()))
                .collect();
            let reader = &loaded.reader;
            let mut failures = HashMap::<_, _>::from_iter(derivations.failures.clone());
            let own = reader
                .program
                .statements
                .iter()
                .filter(|(site, _)| Some(site.file) == reader.program.main);
            let statements = own.map(|(site, result)| {
                let (typing, error) = match result {
                    Declaration::Setting => (None, None),
                    Declaration::Alias(index) => (None, reader.aliases[*index].clone().err()),
                    Declaration::Assumption(index) => {
                        (None, reader.assumptions[*index].clone().err())
                    }
                    Declaration::Definition(index) => (
                        typings.remove(&Subject::Definition(*index)),
                        failures.remove(index),
                    ),
                    Declaration::Derivation(index) => (
                        typings.remove(&Subject::Derivation(*index)),
                        faults[&Subject::Derivation(*index)].cloned(),
                    ),
                    Declaration::Refused(fault) => (None, Some(fault.clone())),
                };
                Statement {
                    span: site.span.start..site.span.end,
                    typing,
                    error,
                }
            });
            Ok(statements.collect())
        })
    }
}

/// The typings that were found, once the kernel has accepted them.
fn certified(
    loaded: &mut Loaded,
    derivations: &Derivations,
    options: &DeriveOptions,
) -> Result<Derived, Diagnostic> {
    let certificate = match derivations.valid().next() {
        None => Default::default(),
        Some(_) => {
            loaded
                .certify_all(derivations, Spelling::compact_if(options.compact))?
                .certificate
        }
    };
    let Loaded { space, reader } = loaded;
    let mut presenter = Presenter::new(space, reader, WIDTH);
    let written = derivations
        .valid()
        .filter(|(subject, _)| matches!(subject, Subject::Derivation(_)))
        .map(|(subject, outcome)| {
            let shown = presenter
                .statement(*subject, outcome)
                .map(|shows| with_legend(&shows, &mut presenter.printer));
            (*subject, shown.unwrap_or_default())
        });
    let mut written: HashMap<_, _> = written.collect();
    let definition = |subject| {
        if let Subject::Definition(index) = subject {
            Some(&reader.program.definitions[index])
        } else {
            None
        }
    };
    // A declared type keeps the names of its variables.
    let declared = derivations
        .claims()
        .filter(|&(subject, _)| definition(subject).is_some_and(|it| it.declared.is_some()))
        .map(|(_, claim)| claim.proof);
    let mut printer = space.printer(WIDTH);
    let spelt = spellings(space, &space.behind(declared));
    let typing = |(subject, outcome): &(Subject, Outcome)| {
        let Some(definition) = definition(*subject) else {
            return Typing {
                name: reader.program.title(*subject, &space.names).to_owned(),
                ty: written.remove(subject).unwrap_or_default(),
            };
        };
        let claim = &outcome.found.claims[0];
        let ty = space.type_of(claim.proof);
        // Without Mat in sight, `True + 0·False` is not meant as `[1, 0]`.
        let array = (definition.uses_mat || options.decimals)
            .then(|| arrays::show(space, ty, options.decimals))
            .flatten();
        let ty = spelt
            .get(&claim.proof)
            .filter(|_| definition.declared.is_some())
            .map_or(Spelt::from(Item::Type(ty)), |spelt| spelt.ty.clone());
        Typing {
            name: claim.name.clone(),
            ty: with_legend(
                &array.unwrap_or_else(|| printer.full(space, ty)),
                &mut printer,
            ),
        }
    };
    Ok(Derived {
        typings: derivations.valid().map(typing).collect(),
        notes: Vec::new(),
        certificate: Certificate(certificate),
    })
}

fn derive_circuit(input: &Input, options: &DeriveOptions) -> Result<Derived, Error> {
    let mut circuit = circuit::read(input, options.angles)?;
    let asked = options
        .amplitudes
        .iter()
        .map(|text| basis_state(text, circuit.qubits.len()))
        .collect::<Result<Vec<_>, _>>()?;
    let mut accepted = final_state(
        &mut circuit,
        options.encoding,
        Spelling::compact_if(options.compact),
    )?;
    // The state that is shown is the one that the kernel proved, and that `--against` would find.
    let (listing, amplitudes, digits): (_, Vec<_>, _) = match limits::current()
        .run(|| circuits::state(&mut accepted, &circuit))?
        .map_err(|fault| internal(&fault))?
    {
        FinalState::Paper(listing) => {
            let listing = listing.expect("the claim's type is a vector");
            let amplitudes = asked
                .iter()
                .map(|bits| {
                    listing
                        .amplitudes
                        .iter()
                        .find(|entry| entry.0 == *bits)
                        .map_or(Scalar::ZERO, |entry| entry.1)
                })
                .collect();
            (listing, amplitudes, Digits::Exact)
        }
        FinalState::Tree(mut state) => (
            state.first_amplitudes(),
            asked
                .iter()
                .map(|bits| state.forest.entry(state.tree, bits))
                .collect(),
            Digits::ExactIfShort,
        ),
    };
    let scalars = &accepted.kernel.types.scalars;
    let digits = circuit.digits(if options.decimals {
        Digits::Decimals
    } else {
        digits
    });
    let amplitude = |(bits, amplitude): (&Bits, Scalar)| {
        let value = scalars.value(amplitude);
        let exact = (circuit.digits(Digits::Exact) == Digits::Exact)
            .then(|| format!("{} ≈ ", Digits::Exact.show(value)));
        Typing {
            name: ket(bits).to_string(),
            ty: format!(
                "{}{}",
                exact.unwrap_or_default(),
                Digits::Decimals.show(value)
            ),
        }
    };
    let typings = match asked.is_empty() {
        true => vec![Typing {
            name: STATE.to_owned(),
            ty: listing.show(scalars, digits),
        }],
        false => asked.iter().zip(amplitudes).map(amplitude).collect(),
    };
    let notes = [circuit.ket_order()]
        .into_iter()
        .chain(circuit.notes())
        .chain([listing.count()])
        .collect();
    Ok(Derived {
        typings,
        notes,
        certificate: Certificate(accepted.certificate),
    })
}

/// `0110` or `|0110⟩`
fn basis_state(text: &str, qubits: usize) -> Result<Bits, Diagnostic> {
    let digits = text
        .trim()
        .trim_start_matches('|')
        .trim_end_matches(['⟩', '>']);
    match digits.len() == qubits && digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
        true => Ok(digits.bytes().map(|digit| digit == b'1').collect()),
        false => Err(Diagnostic::unreadable(
            Reason::Usage,
            format!(
                "--amplitude takes {}, each 0 or 1, with the first qubit last; it was given {}",
                counted(qubits, "digit"),
                quoted(text)
            ),
        )),
    }
}
