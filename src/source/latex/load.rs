//! Resolving a document: the statements of its comments, and then its trees under them.

use super::document::{Document, Remark};
use crate::notation::Space;
use crate::source::derivation::{Body, Derivation};
use crate::source::lexer::{Token, Tokens};
use crate::source::program::Declaration;
use crate::source::resolve::{Resolver, in_prelude};
use crate::source::statements::{self, Entry, Statement};
use crate::source::terms::Site;
use crate::source::written::{Draft, Fonts, Heading};
use hashbrown::{HashMap, HashSet};

/// The name that an entry defines.
fn defined<'a>(entry: &Entry<'a>) -> Option<(Space, &'a str)> {
    match entry.head {
        [Token::Name("type"), Token::Name(name)] => Some((Space::Types, name)),
        [
            Token::Name("let" | "mat" | "term" | "assume"),
            Token::Name(name),
        ] => Some((Space::Terms, name)),
        _ => None,
    }
}

impl Resolver {
    /// A statement holds for every tree, unless a later one defines its name anew: that one holds from its place on.
    pub fn document(&mut self, document: &Document, is_main: bool) {
        let first_file = self.program().files.len();
        document
            .files
            .iter()
            .for_each(|file| self.enter(file, false));
        self.program()
            .warnings
            .extend(document.warnings.iter().cloned());
        self.program().skipped += if is_main { document.skipped } else { 0 };
        let entries = document.remarks.iter().flat_map(|remark| {
            statements::entries(&remark.tokens)
                .into_iter()
                .map(move |entry| (remark, entry))
        });
        let entries: Vec<_> = entries.collect();

        let names: HashSet<&str> = entries
            .iter()
            .filter_map(|(_, entry)| Some(defined(entry)?.1))
            .collect();
        let has_prelude = self.program().has_prelude
            || entries
                .iter()
                .any(|(_, entry)| matches!(entry.statement, Ok(Statement::ImportPrelude)));
        let (known, lent) = (
            &self.expressions.source.names,
            std::cell::RefCell::new(HashMap::new()),
        );
        let is_defined = |word: &str| {
            let is_own = known.find(word).is_some_and(|name| {
                self.expressions.scope.term(name).is_some()
                    || self.expressions.scope.ty(name).is_some()
            });
            let is_lent = || {
                *lent.borrow_mut().entry(word.to_owned()).or_insert_with(|| {
                    ["let", "type"]
                        .iter()
                        .any(|keyword| in_prelude(keyword, word).is_some())
                })
            };
            names.contains(word) || is_own || (has_prelude && word.len() <= 5 && is_lent())
        };
        let mut tokens = Tokens::typeset();
        let outlines: Vec<_> = (0..document.trees.len())
            .map(|tree| document.outline(tree, &mut tokens, &is_defined))
            .collect();
        let drafts: Vec<_> = outlines
            .iter()
            .map(|outline| {
                outline
                    .as_ref()
                    .map(|outline| Draft::parse(&tokens, outline))
            })
            .collect();
        let mut fonts = Fonts::default();
        drafts
            .iter()
            .flatten()
            .for_each(|draft| draft.reserve_fonts(&mut fonts));

        let (mut entries, mut seen, mut titles) = (
            entries.into_iter().peekable(),
            HashSet::new(),
            HashMap::new(),
        );
        for index in 0..=drafts.len() {
            while let Some((remark, entry)) = entries.next_if(|(remark, entry)| {
                remark.after <= index || defined(entry).is_none_or(|name| !seen.contains(&name))
            }) {
                if let Some((space, name)) = defined(&entry).filter(|&name| !seen.insert(name)) {
                    self.forget(space, name);
                }
                self.remark(first_file, remark, entry);
            }
            let Some((tree, draft)) = document.trees.get(index).zip(drafts.get(index)) else {
                break;
            };
            let site = Site {
                file: first_file + tree.site.file,
                ..tree.site
            };
            let wish = tree.given.clone().unwrap_or_else(|| {
                format!(
                    "line{}",
                    document.files[tree.site.file].line_at(site.span.start).0
                )
            });
            let mut name = wish.clone();
            while titles.try_insert(name.clone(), 1).is_err() {
                let count = titles.get_mut(&wish).expect("it was tried first");
                *count += 1;
                name = format!("{wish}_{count}");
            }
            let heading = Heading {
                name,
                site,
                first_file,
                is_claim: is_main,
            };
            let derivation = match draft {
                Ok(draft) => draft.resolve(&mut self.expressions, heading, Some(&mut fonts)),
                Err(fault) => Derivation {
                    name: heading.name,
                    site,
                    is_claim: is_main,
                    is_typeset: true,
                    assumptions: 0,
                    definitions: 0,
                    body: Body::Unread(vec![(*fault).clone()]),
                    variables: HashSet::new(),
                    notes: Vec::new(),
                    likely_misreading: None,
                },
            };
            let program = self.program();
            program
                .statements
                .push((site, Declaration::Derivation(program.derivations.len())));
            program.derivations.push(derivation);
        }
        if is_main {
            self.program().main = Some(first_file);
        }
    }

    /// Prose may name an open term, which the binders of a tree then capture.
    fn remark(&mut self, first_file: usize, remark: &Remark, entry: Entry) {
        self.expressions.file = first_file + remark.file;
        let entry = match entry.statement {
            Ok(Statement::Define(word, None, statements::Body::Term(term)))
                if self.is_open(&term) =>
            {
                Entry {
                    statement: Ok(Statement::Shorthand(word, term)),
                    ..entry
                }
            }
            _ => entry,
        };
        self.entry(&remark.tokens, entry);
    }
}
