//! What the `% lvec:` comments of a document say about its trees, whichever checker judges them.

use super::candidates::Candidates;
use super::document::{Comment, Document};
use super::drawings::asks_for_chain;
use crate::diagnostic::{Diagnostic, Reason, Site, quoted};
use crate::trusted::calculus::syntax::normalised;

/// No more comments than this are reported for having no tree.
const MOST_WARNINGS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum TreeKind {
    Rule,
    Derivation,
}

/// What joins a tree to the next.
#[derive(Clone, Copy, PartialEq)]
pub enum Pairing {
    /// It may also mean a translation.
    Arrow,
    Comment,
}

/// What comments say of one tree.
#[derive(Clone, Default)]
pub struct TreeDirectives {
    pub name: Option<String>,
    pub is_skipped: bool,
    pub kind: Option<TreeKind>,
    pub is_expected_wrong: bool,
    pub are_hypotheses_meant: bool,
    /// Set if it is rewritten to the next tree.
    pub pairing: Option<Pairing>,
    /// Where the latest comment before it names a system.
    pub system: Option<Site>,
    /// The conditions that comments give the rule which it states.
    pub provisos: Vec<Site>,
}

/// What a comment says, and how many trees come before it.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub struct Placed {
    pub site: Site,
    pub after: usize,
    /// How many times a new system has begun before it.
    pub system: usize,
}

/// The first words of the statements of a file of rules, but for a grammar.
const STATEMENTS: [&str; 12] = [
    "metavariables",
    "partial",
    "rule",
    "constants",
    "numerals",
    "variables",
    "undecided",
    "contexts",
    "assumptions",
    "spellings",
    "turnstile",
    "unusable",
];
/// The first words of all other directives.
const DIRECTIVES: [&str; 14] = [
    "rewrite",
    "hypotheses",
    "skip",
    "off",
    "on",
    "name",
    "reduction",
    "derivation",
    "expect",
    "system",
    "new",
    "group",
    "provided",
    "rules",
];

pub struct Directives {
    /// One for each tree.
    pub trees: Vec<TreeDirectives>,
    /// The formula of each `group`.
    pub groupings: Vec<Site>,
    /// The comments that are statements of a file of rules.
    pub statements: Vec<Placed>,
    /// The name of each file of `rules`.
    pub rule_files: Vec<Placed>,
    /// For each `new system`, how many trees come before it.
    pub new_systems: Vec<usize>,
    pub warnings: Vec<Diagnostic>,
    /// How many trees come before the `off` that holds now.
    off_since: Option<usize>,
}

/// A comment, parted after its first word.
struct Words<'d> {
    first: &'d str,
    rest: &'d str,
    /// Where the rest stands.
    argument: Site,
}

impl<'d> Words<'d> {
    fn of(document: &'d Document, comment: &Comment) -> Self {
        let text = document.text(comment.site).trim_end();
        let text = text.trim_end_matches(';').trim_end();
        let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let mut argument = comment.site;
        argument.span.end = argument.span.start + text.len();
        argument.span.start = argument.span.end - rest.len();
        Self {
            first,
            rest,
            argument,
        }
    }
}

impl Directives {
    pub fn new(document: &Document) -> Self {
        Self {
            trees: vec![TreeDirectives::default(); document.trees.len()],
            groupings: Vec::new(),
            statements: Vec::new(),
            rule_files: Vec::new(),
            new_systems: Vec::new(),
            warnings: Vec::new(),
            off_since: None,
        }
    }

