//! `\input` and its like: finding a file as TeX would, and what its beginning and its end bring about.

use super::meaning::Meaning;
use super::primitives::FileCommand;
use super::state::{Branch, Changes, Origin, Scope};
use super::{Doubt, Event, Expander};
use crate::diagnostic::{Diagnostic, Input, Reason, Site, file_name, quoted};
use crate::tex::input::{Category, Kind, Lexer, Token};
use crate::tex::vocabulary;
use crate::trusted::limits::{self, spend};
use crate::trusted::names::Span;
use hashbrown::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// How often a file may be open at once. A guard may let one input itself.
const MOST_REENTRIES: usize = 2;

/// A file that a document asks for.
#[derive(Clone)]
pub struct Opened {
    /// The one path by which it is known.
    pub identity: PathBuf,
    pub input: Input,
}

/// Reads the file at a path, if there is one.
pub type Opener<'o> = &'o mut dyn FnMut(&Path) -> Option<Result<Opened, Diagnostic>>;

/// Why a file is read.
#[derive(Clone, PartialEq)]
pub enum Role {
    Document,
    Part,
    /// A package or a class, with its extension.
    Package(String),
    /// The root of a subfile, of which only the preamble is wanted.
    Preamble,
}

/// A file that is being read.
struct Frame {
    file: usize,
    role: Role,
    /// Where an imported file finds its own inputs first.
    folder: Option<PathBuf>,
    outer_conditions: usize,
    outer_groups: usize,
    /// Set once a branch that is not known may have ended the file.
    rest: Option<(Doubt, Branch)>,
    /// What was cut off its end.
    cut: Option<Site>,
    is_ending: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// No class so far: this may be a part of a document whose preamble is elsewhere.
    Fragment,
    Preamble,
    Body,
    /// The hooks of `\end{document}` are running.
    Ending,
    Ended,
}

pub struct Files<'o> {
    open: Opener<'o>,
    /// The folder in which TeX runs.
    folder: PathBuf,
    indices: HashMap<PathBuf, usize>,
    /// For each file, whether it holds the code of a tree package.
    is_copy: Vec<bool>,
    frames: Vec<Frame>,
    /// The files that have ended once.
    repaid: HashSet<usize>,
    include_only: Option<Vec<String>>,
    stage: Stage,
}

fn folder_of(input: &Input) -> PathBuf {
    input
        .path()
        .and_then(Path::parent)
        .unwrap_or(Path::new(""))
        .to_owned()
}

impl<'o> Files<'o> {
    pub fn new(document: &Input, identity: Option<PathBuf>, open: Opener<'o>) -> Self {
        Self {
            open,
            folder: folder_of(document),
            indices: identity.into_iter().zip([0]).collect(),
            is_copy: vec![vocabulary::copied_package(document.text()).is_some()],
            frames: Vec::new(),
            repaid: HashSet::new(),
            include_only: None,
            stage: Stage::Fragment,
        }
    }

    /// A place for what happens at the end of a file.
    pub fn end_site(&self) -> Site {
        Site {
            file: self.frames.last().map_or(0, |frame| frame.file),
            span: Span::default(),
        }
    }

    pub fn is_in_copy(&self) -> bool {
        self.frames
            .last()
            .is_some_and(|frame| self.is_copy[frame.file])
    }

    /// The package or class whose code is running.
    pub fn current_package(&self) -> Option<&str> {
        self.frames
            .iter()
            .rev()
            .find_map(|frame| match &frame.role {
                Role::Package(name) => Some(&**name),
                _ => None,
            })
    }
}

