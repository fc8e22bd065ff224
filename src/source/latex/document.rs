//! A document as its trees and its `% lvec:` comments.

use super::atoms::Atom;
use super::customs;
use super::mouth::Mouth;
use super::packages::{Finder, Node};
use super::stream::{Opener, Stream};
use super::tokens::Place;
use crate::diagnostic::{Diagnostic, Input, Reason};
use crate::source::lexer::{Class, Token, Tokens};
use crate::source::statements::KEYWORDS;
use crate::source::terms::Site;
use crate::source::written::outline::{Outline, RawLine};
use crate::source::written::unmarked;
use crate::trusted::limits::{descend, spend};
use crate::trusted::syntax::normalised;
use hashbrown::{HashMap, HashSet};
use std::path::PathBuf;

/// Source statements in a comment, or in several that follow one another.
pub struct Remark {
    pub file: usize,
    pub tokens: Tokens,
    /// How many trees come before it.
    pub after: usize,
}

pub struct NamedTree {
    /// The name that a comment gives it.
    pub given: Option<String>,
    pub site: Site,
    root: Result<usize, Diagnostic>,
}

/// `% lvec: $\Gamma = …$`
struct Equation {
    after: usize,
    meaning: Vec<Atom>,
}

#[derive(Default)]
pub struct Document {
    /// The first is the document itself.
    pub files: Vec<Input>,
    pub remarks: Vec<Remark>,
    pub(super) trees: Vec<NamedTree>,
    pub(super) skipped: usize,
    pub(super) warnings: Vec<Diagnostic>,
    nodes: Vec<Node>,
    equations: HashMap<String, Vec<Equation>>,
    /// The trees that have each given name.
    named: HashMap<String, Vec<usize>>,
    /// The start of an equation whose closing dollar sign is in a later comment.
    unfinished: Vec<super::tokens::Token>,
}

/// What the comments so far say of the next tree.
#[derive(Default)]
struct Orders {
    name: Option<String>,
    is_skipped: bool,
}

/// Finds the trees of a document. `identity` is its own, as `open` would give it.
pub fn read_document(
    input: &Input,
    identity: Option<PathBuf>,
    open: Opener,
) -> Result<Document, Diagnostic> {
    let mut finder = Finder::new(Stream::new(Mouth::new(input, identity), open));
    finder.run();
    if let Some(fatal) = finder.stream.fatal.take() {
        return Err(fatal);
    }
    let (mut document, comments) = (
        Document::default(),
        std::mem::take(&mut finder.stream.comments),
    );
    let mut waiting = comments.into_iter().enumerate().peekable();
    for tree in std::mem::take(&mut finder.trees) {
        let mut orders = Orders::default();
        let is_before = |&(index, site): &(usize, Site)| {
            index < tree.comments
                && (site.file != tree.start.file
                    || site.span.start < tree.start.span.start.max(tree.site.span.start))
        };
        while let Some((_, comment)) = waiting.next_if(is_before) {
            document.comment(&mut finder, comment, &mut orders)?;
        }
        if orders.is_skipped {
            document.skipped += 1;
            continue;
        }
        if let Some(name) = &orders.name {
            document
                .named
                .entry(name.clone())
                .or_default()
                .push(document.trees.len());
        }
        document.trees.push(NamedTree {
            given: orders.name,
            site: tree.site,
            root: tree.root,
        });
    }
    waiting.try_for_each(|(_, comment)| {
        document.comment(&mut finder, comment, &mut Orders::default())
    })?;
    if let Some(first) = document.unfinished.first() {
        return Err(finder.stream.point(
            first.site,
            Diagnostic::unreadable(
                Reason::Syntax,
                "no comment ends this equation with a dollar sign",
            ),
        ));
    }
    for Remark { tokens, .. } in &mut document.remarks {
        if tokens.get(tokens.len() - 1) != Token::Sign(";") {
            tokens.push(Class::Sign, ";", tokens.span(tokens.len()));
        }
    }
    let Finder {
        stream: Stream {
            mouth, warnings, ..
        },
        nodes,
        ..
    } = finder;
    Ok(Document {
        files: mouth.files,
        warnings,
        nodes,
        ..document
    })
}

