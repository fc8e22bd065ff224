//! Where a compiler put each qubit.

use crate::calculus::circuit::lexer::comments;
use crate::calculus::circuit::model::Circuit;
use crate::diagnostic::{Diagnostic, Error, Reason, counted, file_name};
use crate::trusted::limits;
use hashbrown::HashSet;
use std::fmt;

/// For each qubit of the first circuit, the wire of the second on which it starts, and perhaps the one on which it ends.
///
/// ```
/// let [a, b] = ["qreg q[1]; h q;", "qreg q[3]; h q[2]; swap q[2], q[1];"].map(|text| lvec::Input::new("a.qasm", text));
/// let mut options = lvec::CompareOptions::default();
/// options.layout = Some("2:1".parse()?);
/// assert!(lvec::compare(&a, &b, &options)?.is_equal);
/// # Ok::<(), lvec::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(super) starts: Vec<usize>,
    pub(super) ends: Option<Vec<usize>>,
}

fn wires<'w>(words: impl Iterator<Item = &'w str>) -> Option<Vec<usize>> {
    words.map(|word| word.trim().parse().ok()).collect()
}

impl Layout {
    /// From Qiskit's `initial_index_layout` and `final_index_layout`.
    pub fn new(starts: Vec<usize>, ends: Option<Vec<usize>>) -> Self {
        Self { starts, ends }
    }

    /// Each qubit stays on the wire of its own number.
    pub(super) fn plain(circuit: &Circuit) -> Self {
        Self::new(Vec::from_iter(0..circuit.qubits.len()), None)
    }

    /// What the comments `// i 2 0 1` and `// o 0 2 1` say, if it has either.
    pub(super) fn in_comments(circuit: &Circuit) -> Result<Option<Self>, Diagnostic> {
        let listed = |letter: &str| {
            let mut lists = comments(circuit.input.text()).filter_map(|comment| {
                let mut words = comment.strip_prefix("//")?.split_whitespace();
                (words.next() == Some(letter))
                    .then(|| wires(words))?
                    .filter(|list| !list.is_empty())
            });
            let first = lists.next();
            match lists.any(|other| Some(other) != first) {
                true => Err(refusal(
                    circuit,
                    format!("two comments `// {letter}` disagree"),
                )),
                false => Ok(first),
            }
        };
        Ok(match (listed("i")?, listed("o")?) {
            (None, None) => None,
            (Some(starts), ends) => Some(Self::new(starts, ends)),
            (None, ends) => Some(Self {
                ends,
                ..Self::plain(circuit)
            }),
        })
    }

    /// Fails unless each list names different wires of this circuit.
    pub(super) fn fits(&self, circuit: &Circuit) -> Result<(), Diagnostic> {
        // Physical qubits need no declaration, so a file may leave out idle ones.
        let width = if circuit.is_physical {
            limits::current().most_qubits() as usize
        } else {
            circuit.qubits.len()
        };
        for list in [&self.starts].into_iter().chain(&self.ends) {
            let mut seen = HashSet::new();
            if let Some(wire) = list.iter().find(|&&wire| !seen.insert(wire)) {
                return Err(refusal(
                    circuit,
                    format!("the layout puts two qubits on wire {wire}"),
                ));
            }
            if let Some(wire) = list.iter().find(|&&wire| wire >= width) {
                let name = file_name(circuit.input.name());
                let text = format!(
                    "the layout names wire {wire}, and {name} has {}, counted from 0",
                    counted(width, "wire")
                );
                return Err(refusal(circuit, text));
            }
        }
        Ok(())
    }
}

pub(super) fn refusal(circuit: &Circuit, text: String) -> Diagnostic {
    Diagnostic::unreadable(Reason::Layout, text).in_file(circuit.input.name())
}

/// `2,0,1` or `2,0,1:0,2,1`. A list may be in square brackets, as Python prints it.
impl std::str::FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let list = |part: &str| {
            let inner = part
                .trim()
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'));
            wires(inner.unwrap_or(part).split(','))
        };
        let layout = match text.split_once(':') {
            None => list(text).map(|starts| Self::new(starts, None)),
            Some((starts, ends)) => list(starts)
                .zip(list(ends))
                .map(|(starts, ends)| Self::new(starts, Some(ends))),
        };
        let advice =
            "a layout is a list of wires, or two with a colon between them, such as 2,0,1:0,2,1";
        layout.ok_or_else(|| Diagnostic::unreadable(Reason::Layout, advice).into())
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lists = [&self.starts].into_iter().chain(&self.ends);
        let shown = lists.map(|list| Vec::from_iter(list.iter().map(usize::to_string)).join(","));
        f.write_str(&Vec::from_iter(shown).join(":"))
    }
}
