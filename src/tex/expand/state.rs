//! What each name means, for how long, and what is known of it after a branch that TeX may not take.
//!
//! Registers and codes are names too, so one table has them all. While a branch is open, each change is
//! logged. The branch is then undone, and a name that it changed gets both meanings: after
//! `\def\a{A} \ifpdf \def\a{B} \fi`, `\a` is `A` or `B`.

use super::meaning::Meaning;
use crate::tex::input::{Categories, Category};
use crate::trusted::limits::spend;
use crate::trusted::names::{Name, Names};
use hashbrown::{HashMap, HashSet};

/// The mathematical code of a character that acts as if it were active.
pub const ACTIVE_IN_MATH: i64 = 0x8000;
const ASCII: usize = 128;

/// Who gave a name its meaning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// lvec, standing in for LaTeX or for a package.
    Builtin,
    Document,
    /// Code that may run at any time may change it.
    Volatile,
    /// A `% lvec:` comment, which wins over the document.
    Comment,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Local,
    Global,
}

#[derive(Clone)]
struct Entry {
    meaning: Meaning,
    origin: Origin,
    /// The depth of the group in which it was made, or 0 if it is global.
    level: usize,
}

/// A branch that has begun, by the length of the log at that time.
#[derive(Clone, Copy)]
pub struct Branch(usize);

/// The names that a branch changed, with what it left in them.
#[derive(Default)]
pub struct Changes(Vec<(Name, Entry)>);

#[derive(Clone)]
pub struct State {
    pub names: Names,
    /// A copy of the codes, for the lexer.
    pub categories: Categories,
    /// The characters whose mathematical code the document has changed.
    pub has_math_code: [bool; ASCII],
    entries: Vec<Option<Entry>>,
    /// For each open group, what its end restores.
    saved: Vec<Vec<(Name, Entry)>>,
    log: Vec<(Name, Entry)>,
    open_branches: usize,
    /// The names that a comment defines, and that TeX gives another meaning.
    overruled: HashSet<Name>,
}

impl Default for State {
    /// The first names are the keys of the codes, so that a change to one is seen by its index.
    fn default() -> Self {
        let mut names = Names::default();
        for table in ["catcode", "mathcode"] {
            for code in 0..ASCII {
                names.intern(&format!("{table} {code}"));
            }
        }
        names.intern("value of endlinechar");
        Self {
            names,
            categories: Categories::default(),
            has_math_code: [false; ASCII],
            entries: Vec::new(),
            saved: Vec::new(),
            log: Vec::new(),
            open_branches: 0,
            overruled: HashSet::new(),
        }
    }
}

impl State {
    fn stored(&self, name: Name) -> Option<&Entry> {
        self.entries.get(name.index() as usize)?.as_ref()
    }

    fn entry(&self, name: Name) -> Entry {
        self.stored(name).cloned().unwrap_or(Entry {
            meaning: Meaning::External(name),
            origin: Origin::Builtin,
            level: 0,
        })
    }

    pub fn meaning(&self, name: Name) -> Meaning {
        self.stored(name)
            .map_or(Meaning::External(name), |entry| entry.meaning.clone())
    }

    pub fn origin(&self, name: Name) -> Origin {
        self.stored(name)
            .map_or(Origin::Builtin, |entry| entry.origin)
    }

    pub fn overrule(&mut self, name: Name) {
        self.overruled.insert(name);
    }

    pub fn is_overruled(&self, name: Name) -> bool {
        !self.overruled.is_empty() && self.overruled.contains(&name)
    }

    /// The names that the document has given a meaning.
    pub fn defined_names(&self) -> Vec<Name> {
        spend(self.entries.len());
        let all = self.names.all();
        all.filter(|&name| self.origin(name) == Origin::Document)
            .collect()
    }

    fn store(&mut self, name: Name, entry: Entry) {
        if self.open_branches > 0 {
            spend(2);
            self.log.push((name, self.entry(name)));
        }
        self.store_unlogged(name, entry);
    }

    fn store_unlogged(&mut self, name: Name, entry: Entry) {
        let index = name.index() as usize;
        if index <= 2 * ASCII {
            self.copy_code(index, &entry.meaning);
        }
        if self.entries.len() <= index {
            self.entries.resize(index + 1, None);
        }
        self.entries[index] = Some(entry);
    }

    /// A lexer must choose, so where a code is not known it takes the one that a branch gave.
    fn copy_code(&mut self, index: usize, meaning: &Meaning) {
        let value = meaning
            .alternatives()
            .iter()
            .rev()
            .find_map(|meaning| match meaning {
                Meaning::Number(value) => Some(*value),
                _ => None,
            });
        if index < ASCII {
            let initial = Category::initial(char::from(index as u8));
            self.categories.codes[index] = value.and_then(Category::from_code).unwrap_or(initial);
        } else if index < 2 * ASCII {
            self.has_math_code[index - ASCII] = !matches!(meaning, Meaning::External(_));
        } else {
            let character = |code| u8::try_from(code).ok().map(char::from);
            self.categories.line_end = value.map_or(Some('\r'), character);
        }
    }

