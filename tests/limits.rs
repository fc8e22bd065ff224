//! Each limit just below and just above, and inputs that try to get around them.

use crate::common;
use crate::common::certificate;
use lvec::{Checked, Error, Input, Limits, Verdict};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

fn reflexive(header: &str, ty: &str) -> Input {
    Input::new(
        "test.ron",
        certificate(
            header,
            &[&format!("OrderRefl(type: `{ty}`)")],
            &format!("|- {ty} >= {ty}"),
        ),
    )
}

#[track_caller]
fn hits<T: std::fmt::Debug>(outcome: Result<T, Error>, limit: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(
        (error.verdict(), error.reason()),
        (Verdict::Limit, limit),
        "{error}"
    );
    assert!(
        error.message().contains(&format!("--max-{limit}")),
        "{error}"
    );
}

fn check_scalar(scalar: &str, limits: &Limits) -> Result<Checked, Error> {
    lvec::check(
        &reflexive("symbols: [`a`, `b`, `c`],", &format!("({scalar}) * A")),
        limits,
    )
}

/// `N0` is `first`, and each later name is `step` with the one before it in place of `#`.
fn tower(stem: &str, first: &str, step: &str, height: usize) -> String {
    let later = (1..=height).map(|k| {
        format!(
            "(`{stem}{k}`, `{}`),",
            step.replace('#', &format!("{stem}{}", k - 1))
        )
    });
    format!("[(`{stem}0`, `{first}`), {}]", later.collect::<String>())
}

#[test]
fn file_size() {
    let text = certificate("", &["OrderRefl(type: `A`)"], "|- A >= A");
    let [enough, less] =
        [0, 1].map(|short| limits(|limits| limits.file_size = text.len() as u64 - short));
    lvec::check(
        &Input::read("stream", text.as_bytes(), &enough).unwrap(),
        &enough,
    )
    .unwrap();
    hits(Input::read("stream", text.as_bytes(), &less), "file-size");
    hits(
        Input::read("endless", std::io::repeat(b' '), &less),
        "file-size",
    );
    hits(lvec::check(&Input::new("text", text), &less), "file-size");
}

#[test]
fn depth() {
    // The expression itself is the first level.
    let nested = |levels: usize| {
        reflexive(
            "",
            &format!("{}A{}", "(".repeat(levels - 1), ")".repeat(levels - 1)),
        )
    };
    let hundred = limits(|limits| limits.depth = 100);
    lvec::check(&nested(100), &hundred).unwrap();
    hits(lvec::check(&nested(101), &hundred), "depth");
    // Depth reached through abbreviations counts where it is followed.
    let header = format!("types: {},", tower("T", "X", "A -> #", 200));
    lvec::check(&reflexive(&header, "T200"), &hundred).unwrap();
    hits(
        lvec::check(&reflexive(&header, "forall X. T200"), &hundred),
        "depth",
    );
}

#[test]
fn a_million_parentheses() {
    hits(
        lvec::check(&reflexive("", &"(".repeat(1_000_000)), &Limits::default()),
        "depth",
    );
}

#[test]
fn number_size() {
    let bits = limits(|limits| limits.number_bits = 64);
    for (below, above) in [
        ("18446744073709551615", "18446744073709551616"),
        (
            "00000000000000000000000000000001",
            "100000000000000000000000000000000",
        ),
        ("2^63", "2^64"),
        ("(1/2)^63", "(1/2)^64"),
        ("2^63 * i", "2^63 * i * 2"),
        ("a^9223372036854775808", "(a^9223372036854775808)^2"),
        ("exp(i*pi/2^63)", "cos(pi/2^63/2)"),
        (
            "sqrt(4294967291) * sqrt(4294967279)",
            "sqrt(4294967291) * sqrt(4294967279) * sqrt(3)",
        ),
    ] {
        check_scalar(below, &bits).unwrap();
        hits(check_scalar(above, &bits), "number-bits");
    }
    hits(
        check_scalar("2^99999999999999999999999", &bits),
        "number-bits",
    );
    let copies = |height| {
        reflexive(
            &format!("terms: {},", tower("t", "x", "# + #", height)),
            "A",
        )
    };
    lvec::check(&copies(63), &bits).unwrap();
    hits(lvec::check(&copies(64), &bits), "number-bits");
}

#[test]
fn work() {
    let input = common::open("tests/conformance/valid/hadamard.ron");
    let with = |work| lvec::check(&input, &limits(|limits| limits.work = Some(work)));
    let needed = (0..1_000_000)
        .collect::<Vec<_>>()
        .partition_point(|&work| with(work).is_err()) as u64;
    assert!(needed > 100);
    with(needed).unwrap();
    hits(with(needed - 1), "work");
}

#[test]
fn explosive_scalars() {
    let quick = limits(|limits| limits.work = Some(1_000_000));
    let roots = "sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11) + sqrt(13) + sqrt(17) + sqrt(19) + sqrt(23) + sqrt(29) + sqrt(31)";
    for scalar in [
        "(a + b + c + 1)^1000",
        "sqrt((2^89 - 1) * (2^107 - 1))",
        "1/(1 + exp(i*pi/2^60))",
        &format!("1/({roots})"),
        "3^600000",
    ] {
        hits(check_scalar(scalar, &quick), "work");
    }
}

