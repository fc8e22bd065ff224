//! The commands whose look lvec knows, and what each does to the page.
//!
//! `\vdash` is a symbol, `\mathsf` sets its argument in a face, and `\AxiomC` draws. A command that can be
//! defined in terms of these, such as `\textcolor`, is a macro of `expand/` instead.

mod drawing;
mod symbols;

pub use drawing::{
    Bar, Buss, DRAWING_PACKAGES, Drawing, Ebproof, Prftree, Side, TREE_PACKAGES, Taylor,
    copied_package,
};
pub use symbols::{Class, class_of, command_for, symbol};

use crate::trusted::names::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// The italics of mathematics.
    Math,
    Italic,
    Roman,
    Sans,
    Typewriter,
    SmallCaps,
    Slanted,
    Calligraphic,
    Script,
    Fraktur,
    Blackboard,
    DoubleStroke,
    /// An alphabet that the document declares.
    Declared(Name),
}

/// How letters are set.
#[derive(Clone, Copy, PartialEq)]
pub enum Face {
    /// A text font, in which letters make words.
    Words(Family),
    /// One that goes letter by letter.
    Alphabet(Family),
    /// `\mathbf` and `\bf`.
    UprightBold,
    /// The same face, in bold.
    Bolder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// A space in the source of mathematics, which TeX drops.
    None,
    Narrow,
    /// It may part two premises.
    Wide,
    /// `&`, `\\` or `\and`.
    Break,
}

/// Where a remark stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stacking {
    Above,
    Below,
    /// At a brace, on either side.
    Braced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accent {
    Bar,
    Underline,
    /// Any other, as its combining character.
    Mark(char),
}

