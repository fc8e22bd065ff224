//! Runs of italic letters that can only be one name, such as `Nat` in `x : Nat`.

use super::atoms::Atom;
use hashbrown::HashSet;

pub fn runs(atoms: &[Atom]) -> impl Iterator<Item = &[Atom]> {
    atoms.chunk_by(|_, next| next.is_glued)
}

pub fn spelling(run: &[Atom]) -> String {
    run.iter().map(|atom| &*atom.text).collect()
}

/// Adds the words of a line: a type, the variable of an assumption, or a word that `is_defined` knows.
pub fn find(atoms: &[Atom], is_defined: &dyn Fn(&str) -> bool, found: &mut HashSet<String>) {
    let turnstile = atoms.iter().position(|atom| atom.is("|-"));
    let mut end = 0;
    for run in runs(atoms) {
        let start = end;
        end += run.len();
        if run.len() == 1 {
            continue;
        }
        let word = spelling(run);
        let before = atoms[..start]
            .iter()
            .rev()
            .take(8)
            .find(|atom| !atom.is("("));
        let after = atoms[end..].iter().take(8).find(|atom| !atom.is(")"));
        let is_before = |signs: &[&str]| after.is_some_and(|atom| atom.is_any(signs));
        let stands_as_type =
            before.is_some_and(|atom| atom.is_any(&[":", "->", "^"])) || is_before(&["->"]);
        let is_wordlike = run.len() >= 3 && !word[1..].contains(char::is_uppercase);
        let is_type = stands_as_type && is_wordlike && !is_before(&["*"]);
        let starts_entry = before.is_none_or(|atom| atom.is_any(&[",", ";", "{"]));
        let is_assumed =
            turnstile.is_some_and(|at| start < at) && starts_entry && is_before(&[":"]);
        let is_long_enough = run.len() >= 3 || word == "id";
        if is_assumed || is_type || is_long_enough && is_defined(&word) {
            found.insert(word);
        }
    }
}

/// The atoms with each of these words as one name.
pub fn join(atoms: &[Atom], words: &HashSet<String>) -> Vec<Atom> {
    let mut joined = Vec::new();
    for run in runs(atoms) {
        match run {
            [first, .., last] if words.contains(&spelling(run)) => {
                joined.push(Atom {
                    text: spelling(run),
                    site: first.site.joined(last.site),
                    ..first.clone()
                });
            }
            _ => joined.extend_from_slice(run),
        }
    }
    joined
}
