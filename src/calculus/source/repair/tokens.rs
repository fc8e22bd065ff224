//! Habits that show in the tokens: LaTeX, other languages' functions and comments, lost punctuation.

use super::{Mend, Shape};
use crate::calculus::source::lexer::Token::{self, Name, Number, Sign, Unknown};
use crate::calculus::source::lexer::Tokens;
use crate::calculus::source::statements::KEYWORDS;
use crate::diagnostic::Edit;
use crate::trusted::names::Span;

const LATEX: &str = "this is not LaTeX: write signs in Unicode or in ASCII";
const LAMBDA: &str = "an abstraction is written `λx. t` or `\\x. t`";
const APPLY: &str = "arguments follow a function with spaces between them";

/// Commands of LaTeX, each with what it is here.
#[rustfmt::skip]
const COMMANDS: [(&str, &str); 40] = [
    ("lambda", "λ"), ("Lambda", "Λ"), ("forall", "∀"), ("to", "→ "), ("rightarrow", "→ "), ("Rightarrow", "→ "),
    ("longrightarrow", "→ "), ("cdot", "· "), ("times", "· "), ("otimes", "⊗ "), ("vdash", "⊢ "), ("pi", "π "), ("sqrt", "sqrt "),
    ("alpha", "α "), ("beta", "β "), ("gamma", "γ "), ("delta", "δ "), ("sigma", "σ "), ("tau", "τ "), ("rho", "ρ "),
    ("theta", "θ "), ("phi", "φ "), ("psi", "ψ "), ("exp", "exp "), ("cos", "cos "), ("sin", "sin "), ("rangle", "⟩"),
    ("left", ""), ("right", ""), ("big", ""), ("Big", ""), ("quad", ""),
    ("mathbf", ""), ("mathsf", ""), ("mathit", ""), ("mathrm", ""), ("texttt", ""), ("textbf", ""), ("text", ""), ("mathbb", "%"),
];

struct Text<'t> {
    text: &'t str,
    tokens: &'t Tokens,
}

fn mended(why: &'static str, edits: impl Into<Vec<Edit>>) -> Option<Mend> {
    Some(Mend {
        edits: edits.into(),
        why,
    })
}

fn ends_operand(token: Token) -> bool {
    matches!(
        token,
        Name(_) | Number(_) | Token::Ket(_) | Sign(")" | "]" | "}")
    )
}

/// `fault` is where parsing stopped, if it did.
pub fn mend(text: &str, tokens: &Tokens, shape: Shape, fault: Option<usize>) -> Option<Mend> {
    let text = Text { text, tokens };
    let anywhere = |habit: fn(&Text, usize) -> Option<Mend>| {
        (0..tokens.len()).find_map(|index| habit(&text, index))
    };
    let Some(offset) = fault else {
        return anywhere(|text, index| text.parses_anyway(index));
    };
    let fault = (0..tokens.len())
        .find(|&index| tokens.span(index).start >= offset)
        .unwrap_or(tokens.len());
    anywhere(|text, index| text.comment(index))
        .or_else(|| anywhere(|text, index| text.latex(index)))
        .or_else(|| text.statement(shape))
        .or_else(|| anywhere(|text, index| text.parses_anyway(index)))
        .or_else(|| anywhere(|text, index| text.function(index)))
        .or_else(|| text.at_fault(fault, shape))
}

impl<'t> Text<'t> {
    fn at<const N: usize>(&self, index: usize) -> [Token<'t>; N] {
        std::array::from_fn(|ahead| self.tokens.get(index + ahead))
    }

