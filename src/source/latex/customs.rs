//! Customs of typeset judgements that show in their tokens: where premises part, kinds, and words in italics.

use super::atoms::{Atom, joined};
use super::symbols::Gap;
use crate::source::lexer::Class;
use crate::source::written::unmarked;
use crate::trusted::limits::spend;
use hashbrown::HashSet;

const RELATIONS: [&str; 6] = [":", "∈", "∉", "==", ">=", "="];

fn is_word(atom: &Atom, words: &[&str]) -> bool {
    atom.class == Class::Name && words.contains(&unmarked(&atom.text))
}

/// Whether a line stands for a derivation that is not shown: dots, a name, or a number in parentheses.
pub fn is_placeholder(atoms: &[Atom]) -> bool {
    let is_mark = |atom: &Atom| {
        matches!(atom.class, Class::Name | Class::Number)
            || atom.is_any(&["*", "⋮", "?", "(", ")", "[", "]", ".", ","])
    };
    let is_worded =
        |atom: &Atom| atom.class == Class::Name && unmarked(&atom.text).len() < atom.text.len();
    atoms.iter().all(is_mark)
        && atoms
            .iter()
            .filter(|atom| atom.class == Class::Name && !is_worded(atom))
            .count()
            <= 1
}

/// The premises that stand side by side. `breaks` says whether `&` and `\\` part them for sure.
pub fn premises(atoms: Vec<Atom>, breaks: bool) -> Vec<Vec<Atom>> {
    let mut parts: Vec<Vec<Atom>> = Vec::new();
    for atom in atoms {
        match parts.last_mut() {
            Some(part) if atom.gap < Gap::Wide => part.push(atom),
            _ => parts.push(vec![atom]),
        }
    }
    let (mut premises, mut is_related, mut is_sequent) = (Vec::<Vec<Atom>>::new(), false, false);
    for mut part in parts {
        let (has_turnstile, first) = (part.iter().any(|atom| atom.is("|-")), &part[0]);
        let starts_anew = premises
            .last()
            .and_then(|premise| premise.last())
            .is_none_or(|last| {
                let goes_on = last.is_any(&[":", "->", "|-", "+", "*", "(", "∈", "∉"])
                    || first.is_any(&[":", "->", "+", ")", ".", ",", "∈", "∉", "=", "==", ">="]);
                let is_whole =
                    is_related && (is_sequent || !(has_turnstile || last.is_any(&[",", ";", "."])));
                let has_relation = has_turnstile
                    || part
                        .iter()
                        .any(|atom| atom.is_any(&RELATIONS) || is_word(atom, &["free"]));
                !goes_on
                    && (breaks && first.gap == Gap::Break
                        || last.is("⋮") && !is_related
                        || is_whole && (has_relation || first.is("⋮") || first.is("*"))
                        || is_whole
                            && is_sequent
                            && !last.is(".")
                            && first.text.starts_with(['Γ', 'Δ']))
            });
        if starts_anew {
            (is_related, is_sequent) = (false, false);
            premises.push(Vec::new());
        }
        for atom in &part {
            is_related = !atom.is("|-") && (is_related || atom.is_any(&RELATIONS));
            is_sequent |= atom.is_any(&["|-", "∈", "∉", "=", "=="]);
        }
        premises
            .last_mut()
            .expect("one was started")
            .append(&mut part);
    }
    premises
}

