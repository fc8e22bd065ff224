//! Checking a written `reduction` line by line. From its first type on it is an audit, and before that each step is a claim.

use super::outcome::Outcome;
use super::state::Judge;
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::evaluate::{Depth, normal_form};
use crate::calculus::builder::proof::{Claim, Form, Proof, Rule, Term, Workspace};
use crate::calculus::builder::reduction::carry::{audit_step, join_audits};
use crate::calculus::builder::reduction::layout::Layout;
use crate::calculus::builder::reduction::locate::steps_between;
use crate::calculus::builder::reduction::reach::Search;
use crate::calculus::builder::reduction::steps::{Frame, Redex, step};
use crate::calculus::builder::reduction::strategy::Strategy;
use crate::calculus::check::lines::annotations;
use crate::calculus::source::{self, Derivation, Reduct, Steps};
use crate::diagnostic::{Diagnostic, Reason, Status, counted};
use crate::notation::Item;
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::limits::descend;
use crate::trusted::names::Hint;
use hashbrown::HashMap;

/// How many lines of a reduction without types may propose the type that its annotations agree on.
const MOST_IMPLIED_TYPES: usize = 4;

type Refusal = (Status, Diagnostic);
/// A term, and the redex that the next step contracts in it.
type Path = Vec<(Term, Redex)>;

fn open(reason: Reason, headline: String, hint: &str) -> Refusal {
    (
        Status::Open,
        Diagnostic::invalid(reason, headline).hint(hint),
    )
}

/// The step itself, with no typing.
fn rewriting(space: &mut Workspace, term: Term, redex: &Redex) -> Proof {
    fn inside(
        space: &mut Workspace,
        term: Term,
        frames: &[Frame],
        redex: &Redex,
        bound: &mut Vec<crate::trusted::names::Name>,
    ) -> Proof {
        let Some((&frame, inner)) = frames.split_last() else {
            let part = redex
                .instance
                .part
                .map(|part| space.terms.open(part, bound));
            let reduct = step(space, term, &Redex::from((redex.instance.rule, part)));
            return space.prove(Rule::Rewrite(redex.instance.rule, term, reduct));
        };
        let rule = descend(|| match (frame, space.terms.form(term)) {
            (Frame::Scale, Form::Scale(alpha, hole)) => {
                Rule::InScale(inside(space, hole, inner, redex, bound), alpha)
            }
            (Frame::Function, Form::Apply(hole, argument)) => {
                Rule::InFun(inside(space, hole, inner, redex, bound), argument)
            }
            (Frame::Argument, Form::Apply(function, hole)) => {
                Rule::InArg(inside(space, hole, inner, redex, bound), function)
            }
            (Frame::Lambda, Form::Lambda(Hint(hint), body)) => {
                let name = space.fresh(hint);
                bound.push(name);
                let hole = space.terms.open(body, &[name]);
                Rule::InLambda(inside(space, hole, inner, redex, bound), name)
            }
            (Frame::Sum(part), _) => {
                let hole = space.terms.open(part, bound);
                let rest = space.terms.without(term, hole);
                Rule::InSum(
                    inside(space, hole, inner, redex, bound),
                    space.terms.sum(&rest),
                )
            }
            _ => unreachable!("the frames were found in this term"),
        });
        space.prove(rule)
    }
    inside(space, term, &redex.frames, redex, &mut Vec::new())
}

struct Run<'r, 'i> {
    judge: &'r mut Judge<'i>,
    derivation: &'r Derivation,
    outcome: Outcome,
    /// The typing of the last line, once a type has been written and while it is known.
    typing: Option<Proof>,
    /// The last type that was written.
    stated: Option<Type>,
    audits: Vec<Proof>,
    untyped: Vec<Proof>,
}

