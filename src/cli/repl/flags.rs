//! The flags of a command, before or after its term.

use crate::terminal::Failure;

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub strong: bool,
    pub trace: bool,
    pub full: bool,
    pub decimals: bool,
}

fn is_flag(word: &str) -> bool {
    word.strip_prefix("--")
        .is_some_and(|name| name.starts_with(char::is_alphabetic))
}

impl Flags {
    /// The flags, and what stands between them.
    pub fn take<'t>(command: &str, mut text: &'t str) -> Result<(Self, &'t str), Failure> {
        let mut flags = Self::default();
        loop {
            text = text.trim();
            let mut words = text.split_whitespace();
            if let Some(first) = words.next().filter(|word| is_flag(word)) {
                flags.set(command, first)?;
                text = &text[first.len()..];
            } else if let Some(last) = words.next_back().filter(|word| is_flag(word)) {
                flags.set(command, last)?;
                text = &text[..text.len() - last.len()];
            } else {
                return Ok((flags, text));
            }
        }
    }

    fn set(&mut self, command: &str, flag: &str) -> Result<(), Failure> {
        match (flag, command) {
            ("--strong", _) => self.strong = true,
            ("--trace", ":reduce") => self.trace = true,
            ("--full", ":audit") => self.full = true,
            ("--decimals", ":type") => self.decimals = true,
            _ => {
                let message = format!("`{command}` takes no `{flag}`; :help lists the flags");
                return Err(Failure::Usage(message));
            }
        }
        Ok(())
    }
}
