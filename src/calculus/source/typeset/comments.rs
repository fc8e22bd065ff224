//! What the `% lvec:` comments of a document say: statements and equations of the calculus, beside the directives.

use super::equations::Equations;
use crate::calculus::source::lexer::{Class, Token, Tokens};
use crate::calculus::source::statements::KEYWORDS;
use crate::diagnostic::Diagnostic;
use crate::tex::{Comment, Directives, Document};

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

/// A document with what its comments say.
pub struct Annotated {
    pub document: Document,
    pub remarks: Vec<Remark>,
    pub directives: Directives,
    pub(super) equations: Equations,
}

impl Annotated {
    pub fn new(mut document: Document) -> Result<Self, Diagnostic> {
        let mut remarks = Vec::new();
        let mut faults = Vec::new();
        let mut directives = Directives::new(&document);
        for (index, comment) in document.comments.iter().enumerate() {
            let is_within_statement = continues_statement(remarks.last(), &document, comment);
            let is_directive = comment.formula.is_none()
                && directives.read(&document, index, is_within_statement)?;
            if comment.formula.is_none()
                && !is_directive
                && !add_remark(&mut remarks, &document, comment)
            {
                faults.push(Directives::unknown(&document, comment, &KEYWORDS));
            }
        }
        directives.turn_on(document.trees.len());
        directives.pair(&document);
        document.faults.extend(faults);
        for remark in remarks.iter_mut().filter(|remark| !remark.is_finished()) {
            let end = remark.tokens.span(remark.tokens.len());
            remark.tokens.push(Class::Sign, ";", end);
        }
        let equations = Equations::new(&document)?;
        Ok(Self {
            document,
            remarks,
            directives,
            equations,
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
/// Says whether it is a part of any statement.
fn add_remark(remarks: &mut Vec<Remark>, document: &Document, comment: &Comment) -> bool {
    let first_word = document.text(comment.site).split_whitespace().next();
    let has_keyword = first_word.is_some_and(|word| KEYWORDS.contains(&word.trim_end_matches(';')));
    let Comment { site, after, .. } = *comment;
    let text = document.files[site.file].text();
    let is_continued =
        |last: &&mut Remark| last.file == site.file && last.after == after && !last.is_finished();
    if let Some(last) = remarks
        .last_mut()
        .filter(is_continued)
        .filter(|_| !has_keyword)
    {
        last.tokens.add(text, site.span);
        return true;
    }
    let mut tokens = Tokens::default();
    tokens.add(text, site.span);
    if tokens.len() == 0 {
        return true;
    }
    let starts_statement = matches!(tokens.get(0), Token::Name(word) if KEYWORDS.contains(&word));
    if starts_statement {
        remarks.push(Remark {
            file: site.file,
            tokens,
            after,
        });
    }
    starts_statement
}
