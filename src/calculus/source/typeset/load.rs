//! Resolving a document: the statements of its comments, and then its trees under them.

use super::comments::{Annotated, Remark};
use super::equations::Reading;
use super::trees::TreeReader;
use crate::calculus::source::derivation::Body;
use crate::calculus::source::lexer::{Token, Tokens};
use crate::calculus::source::program::{Declaration, StatedRule, Typeset};
use crate::calculus::source::resolve::{Resolver, in_prelude};
use crate::calculus::source::statements::{self, Entry, Statement};
use crate::calculus::source::written::{Draft, Fonts, Heading};
use crate::diagnostic::Site;
use crate::notation::Space;
use hashbrown::{HashMap, HashSet};
use std::cell::RefCell;
use std::rc::Rc;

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

/// The names that trees have been given, each with how often it was wished for.
#[derive(Default)]
struct Titles(HashMap<String, usize>);

impl Titles {
    fn unique(&mut self, wish: String) -> String {
        let mut name = wish.clone();
        while self.0.try_insert(name.clone(), 1).is_err() {
            let count = self.0.get_mut(&wish).expect("it was tried first");
            *count += 1;
            name = format!("{wish}_{count}");
        }
        name
    }
}

impl Resolver {
    /// Says whether a word is a name of the comments, of the sources read so far, or of the prelude.
    fn known_words<'s>(&'s self, entries: &'s [(&Remark, Entry)]) -> impl Fn(&str) -> bool + 's {
        let of_comments: HashSet<&str> = entries
            .iter()
            .filter_map(|(_, entry)| Some(defined(entry)?.1))
            .collect();
        let imports_prelude =
            |(_, entry): &(_, Entry)| matches!(entry.statement, Ok(Statement::ImportPrelude));
        let has_prelude =
            self.expressions.source.program.has_prelude || entries.iter().any(imports_prelude);
        let of_prelude = RefCell::new(HashMap::new());
        move |word| {
            let scope = &self.expressions.scope;
            let name = self.expressions.source.names.find(word);
            let is_in_scope =
                name.is_some_and(|name| scope.term(name).is_some() || scope.ty(name).is_some());
            let look_up = || {
                ["let", "type"]
                    .iter()
                    .any(|keyword| in_prelude(keyword, word).is_some())
            };
            let is_lent = || {
                *of_prelude
                    .borrow_mut()
                    .entry(word.to_owned())
                    .or_insert_with(look_up)
            };
            of_comments.contains(word) || is_in_scope || has_prelude && word.len() <= 5 && is_lent()
        }
    }

