//! Keeping judgements short: long types, terms and contexts are named, and a legend lists them.

use crate::calculus::check::view;
use crate::notation::as_typed::AsTyped;
use crate::notation::{
    Bracket, Definition, Font, Formula, Item, ItemOf, Level, Printer, Sign, Space, SpeltTyping,
};
use crate::trusted::calculus::certificate::{Certificate, Rule, Step, Text};
use crate::trusted::calculus::kernel::{Context, Judgement, Kernel, Type, TypeNode};
use crate::trusted::calculus::syntax::{self, Arena, Statement, normalised};
use crate::trusted::limits::spend;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

pub const READ: &str = "the kernel has read this text already";

/// A line of the legend.
pub struct Entry {
    /// `None` for the name of a context or of a judgement.
    pub space: Option<Space>,
    pub name: Formula,
    pub meaning: Formula,
}

impl Entry {
    pub fn equation(&self) -> Formula {
        self.name
            .clone()
            .relation(Sign::Equals, self.meaning.clone())
    }
}

pub struct Namer<'n> {
    pub kernel: &'n mut Kernel,
    printer: Printer<Kernel>,
    width: usize,
    contexts: HashMap<Context, Option<Formula>>,
    /// The named contexts and judgements.
    extras: Vec<Entry>,
}

fn as_written<T>(kernel: &Kernel, show: impl FnOnce(AsTyped) -> T) -> T {
    show(AsTyped(&|space, text| {
        kernel.names.find(text).is_some_and(|name| match space {
            Space::Types => kernel.vocabulary.types.definition(name).is_some(),
            Space::Terms => kernel.vocabulary.terms.definition(name).is_some(),
        })
    }))
}

/// A type or a term of the certificate, as it is written there.
pub fn expression(kernel: &Kernel, text: &str, space: Space) -> Formula {
    as_written(kernel, |written| {
        written.expr(
            &syntax::parse_expr(&Arena::default(), &normalised(text)).expect(READ),
            space,
        )
    })
}

pub fn statement(kernel: &Kernel, text: &str) -> Formula {
    as_written(kernel, |written| {
        written
            .statement(&syntax::parse_statement(&Arena::default(), &normalised(text)).expect(READ))
    })
}

impl<'n> Namer<'n> {
    pub fn new(kernel: &'n mut Kernel, certificate: &Certificate, width: usize) -> Self {
        let printer = view::printer(kernel, certificate, width * 2 / 5);
        Self {
            kernel,
            printer,
            width,
            contexts: HashMap::new(),
            extras: Vec::new(),
        }
    }

    /// A step's types as written, where that is the point of the step. The kernel has checked them.
    pub fn written_types(&self, step: &Step, is_at_equiv: bool) -> Vec<Formula> {
        if let Rule::Module { left, right } = &step.by {
            return [left, right]
                .map(|side| expression(self.kernel, side, Space::Types))
                .into();
        }
        let Some(shows) = step
            .shows
            .as_deref()
            .filter(|_| is_at_equiv)
            .map(normalised)
        else {
            return Vec::new();
        };
        let arena = Arena::default();
        let Statement::Typing(_, typed) = syntax::parse_statement(&arena, &shows).expect(READ)
        else {
            return Vec::new();
        };
        Vec::from_iter(
            Some(as_written(self.kernel, |written| {
                written.expr(&typed.ty, Space::Types)
            }))
            .filter(|ty| ty.width() <= self.width),
        )
    }

    /// The formula itself, or a new name for it if it is wider than `most`.
    fn within(&mut self, most: usize, (font, stem): (Font, &str), meaning: Formula) -> Formula {
        if meaning.width() <= most {
            return meaning;
        }
        spend(meaning.width() / 4);
        let name = Formula::word(font, &format!("{stem}{}", self.extras.len() + 1));
        self.extras.push(Entry {
            space: None,
            name: name.clone(),
            meaning,
        });
        name
    }

