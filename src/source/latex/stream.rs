//! Expansion: macros, conditionals and inputs are carried out, and other tokens come through.

use super::conditionals::{Conditionals, Open};
use super::definitions::Definer;
use super::macros::{Meaning, Meanings};
use super::mouth::{Mouth, Opened, characters};
use super::symbols;
use super::tokens::{Kind, Place, Token};
use crate::diagnostic::{Diagnostic, Input, Reason, quoted};
use crate::source::terms::Site;
use crate::trusted::limits::{descend, spend};
use crate::trusted::syntax::Name;
use hashbrown::HashSet;

/// Finds a file by its name, as seen from a file of the document.
pub type Opener<'o> = &'o mut dyn FnMut(&Input, &str) -> Option<Result<Opened, Diagnostic>>;

/// The packages whose commands lvec knows. A copy beside the document is not read.
const KNOWN: [&str; 8] = [
    "bussproofs",
    "ebproof",
    "proof",
    "mathpartir",
    "prooftree",
    "semantic",
    "buss",
    "bussproofs-extra",
];

pub struct Stream<'o> {
    pub mouth: Mouth,
    pub meanings: Meanings,
    pub packages: HashSet<String>,
    /// The `% lvec:` comments that define no macro, in the order met.
    pub comments: Vec<Site>,
    pub warnings: Vec<Diagnostic>,
    /// What ended the reading.
    pub fatal: Option<Diagnostic>,
    conditions: Open,
    is_global: bool,
    open: Opener<'o>,
}

impl<'o> Stream<'o> {
    pub fn new(mouth: Mouth, open: Opener<'o>) -> Self {
        let (meanings, packages, comments, warnings, fatal, conditions, is_global) =
            Default::default();
        let mut stream = Self {
            mouth,
            meanings,
            packages,
            comments,
            warnings,
            fatal,
            conditions,
            is_global,
            open,
        };
        stream.pin_early(0);
        stream
    }

    pub fn point(&self, site: Site, fault: Diagnostic) -> Diagnostic {
        self.mouth.files[site.file].point(site.span, fault)
    }

    pub fn text(&self, site: Site) -> &str {
        &self.mouth.files[site.file].text()[site.span.start..site.span.end]
    }

    /// The first definition of a macro in a file's comments holds from the start of that file.
    fn pin_early(&mut self, file: usize) {
        if self.mouth.files[file].text().contains("lvec:") {
            let comments = self
                .mouth
                .lex(self.mouth.whole(file))
                .filter(|token| token.kind == Kind::Comment);
            comments
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .for_each(|comment| _ = self.pin(comment.site));
        }
    }

    fn pin(&mut self, comment: Site) -> bool {
        let is_latex = self.text(comment).starts_with('\\');
        if is_latex {
            let tokens = self.mouth.lex(comment).collect();
            let left = self.expanded(tokens, Place::Comment);
            if left
                .iter()
                .any(|token| !matches!(token.kind, Kind::Space | Kind::Char(';')))
                && self.warnings.len() < 100
            {
                let warning = Diagnostic::warning(
                    Reason::Comment,
                    "this comment holds more than definitions of macros, and the rest is ignored",
                );
                let warning = self.point(
                    comment,
                    warning.hint(
                        "an equation stands between dollar signs: `% lvec: $\\Gamma = x : A$`",
                    ),
                );
                self.warnings.retain(|old| old.span() != warning.span());
                self.warnings.push(warning);
            }
        }
        is_latex
    }

    pub fn take_comments(&mut self) {
        for comment in std::mem::take(&mut self.mouth.comments) {
            if !self.pin(comment) {
                self.comments.push(comment);
            }
        }
    }

    /// Expands some tokens on their own.
    pub fn expanded(&mut self, tokens: Vec<Token>, place: Place) -> Vec<Token> {
        let Some(&first) = tokens.first() else {
            return tokens;
        };
        self.mouth.put_back(tokens.into_iter().chain([Token {
            kind: Kind::Stop,
            ..first
        }]));
        descend(|| {
            std::iter::from_fn(|| self.next(place))
                .take_while(|token| token.kind != Kind::Stop)
                .collect()
        })
    }

