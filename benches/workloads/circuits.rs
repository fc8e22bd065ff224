//! Circuits as trees, and comparisons. `LVEC_CIRCUITS` names folders of files to use in place of the generated ones.

use crate::{FOLDER, LVEC, heading, measure_in, save};

fn header(qubits: usize) -> String {
    format!("OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[{qubits}];\n")
}

/// A ripple-carry adder of two numbers of this many bits, with each Toffoli gate as `toffoli` writes it.
pub fn adder(bits: usize, toffoli: fn([usize; 3]) -> String) -> String {
    let cx = |a: usize, b: usize| format!("cx q[{a}],q[{b}];\n");
    let wires = |k: usize| [k, bits + 1 + k, k + 1];
    let inputs = (0..2 * bits)
        .filter(|k| k % 3 != 1)
        .map(|k| format!("x q[{}];\n", k + 1));
    let up = (0..bits)
        .map(wires)
        .map(|[c, b, a]| cx(a, b) + &cx(a, c) + &toffoli([c, b, a]));
    let down = (0..bits)
        .rev()
        .map(wires)
        .map(|[c, b, a]| toffoli([c, b, a]) + &cx(a, c) + &cx(c, b));
    [header(2 * bits + 2)]
        .into_iter()
        .chain(inputs)
        .chain(up)
        .chain([cx(bits, 2 * bits + 1)])
        .chain(down)
        .collect()
}

pub fn toffoli([a, b, c]: [usize; 3]) -> String {
    format!("ccx q[{a}],q[{b}],q[{c}];\n")
}

/// In `rz`, `sx` and `cx`.
pub fn compiled_toffoli([a, b, c]: [usize; 3]) -> String {
    let h = format!("rz(pi/2) q[{c}];\nsx q[{c}];\nrz(pi/2) q[{c}];\n");
    let [cx_b, cx_a, cx_ab] =
        [(b, c), (a, c), (a, b)].map(|(control, target)| format!("cx q[{control}],q[{target}];\n"));
    let t = |sign: &str, qubit: usize| format!("rz({sign}pi/4) q[{qubit}];\n");
    let half = format!("{cx_b}{}{cx_a}{}", t("-", c), t("", c));
    format!(
        "{h}{half}{half}{h}{}{cx_ab}{}{}{cx_ab}",
        t("", b),
        t("", a),
        t("-", b)
    )
}

fn fourier(qubits: usize) -> String {
    let stage = |high: usize| {
        (0..high)
            .map(|low| format!("cu1(pi/2^{}) q[{high}],q[{low}];\n", high - low))
            .collect::<String>()
            + &format!("h q[{high}];\n")
    };
    header(qubits) + &(0..qubits).map(stage).collect::<String>()
}

/// The files of the folders, or else the generated ones.
fn files() -> Vec<String> {
    let Some(folders) = std::env::var_os("LVEC_CIRCUITS") else {
        let generated = [
            ("adder-202", adder(100, toffoli)),
            ("fourier-30", fourier(30)),
            ("pair-26", adder(12, toffoli)),
            ("pair-26.transpiled", adder(12, compiled_toffoli)),
        ];
        return generated
            .map(|(name, text)| save(&format!("circuits/{name}.qasm"), &text).0)
            .into();
    };
    let found =
        std::env::split_paths(&folders).flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let mut files: Vec<_> = found
        .map(|entry| entry.unwrap().path().display().to_string())
        .filter(|path| path.ends_with(".qasm"))
        .collect();
    files.sort();
    files
}

/// The seconds that `benches/peers.py` reports, if `LVEC_PYTHON` names a Python that has its packages.
fn peer(files: &[&str]) -> Option<f64> {
    let output = std::process::Command::new(std::env::var_os("LVEC_PYTHON")?)
        .arg("benches/peers.py")
        .args(files)
        .output()
        .ok()?;
    String::from_utf8_lossy(&output.stdout).trim().parse().ok()
}

pub fn table() {
    heading(&[
        "Circuit",
        "Job",
        "Certificate",
        "With `-o`",
        "`check --against`",
        "Memory",
        "Without `-o`",
        "MQT",
        "Ratio",
    ]);
    let files = files();
    let out = format!("{FOLDER}/circuit.json");
    for file in files
        .iter()
        .filter(|file| !file.ends_with(".transpiled.qasm"))
    {
        let twin = file.replace(".qasm", ".transpiled.qasm");
        let (job, inputs) = if files.contains(&twin) {
            ("compare", vec![&**file, &twin])
        } else {
            ("derive", vec![&**file])
        };
        // Angles that are exact stay as they are.
        let build = [&[LVEC, job, "--approximate"], &inputs[..]].concat();
        let against = inputs.iter().flat_map(|input| ["--against", input]);
        let check: Vec<_> = [LVEC, "check", "--approximate", &out]
            .into_iter()
            .chain(against)
            .collect();
        let [saving, check, alone] =
            measure_in(5, [&[&build[..], &["-o", &out]].concat(), &check, &build]);
        let peer = peer(&inputs).map_or("- | -".to_owned(), |seconds| {
            format!("{seconds:.3} s | {:.0}", alone.seconds / seconds)
        });
        let name = std::path::Path::new(file).file_stem().unwrap().display();
        let size = std::fs::metadata(&out).unwrap().len() as f64 / 1e6;
        println!(
            "| `{name}` | `{job}` | {size:.1} MB | {:.2} s | {:.2} s | {:.0} MB | {:.2} s | {peer} |",
            saving.seconds,
            check.seconds,
            saving.megabytes.max(check.megabytes),
            alone.seconds
        );
    }
}
