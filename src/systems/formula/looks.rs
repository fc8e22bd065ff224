//! Holding tokens against their glyphs: none is lost, and two names that look different are two names.

use super::parser::Unparsed;
use super::tokens::{Look, Token, canonical};
use crate::tex::{Glyph, Shape, visible};
use crate::trusted::limits::descend;
use hashbrown::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The look of some glyphs on the line. A tag is no part of a formula.
pub(super) fn look_of(glyphs: &[Glyph]) -> Look {
    let count = |glyph: &Glyph| match glyph.shape {
        Shape::Gap(_) | Shape::Tag(_) | Shape::Tree(_) => 0,
        Shape::Char(..) | Shape::Name(_) | Shape::Command(..) | Shape::Reference(_) => 1,
        _ => descend(|| glyph.parts().map(|part| look_of(part).glyphs).iter().sum()),
    };
    Look {
        glyphs: glyphs.iter().map(count).sum(),
        scripts: 0,
    }
}

fn digest(glyphs: &[Glyph], hasher: &mut DefaultHasher) {
    for glyph in visible(glyphs) {
        std::mem::discriminant(&glyph.shape).hash(hasher);
        match &glyph.shape {
            Shape::Char(c, font, _) => (canonical(*c), font.is_bold).hash(hasher),
            Shape::Name(text) | Shape::Reference(text) => text.hash(hasher),
            Shape::Command(name, ..) => name.hash(hasher),
            _ => {}
        }
        for part in glyph.parts() {
            visible(part).count().hash(hasher);
            descend(|| digest(part, hasher));
        }
    }
}

impl Look {
    /// A subscript and a superscript print the same in either order, so their digests are added.
    pub(super) fn add(&mut self, other: Self) {
        self.glyphs += other.glyphs;
        self.scripts = self.scripts.wrapping_add(other.scripts);
    }

    /// The same glyphs as a script. `x^\prime` prints as `x'` does, so raised primes count for nothing.
    pub(super) fn in_script(self, glyphs: &[Glyph], is_lowered: bool) -> Self {
        let is_prime = |glyph: &Glyph| glyph.char().map(canonical) == Some('\'');
        if !is_lowered && visible(glyphs).all(is_prime) {
            return self;
        }
        let mut hasher = DefaultHasher::new();
        is_lowered.hash(&mut hasher);
        digest(glyphs, &mut hasher);
        Self {
            scripts: hasher.finish(),
            ..self
        }
    }
}

/// The scripts that each name of one tree has been seen with.
#[derive(Default)]
pub(super) struct Looks(HashMap<String, u64>);

impl Looks {
    pub fn hold_against(&mut self, glyphs: &[Glyph], tokens: &[Token]) -> Result<(), Unparsed> {
        let kept: usize = tokens.iter().map(|token| token.look.glyphs).sum();
        if let Some(first) = visible(glyphs)
            .next()
            .filter(|_| kept != look_of(glyphs).glyphs)
        {
            return Err(Unparsed::at(
                first.site,
                "lvec would lose a part of this line in reading it",
            ));
        }
        for token in tokens
            .iter()
            .filter(|token| token.text.contains(['_', '^', '\'']))
        {
            let scripts = token.look.scripts;
            if *self.0.entry_ref(&token.text).or_insert(scripts) != scripts && !token.opens_script()
            {
                return Err(Unparsed::at(
                    token.site,
                    "lvec cannot tell this name from another one of the tree that looks different",
                ));
            }
        }
        Ok(())
    }
}
