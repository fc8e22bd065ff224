//! A certificate as `proof`s of the source language that take no shortcut.
//!
//! Each line has one rule and its whole context. A step stands apart, as an earlier proof, if it is
//! shared, lies too deep, or cannot take the assumptions of the lines below it.

use super::naming::{READ, expression, statement};
use super::spelling::spellings;
use super::statements::{definition, setting};
use crate::calculus::check::{Accepted, confirm, view};
use crate::calculus::source::RuleName;
use crate::diagnostic::{Diagnostic, printable};
use crate::notation::{Formula, Item, ItemOf, Level, Printer, Sign, Space, SpeltTyping};
use crate::trusted::calculus::certificate::{Certificate, Rule, Step, Text};
use crate::trusted::calculus::kernel::{Context, Judgement, Kernel};
use crate::trusted::calculus::syntax::{self, normalised};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeSet;

/// A part with more characters than this gets a name.
const WIDTH: usize = 80;
/// The most rules above one another in one proof.
const HEIGHT: usize = 24;

type Quantifying<'c> = fn(Text<'c>, Vec<Text<'c>>) -> Rule<'c>;

/// The same derivations with one quantifier to a step, and no assumption that a step does not use.
fn single_steps<'c>(certificate: &Certificate<'c>) -> Certificate<'c> {
    let mut steps = Vec::new();
    let mut ids = HashSet::<Text>::from_iter(certificate.steps.iter().map(|step| step.id.clone()));
    let mut spare = (0usize..)
        .map(|number| Text::from(number.to_string()))
        .filter(|id| ids.insert(id.clone()));
    for step in &certificate.steps {
        let (of, parts, rule): (_, Vec<_>, Quantifying<'c>) = match &step.by {
            Rule::ForallI { of, vars } => (of, vars.iter().rev().collect(), |of, vars| {
                Rule::ForallI { of, vars }
            }),
            Rule::OrderForall { of, vars } => (of, vars.iter().rev().collect(), |of, vars| {
                Rule::OrderForall { of, vars }
            }),
            Rule::ForallE { of, types } => (of, types.iter().collect(), |of, types| {
                Rule::ForallE { of, types }
            }),
            _ => {
                steps.push(Step {
                    id: step.id.clone(),
                    by: step.by.clone(),
                    shows: None,
                });
                continue;
            }
        };
        let mut of = of.clone();
        for (index, &part) in parts.iter().enumerate() {
            let id = if index + 1 == parts.len() {
                step.id.clone()
            } else {
                spare.next().expect("numbers do not run out")
            };
            steps.push(Step {
                by: rule(std::mem::replace(&mut of, id.clone()), vec![part.clone()]),
                id,
                shows: None,
            });
        }
    }
    Certificate {
        steps,
        ..certificate.clone()
    }
}

/// The root of a proof.
struct Piece {
    title: String,
    step: usize,
    context: Context,
}

