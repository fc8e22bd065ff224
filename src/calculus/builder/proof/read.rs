//! From a program's written types and annotated terms to classes and plain terms.

use super::{Form, Term, Workspace};
use crate::calculus::builder::egraph::{ENode, Type};
use crate::calculus::source::{self, Assumption, Origin, Program, TermKind, TypeExpr, TypeKind};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::{Item, ItemOf, Shape, Spelt, difference};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::{Hint, Name};
use hashbrown::{HashMap, HashSet};

/// A program with the values of its abbreviations and definitions.
pub struct Reader {
    pub program: Program,
    pub aliases: Vec<Result<Type, Diagnostic>>,
    pub assumptions: Vec<Result<Type, Diagnostic>>,
    /// The variable of every thunk.
    pub thunk_variable: Name,
    /// A derivation tells variables apart by name, so a binder that is spelt like an assumption or
    /// a definition has a name of its own there, which nothing else has.
    renamed: HashMap<Name, Name>,
    /// Each definition without its annotations.
    pub erased: Vec<Result<Term, Diagnostic>>,
    pub shorthands: Vec<Result<Term, Diagnostic>>,
}

/// The level of each bound variable, and how many binders are open.
struct Binders<K> {
    levels: HashMap<K, u32>,
    depth: u32,
}

impl<K: Copy + Eq + std::hash::Hash> Binders<K> {
    fn new() -> Self {
        Self {
            levels: HashMap::new(),
            depth: 0,
        }
    }

    fn index_of(&self, variable: K) -> Option<u32> {
        self.levels
            .get(&variable)
            .map(|level| self.depth - 1 - level)
    }

    fn under<T>(&mut self, variables: &[K], inner: impl FnOnce(&mut Self) -> T) -> T {
        let shadowed: Vec<_> = variables
            .iter()
            .zip(self.depth..)
            .map(|(&variable, level)| self.levels.insert(variable, level))
            .collect();
        self.depth += variables.len() as u32;
        let result = inner(self);
        self.depth -= variables.len() as u32;
        for (&variable, level) in variables.iter().zip(shadowed).rev() {
            match level {
                Some(level) => self.levels.insert(variable, level),
                None => self.levels.remove(&variable),
            };
        }
        result
    }
}

impl Reader {
    /// Reads the abbreviations and definitions, and lends their names to the workspace.
    pub fn new(space: &mut Workspace, program: Program) -> Self {
        let assumed = program.assumptions.iter().map(|assumption| assumption.name);
        let defined = program
            .definitions
            .iter()
            .filter_map(|definition| definition.name);
        let taken: HashSet<Name> = assumed
            .chain(defined)
            .chain(program.unbound.iter().map(|&(name, _)| name))
            .collect();
        let mut renamed = HashMap::new();
        for &name in program.binders.iter().filter(|&name| taken.contains(name)) {
            let stem = space.names.text(name).to_owned();
            renamed
                .entry(name)
                .or_insert_with(|| space.names.unused(&stem));
        }
        let mut reader = Self {
            program,
            aliases: Default::default(),
            assumptions: Default::default(),
            thunk_variable: space.names.unused("_"),
            renamed,
            erased: Default::default(),
            shorthands: Default::default(),
        };
        let mut vocabulary = Vec::new();
        for alias in &reader.program.aliases {
            let ty = reader.ty(space, &alias.ty);
            vocabulary.extend(
                alias
                    .name
                    .zip(ty.as_ref().ok())
                    .map(|(name, &ty)| (alias.origin, name, Item::Type(ty))),
            );
            reader.aliases.push(ty);
        }
        for definition in &reader.program.definitions {
            let term = reader.erase(space, &definition.term);
            vocabulary.extend(
                definition
                    .name
                    .zip(term.as_ref().ok())
                    .map(|(name, &term)| (definition.origin, name, Item::Term(term))),
            );
            reader.erased.push(term);
        }
        for shorthand in &reader.program.shorthands {
            let term = reader.erase(space, &shorthand.term);
            vocabulary.extend(
                term.as_ref()
                    .ok()
                    .map(|&term| (Origin::User, shorthand.name, Item::Term(term))),
            );
            reader.shorthands.push(term);
        }
        for (name, operator) in &reader.program.labels {
            vocabulary.extend(
                reader
                    .erase(space, operator)
                    .map(|term| (Origin::Encoding, *name, Item::Term(term))),
            );
        }
        vocabulary
            .retain(|(_, name, item)| !reader.program.reserved.contains(&(item.space(), *name)));
        // A document may define a name twice. It is then shown only if both say the same.
        let mut meanings = HashMap::new();
        for &(_, name, item) in &vocabulary {
            let meaning = meanings.entry((item.space(), name)).or_insert(Some(item));
            *meaning = meaning.filter(|&first| first == item);
        }
        vocabulary
            .retain(|(_, name, item)| meanings.remove(&(item.space(), *name)).flatten().is_some());
        vocabulary.sort_by_key(|&(origin, ..)| origin);
        space
            .vocabulary
            .extend(vocabulary.into_iter().map(|(_, name, item)| (name, item)));
        for Assumption { ty: written, .. } in &reader.program.assumptions {
            let ty = reader.ty(space, written).and_then(|ty| {
                reader.require_unit(space, ty, written, "the type of an assumption")
            });
            reader.assumptions.push(ty);
        }
        reader
    }

