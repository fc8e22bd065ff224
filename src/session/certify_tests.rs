//! A builder that lies: it answers for one derivation with the steps of another, which the kernel accepts.

use super::Session;
use crate::calculus::check::lines::{ShortcutKind, Unconfirmed};
use crate::calculus::source::Subject;
use crate::diagnostic::{Input, Status};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::limits::Limits;

type Answer = Result<Vec<ShortcutKind>, Unconfirmed>;

/// Gives the steps of the first derivation for the second. `lines[i]` is the line of the first whose step
/// stands for line `i` of the second. Lines are counted from the leaves to the root.
fn lie_in(input: &Input, lines: &[Option<usize>]) -> Answer {
    let session = Session::default();
    let job = || {
        let mut loaded = session.load(input, &[])?;
        let mut found = session.derivations(&mut loaded, &[Subject::Derivation(0)], false);
        let (_, honest) = found.outcomes.pop().unwrap();
        assert_eq!(honest.status, Status::Valid, "{:?}", honest.faults);
        let step = |line: usize| honest.found.steps.iter().find(|it| it.0 == line).unwrap().1;
        let mut lie = honest.clone();
        lie.notes.clear();
        lie.found.steps = (0..lines.len())
            .filter_map(|index| Some((index, step(lines[index]?))))
            .collect();
        lie.found.claims[0].name = loaded.reader.program.derivations[1].name.clone();
        found.outcomes.push((Subject::Derivation(1), lie));
        let (_, mut answers) = loaded.confirmations(&found, Spelling::Compact)?;
        Ok(match answers.remove(&1).unwrap() {
            Ok(shortcuts) => Ok(shortcuts.iter().map(|it| it.kind).collect()),
            Err(refusal) => Err(refusal.cause),
        })
    };
    session.run(input, &Limits::default(), job).unwrap()
}

fn lie(honest: &str, written: &str, lines: &[usize]) -> Answer {
    let text = format!("proof honest: {honest}\nproof written: {written}\n");
    let lines: Vec<_> = lines.iter().copied().map(Some).collect();
    lie_in(&Input::new("a.lvec", text), &lines)
}

const IDENTITY: &str = r"|- \x. x : A -> A by { x: A |- x : A; }";
const CONSTANT: &str =
    r"|- \x y. x : A -> B -> A by { x: A |- \y. x : B -> A by { x: A, y: B |- x : A; } }";
const GENERAL: &str =
    r"y: B |- \x. x : forall A. A -> A by { y: B |- \x. x : A -> A by { y: B, x: A |- x : A; } }";

#[test]
fn the_truth_is_confirmed() {
    assert_eq!(lie(IDENTITY, IDENTITY, &[0, 1]), Ok(vec![]));
    assert_eq!(lie(GENERAL, GENERAL, &[0, 1, 2]), Ok(vec![]));
}

#[test]
fn a_line_without_a_step() {
    let text = format!("proof honest: {IDENTITY}\nproof written: {IDENTITY}\n");
    let answer = lie_in(&Input::new("a.lvec", text), &[None, Some(1)]);
    assert_eq!(answer, Err(Unconfirmed::NoStep));
}

#[test]
fn a_step_that_shows_another_type() {
    let written = r"|- \x. x : A -> B by { x: A |- x : A; }";
    assert_eq!(
        lie(IDENTITY, written, &[0, 1]),
        Err(Unconfirmed::OtherJudgement)
    );
}

#[test]
fn a_step_that_assumes_more_than_is_written() {
    let written = r"|- \x. x : A -> A by { |- x : A; }";
    assert_eq!(
        lie(IDENTITY, written, &[0, 1]),
        Err(Unconfirmed::OtherContext)
    );
}

#[test]
fn a_true_line_that_does_not_rest_on_its_premise() {
    let honest = r"y: C |- (\x. x) y : C by { y: C |- \x. x : C -> C by { y: C, x: C |- x : C; } y: C |- y : C; }";
    let written = r"y: C |- \x. x : C -> C by { y: C |- y : C; }";
    assert_eq!(
        lie(honest, written, &[2, 1]),
        Err(Unconfirmed::UnusedPremise)
    );
}

#[test]
fn two_rules_on_one_line() {
    let written = r"y: B |- \x. x : forall A. A -> A by { y: B, x: A |- x : A; }";
    assert_eq!(
        lie(GENERAL, written, &[0, 2]),
        Err(Unconfirmed::SeveralRules)
    );
}

