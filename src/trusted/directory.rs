//! Numbering texts, such as names and the ids of steps.
//!
//! Most are a letter and a number, and are used soon after those with the numbers before theirs. An array
//! by that number keeps them near in memory, where a hash table would scatter them.

use crate::trusted::limits::spend;
use hashbrown::HashMap;
use std::num::NonZeroU32;

#[derive(Clone, Default)]
pub struct Directory {
    count: u32,
    /// By letter and by number, one more than the index.
    numbered: Vec<Vec<Option<NonZeroU32>>>,
    slots: usize,
    others: HashMap<Box<str>, u32>,
}

/// The letter, if any, and the number, where no other text has both: `s12` and `12`, but not `s012`.
#[inline]
fn letter_and_number(text: &str) -> Option<(usize, usize)> {
    let (letter, digits) = match text.as_bytes() {
        [letter @ b'A'..=b'z', digits @ ..] => (usize::from(letter - b'@'), digits),
        digits => (0, digits),
    };
    if digits.len() > 9 || matches!(digits, [] | [b'0', _, ..]) {
        return None;
    }
    let number = digits.iter().try_fold(0, |number, digit| {
        digit
            .is_ascii_digit()
            .then(|| 10 * number + usize::from(digit - b'0'))
    });
    Some((letter, number?))
}

impl Directory {
    #[inline]
    pub fn find(&self, text: &str) -> Option<u32> {
        let slot = letter_and_number(text)
            .and_then(|(letter, number)| *self.numbered.get(letter)?.get(number)?);
        slot.map(|slot| slot.get() - 1)
            .or_else(|| self.others.get(text).copied())
    }

    /// Gives the next index to a text that has none.
    pub fn insert(&mut self, text: &str) -> u32 {
        // Users of an index keep two of its bits for themselves.
        spend(if self.count < 1 << 30 { 3 } else { usize::MAX });
        self.count += 1;
        if let Some((letter, number)) = letter_and_number(text) {
            self.numbered
                .resize(self.numbered.len().max(letter + 1), Vec::new());
            let slots = &mut self.numbered[letter];
            let room = 8 * self.count as usize + 1024 - self.slots;
            let missing = (number + 1).saturating_sub(slots.len());
            if missing <= room {
                self.slots += missing;
                slots.resize(slots.len() + missing, None);
                slots[number] = NonZeroU32::new(self.count);
                return self.count - 1;
            }
        }
        self.others.insert(text.into(), self.count - 1);
        self.count - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_look_alike_stay_apart() {
        let alike = [
            "s1",
            "s01",
            "S1",
            "1",
            "01",
            "",
            "s",
            "0",
            "00",
            "s0",
            "@1",
            "ss1",
            "s1'",
            "s+1",
            "s5000",
            "s4294967297",
        ];
        let texts: Vec<_> = alike
            .map(str::to_owned)
            .into_iter()
            .chain((2..9000).filter(|&n| n != 5000).map(|n| format!("s{n}")))
            .collect();
        let mut directory = Directory::default();
        for (text, index) in texts.iter().zip(0..) {
            assert_eq!(
                (directory.find(text), directory.insert(text)),
                (None, index),
                "{text}"
            );
        }
        assert!(
            texts
                .iter()
                .zip(0..)
                .all(|(text, index)| directory.find(text) == Some(index))
        );
    }
}
