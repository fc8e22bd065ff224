//! LaTeX with `ebproof`.

use super::document::Document;
use super::pieces::{self, Page, Section, Tree, columns};
use crate::notation::Font;
use crate::notation::latex::{Latex, escape};
use crate::notation::markup::Markup;

const PACKAGES: &str = "\\usepackage{amsmath,amssymb,graphicx,ebproof}";

/// Columns of `\small` mathematics: on A4 with margins of 2 cm, or in the text of an article.
pub fn width(fragment: bool) -> usize {
    if fragment { 74 } else { 104 }
}

pub fn write(document: &Document, fragment: bool) -> String {
    let mut out = match fragment {
        true => format!("% Needs {PACKAGES}\n"),
        false => format!(
            "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n{PACKAGES}\n\\begin{{document}}\n"
        ),
    };
    out.extend([include_str!("macros.tex"), "\\begingroup\\small\n"]);
    out.extend(document.setting.as_ref().map(|setting| format!("\\lvecline{{{}}}\n", escape(setting))));
    for section in pieces::sections(document, &Page { width: width(fragment), height: 12, measure: columns })
    {
        match section {
            Section::Claim(claim, piece) => {
                let (name, piece) = (escape(&claim.name), Latex::name(Font::Script, &piece));
                out += &format!(
                    "\n\\bigskip\\lvecline{{\\textbf{{Claim {name}}}, by ${piece}$:\\quad ${}$}}\\nopagebreak\\medskip\\nopagebreak\n",
                    Latex::set(&claim.judgement)
                );
            }
            Section::Piece(name, id, tree) => {
                out += &format!(
                    "\n\\lvecline{{${}$ (step {}):}}\n",
                    Latex::name(Font::Script, &name),
                    escape(id)
                );
                out += "\\sbox{\\lvecbox}{\\begin{prooftree}\n";
                write_tree(&mut out, &tree);
                out += "\\end{prooftree}}\\lvecshow\n";
            }
        }
    }
    if !document.legend.is_empty() {
        out += "\n\\bigskip\\lvecline{\\textbf{where}}\\nopagebreak\n";
    }
    out.extend(
        document
            .legend
            .iter()
            .map(|entry| format!("\\smallskip\\lvecline{{${}$}}\n", Latex::set(&entry.equation()))),
    );
    out + if fragment { "\\endgroup\n" } else { "\\endgroup\n\\end{document}\n" }
}

fn write_tree(out: &mut String, tree: &Tree) {
    match tree {
        Tree::Named(name) => *out += &format!("  \\hypo{{{}}}\n", Latex::name(Font::Script, name)),
        Tree::Cited(node, name) => {
            let above = name.as_ref().map_or("\\vdots".to_owned(), |name| Latex::name(Font::Script, name));
            *out += &format!("  \\hypo{{{above}}}\\infer[no rule]1{{{}}}\n", Latex::set(&node.judgement));
        }
        Tree::Rule(node, premises) => {
            premises.iter().for_each(|premise| write_tree(out, premise));
            let label = node.label.set::<Latex>();
            let label = node
                .side
                .as_ref()
                .map(Latex::set)
                .map_or(format!("${label}$"), |side| format!("\\lveclabel{{{label}}}{{{side}}}"));
            *out += &format!("  \\infer{}[{{{label}}}]{{{}}}\n", premises.len(), Latex::set(&node.judgement));
        }
    }
}
