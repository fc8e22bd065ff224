//! `--against` a circuit, on valid certificates that are about it or about something near it.

use lvec::{AgainstOptions, Checked, Error, Input, Session};

const STORED: &str = "tests/data/readback.ron";

/// Holds one claim of the stored certificate, under another name, against circuits `N: gates`.
fn hold(claim: &str, name: &str, context: &str, circuits: &[&str]) -> Result<Checked, Error> {
    let text = std::fs::read_to_string(STORED).unwrap();
    let line = text
        .lines()
        .find(|line| line.contains(&format!("(name: \"{claim}\"")))
        .unwrap();
    let renamed = line
        .replacen(&format!("\"{claim}\""), &format!("\"{name}\""), 1)
        .replace('⊢', &format!("{context}⊢"));
    let circuit = |text: &&str| {
        text.split_once(':')
            .map(|(qubits, gates)| {
                Input::new("c.qasm", format!("OPENQASM 3; qubit[{qubits}] q; {gates}"))
            })
            .unwrap()
    };
    let circuits: Vec<_> = circuits.iter().map(circuit).collect();
    Session::default().check_against_all(
        &Input::new("c.ron", text.replace(line, &renamed)),
        &circuits,
        &AgainstOptions::default(),
    )
}

#[cfg(feature = "builder")]
#[test]
fn the_stored_certificate_is_current() {
    let mut options = lvec::DeriveOptions::default();
    options.compact = true;
    let text = lvec::derive(&crate::common::open("tests/data/readback.lvec"), &options)
        .unwrap()
        .certificate
        .encode(lvec::Encoding::Ron);
    if std::env::var_os("LVEC_UPDATE").is_some() {
        std::fs::write(STORED, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(STORED).unwrap() == text,
        "run LVEC_UPDATE=1 cargo test"
    );
}

#[test]
fn any_grouping_of_the_right_gates_is_accepted() {
    for (claim, circuit, state) in [
        ("nothing", "1:", "|0⟩"),
        ("nothing", "1: id q; rz(0) q;", "|0⟩"),
        ("x", "1: x q;", "|1⟩"),
        ("bare_one", "1: x q;", "|1⟩"),
        ("idle_gate", "1: x q;", "|1⟩"),
        ("h", "1: h q;", "1/√2·|0⟩ + 1/√2·|1⟩"),
        ("x_then_h", "1: x q; h q;", "1/√2·|0⟩ - 1/√2·|1⟩"),
        ("low_then_high", "2: x q[0]; x q[1];", "|11⟩"),
        ("low_then_high", "2: x q[1]; x q[0];", "|11⟩"),
        ("control_above", "2: cx q[1], q[0];", "|00⟩"),
        ("control_below", "2: cx q[0], q[1];", "|00⟩"),
        ("cz_below", "2: cz q[0], q[1];", "|00⟩"),
        (
            "first_row_alone",
            "2: cu(2*pi, 0, pi, 0) q[0], q[1];",
            "|00⟩",
        ),
    ] {
        let checked =
            hold(claim, "state", "", &[circuit]).unwrap_or_else(|error| panic!("{claim}: {error}"));
        assert_eq!(
            checked.result.unwrap().lines().next(),
            Some(state),
            "{claim}"
        );
    }
}

#[test]
fn each_condition_on_a_state_refuses_for_its_reason() {
    for (claim, circuit, reason) in [
        ("x", "1: h q;", "other-gate"),
        ("x", "1: y q;", "other-gate"),
        ("x_then_h", "1: h q; x q;", "other-gate"),
        ("control_above", "2: x q[0]; x q[1];", "other-gate"),
        ("control_above", "2: cx q[0], q[1];", "other-gate"),
        ("control_below", "2: x q[1]; x q[0];", "other-gate"),
        ("cz_below", "2: z q[0]; z q[1];", "other-gate"),
        ("symbolic", "1: z q;", "other-gate"),
        ("x", "1:", "extra-gate"),
        ("x_then_h", "1: x q;", "extra-gate"),
        ("x", "1: x q; x q;", "missing-gate"),
        ("control_on_zero", "2: cx q[1], q[0];", "not-a-run"),
        ("two_gates_in_map", "2: cx q[1], q[0];", "not-a-run"),
        ("rows_disagree", "2: cx q[0], q[1];", "not-a-run"),
        ("row_on_zero", "2: cx q[0], q[1];", "not-a-run"),
        ("other_idle", "2: cx q[0], q[1];", "not-a-run"),
        ("one_summand_twice", "1:", "not-a-run"),
        ("other_combinator", "1: x q;", "not-a-run"),
        ("other_function", "1: x q;", "not-a-run"),
        ("scaled_leaf", "1:", "not-a-run"),
        ("x", "2: x q[1];", "other-start"),
        ("control_above", "1:", "other-start"),
        ("from_one", "1: x q;", "other-start"),
        ("from_two", "1: x q;", "other-start"),
        ("other_leaf", "1: x q;", "other-start"),
        ("open_thunk", "1: x q;", "other-start"),
        ("unfrozen", "1:", "stated-term"),
        ("vague", "1:", "not-a-tree"),
        ("unfinished", "1:", "not-a-tree"),
        ("at_an_instance", "1:", "not-a-tree"),
        ("other_zero", "1:", "not-a-tree"),
        ("other_one", "1:", "not-a-tree"),
        ("other_thunk", "1:", "not-a-tree"),
        ("two_summands", "1: h q;", "not-a-tree"),
    ] {
        let error = hold(claim, "state", "", &[circuit]).unwrap_err();
        assert_eq!(error.reason(), reason, "{claim} against {circuit}: {error}");
    }
    assert_eq!(
        hold("x", "state", "falsum: ∀X. X ", &["1: x q;"])
            .unwrap_err()
            .reason(),
        "missing-assumption"
    );
    assert_eq!(
        hold("x", "other", "", &["1: x q;"]).unwrap_err().reason(),
        "no-such-claim"
    );
}

#[test]
fn only_a_multiple_of_the_identity_proves_two_circuits_equal() {
    assert!(
        hold("x_on_both", "product", "", &["1: x q;", "1: x q;"])
            .unwrap()
            .result
            .unwrap()
            .starts_with("equal")
    );
    for (claim, name, circuits, reason) in [
        ("x_on_rows", "product", ["1: x q;", "1:"], "different"),
        ("z_on_rows", "product", ["1: z q;", "1:"], "different"),
        ("x_on_rows", "product", ["1:", "1: x q;"], "extra-gate"),
        (
            "x_on_rows",
            "product",
            ["1: x q;", "1: x q;"],
            "missing-gate",
        ),
        ("x_on_both", "product", ["1: x q;", "1: y q;"], "other-gate"),
        (
            "from_a_state",
            "product",
            ["1: x q;", "1: x q;"],
            "other-start",
        ),
        ("x_on_both", "product", ["2: x q;", "1: x q;"], "other-size"),
        (
            "x_on_both",
            "product",
            ["1: reset q; x q;", "1: x q;"],
            "circuit",
        ),
        (
            "x_on_both",
            "product",
            [
                "1: x q; bit c = measure q;",
                "2: x q[0]; bit c = measure q[1];",
            ],
            "other-start",
        ),
        ("x", "image", ["1: x q;", "1:"], "different"),
        (
            "x",
            "image",
            ["1: x q; bit c = measure q;", "1: bit c = measure q;"],
            "different",
        ),
        (
            "z_on_a_sum",
            "image",
            ["1: bit c = measure q;", "1: z q; bit c = measure q;"],
            "undecided",
        ),
        (
            "from_extra_wire",
            "image",
            ["1:", "2: cx q[1], q[0];"],
            "other-start",
        ),
        (
            "two_identities",
            "product",
            ["2:", "2:\n// o 1 0"],
            "undecided",
        ),
        ("z_on_a_sum", "image", ["1:", "1: z q;"], "different"),
        ("z_on_zero", "image", ["1: z q;", "1:"], "undecided"),
        ("from_nothing", "image", ["1: x q;", "1:"], "other-start"),
        (
            "from_a_difference",
            "image",
            ["1: x q;", "1:"],
            "other-start",
        ),
    ] {
        let error = hold(claim, name, "", &circuits).unwrap_err();
        assert_eq!(
            error.reason(),
            reason,
            "{claim} against {circuits:?}: {error}"
        );
    }
}
