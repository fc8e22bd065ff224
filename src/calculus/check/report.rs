//! What a valid certificate proves, with all that is needed to read it.

use super::run::Accepted;
use crate::diagnostic::{Input, counted, file_name, printable, title, to_json};
use crate::trusted::calculus::certificate::{self, Abbreviation, Certificate};
use crate::trusted::calculus::scalar::Ring;
use crate::trusted::calculus::syntax::{mentioned_names, normalised};
use hashbrown::HashSet;
use serde::Serialize;
use std::borrow::Cow;
use std::fmt;

/// The outcome of checking a valid certificate.
///
/// Displaying it lists the claims and their abbreviations. Beyond 64 kB of abbreviations it says
/// how many are left out; the alternate form `{:#}` shows them all.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// The name of the input.
    #[serde(skip)]
    pub file: String,
    /// The claims, in file order.
    pub claims: Vec<Claim>,
    /// `C`, `Z` or `Z/n`.
    pub ring: String,
    /// The indeterminates added to the ring.
    pub symbols: Vec<String>,
    /// The type abbreviations that the claims need, directly or not.
    pub types: Vec<Definition>,
    /// The term abbreviations that the claims need, directly or not.
    pub terms: Vec<Definition>,
    /// How many steps were checked.
    pub steps: usize,
    /// How many steps refine a type across a reduction outside group F, against Theorem 4.1(1).
    pub refined_outside_f: usize,
    /// Against one circuit, its state. Against two, that they are equal, and with which phase.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<String>,
    /// What was set aside or changed in reading those circuits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether the result was read off a tree, which says all that its abbreviations do.
    #[serde(skip)]
    pub(crate) is_read_back: bool,
}

/// A claim that the kernel accepted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// The claim's name.
    pub name: String,
    /// The judgement with its context, as the certificate writes it.
    pub shows: String,
}

/// An abbreviation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Definition {
    /// The name that it defines.
    pub name: String,
    /// The expression that it stands for.
    pub text: String,
}

fn want<'t>(wanted: &mut HashSet<Cow<'t, str>>, text: &'t str) {
    match normalised(text) {
        Cow::Borrowed(text) => {
            mentioned_names(text).for_each(|name| _ = wanted.insert(name.into()))
        }
        Cow::Owned(text) => {
            wanted.extend(mentioned_names(&text).map(|name| name.to_owned().into()))
        }
    }
}

/// The abbreviations that some texts need, in file order.
///
/// A name is looked up whatever its position, so a type and a term of one name are both kept.
pub fn needed<'c: 't, 'a, 't>(
    abbreviations: &'c [Abbreviation<'a>],
    texts: impl Iterator<Item = &'t str>,
) -> Vec<&'c Abbreviation<'a>> {
    let mut wanted = HashSet::<Cow<str>>::new();
    let mut kept = Vec::new();
    if !abbreviations.is_empty() {
        texts.for_each(|text| want(&mut wanted, text));
    }
    for abbreviation in abbreviations.iter().rev() {
        // No earlier abbreviation has this name or uses it.
        if wanted.remove(&*normalised(&abbreviation.0)) {
            want(&mut wanted, &abbreviation.1);
            kept.push(abbreviation);
        }
    }
    kept.reverse();
    kept
}

impl Checked {
    /// The line that `lvec check --json` prints.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Line<'l> {
            file: &'l str,
            verdict: &'l str,
            #[serde(flatten)]
            checked: &'l Checked,
        }
        to_json(&Line {
            file: &self.file,
            verdict: "valid",
            checked: self,
        })
    }

    pub(crate) fn new(
        input: &Input,
        Accepted {
            certificate,
            kernel,
            proved,
        }: &Accepted,
    ) -> Self {
        let claim = |claim: &certificate::Claim| Claim {
            name: normalised(&claim.name).into_owned(),
            shows: tidy(&claim.shows),
        };
        Self {
            file: input.name().to_owned(),
            claims: certificate.claims.iter().map(claim).collect(),
            steps: proved.steps.conclusions.len(),
            refined_outside_f: kernel.refined_outside_f,
            ..Self::setting(
                certificate,
                certificate.claims.iter().map(|claim| &*claim.shows),
            )
        }
    }

    /// No claims, but all that is needed to read some texts of a valid certificate.
    pub(crate) fn setting<'t>(
        certificate: &'t Certificate,
        texts: impl Iterator<Item = &'t str> + Clone,
    ) -> Self {
        let definitions = |list| {
            needed(list, texts.clone())
                .into_iter()
                .map(|(name, text)| Definition {
                    name: tidy(name),
                    text: tidy(text),
                })
                .collect()
        };
        Self {
            ring: certificate
                .ring
                .as_deref()
                .and_then(Ring::parse)
                .unwrap_or_default()
                .to_string(),
            symbols: certificate
                .symbols
                .iter()
                .map(|symbol| tidy(symbol))
                .collect(),
            types: definitions(&certificate.types),
            terms: definitions(&certificate.terms),
            file: Default::default(),
            claims: Default::default(),
            steps: Default::default(),
            refined_outside_f: Default::default(),
            result: Default::default(),
            notes: Default::default(),
            is_read_back: Default::default(),
        }
    }

    pub(crate) fn write_setting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.ring != "C" {
            writeln!(f, "  over the ring {}", self.ring)?;
        }
        if !self.symbols.is_empty() {
            writeln!(
                f,
                "  for all values of {}",
                printable(&self.symbols.join(", "))
            )?;
        }
        let definitions = self
            .types
            .iter()
            .map(|it| ("type", it))
            .chain(self.terms.iter().map(|it| ("term", it)));
        let mut room = if f.alternate() { usize::MAX } else { 64_000 };
        let mut left_out = 0;
        for (index, (keyword, Definition { name, text })) in definitions.enumerate() {
            if index == 0 {
                writeln!(f, "  where")?;
            }
            match room.checked_sub(name.len() + text.len()) {
                Some(left) => {
                    room = left;
                    writeln!(f, "    {keyword} {} = {}", printable(name), printable(text))?;
                }
                None => left_out += 1,
            }
        }
        if left_out > 0 {
            writeln!(
                f,
                "    NOT SHOWN: {} that the claims need; use --full or --against",
                counted(left_out, "more abbreviation")
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}: valid ({}, {})",
            file_name(&self.file),
            counted(self.claims.len(), "claim"),
            counted(self.steps, "step")
        )?;
        for Claim { name, shows } in &self.claims {
            writeln!(f, "  {}: {}", title(name), printable(shows))?;
        }
        if !self.is_read_back || f.alternate() {
            self.write_setting(f)?;
        }
        self.result
            .iter()
            .flat_map(|result| result.lines())
            .try_for_each(|line| writeln!(f, "  {}", printable(line)))?;
        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "  note: {}", printable(note)))?;
        match self.refined_outside_f {
            0 => Ok(()),
            1 => writeln!(f, "  note: 1 step refines its type outside group F"),
            count => writeln!(f, "  note: {count} steps refine their type outside group F"),
        }
    }
}

fn tidy(text: &str) -> String {
    let (text, mut tidied) = (normalised(text), String::with_capacity(text.len()));
    text.split_whitespace()
        .for_each(|word| tidied.extend([if tidied.is_empty() { "" } else { " " }, word]));
    tidied
}
