//! Cutting glyphs into tokens. In mathematics `fst` is a word, and `fx` is two letters if `f` or `x` stands alone nearby.

use super::lexicon::{BINDERS, Face, Lexicon, each_list, face, indexed_by, runs, styled};
use super::parser::Unparsed;
use super::tokens::{
    CITATION, Kind, LIGATURES, LIST, Token, canonical, is_context_name, kind_of_sign,
};
use crate::diagnostic::Site;
use crate::tex::{Accent, Class, Document, Family, Font, Gap, Glyph, Obscurity, Shape};
use crate::tex::{visible, walk};
use crate::trusted::limits::{descend, spend};
use hashbrown::{HashMap, HashSet};

/// The combining slash of `\not`.
const SLASH: char = '\u{338}';
const SHORT_WORDS: [&str; 16] = [
    "if", "in", "do", "of", "or", "id", "tt", "ff", "fn", "as", "is", "to", "ok", "eq", "fv", "FV",
];

/// Cuts the lines of one tree.
pub struct Lexer<'l> {
    document: &'l Document,
    lexicon: &'l Lexicon,
    /// The letters that stand alone somewhere in the tree, or that it binds.
    variables: HashSet<char>,
    /// The letters whose index a quantifier binds, as `a` in `∀n P(aₙ)`. Their indices are terms.
    sequences: HashSet<char>,
    /// Whether it is a tree of first-order logic, where `Rab` is three letters.
    has_predicates: bool,
    /// The faces in which each word has been met. One spelling in two faces is two words.
    faces: HashMap<String, Vec<Face>>,
    /// What a brace names, as `\underbrace{x : A}_{Γ}` does: the name, and its meaning.
    pub named: Vec<(Token, Vec<Token>)>,
    /// Whether a command has been met whose look, and whose arguments, lvec does not know.
    pub has_unknown_command: bool,
}

/// The tokens so far, and the space since the last.
#[derive(Default)]
struct Output {
    tokens: Vec<Token>,
    gap: Option<Gap>,
}

impl Output {
    fn push(&mut self, kind: Kind, text: impl Into<String>, site: Site) {
        self.tokens.push(Token {
            kind,
            text: text.into(),
            gap: self.gap.take(),
            site,
        });
    }

    fn enclose(&mut self, [open, close]: [&str; 2], inner: Vec<Token>, site: Site) {
        self.push(Kind::Open, open, site);
        self.tokens.extend(inner);
        self.push(Kind::Close, close, site);
    }

    fn extend(&mut self, mut inner: Vec<Token>) {
        if let Some(first) = inner.first_mut() {
            first.gap = self.gap.take();
        }
        self.tokens.extend(inner);
    }

    fn add_gap(&mut self, gap: Gap) {
        self.gap = match (self.gap, gap) {
            (Some(Gap::Narrow), Gap::Narrow) => Some(Gap::Wide),
            (old, _) => old.max(Some(gap)),
        };
    }

    fn sign(&mut self, c: char, class: Class, site: Site) {
        let kind = kind_of_sign(c, class);
        let Some(last) = self.tokens.last_mut().filter(|last| last.is_sign()) else {
            return self.push(kind, c, site);
        };
        let is_operator = matches!(class, Class::Relation | Class::Binary);
        // One macro may set several glyphs as one operator.
        let is_one_operator =
            is_operator && last.kind == kind && last.site == site && !c.is_ascii();
        if last.core() == SLASH {
            last.text = match c {
                '=' => "≠".to_owned(),
                '∈' => "∉".to_owned(),
                '⊢' => "⊬".to_owned(),
                _ => format!("{c}{SLASH}"),
            };
        } else if is_one_operator {
            last.text.push(c);
        } else {
            self.push(kind, c, site);
        }
        self.gap = None;
    }
}

/// The sign that starts some glyphs and is typed with several characters, and their number.
fn ligature(glyphs: &[Glyph]) -> Option<(&'static str, usize)> {
    let starts = |typed: &str| {
        let mut own = glyphs.iter().map(|glyph| glyph.char().map(canonical));
        typed.chars().all(|c| own.next() == Some(Some(c)))
    };
    let (typed, sign) = LIGATURES.iter().find(|(typed, _)| starts(typed))?;
    Some((sign, typed.chars().count()))
}

