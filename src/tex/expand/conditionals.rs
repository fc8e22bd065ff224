//! `\if`, `\else` and `\fi`: deciding a test, and passing over the branches that are not taken.

use super::Expander;
use super::arguments::kinds;
use super::expansion::Purpose;
use super::forks::Condition;
use super::meaning::Meaning;
use super::primitives::{Expandable, Primitive, Test};
use crate::diagnostic::{Diagnostic, Reason};
use crate::tex::input::{Category, Kind, Token};
use crate::trusted::names::Name;

/// Why branches are passed over.
#[derive(Clone, Copy, PartialEq)]
enum Skip {
    /// To come to the next one, which is taken.
    ToElse,
    ToCase,
    /// Because one has been taken.
    ToFi,
    /// Because none can be carried out here.
    Unknown,
}

/// A character and its category, as `\if` and `\ifcat` see a token. Any command is `None`.
type Operand = Option<(char, Category)>;

impl Expander<'_> {
    pub(super) fn unless(&mut self, purpose: Purpose) {
        let next = self.raw();
        match (next.kind, self.meaning_of(next)) {
            (
                Kind::Command(name),
                Meaning::Primitive(Primitive::Expandable(Expandable::If(test))),
            ) => {
                self.conditional(test, true, name, next, purpose);
            }
            _ => self.put_back(next),
        }
    }

    pub(super) fn conditional(
        &mut self,
        test: Test,
        is_negated: bool,
        name: Name,
        at: Token,
        purpose: Purpose,
    ) {
        let index = self.conditions.len();
        self.conditions.push(Condition::Testing);
        // The number of branches to pass over, if it is known.
        let skipped = match test {
            Test::Case => self
                .number()
                .map(|case| u64::try_from(case).unwrap_or(u64::MAX)),
            _ => self.holds(test).map(|holds| u64::from(holds == is_negated)),
        };
        let Some(condition) = self.conditions.get_mut(index) else {
            return;
        };
        *condition = Condition::Taken;
        let Some(skipped) = skipped else {
            // What the test left open is closed inside the branch.
            let inner = self.conditions.split_off(index + 1);
            self.conditions.pop();
            self.unknown_test(name, at, purpose);
            if self.conditions.len() > index {
                self.conditions.extend(inner);
            }
            return;
        };
        let skip = if test == Test::Case {
            Skip::ToCase
        } else {
            Skip::ToElse
        };
        for _ in 0..skipped {
            if self.skip_branch(index, skip, at) != Expandable::Or {
                break;
            }
        }
    }

    /// Opens a conditional whose outcome is not known.
    pub(super) fn unknown_test(&mut self, name: Name, at: Token, purpose: Purpose) {
        if purpose == Purpose::Execution && !self.is_looping(at) {
            self.begin_fork(name, at);
        } else {
            self.conditions.push(Condition::Taken);
            let skip = if purpose == Purpose::Value {
                Skip::Unknown
            } else {
                Skip::ToFi
            };
            self.skip_branch(self.conditions.len() - 1, skip, at);
        }
        self.put_back(at.with(Kind::Unknown(name)));
    }

    /// `\or`, `\else` or `\fi` at the end of a branch. Says whether it could be expanded.
    pub(super) fn end_of_branch(
        &mut self,
        primitive: Expandable,
        token: Token,
        purpose: Purpose,
    ) -> bool {
        match self.conditions.last() {
            None => {}
            Some(Condition::Testing) => {
                let relax = self.frozen("relax", token);
                self.insert(&[relax, token]);
            }
            Some(Condition::Taken) if primitive == Expandable::Fi => _ = self.conditions.pop(),
            Some(Condition::Taken) => {
                _ = self.skip_branch(self.conditions.len() - 1, Skip::ToFi, token)
            }
            Some(Condition::Unknown(_)) if purpose == Purpose::Value => return false,
            Some(Condition::Unknown(_)) => self.end_fork_branch(primitive, token),
        }
        true
    }

    /// Passes over a branch of the condition at `index`, and says what ended it.
    fn skip_branch(&mut self, index: usize, skip: Skip, at: Token) -> Expandable {
        let comments = self.input.comments.len();
        let mut depth = 0usize;
        let mut has_tree = false;
        let mut is_declared = false;
        let (ender, is_sure) = loop {
            let token = self.raw();
            if token.kind.is_end() {
                self.put_back(token);
                self.conditions.truncate(index);
                break (Expandable::Fi, false);
            }
            let Kind::Command(name) = token.kind else {
                continue;
            };
            has_tree |= self.draws(name);
            let follows_newif = std::mem::replace(&mut is_declared, self.text(name) == "newif");
            match self.state.meaning(name) {
                Meaning::Primitive(Primitive::Expandable(Expandable::Fi)) if depth > 0 => {
                    depth -= 1
                }
                Meaning::Primitive(Primitive::Expandable(Expandable::Fi)) => {
                    self.conditions.pop();
                    if self.conditions.len() <= index {
                        break (Expandable::Fi, true);
                    }
                }
                Meaning::Primitive(Primitive::Expandable(
                    ender @ (Expandable::Else | Expandable::Or),
                )) => {
                    let stops =
                        skip == Skip::ToCase || skip == Skip::ToElse && ender == Expandable::Else;
                    if stops && depth == 0 && self.conditions.len() == index + 1 {
                        break (ender, true);
                    }
                }
                _ if follows_newif => {}
                meaning if !self.is_conditional(&meaning) => {}
                meaning if self.is_surely_conditional(&meaning) || skip == Skip::Unknown => {
                    depth += 1
                }
                _ => {
                    // Which `\fi` ends the branch is not known, so the rest of it may be printed.
                    self.put_back(token);
                    self.conditions.truncate(index);
                    (0..=depth).for_each(|_| self.begin_fork(name, token));
                    break (Expandable::Fi, true);
                }
            }
        };
        self.input.comments.truncate(comments);
        if has_tree && (!is_sure || skip == Skip::Unknown) {
            let headline = if is_sure {
                "a tree under this test was not read, since lvec cannot decide the test"
            } else {
                "no `\\fi` closes this test, so the trees after it were not read"
            };
            self.pass_over(
                at.site,
                Diagnostic::unreadable(Reason::PassedOver, headline),
            );
        }
        ender
    }

    fn holds(&mut self, test: Test) -> Option<bool> {
        match test {
            Test::True => Some(true),
            Test::False => Some(false),
            Test::MathMode => Some(self.is_math),
            Test::Numbers => self.comparison(Self::number),
            Test::Dimensions => self.comparison(Self::dimension),
            Test::Odd => self.number().map(|number| number % 2 != 0),
            Test::SameMeaning => {
                let [left, right] = [(); 2].map(|()| self.operand());
                let [left, right] = [left, right].map(|token| self.meaning_of(token));
                left.agreed(|left| right.agreed(|right| self.are_same(left, right)))
            }
            Test::SameCharacter | Test::SameCategory => {
                let [left, right] = [(); 2].map(|()| self.character_operand());
                let (left, right) = left.zip(right)?;
                Some(match test {
                    Test::SameCharacter => left.map(|it| it.0) == right.map(|it| it.0),
                    _ => left.map(|it| it.1) == right.map(|it| it.1),
                })
            }
            Test::SameTokens => {
                let [left, right] = [(); 2].map(|()| kinds(&self.argument().unwrap_or_default()));
                let is_unknown = |kind: &Kind| matches!(kind, Kind::Unknown(_));
                (!left.iter().chain(&right).any(is_unknown)).then_some(left == right)
            }
            Test::Defined => match self.operand().kind {
                Kind::Command(name) | Kind::Unexpanded(name) => self.is_defined(name),
                Kind::Char(..) => Some(true),
                _ => None,
            },
            Test::NameDefined => self
                .built_name()
                .ok()
                .and_then(|name| self.is_defined(name)),
            Test::Set => {
                let name = self.word().map(|word| self.name(&word))?;
                let is_unset = |meaning: &Meaning| {
                    matches!(
                        meaning,
                        Meaning::External(_)
                            | Meaning::Undefined
                            | Meaning::Primitive(Primitive::Relax)
                    )
                };
                let meaning = self.state.meaning(name);
                Some(
                    meaning.alternatives().is_empty()
                        || !meaning.alternatives().iter().all(is_unset),
                )
            }
            Test::Loaded => self.word().and_then(|file| self.is_loaded(&file)),
            Test::LoadedWith => {
                let [file, options] = [(); 2].map(|()| self.word());
                self.is_loaded_with(&file?, &options?)
            }
            Test::FileExists => self.word().and_then(|name| self.file_exists(&name)),
            Test::Case | Test::Unknown => None,
        }
    }

    fn operand(&mut self) -> Token {
        let token = self.raw();
        if token.kind == Kind::End {
            self.put_back(token);
        }
        token
    }

    /// `None` if it is not known, as for a command that may be a macro of some package.
    fn character_operand(&mut self) -> Option<Operand> {
        let token = self.expanded();
        if token.kind == Kind::End {
            self.put_back(token);
        }
        match (token.kind, self.meaning_of(token)) {
            (_, Meaning::Char(c, category)) => Some(Some((c, category))),
            (Kind::Unexpanded(name), _) => {
                let active = self
                    .text(name)
                    .strip_prefix('\0')
                    .and_then(|rest| rest.chars().next());
                Some(active.map(|c| (c, Category::Active)))
            }
            (_, Meaning::Unknown(_)) => None,
            (_, Meaning::External(name)) if self.known_command(name).is_none() => None,
            _ => Some(None),
        }
    }

    pub(super) fn comparison(&mut self, side: fn(&mut Self) -> Option<i64>) -> Option<bool> {
        let left = side(self);
        let relation = self.expanded_past_spaces();
        let ordering = match relation.kind {
            Kind::Char('<', _) => std::cmp::Ordering::Less,
            Kind::Char('=', _) => std::cmp::Ordering::Equal,
            Kind::Char('>', _) => std::cmp::Ordering::Greater,
            _ => {
                self.put_back(relation);
                return None;
            }
        };
        let right = side(self);
        Some(left?.cmp(&right?) == ordering)
    }
}
