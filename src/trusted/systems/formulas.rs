//! Formulas over any symbols. Equal formulas share one index.

use crate::trusted::intern::Interner;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Names};
use dashu_int::IBig;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// An index into [`Formulas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    /// No other is less.
    pub(super) const FIRST: Self = Self(0);
}

/// A metavariable, by its position in its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meta(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Two things side by side: `f x`, `P(a)`.
    Apply,
    /// `t : T`
    Has,
    /// `x ↦ v`
    MapsTo,
    /// Its two operands, and then its scripts.
    Infix(Name),
    Prefix(Name),
    Postfix(Name),
    /// A tuple, by its opening and its closing sign.
    Brackets(Name),
    /// `if … then … else …`, by its words.
    Keywords(Name),
    /// The variable, its scope, and then the parts outside the scope, such as its type.
    Binder(Name),
    /// The zones left of a turnstile, and then its right side.
    Sequent(Name),
    /// The members of one side of a sequent, or a finite map. It never has exactly one member.
    Context,
    /// A substitution that is written and not carried out: its subject, then each variable with its value.
    Replaced,
    /// A name that may hold variables, and what stands for each: `φ(x)`, where a tree has `φ` under `∀x`.
    Holding,
    /// Only in rules. `A[t/x]` has the parts `A`, `x` and `t`.
    Substitution,
    /// Only in rules. Its one part stands for its value, as `n₁ + n₂` does for a number.
    Computed,
    /// Only in rules. `□Γ` has the parts `Γ` and `□Γ`, and stands for a box on each member.
    Each,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// With its scripts.
    Letter(Name),
    /// A constant, or a name of several letters.
    Word(Name),
    /// Never negative: `-1` has a prefix.
    Number(IBig),
    Node(Operator, Rc<[Formula]>),
    /// Only in rules.
    Meta(Meta),
    /// Only in normal forms: the variable of the binder that is so many binders out.
    Bound(usize),
}

/// What the reader says an operator does. The kernel itself reads no spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The sign of a negative number.
    Negate,
    /// It builds a value, and computes nothing: `→` between types.
    Constructor,
    /// It may bind a variable, in a way that is not known: `{y | y < x}`.
    MayBind,
}

#[derive(Clone, Default)]
pub struct Formulas {
    pub names: Names,
    forms: Interner<Form>,
    pub meanings: HashMap<Operator, Meaning>,
    /// The words whose calls may bind one of their arguments, as in `lam(x, t)`.
    pub binding_words: HashSet<Formula>,
    /// For each letter, the same without its index: `v` for `v₁`.
    pub bases: HashMap<Formula, Name>,
    /// The normal forms so far, for each kind of context.
    pub(super) normal_forms: [HashMap<Formula, Formula>; 3],
}

impl Formulas {
    pub fn add(&mut self, form: Form) -> Formula {
        Formula(self.forms.intern(form))
    }

    pub fn find(&self, form: &Form) -> Option<Formula> {
        self.forms.find(form).map(Formula)
    }

    pub fn form(&self, formula: Formula) -> &Form {
        &self.forms[formula.0]
    }

    pub fn node(&mut self, operator: Operator, parts: &[Formula]) -> Formula {
        spend(parts.len() / 4);
        match operator {
            Operator::Context => self.context(parts),
            _ => self.add(Form::Node(operator, parts.into())),
        }
    }

    /// The members of all these as one context.
    pub fn context(&mut self, parts: &[Formula]) -> Formula {
        let members: Vec<Formula> = parts.iter().flat_map(|&it| self.members(it)).collect();
        spend(members.len());
        match members[..] {
            [only] => only,
            _ => self.add(Form::Node(Operator::Context, members.into())),
        }
    }

    /// A formula that is no context is its own only member.
    pub fn members(&self, formula: Formula) -> Vec<Formula> {
        match self.form(formula) {
            Form::Node(Operator::Context, members) => members.to_vec(),
            _ => vec![formula],
        }
    }

    pub fn operator(&self, formula: Formula) -> Option<Operator> {
        match self.form(formula) {
            Form::Node(operator, _) => Some(*operator),
            _ => None,
        }
    }

    pub fn parts(&self, formula: Formula) -> &[Formula] {
        match self.form(formula) {
            Form::Node(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn meaning_of(&self, formula: Formula) -> Option<Meaning> {
        self.meanings.get(&self.operator(formula)?).copied()
    }

    pub fn is_name(&self, formula: Formula) -> bool {
        matches!(self.form(formula), Form::Letter(_) | Form::Word(_))
    }

    /// The name and the value of `x : T` or `x ↦ v`.
    pub fn entry(&self, formula: Formula) -> Option<[Formula; 2]> {
        let is_entry = matches!(
            self.operator(formula),
            Some(Operator::Has | Operator::MapsTo)
        );
        match *self.parts(formula) {
            [name, value] if is_entry && self.is_name(name) => Some([name, value]),
            _ => None,
        }
    }

    /// The same operator over other parts.
    pub fn with_parts(
        &mut self,
        formula: Formula,
        mut change: impl FnMut(&mut Self, Formula) -> Formula,
    ) -> Formula {
        let Form::Node(operator, parts) = self.form(formula).clone() else {
            return formula;
        };
        let changed: Vec<Formula> = descend(|| parts.iter().map(|&it| change(self, it)).collect());
        self.node(operator, &changed)
    }
}

/// What a metavariable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    /// Anything. In a context, that is any part of it.
    Any,
    /// Anything but a context of no or several members.
    Single,
    Numeral,
    Variable,
}