impl Expander<'_> {
    pub(super) fn is_in_preamble(&self) -> bool {
        self.files.stage == Stage::Preamble
    }

    pub(super) fn is_ending_document(&self) -> bool {
        self.files.stage == Stage::Ending
    }

    pub(super) fn job_name(&self) -> String {
        let name = Path::new(self.findings.files[0].name()).file_stem();
        name.unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(super) fn add_file(&mut self, input: Input, identity: Option<PathBuf>) {
        self.findings.files.push(input);
        self.findings.identities.push(identity);
        self.findings.inputs.push(Vec::new());
    }

    /// Starts on the document, after the preamble of another if one is given.
    pub fn enter_document(&mut self, preamble: Option<Opened>) {
        self.enter(0, Role::Document, None, None);
        // A title page has no trees, and the code with which a class measures one would leave much in doubt.
        let title = self.name("maketitle");
        self.state.assign(
            title,
            Meaning::text(Vec::new()),
            Scope::Global,
            Origin::Comment,
        );
        self.define_early(self.whole(0));
        if let Some(root) = preamble {
            let at = self.peek();
            self.files.folder = folder_of(&root.input);
            let begin = self.document_command("begin", at);
            self.insert(&begin);
            self.read_file(Ok(root), Role::Preamble, None, at);
        }
    }

    /// `\begin{document}` or `\end{document}`
    fn document_command(&mut self, command: &str, at: Token) -> Vec<Token> {
        let name: Vec<_> = "document"
            .chars()
            .map(|c| at.with(Kind::plain(c)))
            .collect();
        let mut tokens = vec![self.frozen(command, at)];
        tokens.extend(super::arguments::braced(&name, at));
        tokens
    }

    /// The innermost file that is being read.
    pub fn current_file(&self) -> Option<PathBuf> {
        self.findings.identities[self.files.frames.last()?.file].clone()
    }

    fn whole(&self, file: usize) -> Site {
        Site {
            file,
            span: Span::new(0, self.findings.files[file].text().len()),
        }
    }

    fn enter(&mut self, file: usize, role: Role, folder: Option<PathBuf>, asked_at: Option<Site>) {
        let input = self.findings.files[file].clone();
        if self.files.is_copy[file] {
            self.note_packages_in(input.text());
        }
        self.input
            .open(Lexer::new(input, self.whole(file)), asked_at);
        self.files.frames.push(Frame {
            file,
            role,
            folder,
            outer_conditions: self.conditions.len(),
            outer_groups: self.groups.len(),
            rest: None,
            cut: None,
            is_ending: false,
        });
    }

    /// The folders to search, in order. TeX does not look in the last, beside the file in hand.
    fn search_path(&mut self, at: Token) -> Vec<PathBuf> {
        let frames = self.files.frames.iter().rev();
        let mut folders: Vec<_> = frames.filter_map(|frame| frame.folder.clone()).collect();
        folders.push(self.files.folder.clone());
        let declared = self.command("input@path", at);
        if let super::meaning::Meaning::Macro(list) = self.meaning_of(declared) {
            for group in list.body.split(|token| token.kind.is(Category::EndGroup)) {
                let name = group
                    .iter()
                    .copied()
                    .filter(|token| !token.kind.is(Category::BeginGroup));
                let name = self.text_of(name.collect());
                folders.extend(name.map(|name| self.files.folder.join(name)));
            }
        }
        folders.extend(
            self.files
                .frames
                .last()
                .map(|frame| folder_of(&self.findings.files[frame.file])),
        );
        folders.dedup();
        folders
    }

    /// The first of some names that is a file in one of the folders.
    pub(super) fn find(
        &mut self,
        names: &[String],
        first: Option<&Path>,
        at: Token,
    ) -> Option<Result<Opened, Diagnostic>> {
        let folders = first
            .map(Path::to_owned)
            .into_iter()
            .chain(self.search_path(at));
        let mut paths = folders.flat_map(|folder| names.iter().map(move |name| folder.join(name)));
        let found = paths.find_map(|path| {
            spend(500);
            (self.files.open)(&path)
        })?;
        spend(
            found
                .as_ref()
                .map_or(0, |opened| opened.input.text().len() / 16),
        );
        Some(found)
    }

    /// Not known for a file that TeX itself may bring or write.
    pub(super) fn file_exists(&mut self, name: &str) -> Option<bool> {
        let at = self.peek();
        if self
            .find(&[format!("{name}.tex"), name.to_owned()], None, at)
            .is_some()
        {
            return Some(true);
        }
        let extension = Path::new(name).extension().and_then(|it| it.to_str());
        let is_own = matches!(extension, None | Some("tex" | "cfg")) || name.contains(['/', '-']);
        is_own.then_some(false)
    }

    /// Goes on with a file that was found.
    pub(super) fn read_file(
        &mut self,
        found: Result<Opened, Diagnostic>,
        role: Role,
        folder: Option<PathBuf>,
        at: Token,
    ) {
        let Opened { identity, input } = match found {
            Ok(opened) => opened,
            Err(fault) => {
                self.packages.note_unlisted();
                return self.pass_over(at.site, fault);
            }
        };
        let next = self.findings.files.len();
        let file = *self.files.indices.entry(identity.clone()).or_insert(next);
        if file == next {
            limits::allow_for(input.text().len());
            self.files
                .is_copy
                .push(vocabulary::copied_package(input.text()).is_some());
            self.add_file(input, Some(identity));
        }
        let open: Vec<_> = self.input.files().collect();
        if let Some(&asking) = open.last() {
            self.findings.inputs[asking].push(file);
        }
        spend(open.len());
        if open.iter().filter(|&&other| other == file).count() >= MOST_REENTRIES {
            let start = open.iter().rposition(|&other| other == file).unwrap_or(0);
            let cycle = open[start..].iter().chain([&file]);
            let names: Vec<_> = cycle
                .map(|&file| file_name(self.findings.files[file].name()))
                .collect();
            let headline = format!("a file inputs itself: {}", names.join(" → "));
            if self.doubts.is_empty() {
                self.pass_over(
                    at.site,
                    Diagnostic::unreadable(Reason::ImportCycle, headline),
                );
            }
            return;
        }
        self.enter(file, role, folder, Some(at.site));
        if file == next {
            self.define_early(self.whole(file));
        }
    }

    /// The name after `\input`, in braces or up to a space.
    fn file_name_argument(&mut self) -> Option<String> {
        let mut token = self.expanded_past_spaces();
        if token.kind.is(Category::BeginGroup) {
            let tokens = self.rest_of_group()?;
            return self.text_of(tokens).map(|name| name.replace('"', ""));
        }
        let mut name = String::new();
        loop {
            match token.kind {
                Kind::Char(' ', _) => break,
                Kind::Char(c, category)
                    if !matches!(category, Category::BeginGroup | Category::EndGroup) =>
                {
                    name.push(c)
                }
                Kind::Unknown(_) => return None,
                _ => {
                    self.put_back(token);
                    break;
                }
            }
            token = self.expanded();
        }
        Some(name.replace('"', "")).filter(|name| !name.is_empty())
    }

    pub(super) fn file_command(&mut self, command: FileCommand, at: Token) {
        match command {
            FileCommand::Input | FileCommand::Include | FileCommand::Subfile => {
                let name = self.file_name_argument();
                let only = self
                    .files
                    .include_only
                    .as_ref()
                    .filter(|_| command == FileCommand::Include);
                let is_named = |only: &String| {
                    Some(only.trim_end_matches(".tex"))
                        == name.as_deref().map(|it| it.trim_end_matches(".tex"))
                };
                if only.is_none_or(|only| only.iter().any(is_named)) {
                    self.input_file(name, None, command == FileCommand::Subfile, at);
                }
            }
            FileCommand::Import | FileCommand::SubImport => {
                let [folder, name] = [(); 2].map(|()| self.word());
                let imported = self
                    .files
                    .frames
                    .iter()
                    .rev()
                    .find_map(|frame| frame.folder.as_ref());
                let base = imported
                    .filter(|_| command == FileCommand::SubImport)
                    .unwrap_or(&self.files.folder);
                let folder = folder.map(|folder| base.join(folder));
                self.input_file(name.filter(|_| folder.is_some()), folder, false, at);
            }
            FileCommand::IncludeOnly => {
                let list = self.word().filter(|_| self.doubts.is_empty());
                let names =
                    |list: String| list.split(',').map(|name| name.trim().to_owned()).collect();
                // An argument of a foreign command may never run.
                self.files.include_only = list.map(names).filter(|_| self.groups.is_empty());
            }
            FileCommand::Package | FileCommand::LoadClass => self.load_packages(command, at),
            FileCommand::Class => self.document_class(at),
            FileCommand::PassOptions => self.pass_options(),
            FileCommand::ProcessOptions => self.process_options(at),
        }
    }

    /// A subfile finds its inputs in its own folder.
    fn input_file(
        &mut self,
        name: Option<String>,
        mut folder: Option<PathBuf>,
        is_subfile: bool,
        at: Token,
    ) {
        let Some(name) = name else {
            return self.miss_file("lvec cannot work out the name of this file".to_owned(), at);
        };
        let Some(found) = self.find(
            &[format!("{name}.tex"), name.clone()],
            folder.as_deref(),
            at,
        ) else {
            let stem = Path::new(&name)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy();
            let is_package = name.ends_with(".sty")
                || !name.contains('/') && !matches!(&*stem, "proof" | "semantic");
            if is_package && vocabulary::TREE_PACKAGES.contains(&&*stem) {
                return self.note_package(&stem);
            }
            return self.miss_file(format!("there is no file {} here", quoted(&name)), at);
        };
        if is_subfile {
            folder = found.as_ref().ok().map(|opened| folder_of(&opened.input));
        }
        self.read_file(found, Role::Part, folder, at);
    }

    /// A file that the preamble asks for may be one of TeX's own, and one in a branch that is not known may not be wanted.
    fn miss_file(&mut self, cause: String, at: Token) {
        self.packages.note_unlisted();
        let headline = format!("{cause}, so its macros and trees are not read");
        if !self.doubts.is_empty() && self.is_in_preamble() {
            return;
        }
        if self.is_in_preamble()
            || !self.doubts.is_empty()
            || self.files.current_package().is_some()
        {
            self.warn(at.site, Diagnostic::warning(Reason::MissingInput, headline));
        } else {
            self.pass_over(
                at.site,
                Diagnostic::unreadable(Reason::MissingInput, headline),
            );
        }
    }

    /// A second `\documentclass` starts a subfile, whose own preamble is passed over.
    fn document_class(&mut self, at: Token) {
        if self.files.stage == Stage::Body && self.files.frames.len() > 1 {
            return self.skip_preamble();
        }
        self.files.stage = Stage::Preamble;
        let options = self.option().and_then(|options| self.text_of(options));
        let class = self.word();
        self.option();
        let (Some("subfiles"), Some(root)) = (class.as_deref(), &options) else {
            return self.load_class(class, options, at);
        };
        match self.find(&[format!("{root}.tex"), root.clone()], None, at) {
            Some(found) => {
                let folder = found.as_ref().ok().map(|opened| folder_of(&opened.input));
                self.read_file(found, Role::Preamble, folder, at);
            }
            None => self.miss_file(format!("there is no file {} here", quoted(root)), at),
        }
    }

    fn skip_preamble(&mut self) {
        const BEGIN: &str = "\\begin{document}";
        self.input.unread_last();
        if let Some(lexer) = self.input.lexer_at_hand() {
            let rest = lexer.rest();
            let is_code = |&start: &usize| {
                !rest[..start]
                    .rsplit('\n')
                    .next()
                    .unwrap_or_default()
                    .contains('%')
            };
            let start = rest
                .match_indices(BEGIN)
                .map(|(start, _)| start)
                .find(is_code);
            lexer.skip(start.map_or(0, |start| start + BEGIN.len()));
        }
    }

    pub(super) fn begin_document(&mut self, at: Token) {
        if self
            .files
            .frames
            .last()
            .is_some_and(|frame| frame.role == Role::Preamble)
        {
            return self.end_file_here();
        }
        if std::mem::replace(&mut self.files.stage, Stage::Body) != Stage::Body {
            let hooks = [
                "env/document/before",
                "begindocument/before",
                "env/document/begin",
                "begindocument",
                "begindocument/end",
            ];
            let code: Vec<_> = hooks
                .into_iter()
                .filter_map(|hook| self.hook(hook, at))
                .collect();
            self.insert(&code);
        }
    }

    /// In a subfile it ends that file, and elsewhere all.
    pub(super) fn end_document(&mut self, at: Token) {
        let Some(frame) = self.files.frames.last() else {
            return;
        };
        let is_subfile = frame.role == Role::Part
            && self.findings.files[frame.file]
                .text()
                .contains("\\documentclass");
        if self.may_end_file(if is_subfile {
            frame.outer_conditions
        } else {
            0
        }) || self.is_in_foreign_argument()
        {
            return;
        }
        if is_subfile {
            return self.end_file_here();
        }
        if self.is_ending_document() {
            self.files.stage = Stage::Ended;
            return self.end_file_here();
        }
        // The hooks may input files of their own, so the end itself comes after them.
        self.files.stage = Stage::Ending;
        let hooks = ["env/document/end", "enddocument"].into_iter();
        let mut code: Vec<_> = hooks.filter_map(|hook| self.hook(hook, at)).collect();
        code.extend(self.document_command("end", at));
        self.insert(&code);
    }

    fn end_file_here(&mut self) {
        while self
            .input
            .take_pending()
            .is_some_and(|token| token.kind != Kind::End)
        {}
        if let (Some(lexer), Some(frame)) = (self.input.innermost(), self.files.frames.last_mut()) {
            let rest = lexer.skip(lexer.rest().len());
            frame.cut = Some(rest).filter(|_| frame.role != Role::Preamble);
        }
    }

    /// `\endinput`
    pub(super) fn end_input(&mut self) {
        let Some(frame) = self.files.frames.last() else {
            return;
        };
        let may_not_run = self.groups.len() > frame.outer_groups && self.is_in_foreign_argument();
        if !self.may_end_file(frame.outer_conditions)
            && !may_not_run
            && let Some(lexer) = self.input.innermost()
        {
            lexer.end_after_line();
        }
    }

    pub(super) fn doubt_rest_of_file(&mut self, doubt: Doubt) {
        if let Some(frame) = self
            .files
            .frames
            .last_mut()
            .filter(|frame| frame.rest.is_none())
        {
            frame.rest = Some((doubt, self.state.begin_branch()));
            self.doubts.push(doubt);
        }
    }

    /// A book may run a loop for each letter of its formulas. So a file that ends gets back about what its macros
    /// have cost, up to a bound on each of its bytes, and only the first time: inputs within inputs must still run out.
    fn repay_macros(&mut self, file: usize) {
        const BYTES_PER_CALL: usize = 8;
        const MOST_PER_BYTE: usize = 64;
        let calls = std::mem::take(&mut self.calls_in_file);
        if self.files.repaid.insert(file) {
            let most = MOST_PER_BYTE * self.findings.files[file].text().len();
            limits::allow_for(most.min(BYTES_PER_CALL * calls));
        }
    }

    /// At the end of a file. After the last, each group that is still open gets its end.
    pub(super) fn leave_file(&mut self, at: Token) -> Option<Event> {
        let Some(frame) = self.files.frames.last_mut() else {
            self.closed_as_written = false;
            return self.end_any_group().or(Some(Event::End));
        };
        if !std::mem::replace(&mut frame.is_ending, true)
            && let Role::Package(name) = frame.role.clone()
        {
            let code = self.hook(&format!("own/{name}"), at);
            self.insert(code.as_slice());
            return None;
        }
        let outer = frame.outer_conditions;
        self.close_conditions(outer);
        let frame = self.files.frames.pop()?;
        self.input.close();
        self.repay_macros(frame.file);
        if let Some((doubt, branch)) = frame.rest {
            let changes = self.state.undo_branch(branch);
            self.state.merge(&[Changes::default(), changes]);
            self.drop_doubt(doubt);
        }
        // Comments count even after `\end{document}`.
        let comments = frame.cut.map(|cut| self.comments_within(cut));
        self.input.comments.extend(comments.into_iter().flatten());
        if self.files.stage == Stage::Ended && !self.files.frames.is_empty() {
            self.end_file_here();
        }
        None
    }
}
