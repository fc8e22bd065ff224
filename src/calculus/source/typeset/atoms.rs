//! From the glyphs of a formula to the tokens of the source language. No glyph is passed over.

use crate::calculus::source::lexer::Class;
use crate::calculus::source::written::{FONT_MARK, unmarked};
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::tex::{self, Accent, Document, Family, Font, Gap, Glyph, Obscurity, Shape, visible};
use crate::trusted::calculus::syntax::{continues_name, normalised, parse_name, starts_name};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;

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
    /// The font of a name.
    pub family: Family,
    /// The scripts of a turnstile, which say which judgement it is.
    pub scripts: String,
    /// Set for what the calculus has no meaning for, which only a definition can give it.
    pub obscure: Option<Obscure>,
}

#[derive(Clone, Copy)]
pub enum Obscure {
    /// A symbol of LaTeX, with its command.
    Symbol(char, &'static str),
    Command(Name, Obscurity),
}

impl Atom {
    /// Whether it is this sign, or this character that the source language has no sign for.
    pub fn is(&self, sign: &str) -> bool {
        matches!(self.class, Class::Sign | Class::Unknown) && self.text == sign
    }

    pub fn is_any(&self, signs: &[&str]) -> bool {
        signs.iter().any(|sign| self.is(sign))
    }

    pub fn is_name(&self) -> bool {
        self.class == Class::Name
    }

    /// Whether it is one of these names, in any font.
    pub fn is_word(&self, words: &[&str]) -> bool {
        self.is_name() && words.contains(&unmarked(&self.text))
    }

    /// Another token in the same place.
    pub fn respelt(&self, class: Class, text: &str) -> Self {
        Self {
            class,
            text: text.to_owned(),
            is_glued: false,
            obscure: None,
            ..self.clone()
        }
    }
}

type Spelt<T = ()> = Result<T, Diagnostic>;

struct Speller<'g> {
    document: &'g Document,
    rest: &'g [Glyph],
    atoms: Vec<Atom>,
    gap: Gap,
    /// Whether the glyph before this one was a letter in italics.
    after_letter: bool,
}

pub fn spell(glyphs: &[Glyph], document: &Document) -> Spelt<Vec<Atom>> {
    let mut speller = Speller {
        document,
        rest: glyphs,
        atoms: Vec::new(),
        gap: Gap::None,
        after_letter: false,
    };
    if let Err(fault) = speller.all() {
        // What follows an unknown symbol may well be its argument.
        return require_known(&speller.atoms, document).and(Err(fault));
    }
    Ok(speller.atoms)
}

/// Fails at the first symbol or command that means nothing in the calculus.
pub fn require_known(atoms: &[Atom], document: &Document) -> Spelt {
    let Some((obscure, site)) = atoms
        .iter()
        .find_map(|atom| Some((atom.obscure?, atom.site)))
    else {
        return Ok(());
    };
    let fault = match obscure {
        Obscure::Symbol(c, command) => unknown_symbol(c, command),
        Obscure::Command(name, obscurity) => tex::obscure(document.names.text(name), obscurity),
    };
    Err(document.point(site, fault))
}

fn is_letter(c: char) -> bool {
    starts_name(c) && !matches!(c, 'Λ' | '_') || c == 'π'
}

fn is_greek(c: char) -> bool {
    matches!(c, 'Α'..='ϵ')
}

fn is_prime(glyph: &Glyph) -> bool {
    matches!(glyph.char(), Some('\'' | '′' | '’'))
}

/// The capital that a double-struck letter shows.
fn double_struck(c: char) -> Option<char> {
    use unicode_normalization::UnicodeNormalization;
    let is_double_struck = matches!(c, '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ');
    c.nfkc().next().filter(|_| is_double_struck)
}

/// What to write in a comment, for a symbol that authors use for something that the calculus has.
fn likely_meaning(symbol: char, command: &str) -> Option<String> {
    let meaning = match symbol {
        '⇒' | '⟹' | '⊃' | '⇝' => "\\to",
        '▷' | '⊳' | '⊩' | '⊨' => "\\vdash",
        '⊥' => {
            return Some(format!(
                "if it is a type, say `% lvec: \\def\\{command}{{\\mathsf{{Bot}}}}`"
            ));
        }
        '⊤' => {
            return Some(format!(
                "if it is a type, say `% lvec: \\def\\{command}{{\\mathsf{{Top}}}}`"
            ));
        }
        _ => return None,
    };
    Some(format!(
        "if it means `{meaning}`, say `% lvec: \\let\\{command}{meaning}`"
    ))
}

