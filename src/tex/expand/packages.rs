//! Packages and classes: which are loaded, with which options, and reading those that lie beside the document.

use super::expansion::as_tokens;
use super::files::Role;
use super::meaning::Meaning;
use super::primitives::{CodeTable, FileCommand};
use super::state::{Origin, Scope};
use super::{Expander, known_names};
use crate::tex::input::{Category, Kind, Token};
use crate::tex::vocabulary;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

#[derive(Default)]
pub struct Packages {
    /// By name alone, whether a package or a class.
    loaded: HashSet<String>,
    /// Those that were asked for in a branch that TeX may not take.
    doubted: HashSet<String>,
    /// By name and extension.
    options: HashMap<String, Vec<String>>,
    /// The options of `\documentclass`, which every package sees. `None` until there is a class.
    global: Option<Vec<String>>,
    /// Whether any code is loaded that lvec has neither read nor a list of names for.
    has_unlisted: bool,
}

impl Packages {
    /// Whether lvec knows every name that is defined.
    pub fn are_all_listed(&self) -> bool {
        self.global.is_some() && !self.has_unlisted
    }

    pub fn note_unlisted(&mut self) {
        self.has_unlisted = true;
    }
}

fn list(text: &str) -> Vec<String> {
    let items = text
        .split(',')
        .map(str::trim)
        .filter(|item| !item.is_empty());
    items.map(str::to_owned).collect()
}

/// Without folders or an extension.
fn stem(file: &str) -> &str {
    let name = file.rsplit('/').next().unwrap_or(file);
    name.strip_suffix(".sty")
        .or(name.strip_suffix(".cls"))
        .unwrap_or(name)
}

