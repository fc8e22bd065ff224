//! The texts of a valid certificate as nodes, spelt as they are written.

use super::images::Images;
use super::nodes::{ABSENT, Kind, Label, NodeId, Table};
use crate::export::naming::READ;
use crate::notation::Space;
use crate::trusted::calculus::certificate::Certificate;
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::calculus::syntax::{self, Arena, Expr, normalised};
use crate::trusted::limits::descend;
use hashbrown::HashMap;

/// Names of one kind, numbered in the order in which they were met.
#[derive(Default)]
pub struct Numbering {
    pub names: Vec<String>,
    numbers: HashMap<String, u32>,
}

/// The binders around a place.
#[derive(Default)]
pub struct Scope {
    levels: HashMap<(Kind, String), Vec<u32>>,
    depths: [u32; 3],
}

impl Scope {
    pub fn enter(&mut self, kind: Kind, name: &str) {
        self.levels
            .entry((kind, name.to_owned()))
            .or_default()
            .push(self.depths[kind as usize]);
        self.depths[kind as usize] += 1;
    }

    fn leave(&mut self, kind: Kind, name: &str) {
        self.levels
            .entry((kind, name.to_owned()))
            .or_default()
            .pop();
        self.depths[kind as usize] -= 1;
    }

    fn index(&self, kind: Kind, name: &str) -> Option<u32> {
        self.levels
            .get(&(kind, name.to_owned()))?
            .last()
            .map(|level| self.depths[kind as usize] - 1 - level)
    }
}

pub fn kind_of(space: Space, name: &str) -> Kind {
    match (space, name.starts_with('%')) {
        (Space::Terms, _) => Kind::Term,
        (_, false) => Kind::Unit,
        (_, true) => Kind::General,
    }
}

pub struct Reader<'c> {
    pub images: Images,
    /// A free variable is the index of its number, beyond the binders around it.
    pub free: [Numbering; 3],
    abbreviations: HashMap<(Space, String), &'c str>,
    /// The first abbreviation that each node was read from.
    pub names: HashMap<NodeId, String>,
    texts: HashMap<(Space, &'c str), NodeId>,
}

impl<'c> Reader<'c> {
    pub fn new(certificate: &'c Certificate, scalars: Scalars) -> Self {
        let lists = [
            (Space::Types, &certificate.types),
            (Space::Terms, &certificate.terms),
        ];
        let abbreviations = lists.into_iter().flat_map(|(space, list)| {
            list.iter()
                .map(move |(name, text)| ((space, normalised(name).into_owned()), &**text))
        });
        Self {
            images: Images::new(Table::new(scalars)),
            free: Default::default(),
            abbreviations: abbreviations.collect(),
            names: Default::default(),
            texts: Default::default(),
        }
    }

    pub fn table(&mut self) -> &mut Table {
        &mut self.images.table
    }

    pub fn number(&mut self, kind: Kind, name: &str) -> u32 {
        let Numbering { names, numbers } = &mut self.free[kind as usize];
        let name = normalised(name);
        *numbers.entry_ref(&*name).or_insert_with(|| {
            names.push(name.to_string());
            names.len() as u32 - 1
        })
    }

    pub fn scalar(&mut self, text: &str) -> Scalar {
        syntax::parse_scalar(&normalised(text), &mut self.table().scalars).expect(READ)
    }

    pub fn text(&mut self, space: Space, text: &'c str) -> NodeId {
        if let Some(&known) = self.texts.get(&(space, text)) {
            return known;
        }
        let node = self.expr(
            space,
            &syntax::parse_expr(&Arena::default(), &normalised(text)).expect(READ),
            &mut Scope::default(),
        );
        *self.texts.entry((space, text)).or_insert(node)
    }

    pub fn normal(&mut self, space: Space, text: &'c str) -> NodeId {
        let node = self.text(space, text);
        self.images.normal(node)
    }

    /// The calculus has no other way to write a unit type such as `1·A`.
    pub fn unit(&mut self, expr: &Expr, scope: &mut Scope) -> NodeId {
        let node = self.expr(Space::Types, expr, scope);
        if self.table().get(node).0.is_unit() {
            node
        } else {
            self.images.normal(node)
        }
    }

