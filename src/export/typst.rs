//! Typst, with no package.

use super::document::Document;
use super::formula::{Font, Markup, Typesetter};
use super::pieces::{self, Page, Section, Tree, columns};
use crate::diagnostic::printable;

pub const WIDTH: usize = 104;

struct Typst;

type Setter<'d> = Typesetter<'d, Typst>;

/// A string literal, which may break across lines if it is long.
fn string(text: &str) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    let escape = |run: &[char]| String::from_iter(run).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", characters.chunks(48).map(escape).collect::<Vec<_>>().join("\\u{200b}"))
}

pub fn write(document: &Document, fragment: bool) -> String {
    let mut out =
        String::from(if fragment { "" } else { "#set page(paper: \"a4\", margin: 2cm, numbering: \"1\")\n" });
    out.extend(["#set text(size: 9pt)\n\n", include_str!("trees.typ"), "\n"]);
    out.extend(document.setting.as_ref().map(|setting| format!("#{}\n\n", string(setting))));
    let setter = Setter::new(document);
    for section in pieces::sections(document, &Page { width: WIDTH, height: 12, measure: columns }) {
        out += &match section {
            Section::Claim(claim, piece) => {
                let (name, piece) =
                    (string(&format!("Claim {}", claim.name)), Setter::name(Font::Script, &piece));
                format!(
                    "#block(sticky: true, above: 2em)[#strong({name}), by ${}$: #h(1em) ${}$]\n\n",
                    piece,
                    setter.shown(&claim.judgement)
                )
            }
            Section::Piece(name, id, tree) => {
                let title = format!(
                    "[${}$ #{}]",
                    Setter::name(Font::Script, &name),
                    string(&format!("(step {id}):"))
                );
                format!("#piece({title},\n{})\n\n", self::tree(&setter, &tree, 1))
            }
        };
    }
    if !document.legend.is_empty() {
        out += "#block(sticky: true, above: 2em, strong[where])\n\n";
    }
    out.extend(
        document.legend.iter().map(|entry| format!("#par(hanging-indent: 2em, ${}$)\n", setter.entry(entry))),
    );
    out
}

fn tree(setter: &Setter, tree: &Tree, depth: usize) -> String {
    let (indent, math) = ("  ".repeat(depth), |text: String| format!("${}$", text));
    let piece = |name: &String| math(Setter::name(Font::Script, name));
    match tree {
        Tree::Named(name) => format!("{indent}rule({})", piece(name)),
        Tree::Cited(node, name) => format!(
            "{indent}rule({}, rule({}))",
            math(setter.shown(&node.judgement)),
            name.as_ref().map_or("$dots.v$".to_owned(), piece)
        ),
        Tree::Rule(node, premises) => {
            let side =
                setter.side(&node.side).map_or(String::new(), |side| format!(", side: {}", math(side)));
            let premises: String = premises
                .iter()
                .map(|premise| format!(",\n{}", self::tree(setter, premise, depth + 1)))
                .collect();
            format!(
                "{indent}rule({}, label: {}{side}{premises})",
                math(setter.shown(&node.judgement)),
                math(Setter::label(node))
            )
        }
    }
}

/// Typst keeps any space next to a word, so none is written, and no part ends in a letter.
impl Markup for Typst {
    fn word(font: Font, letters: &str) -> String {
        let letters: Vec<char> = letters.chars().collect();
        let set = |run: &[char]| {
            let text = string(&String::from_iter(run));
            match font {
                Font::Variable | Font::UnitVariable => format!("italic({text})"),
                Font::GeneralVariable if run.iter().all(char::is_ascii_alphanumeric) => format!("bb({text})"),
                Font::GeneralVariable => format!("underline({text})"),
                Font::TypeName => format!("upright(sans({text}))"),
                Font::TermName => format!("upright(bold({text}))"),
                Font::Upright => format!("upright({text})"),
                Font::Script => format!("cal({text})"),
            }
        };
        letters.chunks(40).map(set).collect::<Vec<_>>().join("#h(0pt)#sym.zws#h(0pt)")
    }

    fn sign(sign: char) -> &'static str {
        match sign {
            ' ' => "#h(0.17em)",
            ',' => "\\,",
            '.' => "\\.#h(0.17em)",
            '(' => "\\(",
            ')' => "\\)",
            '[' => "\\[",
            ']' => "\\]",
            '{' => "\\{",
            '}' => "\\}",
            '+' => "+",
            '-' => "-",
            '/' => "\\/",
            '^' => "\\^",
            ':' => ":",
            '=' => "=",
            '·' => "⋅",
            '→' => "→",
            'λ' => "class(\"normal\", λ)",
            'α' => "class(\"normal\", α)",
            'π' => "class(\"normal\", π)",
            '∀' => "∀",
            '∉' => "∉",
            '⊢' => "⊢",
            '≡' => "≡",
            '⊒' => "⊒",
            '⟶' => "⟶",
            '⇝' => "⇝",
            _ => unreachable!("`{sign}` is not a sign"),
        }
    }

    fn digits(digits: &str) -> String {
        Self::word(Font::Upright, digits)
    }

    fn subscript(base: &str, index: &str) -> String {
        format!("attach({base}, br: {index})")
    }

    fn superscript(base: &str, exponent: &str) -> String {
        format!("attach({base}, tr: {exponent})")
    }

    fn primed(base: &str, primes: usize) -> String {
        format!("attach({base}, tr: primes(#{primes}))")
    }

    fn fraction(numerator: &str, denominator: &str) -> String {
        format!("frac({numerator}, {denominator})")
    }

    fn root(radicand: &str) -> String {
        format!("sqrt({radicand})")
    }
}