    pub fn next(&mut self, place: Place) -> Option<Token> {
        loop {
            let token = self.mouth.next();
            if !self.mouth.comments.is_empty() {
                self.mouth.put_back(token);
                self.take_comments();
                continue;
            }
            let mut token = token?;
            spend(2);
            if let Kind::Command(name) = token.kind {
                token.kind = match self.meanings.get(name) {
                    // Ours is defined for TeX's sake, and shows its second argument.
                    _ if self.mouth.names.text(name) == symbols::EXACT_NAME => {
                        Kind::Primitive(name)
                    }
                    None => Kind::Primitive(name),
                    Some(&Meaning::Token(kind)) => kind,
                    Some(Meaning::Macro(found))
                        if place == Place::Prose
                            && !found.is_plain
                            && !self.meanings.leads_to_a_tree(found) =>
                    {
                        continue;
                    }
                    Some(Meaning::Macro(found)) => {
                        match found.expand(&mut self.mouth, token.site) {
                            Some(expansion) => {
                                self.mouth.put_back(expansion);
                                continue;
                            }
                            None => Kind::Doubtful(name),
                        }
                    }
                };
            }
            match token.kind {
                Kind::Open => self.meanings.open_group(None),
                Kind::Close => self.meanings.close_group(None),
                Kind::End(name) => self.meanings.close_group(Some(name)),
                Kind::Primitive(name) => match self.carry_out(name, token, place) {
                    Some(left) => token = left,
                    None => continue,
                },
                _ => {}
            }
            return Some(token);
        }
    }

    /// Gives back what is left of a primitive, if anything.
    fn carry_out(&mut self, name: Name, token: Token, place: Place) -> Option<Token> {
        let command = self.mouth.names.text(name).to_owned();
        if let Some(definer) = Definer::named(&command) {
            self.define(definer, &command, token, place);
            return None;
        }
        match &*command {
            "begin" | "end" => return self.environment(command == "begin", token),
            "global" => self.is_global = true,
            "long" | "protected" | "outer" | "expandafter" | "makeatletter" | "makeatother" => {}
            "begingroup" => self.meanings.open_group(Some(name)),
            "endgroup" => self
                .meanings
                .close_group(self.mouth.names.find("begingroup")),
            "AtBeginDocument" => self
                .mouth
                .argument()
                .into_iter()
                .for_each(|code| self.mouth.put_back(code)),
            "string" | "noexpand" | "meaning" | "show" if place == Place::Prose => {
                _ = self.mouth.peek().is_some_and(|next| {
                    matches!(next.kind, Kind::Command(_)) && self.mouth.eat(next.kind)
                })
            }
            "detokenize" | "includeonly" if place == Place::Prose => _ = self.mouth.argument(),
            "excludecomment"
            | "lstnewenvironment"
            | "DefineVerbatimEnvironment"
            | "newtcblisting" => {
                let name = self.mouth.word();
                self.mouth.verbatim.insert(name);
            }
            "endinput" => self.mouth.leave(),
            "input" | "include" | "subfile" | "InputIfFileExists" | "import" | "subimport" => {
                self.input(&command, token.site)
            }
            "usepackage" | "RequirePackage" | "documentclass" | "LoadClass" => {
                self.mouth.option();
                let extension = if matches!(&*command, "documentclass" | "LoadClass") {
                    "cls"
                } else {
                    "sty"
                };
                // Each file goes before those that are open already.
                for package in self.mouth.word().split(',').map(str::trim).rev() {
                    if self.packages.insert(base_name(package).to_owned())
                        && !KNOWN.contains(&base_name(package))
                    {
                        self.enter(&[format!("{package}.{extension}")], token.site);
                    }
                }
            }
            _ => {
                return Conditionals {
                    mouth: &mut self.mouth,
                    meanings: &self.meanings,
                    open: &mut self.conditions,
                }
                .carry_out(&command, token, place);
            }
        }
        None
    }