    pub fn expr(&mut self, space: Space, expr: &Expr, scope: &mut Scope) -> NodeId {
        descend(|| match (&expr.kind, space) {
            (syntax::Kind::Name(name), _) => self.name(space, name, scope),
            (syntax::Kind::Group(inner), _) => self.expr(space, inner, scope),
            (syntax::Kind::Arrow(domain, codomain), _) => {
                let domain = self.unit(domain, scope);
                let codomain = self.expr(space, codomain, scope);
                self.table().add(Label::Arrow, domain, codomain)
            }
            (syntax::Kind::Apply(function, arguments), _) => {
                arguments
                    .iter()
                    .fold(self.expr(space, function, scope), |function, argument| {
                        let argument = self.expr(space, argument, scope);
                        self.table().add(Label::App, function, argument)
                    })
            }
            (syntax::Kind::Forall(binders, body) | syntax::Kind::Lambda(binders, body), _) => self
                .under(
                    space,
                    &binders.iter().map(|binder| binder.name).collect::<Vec<_>>(),
                    body,
                    scope,
                ),
            (syntax::Kind::Thunk(body), Space::Terms) => self.under(space, &[""], body, scope),
            (syntax::Kind::Thunk(inner), Space::Types) => {
                let domain = self.text(space, "∀Z. Z → Z");
                let codomain = self.expr(space, inner, scope);
                self.names.entry(domain).or_insert("I".to_owned());
                self.table().add(Label::Arrow, domain, codomain)
            }
            (syntax::Kind::Release(thunk), _) => {
                let thunk = self.expr(space, thunk, scope);
                let identity = self.text(space, "λx. x");
                self.table().add(Label::App, thunk, identity)
            }
            (syntax::Kind::Sum(_) | syntax::Kind::Product(..), _) => self.sum(space, expr, scope),
            _ => self.table().leaf(Label::Zero),
        })
    }

    fn sum(&mut self, space: Space, expr: &Expr, scope: &mut Scope) -> NodeId {
        let (join, scaling): (_, fn(_) -> _) = if space == Space::Types {
            (Label::Plus, Label::Scale)
        } else {
            (Label::Sum, Label::Times)
        };
        let summand = |(sign, operand)| {
            let summand = syntax::summand(sign, operand, &mut self.table().scalars).expect(READ);
            let body = self.expr(space, summand.body, scope);
            summand
                .scalar
                .map_or(body, |scalar| self.table().over(scaling(scalar), body))
        };
        let summands: Vec<_> = syntax::operands(expr).map(summand).collect();
        summands
            .into_iter()
            .reduce(|left, right| self.table().add(join.clone(), left, right))
            .expect("a sum has a summand")
    }

    fn under(&mut self, space: Space, names: &[&str], body: &Expr, scope: &mut Scope) -> NodeId {
        names
            .iter()
            .for_each(|name| scope.enter(kind_of(space, name), name));
        let body = if space == Space::Types {
            self.unit(body, scope)
        } else {
            self.expr(space, body, scope)
        };
        names.iter().rfold(body, |body, name| {
            scope.leave(kind_of(space, name), name);
            self.table().over(
                if space == Space::Types {
                    Label::All(kind_of(space, name))
                } else {
                    Label::Lam
                },
                body,
            )
        })
    }

    fn variable(&mut self, kind: Kind, name: &str, scope: &Scope) -> u32 {
        scope
            .index(kind, name)
            .unwrap_or_else(|| self.number(kind, name) + scope.depths[kind as usize])
    }

    fn name(&mut self, space: Space, name: &str, scope: &Scope) -> NodeId {
        let kind = kind_of(space, name);
        let Some(&text) = self
            .abbreviations
            .get(&(space, name.to_owned()))
            .filter(|_| scope.index(kind, name).is_none())
        else {
            let index = self.variable(kind, name, scope);
            return self.table().leaf(Label::Var(kind, index));
        };
        let mut node = self.text(space, text);
        if scope.depths != [0; 3] {
            node = self.captured(node, [0; 3], scope, &mut HashMap::new());
        }
        self.names.entry(node).or_insert_with(|| name.to_owned());
        node
    }

    /// An abbreviation under some binders, which capture its free variables. `inner` counts its own binders so far.
    fn captured(
        &mut self,
        node: NodeId,
        mut inner: [u32; 3],
        scope: &Scope,
        known: &mut HashMap<(NodeId, [u32; 3]), NodeId>,
    ) -> NodeId {
        if node == ABSENT
            || [Kind::Term, Kind::Unit, Kind::General]
                .iter()
                .all(|&kind| self.table().bound(node, kind) <= inner[kind as usize])
        {
            return node;
        }
        if let Some(&known) = known.get(&(node, inner)) {
            return known;
        }
        let key = (node, inner);
        let (mut label, left, right) = self.table().get(node);
        if let Label::Var(kind, index) = &mut label {
            let name =
                self.free[*kind as usize].names[(*index - inner[*kind as usize]) as usize].clone();
            *index = self.variable(*kind, &name, scope) + inner[*kind as usize];
        }
        label
            .binder()
            .into_iter()
            .for_each(|kind| inner[kind as usize] += 1);
        let [left, right] =
            [left, right].map(|part| descend(|| self.captured(part, inner, scope, known)));
        *known
            .entry(key)
            .or_insert(self.table().add(label, left, right))
    }
}
