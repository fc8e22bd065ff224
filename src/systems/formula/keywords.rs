//! Forms with several words: `if b then t else u`, `let x = t in u`.

use super::parser::{Left, Parsed, Parser};
use super::ranks::Rank;
use super::tokens::{Kind, Token};
use crate::trusted::systems::{Formula, Operator};

/// The words that go on with a form. Elsewhere they are operators.
const CONTINUING: [&str; 17] = [
    "then", "else", "in", "do", "of", "with", "until", "catch", "handle", "as", "to", "is", "be",
    "end", "fi", "od", "done",
];
const CLOSING: [&str; 4] = ["end", "fi", "od", "done"];

/// The words that follow one which opens a form, in their order.
fn continuations(opener: &str) -> &'static [&'static [&'static str]] {
    match &*opener.to_lowercase() {
        word if word.starts_with("if") => &[&["then"], &["else"]],
        word if word.starts_with("let") => &[&["in"]],
        "val" | "def" | "var" | "local" | "rec" | "unpack" => &[&["in"]],
        "while" => &[&["do"]],
        "for" => &[&["to"], &["do"]],
        "case" | "match" => &[&["of", "with"]],
        "try" => &[&["with", "catch", "handle"]],
        "repeat" => &[&["until"]],
        _ => &[],
    }
}

fn is_one_of(token: &Token, words: &[&str]) -> bool {
    token.kind == Kind::Word && words.iter().any(|it| token.text.eq_ignore_ascii_case(it))
}

impl Parser<'_> {
    pub(super) fn is_relation_word(&self, token: &Token) -> bool {
        is_one_of(token, &CONTINUING) || self.notation.relation_words.contains(&token.text)
    }

    /// What stands between `let` and its `=`, if it has one.
    fn defined(&mut self) -> Parsed<Option<Formula>> {
        let is_sign = |token: &Token| token.is_any(&["=", ":=", "←", "be"]);
        let sign = self.find(self.next, |it| is_sign(it) || is_one_of(it, &["in"]));
        let Some(sign) = sign.filter(|&it| is_sign(&self.tokens[it])) else {
            return Ok(None);
        };
        let defined = self.up_to(sign, |this| this.formula(Left::Nothing))?;
        self.next += 1;
        Ok(Some(defined))
    }

    /// A whole form, if one comes next.
    pub(super) fn keywords(&mut self) -> Parsed<Option<Formula>> {
        let opener = &self.tokens[self.next];
        let words = continuations(if opener.kind == Kind::Word {
            &opener.text
        } else {
            ""
        });
        let goes_on = |first: &&[&str]| self.find(self.next, |it| is_one_of(it, first)).is_some();
        if !words.first().is_some_and(goes_on) {
            return Ok(None);
        }
        self.next += 1;
        let mut name = opener.text.to_lowercase();
        let mut parts = Vec::new();
        let defines = words[0] == ["in"];
        if defines && let Some(defined) = self.defined()? {
            parts.push(defined);
            name += " =";
        }
        self.open_keywords += 1;
        let mut left = Left::Above(Rank::Comma);
        for (index, choices) in words.iter().enumerate() {
            parts.push(self.formula(left)?);
            let Some(word) = self.peek().filter(|it| is_one_of(it, choices)) else {
                self.open_keywords -= 1;
                return Ok(Some(self.named(Operator::Keywords, &name, &parts)));
            };
            self.next += 1;
            name += &format!(" {}", word.text.to_lowercase());
            let has_more =
                |next: &&[&str]| self.find(self.next, |it| is_one_of(it, next)).is_some();
            left = match words.get(index + 1).is_some_and(has_more) {
                true => Left::Above(Rank::Comma),
                false if is_one_of(word, &["of", "with"]) => Left::Above(Rank::Subtyping),
                false => Left::Body {
                    takes_sequence: defines,
                },
            };
        }
        parts.push(self.formula(left)?);
        self.open_keywords -= 1;
        if let Some(word) = self.peek().filter(|it| is_one_of(it, &CLOSING)) {
            self.next += 1;
            name += &format!(" {}", word.text.to_lowercase());
        }
        Ok(Some(self.form_of(&name, &parts)))
    }

    /// `let x = t in u` binds `x` in `u`.
    fn form_of(&mut self, name: &str, parts: &[Formula]) -> Formula {
        if let (&[defined, value, body], true) =
            (parts, name.contains('=') && !name.contains("rec"))
        {
            if self.formulas.is_name(defined) {
                return self.named(Operator::Binder, name, &[defined, body, value]);
            }
            if let Some([variable, ty]) = self.formulas.entry(defined) {
                return self.named(Operator::Binder, name, &[variable, body, value, ty]);
            }
        }
        self.named(Operator::Keywords, name, parts)
    }
}
