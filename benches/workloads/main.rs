//! `cargo bench` writes the workloads to `target/tmp/workloads` and prints the tables of
//! `docs/performance.md`. A word after `--` picks one table: checking, scaling, derive, equiv, written, documents, systems, circuits, editing or hostile.
//!
//! Each figure is of a whole process: the least time of several runs, since a busy host only adds to it,
//! and the median of the peaks of memory that GNU `time` reports.

mod baselines;
mod checking;
mod circuits;
mod documents;
mod editing;
mod generate;
mod systems;
mod written;

use std::process::{Command, Stdio};
use std::time::Instant;

const LVEC: &str = env!("CARGO_BIN_EXE_lvec");
const FOLDER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/workloads");

const RUNS: usize = 7;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn measure<const N: usize>(commands: [&[&str]; N]) -> [Cost; N] {
    measure_in(RUNS, commands)
}

/// The commands take turns, so that a slow spell of the machine falls on all of them.
fn measure_in<const N: usize>(runs: usize, commands: [&[&str]; N]) -> [Cost; N] {
    let has_time = Command::new("time").arg("--version").output().is_ok();
    let once = |command: &[&str]| {
        let words = [
            if has_time {
                &["time", "-f", "%M"][..]
            } else {
                &[]
            },
            command,
        ]
        .concat();
        let start = Instant::now();
        let output = Command::new(words[0])
            .args(&words[1..])
            .stdout(Stdio::null())
            .output()
            .unwrap();
        let seconds = start.elapsed().as_secs_f64();
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{command:?}: {complaints}");
        let kilobytes = complaints
            .lines()
            .last()
            .and_then(|line| line.parse().ok())
            .unwrap_or(f64::NAN);
        Cost {
            seconds,
            megabytes: kilobytes * 1024.0 / 1e6,
        }
    };
    let rounds: Vec<_> = (0..runs).map(|_| commands.map(once)).collect();
    std::array::from_fn(|index| {
        let sorted = |figure: fn(Cost) -> f64| {
            let mut figures: Vec<_> = rounds.iter().map(|round| figure(round[index])).collect();
            figures.sort_by(f64::total_cmp);
            figures
        };
        Cost {
            seconds: sorted(|it| it.seconds)[0],
            megabytes: sorted(|it| it.megabytes)[runs / 2],
        }
    })
}

