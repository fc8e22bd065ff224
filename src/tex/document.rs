//! Reading a whole document.

use super::definitions::Definition;
use super::drawings::Drawings;
use super::expand::{Expander, Opened, Opener};
use super::layout::Typesetter;
use super::page::{Glyph, Grammar, Line, LineId, Shape, Tree, visible, walk};
use crate::diagnostic::{Diagnostic, Input, Reason, Site};
use crate::trusted::limits::{self, Exceeded, spend};
use crate::trusted::names::Names;
use hashbrown::HashSet;
use std::path::PathBuf;

/// A `% lvec:` comment that defines no macro.
pub struct Comment {
    /// What follows `lvec:`. An equation may go on in later comments.
    pub site: Site,
    /// How many trees come before it.
    pub after: usize,
    /// The tree that it stands directly before.
    pub next_tree: Option<usize>,
    /// What it shows, if it is mathematics between dollar signs.
    pub formula: Option<Vec<Glyph>>,
}

/// What to read.
pub struct Request {
    pub input: Input,
    /// That of the input, as the opener would give it.
    pub identity: Option<PathBuf>,
    /// Another document, whose preamble comes first.
    pub preamble: Option<Opened>,
}

/// A limit that ended the reading, and the file in hand at that moment.
pub struct Stop {
    pub limit: Exceeded,
    pub fault: Diagnostic,
    pub file: Option<PathBuf>,
    /// The macro that did not end, if that is the cause.
    pub endless: Option<String>,
}

pub struct Document {
    /// The first is the document itself.
    pub files: Vec<Input>,
    /// For each file, the one path by which it is known.
    pub identities: Vec<Option<PathBuf>>,
    /// The file that was asked about. It is not the first if that is its root.
    pub main: usize,
    /// The names of commands.
    pub names: Names,
    pub trees: Vec<Tree>,
    pub definitions: Vec<Definition>,
    pub grammars: Vec<Grammar>,
    pub comments: Vec<Comment>,
    /// Files and trees that were passed over.
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    lines: Vec<Line>,
    /// For each file, those that it has input.
    inputs: Vec<Vec<usize>>,
}

impl Document {
    /// The expansion has a meter of its own. The `endless` macros are not expanded.
    pub(super) fn read(request: &Request, endless: &[String], open: Opener) -> Result<Self, Stop> {
        let mut typesetter = Typesetter::new(Expander::new(
            &request.input,
            request.identity.clone(),
            open,
        ));
        let mut faults = Vec::new();
        let outcome = limits::current().run(|| {
            limits::allow_for(request.input.text().len());
            for command in endless {
                typesetter.expander.never_expand(command);
            }
            typesetter.expander.enter_document(request.preamble.clone());
            typesetter.run();
            gathered_comments(&mut typesetter, &mut faults)
        });
        let mut comments = outcome.map_err(|limit| Stop {
            limit,
            endless: typesetter.expander.looping_macro(),
            fault: typesetter.expander.stopped_by(limit),
            file: typesetter.expander.current_file(),
        })?;
        let Typesetter { expander, page, .. } = typesetter;
        let (names, findings) = expander.finish();
        let mut document = Self {
            files: findings.files,
            names,
            trees: page.trees,
            definitions: page.definitions,
            grammars: page.grammars,
            identities: findings.identities,
            main: 0,
            inputs: findings.inputs,
            comments: Vec::new(),
            faults: [findings.faults, faults].concat(),
            warnings: findings.warnings,
            lines: page.lines,
        };
        document.drop_repeats();
        let drawings = Drawings::new(&findings.drawings);
        for (index, comment) in &mut comments {
            comment.next_tree = drawings.tree_after(comment.site, *index, &document.trees);
            comment.after = document.trees_before(comment.site, *index);
        }
        document.comments = comments.into_iter().map(|(_, comment)| comment).collect();
        Ok(document)
    }

    /// Keeps the trees and the faults of some files, and of those that they input, as the ones wanted.
    pub(super) fn restrict_to(&mut self, files: &[usize]) {
        let mut is_wanted = vec![false; self.files.len()];
        let mut pending = files.to_vec();
        while let Some(file) = pending.pop() {
            if !std::mem::replace(&mut is_wanted[file], true) {
                pending.extend(&self.inputs[file]);
            }
        }
        for tree in &mut self.trees {
            // A file that several others input counts only where it is reached from one of these.
            let mut sites = tree.callers.iter().chain([&tree.site]);
            tree.is_wanted = sites.any(|site| files.contains(&site.file));
        }
        let wanted = self
            .files
            .iter()
            .zip(is_wanted)
            .filter(|(_, is_wanted)| *is_wanted);
        let names: HashSet<&str> = wanted.map(|(file, _)| file.name()).collect();
        for list in [&mut self.faults, &mut self.warnings] {
            list.retain(|fault| fault.file().is_none_or(|name| names.contains(name)));
        }
    }

