//! Mat and circuits, against plain arithmetic.

use crate::common::{derive, open, recheck, source};
use fastrand::Rng;
use lvec::{Encoding, Input, Limits, Verdict};
use num_complex::Complex64;
use std::f64::consts::PI;

type Rows = Vec<Vec<i64>>;

/// A Mat expression of this size, and its value. `columns` is `None` for a vector.
fn random_mat(rng: &mut Rng, rows: usize, columns: Option<usize>, depth: usize) -> (String, Rows) {
    let mut divisor = |n: usize| {
        rng.choice((1..=n).filter(|d| n.is_multiple_of(*d)).collect::<Vec<_>>())
            .unwrap()
    };
    let top = divisor(rows);
    let left = columns.map(divisor);
    let width = columns.unwrap_or(1);
    let table = |entry: &mut dyn FnMut(usize, usize) -> i64| {
        (0..rows)
            .map(|i| (0..width).map(|j| entry(i, j)).collect())
            .collect::<Rows>()
    };
    match if depth == 0 { 0 } else { rng.u8(..4) } {
        0 => {
            let value = table(&mut |_, _| rng.i64(-2..=3));
            (show(&value, columns), value)
        }
        1 => {
            let (a, x) = random_mat(rng, top, left, depth - 1);
            let (b, y) = random_mat(
                rng,
                rows / top,
                columns.zip(left).map(|(all, left)| all / left),
                depth - 1,
            );
            let m = y.len();
            let n = y[0].len();
            (
                format!("kron({a}, {b})"),
                table(&mut |i, j| x[i / m][j / n] * y[i % m][j % n]),
            )
        }
        _ => {
            let inner = rng.usize(1..=4);
            let (a, x) = random_mat(rng, rows, Some(inner), depth - 1);
            let (b, y) = random_mat(rng, inner, columns, depth - 1);
            (
                format!("({a} * {b})"),
                table(&mut |i, j| (0..inner).map(|k| x[i][k] * y[k][j]).sum()),
            )
        }
    }
}

fn show(value: &Rows, columns: Option<usize>) -> String {
    if columns.is_some() {
        format!("{value:?}")
    } else {
        format!("{:?}", value.concat())
    }
}

fn strong_normal_form(text: &str) -> String {
    let mut options = lvec::ReduceOptions::default();
    options.strong = true;
    lvec::reduce(&source(text), &options).unwrap().normal_form
}

#[test]
fn the_type_of_a_mat_expression_is_its_value_and_so_is_its_normal_form() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let rows = rng.usize(1..=4);
        let columns = rng.bool().then(|| rng.usize(1..=4));
        let (expression, value) = random_mat(&mut rng, rows, columns, 2);
        let text = format!("mat m = {expression};");
        assert_eq!(
            derive(&text)
                .unwrap_or_else(|error| panic!("{error}"))
                .typings[0]
                .ty,
            show(&value, columns),
            "{text}"
        );
        // The two terms have one normal form exactly if their difference reduces to 0.
        let mut options = lvec::ReduceOptions::default();
        options.strong = true;
        options.claim = Some("difference".to_owned());
        let both = format!(
            "{text} mat n = {}; let difference = m - n;",
            show(&value, columns)
        );
        assert_eq!(
            lvec::reduce(&source(&both), &options).unwrap().normal_form,
            "0",
            "{text}"
        );
    }
    assert_eq!(
        strong_normal_form("mat v = [[1, 2], [0, 0]] * [3, 4];"),
        "11·e1_2"
    );
}

#[test]
fn the_constructions_are_the_papers_terms() {
    let types: Vec<_> = derive(&std::fs::read_to_string("examples/matrices.lvec").unwrap())
        .unwrap()
        .typings
        .into_iter()
        .map(|typing| typing.ty)
        .collect();
    assert_eq!(
        types[7..],
        ["[2, 4]", "[a, 0]", "[[a, 0], [0, b]]", "[2, 4]"]
    );
    recheck(
        &lvec::audit(&open("examples/matrices.lvec"), &Default::default())
            .unwrap()
            .certificate,
    );

    // Another implementation encoded these two, so the terms must be the same.
    let against = |file: &str, text: &str| {
        lvec::check_against(
            &open(format!("tests/conformance/valid/{file}.ron")),
            &source(text),
            &Limits::default(),
        )
    };
    against(
        "matrix-product",
        "mat product = [[1, 2, 3], [4, 5, 6]] * [[7, 8], [9, 10], [11, 12]];",
    )
    .unwrap();
    assert_eq!(
        against("matrix-product", "mat product = [[58, 64], [139, 154]];")
            .unwrap_err()
            .reason(),
        "stated-term"
    );
    against("vector-tensor", "mat tensor = [2, 3] ⊗ [5, i];").unwrap();
}

