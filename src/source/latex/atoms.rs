//! From the glyphs of a formula to the tokens of the source language.

use super::glyphs::{Font, Glyph, Shape, Unread};
use super::symbols::Gap;
use crate::diagnostic::{Diagnostic, Reason};
use crate::source::lexer::Class;
use crate::source::terms::Site;
use crate::source::written::FONT_MARK;
use crate::trusted::limits::{descend, spend};
use crate::trusted::syntax::{Span, continues_name, normalised, parse_name, starts_name};

/// A token of the source language, and how it stands on the page.
#[derive(Clone)]
pub struct Atom {
    pub class: Class,
    pub text: String,
    pub site: Site,
    /// The space before it.
    pub gap: Gap,
    /// Whether it is a letter in italics, typed right after another.
    pub is_glued: bool,
}

impl Atom {
    /// Whether it is this sign, or this character that the source language has no sign for.
    pub fn is(&self, sign: &str) -> bool {
        matches!(self.class, Class::Sign | Class::Unknown) && self.text == sign
    }

    pub fn is_any(&self, signs: &[&str]) -> bool {
        signs.iter().any(|sign| self.is(sign))
    }
}

/// From the start of one site to the end of another, if they lie that way in one file.
pub fn joined(first: Site, last: Site) -> Site {
    let is_after = first.file == last.file && first.span.end <= last.span.end;
    Site {
        span: Span::new(
            first.span.start,
            if is_after {
                last.span.end
            } else {
                first.span.end
            },
        ),
        ..first
    }
}

struct Speller<'g, 'n> {
    rest: &'g [Glyph<'n>],
    atoms: Vec<Atom>,
    gap: Gap,
    /// Whether the glyph before this one was a letter in italics.
    after_letter: bool,
}

pub fn spell(glyphs: &[Glyph]) -> Result<Vec<Atom>, Unread> {
    let mut speller = Speller {
        rest: glyphs,
        atoms: Vec::new(),
        gap: Gap::None,
        after_letter: false,
    };
    speller.all().map(|()| speller.atoms)
}

fn unreadable(site: Site, headline: impl AsRef<str>) -> Unread {
    Unread(site, Diagnostic::unreadable(Reason::Syntax, headline))
}

fn is_letter(c: char) -> bool {
    starts_name(c) && !matches!(c, 'Λ' | '_') || c == 'π'
}

/// The capital that a double-struck letter shows.
fn double_struck(c: char) -> Option<char> {
    use unicode_normalization::UnicodeNormalization;
    matches!(c, '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ')
        .then(|| c.nfkc().next())
        .flatten()
}

/// What tells a font from plain italics.
fn look(font: Font) -> String {
    format!(
        "{}{}",
        if font.tag == "it" { "" } else { font.tag },
        if font.is_bold { "bf" } else { "" }
    )
    .replace('@', "")
}

fn visible<'g, 'n>(glyphs: &'g [Glyph<'n>]) -> impl Iterator<Item = &'g Glyph<'n>> {
    glyphs
        .iter()
        .filter(|glyph| !matches!(glyph.shape, Shape::Gap(_)))
}

impl<'g, 'n> Speller<'g, 'n> {
    fn push(&mut self, class: Class, text: &str, site: Site) {
        spend(4);
        let gap = std::mem::replace(&mut self.gap, Gap::None);
        self.atoms.push(Atom {
            class,
            text: text.to_owned(),
            site,
            gap,
            is_glued: false,
        });
    }

    fn signs(&mut self, signs: &[&str], site: Site) {
        signs
            .iter()
            .for_each(|sign| self.push(Class::Sign, sign, site));
    }

    /// Takes the next glyph that shows, if `take` makes something of it.
    fn next_if<T>(&mut self, take: impl FnOnce(&'g Shape<'n>) -> Option<T>) -> Option<(T, Site)> {
        let start = self
            .rest
            .iter()
            .take_while(|glyph| matches!(glyph.shape, Shape::Gap(Gap::None)))
            .count();
        spend(start / 8);
        let glyph = self.rest.get(start)?;
        let taken = take(&glyph.shape)?;
        self.rest = &self.rest[start + 1..];
        Some((taken, glyph.site))
    }

