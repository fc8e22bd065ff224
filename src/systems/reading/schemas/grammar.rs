//! The categories that restrict a metavariable: those of a grammar (`v ::= true | λx.t`), and those that rules define (`true value`).

use crate::systems::formula::{Kind, Notation, Parser, Ranking, Token, base, occurring, outermost};
use crate::systems::reading::conditions::predication;
use crate::systems::reading::system::{Production, Stated};
use crate::tex::Gap;
use crate::trusted::systems::{
    Category, Form, Formula, Formulas, Grammar, Meta, Operator, Slot, Sort,
};
use hashbrown::{HashMap, HashSet};

/// The category of values where no grammar has one.
pub const VALUES: &str = "values";

/// The productions of a display, which may have several grammars.
pub fn productions(
    tokens: &[Token],
    formulas: &mut Formulas,
    ranking: &Ranking,
) -> Vec<Production> {
    let signs: Vec<usize> = outermost(tokens)
        .filter(|it| it.1.is_any(&["::=", "⩴"]))
        .map(|it| it.0)
        .collect();
    let is_apart = |position: &usize| tokens[*position].gap >= Some(Gap::Wide);
    let start_of = |sign: usize| {
        (0..sign)
            .rev()
            .find(is_apart)
            .unwrap_or(if sign == signs[0] { 0 } else { sign - 1 })
    };
    let notation = Notation::default();
    let mut parser = Parser::new(formulas, &notation, ranking);
    let mut productions = Vec::new();
    for (index, &sign) in signs.iter().enumerate() {
        let left = &tokens[start_of(sign)..sign];
        let has_letters = left.iter().any(|it| it.kind == Kind::Letter);
        let names = left.iter().filter(|it| {
            it.kind
                == if has_letters {
                    Kind::Letter
                } else {
                    Kind::Word
                }
        });
        let end = signs
            .get(index + 1)
            .map_or(tokens.len(), |&next| start_of(next))
            .max(sign + 1);
        let right = &tokens[sign + 1..end];
        let has_bars = outermost(right).any(|it| it.1.is("|"));
        let cuts = outermost(right)
            .filter(|(_, it)| it.is("|") || it.gap >= Some(Gap::Wide) && it.kind != Kind::Close);
        let cuts: Vec<usize> = [0]
            .into_iter()
            .chain(cuts.map(|it| it.0))
            .chain([right.len()])
            .collect();
        let mut is_expected = true;
        let mut alternatives = Vec::new();
        for piece in cuts.windows(2).map(|it| &right[it[0]..it[1]]) {
            let follows_bar = piece.first().is_some_and(|it| it.is("|"));
            let piece = &piece[usize::from(follows_bar)..];
            let piece = &piece[..piece
                .iter()
                .rposition(|it| !it.is_any(&[",", ".", ";"]))
                .map_or(0, |it| it + 1)];
            is_expected |= follows_bar || !has_bars;
            // What follows a production in its row describes it.
            if is_expected && !piece.is_empty() {
                let has_dots = piece.iter().any(|it| it.is("…"));
                alternatives.push(parser.line(piece).ok().filter(|_| !has_dots));
                is_expected = false;
            }
        }
        for name in names {
            let category = || base(&name.text).to_owned();
            productions.extend(alternatives.iter().map(|&formula| Production {
                category: category(),
                formula,
            }));
        }
    }
    productions
}

fn name_of(formulas: &Formulas, formula: Formula) -> Option<&str> {
    match *formulas.form(formula) {
        Form::Letter(name) | Form::Word(name) => Some(base(formulas.names.text(name))),
        _ => None,
    }
}

/// What a grammar says of the letters of rules.
#[derive(Default)]
pub struct Categories {
    pub grammar: Grammar,
    /// The names of all categories of the grammar.
    pub declared: HashSet<String>,
    /// Those that hold only some of the terms, each with its name in the kernel's grammar.
    pub restricting: HashMap<String, Formula>,
    pub numerals: HashSet<String>,
}

impl Categories {
    pub fn of(formulas: &mut Formulas, productions: &[Production], rules: &[&Stated]) -> Self {
        let mut categories = Self {
            declared: productions.iter().map(|it| it.category.clone()).collect(),
            ..Self::default()
        };
        let mut names: Vec<String> = categories.declared.iter().cloned().collect();
        names.sort();
        for name in &names {
            let own = || productions.iter().filter(|it| it.category == *name);
            let is_number = |it: Formula| matches!(formulas.form(it), Form::Number(_));
            let is_endless =
                own().any(|it| it.formula.is_none()) && own().any(|it| it.formula.is_some());
            let is_part = |it: &Production| {
                it.category != *name
                    && it.formula.and_then(|it| name_of(formulas, it)) == Some(name)
            };
            if is_endless && own().flat_map(|it| it.formula).all(is_number) {
                categories.numerals.insert(name.clone());
            } else if matches!(&**name, "v" | "w" | "V" | "nv")
                || productions.iter().any(is_part) && !is_endless
            {
                let category = formulas.names.intern(&format!("the grammar of {name}"));
                categories
                    .restricting
                    .insert(name.clone(), formulas.add(Form::Word(category)));
            }
        }
        for production in productions {
            if let Some(&category) = categories.restricting.get(&production.category) {
                categories.add(formulas, category, production.formula, &HashMap::new());
            }
        }
        for rule in rules {
            categories.add_rule(formulas, rule);
        }
        categories.add_values(formulas);
        categories
    }

