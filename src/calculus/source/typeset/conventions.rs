//! Conventions of typeset judgements that the source language does not have: kinds, `Π`, and binders without a dot.

use super::atoms::Atom;
use crate::calculus::source::lexer::Class;
use crate::trusted::limits::spend;
use hashbrown::HashSet;

fn is_kind(atom: &Atom) -> bool {
    atom.class == Class::Unknown && atom.is("*") || atom.is_word(&["Type", "type"])
}

/// Drops what says nothing of terms and types, and respells what has only one meaning.
pub fn tidy(atoms: &[Atom]) -> Vec<Atom> {
    let turnstile = atoms.iter().position(|atom| atom.is("|-"));
    let mut tidied = Vec::<Atom>::new();
    let mut rest = atoms;
    while let Some(atom) = rest.split_off_first() {
        let in_context = turnstile.is_some_and(|at| atoms.len() - rest.len() <= at);
        let after_name = tidied.last().is_some_and(Atom::is_name);
        let is_before_dot = |after: &[Atom]| after.first().is_some_and(|next| next.is("."));
        match rest {
            // `X : *`, in a context or under a binder
            [kind, after @ ..]
                if atom.is(":")
                    && after_name
                    && is_kind(kind)
                    && (in_context || is_before_dot(after)) =>
            {
                if let [.., binder, _] = &mut tidied[..]
                    && (binder.is("\\") || binder.is_word(&["Π"]))
                {
                    *binder = binder.respelt(Class::Sign, "forall");
                }
                rest = after;
            }
            _ if in_context && after_name && atom.is_word(&["type"]) => {}
            [name, dot, ..] if atom.is_word(&["Π"]) && name.is_name() && dot.is(".") => {
                tidied.push(atom.respelt(Class::Sign, "forall"));
            }
            [free, within, after @ ..]
                if atom.is_word(&["not"]) && free.is_word(&["free"]) && within.is_word(&["in"]) =>
            {
                tidied.pop_if(|last| last.is_word(&["is"]));
                tidied.push(atom.respelt(Class::Unknown, "∉"));
                rest = after;
            }
            // An `\fCenter` that the document does not define.
            _ if atom.is("⊦") => {
                let is_at_colon = tidied
                    .last()
                    .into_iter()
                    .chain(rest.first())
                    .any(|next| next.is(":"));
                if turnstile.is_none() && !is_at_colon {
                    tidied.push(atom.respelt(Class::Sign, "|-"));
                }
            }
            _ if atom.is("*") => tidied.push(atom.respelt(Class::Sign, "*")),
            _ => tidied.push(atom.clone()),
        }
    }
    while tidied.len() > 1
        && tidied
            .pop_if(|last| last.is_any(&[".", ",", ";"]))
            .is_some()
    {}
    with_dots(tidied)
}

/// `X fresh` as `X ∉ Γ`, for the context of the line below it.
pub fn freshness(atoms: &[Atom], below: &[Atom]) -> Option<Vec<Atom>> {
    let (fresh, names) = atoms
        .split_last()
        .filter(|(last, _)| last.is_word(&["fresh"]))?;
    let names = names
        .split_last()
        .filter(|(last, _)| last.is_word(&["is"]))
        .map_or(names, |(_, names)| names);
    let context = &below[..below.iter().position(|atom| atom.is("|-"))?];
    let context = context.iter().map(|atom| Atom {
        site: fresh.site,
        ..atom.clone()
    });
    Some(
        names
            .iter()
            .cloned()
            .chain([fresh.respelt(Class::Unknown, "∉")])
            .chain(context)
            .collect(),
    )
}

/// The index after the bracket that closes the one at `open`, or after the atom there if it opens none.
fn after_group(atoms: &[Atom], open: usize) -> usize {
    let mut depth = 0;
    for (index, atom) in atoms.iter().enumerate().skip(open) {
        spend(1);
        depth += i32::from(atom.is("(")) - i32::from(atom.is(")"));
        if depth <= 0 {
            return index + 1;
        }
    }
    atoms.len()
}

/// Puts in the dot of a binder where only one place can be meant: `λxλy.t`, `∀X(X → X)`, `∀X, X → X`.
fn with_dots(mut atoms: Vec<Atom>) -> Vec<Atom> {
    let mut missing = HashSet::new();
    for binder in 0..atoms.len() {
        let is =
            |index: usize, signs: &[&str]| atoms.get(index).is_some_and(|atom| atom.is_any(signs));
        if !is(binder, &["\\", "forall"]) {
            continue;
        }
        let mut end = binder + 1;
        let mut comma = None;
        while is(end, &[",", "^"]) || atoms.get(end).is_some_and(Atom::is_name) {
            comma = comma.or(is(end, &[","]).then_some(end));
            end = after_group(&atoms, end + usize::from(is(end, &["^"])));
        }
        let is_forall = atoms[binder].is("forall");
        // Before an arrow, some authors end the scope with the parenthesis and some do not.
        let is_whole_group = is(end, &["("]) && !is(after_group(&atoms, end), &["->", "+", "-"]);
        match comma {
            _ if end == binder + 1 || is(end, &["."]) => {}
            Some(comma) if is_forall => atoms[comma].text = ".".to_owned(),
            None if is(end, &["\\", "forall"]) || is_forall && is_whole_group => {
                _ = missing.insert(end)
            }
            _ => {}
        }
    }
    let mut dotted = Vec::new();
    for (index, atom) in atoms.into_iter().enumerate() {
        if missing.contains(&index) {
            dotted.push(atom.respelt(Class::Sign, "."));
        }
        dotted.push(atom);
    }
    dotted
}
