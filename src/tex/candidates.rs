//! Which trees have the shape of a rule, and what their glyphs say for or against it.

use super::document::Document;
use super::page::{Glyph, Line, LineId, Obscurity, Shape, visible, walk};
use super::vocabulary::{Bar, Class, Gap, Side};
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeSet;

const OPENING: &str = "([{⟨⟦⌊⌈⦃⟪⦇";
const CLOSING: &str = ")]}⟩⟧⌋⌉⦄⟫⦈";

/// Looks at the trees of one document.
pub struct Candidates<'d> {
    document: &'d Document,
    /// For each command that nothing defines, how many trees have it.
    foreign: HashMap<Name, usize>,
}

/// A tree, as the rule that it may state.
pub struct Candidate<'d> {
    candidates: &'d Candidates<'d>,
    root: LineId,
    /// Each after its premises.
    lines: Vec<&'d Line>,
}

fn is_dots(line: &Line) -> bool {
    let mut shown = visible(&line.glyphs).peekable();
    shown.peek().is_some() && shown.all(|glyph| matches!(glyph.char(), Some('⋮' | '…' | '⋯' | '.')))
}

fn is_one_name(line: &Line) -> bool {
    line.premises.is_empty()
        && visible(&line.glyphs)
            .filter(|glyph| !glyph.is_script())
            .count()
            == 1
}

fn has(glyphs: &[Glyph], wanted: &str) -> bool {
    glyphs
        .iter()
        .any(|glyph| glyph.char().is_some_and(|c| wanted.contains(c)))
}

/// The letters that stand alone, and so are no part of a word such as `true`.
fn letters(glyphs: &[Glyph]) -> Vec<char> {
    let word = |glyph: &Glyph| match glyph.shape {
        Shape::Char(c, font, _) if c.is_alphabetic() => font.word,
        _ => None,
    };
    let runs = glyphs.chunk_by(|one, next| word(one).is_some() && word(one) == word(next));
    let alone = runs.filter_map(|run| run[0].char().filter(|_| run.len() == 1));
    alone
        .filter(|&c| c.is_alphabetic() && !matches!(c, 'λ' | 'Λ'))
        .collect()
}

/// Whether a glyph is more of the word or the name before it.
fn continues_name(one: &Glyph, next: &Glyph) -> bool {
    match (&one.shape, &next.shape) {
        (_, Shape::Subscript(_) | Shape::Char('\'' | '′', ..)) => true,
        (Shape::Char(_, font, _), Shape::Char(c, other, _)) => {
            font.word.is_some() && font == other && c.is_alphabetic()
        }
        _ => false,
    }
}

/// Whether a line is `Γ ⊢ t : T`, and each letter of `t` is bound in it or is in `Γ`.
fn is_closed_typing(glyphs: &[Glyph]) -> bool {
    let Some(turnstile) = glyphs.iter().position(|glyph| glyph.char() == Some('⊢')) else {
        return false;
    };
    let (context, judgement) = glyphs.split_at(turnstile);
    let Some(colon) = judgement
        .iter()
        .rposition(|glyph| glyph.char() == Some(':'))
    else {
        return false;
    };
    let term = &judgement[..colon];
    let mut known: HashSet<char> = HashSet::new();
    for entry in context.split(|glyph| glyph.char() == Some(',')) {
        let variable = entry.split(|glyph| glyph.char() == Some(':')).next();
        known.extend(
            letters(variable.unwrap_or_default())
                .into_iter()
                .filter(|c| c.is_lowercase()),
        );
    }
    for after_binder in term
        .split(|glyph| matches!(glyph.char(), Some('λ' | 'Λ')))
        .skip(1)
    {
        known.extend(letters(
            after_binder
                .split(|glyph| glyph.char() == Some('.'))
                .next()
                .unwrap_or_default(),
        ));
    }
    let used = letters(term);
    !used.is_empty() && used.iter().all(|letter| known.contains(letter))
}

