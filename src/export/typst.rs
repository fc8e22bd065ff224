//! Typst, with no package.

use super::chain::Line;
use super::document::Document;
use super::pieces::{self, Page, Section, Tree, columns};
use crate::notation::Font;
use crate::notation::markup::Markup;
use crate::notation::typst::{Typst, string};

pub const WIDTH: usize = 104;

pub fn write(document: &Document, fragment: bool) -> String {
    let mut out = String::from(if fragment {
        ""
    } else {
        "#set page(paper: \"a4\", margin: 2cm, numbering: \"1\")\n"
    });
    if !document.nodes.is_empty() {
        out.extend(["#set text(size: 9pt)\n\n", include_str!("trees.typ"), "\n"]);
    }
    out.extend(
        document
            .setting
            .as_ref()
            .map(|setting| format!("#{}\n\n", string(setting))),
    );
    for section in pieces::sections(
        document,
        &Page {
            width: WIDTH,
            height: 12,
            keeps_others_whole: false,
            measure: columns,
        },
    ) {
        out += &match section {
            Section::Claim(claim, piece) => {
                let by = piece.map_or(String::new(), |piece| {
                    format!(", by ${}$", Typst::name(Font::Script, &piece))
                });
                let title = claim.title().map_or(String::new(), |title| {
                    format!("#strong({}) #h(1em) ", string(title))
                });
                let judgement = Typst::set(&claim.judgement);
                let chain = claim.chain.as_ref().map_or(String::new(), |chain| {
                    format!(
                        "#grid(columns: (3.5em, 1fr), row-gutter: 0.9em,\n{})\n\n",
                        chain.lines().into_iter().map(line).collect::<String>()
                    )
                });
                format!("#block(sticky: true, above: 2em)[{title}${judgement}${by}]\n\n{chain}")
            }
            Section::Piece(name, tree) => {
                let title = format!("[${}$:]", Typst::name(Font::Script, &name));
                format!("#piece({title},\n{})\n\n", self::tree(&tree, 1))
            }
        };
    }
    if !document.legend.is_empty() {
        out += "#block(sticky: true, above: 2em, strong[where])\n\n";
    }
    out.extend(document.legend.iter().map(|entry| {
        format!(
            "#par(hanging-indent: 2em, ${}$)\n",
            Typst::set(&entry.equation())
        )
    }));
    out
}

fn tree(tree: &Tree, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let math = |text: String| format!("${}$", text);
    let piece = |name: &String| math(Typst::name(Font::Script, name));
    match tree {
        Tree::Named(name) => format!("{indent}rule({})", piece(name)),
        Tree::Leaf(node) => format!("{indent}rule({})", math(Typst::set(&node.judgement))),
        Tree::Cited(node, name) => format!(
            "{indent}rule({}, rule({}))",
            math(Typst::set(&node.judgement)),
            name.as_ref().map_or("$dots.v$".to_owned(), piece)
        ),
        Tree::Rule(node, premises) => {
            let side = node
                .side
                .as_ref()
                .map(Typst::set)
                .map_or(String::new(), |side| format!(", side: {}", math(side)));
            let premises: String = premises
                .iter()
                .map(|premise| format!(",\n{}", self::tree(premise, depth + 1)))
                .collect();
            format!(
                "{indent}rule({}, label: {}{side}{premises})",
                math(Typst::set(&node.judgement)),
                math(node.label.set::<Typst>())
            )
        }
    }
}

fn line(line: Line) -> String {
    match line {
        Line::Term(None, term) => format!("  [], [${}$],\n", Typst::set(&term)),
        Line::Term(Some(rule), term) => {
            format!(
                "  [$attach(⟶, br: \"{rule:?}\")$], [${}$],\n",
                Typst::set(&term)
            )
        }
        Line::Remark(parts) => {
            let parts: String = parts
                .into_iter()
                .map(|(words, formula)| format!(" _{words}_ #h(0.3em) ${}$", Typst::set(formula)))
                .collect();
            format!("  [], [#h(1em){parts}],\n")
        }
    }
}
