//! Reading numbers, dimensions and registers. A value that is not known is `None`.

use super::Expander;
use super::arguments::Tokens;
use super::expansion::as_tokens;
use super::meaning::{Meaning, Register};
use super::primitives::{Assignment, CodeTable, Primitive, RegisterKind};
use crate::tex::input::{Category, Kind, Token};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

/// The scaled points in each unit that no font decides, as a fraction of 65,536.
const UNITS: [(&str, i64, i64); 6] = [
    ("pt", 1, 1),
    ("pc", 12, 1),
    ("in", 7227, 100),
    ("bp", 7227, 7200),
    ("cm", 7227, 254),
    ("mm", 7227, 2540),
];

/// TeX's numbers have 31 bits and a sign.
pub fn in_range(value: i64) -> Option<i64> {
    (value.abs() < 1 << 31).then_some(value)
}

impl Expander<'_> {
    /// The key of a character in a table of codes.
    pub(super) fn code_key(&mut self, table: CodeTable, character: i64) -> Name {
        let table = match table {
            CodeTable::Category => "catcode",
            CodeTable::Math => "mathcode",
            CodeTable::Lowercase => "lccode",
            CodeTable::Uppercase => "uccode",
        };
        self.name(&format!("{table} {character}"))
    }

    pub(super) fn code(&mut self, table: CodeTable, character: i64) -> Option<i64> {
        let key = self.code_key(table, character);
        let c = char::from_u32(u32::try_from(character).ok()?)?;
        let cased = |cased: char| {
            if c.is_ascii_alphabetic() {
                i64::from(cased as u8)
            } else {
                0
            }
        };
        match (self.state.meaning(key), table) {
            (Meaning::Number(code), _) => Some(code),
            (Meaning::External(_), CodeTable::Category) => Some(Category::initial(c) as i64),
            (Meaning::External(_), CodeTable::Math) => Some(character),
            (Meaning::External(_), CodeTable::Lowercase) => Some(cased(c.to_ascii_lowercase())),
            (Meaning::External(_), CodeTable::Uppercase) => Some(cased(c.to_ascii_uppercase())),
            _ => None,
        }
    }

    /// The register that a token names, with the number that follows `\count` and its like.
    pub(super) fn register(&mut self, token: Token) -> Option<Register> {
        match self.meaning_of(token) {
            Meaning::Register(register) => Some(register),
            Meaning::Primitive(Primitive::Assignment(Assignment::Numbered(kind))) => {
                Some(self.numbered(kind))
            }
            _ => None,
        }
    }

    pub(super) fn numbered(&mut self, kind: RegisterKind) -> Register {
        let number = self.number().unwrap_or(-1);
        let key = self.name(&format!("value of register {} {number}", kind as u8));
        Register { kind, key }
    }

    pub(super) fn count_in(&self, register: Register) -> Option<i64> {
        match self.state.meaning(register.key) {
            Meaning::Number(value) if register.kind == RegisterKind::Count => Some(value),
            _ => None,
        }
    }

    pub(super) fn tokens_in(&self, register: Register, cause: Name, at: Token) -> Tokens {
        match self.state.meaning(register.key) {
            Meaning::Macro(stored) => stored
                .body
                .iter()
                .map(|token| at.with(token.kind))
                .collect(),
            Meaning::External(_) => Tokens::new(),
            _ => vec![at.with(Kind::Unknown(cause))],
        }
    }

    /// `\the`
    pub(super) fn value_as_tokens(&mut self, cause: Name, at: Token) -> Tokens {
        let first = self.expanded();
        let value = match self.register(first) {
            Some(register) if register.kind == RegisterKind::Tokens => {
                return self.tokens_in(register, cause, at);
            }
            Some(register) => self.count_in(register),
            None => self.internal_number(first),
        };
        as_tokens(value.map(|value| value.to_string()), cause, at)
    }

    /// Whether the signs make a number negative, and the token after them.
    fn signs(&mut self) -> (bool, Token) {
        let mut is_negative = false;
        loop {
            let token = self.expanded_past_spaces();
            match token.kind {
                Kind::Char('-', Category::Other) => is_negative = !is_negative,
                Kind::Char('+', Category::Other) => {}
                _ => return (is_negative, token),
            }
        }
    }

    pub fn number(&mut self) -> Option<i64> {
        let (is_negative, first) = self.signs();
        let value = descend(|| self.unsigned_number(first))?;
        Some(if is_negative { -value } else { value })
    }

    fn unsigned_number(&mut self, first: Token) -> Option<i64> {
        match first.kind {
            Kind::Char('`', Category::Other) => {
                let token = self.raw();
                let code = match token.kind {
                    Kind::Char(c, _) => Some(c),
                    Kind::Command(name) => self.text(name).chars().last(),
                    _ => None,
                };
                self.optional_space();
                code.map(|c| i64::from(u32::from(c)))
            }
            Kind::Char('\'', Category::Other) => self.digits(8),
            Kind::Char('"', _) => self.digits(16),
            Kind::Char('0'..='9', Category::Other) => {
                self.put_back(first);
                self.digits(10)
            }
            _ => self.internal_number(first),
        }
    }

    fn optional_space(&mut self) {
        let next = self.expanded();
        if next.kind != Kind::SPACE {
            self.put_back(next);
        }
    }

    fn digits(&mut self, radix: u32) -> Option<i64> {
        let mut value = Some(0);
        loop {
            let token = self.expanded();
            let digit = match token.kind {
                Kind::Char(c, _) if !c.is_ascii_lowercase() => c.to_digit(radix),
                // More digits may hide here.
                Kind::Unknown(_) => return None,
                _ => None,
            };
            let Some(digit) = digit else {
                if token.kind != Kind::SPACE {
                    self.put_back(token);
                }
                return value;
            };
            value = value.and_then(|value| in_range(value * i64::from(radix) + i64::from(digit)));
        }
    }

    /// The value of a register, a constant, a code or an expression that starts with this token.
    fn internal_number(&mut self, first: Token) -> Option<i64> {
        if let Some(register) = self.register(first) {
            return self.count_in(register);
        }
        match self.meaning_of(first) {
            Meaning::Number(value) => Some(value),
            Meaning::Primitive(Primitive::Assignment(Assignment::Code(table))) => {
                let character = self.number()?;
                self.code(table, character)
            }
            Meaning::Primitive(Primitive::NumExpr) => {
                let value = self.expression();
                let next = self.expanded_past_spaces();
                if self.meaning_of(next) != Meaning::Primitive(Primitive::Relax) {
                    self.put_back(next);
                }
                value
            }
            Meaning::External(_) | Meaning::Unknown(_) if !first.kind.is_end() => None,
            _ => {
                self.put_back(first);
                None
            }
        }
    }

    /// Takes the next token if it is one of some signs.
    fn operator(&mut self, signs: &str) -> Option<char> {
        let token = self.expanded_past_spaces();
        match token.kind {
            Kind::Char(c, Category::Other) if signs.contains(c) => Some(c),
            _ => {
                self.put_back(token);
                None
            }
        }
    }

    fn expression(&mut self) -> Option<i64> {
        let mut sum = self.product();
        while let Some(sign) = self.operator("+-") {
            let operands = sum.zip(self.product());
            sum = operands.and_then(|(a, b)| in_range(if sign == '+' { a + b } else { a - b }));
        }
        sum
    }

    fn product(&mut self) -> Option<i64> {
        let mut product = self.factor();
        while let Some(sign) = self.operator("*/") {
            product = match (sign, product.zip(self.factor())) {
                ('*', Some((a, b))) => a.checked_mul(b),
                // e-TeX rounds a quotient, halves away from zero.
                (_, Some((a, b))) if b != 0 => {
                    let size = a
                        .checked_abs()
                        .and_then(|a| a.checked_mul(2)?.checked_add(b.abs()));
                    size.map(|size| size / (2 * b.abs()) * a.signum() * b.signum())
                }
                _ => None,
            };
        }
        product
            .filter(|&product| product > i64::MIN)
            .and_then(in_range)
    }

    fn factor(&mut self) -> Option<i64> {
        if self.operator("(").is_none() {
            return self.number();
        }
        let value = descend(|| self.expression());
        self.operator(")");
        value
    }

    /// Takes a keyword, in either case, if it comes next.
    pub fn keyword(&mut self, word: &str) -> bool {
        let mut taken = Tokens::new();
        for wanted in word.chars() {
            let token = if taken.is_empty() {
                self.expanded_past_spaces()
            } else {
                self.expanded()
            };
            if !matches!(token.kind, Kind::Char(c, _) if c.eq_ignore_ascii_case(&wanted)) {
                self.put_back(token);
                self.insert(&taken);
                return false;
            }
            taken.push(token);
        }
        true
    }

    pub fn optional_equals(&mut self) {
        self.operator("=");
    }

    /// A dimension in scaled points, which is known only if it is a whole number of a fixed unit.
    pub(super) fn dimension(&mut self) -> Option<i64> {
        let (is_negative, mut token) = self.signs();
        let mut digits = String::new();
        while let Kind::Char(c @ ('0'..='9' | '.' | ','), _) = token.kind {
            digits.push(c);
            token = self.expanded();
        }
        if token.kind == Kind::SPACE {
            token = self.expanded_past_spaces();
        }
        if !matches!(token.kind, Kind::Char(..)) {
            // A register, or a multiple of one. `\wd0` has a number of its own.
            let is_box = ["wd", "ht", "dp"]
                .iter()
                .any(|name| self.is_command(token.kind, name));
            self.internal_number(token);
            if is_box {
                self.number();
            }
            return None;
        }
        self.put_back(token);
        self.keyword("true");
        let unit = UNITS.into_iter().find(|(name, ..)| self.keyword(name));
        if unit.is_none()
            && ["em", "ex", "mu", "sp", "fil"]
                .iter()
                .any(|name| self.keyword(name))
        {
            while self.peek().kind.is_char('l') {
                self.raw();
            }
        }
        self.optional_space();
        let (_, numerator, denominator) = unit?;
        let points = in_range(digits.parse().ok()?)? * 65536 * numerator / denominator;
        Some(if is_negative { -points } else { points })
    }

    /// A dimension that may stretch or shrink. Says whether it is negative or zero as written.
    pub fn glue(&mut self) -> bool {
        let is_negative = self.peek_past_spaces().kind.is_char('-');
        let size = self.dimension();
        for part in ["plus", "minus"] {
            if self.keyword(part) {
                self.dimension();
            }
        }
        is_negative || size == Some(0)
    }
}
