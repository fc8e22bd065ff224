//! Certificates written by another implementation of the format get their verdicts.

use crate::common::{check_file, files_in};
use lvec::Verdict;

#[test]
fn valid_files_are_accepted() {
    let files = files_in("tests/conformance/valid");
    assert_eq!(files.len(), 21);
    for file in files {
        assert!(
            !check_file(&file)
                .unwrap_or_else(|error| panic!("{error}"))
                .claims
                .is_empty()
        );
    }
}

/// Each reason, and the files that must be refused for it.
#[rustfmt::skip]
const REASONS: &[(&str, &str)] = &[
    ("argument-type", "arrow-e-extra-summand arrow-e-wrong-weights arrow-e-zero-summand-of-argument"),
    ("bad-divisor", "equiv-division-by-zero"),
    ("binds-abbreviation", "binder-is-an-abbreviation"),
    ("contexts-disagree", "contexts-disagree"),
    ("defined-after-use", "abbreviation-mentions-itself"),
    ("discharged-type", "arrow-i-other-type"),
    ("domains-differ", "projections-as-printed"),
    ("duplicate", "id-used-twice"),
    ("free-in-context", "forall-i-free-in-context forall-i-free-in-stated-context \
        forall-i-free-under-zero order-forall-free-in-context"),
    ("gap", "order-trans-gap then-gap"),
    ("ill-formed-type", "arrow-from-a-sum forall-over-a-general-variable forall-over-a-sum"),
    ("listed-twice", "context-lists-twice"),
    ("missing-assumption", "claim-says-more order-hides-assumption zero-forgets-its-inhabitant"),
    ("no-instantiation", "arrow-e-no-instantiation"),
    ("not-a-function", "arrow-e-zero-summand-not-a-function"),
    ("not-an-instance", "rewrite-beta-captures rewrite-beta-on-a-sum rewrite-beta-on-an-application \
        rewrite-beta-on-zero rewrite-factor-other-terms rewrite-loses-a-copy \
        rewrite-not-at-the-root rewrite-two-steps-at-once rewrite-wrong-name"),
    ("not-equivalent", "equiv-arrow-is-not-linear equiv-nearly-equal-scalars \
        equiv-quantifiers-do-not-commute equiv-sorts-differ equiv-vacuous-quantifier \
        equiv-word-size equiv-zero-is-not-neutral equiv-zeros-differ"),
    ("not-retyped", "refines-without-retyping"),
    ("not-unit", "ax-general-variable ax-scaled-type ax-zero-summand \
        forall-e-sum-for-unit-variable forall-i-general-summand order-forall-over-a-sum"),
    ("other-order", "refines-other-order"),
    ("other-reduct", "keeps-other-reduct"),
    ("outside-ring", "ring-z-has-no-division"),
    ("premise-kind", "premise-of-another-kind"),
    ("quantifier-count", "arrow-e-too-many-types forall-e-zero-summand-unquantified"),
    ("sorts-differ", "forall-e-sorts-differ"),
    ("stated-term", "shows-drops-a-copy shows-other-term"),
    ("stated-type", "basis-type-as-printed forall-e-captures order-backwards zero-summand-dropped"),
    ("syntax", "expression-cut-short"),
    ("two-terms", "order-two-terms"),
    ("type-not-kept", "keeps-changes-type"),
    ("undeclared-symbol", "equiv-undeclared-symbol"),
    ("unknown-step", "cites-a-later-step cites-itself"),
];

#[test]
fn invalid_files_are_refused_at_bad_for_their_reason() {
    let files = files_in("tests/conformance/invalid");
    assert_eq!(files.len(), 68);
    for file in files {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let (reason, _) = REASONS
            .iter()
            .find(|(_, stems)| stems.split_whitespace().any(|it| it == stem))
            .expect(stem);
        let error = check_file(&file).expect_err(stem);
        assert_eq!(
            (error.verdict(), error.at(), error.reason()),
            (Verdict::Invalid, Some("bad"), *reason),
            "{error}"
        );
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(
            text.lines()
                .nth(error.line().unwrap() - 1)
                .unwrap()
                .contains("\"bad\""),
            "{error}"
        );
    }
}

#[test]
fn unreadable_files_are_not_judged() {
    let files = files_in("tests/conformance/unreadable");
    assert_eq!(files.len(), 5);
    for file in files {
        let error = check_file(&file).unwrap_err();
        let reason = if file.ends_with("future-format.ron") {
            "unknown-format"
        } else {
            "malformed"
        };
        assert_eq!(
            (error.verdict(), error.reason()),
            (Verdict::Unreadable, reason),
            "{error}"
        );
    }
}

#[test]
fn rejections_show_the_difference_and_a_hint() {
    for (stem, expected) in [
        (
            "zero-summand-dropped",
            &[
                "step `bad` (Equiv)",
                "computed: True + 0·False",
                "stated:   True",
                "`0·False`",
                "cannot be dropped",
            ][..],
        ),
        (
            "forall-i-free-in-context",
            &[
                "`X` is free in the context, in `x: X`",
                "hint: discharge `x`",
            ],
        ),
        ("equiv-arrow-is-not-linear", &["put it in parentheses"]),
        (
            "arrow-from-a-sum",
            &["domain of an arrow", "in parentheses", "^^^^^^^"],
        ),
        (
            "equiv-nearly-equal-scalars",
            &["the coefficient of `A`", "write `1/√2`"],
        ),
        (
            "shows-drops-a-copy",
            &["copies of `x` is 2 (computed) against 1 (stated)"],
        ),
        ("forall-e-captures", &["they differ at"]),
    ] {
        let message = check_file(format!("tests/conformance/invalid/{stem}.ron"))
            .unwrap_err()
            .to_string();
        assert!(
            expected.iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn steps_that_refine_outside_group_f_are_counted() {
    let count = |stem| {
        check_file(format!("tests/conformance/valid/{stem}.ron"))
            .unwrap()
            .refined_outside_f
    };
    assert_eq!((count("split-instantiation"), count("audit-chain")), (1, 0));
}