impl Expander<'_> {
    pub fn has_package(&self, name: &str) -> bool {
        self.packages.loaded.contains(name)
    }

    pub(super) fn note_package(&mut self, name: &str) {
        self.packages.loaded.insert(name.to_owned());
    }

    pub(super) fn note_packages_in(&mut self, text: &str) {
        if let Some(package) = vocabulary::copied_package(text) {
            self.note_package(package);
        }
    }

    /// The commands of a tree package stay lvec's own while a copy of it is read, and `\lvecname` always.
    pub(super) fn stays_built_in(&mut self, name: Name) -> bool {
        let command = self.known_command(name);
        command == Some(vocabulary::Command::ExactName)
            || self.files.is_in_copy()
                && self.origin == Origin::Document
                && command.is_some_and(|it| it.is_of_tree_package())
    }

    pub(super) fn is_loaded(&self, file: &str) -> Option<bool> {
        let name = stem(file);
        if self.has_package(name) {
            return Some(true).filter(|_| !self.packages.doubted.contains(name));
        }
        // A listed package may load another, but no class.
        let is_class = file.ends_with(".cls") && self.packages.global.is_some();
        let is_base = known_names::is_listed(name) && self.packages.loaded.len() > 1;
        (is_class || self.packages.are_all_listed() && !is_base).then_some(false)
    }

    pub(super) fn is_loaded_with(&self, file: &str, options: &str) -> Option<bool> {
        let given = self.packages.options.get(file.rsplit('/').next()?);
        let has_all = list(options)
            .iter()
            .all(|option| given.is_some_and(|given| given.contains(option)));
        self.is_loaded(file).map(|is_loaded| is_loaded && has_all)
    }

    /// `{options}{files}`, each with its extension.
    pub(super) fn pass_options(&mut self) {
        let [options, extension, files] = [(); 3].map(|()| self.word().unwrap_or_default());
        for file in list(&files) {
            let key = format!("{}.{extension}", stem(&file));
            self.packages
                .options
                .entry(key)
                .or_default()
                .extend(list(&options));
        }
    }

    pub(super) fn load_class(&mut self, class: Option<String>, options: Option<String>, at: Token) {
        let options = options.unwrap_or_default();
        self.packages.global = Some(list(&options));
        match class {
            Some(class) => self.load(&class, "cls", &options, at),
            None => self.packages.note_unlisted(),
        }
    }

    /// `\usepackage[options]{names}[date]`
    pub(super) fn load_packages(&mut self, command: FileCommand, at: Token) {
        let written = self.option().unwrap_or_default();
        let Some(names) = self.word() else {
            return self.packages.note_unlisted();
        };
        self.option();
        let names = list(&names);
        let [first, rest @ ..] = &names[..] else {
            return;
        };
        // The others wait until the first has been read.
        if !rest.is_empty() {
            let others = as_tokens(Some(rest.join(",")), self.name("usepackage"), at);
            self.insert_argument(&others, at);
            let options = super::arguments::braced(&written, at);
            self.insert(
                &[
                    &[at, at.with(Kind::plain('['))],
                    &options[..],
                    &[at.with(Kind::plain(']'))],
                ]
                .concat(),
            );
        }
        let options = self.text_of(written).unwrap_or_default();
        let extension = if command == FileCommand::LoadClass {
            "cls"
        } else {
            "sty"
        };
        self.load(first, extension, &options, at);
    }

    fn load(&mut self, path: &str, extension: &str, options: &str, at: Token) {
        let name = stem(path);
        let file = format!("{name}.{extension}");
        let is_new = self.packages.loaded.insert(file.clone());
        self.note_package(name);
        if self.doubts.is_empty() {
            self.packages.doubted.remove(name);
        } else if is_new {
            self.packages.doubted.insert(name.to_owned());
        }
        if !is_new {
            return;
        }
        self.packages
            .options
            .entry(file.clone())
            .or_default()
            .extend(list(options));
        let found = self.find(&[format!("{path}.{extension}")], None, at);
        let copied = found
            .as_ref()
            .and_then(|found| vocabulary::copied_package(found.as_ref().ok()?.input.text()));
        // An author's own file may be called `proof` or `semantic`, and hardly `bussproofs`.
        let is_common_word = matches!(name, "proof" | "prooftree" | "semantic" | "buss");
        let is_plain_copy =
            vocabulary::TREE_PACKAGES.contains(&name) && (copied.is_some() || !is_common_word);
        let Some(found) = found.filter(|_| {
            let is_worth_expanding =
                !is_plain_copy && !vocabulary::DRAWING_PACKAGES.contains(&name);
            is_worth_expanding && !known_names::is_listed(name)
                || copied.is_none() && name == "proof"
        }) else {
            self.packages.has_unlisted |= !known_names::is_listed(name) || !self.doubts.is_empty();
            return self.note_package(copied.unwrap_or(name));
        };
        if copied.is_none() && vocabulary::TREE_PACKAGES.contains(&name) {
            self.packages.loaded.remove(name);
        }
        // `@` is a letter, and expl3's syntax is off, for as long as the file lasts.
        for (c, inside) in [
            ('@', Category::Letter),
            ('_', Category::Subscript),
            (':', Category::Other),
            (' ', Category::Space),
            ('\t', Category::Space),
            ('~', Category::Active),
            ('\r', Category::EndOfLine),
        ] {
            let outside = self.state.categories.of(c);
            let restore = as_tokens(
                Some(format!("{}={} ", c as u8, outside as u8)),
                self.name("usepackage"),
                at,
            );
            self.insert(&restore);
            let catcode = self.frozen("catcode", at);
            self.put_back(catcode);
            let key = self.code_key(CodeTable::Category, i64::from(c as u8));
            self.state.assign(
                key,
                Meaning::Number(inside as i64),
                Scope::Local,
                Origin::Document,
            );
        }
        for (command, value) in [("@currname", name), ("@currext", extension)] {
            let command = self.name(command);
            let outer = self.state.meaning(command);
            let saved = self.command(&format!("{} before {file}", self.text(command)), at);
            if let Kind::Command(saved) = saved.kind {
                self.state
                    .assign(saved, outer, Scope::Global, Origin::Document);
            }
            let restore = [
                self.frozen("let", at),
                at.with(Kind::Command(command)),
                saved,
            ];
            self.insert(&restore);
            let text = Meaning::text(as_tokens(Some(value.to_owned()), command, at));
            self.state
                .assign(command, text, Scope::Local, Origin::Document);
        }
        self.read_file(found, Role::Package(file), None, at);
    }

    /// Runs the code that `\DeclareOption` stored for each option in force.
    pub(super) fn process_options(&mut self, at: Token) {
        self.take_char('*');
        let Some(file) = self.files.current_package().map(str::to_owned) else {
            return;
        };
        let own = self
            .packages
            .options
            .get(&file)
            .cloned()
            .unwrap_or_default();
        let global = self
            .packages
            .global
            .clone()
            .filter(|_| file.ends_with(".sty"))
            .unwrap_or_default();
        let declared = self.command(&format!("hook own/options {file}"), at);
        let declared = match self.meaning_of(declared) {
            Meaning::Macro(_) => list(&self.text_of(vec![declared]).unwrap_or_default()),
            _ => Vec::new(),
        };
        let known = declared
            .iter()
            .filter(|option| own.contains(option) || global.contains(option));
        let others = own.iter().filter(|option| !declared.contains(option));
        let mut code = Vec::new();
        for option in known.chain(others) {
            code.push(self.command(
                if declared.contains(option) {
                    "lvec@option"
                } else {
                    "lvec@otheroption"
                },
                at,
            ));
            let letters = option
                .chars()
                .map(|c| at.with(Kind::Char(c, Category::initial(c))));
            code.extend(super::arguments::braced(&letters.collect::<Vec<_>>(), at));
        }
        self.insert(&code);
    }
}
