//! Written trees of many lines, in a source and in LaTeX.

use crate::{LVEC, heading, measure, save};

struct Line {
    term: String,
    ty: String,
    premises: Vec<Line>,
}

/// Sums of applications under a quantifier, of depth about `log(lines)`. Each has scalars of its own.
fn bush(lines: usize, count: &mut usize) -> Line {
    let line = |term: &str, ty: &str, premises| Line {
        term: term.to_owned(),
        ty: ty.to_owned(),
        premises,
    };
    if lines >= 12 {
        // `0` forgets the term above it, so that lines stay as short as written ones are.
        let halves = [(lines - 2) / 2, (lines - 1) / 2].map(|half| bush(half, count));
        let [term, ty] = [
            format!("{} + {}", halves[0].term, halves[1].term),
            format!("{} + {}", halves[0].ty, halves[1].ty),
        ];
        return line("0", "0 * A", vec![line(&term, &ty, halves.into())]);
    }
    *count += 1;
    let identity = format!("\\y{count}. y{count}");
    let function = line(
        &identity,
        "forall X. X -> X",
        vec![line(
            &identity,
            "X -> X",
            vec![line(&format!("y{count}"), "X", Vec::new())],
        )],
    );
    let argument = (5..lines).fold(line("x", "A", Vec::new()), |of, _| {
        line(
            &format!("{count} * ({})", of.term),
            &format!("{count} * ({})", of.ty),
            vec![of],
        )
    });
    line(
        &format!("({identity}) ({})", argument.term),
        &argument.ty.clone(),
        vec![function, argument],
    )
}

fn write(line: &Line, is_latex: bool, out: &mut String) {
    let bound = if line.term.starts_with('y') {
        format!(", {}: X", line.term)
    } else {
        String::new()
    };
    let text = format!("x: A{bound} |- {} : {}", line.term, line.ty);
    if is_latex {
        line.premises
            .iter()
            .for_each(|premise| write(premise, true, out));
        let spellings = [
            ("\\", "\\lambda "),
            ("|-", "\\vdash"),
            ("->", "\\to"),
            ("*", "\\cdot"),
            ("forall", "\\forall"),
        ];
        *out += &format!(
            "\\infer{}{{{}}}\n",
            line.premises.len(),
            spellings
                .iter()
                .fold(text, |text, (plain, set)| text.replace(plain, set))
        );
    } else {
        *out += &format!("{text} by {{\n");
        line.premises
            .iter()
            .for_each(|premise| write(premise, false, out));
        *out += "}";
    }
}

pub fn table() {
    heading(&["Tree", "1,000 lines", "10,000 lines", "Ratio", "Memory"]);
    for (extension, start, end) in [
        ("lvec", "proof p: ", ""),
        ("tex", "\\begin{prooftree}", "\\end{prooftree}"),
    ] {
        let [small, large] = [1000, 10_000].map(|lines| {
            let mut text = start.to_owned();
            write(&bush(lines, &mut 0), extension == "tex", &mut text);
            assert_eq!(text.matches('\n').count(), lines);
            save(&format!("tree-{lines}.{extension}"), &(text + end)).0
        });
        let [small, large] = measure([&[LVEC, "check", &small], &[LVEC, "check", &large]]);
        println!(
            "| `.{extension}` | {:.3} s | {:.3} s | {:.1} | {:.0} MB |",
            small.seconds,
            large.seconds,
            large.seconds / small.seconds,
            large.megabytes
        );
    }
}
