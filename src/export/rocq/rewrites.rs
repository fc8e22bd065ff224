//! Instances of the rules of Figure 1, spelt exactly as `rewrite_patterns` in `theory/Checker/Rules.v` spells them.

use super::nodes::{ABSENT, Kind, Label, NodeId, UNCHANGED};
use super::steps::{By, Fact, Replay};
use crate::trusted::calculus::certificate::RewriteRule::{self, *};
use crate::trusted::calculus::scalar::Scalar;
use dashu_int::UBig;

impl Replay<'_> {
    /// The scalar of a node, if it has one, and its two children.
    fn parts(&mut self, node: NodeId) -> (Scalar, NodeId, NodeId) {
        let (label, left, right) = self.reader.table().get(node);
        (
            if let Label::Times(scalar) = label {
                scalar
            } else {
                Scalar::ONE
            },
            left,
            right,
        )
    }

    /// The parts of each summand of a normal sum of two.
    fn two(&mut self, sum: NodeId) -> [(Scalar, NodeId, NodeId); 2] {
        let summands = self.images().summands::<UBig>(sum);
        [summands[0].1, summands[summands.len() - 1].1].map(|summand| self.parts(summand))
    }

    /// The scalars and the terms of the rule, from whichever side determines them.
    fn instance(
        &mut self,
        rule: RewriteRule,
        [from, to]: [NodeId; 2],
    ) -> ([Scalar; 2], [NodeId; 3]) {
        let (a, left, right) = self.parts(from);
        let one = Scalar::ONE;
        match rule {
            E1 | E2 | E3 | A6 | B => ([a, one], [left, right, ABSENT]),
            A5 => ([a, one], [right, ABSENT, ABSENT]),
            F4 => ([a, one], [to, ABSENT, ABSENT]),
            E4 | A3 => {
                let (b, t, _) = self.parts(left);
                (
                    if rule == E4 { [a, b] } else { [b, one] },
                    [t, right, ABSENT],
                )
            }
            A4 => {
                let (a, r, _) = self.parts(right);
                ([a, one], [left, r, ABSENT])
            }
            E5 | F1 => {
                let [(a, t, _), (b, r, _)] = self.two(if rule == E5 { to } else { from });
                ([a, b], [t, r, ABSENT])
            }
            F2 | F3 => {
                let (total, t, _) = self.parts(to);
                (
                    [self.reader.table().scalars.sub(total, one), one],
                    [t, ABSENT, ABSENT],
                )
            }
            A1 | A2 => {
                let [(_, t, r), (_, s, u)] = self.two(to);
                ([one; 2], if rule == A1 { [t, s, u] } else { [t, r, u] })
            }
        }
    }

    /// `ends` are normal.
    pub(super) fn rewrite(&mut self, rule: RewriteRule, ends @ [from, to]: [NodeId; 2]) -> Fact {
        let ([a, b], [t, r, u]) = self.instance(rule, ends);
        let zero = self.reader.table().leaf(Label::Zero);
        let table = self.reader.table();
        let sides = match rule {
            E1 | E2 | E3 | E4 | A3 | A4 | A5 | A6 => ends,
            B => {
                let filling = table.add(Label::Push(Kind::Term), UNCHANGED, r);
                let body = table.get(t).1;
                let sides = [from, self.under(filling, body)];
                return self.conclude(By::Beta, &[], [filling.0, from.0], sides);
            }
            E5 => {
                let sum = table.add(Label::Sum, t, r);
                let [left, right] = [t, r].map(|part| table.over(Label::Times(a), part));
                [
                    table.over(Label::Times(a), sum),
                    table.add(Label::Sum, left, right),
                ]
            }
            F1 | F2 | F3 | F4 => {
                let left = if matches!(rule, F1 | F2) {
                    table.over(Label::Times(a), t)
                } else {
                    t
                };
                let right = match rule {
                    F1 => table.over(Label::Times(b), t),
                    F4 => zero,
                    _ => t,
                };
                [table.add(Label::Sum, left, right), to]
            }
            A1 => {
                let sum = table.add(Label::Sum, t, r);
                let [left, right] = [t, r].map(|part| table.add(Label::App, part, u));
                [
                    table.add(Label::App, sum, u),
                    table.add(Label::Sum, left, right),
                ]
            }
            A2 => {
                let sum = table.add(Label::Sum, r, u);
                let [left, right] = [r, u].map(|part| table.add(Label::App, t, part));
                [
                    table.add(Label::App, t, sum),
                    table.add(Label::Sum, left, right),
                ]
            }
        };
        // The checker's list lacks `B`.
        let number = rule as u32 - u32::from(rule as u32 > B as u32);
        let [a, b] = [a, b].map(|scalar| table.coefficient(scalar));
        self.conclude(
            By::Rewrite,
            &[],
            [number, a, b, t.0, r.0, u.0, sides[0].0, sides[1].0],
            sides,
        )
    }
}