fn circuit(body: &str) -> Input {
    Input::new(
        "test.qasm",
        format!("OPENQASM 2.0;\ninclude \"qelib1.inc\";\n{body}"),
    )
}

/// The amplitudes that lvec shows, by state number.
fn amplitudes(input: &Input, qubits: usize) -> Vec<Complex64> {
    let mut options = lvec::DeriveOptions::default();
    options.decimals = true;
    let mut state = vec![Complex64::ZERO; 1 << qubits];
    for line in lvec::derive(input, &options)
        .unwrap_or_else(|error| panic!("{error}"))
        .typings[0]
        .ty
        .lines()
        .skip(1)
    {
        let columns: Vec<_> = line.trim().split("  ").collect();
        let number = usize::from_str_radix(columns[0].trim_matches(['|', '⟩']), 2).unwrap();
        state[number] = columns[1]
            .replace("amplitude", "")
            .replace([' ', '·'], "")
            .parse()
            .unwrap();
    }
    state
}

fn assert_close(found: &[Complex64], expected: &[Complex64], about: &str) {
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).norm() < 1e-9),
        "{about}: {found:?} against {expected:?}"
    );
}

#[test]
fn random_circuits_agree_with_a_simulation() {
    let mut rng = Rng::with_seed(9);
    let i = Complex64::I;
    for _ in 0..20 {
        let mut body = "qreg a[1]; qreg b[2];".to_owned();
        let mut state = vec![Complex64::ZERO; 8];
        state[0] = Complex64::ONE;
        for _ in 0..6 {
            let twelfths = [(); 3].map(|()| rng.i32(-12..=12));
            let mut qubits = [0, 1, 2];
            rng.shuffle(&mut qubits);
            let [theta, phi, lambda] = twelfths.map(|k| f64::from(k) * PI / 12.0);
            let [control, target, _] = qubits;
            let controlled = rng.bool();
            let angles = twelfths.map(|k| format!("{k}*pi/12")).join(",");
            let name = |qubit: usize| ["a[0]", "b[0]", "b[1]"][qubit];
            body += &if controlled {
                format!("cu3({angles}) {},{};", name(control), name(target))
            } else {
                format!("U({angles}) {};", name(target))
            };
            let (sin, cos) = (theta / 2.0).sin_cos();
            for low in
                (0..8).filter(|k| k >> target & 1 == 0 && (!controlled || k >> control & 1 == 1))
            {
                let x = state[low];
                let y = state[low | 1 << target] * (i * lambda).exp();
                state[low] = cos * x - sin * y;
                state[low | 1 << target] = (i * phi).exp() * (sin * x + cos * y);
            }
        }
        assert_close(&amplitudes(&circuit(&body), 3), &state, &body);
    }
}

/// Each built-in gate on a state with no zero amplitude, against Qiskit's `Statevector`.
#[test]
fn every_built_in_gate_follows_qiskit() {
    let table: serde_json::Value =
        serde_json::from_str(include_str!("../data/gates.json")).unwrap();
    for (body, expected) in table.as_object().unwrap() {
        let expected: Vec<[f64; 2]> = serde_json::from_value(expected.clone()).unwrap();
        let expected: Vec<_> = expected
            .into_iter()
            .map(|[re, im]| Complex64::new(re, im))
            .collect();
        assert_close(
            &amplitudes(&circuit(body), expected.len().ilog2() as usize),
            &expected,
            body,
        );
    }
}

