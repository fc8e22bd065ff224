//! Proof trees for the terminal. A piece that is too wide for a tree becomes an outline.

use super::document::{Document, Inference};
use super::pieces::{self, Extent, GAP, Page, Section, Tree, caption, columns, lay_out};
use crate::diagnostic::{printable, title};
use crate::notation::latex::greek;
use crate::tex::command_for;
use pretty::RcDoc;

pub struct Style {
    pub width: usize,
    pub ascii: bool,
    pub colour: bool,
}

/// SGR codes.
const BOLD: &str = "1";
const CYAN: &str = "36";

type Doc = RcDoc<'static, &'static str>;

/// Text in a colour, with the column where it starts.
#[derive(Clone)]
struct Fragment {
    column: usize,
    text: String,
    colour: Option<&'static str>,
}

/// A drawn tree. Row 0 is the conclusion, at the bottom.
struct Block {
    extent: Extent,
    rows: Vec<Vec<Fragment>>,
}

pub fn write(document: &Document, style: &Style) -> String {
    let measure = if style.ascii {
        |text: &str| ascii(text).len()
    } else {
        columns
    };
    let page = Page {
        width: style.width.saturating_sub(2),
        height: 16,
        keeps_others_whole: false,
        measure,
    };
    let mut out = Output {
        text: String::new(),
        colour: style.colour,
    };
    let mut paragraph = |doc: Doc| {
        doc.append(RcDoc::hardline())
            .render_raw(style.width, &mut out)
            .expect("writing to a string cannot fail")
    };
    if let Some(setting) = &document.setting {
        paragraph(style.words(setting).append(RcDoc::hardline()));
    }
    for section in pieces::sections(document, &page) {
        let doc = match section {
            Section::Claim(claim, piece) => {
                let piece = piece.unwrap_or_default();
                let title = match claim.title() {
                    Some(name) => format!("{}, by {piece}:", title(name)),
                    None => format!("By {piece}:"),
                };
                let title = style.words(&title).annotate(BOLD);
                title
                    .append(
                        RcDoc::line()
                            .append(style.words(&claim.judgement.to_string()))
                            .nest(2),
                    )
                    .group()
            }
            Section::Piece(name, tree) => {
                let block = style.draw(&tree);
                let body = if block.extent.width <= page.width {
                    rows(block)
                } else {
                    style.outline(&tree)
                };
                style
                    .words(&format!("{name}:"))
                    .annotate(CYAN)
                    .append(RcDoc::hardline().append(body).nest(2))
            }
        };
        paragraph(doc.append(RcDoc::hardline()));
    }
    if !document.legend.is_empty() {
        paragraph(RcDoc::text("where").annotate(BOLD));
    }
    for entry in &document.legend {
        paragraph(RcDoc::text("  ").append(style.words(&entry.equation().to_string()).nest(6)));
    }
    out.text.trim_end().to_owned() + "\n"
}

fn rows(block: Block) -> Doc {
    let row = |fragments: Vec<Fragment>| {
        let mut reached = 0;
        RcDoc::concat(fragments.into_iter().map(
            |Fragment {
                 column,
                 text,
                 colour,
             }| {
                let gap = RcDoc::text(" ".repeat(
                    column.saturating_sub(std::mem::replace(&mut reached, column + columns(&text))),
                ));
                gap.append(colour.into_iter().fold(RcDoc::text(text), RcDoc::annotate))
            },
        ))
    };
    RcDoc::intersperse(block.rows.into_iter().rev().map(row), RcDoc::hardline())
}

impl Style {
    fn spell(&self, text: &str) -> String {
        if self.ascii {
            ascii(&printable(text))
        } else {
            printable(text).into_owned()
        }
    }

    /// A text that may break at its spaces.
    fn words(&self, text: &str) -> Doc {
        fn filled(words: &[&str]) -> Doc {
            match words.split_at(words.len() / 2) {
                ([], word) => RcDoc::text(word.concat()),
                // Half against half, so that a long text is not a deep document.
                (left, right) => filled(left).append(RcDoc::softline()).append(filled(right)),
            }
        }
        filled(&self.spell(text).split(' ').collect::<Vec<_>>())
    }

    fn label(&self, node: &Inference) -> String {
        self.spell(&caption(node))
    }

