//! The kernel's faults, in words.

use super::view;
use crate::diagnostic::{Diagnostic, Reason, Remark, quoted, shortened};
use crate::notation::difference::{BRIEF, LOOSE_ARROW, Sides, contrast};
use crate::notation::{Formula, Item, ItemOf, Printer};
use crate::trusted::calculus::certificate::{Certificate, RewriteRule, Rule, Step};
use crate::trusted::calculus::kernel::{
    Context, Disagreement, Fault, JudgementKind, Kernel, Part, Place, Rejection, Role, Type,
};
use crate::trusted::calculus::syntax::Cause;
use crate::trusted::limits::Limits;
use crate::trusted::names::Name;

pub const BACKSLASH: &str =
    "in a string, a backslash starts an escape; write an abstraction as `λx. t` or `\\\\x. t`";

/// The error for a rejected certificate. `step` is the step at fault, if it is one.
pub fn rejection(
    kernel: &mut Kernel,
    certificate: &Certificate,
    step: Option<&Step>,
    rejection: &Rejection,
) -> Diagnostic {
    let (label, name) = match rejection.place {
        Place::Ring => ("ring", certificate.ring.as_ref()),
        Place::Symbol(index) => ("symbol", Some(&certificate.symbols[index])),
        Place::TypeAbbreviation(index) => ("type abbreviation", Some(&certificate.types[index].0)),
        Place::TermAbbreviation(index) => ("term abbreviation", Some(&certificate.terms[index].0)),
        Place::Step(_) => ("step", step.map(|step| &step.id)),
        Place::Claim(index) => ("claim", Some(&certificate.claims[index].name)),
        Place::Claims => ("claims", None),
    };
    let rule = step.map_or(String::new(), |step| match &step.by {
        Rule::Rewrite { rule, .. } => format!(" (Rewrite {rule:?})"),
        rule => format!(" ({})", rule.outline().0),
    });
    describe(
        kernel,
        certificate,
        &rejection.fault,
        ["computed", "stated"],
    )
    .prefixed(name.map_or(label.to_owned(), |name| {
        format!("{label} {}{rule}", quoted(name))
    }))
    .about(name.map_or(label, |name| name))
}

fn reason(fault: &Fault) -> Reason {
    match fault {
        Fault::UnknownRing => Reason::UnknownRing,
        Fault::BadSymbol => Reason::BadSymbol,
        Fault::NoClaims => Reason::NoClaims,
        Fault::Duplicate => Reason::Duplicate,
        Fault::DefinedAfterUse => Reason::DefinedAfterUse,
        Fault::Expression { misread, .. } => match misread.cause {
            Cause::Grammar => Reason::Syntax,
            Cause::UndeclaredSymbol => Reason::UndeclaredSymbol,
            Cause::OutsideRing => Reason::OutsideRing,
            Cause::BadDivisor => Reason::BadDivisor,
            Cause::BadArgument => Reason::BadArgument,
            Cause::Misplaced => Reason::Misplaced,
            Cause::NotUnit => Reason::IllFormedType,
            Cause::BindsAbbreviation => Reason::BindsAbbreviation,
        },
        Fault::UnknownStep(_) => Reason::UnknownStep,
        Fault::PremiseOfOtherKind { .. } => Reason::PremiseKind,
        Fault::StatesOtherKind { .. } => Reason::StatedKind,
        Fault::TypesDiffer {
            part: Part::Stated, ..
        } => Reason::StatedType,
        Fault::TermsDiffer {
            part: Part::Stated, ..
        } => Reason::StatedTerm,
        Fault::TypesDiffer { part, .. } | Fault::TermsDiffer { part, .. } => match part {
            Part::Stated | Part::Sides => Reason::NotEquivalent,
            Part::Argument => Reason::ArgumentType,
            Part::Witnesses => Reason::TwoTerms,
            Part::Middle => Reason::Gap,
            Part::Redex => Reason::OtherRedex,
            Part::Reduct => Reason::OtherReduct,
            Part::Kept => Reason::TypeNotKept,
            Part::Again => Reason::NotRetyped,
            Part::Order => Reason::OtherOrder,
        },
        Fault::ListedTwice(_) => Reason::ListedTwice,
        Fault::EmptyList => Reason::EmptyList,
        Fault::ContextsDisagree { .. } => Reason::ContextsDisagree,
        Fault::MissingAssumption { .. } => Reason::MissingAssumption,
        Fault::DischargedAtOtherType { .. } => Reason::DischargedType,
        Fault::FreeInContext { .. } => Reason::FreeInContext,
        Fault::NotUnit { .. } => Reason::NotUnit,
        Fault::NotAFunction { .. } => Reason::NotAFunction,
        Fault::SortsDiffer { .. } => Reason::SortsDiffer,
        Fault::DomainsDiffer { .. } => Reason::DomainsDiffer,
        Fault::NoInstantiation { .. } => Reason::NoInstantiation,
        Fault::WrongNumberOfTypes { .. } => Reason::QuantifierCount,
        Fault::NotAnInstance { .. } => Reason::NotAnInstance,
    }
}

