//! Random derivations, built without lvec, and the six ways to write one.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Atom {
    /// Its number, and whether it is general.
    Variable(usize, bool),
    Arrow(Box<Atom>, Type),
    Forall(usize, bool, Box<Atom>),
}

/// Summands are never merged, so lines show types that are not in canonical form.
pub type Type = Vec<(i64, Atom)>;

#[derive(Clone)]
pub enum Term {
    Variable(usize),
    Zero,
    Lambda(usize, Box<Term>),
    Apply(Box<Term>, Box<Term>),
    Scale(i64, Box<Term>),
    Sum(Box<Term>, Box<Term>),
}

type Context = Vec<(usize, Atom)>;

#[derive(Clone)]
pub struct Tree {
    context: Context,
    pub term: Term,
    pub ty: Type,
    pub rule: &'static str,
    pub premises: Vec<Tree>,
}

fn scaled(scalar: i64, ty: &Type) -> Type {
    ty.iter()
        .map(|(own, atom)| (scalar * own, atom.clone()))
        .collect()
}

/// Every variable has a number of its own, so nothing is captured.
fn substitute(atom: &Atom, variable: usize, value: &Type) -> Type {
    let unit = |atom| Box::new(substitute(atom, variable, value).remove(0).1);
    match atom {
        Atom::Variable(own, _) if *own == variable => value.clone(),
        Atom::Arrow(domain, codomain) => vec![(
            1,
            Atom::Arrow(
                unit(domain),
                codomain
                    .iter()
                    .flat_map(|(scalar, atom)| scaled(*scalar, &substitute(atom, variable, value)))
                    .collect(),
            ),
        )],
        Atom::Forall(own, general, body) if *own != variable => {
            vec![(1, Atom::Forall(*own, *general, unit(body)))]
        }
        _ => vec![(1, atom.clone())],
    }
}

fn by(rule: &'static str, context: &Context, term: Term, ty: Type, premises: Vec<Tree>) -> Tree {
    Tree {
        context: context.clone(),
        term,
        ty,
        rule,
        premises,
    }
}

fn sum(left: Tree, right: Tree) -> Tree {
    let term = Term::Sum(left.term.clone().into(), right.term.clone().into());
    let ty = [&left.ty[..], &right.ty].concat();
    by("sumI", &left.context.clone(), term, ty, vec![left, right])
}

