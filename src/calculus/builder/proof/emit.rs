//! Writing derivations as a certificate, each shared step once.

use super::{Conclusion, Context, Proof, Rule, Stated, Term, Workspace};
use crate::calculus::builder::egraph::Type;
use crate::notation::{Formula, Item, ItemOf, Printer, Sign, Space, SpeltTyping};
use crate::trusted::calculus::certificate::{self, Certificate, Spelling, Step, Text};
use crate::trusted::calculus::scalar::{Ring, Scalar};
use crate::trusted::names::Name;
use hashbrown::HashMap;

/// A part of a type or term with more characters than this becomes an abbreviation.
const WIDTH: usize = 100;

#[derive(Clone)]
pub struct Claim {
    pub name: String,
    pub proof: Proof,
    /// The assumptions to state, if more than the derivation uses.
    pub context: Option<Context>,
}

pub fn emit(space: &mut Workspace, claims: &[Claim], spelling: Spelling) -> Certificate<'static> {
    emit_lines(space, claims, &[], spelling).0
}

/// With these lines as steps too, whether or not a claim rests on them. Gives the position of each.
pub fn emit_lines(
    space: &mut Workspace,
    claims: &[Claim],
    lines: &[Proof],
    spelling: Spelling,
) -> (Certificate<'static>, Vec<usize>) {
    let needed = space.behind(
        claims
            .iter()
            .map(|claim| claim.proof)
            .chain(lines.iter().copied()),
    );
    let spellings = super::view::spellings(space, &needed);
    let printer = space.printer(WIDTH).self_contained(
        needed
            .iter()
            .filter_map(|proof| Some(&spellings.get(proof)?.term)),
    );
    let mut emitter = Emitter {
        space,
        printer,
        spellings,
        steps: Vec::with_capacity(needed.len()),
        numbers: HashMap::new(),
    };
    needed
        .into_iter()
        .for_each(|proof| emitter.step(proof, spelling));
    let claim = |claim: &Claim| {
        let context = claim
            .context
            .as_ref()
            .unwrap_or(emitter.space.context(claim.proof))
            .clone();
        let shows = emitter.judgement(claim.proof, &context, None).into();
        certificate::Claim {
            name: claim.name.clone().into(),
            step: emitter.id(claim.proof),
            shows,
        }
    };
    let claims = claims.iter().map(claim).collect();

    let Emitter {
        printer,
        steps,
        numbers,
        ..
    } = emitter;
    let mut types = Vec::new();
    let mut terms = Vec::new();
    for definition in printer.legend {
        let list = if definition.space == Space::Types {
            &mut types
        } else {
            &mut terms
        };
        list.push(((*definition.name).into(), definition.formula.text().into()));
    }
    (
        Certificate {
            types,
            terms,
            steps,
            claims,
            ..setting(space)
        },
        lines.iter().map(|line| numbers[line] - 1).collect(),
    )
}

/// A certificate with the ring and the symbols, and nothing else.
pub fn setting(space: &Workspace) -> Certificate<'static> {
    let scalars = space.types.scalars();
    let ring = (*scalars.ring() != Ring::Complex).then(|| scalars.ring().to_string().into());
    Certificate {
        ring,
        symbols: scalars.symbols().iter().map(Text::from).collect(),
        ..Certificate::default()
    }
}

struct Emitter<'w> {
    space: &'w mut Workspace,
    printer: Printer<Workspace>,
    steps: Vec<Step<'static>>,
    numbers: HashMap<Proof, usize>,
    spellings: HashMap<Proof, SpeltTyping<ItemOf<Workspace>>>,
}

