//! Parting premises that stand side by side, and telling one that stands for a derivation left out.

use super::atoms::Atom;
use crate::calculus::source::lexer::Class;
use crate::calculus::source::written::unmarked;
use crate::tex::{Family, Gap};

const RELATIONS: [&str; 6] = [":", "∈", "∉", "==", ">=", "="];

/// What stands in the place of a derivation that is not shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Placeholder {
    /// Nothing at all, as in `\AxiomC{}`.
    Empty,
    /// Dots, a name such as 𝒟₁, or a number in parentheses.
    Mark,
    /// Words of text, such as "by Lemma 3".
    Words,
}

/// Whether a name is one that derivations have, and formulas do not.
fn names_a_derivation(atom: &Atom) -> bool {
    let is_ornate = matches!(
        atom.family,
        Family::Calligraphic | Family::Script | Family::Fraktur
    );
    let stem = unmarked(&atom.text);
    is_ornate || stem.starts_with(['D', 'Π', 'δ', 'Σ', 'Φ', 'Ξ']) || stem.starts_with("pi")
}

pub fn placeholder(atoms: &[Atom]) -> Option<Placeholder> {
    let is_mark = |atom: &Atom| atom.is_any(&["*", "⋮", "?", "(", ")", "[", "]", ".", ",", "^"]);
    if !atoms
        .iter()
        .all(|atom| matches!(atom.class, Class::Name | Class::Number) || is_mark(atom))
    {
        return None;
    }
    let is_text = |atom: &&Atom| {
        !matches!(
            atom.family,
            Family::Math | Family::Calligraphic | Family::Script | Family::Fraktur
        )
    };
    let (words, letters): (Vec<_>, Vec<_>) = atoms
        .iter()
        .filter(|atom| atom.is_name())
        .partition(is_text);
    let is_in_parentheses = matches!(atoms, [first, .., last] if first.is("(") && last.is(")"));
    match (&words[..], &letters[..]) {
        _ if atoms.is_empty() => Some(Placeholder::Empty),
        ([], []) => Some(Placeholder::Mark),
        ([], [name]) if names_a_derivation(name) || is_in_parentheses => Some(Placeholder::Mark),
        ([_, ..], []) => Some(Placeholder::Words),
        _ => None,
    }
}

/// A premise as far as it has been read.
#[derive(Default)]
struct Premise {
    atoms: Vec<Atom>,
    /// Whether a relation follows its turnstile, or it has one and no turnstile.
    is_related: bool,
    /// Whether it has a turnstile, or is a side condition.
    is_sequent: bool,
}

impl Premise {
    fn extend(&mut self, part: &[Atom]) {
        for atom in part {
            self.is_related = !atom.is("|-") && (self.is_related || atom.is_any(&RELATIONS));
            self.is_sequent |= atom.is_any(&["|-", "∈", "∉", "=", "=="]);
        }
        self.atoms.extend_from_slice(part);
    }

    /// Whether what follows a wide gap is another premise.
    fn ends_before(&self, part: &[Atom]) -> bool {
        let (Some(last), Some(first)) = (self.atoms.last(), part.first()) else {
            return false;
        };
        let wants_more = last.is_any(&[":", "->", "|-", "+", "*", "(", "∈", "∉"]);
        let continues = first.is_any(&[":", "->", "+", ")", ".", ",", "∈", "∉", "=", "==", ">="]);
        if wants_more || continues {
            return false;
        }
        let has_turnstile = part.iter().any(|atom| atom.is("|-"));
        let may_be_context = !self.is_sequent && (has_turnstile || last.is_any(&[",", ";", "."]));
        let is_whole = self.is_related && !may_be_context;
        let is_relation = |atom: &Atom| atom.is_any(&RELATIONS) || atom.is_word(&["free", "fresh"]);
        let is_statement =
            has_turnstile || part.iter().any(is_relation) || first.is_any(&["⋮", "*"]);
        let starts_context = self.is_sequent && !last.is(".") && first.text.starts_with(['Γ', 'Δ']);
        let is_after_dots = last.is("⋮") && !self.is_related;
        let is_after_condition = last.is_word(&["fresh"]);
        first.gap == Gap::Break
            || is_after_dots
            || is_after_condition
            || is_whole && (is_statement || starts_context)
    }
}

/// The premises in a stretch of a tree.
pub fn split(atoms: &[Atom]) -> Vec<Vec<Atom>> {
    let mut premises = Vec::new();
    let mut current = Premise::default();
    for part in atoms.chunk_by(|_, next| next.gap < Gap::Wide) {
        if current.ends_before(part) {
            premises.push(std::mem::take(&mut current).atoms);
        }
        current.extend(part);
    }
    premises.push(current.atoms);
    premises.retain(|premise| !premise.iter().all(|atom| atom.is_any(&[",", ";", "."])));
    premises
}