    pub fn context(&mut self, context: Context) -> Option<Formula> {
        if let Some(known) = self.contexts.get(&context) {
            return known.clone();
        }
        let assumptions = self.kernel.contexts.assumptions(context);
        let shown = self
            .printer
            .context(self.kernel, &assumptions, Printer::short);
        let shown = shown.map(|shown| self.within(self.width / 3, (Font::Upright, "Γ"), shown));
        self.contexts.entry(context).or_insert(shown).clone()
    }

    /// `written` holds the judgement's types, if they are to be shown as they were written.
    pub fn judgement(
        &mut self,
        judgement: Judgement,
        spelt: Option<&SpeltTyping<ItemOf<Kernel>>>,
        written: Vec<Formula>,
    ) -> Formula {
        spend(16);
        let context = self.context(judgement.context());
        let mut written = written.into_iter();
        let mut show = |item: ItemOf<Kernel>| match (item, spelt) {
            (Item::Type(_), _) if written.len() > 0 => written.next().expect("one is left"),
            (Item::Type(_), Some(spelt)) => self.printer.short(self.kernel, spelt.ty.clone()),
            (Item::Term(_), Some(spelt)) => self.printer.subject(self.kernel, spelt.term.clone()),
            (_, None) => self.printer.subject(self.kernel, item),
        };
        let mut pair = |left, sign, right| show(left).relation(sign, show(right));
        let term = Item::Term;
        let ty = Item::Type;
        let whole = match judgement {
            Judgement::Typing(j) => pair(term(j.term), Sign::Has, ty(j.ty)).assuming(context),
            Judgement::Equivalence(left, right) => pair(ty(left), Sign::Equivalent, ty(right)),
            Judgement::Ordering(j) => pair(ty(j.upper), Sign::Above, ty(j.lower)).assuming(context),
            Judgement::Reduction(j) => pair(term(j.from), Sign::Reduces, term(j.to)),
            Judgement::Audit(j) => pair(term(j.from), Sign::Has, ty(j.before))
                .relation(Sign::Leads, pair(term(j.to), Sign::Has, ty(j.after)))
                .assuming(context),
        };
        self.within(2 * self.width, (Font::Script, "J"), whole)
    }

    pub fn ty(&mut self, ty: Type) -> Formula {
        self.printer.short(self.kernel, Item::Type(ty))
    }

    /// Each as `x : U`.
    pub fn assumptions(&mut self, context: Context) -> Vec<Formula> {
        let assumptions = self.kernel.contexts.assumptions(context).into_iter();
        let show = |(name, ty)| {
            Space::Terms
                .variable(self.kernel.names.text(name))
                .relation(Sign::Has, self.ty(ty))
        };
        assumptions.map(show).collect()
    }

    /// Takes names that another printer has made up into the legend.
    pub fn adopt(&mut self, definitions: Vec<Definition>) {
        self.printer.legend.extend(definitions);
    }

    /// An audit whose two terms are laid out already, if it fits.
    pub fn between(&mut self, judgement: Judgement, [from, to]: [&Formula; 2]) -> Option<Formula> {
        let Judgement::Audit(audit) = judgement else {
            return None;
        };
        let [before, after] = [(from, audit.before), (to, audit.after)].map(|(term, ty)| {
            term.clone()
                .relation(Sign::Has, self.printer.short(self.kernel, Item::Type(ty)))
        });
        Some(
            before
                .relation(Sign::Leads, after)
                .assuming(self.context(audit.context)),
        )
        .filter(|whole| whole.width() <= 2 * self.width)
    }