    fn next_char(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<(char, Site)> {
        self.next_if(|shape| {
            if let Shape::Char(c, _) = *shape {
                is_wanted(c).then_some(c)
            } else {
                None
            }
        })
    }

    fn inner(&mut self, glyphs: &'g [Glyph<'n>], site: Site) -> Result<(), Unread> {
        let outer = std::mem::replace(&mut self.rest, glyphs);
        self.signs(&["("], site);
        descend(|| self.all())?;
        (self.rest, self.gap) = (outer, Gap::None);
        self.signs(&[")"], glyphs.last().map_or(site, |last| last.site));
        Ok(())
    }

    fn all(&mut self) -> Result<(), Unread> {
        while let Some(glyph) = self.rest.split_off_first() {
            let (site, after_letter) = (glyph.site, std::mem::take(&mut self.after_letter));
            match &glyph.shape {
                Shape::Gap(Gap::Narrow) if self.gap == Gap::Narrow => self.gap = Gap::Wide,
                Shape::Gap(gap) => self.gap = self.gap.max(*gap),
                &Shape::Char(c, font) if is_letter(c) => self.word(c, font, site, after_letter)?,
                &Shape::Char(c @ '0'..='9', _) => self.number(c, site),
                &Shape::Char(c, _) => self.sign(c, site),
                Shape::Name(name) if parse_name(name).is_ok() => {
                    self.push(Class::Name, &normalised(name), site)
                }
                Shape::Name(_) => return Err(unreadable(site, "this is no name")),
                Shape::Accented(tag, inner) => self.accented(tag, inner, site)?,
                Shape::Fraction(above, below) => {
                    self.signs(&["("], site);
                    self.inner(above, site)?;
                    self.signs(&["/"], site);
                    self.inner(below, site)?;
                    self.signs(&[")"], self.atoms[self.atoms.len() - 1].site);
                }
                Shape::Root(inner) => {
                    self.signs(&["("], site);
                    self.push(Class::Name, "sqrt", site);
                    self.inner(inner, site)?;
                    self.signs(&[")"], self.atoms[self.atoms.len() - 1].site);
                }
                // A script on a turnstile names the system.
                Shape::Subscript(_) | Shape::Superscript(_)
                    if self.atoms.last().is_some_and(|last| last.is("|-")) => {}
                Shape::Subscript(inner) | Shape::Superscript(inner)
                    if visible(inner).next().is_none() => {}
                Shape::Superscript(inner) => self.superscript(inner, site)?,
                Shape::Subscript(_) => {
                    return Err(unreadable(site, "lvec reads a subscript only on a name"));
                }
            }
        }
        Ok(())
    }