pub struct Generator {
    pub random: Rng,
    names: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            names: 10,
        }
    }

    fn name(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn unit(&mut self, depth: usize) -> Atom {
        match self.random.u8(..if depth == 0 { 1 } else { 4 }) {
            0 | 1 => Atom::Variable(self.random.usize(1..4), false),
            2 => Atom::Arrow(self.unit(depth - 1).into(), self.ty(depth - 1)),
            _ => {
                let name = self.name();
                Atom::Forall(
                    name,
                    false,
                    Atom::Arrow(Atom::Variable(name, false).into(), self.ty(depth - 1)).into(),
                )
            }
        }
    }

    fn ty(&mut self, depth: usize) -> Type {
        (0..self.random.usize(1..3))
            .map(|_| (self.random.i64(-1..3), self.unit(depth)))
            .collect()
    }

    pub fn derivation(&mut self) -> Tree {
        let context = vec![(1, self.unit(1)), (2, self.unit(1))];
        self.tree(&context, 4)
    }

    /// A sum of abstractions with one domain.
    fn functions(&mut self, context: &Context, domain: &Atom, depth: usize) -> Tree {
        let name = self.name();
        let body = self.tree(&[&context[..], &[(name, domain.clone())]].concat(), depth);
        let term = Term::Lambda(name, body.term.clone().into());
        let ty = Atom::Arrow(domain.clone().into(), body.ty.clone());
        let one = by("arrowI", context, term, vec![(1, ty)], vec![body]);
        if self.random.u8(..4) == 0 {
            sum(one, self.functions(context, domain, depth / 2))
        } else {
            one
        }
    }

    /// The quantifier's variable, the typing before `∀I`, and the one after it.
    fn polymorphic(
        &mut self,
        context: &Context,
        general: bool,
        depth: usize,
    ) -> (usize, Type, Tree) {
        let name = self.name();
        let variable = Atom::Variable(name, general);
        let domain = if general {
            Atom::Arrow(self.unit(0).into(), vec![(self.random.i64(1..3), variable)])
        } else {
            variable
        };
        let inner = self.functions(context, &domain, depth);
        let ty = inner
            .ty
            .iter()
            .map(|(scalar, atom)| (*scalar, Atom::Forall(name, general, atom.clone().into())))
            .collect();
        (
            name,
            inner.ty.clone(),
            by("forallI", context, inner.term.clone(), ty, vec![inner]),
        )
    }

    fn tree(&mut self, context: &Context, depth: usize) -> Tree {
        let below = depth.saturating_sub(1);
        let general = self.random.bool();
        match if depth == 0 { 0 } else { self.random.u8(..11) } {
            0 => {
                let (name, ty) = context[context.len() - 1 - self.random.usize(..2)].clone();
                by(
                    "ax",
                    context,
                    Term::Variable(name),
                    vec![(1, ty)],
                    Vec::new(),
                )
            }
            1 => {
                let of = self.tree(context, below);
                by("zeroI", context, Term::Zero, scaled(0, &of.ty), vec![of])
            }
            2 | 3 => {
                let of = self.tree(context, below);
                let scalar = self.random.i64(-2..4);
                by(
                    "scaleI",
                    context,
                    Term::Scale(scalar, of.term.clone().into()),
                    scaled(scalar, &of.ty),
                    vec![of],
                )
            }
            4 | 5 => sum(self.tree(context, below), self.tree(context, below)),
            6 => {
                let domain = self.unit(1);
                self.functions(context, &domain, below)
            }
            7 => self.polymorphic(context, general, below).2,
            8 => {
                let (name, body, of) = self.polymorphic(context, general, below);
                let value = if general {
                    self.ty(1)
                } else {
                    vec![(1, self.unit(1))]
                };
                let ty = body
                    .iter()
                    .flat_map(|(scalar, atom)| scaled(*scalar, &substitute(atom, name, &value)))
                    .collect();
                by("forallE", context, of.term.clone(), ty, vec![of])
            }
            _ => {
                let argument = self.tree(context, below);
                let (name, body, function) = match &argument.ty[..] {
                    [(_, domain)] if general => {
                        let function = self.functions(context, domain, below / 2);
                        (0, function.ty.clone(), function)
                    }
                    _ => self.polymorphic(context, false, below / 2),
                };
                let mut ty = Vec::new();
                for ((beta, atom), (alpha, arrow)) in argument
                    .ty
                    .iter()
                    .flat_map(|summand| body.iter().map(move |arrow| (summand, arrow)))
                {
                    let Atom::Arrow(_, result) = substitute(arrow, name, &vec![(1, atom.clone())])
                        .remove(0)
                        .1
                    else {
                        unreachable!()
                    };
                    ty.extend(scaled(alpha * beta, &result));
                }
                let term = Term::Apply(function.term.clone().into(), argument.term.clone().into());
                by(
                    "arrowE",
                    context,
                    term,
                    ty,
                    if self.random.bool() {
                        vec![function, argument]
                    } else {
                        vec![argument, function]
                    },
                )
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Source,
    Bussproofs,
    Ebproof,
    ProofSty,
    Mathpartir,
    Taylor,
}

impl Notation {
    pub const ALL: [Self; 6] = [
        Self::Source,
        Self::Bussproofs,
        Self::Ebproof,
        Self::ProofSty,
        Self::Mathpartir,
        Self::Taylor,
    ];

    fn pick<T>(self, source: T, latex: T) -> T {
        if self == Self::Source { source } else { latex }
    }

    fn variable(self, number: usize, general: bool) -> String {
        let letter = if general {
            self.pick("%X", r"\mathbb{X}")
        } else {
            "X"
        };
        self.pick(
            format!("{letter}{number}"),
            format!("{letter}_{{{number}}}"),
        )
    }

    fn times(self, scalar: i64, body: String) -> String {
        format!("({scalar}){}({body})", self.pick(" * ", r"\cdot "))
    }

    fn atom(self, atom: &Atom) -> String {
        match atom {
            Atom::Variable(number, general) => self.variable(*number, *general),
            Atom::Arrow(domain, codomain) => {
                format!(
                    "({} {} {})",
                    self.atom(domain),
                    self.pick("->", r"\to"),
                    self.ty(codomain)
                )
            }
            Atom::Forall(number, general, body) => format!(
                "({} {}. {})",
                self.pick("forall", r"\forall"),
                self.variable(*number, *general),
                self.atom(body)
            ),
        }
    }

    fn ty(self, ty: &Type) -> String {
        let summand = |(scalar, atom): &(i64, Atom)| {
            if *scalar == 1 {
                self.atom(atom)
            } else {
                self.times(*scalar, self.atom(atom))
            }
        };
        ty.iter().map(summand).collect::<Vec<_>>().join(" + ")
    }

    fn term(self, term: &Term) -> String {
        match term {
            Term::Variable(number) => self.variable(*number, false).replace('X', "x"),
            Term::Zero => "0".to_owned(),
            Term::Lambda(name, body) => format!(
                "({}{}. {})",
                self.pick("\\", r"\lambda "),
                self.term(&Term::Variable(*name)),
                self.term(body)
            ),
            Term::Apply(function, argument) => {
                format!("({}) ({})", self.term(function), self.term(argument))
            }
            Term::Scale(scalar, body) => self.times(*scalar, self.term(body)),
            Term::Sum(left, right) => format!("{} + {}", self.term(left), self.term(right)),
        }
    }

    fn tree(self, tree: &Tree, out: &mut String, lines: &mut Vec<usize>) {
        let context: Vec<_> = tree
            .context
            .iter()
            .map(|(name, ty)| format!("{} : {}", self.term(&Term::Variable(*name)), self.atom(ty)))
            .collect();
        let line = format!(
            "{} {} {} : {}",
            context.join(", "),
            self.pick("|-", r"\vdash"),
            self.term(&tree.term),
            self.ty(&tree.ty)
        );
        let count = tree.premises.len();
        let rule = tree.rule;
        let [before, between, after] = match self {
            Self::Source => [
                format!("{line} by {rule} {{\n"),
                String::new(),
                "}".to_owned(),
            ],
            Self::Bussproofs => [
                String::new(),
                String::new(),
                format!(
                    "{}InfC{{${line}$}}",
                    [r"\AxiomC{}\Unary", r"\Unary", r"\Binary"][count]
                ),
            ],
            Self::Ebproof => [
                String::new(),
                String::new(),
                format!("\\infer{count}[{rule}]{{{line}}}"),
            ],
            Self::ProofSty => [
                format!("\\infer[{rule}]{{{line}}}{{\n"),
                "&".to_owned(),
                "}".to_owned(),
            ],
            Self::Mathpartir => [
                r"\inferrule*{ ".to_owned(),
                r"\\ ".to_owned(),
                format!("}}{{{line}}}"),
            ],
            Self::Taylor => [
                r"\prooftree ".to_owned(),
                r"\quad ".to_owned(),
                format!("\\justifies {line} \\using {rule} \\endprooftree"),
            ],
        };
        let place = lines.len();
        let here = |out: &String| out.matches('\n').count() + 1;
        lines.push(here(out));
        *out += &before;
        for (index, premise) in tree.premises.iter().enumerate() {
            *out += if index > 0 { &between } else { "" };
            self.tree(premise, out, lines);
        }
        if !before.ends_with('\n') {
            lines[place] = here(out);
        }
        *out += &(after + "\n");
    }

    /// The file, and the line of each judgement, a conclusion before its premises.
    pub fn write(self, tree: &Tree) -> (lvec::Input, Vec<usize>) {
        let (start, end) = match self {
            Self::Source => ("proof p:\n", ""),
            Self::Bussproofs | Self::Ebproof => ("\\begin{prooftree}\n", "\\end{prooftree}"),
            Self::ProofSty => ("\\usepackage{proof}\\[\n", "\\]"),
            Self::Mathpartir | Self::Taylor => ("\\[\n", "\\]"),
        };
        let mut text = start.to_owned();
        let mut lines = Vec::new();
        self.tree(tree, &mut text, &mut lines);
        (
            lvec::Input::new(self.pick("a.lvec", "a.tex"), text + end),
            lines,
        )
    }
}

impl Tree {
    /// Changes the line with this index, counting a conclusion before its premises.
    pub fn change(&mut self, index: &mut usize, change: &mut impl FnMut(&mut Self)) {
        if *index == 0 {
            change(self);
        }
        *index = index.wrapping_sub(1);
        self.premises
            .iter_mut()
            .for_each(|premise| premise.change(index, change));
    }
}