impl Emitter<'_> {
    fn id(&self, proof: Proof) -> Text<'static> {
        format!("s{}", self.numbers[&proof]).into()
    }

    fn name(&self, name: Name) -> Text<'static> {
        self.space.names.text(name).into()
    }

    fn scalar(&mut self, scalar: Scalar) -> Text<'static> {
        self.printer.scalar(self.space, scalar).text().into()
    }

    fn ty(&mut self, ty: Type) -> Formula {
        self.printer.short(self.space, Item::Type(ty))
    }

    fn types(&mut self, types: &[Type]) -> Vec<Text<'static>> {
        types.iter().map(|&ty| self.ty(ty).into()).collect()
    }

    fn term(&mut self, term: Term) -> Formula {
        self.printer.subject(self.space, Item::Term(term))
    }

    fn push(&mut self, proof: Proof, by: certificate::Rule<'static>, shows: Option<Formula>) {
        self.numbers.insert(proof, self.steps.len() + 1);
        self.steps.push(Step {
            id: self.id(proof),
            by,
            shows: shows.map(Text::from),
        });
    }

    fn step(&mut self, proof: Proof, spelling: Spelling) {
        let mut by = self.rule(self.space.rule(proof));
        let context = self.space.context(proof).clone();
        if spelling == Spelling::Compact && !matches!(self.space.rule(proof), Rule::Stated(_)) {
            return self.push(proof, by, None);
        }
        if let Some(literal) = self.literal_type(proof) {
            let shows = self.judgement(proof, &context, Some(literal));
            self.push(proof, by, Some(shows));
            by = certificate::Rule::Equiv { of: self.id(proof) };
        }
        let shows = self.judgement(proof, &context, None);
        self.push(proof, by, Some(shows));
    }

    /// The type as the rule of Figure 2 spells it, if that is not its canonical form.
    fn literal_type(&mut self, proof: Proof) -> Option<Formula> {
        let space = &mut *self.space;
        let unless_one = |(scalar, ty)| (Some(scalar).filter(|&scalar| scalar != Scalar::ONE), ty);
        let rule = match space.rule(proof) {
            Rule::Stated(line) if line.number == Stated::GENERATED => line.by.clone()?,
            rule => rule,
        };
        let summands: Vec<_> = match rule {
            Rule::ZeroI(of) => vec![(Some(Scalar::ZERO), space.type_of(of))],
            Rule::ScaleI(of, alpha) => vec![(Some(alpha), space.type_of(of))],
            Rule::SumI(left, right) => {
                vec![(None, space.type_of(left)), (None, space.type_of(right))]
            }
            Rule::ArrowE(function, _, with) => space
                .types
                .results(space.type_of(function), &with)
                .into_iter()
                .map(unless_one)
                .collect(),
            Rule::ForallE(of, types) => space
                .types
                .instances(space.type_of(of), &types)
                .into_iter()
                .map(unless_one)
                .collect(),
            _ => return None,
        };
        let rescales = summands.iter().any(|&(scalar, ty)| {
            scalar.is_some_and(|scalar| scalar == Scalar::ONE || !space.types.is_atom(ty))
        });
        let atoms: usize = summands
            .iter()
            .map(|&(_, ty)| space.types.entries(ty).len())
            .sum();
        let merges = atoms != space.types.entries(space.type_of(proof)).len();
        let items: Vec<_> = summands
            .into_iter()
            .map(|(scalar, ty)| (scalar, Item::Type(ty)))
            .collect();
        (rescales || merges).then(|| self.printer.combination(space, &items))
    }

    fn judgement(
        &mut self,
        proof: Proof,
        context: &Context,
        literal_type: Option<Formula>,
    ) -> Formula {
        let context = self.printer.context(self.space, context, Printer::short);
        match self.space.conclusion(proof) {
            Conclusion::Typing(..) => {
                let SpeltTyping { term, ty } = self.spellings[&proof].clone();
                let term = self.printer.subject(self.space, term);
                term.relation(
                    Sign::Has,
                    literal_type.unwrap_or_else(|| self.printer.short(self.space, ty)),
                )
                .assuming(context)
            }
            Conclusion::Ordering { upper, lower } => self
                .sides(proof, [upper, lower], Sign::Above)
                .assuming(context),
            Conclusion::Equivalence(left, right) => {
                self.sides(proof, [left, right], Sign::Equivalent)
            }
            Conclusion::Reduction { from, to } => {
                self.term(from).relation(Sign::Reduces, self.term(to))
            }
            Conclusion::Audit { from, to } => {
                let [from, to] =
                    [from, to].map(|(term, ty)| self.term(term).relation(Sign::Has, self.ty(ty)));
                from.relation(Sign::Leads, to).assuming(context)
            }
        }
    }

    fn sides(&mut self, proof: Proof, sides: [Type; 2], sign: Sign) -> Formula {
        let written = self.space.written_types.get(&proof).cloned();
        let [left, right] = [0, 1].map(|side| match &written {
            Some(written) if sign == Sign::Equivalent => {
                self.printer.unfolded(self.space, written[side].clone())
            }
            _ => self.ty(sides[side]),
        });
        left.relation(sign, right)
    }

    fn rule(&mut self, rule: Rule) -> certificate::Rule<'static> {
        use certificate::Rule as Out;
        let names =
            |emitter: &Self, names: &[Name]| names.iter().map(|&name| emitter.name(name)).collect();
        match rule {
            Rule::Ax(var, ty) => Out::Ax {
                var: self.name(var),
                r#type: self.ty(ty).into(),
            },
            Rule::Stated(line) => self.rule(
                line.by
                    .clone()
                    .expect("a line that does not follow is never emitted"),
            ),
            Rule::Equiv(of) => Out::Equiv { of: self.id(of) },
            Rule::Module(left, right) => Out::Module {
                left: self.ty(left).into(),
                right: self.ty(right).into(),
            },
            Rule::ZeroI(of) => Out::ZeroI { of: self.id(of) },
            Rule::ArrowI(of, var, ty) => Out::ArrowI {
                of: self.id(of),
                var: self.name(var),
                r#type: self.ty(ty).into(),
            },
            Rule::ArrowE(fun, arg, with) => {
                let pairs = with.iter().filter(|(_, types)| !types.is_empty());
                let with = pairs
                    .map(|(beta, types)| (self.scalar(*beta), self.types(types)))
                    .collect();
                Out::ArrowE {
                    fun: self.id(fun),
                    arg: self.id(arg),
                    with,
                }
            }
            Rule::ForallI(of, vars) => Out::ForallI {
                of: self.id(of),
                vars: names(self, &vars),
            },
            Rule::ForallE(of, types) => Out::ForallE {
                of: self.id(of),
                types: self.types(&types),
            },
            Rule::ScaleI(of, alpha) => Out::ScaleI {
                of: self.id(of),
                scalar: self.scalar(alpha),
            },
            Rule::SumI(left, right) => Out::SumI {
                left: self.id(left),
                right: self.id(right),
            },
            Rule::OrderRefl(ty) => Out::OrderRefl {
                r#type: self.ty(ty).into(),
            },
            Rule::OrderZero(ty, extra) => Out::OrderZero {
                r#type: self.ty(ty).into(),
                extra: self.ty(extra).into(),
            },
            Rule::OrderFactor(left, right, alpha, beta) => Out::OrderFactor {
                left: self.id(left),
                right: self.id(right),
                alpha: self.scalar(alpha),
                beta: self.scalar(beta),
            },
            Rule::OrderTrans(first, second) => Out::OrderTrans {
                first: self.id(first),
                second: self.id(second),
            },
            Rule::OrderSum(of, ty) => Out::OrderSum {
                of: self.id(of),
                r#type: self.ty(ty).into(),
            },
            Rule::OrderScale(of, alpha) => Out::OrderScale {
                of: self.id(of),
                scalar: self.scalar(alpha),
            },
            Rule::OrderArrow(of, var, ty) => Out::OrderArrow {
                of: self.id(of),
                var: self.name(var),
                r#type: self.ty(ty).into(),
            },
            Rule::OrderForall(of, vars) => Out::OrderForall {
                of: self.id(of),
                vars: names(self, &vars),
            },
            Rule::Rewrite(rule, from, to) => Out::Rewrite {
                rule,
                from: self.term(from).into(),
                to: self.term(to).into(),
            },
            Rule::InScale(of, alpha) => Out::InScale {
                of: self.id(of),
                scalar: self.scalar(alpha),
            },
            Rule::InSum(of, term) => Out::InSum {
                of: self.id(of),
                term: self.term(term).into(),
            },
            Rule::InFun(of, arg) => Out::InFun {
                of: self.id(of),
                arg: self.term(arg).into(),
            },
            Rule::InArg(of, fun) => Out::InArg {
                of: self.id(of),
                fun: self.term(fun).into(),
            },
            Rule::InLambda(of, var) => Out::InLambda {
                of: self.id(of),
                var: self.name(var),
            },
            Rule::Keeps {
                before,
                step,
                after,
            } => Out::Keeps {
                before: self.id(before),
                step: self.id(step),
                after: self.id(after),
            },
            Rule::Refines {
                before,
                step,
                after,
                again,
                order,
            } => {
                let [before, step, after, again, order] =
                    [before, step, after, again, order].map(|proof| self.id(proof));
                Out::Refines {
                    before,
                    step,
                    after,
                    again,
                    order,
                }
            }
            Rule::Then(first, second) => Out::Then {
                first: self.id(first),
                second: self.id(second),
            },
        }
    }
}