    /// The name that a binder has in a derivation.
    pub fn variable(&self, binder: Name) -> Name {
        self.renamed.get(&binder).copied().unwrap_or(binder)
    }

    pub fn ty(&self, space: &mut Workspace, ty: &TypeExpr) -> Result<Type, Diagnostic> {
        self.type_under(space, ty, &mut Binders::new())
    }

    /// A type that must be a unit type, being `role`.
    pub fn require_unit(
        &self,
        space: &Workspace,
        ty: Type,
        written: &TypeExpr,
        role: &str,
    ) -> Result<Type, Diagnostic> {
        if space.types.is_unit(ty) {
            return Ok(ty);
        }
        let message = format!(
            "{role} must be a unit type: one summand, with coefficient 1, that is not a general variable"
        );
        Err(self.program.point(
            written.site,
            Diagnostic::invalid(Reason::IllFormedType, message),
        ))
    }

    fn type_under(
        &self,
        space: &mut Workspace,
        ty: &TypeExpr,
        binders: &mut Binders<Type>,
    ) -> Result<Type, Diagnostic> {
        descend(|| {
            Ok(match ty.kind() {
                TypeKind::Var(name) => {
                    let free = space.types.free(*name);
                    binders.index_of(free).map_or(free, |index| {
                        space.types.add(ENode::Bound(name.sort(), index))
                    })
                }
                TypeKind::Alias(index) if binders.depth == 0 => self.aliases[*index].clone()?,
                TypeKind::Alias(index) => {
                    space.types.bind(self.aliases[*index].clone()?, |variable| {
                        binders.index_of(variable)
                    })
                }
                TypeKind::Arrow(written, codomain) => {
                    let domain = self.type_under(space, written, binders)?;
                    self.require_unit(space, domain, written, "the domain of an arrow")
                        .map_err(|error| error.hint(difference::LOOSE_ARROW))?;
                    let codomain = self.type_under(space, codomain, binders)?;
                    space.types.arrow(domain, codomain)
                }
                TypeKind::Thunk(inner) => {
                    let inner = self.type_under(space, inner, binders)?;
                    space.types.arrow(space.types.identity, inner)
                }
                TypeKind::Forall(names, written) => {
                    let variables: Vec<_> =
                        names.iter().map(|&name| space.types.free(name)).collect();
                    let body = binders.under(&variables, |binders| {
                        self.type_under(space, written, binders)
                    })?;
                    self.require_unit(space, body, written, "the body of a quantifier")
                        .map_err(|error| error.hint(difference::LOOSE_ARROW))?;
                    space.types.forall(names, body)
                }
                TypeKind::Sum(summands) => {
                    let mut parts = Vec::new();
                    for (scalar, summand) in summands {
                        let summand = self.type_under(space, summand, binders)?;
                        parts.push(
                            scalar.map_or(summand, |scalar| {
                                space.types.written_scale(scalar, summand)
                            }),
                        );
                    }
                    space.types.written_sum(&parts)
                }
            })
        })
    }

