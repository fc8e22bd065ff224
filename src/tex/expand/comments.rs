//! `% lvec:` comments. One that starts with a backslash defines macros, which win over the document's.

use super::state::Origin;
use super::{Event, Expander};
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::tex::input::{Categories, Category, Kind, Lexer, Token, directive};
use crate::trusted::names::Span;

/// The environments in which a comment is only shown.
const LISTINGS: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "comment"];

/// The `% lvec:` comments of a text, as far as they can be told without running it.
fn comments_in(text: &str, part: Span) -> Vec<Span> {
    let mut found = Vec::new();
    let mut start = part.start;
    let mut listing = None;
    let text = &text[part.start..part.end];
    for line in text.split_inclusive('\n') {
        let end = start + line.trim_end_matches('\n').len();
        start += line.len();
        if let Some(name) = listing {
            listing = listing.filter(|_| !line.contains(&format!("\\end{{{name}")));
            continue;
        }
        let is_comment = |&(index, _): &(usize, &str)| !line[..index].ends_with('\\');
        let (code, comment) = line.split_at(
            line.match_indices('%')
                .find(is_comment)
                .map_or(line.len(), |it| it.0),
        );
        let opens = |name: &&str| {
            code.contains(&format!("\\begin{{{name}")) && !line.contains(&format!("\\end{{{name}"))
        };
        if code.contains("\\begin{") {
            listing = LISTINGS.into_iter().find(opens);
        }
        if let Some(text) =
            directive(comment.trim_end_matches('\n')).filter(|_| !code.contains("\\verb"))
        {
            found.push(Span::new(end - text.len(), end));
        }
    }
    found
}

impl Expander<'_> {
    /// The comments in a part of a file.
    pub(super) fn comments_within(&self, site: Site) -> Vec<Site> {
        let text = self.findings.files[site.file].text();
        let has_any =
            memchr::memmem::find(&text.as_bytes()[site.span.start..site.span.end], b"lvec:")
                .is_some();
        let spans = if has_any {
            comments_in(text, site.span)
        } else {
            Vec::new()
        };
        spans
            .into_iter()
            .map(|span| Site { span, ..site })
            .collect()
    }

    /// The first definition of a macro in the comments of a file holds from the start of that file.
    pub(super) fn define_early(&mut self, file: Site) {
        for comment in self.comments_within(file).into_iter().rev() {
            if self.defines_macros(comment) {
                self.run_comment(comment);
            }
        }
    }

    pub(super) fn take_comments(&mut self) {
        for comment in std::mem::take(&mut self.input.comments) {
            if self.defines_macros(comment) {
                self.run_comment(comment);
            } else {
                self.findings.comments.push(comment);
            }
        }
    }

    pub fn comments(&self) -> &[Site] {
        &self.findings.comments
    }

    pub fn source_of(&self, site: Site) -> &str {
        &self.findings.files[site.file].text()[site.span.start..site.span.end]
    }

    fn defines_macros(&self, comment: Site) -> bool {
        self.source_of(comment).starts_with('\\')
    }

    /// The tokens of a comment, under the usual codes and with `@` as a letter.
    pub fn tokens_of(&mut self, comment: Site) -> Vec<Token> {
        let mut categories = Categories::default();
        categories.codes[usize::from(b'@')] = Category::Letter;
        let mut lexer = Lexer::new(self.findings.files[comment.file].clone(), comment);
        std::iter::from_fn(|| lexer.next(&categories, &mut self.state.names, &mut Vec::new()))
            .collect()
    }

    fn run_comment(&mut self, comment: Site) {
        let mut tokens = self.tokens_of(comment);
        let Some(&first) = tokens.first() else { return };
        // A macro of a comment is typed where it is used, wherever the comment stands.
        let mut depth = 0;
        for token in &mut tokens {
            depth += i32::from(token.kind.is(Category::BeginGroup))
                - i32::from(token.kind.is(Category::EndGroup));
            token.site.span = if depth > 0 {
                Span::default()
            } else {
                token.site.span
            };
        }
        self.put_back(first.with(Kind::End));
        self.insert(&tokens);
        let origin = std::mem::replace(&mut self.origin, Origin::Comment);
        let groups = self.groups.len();
        let call = self.externals.call.take();
        let mut has_more = false;
        loop {
            let token = self.raw();
            if token.kind.is_end() {
                break;
            }
            // It must not end a group of the document.
            if self.groups.len() == groups && self.may_end_group(token) {
                has_more = true;
                continue;
            }
            let event = self.execute(token);
            has_more |= !matches!(event, None | Some(Event::Char(' ' | ';', _)));
        }
        while self.groups.len() > groups {
            self.end_any_group();
        }
        self.origin = origin;
        self.externals.call = call;
        if has_more {
            let headline =
                "this comment holds more than definitions of macros, and the rest is ignored";
            let hint = "an equation stands between dollar signs: `% lvec: $\\Gamma = x : A$`";
            self.warn(
                comment,
                Diagnostic::warning(Reason::Comment, headline).hint(hint),
            );
        }
    }

    fn may_end_group(&self, token: Token) -> bool {
        use super::meaning::Meaning;
        use super::primitives::Primitive::{End, EndGroup, LeaveEnvironment};
        matches!(
            self.meaning_of(token),
            Meaning::Char(_, Category::EndGroup)
                | Meaning::Primitive(End | EndGroup | LeaveEnvironment)
        )
    }
}