    fn before(&self, index: usize) -> Token<'t> {
        index
            .checked_sub(1)
            .map_or(Token::End, |index| self.tokens.get(index))
    }

    /// From the start of one token to the end of another.
    fn span(&self, first: usize, last: usize) -> Span {
        let start = self.tokens.span(first).start;
        Span::new(start, self.tokens.span(last).end.max(start))
    }

    fn written(&self, first: usize, last: usize) -> &'t str {
        let Span { start, end } = self.span(first, last);
        self.text.get(start..end).unwrap_or_default()
    }

    fn put(&self, first: usize, last: usize, text: impl Into<String>) -> Edit {
        Edit::replace(self.span(first, last), text)
    }

    /// Replaces tokens with the space after them.
    fn put_tight(&self, first: usize, last: usize, text: impl Into<String>) -> Edit {
        Edit::replace(
            Span::new(
                self.tokens.span(first).start,
                self.tokens.span(last + 1).start,
            ),
            text,
        )
    }

    /// Puts a `.` in the place of tokens, right after the one before them.
    fn dot(&self, first: usize, last: usize) -> Edit {
        Edit::replace(
            Span::new(
                self.tokens.span(first - 1).end,
                self.tokens.span(last + 1).start,
            ),
            ". ",
        )
    }

    fn touches_next(&self, index: usize) -> bool {
        self.tokens.span(index).end == self.tokens.span(index + 1).start
    }

    /// The first token from `start` on that `wanted` picks outside brackets, or the one that ends them.
    fn seek(&self, start: usize, wanted: impl Fn(Token) -> bool) -> usize {
        let mut depth = 0;
        let stops = |&index: &usize| {
            let token = self.tokens.get(index);
            let outer = depth;
            depth += i32::from(matches!(token, Sign("(" | "[" | "{")))
                - i32::from(matches!(token, Sign(")" | "]" | "}")));
            depth < 0 || (outer == 0 && (wanted(token) || token == Sign(";")))
        };
        (start..self.tokens.len())
            .find(stops)
            .unwrap_or(self.tokens.len().max(start))
    }

    /// The bracket that closes the one at `index`, if that is one.
    fn closer(&self, index: usize) -> Option<usize> {
        let end = matches!(self.tokens.get(index), Sign("(" | "[" | "{"))
            .then(|| self.seek(index + 1, |_| false))?;
        matches!(self.tokens.get(end), Sign(")" | "]" | "}")).then_some(end)
    }

    /// The last token of the arrow of a function, as other languages write it.
    fn arrow(&self, index: usize) -> Option<usize> {
        match self.at(index) {
            [Sign("="), Unknown('>')] => Some(index + 1),
            [Sign("->" | "-->") | Unknown('↦' | '⇒' | '⟹' | '⟼'), _] => Some(index),
            _ => None,
        }
    }

    /// Past the names, commas and typed variables that start at `index`.
    fn past_binders(&self, mut index: usize) -> usize {
        loop {
            index = match self.at::<3>(index) {
                [Name(_), ..]
                | [
                    Sign(","),
                    Name(_),
                    Sign("," | "." | ":" | "->" | "=") | Unknown(_),
                ] => index + 1,
                [Sign("("), Name(_), Sign(":")] => self.closer(index).unwrap_or(index) + 1,
                _ => return index,
            };
        }
    }

    fn comment(&self, index: usize) -> Option<Mend> {
        const WHY: &str = "a comment starts with `//`";
        // Within a statement, `a % b` and `a -- b` may be meant as operations.
        let is_between_statements = matches!(self.before(index), Token::End | Sign(";"));
        match self.at(index) {
            [Unknown('#' | '%'), _] if is_between_statements => {
                mended(WHY, [self.put(index, index, "//")])
            }
            [Sign("-"), Sign("-")]
                if is_between_statements
                    && self.touches_next(index)
                    && !self.touches_next(index + 1) =>
            {
                mended(WHY, [self.put(index, index + 1, "//")])
            }
            [Sign("/" | "("), Sign("*")] => {
                let end = (index + 2..self.tokens.len())
                    .find(|&end| matches!(self.at(end), [Sign("*"), Sign("/" | ")")]))?;
                mended(WHY, [self.put_tight(index, end + 1, "")])
            }
            _ => None,
        }
    }

    fn latex(&self, index: usize) -> Option<Mend> {
        let inside = |open: usize| {
            self.closer(open)
                .filter(|_| self.tokens.get(open) == Sign("{"))
                .map(|close| (self.written(open + 1, close - 1), close))
        };
        let edit = match self.at::<3>(index) {
            [Unknown('$' | '`'), ..] => self.put(index, index, ""),
            // Elsewhere these may be meant as "not" and "and".
            [Unknown('~'), ..]
                if ends_operand(self.before(index)) && self.touches_next(index - 1) =>
            {
                self.put(index, index, " ")
            }
            [Unknown('&'), Sign("=" | ":" | "+" | "-" | "|-"), _] => self.put(index, index, ""),
            [Sign("\\"), Sign("," | ";" | ":") | Unknown('!'), _] => {
                self.put(index, index + 1, " ")
            }
            [Sign("\\"), Sign(brace @ ("{" | "}")), _] => self.put(index, index + 1, brace),
            [Sign("\\"), Sign("\\"), _] => return mended(LAMBDA, [self.put(index, index, "")]),
            [Name(name), Sign("{"), _] if name.ends_with('_') => {
                inside(index + 1).map(|(sub, end)| {
                    self.put(index, end, format!("{}{sub}", &name[..name.len() - 1]))
                })?
            }
            [Name("sqrt" | "exp" | "cos" | "sin"), Sign("{"), _] => {
                inside(index + 1).map(|(inner, end)| {
                    Edit::replace(
                        Span::new(self.tokens.span(index).end, self.tokens.span(end).end),
                        format!("({inner})"),
                    )
                })?
            }
            [Sign("\\"), Name("ket"), _] => {
                inside(index + 2).map(|(label, end)| self.put(index, end, format!("|{label}⟩")))?
            }
            [Sign("\\"), Name("frac" | "tfrac" | "dfrac"), _] => {
                let (above, middle) = inside(index + 2)?;
                let (below, end) = inside(middle + 1)?;
                let grouped = |part: &str| {
                    if part.contains(['+', '-', ' ', '*', '/']) {
                        format!("({part})")
                    } else {
                        part.to_owned()
                    }
                };
                self.put(index, end, format!("{}/{}", grouped(above), grouped(below)))
            }
            [Sign("\\"), Name(word) | Sign(word @ "forall"), next] if self.touches_next(index) => {
                let digits = word.trim_start_matches(char::is_alphabetic);
                let (_, plain) = COMMANDS.iter().find(|(command, _)| {
                    word.strip_suffix(digits) == Some(command) && next != Sign(".")
                })?;
                match inside(index + 2)
                    .filter(|_| word.starts_with("math") || word.starts_with("text"))
                {
                    Some((inner, end)) => self.put(index, end, format!("{plain}{inner}")),
                    None if digits.is_empty() => self.put_tight(index, index + 1, *plain),
                    None => self.put(index, index + 1, format!("{plain}{digits}")),
                }
            }
            _ => return None,
        };
        mended(LATEX, [edit])
    }

    /// Faults in the first words of a statement.
    fn statement(&self, shape: Shape) -> Option<Mend> {
        const LET: &str = "a definition is written `let name = term;`";
        let equals = self.seek(0, |token| token == Sign("="));
        if shape != Shape::Statements {
            let is_definition = matches!(self.at(0), [Name("let"), Name(_), Sign("=")])
                && self.seek(3, |token| token == Name("in")) + 1 >= self.tokens.len();
            return is_definition.then(|| {
                mended(
                    "`-e` takes one term; put definitions in a file",
                    [self.put_tight(0, 2, "")],
                )
            })?;
        }
        match self.at::<4>(0) {
            [
                Name(
                    "def" | "val" | "var" | "const" | "term" | "define" | "Definition" | "Let"
                    | "fun",
                ),
                Name(_),
                ..,
            ] => mended(LET, [self.put(0, 0, "let")]),
            [Name("symbol" | "scalar" | "scalars"), Name(_), ..] => mended(
                "symbols are declared with `symbols`",
                [self.put(0, 0, "symbols")],
            ),
            [
                Name("axiom" | "variable" | "postulate" | "assumes"),
                Name(_),
                Sign(":"),
                _,
            ] => mended(
                "a variable is declared with `assume`",
                [self.put(0, 0, "assume")],
            ),
            [Name("include" | "use" | "open" | "load"), ..] => {
                mended("a file is read with `import`", [self.put(0, 0, "import")])
            }
            [Name("import"), Name("prelude"), Sign(";") | Token::End, _]
            | [Name("import"), Token::Quoted(_), ..] => None,
            [Name("import"), ..] => {
                let last = self.seek(1, |_| false).max(2) - 1;
                let file = self
                    .written(1, last)
                    .trim_matches(['\'', '“', '”', '‘', '’', '"', '<', '>']);
                let file = if file.eq_ignore_ascii_case("prelude") {
                    "prelude".to_owned()
                } else {
                    format!("\"{file}\"")
                };
                mended(
                    "the name of a file goes in double quotes",
                    [self.put(1, last, file)],
                )
            }
            [Name(word), ..] if !KEYWORDS.contains(&word) => match self.at(1) {
                [Sign(":"), _] if self.tokens.get(equals) != Sign("=") => mended(
                    "a variable is declared with `assume`",
                    [Edit::insert(0, "assume ")],
                ),
                _ if self.tokens.get(equals) == Sign("=") => mended(LET, [Edit::insert(0, "let ")]),
                _ => None,
            },
            [Name(_), Name(_), Sign(":"), Sign("=" | ":")] => mended(LET, [self.put(2, 2, "")]),
            [Name("let"), Name(_), Name(_) | Sign("("), _]
                if self.tokens.get(equals) == Sign("=") =>
            {
                let parameters = self.written(2, equals - 1);
                let parameters = if parameters.contains(':') {
                    parameters.to_owned()
                } else {
                    parameters.replace(['(', ')', ','], "")
                };
                mended(
                    LET,
                    [Edit::replace(
                        Span::new(self.tokens.span(1).end, self.tokens.span(equals).end),
                        format!(" = λ{parameters}."),
                    )],
                )
            }
            [Name("let"), Name(_), Sign("="), Sign("[")]
                if self.tokens.get(self.seek(4, |token| token == Sign(","))) == Sign(",") =>
            {
                mended(
                    "a vector or a matrix is defined with `mat`",
                    [self.put(0, 0, "mat")],
                )
            }
            _ => None,
        }
    }

    /// Habits that may happen to parse, as applications of names that mean nothing.
    fn parses_anyway(&self, index: usize) -> Option<Mend> {
        let word = |start, word| {
            Some(self.seek(start, |token| token == Name(word)))
                .filter(|&found| self.tokens.get(found) == Name(word))
        };
        match self.at::<3>(index) {
            [Name("if"), ..] => {
                let then = word(index + 1, "then")?;
                let other = word(then + 1, "else")?;
                let last = self.seek(other + 1, |token| token == Sign(":")) - 1;
                let [test, yes, no] = [(index, then - 1), (then, other - 1), (other, last)]
                    .map(|(before, last)| self.written(before + 1, last));
                let test = if then == index + 2 {
                    test.to_owned()
                } else {
                    format!("({test})")
                };
                mended(
                    "the test takes its branches as thunks",
                    [self.put(index, last, format!("if {test} [{yes}] [{no}]"))],
                )
            }
            [Name("let"), Name(name), Sign("=")] => {
                let inside = word(index + 3, "in")?;
                let last = self.seek(inside + 1, |_| false) - 1;
                let redex = format!(
                    "(λ{name}. {}) ({})",
                    self.written(inside + 1, last),
                    self.written(index + 3, inside - 1)
                );
                mended(
                    "there is no `let` inside a term",
                    [self.put(index, last, redex)],
                )
            }
            [Name("e"), Sign("^"), Sign("(" | "{")] => {
                let end = self.closer(index + 2)?;
                mended(
                    "a phase is written `exp(i*pi*q)`",
                    [self.put(
                        index,
                        end,
                        format!("exp({})", self.written(index + 3, end - 1)),
                    )],
                )
            }
            [Sign("\\" | "forall"), ..] => {
                let end = self.past_binders(index + 1);
                let last = self
                    .arrow(end)
                    .filter(|_| end > index + 1 && self.tokens.get(index) == Sign("\\"))?;
                mended(LAMBDA, [self.dot(end, last)])
            }
            [
                Name("fun" | "fn" | "lambda" | "function" | "lam"),
                Name(_) | Sign("("),
                _,
            ] if self.before(index) != Sign("\\") => {
                let in_parentheses = self
                    .closer(index + 1)
                    .filter(|_| self.tokens.get(index + 3) != Sign(":"));
                let end =
                    in_parentheses.map_or_else(|| self.past_binders(index + 1), |close| close + 1);
                let last =
                    self.arrow(end)
                        .or(matches!(self.tokens.get(end), Sign(":" | "." | ",")).then_some(end))?;
                let variables = if in_parentheses.is_some() {
                    self.written(index + 2, end - 2)
                } else {
                    self.written(index + 1, end - 1)
                };
                mended(
                    LAMBDA,
                    [self.put_tight(
                        index,
                        last,
                        format!("λ{}. ", variables.replace(", ", " ").replace(',', " ")),
                    )],
                )
            }
            _ => None,
        }
    }

    /// Functions and quantifiers as other languages write them.
    fn function(&self, index: usize) -> Option<Mend> {
        let opens = matches!(
            self.before(index),
            Token::End | Sign("(" | "[" | "{" | "=" | "." | "+" | "*")
        );
        let maps_to = |index| {
            self.arrow(index).filter(|_| {
                self.tokens.get(index) != Sign("->") && self.tokens.get(index) != Sign("-->")
            })
        };
        match self.at(index) {
            [Sign("/"), Sign("\\"), Name(_)] => mended(
                "a type abstraction is written `ΛX. t`",
                [self.put(index, index + 1, "Λ")],
            ),
            [Sign("^"), Name(_), _] if opens => mended(LAMBDA, [self.put(index, index, "λ")]),
            [Unknown('|'), Name(_), _] if opens => {
                let end = self.seek(index + 1, |token| token == Unknown('|'));
                (self.tokens.get(end) == Unknown('|')).then(|| {
                    mended(
                        LAMBDA,
                        [self.put_tight(
                            index,
                            end,
                            format!("λ{}. ", self.written(index + 1, end - 1).replace(',', "")),
                        )],
                    )
                })?
            }
            [Name(name), ..] if opens && name.starts_with(char::is_lowercase) => mended(
                LAMBDA,
                [self.put_tight(index, maps_to(index + 1)?, format!("λ{name}. "))],
            ),
            [Sign("("), Name(name), Sign("," | ")")]
                if opens && name.starts_with(char::is_lowercase) =>
            {
                let close = self.closer(index)?;
                mended(
                    LAMBDA,
                    [self.put_tight(
                        index,
                        maps_to(close + 1)?,
                        format!("λ{}. ", self.written(index + 1, close - 1).replace(',', "")),
                    )],
                )
            }
            [Sign("\\"), Name(_), Sign("^")] => {
                let dot = self.seek(index + 3, |token| token == Sign("."));
                let ty = if self.tokens.get(index + 3) == Sign("{") {
                    self.written(index + 4, dot - 2)
                } else {
                    self.written(index + 3, dot - 1)
                };
                mended(
                    "the type of a variable follows a colon",
                    [self.put(index + 2, dot - 1, format!(": {ty}"))],
                )
            }
            [Sign("\\"), Sign("("), Name(_)]
                if matches!(self.tokens.get(index + 3), Sign(")" | ",")) =>
            {
                let close = self.closer(index + 1)?;
                mended(
                    LAMBDA,
                    [self.put(
                        index + 1,
                        close,
                        self.written(index + 2, close - 1).replace(',', ""),
                    )],
                )
            }
            [Sign(binder @ ("\\" | "forall")), Name(_), _] => {
                let end = self.past_binders(index + 1);
                let why = "a dot follows the variables of a binder";
                let comma = (index..=end + 1).rfind(|&place| self.tokens.get(place) == Sign(","));
                let is_typed = self.tokens.get(end) == Sign(":")
                    && self.tokens.get(self.seek(end, |token| token == Sign("."))) == Sign(".");
                match self.tokens.get(end) {
                    Sign(".") => None,
                    Sign(":") if is_typed && binder == "\\" => None,
                    Sign(":") if is_typed => mended(
                        "a type variable has no kind",
                        [self.put(end, self.seek(end, |token| token == Sign(".")) - 1, "")],
                    ),
                    Sign("," | ":" | "*")
                        if end > index + 2 && self.before(end - 1) == Sign(",") =>
                    {
                        mended(why, [self.dot(end - 2, end - 2)])
                    }
                    Sign("," | ":" | "*") => mended(why, [self.dot(end, end)]),
                    _ if comma.is_some() => mended(why, [self.dot(comma?, comma?)]),
                    _ => {
                        let body = self.start_of_body(index + 1, end)?;
                        mended(why, [self.dot(body, body - 1)])
                    }
                }
            }
            _ => None,
        }
    }

    /// Where the variables of a binder end if no dot follows them: at the first that comes again, or after the only one.
    fn start_of_body(&self, first: usize, end: usize) -> Option<usize> {
        let comes_again =
            |&place: &usize| (first..place).any(|it| self.tokens.get(it) == self.tokens.get(place));
        let has_more = matches!(
            self.tokens.get(end),
            Sign("(" | "[" | "{" | "\\" | "forall")
        );
        let has_one_variable = end == first + 1 + usize::from(!has_more);
        (first..end)
            .find(comes_again)
            .or(has_one_variable.then_some(first + 1))
    }

    /// Whether a bracket that is missing among these tokens can stand in one place only, or changes nothing.
    fn has_one_grouping(&self, tokens: std::ops::Range<usize>, most_operands: usize) -> bool {
        let mut operands = 0;
        let mut index = tokens.start;
        while index < tokens.end {
            match self.tokens.get(index) {
                // The entries of a vector can only end with the last.
                Sign(",") => return true,
                Sign(".") => return self.has_one_grouping(index + 1..tokens.end, 1),
                Name(_) | Number(_) | Token::Ket(_) | Sign("(" | "[" | "{") => operands += 1,
                _ => {}
            }
            index = self.closer(index).unwrap_or(index) + 1;
        }
        operands <= most_operands
    }

    /// Faults that are best seen from the token at which parsing stopped.
    fn at_fault(&self, index: usize, shape: Shape) -> Option<Mend> {
        let opener = (0..index).rev().find(|&open| {
            matches!(self.tokens.get(open), Sign("(" | "[" | "{"))
                && self.seek(open + 1, |_| false) >= index
        });
        let closing = opener.map(|open| match self.tokens.get(open) {
            Sign("(") => ")",
            Sign("[") => "]",
            _ => "}",
        });
        if let Some(last) = self
            .arrow(index)
            .filter(|_| self.tokens.get(index) != Sign("->"))
        {
            return mended(
                "an arrow is written `->` or `→`",
                [self.put(index, last, "→")],
            );
        }
        match (self.before(index), self.at(index)) {
            (Sign("*"), [Sign("*"), _]) => mended(
                "a power is written with `^`",
                [self.put(index - 1, index, "^")],
            ),
            (Sign("^"), [Sign("(" | "{"), Number(exponent)]) => mended(
                "an exponent is a bare number",
                [self.put(
                    index,
                    self.closer(index).filter(|&end| end == index + 2)?,
                    exponent,
                )],
            ),
            (Sign("^"), [Sign("-"), Number(exponent)])
                if index >= 2 && !ends_operand(self.before(index - 2)) =>
            {
                let base = self.written(index - 2, index - 2);
                mended(
                    "an exponent is a natural number",
                    [self.put(index - 2, index + 1, format!("(1/{base}^{exponent})"))],
                )
            }
            (Sign("*" | "/" | "-"), [Sign("-"), Number(operand) | Name(operand)])
                if matches!(
                    self.tokens.get(index + 2),
                    Token::End | Sign("*" | "/" | "+" | "-" | ")" | "]" | "," | ";")
                ) =>
            {
                mended(
                    "a sign inside a product needs parentheses",
                    [self.put(index, index + 1, format!("(-{operand})"))],
                )
            }
            (Token::End | Sign("(" | "[" | "{" | "=" | "," | "." | "+"), [Sign("+"), _]) => mended(
                "a `+` stands between two summands",
                [self.put_tight(index, index, "")],
            ),
            (Number(_), [Sign(","), Number(_)])
                if self.touches_next(index) && closing.is_none() =>
            {
                mended("a decimal has a point", [self.put(index, index, ".")])
            }
            // Between two names, a dot may be meant as composition.
            (
                Number(_) | Sign(")"),
                [
                    Sign("."),
                    Name(_) | Sign("(" | "[" | "{" | "\\") | Token::Ket(_),
                ],
            ) => mended(
                "a scalar multiplies with `*` or `·`",
                [self.put(index, index, "·")],
            ),
            (_, [Sign("."), Number(_)]) => mended(
                "a decimal starts with a digit",
                [Edit::insert(self.tokens.span(index).start, "0")],
            ),
            (_, [Sign("."), Token::End]) if shape == Shape::Statements => {
                mended("a statement ends with `;`", [self.put(index, index, ";")])
            }
            (_, [Sign("."), Token::End]) => mended(
                "a term ends with no full stop",
                [self.put(index, index, "")],
            ),
            (_, [Sign(","), _]) if closing == Some(")") => {
                let open = opener?;
                let close = self.closer(opener?)?;
                let mut parts = Vec::new();
                let mut start = open + 1;
                while start < close {
                    let end = self.seek(start, |token| token == Sign(","));
                    parts.push(if end == start + 1 {
                        self.written(start, start).to_owned()
                    } else {
                        format!("({})", self.written(start, end - 1))
                    });
                    start = end + 1;
                }
                match self.before(open) {
                    Name(_) | Sign(")") if self.touches_next(open - 1) => mended(
                        APPLY,
                        [self.put(open, close, format!(" {}", parts.join(" ")))],
                    ),
                    // `(1, 0)` is more likely a vector.
                    _ if matches!(self.tokens.get(open + 1), Number(_)) => None,
                    _ => (parts.len() == 2).then(|| {
                        mended(
                            "a pair is written `pair a b`",
                            [self.put(open, close, format!("(pair {})", parts.join(" ")))],
                        )
                    })?,
                }
            }
            (_, [Unknown('<' | '⟨'), _]) => {
                let close = self.seek(index + 1, |token| matches!(token, Unknown('>' | '⟩')));
                mended(
                    "a pair is written `pair a b`",
                    [self.put(index, index, "("), self.put(close, close, ")")],
                )
            }
            (Sign("]"), [Sign("["), _]) => mended(
                "a product needs its sign",
                [Edit::insert(self.tokens.span(index - 1).end, " *")],
            ),
            (_, [Sign(";"), _])
                if closing == Some("]") && self.tokens.get(index + 1) != Token::End =>
            {
                None
            }
            (before, [closer @ Sign(")" | "]" | "}"), _]) => {
                let body = (0..index).rfind(|&it| self.tokens.get(it) == Sign("="));
                let is_last = matches!(self.tokens.get(index + 1), Token::End | Sign(";"));
                let is_evident = closing.is_some()
                    || is_last
                        && (before == closer || self.has_one_grouping(body.unwrap_or(0)..index, 2));
                let edit = self.put(index, index, closing.unwrap_or(""));
                mended("brackets come in pairs", [edit]).filter(|_| is_evident)
            }
            (
                Sign("+" | "-" | "*" | "/" | "->" | "=" | "." | ":" | "\\" | "(") | Token::End,
                [Sign(";") | Token::End, _],
            ) => None,
            (_, [Sign(";") | Token::End, _]) if closing.is_some() => {
                let most_operands = if closing == Some(")") { 2 } else { 1 };
                let is_evident = self.has_one_grouping(opener? + 1..index, most_operands);
                let edit = Edit::insert(self.tokens.span(index - 1).end, closing?);
                mended("brackets come in pairs", [edit]).filter(|_| is_evident)
            }
            (_, [Token::End, _]) if shape == Shape::Statements => mended(
                "a statement ends with `;`",
                [Edit::insert(self.tokens.span(index).end, ";")],
            ),
            (Sign(":"), [Sign(":"), _]) => {
                mended("a type follows one colon", [self.put(index, index, "")])
            }
            (
                _,
                [
                    Unknown('\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{2063}' | '\u{feff}'),
                    _,
                ],
            ) => mended(
                "this character has no width; delete it",
                [self.put(index, index, "")],
            ),
            _ => None,
        }
    }
}