    /// Takes in the comment with this index, and says whether it is a directive. Any other is a
    /// statement of the source language. Within a statement, `rule` and its like are only names.
    pub fn read(
        &mut self,
        document: &Document,
        index: usize,
        is_within_statement: bool,
    ) -> Result<bool, Diagnostic> {
        let comment = &document.comments[index];
        let words = Words::of(document, comment);
        match (words.first, words.rest) {
            ("", _) => {}
            ("skip", _) => self.of_next_tree(document, comment, |next| next.is_skipped = true),
            ("name", name) if !name.is_empty() => self.of_next_tree(document, comment, |next| {
                next.name = Some(normalised(name).into_owned())
            }),
            _ if is_within_statement => return Ok(false),
            ("reduction", "") => return is_chain_directive(document, index),
            ("rule", "") => {
                self.of_next_tree(document, comment, |next| next.kind = Some(TreeKind::Rule))
            }
            ("derivation", "") => self.of_next_tree(document, comment, |next| {
                next.kind = Some(TreeKind::Derivation)
            }),
            ("hypotheses", "") => self.of_next_tree(document, comment, |next| {
                next.kind = Some(TreeKind::Derivation);
                next.are_hypotheses_meant = true;
            }),
            ("rewrite", "") => self.of_next_tree(document, comment, |next| {
                next.pairing = Some(Pairing::Comment)
            }),
            ("expect", "wrong") => self.of_next_tree(document, comment, |next| {
                next.kind = Some(TreeKind::Derivation);
                next.is_expected_wrong = true;
            }),
            ("system", name) if !name.is_empty() => {
                for later in &mut self.trees[comment.after..] {
                    later.system = Some(words.argument);
                }
            }
            ("group", formula) if !formula.is_empty() => self.groupings.push(words.argument),
            ("off", "") => _ = self.off_since.get_or_insert(comment.after),
            ("on", "") => self.turn_on(comment.after),
            ("new", "system") => self.new_systems.push(comment.after),
            ("provided", condition) if !condition.is_empty() => {
                self.of_next_tree(document, comment, |next| next.provisos.push(words.argument))
            }
            ("rules", file) if !file.is_empty() => {
                self.rule_files.push(self.placed(comment, words.argument))
            }
            (first, rest) if STATEMENTS.contains(&first) || rest.contains("::=") => {
                let mut site = comment.site;
                site.span.end = words.argument.span.end;
                self.statements.push(self.placed(comment, site));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn placed(&self, comment: &Comment, site: Site) -> Placed {
        Placed {
            site,
            after: comment.after,
            system: self.new_systems.len(),
        }
    }

    /// Ends what `off` began, before this tree. The end of the document does so too.
    pub fn turn_on(&mut self, tree: usize) {
        let first = self.off_since.take().unwrap_or(tree).min(tree);
        for skipped in &mut self.trees[first..tree] {
            skipped.is_skipped = true;
        }
    }

    /// Pairs the trees that an arrow joins, once all comments are read. A tree of a pair is a derivation.
    pub fn pair(&mut self, document: &Document) {
        // Most documents have no arrow, and need no pass over their trees.
        let candidates = std::cell::LazyCell::new(|| Candidates::new(document));
        for (first, trees) in document.trees.windows(2).enumerate() {
            let pair = [first, first + 1];
            let is_joined =
                trees[0].is_before_arrow && trees[0].place.characters == trees[1].place.characters;
            // An arrow between two rules translates one into the other.
            let may_be_rule = |&tree: &usize| {
                self.trees[tree].kind != Some(TreeKind::Derivation)
                    && candidates.get(tree).is_none_or(|it| it.has_one_bar())
            };
            let is_set_apart = |&tree: &usize| {
                self.trees[tree].is_skipped || self.trees[tree].kind == Some(TreeKind::Rule)
            };
            if is_joined && !pair.iter().all(may_be_rule) && !pair.iter().any(is_set_apart) {
                self.trees[first].pairing.get_or_insert(Pairing::Arrow);
            }
        }
        let mut is_second = false;
        for tree in &mut self.trees {
            let is_first = tree.pairing.is_some();
            if is_first || is_second {
                tree.kind.get_or_insert(TreeKind::Derivation);
            }
            is_second = is_first;
        }
    }

    /// How many times a new system has begun before the tree with this index.
    pub fn system_of(&self, tree: usize) -> usize {
        self.new_systems.partition_point(|&after| after <= tree)
    }

    /// The fault of a comment that is neither a directive nor a statement of a source, whose `keywords` are given.
    pub fn unknown(document: &Document, comment: &Comment, keywords: &[&str]) -> Diagnostic {
        let word = Words::of(document, comment).first;
        let known = DIRECTIVES.iter().chain(&STATEMENTS).chain(keywords);
        let nearest = known.min_by_key(|known| strsim::damerau_levenshtein(word, known));
        let hint = match *nearest.expect("there are directives") {
            "new" => "did you mean `% lvec: new system`?".to_owned(),
            "expect" => "did you mean `% lvec: expect wrong`?".to_owned(),
            same if same == word => format!("`% lvec: {same}` takes other words after it"),
            other => format!("did you mean `% lvec: {other}`?"),
        };
        let headline = format!(
            "lvec knows no comment {}",
            quoted(document.text(comment.site).trim())
        );
        let fault = Diagnostic::unreadable(Reason::Syntax, headline).hint(hint);
        document.point(comment.site, fault)
    }

    fn of_next_tree(
        &mut self,
        document: &Document,
        comment: &Comment,
        change: impl FnOnce(&mut TreeDirectives),
    ) {
        if let Some(tree) = comment.next_tree {
            change(&mut self.trees[tree]);
        } else if self.warnings.len() < MOST_WARNINGS {
            let headline = "no tree that TeX prints comes directly after this comment";
            let warning = Diagnostic::warning(Reason::Comment, headline);
            self.warnings.push(document.point(comment.site, warning));
        }
    }
}

/// Whether a `reduction` marks the next display. It is an error that there is none.
fn is_chain_directive(document: &Document, index: usize) -> Result<bool, Diagnostic> {
    let comment = &document.comments[index];
    let following = document.comments.get(index + 1);
    let following = following.map(|next| document.text(next.site));
    if !asks_for_chain(document.text(comment.site), following) {
        return Ok(false);
    }
    let later = &document.trees[comment.after..];
    if later.iter().any(|tree| tree.is_chain) {
        return Ok(true);
    }
    let fault = Diagnostic::unreadable(Reason::Comment, "no display comes after this `reduction`");
    Err(document.point(comment.site, fault))
}
