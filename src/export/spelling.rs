//! Users' texts in the spelling that the printer uses, token by token.

use crate::trusted::syntax::{Dialect, Parser, Token, normalised};

/// A valid expression or judgement in its Unicode spelling, with regular spacing.
pub fn respelt(text: &str) -> String {
    let (text, mut spelt, mut previous) = (normalised(text), String::new(), Token::End);
    let Ok(mut parser) = Parser::new(&text, Dialect::Certificate) else { return text.into_owned() };
    let mut in_context = text.contains(['⊢', '|']);
    while parser.token != Token::End {
        let after_operand =
            matches!(previous, Token::Name(_) | Token::Number(_) | Token::Sign(")" | "]" | "}"));
        let (starts_operand, word) = match parser.token {
            Token::Name("sqrt") if text[parser.span.start..].starts_with('√') => (true, "√"),
            Token::Name("pi") if text[parser.span.start..].starts_with('π') => (true, "π"),
            Token::Name(word) | Token::Number(word) => (true, word),
            Token::Sign("(") => (!matches!(previous, Token::Name("sqrt" | "exp" | "cos" | "sin")), "("),
            Token::Sign(sign @ ("[" | "{")) => (true, sign),
            Token::Sign("\\") => (true, "λ"),
            Token::Sign("forall") => (true, "∀"),
            Token::Sign(sign) => (
                false,
                match sign {
                    "-" if !after_operand => "-",
                    ":" if in_context => ": ",
                    "|-" if previous == Token::End => "⊢ ",
                    _ => SPACED.iter().find(|(plain, _)| *plain == sign).map_or(sign, |(_, spaced)| spaced),
                },
            ),
            Token::Quoted(_) | Token::End => (false, ""),
        };
        let gap = starts_operand && after_operand && !spelt.ends_with('√');
        spelt.extend([if gap { " " } else { "" }, word]);
        in_context &= parser.token != Token::Sign("|-");
        previous = parser.token;
        if parser.advance().is_err() {
            break;
        }
    }
    spelt
}

#[rustfmt::skip]
const SPACED: [(&str, &str); 12] = [
    ("->", " → "), ("*", "·"), ("+", " + "), ("-", " - "), (".", ". "), (",", ", "), (":", " : "),
    ("|-", " ⊢ "), ("==", " ≡ "), (">=", " ⊒ "), ("-->", " ⟶ "), ("~>", " ⇝ "),
];
