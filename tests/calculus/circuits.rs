//! Circuits as trees, comparisons, angles and OpenQASM 3.

use crate::common;
use fastrand::Rng;
use lvec::{
    AgainstOptions, DeriveOptions, Derived, Encoding, Error, Input, Session, StateEncoding, Verdict,
};

fn circuit(version: u8, body: &str) -> Input {
    Input::new("test.qasm", format!("OPENQASM {version}.0;\n{body}"))
}

fn derive(input: &Input, set: impl FnOnce(&mut DeriveOptions)) -> Result<Derived, Error> {
    let mut options = DeriveOptions::default();
    set(&mut options);
    lvec::derive(input, &options)
}

/// `a + b·ω + c·ω² + d·ω³`, where `ω⁴ = −1`.
type Number = [i64; 4];

fn times(a: Number, b: Number) -> Number {
    std::array::from_fn(|power| {
        (0..4)
            .map(|k| a[k] * b[(power + 4 - k) % 4] * if k > power { -1 } else { 1 })
            .sum()
    })
}

fn omega(power: usize) -> Number {
    std::array::from_fn(|k| i64::from(k == power % 4) * if power % 8 < 4 { 1 } else { -1 })
}

/// Its name, and its qubits with the target last.
type Gate = (&'static str, Vec<usize>);

fn random_gate(random: &mut Rng, qubits: usize) -> Gate {
    let gates = [
        ("h", 1),
        ("t", 1),
        ("s", 1),
        ("z", 1),
        ("x", 1),
        ("y", 1),
        ("tdg", 1),
        ("cx", 2),
        ("cz", 2),
        ("cy", 2),
        ("ccx", 3),
    ];
    let (name, count) = random.choice(gates).unwrap();
    let mut order = Vec::from_iter(0..qubits);
    random.shuffle(&mut order);
    if count <= qubits {
        (name, order[..count].to_vec())
    } else {
        random_gate(random, qubits)
    }
}

fn written(gates: &[Gate], qubits: usize) -> Input {
    let line = |(name, own): &Gate| {
        format!(
            "{name} {};",
            own.iter()
                .map(|qubit| format!("q[{qubit}]"))
                .collect::<Vec<_>>()
                .join(",")
        )
    };
    circuit(
        2,
        &format!(
            "qreg q[{qubits}]; {}",
            gates.iter().map(line).collect::<String>()
        ),
    )
}

/// The entries of the matrix, times `√2` for each `h`.
fn dense(gates: &[Gate], qubits: usize) -> Vec<Number> {
    let mut entries: Vec<Number> = (0..1 << (2 * qubits))
        .map(|index| {
            if index >> qubits == index % (1 << qubits) {
                omega(0)
            } else {
                [0; 4]
            }
        })
        .collect();
    for (name, own) in gates {
        let matrix = match name.trim_start_matches('c') {
            "h" => [omega(0), omega(0), omega(0), omega(4)],
            "x" => [[0; 4], omega(0), omega(0), [0; 4]],
            "y" => [[0; 4], omega(6), omega(2), [0; 4]],
            phase => [
                omega(0),
                [0; 4],
                [0; 4],
                omega(
                    [1, 2, 4, 7][["t", "s", "z", "tdg"]
                        .iter()
                        .position(|it| *it == phase)
                        .unwrap()],
                ),
            ],
        };
        for high in
            (0..entries.len()).filter(|index| own.iter().all(|qubit| index >> qubit & 1 == 1))
        {
            let places = [high - (1 << own[own.len() - 1]), high];
            let [x, y] = places.map(|place| entries[place]);
            (0..2).for_each(|row| {
                entries[places[row]] = std::array::from_fn(|k| {
                    times(matrix[2 * row], x)[k] + times(matrix[2 * row + 1], y)[k]
                })
            });
        }
    }
    entries
}

#[test]
fn the_two_encodings_give_one_state() {
    let mut random = Rng::with_seed(1);
    for round in 0..60 {
        let qubits = 1 + round % 4;
        let input = written(
            &(0..round / 3)
                .map(|_| random_gate(&mut random, qubits))
                .collect::<Vec<_>>(),
            qubits,
        );
        let [paper, tree] = [StateEncoding::Paper, StateEncoding::Tree].map(|encoding| {
            derive(&input, |it| {
                (it.encoding, it.compact) = (Some(encoding), round % 2 == 0)
            })
            .unwrap()
        });
        assert_eq!(paper.to_string(), tree.to_string(), "{}", input.text());
        let [paper, tree] = [paper, tree].map(|derived| {
            lvec::check_against(
                &Input::new("a.ron", derived.certificate.encode(Encoding::Ron)),
                &input,
                &Default::default(),
            )
            .unwrap()
        });
        assert!(paper.result == tree.result && paper.claims[0].shows != tree.claims[0].shows);
    }
}

#[test]
fn compare_agrees_with_dense_exact_matrices() {
    let mut random = Rng::with_seed(2);
    let mut answers = [0; 2];
    for round in 0..200 {
        let qubits = 1 + round % 4;
        let first: Vec<_> = (0..random.usize(1..14))
            .map(|_| random_gate(&mut random, qubits))
            .collect();
        let mut second = Vec::new();
        for (name, own) in &first {
            let same = |name| (name, own.clone());
            let target = |name| (name, vec![own[own.len() - 1]]);
            second.extend(match *name {
                "cx" => vec![target("h"), same("cz"), target("h")],
                "x" => vec![same("h"), same("s"), same("s"), same("h")],
                "y" => vec![same("x"), same("z")],
                "tdg" => vec![same("z"), same("s"), same("t")],
                name => vec![same(name)],
            });
        }
        let [here, there] = [(); 2].map(|()| random.usize(..second.len()));
        match random.u8(..4) {
            0 => _ = second.remove(here),
            1 => second.swap(here, there),
            _ => {}
        }
        let [a, b] = [&first, &second].map(|gates| dense(gates, qubits));
        let pivot = a.iter().position(|entry| *entry != [0; 4]).unwrap();
        let is_equal = a
            .iter()
            .zip(&b)
            .all(|(&x, &y)| times(x, b[pivot]) == times(y, a[pivot]));
        let pair = [&first, &second].map(|gates| written(gates, qubits));
        let compared = lvec::compare(&pair[0], &pair[1], &Default::default()).unwrap();
        assert_eq!(
            compared.is_equal,
            is_equal,
            "{}\n{}",
            pair[0].text(),
            pair[1].text()
        );
        let checked = Session::default().check_against_all(
            &Input::new("a.json", compared.certificate.encode(Encoding::Json)),
            &pair,
            &AgainstOptions::default(),
        );
        assert_eq!(
            checked
                .err()
                .map(|error| error.reason().to_owned())
                .as_deref(),
            (!is_equal).then_some("different")
        );
        answers[usize::from(is_equal)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn a_difference_that_spreads_is_shown_on_an_input() {
    let adder = std::fs::read_to_string("examples/circuits/large/adder.qasm")
        .unwrap()
        .replace("h a[48]; h a[49];", "");
    let pair = [
        adder.clone(),
        adder.replace("x a[0];", "x a[0]; t a[0]; x b[7];"),
    ]
    .map(|text| Input::new("a.qasm", text));
    let compared = lvec::compare(&pair[0], &pair[1], &Default::default()).unwrap();
    assert!(
        !compared.is_equal && common::recheck(&compared.certificate).claims.len() == 1,
        "{compared}"
    );
    let without = Input::new(
        "b.qasm",
        adder
            .replace("restore a[0], b[1], a[1];", "")
            .replace("majority a[0], b[1], a[1];", "cx a[0], a[1];"),
    );
    let compared = lvec::compare(&pair[0], &without, &Default::default()).unwrap();
    assert!(
        !compared.is_equal && compared.to_string().contains("on the input"),
        "{compared}"
    );
}

#[test]
fn modifiers_and_phases_follow_the_specification() {
    for (newer, older) in [
        ("ctrl(2) @ x q[0], q[1], q[2];", "ccx q[0], q[1], q[2];"),
        (
            "negctrl @ ctrl @ z q[2], q[0], q[1];",
            "x q[2]; h q[1]; ccx q[2], q[0], q[1]; h q[1]; x q[2];",
        ),
        ("ctrl @ swap q[0], q[1], q[2];", "cswap q[0], q[1], q[2];"),
        (
            "gate g(a) b, c { h b; crz(a) b, c; s c; } inv @ g(pi/4) q[0], q[1];",
            "sdg q[1]; crz(-pi/4) q[0], q[1]; h q[0];",
        ),
        (
            "pow(-3) @ t q[0]; inv @ pow(2) @ inv @ sx q[1]; pow(0) @ h q;",
            "p(-3*pi/4) q[0]; x q[1];",
        ),
        ("gphase(tau/4);", "x q[0]; s q[0]; x q[0]; s q[0];"),
        (
            "gate g a { gphase(π/2**2); } ctrl @ g q[1], q[0]; negctrl @ gphase(pi) q[2];",
            "t q[1]; x q[2]; z q[2]; x q[2];",
        ),
        (
            "U(pi/2, 0, pi) q[0]; cphase(pi) q[0], q[1];",
            "h q[0]; cz q[0], q[1];",
        ),
        (
            "gate g a { U(pi, 0, pi) a; gphase(-pi/2); } ctrl @ g q[0], q[1];",
            "cx q[0], q[1];",
        ),
        ("ctrl @ u3(0, 0, pi/2) q[0], q[1];", "crz(pi/2) q[0], q[1];"),
        ("delay[100ns] q; barrier; bit[3] c = measure q;", ""),
    ] {
        let mut options = lvec::CompareOptions::default();
        options.exact_phase = true;
        let compared = lvec::compare(
            &circuit(3, &format!("qubit[3] q; {newer}")),
            &circuit(2, &format!("qreg q[3]; {older}")),
            &options,
        )
        .unwrap_or_else(|error| panic!("{error}"));
        assert!(compared.is_equal, "{newer}: {compared}");
    }
    let state = |body| derive(&circuit(3, body), |_| ()).unwrap().to_string();
    assert!(state("bit[1] c; x $2; c[0] = measure $2;").starts_with("state : |100⟩"));
    assert!(state("qubit a; qubit[2] b; x a; cx a, b; measure a;").starts_with("state : |111⟩"));
}

#[test]
fn the_rest_of_openqasm_3_is_refused_by_name() {
    for (statement, words) in [
        ("for int k in [0:1] { x q[k]; }", "`for`"),
        ("while (true) {}", "`while`"),
        ("input float t;", "`input`"),
        ("const int n = 2;", "`const`"),
        ("def f() {}", "`def`"),
        ("let r = q;", "`let`"),
        ("box { x q; }", "`box`"),
        ("x q[0:1];", "slices"),
        ("x q[-1];", "negative"),
        ("x $0;", "physical"),
        ("pow(0.5) @ x q;", "whole exponent"),
        ("rx(1/2*pi) q;", "division of integers"),
        ("rx(pi/2^2) q;", "exclusive or"),
        ("rx(popcount(1)) q;", "`popcount`"),
        ("c[0] = 1;", "classical assignment"),
        ("@bind x q;", "annotations"),
        ("gate inv a { }", "`inv`"),
        ("x q; gate x a { }", "defined twice"),
    ] {
        let error = derive(
            &circuit(3, &format!("qubit[2] q; bit[2] c;\n{statement}")),
            |_| (),
        )
        .unwrap_err();
        assert!(
            error.message().contains(words)
                && (error.verdict(), error.line()) == (Verdict::Invalid, Some(3)),
            "{error}"
        );
    }
}

#[test]
fn a_rounding_is_read_within_its_digits_and_no_further() {
    let state = |angle: &str, exact| {
        derive(
            &circuit(
                2,
                &format!("qreg q[1]; gate g(t) a {{ x a; p(t) a; }} g({angle}) q;"),
            ),
            |it| it.angles.exact = exact,
        )
        .map(|it| it.to_string())
    };
    for (rounded, meant) in [
        ("1.5707963", "pi/2"),
        ("-0.785398", "-pi/4"),
        ("5.8516723170686385e-09", "pi/2^29"),
        ("0.5*2.0943951023931953", "pi/3"),
        ("pi*0.1666666667", "pi/6"),
        ("3.0434178831651124", "31*pi/32"),
    ] {
        assert_eq!(
            state(rounded, false).unwrap(),
            state(meant, true).unwrap(),
            "{rounded}"
        );
        assert!(state(rounded, true).is_err(), "{rounded}");
    }
    for far in ["1.5708", "1.5707900", "3.04342", "0.6283185307179586"] {
        assert!(
            state(far, false)
                .unwrap_err()
                .message()
                .contains("--approximate"),
            "{far}"
        );
    }
}

#[test]
fn an_approximation_is_near_and_cancels() {
    let state = |body: &str| {
        derive(&circuit(2, &format!("qreg q[1]; {body}")), |it| {
            (it.angles.approximate, it.amplitudes) = (true, vec!["0".into()])
        })
        .unwrap()
    };
    for (angle, theta) in [
        ("0.3", 0.3),
        ("-6.2833", -6.2833_f64),
        ("100", 100.0),
        ("pi/5", std::f64::consts::PI / 5.0),
        (
            "sin(1)+ln(2)*exp(0.5)",
            1f64.sin() + 2f64.ln() * 0.5f64.exp(),
        ),
        ("2^0.3", 2f64.powf(0.3)),
    ] {
        let derived = state(&format!("ry({angle}) q;"));
        assert!(
            (derived.typings[0].ty.parse::<f64>().unwrap() - (theta / 2.0).cos()).abs() < 5e-10,
            "{angle}: {derived}"
        );
        assert!(
            derived
                .notes
                .iter()
                .any(|note| note.contains("nearby circuit") && note.contains("1.00e-9")),
            "{:?}",
            derived.notes
        );
        let mut options = lvec::CompareOptions::default();
        options.angles.approximate = true;
        options.exact_phase = true;
        let pair = [format!("ry({angle}) q; ry(-({angle})) q;"), String::new()]
            .map(|body| circuit(2, &format!("qreg q[1]; {body}")));
        assert!(
            lvec::compare(&pair[0], &pair[1], &options)
                .unwrap()
                .is_equal,
            "{angle}"
        );
    }
}

#[test]
fn a_state_out_of_reach_names_its_gate() {
    let turns: String = (0..40).map(|k| format!("p(pi/2^{k}) q[{k}];\n")).collect();
    let error = derive(&circuit(2, &format!("qreg q[40]; h q;\n{turns}")), |it| {
        it.limits.work = Some(1_000_000)
    })
    .unwrap_err();
    let line = error.line().unwrap();
    assert!(
        error.verdict() == Verdict::Limit
            && (10..20).contains(&line)
            && error.message().contains(&format!("`p` on q[{}]", line - 3)),
        "{error}"
    );
}

#[test]
fn a_large_state_gives_its_count_and_its_first_amplitudes() {
    let derived = derive(&circuit(2, "qreg q[100]; h q;"), |it| {
        (it.compact, it.decimals) = (true, true)
    })
    .unwrap()
    .to_string();
    assert!(
        derived.starts_with(&format!("state : {} non-zero amplitudes", 1u128 << 100))
            && derived.lines().count() == 33,
        "{derived}"
    );
    assert!(
        derived.contains("amplitude 888178419.700125232339/10^24"),
        "{derived}"
    );
}

#[test]
fn an_audit_that_is_too_long_in_the_papers_encoding_is_done_on_trees() {
    let audit = |input: &Input, encoding, work| {
        let mut options = lvec::AuditOptions::default();
        options.encoding = encoding;
        options.limits.work = work;
        options.compact = true;
        lvec::audit(input, &options)
    };
    let on_trees = |audited: &lvec::Audited| {
        audited
            .notes
            .first()
            .is_some_and(|note| note.starts_with("states are trees"))
    };
    let short = circuit(2, "qreg q[3]; h q; cx q[0], q[1]; h q; cx q[1], q[2];");
    let in_the_paper = audit(&short, None, None).unwrap();
    assert!(
        !on_trees(&in_the_paper) && in_the_paper.claims[0].end.ends_with("e1 : E1"),
        "{in_the_paper}"
    );

    // The work runs out on the way, and the bound in the note is a true one.
    let fallen_back = audit(&short, None, Some(400_000)).unwrap();
    let least: usize = fallen_back.notes[0]
        .split(' ')
        .find_map(|word| word.parse().ok())
        .unwrap();
    let steps = in_the_paper
        .certificate
        .encode(Encoding::Json)
        .matches("\"id\"")
        .count();
    assert!(
        on_trees(&fallen_back) && least <= steps && 20 * least < 400_000,
        "{least} {steps}"
    );
    assert_eq!(
        audit(&short, Some(StateEncoding::Paper), Some(400_000))
            .unwrap_err()
            .reason(),
        "work"
    );

    let long = circuit(
        2,
        &format!(
            "qreg q[5]; h q; {}",
            "h q[4]; cx q[4], q[3]; s q[3];".repeat(36)
        ),
    );
    let audited = audit(&long, None, None).unwrap();
    assert!(on_trees(&audited) && audited.claims[0].steps.len() > 100);
    let stored = Input::new("audit.ron", audited.certificate.encode(Encoding::Ron));
    assert!(
        lvec::check(&stored, &Default::default()).unwrap().claims[0]
            .shows
            .contains('⇝')
    );
    assert_eq!(
        audit(&Input::term("true"), Some(StateEncoding::Tree), None)
            .unwrap_err()
            .reason(),
        "usage"
    );
}
