//! `reduce` and `audit` on chosen terms. Random ones are in `src/calculus/builder/reduction/tests.rs`.

use crate::common::{check_file, files_in, open, recheck, source};
use lvec::{AuditOptions, Audited, Encoding, Error, Input, ReduceOptions, Verdict};

fn audit(input: &Input, change: impl FnOnce(&mut AuditOptions)) -> Result<Audited, Error> {
    let mut options = AuditOptions::default();
    change(&mut options);
    lvec::audit(input, &options)
}

fn step_to(text: &str, target: &str) -> Result<Audited, Error> {
    audit(&source(text), |options| {
        options.step_to = Some(target.to_owned())
    })
}

fn reduce(term: &str, change: impl FnOnce(&mut ReduceOptions)) -> Result<lvec::Reduced, Error> {
    let mut options = ReduceOptions::default();
    change(&mut options);
    lvec::reduce(&Input::term(term), &options)
}

#[test]
#[rustfmt::skip]
fn each_rule_in_each_context() {
    // Every redex has a multiple of A → A as its type, so it fits every context.
    let rules = [
        ("E1", "0 * t", "0"), ("E2", "1 * t", "t"), ("E3", "2 * 0 @t", "0"), ("E4", "2 * (3 * t)", "6 * t"),
        ("E5", "2 * (t + r + s)", "2 * (t + s) + 2 * r"), ("F1", "2 * t + 3 * t", "5 * t"), ("F2", "2 * (t + r) + t + r", "3 * (t + r)"),
        ("F3", "t + t", "2 * t"), ("F4", "t + 0", "t"), ("B", r"(\x. x) t", "t"), ("A1", "(f + g) t", "f t + g t"),
        ("A2", "f (t + r + s)", "f r + f (s + t)"), ("A3", "(2 * f) t", "2 * f t"), ("A4", "f (2 * t)", "2 * f t"),
        ("A5", "(0 @f) t", "0"), ("A6", "f 0", "0"),
    ];
    let contexts = [("InScale", "7 * (#)"), ("InSum", "a + (#)"), ("InFun", "(#) a"), ("InArg", "g (#)"), ("InLambda", r"\y. (#)")];
    let assumptions = "type U = A -> A; assume a : A; assume t : U; assume r : U; assume s : U; assume f : U -> U; assume g : U -> U;";
    for ((rule, from, to), (congruence, context)) in rules.into_iter().flat_map(|rule| contexts.map(|context| (rule, context))) {
        let text = format!("{assumptions} let claim = {};", context.replace('#', from));
        let audited = step_to(&text, &context.replace('#', to)).unwrap_or_else(|error| panic!("{text}: {error}"));
        let certificate = audited.certificate.encode(Encoding::Ron);
        assert!(certificate.contains(&format!("Rewrite(rule: {rule},")) && certificate.contains(congruence), "{rule} in {context}");
        assert!(recheck(&audited.certificate).claims[0].shows.contains('⇝'));
    }
}

#[test]
fn hadamard_and_the_projections() {
    let audited = audit(&open("examples/hadamard.lvec"), |options| {
        options.claim = Some("back".to_owned())
    })
    .unwrap();
    assert_eq!(
        recheck(&audited.certificate).claims[0].shows,
        "⊢ H plus : True + 0·False ⇝ true : True"
    );
    assert_eq!(
        audited.claims[0].steps.last().unwrap().witness.as_deref(),
        Some("OrderZero: True ⊒ True + 0·False")
    );
    assert_eq!(
        audited.claims[0].groups,
        ["True: true; total 1, coefficient 1"]
    );

    let audited = audit(&open("examples/pairs.lvec"), |options| {
        options.claim = Some("all_four".to_owned())
    })
    .unwrap();
    assert!(
        audited.claims[0]
            .end
            .ends_with("⊢ b + c + b' + c' : U + V + U' + V'"),
        "{audited}"
    );
    assert!(
        audited.claims[0]
            .steps
            .iter()
            .all(|step| step.witness.is_none())
    );
}

