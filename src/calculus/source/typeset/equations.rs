//! Names that stand for a context, a type, a term or a judgement, by a comment or by a formula of the text.
//!
//! After `% lvec: $\Gamma = x : A$`, or "Let $\Gamma = x : A$", the line `Γ ⊢ x : A` is read as `x : A ⊢ x : A`.

use super::atoms::{Atom, spell};
use super::{conventions, words};
use crate::calculus::source::lexer::Class;
use crate::calculus::source::written::unmarked;
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::tex::{Definition, Document, Family, Place};
use crate::trusted::limits::{descend, spend};
use hashbrown::{HashMap, HashSet};

struct Equation {
    /// How many trees come before it.
    after: usize,
    meaning: Vec<Atom>,
}

#[derive(Default)]
pub struct Equations {
    of_comments: HashMap<String, Vec<Equation>>,
    /// Indices into the document's definitions, in order.
    of_text: HashMap<String, Vec<usize>>,
}

/// Which definitions of the text a tree is read with.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// Only those of contexts, next to the tree.
    Plain,
    WithDefinitions,
}

/// Definitions that each use the last twice would otherwise cost the whole document its verdicts.
const MOST_FROM_TEXT: usize = 2000;

/// Whether a meaning is a context or a judgement, which stands without parentheses.
fn is_list(meaning: &[Atom]) -> bool {
    let first_sign = meaning
        .iter()
        .find(|atom| atom.is_any(&["\\", "forall", ":", ",", "|-", "∅", ">="]));
    first_sign.is_some_and(|atom| !atom.is_any(&["\\", "forall"]))
        || meaning.iter().any(|atom| atom.is("|-"))
}

/// The one name that some atoms spell: a letter, a word, a ket or a symbol.
fn name_of(atoms: &[Atom]) -> Option<String> {
    match atoms {
        [only] if only.class == Class::Ket => Some(format!("|{}⟩", only.text)),
        [only] => (only.is_name() || only.obscure.is_some()).then(|| only.text.clone()),
        [_, rest @ ..] => rest
            .iter()
            .all(|atom| atom.is_glued)
            .then(|| words::spelling(atoms)),
        [] => None,
    }
}

/// The names that some atoms bind, or give a type in a context.
pub fn bound_names(atoms: &[Atom]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, _) in atoms
        .iter()
        .enumerate()
        .filter(|(_, it)| it.is_any(&["\\", "forall"]))
    {
        let binders = atoms[index + 1..]
            .iter()
            .take_while(|it| it.is_name() || it.is(","));
        names.extend(binders.map(|atom| atom.text.clone()));
    }
    let is_context = is_list(atoms) && atoms.iter().any(|atom| atom.is(","));
    let turnstile = atoms.iter().position(|atom| atom.is("|-"));
    let context = &atoms[..turnstile.unwrap_or(if is_context { atoms.len() } else { 0 })];
    let declared = context.windows(2).filter(|pair| pair[1].is(":"));
    names.extend(declared.map(|pair| pair[0].text.clone()));
    spend(names.len());
    names
}

impl Equations {
    pub fn new(document: &Document) -> Result<Self, Diagnostic> {
        let mut equations = Self::default();
        for comment in &document.comments {
            let Some(glyphs) = &comment.formula else {
                continue;
            };
            let atoms = conventions::tidy(&spell(glyphs, document)?);
            let sign = atoms.iter().position(|atom| atom.is("="));
            let sides = sign.and_then(|sign| Some((name_of(&atoms[..sign])?, &atoms[sign + 1..])));
            let Some((name, meaning)) = sides.filter(|(_, meaning)| !meaning.is_empty()) else {
                let headline = "an equation defines one name: `% lvec: $\\Gamma = x : A$`";
                return Err(document.point(
                    comment.site,
                    Diagnostic::unreadable(Reason::Syntax, headline),
                ));
            };
            equations
                .of_comments
                .entry(name)
                .or_default()
                .push(Equation {
                    after: comment.after,
                    meaning: meaning.to_vec(),
                });
        }
        for (index, definition) in document.definitions.iter().enumerate() {
            let name = spell(&definition.name, document)
                .ok()
                .and_then(|atoms| name_of(&atoms));
            // `i = 1` sets an index, and leaves the imaginary unit as it is.
            if let Some(name) = name.filter(|name| name != "i") {
                equations.of_text.entry(name).or_default().push(index);
            }
        }
        Ok(equations)
    }