impl Document {
    /// For each command that nothing defines, how many trees have it.
    pub fn foreign_commands(&self) -> HashMap<Name, usize> {
        let mut foreign = HashMap::new();
        for root in self.trees.iter().filter_map(|tree| tree.root.as_ref().ok()) {
            let mut own = HashSet::new();
            for line in self.lines_of(*root) {
                walk(&self.line(line).glyphs, &mut |glyph| {
                    if let Shape::Command(name, Obscurity::Foreign, _) = glyph.shape {
                        own.insert(name);
                    }
                });
            }
            for name in own {
                *foreign.entry(name).or_default() += 1;
            }
        }
        foreign
    }
}

impl<'d> Candidates<'d> {
    pub fn new(document: &'d Document) -> Self {
        let foreign = document.foreign_commands();
        Self { document, foreign }
    }

    /// `None` if its lines make no tree.
    pub fn get(&self, tree: usize) -> Option<Candidate<'_>> {
        let tree = &self.document.trees[tree];
        let root = *tree.root.as_ref().ok().filter(|_| !tree.is_chain)?;
        let lines = self.document.lines_of(root).into_iter();
        Some(Candidate {
            candidates: self,
            root,
            lines: lines.map(|line| self.document.line(line)).collect(),
        })
    }
}

impl Candidate<'_> {
    fn document(&self) -> &Document {
        self.candidates.document
    }

    fn is_blank(&self, line: LineId) -> bool {
        let line = self.document().line(line);
        line.premises.is_empty() && visible(&line.glyphs).next().is_none()
    }

    /// Whether it makes one inference at the most. Natural deduction draws more bars than that: one over an
    /// assumption that dots lead away from, and a broken one in the place of those dots.
    pub fn has_one_bar(&self) -> bool {
        let has_sequents = self.lines.iter().any(|line| has(&line.glyphs, "⊢"));
        let mut bars = 0;
        let mut pending = vec![(self.root, false)];
        while let Some((id, is_above_dots)) = pending.pop() {
            let line = self.document().line(id);
            // Under a dashed bar, `A` from `A ∧ B` is a step. From `[A]`, or from `A` to another letter, it is dots.
            let is_assumed = |&premise: &LineId| {
                let above = self.document().line(premise);
                has(&above.glyphs, "[")
                    || above.bar != Bar::None
                    || letters(&above.glyphs).len() < 2
            };
            let stands_for_dots = line.bar == Bar::Broken
                && !has_sequents
                && id != self.root
                && line.premises.iter().all(is_assumed);
            let is_assumption = is_above_dots && line.premises.iter().all(|&it| self.is_blank(it));
            let is_drawn = matches!(line.bar, Bar::Single | Bar::Double | Bar::Broken);
            bars += usize::from(is_drawn && !stands_for_dots && !is_assumption);
            let is_gap = stands_for_dots || line.bar == Bar::Dots || is_dots(line);
            pending.extend(line.premises.iter().map(|&premise| (premise, is_gap)));
        }
        bars == 1 || bars == 0 && self.lines.len() == 1
    }

    pub fn has_premises(&self) -> bool {
        self.count_of_lines() > 1
    }

    /// Its lines, but for the names of derivations that stand on a line with no bar between.
    fn statements(&self) -> Vec<&Line> {
        let mut statements = vec![self.document().line(self.root)];
        for below in &self.lines {
            let above = below
                .premises
                .iter()
                .map(|&premise| self.document().line(premise));
            statements
                .extend(above.filter(|line| below.bar != Bar::Invisible || !is_one_name(line)));
        }
        statements
    }

    /// Whether it has a letter or a command that could stand for anything.
    pub fn has_metavariable(&self) -> bool {
        let mut found = false;
        for line in self.statements() {
            found |= !letters(&line.glyphs).is_empty();
            walk(&line.glyphs, &mut |glyph| {
                found |= matches!(glyph.shape, Shape::Command(..) | Shape::Name(_));
                found |= glyph.parts().iter().any(|part| !letters(part).is_empty());
            });
        }
        found
    }

    /// How many different letters it has, each with its scripts.
    pub fn count_of_letters(&self) -> usize {
        let mut names = HashSet::new();
        for line in &self.lines {
            for name in line.glyphs.chunk_by(continues_name) {
                let is_accented = matches!(&name[0].shape, Shape::Accented(_, inner) if !letters(inner).is_empty());
                if is_accented || !letters(name).is_empty() {
                    names.insert(self.document().look_of(name));
                }
            }
        }
        names.len()
    }

    /// The relations of its conclusion that say what it judges. `→` and `:` may be parts of a term.
    pub fn relations(&self) -> BTreeSet<char> {
        let mut signs = BTreeSet::new();
        for glyph in &self.document().line(self.root).glyphs {
            if let Shape::Char(c, _, Class::Relation) = glyph.shape
                && !matches!(c, '→' | ':' | '↦' | '=')
            {
                signs.insert(c);
            }
        }
        signs
    }

    /// How many lines it has that show something.
    pub fn count_of_lines(&self) -> usize {
        self.lines
            .iter()
            .filter(|line| visible(&line.glyphs).next().is_some())
            .count()
    }

    /// Whether every line types a term with no free letter, whatever else in it may be unknown.
    pub fn types_closed_terms(&self) -> bool {
        let mut shown = self
            .lines
            .iter()
            .filter(|line| visible(&line.glyphs).next().is_some());
        shown.all(|line| is_closed_typing(&line.glyphs))
    }

    /// Whether its glyphs alone show that it is a step about particular terms, and no rule.
    #[cfg(feature = "builder")]
    pub fn is_concrete(&self) -> bool {
        self.has_premises() && (self.types_closed_terms() || !self.has_metavariable())
    }

    /// Whether its brackets pair up, and each of its commands is known or is a symbol that other trees have too.
    pub fn is_legible(&self) -> bool {
        self.lines.iter().all(|line| {
            let mut open = 0;
            let mut is_known = true;
            walk(&line.glyphs, &mut |glyph| match glyph.shape {
                Shape::Char(c, ..) => {
                    open += i64::from(OPENING.contains(c)) - i64::from(CLOSING.contains(c))
                }
                Shape::Command(_, Obscurity::Unknown, _) => is_known = false,
                Shape::Command(name, Obscurity::Foreign, _) => {
                    is_known &= self.candidates.foreign[&name] > 1
                }
                _ => {}
            });
            // A ket has a closing bracket alone, and a bra an opening one.
            let has_ket = has(&line.glyphs, "|") && has(&line.glyphs, "⟨⟩");
            is_known && (open == 0 || has_ket)
        })
    }

    /// The label of its lowest bar that has one, on the right or else on the left.
    pub fn label(&self) -> Option<String> {
        let line = self
            .lines
            .iter()
            .rev()
            .find(|line| !line.labels.is_empty())?;
        let label = line
            .labels
            .iter()
            .min_by_key(|label| label.side == Side::Left)?;
        let text = self.document().shown(&label.glyphs);
        let text = text.trim_end_matches([':', ' ', ',', '.']).trim_start();
        let inner = text
            .strip_prefix(['(', '['])
            .and_then(|it| it.strip_suffix([')', ']']));
        Some(inner.unwrap_or(text).trim().to_owned()).filter(|name| !name.is_empty())
    }

    /// Its premises with `;` between them, then `/`, and its conclusion.
    pub fn shows(&self) -> String {
        let (conclusion, above) = self.lines.split_last().expect("a tree has a root");
        let conclusion = self.document().shown(&conclusion.glyphs);
        let is_wide = |glyph: &Glyph| matches!(glyph.shape, Shape::Gap(gap) if gap >= Gap::Wide);
        let premises = above.iter().flat_map(|line| line.glyphs.split(is_wide));
        let mut texts: Vec<String> = premises.map(|it| self.document().shown(it)).collect();
        texts.retain(|text| !text.is_empty());
        format!("{} / {conclusion}", texts.join("; "))
            .trim_start()
            .to_owned()
    }
}
