//! The derivations that an input stands for, whatever kind of input it is.

use crate::check::confirm;
use crate::diagnostic::{Content, Diagnostic, Error, Input, printable, shortened};
use crate::elaborate::Inference;
use crate::proof::import::{Imported, import};
use crate::proof::{self, Reader, Workspace};
use crate::source::{Loader, Program, Role};
use crate::trusted::certificate::Spelling;
use crate::trusted::syntax::{Names, normalised};
use crate::{check, circuit};

/// Whether `--claim` picks a claim of this name.
pub fn picks(wanted: Option<&str>, name: &str) -> bool {
    wanted.is_none_or(|wanted| normalised(wanted) == normalised(name))
}

/// The error for a request that picks no claim, or several where one is needed.
pub fn choose_among<'n>(problem: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    let names: Vec<_> = names.into_iter().map(printable).collect();
    Diagnostic::unreadable(
        "no-such-claim",
        format!("{problem}; choose one with --claim: {}", shortened(&names.join(", "), 400)),
    )
}

pub fn no_such_claim<'n>(wanted: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    choose_among(&format!("there is no claim named `{}`", printable(wanted)), names)
}

/// The index and name of each definition that is a claim and is picked. There is at least one.
pub fn picked_definitions(
    program: &Program,
    names: &Names,
    wanted: Option<&str>,
) -> Result<Vec<(usize, String)>, Diagnostic> {
    let claims =
        program.definitions.iter().enumerate().filter(|(_, definition)| definition.role == Role::Claim);
    let claims: Vec<_> =
        claims.map(|(index, definition)| (index, definition.title(names).to_owned())).collect();
    let picked: Vec<_> = claims.iter().filter(|(_, name)| picks(wanted, name)).cloned().collect();
    match wanted {
        _ if claims.is_empty() => Err(Diagnostic::invalid(
            "no-definitions",
            "there is no `let` or `mat` definition, so nothing is claimed",
        )),
        Some(wanted) if picked.is_empty() => {
            Err(no_such_claim(wanted, claims.iter().map(|(_, name)| &**name)))
        }
        _ => Ok(picked),
    }
}

/// The picked definitions that have a derivation, and the errors that explain those that do not.
pub fn derive_picked(
    space: &mut Workspace,
    reader: &Reader,
    wanted: Option<&str>,
) -> Result<(Vec<proof::Claim>, Option<Error>), Error> {
    let picked = picked_definitions(&reader.program, &space.names, wanted)?;
    let mut inference = Inference::new(space, reader)?;
    let errors = inference.derive_all(picked[picked.len() - 1].0 + 1);
    let claim = |(index, name): &(usize, String)| {
        Some(proof::Claim { name: name.clone(), proof: inference.derived[*index]?, context: None })
    };
    let claims: Vec<_> = picked.iter().filter_map(claim).collect();
    let error = if claims.len() < picked.len() { Error::joined(errors) } else { None };
    Ok((claims, error))
}

/// The typing claims that `wanted` picks, at least one, and `extra` read under the input's names.
pub fn typings(
    input: &Input,
    with: &[Input],
    wanted: Option<&str>,
    extra: Option<&Input>,
) -> Result<Imported, Error> {
    let certificate = match input.content() {
        Content::Certificate => check::verify(input, check::decode(input)?)?.certificate,
        Content::Circuit => {
            let certificate = circuit::derive(&mut circuit::read(input)?, Spelling::Compact);
            confirm(certificate)?.certificate
        }
        Content::Source | Content::Term => {
            let mut loader =
                Loader::load(Some(input), with, &Vec::from_iter(extra.map(|extra| &*extra.text())))?;
            let extra = extra.map(|extra| loader.read_term(extra)).transpose()?;
            let (mut space, program) = Workspace::new(loader);
            let reader = Reader::new(&mut space, program)?;
            let (claims, error) = derive_picked(&mut space, &reader, wanted)?;
            return error.map_or(Ok(Imported { space, reader, claims, extra }), Err);
        }
    };
    let imported = import(&certificate, |name| picks(wanted, name), extra)?;
    let names = certificate.claims.iter().map(|claim| &*claim.name);
    match wanted {
        _ if !imported.claims.is_empty() => Ok(imported),
        Some(wanted) if !names.clone().any(|name| picks(Some(wanted), name)) => {
            Err(no_such_claim(wanted, names).into())
        }
        _ => Err(Diagnostic::unreadable(
            "not-a-typing",
            "a typing `Γ ⊢ t : T` is needed, and no such claim was chosen",
        )
        .into()),
    }
}
