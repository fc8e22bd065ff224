//! Where a layout comes from, and how one step of it is shown.

use super::layout::Layout;
use super::steps::Redex;
use crate::calculus::builder::proof::{Form, Proof, Reader, Workspace, spellings};
use crate::calculus::source::{self, TermKind};
use crate::notation::{Formula, Item, Level, Printer, Sign};
use crate::trusted::limits::descend;
use hashbrown::HashMap;

/// The term of a typing, in the order of its derivation.
pub fn of_derivation(space: &mut Workspace, proof: Proof) -> Layout {
    Layout(
        spellings(space, &space.behind([proof]))[&proof]
            .term
            .clone(),
    )
}

/// Lays out the terms of a source, with the names that it gives them.
pub struct OfSource<'r> {
    reader: &'r Reader,
    definitions: HashMap<usize, Layout>,
}

impl<'r> OfSource<'r> {
    pub fn new(reader: &'r Reader) -> Self {
        Self {
            reader,
            definitions: HashMap::new(),
        }
    }

    /// The term must be one that can be erased.
    pub fn layout(&mut self, space: &mut Workspace, term: &source::Term) -> Layout {
        let program = &self.reader.program;
        descend(|| match term.kind() {
            TermKind::Bound(name) => space
                .terms
                .add(Form::Free(self.reader.variable(*name)))
                .into(),
            TermKind::Assumed(index) => space
                .terms
                .add(Form::Free(program.assumptions[*index].name))
                .into(),
            // Under a certificate's names this may be an abbreviation, which the binders around it capture.
            TermKind::Unbound(name) => {
                let abbreviated = space.vocabulary.iter().find_map(|entry| match *entry {
                    (own, Item::Term(term))
                        if own == *name
                            && program.definitions.iter().all(|it| it.name != Some(own)) =>
                    {
                        Some(term)
                    }
                    _ => None,
                });
                abbreviated
                    .unwrap_or_else(|| space.terms.add(Form::Free(*name)))
                    .into()
            }
            TermKind::Variable(name) => space.terms.add(Form::Free(*name)).into(),
            TermKind::Shorthand(_) => self
                .reader
                .erase(space, term)
                .unwrap_or_else(|_| space.terms.add(Form::Zero))
                .into(),
            TermKind::Defined(index) => self.definitions.get(index).cloned().unwrap_or_else(|| {
                let definition = &program.definitions[*index];
                let layout = self.layout(space, &definition.term);
                let layout = if definition.name.is_some() {
                    layout.named(space, definition.name)
                } else {
                    layout
                };
                self.definitions.entry(*index).or_insert(layout).clone()
            }),
            TermKind::Zero(_) | TermKind::Broken(_) => space.terms.add(Form::Zero).into(),
            TermKind::Lambda(name, _, body) => {
                let body = self.layout(space, body);
                Layout::lambda(space, self.reader.variable(*name), body)
            }
            TermKind::Thunk(body) => {
                let body = self.layout(space, body);
                Layout::lambda(space, self.reader.thunk_variable, body)
            }
            TermKind::Apply(function, arguments) => self.application(space, function, arguments),
            TermKind::ApplyWith(function, argument, _) => {
                self.application(space, function, std::slice::from_ref(argument))
            }
            TermKind::Sum(summands) => {
                let summand = |(scalar, summand): &(Option<_>, source::Term)| {
                    let summand = self.layout(space, summand);
                    scalar.iter().fold(summand, |summand, &scalar| {
                        Layout::scale(space, scalar, summand)
                    })
                };
                let summands = summands.iter().map(summand).collect();
                Layout::sum(space, summands)
            }
            TermKind::Ascribe(inner, _)
            | TermKind::Instantiate(inner, _)
            | TermKind::Generalise(_, inner) => self.layout(space, inner),
        })
    }

    fn application(
        &mut self,
        space: &mut Workspace,
        function: &source::Term,
        arguments: &[source::Term],
    ) -> Layout {
        arguments
            .iter()
            .fold(self.layout(space, function), |function, argument| {
                let argument = self.layout(space, argument);
                Layout::apply(space, function, argument)
            })
    }
}

/// One step, for a reader.
pub struct ShownStep {
    /// The term before the step, with its redex marked.
    pub marked: Formula,
    /// What the redex becomes, if parts of the term are left out, so that the next line may not show it.
    pub contractum: Option<Formula>,
    pub reduct: Layout,
}

/// Shows the redex and about `nodes` nodes around it.
pub fn show_step(
    space: &mut Workspace,
    printer: &mut Printer<Workspace>,
    layout: &Layout,
    redex: &Redex,
    nodes: usize,
) -> ShownStep {
    let is_deep = redex.frames.len() > nodes / 4;
    let marked = layout.mark_within(space, redex, if is_deep { nodes / 8 } else { usize::MAX });
    let mut marked = printer.brief(space, marked.0, nodes);
    if is_deep {
        marked = Formula::joined(
            Level::Binder,
            Sign::Space,
            [
                Sign::Ellipsis.into(),
                marked.at(Level::Apply),
                Sign::Ellipsis.into(),
            ],
        );
    }
    let is_cut = is_deep || printer.has_cut;
    let [reduct, contractum] = layout.step(space, redex);
    ShownStep {
        marked,
        contractum: is_cut.then(|| printer.brief(space, contractum.0, nodes)),
        reduct,
    }
}
