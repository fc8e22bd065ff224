//! What a formula shows: its characters with their fonts, and its scripts, fractions and roots.

use super::symbols::{self, Effect, Face, Gap};
use super::tokens::{Kind, Token};
use crate::diagnostic::{Diagnostic, Reason};
use crate::source::terms::Site;
use crate::trusted::limits::{descend, spend};
use crate::trusted::stack::with_stack;
use crate::trusted::syntax::Names;

#[derive(Clone, Copy, PartialEq)]
pub struct Font<'n> {
    /// Empty for the italics of mathematics.
    pub tag: &'n str,
    pub is_bold: bool,
    /// Letters make one word if they have the same number here.
    pub word: Option<usize>,
}

impl Font<'_> {
    pub const MATH: Self = Self {
        tag: "",
        is_bold: false,
        word: None,
    };
}

pub enum Shape<'n> {
    Char(char, Font<'n>),
    Gap(Gap),
    /// A name that is spelt as it stands.
    Name(String),
    Subscript(Vec<Glyph<'n>>),
    Superscript(Vec<Glyph<'n>>),
    Accented(&'static str, Vec<Glyph<'n>>),
    Fraction(Vec<Glyph<'n>>, Vec<Glyph<'n>>),
    Root(Vec<Glyph<'n>>),
}

pub struct Glyph<'n> {
    pub shape: Shape<'n>,
    pub site: Site,
}

impl Drop for Glyph<'_> {
    fn drop(&mut self) {
        if !matches!(self.shape, Shape::Char(..) | Shape::Gap(_)) {
            with_stack(|| self.shape = Shape::Gap(Gap::None));
        }
    }
}

/// A fault whose site is among the files of the document.
pub struct Unread(pub Site, pub Diagnostic);

#[derive(Clone, Copy)]
struct Style<'n> {
    font: Font<'n>,
    is_math: bool,
}

struct Setter<'n, 't> {
    names: &'n Names,
    rest: &'t [Token],
    words: usize,
    fault: Option<Unread>,
}

/// The glyphs of some expanded tokens, whose braces need not balance, and the first thing that was not understood.
pub fn set<'n>(
    tokens: &[Token],
    names: &'n Names,
    is_math: bool,
) -> (Vec<Glyph<'n>>, Option<Unread>) {
    let (mut setter, mut glyphs) = (
        Setter {
            names,
            rest: tokens,
            words: 0,
            fault: None,
        },
        Vec::new(),
    );
    while !setter.rest.is_empty() {
        let style = setter.in_mode(
            Style {
                font: Font::MATH,
                is_math: true,
            },
            is_math,
        );
        setter.group(style, &mut glyphs);
    }
    (glyphs, setter.fault)
}

