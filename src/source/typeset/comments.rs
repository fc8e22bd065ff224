//! What the `% lvec:` comments of a document say: statements, equations, and orders about the next tree.

use super::equations::Equations;
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::source::lexer::{Class, Token, Tokens};
use crate::source::statements::KEYWORDS;
use crate::tex::{Comment, Document, asks_for_chain};
use crate::trusted::calculus::syntax::normalised;

/// Source statements in a comment, or in several that follow one another.
pub struct Remark {
    pub file: usize,
    pub tokens: Tokens,
    /// How many trees come before it.
    pub after: usize,
}

impl Remark {
    fn is_finished(&self) -> bool {
        self.tokens.get(self.tokens.len() - 1) == Token::Sign(";")
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum TreeKind {
    Rule,
    Derivation,
}

/// What comments say of one tree.
#[derive(Clone, Default)]
pub struct Orders {
    pub name: Option<String>,
    pub is_skipped: bool,
    pub kind: Option<TreeKind>,
    pub is_expected_wrong: bool,
    /// Where the latest comment before it names a system.
    pub system: Option<Site>,
}

/// A document with what its comments say.
pub struct Annotated {
    pub document: Document,
    pub remarks: Vec<Remark>,
    /// One for each tree.
    pub orders: Vec<Orders>,
    /// The formula of each `group`.
    pub groupings: Vec<Site>,
    pub(super) equations: Equations,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Annotated {
    pub fn new(document: Document) -> Result<Self, Diagnostic> {
        let mut remarks = Vec::new();
        let mut orders = vec![Orders::default(); document.trees.len()];
        let mut groupings = Vec::new();
        let mut warnings = document.warnings.clone();
        let comments = document.comments.iter().enumerate();
        for (index, comment) in comments.filter(|(_, comment)| comment.formula.is_none()) {
            let following = document
                .comments
                .get(index + 1)
                .map(|it| document.text(it.site));
            let text = document.text(comment.site).trim_end().trim_end_matches(';');
            let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            let is_order = !continues_statement(remarks.last(), &document, comment);
            let mut argument = comment.site;
            argument.span.end = argument.span.start + text.trim_end().len();
            argument.span.start = argument.span.end - rest.trim().len();
            let mut unused = Orders::default();
            let next = comment
                .next_tree
                .map_or(&mut unused, |tree| &mut orders[tree]);
            match (word, rest.trim()) {
                ("", _) => continue,
                ("skip", _) => next.is_skipped = true,
                ("reduction", "") if is_order && asks_for_chain(text, following) => {
                    if !document.trees[comment.after..].iter().any(|it| it.is_chain) {
                        let fault = Diagnostic::unreadable(
                            Reason::Comment,
                            "no display comes after this `reduction`",
                        );
                        return Err(document.point(comment.site, fault));
                    }
                    continue;
                }
                ("rule", "") if is_order => next.kind = Some(TreeKind::Rule),
                ("derivation", "") if is_order => next.kind = Some(TreeKind::Derivation),
                ("expect", "wrong") if is_order => {
                    next.kind = Some(TreeKind::Derivation);
                    next.is_expected_wrong = true;
                }
                ("system", name) if is_order && !name.is_empty() => {
                    orders[comment.after..]
                        .iter_mut()
                        .for_each(|it| it.system = Some(argument));
                    continue;
                }
                ("group", formula) if is_order && !formula.is_empty() => {
                    groupings.push(argument);
                    continue;
                }
                ("name", name) if !name.is_empty() => {
                    next.name = Some(normalised(name).into_owned())
                }
                _ => {
                    add_remark(&mut remarks, &document, comment, KEYWORDS.contains(&word));
                    continue;
                }
            }
            if comment.next_tree.is_none() && warnings.len() < 100 {
                let warning = Diagnostic::warning(
                    Reason::Comment,
                    "no tree that TeX prints comes directly after this comment",
                );
                warnings.push(document.point(comment.site, warning));
            }
        }
        for remark in remarks.iter_mut().filter(|remark| !remark.is_finished()) {
            let end = remark.tokens.span(remark.tokens.len());
            remark.tokens.push(Class::Sign, ";", end);
        }
        let equations = Equations::new(&document)?;
        Ok(Self {
            document,
            remarks,
            orders,
            groupings,
            equations,
            warnings,
        })
    }
}

/// Whether a comment can only be more of the statement before it, in which `rule` and its like are names.
fn continues_statement(last: Option<&Remark>, document: &Document, comment: &Comment) -> bool {
    last.is_some_and(|last| {
        let is_open = last.file == comment.site.file && last.after == comment.after && !last.is_finished();
        let wants_more = matches!(last.tokens.get(last.tokens.len() - 1), Token::Sign(sign) if !matches!(sign, ")" | "]" | "}"));
        is_open && (wants_more || document.text(comment.site).trim_end().ends_with(';'))
    })
}

/// A comment goes on with the statement before it, unless that has ended or it starts with a keyword.
fn add_remark(
    remarks: &mut Vec<Remark>,
    document: &Document,
    comment: &Comment,
    has_keyword: bool,
) {
    let Comment { site, after, .. } = *comment;
    let text = document.files[site.file].text();
    let is_continued =
        |last: &&mut Remark| last.file == site.file && last.after == after && !last.is_finished();
    if let Some(last) = remarks
        .last_mut()
        .filter(is_continued)
        .filter(|_| !has_keyword)
    {
        return last.tokens.add(text, site.span);
    }
    let mut tokens = Tokens::default();
    tokens.add(text, site.span);
    if tokens.len() > 0 {
        remarks.push(Remark {
            file: site.file,
            tokens,
            after,
        });
    }
}
