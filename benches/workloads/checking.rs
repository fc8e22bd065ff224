//! `check` beside decoding alone, beside an earlier program that `LVEC_EARLIER` names, and beside the job that wrote the file.

use crate::circuits::{adder, compiled_toffoli, toffoli};
use crate::{FOLDER, LVEC, generate, heading, measure, save};
use std::process::Command;

/// A certificate in JSON, and the command that writes it, if lvec does.
struct Workload {
    path: String,
    writing: Option<Vec<String>>,
}

fn written(name: &str, words: &[&str], inputs: &[(&str, String)]) -> Workload {
    let path = format!("{FOLDER}/{name}.json");
    let inputs = inputs
        .iter()
        .map(|(ending, text)| save(&format!("{name}.{ending}"), text).0);
    let words: Vec<_> = words
        .iter()
        .map(|&word| word.to_owned())
        .chain(inputs)
        .chain(["-o".to_owned(), path.clone()])
        .collect();
    assert!(
        Command::new(LVEC)
            .args(&words)
            .output()
            .unwrap()
            .status
            .success(),
        "{words:?}"
    );
    Workload {
        path,
        writing: Some([vec![LVEC.to_owned()], words].concat()),
    }
}

/// Each kind at two sizes, the second about ten times the first.
fn workloads() -> [(&'static str, [Workload; 2]); 6] {
    let chain = |size| Workload {
        path: save(
            &format!("chain-{size}.json"),
            &generate::as_json(&generate::long_chain(size)),
        )
        .0,
        writing: None,
    };
    let circuit = |name: &str, flags: &[&str], bits| {
        written(
            &format!("{name}-{bits}"),
            &[&["derive"], flags].concat(),
            &[("qasm", adder(bits, toffoli))],
        )
    };
    let audit = |times| {
        written(
            &format!("audit-{times}"),
            &["audit", "--claim", "run"],
            &[("lvec", generate::chain_source(times))],
        )
    };
    let pair = |bits| {
        written(
            &format!("pair-{bits}"),
            &["compare"],
            &[
                ("a.qasm", adder(bits, toffoli)),
                ("b.qasm", adder(bits, compiled_toffoli)),
            ],
        )
    };
    [
        ("long chain", [1, 10].map(chain)),
        (
            "circuit as a tree, compact",
            [46, 150].map(|bits| circuit("tree", &["--compact"], bits)),
        ),
        (
            "the same with `shows`",
            [46, 150].map(|bits| circuit("shown", &[], bits)),
        ),
        (
            "paper's encoding, with `shows`",
            [3, 4].map(|bits| circuit("paper", &["--encoding", "paper"], bits)),
        ),
        ("audit", [30, 300].map(audit)),
        ("comparison", [6, 30].map(pair)),
    ]
}

pub fn table() {
    heading(&[
        "Certificate",
        "Size",
        "Decoding alone",
        "`check`",
        "Ratio",
        "Earlier program",
        "Speed-up",
        "Memory, and the earlier",
        "Time for 10 times the size",
        "Writing it / `check`",
    ]);
    let this = std::env::current_exe().unwrap();
    let earlier = std::env::var("LVEC_EARLIER").ok();
    for (name, [small, large]) in workloads() {
        let checking = [LVEC, "check", &large.path];
        let writing = large.writing.as_ref().map_or(checking.into(), |words| {
            Vec::from_iter(words.iter().map(String::as_str))
        });
        let [decoding, check, before, smaller, write] = measure([
            &[this.to_str().unwrap(), "decode", &large.path],
            &checking,
            &[earlier.as_deref().unwrap_or(LVEC), "check", &large.path],
            &[LVEC, "check", &small.path],
            &writing,
        ]);
        let [small_size, size] =
            [&small, &large].map(|it| std::fs::metadata(&it.path).unwrap().len() as f64 / 1e6);
        let compared = match earlier {
            Some(_) => format!(
                "{:.2} s | {:.1} | {:.0} MB, {:.0} MB",
                before.seconds,
                before.seconds / check.seconds,
                check.megabytes,
                before.megabytes
            ),
            None => format!("- | - | {:.0} MB", check.megabytes),
        };
        let growth = 10.0 * (check.seconds / smaller.seconds) / (size / small_size);
        let written = large.writing.as_ref().map_or("-".to_owned(), |_| {
            format!("{:.1}", write.seconds / check.seconds)
        });
        println!(
            "| {name} | {size:.0} MB | {:.3} s | {:.3} s | {:.2} | {compared} | {growth:.1} | {written} |",
            decoding.seconds,
            check.seconds,
            check.seconds / decoding.seconds
        );
    }
}
