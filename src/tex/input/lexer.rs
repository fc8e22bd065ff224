//! Cutting a file into tokens, under the category codes of the moment.

use super::token::{Category, Kind, Token, active_name};
use crate::diagnostic::{Input, Site};
use crate::trusted::calculus::syntax::prefix;
use crate::trusted::limits::spend;
use crate::trusted::names::{Names, Span};

/// The category of each ASCII character. That of `'\r'` is for the end of a line.
#[derive(Clone)]
pub struct Categories {
    pub codes: [Category; 128],
    /// `\endlinechar`, if it is a character.
    pub line_end: Option<char>,
}

impl Default for Categories {
    fn default() -> Self {
        Self {
            codes: std::array::from_fn(|code| Category::initial(char::from(code as u8))),
            line_end: Some('\r'),
        }
    }
}

impl Categories {
    pub fn of(&self, c: char) -> Category {
        self.codes
            .get(c as usize)
            .copied()
            .unwrap_or(Category::Other)
    }
}

/// TeX's three states, which say what a space or the end of a line gives.
#[derive(Clone, Copy, PartialEq)]
enum State {
    NewLine,
    MidLine,
    SkippingSpaces,
}

#[derive(Clone)]
pub struct Lexer {
    input: Input,
    pub file: usize,
    rest: Span,
    state: State,
}

/// What follows `lvec:` in a comment. `% % lvec:` was commented out, and so says nothing.
pub fn directive(comment: &str) -> Option<&str> {
    let text = comment.trim_start_matches('%').trim_start();
    text.strip_prefix("lvec:").map(str::trim_start)
}

impl Lexer {
    pub fn new(input: Input, site: Site) -> Self {
        Self {
            input,
            file: site.file,
            rest: site.span,
            state: State::NewLine,
        }
    }

    /// The text that has not been read yet.
    pub fn rest(&self) -> &str {
        &self.input.text()[self.rest.start..self.rest.end]
    }

    /// The empty place before the text that has not been read yet.
    pub fn position(&self) -> Site {
        self.site_from(self.rest.start)
    }

    /// Goes back to the start of a token, if that is the last one that was cut. Says whether it is.
    pub fn unread(&mut self, token: Token) -> bool {
        let is_last = token.site.file == self.file && token.site.span.end == self.rest.start;
        let is_typed = match token.kind {
            Kind::Char(c, _) => self
                .input
                .text()
                .get(token.site.span.start..)
                .is_some_and(|it| it.starts_with(c)),
            _ => false,
        };
        if is_last && is_typed {
            self.rest.start = token.site.span.start;
        }
        is_last && is_typed
    }

    /// Passes over some bytes as verbatim text, and gives their place.
    pub fn skip(&mut self, length: usize) -> Site {
        spend(1 + length / 32);
        let start = self.rest.start;
        self.rest.start += length;
        self.state = State::MidLine;
        self.site_from(start)
    }

    /// Ends the file with the line in hand, as `\endinput` does.
    pub fn end_after_line(&mut self) {
        let line = self
            .rest()
            .find('\n')
            .map_or(self.rest().len(), |end| end + 1);
        let is_line_over = self.state == State::NewLine;
        self.rest.end = self.rest.start + if is_line_over { 0 } else { line };
    }

    fn site_from(&self, start: usize) -> Site {
        Site {
            file: self.file,
            span: Span::new(start, self.rest.start),
        }
    }

    /// The next character and its length. `^^M` and `^^41` are one character each.
    fn peek(&self, categories: &Categories) -> Option<(char, usize)> {
        let rest = self.rest();
        let first = rest.chars().next()?;
        if let [a, b, third, more @ ..] = rest.as_bytes()
            && a == b
            && categories.of(first) == Category::Superscript
            && third.is_ascii()
            && *third != b'\n'
        {
            let digit = |byte: &u8| {
                char::from(*byte)
                    .to_digit(16)
                    .filter(|_| !byte.is_ascii_uppercase())
            };
            return Some(match (digit(third), more.first().and_then(digit)) {
                (Some(high), Some(low)) => (char::from((16 * high + low) as u8), 4),
                _ => (char::from(third ^ 64), 3),
            });
        }
        Some((first, first.len_utf8()))
    }

    /// Passes over the rest of the line, and gives it without its end.
    fn finish_line(&mut self) -> Span {
        let length = memchr::memchr(b'\n', self.rest().as_bytes()).unwrap_or(self.rest().len());
        let line = Span::new(self.rest.start, self.rest.start + length);
        spend(length / 32);
        self.rest.start = self.rest.end.min(line.end + 1);
        self.state = State::NewLine;
        line
    }

    /// The name after an escape character.
    fn command(&mut self, categories: &Categories, names: &mut Names) -> Kind {
        let letters = prefix(self.rest(), |c| categories.of(c) == Category::Letter);
        if letters > 0 {
            let name = names.intern(&self.rest()[..letters]);
            self.rest.start += letters;
            self.state = State::SkippingSpaces;
            return Kind::Command(name);
        }
        let (mut symbol, length) = self.peek(categories).unwrap_or((' ', 0));
        self.state = match symbol {
            '\n' => State::NewLine,
            ' ' | '\t' => State::SkippingSpaces,
            _ => State::MidLine,
        };
        if matches!(symbol, '\n' | '\t') {
            symbol = ' ';
        }
        self.rest.start += length;
        Kind::Command(names.intern(symbol.encode_utf8(&mut [0; 4])))
    }

    /// The place of each `% lvec:` comment that it passes goes to `comments`.
    pub fn next(
        &mut self,
        categories: &Categories,
        names: &mut Names,
        comments: &mut Vec<Site>,
    ) -> Option<Token> {
        loop {
            spend(1);
            let start = self.rest.start;
            let (mut c, length) = self.peek(categories)?;
            self.rest.start += length;
            let ends_line = c == '\n' && length == 1;
            let before = self.state;
            self.state = if ends_line {
                State::NewLine
            } else {
                State::MidLine
            };
            if ends_line {
                let Some(line_end) = categories.line_end else {
                    continue;
                };
                c = line_end;
            }
            let kind = match categories.of(c) {
                Category::Escape => self.command(categories, names),
                Category::Active => Kind::Command(active_name(c, names)),
                Category::EndOfLine => match before {
                    State::NewLine => Kind::Command(names.intern("par")),
                    State::MidLine => Kind::SPACE,
                    State::SkippingSpaces => continue,
                },
                Category::Space if before == State::MidLine => {
                    if !ends_line {
                        self.state = State::SkippingSpaces;
                    }
                    Kind::SPACE
                }
                Category::Space | Category::Ignored | Category::Invalid => {
                    if !ends_line {
                        self.state = before;
                    }
                    continue;
                }
                Category::Comment if ends_line => continue,
                Category::Comment => {
                    let line = self.finish_line();
                    if let Some(text) = directive(&self.input.text()[line.start..line.end]) {
                        let span = Span::new(line.end - text.len(), line.end);
                        comments.push(Site {
                            file: self.file,
                            span,
                        });
                    }
                    continue;
                }
                category => Kind::Char(c, category),
            };
            return Some(Token {
                kind,
                site: self.site_from(start),
            });
        }
    }
}