/// Where a formula ends that a command has begun.
#[derive(Clone, Copy, PartialEq)]
pub enum Delimiter {
    Parenthesis,
    Bracket,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Environment {
    pub is_math: bool,
    /// Whether `&` and `\\` end a group.
    pub has_cells: bool,
    /// How many arguments it takes, after an option.
    pub arguments: usize,
    pub delimiters: Option<[char; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Symbol(char, Class),
    /// `\sin` and its like.
    Word(&'static str),
    Gap(Gap),
    /// It takes a length as an argument, or as it stands.
    Space,
    Skip,
    /// `\\`
    Row,
    Paragraph,
    /// A heading, or the start of a theorem or an item: what follows is about something else.
    Heading,
    /// Its argument is set in this face, as mathematics.
    Sets(Face),
    /// The rest of the group is.
    Switches(Face),
    /// Its argument is text, perhaps in another face.
    Text(Option<Face>),
    /// `\hbox` and its like, which may be given a size.
    Box,
    Math,
    BeginMath(Delimiter),
    EndMath(Delimiter),
    Environment(Environment),
    Classed(Class),
    Accent(Accent),
    /// An accent in text, as a combining character.
    Combines(char),
    Not,
    /// `\big` and its like, after which a dot is nothing.
    Sizes,
    Left,
    Right,
    /// `\overset` and `\underset`.
    Stacks(Stacking),
    /// `\overbrace` and `\underbrace`, whose script is a remark.
    Brace,
    Fraction,
    Over,
    Root,
    /// It takes a key, and shows nothing: `\label`.
    Keyed,
    Reference,
    Tag,
    Footnote,
    /// `\lvecname{name}{…}` is the name as a source file spells it, whatever the second argument shows.
    ExactName,
    Draws(Drawing),
    /// It changes nothing that lvec reads.
    Nothing,
}

impl Command {
    pub fn draws(self) -> bool {
        matches!(self, Self::Draws(drawing) if drawing.draws())
    }

    pub fn is_of_tree_package(self) -> bool {
        let is_mathpar = self == MATHPAR;
        is_mathpar
            || matches!(
                self,
                Self::Draws(_) | Self::Symbol('⊦', _) | Self::Gap(Gap::Break)
            )
    }

    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Symbol(..))
    }
}

const fn environment(is_math: bool, has_cells: bool, arguments: usize) -> Command {
    Command::Environment(Environment {
        is_math,
        has_cells,
        arguments,
        delimiters: None,
    })
}

const MATHPAR: Command = Command::Environment(Environment {
    is_math: true,
    has_cells: false,
    arguments: 0,
    delimiters: Some([' ', ' ']),
});

fn matrix(open: char, close: char) -> Command {
    Command::Environment(Environment {
        is_math: true,
        has_cells: true,
        arguments: 0,
        delimiters: Some([open, close]),
    })
}

const WORDS: [&str; 22] = [
    "exp", "cos", "sin", "tan", "log", "ln", "max", "min", "sup", "inf", "lim", "gcd", "dim",
    "ker", "det", "deg", "hom", "arg", "mod", "Pr", "cot", "lg",
];

fn environment_named(name: &str) -> Option<Command> {
    Some(match name.trim_end_matches('*') {
        "equation" | "displaymath" | "math" | "dmath" => environment(true, false, 0),
        "align" | "gather" | "multline" | "flalign" | "eqnarray" | "split" | "aligned"
        | "gathered" | "matrix" | "smallmatrix" | "multlined" => environment(true, true, 0),
        "array" | "subarray" | "alignat" | "alignedat" | "IEEEeqnarray" => {
            environment(true, true, 1)
        }
        "tabular" if name.ends_with('*') => environment(false, true, 2),
        "tabular" | "longtable" => environment(false, true, 1),
        "tabularx" | "tabulary" => environment(false, true, 2),
        "mathpar" | "mathparpagebreakable" => MATHPAR,
        "pmatrix" => matrix('(', ')'),
        "bmatrix" => matrix('[', ']'),
        "vmatrix" => matrix('|', '|'),
        "cases" | "dcases" => matrix('{', ' '),
        _ => return None,
    })
}

fn font_command(name: &str) -> Option<Command> {
    use Command::{Sets, Switches, Text};
    use Face::{Alphabet, Bolder, UprightBold, Words};
    use Family::*;
    Some(match name {
        "mathit" | "symit" => Sets(Words(Italic)),
        "mathrm" | "operatorname" | "mathup" | "symup" => Sets(Words(Roman)),
        "mathsf" | "symsf" => Sets(Words(Sans)),
        "mathtt" => Sets(Words(Typewriter)),
        "mathbf" | "symbf" => Sets(UprightBold),
        "bm" | "boldsymbol" | "pmb" => Sets(Bolder),
        "mathnormal" => Sets(Alphabet(Math)),
        "mathcal" | "symcal" => Sets(Alphabet(Calligraphic)),
        "mathscr" => Sets(Alphabet(Script)),
        "mathfrak" => Sets(Alphabet(Fraktur)),
        "mathbb" | "Bbb" | "mathbbm" => Sets(Alphabet(Blackboard)),
        "mathds" => Sets(Alphabet(DoubleStroke)),
        "it" | "itshape" | "em" => Switches(Words(Italic)),
        "rm" | "rmfamily" | "upshape" | "normalfont" => Switches(Words(Roman)),
        "sf" | "sffamily" => Switches(Words(Sans)),
        "tt" | "ttfamily" => Switches(Words(Typewriter)),
        "sc" | "scshape" => Switches(Words(SmallCaps)),
        "sl" | "slshape" => Switches(Words(Slanted)),
        "bf" => Switches(UprightBold),
        "bfseries" | "boldmath" => Switches(Bolder),
        "cal" => Switches(Alphabet(Calligraphic)),
        "text" | "mbox" | "fbox" | "rlap" | "llap" | "clap" | "centerline" | "textmd" => Text(None),
        "textit" | "emph" => Text(Some(Words(Italic))),
        "textrm" | "textup" | "textnormal" => Text(Some(Words(Roman))),
        "textsf" => Text(Some(Words(Sans))),
        "texttt" => Text(Some(Words(Typewriter))),
        "textsc" => Text(Some(Words(SmallCaps))),
        "textsl" => Text(Some(Words(Slanted))),
        "textbf" => Text(Some(Bolder)),
        _ => return None,
    })
}

pub fn command(name: &str) -> Option<Command> {
    use Command::*;
    let mark = |c| Accent(self::Accent::Mark(c));
    let is_size = ["big", "Big", "bigg", "Bigg"]
        .contains(&name.strip_suffix(['l', 'r', 'm']).unwrap_or(name));
    Some(match name {
        "," | ";" | ":" | ">" | " " | "thinspace" | "medspace" | "thickspace" | "nobreakspace" => {
            Gap(self::Gap::Narrow)
        }
        "quad" | "qquad" | "enspace" | "enskip" | "hfill" | "hfil" | "newline" | "lvec@phantom" => {
            Gap(self::Gap::Wide)
        }
        "and" => Gap(self::Gap::Break),
        "\\" | "cr" | "tabularnewline" => Row,
        "par" | "endgraf" => Paragraph,
        "part" | "chapter" | "section" | "subsection" | "subsubsection" | "lvec@heading" => Heading,
        "hspace" | "mspace" => Space,
        "hskip" | "kern" | "mkern" | "mskip" | "vskip" | "raise" | "lower" | "thickness"
        | "shiftright" | "proofrulebaseline" | "proofdotseparation" | "arraycolsep"
        | "tabcolsep" | "inferLineSkip" => Skip,
        "!"
        | "/"
        | "-"
        | "@"
        | "negthinspace"
        | "negmedspace"
        | "negthickspace"
        | "allowbreak"
        | "strut"
        | "mathstrut"
        | "limits"
        | "nolimits"
        | "xspace"
        | "nonumber"
        | "notag"
        | "noindent"
        | "centering"
        | "unskip"
        | "leavevmode"
        | "nobreak"
        | "displaystyle"
        | "textstyle"
        | "scriptstyle"
        | "scriptscriptstyle"
        | "tiny"
        | "scriptsize"
        | "footnotesize"
        | "small"
        | "normalsize"
        | "large"
        | "Large"
        | "LARGE"
        | "huge"
        | "Huge"
        | "smallskip"
        | "medskip"
        | "bigskip"
        | "qedhere"
        | "null"
        | "mathinner"
        | "boxed"
        | "substack"
        | "vcenter"
        | "hline"
        | "mathsmaller"
        | "mathlarger"
        | "hss"
        | "selectfont"
        | "center"
        | "flushleft"
        | "raggedright"
        | "mdseries"
        | "m@th"
        | "nonscript"
        | "delimsize"
        | "ignorespacesafterend"
        | "phantomsection"
        | "unboldmath"
        | "joinrel" => Nothing,
        "hbox" | "vbox" | "vtop" => Box,
        "ensuremath" => Math,
        "(" => BeginMath(Delimiter::Parenthesis),
        ")" => EndMath(Delimiter::Parenthesis),
        "[" => BeginMath(Delimiter::Bracket),
        "]" => EndMath(Delimiter::Bracket),
        "mathord" | "mathalpha" => Classed(Class::Ordinary),
        "mathop" => Classed(Class::Operator),
        "mathbin" => Classed(Class::Binary),
        "mathrel" => Classed(Class::Relation),
        "mathopen" => Classed(Class::Opening),
        "mathclose" => Classed(Class::Closing),
        "mathpunct" => Classed(Class::Punctuation),
        "bar" | "overline" | "widebar" => Accent(self::Accent::Bar),
        "underline" => Accent(self::Accent::Underline),
        "hat" | "widehat" => mark('\u{302}'),
        "tilde" | "widetilde" => mark('\u{303}'),
        "dot" => mark('\u{307}'),
        "ddot" => mark('\u{308}'),
        "check" => mark('\u{30c}'),
        "breve" => mark('\u{306}'),
        "mathring" => mark('\u{30a}'),
        "vec" | "overrightarrow" => mark('\u{20d7}'),
        "`" => Combines('\u{300}'),
        "'" => Combines('\u{301}'),
        "^" => Combines('\u{302}'),
        "~" => Combines('\u{303}'),
        "\"" => Combines('\u{308}'),
        "v" => Combines('\u{30c}'),
        "c" => Combines('\u{327}'),
        "not" | "centernot" => Not,
        "left" | "mleft" => Left,
        "right" | "mright" => Right,
        "middle" => Sizes,
        _ if is_size => Sizes,
        "overset" | "stackrel" => Stacks(Stacking::Above),
        "underset" => Stacks(Stacking::Below),
        "underbrace" | "overbrace" => Brace,
        "frac" | "tfrac" | "dfrac" | "cfrac" | "nicefrac" | "sfrac" => Fraction,
        "over" => Over,
        "sqrt" => Root,
        "label" | "lvec@link" => Keyed,
        "ref" | "eqref" | "cref" | "Cref" | "autoref" | "nameref" => Reference,

        "tag" => Tag,
        "footnote" | "footnotetext" | "marginpar" => Footnote,
        "lvecname" => ExactName,
        "bmod" => Word("mod"),
        _ => {
            let word = || WORDS.into_iter().find(|word| *word == name).map(Word);
            let as_symbol = || symbol(name).map(|(c, class)| Symbol(c, class));
            let drawing = Drawing::named(name).map(Draws);
            return drawing
                .or_else(as_symbol)
                .or_else(|| font_command(name))
                .or_else(|| environment_named(name))
                .or_else(word);
        }
    })
}
