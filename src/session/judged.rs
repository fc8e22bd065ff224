//! Judging what a source claims, definitions and written derivations alike.

use crate::calculus::builder::infer::Inference;
use crate::calculus::builder::judge::{Judge, Outcome};
use crate::calculus::builder::proof::{Claim, Conclusion, Proof, Reader, Workspace};
use crate::calculus::builder::reduction::spelling::OfSource;
use crate::calculus::source::{self, Body, Reduct, Says, Subject};
use crate::diagnostic::{Diagnostic, Reason, Severity, Status, Verdict, printable};
use crate::notation::{Formula, Item, ItemOf, Printer, Shape, Sign, Spelt, Store};
use crate::trusted::limits::descend;

/// What inference and the elaborator made of the claims that were picked.
#[derive(Default)]
pub struct Derivations {
    pub outcomes: Vec<(Subject, Outcome)>,
    /// The definitions that have no derivation, if a picked one is among them.
    pub failures: Vec<(usize, Diagnostic)>,
    pub warnings: Vec<Diagnostic>,
    /// One for each definition that was tried, imported ones too.
    pub proofs: Vec<Option<Proof>>,
}

impl Derivations {
    pub fn valid(&self) -> impl Iterator<Item = &(Subject, Outcome)> {
        self.outcomes
            .iter()
            .filter(|(_, outcome)| outcome.status == Status::Valid)
    }

    pub fn claims(&self) -> impl Iterator<Item = (Subject, &Claim)> {
        self.valid().flat_map(|(subject, outcome)| {
            outcome.found.claims.iter().map(|claim| (*subject, claim))
        })
    }

    pub fn faults(&self) -> impl Iterator<Item = &Diagnostic> {
        let written = self
            .outcomes
            .iter()
            .filter(|(subject, _)| matches!(subject, Subject::Derivation(_)));
        self.failures
            .iter()
            .map(|(_, fault)| fault)
            .chain(written.flat_map(|(_, outcome)| &outcome.faults))
    }
}

/// Inference that fails proves nothing, unless it says why no derivation exists.
pub fn status_of(fault: &Diagnostic) -> Status {
    match fault.kind() {
        _ if fault.severity() > Severity::Error(Verdict::Invalid) => Status::Unread,
        Reason::Unbound | Reason::Meaningless | Reason::IllFormedType => Status::Wrong,
        _ if fault.is_proved() => Status::Wrong,
        _ => Status::Open,
    }
}

/// `picked` is in the order of the file.
pub fn derive(
    space: &mut Workspace,
    reader: &Reader,
    picked: &[Subject],
    is_strict: bool,
) -> Derivations {
    let needed = picked.iter().map(|subject| {
        if let Subject::Definition(index) = subject {
            index + 1
        } else {
            usize::MAX
        }
    });
    let mut inference = Inference::new(space, reader);
    let failures = inference.derive_all(needed.max().unwrap_or(0));
    let warnings = std::mem::take(&mut inference.warnings);
    let failed: hashbrown::HashMap<_, _> = failures
        .iter()
        .map(|(index, fault)| (*index, fault))
        .collect();
    let mut judge = Judge::new(inference, is_strict);
    let program = &reader.program;
    let mut rule = |subject| {
        let mut outcome = Outcome::default();
        match subject {
            Subject::Definition(index) => match judge.inference.derived[index] {
                Some(proof) => outcome.found.claims.push(Claim {
                    name: program.title(subject, &judge.space().names).to_owned(),
                    proof,
                    context: None,
                }),
                None => outcome.fault(status_of(failed[&index]), failed[&index].clone()),
            },
            Subject::Derivation(index) => match &program.derivations[index].body {
                Body::Tree(lines) => return judge.tree(index, lines),
                Body::Reduction(lines) => {
                    return crate::calculus::builder::judge::reductions::judge(
                        &mut judge,
                        &program.derivations[index],
                        lines,
                    );
                }
                Body::Unread(faults) => faults
                    .iter()
                    .for_each(|fault| outcome.fault(Status::Unread, fault.clone())),
            },
        }
        outcome
    };
    let outcomes: Vec<_> = picked
        .iter()
        .map(|&subject| {
            let tree = match subject {
                Subject::Derivation(index) => Some(&program.derivations[index]),
                Subject::Definition(_) => None,
            };
            program
                .in_hand
                .set(tree.filter(|it| it.is_typeset).map(|it| it.site));
            (subject, rule(subject))
        })
        .collect();
    program.in_hand.set(None);
    let is_needed = picked
        .iter()
        .any(|subject| matches!(subject, Subject::Definition(index) if failed.contains_key(index)));
    drop(failed);
    let proofs = std::mem::take(&mut judge.inference.derived);
    Derivations {
        outcomes,
        failures: if is_needed { failures } else { Vec::new() },
        warnings,
        proofs,
    }
}

/// Shows what claims state, with their terms and sums as they were written.
pub struct Presenter<'p> {
    pub(super) space: &'p mut Workspace,
    pub(super) reader: &'p Reader,
    layouts: OfSource<'p>,
    pub printer: Printer<Workspace>,
}

impl<'p> Presenter<'p> {
    /// A part with more than `width` characters gets a name.
    pub fn new(space: &'p mut Workspace, reader: &'p Reader, width: usize) -> Self {
        Self {
            printer: space.printer(width),
            layouts: OfSource::new(reader),
            space,
            reader,
        }
    }

