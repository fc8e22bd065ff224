//! Names that a brace, a comment or a formula of the text gives a meaning: `Γ = x : A, y : B`.

use crate::diagnostic::Site;
use crate::systems::formula::{Kind, Token, is_context_name};
use crate::tex::{Definition, Document, Place};
use crate::trusted::limits::{descend, spend};
use crate::trusted::systems::{Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

/// A definition may follow so many trees that it is meant for.
const FARTHEST: usize = 3;

/// Which definitions of the text a tree is read with.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// Only those of contexts, next to the tree.
    Contexts,
    All,
}

pub struct Meaning {
    pub tokens: Vec<Token>,
    /// Where the text gives it. `None` for a comment or a brace.
    pub site: Option<Site>,
}

#[derive(Default)]
pub struct Definitions {
    /// Indices into the definitions of the document, in order, each with the tokens of its meaning.
    of_text: HashMap<String, Vec<(usize, Vec<Token>)>>,
    /// Each with the number of trees before it.
    of_comments: HashMap<String, Vec<(usize, Vec<Token>)>>,
}

impl Definitions {
    pub fn add_text(&mut self, name: &Token, definition: usize, meaning: Vec<Token>) {
        let list = self.of_text.entry(name.text.clone()).or_default();
        list.push((definition, meaning));
    }

    pub fn add_comment(&mut self, name: &Token, after: usize, meaning: Vec<Token>) {
        let list = self.of_comments.entry(name.text.clone()).or_default();
        list.push((after, meaning));
    }

    /// Whether an equation near a tree has this name on its left, whatever it says.
    pub fn is_named_near(&self, name: &str, tree: Place, document: &Document) -> bool {
        let mut equations = self.of_text.get(name).into_iter().flatten();
        equations.any(|(index, _)| {
            let place = document.definitions[*index].place;
            place.headings == tree.headings && place.trees.abs_diff(tree.trees) <= 2
        })
    }

    pub fn meaning(
        &self,
        name: &str,
        tree: usize,
        scope: Scope,
        document: &Document,
    ) -> Option<Meaning> {
        if let Some(list) = self.of_comments.get(name) {
            let earlier = list.partition_point(|(after, _)| *after <= tree);
            return Some(Meaning {
                tokens: list[earlier.saturating_sub(1)].1.clone(),
                site: None,
            });
        }
        let place = document.trees[tree].place;
        let list = self.of_text.get(name)?;
        let entry = |(index, tokens): &'_ (usize, Vec<Token>)| (*index, tokens.clone());
        let definition = |index: usize| -> &Definition { &document.definitions[index] };
        let earlier = list.partition_point(|it| definition(it.0).place.trees <= place.trees);
        let is_near = |it: &&(usize, Vec<Token>)| {
            let own = definition(it.0).place;
            own.headings == place.headings && own.trees <= place.trees + FARTHEST
        };
        let later = list[earlier..].iter().take_while(is_near);
        let following = later.clone().filter(|it| {
            definition(it.0).follows_tree && definition(it.0).place.trees == place.trees + 1
        });
        let section =
            list[..earlier].partition_point(|it| definition(it.0).place.headings < place.headings);
        let before = list[section..earlier].iter().rev();
        let after = later.take(if scope == Scope::All { usize::MAX } else { 0 });
        for (index, tokens) in following
            .chain(before)
            .chain(after)
            .chain(list[..section].iter().rev())
            .map(entry)
        {
            spend(1 + tokens.len());
            let definition = definition(index);
            let is_in_section = definition.place.headings == place.headings;
            let is_next_to_tree = is_in_section && definition.place.trees >= place.trees;
            let is_word = name
                .chars()
                .take(2)
                .filter(char::is_ascii_alphabetic)
                .count()
                == 2;
            let is_context = is_context_name(name) && tokens.iter().any(|it| it.is_sign_of(":,∅↦"));
            if !is_in_section && !is_word
                || scope == Scope::Contexts && !(is_next_to_tree && is_context)
            {
                return None;
            }
            let is_schema = tokens.iter().any(|it| it.is("…") || it.text == name);
            let is_claim = matches!(&tokens[..], [only] if only.kind != Kind::Sign(crate::tex::Class::Ordinary))
                && !definition.is_announced;
            let may_not_be_printed = definition.is_doubtful && document.trees[tree].note.is_none();
            if may_not_be_printed {
                return None;
            }
            if !is_schema && !is_claim {
                return Some(Meaning {
                    tokens,
                    site: Some(definition.name[0].site),
                });
            }
        }
        None
    }
}

/// The names that some formulas bind, or give a type or a value.
pub fn declared_names(formulas: &Formulas, roots: &[Formula]) -> HashSet<Formula> {
    let mut names = HashSet::new();
    for part in crate::systems::formula::occurring(formulas, roots) {
        names.extend(formulas.binding(part).map(|binding| binding.variable));
        if let Some(replacement) = formulas.replacement(part) {
            names.extend(
                replacement
                    .entries()
                    .into_iter()
                    .map(|[variable, _]| variable),
            );
        }
        let mut entries: Vec<Formula> = formulas
            .zones(part)
            .iter()
            .flat_map(|&zone| formulas.members(zone))
            .collect();
        if formulas.operator(part) == Some(Operator::MapsTo) {
            entries.push(part);
        }
        names.extend(
            entries
                .into_iter()
                .filter_map(|entry| formulas.entry(entry))
                .map(|[name, _]| name),
        );
    }
    names
}

/// A formula with meanings in the place of names. A binder around a name binds in its meaning too.
/// `expanded` has the names that are done. Within its own meaning, a name stands for itself.
pub fn expand(
    formulas: &mut Formulas,
    formula: Formula,
    meanings: &HashMap<Formula, Formula>,
    expanded: &mut HashMap<Formula, Formula>,
) -> Formula {
    if meanings.is_empty() {
        return formula;
    }
    if let Some(&known) = expanded.get(&formula) {
        return known;
    }
    let Some(&meaning) = meanings.get(&formula) else {
        return formulas.with_parts(formula, |formulas, part| {
            expand(formulas, part, meanings, expanded)
        });
    };
    expanded.insert(formula, formula);
    let whole = descend(|| expand(formulas, meaning, meanings, expanded));
    expanded.insert(formula, whole);
    whole
}