    pub fn assign(&mut self, name: Name, meaning: Meaning, scope: Scope, origin: Origin) {
        let old = self.entry(name);
        let origins = [old.origin.min(origin), old.origin.max(origin)];
        if origins == [Origin::Document, Origin::Comment] && !meaning.looks_like(&old.meaning) {
            self.overrule(name);
        }
        let (meaning, origin) = match old.origin {
            Origin::Comment if origin != Origin::Comment => return,
            Origin::Volatile if origin != Origin::Comment => (meaning.or(&old.meaning), old.origin),
            _ => (meaning, origin),
        };
        let is_global = scope == Scope::Global || origin >= Origin::Volatile;
        let level = if is_global { 0 } else { self.saved.len() };
        if level > 0 && old.level != level {
            spend(2);
            self.saved[level - 1].push((name, old));
        }
        self.store(
            name,
            Entry {
                meaning,
                origin,
                level,
            },
        );
    }

    /// Notes that a name may have been given another meaning, in this group or beyond it.
    pub fn forget(&mut self, name: Name) {
        let meaning = self.meaning(name).or(&Meaning::anything());
        self.assign(name, meaning, Scope::Global, Origin::Document);
    }

    pub fn begin_group(&mut self) {
        spend(2);
        self.saved.push(Vec::new());
    }

    pub fn end_group(&mut self) {
        for (name, old) in self.saved.pop().into_iter().flatten().rev() {
            if self.entry(name).level != 0 {
                self.store(name, old);
            }
        }
    }

    /// Ends what may be no group: what it defined may last, or not.
    pub fn end_doubtful_group(&mut self) {
        let saved = self.saved.last().into_iter().flatten();
        let inside: Vec<_> = saved.map(|&(name, _)| (name, self.meaning(name))).collect();
        self.end_group();
        for (name, meaning) in inside {
            let either = self.meaning(name).or(&meaning);
            self.assign(name, either, Scope::Local, Origin::Document);
        }
    }

    /// Notes that the innermost group may have ended here, and another begun.
    pub fn doubt_group(&mut self) {
        let saved = self.saved.last().cloned().unwrap_or_default();
        spend(saved.len());
        for (name, old) in saved {
            let either = old.meaning.or(&self.meaning(name));
            if self.entry(name).level != 0 && old.origin == Origin::Document {
                self.assign(name, either, Scope::Local, Origin::Document);
            }
        }
    }

    pub fn begin_branch(&mut self) -> Branch {
        self.open_branches += 1;
        Branch(self.log.len())
    }

    /// Ends a branch, puts back what it changed, and gives the changes.
    pub fn undo_branch(&mut self, Branch(start): Branch) -> Changes {
        self.open_branches -= 1;
        let mut seen = HashSet::new();
        let mut changes = Vec::new();
        for (name, before) in self.log.split_off(start.min(self.log.len())) {
            if seen.insert(name) && self.origin(name) < Origin::Volatile {
                changes.push((name, self.entry(name)));
                self.store_unlogged(name, before);
            }
        }
        Changes(changes)
    }

    /// Gives each name the meanings that some branches leave in it, of which TeX takes one.
    pub fn merge(&mut self, branches: &[Changes]) {
        let mut order = Vec::new();
        let mut outcomes: HashMap<Name, Vec<&Entry>> = HashMap::new();
        for (name, entry) in branches.iter().flat_map(|changes| &changes.0) {
            let entries = outcomes.entry(*name).or_default();
            order.extend(entries.is_empty().then_some(*name));
            entries.push(entry);
        }
        for name in order {
            let before = self.entry(name);
            let entries = &outcomes[&name];
            let unchanged = (entries.len() < branches.len()).then_some(&before);
            let all = unchanged.into_iter().chain(entries.iter().copied());
            let meaning = all
                .map(|entry| entry.meaning.clone())
                .reduce(|a, b| a.or(&b));
            let meaning = meaning.expect("some branch changed it");
            let is_global = |entry: &&Entry| entry.level == 0 && entry.meaning != before.meaning;
            let scope = if entries.iter().any(is_global) {
                Scope::Global
            } else {
                Scope::Local
            };
            if meaning != before.meaning {
                self.assign(name, meaning, scope, Origin::Document);
            }
        }
    }

    /// Notes that the code of a branch may run at any later time, so that what it changes is never known again.
    pub fn make_volatile(&mut self, changes: Changes) {
        for (name, entry) in changes.0 {
            let before = self.meaning(name);
            if entry.meaning != before {
                self.assign(
                    name,
                    before.or(&entry.meaning),
                    Scope::Global,
                    Origin::Volatile,
                );
            }
        }
    }
}
