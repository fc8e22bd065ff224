//! The files that are open, and the tokens that wait to be read again.

use super::lexer::{Categories, Lexer};
use super::token::Token;
use crate::diagnostic::Site;
use crate::trusted::limits::spend;
use crate::trusted::names::Names;

/// The work of putting one token back, which also pays for its memory.
const TOKEN_COST: usize = 3;

struct OpenFile {
    lexer: Lexer,
    /// The command that asked for it.
    asked_at: Option<Site>,
    /// How many pending tokens come only after the file.
    tokens_after: usize,
}

#[derive(Default)]
pub struct InputStack {
    files: Vec<OpenFile>,
    /// The next one is last.
    pending: Vec<Token>,
    /// The `% lvec:` comments that have been passed, and not yet taken.
    pub comments: Vec<Site>,
}

impl InputStack {
    pub fn open(&mut self, lexer: Lexer, asked_at: Option<Site>) {
        spend(64);
        self.files.push(OpenFile {
            lexer,
            asked_at,
            tokens_after: self.pending.len(),
        });
    }

    /// Goes on with what follows the innermost file. Says whether there was one.
    pub fn close(&mut self) -> bool {
        let Some(file) = self.files.pop() else {
            return false;
        };
        self.pending.truncate(file.tokens_after);
        true
    }

    /// Gives a character that was only looked at back to its file, to be read as verbatim text.
    pub fn unread_last(&mut self) {
        if let Some(file) = self.files.last_mut()
            && self.pending.len() == file.tokens_after + 1
            && file.lexer.unread(self.pending[file.tokens_after])
        {
            self.pending.pop();
        }
    }

    /// The open files, outermost first.
    pub fn files(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.files.iter().map(|file| file.lexer.file)
    }

    /// The commands that asked for the open files.
    pub fn asked_at(&self) -> impl Iterator<Item = Site> {
        self.files.iter().filter_map(|file| file.asked_at)
    }

    pub fn innermost(&mut self) -> Option<&mut Lexer> {
        self.files.last_mut().map(|file| &mut file.lexer)
    }

    /// The lexer, if the next token is still to be cut from the file.
    pub fn lexer_at_hand(&mut self) -> Option<&mut Lexer> {
        let file = self.files.last_mut()?;
        (self.pending.len() == file.tokens_after).then_some(&mut file.lexer)
    }

    /// The next token that was put back, unless a file comes before it.
    pub fn take_pending(&mut self) -> Option<Token> {
        let floor = self.files.last().map_or(0, |file| file.tokens_after);
        if self.pending.len() > floor {
            self.pending.pop()
        } else {
            None
        }
    }

    /// The next token of the innermost file, or `None` at its end.
    pub fn lex(&mut self, categories: &Categories, names: &mut Names) -> Option<Token> {
        let file = self.files.last_mut()?;
        file.lexer.next(categories, names, &mut self.comments)
    }

    pub fn put_back(&mut self, token: Token) {
        self.pending.push(token);
    }

    /// Puts some tokens before all others, in their order.
    pub fn insert(&mut self, tokens: &[Token]) {
        spend(TOKEN_COST * tokens.len());
        self.pending.extend(tokens.iter().rev());
    }
}
