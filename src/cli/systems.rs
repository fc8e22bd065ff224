//! `lvec systems`: the list of the standard systems, the rules of one, or those of a document.

use crate::terminal::{self, Failure};
use lvec::Limits;
use std::path::Path;

pub fn run(name: Option<&Path>, limits: Limits) -> Result<u8, Failure> {
    let systems = lvec::standard_systems();
    let Some(path) = name else {
        let rows = systems
            .iter()
            .map(|system| format!("{:8}{}\n", system.name, system.summary));
        return terminal::print(&String::from_iter(rows)).map(|()| 0);
    };
    if let Some(system) = systems
        .iter()
        .find(|system| path.as_os_str().eq_ignore_ascii_case(system.name))
    {
        return terminal::print(&system.text).map(|()| 0);
    }
    if path.extension().is_none() && !path.exists() && path != Path::new("-") {
        let names = Vec::from_iter(systems.iter().map(|system| system.name)).join(", ");
        let name = path.to_string_lossy();
        let name = lvec::printable(&name);
        return Err(Failure::Usage(format!(
            "no standard system is named `{name}`; they are {names}"
        )));
    }
    let mut options = lvec::CheckOptions::default();
    options.limits = limits;
    let listing = lvec::list_rules(&terminal::read(path, &limits)?, &options)?;
    terminal::print(listing.trim_start()).map(|()| 0)
}
