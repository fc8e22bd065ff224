//! Trees of other systems: many steps against many rules, and sequents with many formulas.

use crate::{LVEC, heading, measure, save};

const RULES: usize = 200;
const FORMULAS: usize = 50;

fn document(body: &str) -> String {
    format!(
        "\\documentclass{{article}}\\usepackage{{bussproofs}}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

/// Each line but the first has one premise.
fn tree(lines: impl Iterator<Item = String>) -> String {
    let steps = String::from_iter(lines.map(|line| format!("\\UnaryInfC{{${line}$}}\n")));
    format!("\\begin{{prooftree}}\\AxiomC{{}}\n{steps}\\end{{prooftree}}\n")
}

/// Rules that count from one state to the next, and trees that go round them. No step has a label.
fn counting(steps: usize, trees: usize) -> String {
    let state = |number: usize| {
        let letter = |digit: usize| char::from(b'a' + digit as u8);
        format!(
            "\\mathsf{{st{}{}}}",
            letter(number % RULES / 26),
            letter(number % RULES % 26)
        )
    };
    let mut body = format!(
        "\\[\\frac{{}}{{\\langle {}, e \\rangle \\Downarrow 0}}\\]\n",
        state(0)
    );
    for rule in 0..RULES {
        let [from, to] = [rule, rule + 1].map(state);
        body += &format!(
            "\\[\\frac{{\\langle {from}, e \\rangle \\Downarrow n \\quad m = n + 1}}{{\\langle {to}, e \\rangle \\Downarrow m}}\\]\n"
        );
    }
    for number in 0..trees {
        let line = |step: usize| {
            format!(
                "\\langle {}, y + {number} \\rangle \\Downarrow {step}",
                state(step)
            )
        };
        body += &tree((0..steps / trees).map(line));
    }
    document(&body)
}

/// Joins the formulas on the left of a sequent one by one. The last step may be no instance of any rule.
fn wide(connective: &str, is_damaged: bool) -> String {
    let letter = |index: usize| format!("p_{{{index}}}");
    let line = |joined: usize| {
        let pairs =
            (0..joined).map(|it| format!("{} {connective} {}", letter(2 * it), letter(2 * it + 1)));
        let members = Vec::from_iter(pairs.chain((2 * joined..FORMULAS).map(letter)));
        format!("{} \\vdash \\top", members.join(", "))
    };
    let damage = is_damaged.then(|| line(FORMULAS / 2).replacen("p_{0}", "q", 1));
    document(&tree((0..=FORMULAS / 2).map(line).chain(damage)))
}

/// Each step uses one more assumption, and none is discharged.
fn assuming(count: usize) -> String {
    let mut steps = "\\AxiomC{$p_{0}$}\n".to_owned();
    for index in 0..count {
        let next = index + 1;
        steps += &format!(
            "\\AxiomC{{$p_{{{index}}} \\to p_{{{next}}}$}}\\BinaryInfC{{$p_{{{next}}}$}}\n"
        );
    }
    document(&format!(
        "\\begin{{prooftree}}\n{steps}\\end{{prooftree}}\n"
    ))
}

pub fn table() {
    heading(&["Workload", "`check`", "Memory"]);
    let workloads = [
        (
            "10,000 steps in one tree, 200 rules",
            counting(10_000, 1),
            0,
        ),
        (
            "10,000 steps in 100 trees, 200 rules",
            counting(10_000, 100),
            0,
        ),
        ("1,000 open assumptions", assuming(1_000), 0),
        ("10,000 open assumptions", assuming(10_000), 0),
        ("sequents of 50 formulas, `lj`", wide("\\land", false), 0),
        ("the same with a wrong step", wide("\\land", true), 1),
        (
            "sequents of 50 formulas, `linear`",
            wide("\\otimes", false),
            0,
        ),
        ("the same with a wrong step", wide("\\otimes", true), 1),
    ];
    for (number, (name, text, exit)) in workloads.into_iter().enumerate() {
        let (path, _) = save(&format!("systems-{number}.tex"), &text);
        let script = format!(r#""$0" check "$1"; [ $? = {exit} ]"#);
        let [cost] = measure([&["sh", "-c", &script, LVEC, &path]]);
        println!(
            "| {name} | {:.3} s | {:.0} MB |",
            cost.seconds, cost.megabytes
        );
    }
}