#[test]
fn another_rule_than_the_one_named() {
    let written = r"|- \x. x : A -> A by arrowE { x: A |- x : A; }";
    assert_eq!(lie(IDENTITY, written, &[0, 1]), Err(Unconfirmed::OtherRule));
}

#[test]
fn other_instances_than_those_given() {
    let honest = r"f: forall X. X |- f : A by { f: forall X. X |- f : forall X. X; }";
    let written =
        r"f: forall X. X |- f : A by forallE with B { f: forall X. X |- f : forall X. X; }";
    assert_eq!(
        lie(honest, written, &[0, 1]),
        Err(Unconfirmed::OtherInstances)
    );
}

#[test]
fn a_false_annotation() {
    let written = r"|- \x: B. x : A -> A by { x: A |- x : A; }";
    assert_eq!(
        lie(IDENTITY, written, &[0, 1]),
        Err(Unconfirmed::FalseAnnotation)
    );
}

#[test]
fn a_generalised_variable_that_a_hidden_assumption_has() {
    let honest = r"|- \y. y : forall A. A -> A by { |- \y. y : A -> A by { y: A |- y : A; } }";
    let written = r"x: A, x: B |- \y. y : forall A. A -> A by { x: A, x: B |- \y. y : A -> A; }";
    assert!(lie(honest, written, &[1, 2]).is_err());
}

#[test]
fn a_claim_that_is_not_the_root() {
    let written = r"x: A |- \y. x : B -> A by { x: A, y: B |- x : A; }";
    assert_eq!(
        lie(CONSTANT, written, &[0, 1]),
        Err(Unconfirmed::OtherClaim)
    );
}

fn typeset_lie(honest: &str, written: &str, lines: &[Option<usize>]) -> Answer {
    let text = format!("\\usepackage{{proof}}\n\\[ {honest} \\]\n\\[ {written} \\]\n");
    lie_in(&Input::new("a.tex", text), lines)
}

#[test]
fn a_false_side_condition() {
    let tree = |condition: &str| {
        format!(
            r"\infer{{y:B \vdash \lambda x.x : \forall A. A \to A}}{{\infer{{y:B \vdash \lambda x.x : A \to A}}{{y:B, x:A \vdash x:A}} {condition}}}"
        )
    };
    let lines = [Some(0), Some(1), None, Some(2)];
    let answer = |condition| typeset_lie(&tree(""), &tree(condition), &lines);
    assert_eq!(answer(r"& A \notin FV(y:B)"), Ok(vec![]));
    assert_eq!(
        answer(r"& B \notin FV(y:B)"),
        Err(Unconfirmed::FalseCondition)
    );
}

#[test]
fn a_marked_leaf_that_is_not_discharged() {
    let tree = |leaf: &str| format!(r"\infer[1]{{\lambda y.x : A \to A}}{{{leaf}}}");
    let answer = typeset_lie(&tree("x:A"), &tree("[x:A]^1"), &[Some(0), Some(1)]);
    assert_eq!(answer, Err(Unconfirmed::NotDischarged));
}

#[test]
fn shortcuts_that_the_builder_does_not_name() {
    let several = r"|- \x y. x : A -> B -> A by { x: A, y: B |- x : A; }";
    assert_eq!(
        lie(CONSTANT, several, &[0, 2]),
        Ok(vec![ShortcutKind::SeveralRules])
    );
    let inferred = r"|- \x y. x : A -> B -> A by { x: A |- \y. x : B -> A; }";
    assert_eq!(
        lie(CONSTANT, inferred, &[1, 2]),
        Ok(vec![ShortcutKind::Inferred])
    );
    for (tree, kind) in [
        (
            r"y: B |- \x. x : A -> A by { x: A |- x : A; }",
            ShortcutKind::Weakening,
        ),
        (
            r"f: A -> B, y: A |- f y : B by { f: A -> B, y: A |- y : A; }",
            ShortcutKind::PremiseLeftOut,
        ),
        (
            r"x: A |- \x. x : B -> B by { x: A, x: B |- x : B; }",
            ShortcutKind::Shadowing,
        ),
    ] {
        assert_eq!(lie(tree, tree, &[0, 1]), Ok(vec![kind]), "{tree}");
    }
}