    /// The latest meaning that a comment gives a name before a tree, or else its first.
    fn by_comment(&self, name: &str, tree: usize) -> Option<&[Atom]> {
        let equations = self.of_comments.get(name)?;
        let earlier = equations.partition_point(|equation| equation.after <= tree);
        Some(&equations[earlier.saturating_sub(1)].meaning)
    }

    /// The definitions of a name that a tree may use, the nearest first: its "where", and then those before it.
    fn by_text<'d>(
        &self,
        name: &str,
        tree: Place,
        document: &'d Document,
    ) -> impl Iterator<Item = (usize, &'d Definition)> {
        let indices = self.of_text.get(name).map_or(&[][..], Vec::as_slice);
        let entry = |&index: &usize| (index, &document.definitions[index]);
        let earlier = indices.partition_point(|index| entry(index).1.place.trees <= tree.trees);
        let later = indices[earlier..].iter().map(entry);
        let next =
            later.take_while(move |(_, it)| it.place.trees == tree.trees + 1 && it.follows_tree);
        next.chain(indices[..earlier].iter().rev().map(entry))
    }
}

/// Puts the meanings of names into the lines of one tree.
pub struct Substitution<'s> {
    pub equations: &'s Equations,
    pub document: &'s Document,
    pub tree: usize,
    pub reading: Reading,
    /// Whether a statement of a comment or a source defines a name, which then wins over the text.
    pub is_defined: &'s dyn Fn(&str) -> bool,
    /// The names that the tree binds or assumes, and its words in italics.
    pub variables: HashSet<String>,
    pub words: HashSet<String>,
    /// The definitions of the text that were used, by their index.
    pub used: Vec<usize>,
}

/// What a part of a line is being replaced under.
#[derive(Default)]
struct Enclosing {
    /// The place of the name in the tree that these atoms are part of the meaning of.
    site: Option<Site>,
    /// The names whose meanings are being put in. None is replaced within its own meaning.
    open: Vec<String>,
    /// The names that those meanings bind.
    bound: Vec<String>,
    /// How many names of the line the text has given a meaning.
    from_text: usize,
}

