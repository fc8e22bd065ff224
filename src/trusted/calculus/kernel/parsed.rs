//! A `shows` that was parsed ahead of its turn, perhaps on another core.

use crate::trusted::calculus::certificate::Step;
use crate::trusted::calculus::syntax::{self, Arena, Statement};
use crate::trusted::limits::{Limits, spend, uncharged};
use crate::trusted::names::Span;
use std::borrow::Cow;

/// Only [`Parsed::of`] makes one, so its statement is that of its text.
pub struct Parsed<'t> {
    text: &'t str,
    statement: Statement<'t>,
    work: usize,
}

impl<'t> Parsed<'t> {
    /// `None` for anything but the plain case. The kernel then parses the text itself, and finds any fault.
    /// Which parts are skipped changes the time, and never the meaning.
    pub fn of(arena: &'t Arena, step: &'t Step, skipped: &[Span], limits: &Limits) -> Option<Self> {
        let Cow::Borrowed(text) = syntax::normalised(step.shows.as_deref()?) else {
            return None;
        };
        let (statement, work) =
            uncharged(limits, || syntax::parse_skipping(arena, text, skipped)).ok()?;
        Some(Self {
            text,
            statement: statement.ok()?,
            work,
        })
    }

    /// The statement, if it is that of this very text, for the work that parsing it took.
    pub(super) fn statement(&self, text: &str) -> Option<&Statement<'t>> {
        std::ptr::eq(self.text, text)
            .then(|| spend(self.work))
            .map(|()| &self.statement)
    }
}
