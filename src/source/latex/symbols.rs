//! The commands of LaTeX and of the five packages that lvec knows, and what each does.

/// `\lvecname{name}{…}` is the name as a source file spells it, whatever the second argument shows.
pub const EXACT_NAME: &str = "lvecname";

/// A command that draws part of a tree.
#[derive(Clone, Copy, PartialEq)]
pub enum Drawing {
    /// A line over this many of the stack, in braces or, in the `\fCenter` forms, between dollar signs.
    Buss(usize),
    Label,
    /// The next bar is missing, doubled or dotted, so steps may be left out.
    Elision,
    /// A setting with this many arguments.
    Setting(usize),
    Display,
    Hypo,
    Ellipsis,
    Infer,
    Deduce,
    /// `\inferrule` and `\inference`.
    PremisesFirst,
    Prooftree,
    EndProoftree,
    Justifies,
    Leadsto,
    Using,
}

pub fn drawing(command: &str) -> Option<Drawing> {
    use Drawing::*;
    Some(match command {
        "AxiomC" | "AXC" | "Axiom" | "AX" => Buss(0),
        "UnaryInfC" | "UIC" | "UnaryInf" | "UI" => Buss(1),
        "BinaryInfC" | "BIC" | "BinaryInf" | "BI" => Buss(2),
        "TrinaryInfC" | "TIC" | "TrinaryInf" | "TI" => Buss(3),
        "QuaternaryInfC" | "QIC" | "QuaternaryInf" | "QI" => Buss(4),
        "QuinaryInfC" | "QuIC" | "QuinaryInf" | "QuI" => Buss(5),
        "RightLabel" | "LeftLabel" | "RL" | "LL" => Label,
        "noLine" | "doubleLine" | "dottedLine" | "dashedLine" => Elision,
        "singleLine"
        | "solidLine"
        | "alwaysNoLine"
        | "alwaysSingleLine"
        | "alwaysDoubleLine"
        | "alwaysSolidLine"
        | "alwaysDottedLine"
        | "alwaysDashedLine"
        | "rootAtTop"
        | "rootAtBottom"
        | "alwaysRootAtTop"
        | "alwaysRootAtBottom"
        | "bottomAlignProof"
        | "centerAlignProof"
        | "normalAlignProof"
        | "EnableBpAbbreviations" => Setting(0),
        "kernHyps" | "insertBetweenHyps" | "ebproofset" | "mprset" | "rewrite" | "Alter" => {
            Setting(1)
        }
        "delims" | "Delims" => Setting(2),
        "DisplayProof" | "DP" => Display,
        "hypo" | "Hypo" => Hypo,
        "ellipsis" | "Ellipsis" | "DeduceC" | "Deduce" => Ellipsis,
        "infer" | "Infer" => Infer,
        "deduce" => Deduce,
        "inferrule" | "inference" => PremisesFirst,
        "prooftree" => Prooftree,
        "endprooftree" => EndProoftree,
        "justifies" | "Justifies" => Justifies,
        "leadsto" => Leadsto,
        "using" => Using,
        _ => return None,
    })
}

