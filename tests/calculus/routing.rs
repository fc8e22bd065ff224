//! `compare` on random routed circuits, against a dense simulation.

use fastrand::Rng;
use lvec::{AgainstOptions, CompareOptions, Encoding, Input, Layout, Session};
use num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

/// Its name, and its wires with the target last.
type Gate = (&'static str, Vec<usize>);

struct Program {
    width: usize,
    gates: Vec<Gate>,
    /// The wire of each classical bit.
    measured: Vec<usize>,
}

impl Program {
    fn input(&self) -> Input {
        let mut text = format!("qreg q[{}]; creg c[4];", self.width);
        for (name, wires) in &self.gates {
            let wires = Vec::from_iter(wires.iter().map(|wire| format!("q[{wire}]")));
            text += &format!(" {name} {};", wires.join(","));
        }
        for (bit, wire) in self.measured.iter().enumerate() {
            text += &format!(" measure q[{wire}] -> c[{bit}];");
        }
        Input::new("a.qasm", text)
    }

    fn image(&self, start: usize) -> Vec<Complex64> {
        let mut state = vec![Complex64::ZERO; 1 << self.width];
        state[start] = Complex64::ONE;
        for (name, wires) in &self.gates {
            let all: usize = wires.iter().map(|wire| 1 << wire).sum();
            for high in (0..state.len()).filter(|index| index & all == all) {
                let low = high - (1 << wires[wires.len() - 1]);
                let [x, y] = [state[low], state[high]];
                [state[low], state[high]] = match name.trim_start_matches('c') {
                    "h" => [(x + y) * FRAC_1_SQRT_2, (x - y) * FRAC_1_SQRT_2],
                    "x" => [y, x],
                    "z" => [x, -y],
                    _ => [x, y * Complex64::cis(FRAC_PI_4)],
                };
            }
        }
        state
    }

    /// The operator of each outcome on the qubits or, if nothing is measured, all products of two amplitudes.
    fn behaviour(&self, starts: &[usize], ends: &[usize]) -> Vec<Complex64> {
        let spread = |basis: usize, wires: &[usize]| {
            (0..wires.len())
                .map(|qubit| (basis >> qubit & 1) << wires[qubit])
                .sum()
        };
        let bases = 0..1 << starts.len();
        let images = Vec::from_iter(bases.clone().map(|basis| self.image(spread(basis, starts))));
        if self.measured.is_empty() {
            let entries = Vec::from_iter(
                images
                    .iter()
                    .flat_map(|image| bases.clone().map(|basis| image[spread(basis, ends)])),
            );
            return entries
                .iter()
                .flat_map(|a| entries.iter().map(move |b| a * b.conj()))
                .collect();
        }
        let mut operators = vec![Complex64::ZERO; 16 * images.len().pow(2)];
        for (place, (a, b)) in images
            .iter()
            .flat_map(|a| images.iter().map(move |b| (a, b)))
            .enumerate()
        {
            for index in 0..a.len() {
                let outcome: usize = self
                    .measured
                    .iter()
                    .zip(0..)
                    .map(|(wire, bit)| (index >> wire & 1) << bit)
                    .sum();
                operators[16 * place + outcome] += a[index].conj() * b[index];
            }
        }
        operators
    }
}

fn some_wires(random: &mut Rng, width: usize, count: usize) -> Vec<usize> {
    let mut wires = Vec::from_iter(0..width);
    random.shuffle(&mut wires);
    wires[..count].to_vec()
}

fn random_gate(random: &mut Rng, width: usize) -> Gate {
    let gates = [
        ("h", 1),
        ("t", 1),
        ("x", 1),
        ("cx", 2),
        ("cz", 2),
        ("ccx", 3),
    ];
    let (name, count) = random
        .choice(Vec::from_iter(
            gates.into_iter().filter(|gate| gate.1 <= width),
        ))
        .unwrap();
    (name, some_wires(random, width, count))
}

/// Swaps come between the gates, in `cx` or in `cz`, and two equal `cx` in a row cancel. It gives the wires at the end too.
fn routed(
    random: &mut Rng,
    original: &Program,
    width: usize,
    starts: &[usize],
) -> (Program, Vec<usize>) {
    let mut wires = starts.to_vec();
    let mut gates: Vec<Gate> = Vec::new();
    for (name, qubits) in &original.gates {
        let own = Vec::from_iter(qubits.iter().map(|&qubit| wires[qubit]));
        gates.push((name, own.clone()));
        if random.bool() {
            continue;
        }
        let pair = if own.len() == 2 {
            own
        } else {
            some_wires(random, width, 2)
        };
        let is_in_cz = random.bool();
        for [control, target] in [[0, 1], [1, 0], [0, 1]].map(|order| order.map(|side| pair[side]))
        {
            let cx = ("cx", vec![control, target]);
            match is_in_cz {
                true => gates.extend([("h", vec![target]), ("cz", cx.1), ("h", vec![target])]),
                false if gates.last() == Some(&cx) => _ = gates.pop(),
                false => gates.push(cx),
            }
        }
        for wire in wires.iter_mut().filter(|wire| pair.contains(wire)) {
            *wire = pair[0] + pair[1] - *wire;
        }
    }
    let measured = original
        .measured
        .iter()
        .map(|&qubit| wires[qubit])
        .collect();
    (
        Program {
            width,
            gates,
            measured,
        },
        wires,
    )
}

#[test]
fn compare_agrees_with_a_simulation_and_is_read_back() {
    let mut random = Rng::with_seed(3);
    let mut answers = [[0; 2]; 2];
    for round in 0..400 {
        let qubits = 1 + round % 3;
        let width = random.usize(qubits.max(2)..6);
        let bits = if random.bool() {
            0
        } else {
            random.usize(1..=qubits)
        };
        let first = Program {
            width: qubits,
            gates: (0..random.usize(1..10))
                .map(|_| random_gate(&mut random, qubits))
                .collect(),
            measured: some_wires(&mut random, qubits, bits),
        };
        let starts = some_wires(&mut random, width, qubits);
        let (mut second, mut ends) = routed(&mut random, &first, width, &starts);
        let place = random.usize(..second.gates.len());
        match random.u8(..8) {
            0 | 1 => _ = second.gates.remove(place),
            2 | 3 => second.gates.insert(place, random_gate(&mut random, width)),
            4 if bits > 0 => second.measured.push(random.usize(..width)),
            4 | 5 => ends = some_wires(&mut random, width, qubits),
            _ => {}
        }
        let plain = Vec::from_iter(0..qubits);
        let [a, b] = [
            first.behaviour(&plain, &plain),
            second.behaviour(&starts, &ends),
        ];
        let is_equal = a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-9);
        let pair = [first.input(), second.input()];
        let mut options = CompareOptions::default();
        options.layout = Some(Layout::new(starts, Some(ends)));
        options.compact = true;
        let about = format!(
            "{}\n{}\n{:?}",
            pair[0].text(),
            pair[1].text(),
            options.layout
        );
        let compared = lvec::compare(&pair[0], &pair[1], &options)
            .unwrap_or_else(|error| panic!("{error}\n{about}"));
        assert_eq!(compared.is_equal, is_equal, "{about}");
        let mut against = AgainstOptions::default();
        against.layout = options.layout;
        let certificate = Input::new("a.json", compared.certificate.encode(Encoding::Json));
        let refusal = Session::default()
            .check_against_all(&certificate, &pair, &against)
            .err();
        assert_eq!(
            refusal.as_ref().map(|error| error.reason()),
            (!is_equal).then_some("different"),
            "{about}"
        );
        answers[usize::from(bits > 0)][usize::from(is_equal)] += 1;
    }
    assert!(
        answers.as_flattened().iter().all(|&count| count > 40),
        "{answers:?}"
    );
}

/// The product of these is too large, so one input must tell them apart.
#[test]
fn a_difference_that_spreads_is_shown_on_one_input() {
    let mut random = Rng::with_seed(4);
    for measured in [Vec::new(), vec![0, 1, 2, 3]] {
        let toffoli = |random: &mut Rng| ("ccx", some_wires(random, 14, 3));
        let first = Program {
            width: 14,
            gates: (0..60).map(|_| toffoli(&mut random)).collect(),
            measured,
        };
        let starts = some_wires(&mut random, 16, 14);
        let (mut second, ends) = routed(&mut random, &first, 16, &starts);
        second.gates.insert(0, ("x", vec![starts[0]]));
        let mut options = CompareOptions::default();
        options.layout = Some(Layout::new(starts, Some(ends)));
        let compared = lvec::compare(&first.input(), &second.input(), &options).unwrap();
        assert!(
            !compared.is_equal
                && compared
                    .certificate
                    .encode(Encoding::Ron)
                    .contains("\"image\""),
            "{compared}"
        );
    }
}