    /// Runs `show` with another printer, whose made-up names stay apart from this one's.
    pub fn with_printer<T>(
        &mut self,
        printer: &mut Printer<Workspace>,
        show: impl FnOnce(&mut Self) -> T,
    ) -> T {
        std::mem::swap(&mut self.printer, printer);
        let shown = show(self);
        std::mem::swap(&mut self.printer, printer);
        shown
    }

    pub(super) fn term(&mut self, term: &source::Term) -> Option<Formula> {
        self.reader.erase(self.space, term).ok()?;
        let layout = self.layouts.layout(self.space, term);
        Some(
            if matches!(
                term.kind(),
                source::TermKind::Defined(_) | source::TermKind::Shorthand(_)
            ) {
                self.printer.full(self.space, layout.0)
            } else {
                self.printer.unfolded(self.space, layout.0)
            },
        )
    }

    /// A well-formed type, with the names that its quantifiers were written with.
    fn spelt(&mut self, written: &source::TypeExpr) -> Option<Spelt<ItemOf<Workspace>>> {
        let mut part = |part| {
            descend(|| self.spelt(part)).and_then(|spelt| {
                if let Item::Type(ty) = spelt.item {
                    Some((ty, spelt))
                } else {
                    None
                }
            })
        };
        let (ty, shape) = match written.kind() {
            source::TypeKind::Arrow(domain, codomain) => {
                let domain = part(domain)?;
                let codomain = part(codomain)?;
                (
                    self.space.types.arrow(domain.0, codomain.0),
                    Shape::Arrow(domain.1, codomain.1),
                )
            }
            source::TypeKind::Forall(names, body) => {
                let (ty, body) = part(body)?;
                (
                    self.space.quantify(ty, names),
                    Shape::Named(names[..].into(), body),
                )
            }
            _ => return self.reader.spelt(self.space, written),
        };
        Some(Spelt::new(Item::Type(ty), shape))
    }

    pub(super) fn ty(&mut self, ty: &source::TypeExpr) -> Option<Formula> {
        self.reader.ty(self.space, ty).ok()?;
        let spelt = self.spelt(ty)?;
        Some(if matches!(ty.kind(), source::TypeKind::Alias(_)) {
            self.printer.full(self.space, spelt)
        } else {
            self.printer.unfolded(self.space, spelt)
        })
    }

    pub(super) fn reduct(&mut self, line: &Reduct) -> Option<Formula> {
        let term = self.term(&line.term)?;
        Some(
            line.ty
                .as_ref()
                .and_then(|ty| self.ty(ty))
                .into_iter()
                .fold(term, |term, ty| term.relation(Sign::Has, ty)),
        )
    }

    /// `None` where it could not be read, or is a definition that has no type.
    pub fn statement(&mut self, subject: Subject, outcome: &Outcome) -> Option<Formula> {
        let program = &self.reader.program;
        let proved = outcome.found.claims.last().map(|claim| claim.proof);
        let context = outcome
            .found
            .root
            .as_ref()
            .map(|root| root.0.clone())
            .or(proved.map(|proof| self.space.context(proof).clone()));
        let context = self
            .printer
            .context(self.space, &context.unwrap_or_default(), Printer::full);
        let body = match subject {
            Subject::Definition(index) => {
                let definition = &program.definitions[index];
                let name =
                    crate::notation::Space::Terms.abbreviation(definition.title(&self.space.names));
                let ty = proved.map(|proof| Spelt::from(Item::Type(self.space.type_of(proof))));
                let ty = definition
                    .declared
                    .as_ref()
                    .and_then(|ty| self.ty(ty))
                    .or_else(|| Some(self.printer.full(self.space, ty?)))?;
                return Some(name.relation(Sign::Has, ty).assuming(context));
            }
            Subject::Derivation(index) => &program.derivations[index].body,
        };
        Some(match body {
            Body::Unread(_) => return None,
            Body::Tree(lines) => match &lines[lines.len() - 1].says {
                _ if outcome.found.root.is_none() => return None,
                Says::Typing(term, ty) => self
                    .term(term)?
                    .relation(Sign::Has, self.ty(ty)?)
                    .assuming(context),
                Says::Ordering(upper, lower) => self
                    .ty(upper)?
                    .relation(Sign::Above, self.ty(lower)?)
                    .assuming(context),
                Says::Equivalence(left, right) => {
                    self.ty(left)?.relation(Sign::Equivalent, self.ty(right)?)
                }
                Says::Fresh(_) => return None,
            },
            Body::Reduction(lines) => {
                let first = &lines[0];
                let last = &lines[lines.len() - 1];
                let mut end = self.reduct(last)?;
                if let (None, Some(_), Some(Conclusion::Audit { to: (_, ty), .. })) = (
                    &last.ty,
                    &first.ty,
                    proved.map(|proof| self.space.conclusion(proof)),
                ) {
                    end = end.relation(Sign::Has, self.printer.full(self.space, Item::Type(ty)));
                }
                match (lines.len(), &first.ty) {
                    (1, None) => end,
                    (1, Some(_)) => end.assuming(context),
                    (_, None) => self.reduct(first)?.relation(Sign::ReducesInSteps, end),
                    (_, Some(_)) => self
                        .reduct(first)?
                        .relation(Sign::Leads, end)
                        .assuming(context),
                }
            }
        })
    }
}

/// A result, and lines that define the names that the printer has invented since it was last asked.
pub fn with_legend<S: Store>(formula: &Formula, printer: &mut Printer<S>) -> String {
    let lines = printer
        .legend
        .drain(..)
        .map(|entry| format!("\n  where {} = {}", printable(&entry.name), entry.formula));
    [formula.to_string()].into_iter().chain(lines).collect()
}