/// How letters are set.
#[derive(Clone, Copy, PartialEq)]
pub enum Face {
    /// A text font with this tag, in which letters make words.
    Words(&'static str),
    /// One that goes letter by letter.
    Alphabet(&'static str),
    /// `\mathbf` and `\bf`.
    UprightBold,
    /// The same face, in bold.
    Bolder,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Gap {
    None,
    Narrow,
    /// It may part two premises.
    Wide,
    /// `&`, `\\` or `\and`.
    Break,
}

/// What a command does in a formula.
#[derive(Clone, Copy)]
pub enum Effect {
    Char(char),
    Gap(Gap),
    /// It takes its options and this many arguments, and shows none of them.
    Drops(usize, Gap),
    /// It takes a length.
    Skips,
    /// Its argument is set in this face.
    Sets(Face),
    /// The rest of the group is.
    Switches(Face),
    /// After its options and this many arguments comes one in text mode, perhaps in another face.
    Boxes(usize, Option<Face>),
    Math,
    /// A mark with this tag over a name.
    Accent(&'static str),
    /// An accent in text, as a combining character.
    Combines(char),
    /// `\left` and its like, after which a dot is nothing.
    Sizes,
    /// `\underbrace`, whose script is a remark.
    Brace,
    Choice,
    Fraction,
    Root,
    Ket,
    Function(&'static str),
    ExactName,
}

const GREEK: [(&str, char); 40] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ϵ'),
    ("varepsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("vartheta", 'ϑ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("varpi", 'ϖ'),
    ("rho", 'ρ'),
    ("varrho", 'ϱ'),
    ("sigma", 'σ'),
    ("varsigma", 'ς'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'ϕ'),
    ("varphi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];

fn character(command: &str) -> Option<char> {
    Some(match command {
        "to" | "rightarrow" | "longrightarrow" | "shortrightarrow" | "textrightarrow" | "rarr" => {
            '→'
        }
        "vdash" => '⊢',
        "fCenter" => '⊦',
        "forall" => '∀',
        "colon" | "vcentcolon" | "dblcolon" | "Colon" => ':',
        "cdot" | "cdotp" | "centerdot" | "times" | "textperiodcentered" => '·',
        "ldotp" => '.',
        "ast" | "star" => '*',
        "emptyset" | "varnothing" | "O" | "o" | "diamond" | "bullet" | "circ" => '∅',
        "in" => '∈',
        "notin" => '∉',
        "not" => '\u{338}',
        "cup" | "uplus" => '∪',
        "mapsto" => '↦',
        "equiv" => '≡',
        "sqsupseteq" => '⊒',
        "vdots" | "dots" | "ldots" | "cdots" | "ddots" | "dotsc" | "dotsb" => '⋮',
        "{" | "lbrace" => '{',
        "}" | "rbrace" => '}',
        "lbrack" => '[',
        "rbrack" => ']',
        "lparen" => '(',
        "rparen" => ')',
        "vert" | "lvert" | "mid" => '|',
        "rangle" => '⟩',
        "prime" => '′',
        "_" | "textunderscore" => '＿',
        "%" => '%',
        "ell" => 'ℓ',
        "imath" => 'ı',
        "ss" => 'ß',
        "uplambda" | "textlambda" | "lambdaup" => 'λ',
        _ => {
            let find = |name: &str| {
                GREEK
                    .iter()
                    .find(|(own, _)| *own == name)
                    .map(|&(_, letter)| letter)
            };
            return find(command).or_else(|| {
                find(
                    command
                        .strip_prefix("var")
                        .filter(|rest| matches!(*rest, "Gamma" | "Delta" | "Lambda"))?,
                )
            });
        }
    })
}

pub fn effect(command: &str) -> Option<Effect> {
    use Effect::*;
    use Face::*;
    let (nothing, drops) = (Gap(self::Gap::None), |count| Drops(count, self::Gap::None));
    Some(match command {
        "," | ";" | ":" | ">" | " " | "thinspace" | "medspace" | "thickspace" | "space"
        | "nobreakspace" => Gap(self::Gap::Narrow),
        "quad" | "qquad" | "enspace" | "enskip" | "hfill" | "hfil" | "newline" | "par" => {
            Gap(self::Gap::Wide)
        }
        "and" | "cr" => Gap(self::Gap::Break),
        "\\" => Drops(0, self::Gap::Break),
        "hspace" | "mspace" | "phantom" | "hphantom" => Drops(1, self::Gap::Wide),
        "hskip" | "kern" | "mkern" | "mskip" | "vskip" | "raise" | "lower" => Skips,
        "thickness" | "shiftright" | "proofrulebaseline" | "proofdotseparation"
        | "proofdotnumber" => Skips,
        "!" | "/" | "-" | "negthinspace" | "allowbreak" | "relax" | "protect" | "strut"
        | "mathstrut" | "limits" | "nolimits" | "xspace" | "nonumber" | "notag" | "noindent"
        | "centering" | "unskip" | "ignorespaces" | "leavevmode" | "nobreak" | "bgroup"
        | "egroup" | "displaystyle" | "textstyle" | "scriptstyle" | "scriptscriptstyle"
        | "tiny" | "scriptsize" | "footnotesize" | "small" | "normalsize" | "large" | "Large"
        | "LARGE" | "huge" | "Huge" | "smallskip" | "medskip" | "bigskip" | "qedhere" | "null"
        | "mathord" | "mathbin" | "mathrel" | "mathop" | "mathopen" | "mathclose" | "mathpunct"
        | "mathinner" | "mathclap" | "mathllap" | "mathrlap" | "boxed" | "substack" | "vcenter"
        | "hline" | "mathsmaller" | "mathlarger" | "empty" | "@empty" | "hss" => nothing,
        "smash" => drops(0),
        "color" | "textcolor" | "mathcolor" | "vspace" | "vphantom" | "label" | "tag" | "index"
        | "footnote" | "tikzmark" | "hyperlink" | "hypertarget" => drops(1),
        "rule" | "setlength" | "addtolength" => drops(2),
        "left" | "right" | "middle" | "mleft" | "mright" => Sizes,
        _ if ["big", "Big", "bigg", "Bigg"]
            .contains(&command.strip_suffix(['l', 'r', 'm']).unwrap_or(command)) =>
        {
            Sizes
        }
        "mathit" => Sets(Words("it")),
        "mathrm" | "operatorname" | "mathup" => Sets(Words("rm")),
        "mathsf" => Sets(Words("sf")),
        "mathtt" => Sets(Words("tt")),
        "mathbf" => Sets(UprightBold),
        "bm" | "boldsymbol" | "pmb" => Sets(Bolder),
        "mathnormal" => Sets(Alphabet("")),
        "mathcal" => Sets(Alphabet("cal")),
        "mathscr" => Sets(Alphabet("scr")),
        "mathfrak" => Sets(Alphabet("frak")),
        "mathbb" | "Bbb" => Sets(Alphabet("bb")),
        "mathds" => Sets(Alphabet("ds")),
        "it" | "itshape" | "em" => Switches(Words("it")),
        "rm" | "rmfamily" | "upshape" | "normalfont" => Switches(Words("rm")),
        "sf" | "sffamily" => Switches(Words("sf")),
        "tt" | "ttfamily" => Switches(Words("tt")),
        "sc" | "scshape" => Switches(Words("sc")),
        "sl" | "slshape" => Switches(Words("sl")),
        "bf" => Switches(UprightBold),
        "bfseries" | "boldmath" => Switches(Bolder),
        "cal" => Switches(Alphabet("cal")),
        "text" | "mbox" | "hbox" | "makebox" | "fbox" | "framebox" | "rlap" | "llap" | "clap"
        | "shortstack" | "hyperref" => Boxes(0, None),
        "scalebox" | "raisebox" | "colorbox" | "parbox" | "adjustbox" => Boxes(1, None),
        "resizebox" | "fcolorbox" => Boxes(2, None),
        "textit" | "emph" => Boxes(0, Some(Words("it"))),
        "textrm" | "textup" | "textnormal" => Boxes(0, Some(Words("rm"))),
        "textsf" => Boxes(0, Some(Words("sf"))),
        "texttt" => Boxes(0, Some(Words("tt"))),
        "textsc" => Boxes(0, Some(Words("sc"))),
        "textsl" => Boxes(0, Some(Words("sl"))),
        "textbf" => Boxes(0, Some(Bolder)),
        "ensuremath" => Math,
        "bar" | "overline" => Accent("bar"),
        "hat" | "widehat" => Accent("hat"),
        "tilde" | "widetilde" => Accent("tilde"),
        "dot" => Accent("dot"),
        "underline" => Accent("under"),
        "`" => Combines('\u{300}'),
        "'" => Combines('\u{301}'),
        "^" => Combines('\u{302}'),
        "~" => Combines('\u{303}'),
        "\"" => Combines('\u{308}'),
        "v" => Combines('\u{30c}'),
        "c" => Combines('\u{327}'),
        "underbrace" | "overbrace" => Brace,
        "mathchoice" => Choice,
        "frac" | "tfrac" | "dfrac" | "cfrac" | "nicefrac" | "sfrac" => Fraction,
        "sqrt" => Root,
        "ket" | "Ket" => Ket,
        "exp" => Function("exp"),
        "cos" => Function("cos"),
        "sin" => Function("sin"),
        EXACT_NAME => ExactName,
        _ => return character(command).map(Char),
    })
}

pub fn is_known(command: &str) -> bool {
    drawing(command).is_some() || effect(command).is_some()
}

/// What to write in a comment, for a command that authors use for something that lvec does know.
pub fn likely_meaning(command: &str) -> Option<&'static str> {
    Some(match command {
        "Rightarrow" | "Longrightarrow" | "supset" | "implies" | "rightsquigarrow" => "\\to",
        "triangleright" | "rhd" | "vartriangleright" | "Vdash" | "vDash" | "models" => "\\vdash",
        "bot" => "{\\mathsf{Bot}}",
        "top" => "{\\mathsf{Top}}",
        _ => return None,
    })
}
