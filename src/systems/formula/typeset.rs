//! Cutting glyphs into tokens. In mathematics `fst` is a word, and `fx` is two letters if `f` or `x` stands alone nearby.

use super::lexicon::{Face, Lexicon, each_list, face, indexed_by, is_binder, runs, styled};
use super::looks::{Looks, look_of};
use super::parser::Unparsed;
use super::tokens::{
    CITATION, Kind, LIGATURES, LIST, OTHER_FONT, SLASH, Token, canonical, is_context_name,
    kind_of_ligature, kind_of_sign, spelling,
};
use crate::conventions::Role;
use crate::diagnostic::Site;
use crate::tex::{Accent, Class, Document, Family, Font, Gap, Glyph, Obscurity, Shape, Stacking};
use crate::tex::{visible, walk};
use crate::trusted::limits::{descend, spend};
use hashbrown::{HashMap, HashSet};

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
    /// The faces in which each name has been met. One spelling in two faces is two names.
    faces: HashMap<String, Vec<Face>>,
    /// What a brace names, as `\underbrace{x : A}_{Γ}` does: the name, and its meaning.
    pub named: Vec<(Token, Vec<Token>)>,
    /// The words in the italics of mathematics that are no calls. Each may be a product, as `abc` is.
    pub products: HashSet<String>,
    looks: Looks,
}

/// The tokens so far, and the space since the last.
#[derive(Default)]
struct Output {
    tokens: Vec<Token>,
    gap: Option<Gap>,
}

impl Output {
    fn push(&mut self, kind: Kind, text: impl Into<String>, site: Site) {
        let gap = self.gap.take();
        self.tokens.push(Token {
            gap,
            ..Token::new(kind, text, site)
        });
    }