/// `stated_words` name the two sides of a comparison with a statement.
pub fn describe(
    kernel: &mut Kernel,
    certificate: &Certificate,
    fault: &Fault,
    stated_words: [&str; 2],
) -> Diagnostic {
    // The verdict stands already: running out of work here must not turn it into "limit".
    let limits = Limits {
        work: Some(20_000_000),
        ..Limits::default()
    };
    let words = limits.run(|| {
        let printer = view::printer(kernel, certificate, usize::MAX);
        let mut describer = Describer {
            kernel,
            printer,
            stated_words,
            remarks: Vec::new(),
        };
        (describer.fault(fault), describer.remarks)
    });
    let too_large = |_| {
        (
            format!(
                "{} (the expressions are too large to show)",
                reason(fault).keyword()
            ),
            Vec::new(),
        )
    };
    let (headline, remarks) = words.unwrap_or_else(too_large);
    let described = Diagnostic::invalid(reason(fault), headline).remarks(remarks);
    if let Fault::Expression { text, misread } = fault {
        described.quoting(text, misread.span)
    } else {
        described
    }
}

struct Describer<'k> {
    kernel: &'k mut Kernel,
    printer: Printer<Kernel>,
    stated_words: [&'k str; 2],
    /// The lines to go under the headline.
    remarks: Vec<Remark>,
}