/// Gives the path, and the size in megabytes.
fn save(name: &str, text: &str) -> (String, f64) {
    let path = format!("{FOLDER}/{name}");
    std::fs::create_dir_all(std::path::Path::new(&path).parent().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    (path, text.len() as f64 / 1e6)
}

fn heading(columns: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

fn scaling() {
    heading(&[
        "Workload",
        "Size",
        "`check`",
        "Memory",
        "Against the small one: size",
        "time",
        "memory",
    ]);
    let row = |name: &str, files: [(String, f64); 2]| {
        let [small, large] =
            measure([&[LVEC, "check", &files[0].0], &[LVEC, "check", &files[1].0]]);
        let ratios = format!(
            "{:.1} | {:.1} | {:.1}",
            files[1].1 / files[0].1,
            large.seconds / small.seconds,
            large.megabytes / small.megabytes
        );
        println!(
            "| {name} | {:.1} MB | {:.3} s | {:.0} MB | {ratios} |",
            files[1].1, large.seconds, large.megabytes
        );
    };
    let one = |name: &str, text: fn(usize) -> String| {
        row(
            name,
            [1, 10].map(|size| {
                save(
                    &format!("{}-{size}.ron", name.replace(' ', "-")),
                    &text(size),
                )
            }),
        )
    };
    one("long chain", generate::long_chain);
    one("deep tree", generate::deep_tree);
    one("wide sum", generate::wide_sum);
    one("dense matrix", |size| {
        generate::derived(&generate::dense_source(size))
    });
    one("long audit", generate::long_audit);
    let small = generate::derived(&generate::chain_source(3));
    let folder = |count| {
        (
            format!("{FOLDER}/{count}-files"),
            (0..count)
                .map(|k| save(&format!("{count}-files/{k}.ron"), &small).1)
                .sum(),
        )
    };
    row("1,000 small files", [100, 1000].map(folder));
    println!(
        "\nStart-up, on one small file: {:.1} ms",
        1e3 * measure([&[LVEC, "check", &save("small.ron", &small).0]])[0].seconds
    );
}

fn derive() {
    heading(&[
        "Source",
        "`derive -o`",
        "`check`",
        "Ratio",
        "With `--compact`: `derive -o`",
        "`check`",
        "Ratio",
    ]);
    for (name, source) in [
        ("long chain", generate::chain_source(25_000)),
        ("deep tree", generate::deep_source(10)),
        ("wide sum", generate::wide_source(10)),
        ("dense matrix", generate::dense_source(10)),
    ] {
        let (path, _) = save(&format!("{}.lvec", name.replace(' ', "-")), &source);
        let out = format!("{FOLDER}/derived.ron");
        let cells = [&[][..], &["--compact"]].map(|flags| {
            let [derive, check] = measure([
                &[&[LVEC, "derive", &path, "-o", &out], flags].concat(),
                &[LVEC, "check", &out],
            ])
            .map(|cost| cost.seconds);
            format!("{derive:.3} s | {check:.3} s | {:.1}", derive / check)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
    let path = save("audit.lvec", &generate::chain_source(100)).0;
    let out = format!("{FOLDER}/audited.ron");
    let [Cost { seconds, megabytes }] =
        measure([&[LVEC, "audit", &path, "--claim", "run", "-o", &out]]);
    println!("\n`audit -o` of `H` applied 100 times: {seconds:.2} s, {megabytes:.0} MB");
}

fn equiv() {
    heading(&["Summands", "lvec's e-graph", "Naive saturation"]);
    for count in [6, 8, 10, 12, 10_000, 100_000] {
        let [left, right] = generate::two_orders(count);
        let start = Instant::now();
        lvec::equiv(&left.join(" + "), &right.join(" + "), &Default::default()).unwrap();
        let own = start.elapsed().as_secs_f64();
        let start = Instant::now();
        let naive = match (count <= 12).then(|| baselines::saturate(&left)) {
            Some(Some(nodes)) => format!("{:.3} s, {nodes} nodes", start.elapsed().as_secs_f64()),
            Some(None) => "not done in 10 s".to_owned(),
            None => "not tried".to_owned(),
        };
        println!("| {count} | {own:.4} s | {naive} |");
    }
}

/// One run each, to the limit that stops it.
fn hostile() {
    heading(&["Input", "Stopped by", "Time", "Memory"]);
    for (description, command, name, text) in generate::hostile() {
        let output = Command::new("time")
            .args(["-f", "%e %M", LVEC, command, &save(name, &text).0])
            .output()
            .unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(3), "{complaint}");
        let flag = complaint
            .split_whitespace()
            .find(|word| word.starts_with("--max"))
            .unwrap();
        let (seconds, kilobytes) = complaint.lines().last().unwrap().split_once(' ').unwrap();
        println!(
            "| {description} | `{flag}` | {seconds} s | {:.0} MB |",
            kilobytes.parse::<f64>().unwrap() * 1024.0 / 1e6
        );
    }
}

fn main() {
    let words: Vec<_> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if let [mode, path] = &words[..]
        && mode == "decode"
    {
        return println!("{}", baselines::decode(path));
    }
    for (name, table) in [
        ("checking", checking::table as fn()),
        ("scaling", scaling),
        ("derive", derive),
        ("equiv", equiv),
        ("written", written::table),
        ("documents", documents::table),
        ("systems", systems::table),
        ("circuits", circuits::table),
        ("editing", editing::table),
        ("hostile", hostile),
    ] {
        if words.is_empty() || words.iter().any(|word| word == name) {
            table();
        }
    }
}