#[test]
fn a_normal_term_keeps_its_typing() {
    let audited = audit(&Input::term("true"), |_| {}).unwrap();
    assert_eq!(
        recheck(&audited.certificate).claims[0].shows,
        "⊢ true : True"
    );
}

#[test]
fn a_long_run_grows_at_most_quadratically() {
    let size = |times: usize| {
        let audited = audit(
            &Input::term(format!("{}plus{}", "H (".repeat(times), ")".repeat(times))),
            |_| {},
        )
        .unwrap();
        assert!(
            audited.to_string().lines().count() < 60
                && format!("{audited:#}").lines().count() > 10 * times
        );
        audited.certificate.encode(Encoding::Ron).len()
    };
    assert!(size(100) <= 4 * size(50));
}

#[test]
fn every_typing_of_the_conformance_files() {
    let mut count = 0;
    for file in files_in("tests/conformance/valid") {
        let claims = check_file(&file).unwrap().claims;
        let is_typing = |shows: &str| {
            [" : ", "|-", "⊢"]
                .iter()
                .filter(|sign| shows.contains(*sign))
                .count()
                == 2
                && !shows.contains("~>")
        };
        let typings: Vec<_> = claims
            .into_iter()
            .filter(|claim| is_typing(&claim.shows))
            .map(|claim| claim.name)
            .collect();
        if typings.is_empty() {
            assert_eq!(
                audit(&open(&file), |_| {}).unwrap_err().reason(),
                "not-a-typing"
            );
            continue;
        }
        let audited = recheck(
            &audit(&open(&file), |_| {})
                .unwrap_or_else(|error| panic!("{error}"))
                .certificate,
        );
        assert_eq!(
            audited
                .claims
                .into_iter()
                .map(|claim| claim.name)
                .collect::<Vec<_>>(),
            typings
        );
        count += typings.len();
    }
    assert_eq!(count, 26);
}

#[test]
fn split_instantiation_refines_and_is_flagged() {
    let audited = audit(&open("examples/split-instantiation.lvec"), |_| {}).unwrap();
    assert!(
        audited.claims[0].steps[0].refined_outside_f
            && audited
                .to_string()
                .contains("outside group F: split instantiation")
    );
    assert_eq!(recheck(&audited.certificate).refined_outside_f, 1);

    // A4 can divide the weights by 2 in C, and cannot in Z.
    for (ring, refines) in [("C", false), ("Z", true)] {
        let text = format!(
            r"ring {ring}; assume b : U; assume f : forall X. U -> X; let claim = f (2 * b) @{{1: A; 1: B}};"
        );
        assert_eq!(
            step_to(&text, "2 * f b").unwrap().claims[0].steps[0].refined_outside_f,
            refines
        );
    }
}

#[test]
fn each_obstacle_is_named() {
    let error = audit(
        &open("examples/factorisation-in-argument.lvec"),
        |options| options.strong = true,
    )
    .unwrap_err();
    assert_eq!(
        (error.verdict(), error.reason()),
        (Verdict::Invalid, "factorisation-in-argument")
    );
    assert!(
        error.message().contains("step 1 (F4)") && error.partial().contains("0 steps"),
        "{error}"
    );

    let split = r"assume b : U; assume u : (V -> 2 * (A -> A) - (B -> B)) -> W;
        let claim = u (\z. (\x y. y : forall X. U -> X -> X) b @{2: A; -1: B});";
    assert_eq!(
        step_to(split, r"u (\z y. y)").unwrap_err().reason(),
        "split-instantiation"
    );

    // The witness is x at two types. A variable can stand for x; an application of weight 2 cannot.
    let needs = |argument: &str| {
        let text = format!(
            r"assume v : forall X. X; assume w : A -> 2 * forall X. X; assume a : A;
            let claim = (\(x: forall X. X) (y: A). x @B + x @C) {argument};"
        );
        step_to(&text, &format!(r"(\x y. 2 * x) {argument}"))
    };
    recheck(&needs("v").unwrap().certificate);
    assert_eq!(needs("(w a)").unwrap_err().reason(), "bound-variable");
}

