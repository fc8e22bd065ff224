//! The `% lvec:` comments with which a LaTeX export reads back.

use super::document::Document;
use super::naming::Entry;
use super::statements::{assumption, definition};
use crate::notation::latex::Latex;
use crate::notation::markup::Markup;
use crate::notation::{Font, Space};
use crate::trusted::limits::descend;
use hashbrown::{HashMap, HashSet};

/// TeX reads lines of a bounded length, so a long comment goes on in the next.
fn comment(text: &str, may_end: char) -> String {
    let mut out = String::from("% lvec: ");
    let mut start = 0;
    for part in text
        .replace("%\n", "")
        .replace('\n', " ")
        .split_inclusive(may_end)
    {
        if out.len() - start > 120 {
            start = out.len();
            // A comment that starts with a backslash defines macros.
            out += if part.starts_with('\\') {
                "\n% lvec:   {}"
            } else {
                "\n% lvec:   "
            };
        }
        out += part;
    }
    out + "\n"
}

/// Defines a name after those that it needs.
fn define(entry: &Entry, undefined: &mut HashMap<(Space, String), &Entry>, out: &mut String) {
    let Some(space) = entry.space else {
        return *out += &comment(&format!("${}$", Latex::set(&entry.equation())), ',');
    };
    if undefined.remove(&(space, entry.name.text())).is_some() {
        entry.meaning.words(&mut |font, name| {
            let needed = undefined
                .get(&(space, name.to_string()))
                .copied()
                .filter(|_| matches!(font, Font::TypeName | Font::TermName));
            needed
                .into_iter()
                .for_each(|needed| descend(|| define(needed, undefined, out)));
        });
        *out += &comment(
            &(definition(space, entry.name.clone(), entry.meaning.clone()).text() + ";"),
            '+',
        );
    }
}

/// What the legend says, for lvec.
pub fn legend(document: &Document) -> String {
    let mut undefined = document
        .legend
        .iter()
        .filter_map(|entry| Some(((entry.space?, entry.name.text()), entry)))
        .collect();
    let mut out: String = document
        .declarations
        .iter()
        .map(|statement| comment(&(statement.text() + ";"), ','))
        .collect();
    document
        .legend
        .iter()
        .for_each(|entry| define(entry, &mut undefined, &mut out));
    let chains = Vec::from_iter(document.claims.iter().flat_map(|claim| &claim.chain));
    if !chains.is_empty() {
        out += "% lvec: \\def\\lvecopen{(}\\def\\lvecclose{)}\\def\\lvecrow#1{\\mbox{#1}}\\def\\lvecremark#1{}\n";
    }
    let mut assumed = HashSet::new();
    for typing in chains.iter().flat_map(|chain| &chain.assumptions) {
        let statement = assumption(typing.clone()).text() + ";";
        if assumed.insert(statement.clone()) {
            out += &comment(&statement, '+');
        }
    }
    out
}
