//! The matrices of the built-in gates, with Qiskit's global phases.

use crate::trusted::scalar::Value;
use dashu_ratio::RBig;

/// Columns of `(row, entry)`. The gate's first qubit is the least significant bit.
pub type Matrix = Vec<Vec<(usize, Value)>>;

/// A gate on its last `targets` qubits, controlled by the ones before them.
#[derive(Clone, Copy)]
pub struct BuiltIn {
    base: &'static str,
    pub angles: usize,
    controls: usize,
    targets: usize,
}

/// Name, base gate, angles, controls, targets.
#[rustfmt::skip]
const GATES: [(&str, &str, usize, usize, usize); 44] = [
    ("U", "u3", 3, 0, 1), ("u", "u3", 3, 0, 1), ("u3", "u3", 3, 0, 1), ("u2", "u2", 2, 0, 1),
    ("u1", "p", 1, 0, 1), ("p", "p", 1, 0, 1), ("u0", "id", 1, 0, 1), ("id", "id", 0, 0, 1),
    ("x", "x", 0, 0, 1), ("y", "y", 0, 0, 1), ("z", "z", 0, 0, 1), ("h", "h", 0, 0, 1),
    ("s", "s", 0, 0, 1), ("sdg", "sdg", 0, 0, 1), ("t", "t", 0, 0, 1), ("tdg", "tdg", 0, 0, 1),
    ("sx", "sx", 0, 0, 1), ("sxdg", "sxdg", 0, 0, 1),
    ("rx", "rx", 1, 0, 1), ("ry", "ry", 1, 0, 1), ("rz", "rz", 1, 0, 1),
    ("CX", "x", 0, 1, 1), ("cx", "x", 0, 1, 1), ("cy", "y", 0, 1, 1), ("cz", "z", 0, 1, 1),
    ("ch", "h", 0, 1, 1), ("csx", "sx", 0, 1, 1), ("cu1", "p", 1, 1, 1), ("cp", "p", 1, 1, 1),
    ("crx", "rx", 1, 1, 1), ("cry", "ry", 1, 1, 1), ("crz", "rz", 1, 1, 1),
    ("cu3", "u3", 3, 1, 1), ("cu", "u4", 4, 1, 1),
    ("ccx", "x", 0, 2, 1), ("c3x", "x", 0, 3, 1), ("c4x", "x", 0, 4, 1), ("c3sqrtx", "sx", 0, 3, 1),
    ("swap", "swap", 0, 0, 2), ("cswap", "swap", 0, 1, 2), ("rzz", "rzz", 1, 0, 2), ("rxx", "rxx", 1, 0, 2),
    ("rccx", "rcx", 0, 1, 2), ("rc3x", "rcx'", 0, 2, 2),
];

fn ratio(numerator: i32, denominator: u32) -> RBig {
    RBig::from_parts(numerator.into(), denominator.into())
}

/// From rows.
fn square([a, b, c, d]: [Value; 4]) -> Matrix {
    vec![vec![(0, a), (1, c)], vec![(0, b), (1, d)]]
}

/// `exp(iγ)·U(θ, φ, λ)`, with all angles in units of π.
fn u(theta: &RBig, phi: &RBig, lambda: &RBig, gamma: &RBig) -> Option<Matrix> {
    let half = theta / RBig::from(2);
    let (cos, sin) = (Value::cos_pi(&half)?, Value::sin_pi(&half)?);
    let entry = |size: &Value, phase: RBig| {
        if size.is_zero() {
            Some(size.clone())
        } else {
            Some(size.times(&Value::exp_i_pi(&(phase + gamma))?))
        }
    };
    Some(square([
        entry(&cos, RBig::ZERO)?,
        entry(&sin.negated(), lambda.clone())?,
        entry(&sin, phi.clone())?,
        entry(&cos, phi + lambda)?,
    ]))
}

impl BuiltIn {
    pub fn named(name: &str) -> Option<Self> {
        GATES.iter().find(|gate| gate.0 == name).map(|&(_, base, angles, controls, targets)| Self {
            base,
            angles,
            controls,
            targets,
        })
    }

    pub fn qubits(self) -> usize {
        self.controls + self.targets
    }

    /// Whether the angles play a part: that of `u0` is a duration.
    pub fn reads_angles(self) -> bool {
        self.base != "id"
    }

    /// `None` if an entry is outside the exact field. Angles are in units of π.
    pub fn matrix(self, angles: &[RBig]) -> Option<Matrix> {
        let (base, all_set) = (self.base_matrix(angles)?, (1 << self.controls) - 1);
        let column = |state: usize| match state & all_set == all_set {
            true => base[state >> self.controls]
                .iter()
                .map(|(row, entry)| (row << self.controls | all_set, entry.clone()))
                .collect(),
            false => vec![(state, Value::integer(1))],
        };
        Some((0..1 << self.qubits()).map(column).collect())
    }

    fn base_matrix(self, angles: &[RBig]) -> Option<Matrix> {
        let (zero, one, half) = (&RBig::ZERO, &RBig::ONE, &ratio(1, 2));
        let phase = |lambda: &RBig| u(zero, zero, lambda, zero);
        let rx = |theta: &RBig, gamma: &RBig| u(theta, &-half, half, gamma);
        let moves = |entries: [(usize, RBig); 4]| {
            entries.into_iter().map(|(row, q)| Some(vec![(row, Value::exp_i_pi(&q)?)])).collect()
        };
        let half_angle = angles.first().map_or(RBig::ZERO, |theta| theta * half);
        match (self.base, angles) {
            ("u4", [theta, phi, lambda, gamma]) => u(theta, phi, lambda, gamma),
            ("u3", [theta, phi, lambda]) => u(theta, phi, lambda, zero),
            ("u2", [phi, lambda]) => u(half, phi, lambda, zero),
            ("p", [lambda]) => phase(lambda),
            ("rx", [theta]) => rx(theta, zero),
            ("ry", [theta]) => u(theta, zero, zero, zero),
            ("rz", [theta]) => u(zero, zero, theta, &-half_angle),
            ("rzz", _) => moves([
                (0, -&half_angle),
                (1, half_angle.clone()),
                (2, half_angle.clone()),
                (3, -&half_angle),
            ]),
            ("rxx", _) => {
                let (stay, flip) =
                    (Value::cos_pi(&half_angle)?, Value::sin_pi(&half_angle)?.times(&Value::i().negated()));
                Some((0..4).map(|state| vec![(state, stay.clone()), (3 - state, flip.clone())]).collect())
            }
            ("id", _) => phase(zero),
            ("x", _) => u(one, zero, one, zero),
            ("y", _) => u(one, half, half, zero),
            ("z", _) => phase(one),
            ("h", _) => u(half, zero, one, zero),
            ("s", _) => phase(half),
            ("sdg", _) => phase(&-half),
            ("t", _) => phase(&ratio(1, 4)),
            ("tdg", _) => phase(&ratio(-1, 4)),
            ("sx", _) => rx(half, &ratio(1, 4)),
            ("sxdg", _) => rx(&-half, &ratio(-1, 4)),
            ("swap", _) => moves([0, 2, 1, 3].map(|row| (row, RBig::ZERO))),
            // The Toffoli gates up to relative phases.
            ("rcx", _) => moves([(0, RBig::ZERO), (3, half.clone()), (2, RBig::ONE), (1, -half)]),
            ("rcx'", _) => moves([(0, half.clone()), (3, RBig::ONE), (2, -half), (1, RBig::ZERO)]),
            _ => unreachable!("every base gate in the table has a matrix for its number of angles"),
        }
    }
}
