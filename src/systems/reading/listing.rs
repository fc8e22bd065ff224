//! A system as a file of rules that gives the same verdicts, so that a user can see and correct how it was read.

use super::declarations::{Declarations, Declared};
use super::file::RuleFile;
use super::selection::rivals;
use super::system::{Doubt, Generality, Ground, Origin, Schema, Stated, System};
use crate::diagnostic::{Input, file_name};
use crate::systems::formula::{Kind, QUOTATION, Ranking, as_typed, occurring, typed};
use crate::trusted::systems::{Formula, Formulas, Operator, Sort};
use hashbrown::HashSet;

pub fn doubt_text(formulas: &Formulas, doubt: &Doubt) -> String {
    match doubt {
        Doubt::Refuted(model) => model.refutation_of("it", formulas),
        Doubt::IllTyped => "the typing rules of `λ` and application do not give it".to_owned(),
        Doubt::GivesAll => "it has no premise, and gives every line of its judgement".to_owned(),
    }
}

/// A comma would part two names, and a colon would end them.
fn name_of(origin: &Origin) -> String {
    origin.listed_name().replace(',', " ").replace(": ", " ")
}

fn place_of(origin: &Origin) -> String {
    format!("{}:{}", file_name(&origin.place.file), origin.place.line)
}

/// The stated rule, with the conditions that stand for what it leaves to the prose.
fn with_gaps(formulas: &mut Formulas, schema: &Schema) -> Stated {
    let mut stated = schema.stated.clone();
    for (condition, ground) in schema.rule.conditions.iter().zip(&schema.grounds) {
        if let (Ground::Undetermined, Some(meta)) = (ground, formulas.meta(condition.left)) {
            let words = formulas.named_word(&format!("{QUOTATION}what the text says of”"));
            stated
                .conditions
                .push(formulas.node(Operator::Apply, &[words, schema.letters[meta.0]]));
        }
    }
    stated
}

fn rule_line(
    formulas: &Formulas,
    name: &str,
    stated: &Stated,
    has_all_parentheses: bool,
) -> String {
    let show = |formula: &Formula| as_typed(formulas, *formula, has_all_parentheses);
    let mut line = format!("rule {name}: ");
    for (position, premise) in stated.premises.iter().enumerate() {
        line += if position > 0 { "&& " } else { "" };
        for hypothesis in &premise.hypotheses {
            line += &format!("[{}] ... ", show(hypothesis));
        }
        line += &(show(&premise.formula) + " ");
    }
    line += &format!("==> {}", show(&stated.conclusion));
    if !stated.conditions.is_empty() {
        line += &format!(
            " provided {}",
            Vec::from_iter(stated.conditions.iter().map(show)).join(" && ")
        );
    }
    line
}

struct Listing<'l> {
    formulas: &'l mut Formulas,
    ranking: &'l Ranking,
    relation_words: &'l HashSet<String>,
    /// The statements that all the rules are read under.
    heading: String,
    rivals: Vec<&'l Origin>,
    text: String,
}