    /// A statement holds for every tree, unless a later one defines its name anew: that one holds from its place on.
    ///
    /// `readings` has an entry for each tree, which is `None` if that tree is not to be checked.
    pub fn document(
        &mut self,
        annotated: &Rc<Annotated>,
        readings: &[Option<Reading>],
        rules: &[StatedRule],
        is_main: bool,
    ) {
        let Annotated {
            document,
            directives,
            ..
        } = &**annotated;
        let first_file = self.program().files.len();
        for file in &document.files {
            self.enter(file, false);
        }
        self.program().warnings.extend(
            document
                .warnings
                .iter()
                .chain(&directives.warnings)
                .cloned(),
        );
        let mut entries = Vec::new();
        for remark in &annotated.remarks {
            entries.extend(
                statements::entries(&remark.tokens)
                    .into_iter()
                    .map(|entry| (remark, entry)),
            );
        }
        let checked: Vec<(usize, Reading)> = (0..readings.len())
            .filter_map(|tree| Some((tree, readings[tree]?)))
            .collect();
        let mut tokens = Tokens::typeset();
        let reader = TreeReader::new(annotated);
        let is_defined = self.known_words(&entries);
        let outlines: Vec<_> = checked
            .iter()
            .map(|&(tree, reading)| reader.outline(tree, reading, &mut tokens, &is_defined))
            .collect();
        drop(is_defined);
        let mut fonts = Fonts::default();
        let mut drafts = Vec::new();
        for outline in &outlines {
            let draft = outline
                .as_ref()
                .map(|spelt| (Draft::parse(&tokens, &spelt.outline), spelt));
            if let Ok((draft, _)) = &draft {
                draft.reserve_fonts(&mut fonts);
            }
            drafts.push(draft);
        }

        let mut entries = entries.into_iter().peekable();
        let mut seen = HashMap::new();
        let mut titles = Titles::default();
        let mut trees = Vec::new();
        for (&(index, _), draft) in checked.iter().zip(&drafts) {
            while let Some((remark, entry)) = entries.next_if(|(remark, entry)| {
                remark.after <= index || defined(entry).is_none_or(|name| !seen.contains_key(&name))
            }) {
                self.remark(first_file, remark, entry, &mut seen);
            }
            let tree = &document.trees[index];
            let line = document.files[tree.site.file]
                .line_at(tree.site.span.start)
                .0;
            let heading = Heading {
                name: titles.unique(
                    directives.trees[index]
                        .name
                        .clone()
                        .unwrap_or(format!("line{line}")),
                ),
                site: Site {
                    file: first_file + tree.site.file,
                    ..tree.site
                },
                first_file,
                is_claim: is_main,
            };
            let mut derivation = match draft {
                Ok((draft, spelt)) => {
                    let mut derivation =
                        draft.resolve(&mut self.expressions, heading, Some(&mut fonts));
                    derivation.turnstile = spelt.turnstile.clone();
                    derivation.notes.extend(spelt.notes.iter().cloned());
                    derivation
                }
                Err(fault) => heading.typeset(Body::Unread(vec![(*fault).clone()])),
            };
            derivation.notes.extend(tree.notes());
            derivation.is_expected_wrong = directives.trees[index].is_expected_wrong;
            let program = self.program();
            program.statements.push((
                derivation.site,
                Declaration::Derivation(program.derivations.len()),
            ));
            trees.push((program.derivations.len(), index));
            program.derivations.push(derivation);
        }
        for (remark, entry) in entries {
            self.remark(first_file, remark, entry, &mut seen);
        }
        let program = self.program();
        if is_main {
            program.main = Some(first_file + document.main);
            program.typeset = Some(Typeset {
                annotated: annotated.clone(),
                first_file,
                trees,
            });
            program.root = (document.main > 0).then_some(first_file);
            let is_skipped =
                |&tree: &usize| directives.trees[tree].is_skipped && document.trees[tree].is_wanted;
            program.skipped += (0..directives.trees.len()).filter(is_skipped).count();
            for mut rule in rules.iter().cloned() {
                rule.site.file += first_file;
                program.rules.push(rule);
            }
        }
        program.passed_over.extend(document.faults.iter().cloned());
    }

    /// `seen` has the names that earlier comments define, each with the tokens of its statement.
    fn remark<'a>(
        &mut self,
        first_file: usize,
        remark: &'a Remark,
        entry: Entry<'a>,
        seen: &mut HashMap<(Space, &'a str), Vec<Token<'a>>>,
    ) {
        if let Some((space, name)) = defined(&entry) {
            let is_own = |&index: &usize| {
                (entry.span.start..entry.span.end).contains(&remark.tokens.span(index).start)
            };
            let own: Vec<_> = (0..remark.tokens.len())
                .filter(is_own)
                .map(|index| remark.tokens.get(index))
                .collect();
            match seen.insert((space, name), own.clone()) {
                // Two exported fragments may both assume a variable.
                Some(earlier) if earlier == own && own[0] == Token::Name("assume") => return,
                Some(earlier) if earlier != own => {
                    self.forget(space, name);
                    let users = seen
                        .values_mut()
                        .filter(|it| it.iter().skip(2).any(|token| *token == Token::Name(name)));
                    users.for_each(Vec::clear);
                }
                Some(_) => self.forget(space, name),
                None => {}
            }
        }
        self.expressions.file = first_file + remark.file;
        let entry = match entry.statement {
            // Prose may name an open term, which the binders of a tree then capture.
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
