//! The steps to show, with their judgements as short texts in the expression grammar.

use super::naming::{Spelling, Writer};
use super::spelling::respelt;
use crate::notation::NAMED_BINDERS;
use crate::trusted::certificate::{Certificate, Rule, Step};
use crate::trusted::kernel::{Kernel, Proved};
use crate::trusted::syntax::{self, Statement, normalised};
use hashbrown::HashSet;
use std::collections::VecDeque;

pub struct Selection {
    /// Indices of claims.
    pub claims: Vec<usize>,
    /// How many rules to show above each claim.
    pub depth: Option<usize>,
    pub hide_equiv: bool,
    /// About how many characters a judgement may take.
    pub width: usize,
}

pub struct Document {
    /// Each after its premises.
    pub nodes: Vec<Node>,
    pub claims: Vec<ShownClaim>,
    pub legend: Vec<Entry>,
    /// The ring and symbols in words, unless they are plain `C`.
    pub setting: Option<String>,
}

pub struct Node {
    pub id: String,
    /// The rule's name in the certificate.
    pub rule: &'static str,
    /// Its name in the paper, and the subscript.
    pub label: (String, &'static str),
    pub side: Side,
    pub judgement: Shown,
    /// `None` where the depth limit hides them.
    pub premises: Option<Vec<usize>>,
}

/// A judgement. Its context may be a name from the legend, which the grammar has no place for.
#[derive(Clone)]
pub struct Shown {
    pub context: Option<String>,
    /// Empty if the whole judgement is in the legend, under the name in `context`.
    pub text: String,
}

impl Shown {
    pub fn plain(&self) -> String {
        self.context
            .iter()
            .chain([&self.text])
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join(" ")
            .trim_end()
            .to_owned()
    }
}

pub enum Side {
    None,
    NotFree(Vec<String>),
    /// Substitutions, each a list of types with their variables.
    Instances(Vec<Vec<[String; 2]>>),
}

impl Side {
    pub fn plain(&self) -> String {
        let substitution = |pairs: &Vec<[String; 2]>| {
            format!("[{}]", pairs.iter().map(|pair| pair.join("/")).collect::<Vec<_>>().join(", "))
        };
        match self {
            Self::None => String::new(),
            Self::NotFree(names) => format!("{} ∉ FV(Γ)", names.join(", ")),
            Self::Instances(substitutions) => {
                substitutions.iter().map(substitution).collect::<Vec<_>>().join(" ")
            }
        }
    }
}

pub struct ShownClaim {
    pub name: String,
    pub judgement: Shown,
    pub node: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Category {
    Type,
    Term,
    Context,
    Judgement,
}

pub struct Entry {
    pub category: Category,
    pub name: String,
    pub text: String,
}

fn label(rule: &Rule) -> (String, &'static str) {
    let (sign, subscript) = match rule {
        Rule::Rewrite { rule, .. } => return (format!("{rule:?}"), ""),
        Rule::Ax { .. } => ("ax", ""),
        Rule::ZeroI { .. } => ("0", "I"),
        Rule::ArrowI { .. } => ("→", "I"),
        Rule::ArrowE { .. } => ("→", "E"),
        Rule::ForallI { .. } => ("∀", "I"),
        Rule::ForallE { .. } => ("∀", "E"),
        Rule::ScaleI { .. } => ("α", "I"),
        Rule::SumI { .. } => ("+", "I"),
        Rule::Equiv { .. } => ("≡", ""),
        Rule::Module { .. } => ("≡", "module"),
        Rule::OrderRefl { .. } => ("⊒", "refl"),
        Rule::OrderZero { .. } => ("⊒", "zero"),
        Rule::OrderFactor { .. } => ("⊒", "factor"),
        Rule::OrderTrans { .. } => ("⊒", "trans"),
        Rule::OrderSum { .. } => ("⊒", "sum"),
        Rule::OrderScale { .. } => ("⊒", "scale"),
        Rule::OrderArrow { .. } => ("⊒", "arrow"),
        Rule::OrderForall { .. } => ("⊒", "forall"),
        Rule::InScale { .. } => ("⟶", "scale"),
        Rule::InSum { .. } => ("⟶", "sum"),
        Rule::InFun { .. } => ("⟶", "fun"),
        Rule::InArg { .. } => ("⟶", "arg"),
        Rule::InLambda { .. } => ("⟶", "lambda"),
        Rule::Keeps { .. } => ("keeps", ""),
        Rule::Refines { .. } => ("refines", ""),
        Rule::Then { .. } => ("then", ""),
    };
    (sign.to_owned(), subscript)
}

impl Document {
    pub fn new(
        kernel: &mut Kernel,
        certificate: &Certificate,
        proved: &Proved,
        selection: &Selection,
    ) -> Self {
        // `stands_for[i]` is the step shown in place of step `i`.
        let position = |id: &str| proved.steps.position(id).expect("the kernel found this step");
        let mut stands_for = Vec::with_capacity(certificate.steps.len());
        for (index, step) in certificate.steps.iter().enumerate() {
            stands_for.push(match &step.by {
                Rule::Equiv { of } if selection.hide_equiv => stands_for[position(of)],
                _ => index,
            });
        }
        let premises = |index: usize| {
            certificate.steps[index]
                .by
                .outline()
                .1
                .into_iter()
                .map(|id| stands_for[position(id)])
                .collect::<Vec<usize>>()
        };
        let roots: Vec<usize> = selection
            .claims
            .iter()
            .map(|&claim| stands_for[position(&certificate.claims[claim].step)])
            .collect();

        let (mut depths, mut queue) =
            (vec![None; stands_for.len()], VecDeque::from_iter(roots.iter().map(|&root| (root, 0))));
        let (is_open, mut around_equiv) =
            (|depth| selection.depth.is_none_or(|limit| depth < limit), HashSet::new());
        while let Some((index, depth)) = queue.pop_front() {
            if depths[index].is_none() && is_open(*depths[index].insert(depth)) {
                queue.extend(premises(index).into_iter().map(|premise| (premise, depth + 1)));
                if let Rule::Equiv { of } = &certificate.steps[index].by {
                    around_equiv.extend([index, position(of)]);
                }
            }
        }

        let mut writer = Writer::new(kernel, certificate, selection.width);
        let (mut nodes, mut numbers) = (Vec::new(), vec![0; stands_for.len()]);
        for (index, depth) in
            depths.into_iter().enumerate().filter_map(|(index, depth)| Some((index, depth?)))
        {
            let (step, cited) = (&certificate.steps[index], premises(index));
            let side = writer.side(&step.by, cited.first().map(|&first| proved.steps.conclusions[first]));
            let spelling = Spelling {
                types: written_types(step, around_equiv.contains(&index)),
                ..binders(writer.kernel, certificate, proved, step)
            };
            let judgement = writer.judgement(proved.steps.conclusions[index], spelling);
            let premises = (is_open(depth) || cited.is_empty())
                .then(|| cited.iter().map(|&premise| numbers[premise]).collect());
            numbers[index] = nodes.len();
            nodes.push(Node {
                id: step.id.to_string(),
                rule: step.by.outline().0,
                label: label(&step.by),
                side,
                judgement,
                premises,
            });
        }
        let claim = |(&claim, root): (&usize, usize)| {
            let written = respelt(&certificate.claims[claim].shows);
            let judgement = match written.chars().count() <= selection.width {
                true => Shown { context: None, text: written },
                false => writer.judgement(proved.claims[claim], Spelling::default()),
            };
            ShownClaim {
                name: normalised(&certificate.claims[claim].name).into_owned(),
                judgement,
                node: numbers[root],
            }
        };
        let claims = selection.claims.iter().zip(roots).map(claim).collect();
        let mut document = Self { nodes, claims, legend: Vec::new(), setting: setting(writer.kernel) };
        document.legend = writer.legend(certificate, &document);
        document
    }
}

fn setting(kernel: &Kernel) -> Option<String> {
    match (kernel.types.scalars.ring().to_string(), kernel.types.scalars.symbols().join(", ")) {
        (ring, symbols) if symbols.is_empty() => {
            (ring != "C").then(|| format!("Scalars are in the ring {ring}."))
        }
        (ring, symbols) => Some(format!("Scalars are in the ring {ring}, with the symbols {symbols}.")),
    }
}

fn binders<'c>(
    kernel: &Kernel,
    certificate: &'c Certificate,
    proved: &Proved,
    mut step: &'c Step<'c>,
) -> Spelling {
    let (mut spelling, mut on_top) = (Spelling::default(), true);
    let name = |text: &str| kernel.names.find(&normalised(text));
    for _ in 0..NAMED_BINDERS {
        match &step.by {
            Rule::ArrowI { var, .. } => spelling.abstracted.extend(name(var)),
            Rule::ForallI { vars, .. } if on_top => {
                spelling.quantified.extend(vars.iter().map_while(|var| name(var)))
            }
            Rule::ForallI { .. } | Rule::ForallE { .. } | Rule::Equiv { .. } => {}
            _ => break,
        }
        on_top &= matches!(step.by, Rule::ForallI { .. } | Rule::Equiv { .. });
        step = &certificate.steps
            [proved.steps.position(step.by.outline().1[0]).expect("the kernel found this step")];
    }
    spelling
}

fn written_types(step: &Step, matters: bool) -> Vec<String> {
    let shows = step.shows.as_deref().filter(|_| matters).map(respelt).unwrap_or_default();
    match (&step.by, syntax::parse_statement(&shows)) {
        (Rule::Module { left, right }, _) => vec![respelt(left), respelt(right)],
        (_, Ok(Statement::Typing(_, typed))) => {
            vec![shows[typed.ty.span.start..typed.ty.span.end].to_owned()]
        }
        _ => Vec::new(),
    }
}
