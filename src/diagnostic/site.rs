//! A place in one of several files.

use crate::trusted::names::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    pub file: usize,
    pub span: Span,
}

impl Site {
    /// From the start of this to the end of another, if they lie that way in one file.
    pub fn joined(self, last: Self) -> Self {
        let is_after = self.file == last.file && self.span.end <= last.span.end;
        let end = if is_after {
            last.span.end
        } else {
            self.span.end
        };
        Self {
            span: Span::new(self.span.start, end),
            ..self
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && (self.span.start..self.span.end).contains(&other.span.start)
    }
}
