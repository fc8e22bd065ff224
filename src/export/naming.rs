//! Keeping judgements short: long types, terms and contexts are named, and a legend lists them.

use super::document::{Category, Document, Entry, Shown, Side};
use super::spelling::respelt;
use crate::check::view;
use crate::notation::{Item, ItemOf, Printer};
use crate::trusted::certificate::{Certificate, Rule, Text};
use crate::trusted::kernel::{Context, Judgement, Kernel, Type, TypeNode};
use crate::trusted::limits::spend;
use crate::trusted::syntax::{Name, mentioned_names};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

fn category<A, B>(item: Item<A, B>) -> Category {
    if matches!(item, Item::Type(_)) { Category::Type } else { Category::Term }
}

/// What a step's text adds to the judgement that the kernel proved.
#[derive(Clone, Default)]
pub struct Spelling {
    /// Its types as written, where that is the point of the step. The kernel has checked them.
    pub types: Vec<String>,
    /// The leading bound variables of its term, and of its type.
    pub abstracted: Vec<Name>,
    pub quantified: Vec<Name>,
}

/// A context's text, and its name if that is too long.
#[derive(Clone)]
struct ShownContext {
    text: Rc<str>,
    name: Option<String>,
}

pub struct Writer<'w> {
    pub kernel: &'w mut Kernel,
    printer: Printer<Kernel>,
    width: usize,
    contexts: HashMap<Context, ShownContext>,
    /// The named contexts and judgements.
    extras: Vec<Entry>,
}

impl<'w> Writer<'w> {
    pub fn new(kernel: &'w mut Kernel, certificate: &Certificate, width: usize) -> Self {
        let printer = view::printer(kernel, certificate, width * 2 / 5);
        Self { kernel, printer, width, contexts: HashMap::new(), extras: Vec::new() }
    }

    fn ty(&mut self, ty: Type) -> String {
        self.printer.short(self.kernel, Item::Type(ty))
    }

    fn extra(&mut self, category: Category, stem: &str, text: String) -> String {
        spend(text.len() / 4);
        let name = format!("{stem}{}", self.extras.len() + 1);
        self.extras.push(Entry { category, name: name.clone(), text });
        name
    }

    fn context(&mut self, context: Context) -> ShownContext {
        if let Some(known) = self.contexts.get(&context) {
            return known.clone();
        }
        let assumptions = self.kernel.contexts.assumptions(context).into_iter().map(|(var, ty)| {
            let ty = self.ty(ty);
            format!("{}: {ty}", self.kernel.names.text(var))
        });
        let text = assumptions.collect::<Vec<_>>().join(", ");
        let name =
            (text.chars().count() > self.width / 3).then(|| self.extra(Category::Context, "Γ", text.clone()));
        let shown = ShownContext { text: text.into(), name };
        self.contexts.insert(context, shown.clone());
        shown
    }

    pub fn judgement(
        &mut self,
        judgement: Judgement,
        Spelling { types: spelt, abstracted, quantified }: Spelling,
    ) -> Shown {
        spend(16);
        let ShownContext { text: assumptions, name: context } = self.context(judgement.context());
        let written = if context.is_none() { &*assumptions } else { "" };
        let fits = spelt.iter().map(|text| text.chars().count()).sum::<usize>() <= self.width;
        let mut spelt = spelt.into_iter().filter(|_| fits || matches!(judgement, Judgement::Equivalence(..)));
        let mut show = |item: ItemOf<Kernel>| {
            let (own, binders) = if category(item) == Category::Type {
                (spelt.next(), &quantified)
            } else {
                (None, &abstracted)
            };
            own.unwrap_or_else(|| self.printer.subject(self.kernel, item, binders))
        };
        let (term, ty) = (Item::Term, Item::Type);
        let text = match judgement {
            Judgement::Typing(j) => format!("{written} ⊢ {} : {}", show(term(j.term)), show(ty(j.ty))),
            Judgement::Equivalence(left, right) => format!("{} ≡ {}", show(ty(left)), show(ty(right))),
            Judgement::Ordering(j) => format!("{written} ⊢ {} ⊒ {}", show(ty(j.upper)), show(ty(j.lower))),
            Judgement::Reduction(j) => format!("{} ⟶ {}", show(term(j.from)), show(term(j.to))),
            Judgement::Audit(j) => {
                let [from, before, to, after] =
                    [term(j.from), ty(j.before), term(j.to), ty(j.after)].map(show);
                format!("{written} ⊢ {from} : {before} ⇝ {to} : {after}")
            }
        };
        let text = text.trim_start().to_owned();
        if text.chars().count() <= 2 * self.width {
            return Shown { context, text };
        }
        let whole = if context.is_some() { format!("{assumptions} {text}") } else { text };
        Shown { context: Some(self.extra(Category::Judgement, "J", whole)), text: String::new() }
    }

