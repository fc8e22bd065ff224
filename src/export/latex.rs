//! LaTeX with `ebproof`.

use super::chain::{Chain, Line};
use super::document::Document;
use super::pieces::{self, Page, Section, Tree, columns};
use crate::notation::Font;
use crate::notation::latex::{Latex, escape};
use crate::notation::markup::Markup;

/// Columns of `\small` mathematics: on A4 with margins of 2 cm, or in the text of an article.
pub fn width(fragment: bool) -> usize {
    if fragment { 74 } else { 104 }
}

pub fn write(document: &Document, fragment: bool) -> String {
    let body = super::comments::legend(document) + &body(document, fragment);
    let packages = format!(
        "\\usepackage{{amsmath,amssymb{}}}",
        if document.nodes.is_empty() {
            ""
        } else {
            ",graphicx,ebproof"
        }
    );
    // Each paragraph of the file defines the first macro that it names.
    let is_used = |definition: &&str| {
        let name = definition
            .split("\\providecommand{")
            .nth(1)
            .and_then(|rest| rest.split('}').next());
        name.is_none_or(|name| body.contains(name))
    };
    let macros: String = include_str!("macros.tex")
        .split("\n\n")
        .filter(is_used)
        .flat_map(|definition| [definition.trim_end(), "\n"])
        .collect();
    let macros = macros + &stand_ins(&body);
    match fragment {
        true => format!("% Needs {packages}\n{macros}{body}"),
        false => format!(
            "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n{packages}\n\\begin{{document}}\n{macros}{body}\\end{{document}}\n"
        ),
    }
}

fn body(document: &Document, fragment: bool) -> String {
    let mut out = String::from("\\begingroup\\small\n");
    out.extend(
        document
            .setting
            .as_ref()
            .map(|setting| format!("\\lvecline{{{}}}\n", escape(setting))),
    );
    out += &rules(document);
    for section in pieces::sections(
        document,
        &Page {
            width: width(fragment),
            height: 12,
            keeps_others_whole: true,
            measure: columns,
        },
    ) {
        match section {
            Section::Claim(claim, piece) => {
                let by = piece.map_or(String::new(), |piece| {
                    format!(", by ${}$", Latex::name(Font::Script, &piece))
                });
                let title = claim.title().map_or(String::new(), |title| {
                    format!("\\textbf{{{}}}\\quad ", escape(title))
                });
                let judgement = Latex::set(&claim.judgement);
                out += &format!(
                    "\n\\bigskip\\lvecline{{{title}${judgement}${by}}}\\nopagebreak\\medskip\\nopagebreak\n"
                );
                out.extend(claim.chain.as_ref().map(chain));
            }
            Section::Piece(name, tree) => {
                out += &format!("\n\\lvecline{{${}$:}}\n", Latex::name(Font::Script, &name));
                out += &match tree {
                    Tree::Rule(node, _) if node.is_dynamic => "% lvec: skip\n".to_owned(),
                    Tree::Rule(node, _) if !node.label.is_of_calculus() => {
                        format!("% lvec: name {name}\n% lvec: derivation\n")
                    }
                    _ => format!("% lvec: name {name}\n"),
                };
                out += "\\sbox{\\lvecbox}{\\begin{prooftree}\n";
                write_tree(&mut out, &tree);
                out += "\\end{prooftree}}\\lvecshow\n";
            }
        }
    }
    if !document.legend.is_empty() {
        out += "\n\\bigskip\\lvecline{\\textbf{where}}\\nopagebreak\n";
    }
    out.extend(document.legend.iter().map(|entry| {
        format!(
            "\\smallskip\\lvecline{{${}$}}\n",
            Latex::set(&entry.equation())
        )
    }));
    wrapped(&out) + "\\endgroup\n"
}

