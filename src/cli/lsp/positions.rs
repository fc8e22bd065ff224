//! Between bytes of a text and the protocol's lines and UTF-16 columns.

use gen_lsp_types::{Position, Range};
use line_index::{LineIndex, WideEncoding, WideLineCol};

/// The text must have `\n` for each line end.
pub struct Positions(LineIndex);

impl Positions {
    pub fn of(text: &str) -> Self {
        Self(LineIndex::new(text))
    }

    /// A place inside a character, or past the end, moves back.
    pub fn position(&self, offset: usize) -> Position {
        let offsets = (0..=offset.min(self.0.len().into())).rev();
        let mut places = offsets.filter_map(|offset| self.0.try_line_col((offset as u32).into()));
        let wide = places.find_map(|place| self.0.to_wide(WideEncoding::Utf16, place));
        wide.map_or_else(Position::default, |wide| Position::new(wide.line, wide.col))
    }

    pub fn range(&self, span: &std::ops::Range<usize>) -> Range {
        Range::new(
            self.position(span.start),
            self.position(span.end.max(span.start)),
        )
    }

    /// The bytes of a line, counting from 0, without its end. Past the last line, the end of the text.
    pub fn line(&self, text: &str, line: u32) -> std::ops::Range<usize> {
        let span = self.0.line(line).map_or(text.len()..text.len(), Into::into);
        span.start..span.end - usize::from(text[span.clone()].ends_with('\n'))
    }

    /// A column past the end of its line means that end.
    pub fn offset(&self, text: &str, Position { line, character }: Position) -> usize {
        let span = self.line(text, line);
        let place = self.0.to_utf8(
            WideEncoding::Utf16,
            WideLineCol {
                line,
                col: character.min(span.len() as u32),
            },
        );
        let offset = place.map_or(span.end, |place| {
            span.end.min(span.start + place.col as usize)
        });
        (span.start..=offset)
            .rfind(|&offset| text.is_char_boundary(offset))
            .unwrap_or(span.start)
    }

    pub fn span(&self, text: &str, range: Range) -> std::ops::Range<usize> {
        let start = self.offset(text, range.start);
        start..self.offset(text, range.end).max(start)
    }
}