impl<'l> Lexer<'l> {
    pub fn new<'g>(
        document: &'l Document,
        lexicon: &'l Lexicon,
        lines: impl IntoIterator<Item = &'g [Glyph]>,
    ) -> Self {
        let mut variables = HashSet::from_iter("xyz".chars());
        let mut quantified = HashSet::new();
        let mut has_types = false;
        let lines: Vec<&[Glyph]> = lines.into_iter().collect();
        for line in &lines {
            each_list(line, &mut |list| {
                let mut binder = None;
                for run in runs(list).filter(|run| run[0].is_visible()) {
                    let count = match binder {
                        Some('λ' | 'Λ') => run.len(),
                        Some(_) => 1,
                        None => usize::from(run.len() == 1),
                    };
                    variables.extend(run[..count].iter().filter_map(Glyph::char));
                    if matches!(binder, Some('∀' | '∃')) {
                        quantified.extend(run[0].char().filter(char::is_ascii_lowercase));
                    }
                    has_types |= run[0].char() == Some(':');
                    binder = run[0].char().filter(|&c| BINDERS.contains(c));
                }
            });
        }
        Self {
            document,
            lexicon,
            variables,
            sequences: indexed_by(&lines, &quantified),
            has_predicates: !quantified.is_empty() && !has_types,
            faces: HashMap::new(),
            named: Vec::new(),
            has_unknown_command: false,
        }
    }

    pub fn tokens(&mut self, glyphs: &[Glyph]) -> Result<Vec<Token>, Unparsed> {
        let mut out = Output::default();
        let mut rest = glyphs;
        while let Some(run) = runs(rest).next() {
            spend(2 * run.len());
            let mut length = run.len();
            if let Some((sign, count)) = ligature(rest) {
                let class = match sign {
                    "++" | "&&" | "||" => Class::Binary,
                    "…" | "∃!" => Class::Ordinary,
                    _ => Class::Relation,
                };
                out.push(
                    Kind::Sign(class),
                    sign,
                    run[0].site.joined(rest[count - 1].site),
                );
                length = count;
            } else {
                let is_call = rest.get(length).and_then(Glyph::char) == Some('(');
                for part in run.chunks(if self.is_atom_of_logic(run) && !is_call {
                    1
                } else {
                    length
                }) {
                    descend(|| self.add(part, &mut out))?;
                }
            }
            rest = &rest[length..];
        }
        Ok(out.tokens)
    }

    /// A capital in italics, and its arguments.
    fn is_atom_of_logic(&self, run: &[Glyph]) -> bool {
        let is_capital = matches!(run[0].shape, Shape::Char('A'..='Z', font, _) if font.word.is_none() && font.family == Family::Math);
        self.has_predicates
            && is_capital
            && run.len() <= 4
            && run[1..]
                .iter()
                .all(|it| matches!(it.char(), Some('a'..='z')))
    }

    /// A label names a rule as it likes, so one that cannot be cut has no tokens.
    pub fn label_tokens(&mut self, glyphs: &[Glyph]) -> Vec<Token> {
        let had_unknown_command = self.has_unknown_command;
        let faces = self.faces.clone();
        let tokens = self.tokens(glyphs).unwrap_or_default();
        self.has_unknown_command = had_unknown_command;
        self.faces = faces;
        tokens
    }

    fn add(&mut self, run: &[Glyph], out: &mut Output) -> Result<(), Unparsed> {
        let site = run[0].site;
        match &run[0].shape {
            Shape::Gap(gap) => out.add_gap(*gap),
            Shape::Char('\'' | '′', ..) if !out.tokens.is_empty() => {
                self.add_to_name("'", site, out)
            }
            &Shape::Char(c, font, class) if c.is_alphanumeric() && c != 'λ' || c == '＿' => {
                self.letters(run, font, class, out)
            }
            &Shape::Char(c, _, class) => out.sign(canonical(c), class, site),
            Shape::Name(name) => out.push(Kind::Letter, name, site),
            Shape::Reference(key) => out.push(Kind::Word, format!("{CITATION}{key}"), site),
            &Shape::Command(name, obscurity, class) => {
                let text = self.document.names.text(name);
                let is_shared = self
                    .lexicon
                    .foreign
                    .get(&name)
                    .is_some_and(|&trees| trees > 1);
                if obscurity == Obscurity::Unknown || obscurity == Obscurity::Foreign && !is_shared
                {
                    return Err(Unparsed::Command(site, name, obscurity));
                }
                self.has_unknown_command = true;
                let kind = match class {
                    Class::Binary | Class::Relation => Kind::Sign(class),
                    _ => Kind::Word,
                };
                out.push(kind, format!("\\{text}"), site);
            }
            Shape::Subscript(inner) => self.script("_", inner, site, out)?,
            Shape::Superscript(inner) => self.script("^", inner, site, out)?,
            Shape::Accented(accent, inner) => self.accented(*accent, inner, site, out)?,
            Shape::Stacked { base, remark } => self.stacked(base, remark, site, out)?,
            Shape::Fraction(above, below) => {
                out.enclose(["(", ")"], self.tokens(above)?, site);
                out.push(Kind::Sign(Class::Binary), "/", site);
                out.enclose(["(", ")"], self.tokens(below)?, site);
            }
            Shape::Root(inner, index) => {
                out.extend(self.tokens(index)?);
                out.push(Kind::Word, "√", site);
                out.enclose(["(", ")"], self.tokens(inner)?, site);
            }
            Shape::Tag(_) | Shape::Tree(_) => {}
        }
        Ok(())
    }

    fn letters(&mut self, run: &[Glyph], font: Font, class: Class, out: &mut Output) {
        let text: String = run.iter().filter_map(Glyph::char).collect();
        let site = run[0].site.joined(run[run.len() - 1].site);
        let first = run[0].char().unwrap_or(' ');
        if text.chars().all(|c| c.is_ascii_digit()) {
            return out.push(Kind::Number, text, site);
        }
        if matches!(class, Class::Binary | Class::Relation) {
            return out.push(Kind::Sign(class), text, site);
        }
        let is_italic = matches!(font.family, Family::Math | Family::Italic | Family::Slanted);
        let is_ornate = matches!(
            font.family,
            Family::Calligraphic | Family::Script | Family::Fraktur
        );
        let is_variable = is_italic || is_ornate || !first.is_ascii();
        if run.len() == 1 && (is_variable || self.lexicon.variable_faces.contains(&face(font))) {
            return out.push(Kind::Letter, styled(first, face(font)), site);
        }
        if run.len() == 1 && font.family == Family::Blackboard {
            return out.push(Kind::Word, styled(first, face(font)), site);
        }
        if font.family == Family::Math && font.word.is_none() {
            let binder = out.tokens.last().filter(|it| BINDERS.contains(it.core()));
            let known = text.chars().filter(|c| self.variables.contains(c)).count();
            let are_letters = known == run.len() || known == 1 && run.len() == 2;
            if binder.is_some() || are_letters && !SHORT_WORDS.contains(&&*text) {
                let alone = if are_letters { run.len() } else { 1 };
                for letter in run[..alone].chunks(1).chain([&run[alone..]]) {
                    if !letter.is_empty() {
                        self.letters(letter, font, class, out);
                    }
                }
                return;
            }
        }
        let faces = self.faces.entry(text.clone()).or_default();
        let own = if is_italic {
            (Family::Italic, font.is_bold)
        } else {
            face(font)
        };
        if !faces.contains(&own) {
            faces.push(own);
        }
        let text = match faces[0] == own {
            true => text,
            false => text.chars().map(|c| styled(c, own)).chain(['ʼ']).collect(),
        };
        out.push(Kind::Word, text, site);
    }

    /// A mark after a bracket or a number is an operator, and after anything else a part of its name.
    fn add_to_name(&self, mark: &str, site: Site, out: &mut Output) {
        match out.tokens.last_mut() {
            Some(last) if last.is_name() || last.is_sign() => {
                last.text += mark;
                last.site = last.site.joined(site);
            }
            _ => {
                let mark = Token {
                    kind: Kind::Word,
                    text: mark.to_owned(),
                    gap: None,
                    site,
                };
                out.enclose(["^", ""], vec![mark], site)
            }
        }
        out.gap = None;
    }

    /// An index is part of a name. Any other script is a formula: `x^T`, `→^a`, `⇓_σ`.
    fn script(
        &mut self,
        side: &str,
        glyphs: &[Glyph],
        site: Site,
        out: &mut Output,
    ) -> Result<(), Unparsed> {
        let text = self.index_text(glyphs)?;
        let is_decoration = text.chars().all(|c| "'*+-†∘⋆".contains(c));
        let mut is_formula = false;
        let mut has_letter = false;
        walk(glyphs, &mut |glyph| {
            if let Shape::Char(c, font, _) = glyph.shape {
                is_formula |= is_context_name(&c.to_string()) || "σρ∅↦[".contains(c);
                has_letter |= c.is_alphabetic() && font.word.is_none();
            }
        });
        let is_index = match out.tokens.last().map(|last| last.kind) {
            Some(Kind::Letter) => {
                side == "_"
                    && !out
                        .tokens
                        .last()
                        .is_some_and(|it| self.sequences.contains(&it.core()))
                    || is_decoration
            }
            Some(Kind::Word) => side == "_" && !has_letter || is_decoration,
            Some(Kind::Sign(_)) => {
                let is_turnstile = out.tokens.last().is_some_and(|it| it.is_sign_of("⊢⊦"));
                side == "_" && !is_formula || is_decoration || is_turnstile
            }
            _ => false,
        };
        if is_index || text.is_empty() {
            let is_bare = text.chars().all(|c| c == '\'');
            let mark = if is_bare {
                text
            } else {
                format!("{side}{text}")
            };
            if !mark.is_empty() {
                self.add_to_name(&mark, site, out);
            }
        } else {
            out.gap = None;
            out.enclose([side, ""], self.tokens(glyphs)?, site);
        }
        Ok(())
    }

    fn index_text(&mut self, glyphs: &[Glyph]) -> Result<String, Unparsed> {
        let mut text = String::new();
        for glyph in visible(glyphs) {
            match glyph.shape {
                Shape::Char(c, font, _) if font.is_bold => text.push(styled(c, face(font))),
                Shape::Char(c, ..) => text.push(canonical(c)),
                _ => {
                    let inner = self.tokens(std::slice::from_ref(glyph))?;
                    text.extend(inner.iter().map(|token| &*token.text));
                }
            }
        }
        Ok(text)
    }

    fn accented(
        &mut self,
        accent: Accent,
        glyphs: &[Glyph],
        site: Site,
        out: &mut Output,
    ) -> Result<(), Unparsed> {
        let mut inner = self.tokens(glyphs)?;
        let mark = match accent {
            Accent::Bar => "overline".to_owned(),
            Accent::Underline => "underline".to_owned(),
            Accent::Mark(mark) => mark.to_string(),
        };
        let is_mark = matches!(accent, Accent::Mark(_));
        match &mut inner[..] {
            [] => self.add_to_name(&mark, site, out),
            [only] if only.is_sign() || only.is_name() && is_mark => {
                only.text += &mark;
                out.extend(inner);
            }
            _ => {
                out.enclose(["(", ")"], inner, site);
                self.add_to_name(&mark, site, out);
            }
        }
        Ok(())
    }

    fn stacked(
        &mut self,
        base: &[Glyph],
        remark: &[Glyph],
        site: Site,
        out: &mut Output,
    ) -> Result<(), Unparsed> {
        let base = self.tokens(base)?;
        match &self.tokens(remark)?[..] {
            _ if matches!(&base[..], [only] if only.is_sign()) => out.extend(base),
            [name] if name.kind == Kind::Letter => {
                self.named.push((name.clone(), base.clone()));
                out.enclose([LIST, ""], base, site);
                return Ok(());
            }
            _ => out.enclose(["(", ")"], base, site),
        }
        self.script("^", remark, site, out)
    }
}
