//! Replaying the typings of a valid certificate in the builder, so that they can be transformed.

use super::{Claim, Context, Proof, Reader, Rule, Workspace};
use crate::diagnostic::{Diagnostic, Input};
use crate::egraph::Type;
use crate::source::{self, Loader, TypeExpr};
use crate::trusted::certificate::{self, Certificate};
use crate::trusted::scalar::Scalar;
use crate::trusted::syntax::{self, Name, Statement, normalised};
use hashbrown::{HashMap, HashSet};

pub struct Imported {
    pub space: Workspace,
    pub reader: Reader,
    /// The claims that are typings.
    pub claims: Vec<Claim>,
    /// The term that was asked to be read under the certificate's abbreviations.
    pub extra: Option<source::Term>,
}

const VALID: &str = "the kernel has read this text already";

/// The type texts of a typing rule.
fn type_texts<'r>(rule: &'r certificate::Rule) -> Vec<&'r str> {
    use certificate::Rule::*;
    match rule {
        Ax { r#type, .. } | ArrowI { r#type, .. } => vec![r#type],
        ArrowE { with, .. } => with.iter().flat_map(|(_, types)| types).map(|ty| &**ty).collect(),
        ForallE { types, .. } => types.iter().map(|ty| &**ty).collect(),
        _ => Vec::new(),
    }
}

/// The context of a statement, as texts, if the statement is a typing.
fn stated_context(shows: &str) -> Option<Vec<[String; 2]>> {
    let text = normalised(shows);
    let Statement::Typing(context, _) = syntax::parse_statement(&text).expect(VALID) else { return None };
    let written = |expr: &syntax::Expr| text[expr.span.start..expr.span.end].to_owned();
    Some(context.iter().map(|assumption| [written(&assumption.term), written(&assumption.ty)]).collect())
}

/// Imports the typing claims that `wanted` picks. The kernel must have accepted the certificate.
pub fn import(
    certificate: &Certificate,
    wanted: impl Fn(&str) -> bool,
    extra: Option<&Input>,
) -> Result<Imported, Diagnostic> {
    let claims = certificate.claims.iter().filter(|claim| wanted(&claim.name));
    let claims: Vec<_> = claims.filter_map(|claim| Some((claim, stated_context(&claim.shows)?))).collect();
    let steps = certificate.steps_behind(claims.iter().map(|(claim, _)| &*claim.step));

    let mut loader = Loader::of_certificate(certificate, &Vec::from_iter(extra.map(|input| &*input.text())))?;
    let in_claims = claims.iter().flat_map(|(_, context)| context).map(|[_, ty]| &**ty);
    let (mut seen, mut written) = (HashSet::new(), Vec::<(&str, TypeExpr)>::new());
    for text in
        steps.iter().flat_map(|step| type_texts(&step.by)).chain(in_claims).filter(|text| seen.insert(*text))
    {
        written.push((text, loader.read_type(&Input::new("type", text))?));
    }
    let extra = extra.map(|input| loader.read_term(input)).transpose()?;
    let (mut space, program) = Workspace::new(loader);
    let reader = Reader::new(&mut space, program)?;
    let types = written
        .iter()
        .map(|(text, ty)| Ok((*text, reader.ty(&mut space, ty)?)))
        .collect::<Result<_, Diagnostic>>()?;

    let mut replay = Replay { space: &mut space, types, proofs: HashMap::new() };
    for step in steps {
        let proof = replay.step(&step.by);
        replay.proofs.insert(&step.id, proof);
    }
    let claim = |(claim, context): &(&certificate::Claim, Vec<[String; 2]>)| {
        let context: Context =
            context.iter().map(|[name, ty]| (replay.name(name), replay.types[&**ty])).collect();
        Claim { name: claim.name.to_string(), proof: replay.proofs[&*claim.step], context: Some(context) }
    };
    let claims = claims.iter().map(claim).collect();
    drop(replay);
    Ok(Imported { space, reader, claims, extra })
}

struct Replay<'r> {
    space: &'r mut Workspace,
    types: HashMap<&'r str, Type>,
    proofs: HashMap<&'r str, Proof>,
}

impl Replay<'_> {
    fn name(&mut self, text: &str) -> Name {
        self.space.names.intern(syntax::parse_name(&normalised(text)).expect(VALID))
    }

    fn scalar(&mut self, text: &str) -> Scalar {
        syntax::parse_scalar(&normalised(text), self.space.types.scalars_mut()).expect(VALID)
    }

    fn types(&self, texts: &[certificate::Text]) -> Vec<Type> {
        texts.iter().map(|text| self.types[&**text]).collect()
    }

    /// `Equiv` and the extra assumptions of `shows` leave no trace: no rule needs them.
    fn step(&mut self, rule: &certificate::Rule) -> Proof {
        use certificate::Rule as In;
        let premises: Vec<Proof> = rule.outline().1.into_iter().map(|id| self.proofs[&**id]).collect();
        let rule = match rule {
            In::Ax { var, r#type } => Rule::Ax(self.name(var), self.types[&**r#type]),
            In::ZeroI { .. } => Rule::ZeroI(premises[0]),
            In::ArrowI { var, r#type, .. } => {
                Rule::ArrowI(premises[0], self.name(var), self.types[&**r#type])
            }
            In::ArrowE { with, .. } => {
                let mut pairs: Vec<_> =
                    with.iter().map(|(beta, types)| (self.scalar(beta), self.types(types))).collect();
                if pairs.is_empty() {
                    pairs.push((self.space.types.entries(self.space.type_of(premises[1]))[0].0, Vec::new()));
                }
                return self.space.arrow_e(premises[0], premises[1], pairs);
            }
            In::ForallI { vars, .. } => {
                Rule::ForallI(premises[0], vars.iter().map(|var| self.name(var)).collect())
            }
            In::ForallE { types, .. } => Rule::ForallE(premises[0], self.types(types).into()),
            In::ScaleI { scalar, .. } => Rule::ScaleI(premises[0], self.scalar(scalar)),
            In::SumI { .. } => Rule::SumI(premises[0], premises[1]),
            In::Equiv { .. } => return premises[0],
            _ => unreachable!("a typing rests on typings alone"),
        };
        self.space.prove(rule)
    }
}