#[test]
fn a_term_that_is_no_reduct_gets_the_nearest_ones() {
    let error = step_to(
        r"assume a : A; assume b : B; let claim = 1 * a + (\x. x) b;",
        "a + b",
    )
    .unwrap_err();
    assert_eq!(error.reason(), "not-a-reduct");
    assert!(
        error.message().contains("E2  a + (λx. x) b") && error.message().contains("B   1·a + b"),
        "{error}"
    );
}

#[test]
fn weak_and_strong_normal_forms() {
    for trace in [false, true] {
        let normal = |term, strong| {
            reduce(term, |options| {
                (options.strong, options.trace) = (strong, trace)
            })
            .unwrap()
            .normal_form
        };
        assert_eq!(normal(r"\y. (\x y. x) y + 0", false), "λy. true y + 0");
        assert_eq!(normal(r"\y. (\x y. x) y + 0", true), "true");
        assert_eq!(normal(r"(\x. x x) (y + z)", false), "y y + z z");
        assert_eq!(normal("true - true", false), "0");
    }
    let steps = reduce(r"2 * id y", |options| options.trace = true)
        .unwrap()
        .trace;
    assert_eq!((&*steps[0].rule, &*steps[0].term), ("B", "2·⟦id y⟧"));
}

#[test]
fn untyped_terms_get_a_note_and_may_run_out_of_fuel() {
    assert!(reduce("H plus", |_| {}).unwrap().notes.is_empty());
    assert!(reduce(r"true id (\x. x x)", |_| {}).unwrap().notes[0].contains("order of steps"));
    for trace in [false, true] {
        let error = reduce(r"(\x. b + x x) (\x. b + x x)", |options| {
            options.trace = trace
        })
        .unwrap_err();
        assert_eq!((error.verdict(), error.reason()), (Verdict::Limit, "fuel"));
        let with_fuel = |fuel| {
            reduce("false (id true) false", |options| {
                (options.trace, options.fuel) = (trace, Some(fuel))
            })
            .is_ok()
        };
        assert!(with_fuel(3) && !with_fuel(2));
    }
}

#[test]
fn each_step_marks_its_redex_and_leaves_the_other_summands_in_place() {
    let text =
        r"assume u : U; assume v : V; assume w : W; let it = 2 * w + (\x. v + x) u + w + 0 * u;";
    let steps = audit(&source(text), |_| {}).unwrap().claims.remove(0).steps;
    assert_eq!(
        steps.iter().map(|step| &*step.redex).collect::<Vec<_>>(),
        [
            "2·w + (λx. v + x) u + w + ⟦0·u⟧",
            "⟦2·w + (λx. v + x) u + w + 0⟧",
            "⟦2·w⟧ + (λx. v + x) u + ⟦w⟧",
            "3·w + ⟦(λx. v + x) u⟧"
        ]
    );
    assert_eq!(steps[3].term, "3·w + v + u");
}

#[test]
fn a_line_that_is_cut_shows_the_part_that_changes() {
    let wide = format!(
        "{} + id true",
        (1..100)
            .map(|k| format!("[{k} * false]"))
            .collect::<Vec<_>>()
            .join(" + ")
    );
    for term in [
        wide,
        format!("{}id true{}", "not (".repeat(100), ")".repeat(100)),
    ] {
        let step = audit(&Input::term(term), |_| {})
            .unwrap()
            .claims
            .remove(0)
            .steps
            .remove(0);
        assert!(
            step.redex.contains("⟦id true⟧") && step.redex.contains('…') && step.redex.len() < 400,
            "{step:?}"
        );
        assert_eq!(step.contractum.as_deref(), Some("true"));
    }
}

#[test]
fn e1_is_taken_as_soon_as_it_applies() {
    let steps = reduce("id true + 1 * true + H (0 * false)", |options| {
        options.trace = true
    })
    .unwrap()
    .trace;
    assert_eq!(
        steps
            .iter()
            .take(2)
            .map(|step| &*step.rule)
            .collect::<Vec<_>>(),
        ["E1", "E2"]
    );
}