impl Describer<'_> {
    fn item(&mut self, item: ItemOf<Kernel>) -> Formula {
        self.printer.brief(self.kernel, item, BRIEF)
    }

    fn ty(&mut self, ty: Type) -> Formula {
        self.item(Item::Type(ty))
    }

    fn name(&self, name: Name) -> String {
        shortened(self.kernel.names.text(name), 80).into_owned()
    }

    fn contrast(
        &mut self,
        headline: String,
        items: [ItemOf<Kernel>; 2],
        words: [&str; 2],
    ) -> String {
        self.remarks.extend(contrast(
            self.kernel,
            &mut self.printer,
            Sides { items, words },
        ));
        headline
    }

    fn hinted(&mut self, headline: String, hint: impl Into<String>) -> String {
        self.remarks.push(Remark::Hint(hint.into()));
        headline
    }

    fn fault(&mut self, fault: &Fault) -> String {
        use Item::{Term, Type};
        match *fault {
            Fault::UnknownRing => "the ring must be \"C\", \"Z\" or \"Z/n\" with n ≥ 2".into(),
            Fault::BadSymbol => "symbols are distinct names without `%`, other than i, pi, sqrt, exp, cos and sin".into(),
            Fault::NoClaims => "the list is empty, so the certificate proves nothing; add a claim".into(),
            Fault::Duplicate => "an earlier item has this name already; rename one of them".into(),
            Fault::DefinedAfterUse => "the name occurs free in this definition or an earlier one; a definition may use only those before it".into(),
            Fault::Expression { ref text, ref misread } => match misread.cause {
                Cause::NotUnit => self.hinted(misread.message.clone(), LOOSE_ARROW),
                // `\f x. t` decodes to a form feed and `x. t`.
                Cause::Grammar if text.contains(|c: char| c.is_ascii_control()) => self.hinted(misread.message.clone(), BACKSLASH),
                _ => misread.message.clone(),
            },
            Fault::UnknownStep(ref id) => format!("no earlier step has the id {}; a premise comes before the step that cites it", quoted(id)),
            Fault::PremiseOfOtherKind { ref id, found, needed } => format!("{} proves {}, and the rule needs {}", quoted(id), kind(found), kind(needed)),
            Fault::StatesOtherKind { computed, stated } => format!("it proves {}, not {}", kind(computed), kind(stated)),
            Fault::TypesDiffer { part, computed, stated } => self.mismatch(part, "type", [Type(computed), Type(stated)]),
            Fault::TermsDiffer { part, computed, stated } => self.mismatch(part, "term", [Term(computed), Term(stated)]),
            Fault::ListedTwice(var) => format!("`{}` is listed twice", self.name(var)),
            Fault::EmptyList => "`vars` and `types` must not be empty".into(),
            Fault::ContextsDisagree(Disagreement { var, one, other }) => {
                self.contrast(format!("`{}` is assumed at two types", self.name(var)), [Type(one), Type(other)], ["first", "second"])
            }
            Fault::MissingAssumption { needed, stated } => self.missing(needed, stated),
            Fault::DischargedAtOtherType { var, assumed, stated } => {
                self.contrast(format!("the premise assumes `{}` at another type", self.name(var)), [Type(assumed), Type(stated)], ["assumed", "stated"])
            }
            Fault::FreeInContext { var, assumption, ty } => {
                let var = self.name(var);
                let assumption = self.name(assumption);
                let ty = self.ty(ty);
                self.hinted(
                    format!("`{var}` is free in the context, in `{assumption}: {ty}`"),
                    format!("discharge `{assumption}` before quantifying `{var}`; an assumption added by `shows` counts too"),
                )
            }
            Fault::NotUnit { role, ty } => {
                let rule = match role {
                    Role::Assumption => "a term variable must have a unit type",
                    Role::Generalised => "only unit types can be quantified",
                    Role::ForUnitVariable => "a unit variable takes a unit type",
                };
                let headline = format!("{rule}, and `{}` is not one", self.ty(ty));
                self.hinted(headline, "a unit type is a single summand, with coefficient 1, that is not a general variable")
            }
            Fault::NotAFunction { summand } => {
                format!("the function's type has the summand `{}`, which is not an arrow; summands with coefficient 0 count too", self.ty(summand))
            }
            Fault::SortsDiffer { one, other } => {
                format!("all summands need the same quantifiers, in number and sort, but two are `{}` and `{}`", self.ty(one), self.ty(other))
            }
            Fault::DomainsDiffer { one, other } => {
                self.contrast("all summands of the function's type need one domain".into(), [Type(one), Type(other)], ["first", "second"])
            }
            Fault::NoInstantiation { function } => {
                format!("the function's type `{}` is quantified, so `with` must give types for each summand of the argument", self.ty(function))
            }
            Fault::WrongNumberOfTypes { summand, quantifiers, given } => {
                format!("{given} type(s) given, but `{}` starts with {quantifiers} quantifier(s); summands with coefficient 0 count too", self.ty(summand))
            }
            Fault::NotAnInstance { rule, from, to, reduct } => {
                let headline = format!("not an instance of `{}` at the root", schema(rule));
                let from = self.item(Term(from));
                self.remarks.push(Remark::Detail(format!("from: {from}")));
                if let Some(reduct) = reduct {
                    return self.contrast(headline, [Term(reduct), Term(to)], ["computed", "stated"]);
                }
                let to = self.item(Term(to));
                self.remarks.push(Remark::Detail(format!("to:   {to}")));
                headline
            }
        }
    }

    fn mismatch(&mut self, part: Part, noun: &str, items: [ItemOf<Kernel>; 2]) -> String {
        let [computed, stated] = self.stated_words;
        let (headline, words) = match part {
            Part::Stated => (format!("the {stated} {noun} is not the {computed} one"), self.stated_words),
            Part::Sides => ("the two types are not equivalent".into(), ["left", "right"]),
            Part::Argument => (
                "the argument's type is not the one that the function's domain and `with` need".into(),
                ["computed", "needed"],
            ),
            Part::Witnesses => ("both premises must type the same term".into(), ["left", "right"]),
            Part::Middle => {
                (format!("`second` does not start at the {noun} where `first` ends"), ["first", "second"])
            }
            Part::Redex => {
                ("`before` does not type the term where `step` starts".into(), ["typed", "needed"])
            }
            Part::Reduct => ("`after` does not type the term where `step` ends".into(), ["typed", "needed"]),
            Part::Kept => (
                "the reduct has another type; use `Refines` for a step that changes it".into(),
                ["later", "earlier"],
            ),
            Part::Again => {
                ("`again` must give the term of `before` the type of `after`".into(), ["computed", "needed"])
            }
            Part::Order => (
                "`order` must have the type of `after` on its left and that of `before` on its right".into(),
                ["computed", "needed"],
            ),
        };
        self.contrast(headline, items, words)
    }

    fn missing(&mut self, needed: Context, stated: Context) -> String {
        let present: hashbrown::HashSet<_> = self
            .kernel
            .contexts
            .assumptions(stated)
            .into_iter()
            .collect();
        let absent = self
            .kernel
            .contexts
            .assumptions(needed)
            .into_iter()
            .filter(|assumption| !present.contains(assumption));
        let absent: Vec<_> = absent
            .take(8)
            .map(|(var, ty)| format!("`{}: {}`", self.name(var), self.ty(ty)))
            .collect();
        format!(
            "the derivation assumes {}, which the {} context lacks",
            absent.join(", "),
            self.stated_words[1]
        )
    }
}

