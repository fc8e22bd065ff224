//! The one place that decides which checker judges a tree. [`Tree::judge`] is the table.

use crate::calculus::source::Program;
use crate::diagnostic::Status;
use crate::systems::Finding;
use crate::systems::formula::{Judgement, Typing, occurring};
use crate::systems::reading::Choice;
use crate::tex::Document;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::HashSet;

/// Whose verdict on a tree is reported.
pub enum Judge {
    Calculus,
    /// The checker for other systems.
    Rules,
    /// It is an axiom that the chosen system does not give, so it states a rule and no more.
    Nobody,
}

/// A drawn tree that is claimed.
pub struct Tree<'t> {
    pub program: &'t Program,
    pub document: &'t Document,
    /// Among the trees of the document.
    pub position: usize,
    /// Among the derivations of the program.
    pub derivation: usize,
    pub choice: Choice,
    /// What the calculus made of it. `None` if the user did not pick it.
    pub in_calculus: Option<Status>,
    pub is_also_rule: bool,
}

/// How much of the language of our calculus the lines of a tree share.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// Its root is no typing.
    None,
    /// It types terms with constants, or with other constructors.
    Typing,
    Full,
}

/// Whether the calculus has the outermost construct of a term.
fn is_our_construct(formulas: &Formulas, term: Formula) -> bool {
    match *formulas.form(term) {
        Form::Letter(_) => true,
        Form::Node(Operator::Apply | Operator::Context | Operator::MapsTo, _) => true,
        Form::Node(Operator::Binder(sign), _) => formulas.names.text(sign).starts_with(['λ', 'Λ']),
        Form::Node(Operator::Infix(sign), _) => formulas.names.text(sign).starts_with(['·', '^']),
        _ => false,
    }
}

/// `lines` has the root last.
fn likeness(formulas: &Formulas, lines: &[Formula]) -> Likeness {
    let root = Judgement::subject(formulas, lines[lines.len() - 1]);
    let is_ordering = formulas
        .infix_sign(root)
        .is_some_and(|sign| sign.starts_with(['⊒', '⊑', '≡']));
    if formulas.typing(root).is_none() && !is_ordering {
        return Likeness::None;
    }
    let mut pending = Vec::new();
    for part in occurring(formulas, lines) {
        if let Some(Typing { term, .. }) = formulas.typing(part) {
            pending.push(term);
        }
    }
    let mut seen = HashSet::new();
    while let Some(term) = pending.pop() {
        if !is_our_construct(formulas, term) {
            return Likeness::Typing;
        }
        // The third part of a binder is a type.
        for &part in formulas.parts(term).iter().take(2) {
            if seen.insert(part) {
                pending.push(part);
            }
        }
    }
    Likeness::Full
}

fn has_quantifier(formulas: &Formulas, lines: &[Formula]) -> bool {
    let parts = occurring(formulas, lines).into_iter();
    let mut signs = parts.filter_map(|part| formulas.binder_sign(part));
    signs.any(|sign| sign.starts_with('∀'))
}

impl Tree<'_> {
    fn root_has(&self, sign: char) -> bool {
        let Ok(root) = self.document.trees[self.position].root else {
            return false;
        };
        let glyphs = &self.document.line(root).glyphs;
        glyphs.iter().any(|glyph| glyph.char() == Some(sign))
    }

    /// Whether a linear arrow or a script on the turnstile may make it one of another judgement.
    fn is_marked(&self) -> bool {
        let turnstile = &self.program.derivations[self.derivation].turnstile;
        !turnstile.is_empty() || self.root_has('⊸')
    }

    fn has_labels(&self) -> bool {
        let root = self.document.trees[self.position].root.iter();
        let mut lines = root.flat_map(|&root| self.document.lines_of(root));
        lines.any(|line| !self.document.line(line).labels.is_empty())
    }

    /// Whether the checker for other systems has to be asked about it.
    pub fn needs_rules(&self, are_rules_stated: bool) -> bool {
        match self.choice {
            Choice::Vectorial => false,
            Choice::Any if self.is_also_rule => false,
            Choice::Any => {
                self.in_calculus != Some(Status::Valid)
                    || self.is_marked()
                    || are_rules_stated && self.has_labels()
            }
            _ => true,
        }
    }

    /// `finding` is what the checker for other systems made of it. The first row that applies decides.
    pub fn judge(&self, formulas: &Formulas, finding: &Finding) -> Judge {
        let in_rules = finding.verdict.status();
        if self.is_also_rule && in_rules != Status::Valid {
            return Judge::Nobody;
        }
        let Some(in_calculus) = self.in_calculus else {
            return Judge::Calculus;
        };
        let rules_if = |holds: bool| if holds { Judge::Rules } else { Judge::Calculus };
        if self.choice != Choice::Any {
            return Judge::Rules;
        }
        let Some(derivation) = &finding.derivation else {
            // Neither could read `x : A ⊢ x : (A`, and our reader says better why.
            let looks_like_ours = self.program.rules.is_empty() && self.root_has(':');
            return rules_if(in_calculus == Status::Unread && !looks_like_ours);
        };
        let lines = derivation.formulas();
        let likeness = likeness(formulas, &lines);
        let mut fits = finding.fits.iter().flatten();
        let uses_own_rules_alone = fits.all(|fit| !fit.entry.is_standard());
        // To follow from hypotheses shows as well whose tree it is as to be valid.
        let in_rules = if finding.follows() {
            Status::Valid
        } else {
            in_rules
        };
        match (in_calculus, in_rules, likeness) {
            // `Γ ⊢_v t : T`, where the document has rules for `⊢_v`.
            _ if self.is_marked() && finding.has_own_rules => Judge::Rules,
            // Its labels name rules of the document that are none of ours.
            (Status::Valid | Status::Wrong, ..) if finding.breaks_stated_rule => Judge::Rules,
            (Status::Valid, ..) => Judge::Calculus,
            // No standard type system has a `∀`, so our reader knows better what is amiss.
            (Status::Unread, Status::Open, Likeness::Typing)
                if has_quantifier(formulas, &lines) =>
            {
                rules_if(finding.has_own_rules)
            }
            (Status::Unread, _, Likeness::Full) => rules_if(finding.has_own_rules),
            (Status::Unread, ..) => Judge::Rules,
            (_, Status::Valid, Likeness::Full) => rules_if(uses_own_rules_alone),
            (_, Status::Valid, _) | (_, _, Likeness::None) => Judge::Rules,
            _ => rules_if(derivation.has_unknown_types(formulas)),
        }
    }
}
