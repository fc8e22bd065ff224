//! Every condition of the kernel, with a case that is refused for that very reason.

use crate::common::{certificate, check_text, kernel_equates, source};
use lvec::{Input, Limits, Verdict};

#[track_caller]
fn accepts(header: &str, steps: &[&str], claim: &str) {
    check_text(&certificate(header, steps, claim)).unwrap_or_else(|error| panic!("{error}"));
}

#[track_caller]
fn fails(text: &str, at: &str, reason: &str) {
    let error = check_text(text).expect_err(text);
    assert_eq!(
        (error.verdict(), error.at(), error.reason()),
        (Verdict::Invalid, Some(at), reason),
        "{error}"
    );
}

/// The last step is refused.
#[track_caller]
fn refuses(steps: &[&str], last: &str, reason: &str) {
    fails(
        &certificate("", &[steps, &[last]].concat(), "A == A"),
        &(steps.len() + 1).to_string(),
        reason,
    );
}

#[track_caller]
fn proves(steps: &[&str], last: &str, claim: &str) {
    accepts("", &[steps, &[last]].concat(), claim);
}

fn ax(var: &str, ty: &str) -> String {
    format!("Ax(var: `{var}`, type: `{ty}`)")
}

const X: &str = "Ax(var: `x`, type: `X`)";
const Y: &str = "Ax(var: `y`, type: `Y`)";
const REFL: &str = "OrderRefl(type: `A`)";

#[test]
fn header() {
    for (header, at, reason) in [
        ("ring: `Q`,", "Q", "unknown-ring"),
        ("ring: `Z/1`,", "Z/1", "unknown-ring"),
        ("ring: `Z/0`,", "Z/0", "unknown-ring"),
        ("ring: `Z/+2`,", "Z/+2", "unknown-ring"),
        ("ring: `Z/`,", "Z/", "unknown-ring"),
        ("symbols: [`a`, `a`],", "a", "bad-symbol"),
        ("symbols: [`%a`],", "%a", "bad-symbol"),
        ("symbols: [`cos`],", "cos", "bad-symbol"),
        ("symbols: [`π`],", "π", "bad-symbol"),
        ("symbols: [`a b`],", "a b", "syntax"),
        ("symbols: [`é`, `e\u{301}`],", "e\u{301}", "bad-symbol"),
        ("types: [(`T`, `B`), (`T`, `B`)],", "T", "duplicate"),
        ("terms: [(`t`, `b`), (`t`, `b`)],", "t", "duplicate"),
        (
            "types: [(`T`, `R -> R`), (`R`, `B`)],",
            "R",
            "defined-after-use",
        ),
        (
            "terms: [(`t`, `r r`), (`r`, `b`)],",
            "r",
            "defined-after-use",
        ),
        ("types: [(`%T`, `B`)],", "%T", "misplaced"),
        ("types: [(`forall`, `B`)],", "forall", "syntax"),
        (
            "types: [(`T`, `B`), (`R`, `forall T. T`)],",
            "R",
            "binds-abbreviation",
        ),
        (
            "terms: [(`t`, `b`), (`r`, `λt. t`)],",
            "r",
            "binds-abbreviation",
        ),
    ] {
        fails(&certificate(header, &[REFL], "|- A >= A"), at, reason);
    }
}

#[test]
fn claims() {
    let with_claims = |claims: &str| {
        format!("Certificate(format: 1, steps: [(id: `1`, by: {X})], claims: [{claims}])")
            .replace('`', "\"")
    };
    let claim = "(name: `c`, step: `1`, shows: `x: X |- x : X`),";
    fails(&with_claims(""), "claims", "no-claims");
    fails(&with_claims(&claim.repeat(2)), "c", "duplicate");
    fails(&with_claims(&claim.replace('1', "2")), "c", "unknown-step");
    for (shows, reason) in [
        ("X == X", "stated-kind"),
        ("x: Y |- x : X", "contexts-disagree"),
        ("x: X, y: 2 * Y |- x : X", "not-unit"),
        ("x: X, y: Y, y: Y |- x : X", "listed-twice"),
        ("y: X |- x : X", "missing-assumption"),
        ("x : X", "syntax"),
        ("x: X, |- x : X", "syntax"),
        ("x: X |- x : X X", "misplaced"),
        ("x: X |- x : X : X", "syntax"),
        ("x: X |- X == X", "syntax"),
        ("%x: X |- x : X", "misplaced"),
    ] {
        fails(&certificate("", &[X], shows), "claim", reason);
    }
    // A step that no claim cites is checked all the same.
    fails(
        &certificate("", &[&ax("x", "2 * X"), REFL], "|- A >= A"),
        "1",
        "not-unit",
    );
}