    pub fn side(&mut self, rule: &Rule, first_premise: Option<Judgement>) -> Side {
        let lists: Vec<&[_]> = match rule {
            Rule::ForallI { vars, .. } | Rule::OrderForall { vars, .. } => {
                let side = Side::NotFree(vars.iter().map(|var| respelt(var)).collect());
                return if side.plain().chars().count() <= self.width / 2 { side } else { Side::None };
            }
            Rule::ForallE { types, .. } => vec![types],
            Rule::ArrowE { with, .. } => {
                with.iter().map(|(_, types)| &types[..]).filter(|types| !types.is_empty()).collect()
            }
            _ => Vec::new(),
        };
        let (Some(Judgement::Typing(premise)), 1..=6) =
            (first_premise, lists.iter().map(|list| list.len()).sum())
        else {
            return Side::None;
        };
        let (mut atom, mut variables) = (self.kernel.types.entries(premise.ty)[0].1, Vec::new());
        while let TypeNode::Forall(_, hint, body) = self.kernel.types.node(atom) {
            variables.push(self.kernel.names.text(hint.0).to_owned());
            atom = body;
        }
        let substitution = |types: &[Text]| {
            types.iter().zip(&variables).map(|(ty, var)| [respelt(ty), var.clone()]).collect()
        };
        Some(Side::Instances(lists.into_iter().map(substitution).collect()))
            .filter(|side| side.plain().chars().count() <= self.width / 2)
            .unwrap_or(Side::None)
    }

    /// The names that the document mentions, directly or not. A short definition keeps its spelling.
    pub fn legend(mut self, certificate: &Certificate, document: &Document) -> Vec<Entry> {
        let written = certificate.types.iter().chain(&certificate.terms);
        let mut given: HashMap<_, _> = view::abbreviations(self.kernel, certificate)
            .into_iter()
            .zip(written)
            .enumerate()
            .map(|(rank, ((name, item), (_, text)))| {
                ((category(item), self.kernel.names.text(name).to_owned()), (rank, item, text))
            })
            .collect();
        let judgements = document
            .nodes
            .iter()
            .map(|node| &node.judgement)
            .chain(document.claims.iter().map(|claim| &claim.judgement));
        let sides = document
            .nodes
            .iter()
            .filter_map(|node| if let Side::Instances(lists) = &node.side { Some(lists) } else { None });
        let texts = judgements
            .map(|shown| &shown.text)
            .chain(sides.flatten().flatten().map(|[ty, _]| ty))
            .chain(self.extras.iter().map(|entry| &entry.text));
        let mut pending: Vec<String> = texts
            .flat_map(|text| mentioned_names(text))
            .collect::<HashSet<_>>()
            .into_iter()
            .map(str::to_owned)
            .collect();
        pending.sort();

        let (mut invented, mut entries, mut rank) = (HashMap::new(), Vec::new(), given.len());
        while let Some(name) = pending.pop() {
            for category in [Category::Type, Category::Term] {
                for definition in self.printer.legend.drain(..) {
                    rank += 1;
                    invented
                        .insert((self::category(definition.of), definition.name), (rank, definition.text));
                }
                let key = (category, name.clone());
                let own = given.remove(&key).map(|(rank, item, text)| match respelt(text) {
                    text if text.chars().count() <= self.width => (rank, text),
                    _ => (rank, self.printer.unfolded(self.kernel, item)),
                });
                if let Some((rank, text)) = own.or_else(|| invented.remove(&key)) {
                    pending.extend(mentioned_names(&text).map(str::to_owned));
                    entries.push((rank, Entry { category, name: key.1, text }));
                }
            }
        }
        entries.sort_by_key(|(rank, entry)| (entry.category, *rank));
        entries.into_iter().map(|(_, entry)| entry).chain(self.extras).collect()
    }
}
