//! The commands of the packages that draw proof trees.

/// Large packages for pictures. They hold no tree, so a copy beside the document is not expanded.
pub const DRAWING_PACKAGES: [&str; 6] =
    ["diagrams", "diagram", "diagxy", "pictex", "pstricks", "xy"];

/// The packages whose commands stay built in, even where a copy lies beside the document.
pub const TREE_PACKAGES: [&str; 10] = [
    "bussproofs",
    "buss",
    "bussproofs-extra",
    "ebproof",
    "proof",
    "proof-dashed",
    "mathpartir",
    "prooftree",
    "prftree",
    "semantic",
];

/// The line between premises and their conclusion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bar {
    /// The line is a leaf, with nothing above it.
    #[default]
    None,
    Single,
    Double,
    /// Dashed or dotted.
    Broken,
    /// Dots in place of a bar.
    Dots,
    /// Something stands above the line, and no bar.
    Invisible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Buss {
    /// A line over this many of the stack, in braces or, in the `\fCenter` forms, between dollar signs.
    Line(usize),
    Deduce,
    Label(Side),
    NextBar(Bar),
    EveryBar(Bar),
    Display,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ebproof {
    Hypo,
    Ellipsis,
    Delimiters,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Taylor {
    Justifies(Bar),
    /// Also an arrow of LaTeX.
    Leadsto,
    Using,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Prftree {
    Tree(Bar),
    Assumption { is_discharged: bool },
    Axiom { is_named: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Drawing {
    Buss(Buss),
    Ebproof(Ebproof),
    Taylor(Taylor),
    Prftree(Prftree),
    /// Of ebproof, proof.sty or mathpartir.
    Infer,
    /// proof.sty's `\deduce`.
    Deduce,
    /// mathpartir's `\inferrule`.
    InferRule,
    /// semantic's `\inference`.
    Inference,
    /// The environment of bussproofs, ebproof or Taylor's package.
    Begin,
    End,
    /// A setting with this many arguments.
    Setting(usize),
}

impl Drawing {
    pub fn named(command: &str) -> Option<Self> {
        use Buss::{Display, EveryBar, Label, Line, NextBar};
        Some(match command {
            "AxiomC" | "AXC" | "Axiom" | "AX" => Self::Buss(Line(0)),
            "UnaryInfC" | "UIC" | "UnaryInf" | "UI" => Self::Buss(Line(1)),
            "BinaryInfC" | "BIC" | "BinaryInf" | "BI" => Self::Buss(Line(2)),
            "TrinaryInfC" | "TIC" | "TrinaryInf" | "TI" => Self::Buss(Line(3)),
            "QuaternaryInfC" | "QIC" | "QuaternaryInf" | "QI" => Self::Buss(Line(4)),
            "QuinaryInfC" | "QuIC" | "QuinaryInf" | "QuI" => Self::Buss(Line(5)),
            "DeduceC" | "Deduce" => Self::Buss(Buss::Deduce),
            "RightLabel" | "RL" => Self::Buss(Label(Side::Right)),
            "LeftLabel" | "LL" => Self::Buss(Label(Side::Left)),
            "singleLine" | "solidLine" => Self::Buss(NextBar(Bar::Single)),
            "noLine" => Self::Buss(NextBar(Bar::Invisible)),
            "doubleLine" => Self::Buss(NextBar(Bar::Double)),
            "dottedLine" | "dashedLine" => Self::Buss(NextBar(Bar::Broken)),
            "alwaysSingleLine" | "alwaysSolidLine" => Self::Buss(EveryBar(Bar::Single)),
            "alwaysNoLine" => Self::Buss(EveryBar(Bar::Invisible)),
            "alwaysDoubleLine" => Self::Buss(EveryBar(Bar::Double)),
            "alwaysDottedLine" | "alwaysDashedLine" => Self::Buss(EveryBar(Bar::Broken)),
            "DisplayProof" | "DP" => Self::Buss(Display),
            "rootAtTop"
            | "rootAtBottom"
            | "alwaysRootAtTop"
            | "alwaysRootAtBottom"
            | "bottomAlignProof"
            | "centerAlignProof"
            | "normalAlignProof"
            | "EnableBpAbbreviations"
            | "proofSkipAmount"
            | "shortDeduce"
            | "straightDeduce"
            | "branchDeduce"
            | "ddotsDeduce"
            | "dotsdDeduce" => Self::Setting(0),
            "kernHyps" | "insertBetweenHyps" | "ebproofset" | "mprset" | "rewrite" | "Alter"
            | "LeftLineLabel" | "RightLineLabel" | "LeftSubproofLabel" | "RightSubproofLabel" => {
                Self::Setting(1)
            }
            "ebproofnewrulestyle" | "ebproofnewstyle" => Self::Setting(2),
            "hypo" | "Hypo" => Self::Ebproof(Ebproof::Hypo),
            "ellipsis" | "Ellipsis" => Self::Ebproof(Ebproof::Ellipsis),
            "delims" | "Delims" => Self::Ebproof(Ebproof::Delimiters),
            "infer" | "Infer" => Self::Infer,
            "deduce" => Self::Deduce,
            "inferrule" | "mpr@inferrule" => Self::InferRule,
            "inference" => Self::Inference,
            "prooftree" | "prooftree*" => Self::Begin,
            "endprooftree" | "endprooftree*" => Self::End,
            "justifies" => Self::Taylor(Taylor::Justifies(Bar::Single)),
            "Justifies" => Self::Taylor(Taylor::Justifies(Bar::Double)),
            "leadsto" => Self::Taylor(Taylor::Leadsto),
            "using" => Self::Taylor(Taylor::Using),
            "prftree" => Self::Prftree(Prftree::Tree(Bar::Single)),
            "prfsummary" => Self::Prftree(Prftree::Tree(Bar::Dots)),
            "prfassumption" => Self::Prftree(Prftree::Assumption {
                is_discharged: false,
            }),
            "prfboundedassumption" => Self::Prftree(Prftree::Assumption {
                is_discharged: true,
            }),
            "prfaxiom" => Self::Prftree(Prftree::Axiom { is_named: false }),
            "prfbyaxiom" => Self::Prftree(Prftree::Axiom { is_named: true }),
            _ => return None,
        })
    }

    /// Whether it draws a line of a tree.
    pub fn draws(self) -> bool {
        use Drawing::{Deduce, Infer, InferRule, Inference};
        matches!(
            self,
            Self::Buss(Buss::Line(_) | Buss::Deduce)
                | Self::Ebproof(Ebproof::Hypo)
                | Self::Taylor(Taylor::Justifies(_))
                | Self::Prftree(_)
                | Infer
                | Deduce
                | InferRule
                | Inference
        )
    }
}

/// The tree package whose code a text holds, told by the names that only that code uses.
pub fn copied_package(text: &str) -> Option<&'static str> {
    const SIGNATURES: [(&str, [&str; 2]); 7] = [
        ("bussproofs", ["\\def\\DisplayProof", "\\prepAxiom"]),
        ("bussproofs-extra", ["\\def\\Deduce", "\\myBox"]),
        ("ebproof", ["{ebproof}", "ebproof@hypo"]),
        ("ebproof", ["{ebproof}", "\\__ebproof_"]),
        ("proof", ["\\def\\infer", "\\@LowerPart"]),
        ("mathpartir", ["\\mpr@inferrule", "\\mpr@lineskip"]),
        ("prooftree", ["\\def\\prooftree", "\\proofabove"]),
    ];
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    let found = SIGNATURES
        .iter()
        .find(|(_, parts)| parts.iter().rev().all(|part| has(part)));
    found
        .map(|(package, _)| *package)
        .or_else(|| has("\\prf@fancy").then_some("prftree"))
}