impl Substitution<'_> {
    pub fn line(&mut self, atoms: &[Atom]) -> Result<Vec<Atom>, Diagnostic> {
        let mut out = Vec::new();
        self.add(atoms, &mut Enclosing::default(), &mut out)?;
        Ok(out)
    }

    fn add(
        &mut self,
        atoms: &[Atom],
        within: &mut Enclosing,
        out: &mut Vec<Atom>,
    ) -> Result<(), Diagnostic> {
        for run in words::runs(atoms) {
            if run.len() > 1 && self.replace(run, true, within, out)? {
                continue;
            }
            let is_word = run.len() > 1 && self.words.contains(&words::spelling(run));
            for atom in run {
                if !self.replace(std::slice::from_ref(atom), !is_word, within, out)? {
                    out.push(Atom {
                        site: within.site.unwrap_or(atom.site),
                        ..atom.clone()
                    });
                }
            }
        }
        Ok(())
    }

    /// Adds the meaning of a name, and says whether it has one.
    fn replace(
        &mut self,
        atoms: &[Atom],
        may_use_text: bool,
        within: &mut Enclosing,
        out: &mut Vec<Atom>,
    ) -> Result<bool, Diagnostic> {
        spend(4 + within.open.len() + within.bound.len());
        let Some(name) = name_of(atoms).filter(|name| !within.open.contains(name)) else {
            return Ok(false);
        };
        let is_variable =
            |atom: &Atom| self.variables.contains(&atom.text) || within.bound.contains(&atom.text);
        let may_use_text = may_use_text && !atoms.iter().any(is_variable);
        let meaning = match self.equations.by_comment(&name, self.tree) {
            Some(meaning) => Some(meaning.to_vec()),
            None if may_use_text => {
                let meaning = self.by_text(&name, atoms)?;
                within.from_text += usize::from(meaning.is_some());
                meaning
            }
            None => None,
        };
        let Some(meaning) = meaning else {
            return Ok(false);
        };
        if within.from_text > MOST_FROM_TEXT {
            let fault = Diagnostic::unreadable(
                Reason::TextDefinition,
                "the definitions of the text make this line too long to read",
            );
            return Err(self
                .document
                .point(within.site.unwrap_or(atoms[0].site), fault));
        }
        let outer_site = within.site;
        let outer_bound = within.bound.len();
        let here = Atom {
            site: outer_site.unwrap_or(atoms[0].site),
            ..atoms[0].clone()
        };
        let needs_parentheses = !is_list(&meaning) && meaning.len() > 1;
        let parenthesis = |text| needs_parentheses.then(|| here.respelt(Class::Sign, text));
        out.extend(parenthesis("("));
        within.site = Some(here.site);
        within.open.push(name);
        within.bound.extend(bound_names(&meaning));
        descend(|| self.add(&meaning, within, out))?;
        within.bound.truncate(outer_bound);
        within.open.pop();
        within.site = outer_site;
        out.extend(parenthesis(")"));
        Ok(true)
    }

    fn by_text(&mut self, name: &str, atoms: &[Atom]) -> Result<Option<Vec<Atom>>, Diagnostic> {
        let tree = self.document.trees[self.tree].place;
        // Authors use a plain letter anew in each section, and a word or a symbol throughout.
        let is_letter = matches!(atoms, [only] if only.is_name() && only.family == Family::Math);
        for (index, definition) in self.equations.by_text(name, tree, self.document) {
            spend(1);
            let is_in_section = definition.place.headings == tree.headings;
            let is_next_to_tree = is_in_section && definition.place.trees >= tree.trees;
            let is_too_far =
                is_letter && !is_in_section || self.reading == Reading::Plain && !is_next_to_tree;
            if is_too_far || (self.is_defined)(unmarked(name)) {
                break;
            }
            let meaning = match spell(&definition.meaning, self.document) {
                Ok(meaning) => conventions::tidy(&meaning),
                Err(_) if self.reading == Reading::Plain && !name.starts_with(['Γ', 'Δ']) => {
                    break;
                }
                Err(fault) => {
                    return Err(fault.detail(format!(
                        "a tree uses this definition of {}",
                        crate::diagnostic::quoted(unmarked(name))
                    )));
                }
            };
            // `Γ = x₁ : A₁, …` tells what contexts are like, and `A = B` is most often a claim.
            let is_schema = meaning.iter().any(|atom| atom.is("⋮"));
            let is_claim = meaning.len() == 1 && meaning[0].is_name() && !definition.is_announced;
            let is_recursive = meaning.iter().any(|atom| atom.text == name)
                && !bound_names(&meaning).iter().any(|it| it == name);
            if is_schema || is_claim || is_recursive {
                continue;
            }
            let is_context =
                is_list(&meaning) && meaning.iter().any(|atom| atom.is_any(&[":", "∅"]));
            if self.reading == Reading::Plain && !is_context {
                break;
            }
            // One branch may hold both the definition and the tree.
            if definition.is_doubtful && self.document.trees[self.tree].note.is_none() {
                let headline = "TeX may not print this definition, which a tree uses: it stands under a test that lvec cannot decide";
                let fault = Diagnostic::unreadable(Reason::UnknownBranch, headline)
                    .hint("give the name its meaning in a comment: `% lvec: $… = …$`");
                return Err(self.document.point(definition.name[0].site, fault));
            }
            if !self.used.contains(&index) {
                self.used.push(index);
            }
            return Ok(Some(meaning));
        }
        Ok(None)
    }
}
