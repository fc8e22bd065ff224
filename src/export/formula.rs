//! Typesetting a text of the expression grammar, for any markup language.

use super::document::{Category, Document, Entry, Node, Shown, Side};
use crate::trusted::limits::descend;
use crate::trusted::syntax::{self, Dialect, Expr, Kind, Operator, Statement, Typed};
use hashbrown::HashSet;

/// How a name is set. The two sorts of type variable differ, as in the paper.
#[derive(Clone, Copy)]
pub enum Font {
    /// Term variables and symbols.
    Variable,
    UnitVariable,
    GeneralVariable,
    TypeName,
    TermName,
    Upright,
    /// Names of derivations.
    Script,
}

pub trait Markup {
    /// Letters and other characters of a name, in a font.
    fn word(font: Font, letters: &str) -> String;
    /// A sign of the Unicode spelling; also ` ` for application and `,` with its space.
    fn sign(sign: char) -> &'static str;
    fn digits(digits: &str) -> String;
    fn subscript(base: &str, index: &str) -> String;
    fn superscript(base: &str, exponent: &str) -> String;
    fn primed(base: &str, primes: usize) -> String;
    fn fraction(numerator: &str, denominator: &str) -> String;
    fn root(radicand: &str) -> String;
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Scalar,
    Type,
    Term,
}

/// The longest part, in bytes, that is set in a form which cannot break across lines.
const UNBROKEN: usize = 48;

pub struct Typesetter<'d, M> {
    defined: HashSet<(Category, &'d str)>,
    markup: std::marker::PhantomData<M>,
}

impl<'d, M: Markup> Typesetter<'d, M> {
    pub fn new(document: &'d Document) -> Self {
        Self {
            defined: document.legend.iter().map(|entry| (entry.category, &*entry.name)).collect(),
            markup: std::marker::PhantomData,
        }
    }

