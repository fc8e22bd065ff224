//! For a step that is open, the one comment that would settle it, or why none can.

use super::cause::{Cause, Evidence, Obstacle};
use super::wording::{called, quote};
use crate::systems::formula::{as_typed, is_context_name};
use crate::systems::reading::{Derivation, Entry, Ground, Origin};
use crate::systems::search::Fit;
use crate::trusted::systems::{Formula, Formulas, Operator, Refusal, Truth};

pub const VOUCHING: &str = "if the rule is meant as it stands, put `% lvec: rule` before it";

fn restating(origin: &Origin) -> String {
    format!(
        "`% lvec: rule {}: PREMISE && … ==> CONCLUSION` states the rule in a form that lvec can use",
        origin.listed_name()
    )
}

/// The step itself as a rule, with the name that it has.
fn stating(formulas: &Formulas, derivation: &Derivation, index: usize) -> String {
    let labels = &derivation.written[index].labels;
    let name = labels
        .first()
        .map_or("NAME".to_owned(), |label| label.segments.join(" "));
    let lines: Vec<String> = derivation
        .step(index)
        .into_iter()
        .map(|line| as_typed(formulas, line, false))
        .collect();
    let (conclusion, premises) = lines.split_last().expect("a step has a conclusion");
    let rule = format!("{} ==> {conclusion}", premises.join(" && "));
    let shown = if rule.chars().count() <= 80 {
        rule.trim_start()
    } else {
        "PREMISE && … ==> CONCLUSION"
    };
    format!("if this is a rule of yours, state it: `% lvec: rule {name}: {shown}`")
}

fn of_condition(formulas: &Formulas, fit: &Fit, position: usize) -> String {
    let schema = fit.entry.schema();
    let condition = schema.rule.conditions[position];
    let letter = formulas
        .meta(condition.left)
        .map(|meta| schema.letters[meta.0]);
    let letter = letter
        .and_then(|letter| formulas.base(letter))
        .unwrap_or("…");
    match schema.grounds[position] {
        Ground::UndecidedSort => format!(
            "`% lvec: constants {letter}` says that it stands for itself, and `% lvec: metavariables {letter}` that it stands for anything"
        ),
        Ground::Category => {
            format!("`% lvec: {letter} ::= … | …` gives the whole grammar of `{letter}`")
        }
        Ground::Undetermined => {
            format!("`% lvec: provided {letter} = …` before the rule says what it is")
        }
        Ground::Written(_) if !fit.entry.is_standard() && !schema.is_understood() => {
            restating(&schema.origin)
        }
        Ground::Written(_) => format!(
            "`% lvec: ${} = …$` says what a name stands for; nothing else can decide this",
            named_context(formulas, &fit.candidate.values)
        ),
        Ground::Unfollowed(_) => {
            "no comment can settle this, since the kernel cannot follow such a rule".to_owned()
        }
    }
}

fn named_context<'f>(formulas: &'f Formulas, values: &[Formula]) -> &'f str {
    let members = values.iter().flat_map(|&value| formulas.members(value));
    members
        .filter_map(|member| formulas.name(member))
        .find(|name| is_context_name(name))
        .unwrap_or("NAME")
}

fn of_rule(entry: &Entry) -> String {
    match entry.schema().doubt {
        Some(_) => format!("{} is in doubt; {VOUCHING}", called(entry)),
        None => format!(
            "lvec does not understand all of {}; {}",
            called(entry),
            restating(&entry.schema().origin)
        ),
    }
}

fn of_undecided(formulas: &Formulas, cause: &Cause) -> String {
    match cause {
        Cause::LeftOut => {
            "no comment can stand for a derivation; `% lvec: skip` before the tree leaves it out"
                .to_owned()
        }
        Cause::Doubted(_) => VOUCHING.to_owned(),
        Cause::Unusable(rule) => restating(&rule.origin),
        Cause::Restricted(_) => "a standard rule, or one of another section, gives this step; `% lvec: skip` before the drawn rule takes that out of use".to_owned(),
Cause::OtherSystem(_) => "`% lvec: system NAME` says which system is meant".to_owned(),
        Cause::Refused(fit, Refusal::Condition(position, Truth::Undecided)) => {
            of_condition(formulas, fit, *position)
        }
        Cause::Refused(fit, Refusal::Uncomputed) if !fit.entry.is_standard() => {
            restating(&fit.entry.schema().origin)
        }
        _ => "no comment can settle this; `% lvec: skip` before the tree leaves it out".to_owned(),
    }
}

/// `None` for a step that is wrong.
pub(super) fn hint(
    formulas: &Formulas,
    derivation: &Derivation,
    evidence: &Evidence,
) -> Option<String> {
    let typed = |formula: Formula| as_typed(formulas, formula, false);
    Some(match evidence.witness.as_ref().err()? {
        Obstacle::Undecided => of_undecided(formulas, &evidence.cause),
        Obstacle::Hypothesis | Obstacle::NoRuleMeant => stating(formulas, derivation, evidence.line),
        Obstacle::Rule(entry) => of_rule(entry),
        Obstacle::Unusable(rule) => format!("lvec cannot use {}, which may give this step; {}", rule.origin.listed_name(), restating(&rule.origin)),
        Obstacle::Structure(entry) => format!("it follows by {} if contexts are sets; `% lvec: contexts sets` says so, and `% lvec: contexts multisets` denies it", called(entry)),
        Obstacle::Part(part) if formulas.is_name(*part) => format!("{} may stand for something else; `% lvec: ${} = …$` says what", quote(formulas, *part), typed(*part)),
        Obstacle::Part(part) if formulas.operator(*part) == Some(Operator::Holding) => "a letter under a quantifier may have its variable free, and no comment can deny that; write the variables of each letter out".to_owned(),
Obstacle::Part(part) => format!("lvec does not know what {} comes to, and no comment can tell it; write that out", quote(formulas, *part)),
        Obstacle::ObscureLine => "lvec may not read these lines as they are meant; `% lvec: \\def…` says what an unknown command prints, and no comment mends anything else".to_owned(),
        Obstacle::Abbreviation([letter, meaning]) => format!("the tree follows if {} is an abbreviation; `% lvec: ${} = {}$` says so", quote(formulas, *letter), typed(*letter), typed(*meaning)),
        Obstacle::Grouping(grouping) => format!("it follows with the grouping `{grouping}`; add the parentheses, or declare that with `% lvec: group …`"),
    })
}