/// Drops what says nothing of terms and types, and respells what has only one meaning.
pub fn tidy(atoms: Vec<Atom>) -> Vec<Atom> {
    let turnstile = atoms.iter().position(|atom| atom.is("|-"));
    let (mut tidied, mut rest) = (Vec::<Atom>::new(), &atoms[..]);
    while let Some(atom) = rest.split_off_first() {
        let (in_context, sign) = (
            turnstile.is_some_and(|at| atoms.len() - rest.len() <= at),
            |class, text: &str| Atom {
                class,
                text: text.to_owned(),
                ..atom.clone()
            },
        );
        let is_kind = |kind: &Atom| {
            kind.class == Class::Unknown && kind.is("*") || is_word(kind, &["Type", "type"])
        };
        let after_name = tidied.last().is_some_and(|last| last.class == Class::Name);
        match rest {
            // `X : *`, in a context or under a binder
            [kind, after @ ..]
                if atom.is(":")
                    && after_name
                    && is_kind(kind)
                    && (in_context || after.first().is_some_and(|next| next.is("."))) =>
            {
                if let [.., binder, _] = &mut tidied[..]
                    && (binder.is("\\") || is_word(binder, &["Π"]))
                {
                    (binder.class, binder.text) = (Class::Sign, "forall".to_owned());
                }
                rest = after;
            }
            _ if in_context && after_name && is_word(atom, &["type"]) => {}
            [name, dot, ..]
                if is_word(atom, &["Π"]) && name.class == Class::Name && dot.is(".") =>
            {
                tidied.push(sign(Class::Sign, "forall"))
            }
            [free, within, after @ ..]
                if is_word(atom, &["not"])
                    && is_word(free, &["free"])
                    && is_word(within, &["in"]) =>
            {
                tidied.pop_if(|last| is_word(last, &["is"]));
                tidied.push(sign(Class::Unknown, "∉"));
                rest = after;
            }
            // An `\fCenter` that the document does not define.
            _ if atom.is("⊦") => {
                let is_at_colon = tidied
                    .last()
                    .into_iter()
                    .chain(rest.first())
                    .any(|next| next.is(":"));
                tidied
                    .extend((turnstile.is_none() && !is_at_colon).then(|| sign(Class::Sign, "|-")));
            }
            _ if atom.is("*") => tidied.push(sign(Class::Sign, "*")),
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

/// The index after the bracket that closes the one at `open`, or after the atom there if it opens none.
fn after_group(atoms: &[Atom], open: usize) -> usize {
    let mut depth = 0;
    let closes = |atom: &Atom| {
        spend(1);
        depth += i32::from(atom.is("(")) - i32::from(atom.is(")"));
        depth <= 0
    };
    atoms
        .iter()
        .skip(open)
        .position(closes)
        .map_or(atoms.len(), |length| open + length + 1)
}

/// Puts in the dot of a binder where only one place can be meant: `λxλy.t`, `∀X(X → X)`, `∀X, X → X`.
fn with_dots(mut atoms: Vec<Atom>) -> Vec<Atom> {
    let mut missing = HashSet::new();
    for binder in 0..atoms.len() {
        let (is, is_forall) = (
            |index: usize, signs: &[&str]| atoms.get(index).is_some_and(|atom| atom.is_any(signs)),
            atoms[binder].is("forall"),
        );
        let (mut end, mut comma) = (binder + 1, None);
        while is(binder, &["\\", "forall"])
            && (is(end, &[",", "^"])
                || atoms.get(end).is_some_and(|atom| atom.class == Class::Name))
        {
            comma = comma.or(is(end, &[","]).then_some(end));
            end = after_group(&atoms, end + usize::from(is(end, &["^"])));
        }
        match comma {
            _ if end == binder + 1 || is(end, &["."]) => {}
            Some(comma) if is_forall => atoms[comma].text = ".".to_owned(),
            // Before an arrow, some authors end the scope with the parenthesis and some do not.
            None if is(end, &["\\", "forall"])
                || (is_forall
                    && is(end, &["("])
                    && !is(after_group(&atoms, end), &["->", "+", "-"])) =>
            {
                _ = missing.insert(end)
            }
            _ => {}
        }
    }
    let dotted = |(index, atom): (usize, Atom)| {
        [
            missing.contains(&index).then(|| Atom {
                class: Class::Sign,
                text: ".".to_owned(),
                ..atom.clone()
            }),
            Some(atom),
        ]
    };
    atoms
        .into_iter()
        .enumerate()
        .flat_map(dotted)
        .flatten()
        .collect()
}

/// Each run of two italic letters or more, by its start and its length.
fn runs(atoms: &[Atom]) -> impl Iterator<Item = (usize, usize)> {
    let lengths = atoms.chunk_by(|_, next| next.is_glued).map(<[Atom]>::len);
    lengths
        .scan(0, |start, length| {
            Some((std::mem::replace(start, *start + length), length))
        })
        .filter(|&(_, length)| length > 1)
}

fn spelling(run: &[Atom]) -> String {
    run.iter().map(|atom| &*atom.text).collect()
}

/// The runs of italic letters that can only be one name: a type such as `Nat`, the variable of an
/// assumption, or a word of three letters or more that `is_defined` knows.
pub fn words(atoms: &[Atom], is_defined: &dyn Fn(&str) -> bool, found: &mut HashSet<String>) {
    let turnstile = atoms.iter().position(|atom| atom.is("|-"));
    for (start, length) in runs(atoms) {
        let word = spelling(&atoms[start..start + length]);
        let before = atoms[..start]
            .iter()
            .rev()
            .take(8)
            .find(|atom| !atom.is("("));
        let after = atoms[start + length..]
            .iter()
            .take(8)
            .find(|atom| !atom.is(")"));
        let is_type = before.is_some_and(|atom| atom.is_any(&[":", "->", "^"]))
            || after.is_some_and(|atom| atom.is("->"));
        let is_wordlike = length >= 3 && !word[1..].contains(char::is_uppercase);
        let is_assumed = turnstile.is_some_and(|at| start < at)
            && after.is_some_and(|atom| atom.is(":"))
            && before.is_none_or(|atom| atom.is_any(&[",", ";", "{"]));
        if is_assumed
            || (is_type && is_wordlike && !after.is_some_and(|atom| atom.is("*")))
            || ((length >= 3 || word == "id") && is_defined(&word))
        {
            found.insert(word);
        }
    }
}

pub fn join_words(atoms: &mut Vec<Atom>, words: &HashSet<String>) {
    let join = |run: &[Atom]| match spelling(run) {
        text if run.len() > 1 && words.contains(&text) => {
            vec![Atom {
                text,
                site: joined(run[0].site, run[run.len() - 1].site),
                ..run[0].clone()
            }]
        }
        _ => run.to_vec(),
    };
    if !words.is_empty() {
        *atoms = atoms
            .chunk_by(|_, next| next.is_glued)
            .flat_map(join)
            .collect();
    }
}