#[test]
fn broadcast_definitions_and_exact_angles() {
    let state = |body: &str| {
        lvec::derive(&circuit(body), &Default::default())
            .unwrap()
            .typings[0]
            .ty
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        state("qreg a[2]; qreg b[2]; x a[0]; cx a, b; barrier a, b;"),
        "|0101⟩"
    );
    assert_eq!(state("qreg a[1]; qreg b[2]; x a; CX a[0], b;"), "|111⟩");
    assert_eq!(state("qreg q[1];"), "|0⟩");
    assert_eq!(
        state("gate turn(t, k) a { x a; barrier a; p(t/k) a; } qreg q[1]; turn(pi*0.25, 2^1) q;"),
        "exp(i·π/8)·|1⟩"
    );
    assert_eq!(
        state("qreg q[1]; x q; u1(-(2.5e-1*pi*pi/pi + pi/sqrt(16))) q;"),
        "-i·|1⟩"
    );
    assert_eq!(
        state("qreg q[2]; creg c[1]; measure q[1] -> c[0]; x q[0];"),
        "|01⟩"
    );
    assert_eq!(
        state("gate swap a, b { x a; } qreg q[2]; swap q[1], q[0];"),
        "|10⟩"
    );
}

#[test]
fn a_certificate_is_about_one_circuit() {
    let bell = open("examples/circuits/bell.qasm");
    for compact in [false, true] {
        let mut options = lvec::DeriveOptions::default();
        options.compact = compact;
        let certificate = Input::new(
            "bell.ron",
            lvec::derive(&bell, &options)
                .unwrap()
                .certificate
                .encode(Encoding::Ron),
        );
        assert_eq!(
            lvec::check_against(&certificate, &bell, &Limits::default())
                .unwrap()
                .claims[0]
                .shows,
            "⊢ v2 : 1/√2·E1 + 1/√2·E4"
        );
        // The same state, by other gates.
        let error = lvec::check_against(
            &certificate,
            &circuit("qreg q[2]; h q[1]; cx q[1], q[0];"),
            &Limits::default(),
        )
        .unwrap_err();
        assert_eq!(error.reason(), "stated-term");
    }
    assert_eq!(
        lvec::reduce(&bell, &Default::default())
            .unwrap()
            .normal_form,
        "1/√2·e1 + 1/√2·e4"
    );
    recheck(&lvec::audit(&bell, &Default::default()).unwrap().certificate);
}

#[test]
fn circuits_are_refused_with_the_line_and_the_reason() {
    for (statement, reason) in [
        ("h q[0]; reset q[0];", "`reset` is not linear"),
        ("if (c == 1) x q[0];", "classical control"),
        ("measure q -> c; h q[1];", "q[1] after its measurement"),
        ("rx(1.57) q[0];", "outside the exact field"),
        ("rz(pi/5) q[0];", "outside the exact field"),
        ("rz(pi/0) q[0];", "divides by zero"),
        ("slow(pi/7) q[0];", "inside the gate `slow`"),
        ("x r[0];", "undeclared register"),
        ("x c[0];", "undeclared register"),
        ("x q[2];", "out of range"),
        ("cx q[0], q[0];", "same qubit"),
        ("cx q, q[1];", "same qubit"),
        ("qreg r[3]; cx q, r;", "sizes 2 and 3"),
        ("frobnicate q;", "unknown gate"),
        ("rx q[0];", "takes 1 angle(s)"),
        ("opaque magic a; magic q;", "opaque"),
        ("include \"other.inc\";", "only \"qelib1.inc\""),
    ] {
        let input = circuit(&format!(
            "qreg q[2]; creg c[2];\ngate slow(t) a {{ rx(t) a; }}\n{statement}"
        ));
        let error = lvec::derive(&input, &Default::default()).unwrap_err();
        assert!(
            error.message().contains(reason)
                && (error.verdict(), error.line()) == (Verdict::Invalid, Some(5)),
            "{error}"
        );
    }
}

#[test]
fn the_tensor_of_two_matrices_of_size_eight_is_within_the_default_limits() {
    let mut rng = Rng::with_seed(8);
    let [(a, x), (b, y)] = [(); 2].map(|()| random_mat(&mut rng, 8, Some(8), 0));
    let product: Rows = (0..64)
        .map(|i| (0..64).map(|j| x[i / 8][j / 8] * y[i % 8][j % 8]).collect())
        .collect();
    let derived = derive(&format!("mat C = kron({a}, {b});")).unwrap();
    assert_eq!(
        derived.typings[0].ty.replace(char::is_whitespace, ""),
        show(&product, Some(64)).replace(' ', "")
    );
}
