//! The built-in gates, each as one fixed list of operations, with Qiskit's global phases.

use super::angles::Angle;
use crate::trusted::calculus::scalar::{Gaussian, Value};
use dashu_ratio::RBig;

/// `[α, β, γ, δ]`, by rows.
pub type Matrix = [Value; 4];

/// An operation on a gate's own qubits: the controls, the target and the matrix.
pub type Part = (Vec<usize>, usize, Matrix);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[rustfmt::skip]
enum Base {
    U, U2, P, Idle, X, Y, Z, H, S, Sdg, T, Tdg, Sx, Sxdg, Rx, Ry, Rz, GlobalPhase,
    Swap, Fredkin, Rzz, Rxx, Rccx, Rc3x,
}

/// A gate on its last `targets` qubits, controlled by the ones before them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BuiltIn {
    base: Base,
    pub angles: usize,
    controls: usize,
    targets: usize,
}

fn turn(numerator: i32, denominator: u32) -> Angle {
    RBig::from_parts(numerator.into(), denominator.into()).into()
}

/// `exp(iγ/2)·U(θ, φ, λ)`. An entry that is zero needs no phase, so that one may be inexact.
fn u(theta: &Angle, phi: &Angle, lambda: &Angle, gamma: &Angle) -> Option<Matrix> {
    let half = Value::rational(RBig::ONE / RBig::from(2));
    let turned = theta.half_phase()?;
    let cos = turned.plus(&turned.conjugate()).times(&half);
    let sin = turned
        .plus(&cos.negated())
        .times(&Value::gaussian(-Gaussian::i()));
    let entry = |size: &Value, phase: &Angle| {
        if size.is_zero() {
            Some(size.clone())
        } else {
            Some(size.times(&(&(phase + phase) + gamma).half_phase()?))
        }
    };
    Some([
        entry(&cos, &turn(0, 1))?,
        entry(&sin.negated(), lambda)?,
        entry(&sin, phi)?,
        entry(&cos, &(phi + lambda))?,
    ])
}

/// The base gate, the angles, the controls and the targets.
#[rustfmt::skip]
const GATES: [(&str, Base, usize, usize, usize); 46] = {
    use Base::*;
    [
        ("U", U, 3, 0, 1), ("u", U, 3, 0, 1), ("u3", U, 3, 0, 1), ("u2", U2, 2, 0, 1),
        ("u1", P, 1, 0, 1), ("p", P, 1, 0, 1), ("phase", P, 1, 0, 1), ("u0", Idle, 1, 0, 1), ("id", Idle, 0, 0, 1),
        ("x", X, 0, 0, 1), ("y", Y, 0, 0, 1), ("z", Z, 0, 0, 1), ("h", H, 0, 0, 1),
        ("s", S, 0, 0, 1), ("sdg", Sdg, 0, 0, 1), ("t", T, 0, 0, 1), ("tdg", Tdg, 0, 0, 1),
        ("sx", Sx, 0, 0, 1), ("sxdg", Sxdg, 0, 0, 1), ("rx", Rx, 1, 0, 1), ("ry", Ry, 1, 0, 1), ("rz", Rz, 1, 0, 1),
        ("CX", X, 0, 1, 1), ("cx", X, 0, 1, 1), ("cy", Y, 0, 1, 1), ("cz", Z, 0, 1, 1), ("ch", H, 0, 1, 1), ("csx", Sx, 0, 1, 1),
        ("cu1", P, 1, 1, 1), ("cp", P, 1, 1, 1), ("cphase", P, 1, 1, 1),
        ("crx", Rx, 1, 1, 1), ("cry", Ry, 1, 1, 1), ("crz", Rz, 1, 1, 1), ("cu3", U, 3, 1, 1), ("cu", U, 4, 1, 1),
        ("ccx", X, 0, 2, 1), ("c3x", X, 0, 3, 1), ("c4x", X, 0, 4, 1), ("c3sqrtx", Sx, 0, 3, 1),
        ("swap", Swap, 0, 0, 2), ("cswap", Fredkin, 0, 0, 3), ("rzz", Rzz, 1, 0, 2), ("rxx", Rxx, 1, 0, 2),
        ("rccx", Rccx, 0, 1, 2), ("rc3x", Rc3x, 0, 2, 2),
    ]
};

impl BuiltIn {
    pub const X: Self = Self {
        base: Base::X,
        angles: 0,
        controls: 0,
        targets: 1,
    };
    /// `gphase`, once it has been given some qubit to stand on.
    pub const GLOBAL_PHASE: Self = Self {
        base: Base::GlobalPhase,
        angles: 1,
        controls: 0,
        targets: 0,
    };