impl Document {
    fn comment(
        &mut self,
        finder: &mut Finder,
        site: Site,
        orders: &mut Orders,
    ) -> Result<(), Diagnostic> {
        let (text, after) = (
            finder.stream.text(site).trim_end().trim_end_matches(';'),
            self.trees.len(),
        );
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let is_unfinished = |last: &&mut Remark| {
            last.file == site.file
                && last.after == after
                && last.tokens.get(last.tokens.len() - 1) != Token::Sign(";")
        };
        match word {
            _ if !self.unfinished.is_empty() => return self.equation(finder, site),
            "" => {}
            "skip" => orders.is_skipped = true,
            "name" if !rest.trim().is_empty() => {
                orders.name = Some(normalised(rest.trim()).into_owned())
            }
            _ if word.starts_with('$') => return self.equation(finder, site),
            _ => {
                let whole = finder.stream.mouth.files[site.file].text();
                match self
                    .remarks
                    .last_mut()
                    .filter(is_unfinished)
                    .filter(|_| !KEYWORDS.contains(&word))
                {
                    Some(last) => last.tokens.add(whole, site.span),
                    None => {
                        let mut tokens = Tokens::default();
                        tokens.add(whole, site.span);
                        self.remarks.extend((tokens.len() > 0).then_some(Remark {
                            file: site.file,
                            tokens,
                            after,
                        }));
                    }
                }
            }
        }
        Ok(())
    }

    fn equation(&mut self, finder: &mut Finder, site: Site) -> Result<(), Diagnostic> {
        self.unfinished.extend(finder.stream.mouth.lex(site));
        if !finder
            .stream
            .text(site)
            .trim_end()
            .trim_end_matches([';', '.'])
            .ends_with('$')
        {
            return Ok(());
        }
        let tokens = finder
            .stream
            .expanded(std::mem::take(&mut self.unfinished), Place::Tree);
        match &customs::tidy(finder.formula(&tokens, false)?)[..] {
            [
                Atom {
                    class: Class::Name,
                    text,
                    ..
                },
                equals,
                meaning @ ..,
            ] if equals.is("=") && !meaning.is_empty() => {
                let equation = Equation {
                    after: self.trees.len(),
                    meaning: meaning.to_vec(),
                };
                self.equations
                    .entry(text.clone())
                    .or_default()
                    .push(equation);
                Ok(())
            }
            _ => Err(finder.stream.point(
                site,
                Diagnostic::unreadable(
                    Reason::Syntax,
                    "an equation defines one name: `% lvec: $\\Gamma = x : A$`",
                ),
            )),
        }
    }

