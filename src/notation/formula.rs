//! The display tree. Scalars, types, terms and judgements all become a [`Formula`], whose
//! constructors put in the parentheses, and each renderer only spells its leaves.

use crate::diagnostic::printable;
use crate::trusted::limits::spend;
use crate::trusted::stack::with_stack;
use std::fmt;
use std::rc::Rc;

/// How tightly a formula holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Binder,
    Sum,
    Product,
    Apply,
    Atom,
}

/// What a word is. The two sorts of type variable differ, as in the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Font {
    /// Term variables and symbols.
    Variable,
    /// Of either sort: a general one starts with `%`.
    TypeVariable,
    TypeName,
    TermName,
    /// Names of contexts, functions and rules.
    Upright,
    /// Names of judgements and derivations.
    Script,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Sign {
    Lambda, Forall, Dot, Arrow, Space, Plus, Minus, Times, Over, Pi, Alpha, Ellipsis, Comma,
    /// The colon of an assumption, and that of a typing.
    Assumed, Has,
    /// With no assumption before it, and with some.
    Closed, Turnstile,
    Equivalent, Above, Reduces, ReducesInSteps, Leads, Equals, NotIn,
}

impl Sign {
    pub fn plain(self) -> &'static str {
        match self {
            Self::Lambda => "λ",
            Self::Forall => "∀",
            Self::Dot => ". ",
            Self::Arrow => " → ",
            Self::Space => " ",
            Self::Plus => " + ",
            Self::Minus => " - ",
            Self::Times => "·",
            Self::Over => "/",
            Self::Pi => "π",
            Self::Alpha => "α",
            Self::Ellipsis => "…",
            Self::Comma => ", ",
            Self::Assumed => ": ",
            Self::Has => " : ",
            Self::Closed => "⊢ ",
            Self::Turnstile => " ⊢ ",
            Self::Equivalent => " ≡ ",
            Self::Above => " ⊒ ",
            Self::Reduces => " ⟶ ",
            Self::ReducesInSteps => " ⟶* ",
            Self::Leads => " ⇝ ",
            Self::Equals => " = ",
            Self::NotIn => " ∉ ",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// Around a redex, or the place where an axiom acts.
    Mark,
    Ket,
}

/// How the parts of a formula are put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Row,
    Bracketed(Bracket),
    /// A minus sign, and the rest of a row.
    Negated,
    Quotient,
    Power,
    Root,
}

impl Layout {
    /// What stands before, between and after the parts.
    fn plain(self) -> [&'static str; 3] {
        match self {
            Self::Row => ["", "", ""],
            Self::Bracketed(Bracket::Round) => ["(", "", ")"],
            Self::Bracketed(Bracket::Square) => ["[", "", "]"],
            Self::Bracketed(Bracket::Curly) => ["{", "", "}"],
            Self::Bracketed(Bracket::Mark) => ["⟦", "", "⟧"],
            Self::Bracketed(Bracket::Ket) => ["|", "", "⟩"],
            Self::Negated => ["-", "", ""],
            Self::Quotient => ["", "/", ""],
            Self::Power => ["", "^", ""],
            Self::Root => ["√", "", ""],
        }
    }
}

#[derive(Clone)]
pub enum Form {
    Word(Font, Rc<str>),
    Digits(Rc<str>),
    Sign(Sign),
    Compound(Layout, Rc<[Formula]>),
    #[cfg(feature = "builder")]
    Symbols(Rc<[super::symbolic::Piece]>),
}

/// Cloning shares the parts.
#[derive(Clone)]
pub struct Formula {
    form: Form,
    level: Level,
    width: u32,
}

impl Drop for Formula {
    fn drop(&mut self) {
        if matches!(&self.form, Form::Compound(_, parts) if Rc::strong_count(parts) == 1) {
            with_stack(|| self.form = Form::Sign(Sign::Space));
        }
    }
}

fn width(text: &str) -> u32 {
    text.chars().count().try_into().unwrap_or(u32::MAX)
}

impl From<Sign> for Formula {
    fn from(sign: Sign) -> Self {
        Self {
            form: Form::Sign(sign),
            level: Level::Atom,
            width: width(sign.plain()),
        }
    }
}