fn kind(kind: JudgementKind) -> &'static str {
    match kind {
        JudgementKind::Typing => "a typing",
        JudgementKind::Equivalence => "an equivalence",
        JudgementKind::Ordering => "an ordering",
        JudgementKind::Reduction => "a reduction",
        JudgementKind::Audit => "an audit",
    }
}

fn schema(rule: RewriteRule) -> &'static str {
    match rule {
        RewriteRule::E1 => "0·t → 0",
        RewriteRule::E2 => "1·t → t",
        RewriteRule::E3 => "α·0 → 0",
        RewriteRule::E4 => "α·(β·t) → (αβ)·t",
        RewriteRule::E5 => "α·(t + r) → α·t + α·r",
        RewriteRule::F1 => "α·t + β·t → (α+β)·t",
        RewriteRule::F2 => "α·t + t → (α+1)·t",
        RewriteRule::F3 => "t + t → (1+1)·t",
        RewriteRule::F4 => "t + 0 → t",
        RewriteRule::B => "(λx. t) b → t[b/x] (b a variable or an abstraction)",
        RewriteRule::A1 => "(t + r) u → t u + r u",
        RewriteRule::A2 => "t (r + u) → t r + t u",
        RewriteRule::A3 => "(α·t) r → α·(t r)",
        RewriteRule::A4 => "t (α·r) → α·(t r)",
        RewriteRule::A5 => "0 t → 0",
        RewriteRule::A6 => "t 0 → 0",
    }
}
