//! The contexts of written lines: what each holds, and whether a line keeps what its premises assume.

use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, lookup, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Conclusion, Context, Form, Proof, Rule};
use crate::calculus::source::{self, Derivation, Leaf, Line, Says};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::{Item, Space};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use std::collections::BTreeMap;

pub type Assumptions = BTreeMap<Name, Type>;
/// What each context that has only a name holds.
pub type Named = BTreeMap<Name, Assumptions>;

/// A line with its types and terms read.
#[derive(Default)]
pub struct Reading {
    /// `None` for a side condition.
    pub conclusion: Option<Conclusion>,
    /// In the order written.
    pub listed: Vec<(Name, Type)>,
}

/// A context as written. Of two assumptions about one variable the later counts, and hides the other.
#[derive(Clone)]
pub struct LineContext {
    pub visible: Context,
    pub hidden: Vec<(Name, Type)>,
    pub named: Vec<Name>,
}

/// A line that has been judged, as the line below sees it.
pub struct Premise {
    pub proof: Proof,
    pub written: Option<LineContext>,
}

impl LineContext {
    pub fn of(line: &Line, listed: &[(Name, Type)], named: &Named) -> Option<Self> {
        let context = line.context.as_ref()?;
        let mut visible = Assumptions::new();
        let mut hidden = Vec::new();
        let held = context
            .named
            .iter()
            .filter_map(|name| named.get(name))
            .flatten()
            .map(|(&name, &ty)| (name, ty));
        for (name, ty) in held.chain(listed.iter().copied()) {
            spend(2);
            hidden.extend(visible.insert(name, ty).map(|earlier| (name, earlier)));
        }
        Some(Self {
            visible: visible.into_iter().collect(),
            hidden,
            named: context.named.clone(),
        })
    }
}

fn names_of(line: &Line) -> &[Name] {
    line.context.as_ref().map_or(&[], |context| &context.named)
}

/// Adds an assumption to the last named context of a line, unless the line has that variable already.
fn hold(named: &mut Named, line: &Line, listed: &[(Name, Type)], (name, ty): (Name, Type)) {
    spend(1 + listed.len() / 8);
    let is_listed = listed.iter().any(|entry| entry.0 == name);
    let is_held = names_of(line)
        .iter()
        .any(|context| named[context].contains_key(&name));
    if let Some(last) = names_of(line).last().filter(|_| !is_listed && !is_held) {
        named.entry(*last).or_default().insert(name, ty);
    }
}

/// For each line, the one that it is a premise of.
fn lines_below(lines: &[(&Line, Option<&Reading>)]) -> Vec<Option<usize>> {
    let mut below = vec![None; lines.len()];
    for (index, (line, _)) in lines.iter().enumerate() {
        for &premise in &line.premises {
            below[premise] = Some(index);
        }
    }
    below
}

/// Whether a line below a leaf binds a variable, under the leaf's own named contexts. They cannot hold it then.
fn is_bound_below(
    lines: &[(&Line, Option<&Reading>)],
    below: &[Option<usize>],
    leaf: usize,
    variable: Name,
) -> bool {
    let mut above = lines[leaf].0;
    for index in std::iter::successors(below[leaf], |&index| below[index]) {
        spend(1);
        let line = lines[index].0;
        let binds = |line: &Line| {
            line.term()
                .is_some_and(|term| term.binders().contains(&variable))
        };
        if binds(line) && !binds(above) {
            return names_of(line) == names_of(lines[leaf].0);
        }
        above = line;
    }
    false
}

