//! Whole LaTeX projects: a generated book at two sizes, and real ones that a variable names.

use crate::{FOLDER, LVEC, heading, measure, measure_in, save};

const PREAMBLE: &str = r"\documentclass{book}
\usepackage{amsmath,bussproofs}
\newcommand\typed[3]{$#1 \vdash #2 : #3$}
\begin{document}
";

/// About 8 kB: prose with formulas, a definition, a rule, and a derivation that needs the definition.
fn chapter(number: usize) -> String {
    let prose = "The sum $a_i + b^2 = c$ of \\emph{these} terms is typed as before. ".repeat(110);
    let tree = |lines: &str| format!("\\begin{{prooftree}}{lines}\\end{{prooftree}}\n");
    let rule =
        tree(r"\AxiomC{\typed{\Gamma, x:A}{t}{B}}\UnaryInfC{\typed{\Gamma}{\lambda x.t}{A \to B}}");
    let ty = format!("A_{{{number}}}");
    let derivation = tree(&format!(
        r"\AxiomC{{}}\UnaryInfC{{\typed{{x:{ty}}}{{x}}{{{ty}}}}}\UnaryInfC{{\typed{{}}{{\lambda x.x}}{{\tau}}}}"
    ));
    format!("\\section{{More}}\n{prose}\n{rule}Let $\\tau = {ty} \\to {ty}$.\n{derivation}")
}

/// A folder with one book of this many chapters, or with as many documents of one chapter each.
fn project(files: usize, is_one_book: bool) -> String {
    let name = format!("project-{files}-{is_one_book}");
    let document = |body: &str| format!("{PREAMBLE}{body}\\end{{document}}\n");
    let mut inputs = String::new();
    for number in 0..files {
        let text = chapter(number);
        save(
            &format!("{name}/ch/{number}.tex"),
            &if is_one_book { text } else { document(&text) },
        );
        inputs += &format!("\\input{{ch/{number}}}\n");
    }
    if is_one_book {
        save(&format!("{name}/main.tex"), &document(&inputs));
    }
    format!("{FOLDER}/{name}")
}

pub fn table() {
    heading(&[
        "Folder",
        "700 files",
        "Memory",
        "7,000 files",
        "Memory",
        "Ratio: time",
        "memory",
    ]);
    for (name, is_one_book) in [("one book", true), ("separate documents", false)] {
        let [small, large] = [700, 7000].map(|files| project(files, is_one_book));
        let [small, large] = measure_in(3, [&[LVEC, "check", &small], &[LVEC, "check", &large]]);
        println!(
            "| {name} | {:.2} s | {:.0} MB | {:.2} s | {:.0} MB | {:.1} | {:.1} |",
            small.seconds,
            small.megabytes,
            large.seconds,
            large.megabytes,
            large.seconds / small.seconds,
            large.megabytes / small.megabytes
        );
    }
    heading(&["Project", "`check`", "Memory"]);
    for path in std::env::var_os("LVEC_DOCUMENTS")
        .iter()
        .flat_map(std::env::split_paths)
    {
        // Real documents have trees that are not valid. Only a limit would spoil the figure.
        let script = r#""$0" check "$1" 2> /dev/null; [ $? -lt 3 ]"#;
        let [cost] = measure([&["sh", "-c", script, LVEC, &path.to_string_lossy()]]);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        println!(
            "| `{name}` | {:.2} s | {:.0} MB |",
            cost.seconds, cost.megabytes
        );
    }
}
