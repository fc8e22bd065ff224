//! Finding a side condition among the tokens of a label, or of what stands beside a rule.

use crate::systems::formula::{Kind, Token};
use crate::tex::Class;

/// Without the punctuation of the sentence around it.
pub(super) fn trimmed(tokens: &[Token]) -> &[Token] {
    let start = tokens.iter().take_while(|it| it.is(",")).count();
    let last = tokens.iter().rposition(|it| !it.is_any(&[",", ".", ";"]));
    last.map_or(&[], |last| &tokens[start..=last])
}

/// The side condition in a label, or beside a rule: `x ∉ Γ` in `(∀R, if x ∉ Γ)`.
pub fn condition_in(tokens: &[Token]) -> Option<Vec<Token>> {
    let is_relation = |&position: &usize| {
        let token = &tokens[position];
        let has_operands = position > 0
            && matches!(
                tokens[position - 1].kind,
                Kind::Letter | Kind::Close | Kind::Number
            )
            && tokens
                .get(position + 1)
                .is_some_and(|it| it.kind != Kind::Close);
        let is_said = token.kind == Kind::Word && token.is_any(&["fresh", "free", "new", "is"]);
        token.is_sign_of("=≠∈∉∋∌<≤>≥⊆⊇⊂⊈⊑⊒⪯⪰≺≻≡≢∼≈≃⊨⊭⊬∤") && has_operands || is_said
    };
    let Some(relation) = (0..tokens.len()).find(is_relation) else {
        return announced(tokens);
    };
    let mut depth = 0;
    let starts = |&position: &usize| {
        let token = &tokens[position];
        depth += i32::from(token.kind == Kind::Close) - i32::from(token.kind == Kind::Open);
        let is_lead = token.kind == Kind::Word
            && tokens[position + 1].is_spaced()
            && tokens[position + 1].kind != Kind::Word;
        depth < 0 || depth == 0 && (token.is(",") || is_lead && position + 1 < relation)
    };
    let start = (0..relation).rev().find(starts).map_or(0, |it| it + 1);
    let mut depth = 0;
    let is_inside = |token: &&Token| {
        depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        depth >= 0
    };
    let length = tokens[start..].iter().take_while(is_inside).count();
    let condition = trimmed(&tokens[start..start + length]);
    condition
        .iter()
        .any(|it| it.kind != Kind::Word && !it.is_sign())
        .then(|| respelt(condition))
}

/// What follows "if" or "provided" is a condition, whatever it says, if it is about some letter.
fn announced(tokens: &[Token]) -> Option<Vec<Token>> {
    let is_lead = |it: &Token| {
        it.kind == Kind::Word
            && it.is_any(&[
                "if", "provided", "where", "when", "unless", "si", "falls", "wenn",
            ])
    };
    let lead = tokens.iter().position(is_lead)?;
    let closing = tokens[..lead]
        .iter()
        .filter(|it| it.kind == Kind::Open)
        .count()
        .saturating_sub(
            tokens[..lead]
                .iter()
                .filter(|it| it.kind == Kind::Close)
                .count(),
        );
    let rest = trimmed(tokens.get(lead + 1..tokens.len().saturating_sub(closing))?);
    let is_about_letter =
        rest.len() > 1 && rest[0].is_spaced() && rest.iter().any(|it| it.kind == Kind::Letter);
    let start = if tokens[lead].is("unless") {
        lead
    } else {
        lead + 1
    };
    is_about_letter.then(|| respelt(&tokens[start..=lead + rest.len()]))
}

/// `x is not free in Γ` as `x ∉ FV(Γ)`, and `x is new` as `x fresh`.
pub(super) fn respelt(tokens: &[Token]) -> Vec<Token> {
    let words: Vec<&str> = tokens
        .iter()
        .skip(1)
        .take_while(|it| it.kind == Kind::Word)
        .map(|it| &*it.text)
        .collect();
    let token = |kind, text: &str| Token {
        kind,
        text: text.to_owned(),
        ..tokens[1].clone()
    };
    let rest = tokens.get(1 + words.len()..).unwrap_or_default();
    match (words.strip_prefix(&["is"]).unwrap_or(&words), rest) {
        (["fresh" | "new"], []) => vec![
            tokens[0].clone(),
            token(Kind::Sign(Class::Relation), "fresh"),
        ],
        (["not", "free", "in"], [_, ..]) => {
            let head = [
                tokens[0].clone(),
                token(Kind::Sign(Class::Relation), "∉"),
                token(Kind::Word, "FV"),
                token(Kind::Open, "("),
            ];
            [&head, rest, &[token(Kind::Close, ")")]].concat()
        }
        _ => tokens.to_vec(),
    }
}
