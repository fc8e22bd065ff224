//! The corrected line for a statement that was refused, where there is an evident one.
//!
//! Habits from other notations are undone one at a time, on the tokens until the text parses and
//! then on its tree. A correction is offered only if the result parses, and it is never applied.

mod tokens;
mod trees;

pub use trees::Known;

use super::lexer::Tokens;
use super::statements::{self, Body, Declared, Statement};
use crate::diagnostic::{Diagnostic, Edit};
use crate::trusted::calculus::syntax::Expr;
use crate::trusted::limits::spend;
use crate::trusted::names::Span;

/// What a text is meant to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Statements,
    Judgement,
    Type,
}

/// One habit undone, and the rule that it breaks.
pub struct Mend {
    edits: Vec<Edit>,
    why: &'static str,
}

const LONGEST: usize = 1000;
const ROUNDS: usize = 40;

/// Adds to a fault the corrected text of `span`, and the rules that were broken.
pub fn mend(fault: Diagnostic, text: &str, span: Span, shape: Shape, known: &Known) -> Diagnostic {
    let written = &text[span.start..span.end];
    let mut mended = written.to_owned();
    let mut reasons = Vec::new();
    for _ in 0..if written.len() > LONGEST { 0 } else { ROUNDS } {
        spend(20 * mended.len());
        let Mend { mut edits, why } = match next(&mended, shape, known) {
            Ok(Some(mend)) => mend,
            Ok(None) if mended != written => {
                return fault
                    .hints_from(reasons)
                    .mended_by([Edit::replace(span, mended)]);
            }
            _ => break,
        };
        edits.retain(|edit| edit.span.start <= edit.span.end);
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.span.start));
        edits
            .iter()
            .for_each(|edit| mended.replace_range(edit.span.start..edit.span.end, &edit.text));
        reasons.extend(Some(why).filter(|why| !reasons.contains(why)));
    }
    fault
}

/// The next thing to mend, nothing if the text is sound, or an error if it is beyond mending.
fn next(text: &str, shape: Shape, known: &Known) -> Result<Option<Mend>, ()> {
    let tokens = Tokens::of(text);
    let in_trees = |term: Option<&Expr>, types: &[Option<&Expr>], bound: &[&str]| {
        let in_type = || {
            types
                .iter()
                .flatten()
                .find_map(|ty| trees::in_type(text, ty, known))
        };
        term.and_then(|term| trees::in_term(text, term, known, bound))
            .or_else(in_type)
    };
    let parsed = match shape {
        Shape::Type => statements::expression(&tokens).map(|ty| in_trees(None, &[Some(&ty)], &[])),
        Shape::Judgement => match statements::judgements(&tokens) {
            [Ok(judgement), _] | [_, Ok(judgement)] => {
                let bound: Vec<_> = judgement
                    .context
                    .iter()
                    .map(|(word, _)| word.text)
                    .collect();
                Ok(in_trees(
                    term_of(&judgement.body),
                    &[judgement.declared.as_ref().and_then(Declared::as_type)],
                    &bound,
                )
                .or_else(|| in_entries(text, &judgement.body, known)))
            }
            [Err(term), Err(mat)] => Err(statements::further(term, mat)),
        },
        Shape::Statements => {
            statements::entries(&tokens)
                .into_iter()
                .try_fold(None, |found, entry| {
                    Ok(found.or(match &entry.statement? {
                        Statement::Type(_, ty) | Statement::Assume(_, ty) => {
                            in_trees(None, &[Some(ty)], &[])
                        }
                        Statement::Define(_, declared, body) => in_trees(
                            term_of(body),
                            &[declared.as_ref().and_then(Declared::as_type)],
                            &[],
                        )
                        .or_else(|| in_entries(text, body, known)),
                        _ => None,
                    }))
                })
        }
    };
    let habit = |fault: Option<usize>| tokens::mend(text, &tokens, shape, fault);
    match parsed {
        Ok(found) => Ok(habit(None).or(found)),
        Err(fault) => habit(fault.span().map(|span| span.start))
            .map(Some)
            .ok_or(()),
    }
}

fn term_of<'b, 'a>(body: &'b Body<'a>) -> Option<&'b Expr<'a>> {
    if let Body::Term(term) = body {
        Some(term)
    } else {
        None
    }
}

fn in_entries(text: &str, body: &Body, known: &Known) -> Option<Mend> {
    let Body::Mat(mat) = body else { return None };
    mat.entries()
        .into_iter()
        .find_map(|entry| trees::in_type(text, entry, known))
}