impl<'g> Speller<'g> {
    fn unreadable<T>(&self, site: Site, headline: &str) -> Spelt<T> {
        Err(self
            .document
            .point(site, Diagnostic::unreadable(Reason::Syntax, headline)))
    }

    /// What tells a font from plain italics.
    fn look(&self, font: Font) -> String {
        let family = match font.family {
            Family::Math | Family::Italic => "",
            Family::Roman => "rm",
            Family::Sans => "sf",
            Family::Typewriter => "tt",
            Family::SmallCaps => "sc",
            Family::Slanted => "sl",
            Family::Calligraphic => "cal",
            Family::Script => "scr",
            Family::Fraktur => "frak",
            Family::Blackboard => "bb",
            Family::DoubleStroke => "ds",
            Family::Declared(name) => self.document.names.text(name),
        };
        let weight = if font.is_bold { "bf" } else { "" };
        format!("{family}{weight}").replace(|c: char| !c.is_ascii_alphabetic(), "")
    }

    fn push(&mut self, class: Class, text: &str, site: Site) {
        spend(4);
        self.atoms.push(Atom {
            class,
            text: text.to_owned(),
            site,
            gap: std::mem::replace(&mut self.gap, Gap::None),
            is_glued: false,
            family: Family::Math,
            scripts: String::new(),
            obscure: None,
        });
    }

    fn sign(&mut self, sign: &str, site: Site) {
        self.push(Class::Sign, sign, site);
    }