pub fn judge(judge: &mut Judge, derivation: &Derivation, lines: &[Reduct]) -> Outcome {
    let reader = judge.reader;
    let mut before = None;
    let mut run = Run {
        judge,
        derivation,
        outcome: Outcome::default(),
        typing: None,
        stated: None,
        audits: Vec::new(),
        untyped: Vec::new(),
    };
    for (index, line) in lines.iter().enumerate() {
        let space = run.judge.space();
        let read = reader.erase(space, &line.term).and_then(|term| {
            Ok((
                term,
                line.ty
                    .as_ref()
                    .map(|ty| reader.ty(space, ty))
                    .transpose()?,
            ))
        });
        let result = read
            .clone()
            .map_err(|fault| (Status::Wrong, fault))
            .and_then(|(term, ty)| {
                let outcome = run.line(line, before, term, ty);
                outcome.map_err(|refusal| {
                    run.unless_undefined(refusal, before.into_iter().chain([term]))
                })
            });
        if let Err((status, fault)) = result {
            run.outcome.fault(
                status,
                if fault.file().is_some() {
                    fault
                } else {
                    reader.program.point(line.site, fault)
                },
            );
            run.typing = None;
        }
        run.stated = read.as_ref().ok().and_then(|read| read.1).or(run.stated);
        before = read.ok().map(|(term, _)| term);
        run.outcome
            .found
            .steps
            .extend(run.typing.map(|typing| (index, typing)));
    }
    if run.outcome.status == Status::Valid {
        run.bear_out_annotations(lines);
    }
    let Run {
        judge,
        mut outcome,
        typing,
        audits,
        untyped,
        ..
    } = run;
    if outcome.status == Status::Valid {
        let steps = untyped
            .into_iter()
            .zip(1..)
            .map(|(proof, number)| (format!("{}.{number}", derivation.name), proof));
        let whole = if audits.is_empty() {
            typing
        } else {
            Some(join_audits(judge.space(), &audits))
        };
        let claims = steps.chain(whole.map(|proof| (derivation.name.clone(), proof)));
        outcome.found.claims = claims
            .map(|(name, proof)| Claim {
                name,
                proof,
                context: None,
            })
            .collect();
    }
    outcome
}

impl Run<'_, '_> {
    fn line(
        &mut self,
        line: &Reduct,
        before: Option<Term>,
        term: Term,
        ty: Option<Type>,
    ) -> Result<(), Refusal> {
        let path = before
            .map(|before| self.path(before, term, line.steps))
            .transpose()?
            .unwrap_or_default();
        if let Some((ty, earlier)) = ty.zip(self.stated)
            && let Some(cause) = self.judge.impossible([ty, earlier])
        {
            let fault = Diagnostic::invalid(
                Reason::NotAbove,
                format!("this type is not `⊒` the one before: {cause}"),
            );
            return Err((
                Status::Wrong,
                self.judge.contrasted(
                    fault,
                    [ty, earlier].map(Item::Type),
                    ["this line has", "the one before"],
                ),
            ));
        }
        match (self.typing, ty) {
            (Some(typing), _) => self.carry(typing, &path, line, term, ty),
            (None, _) => {
                let space = self.judge.space();
                self.untyped.extend(
                    path.iter()
                        .map(|(term, redex)| rewriting(space, *term, redex)),
                );
                self.typing = ty.map(|ty| self.typed(line, term, ty)).transpose()?;
                Ok(())
            }
        }
    }

    /// In a document, a word that nothing defines may stand for a term that makes the step right.
    fn unless_undefined(&mut self, refusal: Refusal, terms: impl Iterator<Item = Term>) -> Refusal {
        let judge = &*self.judge;
        let mut names = terms.flat_map(|term| judge.inference.space.terms.free_names(term));
        let is_undefined = |&name: &_| {
            judge.may_be_constant(self.derivation, name)
                && judge.ambient(self.derivation, name).is_none()
        };
        match names.find(is_undefined) {
            Some(name) => {
                let headline = format!(
                    "this line does not follow unless {} is defined",
                    judge.show_name(name)
                );
                open(Reason::Unbound, headline, &judge.constant_hint(name))
            }
            None => refusal,
        }
    }

