//! Reading a whole document.

use super::directives::Drawings;
use super::expand::{Expander, Opener};
use super::layout::Typesetter;
use super::page::{Formula, Glyph, Line, LineId, Shape, Tree, visible, walk};
use crate::diagnostic::{Diagnostic, Input, Reason, Site};
use crate::trusted::limits::spend;
use crate::trusted::syntax::Names;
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

pub struct Document {
    /// The first is the document itself.
    pub files: Vec<Input>,
    /// The names of commands.
    pub names: Names,
    pub trees: Vec<Tree>,
    pub formulas: Vec<Formula>,
    pub comments: Vec<Comment>,
    /// Files and trees that were passed over.
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    lines: Vec<Line>,
}

impl Document {
    /// `identity` is that of the input, as `open` would give it.
    pub fn read(input: &Input, identity: Option<PathBuf>, open: Opener) -> Self {
        let mut typesetter = Typesetter::new(Expander::new(input, identity, open));
        typesetter.run();
        let mut faults = Vec::new();
        let mut comments = gathered_comments(&mut typesetter, &mut faults);
        let Typesetter { expander, page, .. } = typesetter;
        let (names, findings) = expander.finish();
        let mut document = Self {
            files: findings.files,
            names,
            trees: page.trees,
            formulas: page.formulas,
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
        document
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
        self.formulas
            .iter_mut()
            .for_each(|formula| formula.after = kept_before[formula.after]);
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
