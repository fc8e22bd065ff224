//! Forms with several words: `if b then t else u`, `let x = t in u`.

use super::parser::{Left, Parsed, Parser};
use super::ranks::Rank;
use super::tokens::{Kind, Token};
use crate::conventions::{self, Role};
use crate::trusted::systems::{Formula, Operator};
use std::sync::LazyLock;

/// For each form, the words that open it, and then the choices for each of its later words.
static FORMS: LazyLock<Vec<Vec<Vec<&str>>>> = LazyLock::new(|| {
    let choices = |words: &'static str| words.split_whitespace().collect();
    let forms = conventions::lines("form");
    forms
        .map(|line| line.split('/').map(choices).collect())
        .collect()
});

/// The words that follow one which opens a form, in their order.
fn continuations(opener: &Token) -> &'static [Vec<&'static str>] {
    if opener.kind != Kind::Word {
        return &[];
    }
    let opener = opener.text.to_lowercase();
    let opens = |word: &&str| {
        word.strip_suffix('*')
            .map_or(*word == opener, |start| opener.starts_with(start))
    };
    let form = FORMS.iter().find(|form| form[0].iter().any(opens));
    form.map_or(&[], |form| &form[1..])
}

fn is_one_of(token: &Token, words: &[&str]) -> bool {
    token.kind == Kind::Word && words.iter().any(|it| token.text.eq_ignore_ascii_case(it))
}

impl Parser<'_> {
    pub(super) fn is_relation_word(&self, token: &Token) -> bool {
        token.is_word_of(Role::ContinuingWord)
            || token.is_word_of(Role::ClosingWord)
            || self.notation.relation_words.contains(&token.text)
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
        let words = continuations(opener);
        let goes_on = |first: &Vec<&str>| self.find(self.next, |it| is_one_of(it, first)).is_some();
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
                return Ok(Some(self.form_of(&name, &parts)));
            };
            self.next += 1;
            name += &format!(" {}", word.text.to_lowercase());
            let has_more =
                |next: &Vec<&str>| self.find(self.next, |it| is_one_of(it, next)).is_some();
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
        if let Some(word) = self.peek().filter(|it| it.is_word_of(Role::ClosingWord)) {
            self.next += 1;
            name += &format!(" {}", word.text.to_lowercase());
        }
        Ok(Some(self.form_of(&name, &parts)))
    }

    /// `let x = t in u` binds `x` in `u`.
    fn form_of(&mut self, name: &str, parts: &[Formula]) -> Formula {
        if let (&[defined, value, body], true) =
            (parts, name.contains("= in") && !name.contains("rec"))
        {
            if self.formulas.is_name(defined) {
                return self.named(Operator::Binder, name, &[defined, body, value]);
            }
            if let Some([variable, ty]) = self.formulas.entry(defined) {
                return self.named(Operator::Binder, name, &[variable, body, value, ty]);
            }
        }
        let opener = name.split(' ').next().unwrap_or_default();
        match Role::NonBindingForm.has(opener) {
            true => self.named(Operator::Keywords, name, parts),
            false => self.may_bind(Operator::Keywords, name, parts),
        }
    }
}