    /// A rule such as `succ(v) value` under `v value`.
    fn add_rule(&mut self, formulas: &mut Formulas, rule: &Stated) {
        let Some([word, subject]) = predication(formulas, rule.conclusion) else {
            return;
        };
        let mut parts = HashMap::new();
        let mut is_production = rule.conditions.is_empty();
        for premise in &rule.premises {
            match predication(formulas, premise.formula) {
                Some([own, letter])
                    if formulas.is_name(letter)
                        && formulas.is_free(letter, subject)
                        && letter != subject =>
                {
                    is_production &= parts.insert(letter, own).is_none()
                }
                _ => is_production = false,
            }
        }
        let is_letter = |it: &Formula| matches!(formulas.form(*it), Form::Letter(_));
        let occurrences = occurring(formulas, &[subject])
            .into_iter()
            .flat_map(|it| formulas.parts(it));
        let letters: Vec<&Formula> = occurrences.filter(|it| is_letter(it)).collect();
        let is_linear = letters.len() == HashSet::<&&Formula>::from_iter(&letters).len();
        let is_restricted =
            name_of(formulas, subject).is_some_and(|it| self.restricting.contains_key(it));
        is_production &= is_linear && (!is_letter(&subject) || is_restricted);
        self.add(formulas, word, is_production.then_some(subject), &parts);
    }

    /// Numerals, names and abstractions are values. Anything else may be one.
    fn add_values(&mut self, formulas: &mut Formulas) {
        let [numeral, name, any] = [Sort::Numeral, Sort::Variable, Sort::Any]
            .map(|it| self.slot(formulas, Slot::Sort(it)));
        let mut productions = vec![numeral, name];
        for sign in ["λ", "fun", "fn"] {
            let binder = Operator::Binder(formulas.names.intern(sign));
            productions.extend([
                formulas.node(binder, &[name, any]),
                formulas.node(binder, &[name, any, any]),
            ]);
        }
        let category = formulas.names.intern(VALUES);
        self.grammar.categories.push(Category {
            name: formulas.add(Form::Word(category)),
            productions,
            is_partial: true,
        });
    }

    fn slot(&mut self, formulas: &mut Formulas, slot: Slot) -> Formula {
        self.grammar.slots.push(slot);
        formulas.add(Form::Meta(Meta(self.grammar.slots.len() - 1)))
    }

    fn pattern(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        parts: &HashMap<Formula, Formula>,
    ) -> Formula {
        let is_letter = matches!(formulas.form(formula), Form::Letter(_));
        let slot = match name_of(formulas, formula) {
            _ if parts.contains_key(&formula) => Slot::Category(parts[&formula]),
            Some(name) if self.restricting.contains_key(name) => {
                Slot::Category(self.restricting[name])
            }
            Some(name) if self.numerals.contains(name) => Slot::Sort(Sort::Numeral),
            Some(name) if self.declared.contains(name) => Slot::Sort(Sort::Any),
            Some("n" | "m" | "i" | "k") if is_letter => Slot::Sort(Sort::Numeral),
            Some("x" | "y") if is_letter => Slot::Sort(Sort::Variable),
            Some(_) if is_letter => Slot::Sort(Sort::Any),
            _ => {
                return formulas.with_parts(formula, |formulas, part| {
                    self.pattern(formulas, part, parts)
                });
            }
        };
        self.slot(formulas, slot)
    }

    /// The category that a production is, if it is nothing more.
    fn as_category(&self, formulas: &Formulas, production: Formula) -> Option<Formula> {
        match *formulas.form(production) {
            Form::Meta(Meta(slot)) => match self.grammar.slots[slot] {
                Slot::Category(name) => Some(name),
                Slot::Sort(_) => None,
            },
            _ => None,
        }
    }

    /// Whether one category is another, or holds all of it through productions that are just a category.
    fn includes(&self, formulas: &Formulas, outer: Formula, inner: Formula) -> bool {
        let mut pending = vec![outer];
        let mut seen = HashSet::new();
        while let Some(name) = pending.pop() {
            if let Some(category) = self.find(name).filter(|_| seen.insert(name)) {
                pending.extend(
                    category
                        .productions
                        .iter()
                        .filter_map(|&it| self.as_category(formulas, it)),
                );
            }
        }
        outer == inner || seen.contains(&inner)
    }

    pub fn find(&self, name: Formula) -> Option<&Category> {
        self.grammar.categories.iter().find(|it| it.name == name)
    }

    fn add(
        &mut self,
        formulas: &mut Formulas,
        name: Formula,
        production: Option<Formula>,
        parts: &HashMap<Formula, Formula>,
    ) {
        if self.find(name).is_none() {
            self.grammar.categories.push(Category {
                name,
                productions: Vec::new(),
                is_partial: false,
            });
        }
        let pattern = production.map(|it| self.pattern(formulas, it, parts));
        let is_circular = |&it: &Formula| {
            self.as_category(formulas, it)
                .is_some_and(|own| self.includes(formulas, own, name))
        };
        // A letter that nothing explains, such as `c` for constants, does not stand for every term.
        let is_unexplained = |&it: &Formula| matches!(*formulas.form(it), Form::Meta(Meta(slot)) if matches!(self.grammar.slots[slot], Slot::Sort(Sort::Any)));
        let pattern = pattern.filter(|it| !is_circular(it) && !is_unexplained(it));
        let mut categories = self.grammar.categories.iter_mut();
        let category = categories.find(|it| it.name == name).expect("it was added");
        category.is_partial |= pattern.is_none();
        category.productions.extend(pattern);
    }
}
