//! Guessing which parts of a `shows` the kernel has just read, so that they need not be parsed again.
//!
//! Nothing here is trusted: a wrong guess costs time alone.

use crate::trusted::calculus::kernel::{KEPT, LENGTHS};
use crate::trusted::names::Span;

/// How many binders, arrows or brackets may stand around a part.
const LAYERS: usize = 4;

/// The sides of the last judgements.
#[derive(Default)]
pub struct Repeats<'t> {
    sides: [&'t [u8]; KEPT],
    next: usize,
    found: Vec<Span>,
}

impl<'t> Repeats<'t> {
    pub fn of(&mut self, shows: &'t str) -> &[Span] {
        self.found.clear();
        let mut start = 0;
        let bytes = shows.as_bytes();
        for index in memchr::memchr3_iter(b':', 0xe2, b'|', bytes) {
            let length = match bytes[index..] {
                [b':', ..] => 1,
                // `⊢` or `|-`, which ends the context. Its types are not kept.
                [0xe2, 0x8a, 0xa2, ..] | [b'|', b'-', ..] => {
                    self.found.clear();
                    start = index + if bytes[index] == b'|' { 2 } else { 3 };
                    continue;
                }
                // `⟶`, `⇝` or `⊒`
                [0xe2, 0x9f, 0xb6, ..] | [0xe2, 0x87, 0x9d, ..] | [0xe2, 0x8a, 0x92, ..] => 3,
                _ => continue,
            };
            if bytes[..index].ends_with(b" ") && start <= index {
                self.side(bytes, start, index);
                start = index + length;
            }
        }
        self.side(bytes, start, bytes.len());
        &self.found
    }

    fn side(&mut self, bytes: &'t [u8], start: usize, end: usize) {
        let start = end - bytes[start..end].trim_ascii_start().len();
        let side = bytes[start..end].trim_ascii_end();
        if LENGTHS.contains(&side.len()) {
            self.found.extend(
                self.part(side)
                    .map(|span| Span::new(start + span.start, start + span.end)),
            );
            self.sides[self.next] = side;
            self.next = (self.next + 1) % KEPT;
        }
    }

    /// The longest part that ends a side, but for closing brackets, and that was a side itself.
    fn part(&self, side: &[u8]) -> Option<Span> {
        let mut start = 0;
        let mut end = side.len();
        for _ in 0..=LAYERS {
            let part = side
                .get(start..end)
                .filter(|part| LENGTHS.contains(&part.len()))?;
            if self.sides.contains(&part) {
                return Some(Span::new(start, end));
            }
            // The last byte of `→` is 0x92.
            let cut = part
                .iter()
                .take(40)
                .position(|byte| matches!(byte, b'(' | b'.' | 0x92))?;
            if part[cut] == b'(' {
                end -= part.ends_with(b")").then_some(1)?;
            }
            start += part.len() - part[cut + 1..].trim_ascii_start().len();
        }
        None
    }
}
