//! The same typings with no shortcut, as a certificate that the kernel has accepted anew.

use crate::calculus::builder::proof::import::Import;
use crate::calculus::builder::proof::{Workspace, emit};
use crate::calculus::builder::reduction::letter::Lines;
use crate::calculus::check::{Accepted, confirm};
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::trusted::calculus::certificate::Spelling;

/// `claims` are positions. Each must be that of a typing.
pub fn to_the_letter(
    accepted: &mut Accepted,
    claims: &[usize],
) -> Result<Accepted<'static>, Diagnostic> {
    let titles: Vec<String> = accepted
        .certificate
        .claims
        .iter()
        .map(|it| quoted(&it.name))
        .collect();
    let space = &mut Workspace::new(
        accepted.kernel.names.clone(),
        accepted.kernel.types.scalars.clone(),
    );
    let mut import = Import::new(accepted, space);
    let mut lines = Lines::default();
    let mut typings = Vec::new();
    for &index in claims {
        let Some(mut claim) = import.claim(space, index) else {
            let headline = format!(
                "--strict writes the rules of Figure 2, and {} is no typing",
                titles[index]
            );
            let hint = "choose a typing with --claim, or use `--to lvec`, which takes no shortcut in orderings either";
            return Err(Diagnostic::unreadable(Reason::NotATyping, headline).hint(hint));
        };
        claim.proof = lines.line(
            space,
            claim.proof,
            &claim.context.clone().unwrap_or_default(),
        );
        typings.push(claim);
    }
    confirm(emit(space, &typings, Spelling::Explicit))
}
