//! The symbols of LaTeX and of the common symbol packages, each as a character with TeX's class.
//!
//! `symbols.txt` lists them by class. An entry is a character and its commands, and `|` parts two entries.

use hashbrown::HashMap;
use std::sync::LazyLock;

/// What decides the space around a symbol in mathematics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Ordinary,
    Operator,
    Binary,
    Relation,
    Opening,
    Closing,
    Punctuation,
}

#[derive(Default)]
struct Table {
    by_command: HashMap<&'static str, (char, Class)>,
    by_character: HashMap<char, (&'static str, Class)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let mut class = Class::Ordinary;
    for line in include_str!("symbols.txt").lines() {
        class = match line {
            "[ordinary]" => Class::Ordinary,
            "[operator]" => Class::Operator,
            "[binary]" => Class::Binary,
            "[relation]" => Class::Relation,
            "[opening]" => Class::Opening,
            "[closing]" => Class::Closing,
            "[punctuation]" => Class::Punctuation,
            _ => {
                line.split('|').for_each(|entry| table.add(entry, class));
                continue;
            }
        };
    }
    table
});

impl Table {
    fn add(&mut self, entry: &'static str, class: Class) {
        let mut words = entry.split(' ');
        let c = words
            .next()
            .and_then(|word| word.chars().next())
            .expect("an entry has a character");
        // The file cannot hold the bar that parts its entries.
        let c = if matches!(c, '∣' | '│') { '|' } else { c };
        for command in words {
            self.by_command.insert(command, (c, class));
            self.by_character.entry(c).or_insert((command, class));
        }
    }
}

pub fn symbol(command: &str) -> Option<(char, Class)> {
    match command {
        "|" => Some(('‖', Class::Ordinary)),
        _ => {
            // unicode-math has an upright and an italic name for each Greek letter.
            let letter = command.strip_prefix("mup").or(command.strip_prefix("mit"));
            let greek = || {
                TABLE
                    .by_command
                    .get(letter?)
                    .filter(|(c, _)| ('Α'..='ϵ').contains(c))
            };
            TABLE.by_command.get(command).or_else(greek).copied()
        }
    }
}

/// The class of a character that is typed as itself.
pub fn class_of(c: char) -> Class {
    match c {
        '+' | '-' | '*' | '−' | '⋅' => Class::Binary,
        '=' | '<' | '>' | ':' | '≔' | '⩴' | '≝' => Class::Relation,
        '(' | '[' => Class::Opening,
        ')' | ']' | '!' | '?' => Class::Closing,
        ',' | ';' => Class::Punctuation,
        _ if c.is_ascii() => Class::Ordinary,
        _ => TABLE
            .by_character
            .get(&c)
            .map_or(Class::Ordinary, |&(_, class)| class),
    }
}

/// The command that prints a character beyond ASCII.
pub fn command_for(c: char) -> Option<&'static str> {
    TABLE
        .by_character
        .get(&c)
        .map(|&(command, _)| command)
        .filter(|_| !c.is_ascii())
}
