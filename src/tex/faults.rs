//! What to say of a command that has no glyph.

use super::page::Obscurity;
use crate::diagnostic::{Diagnostic, Reason};

/// A command as its author typed it.
pub fn typed(command: &str) -> String {
    match command.strip_prefix('\0') {
        Some(active) => active.to_owned(),
        None => format!("\\{}", command.trim_end()),
    }
}

/// Tests that read operands, so that `\iftrue` cannot stand in for them.
const COMPARISONS: [&str; 7] = ["if", "ifcase", "ifcat", "ifdim", "ifnum", "ifodd", "ifx"];

pub fn obscure(command: &str, obscurity: Obscurity) -> Diagnostic {
    let is_own = command.starts_with("lvec@");
    if obscurity == Obscurity::Unknown && (is_own || COMPARISONS.contains(&command)) {
        let test = if is_own {
            "a test".to_owned()
        } else {
            format!("`{}`", typed(command))
        };
        let headline = format!("what this gives rests on {test}, which lvec cannot decide");
        let hint = "say what the command here means in a comment, `% lvec: \\renewcommand…`, or put `% lvec: skip` before the tree";
        return Diagnostic::unreadable(Reason::UnknownMacro, headline).hint(hint);
    }
    let command = typed(command);
    let headline = match obscurity {
        Obscurity::Unknown => format!(
            "lvec cannot follow `{command}`: an argument is missing, or what it gives rests on a test or on code that lvec cannot carry out"
        ),
        Obscurity::Defined | Obscurity::Foreign => {
            format!("lvec does not know what `{command}` means")
        }
    };
    let hint = match obscurity {
        Obscurity::Unknown if command.starts_with("\\if") => {
            format!("decide it in a comment: `% lvec: \\let{command}\\iftrue`")
        }
        _ => format!(
            "say what it means in a comment, `% lvec: \\newcommand{{{command}}}{{…}}`, or put `% lvec: skip` before the tree"
        ),
    };
    Diagnostic::unreadable(Reason::UnknownMacro, headline).hint(hint)
}