    pub fn erase(&self, space: &mut Workspace, term: &source::Term) -> Result<Term, Diagnostic> {
        self.term_under(&mut space.terms, term, &mut Binders::new())
    }

    /// A part of a term, in which the variables of these binders, outermost first, are free under other names.
    pub fn erase_part(
        &self,
        space: &mut Workspace,
        term: &source::Term,
        binders: &[Name],
        names: &[Name],
    ) -> Result<Term, Diagnostic> {
        let loose = Binders::new().under(binders, |binders| {
            self.term_under(&mut space.terms, term, binders)
        })?;
        Ok(space.terms.open(loose, names))
    }

    /// A well-formed type with its summands as they were written.
    pub fn spelt(
        &self,
        space: &mut Workspace,
        written: &TypeExpr,
    ) -> Option<Spelt<ItemOf<Workspace>>> {
        let TypeKind::Sum(summands) = written.kind() else {
            return self.ty(space, written).ok().map(|ty| Item::Type(ty).into());
        };
        let parts = summands
            .iter()
            .map(|(scalar, summand)| Some((*scalar, descend(|| self.spelt(space, summand))?)));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let entry = |(scalar, part): &(Option<Scalar>, Spelt<_>)| {
            if let Item::Type(ty) = part.item {
                Some((scalar.unwrap_or(Scalar::ONE), ty))
            } else {
                None
            }
        };
        let ty = space
            .types
            .combine(&parts.iter().filter_map(entry).collect::<Vec<_>>());
        Some(Spelt::new(Item::Type(ty), Shape::Sum(parts)))
    }

    fn term_under(
        &self,
        terms: &mut super::Terms,
        term: &source::Term,
        binders: &mut Binders<Name>,
    ) -> Result<Term, Diagnostic> {
        descend(|| {
            let form = match term.kind() {
                TermKind::Broken(error) => return Err(error.clone()),
                TermKind::Defined(index) => return self.erased[*index].clone(),
                TermKind::Ascribe(inner, _)
                | TermKind::Instantiate(inner, _)
                | TermKind::Generalise(_, inner) => {
                    return self.term_under(terms, inner, binders);
                }
                TermKind::Bound(name) => Form::Bound(binders.index_of(*name).expect("it is bound")),
                TermKind::Assumed(index) => Form::Free(self.program.assumptions[*index].name),
                TermKind::Unbound(name) | TermKind::Variable(name) => Form::Free(*name),
                TermKind::Shorthand(index) => {
                    return Ok(terms.bind(self.shorthands[*index].clone()?, |name| {
                        binders.index_of(name)
                    }));
                }
                TermKind::Zero(_) => Form::Zero,
                TermKind::Lambda(name, _, body) => Form::Lambda(
                    Hint(self.variable(*name)),
                    binders.under(&[*name], |binders| self.term_under(terms, body, binders))?,
                ),
                TermKind::Thunk(body) => {
                    let name = self.thunk_variable;
                    Form::Lambda(
                        Hint(name),
                        binders.under(&[name], |binders| self.term_under(terms, body, binders))?,
                    )
                }
                TermKind::Apply(function, arguments) => {
                    return arguments.iter().try_fold(
                        self.term_under(terms, function, binders)?,
                        |function, argument| {
                            self.term_under(terms, argument, binders)
                                .map(|argument| terms.apply(function, argument))
                        },
                    );
                }
                TermKind::ApplyWith(function, argument, _) => Form::Apply(
                    self.term_under(terms, function, binders)?,
                    self.term_under(terms, argument, binders)?,
                ),
                TermKind::Sum(summands) => {
                    let mut parts = Vec::new();
                    for (scalar, summand) in summands {
                        let summand = self.term_under(terms, summand, binders)?;
                        parts.push(scalar.map_or(summand, |scalar| terms.scale(scalar, summand)));
                    }
                    return Ok(terms.sum(&parts));
                }
            };
            Ok(terms.add(form))
        })
    }
}