    pub fn named(name: &str) -> Option<Self> {
        GATES
            .iter()
            .find(|gate| gate.0 == name)
            .map(|&(_, base, angles, controls, targets)| Self {
                base,
                angles,
                controls,
                targets,
            })
    }

    #[cfg(feature = "builder")]
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        GATES
            .iter()
            .filter_map(|gate| Some((gate.0, Self::named(gate.0)?)))
    }

    pub fn qubits(self) -> usize {
        self.controls + self.targets
    }

    /// Whether the angles play a part: that of `u0` is a duration.
    pub fn reads_angles(self) -> bool {
        self.base != Base::Idle
    }

    /// `None` if an entry is outside the exact field. `gamma` is twice a further global phase, for `U` and `u2`.
    pub fn parts(self, angles: &[Angle], gamma: Option<Angle>) -> Option<Vec<Part>> {
        let zero = &turn(0, 1);
        let pi = &turn(1, 1);
        let half = &turn(1, 2);
        let gamma = &gamma.unwrap_or(zero.clone());
        let theta = angles.first().unwrap_or(zero);
        let phase = |lambda: &Angle| u(zero, zero, lambda, zero);
        let rz = || u(zero, zero, theta, &-theta);
        let x = || u(pi, zero, pi, zero);
        let rx = |theta: &Angle, gamma: &Angle| u(theta, &-half, half, gamma);
        let one = |matrix: Option<Matrix>| Some(vec![(vec![], 0, matrix?)]);
        let cx = |controls: &[usize], target| Some((controls.to_vec(), target, x()?));
        let parts = match (self.base, angles) {
            (Base::U, [_, phi, lambda]) => one(u(theta, phi, lambda, gamma)),
            (Base::U, [_, phi, lambda, own]) => one(u(theta, phi, lambda, &(own + own))),
            (Base::U2, [phi, lambda]) => one(u(half, phi, lambda, gamma)),
            (Base::U | Base::U2, _) => unreachable!("the reader counts the angles"),
            (Base::GlobalPhase, _) => one(u(zero, zero, zero, &(theta + theta))),
            (Base::P, _) => one(phase(theta)),
            (Base::Rx, _) => one(rx(theta, zero)),
            (Base::Ry, _) => one(u(theta, zero, zero, zero)),
            (Base::Rz, _) => one(rz()),
            (Base::Idle, _) => one(phase(zero)),
            (Base::X, _) => one(x()),
            (Base::Y, _) => one(u(pi, half, half, zero)),
            (Base::Z, _) => one(phase(pi)),
            (Base::H, _) => one(u(half, zero, pi, zero)),
            (Base::S, _) => one(phase(half)),
            (Base::Sdg, _) => one(phase(&-half)),
            (Base::T, _) => one(phase(&turn(1, 4))),
            (Base::Tdg, _) => one(phase(&turn(-1, 4))),
            (Base::Sx, _) => one(rx(half, half)),
            (Base::Sxdg, _) => one(rx(&-half, &-half)),
            (Base::Swap, _) => Some(vec![cx(&[0], 1)?, cx(&[1], 0)?, cx(&[0], 1)?]),
            (Base::Fredkin, _) => Some(vec![cx(&[2], 1)?, cx(&[0, 1], 2)?, cx(&[2], 1)?]),
            (Base::Rzz, _) => Some(vec![cx(&[0], 1)?, (vec![], 1, rz()?), cx(&[0], 1)?]),
            (Base::Rxx, _) => Some(vec![
                cx(&[0], 1)?,
                (vec![], 0, rx(theta, zero)?),
                cx(&[0], 1)?,
            ]),
            // The Toffoli gates up to relative phases: `Z` and then `i·X`, or `i·Z` and then `i·X`.
            (Base::Rccx, _) => Some(vec![
                (vec![], 1, phase(pi)?),
                (vec![0], 1, u(pi, zero, pi, pi)?),
            ]),
            (Base::Rc3x, _) => Some(vec![
                (vec![], 1, u(zero, zero, pi, pi)?),
                (vec![0], 1, u(pi, zero, pi, pi)?),
            ]),
        };
        let controlled = |(controls, target, matrix): Part| {
            (
                (0..self.controls)
                    .chain(controls.iter().map(|own| own + self.controls))
                    .collect(),
                target + self.controls,
                matrix,
            )
        };
        Some(parts?.into_iter().map(controlled).collect())
    }
}