#[test]
fn both_sides_of_every_statement_are_compared() {
    let keeps = [
        X,
        "ScaleI(of: `1`, scalar: `1`)",
        "Rewrite(rule: E2, from: `1 * x`, to: `x`)",
        "Keeps(before: `2`, step: `3`, after: `1`)",
    ];
    for (steps, shows, reason) in [
        (
            &["Module(left: `A`, right: `A`)"][..],
            "B == A",
            "stated-type",
        ),
        (&["Module(left: `A`, right: `A`)"], "A == B", "stated-type"),
        (&[REFL], "|- B >= A", "stated-type"),
        (&[REFL], "|- A >= B", "stated-type"),
        (&keeps[..3], "1 * y --> x", "stated-term"),
        (&keeps[..3], "1 * x --> y", "stated-term"),
        (&keeps, "x: X |- x : X ~> x : X", "stated-term"),
        (&keeps, "x: X |- 1 * x : X ~> 1 * x : X", "stated-term"),
        (&keeps, "x: X |- 1 * x : Y ~> x : X", "stated-type"),
        (&keeps, "x: X |- 1 * x : X ~> x : Y", "stated-type"),
        (&keeps, "|- 1 * x : X ~> x : X", "missing-assumption"),
    ] {
        fails(&certificate("", steps, shows), "claim", reason);
    }
}

#[test]
fn abbreviations_are_captured_and_read_once() {
    let header = "types: [(`F`, `X -> Y`), (`G`, `forall H. H -> F`), (`H`, `forall Y. G`)],";
    for (left, right) in [
        ("forall X. F", "forall Z. Z -> Y"),
        ("forall Y X. F", "forall A B. B -> A"),
        ("forall X X. F", "forall A B. B -> Y"),
        (
            "forall X. (forall X. F) -> F",
            "forall A. (forall B. B -> Y) -> A -> Y",
        ),
        ("(forall X. F) -> F", "(forall B. B -> Y) -> X -> Y"),
        ("H", "forall A B. B -> X -> A"),
    ] {
        kernel_equates(header, left, right).unwrap();
    }
    let identity = "Rewrite(rule: E2, from: `1 * λx. [t]`, to: `λy z. y w`)";
    accepts(
        "terms: [(`t`, `x w`)], types: [(`t`, `A`)], symbols: [`t`],",
        &[identity],
        "1 * λx _. t --> λx. [x w]",
    );
}

#[test]
fn abstraction() {
    refuses(&[X], "ArrowI(of: `1`, var: `y`, type: `2 * Y`)", "not-unit");
    refuses(&[X], "ArrowI(of: `1`, var: `%y`, type: `Y`)", "misplaced");
    refuses(&[X], "ArrowI(of: `1`, var: `y z`, type: `Y`)", "syntax");
    refuses(
        &[REFL],
        "OrderArrow(of: `1`, var: `y`, type: `%Y`)",
        "not-unit",
    );
    let factor = [
        X,
        "OrderFactor(left: `1`, right: `1`, alpha: `1`, beta: `2`)",
    ];
    refuses(
        &factor,
        "OrderArrow(of: `2`, var: `x`, type: `Y`)",
        "discharged-type",
    );
    proves(
        &factor,
        "OrderArrow(of: `2`, var: `x`, type: `X`)",
        "|- X -> 3 * X >= X -> 3 * X",
    );
}

