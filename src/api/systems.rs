//! The standard systems and the rules of a document, as files of rules.

use super::judge::CheckOptions;
use super::judged::{Judged, StatedRule};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason};
use crate::session::Session;
use crate::systems::read_rule_file;
use crate::systems::standard::STANDARD;

/// A system that is built into lvec.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StandardSystem {
    /// What [`CheckOptions::system`](crate::CheckOptions::system) calls it.
    pub name: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// Its rules, as a file for [`CheckOptions::rules`](crate::CheckOptions::rules).
    pub text: String,
}

/// The standard systems, in the order in which they are tried.
///
/// ```
/// let nj = &lvec::standard_systems()[0];
/// assert!(nj.name == "nj" && nj.text.contains("rule ∧I: A && B ==> A ∧ B"));
/// ```
pub fn standard_systems() -> Vec<StandardSystem> {
    let described = STANDARD.iter().map(|it| StandardSystem {
        name: it.name,
        summary: it.summary,
        text: it.text(),
    });
    described.collect()
}

/// The rules that a LaTeX document or a file of rules states, as the kernel gets them, in the form of a file of rules.
///
/// Only [`CheckOptions::limits`] and [`CheckOptions::with`] count. It is an error that there is no rule.
///
/// ```
/// let notes = lvec::Input::new("notes.tex", r"\[ \infer[Both]{A \land B}{A & B} \]");
/// assert!(lvec::list_rules(&notes, &Default::default())?.contains("rule Both: A && B ==> A ∧ B"));
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn list_rules(input: &Input, options: &CheckOptions) -> Result<String, Error> {
    Session::default().list_rules(input, options)
}

impl Session<'_> {
    /// As [`list_rules`](crate::list_rules).
    pub fn list_rules(&self, input: &Input, options: &CheckOptions) -> Result<String, Error> {
        self.run(input, &options.limits, || {
            let listing = match input.content() {
                Content::Latex => {
                    self.listed_rules(&self.load(input, &options.with)?.reader.program)?
                }
                _ => read_rule_file(input)?.1,
            };
            if listing
                .lines()
                .all(|line| line.is_empty() || line.starts_with('#'))
            {
                let fault = Diagnostic::unreadable(Reason::NoRule, "this file states no rule");
                return Err(fault.hint("a rule is a tree with one bar").into());
            }
            Ok(listing)
        })
    }

    /// A file of rules has no derivation, and is in order if it can be read.
    pub(super) fn check_rule_file(
        &self,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<Judged, Error> {
        let (rules, _) = self.run(input, &options.limits, || Ok(read_rule_file(input)?))?;
        let stated = rules.into_iter().map(|rule| StatedRule {
            name: rule.name,
            file: input.name().to_owned(),
            line: rule.line,
            shows: rule.shows,
            notes: Vec::new(),
        });
        Ok(Judged {
            rules: stated.collect(),
            is_rule_file: true,
            ..Judged::empty(input.name())
        })
    }
}
