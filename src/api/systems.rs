//! The standard systems, as files of rules.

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
