//! TeX's tokens, under the usual category codes. Comments and verbatim text leave none.

use crate::diagnostic::Input;
use crate::source::terms::Site;
use crate::trusted::limits::spend;
use crate::trusted::syntax::{Name, Names, Span, prefix};
use hashbrown::HashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A control sequence that has not been looked up yet.
    Command(Name),
    /// One that no macro of the document stands behind.
    Primitive(Name),
    /// One whose definition lvec cannot follow.
    Doubtful(Name),
    /// A font that the document has declared.
    Alphabet(Name),
    Char(char),
    Open,
    Close,
    Space,
    Paragraph,
    /// `#1` to `#9` in the body of a macro, counting from 0.
    Parameter(u8),
    Begin(Name),
    End(Name),
    /// What follows `% lvec:` on a line.
    Comment,
    /// The end of a list that is being expanded on its own.
    Stop,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    /// Where the author typed it, or typed the macro that gave it.
    pub site: Site,
}

/// Where tokens are being expanded.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Prose,
    Tree,
    /// In a `% lvec:` comment.
    Comment,
}

const VERBATIM: [&str; 13] = [
    "verbatim",
    "Verbatim",
    "BVerbatim",
    "LVerbatim",
    "lstlisting",
    "minted",
    "comment",
    "filecontents",
    "alltt",
    "semiverbatim",
    "spverbatim",
    "tcblisting",
    "code",
];

pub struct Lexer {
    input: Input,
    file: usize,
    rest: Span,
    /// Whether spaces are being skipped, and whether nothing but spaces has been seen on this line.
    skips_spaces: bool,
    at_line_start: bool,
}

impl Lexer {
    pub fn new(input: Input, file: usize, rest: Span) -> Self {
        Self {
            input,
            file,
            rest,
            skips_spaces: true,
            at_line_start: true,
        }
    }

    /// `verbatim` holds the environments that the document has declared to be such.
    pub fn next(&mut self, names: &mut Names, verbatim: &HashSet<String>) -> Option<Token> {
        loop {
            let (start, rest) = (
                self.rest.start,
                &self.input.text()[self.rest.start..self.rest.end],
            );
            let first = rest.chars().next()?;
            let (mut from, mut length) = (start, first.len_utf8());
            let was_skipping = std::mem::replace(&mut self.skips_spaces, true);
            let was_at_line_start = std::mem::replace(&mut self.at_line_start, false);
            spend(1);
            let kind = match first {
                '%' => {
                    let comment = &rest[..prefix(rest, |c| c != '\n')];
                    let directive = comment
                        .trim_start_matches('%')
                        .trim_start()
                        .strip_prefix("lvec:");
                    // `% % lvec:` is a comment that was commented out, and so is left alone.
                    if let Some(directive) = directive {
                        let span = Span::new(
                            start + comment.len() - directive.trim_start().len(),
                            start + comment.len(),
                        );
                        (self.rest.start, self.at_line_start) =
                            (self.rest.end.min(span.end + 1), true);
                        return Some(Token {
                            kind: Kind::Comment,
                            site: Site {
                                file: self.file,
                                span,
                            },
                        });
                    }
                    (length, self.at_line_start) = (rest.len().min(comment.len() + 1), true);
                    None
                }
                '\n' => {
                    self.at_line_start = true;
                    if was_at_line_start {
                        Some(Kind::Paragraph)
                    } else {
                        (!was_skipping).then_some(Kind::Space)
                    }
                }
                ' ' | '\t' | '\u{c}' => {
                    self.at_line_start = was_at_line_start;
                    (!was_skipping).then_some(Kind::Space)
                }
                '\\' => {
                    let letters = prefix(&rest[1..], |c| c.is_ascii_alphabetic() || c == '@');
                    length += if letters > 0 {
                        letters
                    } else {
                        rest[1..].chars().next().map_or(0, char::len_utf8)
                    };
                    let name = if rest[1..].starts_with(char::is_whitespace) {
                        " "
                    } else {
                        &rest[1..length]
                    };
                    self.skips_spaces = letters > 0 || name == " ";
                    match verbatim_length(name, &rest[length..], verbatim) {
                        Some(skipped) => {
                            from += length;
                            length += skipped;
                            Some(Kind::Primitive(names.intern("verb")))
                        }
                        None => Some(Kind::Command(names.intern(name))),
                    }
                }
                _ => {
                    self.skips_spaces = false;
                    Some(match first {
                        '{' => Kind::Open,
                        '}' => Kind::Close,
                        _ => Kind::Char(first),
                    })
                }
            };
            self.rest.start += length;
            if let Some(kind) = kind {
                return Some(Token {
                    kind,
                    site: Site {
                        file: self.file,
                        span: Span::new(from, start + length),
                    },
                });
            }
        }
    }
}

/// How much of the text after a command is verbatim.
fn verbatim_length(command: &str, after: &str, declared: &HashSet<String>) -> Option<usize> {
    let line = || {
        let line = &after[..prefix(after, |c| c != '\n')];
        spend(line.len() / 32);
        line
    };
    let delimited = |start: usize| {
        let opener = after[start..]
            .chars()
            .next()
            .filter(|c| !c.is_whitespace() && *c != '}')?;
        let (inside, closer) = (
            start + opener.len_utf8(),
            if opener == '{' { '}' } else { opener },
        );
        Some(inside + line().get(inside..)?.find(closer)? + closer.len_utf8())
    };
    let options = || {
        if after.starts_with('[') {
            line().find(']').map(|end| end + 1)
        } else {
            Some(0)
        }
    };
    match command {
        "verb" | "Verb" => delimited(usize::from(after.starts_with('*'))),
        "lstinline" => delimited(options()?),
        "mintinline" => delimited(delimited(options()?)?),
        "url" | "href" | "nolinkurl" if after.starts_with('{') => {
            delimited(0).filter(|&end| after[..end].contains('%'))
        }
        "begin" => {
            let rest = after.trim_start_matches(' ').strip_prefix('{')?;
            let name = &rest[..prefix(rest, |c| c.is_ascii_alphanumeric() || c == '*')];
            (VERBATIM.contains(&name.trim_end_matches('*')) || declared.contains(name))
                .then_some(())?;
            let closer = format!("\\end{{{name}}}");
            let end = after.find(&closer);
            spend(end.unwrap_or(after.len()) / 32);
            Some(end? + closer.len())
        }
        _ => None,
    }
}
