//! The tests of `\ifthenelse`, such as `\equal{\a}{x} \and \not \value{n} > 2`.

use super::Expander;
use super::arguments::kinds;
use super::expansion::Purpose;
use super::meaning::Meaning;
use super::primitives::{Expandable, Primitive, Test};
use crate::tex::input::{Kind, Token};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

impl Expander<'_> {
    pub(super) fn if_then_else(&mut self, cause: Name, at: Token) {
        let [test, yes, no] = [(); 3].map(|()| self.argument().unwrap_or_default());
        // A number that ends before `\or` must not take it for TeX's.
        let or = self.command("OR", at);
        let test: Vec<_> = test
            .into_iter()
            .map(|it| {
                if self.is_command(it.kind, "or") {
                    or
                } else {
                    it
                }
            })
            .collect();
        self.put_back(at.with(Kind::End));
        self.insert(&test);
        let mut holds = self.combined_test();
        while !self.peek_past_spaces().kind.is_end() {
            self.raw();
            holds = None;
        }
        self.raw();
        self.choose(holds, [yes, no], cause, at);
    }

    fn take_command(&mut self, names: &[&str]) -> bool {
        let next = self.peek_past_spaces();
        let is_wanted = names.iter().any(|name| self.is_command(next.kind, name));
        if is_wanted {
            self.raw();
        }
        is_wanted
    }

    /// `\and` and `\or` go from left to right, with no precedence.
    fn combined_test(&mut self) -> Option<bool> {
        let mut holds = self.single_test();
        loop {
            let decisive = if self.take_command(&["and", "AND"]) {
                false
            } else if self.take_command(&["OR"]) {
                true
            } else {
                return holds;
            };
            let sides = [holds, self.single_test()];
            holds = if sides.contains(&Some(decisive)) {
                Some(decisive)
            } else {
                sides[0].and(sides[1])
            };
        }
    }

    fn single_test(&mut self) -> Option<bool> {
        loop {
            self.peek_past_spaces();
            let token = self.raw();
            let Kind::Command(name) = token.kind else {
                self.put_back(token);
                return self.comparison(Self::number);
            };
            return match &*self.text(name).to_owned() {
                "not" | "NOT" => descend(|| self.single_test()).map(|holds| !holds),
                "(" => {
                    let holds = descend(|| self.combined_test());
                    holds.filter(|_| self.take_command(&[")"]))
                }
                "equal" => self.equal_texts(),
                "isempty" => self.argument().map(|text| text.is_empty()),
                "boolean" => {
                    let switch = self.word().map(|word| self.name(&format!("if{word}")))?;
                    match self.state.meaning(switch) {
                        Meaning::Primitive(Primitive::Expandable(Expandable::If(test))) => {
                            match test {
                                Test::True | Test::False => Some(test == Test::True),
                                Test::MathMode => Some(self.is_math),
                                _ => None,
                            }
                        }
                        _ => None,
                    }
                }
                "isundefined" => self
                    .command_argument()
                    .and_then(|name| self.is_defined(name))
                    .map(|is| !is),
                "isodd" => self
                    .word()?
                    .parse::<i64>()
                    .ok()
                    .map(|number| number % 2 != 0),
                _ if self.expand(token, Purpose::Value) => continue,
                _ => {
                    self.put_back(token);
                    self.comparison(Self::number)
                }
            };
        }
    }

    fn equal_texts(&mut self) -> Option<bool> {
        let [left, right] = [(); 2].map(|()| {
            let text = self.argument().unwrap_or_default();
            kinds(&self.expand_all(text))
        });
        let mut is_unknown = |kind: &Kind| match *kind {
            Kind::Unknown(_) => true,
            // A foreign macro may stand for any text.
            Kind::Command(name) => match self.state.meaning(name) {
                Meaning::External(own) => left != right && self.known_command(own).is_none(),
                _ => false,
            },
            _ => false,
        };
        (!left.iter().chain(&right).any(&mut is_unknown)).then_some(left == right)
    }
}
