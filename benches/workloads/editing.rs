//! The language server: from an edit to its diagnostics, and its memory over many edits.

#[path = "../../tests/common/client.rs"]
mod client;

use crate::heading;
use client::Client;
use std::time::Instant;

/// Ten lines to a block: definitions, a matrix and a proof, each block with scalars of its own.
fn source(lines: usize) -> String {
    let block = |k: usize| {
        format!(
            r"type S{k} = {k} * True + False;
let s{k} : S{k} = {k} * true + false;
let g{k} = \x. {{x [s{k}] [minus]}};
let r{k} = H (g{k} plus);
let c{k} = \f x. f ({k} * f x);
mat m{k} = [[1, {k}], [0, 1]] * [1, 2];
proof p{k}:
  |- \x. {k} * x : A -> {k} * A by arrowI {{
    x: A |- {k} * x : {k} * A by scaleI {{
      x: A |- x : A by ax; }} }}
"
        )
    };
    "import prelude; ".to_owned() + &(2..2 + lines / 10).map(block).collect::<String>()
}

/// About 200 kB of prose with macros, and 40 trees. `LVEC_PAPER` names a file to use instead.
fn paper() -> String {
    let prose = "Let $\\ve{t}$ be a term such that $\\Gamma \\ent \\ve{t} : \\sum_{i=1}^n \\alpha_i \\cdot U_i$, as \\emph{above}.\n".repeat(50);
    let tree = |k| {
        format!(
            "{prose}\\begin{{prooftree}} \\hypo{{x : A \\ent x : A}} \\infer1{{x : A \\ent {k} \\cdot x : {k} \\cdot A}} \\infer1{{\\ent \\lambda x. {k} \\cdot x : A \\to {k} \\cdot A}} \\end{{prooftree}}\n"
        )
    };
    let generated = || {
        "\\newcommand\\ent{\\vdash}\\newcommand\\ve[1]{\\mathbf{#1}}\n".to_owned()
            + &(2..42).map(tree).collect::<String>()
    };
    std::env::var_os("LVEC_PAPER")
        .map_or_else(generated, |path| std::fs::read_to_string(path).unwrap())
}

fn megabytes(client: &Client) -> f64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .trim_end_matches("kB")
            .trim()
            .parse()
            .ok()
    });
    kilobytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

pub fn table() {
    heading(&[
        "Document",
        "Size",
        "Edit to diagnostics: median",
        "95th percentile",
        "Peak memory after 100 edits",
        "after 1,000",
    ]);
    for (name, text, edit) in [
        ("source.lvec", source(1000), "let e# = # * r2;"),
        ("paper.tex", paper(), "% #"),
    ] {
        let mut client = Client::start(&[]);
        let uri = format!("file:///bench/{name}");
        let mut early = 0.0;
        let faults = client.open(&uri, &text).len();
        assert!(faults == 0 || std::env::var_os("LVEC_PAPER").is_some());
        let edited = |number: usize| {
            let text = format!("{text}{}", edit.replace('#', &number.to_string()));
            let start = Instant::now();
            assert_eq!(client.change(&uri, &text).len(), faults);
            early = if number == 100 {
                megabytes(&client)
            } else {
                early
            };
            start.elapsed()
        };
        let mut times: Vec<_> = (1..=1000).map(edited).collect();
        times.sort();
        let [median, slow] = [times[500], times[950]].map(|time| time.as_millis());
        println!(
            "| `{name}` | {} lines, {} kB | {median} ms | {slow} ms | {early:.0} MB | {:.0} MB |",
            text.lines().count(),
            text.len() / 1000,
            megabytes(&client)
        );
    }
}
