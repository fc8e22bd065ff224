//! Formulas and users' text in LaTeX, which does not take every character.

use super::formula::{Bracket, Font, Sign};
use super::markup::Markup;
use crate::diagnostic::printable;
use crate::tex::{Class, class_of, command_for};
use unicode_normalization::UnicodeNormalization;

const GREEK: &str = "αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΛΞΠΣΥΦΨΩ";
const GREEK_NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma \
    varsigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

/// The name of a Greek letter in TeX, if it has one.
pub fn greek(letter: char) -> Option<&'static str> {
    GREEK
        .chars()
        .zip(GREEK_NAMES.split(' '))
        .find(|&(known, _)| known == letter)
        .map(|(_, name)| name)
}

/// Text for LaTeX's text mode that needs no font beyond Computer Modern.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for (index, c) in printable(text).chars().enumerate() {
        if index % 16 == 15 {
            out += "\\allowbreak{}%\n";
        }
        out += &match c {
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"' => {
                format!("\\lvecascii{{{}}}", u32::from(c))
            }
            // The braces prevent ligatures, and survive at the start of a line.
            '-' | '`' | '\'' | ' ' => format!("{{{c}}}"),
            _ if c.is_ascii() => c.to_string(),
            _ => greek(c)
                .map(|name| format!("\\ensuremath{{\\{name}}}"))
                .or_else(|| accented(c))
                .unwrap_or_else(|| {
                    let utf16: String = c
                        .encode_utf16(&mut [0; 2])
                        .iter()
                        .map(|unit| format!("{unit:04X}"))
                        .collect();
                    format!("\\lvecletter{{{c}}}{{{:04X}}}{{{utf16}}}", u32::from(c))
                }),
        };
    }
    out
}

fn accented(letter: char) -> Option<String> {
    const MARKS: &str = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{323}\u{327}";
    const COMMANDS: &str = "`'^~=u.\"rHvdc";
    const LETTERS: [(char, &str); 9] = [
        ('ß', "ss"),
        ('æ', "ae"),
        ('Æ', "AE"),
        ('ø', "o"),
        ('Ø', "O"),
        ('œ', "oe"),
        ('Œ', "OE"),
        ('ł', "l"),
        ('Ł', "L"),
    ];
    if let Some((_, command)) = LETTERS.iter().find(|(known, _)| *known == letter) {
        return Some(format!("\\{command}{{}}"));
    }
    let [base @ ('a'..='z' | 'A'..='Z'), mark] = letter.nfd().collect::<Vec<_>>()[..] else {
        return None;
    };
    MARKS
        .chars()
        .zip(COMMANDS.chars())
        .find(|&(known, _)| known == mark)
        .map(|(_, command)| format!("\\{command}{{{base}}}"))
}

pub struct Latex;

impl Markup for Latex {
    fn word(font: Font, is_general: bool, letters: &str) -> String {
        let letters: Vec<char> = letters.chars().collect();
        let (math, text) = match font {
            Font::Variable if letters.len() == 1 => ("", "\\textit"),
            Font::Variable => ("\\mathit", "\\textit"),
            Font::TypeVariable if !is_general => ("\\lvecunit", "\\textit"),
            Font::TypeVariable => ("\\lvecgeneral", "\\textit"),
            Font::TypeName => ("\\lvectype", "\\textsf"),
            Font::TermName => ("\\lvecterm", "\\textbf"),
            Font::Upright => ("\\mathrm", "\\textrm"),
            Font::Script => ("\\mathcal", "\\textit"),
        };
        // Blackboard bold has capitals alone, so any other general variable is underlined.
        let underlined = is_general && !letters.iter().all(char::is_ascii_uppercase);
        let run = |run: &[char]| match (greek(run[0]), String::from_iter(run)) {
            (Some(name), _) => format!("\\{name} "),
            (_, plain) if run[0].is_ascii_alphanumeric() => {
                format!("{}{{{plain}}}", if underlined { "\\mathit" } else { math })
            }
            (_, other) => format!("\\text{{{text}{{{}}}}}", escape(&other)),
        };
        let chunk = |chunk: &[char]| {
            let set: String = chunk
                .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
                .map(run)
                .collect();
            if underlined {
                format!("\\underline{{{set}}}")
            } else {
                set
            }
        };
        letters
            .chunks(8)
            .map(chunk)
            .collect::<Vec<_>>()
            .join("\\allowbreak\n")
    }

    fn legible(font: Font, name: &str, set: String) -> String {
        let unprimed = name.trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_one_word = match stem.chars().collect::<Vec<_>>()[..] {
            ['%', letter] => letter.is_ascii_uppercase(),
            [letter] if greek(letter).is_some() => !"πΛ".contains(letter),
            _ => stem.len() <= 8 && stem.chars().all(|c| c.is_ascii_alphabetic()),
        };
        if matches!(font, Font::Upright | Font::Script)
            || (is_one_word && unprimed.len() - stem.len() <= 8 && name.len() - unprimed.len() <= 4)
        {
            return set;
        }
        let spelt: String = name
            .replace('%', "\\%")
            .chars()
            .collect::<Vec<_>>()
            .chunks(256)
            .map(String::from_iter)
            .collect::<Vec<_>>()
            .join("\n");
        format!("\\lvecname{{{spelt}}}{{{set}}}")
    }

