//! What the rules share: the judge, a line as it was read, and how a rule can fit it or not.

use super::outcome::Outcome;
use crate::calculus::builder::egraph::{Type, Types};
use crate::calculus::builder::infer::Inference;
use crate::calculus::builder::proof::{Conclusion, Context, Proof, Reader, Rule, Term, Workspace};
use crate::calculus::check::lines::view::WrittenStep;
use crate::calculus::source::{self, Derivation, Line, RuleName};
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::notation::difference::{BRIEF, Sides, contrast};
use crate::notation::{Formula, Item, ItemOf, Printer};
use crate::trusted::names::Name;
use hashbrown::HashMap;

/// Judges the derivations of a program whose definitions have been tried.
pub struct Judge<'i> {
    pub inference: Inference<'i>,
    pub reader: &'i Reader,
    pub(super) printer: Printer<Workspace>,
    /// Whether a shortcut is a fault.
    pub(super) is_strict: bool,
    /// `None` while one is being judged.
    pub(super) outcomes: HashMap<usize, Option<Outcome>>,
    /// The trees and the user's definitions that conclude each judgement.
    pub(super) roots: HashMap<Conclusion, Vec<usize>>,
    pub(super) definitions: HashMap<Conclusion, Vec<usize>>,
    /// The index of each assumption.
    pub(super) assumed: HashMap<Name, usize>,
    /// The term of each line so far, with its annotations.
    pub(super) written_steps: HashMap<Proof, WrittenStep>,
    pub(super) lines: usize,
}

/// A line whose premises have been judged.
#[derive(Clone, Copy)]
pub struct Goal<'g> {
    pub derivation: &'g Derivation,
    pub line: &'g Line,
    /// The term of a typing, with the annotations of its shorthands.
    pub term: Option<&'g source::Term>,
    pub conclusion: Conclusion,
    /// What it lists and what its named contexts hold, if it has a turnstile.
    pub context: Option<&'g Context>,
    /// All that a part which is left out may assume, besides the file's assumptions.
    pub available: &'g [(Name, Type)],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shortcut {
    Several(RuleName, usize),
    Weakening(Name),
    LeftOut(Term),
    Inferred,
    /// Several rules stand for dots or a double bar.
    Elided,
    Shadowing(Name),
}

/// How a line follows.
pub struct Step {
    /// Its conclusion is that of the line. Its context is what the line needs.
    pub rule: Rule,
    /// `None` where no rule of its own is used.
    pub name: Option<RuleName>,
    pub shortcuts: Vec<Shortcut>,
    /// The variables that it discharges, and the names that their binders were written with.
    pub discharged: Vec<Name>,
    /// The premises whose contexts do not matter.
    pub aside: Vec<Proof>,
}

impl Step {
    pub fn new(rule: Rule, name: RuleName) -> Self {
        Self {
            name: Some(name),
            ..Self::unnamed(rule)
        }
    }

    pub fn unnamed(rule: Rule) -> Self {
        Self {
            rule,
            name: None,
            shortcuts: Vec::new(),
            discharged: Vec::new(),
            aside: Vec::new(),
        }
    }

    /// With its rule used `count` times.
    pub fn times(mut self, count: usize) -> Self {
        self.shortcuts.extend(
            self.name
                .filter(|_| count > 1)
                .map(|name| Shortcut::Several(name, count)),
        );
        self
    }

    pub fn with(mut self, shortcuts: impl IntoIterator<Item = Shortcut>) -> Self {
        self.shortcuts.extend(shortcuts);
        self
    }
}

/// Why a line was not shown to follow.
pub enum LineError {
    /// The rule is not for lines of this shape.
    Shape,
    Wrong(Diagnostic),
    Open(Diagnostic),
}

pub type Attempt<T = Step> = Result<T, LineError>;

pub fn wrong<T>(reason: Reason, headline: impl AsRef<str>) -> Attempt<T> {
    Err(LineError::Wrong(Diagnostic::invalid(reason, headline)))
}

pub fn gave_up<T>(rule: RuleName, hint: &str) -> Attempt<T> {
    Err(LineError::Open(
        Diagnostic::invalid(
            Reason::GaveUp,
            format!("the search for an instance of {rule} gave up"),
        )
        .hint(hint),
    ))
}

/// The first that follows with the fewest shortcuts. Failing that, one that is open, and then one that is wrong.
pub fn best(tries: impl IntoIterator<Item = Attempt>) -> Attempt {
    let rank = |attempt: &Attempt| match attempt {
        Ok(step) => (0, step.shortcuts.len()),
        Err(LineError::Open(_)) => (1, 0),
        Err(LineError::Wrong(_)) => (2, 0),
        Err(LineError::Shape) => (3, 0),
    };
    let mut best = Err(LineError::Shape);
    for attempt in tries {
        if rank(&attempt) < rank(&best) {
            best = attempt;
        }
        if rank(&best) == (0, 0) {
            break;
        }
    }
    best
}