impl Formula {
    pub fn word(font: Font, text: &str) -> Self {
        Self {
            form: Form::Word(font, text.into()),
            level: Level::Atom,
            width: width(text),
        }
    }

    pub fn digits(number: impl ToString) -> Self {
        let text = number.to_string();
        Self {
            width: width(&text),
            form: Form::Digits(text.into()),
            level: Level::Atom,
        }
    }

    #[cfg(feature = "builder")]
    pub fn symbols(pieces: Vec<super::symbolic::Piece>) -> Self {
        Self {
            width: width(&super::symbolic::plain(&pieces)),
            form: Form::Symbols(pieces.into()),
            level: Level::Binder,
        }
    }

    fn compound(layout: Layout, level: Level, parts: impl Into<Rc<[Self]>>) -> Self {
        let parts = parts.into();
        spend(2 + parts.len() / 4);
        let own = if layout == Layout::Row {
            0
        } else {
            layout.plain().map(width).iter().sum()
        };
        let width = parts
            .iter()
            .fold(own, |total: u32, part| total.saturating_add(part.width));
        Self {
            form: Form::Compound(layout, parts),
            level,
            width,
        }
    }

    pub fn row(level: Level, parts: impl Into<Rc<[Self]>>) -> Self {
        Self::compound(Layout::Row, level, parts)
    }

    /// Parts with a sign between each two. One part alone keeps its own level.
    pub fn joined(level: Level, sign: Sign, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut row: Vec<_> = parts
            .into_iter()
            .flat_map(|part| [sign.into(), part])
            .skip(1)
            .collect();
        if row.len() == 1 {
            row.remove(0)
        } else {
            Self::row(level, row)
        }
    }

    /// Two formulas about a sign that binds more loosely than any in them.
    pub fn relation(self, sign: Sign, right: Self) -> Self {
        Self::row(Level::Binder, [self, sign.into(), right])
    }

    pub fn bracketed(self, bracket: Bracket) -> Self {
        Self::compound(Layout::Bracketed(bracket), Level::Atom, [self])
    }

    /// In parentheses, unless it holds together at this level.
    pub fn at(self, level: Level) -> Self {
        if self.level < level {
            self.bracketed(Bracket::Round)
        } else {
            self
        }
    }

    pub fn negated(self) -> Self {
        Self::compound(Layout::Negated, Level::Sum, [self.at(Level::Product)])
    }

    pub fn over(self, denominator: Self) -> Self {
        let quotient = |numerator: Self| {
            Self::compound(
                Layout::Quotient,
                Level::Product,
                [numerator.at(Level::Product), denominator.at(Level::Apply)],
            )
        };
        match self.magnitude() {
            Some(magnitude) => quotient(magnitude).negated(),
            None => quotient(self),
        }
    }

    pub fn power(self, exponent: impl ToString) -> Self {
        Self::compound(
            Layout::Power,
            Level::Apply,
            [self.at(Level::Apply), Self::digits(exponent)],
        )
    }

    pub fn root(self) -> Self {
        Self::compound(Layout::Root, Level::Apply, [self.at(Level::Atom)])
    }

    /// `function(self)`
    pub fn under(self, function: &str) -> Self {
        Self::row(
            Level::Apply,
            [
                Self::word(Font::Upright, function),
                self.bracketed(Bracket::Round),
            ],
        )
    }

    /// What follows a leading minus sign.
    fn after_minus(&self) -> Option<&Self> {
        if let Form::Compound(Layout::Negated, rest) = &self.form {
            rest.first()
        } else {
            None
        }
    }

    /// The `x` of `-x`, but not of `-x + y`.
    fn magnitude(&self) -> Option<Self> {
        self.after_minus()
            .filter(|rest| rest.level > Level::Sum)
            .cloned()
    }