    fn superscript(&mut self, inner: &'g [Glyph<'n>], site: Site) -> Result<(), Unread> {
        let is_angle = visible(inner).any(|glyph| match &glyph.shape {
            Shape::Fraction(above, _) => {
                visible(above).any(|glyph| matches!(glyph.shape, Shape::Char('π', _)))
            }
            shape => matches!(shape, Shape::Char('π', _)),
        });
        let is_e = |atom: &Atom| {
            atom.class == Class::Name && crate::source::written::unmarked(&atom.text) == "e"
        };
        if let Some(last) = self.atoms.last_mut().filter(|last| is_angle && is_e(last)) {
            (last.class, last.text) = (Class::Sign, "(".to_owned());
            self.push(Class::Name, "exp", site);
            self.inner(inner, site)?;
            self.signs(&[")"], self.atoms[self.atoms.len() - 1].site);
            return Ok(());
        }
        self.signs(&["^"], site);
        let start = self.atoms.len();
        self.inner(inner, site)?;
        // One name or number needs no parentheses, and a power allows none.
        if self.atoms.len() == start + 3 {
            self.atoms.pop();
            self.atoms.remove(start);
        }
        Ok(())
    }

    fn number(&mut self, first: char, mut site: Site) {
        let mut digits = String::from(first);
        loop {
            while let Some((digit, last)) = self.next_char(|c| c.is_ascii_digit()) {
                digits.push(digit);
                site = joined(site, last);
            }
            let [
                Glyph {
                    shape: Shape::Char('.', _),
                    ..
                },
                Glyph {
                    shape: Shape::Char('0'..='9', _),
                    ..
                },
                ..,
            ] = self.rest
            else {
                break;
            };
            if digits.contains('.') {
                break;
            }
            digits.push('.');
            self.rest = &self.rest[1..];
        }
        self.push(Class::Number, &digits, site);
    }

    fn ket(&mut self) -> Option<(String, Site)> {
        let mut label = String::new();
        for (index, glyph) in self.rest.iter().enumerate().take(80) {
            match glyph.shape {
                Shape::Char(c @ ('0' | '1' | '+' | '-' | 'i'), _) => label.push(c),
                Shape::Gap(_) => {}
                Shape::Char('⟩' | '>', _)
                    if !label.is_empty()
                        && (label.chars().all(|c| c.is_ascii_digit())
                            || ["+", "-", "i", "+i", "-i"].contains(&&*label)) =>
                {
                    self.rest = &self.rest[index + 1..];
                    return Some((label, glyph.site));
                }
                _ => break,
            }
        }
        None
    }

    fn sign(&mut self, c: char, site: Site) {
        if c == '|'
            && let Some((label, last)) = self.ket()
        {
            return self.push(Class::Ket, &label, joined(site, last));
        }
        let mut own = [0; 4];
        let mut before = |wanted: char| self.next_char(|c| c == wanted).is_some();
        let (class, text) = match c {
            '|' if before('-') => (Class::Sign, "|-"),
            '-' if before('>') => (Class::Sign, "->"),
            '\u{338}' if before('∈') => (Class::Unknown, "∉"),
            '.' if before('.') => {
                while before('.') {}
                (Class::Unknown, "⋮")
            }
            ':' | '∶' => {
                before(':');
                (Class::Sign, ":")
            }
            '|' => (Class::Sign, ";"),
            'λ' => (Class::Sign, "\\"),
            '∀' | 'Λ' => (Class::Sign, "forall"),
            '→' | '⟶' => (Class::Sign, "->"),
            '⊢' => (Class::Sign, "|-"),
            '≡' => (Class::Sign, "=="),
            '⊒' => (Class::Sign, ">="),
            '·' | '⋅' | '×' => (Class::Sign, "*"),
            '*' | '∗' | '⋆' => (Class::Unknown, "*"),
            '−' | '–' => (Class::Sign, "-"),
            '…' | '⋯' => (Class::Unknown, "⋮"),
            '(' | ')' | '[' | ']' | '{' | '}' | '+' | '-' | '/' | '.' | ',' | ';' | '=' | '@' => {
                (Class::Sign, &*c.encode_utf8(&mut own))
            }
            _ => (Class::Unknown, &*c.encode_utf8(&mut own)),
        };
        self.push(class, text, site);
    }

    /// A letter, or a word if its font makes words.
    fn word(
        &mut self,
        first: char,
        font: Font<'n>,
        mut site: Site,
        after_letter: bool,
    ) -> Result<(), Unread> {
        // Fonts leave Greek as it is, unless they embolden it.
        let is_greek = matches!(first, 'Α'..='ϵ');
        let font = if is_greek {
            Font {
                is_bold: font.is_bold && font.word.is_none(),
                ..Font::MATH
            }
        } else {
            font
        };
        let (mut stem, mut look) = match (double_struck(first), font.tag) {
            (Some(plain), _) => (format!("%{plain}"), String::new()),
            (_, "bb") => (format!("%{first}"), String::new()),
            _ if first == 'π' => ("pi".to_owned(), String::new()),
            _ => (first.to_string(), look(font)),
        };
        let continues = |shape: &Shape<'n>| match *shape {
            Shape::Char('＿', own) if own == font && font.word.is_some() => Some('_'),
            Shape::Char(c @ '\u{300}'..='\u{337}', _) => Some(c),
            Shape::Char(c, own) if own == font && font.word.is_some() => {
                (continues_name(c) && !matches!(c, '\'' | FONT_MARK | 'Α'..='ϵ')).then_some(c)
            }
            _ => None,
        };
        while let Some((c, last)) = self.next_if(continues) {
            stem.push(c);
            site = joined(site, last);
        }
        // `x1` in italics. `x0` may be `x` applied to zero.
        let is_digit = |glyph: &Glyph, least: char| matches!(glyph.shape, Shape::Char(c, own) if own == font && (least..='9').contains(&c));
        if font == Font::MATH
            && first.is_ascii()
            && self.rest.first().is_some_and(|next| is_digit(next, '1'))
        {
            while let [
                next @ Glyph {
                    shape: Shape::Char(digit, _),
                    ..
                },
                rest @ ..,
            ] = self.rest
                && is_digit(next, '0')
            {
                stem.push(*digit);
                (site, self.rest) = (joined(site, next.site), rest);
            }
        }
        // `x1` and `x_1` do not look alike.
        if stem.contains(|c: char| c.is_ascii_digit() || c == '_') {
            look += "inline";
        }
        let is_italic = font == Font::MATH && first.is_ascii();
        self.name(stem, look, site)?;
        let atom = self.atoms.last_mut().expect("a name was pushed");
        atom.is_glued = is_italic && after_letter;
        self.after_letter = is_italic && atom.text.len() == 1;
        Ok(())
    }

    /// Ends a name with its subscript and its primes.
    fn name(&mut self, mut stem: String, mut look: String, mut site: Site) -> Result<(), Unread> {
        let is_prime = |shape: &Shape| matches!(shape, Shape::Char('\'' | '′' | '’', _));
        let (mut primes, mut index) = (0, String::new());
        loop {
            if let Some((inner, at)) = self.next_if(|shape| {
                if let Shape::Subscript(inner) = shape {
                    Some(inner)
                } else {
                    None
                }
            }) {
                for glyph in visible(inner) {
                    match glyph.shape {
                        Shape::Char(c @ '0'..='9', _) => index.push(c),
                        Shape::Char(c, font) if is_letter(c) && c != 'π' => {
                            index.push(c);
                            let own = self::look(font);
                            if !own.is_empty() && !look.ends_with(&own) {
                                look += &format!("_{own}");
                            }
                        }
                        _ => {
                            return Err(unreadable(
                                joined(at, glyph.site),
                                "lvec reads only letters and digits in the subscript of a name",
                            ));
                        }
                    }
                    site = joined(site, glyph.site);
                }
            } else if let Some((digit, last)) = self.next_char(|c| ('₀'..='₉').contains(&c)) {
                index.extend(char::from_digit(u32::from(digit) - u32::from('₀'), 10));
                site = joined(site, last);
            } else if let Some((count, last)) = self.next_if(|shape| match shape {
                Shape::Superscript(inner) => visible(inner)
                    .all(|glyph| is_prime(&glyph.shape))
                    .then(|| visible(inner).count()),
                _ => is_prime(shape).then_some(1),
            }) {
                (primes, site) = (primes + count, joined(site, last));
            } else {
                break;
            }
        }
        if stem.ends_with(|c: char| c.is_ascii_digit()) && !index.is_empty()
            || !index.chars().all(|c| c.is_ascii_digit())
        {
            stem.push('_');
        }
        let mark = if look.is_empty() {
            String::new()
        } else {
            format!("{FONT_MARK}{look}")
        };
        if stem == "forall" {
            return Err(unreadable(site, "`forall` cannot be a name"));
        }
        self.push(
            Class::Name,
            &normalised(&format!("{stem}{index}{}{mark}", "'".repeat(primes))),
            site,
        );
        Ok(())
    }

    /// A mark on a name makes another name. A line under more than that is emphasis, and one over a judgement is a bar.
    fn accented(&mut self, tag: &str, inner: &'g [Glyph<'n>], site: Site) -> Result<(), Unread> {
        match &descend(|| spell(inner))?[..] {
            [] if tag == "hat" => self.signs(&["^"], site),
            [
                Atom {
                    class: Class::Name,
                    text,
                    site: last,
                    ..
                },
            ] => {
                let (stem, look) = text.split_once(FONT_MARK).unwrap_or((text, ""));
                self.name(stem.to_owned(), format!("{look}{tag}"), joined(site, *last))?;
            }
            atoms if tag == "under" || (tag == "bar" && atoms.iter().any(|atom| atom.is(":"))) => {
                atoms
                    .iter()
                    .for_each(|atom| self.push(atom.class, &atom.text, atom.site))
            }
            _ => return Err(unreadable(site, "lvec reads an accent only on a name")),
        }
        Ok(())
    }
}
