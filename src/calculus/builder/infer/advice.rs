//! Which annotation may help where inference has failed.

use crate::calculus::source::{Definition, Program, Term, TermKind};
use crate::diagnostic::{Site, shortened};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Names};

fn holds(outer: Site, inner: Site) -> bool {
    outer.file == inner.file
        && outer.span.start <= inner.span.start
        && inner.span.end <= outer.span.end
}

fn mentions(term: &Term, name: Name) -> bool {
    spend(1);
    matches!(term.kind(), TermKind::Bound(own) if *own == name)
        || descend(|| term.parts().into_iter().any(|part| mentions(part, name)))
}

/// The variable without a type that the smallest subterm around a place uses, or is applied with.
fn culprit(term: &Term, site: Site, untyped: &mut Vec<Name>) -> Option<Name> {
    let outer = untyped.len();
    if let TermKind::Lambda(name, None, _) = term.kind() {
        untyped.push(*name);
    }
    let parts = term.parts();
    let inner = parts.iter().find(|part| holds(part.site, site));
    let inner = inner.and_then(|part| descend(|| culprit(part, site, untyped)));
    let used = || {
        untyped
            .iter()
            .rev()
            .copied()
            .find(|&name| mentions(term, name))
    };
    let parameter = || match (term.kind(), parts.first()?.kind()) {
        (TermKind::Apply(..), TermKind::Lambda(name, None, _)) => Some(*name),
        _ => None,
    };
    let found = inner.or_else(used).or_else(parameter);
    untyped.truncate(outer);
    found
}

pub fn what_to_annotate(
    program: &Program,
    names: &Names,
    definition: &Definition,
    site: Site,
) -> String {
    let text = &program.files[site.file].text()[site.span.start..site.span.end];
    let annotation = match culprit(&definition.term, site, &mut Vec::new()) {
        Some(name) => format!(
            "annotate the variable `{0}`, as in `\\({0}: U). …`",
            names.text(name)
        ),
        None => format!(
            "annotate this subterm, as in `({} : T)`",
            shortened(text, 40)
        ),
    };
    match (&definition.declared, definition.name) {
        (Some(_), _) => format!("if the term has this type, {annotation}"),
        (None, Some(name)) => format!(
            "if the term has a type, {annotation}, or declare it: `let {} : T = …`",
            names.text(name)
        ),
        (None, None) => format!("if the term has a type, {annotation}, or declare it: `… : T`"),
    }
}
