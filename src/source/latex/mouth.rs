//! Tokens before expansion: the files that are open, what has been put back, and the arguments of commands.

use super::tokens::{Kind, Lexer, Token};
use crate::diagnostic::{Diagnostic, Input, Reason, file_name};
use crate::source::terms::Site;
use crate::trusted::limits::{self, spend};
use crate::trusted::syntax::{Names, Span};
use hashbrown::{HashMap, HashSet};
use std::path::PathBuf;

/// A file that a document asks for.
pub struct Opened {
    /// The one path by which it is known.
    pub identity: PathBuf,
    pub input: Input,
}

struct Frame {
    lexer: Lexer,
    /// What comes after the file, last first.
    after: Vec<Token>,
}

#[derive(Default)]
pub struct Mouth {
    pub names: Names,
    pub files: Vec<Input>,
    pub verbatim: HashSet<String>,
    /// The `% lvec:` comments that have been passed, and not yet taken.
    pub comments: Vec<Site>,
    known: HashMap<PathBuf, usize>,
    /// For each file but the first, the one that last asked for it.
    askers: HashMap<usize, usize>,
    frames: Vec<Frame>,
    /// Last first.
    pending: Vec<Token>,
}

impl Mouth {
    pub fn new(main: &Input, identity: Option<PathBuf>) -> Self {
        let mut mouth = Self {
            files: vec![main.clone()],
            known: identity.into_iter().zip([0]).collect(),
            ..Self::default()
        };
        mouth.enter(0);
        mouth
    }

    pub fn whole(&self, file: usize) -> Site {
        Site {
            file,
            span: Span::new(0, self.files[file].text().len()),
        }
    }

    fn lexer(&self, Site { file, span }: Site) -> Lexer {
        Lexer::new(self.files[file].clone(), file, span)
    }

    pub fn enter(&mut self, file: usize) {
        spend(64);
        self.frames.push(Frame {
            lexer: self.lexer(self.whole(file)),
            after: std::mem::take(&mut self.pending),
        });
    }

    /// The index of a file, and whether it is new.
    pub fn register(&mut self, Opened { identity, input }: Opened) -> (usize, bool) {
        let (next, index) = (
            self.files.len(),
            *self.known.entry(identity).or_insert(self.files.len()),
        );
        if index == next {
            limits::allow_for(input.text().len());
            self.files.push(input);
        }
        (index, index == next)
    }

    /// Notes that one file asks for another, unless that one led to it.
    pub fn link(&mut self, asking: usize, file: usize) -> Result<(), Diagnostic> {
        let chain: Vec<_> =
            std::iter::successors(Some(asking), |file| self.askers.get(file).copied()).collect();
        spend(chain.len());
        let Some(start) = chain.iter().position(|&earlier| earlier == file) else {
            self.askers.insert(file, asking);
            return Ok(());
        };
        let names: Vec<_> = chain[..=start]
            .iter()
            .rev()
            .chain([&file])
            .map(|&file| file_name(self.files[file].name()))
            .collect();
        Err(Diagnostic::unreadable(
            Reason::ImportCycle,
            format!("a file inputs itself: {}", names.join(" → ")),
        ))
    }

    /// Ends the innermost file. Its comments count wherever they stand.
    pub fn leave(&mut self) {
        let Some(frame) = self.frames.last_mut() else {
            return;
        };
        let rest = std::iter::from_fn(|| frame.lexer.next(&mut self.names, &self.verbatim));
        self.comments.extend(
            rest.filter(|token| token.kind == Kind::Comment)
                .map(|token| token.site),
        );
    }

    pub fn abandon(&mut self) {
        (self.frames, self.pending) = Default::default();
    }

    /// The tokens of a part of a file.
    pub fn lex(&mut self, site: Site) -> impl Iterator<Item = Token> {
        let mut lexer = self.lexer(site);
        std::iter::from_fn(move || lexer.next(&mut self.names, &self.verbatim))
    }

    pub fn next(&mut self) -> Option<Token> {
        loop {
            if let Some(token) = self.pending.pop() {
                return Some(token);
            }
            match self
                .frames
                .last_mut()?
                .lexer
                .next(&mut self.names, &self.verbatim)
            {
                Some(Token {
                    kind: Kind::Comment,
                    site,
                }) => self.comments.push(site),
                Some(token) => return Some(token),
                None => self.pending = self.frames.pop()?.after,
            }
        }
    }

    pub fn put_back(
        &mut self,
        tokens: impl IntoIterator<Item = Token, IntoIter: DoubleEndedIterator>,
    ) {
        let before = self.pending.len();
        self.pending.extend(tokens.into_iter().rev());
        spend(3 * (self.pending.len() - before));
    }

    /// The next token that is not a space, which is left in place.
    pub fn peek(&mut self) -> Option<Token> {
        let token = std::iter::from_fn(|| self.next()).find(|token| token.kind != Kind::Space)?;
        self.pending.push(token);
        Some(token)
    }

    /// Takes the next token that is not a space, if it is of this kind.
    pub fn eat(&mut self, kind: Kind) -> bool {
        self.peek().is_some_and(|token| token.kind == kind) && self.pending.pop().is_some()
    }

    /// The tokens before a delimiter that is outside all braces. If it never comes, nothing is taken.
    pub fn until(&mut self, delimiter: &[Kind]) -> Option<Vec<Token>> {
        let (mut taken, mut depth) = (Vec::<Token>::new(), 0usize);
        while let Some(token) = self.next() {
            spend(1 + delimiter.len() / 4);
            taken.push(token);
            let tail = taken.len().checked_sub(delimiter.len());
            if let Some(start) = tail.filter(|&start| {
                depth == 0 && taken[start..].iter().map(|it| &it.kind).eq(delimiter)
            }) {
                taken.truncate(start);
                return Some(taken);
            }
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close if depth > 0 => depth -= 1,
                Kind::Paragraph if delimiter == [Kind::Close] || depth > 0 => {}
                Kind::Close | Kind::Paragraph | Kind::Stop => break,
                _ => {}
            }
        }
        self.put_back(taken);
        None
    }

    /// One token, or a group without its braces.
    pub fn argument(&mut self) -> Option<Vec<Token>> {
        let first = self
            .peek()
            .filter(|token| !matches!(token.kind, Kind::Close | Kind::Stop | Kind::End(_)))?;
        self.pending.pop();
        if first.kind != Kind::Open {
            return Some(vec![first]);
        }
        self.until(&[Kind::Close]).or_else(|| {
            self.pending.push(first);
            None
        })
    }

    /// An argument in square brackets, if one comes next.
    pub fn option(&mut self) -> Option<Vec<Token>> {
        let first = self.peek().filter(|token| token.kind == Kind::Char('['))?;
        self.pending.pop();
        self.until(&[Kind::Char(']')]).or_else(|| {
            self.pending.push(first);
            None
        })
    }

    /// An argument that is a name or a number.
    pub fn word(&mut self) -> String {
        characters(&self.argument().unwrap_or_default())
    }
}

pub fn characters(tokens: &[Token]) -> String {
    let character = |token: &Token| match token.kind {
        Kind::Char(c) => Some(c),
        Kind::Space => Some(' '),
        _ => None,
    };
    tokens
        .iter()
        .filter_map(character)
        .collect::<String>()
        .trim()
        .to_owned()
}