impl Listing<'_> {
    /// Whether a line is read as the rule that it was printed from.
    fn reads_back(&mut self, line: &str, stated: &Stated, system: &System) -> bool {
        let input = Input::new("listing.rules", format!("{}{line}", self.heading));
        let Ok(files) = RuleFile::read(&input) else {
            return false;
        };
        let Ok(statements) = files[0].statements(self.formulas, self.ranking, self.relation_words)
        else {
            return false;
        };
        let is_store = |letter: &str| system.stores.iter().any(|(_, own)| own == letter);
        let mut normal = |stated: &Stated| {
            stated
                .map(|line| super::replacements::with_updates(self.formulas, line, &is_store))
                .all()
        };
        statements
            .rules
            .first()
            .is_some_and(|rule| normal(&rule.stated) == normal(stated))
    }

    fn unusable(&mut self, origin: &Origin, conclusion: Option<Formula>, cause: &str) {
        let name = name_of(origin);
        self.text += &format!(
            "\n# {}: {name} confirms nothing: {cause}\nunusable {name}",
            place_of(origin)
        );
        if let Some(conclusion) = conclusion {
            self.text += &format!(": {}", as_typed(self.formulas, conclusion, false));
        }
        self.text.push('\n');
    }

    /// What a file would not see by itself, and the sorts that it would.
    fn declarations(&self, schema: &Schema) -> Declarations {
        let mut declarations = Declarations::default();
        for (&letter, metavariable) in schema.letters.iter().zip(&schema.rule.metavariables) {
            let base = self.formulas.base(letter).unwrap_or_default();
            let has_same_sort =
                |(&other, own): (&Formula, &crate::trusted::systems::Metavariable)| {
                    self.formulas.base(other) != Some(base) || own.sort == metavariable.sort
                };
            let is_uniform = schema
                .letters
                .iter()
                .zip(&schema.rule.metavariables)
                .all(has_same_sort)
                && base != "_";
            match metavariable.sort {
                Sort::Numeral if is_uniform => declarations.add(Declared::Numeral, base),
                Sort::Variable if is_uniform => declarations.add(Declared::Variable, base),
                _ => {}
            }
            for declared in [Declared::Undecided, Declared::Metavariable] {
                let is_moot = declared == Declared::Undecided && metavariable.sort > Sort::Single;
                if schema.declarations.has(declared, base) && !is_moot {
                    declarations.add(declared, base);
                }
            }
        }
        declarations
    }

    fn rule(&mut self, schema: &Schema, system: &System) {
        let conclusion = Some(schema.stated.conclusion);
        if let Some(doubt) = &schema.doubt {
            return self.unusable(
                &schema.origin,
                conclusion,
                &doubt_text(self.formulas, doubt),
            );
        }
        if schema.generality == Generality::Example {
            self.text += &format!(
                "\n# {}: {} is only one use of the rule of that name\n",
                place_of(&schema.origin),
                name_of(&schema.origin)
            );
            return;
        }
        let stated = with_gaps(self.formulas, schema);
        let lines = [false, true]
            .map(|all| rule_line(self.formulas, &name_of(&schema.origin), &stated, all));
        let Some(line) = lines
            .iter()
            .find(|line| self.reads_back(line, &stated, system))
        else {
            return self.unusable(
                &schema.origin,
                None,
                &format!(
                    "a file of rules cannot spell it, though its document can use it as `{}`",
                    lines[0]
                ),
            );
        };
        self.text += &format!("\n# {}", place_of(&schema.origin));
        for fresh in &schema.rule.fresh {
            let name = schema.rule.metavariables[fresh.variable.0].name;
            self.text += &format!("; {} is an eigenvariable", self.formulas.names.text(name));
        }
        self.text += &format!("\n{line}\n");
        let declarations = self.declarations(schema);
        for declared in [
            Declared::Variable,
            Declared::Numeral,
            Declared::Metavariable,
            Declared::Undecided,
        ] {
            let letters: Vec<String> = declarations
                .all(declared)
                .map(|letter| typed(Kind::Letter, letter))
                .collect();
            if !letters.is_empty() {
                self.text += &format!("  where {} {}\n", declared.keyword(), letters.join(" "));
            }
        }
        let has_rival = self
            .rivals
            .iter()
            .any(|&rival| std::ptr::eq(rival, &*schema.origin));
        if let (Some(section), true) = (schema.origin.section, has_rival) {
            self.text += &format!("  where section {section}\n");
        }
        if self.formulas.is_sequent(schema.stated.conclusion) {
            self.text += &format!("  where contexts {}\n", schema.structure.name());
        }
    }

    fn grammar(&mut self, system: &System) {
        for productions in system
            .grammar
            .chunk_by(|one, next| one.category == next.category)
        {
            let category = &productions[0].category;
            let kind = if category.chars().count() == 1 {
                Kind::Letter
            } else {
                Kind::Word
            };
            let show = |formula: Formula| as_typed(self.formulas, formula, true);
            let has_bar = |formula: &Formula| {
                occurring(self.formulas, &[*formula])
                    .into_iter()
                    .any(|part| self.formulas.infix_sign(part) == Some("|"))
            };
            let written = productions.iter().map(|production| {
                production
                    .formula
                    .filter(|formula| !has_bar(formula))
                    .map_or("…".to_owned(), show)
            });
            self.text += &format!(
                "{} ::= {}\n",
                typed(kind, category),
                Vec::from_iter(written).join(" | ")
            );
        }
    }
}

/// `arrows` are the turnstiles of the document.
pub fn listing(
    formulas: &mut Formulas,
    system: &System,
    ranking: &Ranking,
    relation_words: &HashSet<String>,
    arrows: &[char],
) -> String {
    let mut heading = String::new();
    for arrow in arrows {
        heading += &format!("turnstile {arrow}\n");
    }
    for example in ranking.examples() {
        heading += &format!("group {example}\n");
    }
    let mut listing = Listing {
        rivals: rivals(formulas, system).concat(),
        formulas,
        ranking,
        relation_words,
        text: heading.clone(),
        heading,
    };
    if let Some(shared) = system.schemas.first().map(|schema| &schema.declarations) {
        for declared in [Declared::Constant, Declared::Partial] {
            for letter in shared.all(declared) {
                listing.text += &format!("{} {letter}\n", declared.keyword());
            }
        }
        listing.text += if shared.has_assumptions {
            "assumptions\n"
        } else {
            ""
        };
    }
    for symbols in system.spellings.iter().filter(|symbols| symbols.len() > 1) {
        listing.text += &format!("spellings {}\n", symbols.join(" "));
    }
    listing.grammar(system);
    for readings in system.schemas.chunk_by(|one, next| {
        std::rc::Rc::ptr_eq(&one.origin, &next.origin) && one.stated.all() == next.stated.all()
    }) {
        listing.rule(&readings[0], system);
    }
    for rule in &system.unusable {
        listing.unusable(&rule.origin, rule.conclusion, rule.cause);
    }
    listing.text
}