    /// Finds a typing for each line that has annotations. Before the first type, they must agree on one.
    fn bear_out_annotations(&mut self, lines: &[Reduct]) {
        let program = &self.judge.reader.program;
        let typings: HashMap<usize, Proof> = self.outcome.found.steps.iter().copied().collect();
        let mut untyped = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let written = program.with_annotations(&line.term);
            match typings.get(&index) {
                _ if !written.has_annotations() => {}
                Some(&typing) => {
                    let ty = self.judge.space().type_of(typing);
                    let proof = self.annotated_typing(&written, Some(ty));
                    self.keep_annotated(index, line, proof);
                }
                None => untyped.push((index, written)),
            }
        }
        let mut furthest = Vec::new();
        for (_, candidate) in untyped.iter().take(MOST_IMPLIED_TYPES) {
            let Some(own) = self.annotated_typing(candidate, None) else {
                continue;
            };
            let ty = self.judge.space().type_of(own);
            let at_that_type = |(_, written): &(usize, source::Term)| {
                if written.address() == candidate.address() {
                    Some(own)
                } else {
                    self.annotated_typing(written, Some(ty))
                }
            };
            let proofs: Vec<Proof> = untyped.iter().map_while(at_that_type).collect();
            if proofs.len() > furthest.len() {
                furthest = proofs;
            }
            if furthest.len() == untyped.len() {
                break;
            }
        }
        for (position, (index, _)) in untyped.iter().enumerate().take(furthest.len() + 1) {
            self.keep_annotated(*index, &lines[*index], furthest.get(position).copied());
        }
    }

    fn annotated_typing(&mut self, written: &source::Term, ty: Option<Type>) -> Option<Proof> {
        let term = self
            .judge
            .reader
            .erase(self.judge.inference.space, written)
            .ok()?;
        let proof = self
            .judge
            .infer(self.derivation, &[], term, Some(written), ty)?;
        annotations::check(self.judge, written, proof, true)
            .ok()
            .map(|()| proof)
    }

    fn keep_annotated(&mut self, index: usize, line: &Reduct, proof: Option<Proof>) {
        let Some(proof) = proof else {
            let headline = "no derivation of this line was found that agrees with its annotations, at the type of the lines before";
            let (status, fault) = open(
                Reason::NotProved,
                headline.to_owned(),
                "correct them, or leave them out",
            );
            return self
                .outcome
                .fault(status, self.judge.reader.program.point(line.site, fault));
        };
        self.outcome.found.annotated.push((index, proof));
    }

    fn typed(&mut self, line: &Reduct, term: Term, ty: Type) -> Result<Proof, Refusal> {
        if let Some(proof) = self
            .judge
            .typing_of(self.derivation, term, Some(&line.term), ty)
        {
            return Ok(proof);
        }
        let program = &self.judge.reader.program;
        let is_assumed = |name| {
            program.assumptions[..self.derivation.assumptions]
                .iter()
                .any(|it| it.name == name)
        };
        if let Some(name) = self
            .judge
            .space()
            .terms
            .free_names(term)
            .into_iter()
            .find(|&name| !is_assumed(name))
        {
            let fault = Diagnostic::invalid(
                Reason::Unbound,
                format!(
                    "{} is not assumed, so this term has no type",
                    self.judge.show_name(name)
                ),
            );
            return Err(match self.derivation.is_typeset {
                true => (
                    Status::Open,
                    fault.hint("give it one with `% lvec: assume x : U;`"),
                ),
                false => (Status::Wrong, fault.hint("give it one with `assume`")),
            });
        }
        let space = self.judge.space();
        if space.terms.is_basis(term) && !space.types.is_unit(ty) {
            return Err((
                Status::Wrong,
                Diagnostic::invalid(
                    Reason::WrongType,
                    format!(
                        "a variable or an abstraction has a unit type, and {} is none",
                        self.judge.show_type(ty)
                    ),
                ),
            ));
        }
        let (status, fault) = open(
            Reason::NotProved,
            "no derivation of this typing was found".to_owned(),
            "annotate the term, or derive the typing in an earlier `proof`",
        );
        let own = self
            .judge
            .infer(self.derivation, &[], term, None, None)
            .map(|own| self.judge.space().type_of(own))
            .filter(|&own| own != ty);
        Err((
            status,
            own.into_iter().fold(fault, |fault, own| {
                self.judge.contrasted(
                    fault,
                    [own, ty].map(Item::Type),
                    ["inference gives", "the line has"],
                )
            }),
        ))
    }

    /// One step of an audit, to a typing of the reduct at `wanted`, or else at the type that carrying gives.
    fn audit(
        &mut self,
        before: Proof,
        (term, redex): &(Term, Redex),
        wanted: Option<Type>,
    ) -> Option<(Proof, Proof)> {
        let space = self.judge.space();
        let kept = space.type_of(before);
        let carried = audit_step(space, before, redex).ok();
        if let Some((audit, retyped)) = carried
            .filter(|(_, retyped)| wanted.is_none_or(|ty| ty == space.type_of(retyped.after)))
        {
            return Some((audit, retyped.after));
        }
        let ty = wanted.unwrap_or(kept);
        let reduct = step(space, *term, redex);
        let step = rewriting(space, *term, redex);
        let after = self.judge.typing_of(self.derivation, reduct, None, ty)?;
        let rule = match ty == kept {
            true => Rule::Keeps {
                before,
                step,
                after,
            },
            false => {
                let order = self.judge.witness(self.derivation, &[], [ty, kept])?;
                Rule::Refines {
                    before,
                    step,
                    after,
                    again: self.judge.typing_of(self.derivation, *term, None, ty)?,
                    order,
                }
            }
        };
        Some((self.judge.space().prove(rule), after))
    }

    /// The type that is written may be reached at the last step, or be taken at the first and kept.
    fn carry(
        &mut self,
        typing: Proof,
        path: &[(Term, Redex)],
        line: &Reduct,
        term: Term,
        ty: Option<Type>,
    ) -> Result<(), Refusal> {
        let mut attempt = |is_early: bool| {
            let mut current = typing;
            let mut audits = Vec::new();
            for (index, next) in path.iter().enumerate() {
                let (audit, after) = self.audit(
                    current,
                    next,
                    ty.filter(|_| is_early || index + 1 == path.len()),
                )?;
                audits.push(audit);
                current = after;
            }
            ty.is_none_or(|ty| ty == self.judge.space().type_of(current))
                .then_some((current, audits))
        };
        if let Some((after, audits)) = attempt(false).or_else(|| attempt(true)) {
            self.typing = Some(after);
            self.audits.extend(audits);
            return Ok(());
        }
        let Some(ty) = ty else {
            return Err(open(
                Reason::NoWitness,
                "the steps are right, but no typing was found that survives them".to_owned(),
                "a step under a `λ` in an argument can lose the type; leave the types out to check the steps alone",
            ));
        };
        self.typed(line, term, ty)?;
        Err(open(
            Reason::NoWitness,
            "the term has this type, but no witness was found that it is `⊒` the type before"
                .to_owned(),
            "the term before the step must have it too; `lvec audit` shows the type that each step gives",
        ))
    }

    fn path(&mut self, from: Term, to: Term, steps: Steps) -> Result<Path, Refusal> {
        let (Steps::One(only) | Steps::Any(only)) = steps;
        let space = self.judge.space();
        let redex = |space: &mut Workspace, from, to| {
            steps_between(space, from, to)
                .into_iter()
                .find(|redex| only.is_none_or(|rule| rule == redex.instance.rule))
        };
        if let (Steps::One(_), Some(redex)) = (steps, redex(space, from, to)) {
            return Ok(vec![(from, redex)]);
        }
        let differ = self.normal_forms(from, to);
        if steps == Steps::One(only) {
            return Err((Status::Wrong, self.not_one_step(from, to, only, differ)));
        }
        let mut search = Search::new(self.judge.space(), only);
        let found = if differ.is_none() {
            search.path(from, to)
        } else {
            None
        };
        let is_exhaustive = search.is_exhaustive && found.is_none();
        let pairs = found.map(|terms| {
            [from]
                .into_iter()
                .chain(terms.clone())
                .zip(terms)
                .collect::<Vec<_>>()
        });
        let path = pairs.and_then(|pairs| {
            pairs
                .into_iter()
                .map(|(from, to)| Some((from, redex(self.judge.space(), from, to)?)))
                .collect()
        });
        let by = only.map_or(String::new(), |rule| format!(" by {rule:?} alone"));
        let fault = Diagnostic::invalid(
            Reason::NotAReduct,
            format!("the line before does not reduce to this term{by}"),
        );
        match (path, differ) {
            (Some(path), _) => Ok(path),
            (_, Some(forms)) => Err((
                Status::Wrong,
                self.judge.contrasted(
                    fault.detail("their normal forms differ"),
                    forms.map(Item::Term),
                    ["before", "this line"],
                ),
            )),
            _ if is_exhaustive => Err((
                Status::Wrong,
                fault.detail("every one of its reducts was tried"),
            )),
            _ => Err(open(
                Reason::GaveUp,
                "the search for these steps gave up".to_owned(),
                "write a line in between",
            )),
        }
    }

    /// The two normal forms, if they differ and `from` is known to have one only, by `confluence` or `algebraic_confluence` of `theory/`.
    fn normal_forms(&mut self, from: Term, to: Term) -> Option<[Term; 2]> {
        let space = self.judge.space();
        let [a, b] = [from, to].map(|term| normal_form(space, term, Depth::Strong, 10_000).ok());
        let forms = Some([a?, b?]).filter(|[a, b]| a != b)?;
        // Without a β-step the rules are those of a module, and these are confluent.
        let is_algebraic = !space
            .terms
            .subterms(from)
            .into_iter()
            .any(|part| matches!(space.terms.form(part), Form::Lambda(..)));
        (is_algebraic
            || self.typing.is_some()
            || self
                .judge
                .infer(self.derivation, &[], from, None, None)
                .is_some())
        .then_some(forms)
    }

    /// Whether `to` is what comes of `from` if some argument that is no basis term is substituted.
    fn is_lawless_beta(&mut self, from: Term, to: Term) -> bool {
        let terms = &mut self.judge.space().terms;
        let after = hashbrown::HashSet::<Term>::from_iter(terms.subterms(to));
        let before = terms.subterms(from);
        before.into_iter().any(|redex| {
            let Form::Apply(function, argument) = terms.form(redex) else {
                return false;
            };
            let Form::Lambda(_, body) = terms.form(function) else {
                return false;
            };
            let reduct = (!terms.is_basis(argument) && !after.contains(&redex))
                .then(|| terms.beta(body, argument));
            reduct.is_some_and(|reduct| {
                terms
                    .summands(reduct)
                    .iter()
                    .all(|summand| after.contains(summand))
            })
        })
    }

    fn not_one_step(
        &mut self,
        from: Term,
        to: Term,
        only: Option<RewriteRule>,
        differ: Option<[Term; 2]>,
    ) -> Diagnostic {
        let space = self.judge.space();
        if let (Some(named), Some(redex)) = (only, steps_between(space, from, to).first()) {
            return Diagnostic::invalid(
                Reason::WrongRule,
                format!(
                    "this step is by {:?}, and not by {named:?}",
                    redex.instance.rule
                ),
            );
        }
        let mut fault = Diagnostic::invalid(
            Reason::NotAReduct,
            "no single step leads from the line before to this one",
        );
        if self.is_lawless_beta(from, to) {
            fault = fault.hint("B takes only a basis term as its argument: a variable or an abstraction; a sum or a scalar comes out first, by A2 or A4");
        } else if let Some(path) = differ
            .is_none()
            .then(|| Search::new(self.judge.space(), None).path(from, to))
            .flatten()
        {
            return fault.hint(format!(
                "lvec gets there in {}; write `{}`",
                counted(path.len(), "step"),
                if self.derivation.is_typeset {
                    "\\to^*"
                } else {
                    "-->*"
                }
            ));
        }
        let space = self.judge.space();
        let redexes = Strategy::default()
            .redexes(space, &Layout::from(from), 200)
            .into_iter()
            .filter(|redex| only.is_none_or(|rule| rule == redex.instance.rule));
        let reducts: Vec<_> = redexes
            .map(|redex| (redex.instance.rule, step(space, from, &redex)))
            .collect();
        let wanted = crate::diagnostic::shortened(&self.judge.show_term(to), 400).into_owned();
        let distance = |&(_, reduct): &(RewriteRule, Term)| {
            strsim::levenshtein(
                &crate::diagnostic::shortened(&self.judge.show_term(reduct), 400),
                &wanted,
            )
        };
        match reducts.into_iter().min_by_key(distance) {
            Some((rule, nearest)) => self.judge.contrasted(
                fault,
                [nearest, to].map(Item::Term),
                [&format!("{rule:?} gives"), "the line has"],
            ),
            None => fault.detail(
                only.map_or("the line before is in normal form".to_owned(), |rule| {
                    format!("{rule:?} applies nowhere in the line before")
                }),
            ),
        }
    }
}