pub fn lookup(context: &[(Name, Type)], name: Name) -> Option<Type> {
    context
        .binary_search_by_key(&name, |entry| entry.0)
        .ok()
        .map(|index| context[index].1)
}

impl Judge<'_> {
    pub fn space(&mut self) -> &mut Workspace {
        self.inference.space
    }

    pub(super) fn types(&mut self) -> &mut Types {
        &mut self.inference.space.types
    }

    pub fn show(&mut self, item: ItemOf<Workspace>) -> Formula {
        self.printer.brief(self.inference.space, item, BRIEF)
    }

    pub fn show_type(&mut self, ty: Type) -> String {
        format!("`{}`", self.show(Item::Type(ty)))
    }

    pub fn show_term(&mut self, term: Term) -> String {
        format!("`{}`", self.show(Item::Term(term)))
    }

    pub fn show_name(&self, name: Name) -> String {
        quoted(self.inference.space.names.text(name))
    }

    /// The type that the file assumes for a variable before a derivation.
    pub(super) fn ambient(&self, derivation: &Derivation, name: Name) -> Option<Type> {
        let index = self
            .assumed
            .get(&name)
            .filter(|&&index| index < derivation.assumptions)?;
        self.reader.assumptions[*index].as_ref().ok().copied()
    }

    /// The type at which a line, or else the file, assumes a variable.
    pub(super) fn assumption(&self, goal: Goal, name: Name) -> Option<Type> {
        lookup(goal.available, name).or(self.ambient(goal.derivation, name))
    }

    /// A fault that shows two unequal types or terms side by side.
    pub fn contrasted(
        &mut self,
        fault: Diagnostic,
        items: [ItemOf<Workspace>; 2],
        words: [&str; 2],
    ) -> Diagnostic {
        let fault = fault.remarks(contrast(
            self.inference.space,
            &mut self.printer,
            Sides { items, words },
        ));
        let [Item::Type(one), Item::Type(other)] = items else {
            return fault;
        };
        let types = &self.inference.space.types;
        let leaves = |ty| {
            let mut found = Vec::new();
            let mut pending = vec![ty];
            while let Some(ty) = pending.pop().filter(|_| found.len() + pending.len() < 256) {
                match (types.as_arrow(ty), types.as_forall(ty)) {
                    (Some((domain, codomain)), _) => pending.extend([codomain, domain]),
                    (_, Some((_, body))) => pending.push(body),
                    _ => found.push(Some(ty).filter(|&ty| !types.is_loose(ty))),
                }
            }
            found
        };
        let is_regrouped = types.as_arrow(one).or(types.as_arrow(other)).is_some()
            && leaves(one).len() > 2
            && leaves(one) == leaves(other);
        fault.hints_from(is_regrouped.then_some("only the parentheses differ: `A → B → C` is `A → (B → C)`, and a `∀` reaches as far right as it can"))
    }

    /// Fails unless what a rule gives is what the line has.
    pub(super) fn expect(
        &mut self,
        rule: RuleName,
        gives: ItemOf<Workspace>,
        written: ItemOf<Workspace>,
    ) -> Attempt<()> {
        if gives == written {
            return Ok(());
        }
        let (reason, part) = if let Item::Type(_) = gives {
            (Reason::WrongType, "type")
        } else {
            (Reason::WrongTerm, "term")
        };
        let fault = Diagnostic::invalid(reason, format!("{rule} gives another {part}"));
        Err(LineError::Wrong(self.contrasted(
            fault,
            [gives, written],
            ["the rule gives", "the line has"],
        )))
    }

    /// The step by this rule, if it gives the conclusion.
    pub(super) fn concluding(&mut self, goal: Goal, rule: Rule, name: RuleName) -> Attempt {
        let proof = self.space().prove(rule.clone());
        match (self.space().conclusion(proof), goal.conclusion) {
            (Conclusion::Typing(gives, ty), Conclusion::Typing(written, stated)) => {
                self.expect(name, Item::Term(gives), Item::Term(written))?;
                self.expect(name, Item::Type(ty), Item::Type(stated))?;
            }
            (
                Conclusion::Ordering { upper, lower },
                Conclusion::Ordering {
                    upper: above,
                    lower: below,
                },
            ) => {
                self.expect(name, Item::Type(upper), Item::Type(above))?;
                self.expect(name, Item::Type(lower), Item::Type(below))?;
            }
            _ => return Err(LineError::Shape),
        }
        Ok(Step::new(rule, name))
    }

    /// A name for a variable that nothing uses: `like` itself if that is safe.
    pub(super) fn unused(&mut self, like: Name, is_taken: bool) -> Name {
        let space = self.space();
        let is_abbreviation = space.vocabulary.iter().any(|&(name, _)| name == like);
        crate::trusted::limits::spend(space.vocabulary.len() / 16);
        if is_taken || is_abbreviation {
            space.fresh(like)
        } else {
            like
        }
    }
}