struct Writer<'c> {
    accepted: Accepted<'c>,
    printer: Printer<Kernel>,
    spellings: Vec<Option<SpeltTyping<ItemOf<Kernel>>>>,
    /// Each step, or the one that it repeats by `Equiv`.
    plain: Vec<usize>,
    /// The steps that are proofs of their own.
    apart: BTreeSet<usize>,
    titles: HashSet<String>,
    /// Other names for `by` and `with`, which end a line.
    stand_ins: [(&'static str, String); 2],
}

pub fn write(accepted: &Accepted) -> Result<String, Diagnostic> {
    let mut accepted = confirm(single_steps(&accepted.certificate))?;
    let mut plain = Vec::new();
    for (index, step) in accepted.certificate.steps.iter().enumerate() {
        plain.push(if let Rule::Equiv { of } = &step.by {
            plain[accepted.position(of)]
        } else {
            index
        });
    }
    let spellings = spellings(&mut accepted);
    let printer = view::printer(&mut accepted.kernel, &accepted.certificate, WIDTH);
    let stand_ins = ["by", "with"].map(|word| {
        let Kernel { names, types, .. } = &mut accepted.kernel;
        types
            .scalars
            .symbols()
            .iter()
            .for_each(|symbol| _ = names.intern(symbol));
        let name = names.unused(&format!("{word}_"));
        (word, names.text(name).to_owned())
    });
    Ok(Writer {
        accepted,
        printer,
        spellings,
        plain,
        apart: BTreeSet::new(),
        titles: HashSet::new(),
        stand_ins,
    }
    .all())
}

impl Writer<'_> {
    fn premises(&self, step: usize) -> Vec<usize> {
        self.accepted
            .premises(step)
            .into_iter()
            .map(|premise| self.plain[premise])
            .collect()
    }

    fn conclusion(&self, step: usize) -> Judgement {
        self.accepted.proved.steps.conclusions[step]
    }

    fn text(&self, formula: &Formula) -> String {
        formula.text_with(&|word| {
            self.stand_ins
                .iter()
                .find(|(own, _)| *own == word)
                .map(|(_, other)| &**other)
        })
    }

    /// A name that a source can spell, and that no other proof has.
    fn title(&mut self, wish: &str) -> String {
        let wish = normalised(&printable(wish).replace('"', "'")).into_owned();
        let mut name = wish.clone();
        while !self.titles.insert(name.clone()) {
            spend(4);
            name = format!("{}_{}", name, self.titles.len());
        }
        if name.is_ascii() && !name.starts_with('%') && syntax::parse_name(&name).is_ok() {
            name
        } else {
            format!("\"{name}\"")
        }
    }

    fn all(mut self) -> String {
        let mut claims = Vec::new();
        let mut others = String::new();
        for (claim, judgement) in self
            .accepted
            .certificate
            .claims
            .clone()
            .into_iter()
            .zip(self.accepted.proved.claims.clone())
        {
            let step = self.plain[self.accepted.position(&claim.step)];
            match judgement {
                Judgement::Typing(_) | Judgement::Ordering(_) => claims.push(Piece {
                    title: self.title(&claim.name),
                    step,
                    context: judgement.context(),
                }),
                Judgement::Audit(_) => {
                    for (step, number) in self.under_audit(step).into_iter().zip(1..) {
                        claims.push(Piece {
                            title: self.title(&format!("{}_{number}", &*claim.name)),
                            step,
                            context: self.conclusion(step).context(),
                        });
                    }
                }
                Judgement::Equivalence(..) | Judgement::Reduction(_) => {
                    let keyword = if let Judgement::Reduction(_) = judgement {
                        "reduction"
                    } else {
                        "proof"
                    };
                    let line = statement(&self.accepted.kernel, &claim.shows);
                    others += &format!(
                        "\n{keyword} {}: {};\n",
                        self.title(&claim.name),
                        self.text(&line)
                    );
                }
            }
        }
        let mut proofs = String::new();
        for (
            Piece {
                title,
                step,
                context,
            },
            is_drawn,
        ) in self.pieces(claims)
        {
            proofs += &format!("\nproof {title}:\n");
            self.tree(&mut proofs, step, context, 1, is_drawn);
        }
        (self.definitions() + &proofs + &others)
            .trim_start()
            .to_owned()
    }

    /// The typings and orderings that an audit cites.
    fn under_audit(&self, audit: usize) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        let mut seen = HashSet::new();
        let mut pending = vec![audit];
        while let Some(step) = pending.pop() {
            spend(2);
            match self.conclusion(step) {
                Judgement::Audit(_) if seen.insert(step) => pending.extend(self.premises(step)),
                Judgement::Typing(_) | Judgement::Ordering(_) => _ = found.insert(step),
                _ => {}
            }
        }
        found
    }

    /// The proofs in order, each with whether it holds the rule of its root.
    fn pieces(&mut self, claims: Vec<Piece>) -> Vec<(Piece, bool)> {
        // For each step, the context and the height of each place where it is cited.
        let mut places = vec![Vec::new(); self.plain.len()];
        claims
            .iter()
            .for_each(|claim| places[claim.step].push((claim.context, 1)));
        while let Some(cited) = places.pop() {
            let step = places.len();
            let (context, height) = match cited[..] {
                _ if cited.is_empty() || self.premises(step).is_empty() => continue,
                [(context, height)] if height <= HEIGHT && self.takes(step, context) => {
                    (context, height)
                }
                _ => {
                    self.apart.insert(step);
                    (self.conclusion(step).context(), 1)
                }
            };
            let above = self.above(step, context);
            self.premises(step)
                .into_iter()
                .for_each(|premise| places[premise].push((above, height + 1)));
        }
        let mut named = HashMap::new();
        let mut last = Vec::new();
        for claim in claims {
            let is_apart = self.apart.contains(&claim.step);
            if is_apart
                && claim.context == self.conclusion(claim.step).context()
                && !named.contains_key(&claim.step)
            {
                named.insert(claim.step, claim.title);
            } else {
                last.push((claim, !is_apart));
            }
        }
        let apart = Vec::from_iter(self.apart.iter().copied().zip(1..));
        let part = |(step, number): (usize, usize)| {
            let title = named
                .remove(&step)
                .unwrap_or_else(|| self.title(&format!("part{number}")));
            (
                Piece {
                    title,
                    step,
                    context: self.conclusion(step).context(),
                },
                true,
            )
        };
        apart.into_iter().map(part).chain(last).collect()
    }

    fn name(&mut self, text: &str) -> Name {
        self.accepted.kernel.names.intern(&normalised(text))
    }

    /// Whether the side condition of a step holds under more assumptions than it uses.
    fn takes(&mut self, step: usize, context: Context) -> bool {
        match self.accepted.certificate.steps[step].by.clone() {
            Rule::ArrowI { var, .. } | Rule::OrderArrow { var, .. } => {
                let var = self.name(&var);
                self.accepted
                    .kernel
                    .contexts
                    .remove(context, var)
                    .1
                    .is_none()
            }
            Rule::ForallI { vars, .. } | Rule::OrderForall { vars, .. } => {
                let var = self.name(&vars[0]);
                let kernel = &mut self.accepted.kernel;
                kernel
                    .contexts
                    .assumptions(context)
                    .into_iter()
                    .all(|(_, ty)| {
                        !self
                            .printer
                            .free_names(kernel, Item::Type(ty))
                            .contains(&var)
                    })
            }
            _ => true,
        }
    }

    /// The context of the premises of a step that takes `context`.
    fn above(&mut self, step: usize, context: Context) -> Context {
        let (Rule::ArrowI { var, r#type, .. } | Rule::OrderArrow { var, r#type, .. }) =
            self.accepted.certificate.steps[step].by.clone()
        else {
            return context;
        };
        let var = self.name(&var);
        let kernel = &mut self.accepted.kernel;
        let ty = kernel.read_type(&r#type).expect(READ);
        let assumed = kernel.contexts.assume(var, ty);
        kernel
            .contexts
            .union(&[context, assumed])
            .expect("the context lacks this variable")
    }

    fn line(&mut self, step: usize, context: Context) -> Formula {
        let judgement = self.conclusion(step);
        let kernel = &mut self.accepted.kernel;
        let assumptions = kernel.contexts.assumptions(context);
        let context = self.printer.context(kernel, &assumptions, Printer::short);
        let body = match (judgement, self.spellings[step].clone()) {
            (_, Some(SpeltTyping { term, ty })) => self
                .printer
                .subject(kernel, term)
                .relation(Sign::Has, self.printer.short(kernel, ty)),
            (Judgement::Ordering(it), _) => {
                self.printer.short(kernel, Item::Type(it.upper)).relation(
                    Sign::Above,
                    self.printer.short(kernel, Item::Type(it.lower)),
                )
            }
            _ => unreachable!("typings and orderings rest on nothing else"),
        };
        body.assuming(context)
    }

    /// The rule, with what a search would otherwise have to find.
    fn reason(&mut self, step: usize) -> String {
        let by = self.accepted.certificate.steps[step].by.clone();
        let mut list = |scalars: &[&Text], types: &[Text]| {
            let kernel = &mut self.accepted.kernel;
            let mut parts = Vec::new();
            for text in scalars {
                let scalar = kernel.read_scalar(text).expect(READ);
                parts.push(self.printer.scalar(kernel, scalar));
            }
            for text in types {
                let ty = kernel.read_type(text).expect(READ);
                parts.push(self.printer.short(kernel, Item::Type(ty)));
            }
            self.text(&Formula::joined(Level::Binder, Sign::Comma, parts))
        };
        let with = match &by {
            Rule::ForallI { vars: types, .. }
            | Rule::OrderForall { vars: types, .. }
            | Rule::ForallE { types, .. } => Some(list(&[], types)),
            Rule::OrderSum { r#type, .. } => Some(list(&[], std::slice::from_ref(r#type))),
            Rule::OrderScale { scalar, .. } => Some(list(&[scalar], &[])),
            Rule::OrderFactor { alpha, beta, .. } => Some(list(&[alpha, beta], &[])),
            Rule::ArrowE { with, .. } if with.iter().any(|(_, types)| !types.is_empty()) => {
                let pairs: Vec<_> = with
                    .iter()
                    .map(|(beta, types)| format!("{}: {}", list(&[beta], &[]), list(&[], types)))
                    .collect();
                Some(format!("@{{{}}}", pairs.join("; ")))
            }
            _ => None,
        };
        let rule = RuleName::of(&by).expect("a source has each rule of typings and orderings");
        format!(
            "  by {}{}",
            rule.keyword(),
            with.map_or(String::new(), |with| format!(" with {with}"))
        )
    }

    /// `HEIGHT` bounds this recursion.
    fn tree(
        &mut self,
        out: &mut String,
        step: usize,
        context: Context,
        height: usize,
        is_drawn: bool,
    ) {
        let indent = "  ".repeat(height);
        let line = self.line(step, context);
        let premises = self.premises(step);
        out.extend([
            indent.clone(),
            self.text(&line),
            if is_drawn {
                self.reason(step)
            } else {
                String::new()
            },
        ]);
        if !is_drawn || premises.is_empty() {
            return *out += ";\n";
        }
        *out += " {\n";
        let above = self.above(step, context);
        premises.into_iter().for_each(|premise| {
            self.tree(
                out,
                premise,
                above,
                height + 1,
                !self.apart.contains(&premise),
            )
        });
        out.pop();
        *out += " }\n";
    }

    /// The ring, the symbols, the certificate's abbreviations, and the names that the printer made up.
    fn definitions(&self) -> String {
        let Accepted {
            certificate,
            kernel,
            ..
        } = &self.accepted;
        let given = [
            (Space::Types, &certificate.types),
            (Space::Terms, &certificate.terms),
        ]
        .into_iter()
        .flat_map(|(space, list)| {
            list.iter().map(move |(name, text)| {
                definition(
                    space,
                    space.abbreviation(&normalised(name)),
                    expression(kernel, text, space),
                )
            })
        });
        let invented = self.printer.legend.iter().map(|it| {
            definition(
                it.space,
                it.space.abbreviation(&it.name),
                it.formula.clone(),
            )
        });
        setting(&kernel.types.scalars)
            .into_iter()
            .chain(given)
            .chain(invented)
            .map(|statement| self.text(&statement) + ";\n")
            .collect()
    }
}
