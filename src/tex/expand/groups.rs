//! Groups and environments, and the hooks around them.

use super::foreign::Call;
use super::meaning::{Macro, Meaning};
use super::state::{Branch, Changes, Origin, Scope};
use super::{Event, Expander};
use crate::tex::input::{Kind, Token};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use std::rc::Rc;

/// How many groups that were never closed one closer may end.
const MOST_UNCLOSED: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum GroupKind {
    Braces,
    /// `\begingroup`
    SemiSimple,
    Environment(Name),
    Inner(InnerGroup),
}

/// A group that typesetting opens. It gives no events, and ends with the group around it at the latest.
#[derive(Clone, Copy, PartialEq)]
pub enum InnerGroup {
    Math,
    Cell,
    /// From `\left` to `\right`.
    Delimited,
}

pub struct Group {
    kind: GroupKind,
    /// The tokens of `\aftergroup`.
    after: Vec<Token>,
    /// Whether some versions of a package leave this environment without a group.
    is_doubtful: bool,
    /// The foreign command whose argument it may be.
    argument_of: Option<(Call, Branch)>,
}

impl Expander<'_> {
    pub(super) fn begin_group(&mut self, kind: GroupKind) {
        let call = self
            .externals
            .call
            .take()
            .filter(|_| kind == GroupKind::Braces);
        let argument_of = call.map(|call| (call, self.state.begin_branch()));
        self.doubts.extend(
            call.filter(|call| call.command.is_test)
                .map(|call| call.doubt),
        );
        self.state.begin_group();
        self.groups.push(Group {
            kind,
            after: Vec::new(),
            is_doubtful: false,
            argument_of,
        });
    }

    fn end_group(&mut self) -> Option<GroupKind> {
        let group = self.groups.pop()?;
        self.externals.call = group.argument_of.map(|(call, _)| call);
        match group.argument_of {
            None if group.is_doubtful => self.state.end_doubtful_group(),
            None => self.state.end_group(),
            Some((call, branch)) => {
                self.state.end_doubtful_group();
                let changes = self.state.undo_branch(branch);
                if call.command.defers {
                    self.state.make_volatile(changes);
                } else {
                    self.state.merge(&[Changes::default(), changes]);
                }
                if call.command.is_test {
                    self.drop_doubt(call.doubt);
                }
            }
        }
        self.insert(&group.after);
        Some(group.kind)
    }

    /// Whether this place is in an argument that a foreign command may never run.
    pub(super) fn is_in_foreign_argument(&self) -> bool {
        self.groups
            .last()
            .is_some_and(|group| group.argument_of.is_some())
    }

    pub(super) fn is_under_foreign_argument(&self) -> bool {
        crate::trusted::limits::spend(self.groups.len() / 16);
        self.groups.iter().any(|group| group.argument_of.is_some())
    }

    pub(super) fn ungroup(&mut self) {
        if let Some(group) = self.groups.last_mut() {
            group.is_doubtful = true;
        }
    }

    pub(super) fn after_group(&mut self, token: Token) {
        if let Some(group) = self.groups.last_mut() {
            group.after.push(token);
        }
    }

    /// Ends the innermost group that gives an event, with the inner groups above it.
    pub(super) fn end_any_group(&mut self) -> Option<Event> {
        loop {
            match self.end_group()? {
                GroupKind::Inner(_) => {}
                kind => {
                    return Some(Event::Close {
                        is_environment: matches!(kind, GroupKind::Environment(_)),
                    });
                }
            }
        }
    }

    /// Ends one group on the way to one of this kind, and reads `closer` again if that is not the last.
    pub(super) fn close(&mut self, kind: GroupKind, closer: &[Token]) -> Option<Event> {
        let outer = self
            .groups
            .iter()
            .rev()
            .filter(|group| !matches!(group.kind, GroupKind::Inner(_)));
        // An `\endgroup` may belong to a `\begingroup` in a foreign command.
        let reach = if kind == GroupKind::SemiSimple {
            1
        } else {
            MOST_UNCLOSED
        };
        let unclosed = outer.take(reach).position(|group| group.kind == kind)?;
        if unclosed > 0 {
            self.insert(closer);
        }
        self.closed_as_written = unclosed == 0;
        self.end_any_group()
    }

    /// Whether the latest group had an end of its own.
    pub fn closed_as_written(&self) -> bool {
        self.closed_as_written
    }

    pub fn begin_inner_group(&mut self, kind: InnerGroup) {
        self.begin_group(GroupKind::Inner(kind));
    }

    /// Ends a group of this kind, unless another group was opened in it or has ended it. Says whether it did.
    pub fn end_inner_group(&mut self, kind: InnerGroup) -> bool {
        let inner = self
            .groups
            .iter()
            .rev()
            .take_while(|group| matches!(group.kind, GroupKind::Inner(_)));
        let Some(above) = inner
            .take(MOST_UNCLOSED)
            .position(|group| group.kind == GroupKind::Inner(kind))
        else {
            return false;
        };
        (0..=above).for_each(|_| _ = self.end_group());
        true
    }

    /// At `&` or `\\`. In an environment that lvec does not know, it may end a cell or not.
    pub fn end_cell(&mut self) {
        if self.end_inner_group(InnerGroup::Cell) {
            self.begin_inner_group(InnerGroup::Cell);
        } else if let Some(Group {
            kind: GroupKind::Environment(name),
            ..
        }) = self.groups.last()
            && self.may_be_alignment(*name)
        {
            self.state.doubt_group();
        }
    }

    fn may_be_alignment(&self, environment: Name) -> bool {
        let name = self.text(environment);
        name != "document" && super::known_names::packages_with(name).next().is_none()
    }

    /// The code of a hook as one token, if it has any.
    pub(super) fn hook(&mut self, hook: &str, at: Token) -> Option<Token> {
        let name = self.state.names.find(&format!("hook {hook}"))?;
        (self.state.origin(name) != Origin::Builtin).then_some(at.with(Kind::Command(name)))
    }

    /// `\AddToHook{name}[label]{code}`
    pub(super) fn add_to_hook(&mut self, at: Token) {
        let hook = self.word();
        self.option();
        let code = self.argument().unwrap_or_default();
        let parts: Vec<&str> = hook.as_deref().unwrap_or_default().split('/').collect();
        match parts[..] {
            ["begindocument", ..] if !self.is_in_preamble() => self.insert(&code),
            ["enddocument"] if self.is_ending_document() => self.insert(&code),
            ["begindocument"]
            | ["begindocument", "before" | "end"]
            | ["enddocument"]
            | ["env", _, _]
            | ["own", _] => {
                let name = self.name(&format!("hook {}", parts.join("/")));
                self.extend_macro(name, &[], &code, Scope::Global);
            }
            [own] if self.is_document_macro(&format!("hook {own}")) => {
                let name = self.name(&format!("hook {own}"));
                self.extend_macro(name, &[], &code, Scope::Global);
            }
            ["cmd", command, side @ ("before" | "after")] if self.is_document_macro(command) => {
                let name = self.name(command);
                let [before, after] = if side == "before" {
                    [&code[..], &[]]
                } else {
                    [&[][..], &code]
                };
                self.extend_macro(name, before, after, Scope::Global);
            }
            // lvec does not know when this one runs.
            _ => {
                self.insert_argument(&code, at);
                let foreign = self.command("lvec@hook", at);
                self.put_back(foreign);
            }
        }
    }

    fn is_document_macro(&self, command: &str) -> bool {
        let name = self.state.names.find(command);
        name.is_some_and(|name| {
            matches!(
                self.state.meaning(name),
                Meaning::Macro(_) | Meaning::Unknown(_)
            )
        })
    }

    /// Adds code to each meaning that a macro may have. Anything else counts as empty.
    pub(super) fn extend_macro(
        &mut self,
        name: Name,
        before: &[Token],
        after: &[Token],
        scope: Scope,
    ) {
        let extended = |meaning: &Meaning| {
            let empty = Macro::plain(Vec::new());
            let old = match meaning {
                Meaning::Macro(old) => old,
                Meaning::Unknown(_) => return meaning.clone(),
                _ => &empty,
            };
            spend(old.body.len());
            Meaning::Macro(Rc::new(old.with_body([before, &old.body, after].concat())))
        };
        let old = self.state.meaning(name);
        let new = old
            .alternatives()
            .iter()
            .map(extended)
            .reduce(|a, b| a.or(&b));
        self.state
            .assign(name, new.unwrap_or(old), scope, self.origin);
    }

    /// `\begin{name}` is a hook, a group, another hook and `\name`.
    pub(super) fn begin_environment(&mut self, cause: Name, at: Token) {
        let Some(name) = self.word() else {
            return self.put_back(at.with(Kind::Unknown(cause)));
        };
        if name == "document" {
            return self.begin_document(at);
        }
        let at = self.extended_to_here(at);
        let code = self.command(&name, at);
        let enter = self.frozen("lvec@enter", at);
        let before = self.hook(&format!("env/{name}/before"), at);
        let begin = self.hook(&format!("env/{name}/begin"), at);
        let tokens: Vec<_> = [before, Some(enter), Some(code), begin, Some(code)]
            .into_iter()
            .flatten()
            .collect();
        self.insert(&tokens);
    }

    /// A token whose place goes on to the end of the argument that was just read.
    fn extended_to_here(&mut self, at: Token) -> Token {
        let here = self.input.lexer_at_hand().map(|lexer| lexer.position());
        let is_near =
            |here: &crate::diagnostic::Site| here.span.end.saturating_sub(at.site.span.end) < 40;
        let site = here
            .filter(is_near)
            .map_or(at.site, |here| at.site.joined(here));
        Token { site, ..at }
    }

    /// The name of the environment is the token that follows.
    pub(super) fn enter_environment(&mut self, at: Token) -> Option<Event> {
        let Kind::Command(name) = self.raw().kind else {
            return None;
        };
        self.begin_group(GroupKind::Environment(name));
        let letters = self
            .text(name)
            .chars()
            .map(|c| at.with(Kind::Char(c, self.state.categories.of(c))));
        let letters = Meaning::text(letters.collect());
        let current = self.name("@currenvir");
        self.state
            .assign(current, letters, Scope::Local, Origin::Document);
        Some(Event::Open)
    }

    pub(super) fn end_environment(&mut self, at: Token) {
        match self.word() {
            Some(name) if name == "document" => self.end_document(at),
            Some(name) => {
                let at = self.extended_to_here(at);
                self.insert_end_of(&name, at);
            }
            None => {}
        }
    }

    pub(super) fn insert_end_of(&mut self, name: &str, at: Token) {
        let code = self.command(&format!("end{name}"), at);
        let has_code = match self.meaning_of(code) {
            Meaning::External(own) => self.known_command(own).is_some(),
            _ => true,
        };
        let tokens = [
            self.hook(&format!("env/{name}/end"), at),
            has_code.then_some(code),
            Some(self.frozen("lvec@exit", at)),
            Some(self.command(name, at)),
            self.hook(&format!("env/{name}/after"), at),
        ];
        self.insert(&tokens.into_iter().flatten().collect::<Vec<_>>());
    }

    pub(super) fn leave_environment(&mut self, at: Token) -> Option<Event> {
        let named = self.raw();
        let Kind::Command(name) = named.kind else {
            return None;
        };
        self.close(GroupKind::Environment(name), &[at, named])
    }

    /// The name of the innermost environment.
    pub(super) fn current_environment(&mut self, at: Token) -> Option<String> {
        let current = self.command("@currenvir", at);
        self.text_of(vec![current])
    }
}