impl Judge<'_> {
    pub(super) fn reading(&mut self, line: &Line) -> Result<Reading, Diagnostic> {
        let reader = self.reader;
        let space = &mut *self.inference.space;
        let mut listed = Vec::new();
        for entry in line.context.iter().flat_map(|context| &context.listed) {
            let ty = reader.ty(space, &entry.ty).and_then(|ty| {
                reader.require_unit(space, ty, &entry.ty, "the type of an assumption")
            })?;
            if entry
                .same_as
                .is_some_and(|index| reader.assumptions[index].as_ref().ok() != Some(&ty))
            {
                let fault = Diagnostic::invalid(
                    Reason::TwoTypes,
                    "a definition in this line uses the `assume` of this variable, which gives it another type",
                );
                return Err(reader.program.point(entry.ty.site, fault));
            }
            listed.push((entry.name, ty));
        }
        let conclusion = match &line.says {
            Says::Typing(term, ty) => Some(Conclusion::Typing(
                reader.erase(space, term)?,
                reader.ty(space, ty)?,
            )),
            Says::Ordering(upper, lower) => Some(Conclusion::Ordering {
                upper: reader.ty(space, upper)?,
                lower: reader.ty(space, lower)?,
            }),
            Says::Equivalence(left, right) => Some(Conclusion::Equivalence(
                reader.ty(space, left)?,
                reader.ty(space, right)?,
            )),
            Says::Fresh(_) => None,
        };
        Ok(Reading { conclusion, listed })
    }

    /// A named context holds what the leaves look up in it, side conditions first, and what it takes over from another.
    pub(super) fn named_contexts(
        &mut self,
        derivation: &Derivation,
        lines: &[(&Line, Option<&Reading>)],
    ) -> Named {
        let names = lines.iter().flat_map(|(line, _)| names_of(line));
        let mut named: Named = names.map(|&name| (name, Assumptions::new())).collect();
        let looks_up = |line: &Line| {
            (line.premises.is_empty() || line.is_elided) && !names_of(line).is_empty()
        };
        let mut leaves: Vec<usize> = (0..lines.len())
            .filter(|&index| looks_up(lines[index].0))
            .collect();
        leaves.sort_by_key(|&index| {
            (
                lines[index].0.leaf != Leaf::Membership,
                names_of(lines[index].0).len(),
            )
        });
        let below = lines_below(lines);
        for index in leaves {
            let (line, Some(reading)) = lines[index] else {
                continue;
            };
            for assumption in self.looked_up(derivation, reading) {
                if !is_bound_below(lines, &below, index, assumption.0) {
                    hold(&mut named, line, &reading.listed, assumption);
                }
            }
        }
        // Twice, since one context may be filled in two branches.
        let passes = if named.len() > 1 { 2 } else { 0 };
        for &(line, reading) in std::iter::repeat_n(lines, passes).flatten() {
            let bound = line.term().map(source::Term::binders).unwrap_or_default();
            let listed = reading.map_or(&[][..], |reading| &reading.listed);
            let above = line
                .premises
                .iter()
                .flat_map(|&premise| names_of(lines[premise].0));
            for other in above.filter(|other| !names_of(line).contains(other)) {
                for assumption in named[other]
                    .clone()
                    .into_iter()
                    .filter(|(name, _)| !bound.contains(name))
                {
                    hold(&mut named, line, listed, assumption);
                }
            }
        }
        named
    }

    /// What a leaf needs of its context: its variable, or the assumptions of the tree that it cites.
    fn looked_up(&mut self, derivation: &Derivation, reading: &Reading) -> Vec<(Name, Type)> {
        let Some(conclusion @ Conclusion::Typing(term, ty)) = reading.conclusion else {
            return Vec::new();
        };
        if let Form::Free(name) = self.space().terms.form(term) {
            let is_wanted = self.ambient(derivation, name).is_none() && self.types().is_unit(ty);
            return Vec::from_iter(is_wanted.then_some((name, ty)));
        }
        let cited = self.citable(derivation, conclusion).first().copied();
        cited.map_or(Vec::new(), |cited| self.space().context(cited).to_vec())
    }

    pub(super) fn show_context(&mut self, context: &[(Name, Type)]) -> Option<String> {
        let brief = |printer: &mut crate::notation::Printer<_>, space: &mut _, ty| {
            printer.brief(space, ty, crate::notation::difference::BRIEF)
        };
        self.printer
            .context(self.inference.space, context, brief)
            .map(|formula| formula.to_string())
    }

    /// `X ∉ FV(Γ)`, or `x ∉ dom(Γ)`.
    pub(super) fn freshness(
        &mut self,
        names: &[(Space, Name)],
        context: &LineContext,
    ) -> Attempt<()> {
        for &(variable, ty) in context.visible.iter().chain(&context.hidden) {
            let free = self.types().free_names([ty]);
            if let Some(&(_, name)) = names.iter().find(|&&(space, name)| {
                if space == Space::Types {
                    free.contains(&name)
                } else {
                    name == variable
                }
            }) {
                let assumption = self.show_context(&[(variable, ty)]).unwrap_or_default();
                return wrong(
                    Reason::FreeInContext,
                    format!(
                        "this side condition is false: the context holds {}, in `{assumption}`",
                        self.show_name(name)
                    ),
                );
            }
        }
        Ok(())
    }

    pub(super) fn two_types(
        &mut self,
        name: Name,
        types: [Type; 2],
        words: [&str; 2],
    ) -> LineError {
        let fault = Diagnostic::invalid(
            Reason::TwoTypes,
            format!("{} is assumed at two types", self.show_name(name)),
        );
        LineError::Wrong(self.contrasted(fault, types.map(Item::Type), words))
    }

    /// The context of a line that follows by `step`. Adds the shortcuts that it takes with assumptions.
    pub(super) fn settle(
        &mut self,
        goal: Goal,
        own: Option<&LineContext>,
        premises: &[&Premise],
        step: &mut Step,
    ) -> Attempt<Context> {
        let proof = self.space().prove(step.rule.clone());
        let needed = self.space().context(proof).clone();
        if let Some(pair) = needed.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(self.two_types(
                pair[0].0,
                [pair[0].1, pair[1].1],
                ["in one premise", "in another"],
            ));
        }
        let premises: Vec<_> = premises
            .iter()
            .filter(|premise| !step.aside.contains(&premise.proof))
            .collect();
        if premises.iter().all(|premise| {
            premise.written.as_ref().is_none_or(|above| {
                own.is_none_or(|own| above.named != own.named && !above.named.is_empty())
            })
        }) {
            step.shortcuts
                .retain(|shortcut| !matches!(shortcut, Shortcut::Weakening(_)));
        }
        if let Rule::ForallI(_, names) | Rule::OrderForall(_, names) = &step.rule {
            let hidden = premises
                .iter()
                .flat_map(|premise| &premise.written)
                .flat_map(|above| &above.hidden);
            if let Some(&(assumption, ty)) = { hidden }.find(|&&(_, ty)| {
                self.types()
                    .free_names([ty])
                    .iter()
                    .any(|name| names.contains(name))
            }) {
                return Err(self.held(names, assumption, ty));
            }
        }
        let Some(own) = own else { return Ok(needed) };
        let mut context: Assumptions = own.visible.iter().copied().collect();
        for &(name, ty) in needed.iter() {
            spend(2);
            match context
                .get(&name)
                .copied()
                .or(self.ambient(goal.derivation, name))
            {
                Some(kept) if kept == ty => _ = context.insert(name, ty),
                Some(kept) => {
                    return Err(self.two_types(
                        name,
                        [ty, kept],
                        ["the premise has", "the line has"],
                    ));
                }
                None => return Err(self.dropped(name, ty)),
            }
        }
        for above in premises.iter().flat_map(|premise| &premise.written) {
            let is_kept = |entry: &(Name, Type)| {
                own.hidden.contains(entry)
                    || lookup(&own.visible, entry.0) == Some(entry.1)
                    || step
                        .discharged
                        .iter()
                        .filter(|&&name| name == entry.0)
                        .count()
                        > 2
            };
            if let Some(&(name, ty)) = above.hidden.iter().find(|entry| !is_kept(entry)) {
                return Err(self.dropped(name, ty));
            }
            let is_added = |&&(name, ty): &&(Name, Type)| {
                lookup(&above.visible, name).is_none()
                    && self.ambient(goal.derivation, name) != Some(ty)
                    && !step.discharged.contains(&name)
            };
            let is_comparable = above.named.is_empty() || above.named == own.named;
            let added = own.visible.iter().find(is_added).filter(|_| {
                is_comparable
                    && !step
                        .shortcuts
                        .iter()
                        .any(|it| matches!(it, Shortcut::Weakening(_)))
            });
            step.shortcuts
                .extend(added.map(|&(name, _)| Shortcut::Weakening(name)));
        }
        Ok(context.into_iter().collect())
    }

    fn dropped(&mut self, name: Name, ty: Type) -> LineError {
        let assumption = self.show_context(&[(name, ty)]).unwrap_or_default();
        let fault = Diagnostic::invalid(
            Reason::DroppedAssumption,
            format!("a premise assumes `{assumption}`, and this line does not"),
        );
        LineError::Wrong(
            fault.hint(
                "only →I takes an assumption out of the context, and only that of the variable it binds",
            ),
        )
    }
}
