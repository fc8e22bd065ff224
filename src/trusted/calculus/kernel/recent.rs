//! The last texts that were read as terms, or as types. A step mostly repeats those of its premises.

use crate::trusted::limits::spend;
use std::ops::RangeInclusive;

/// The lengths of the texts that are worth keeping.
pub const LENGTHS: RangeInclusive<usize> = 12..=4096;
pub const KEPT: usize = 32;

/// Filled only after the last abbreviation, when a text has one meaning for good.
pub struct Recent<T> {
    kept: Vec<(String, T)>,
    next: usize,
}

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self {
            kept: Vec::new(),
            next: 0,
        }
    }
}

impl<T: Copy> Recent<T> {
    pub fn find(&self, text: &str) -> Option<T> {
        spend(1 + text.len() / 32);
        self.kept
            .iter()
            .find(|(own, _)| own == text)
            .map(|&(_, value)| value)
    }

    pub fn keep(&mut self, text: &str, value: T) -> T {
        if LENGTHS.contains(&text.len()) {
            match self.kept.get_mut(self.next) {
                Some((own, old)) => {
                    own.clear();
                    own.push_str(text);
                    *old = value;
                }
                None => self.kept.push((text.to_owned(), value)),
            }
            self.next = (self.next + 1) % KEPT;
        }
        value
    }
}
