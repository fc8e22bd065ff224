//! Names that stand for a context, a type, a term or a judgement: `% lvec: $\Gamma = x : A$`.

use super::atoms::{Atom, spell};
use super::conventions;
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::source::lexer::Class;
use crate::tex::Document;
use crate::trusted::limits::{descend, spend};
use hashbrown::HashMap;

struct Equation {
    /// How many trees come before it.
    after: usize,
    meaning: Vec<Atom>,
}

#[derive(Default)]
pub struct Equations(HashMap<String, Vec<Equation>>);

/// Whether a meaning is a context or a judgement, which stands without parentheses.
fn is_list(meaning: &[Atom]) -> bool {
    let first_sign = meaning
        .iter()
        .find(|atom| atom.is_any(&["\\", "forall", ":", ",", "|-", "∅", ">="]));
    first_sign.is_some_and(|atom| !atom.is_any(&["\\", "forall"]))
        || meaning.iter().any(|atom| atom.is("|-"))
}

impl Equations {
    /// Those of a document's comments.
    pub fn of_comments(document: &Document) -> Result<Self, Diagnostic> {
        let mut equations = Self::default();
        for comment in &document.comments {
            let Some(glyphs) = &comment.formula else {
                continue;
            };
            match &conventions::tidy(&spell(glyphs, document)?)[..] {
                [name, equals, meaning @ ..]
                    if name.is_name() && equals.is("=") && !meaning.is_empty() =>
                {
                    let equation = Equation {
                        after: comment.after,
                        meaning: meaning.to_vec(),
                    };
                    equations
                        .0
                        .entry(name.text.clone())
                        .or_default()
                        .push(equation);
                }
                _ => {
                    let headline = "an equation defines one name: `% lvec: $\\Gamma = x : A$`";
                    return Err(document.point(
                        comment.site,
                        Diagnostic::unreadable(Reason::Syntax, headline),
                    ));
                }
            }
        }
        Ok(equations)
    }

    /// The latest meaning of a name before a tree, or else its first.
    fn meaning(&self, name: &str, tree: usize) -> Option<&[Atom]> {
        let equations = self.0.get(name)?;
        let earlier = equations.partition_point(|equation| equation.after <= tree);
        Some(&equations[earlier.saturating_sub(1)].meaning)
    }

    /// A line of a tree, with the meaning of each name in its place.
    pub fn substitute(&self, atoms: &[Atom], tree: usize) -> Vec<Atom> {
        let mut substitution = Substitution {
            equations: self,
            tree,
            open: Vec::new(),
            atoms: Vec::new(),
        };
        substitution.add(atoms, None);
        substitution.atoms
    }
}

struct Substitution<'e> {
    equations: &'e Equations,
    tree: usize,
    /// The names whose meanings are being put in. None is replaced within its own meaning.
    open: Vec<&'e str>,
    atoms: Vec<Atom>,
}

impl<'e> Substitution<'e> {
    /// `site` is that of the name in the tree that these atoms are part of the meaning of.
    fn add(&mut self, atoms: &'e [Atom], site: Option<Site>) {
        for atom in atoms {
            spend(4 + self.open.len());
            let atom_here = Atom {
                site: site.unwrap_or(atom.site),
                ..atom.clone()
            };
            let may_be_defined = atom.is_name() && !self.open.contains(&&*atom.text);
            let Some(meaning) = self
                .equations
                .meaning(&atom.text, self.tree)
                .filter(|_| may_be_defined)
            else {
                self.atoms.push(atom_here);
                continue;
            };
            let needs_parentheses = !is_list(meaning) && meaning.len() > 1;
            let parenthesis =
                |text| needs_parentheses.then(|| atom_here.respelt(Class::Sign, text));
            self.atoms.extend(parenthesis("("));
            self.open.push(&atom.text);
            descend(|| self.add(meaning, Some(atom_here.site)));
            self.open.pop();
            self.atoms.extend(parenthesis(")"));
        }
    }
}