    fn define(&mut self, definer: Definer, command: &str, token: Token, place: Place) {
        let is_global = std::mem::take(&mut self.is_global) || matches!(command, "gdef" | "xdef");
        let only_if_new = command.starts_with("provide") || command.starts_with("Provide");
        for (name, meaning) in definer
            .read(&mut self.mouth, &self.meanings, token)
            .unwrap_or_default()
        {
            let (old, is_builtin) = (
                self.meanings.get(name),
                symbols::is_known(self.mouth.names.text(name)),
            );
            let is_unsure =
                self.conditions.is_unsure() && old.is_some_and(|old| !old.is_same(&meaning));
            match place {
                Place::Comment => self.meanings.pin(name, meaning),
                _ if only_if_new && (old.is_some() || is_builtin) => {}
                _ if is_unsure => self.meanings.define(
                    name,
                    Meaning::Token(Kind::Doubtful(name)),
                    !is_global,
                    is_builtin,
                ),
                _ => self.meanings.define(name, meaning, !is_global, is_builtin),
            }
        }
    }

    fn environment(&mut self, begins: bool, token: Token) -> Option<Token> {
        let last = self.mouth.argument().unwrap_or_default();
        let text = characters(&last);
        let (name, code) = (
            self.mouth.names.intern(&text),
            self.mouth
                .names
                .intern(&format!("{}{text}", if begins { "" } else { "end" })),
        );
        let code = matches!(self.meanings.get(code), Some(Meaning::Macro(_))).then_some(Token {
            kind: Kind::Command(code),
            ..token
        });
        if begins {
            self.meanings.open_group(Some(name));
            self.mouth.put_back(code);
            return Some(Token {
                kind: Kind::Begin(name),
                ..token
            });
        }
        if text == "document" {
            self.mouth.leave();
        }
        self.mouth.put_back(code.into_iter().chain([Token {
            kind: Kind::End(name),
            ..token
        }]));
        None
    }

    fn input(&mut self, command: &str, site: Site) {
        let mut written = Vec::new();
        if self
            .mouth
            .peek()
            .is_some_and(|next| next.kind == Kind::Open)
        {
            written = self.mouth.argument().unwrap_or_default();
        } else if command == "input" {
            while let Some(next) = self.mouth.next() {
                if !matches!(next.kind, Kind::Char(_)) {
                    self.mouth.put_back([next]);
                    break;
                }
                written.push(next);
            }
        }
        let mut name = characters(&self.expanded(written, Place::Tree)).replace('"', "");
        if command.ends_with("import") {
            name = format!("{}/{}", name.trim_end_matches('/'), self.mouth.word());
        }
        let stem = base_name(&name)
            .trim_end_matches(".tex")
            .trim_end_matches(".sty")
            .to_owned();
        // Only a package is named so and holds definitions alone, so `proof.tex` is the author's own.
        if KNOWN.contains(&&*stem)
            && (name.ends_with(".sty") || !matches!(&*stem, "proof" | "semantic"))
        {
            self.packages.insert(stem);
        } else if !self.enter(&[format!("{name}.tex"), name.clone()], site)
            && command != "InputIfFileExists"
            && self.warnings.len() < 100
        {
            let warning = Diagnostic::warning(
                Reason::MissingInput,
                format!(
                    "there is no file {} here, so its macros and trees are not read",
                    quoted(&name)
                ),
            );
            self.warnings.push(self.point(site, warning));
        }
    }

    /// Goes on with the first of these files that exists.
    fn enter(&mut self, candidates: &[String], site: Site) -> bool {
        spend(2000);
        let Self { mouth, open, .. } = self;
        let found = [0, site.file].into_iter().find_map(|from| {
            candidates
                .iter()
                .find_map(|name| open(&mouth.files[from], name))
        });
        let Some(found) = found else { return false };
        let entered = found.and_then(|opened| {
            spend(opened.input.text().len() / 16);
            let (file, is_new) = self.mouth.register(opened);
            self.mouth.link(site.file, file).map(|()| (file, is_new))
        });
        match entered {
            Ok((file, is_new)) => {
                self.mouth.enter(file);
                if is_new {
                    self.pin_early(file);
                }
            }
            Err(fault) => {
                self.fatal = Some(self.point(site, fault));
                self.mouth.abandon();
            }
        }
        true
    }
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
