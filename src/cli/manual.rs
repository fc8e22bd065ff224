//! The manual page, made from the same text as `--help`.

use crate::arguments::Arguments;
use clap::CommandFactory;
use clap_mangen::Man;
use std::io;

/// The sections of one command, as parts of the section that is named after it.
fn command_section(command: &clap::Command) -> io::Result<String> {
    let page = Man::new(
        command
            .clone()
            .bin_name(format!("lvec {}", command.get_name())),
    );
    let mut parts = Vec::new();
    page.render_synopsis_section(&mut parts)?;
    page.render_description_section(&mut parts)?;
    page.render_options_section(&mut parts)?;
    page.render_extra_section(&mut parts)?;
    let text = String::from_utf8_lossy(&parts);
    let lines = text.lines().map(|line| match line {
        ".SH EXTRA" => ".PP\n.nf",
        _ if line.starts_with(".SH") => ".PP",
        _ => line,
    });
    let title = command.get_name().to_uppercase();
    Ok(format!(
        ".SH \"LVEC {title}\"\n{}\n.fi\n",
        Vec::from_iter(lines).join("\n")
    ))
}

fn write() -> io::Result<String> {
    let command = Arguments::command().name("lvec");
    let page = Man::new(command.clone());
    let mut head = Vec::new();
    page.render_title(&mut head)?;
    page.render_name_section(&mut head)?;
    page.render_synopsis_section(&mut head)?;
    page.render_options_section(&mut head)?;
    page.render_extra_section(&mut head)?;
    let mut text =
        String::from_utf8_lossy(&head).replace(".SH EXTRA", ".SH DESCRIPTION\n.nf") + ".fi\n";
    for subcommand in command.get_subcommands() {
        text += &command_section(subcommand)?;
    }
    Ok(text)
}

pub fn page() -> String {
    write().expect("writing to memory does not fail")
}
