//! LaTeX with `ebproof`.

use super::document::Document;
use super::escape;
use super::formula::{Font, Markup, Typesetter};
use super::pieces::{self, Page, Section, Tree, columns};

const PACKAGES: &str = "\\usepackage{amsmath,amssymb,graphicx,ebproof}";

/// Columns of `\small` mathematics: on A4 with margins of 2 cm, or in the text of an article.
pub fn width(fragment: bool) -> usize {
    if fragment { 74 } else { 104 }
}

struct Latex;

type Setter<'d> = Typesetter<'d, Latex>;

pub fn write(document: &Document, fragment: bool) -> String {
    let mut out = match fragment {
        true => format!("% Needs {PACKAGES}\n"),
        false => format!(
            "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n{PACKAGES}\n\\begin{{document}}\n"
        ),
    };
    out.extend([include_str!("macros.tex"), "\\begingroup\\small\n"]);
    out.extend(
        document.setting.as_ref().map(|setting| format!("\\lvecline{{{}}}\n", escape::latex(setting))),
    );
    let setter = Setter::new(document);
    for section in pieces::sections(document, &Page { width: width(fragment), height: 12, measure: columns })
    {
        match section {
            Section::Claim(claim, piece) => {
                let (name, piece) = (escape::latex(&claim.name), Setter::name(Font::Script, &piece));
                out += &format!(
                    "\n\\bigskip\\lvecline{{\\textbf{{Claim {name}}}, by ${piece}$:\\quad ${}$}}\\nopagebreak\\medskip\\nopagebreak\n",
                    setter.shown(&claim.judgement)
                );
            }
            Section::Piece(name, id, tree) => {
                out += &format!(
                    "\n\\lvecline{{${}$ (step {}):}}\n",
                    Setter::name(Font::Script, &name),
                    escape::latex(id)
                );
                out += "\\sbox{\\lvecbox}{\\begin{prooftree}\n";
                write_tree(&mut out, &setter, &tree);
                out += "\\end{prooftree}}\\lvecshow\n";
            }
        }
    }
    if !document.legend.is_empty() {
        out += "\n\\bigskip\\lvecline{\\textbf{where}}\\nopagebreak\n";
    }
    out.extend(
        document.legend.iter().map(|entry| format!("\\smallskip\\lvecline{{${}$}}\n", setter.entry(entry))),
    );
    out + if fragment { "\\endgroup\n" } else { "\\endgroup\n\\end{document}\n" }
}

fn write_tree(out: &mut String, setter: &Setter, tree: &Tree) {
    match tree {
        Tree::Named(name) => *out += &format!("  \\hypo{{{}}}\n", Setter::name(Font::Script, name)),
        Tree::Cited(node, name) => {
            let above = name.as_ref().map_or("\\vdots".to_owned(), |name| Setter::name(Font::Script, name));
            *out += &format!("  \\hypo{{{above}}}\\infer[no rule]1{{{}}}\n", setter.shown(&node.judgement));
        }
        Tree::Rule(node, premises) => {
            premises.iter().for_each(|premise| write_tree(out, setter, premise));
            let label = Setter::label(node);
            let label = setter
                .side(&node.side)
                .map_or(format!("${label}$"), |side| format!("\\lveclabel{{{label}}}{{{side}}}"));
            *out +=
                &format!("  \\infer{}[{{{label}}}]{{{}}}\n", premises.len(), setter.shown(&node.judgement));
        }
    }
}

impl Markup for Latex {
    fn word(font: Font, letters: &str) -> String {
        let letters: Vec<char> = letters.chars().collect();
        let (math, text) = match font {
            Font::Variable if letters.len() == 1 => ("", "\\textit"),
            Font::Variable => ("\\mathit", "\\textit"),
            Font::UnitVariable => ("\\lvecunit", "\\textit"),
            Font::GeneralVariable => ("\\lvecgeneral", "\\textit"),
            Font::TypeName => ("\\lvectype", "\\textsf"),
            Font::TermName => ("\\lvecterm", "\\textbf"),
            Font::Upright => ("\\mathrm", "\\textrm"),
            Font::Script => ("\\mathcal", "\\textit"),
        };
        // Blackboard bold has capitals alone, so any other general variable is underlined.
        let underlined =
            matches!(font, Font::GeneralVariable) && !letters.iter().all(char::is_ascii_uppercase);
        let run = |run: &[char]| match (escape::greek(run[0]), String::from_iter(run)) {
            (Some(name), _) => format!("\\{name} "),
            (_, plain) if run[0].is_ascii_alphanumeric() => {
                format!("{}{{{plain}}}", if underlined { "\\mathit" } else { math })
            }
            (_, other) => format!("\\text{{{text}{{{}}}}}", escape::latex(&other)),
        };
        let chunk = |chunk: &[char]| {
            let set: String = chunk
                .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
                .map(run)
                .collect();
            if underlined { format!("\\underline{{{set}}}") } else { set }
        };
        letters.chunks(8).map(chunk).collect::<Vec<_>>().join("\\allowbreak\n")
    }

    fn sign(sign: char) -> &'static str {
        match sign {
            ' ' => "\\,\\allowbreak ",
            ',' => ",\\allowbreak\\;",
            '.' => ".\\,\\allowbreak ",
            '(' => "(",
            ')' => ")\\allowbreak ",
            '[' => "[",
            ']' => "]",
            '{' => "\\{",
            '}' => "\\}",
            '+' => "+\n    ",
            '-' => "-",
            '/' => "/\\allowbreak ",
            '^' => "\\mathbin{\\hat{}}",
            ':' => ":",
            '=' => "=",
            '·' => "\\cdot ",
            '→' => "\\to ",
            'λ' => "\\lambda ",
            'α' => "\\alpha ",
            'π' => "\\pi ",
            '∀' => "\\forall ",
            '∉' => "\\notin ",
            '⊢' => "{}\\vdash ",
            '≡' => "\\equiv ",
            '⊒' => "\\sqsupseteq ",
            '⟶' => "\\longrightarrow ",
            '⇝' => "\\rightsquigarrow ",
            _ => unreachable!("`{sign}` is not a sign"),
        }
    }

    fn digits(digits: &str) -> String {
        digits.as_bytes().chunks(16).map(String::from_utf8_lossy).collect::<Vec<_>>().join("\\allowbreak\n")
    }

    fn subscript(base: &str, index: &str) -> String {
        if base.contains("\\allowbreak") {
            format!("{base}_{{{index}}}")
        } else {
            format!("{{{base}}}_{{{index}}}")
        }
    }

    fn superscript(base: &str, exponent: &str) -> String {
        format!("{{{base}}}^{{{exponent}}}")
    }

    fn primed(base: &str, primes: usize) -> String {
        format!("{base}{}", "'".repeat(primes))
    }

    fn fraction(numerator: &str, denominator: &str) -> String {
        format!("\\frac{{{numerator}}}{{{denominator}}}")
    }

    fn root(radicand: &str) -> String {
        format!("\\sqrt{{{radicand}}}")
    }
}