    /// `scalar·self`. A minus sign goes in front, and `-1` is that sign alone.
    pub fn scaled(self, scalar: &Self) -> Self {
        let body = self.at(Level::Apply);
        let times = |scalar: Self, body| {
            Self::row(
                Level::Product,
                [scalar.at(Level::Product), Sign::Times.into(), body],
            )
        };
        match scalar.magnitude() {
            Some(magnitude) if magnitude.is_one() => body.negated(),
            Some(magnitude) => times(magnitude, body).negated(),
            None => times(scalar.clone(), body),
        }
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.form, Form::Digits(digits) if &**digits == "1")
    }

    /// A sum in which a leading minus sign takes the place of a plus. The empty sum is `0`.
    pub fn sum(summands: impl IntoIterator<Item = Self>) -> Self {
        let mut summands: Vec<_> = summands.into_iter().collect();
        if summands.len() < 2 {
            return summands.pop().unwrap_or_else(|| Self::digits(0));
        }
        let is_negated = summands[0].after_minus().is_some();
        let signed = |summand: Self| match summand.after_minus() {
            Some(rest) => [Sign::Minus.into(), rest.clone()],
            None => [Sign::Plus.into(), summand.at(Level::Sum)],
        };
        let row = Self::row(
            Level::Sum,
            summands
                .into_iter()
                .flat_map(signed)
                .skip(1)
                .collect::<Vec<_>>(),
        );
        if is_negated {
            Self::compound(Layout::Negated, Level::Sum, [row])
        } else {
            row
        }
    }

    pub fn applied_to(self, argument: Self) -> Self {
        Self::row(
            Level::Apply,
            [
                self.at(Level::Apply),
                Sign::Space.into(),
                argument.at(Level::Atom),
            ],
        )
    }

    pub fn arrow(self, codomain: Self) -> Self {
        self.at(Level::Sum).relation(Sign::Arrow, codomain)
    }

    /// `λx y. self` or `∀X Y. self`
    pub fn bound_by(self, binder: Sign, variables: impl IntoIterator<Item = Self>) -> Self {
        Self::row(
            Level::Binder,
            [
                binder.into(),
                Self::joined(Level::Atom, Sign::Space, variables),
                Sign::Dot.into(),
                self,
            ],
        )
    }

    /// `x: U, y: V`, if there are any assumptions.
    pub fn context(assumptions: impl IntoIterator<Item = (Self, Self)>) -> Option<Self> {
        let mut assumptions = assumptions
            .into_iter()
            .map(|(var, ty)| var.relation(Sign::Assumed, ty))
            .peekable();
        assumptions
            .peek()
            .is_some()
            .then(|| Self::joined(Level::Binder, Sign::Comma, assumptions))
    }

    /// `context ⊢ self`
    pub fn assuming(self, context: Option<Self>) -> Self {
        match context {
            Some(context) => context.relation(Sign::Turnstile, self),
            None => Self::row(Level::Binder, [Sign::Closed.into(), self]),
        }
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    /// Its length in characters, as plain text.
    pub fn width(&self) -> usize {
        self.width as usize
    }

    /// Visits each word, from left to right.
    pub fn words(&self, visit: &mut impl FnMut(Font, &Rc<str>)) {
        match &self.form {
            Form::Word(font, text) => visit(*font, text),
            Form::Compound(_, parts) => {
                with_stack(|| parts.iter().for_each(|part| part.words(visit)))
            }
            _ => {}
        }
    }

    /// The exact text, for a certificate. Displaying it gives one that is safe on a terminal.
    pub fn text(&self) -> String {
        self.text_with(&|_| None)
    }

    /// The exact text, but for the words that `rename` has another for.
    pub fn text_with<'r>(&self, rename: &impl Fn(&str) -> Option<&'r str>) -> String {
        spend(self.width() / 16);
        let mut text = String::with_capacity(self.width() + self.width() / 2);
        self.write(&mut text, rename);
        text
    }

    fn write<'r>(&self, out: &mut String, rename: &impl Fn(&str) -> Option<&'r str>) {
        match &self.form {
            Form::Word(_, text) => *out += rename(text).unwrap_or(text),
            Form::Digits(text) => *out += text,
            Form::Sign(sign) => *out += sign.plain(),
            #[cfg(feature = "builder")]
            Form::Symbols(pieces) => *out += &super::symbolic::plain(pieces),
            Form::Compound(Layout::Row, parts) => {
                with_stack(|| parts.iter().for_each(|part| part.write(out, rename)))
            }
            Form::Compound(layout, parts) => with_stack(|| {
                let [before, between, after] = layout.plain();
                for (part, lead) in parts.iter().zip([before, between]) {
                    *out += lead;
                    part.write(out, rename);
                }
                *out += after;
            }),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.text()))
    }
}

impl From<Formula> for String {
    fn from(formula: Formula) -> Self {
        formula.text()
    }
}