    pub fn line(&self, id: LineId) -> &Line {
        &self.lines[id.0]
    }

    /// The lines of a tree, each after its premises.
    pub fn lines_of(&self, root: LineId) -> Vec<LineId> {
        let mut lines = Vec::new();
        let mut pending = vec![root];
        while let Some(line) = pending.pop() {
            spend(1);
            lines.push(line);
            pending.extend(&self.line(line).premises);
        }
        lines.reverse();
        lines
    }

    pub fn text(&self, site: Site) -> &str {
        &self.files[site.file].text()[site.span.start..site.span.end]
    }

    pub fn point(&self, site: Site, fault: Diagnostic) -> Diagnostic {
        self.files[site.file].point(site.span, fault)
    }

    /// A comment may have been read ahead, with an argument that holds earlier trees.
    fn trees_before(&self, comment: Site, index: usize) -> usize {
        let read = self.trees.partition_point(|tree| tree.comments <= index);
        let is_earlier = |tree: &&Tree| {
            tree.site.file == comment.file && tree.site.span.start < comment.span.start
        };
        read + self.trees[read..].iter().take_while(is_earlier).count()
    }

    /// A tree that is set twice from one place, in the same way, is one tree.
    fn drop_repeats(&mut self) {
        let mut places = HashSet::new();
        if self.trees.iter().all(|tree| places.insert(tree.site)) {
            return;
        }
        let mut seen = HashSet::new();
        let is_new: Vec<bool> = self
            .trees
            .iter()
            .map(|tree| seen.insert((tree.site, self.look(tree))))
            .collect();
        let mut kept_before = vec![0];
        is_new.iter().for_each(|&is_new| {
            kept_before.push(kept_before[kept_before.len() - 1] + usize::from(is_new))
        });
        let of_definitions = self.definitions.iter_mut().map(|it| &mut it.place);
        let of_grammars = self.grammars.iter_mut().map(|grammar| &mut grammar.place);
        for place in of_definitions
            .chain(of_grammars)
            .chain(self.trees.iter_mut().map(|it| &mut it.place))
        {
            place.trees = kept_before[place.trees];
        }
        let mut is_new = is_new.into_iter();
        self.trees.retain(|_| is_new.next().unwrap_or(true));
    }

    /// All that a tree shows, to tell it from another.
    pub fn look(&self, tree: &Tree) -> Vec<String> {
        let Ok(root) = tree.root else {
            return Vec::new();
        };
        let show = |id| {
            let line = self.line(id);
            format!(
                "{:?} {} {}",
                line.bar,
                line.premises.len(),
                self.look_of(&line.glyphs)
            )
        };
        self.lines_of(root).into_iter().map(show).collect()
    }

    /// A key that two lists of glyphs share exactly if they look alike, spaces aside.
    pub fn look_of(&self, glyphs: &[Glyph]) -> String {
        let mut key = String::new();
        walk(glyphs, &mut |glyph| match &glyph.shape {
            _ if !glyph.is_visible() => {}
            Shape::Char(c, font, _) => key += &format!("{c}{:?}{} ", font.family, font.is_bold),
            Shape::Command(name, ..) => key += &format!("\\{} ", self.names.text(*name)),
            Shape::Name(text) | Shape::Reference(text) => key += &format!("{text} "),
            Shape::Accented(accent, inner) => {
                key += &format!("{accent:?}{} ", visible(inner).count())
            }
            other => {
                key += &format!(
                    "{:?}{:?} ",
                    std::mem::discriminant(other),
                    glyph.parts().map(|it| visible(it).count())
                )
            }
        });
        key
    }
}

/// Each comment with its index. An equation is set under the macros of the whole document.
fn gathered_comments(
    typesetter: &mut Typesetter,
    faults: &mut Vec<Diagnostic>,
) -> Vec<(usize, Comment)> {
    let mut comments = Vec::new();
    let mut sites = typesetter
        .expander
        .comments()
        .to_vec()
        .into_iter()
        .enumerate();
    while let Some((index, site)) = sites.next() {
        let mut comment = Comment {
            site,
            after: 0,
            next_tree: None,
            formula: None,
        };
        if typesetter.expander.source_of(site).starts_with('$') {
            let mut tokens = Vec::new();
            let mut parts = std::iter::once(site).chain(sites.by_ref().map(|(_, site)| site));
            let is_ended = parts.any(|part| {
                tokens.extend(typesetter.expander.tokens_of(part));
                typesetter
                    .expander
                    .source_of(part)
                    .trim_end()
                    .trim_end_matches([';', '.'])
                    .ends_with('$')
            });
            if !is_ended {
                let fault = Diagnostic::unreadable(
                    Reason::Syntax,
                    "no comment ends this equation with a dollar sign",
                );
                faults.push(typesetter.expander.point(site, fault));
                break;
            }
            comment.formula = Some(typesetter.set_apart(&tokens));
        }
        comments.push((index, comment));
    }
    comments
}