    /// `X12'` becomes X with the index 12 and a prime.
    pub fn name(font: Font, name: &str) -> String {
        let unprimed = name.trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, index) =
            unprimed.split_at(if unprimed.len() - stem.len() > 8 { unprimed.len() } else { stem.len() });
        let mut text = M::word(font, stem);
        if !index.is_empty() {
            text = M::subscript(&text, &M::digits(index));
        }
        match name.len() - unprimed.len() {
            0 => text,
            primes @ 1..=4 => M::primed(&text, primes),
            _ => M::word(font, name),
        }
    }

    pub fn shown(&self, shown: &Shown) -> String {
        let context = shown
            .context
            .as_ref()
            .map(|name| Self::name(if shown.text.is_empty() { Font::Script } else { Font::Upright }, name));
        context.unwrap_or_default()
            + &if shown.text.is_empty() { String::new() } else { self.statement(&shown.text) }
    }

    pub fn entry(&self, Entry { category, name, text }: &Entry) -> String {
        let (font, meaning) = match category {
            Category::Type => (Font::TypeName, self.text(text, Position::Type)),
            Category::Term => (Font::TermName, self.text(text, Position::Term)),
            Category::Judgement => (Font::Script, self.statement(text)),
            Category::Context => match syntax::parse_statement(&format!("{text} ⊢ A ⊒ A")) {
                Ok(Statement::Ordering(context, ..)) => (Font::Upright, self.context(&context)),
                _ => unreachable!("a context is the start of a judgement"),
            },
        };
        [&Self::name(font, name), M::sign('='), &meaning].concat()
    }

    pub fn label(node: &Node) -> String {
        let (sign, subscript) = &node.label;
        let base = match sign.chars().next() {
            Some(first) if !first.is_ascii_alphanumeric() => M::sign(first).to_owned(),
            _ => M::word(Font::Upright, sign),
        };
        if subscript.is_empty() { base } else { M::subscript(&base, &M::word(Font::Upright, subscript)) }
    }

    pub fn side(&self, side: &Side) -> Option<String> {
        let ty = |text: &String| self.text(text, Position::Type);
        match side {
            Side::None => None,
            Side::NotFree(names) => {
                let free =
                    [&M::word(Font::Upright, "FV"), M::sign('('), &M::word(Font::Upright, "Γ"), M::sign(')')]
                        .concat();
                Some(
                    [&names.iter().map(ty).collect::<Vec<_>>().join(M::sign(',')), M::sign('∉'), &free]
                        .concat(),
                )
            }
            Side::Instances(lists) => {
                let pair = |pair: &[String; 2]| pair.each_ref().map(ty).join(M::sign('/'));
                let list = |pairs: &Vec<_>| {
                    [
                        M::sign('['),
                        &pairs.iter().map(pair).collect::<Vec<_>>().join(M::sign(',')),
                        M::sign(']'),
                    ]
                    .concat()
                };
                Some(lists.iter().map(list).collect::<Vec<_>>().join(M::sign(' ')))
            }
        }
    }

    fn text(&self, text: &str, position: Position) -> String {
        self.whole(
            &syntax::parse_expr(text, Dialect::Certificate).expect("what is shown is in the grammar"),
            position,
        )
    }

    fn whole(&self, expr: &Expr, position: Position) -> String {
        let mut out = String::new();
        self.expr(&mut out, expr, position);
        out
    }

    fn typed(&self, typed: &Typed) -> String {
        [&self.whole(&typed.term, Position::Term), M::sign(':'), &self.whole(&typed.ty, Position::Type)]
            .concat()
    }

    fn context(&self, context: &[Typed]) -> String {
        context.iter().map(|assumption| self.typed(assumption)).collect::<Vec<_>>().join(M::sign(','))
    }

    fn statement(&self, text: &str) -> String {
        let pair = |left: &Expr, sign, right: &Expr, position| {
            [&self.whole(left, position), M::sign(sign), &self.whole(right, position)].concat()
        };
        let under = |context: &[Typed], rest: String| [&self.context(context), M::sign('⊢'), &rest].concat();
        match &syntax::parse_statement(text).expect("what is shown is in the grammar") {
            Statement::Typing(context, typed) => under(context, self.typed(typed)),
            Statement::Equivalence(left, right) => pair(left, '≡', right, Position::Type),
            Statement::Ordering(context, upper, lower) => {
                under(context, pair(upper, '⊒', lower, Position::Type))
            }
            Statement::Reduction(from, to) => pair(from, '⟶', to, Position::Term),
            Statement::Audit(context, from, to) => {
                under(context, [&self.typed(from), M::sign('⇝'), &self.typed(to)].concat())
            }
        }
    }

    fn variable(&self, name: &str, position: Position) -> String {
        match (position, name.strip_prefix('%')) {
            (Position::Scalar, _) if name == "pi" => M::sign('π').to_owned(),
            (_, Some(general)) => Self::name(Font::GeneralVariable, general),
            (Position::Type, _) => Self::name(
                if self.defined.contains(&(Category::Type, name)) {
                    Font::TypeName
                } else {
                    Font::UnitVariable
                },
                name,
            ),
            (Position::Term, _) if self.defined.contains(&(Category::Term, name)) => {
                Self::name(Font::TermName, name)
            }
            _ => Self::name(Font::Variable, name),
        }
    }

    fn enclosed(&self, out: &mut String, [open, close]: [char; 2], inner: &Expr, position: Position) {
        *out += M::sign(open);
        self.expr(out, inner, position);
        *out += M::sign(close);
    }

    fn expr(&self, out: &mut String, expr: &Expr, position: Position) {
        descend(|| match &expr.kind {
            Kind::Name(name) => *out += &self.variable(name, position),
            Kind::Number(_) if position == Position::Term => *out += &M::word(Font::TermName, "0"),
            Kind::Number(digits) => *out += &M::digits(digits),
            Kind::Group(inner) => self.enclosed(out, ['(', ')'], inner, position),
            Kind::Thunk(inner) => self.enclosed(out, ['[', ']'], inner, position),
            Kind::Release(inner) => self.enclosed(out, ['{', '}'], inner, position),
            Kind::Sum(operands) => {
                for (index, (sign, operand)) in operands.iter().enumerate() {
                    *out += if *sign == Operator::Minus {
                        M::sign('-')
                    } else if index > 0 {
                        M::sign('+')
                    } else {
                        ""
                    };
                    self.expr(out, operand, position);
                }
            }
            Kind::Product(factors, _) if position == Position::Scalar => self.scalar_product(out, factors),
            Kind::Product(factors, _) => {
                self.scalar_product(out, &factors[..factors.len() - 1]);
                *out += M::sign('·');
                self.expr(out, &factors[factors.len() - 1].1, position);
            }
            Kind::Power(base, exponent) if expr.span.end - expr.span.start > UNBROKEN => {
                self.expr(out, base, position);
                out.extend([M::sign('^'), &M::digits(exponent)]);
            }
            Kind::Power(base, exponent) => {
                *out += &M::superscript(&self.whole(base, position), &M::digits(exponent))
            }
            Kind::Apply(function, arguments) if position == Position::Scalar => {
                self.call(out, function, &arguments[0])
            }
            Kind::Apply(function, arguments) => {
                self.expr(out, function, position);
                for argument in arguments {
                    *out += M::sign(' ');
                    self.expr(out, argument, position);
                }
            }
            Kind::Arrow(domain, codomain) => {
                self.expr(out, domain, position);
                *out += M::sign('→');
                self.expr(out, codomain, position);
            }
            Kind::Lambda(binders, body) | Kind::Forall(binders, body) => {
                let names: Vec<_> =
                    binders.iter().map(|binder| self.variable(binder.name, position)).collect();
                out.extend([
                    M::sign(if position == Position::Term { 'λ' } else { '∀' }),
                    &names.join(M::sign(' ')),
                    M::sign('.'),
                ]);
                self.expr(out, body, position);
            }
            Kind::Ascribe(..) | Kind::At(_) | Kind::With(_) => {
                unreachable!("certificates have no annotations")
            }
        });
    }

    fn call(&self, out: &mut String, function: &Expr, argument: &Expr) {
        let Kind::Name(name) = function.kind else {
            unreachable!("only named functions are applied to scalars")
        };
        let (inner, short) = (ungrouped(argument), argument.span.end - argument.span.start <= UNBROKEN);
        match name {
            "sqrt" if short => *out += &M::root(&self.whole(inner, Position::Scalar)),
            _ => {
                *out += &M::word(Font::Upright, name);
                self.enclosed(out, ['(', ')'], inner, Position::Scalar);
            }
        }
    }

    /// A short product with a division is one fraction.
    fn scalar_product(&self, out: &mut String, factors: &[(Operator, Expr)]) {
        let (above, below): (Vec<_>, Vec<_>) =
            factors.iter().partition(|(operator, _)| *operator == Operator::Times);
        if !below.is_empty() && factors[factors.len() - 1].1.span.end - factors[0].1.span.start <= UNBROKEN {
            let [numerator, denominator] = [above, below].map(|side| match side[..] {
                [(_, only)] => self.whole(ungrouped(only), Position::Scalar),
                _ => side
                    .iter()
                    .map(|(_, factor)| self.whole(factor, Position::Scalar))
                    .collect::<Vec<_>>()
                    .join(M::sign('·')),
            });
            return *out += &M::fraction(&numerator, &denominator);
        }
        for (index, (operator, factor)) in factors.iter().enumerate() {
            *out += if *operator == Operator::Over {
                M::sign('/')
            } else if index > 0 {
                M::sign('·')
            } else {
                ""
            };
            self.expr(out, factor, Position::Scalar);
        }
    }
}

fn ungrouped<'e, 'a>(expr: &'e Expr<'a>) -> &'e Expr<'a> {
    if let Kind::Group(inner) = &expr.kind { inner } else { expr }
}
