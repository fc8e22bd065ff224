//! One step without the rest of its tree, to ask what would give it under another reading.

use super::attempt::is_undecided;
use super::matching::{Clash, FUEL, Search, Target, may_give};
use crate::trusted::systems::{self, Formula, Formulas, Instance, Line, Rule, Standing};

/// Its premises count as derived from nothing.
#[derive(Clone)]
pub struct Excerpt {
    /// The conclusion is last.
    lines: Vec<Line>,
}

impl Excerpt {
    pub fn new(premises: &[Formula], conclusion: Formula) -> Self {
        let mut lines: Vec<Line> = premises.iter().copied().map(Line::bare).collect();
        lines.push(Line {
            above: (0..premises.len()).collect(),
            ..Line::bare(conclusion)
        });
        Self { lines }
    }

    pub fn of(lines: &[Line], index: usize) -> Self {
        let above = &lines[index].above;
        let premises: Vec<Formula> = above.iter().map(|&line| lines[line].formula).collect();
        let mut excerpt = Self::new(&premises, lines[index].formula);
        for (own, &line) in excerpt.lines.iter_mut().zip(above) {
            own.condition = lines[line].condition;
        }
        excerpt
    }

    pub fn changed(&self, mut change: impl FnMut(Formula) -> Formula) -> Self {
        let mut lines = self.lines.clone();
        for line in &mut lines {
            line.formula = change(line.formula);
            if let Some(condition) = &mut line.condition {
                condition.left = change(condition.left);
                condition.right = change(condition.right);
            }
        }
        Self { lines }
    }

    fn standings(&self) -> Vec<Standing> {
        let premises = self.lines[1..].iter();
        premises
            .map(|_| Standing::Derived(Default::default()))
            .collect()
    }

    fn target<'t>(&'t self, standings: &'t [Standing]) -> Target<'t> {
        Target {
            lines: &self.lines,
            index: self.lines.len() - 1,
            standings,
        }
    }

    /// Whether it is an instance of a rule, but for what lvec cannot decide.
    pub fn may_follow_by(&self, formulas: &mut Formulas, rule: &Rule) -> bool {
        self.values_under(formulas, rule).is_some()
    }

    /// The values of the metavariables in such an instance.
    pub fn values_under(&self, formulas: &mut Formulas, rule: &Rule) -> Option<Vec<Formula>> {
        let index = self.lines.len() - 1;
        if !may_give(formulas, rule, &self.lines, index) {
            return None;
        }
        let standings = self.standings();
        let mut search = Search::new(rule, self.target(&standings), 0);
        let mut fuel = FUEL;
        while let Ok(Some(candidate)) = search.next(formulas, &mut fuel) {
            let instance = Instance {
                rule,
                values: candidate.values,
                premises: candidate.premises,
            };
            let refusal = systems::step(formulas, &self.lines, &standings, index, &instance).err();
            if refusal.is_none_or(is_undecided) {
                return Some(instance.values);
            }
        }
        None
    }

    /// The part of a rule that would have to be two things, if the rule fits otherwise.
    pub fn clash_with(&self, formulas: &mut Formulas, rule: &Rule) -> Option<Clash> {
        let standings = self.standings();
        let mut search = Search::new(rule, self.target(&standings), 1);
        search.next(formulas, &mut { FUEL }).ok()??.clashes.pop()
    }
}
