//! Formulas and users' text in Typst.

use super::formula::{Bracket, Font, Sign};
use super::markup::Markup;
use crate::diagnostic::{is_hidden, printable};

/// A string literal, which may break across lines if it is long.
pub fn string(text: &str) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    let escape = |run: &[char]| {
        String::from_iter(run)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
    };
    format!(
        "\"{}\"",
        characters
            .chunks(48)
            .map(escape)
            .collect::<Vec<_>>()
            .join("\\u{200b}")
    )
}

pub struct Typst;

/// Typst keeps any space next to a word, so none is written, and no part ends in a letter.
impl Markup for Typst {
    fn word(font: Font, is_general: bool, letters: &str) -> String {
        let letters: Vec<char> = letters.chars().collect();
        let set = |run: &[char]| {
            let text = string(&String::from_iter(run));
            match font {
                _ if is_general && run.iter().all(char::is_ascii_alphanumeric) => {
                    format!("bb({text})")
                }
                _ if is_general => format!("underline({text})"),
                Font::Variable | Font::TypeVariable => format!("italic({text})"),
                Font::TypeName => format!("upright(sans({text}))"),
                Font::TermName => format!("upright(bold({text}))"),
                Font::Upright => format!("upright({text})"),
                Font::Script => format!("cal({text})"),
            }
        };
        letters
            .chunks(40)
            .map(set)
            .collect::<Vec<_>>()
            .join("#h(0pt)#sym.zws#h(0pt)")
    }

    fn sign(sign: Sign) -> &'static str {
        match sign {
            Sign::Lambda => "class(\"normal\", λ)",
            Sign::Forall => "∀",
            Sign::Dot => "\\.#h(0.17em)",
            Sign::Arrow => "→",
            Sign::Space => "#h(0.17em)",
            Sign::Plus => "+",
            Sign::Minus => "-",
            Sign::Times => "⋅",
            Sign::Over => "\\/",
            Sign::Pi => "class(\"normal\", π)",
            Sign::Alpha => "class(\"normal\", α)",
            Sign::Ellipsis => "…",
            Sign::Comma => "\\,",
            Sign::Assumed | Sign::Has => ":",
            Sign::Closed | Sign::Turnstile => "⊢",
            Sign::Equivalent => "≡",
            Sign::Above => "⊒",
            Sign::Reduces => "⟶",
            Sign::ReducesInSteps => " -->^* ",
            Sign::Leads => "⇝",
            Sign::Equals => "=",
            Sign::NotIn => "∉",
        }
    }

    fn brackets(bracket: Bracket) -> [&'static str; 2] {
        match bracket {
            Bracket::Round => ["\\(", "\\)"],
            Bracket::Square => ["\\[", "\\]"],
            Bracket::Curly => ["\\{", "\\}"],
            Bracket::Mark => ["\\⟦", "\\⟧"],
            Bracket::Ket => ["\\|", "\\⟩"],
        }
    }

    const CARET: &str = "\\^";

    fn digits(digits: &str) -> String {
        Self::word(Font::Upright, false, digits)
    }

    fn subscript(base: &str, index: &str) -> String {
        format!("attach({base}, br: {index})")
    }

    fn superscript(base: &str, exponent: &str) -> String {
        format!("attach({base}, tr: {exponent})")
    }

    fn primed(base: &str, primes: usize) -> String {
        format!("attach({base}, tr: primes(#{primes}))")
    }

    fn fraction(numerator: &str, denominator: &str) -> String {
        format!("frac({numerator}, {denominator})")
    }

    fn root(radicand: &str) -> String {
        format!("sqrt({radicand})")
    }

    fn symbol(c: char) -> String {
        match c {
            _ if c.is_alphanumeric() => format!("italic({})", string(&c.to_string())),
            _ if is_hidden(c) => string(&c.to_string()),
            _ => format!("\\{c}"),
        }
    }

    fn constant(word: &str) -> String {
        Self::word(Font::TypeName, false, word)
    }

    fn accented(base: &str, mark: char) -> String {
        match mark {
            '\u{338}' => format!("cancel({base})"),
            _ => format!("accent({base}, \"\\u{{{:x}}}\")", u32::from(mark)),
        }
    }

    const SPACE: &str = "#h(0.25em)";
}