    /// Notes that the last token stands for these glyphs too.
    fn took(&mut self, glyphs: &[Glyph]) {
        if let Some(last) = self.tokens.last_mut() {
            last.look.add(look_of(glyphs));
        }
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

/// The numeral with a point that starts some glyphs, as a word, and their number.
fn decimal(glyphs: &[Glyph]) -> Option<(Kind, String, usize)> {
    let is_digit = |glyph: &&Glyph| glyph.char().is_some_and(|c| c.is_ascii_digit());
    let whole = glyphs.iter().take_while(is_digit).count();
    if whole == 0 || glyphs.get(whole)?.char() != Some('.') {
        return None;
    }
    let fraction = glyphs[whole + 1..].iter().take_while(is_digit).count();
    let length = whole + 1 + fraction;
    let text = glyphs[..length].iter().filter_map(Glyph::char).collect();
    (fraction > 0).then_some((Kind::Word, text, length))
}

impl<'l> Lexer<'l> {
    pub fn new<'g>(
        document: &'l Document,
        lexicon: &'l Lexicon,
        lines: impl IntoIterator<Item = &'g [Glyph]>,
    ) -> Self {
        let mut variables = HashSet::new();
        variables.extend(
            Role::VariableLetter
                .items()
                .iter()
                .flat_map(|letter| letter.chars()),
        );
        let mut quantified = HashSet::new();
        let mut has_types = false;
        let lines: Vec<&[Glyph]> = lines.into_iter().collect();
        for line in &lines {
            each_list(line, &mut |list| {
                let mut binder = None;
                for run in runs(list).filter(|run| run[0].is_visible()) {
                    let count = match binder {
                        Some(sign) if Role::Abstraction.has_char(sign) => run.len(),
                        Some(_) => 1,
                        None => usize::from(run.len() == 1),
                    };
                    variables.extend(run[..count].iter().filter_map(Glyph::char));
                    if binder.is_some_and(|sign| Role::Quantifier.has_char(sign)) {
                        quantified.extend(run[0].char().filter(char::is_ascii_lowercase));
                    }
                    has_types |= run[0].char() == Some(':');
                    binder = run[0].char().filter(|&c| is_binder(c));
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
            products: HashSet::new(),
            looks: Looks::default(),
        }
    }

    /// The tokens of a line. It is an error if they do not say all that the glyphs show.
    pub fn line(&mut self, glyphs: &[Glyph]) -> Result<Vec<Token>, Unparsed> {
        let tokens = self.tokens(glyphs)?;
        self.looks.hold_against(glyphs, &tokens)?;
        Ok(tokens)
    }

    pub fn tokens(&mut self, glyphs: &[Glyph]) -> Result<Vec<Token>, Unparsed> {
        let mut out = Output::default();
        let mut rest = glyphs;
        while let Some(run) = runs(rest).next() {
            spend(2 * run.len());
            let follows_dot = out.tokens.last().is_some_and(|last| last.is("."));
            let joined = match ligature(rest) {
                Some((sign, count)) => Some((kind_of_ligature(sign), sign.to_owned(), count)),
                None if follows_dot => None,
                None => decimal(rest),
            };
            if let Some((kind, text, count)) = joined {
                out.push(kind, text, run[0].site.joined(rest[count - 1].site));
                out.took(&rest[..count]);
                rest = &rest[count..];
                continue;
            }
            rest = &rest[run.len()..];
            let is_call = visible(rest).next().and_then(Glyph::char) == Some('(');
            let length = if self.is_atom_of_logic(run) && !is_call {
                1
            } else {
                run.len()
            };
            for part in run.chunks(length) {
                descend(|| self.add(part, &mut out))?;
            }
            let is_italic = matches!(run[0].shape, Shape::Char(_, font, _) if font == Font::MATH);
            if let Some(word) = out.tokens.last().filter(|last| last.kind == Kind::Word)
                && is_italic
                && !is_call
            {
                self.products.insert(word.text.clone());
            }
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

    /// Text beside a rule may have anything in it, so a glyph that cannot be cut is a word of its own.
    pub fn remark(&mut self, glyphs: &[Glyph]) -> Vec<Token> {
        let faces = self.faces.clone();
        let mut legible = Vec::new();
        for glyph in glyphs {
            let shape = match &glyph.shape {
                Shape::Tag(inner) => {
                    legible.push(Glyph {
                        shape: Shape::Gap(Gap::Wide),
                        site: glyph.site,
                    });
                    legible.extend_from_slice(inner);
                    continue;
                }
                Shape::Char(..) | Shape::Gap(_) => glyph.shape.clone(),
                shape if self.tokens(std::slice::from_ref(glyph)).is_ok() => shape.clone(),
                _ => Shape::Reference(self.document.shown(std::slice::from_ref(glyph))),
            };
            legible.push(Glyph {
                shape,
                site: glyph.site,
            });
        }
        let tokens = self.tokens(&legible).unwrap_or_default();
        self.faces = faces;
        tokens
    }

    /// A name, with a mark if the tree has it in another face first.
    fn in_face(&mut self, name: String, face: Face) -> String {
        let faces = self.faces.entry(name.clone()).or_default();
        if !faces.contains(&face) {
            faces.push(face);
        }
        match faces.iter().position(|&own| own == face) {
            None | Some(0) => name,
            Some(others) => name + &OTHER_FONT.to_string().repeat(others),
        }
    }

    fn add(&mut self, run: &[Glyph], out: &mut Output) -> Result<(), Unparsed> {
        let site = run[0].site;
        match &run[0].shape {
            Shape::Gap(gap) => out.add_gap(*gap),
            Shape::Char('\'' | '′', ..) if !out.tokens.is_empty() => {
                self.add_to_name("'", site, out)
            }
            &Shape::Char(c, font, class) if c.is_alphanumeric() && c != 'λ' || c == '＿' => {
                self.letters(run, font, class, out);
                return Ok(());
            }
            &Shape::Char(c, font, class) => {
                out.sign(canonical(c), class, site);
                // `\boldsymbol{+}` is another operator than `+`.
                if let (Class::Binary | Class::Relation, Family::Math) = (class, font.family)
                    && let Some(sign) = out.tokens.last_mut()
                {
                    sign.text = self.in_face(std::mem::take(&mut sign.text), face(font));
                }
            }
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
                let kind = match class {
                    Class::Binary | Class::Relation => Kind::Sign(class),
                    _ => Kind::Word,
                };
                out.push(kind, format!("\\{text}"), site);
            }
            Shape::Tag(_) | Shape::Tree(_) => return Ok(()),
            _ => return self.compound(&run[0], out),
        }
        out.took(run);
        Ok(())
    }

    /// A glyph that has others inside it.
    fn compound(&mut self, glyph: &Glyph, out: &mut Output) -> Result<(), Unparsed> {
        let site = glyph.site;
        match &glyph.shape {
            Shape::Subscript(inner) => self.script("_", inner, site, out)?,
            Shape::Superscript(inner) => self.script("^", inner, site, out)?,
            Shape::Accented(accent, inner) => self.accented(*accent, inner, site, out)?,
            Shape::Stacked {
                base,
                remark,
                stacking,
            } => self.stacked([base, remark], *stacking, site, out)?,
            Shape::Fraction(above, below) => {
                out.push(Kind::Open, "(", site);
                out.enclose(["(", ")"], self.tokens(above)?, site);
                out.push(Kind::Sign(Class::Binary), "/", site);
                out.enclose(["(", ")"], self.tokens(below)?, site);
                out.push(Kind::Close, ")", site);
            }
            Shape::Root(inner, index) => {
                out.push(Kind::Open, "(", site);
                out.push(Kind::Word, "√", site);
                if visible(index).next().is_some() {
                    out.enclose(["^", ""], self.tokens(index)?, site);
                }
                out.enclose(["(", ")"], self.tokens(inner)?, site);
                out.push(Kind::Close, ")", site);
            }
            _ => {}
        }
        Ok(())
    }

    /// How many letters at the start of a run in italics are variables of their own: both of `fx`, and `x` of `∀xeven`.
    fn leading_variables(&self, text: &str, previous: Option<&Token>) -> usize {
        let length = text.chars().count();
        let known = text.chars().filter(|c| self.variables.contains(c)).count();
        let are_letters = known == length || known == 1 && length == 2;
        let follows_binder = previous.is_some_and(|token| is_binder(token.core()));
        match (are_letters, follows_binder) {
            (true, false) if Role::ShortWord.has(text) => 0,
            (true, _) => length,
            (false, _) => usize::from(follows_binder),
        }
    }

    fn letters(&mut self, run: &[Glyph], font: Font, class: Class, out: &mut Output) {
        let text: String = run.iter().filter_map(Glyph::char).collect();
        let is_plain_mathematics = font.family == Family::Math && font.word.is_none();
        if run.len() > 1 && is_plain_mathematics && text.starts_with(char::is_alphabetic) {
            let (alone, rest) = run.split_at(self.leading_variables(&text, out.tokens.last()));
            if !alone.is_empty() {
                for part in alone
                    .chunks(1)
                    .chain([rest])
                    .filter(|part| !part.is_empty())
                {
                    self.letters(part, font, class, out);
                }
                return;
            }
        }
        let (kind, name) = self.name(text, font, class);
        out.push(kind, name, run[0].site.joined(run[run.len() - 1].site));
        out.took(run);
    }

    fn name(&mut self, text: String, font: Font, class: Class) -> (Kind, String) {
        if text.chars().all(|c| c.is_ascii_digit()) {
            // `007` is a string of digits, and no other spelling of `7`.
            let has_leading_zero = text.len() > 1 && text.starts_with('0');
            let name = self.in_face(text, (Family::Roman, font.is_bold));
            let is_numeral = !has_leading_zero && !name.ends_with(OTHER_FONT);
            return (if is_numeral { Kind::Number } else { Kind::Word }, name);
        }
        if matches!(class, Class::Binary | Class::Relation) {
            return (Kind::Sign(class), text);
        }
        let is_italic = matches!(font.family, Family::Math | Family::Italic | Family::Slanted);
        let own = if is_italic {
            (Family::Italic, font.is_bold)
        } else {
            face(font)
        };
        let mut characters = text.chars();
        let (Some(letter), None) = (characters.next(), characters.next()) else {
            return (Kind::Word, self.in_face(text, own));
        };
        if !letter.is_ascii() {
            // No alphabet but that of `\boldsymbol` changes a small Greek letter.
            let is_bold = font.is_bold && (font.family == Family::Math || letter.is_uppercase());
            return (Kind::Letter, self.in_face(text, (Family::Italic, is_bold)));
        }
        let is_ornate = matches!(
            font.family,
            Family::Calligraphic | Family::Script | Family::Fraktur
        );
        let styled = styled(letter, face(font)).to_string();
        if is_italic || is_ornate || self.lexicon.variable_faces.contains(&face(font)) {
            (Kind::Letter, self.in_face(styled, own))
        } else if font.family == Family::Blackboard {
            (Kind::Word, styled)
        } else {
            // An upright `S` is another kind of token than one in italics, so it needs no mark for that.
            let marked = self.in_face(format!(" {text}"), own);
            (Kind::Word, marked.trim_start().to_owned())
        }
    }

    /// A mark after a bracket or a number is an operator, and after anything else a part of its name.
    fn add_to_name(&self, mark: &str, site: Site, out: &mut Output) {
        match out.tokens.last_mut() {
            Some(last) if last.is_name() || last.is_sign() => {
                // `x'_1` prints as `x_1'` does.
                let end = match mark.starts_with('_') {
                    true => last.text.trim_end_matches('\'').len(),
                    false => last.text.len(),
                };
                last.text.insert_str(end, mark);
                last.site = last.site.joined(site);
            }
            _ => {
                let mark = Token::new(Kind::Word, mark, site);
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
                let is_store = !c.is_ascii() && Role::StoreLetter.has_char(c);
                is_formula |= is_context_name(&c.to_string()) || is_store || "∅↦[".contains(c);
                has_letter |= c.is_alphabetic() && font.word.is_none();
            }
        });
        let is_lowered = side == "_";
        let is_index = out.tokens.last().is_some_and(|last| match last.kind {
            Kind::Letter => is_decoration || is_lowered && !self.sequences.contains(&last.core()),
            Kind::Word => is_decoration || is_lowered && !has_letter,
            Kind::Sign(_) => is_decoration || is_lowered && !is_formula || last.is_turnstile(),
            _ => false,
        });
        if is_index || text.is_empty() {
            let is_bare = text.chars().all(|c| c == '\'');
            let mark = if is_bare {
                text
            } else {
                format!("{side}{text}")
            };
            if !mark.is_empty() {
                self.add_to_name(&mark, site, out);
                if let Some(last) = out.tokens.last_mut() {
                    last.look.add(look_of(glyphs).in_script(glyphs, is_lowered));
                }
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
                Shape::Char(c, font, _) if font.is_bold || font.word.is_none() => {
                    text.push(styled(canonical(c), face(font)))
                }
                Shape::Char(c, ..) => text.push(canonical(c)),
                _ => {
                    let inner = spelling(&self.tokens(std::slice::from_ref(glyph))?);
                    // The end of an inner script shows, so that `x_{a_b c}` is not `x_{a_{bc}}`.
                    let is_long = glyph.parts().iter().any(|part| visible(part).count() > 1);
                    text += &if is_long { format!("({inner})") } else { inner };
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
        [base, remark]: [&[Glyph]; 2],
        stacking: Stacking,
        site: Site,
        out: &mut Output,
    ) -> Result<(), Unparsed> {
        let base = self.tokens(base)?;
        let side = if stacking == Stacking::Below {
            "_"
        } else {
            "^"
        };
        if matches!(&base[..], [only] if only.is_sign()) {
            out.extend(base);
            return self.script(side, remark, site, out);
        }
        match &self.tokens(remark)?[..] {
            [name] if name.kind == Kind::Letter && stacking == Stacking::Braced => {
                self.named.push((name.clone(), base.clone()));
                out.enclose([LIST, ""], base, site);
                out.took(remark);
            }
            // A remark that is set over `x` is no power of `x`.
            tokens => {
                let mut script = Output::default();
                script.enclose(["⌈", "⌉"], tokens.to_vec(), site);
                out.enclose(["(", ")"], base, site);
                out.enclose([side, ""], script.tokens, site);
            }
        }
        Ok(())
    }
}
