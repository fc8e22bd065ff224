//! The names that LaTeX and some common packages define, so that a test for one can be decided.
//!
//! `names.txt` lists them under `[package]`, as pdflatex has them. `tests/tex/names.py` writes it.

use hashbrown::HashMap;
use std::sync::LazyLock;

/// The section of LaTeX's own names.
pub const KERNEL: &str = "latex";

struct Table {
    packages: Vec<&'static str>,
    /// For each name, one bit for each package that defines it.
    names: HashMap<&'static str, u64>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut packages = Vec::new();
    let mut names = HashMap::<_, u64>::new();
    for word in include_str!("names.txt").split_ascii_whitespace() {
        match word.strip_prefix('[') {
            Some(title) => packages.push(title.trim_end_matches(']')),
            None => *names.entry(word).or_default() |= 1 << (packages.len() - 1),
        }
    }
    Table { packages, names }
});

/// Whether all the names of a package or a class are listed.
pub fn is_listed(package: &str) -> bool {
    TABLE.packages.contains(&package)
}

/// The listed packages that define a name.
pub fn packages_with(name: &str) -> impl Iterator<Item = &'static str> + use<> {
    let bits = TABLE.names.get(name).copied().unwrap_or(0);
    let numbered = TABLE.packages.iter().enumerate();
    numbered
        .filter(move |(index, _)| bits >> index & 1 == 1)
        .map(|(_, package)| *package)
}