/// The rules that trees of other systems use, so that those can be checked again.
fn rules(document: &Document) -> String {
    let mut out = String::new();
    if !document.rules.is_empty() {
        out += "\n\\lvecline{\\textbf{Rules}}\\nopagebreak\n";
    }
    for category in &document.grammar {
        out += &format!("\\lvecline{{${}$}}\n", Latex::set(category));
    }
    for rule in &document.rules {
        out += "% lvec: rule\n\\sbox{\\lvecbox}{\\begin{prooftree}\n";
        for (hypotheses, premise) in &rule.premises {
            let hypos: String = hypotheses
                .iter()
                .map(|it| format!("\\hypo{{{}}}", Latex::set(it)))
                .collect();
            out += &match hypotheses.len() {
                0 => format!("  \\hypo{{{}}}\n", Latex::set(premise)),
                count => format!(
                    "  {hypos}\\infer[no rule]{count}{{\\vdots}}\\infer[no rule]1{{{}}}\n",
                    Latex::set(premise)
                ),
            };
        }
        let [label, conclusion] = [&rule.label, &rule.conclusion].map(Latex::set);
        out += &format!(
            "  \\infer{}[{{${label}$}}]{{{conclusion}}}\n\\end{{prooftree}}}}\\lvecshow\n",
            rule.premises.len()
        );
    }
    out
}

/// Stand-ins for the symbols that `amssymb` lacks, unless the document has loaded a package with them.
fn stand_ins(body: &str) -> String {
    let mut out = String::new();
    for line in include_str!("symbols.tex").lines() {
        let name = line.split(['{', '}']).nth(1).unwrap_or(line);
        let symbol = crate::tex::symbol(&name[1..]).filter(|_| body.contains(&format!("{name} ")));
        out.extend(symbol.map(|(c, _)| format!("% lvec: \\newcommand{{{name}}}{{{c}}}\n{line}\n")));
    }
    out
}

fn chain(chain: &Chain) -> String {
    let rows: Vec<String> = chain.lines().into_iter().map(row).collect();
    let comment = if chain.is_whole {
        "% lvec: reduction\n"
    } else {
        ""
    };
    let rows = rows.concat();
    format!(
        "\\allowdisplaybreaks\n{comment}\\begin{{align*}}\n{}\n\\end{{align*}}\n",
        rows.trim_start_matches("\n\\\\")
    )
}

/// With the end of the row before it.
fn row(line: Line) -> String {
    match line {
        Line::Term(rule, term) => {
            let arrow = rule.map_or(String::new(), |rule| {
                format!("\\longrightarrow_{{\\mathrm{{{rule:?}}}}}\\;")
            });
            format!("\n\\\\{arrow}&\\lvecrow{{${}$}}", Latex::set(&term))
        }
        Line::Remark(parts) => {
            let part = |(words, formula)| format!("\\emph{{{words}}} ${}$", Latex::set(formula));
            let parts: Vec<_> = parts.into_iter().map(part).collect();
            format!("\n\\lvecremark{{{}}}", parts.join(" "))
        }
    }
}

fn write_tree(out: &mut String, tree: &Tree) {
    match tree {
        Tree::Named(name) => *out += &format!("  \\hypo{{{}}}\n", Latex::name(Font::Script, name)),
        Tree::Leaf(node) => *out += &format!("  \\hypo{{{}}}\n", Latex::set(&node.judgement)),
        Tree::Cited(node, name) => {
            let above = name
                .as_ref()
                .map_or("\\vdots".to_owned(), |name| Latex::name(Font::Script, name));
            *out += &format!(
                "  \\hypo{{{above}}}\\infer[no rule]1{{{}}}\n",
                Latex::set(&node.judgement)
            );
        }
        Tree::Rule(node, premises) => {
            premises.iter().for_each(|premise| write_tree(out, premise));
            let label = node.label.set::<Latex>();
            let label = node
                .side
                .as_ref()
                .map(Latex::set)
                .map_or(format!("${label}$"), |side| {
                    format!("\\lveclabel{{{label}}}{{{side}}}")
                });
            *out += &format!(
                "  \\infer{}[{{{label}}}]{{{}}}\n",
                premises.len(),
                Latex::set(&node.judgement)
            );
        }
    }
}

/// TeX reads lines of a bounded length, and a line may end after any `+` of a formula.
fn wrapped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut column = 0;
    for part in text.split_inclusive('+') {
        out += part;
        column = part
            .rfind('\n')
            .map_or(column + part.len(), |newline| part.len() - newline);
        if column > 120 && part.ends_with('+') {
            out += "%\n    ";
            column = 0;
        }
    }
    out
}
