//! Running every branch where it is not known which one TeX takes.
//!
//! In `\ifpdf \def\a{A} \else \def\a{B} \fi` both definitions are made, one after the other and each from
//! the state before the test, and `\a` then has either meaning. A macro with several possible meanings is
//! run in the same way, one branch for each.

use super::arguments::{Tokens, braced};
use super::meaning::{Macro, Meaning, Parameter};
use super::primitives::{Expandable, Primitive};
use super::state::{Branch, Changes};
use super::{Doubt, Expander};
use crate::tex::input::{Kind, Token};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;

use std::rc::Rc;

/// How many forks may be open for one place. More can only be a loop whose end is not known.
const MOST_NESTED: usize = 6;
const NOTHING: Meaning = Meaning::Primitive(Primitive::Relax);

/// A conditional whose `\fi` is still to come.
pub enum Condition {
    /// Its test is being read.
    Testing,
    Taken,
    Unknown(Box<Fork>),
}

pub struct Fork {
    doubt: Doubt,
    branch: Branch,
    finished: Vec<Changes>,
    /// For each branch so far, the macro that it ends with and whose arguments follow the `\fi`.
    deferred: Vec<Meaning>,
    /// Whether TeX surely takes one of the branches.
    is_exhaustive: bool,
    /// Whether a branch ends the file.
    ends_file: bool,
}

fn takes_plain_arguments(called: &Macro) -> bool {
    called.prefix.is_empty()
        && called
            .parameters
            .iter()
            .all(|it| *it == Parameter::Undelimited)
}