    fn sign(sign: Sign) -> &'static str {
        match sign {
            Sign::Lambda => "\\lambda ",
            Sign::Forall => "\\forall ",
            Sign::Dot => ".\\,\\allowbreak ",
            Sign::Arrow => "\\to ",
            Sign::Space => "\\,\\allowbreak ",
            Sign::Plus => "+",
            Sign::Minus => "-",
            Sign::Times => "\\cdot ",
            Sign::Over => "/\\allowbreak ",
            Sign::Pi => "\\pi ",
            Sign::Alpha => "\\alpha ",
            Sign::Ellipsis => "\\dots ",
            Sign::Comma => ",\\allowbreak\\;",
            Sign::Assumed | Sign::Has => ":",
            Sign::Closed | Sign::Turnstile => "{}\\vdash ",
            Sign::Equivalent => "\\equiv ",
            Sign::Above => "\\sqsupseteq ",
            Sign::Reduces => "\\longrightarrow ",
            Sign::ReducesInSteps => "\\longrightarrow^* ",
            Sign::Leads => "\\rightsquigarrow ",
            Sign::Equals => "=",
            Sign::NotIn => "\\notin ",
        }
    }

    fn brackets(bracket: Bracket) -> [&'static str; 2] {
        match bracket {
            Bracket::Round => ["(", ")\\allowbreak "],
            Bracket::Square => ["[", "]"],
            Bracket::Curly => ["\\{", "\\}"],
            Bracket::Mark => ["\\lvecopen ", "\\lvecclose "],
            Bracket::Ket => ["|", "\\rangle "],
        }
    }

    const CARET: &str = "\\mathbin{\\hat{}}";

    fn digits(digits: &str) -> String {
        digits
            .as_bytes()
            .chunks(16)
            .map(String::from_utf8_lossy)
            .collect::<Vec<_>>()
            .join("\\allowbreak\n")
    }

    fn subscript(base: &str, index: &str) -> String {
        if base.contains("\\allowbreak") {
            format!("{base}_{{{index}}}")
        } else {
            format!("{{{base}}}_{{{index}}}")
        }
    }

    fn superscript(base: &str, exponent: &str) -> String {
        format!("{{{base}}}^{{{exponent}}}")
    }

    fn also_raised(lowered: &str, exponent: &str) -> String {
        format!("{lowered}^{{{exponent}}}")
    }

    fn primed(base: &str, primes: usize) -> String {
        format!("{base}{}", "'".repeat(primes))
    }

    fn fraction(numerator: &str, denominator: &str) -> String {
        format!("\\frac{{{numerator}}}{{{denominator}}}")
    }

    fn root(radicand: &str) -> String {
        format!("\\sqrt{{{radicand}}}")
    }

    fn symbol(c: char) -> String {
        let letter = c
            .nfkc()
            .next()
            .filter(|it| !c.is_ascii() && it.is_ascii_alphabetic());
        match (c, letter) {
            ('&' | '＆', _) => "\\mathbin{\\&}".to_owned(),
            ('{' | '}' | '#' | '%' | '$' | '_', _) => format!("\\{c}"),
            ('\\', _) => "\\backslash ".to_owned(),
            ('^' | '~' | '"', _) => format!("\\text{{{}}}", escape(&c.to_string())),
            ('ʼ', _) => "'".to_owned(),
            _ if c.is_ascii_graphic() => c.to_string(),
            (_, Some(letter)) if !"ℓℏıȷ".contains(c) => {
                format!("{}{{{letter}}}", alphabet(c))
            }
            _ => command_for(c).map_or_else(
                || format!("\\text{{{}}}", escape(&c.to_string())),
                |it| format!("\\{it} "),
            ),
        }
    }

    fn constant(word: &str) -> String {
        format!("\\mathsf{{{word}}}")
    }

    fn accented(base: &str, mark: char) -> String {
        let command = match mark {
            '\u{300}' => "grave",
            '\u{301}' => "acute",
            '\u{302}' => "hat",
            '\u{303}' => "tilde",
            '\u{306}' => "breve",
            '\u{307}' => "dot",
            '\u{308}' => "ddot",
            '\u{30a}' => "mathring",
            '\u{30c}' => "check",
            '\u{338}' => return format!("\\not {base}"),
            '\u{20d7}' => "vec",
            _ => "bar",
        };
        format!("\\{command}{{{base}}}")
    }

    const SPACE: &str = "\\;";

    fn operator(sign: &str, set: String) -> String {
        match sign.chars().next().map(class_of) {
            Some(Class::Relation) if sign.chars().count() > 1 => format!("\\mathrel{{{set}}}"),
            Some(Class::Binary) if sign.chars().count() > 1 => format!("\\mathbin{{{set}}}"),
            _ => set,
        }
    }
}

/// The command that sets a Latin letter as Unicode's mathematical alphabets have it.
fn alphabet(letter: char) -> &'static str {
    match letter {
        '\u{1d400}'..='\u{1d433}' => "\\mathbf",
        '\u{1d468}'..='\u{1d49b}' => "\\boldsymbol",
        '\u{1d49c}'..='\u{1d503}' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' => {
            "\\mathcal"
        }
        '\u{1d504}'..='\u{1d537}' | 'ℭ' | 'ℌ' | 'ℑ' | 'ℜ' | 'ℨ' => "\\mathfrak",
        '\u{1d538}'..='\u{1d56b}' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' => {
            "\\mathbb"
        }
        '\u{1d670}'..='\u{1d6a3}' => "\\mathtt",
        _ => "\\mathsf",
    }
}