/// Types and terms of 2^300 nodes, which every rule and every message must leave folded.
fn doubling(claim: &str) -> Input {
    let header = format!(
        "types: {}, terms: {},",
        tower("T", "X", "# -> # + #", 300),
        tower("t", "x", "# # + # # + # #", 300)
    );
    let steps = [
        "Rewrite(rule: B, from: `(λx. t300) x`, to: `t300`)",
        "Ax(var: `y`, type: `T300`)",
        "ArrowI(of: `2`, var: `y`, type: `T300`)",
        "ForallI(of: `3`, vars: [`X`])",
        "ForallE(of: `4`, types: [`Y`])",
        "ForallI(of: `5`, vars: [`Y`])",
    ];
    Input::new("doubling.ron", certificate(&header, &steps, claim))
}

const DOUBLED: &str = "|- λy. y : forall X. T300 -> T300";

#[test]
fn shared_structure_is_never_unfolded() {
    let quick = limits(|limits| limits.work = Some(1_000_000));
    lvec::check(&doubling(DOUBLED), &quick).unwrap();
    let error = lvec::check(&doubling("|- λy. y : forall Y. T300 -> T300"), &quick).unwrap_err();
    assert!(
        error.reason() == "stated-type" && error.message().len() < 5000,
        "{error}"
    );
}

#[cfg(feature = "builder")]
mod builder {
    use super::*;
    use lvec::Format;

    fn export_everywhere(input: &Input, most_bytes: usize) {
        for format in [
            Format::Text,
            Format::Latex,
            Format::Typst,
            Format::Html,
            Format::Ron,
            Format::Json,
        ] {
            let mut options = lvec::ExportOptions::default();
            options.format = format;
            options.claim = Some("claim".to_owned());
            let bytes = lvec::export(input, &options).unwrap().len();
            assert!(bytes < most_bytes, "{format:?} takes {bytes} bytes");
        }
    }

    #[test]
    fn exports_and_audits_grow_with_the_shared_size() {
        export_everywhere(&doubling(DOUBLED), 1_000_000);
        lvec::audit(&doubling(DOUBLED), &Default::default()).unwrap();
        // A derivation of 2^200 leaves.
        let sums = (1..=200)
            .map(|k| format!("SumI(left: `{k}`, right: `{k}`)"))
            .collect::<Vec<_>>();
        let steps: Vec<_> = ["Ax(var: `x`, type: `X`)"]
            .into_iter()
            .chain(sums.iter().map(String::as_str))
            .chain(["ZeroI(of: `201`)"])
            .collect();
        export_everywhere(
            &Input::new("tree.ron", certificate("", &steps, "x: X |- 0 : 0 * X")),
            1_000_000,
        );
    }

    #[test]
    fn deep_terms_pass_through_every_job() {
        let text = format!(
            "assume f : A -> A; assume a : A; let claim = {}(\\x. x) a{};",
            "f (".repeat(10_000),
            ")".repeat(10_000)
        );
        let input = common::source(&text);
        export_everywhere(&input, 20_000_000);
        assert!(
            lvec::reduce(&input, &Default::default())
                .unwrap()
                .normal_form
                .starts_with("f (f (")
        );
        assert_eq!(
            lvec::audit(&input, &Default::default()).unwrap().claims[0]
                .steps
                .len(),
            1
        );
    }

    #[test]
    fn sources_and_circuits_are_metered() {
        let mut options = lvec::DeriveOptions::default();
        options.limits = limits(|limits| {
            (limits.work, limits.depth, limits.qubits) = (Some(2_000_000), 1000, 3)
        });
        let derive = |text: &str| lvec::derive(&Input::new("input", text), &options);
        let doubled: String = (1..100)
            .map(|k| format!("let t{k} = t{0} + t{0};", k - 1))
            .collect();
        hits(derive(&format!("let t0 = \\x. x; {doubled}")), "work");
        hits(derive("let v = e 1 4000000000;"), "work");
        hits(derive(&format!("let t = {};", "[".repeat(2000))), "depth");
        hits(derive(&format!("mat m = {};", "(".repeat(2000))), "depth");
        let gates: String = (1..100)
            .map(|k| format!("gate g{k} a {{ g{0} a; g{0} a; }}", k - 1))
            .collect();
        hits(
            derive(&format!("qreg q[1]; gate g0 a {{ }} {gates} g99 q;")),
            "work",
        );
        hits(
            derive(&format!("qreg q[1]; rx({}", "(".repeat(2000))),
            "depth",
        );
        derive("qreg a[2]; qreg b[1];").unwrap();
        hits(derive("qreg a[2]; qreg b[2];"), "qubits");
        hits(derive("qreg a[99999999999999999999999];"), "qubits");
    }
}