impl Expander<'_> {
    pub(super) fn begin_fork(&mut self, cause: Name, at: Token) {
        let doubt = Doubt {
            cause,
            site: at.site,
        };
        self.doubts.push(doubt);
        let fork = Fork {
            doubt,
            branch: self.state.begin_branch(),
            finished: Vec::new(),
            deferred: vec![NOTHING],
            is_exhaustive: false,
            ends_file: false,
        };
        self.conditions.push(Condition::Unknown(Box::new(fork)));
    }

    pub(super) fn is_looping(&self, at: Token) -> bool {
        spend(self.doubts.len() / 4);
        self.doubts
            .iter()
            .filter(|doubt| doubt.site == at.site)
            .count()
            >= MOST_NESTED
    }

    pub(super) fn drop_doubt(&mut self, doubt: Doubt) {
        if let Some(index) = self.doubts.iter().rposition(|open| *open == doubt) {
            self.doubts.remove(index);
        }
    }

    fn innermost_fork(&mut self) -> Option<&mut Fork> {
        match self.conditions.last_mut()? {
            Condition::Unknown(fork) => Some(fork),
            _ => None,
        }
    }

    /// Whether a token is the `\or`, `\else` or `\fi` of a fork. No argument is read across one.
    pub(super) fn ends_fork_branch(&self, token: Token) -> bool {
        use Expandable::{Else, Fi, Or};
        matches!(self.conditions.last(), Some(Condition::Unknown(_)))
            && matches!(
                self.meaning_of(token),
                Meaning::Primitive(Primitive::Expandable(Or | Else | Fi))
            )
    }

    /// Keeps a macro for after the `\fi`, if it ends a branch as in `\expandafter\@gobble\fi`.
    pub(super) fn defers_call(&mut self, called: &Rc<Macro>) -> bool {
        if called.parameters.is_empty() || self.innermost_fork().is_none() {
            return false;
        }
        let next = self.peek();
        if !self.ends_fork_branch(next) {
            return false;
        }
        let fork = self.innermost_fork().expect("its branch ends here");
        fork.deferred.pop();
        fork.deferred.push(Meaning::Macro(called.clone()));
        true
    }

    /// Notes that the file ends if TeX takes an open branch. Says whether there is one, above this many conditions.
    pub(super) fn may_end_file(&mut self, outer_conditions: usize) -> bool {
        let inner = self.conditions.iter_mut().skip(outer_conditions);
        for condition in inner {
            if let Condition::Unknown(fork) = condition {
                fork.ends_file = true;
                return true;
            }
        }
        false
    }

    pub(super) fn end_fork_branch(&mut self, ender: Expandable, at: Token) {
        let Some(Condition::Unknown(mut fork)) = self.conditions.pop() else {
            return;
        };
        let cause = fork.doubt.cause;
        if ender == Expandable::Fi {
            let deferred = self.join(*fork);
            if deferred.iter().any(|meaning| *meaning != NOTHING) {
                return self.run_alternatives(cause, at, &deferred);
            }
        } else {
            fork.finished.push(self.state.undo_branch(fork.branch));
            fork.branch = self.state.begin_branch();
            fork.deferred.push(NOTHING);
            fork.is_exhaustive |= ender == Expandable::Else;
            self.conditions.push(Condition::Unknown(fork));
        }
        self.put_back(at.with(Kind::Unknown(cause)));
    }

    /// Merges the branches of a fork, and gives the macro that each has deferred.
    fn join(&mut self, mut fork: Fork) -> Vec<Meaning> {
        fork.finished.push(self.state.undo_branch(fork.branch));
        if !fork.is_exhaustive {
            fork.finished.push(Changes::default());
            fork.deferred.push(NOTHING);
        }
        self.state.merge(&fork.finished);
        self.drop_doubt(fork.doubt);
        if fork.ends_file {
            self.doubt_rest_of_file(fork.doubt);
        }
        fork.deferred
    }

    /// Ends the conditions above this many, whose `\fi` never came.
    pub(super) fn close_conditions(&mut self, kept: usize) {
        while self.conditions.len() > kept {
            if let Some(Condition::Unknown(fork)) = self.conditions.pop() {
                self.join(*fork);
            }
        }
    }

    /// Runs each of some lists as a branch, of which TeX takes exactly one.
    pub(super) fn run_branches(&mut self, cause: Name, at: Token, branches: &[Tokens]) {
        if !self.is_looping(at) {
            let separator = self.frozen("else", at);
            let end = self.frozen("fi", at);
            self.put_back(end);
            self.insert(&branches.join(&separator));
            self.begin_fork(cause, at);
        }
        self.put_back(at.with(Kind::Unknown(cause)));
    }

    /// Calls a command that has one of some meanings. The one with the most parameters says how far its arguments go.
    pub(super) fn run_alternatives(&mut self, cause: Name, at: Token, alternatives: &[Meaning]) {
        let macros = alternatives.iter().filter_map(|meaning| match meaning {
            Meaning::Macro(called) => Some(called),
            _ => None,
        });
        let Some(widest) = macros.max_by_key(|called| called.parameters.len()) else {
            return self.put_back(at.with(Kind::Unknown(cause)));
        };
        let unknown = vec![at.with(Kind::Unknown(cause))];
        let read = self.arguments(widest, at);
        let arguments = read.clone().unwrap_or_default();
        let left_over = |used: usize| arguments.iter().skip(used).flat_map(|it| braced(it, at));
        let mut branches = Vec::new();
        for meaning in alternatives {
            let Meaning::Macro(called) = meaning else {
                let is_nothing = *meaning == NOTHING;
                let start = if is_nothing { &[][..] } else { &unknown };
                branches.push(start.iter().copied().chain(left_over(0)).collect());
                continue;
            };
            let fits = called.reads_like(widest)
                || takes_plain_arguments(called) && takes_plain_arguments(widest);
            let (mut branch, used) = if fits && read.is_some() {
                let used = if called.reads_like(widest) {
                    arguments.len()
                } else {
                    called.parameters.len()
                };
                (self.substituted(called, &arguments, at), used)
            } else {
                (self.substituted(called, &vec![unknown.clone(); 9], at), 0)
            };
            branch.extend(left_over(used));
            branches.push(branch);
        }
        if branches.len() == 1 {
            branches.push(Tokens::new());
        }
        self.run_branches(cause, at, &branches);
    }
}
