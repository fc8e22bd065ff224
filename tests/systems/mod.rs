//! The checker for other systems.

mod conditions;
mod glyphs;
mod models;
mod random;
mod readings;

use lvec::{CheckOptions, Input, Status};

/// The status and the root of each tree.
fn statuses(body: &str, system: Option<&str>) -> Vec<(Status, String)> {
    let mut options = CheckOptions::default();
    options.system = system.map(str::to_owned);
    let input = Input::new("a.tex", format!("\\usepackage{{proof,amsmath}}\n{body}"));
    let judged = lvec::check_derivations(&input, &options).unwrap();
    let trees = judged.derivations.into_iter();
    trees
        .map(|tree| (tree.status, tree.shows.unwrap_or_default()))
        .collect()
}