    /// The side condition or the instantiation, if it is short.
    pub fn side(&mut self, rule: &Rule, first_premise: Option<Judgement>) -> Option<Formula> {
        let list = |parts: Vec<Formula>| Formula::joined(Level::Binder, Sign::Comma, parts);
        let lists: Vec<&[Text]> = match rule {
            Rule::ForallI { vars, .. } | Rule::OrderForall { vars, .. } => {
                let vars = list(
                    vars.iter()
                        .map(|var| expression(self.kernel, var, Space::Types))
                        .collect(),
                );
                let side =
                    vars.relation(Sign::NotIn, Formula::word(Font::Upright, "Γ").under("FV"));
                return Some(side).filter(|side| side.width() <= self.width / 2);
            }
            Rule::ForallE { types, .. } => vec![types],
            Rule::ArrowE { with, .. } => with
                .iter()
                .map(|(_, types)| &types[..])
                .filter(|types| !types.is_empty())
                .collect(),
            _ => return None,
        };
        let (Some(Judgement::Typing(premise)), 1..=6) =
            (first_premise, lists.iter().map(|list| list.len()).sum())
        else {
            return None;
        };
        let mut atom = self.kernel.types.entries(premise.ty)[0].1;
        let mut variables = Vec::new();
        while let TypeNode::Forall(_, hint, body) = self.kernel.types.node(atom) {
            variables.push(Space::Types.variable(self.kernel.names.text(hint.0)));
            atom = body;
        }
        let pair = |(ty, var): (&Text, &Formula)| {
            expression(self.kernel, ty, Space::Types).relation(Sign::Over, var.clone())
        };
        let substitution = |types: &[Text]| {
            list(types.iter().zip(&variables).map(pair).collect()).bracketed(Bracket::Square)
        };
        Some(Formula::joined(
            Level::Binder,
            Sign::Space,
            lists.into_iter().map(substitution),
        ))
        .filter(|side| side.width() <= self.width / 2)
    }

    /// The names that some formulas mention, directly or not. A short definition keeps its spelling.
    pub fn legend<'f>(
        mut self,
        certificate: &Certificate,
        shown: impl Iterator<Item = &'f Formula>,
    ) -> Vec<Entry> {
        let written = certificate.types.iter().chain(&certificate.terms);
        let given = view::abbreviations(self.kernel, certificate)
            .into_iter()
            .zip(written)
            .enumerate();
        let given: HashMap<(Space, Rc<str>), _> = given
            .map(|(rank, ((name, item), (_, text)))| {
                (
                    (item.space(), self.kernel.names.text(name).into()),
                    (rank, item, text),
                )
            })
            .collect();
        let mut seen = HashSet::new();
        let mut pending = Vec::new();
        let mut want = |pending: &mut Vec<_>, formula: &Formula| {
            formula.words(&mut |font, name| {
                let space = [
                    (Font::TypeName, Space::Types),
                    (Font::TermName, Space::Terms),
                ]
                .into_iter()
                .find(|pair| pair.0 == font);
                pending.extend(
                    space
                        .map(|(_, space)| (space, name.clone()))
                        .filter(|key| seen.insert(key.clone())),
                );
            })
        };
        shown.for_each(|formula| want(&mut pending, formula));
        self.extras
            .iter()
            .for_each(|entry| want(&mut pending, &entry.meaning));

        let mut invented = HashMap::new();
        let mut entries = Vec::new();
        while let Some(key) = pending.pop() {
            for Definition {
                space,
                name,
                formula,
            } in self.printer.legend.drain(..)
            {
                invented.insert((space, name), (given.len() + invented.len(), formula));
            }
            let own = given.get(&key).map(|&(rank, item, text)| {
                match expression(self.kernel, text, key.0) {
                    written if written.width() <= self.width => (rank, written),
                    _ => (rank, self.printer.unfolded(self.kernel, item)),
                }
            });
            if let Some((rank, meaning)) = own.or_else(|| invented.get(&key).cloned()) {
                want(&mut pending, &meaning);
                entries.push((
                    (key.0, rank),
                    Entry {
                        space: Some(key.0),
                        name: key.0.abbreviation(&key.1),
                        meaning,
                    },
                ));
            }
        }
        entries.sort_by_key(|(rank, _)| *rank);
        entries
            .into_iter()
            .map(|(_, entry)| entry)
            .chain(self.extras)
            .collect()
    }
}