impl<'n> Setter<'n, '_> {
    fn next(&mut self) -> Option<Token> {
        spend(1);
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let start = self
            .rest
            .iter()
            .take_while(|token| token.kind == Kind::Space)
            .count();
        let is_next = self.rest.get(start).is_some_and(|token| token.kind == kind);
        if is_next {
            self.rest = &self.rest[start + 1..];
        }
        is_next
    }

    fn in_face(&mut self, style: Style<'n>, face: Face) -> Style<'n> {
        self.words += 1;
        let (word, is_bold) = (Some(self.words), style.font.is_bold && !style.is_math);
        let font = match face {
            Face::Words(tag) => Font { tag, is_bold, word },
            Face::Alphabet(tag) => Font {
                tag,
                is_bold,
                word: None,
            },
            Face::UprightBold => Font {
                tag: "rm",
                is_bold: true,
                word,
            },
            Face::Bolder => Font {
                is_bold: true,
                word: style.font.word.and(word),
                ..style.font
            },
        };
        Style { font, ..style }
    }

    fn in_mode(&mut self, style: Style<'n>, is_math: bool) -> Style<'n> {
        match (style.is_math, is_math) {
            (false, true) => Style {
                font: Font::MATH,
                is_math,
            },
            (true, false) => Style {
                is_math,
                ..self.in_face(style, Face::Words("rm"))
            },
            _ => style,
        }
    }

    /// Up to the closing brace, which it takes.
    fn group(&mut self, mut style: Style<'n>, out: &mut Vec<Glyph<'n>>) {
        descend(|| {
            while let Some(token) = self.next().filter(|token| token.kind != Kind::Close) {
                self.token(token, &mut style, out);
            }
        })
    }

    fn argument(&mut self, mut style: Style<'n>, out: &mut Vec<Glyph<'n>>) {
        while self
            .rest
            .first()
            .is_some_and(|token| token.kind == Kind::Space)
        {
            self.next();
        }
        if self
            .rest
            .first()
            .is_some_and(|token| token.kind != Kind::Close)
            && let Some(token) = self.next()
        {
            descend(|| self.token(token, &mut style, out));
        }
    }

    fn apart(&mut self, style: Style<'n>) -> Vec<Glyph<'n>> {
        let mut glyphs = Vec::new();
        self.argument(style, &mut glyphs);
        glyphs
    }

    /// Passes over an argument, and gives its characters.
    fn drop_argument(&mut self) -> String {
        let (mut depth, mut text) = (0, String::new());
        while let Some(token) = self.next() {
            match token.kind {
                Kind::Space => continue,
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                Kind::Char(c) => text.push(c),
                Kind::Primitive(name) if matches!(self.names.text(name), "%" | "_") => {
                    text += self.names.text(name)
                }
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        text
    }

    fn drop_arguments(&mut self, count: usize) {
        self.eat(Kind::Char('*'));
        while self
            .rest
            .first()
            .is_some_and(|token| token.kind == Kind::Char('['))
        {
            while self
                .next()
                .is_some_and(|token| token.kind != Kind::Char(']'))
            {}
        }
        (0..count).for_each(|_| _ = self.drop_argument());
    }

    /// `=1.5em`, or a bare number.
    fn drop_length(&mut self) {
        while self.rest.first().is_some_and(|token| {
            matches!(
                token.kind,
                Kind::Space | Kind::Char('=' | '-' | '+' | '.' | ',' | '0'..='9')
            )
        }) {
            self.next();
        }
        if let [
            Token {
                kind: Kind::Char(a),
                ..
            },
            Token {
                kind: Kind::Char(b),
                ..
            },
            rest @ ..,
        ] = self.rest
            && ["em", "ex", "pt", "mu", "cm", "mm", "in", "bp", "pc", "sp"]
                .contains(&&*String::from_iter([a, b]))
        {
            self.rest = rest;
        }
    }

    fn refuse(&mut self, site: Site, fault: Diagnostic) {
        self.fault.get_or_insert(Unread(site, fault));
    }

    fn token(
        &mut self,
        Token { kind, site }: Token,
        style: &mut Style<'n>,
        out: &mut Vec<Glyph<'n>>,
    ) {
        let shape = match kind {
            Kind::Open => return self.group(*style, out),
            Kind::Char('$') => return *style = self.in_mode(*style, !style.is_math),
            Kind::Char('_') => Shape::Subscript(self.apart(*style)),
            Kind::Char('^') => Shape::Superscript(self.apart(*style)),
            Kind::Char('&') => Shape::Gap(Gap::Break),
            Kind::Char(c) if c == '~' || c.is_whitespace() => Shape::Gap(Gap::Narrow),
            Kind::Char(c) => Shape::Char(c, style.font),
            Kind::Space | Kind::Paragraph => Shape::Gap(if style.is_math {
                Gap::None
            } else {
                Gap::Narrow
            }),
            Kind::Alphabet(name) => {
                return self.argument(
                    Style {
                        font: Font {
                            tag: self.names.text(name),
                            ..Font::MATH
                        },
                        ..*style
                    },
                    out,
                );
            }
            Kind::Begin(name) | Kind::End(name) => {
                let name = self.names.text(name);
                match name.trim_end_matches('*') {
                    "array" | "tabular" | "subarray" | "minipage"
                        if matches!(kind, Kind::Begin(_)) =>
                    {
                        self.drop_arguments(1)
                    }
                    "array" | "tabular" | "subarray" | "minipage" | "aligned" | "gathered"
                    | "matrix" | "split" | "center" | "small" | "footnotesize" | "scriptsize" => {}
                    _ => self.refuse(
                        site,
                        Diagnostic::unreadable(
                            Reason::UnknownMacro,
                            format!("lvec does not know the environment `{name}`"),
                        ),
                    ),
                }
                Shape::Gap(Gap::Wide)
            }
            Kind::Primitive(name) => match (
                self.names.text(name),
                symbols::effect(self.names.text(name)),
            ) {
                (_, Some(effect)) => return self.command(effect, site, style, out),
                (mode @ ("(" | ")"), _) => return *style = self.in_mode(*style, mode == "("),
                (name, None) => return self.refuse(site, unknown(name)),
            },
            Kind::Doubtful(name) => {
                let name = self.names.text(name);
                let headline = format!(
                    "lvec cannot follow `\\{name}`: an argument is missing, or its definition rests on a condition or on a kind of parameter that lvec does not read"
                );
                return self.refuse(
                    site,
                    Diagnostic::unreadable(Reason::UnknownMacro, headline)
                        .hint(definition_hint(name)),
                );
            }
            Kind::Close | Kind::Command(_) | Kind::Parameter(_) | Kind::Comment | Kind::Stop => {
                return;
            }
        };
        out.push(Glyph { shape, site });
    }

    fn command(
        &mut self,
        effect: Effect,
        site: Site,
        style: &mut Style<'n>,
        out: &mut Vec<Glyph<'n>>,
    ) {
        let shape = match effect {
            Effect::Char(c) => Shape::Char(c, style.font),
            Effect::Gap(gap) => Shape::Gap(gap),
            Effect::Drops(count, gap) => {
                // After `\\`, a bracket may well start a premise.
                if gap != Gap::Break
                    || matches!(
                        self.rest,
                        [
                            _,
                            Token {
                                kind: Kind::Char('0'..='9' | '.' | '-'),
                                ..
                            },
                            ..
                        ]
                    )
                {
                    self.drop_arguments(count);
                }
                Shape::Gap(gap)
            }
            Effect::Skips => {
                self.drop_length();
                Shape::Gap(Gap::Wide)
            }
            Effect::Sets(face) => {
                self.eat(Kind::Char('*'));
                let inner = self.in_face(
                    Style {
                        is_math: true,
                        ..*style
                    },
                    face,
                );
                return self.argument(inner, out);
            }
            Effect::Switches(face) => return *style = self.in_face(*style, face),
            Effect::Boxes(count, face) => {
                self.drop_arguments(count);
                let text = self.in_mode(*style, false);
                let inner = face.map_or(text, |face| self.in_face(text, face));
                return self.argument(inner, out);
            }
            Effect::Math => {
                let inner = self.in_mode(*style, true);
                return self.argument(inner, out);
            }
            Effect::Accent(tag) => Shape::Accented(tag, self.apart(*style)),
            Effect::Combines(mark) => {
                self.argument(*style, out);
                Shape::Char(mark, style.font)
            }
            Effect::Sizes => {
                self.eat(Kind::Char('.'));
                return;
            }
            Effect::Brace => {
                self.argument(*style, out);
                if self.eat(Kind::Char('_')) || self.eat(Kind::Char('^')) {
                    self.drop_argument();
                }
                return;
            }
            Effect::Choice => {
                self.argument(*style, out);
                return (0..3).for_each(|_| _ = self.drop_argument());
            }
            Effect::Fraction => Shape::Fraction(self.apart(*style), self.apart(*style)),
            Effect::Root if self.eat(Kind::Char('[')) => {
                return self.refuse(
                    site,
                    Diagnostic::unreadable(Reason::Syntax, "lvec reads square roots only"),
                );
            }
            Effect::Root => Shape::Root(self.apart(*style)),
            Effect::Ket => {
                out.push(Glyph {
                    shape: Shape::Char('|', Font::MATH),
                    site,
                });
                self.argument(*style, out);
                Shape::Char('⟩', Font::MATH)
            }
            Effect::Function(name) => Shape::Name(name.to_owned()),
            Effect::ExactName => {
                let name = self.drop_argument();
                self.drop_argument();
                Shape::Name(name)
            }
        };
        out.push(Glyph { shape, site });
    }
}

fn definition_hint(name: &str) -> String {
    format!(
        "say what it means in a comment, `% lvec: \\newcommand{{\\{name}}}{{…}}`, or put `% lvec: skip` before the tree"
    )
}

fn unknown(name: &str) -> Diagnostic {
    let hint = match symbols::likely_meaning(name) {
        Some(meaning) if meaning.starts_with('{') => {
            format!("if it is a type, say `% lvec: \\def\\{name}{meaning}`")
        }
        Some(meaning) => format!("if it means `{meaning}`, say `% lvec: \\let\\{name}{meaning}`"),
        None if matches!(name, "sum" | "vec" | "overrightarrow") => {
            "a rule with Σ or a list is no concrete derivation; put `% lvec: skip` before it"
                .to_owned()
        }
        None if name == "verb" => {
            return Diagnostic::unreadable(
                Reason::UnknownMacro,
                "lvec does not read verbatim text",
            );
        }
        None => definition_hint(name),
    };
    Diagnostic::unreadable(
        Reason::UnknownMacro,
        format!("lvec does not know what `\\{name}` means"),
    )
    .hint(hint)
}