    /// Its scripts are part of it, as in `⊞_I`.
    fn obscure(&mut self, obscure: Obscure, mut text: String, site: Site) {
        let script = |glyph: &'g Glyph| {
            let is_script = glyph.is_script();
            (is_script || is_prime(glyph)).then_some(glyph)
        };
        while let Some((script, _)) = self.next_if(script) {
            text += &self.document.look_of(std::slice::from_ref(script));
        }
        self.push(Class::Unknown, &text, site);
        self.atoms.last_mut().expect("it was pushed").obscure = Some(obscure);
    }

    fn close_parenthesis(&mut self) {
        self.sign(")", self.atoms[self.atoms.len() - 1].site);
    }

    /// Takes the next glyph that shows, if `take` makes something of it.
    fn next_if<T>(&mut self, take: impl FnOnce(&'g Glyph) -> Option<T>) -> Option<(T, Site)> {
        let is_dropped = |glyph: &&Glyph| matches!(glyph.shape, Shape::Gap(Gap::None));
        let start = self.rest.iter().take_while(is_dropped).count();
        spend(start / 8);
        let glyph = self.rest.get(start)?;
        let taken = take(glyph)?;
        self.rest = &self.rest[start + 1..];
        Some((taken, glyph.site))
    }

    fn next_char(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<(char, Site)> {
        self.next_if(|glyph| glyph.char().filter(|&c| is_wanted(c)))
    }

    fn in_parentheses(&mut self, glyphs: &'g [Glyph], site: Site) -> Spelt {
        let outer = std::mem::replace(&mut self.rest, glyphs);
        self.sign("(", site);
        descend(|| self.all())?;
        self.rest = outer;
        self.gap = Gap::None;
        self.sign(")", glyphs.last().map_or(site, |last| last.site));
        Ok(())
    }

    fn all(&mut self) -> Spelt {
        while let Some(glyph) = self.rest.split_off_first() {
            let site = glyph.site;
            let after_letter = std::mem::take(&mut self.after_letter);
            let after_turnstile = self.atoms.last().is_some_and(|last| last.is("|-"));
            match &glyph.shape {
                Shape::Gap(Gap::Narrow) if self.gap == Gap::Narrow => self.gap = Gap::Wide,
                Shape::Gap(gap) => self.gap = self.gap.max(*gap),
                Shape::Tag(_) => {}
                &Shape::Char(c, font, _) if is_letter(c) => {
                    self.word(c, font, site, after_letter)?
                }
                &Shape::Char(c @ '0'..='9', ..) => self.number(c, site),
                &Shape::Char(c, ..) => self.symbol(c, site)?,
                Shape::Name(name) if parse_name(name).is_ok() => {
                    self.push(Class::Name, &normalised(name), site)
                }
                Shape::Name(_) => return self.unreadable(site, "this is no name"),
                // It points to a derivation that stands elsewhere.
                Shape::Reference(_) => self.push(Class::Unknown, "?", site),
                &Shape::Command(name, Obscurity::Unknown, _) => {
                    let fault = tex::obscure(self.document.names.text(name), Obscurity::Unknown);
                    return Err(self.document.point(site, fault));
                }
                &Shape::Command(name, obscurity, _) => {
                    let text = format!("\\{}", self.document.names.text(name));
                    self.obscure(Obscure::Command(name, obscurity), text, site);
                }
                Shape::Accented(accent, inner) => self.accented(*accent, inner, site)?,
                Shape::Fraction(above, below) => {
                    self.sign("(", site);
                    self.in_parentheses(above, site)?;
                    self.sign("/", site);
                    self.in_parentheses(below, site)?;
                    self.close_parenthesis();
                }
                Shape::Root(inner, index) if index.is_empty() => {
                    self.function("sqrt", inner, site)?
                }
                Shape::Root(..) => return self.unreadable(site, "lvec reads square roots only"),
                Shape::Subscript(inner) | Shape::Superscript(inner)
                    if visible(inner).next().is_none() => {}
                Shape::Subscript(_) | Shape::Superscript(_) if after_turnstile => {
                    let script = self.document.look_of(std::slice::from_ref(glyph));
                    self.atoms.last_mut().expect("it is a turnstile").scripts += &script;
                }
                Shape::Superscript(inner) => self.superscript(inner, site)?,
                Shape::Subscript(_) => {
                    return self.unreadable(site, "lvec reads a subscript only on a name");
                }
                Shape::Stacked { .. } => {
                    return self.unreadable(
                        site,
                        "lvec cannot tell what this remark says of the formula under or over it",
                    );
                }
                Shape::Tree(_) => return self.unreadable(site, "this formula holds a tree"),
            }
        }
        Ok(())
    }

    fn function(&mut self, name: &str, argument: &'g [Glyph], site: Site) -> Spelt {
        self.sign("(", site);
        self.push(Class::Name, name, site);
        self.in_parentheses(argument, site)?;
        self.close_parenthesis();
        Ok(())
    }

    fn superscript(&mut self, inner: &'g [Glyph], site: Site) -> Spelt {
        let mut is_angle = false;
        tex::walk(inner, &mut |glyph| is_angle |= glyph.char() == Some('π'));
        if let Some(base) = self.atoms.pop_if(|last| is_angle && last.is_word(&["e"])) {
            self.gap = base.gap;
            return self.function("exp", inner, base.site);
        }
        self.sign("^", site);
        let start = self.atoms.len();
        self.in_parentheses(inner, site)?;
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
                site = site.joined(last);
            }
            let ahead: Vec<_> = self.rest.iter().take(2).map(Glyph::char).collect();
            let has_decimals = matches!(ahead[..], [Some('.'), Some('0'..='9')]);
            if !has_decimals || digits.contains('.') {
                break;
            }
            digits.push('.');
            self.rest = &self.rest[1..];
        }
        self.push(Class::Number, &digits, site);
    }

    /// The label of a ket whose bar has been read, and the place of its end.
    fn ket(&mut self) -> Option<(String, Site)> {
        let mut label = String::new();
        for (index, glyph) in self.rest.iter().enumerate().take(80) {
            let is_bits = !label.is_empty() && label.chars().all(|c| c.is_ascii_digit());
            let is_state = ["+", "-", "i", "+i", "-i"].contains(&&*label);
            match glyph.char() {
                Some(c @ ('0' | '1' | '+' | '-' | 'i')) => label.push(c),
                Some('⟩' | '>') if is_bits || is_state => {
                    self.rest = &self.rest[index + 1..];
                    return Some((label, glyph.site));
                }
                _ if !glyph.is_visible() => {}
                _ => break,
            }
        }
        None
    }

    fn symbol(&mut self, c: char, site: Site) -> Spelt {
        if c == '|'
            && let Some((label, last)) = self.ket()
        {
            self.push(Class::Ket, &label, site.joined(last));
            return Ok(());
        }
        let own = c.to_string();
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
            '…' | '⋯' | '⋮' | '⋱' => (Class::Unknown, "⋮"),
            '∅' | '⋄' | '•' | '∘' => (Class::Unknown, "∅"),
            '∪' | '⊎' => (Class::Unknown, "∪"),
            '(' | ')' | '[' | ']' | '{' | '}' | '+' | '-' | '/' | '.' | ',' | ';' | '=' | '@' => {
                (Class::Sign, &*own)
            }
            '∈' | '∉' | '↦' | '⊦' | '⟩' | '′' | '＿' => (Class::Unknown, &*own),
            _ => match tex::command_for(c) {
                Some(command) => {
                    self.obscure(Obscure::Symbol(c, command), own, site);
                    return Ok(());
                }
                None => (Class::Unknown, &*own),
            },
        };
        self.push(class, text, site);
        Ok(())
    }

    /// A letter, or a word if its font makes words.
    fn word(&mut self, first: char, mut font: Font, mut site: Site, after_letter: bool) -> Spelt {
        // Fonts leave Greek as it is, unless they embolden it.
        if is_greek(first) {
            font = Font {
                is_bold: font.is_bold && font.word.is_none(),
                ..Font::MATH
            };
        }
        let (mut stem, mut look) = match (double_struck(first), font.family) {
            (Some(plain), _) => (format!("%{plain}"), String::new()),
            (_, Family::Blackboard) => (format!("%{first}"), String::new()),
            _ if first == 'π' => ("pi".to_owned(), String::new()),
            _ => (first.to_string(), self.look(font)),
        };
        let continues = |glyph: &Glyph| {
            let Shape::Char(c, own, _) = glyph.shape else {
                return None;
            };
            let is_in_word = own == font && font.word.is_some();
            match c {
                '＿' if is_in_word => Some('_'),
                '\u{300}'..='\u{337}' => Some(c),
                '\'' | FONT_MARK => None,
                _ => (is_in_word && continues_name(c) && !is_greek(c)).then_some(c),
            }
        };
        while let Some((c, last)) = self.next_if(continues) {
            stem.push(c);
            site = site.joined(last);
        }
        let is_italic = font == Font::MATH && first.is_ascii();
        // `x1` in italics. `x0` may be `x` applied to zero.
        let mut least = '1';
        while let [
            Glyph {
                shape: Shape::Char(digit, Font::MATH, _),
                site: last,
            },
            rest @ ..,
        ] = self.rest
            && is_italic
            && (least..='9').contains(digit)
        {
            stem.push(*digit);
            site = site.joined(*last);
            self.rest = rest;
            least = '0';
        }
        // `x1` and `x_1` do not look alike.
        if stem.contains(|c: char| c.is_ascii_digit() || c == '_') {
            look += "inline";
        }
        self.name(stem, look, site)?;
        let atom = self.atoms.last_mut().expect("a name was pushed");
        atom.is_glued = is_italic && after_letter;
        atom.family = font.family;
        self.after_letter = is_italic && atom.text.len() == 1;
        Ok(())
    }

    /// Adds the letters and digits of a subscript to the index of a name, and their fonts to its look.
    fn index(&self, inner: &[Glyph], index: &mut String, look: &mut String) -> Spelt {
        for glyph in visible(inner) {
            match glyph.shape {
                Shape::Char(c @ '0'..='9', ..) => index.push(c),
                Shape::Char(c, font, _) if is_letter(c) && c != 'π' => {
                    index.push(c);
                    let own = self.look(font);
                    if !own.is_empty() && !look.ends_with(&own) {
                        look.extend(["_", &own]);
                    }
                }
                _ => {
                    return self.unreadable(
                        glyph.site,
                        "lvec reads only letters and digits in the subscript of a name",
                    );
                }
            }
        }
        Ok(())
    }

    /// Ends a name with its subscript and its primes.
    fn name(&mut self, mut stem: String, mut look: String, mut site: Site) -> Spelt {
        let subscript = |glyph: &'g Glyph| match &glyph.shape {
            Shape::Subscript(inner) => Some(inner),
            _ => None,
        };
        let count_primes = |glyph: &Glyph| match &glyph.shape {
            Shape::Superscript(inner) => {
                visible(inner).all(is_prime).then(|| visible(inner).count())
            }
            _ => is_prime(glyph).then_some(1),
        };
        let mut primes = 0;
        let mut index = String::new();
        loop {
            if let Some((inner, _)) = self.next_if(subscript) {
                self.index(inner, &mut index, &mut look)?;
                site = visible(inner).fold(site, |site, glyph| site.joined(glyph.site));
            } else if let Some((digit, last)) = self.next_char(|c| ('₀'..='₉').contains(&c)) {
                index.extend(char::from_digit(u32::from(digit) - u32::from('₀'), 10));
                site = site.joined(last);
            } else if let Some((count, last)) = self.next_if(count_primes) {
                primes += count;
                site = site.joined(last);
            } else {
                break;
            }
        }
        let would_merge = stem.ends_with(|c: char| c.is_ascii_digit()) && !index.is_empty();
        if would_merge || !index.chars().all(|c| c.is_ascii_digit()) {
            stem.push('_');
        }
        if stem == "forall" {
            return self.unreadable(site, "`forall` cannot be a name");
        }
        let mark = if look.is_empty() {
            String::new()
        } else {
            format!("{FONT_MARK}{look}")
        };
        let name = format!("{stem}{index}{}{mark}", "'".repeat(primes));
        self.push(Class::Name, &normalised(&name), site);
        Ok(())
    }

    /// A mark on a name makes another name. A line under more than that is emphasis, and one over a whole judgement is a bar.
    fn accented(&mut self, accent: Accent, inner: &'g [Glyph], site: Site) -> Spelt {
        let atoms = descend(|| spell(inner, self.document))?;
        let mark = match accent {
            Accent::Bar => '\u{304}',
            Accent::Underline => '\u{332}',
            Accent::Mark('\u{20d7}') => {
                let fault = Diagnostic::unreadable(
                    Reason::UnknownMacro,
                    "lvec does not know what this arrow on a name means",
                );
                return Err(self.document.point(site, fault.hint(NOT_CONCRETE)));
            }
            Accent::Mark(mark) => mark,
        };
        let is_whole_line = self.atoms.is_empty() && visible(self.rest).next().is_none();
        let is_bar =
            accent == Accent::Bar && is_whole_line && atoms.iter().any(|atom| atom.is(":"));
        match &atoms[..] {
            [] if mark == '\u{302}' => self.sign("^", site),
            [only] if only.is_name() => {
                let (stem, look) = only.text.split_once(FONT_MARK).unwrap_or((&only.text, ""));
                let letters = stem
                    .find(|c: char| c.is_ascii_digit() || c == '_' || c == '\'')
                    .unwrap_or(stem.len());
                let marked = format!("{}{mark}{}", &stem[..letters], &stem[letters..]);
                self.name(marked, look.to_owned(), site.joined(only.site))?;
            }
            _ if is_bar || accent == Accent::Underline => self.atoms.extend(atoms),
            _ => {
                require_known(&atoms, self.document)?;
                return self.unreadable(site, "lvec reads an accent only on a name");
            }
        }
        Ok(())
    }
}

const NOT_CONCRETE: &str =
    "a rule with Σ or a list is no concrete derivation; put `% lvec: skip` before it";

fn unknown_symbol(symbol: char, command: &str) -> Diagnostic {
    let hint = if symbol == '∑' {
        Some(NOT_CONCRETE.to_owned())
    } else {
        likely_meaning(symbol, command)
    };
    match hint {
        Some(hint) => Diagnostic::unreadable(
            Reason::UnknownMacro,
            format!("lvec does not know what `\\{command}` means"),
        )
        .hint(hint),
        None => tex::obscure(command, Obscurity::Defined),
    }
}
