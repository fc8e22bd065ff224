//! Text that TeX does not carry out: `\verb`, addresses, and verbatim environments.

use super::Expander;
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::tex::input::{Category, Kind, Token};
use crate::tex::vocabulary;
use crate::trusted::calculus::syntax::prefix;
use crate::trusted::names::Name;

/// The length of a text between two equal characters, or in balanced braces, on one line.
fn delimited_length(text: &str) -> Option<usize> {
    let opener = text.chars().next().filter(|c| !c.is_whitespace())?;
    let closer = if opener == '{' { '}' } else { opener };
    let mut depth = 0usize;
    for (offset, c) in text.char_indices().skip(1) {
        crate::trusted::limits::spend(1);
        match c {
            '\n' => break,
            _ if c == closer && depth == 0 => return Some(offset + c.len_utf8()),
            _ if c == closer => depth -= 1,
            _ if c == opener => depth += 1,
            _ => {}
        }
    }
    None
}

/// Whether a text has a command that draws a tree.
fn has_tree(text: &str) -> bool {
    text.split('\\').skip(1).any(|after| {
        let name = &after[..prefix(after, |c| c.is_ascii_alphabetic())];
        vocabulary::command(name).is_some_and(vocabulary::Command::draws)
    })
}

impl Expander<'_> {
    /// A text between two equal characters, or in braces.
    pub(super) fn verbatim_argument(&mut self) -> Option<String> {
        // A look ahead for an option may have cut the first character already.
        self.input.unread_last();
        if let Some(lexer) = self.input.lexer_at_hand() {
            let spaces = prefix(lexer.rest(), |c| c == ' ');
            let length = delimited_length(&lexer.rest()[spaces..])?;
            let mut inner = lexer.rest()[spaces..spaces + length].chars();
            inner.next();
            inner.next_back();
            let text = inner.as_str().to_owned();
            lexer.skip(spaces + length);
            return Some(text);
        }
        let tokens = match self.peek().kind {
            Kind::Char(_, Category::BeginGroup) => self.argument()?,
            Kind::End | Kind::EndOfFile => return None,
            delimiter => {
                self.raw();
                self.until(&[delimiter], false)?
            }
        };
        self.spelt(&tokens)
    }

    /// `\verb` prints its text in a typewriter font.
    pub(super) fn verb(&mut self, cause: Name, at: Token) {
        self.take_char('*');
        let Some(text) = self.verbatim_argument() else {
            return;
        };
        let letters = super::expansion::as_tokens(Some(text), cause, at);
        self.insert_argument(&letters, at);
        let font = self.command("lvec@texttt", at);
        self.put_back(font);
    }

    /// An address may hold a `%` or a `#`.
    pub(super) fn url(&mut self) {
        self.verbatim_argument();
    }

    /// Passes over the rest of the environment in hand. `is_sure` says that TeX would not carry it out either.
    pub(super) fn verbatim_environment(&mut self, is_sure: bool, at: Token) {
        let Some(name) = self.current_environment(at) else {
            return;
        };
        self.input.unread_last();
        // The code that begins the environment may go on, and its body may have been read as an argument.
        let mut waiting = Vec::new();
        while let Some(token) = self.input.take_pending() {
            if self.is_command(token.kind, "end") && self.ends(&name) {
                return self.insert_end_of(&name, token);
            }
            waiting.push(token);
            if token.kind == Kind::End || self.ends_fork_branch(token) {
                return self.insert(&waiting);
            }
        }
        let closer = format!("\\end{{{name}}}");
        let found = self.input.lexer_at_hand().and_then(|lexer| {
            crate::trusted::limits::spend(
                lexer.rest().find(&closer).unwrap_or(lexer.rest().len()) / 32,
            );
            let length = lexer.rest().find(&closer)?;
            let has_tree = !is_sure && has_tree(&lexer.rest()[..length]);
            lexer.skip(length);
            Some((lexer.skip(closer.len()), has_tree))
        });
        if let Some((site, has_tree)) = found {
            self.insert_end_of(&name, Token { site, ..at });
            if has_tree {
                let headline = format!(
                    "lvec takes the environment {} for verbatim text, and a tree in it was not read",
                    quoted(&name)
                );
                let hint =
                    format!("if it is printed, say `% lvec: \\newenvironment{{{name}}}{{}}{{}}`");
                self.pass_over(
                    at.site,
                    Diagnostic::unreadable(Reason::PassedOver, headline).hint(hint),
                );
            }
        }
        // What the code that begins it still has to do, such as closing a test, comes first.
        self.insert(&waiting);
    }

    /// Takes the next argument if it is this name.
    fn ends(&mut self, name: &str) -> bool {
        let Some(argument) = self.argument() else {
            return false;
        };
        let is_named = self.spelt(&argument).is_some_and(|text| text == name);
        if let (false, Some(&first)) = (is_named, argument.first()) {
            self.insert_argument(&argument, first);
        }
        is_named
    }
}