    fn draw(&self, tree: &Tree) -> Block {
        let fragment = |column, text: String, colour| Fragment {
            column,
            text,
            colour,
        };
        let (premises, conclusion, label) = match tree {
            Tree::Named(name) => {
                let extent = Extent {
                    width: name.len(),
                    height: 1,
                    left: 0,
                    right: name.len(),
                };
                return Block {
                    extent,
                    rows: vec![vec![fragment(0, name.clone(), Some(CYAN))]],
                };
            }
            Tree::Leaf(node) => (Vec::new(), node, None),
            Tree::Cited(node, name) => (
                vec![self.draw(&Tree::Named(name.clone().unwrap_or("...".into())))],
                node,
                None,
            ),
            Tree::Rule(node, premises) => (
                premises.iter().map(|premise| self.draw(premise)).collect(),
                node,
                Some(self.label(node)),
            ),
        };
        let conclusion = self.spell(&conclusion.judgement.to_string());
        let extents: Vec<_> = premises.iter().map(|premise| premise.extent).collect();
        let layout = lay_out(
            &extents,
            columns(&conclusion),
            label.as_ref().map_or(0, |label| 1 + columns(label)),
        );
        let mut rows = vec![vec![fragment(layout.extent.left, conclusion, None)]];
        rows.extend(label.map(|label| {
            vec![
                fragment(
                    layout.bar.start,
                    self.spell("─").repeat(layout.bar.len()),
                    None,
                ),
                fragment(layout.bar.end + 1, label, Some(CYAN)),
            ]
        }));
        let base = rows.len();
        let mut offset = layout.indent;
        for premise in premises {
            rows.resize(rows.len().max(base + premise.rows.len()), Vec::new());
            for (row, fragments) in rows[base..].iter_mut().zip(premise.rows) {
                row.extend(fragments.into_iter().map(|fragment| Fragment {
                    column: offset + fragment.column,
                    ..fragment
                }));
            }
            offset += premise.extent.width + GAP;
        }
        Block {
            extent: layout.extent,
            rows,
        }
    }

    /// The conclusion first, and its premises indented under it.
    fn outline(&self, tree: &Tree) -> Doc {
        let (node, reason, premises) = match tree {
            Tree::Named(name) => return RcDoc::text(format!("see {name}")).annotate(CYAN),
            Tree::Cited(node, name) => (
                node,
                name.as_ref()
                    .map_or("...".to_owned(), |name| format!("see {name}")),
                &[][..],
            ),
            Tree::Leaf(node) => return self.words(&node.judgement.to_string()).nest(4),
            Tree::Rule(node, premises) => (node, format!("by {}", self.label(node)), &premises[..]),
        };
        let line = self
            .words(&node.judgement.to_string())
            .append(RcDoc::softline())
            .append(self.words(&format!("({reason})")).annotate(CYAN));
        line.nest(4).append(
            RcDoc::concat(
                premises
                    .iter()
                    .map(|premise| RcDoc::hardline().append(self.outline(premise))),
            )
            .nest(2),
        )
    }
}

struct Output {
    text: String,
    colour: bool,
}

impl pretty::Render for Output {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        self.text += text;
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl pretty::RenderAnnotated<'_, &'static str> for Output {
    fn push_annotation(&mut self, code: &&str) -> Result<(), ()> {
        self.text
            .extend(self.colour.then(|| format!("\x1b[{code}m")));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        self.push_annotation(&"0")
    }
}

/// Signs in their ASCII spelling. Any other letter is shown as `<alpha>`, `<wedge>` or `<U+0416>`.
fn ascii(text: &str) -> String {
    #[rustfmt::skip]
    const SIGNS: [(char, &str); 15] = [
        ('λ', "\\"), ('∀', "forall "), ('→', "->"), ('·', "*"), ('⊢', "|-"), ('≡', "=="), ('⊒', ">="), ('⟶', "-->"),
        ('⇝', "~>"), ('√', "sqrt "), ('π', "pi"), ('∉', "not in"), ('─', "-"), ('⋮', ":"), ('Γ', "Gamma"),
    ];
    let spell = |c: char| match (SIGNS.iter().find(|(sign, _)| *sign == c), greek(c)) {
        _ if c.is_ascii() => c.to_string(),
        (Some((_, plain)), _) => (*plain).to_owned(),
        (_, Some(name)) => format!("<{}>", name.trim_start_matches("var")),
        _ => command_for(c).map_or_else(
            || format!("<U+{:04X}>", u32::from(c)),
            |it| format!("<{it}>"),
        ),
    };
    text.chars()
        .map(spell)
        .collect::<String>()
        .replace("sqrt (", "sqrt(")
}
