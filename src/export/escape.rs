//! Users' text in LaTeX and in ASCII, neither of which takes every character.

use crate::diagnostic::printable;
use unicode_normalization::UnicodeNormalization;

const GREEK: &str = "αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΛΞΠΣΥΦΨΩ";
const GREEK_NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma \
    varsigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

/// The name of a Greek letter in TeX, if it has one.
pub fn greek(letter: char) -> Option<&'static str> {
    GREEK.chars().zip(GREEK_NAMES.split(' ')).find(|&(known, _)| known == letter).map(|(_, name)| name)
}

/// Text for LaTeX's text mode that needs no font beyond Computer Modern.
pub fn latex(text: &str) -> String {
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
                    let utf16: String =
                        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect();
                    format!("\\lvecletter{{{c}}}{{{:04X}}}{{{utf16}}}", u32::from(c))
                }),
        };
    }
    out
}

fn accented(letter: char) -> Option<String> {
    const MARKS: &str =
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{323}\u{327}";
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
    let [base @ ('a'..='z' | 'A'..='Z'), mark] = letter.nfd().collect::<Vec<_>>()[..] else { return None };
    MARKS
        .chars()
        .zip(COMMANDS.chars())
        .find(|&(known, _)| known == mark)
        .map(|(_, command)| format!("\\{command}{{{base}}}"))
}

/// Signs in their ASCII spelling. Any other letter is shown as `<alpha>` or `<U+0416>`.
pub fn ascii(text: &str) -> String {
    #[rustfmt::skip]
    const SIGNS: [(char, &str); 15] = [
        ('λ', "\\"), ('∀', "forall "), ('→', "->"), ('·', "*"), ('⊢', "|-"), ('≡', "=="), ('⊒', ">="), ('⟶', "-->"),
        ('⇝', "~>"), ('√', "sqrt "), ('π', "pi"), ('∉', "not in"), ('─', "-"), ('⋮', ":"), ('Γ', "Gamma"),
    ];
    let spell = |c: char| match (SIGNS.iter().find(|(sign, _)| *sign == c), greek(c)) {
        _ if c.is_ascii() => c.to_string(),
        (Some((_, plain)), _) => (*plain).to_owned(),
        (_, Some(name)) => format!("<{}>", name.trim_start_matches("var")),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    text.chars().map(spell).collect::<String>().replace("sqrt (", "sqrt(")
}