/// Enough names to share bits in every summary, discharged and quantified in a shuffled order.
#[test]
fn large_contexts_and_sums() {
    const COUNT: usize = 70;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut order: Vec<_> = (0..COUNT).collect();
    let mut steps: Vec<_> = order
        .iter()
        .map(|k| ax(&format!("x{k}"), &format!("X{k}")))
        .collect();
    let mut joined = |order: &mut Vec<usize>, stem: &str, separator: &str| {
        rng.shuffle(order);
        order
            .iter()
            .map(|k| format!("{stem}{k}"))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let term = joined(&mut order, "x", " + ");
    let ty = joined(&mut order, "X", " + ");
    for (index, k) in order.iter().enumerate().skip(1) {
        let left = if index == 1 {
            order[0] + 1
        } else {
            steps.len()
        };
        steps.push(format!("SumI(left: `{left}`, right: `{}`)", k + 1));
    }
    let sum = steps.len();
    let binders = joined(&mut order, "x", " ");
    for k in order.iter().rev() {
        steps.push(format!(
            "ArrowI(of: `{}`, var: `x{k}`, type: `X{k}`)",
            steps.len()
        ));
    }
    let arrows = binders.replace('x', "X").replace(' ', " -> ");
    let quantifiers = joined(&mut order, "X", " ");
    for k in order.iter().rev() {
        steps.push(format!("ForallI(of: `{}`, vars: [`X{k}`])", steps.len()));
    }
    let steps: Vec<_> = steps.iter().map(String::as_str).collect();
    accepts(
        "",
        &steps,
        &format!("|- λ{binders}. {term} : forall {quantifiers}. {arrows} -> {ty}"),
    );
    for k in 0..COUNT {
        refuses(
            &steps[..sum],
            &format!("ForallI(of: `{sum}`, vars: [`Z`, `X{k}`])"),
            "free-in-context",
        );
        refuses(
            &steps[..sum],
            &format!("ArrowI(of: `{sum}`, var: `x{k}`, type: `Z`)"),
            "discharged-type",
        );
        let rest: Vec<_> = order
            .iter()
            .filter(|&&other| other != k)
            .map(|other| format!("x{other}: X{other}"))
            .collect();
        proves(
            &steps[..sum],
            &format!("ArrowI(of: `{sum}`, var: `x{k}`, type: `X{k}`)"),
            &format!("{} |- λx{k}. {term} : X{k} -> {ty}", rest.join(", ")),
        );
    }
}

#[test]
fn thousands_of_names() {
    let sum = |stem: &str| {
        (0..2500)
            .map(|k| format!("{stem}{k}"))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let header = format!("types: [(`S`, `{}`)],", sum("X"));
    kernel_equates(
        &header,
        "forall X2499. A -> S",
        &format!("forall Y. A -> {}", sum("X").replace("X2499", "Y")),
    )
    .unwrap();
}

#[test]
fn quantifiers() {
    let identity = [
        X,
        "ArrowI(of: `1`, var: `x`, type: `X`)",
        "ForallI(of: `2`, vars: [`X`])",
    ];
    refuses(&identity, "ForallI(of: `3`, vars: [])", "empty-list");
    refuses(
        &identity,
        "ForallI(of: `3`, vars: [`A`, `A`])",
        "listed-twice",
    );
    refuses(&identity, "ForallE(of: `3`, types: [])", "empty-list");
    refuses(
        &identity,
        "ForallE(of: `3`, types: [`A`, `B`])",
        "quantifier-count",
    );
    refuses(&identity, "ForallE(of: `3`, types: [`%A`])", "not-unit");
    refuses(&[REFL], "OrderForall(of: `1`, vars: [])", "empty-list");
    refuses(
        &["OrderRefl(type: `2 * A`)"],
        "OrderForall(of: `1`, vars: [`A`])",
        "not-unit",
    );
    // The second type may not reach a quantifier that the first one brought in.
    refuses(
        &[&ax("x", "forall X. X")],
        "ForallE(of: `1`, types: [`forall Y. Y`, `A`])",
        "quantifier-count",
    );
    fails(
        &certificate(
            "types: [(`T`, `A`)],",
            &[X, "ForallI(of: `1`, vars: [`T`])"],
            "A == A",
        ),
        "2",
        "binds-abbreviation",
    );
    proves(
        &[X],
        "ForallI(of: `1`, vars: [`%X`])",
        "x: X |- x : forall %Y. X",
    );
    let general = ax("f", "forall %X. A -> %X");
    let unit = ax("g", "forall X. A -> X");
    proves(
        &[&general],
        "ForallE(of: `1`, types: [`0 * B`])",
        "f: forall %X. A -> %X |- f : A -> 0 * B",
    );
    refuses(
        &[&general, &unit, "SumI(left: `1`, right: `2`)"],
        "ForallE(of: `3`, types: [`B`])",
        "sorts-differ",
    );
    refuses(
        &[&unit, Y, "SumI(left: `1`, right: `2`)"],
        "ForallE(of: `3`, types: [`B`])",
        "quantifier-count",
    );
    let error = check_text(&certificate(
        "",
        &[Y, "ForallI(of: `1`, vars: [`A`, `Y`, `B`])"],
        "A == A",
    ))
    .unwrap_err();
    assert!(error.message().contains("`Y` is free"), "{error}");
}

#[test]
fn application() {
    let plain = ax("f", "X -> Y");
    let twice = "ScaleI(of: `2`, scalar: `2`)";
    let claim = "f: X -> Y, x: X |- f (2 * x) : 2 * Y";
    proves(
        &[&plain, X, twice],
        "ArrowE(fun: `1`, arg: `3`, with: [])",
        claim,
    );
    proves(
        &[&plain, X, twice],
        "ArrowE(fun: `1`, arg: `3`, with: [(`3`, []), (`-1`, [])])",
        claim,
    );
    refuses(
        &[&plain, X, twice],
        "ArrowE(fun: `1`, arg: `3`, with: [(`1`, [])])",
        "argument-type",
    );
    refuses(
        &[&plain, X],
        "ArrowE(fun: `1`, arg: `2`, with: [(`1`, [`X`])])",
        "quantifier-count",
    );
    refuses(&[&plain, Y], "ArrowE(fun: `1`, arg: `2`)", "argument-type");
    refuses(
        &[&plain, &ax("f", "X")],
        "ArrowE(fun: `1`, arg: `2`)",
        "contexts-disagree",
    );
    refuses(
        &[&ax("f", "forall X. X"), X],
        "ArrowE(fun: `1`, arg: `2`, with: [(`1`, [`X -> X`])])",
        "not-a-function",
    );
    refuses(
        &[&ax("f", "forall Z. X -> X"), X],
        "ArrowE(fun: `1`, arg: `2`, with: [(`1`, [`2 * X`])])",
        "not-unit",
    );
    for (other, reason) in [
        ("forall Z. X -> Y", "sorts-differ"),
        ("Y -> Y", "domains-differ"),
        ("Y", "not-a-function"),
    ] {
        refuses(
            &[&plain, &ax("g", other), "SumI(left: `1`, right: `2`)", X],
            "ArrowE(fun: `3`, arg: `4`)",
            reason,
        );
    }
    let sum = [
        &plain,
        &ax("g", "X -> 3 * Z"),
        "ScaleI(of: `2`, scalar: `5`)",
        "SumI(left: `1`, right: `3`)",
        X,
        "ScaleI(of: `5`, scalar: `2`)",
    ];
    proves(
        &sum,
        "ArrowE(fun: `4`, arg: `6`)",
        "f: X -> Y, g: X -> 3 * Z, x: X |- (f + 5 * g) (2 * x) : 2 * Y + 30 * Z",
    );
}

#[test]
#[rustfmt::skip]
fn rewrites_match_their_rule_and_no_other() {
    let rules = [
        ("E1", "0 * t", "0"), ("E2", "1 * t", "t"), ("E3", "2 * 0", "0"), ("E4", "2 * (3 * t)", "6 * t"),
        ("E5", "2 * (t + r)", "2 * t + 2 * r"), ("E5", "2 * (t + t)", "2 * t + 2 * t"),
        ("F1", "2 * t + 3 * t", "5 * t"), ("F1", "2 * t + 2 * t", "4 * t"), ("F2", "2 * t + t", "3 * t"),
        ("F3", "t + t + t + t", "2 * (t + t)"), ("F4", "t + 0", "t"), ("F4", "0 + 0", "0"),
        ("B", "(λx. x x + x + y) y", "y y + y + y"), ("B", "(λx. λy. x y) (λz. y)", "λw. (λz. y) w"),
        ("A1", "(t + r) u", "t u + r u"), ("A2", "t (r + u)", "t r + t u"), ("A3", "(2 * t) r", "2 * t r"),
        ("A4", "t (2 * r)", "2 * t r"), ("A5", "0 t", "0"), ("A6", "t 0", "0"),
    ];
    let rewrite = |rule: &str, from: &str, to: &str| format!("Rewrite(rule: {rule}, from: `{from}`, to: `{to}`)");
    for (rule, from, to) in rules {
        proves(&[], &rewrite(rule, from, to), &format!("{from} --> {to}"));
        refuses(&[], &rewrite(rule, from, &format!("{to} + w")), "not-an-instance");
        refuses(&[], &rewrite(rule, &format!("{from} + w"), to), "not-an-instance");
        for (other, ..) in rules.iter().filter(|other| other.0 != rule) {
            refuses(&[], &rewrite(other, from, to), "not-an-instance");
        }
    }
    for (rule, from, to) in [
        ("E1", "2 * t", "0"), ("E2", "2 * t", "t"), ("E3", "2 * t", "t"), ("E4", "2 * (3 * t)", "5 * t"),
        ("E5", "2 * (t + r)", "2 * t + 3 * r"), ("E5", "3 * (t + r)", "2 * t + 3 * r"), ("E5", "2 * (t + t)", "2 * t + 2 * t + 2 * t"),
        ("F1", "2 * t + 3 * r", "5 * r"), ("F1", "2 * t + 2 * t + 2 * t", "4 * t"), ("F1", "2 * t + 2 * t + 3 * t", "5 * t"),
        ("F2", "2 * t + t", "4 * t"), ("F3", "t + t", "3 * t"), ("B", "(λx. x) (2 * y)", "2 * y"),
        ("A1", "(t + r) u", "t u + r v"), ("A1", "(t + r) v", "t u + r v"), ("A2", "t (r + u)", "t r + s u"), ("A2", "s (r + u)", "t r + s u"),
    ] {
        refuses(&[], &rewrite(rule, from, to), "not-an-instance");
    }
}

#[test]
#[rustfmt::skip]
fn audits() {
    let steps = [
        X, Y, "ZeroI(of: `2`)", "SumI(left: `1`, right: `3`)", "Rewrite(rule: F4, from: `x + 0`, to: `x`)",
        "ZeroI(of: `1`)", "SumI(left: `1`, right: `6`)", "OrderZero(type: `X`, extra: `Y`)",
        "OrderRefl(type: `X + 0 * Y`), shows: `y: Y |- X + 0 * Y >= X + 0 * Y`",
        "OrderZero(type: `X`, extra: `Y`), shows: `w: W |- X >= X + 0 * Y`",
        "Equiv(of: `7`), shows: `v: V, x: X |- x + 0 : X`", "Equiv(of: `1`), shows: `u: U, x: X |- x : X`",
    ];
    let refines = |ids: [u8; 4]| format!("Refines(before: `{}`, step: `5`, after: `{}`, again: `{}`, order: `{}`)", ids[0], ids[1], ids[2], ids[3]);
    for (ids, reason) in [([1, 1, 7, 8], "other-redex"), ([4, 7, 7, 8], "other-reduct"), ([4, 1, 1, 8], "not-retyped"), ([4, 1, 7, 9], "other-order"), ([4, 1, 7, 1], "premise-kind")] {
        refuses(&steps, &refines(ids), reason);
    }
    // The assumptions of every premise are kept.
    let all = ["x: X", "y: Y", "u: U", "v: V", "w: W"];
    let last = refines([4, 12, 11, 10]);
    let claim = |context: &[&str]| certificate("", &[&steps[..], &[&last]].concat(), &format!("{} |- x + 0 : X + 0 * Y ~> x : X", context.join(", ")));
    check_text(&claim(&all)).unwrap();
    (0..all.len()).for_each(|left_out| fails(&claim(&[&all[..left_out], &all[left_out + 1..]].concat()), "claim", "missing-assumption"));

    // One term, reached at one type and left at another.
    let steps = [
        &ax("x", "forall X. X"), "ForallE(of: `1`, types: [`A`])", "ScaleI(of: `1`, scalar: `1`)", "ScaleI(of: `3`, scalar: `1`)",
        "ScaleI(of: `2`, scalar: `1`)", "Rewrite(rule: E2, from: `1 * x`, to: `x`)", "InScale(of: `6`, scalar: `1`)",
        "Keeps(before: `4`, step: `7`, after: `3`)", "Keeps(before: `5`, step: `6`, after: `2`)",
    ];
    let second = "Keeps(before: `3`, step: `6`, after: `1`), shows: `x: forall X. X, w: W |- 1 * x : forall X. X ~> x : forall X. X`";
    let joined = [&steps[..], &[second, "Then(first: `8`, second: `10`)"]].concat();
    let run = "|- 1 * (1 * x) : forall X. X ~> x : forall X. X";
    accepts("", &joined, &format!("w: W, x: forall X. X {run}"));
    fails(&certificate("", &joined, &format!("x: forall X. X {run}")), "claim", "missing-assumption");
    refuses(&steps, "Then(first: `8`, second: `9`)", "gap");
    refuses(&steps, "Then(first: `8`, second: `8`)", "gap");
    refuses(&steps, "Then(first: `8`, second: `1`)", "premise-kind");
    refuses(&steps, "InScale(of: `8`, scalar: `1`)", "premise-kind");
}

#[test]
#[rustfmt::skip]
fn expressions() {
    for (left, right) in [
        ("-A + -2 * B - 3 * C", "(-1) * A + (-2) * B + (-3) * C"),
        ("2 * forall X. X -> A + B", "2 * (forall X. (X -> (A + B)))"),
        ("−A\u{2003}+\u{a0}[B]", "-A + ((∀Z. Z → Z) → B)"),
        ("-2^2 * A", "-4 * A"),
        ("0^0 * A", "A"),
    ] {
        kernel_equates("", left, right).unwrap();
    }
    for (text, reason) in [
        ("2i * A", "misplaced"), ("exp(iπ) * A", "misplaced"), ("A / 2", "misplaced"), ("A * 2", "undeclared-symbol"), ("0", "misplaced"),
        ("{A}", "misplaced"), ("λx. x", "misplaced"), ("A^2", "misplaced"), ("2^-1 * A", "syntax"), ("2^0.5 * A", "syntax"), ("2. * A", "syntax"),
        ("A - - B", "syntax"), ("% A", "syntax"), ("(A : B)", "syntax"), ("A // B", "syntax"), ("A @B", "syntax"), ("forall . A", "syntax"), ("", "syntax"),
    ] {
        refuses(&[], &format!("OrderRefl(type: `{text}`)"), reason);
    }
    for (text, reason) in [("1", "misplaced"), ("%x", "misplaced"), ("x -> y", "misplaced"), ("forall X. x", "misplaced"), ("λ(x: A). x", "syntax")] {
        refuses(&[], &format!("Rewrite(rule: E1, from: `0 * ({text})`, to: `0`)"), reason);
    }
    // A minus sign goes into the scalar of its own product only.
    proves(&[], "Rewrite(rule: E4, from: `-(2 * t)`, to: `-2 * t`)", "(-1) * (2 * t) --> (-2) * t");
}

#[test]
fn unknown_formats_and_fields() {
    for (text, reason) in [
        (
            r#"{"steps": [{"by": {"New": 1}}], "format": 2}"#,
            "unknown-format",
        ),
        (
            r#"{"format": 2, "steps": [], "claims": []}"#,
            "unknown-format",
        ),
        ("Certificate(novel: New(a: 1), format: 0)", "unknown-format"),
        ("Certificate(format: 3, ??", "unknown-format"),
        (
            r#"{"format": 1, "steps": [], "claims": [], "trust": true}"#,
            "malformed",
        ),
        (
            r#"{"format": 1, "steps": [], "claims": [], "claims": []}"#,
            "malformed",
        ),
        (
            r#"{"format": 1, "steps": [], "claims": []} {}"#,
            "malformed",
        ),
        (
            r#"{"format": 1, "steps": [{"id": "1", "by": {"Equiv": {"of": "1", "skip": true}}}], "claims": []}"#,
            "malformed",
        ),
    ] {
        let error = check_text(text).unwrap_err();
        assert_eq!(
            (error.verdict(), error.reason()),
            (Verdict::Unreadable, reason),
            "{error}"
        );
    }
}

#[test]
fn a_certificate_is_held_against_a_source_under_the_sources_own_names() {
    let steps = [X, "ArrowI(of: `1`, var: `y`, type: `Y`)"];
    let honest = certificate("", &steps, "x: X |- λy. x : Y -> X");
    let disguised = certificate(
        "types: [(`T`, `Y -> X`)], terms: [(`k`, `λy. x`)],",
        &steps,
        "x: X |- k : T",
    );
    let keeps = [
        X,
        "ScaleI(of: `1`, scalar: `1`)",
        "Rewrite(rule: E2, from: `1 * x`, to: `x`)",
        "Keeps(before: `2`, step: `3`, after: `1`)",
    ];
    let audit = certificate("", &keeps, "x: X |- 1 * x : X ~> x : X");
    let ordering = certificate("", &[REFL], "|- A >= A");
    for (certificate, text, reason) in [
        (&honest, r"assume x : X; let claim = \z. x;", ""),
        (
            &honest,
            r"symbols a; assume w : W; assume x : X; type T = Y -> X; let claim : a * T + (1 - a) * T = \(x' : Y). (x : X);",
            "",
        ),
        (&audit, "assume x : X; let claim = 1 * x;", ""),
        (&audit, "assume x : X; let claim = x;", "stated-term"),
        (&ordering, r"let claim = \x. x;", "stated-kind"),
        (
            &honest,
            r"ring Z; assume x : X; let claim = \y. x;",
            "other-ring",
        ),
        (
            &honest,
            r"assume x : X; let claim = \y. x; let more = x;",
            "no-such-claim",
        ),
        (&honest, r"assume x : X; let claim = \x. x;", "stated-term"),
        (
            &honest,
            r"assume x : X; let claim : Z -> X = \y. x;",
            "stated-type",
        ),
        (
            &honest,
            r"assume x : Z; let claim = \y. x;",
            "contexts-disagree",
        ),
        (&honest, "assume x : X;", "no-definitions"),
        (&honest, r"assume x : 2 * X; let claim = \y. x;", "not-unit"),
        (
            &disguised,
            r"assume x : X; let claim : T = \y. x;",
            "stated-type",
        ),
        (
            &disguised,
            "assume x : X; assume k : T; let claim = k;",
            "stated-term",
        ),
        (
            &honest.replace("x: X |-", "x: X, w: W |-"),
            r"assume x : X; let claim = \y. x;",
            "missing-assumption",
        ),
        (
            &honest.replace("x: X |-", "x: X, w: W |-"),
            r"assume x : X; let claim = \y. x; assume w : W;",
            "missing-assumption",
        ),
    ] {
        let outcome = lvec::check_against(
            &Input::new("test.ron", certificate),
            &source(text),
            &Limits::default(),
        );
        assert_eq!(
            outcome.as_ref().map_or_else(|error| error.reason(), |_| ""),
            reason,
            "{text}: {outcome:?}"
        );
    }
}

#[test]
fn a_report_shows_what_its_claims_need_and_no_more() {
    let header = "ring: `Z/5`, symbols: [`a`], types: [(`Deep`, `B`), (`Unused`, `C`), (`True`, `Deep -> Deep`)],";
    let report = check_text(&certificate(
        header,
        &[&ax("x", "True")],
        "x: True |- x : True",
    ))
    .unwrap()
    .to_string();
    let lines = [
        "claim: x: True |- x : True",
        "over the ring Z/5",
        "for all values of a",
        "where",
        "type Deep = B",
        "type True = Deep -> Deep",
    ];
    assert_eq!(
        report.lines().skip(1).map(str::trim).collect::<Vec<_>>(),
        lines
    );
}