    /// Puts in the meanings of names that equations define. The latest before the tree holds, or else the first.
    fn substitute<'d>(
        &'d self,
        atoms: &'d [Atom],
        tree: usize,
        site: Option<Site>,
        open: &mut Vec<&'d str>,
        out: &mut Vec<Atom>,
    ) {
        for atom in atoms {
            spend(4 + open.len());
            let site = site.unwrap_or(atom.site);
            let Some(equations) = self
                .equations
                .get(&atom.text)
                .filter(|_| atom.class == Class::Name && !open.contains(&&*atom.text))
            else {
                out.push(Atom {
                    site,
                    ..atom.clone()
                });
                continue;
            };
            let meaning = &equations[equations
                .partition_point(|equation| equation.after <= tree)
                .saturating_sub(1)]
            .meaning;
            // A context or a judgement stands as it is, and a type or a term in parentheses.
            let is_list = meaning
                .iter()
                .find(|atom| atom.is_any(&["\\", "forall", ":", ",", "|-", "∅", ">="]))
                .is_some_and(|atom| !atom.is_any(&["\\", "forall"]))
                || meaning.iter().any(|atom| atom.is("|-"));
            let bracket = |text: &str| {
                (!is_list && meaning.len() > 1).then(|| Atom {
                    class: Class::Sign,
                    text: text.to_owned(),
                    site,
                    is_glued: false,
                    ..atom.clone()
                })
            };
            out.extend(bracket("("));
            open.push(&atom.text);
            descend(|| self.substitute(meaning, tree, Some(site), open, out));
            open.pop();
            out.extend(bracket(")"));
        }
    }

    fn line(&self, node: usize, tree: usize) -> Vec<Atom> {
        let mut atoms = Vec::new();
        self.substitute(
            &self.nodes[node].atoms,
            tree,
            None,
            &mut Vec::new(),
            &mut atoms,
        );
        customs::tidy(atoms)
    }

    /// The root of the tree that a line names, as if it were typed there.
    fn cited(&self, atoms: &[Atom], tree: usize) -> Option<Vec<Atom>> {
        let [name] = atoms else { return None };
        let candidates = self.named.get(unmarked(&name.text))?;
        // Where several documents were pasted together, each has its own run of names.
        let starts_anew = |&index: &usize| self.trees[index].given == self.trees[0].given;
        let start = if candidates.len() > 1 {
            (0..=tree).rev().find(starts_anew).unwrap_or(0)
        } else {
            0
        };
        let cited = *candidates
            .iter()
            .find(|&&index| index >= start)
            .unwrap_or(&candidates[0]);
        let root = self.line(*self.trees[cited].root.as_ref().ok()?, cited);
        Some(
            root.into_iter()
                .map(|atom| Atom {
                    site: name.site,
                    ..atom
                })
                .collect(),
        )
    }

    /// Adds the lines at and above a node, and gives those that stand in its place, and whether any is left out.
    fn gather(
        &self,
        node: usize,
        tree: usize,
        is_root: bool,
        lines: &mut Vec<(RawLine, Vec<Atom>)>,
    ) -> (Vec<usize>, bool) {
        let (
            Node {
                premises: above,
                rule,
                has_bar,
                ..
            },
            mut is_elided,
        ) = (&self.nodes[node], self.nodes[node].is_elided);
        let mut premises = Vec::new();
        for &premise in above {
            let (more, is_left_out) = descend(|| self.gather(premise, tree, false, lines));
            premises.extend(more);
            is_elided |= is_left_out;
        }
        let mut atoms = self.line(node, tree);
        if !is_root && customs::is_placeholder(&atoms) {
            match self
                .cited(&atoms, tree)
                .filter(|root| premises.is_empty() && !root.is_empty() && !self.nodes[node].has_bar)
            {
                Some(root) => atoms = root,
                None => return (premises, is_elided || !atoms.is_empty()),
            }
        }
        lines.push((
            RawLine {
                rule: *rule,
                premises,
                has_bar: *has_bar,
                is_elided,
                ..RawLine::default()
            },
            atoms,
        ));
        (vec![lines.len() - 1], false)
    }

    /// The lines of a tree, whose tokens it adds to `tokens`.
    pub(super) fn outline(
        &self,
        tree: usize,
        tokens: &mut Tokens,
        is_defined: &dyn Fn(&str) -> bool,
    ) -> Result<Outline, Diagnostic> {
        let (NamedTree { site, root, .. }, mut lines, mut words) =
            (&self.trees[tree], Vec::new(), HashSet::new());
        self.gather(root.clone()?, tree, true, &mut lines);
        lines
            .iter()
            .for_each(|(_, atoms)| customs::words(atoms, is_defined, &mut words));
        let raw_line = |(raw_line, mut atoms): (RawLine, Vec<Atom>)| {
            customs::join_words(&mut atoms, &words);
            let empty = || {
                self.files[site.file].point(
                    site.span,
                    Diagnostic::unreadable(Reason::MalformedTree, "this tree has no conclusion"),
                )
            };
            let (first, start) = (atoms.first().ok_or_else(empty)?.site, tokens.len());
            for Atom {
                class, text, site, ..
            } in atoms
            {
                tokens.push(
                    class,
                    &text,
                    if site.file == first.file {
                        site.span
                    } else {
                        first.span
                    },
                );
            }
            Ok(RawLine {
                file: first.file,
                tokens: start..tokens.len(),
                ..raw_line
            })
        };
        lines
            .into_iter()
            .map(raw_line)
            .collect::<Result<_, _>>()
            .map(Outline::Tree)
    }
}
