//! `lvec systems`: the list of the standard systems, or the rules of one.

use crate::terminal::{self, Failure};

pub fn run(name: Option<&str>) -> Result<u8, Failure> {
    let systems = lvec::standard_systems();
    let Some(name) = name else {
        let rows = systems
            .iter()
            .map(|it| format!("{:8}{}\n", it.name, it.summary));
        return terminal::print(&String::from_iter(rows)).map(|()| 0);
    };
    let Some(system) = systems.iter().find(|it| it.name.eq_ignore_ascii_case(name)) else {
        let names = Vec::from_iter(systems.iter().map(|it| it.name)).join(", ");
        let name = lvec::printable(name);
        return Err(Failure::Usage(format!(
            "no standard system is named `{name}`; they are {names}"
        )));
    };
    terminal::print(&system.text).map(|()| 0)
}
