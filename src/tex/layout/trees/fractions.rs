//! Trees that are drawn with `\frac`: `\frac{A \quad B}{A \land B}\,(\land I)`.
//!
//! A fraction is an inference if its parts are statements and no quantities. What stands close beside it is its label.

use super::malformed;
use crate::diagnostic::Site;
use crate::tex::layout::formulas::has_tree;
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Glyph, Label, Line, LineId, Obscurity, Shape, visible};
use crate::tex::vocabulary::{Bar, Class, Gap, Side};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;

/// The signs that make a statement, wherever they stand in a fraction.
const JUDGING: &str = "⊢⊣⊨⊩⊦:∶⇒⟹⇓↓→⟶↦⟼⇝↠↪⊸⊃↔⇔⟺▷⊳⊑⊒≡¬∀∃";
/// These stand between quantities too: a wedge product, a greatest common divisor.
const CONNECTIVES: &str = "∧∨⊥⊤&⅋";

fn is_wide(glyph: &Glyph) -> bool {
    matches!(glyph.shape, Shape::Gap(Gap::Wide | Gap::Break))
}

/// What the numerator or the denominator shows outside all brackets.
#[derive(Default)]
struct Part {
    is_judgement: bool,
    has_relation: bool,
    has_connective: bool,
    has_letter: bool,
    /// Digits, `+`, or letters side by side, as in a product.
    has_arithmetic: bool,
    /// Whether a wide gap parts two things that show.
    is_list: bool,
    /// A word after a gap that ends it, as in `n nat`.
    last_word: String,
}

impl Part {
    fn of(glyphs: &[Glyph]) -> Self {
        spend(glyphs.len() / 4);
        let mut part = Self::default();
        let mut depth = 0usize;
        let mut gap = Gap::None;
        let mut is_first = true;
        let mut follows_letter = false;
        for glyph in glyphs {
            if let Shape::Gap(own) = glyph.shape {
                gap = gap.max(own);
                continue;
            }
            part.is_list |= !is_first && depth == 0 && gap >= Gap::Wide;
            if let Shape::Char(c, font, class) = glyph.shape {
                let is_text = font.word.is_some() && c.is_ascii();
                let is_letter = c.is_alphabetic() && !is_text;
                let is_outside = depth == 0 && !is_text;
                part.is_judgement |= is_outside && JUDGING.contains(c);
                part.has_relation |= is_outside && class == Class::Relation && c != '|';
                part.has_connective |= is_outside && CONNECTIVES.contains(c);
                part.has_letter |= is_letter;
                part.has_arithmetic |= matches!(c, '0'..='9' | '+' | '-' | '−' | '·' | '⋅' | '/');
                part.has_arithmetic |= is_letter && follows_letter && gap < Gap::Wide;
                follows_letter = is_letter;
                let is_in_word = is_text && (gap > Gap::None || !part.last_word.is_empty());
                if gap > Gap::None || !is_in_word {
                    part.last_word.clear();
                }
                part.last_word.extend(is_in_word.then_some(c));
                match class {
                    Class::Opening => depth += 1,
                    Class::Closing if !matches!(c, '!' | '?') => depth = depth.saturating_sub(1),
                    _ => {}
                }
            }
            gap = Gap::None;
            is_first &= !glyph.is_visible();
        }
        part
    }
}

fn is_inference(above: &[Glyph], below: &[Glyph]) -> bool {
    if visible(below).next().is_none() {
        return false;
    }
    if has_tree(above) || has_tree(below) {
        return true;
    }
    let premises = Part::of(above);
    let conclusion = Part::of(below);
    let is_axiom = visible(above).next().is_none();
    let has_no_quantity = !premises.has_arithmetic && !conclusion.has_arithmetic;
    let is_logical = premises.has_connective || conclusion.has_connective || premises.is_list;
    let has_like_words = premises.last_word == conclusion.last_word
        || premises.last_word.len() > 2 && conclusion.has_letter && has_no_quantity;
    let is_named_judgement =
        conclusion.last_word.len() > 2 && (is_axiom || premises.has_letter && has_like_words);
    premises.is_judgement
        || conclusion.is_judgement
        || conclusion.has_relation && (premises.has_relation || is_axiom)
        || is_axiom && conclusion.has_letter
        || is_logical && has_no_quantity && (premises.has_letter || conclusion.has_letter)
        || is_named_judgement
}

fn first_command(glyphs: &[Glyph]) -> Option<Name> {
    match visible(glyphs).next()?.shape {
        Shape::Command(name, Obscurity::Foreign, _) => Some(name),
        _ => None,
    }
}

/// Whether some glyphs beside a tree may be its label. A typing, a sequent or a lone capital is a premise.
fn may_be_label(glyphs: &[Glyph]) -> bool {
    let mut shown = visible(glyphs).collect::<Vec<_>>();
    shown.pop_if(|last| last.char() == Some(':'));
    let is_premise = |glyph: &&Glyph| {
        matches!(glyph.char(), Some('⊢' | ':' | '⋮')) || matches!(glyph.shape, Shape::Fraction(..))
    };
    let is_mark = |glyph: &&Glyph| !matches!(glyph.char(), Some(',' | ';' | '.'));
    let is_in_brackets = shown
        .first()
        .is_some_and(|first| matches!(first.char(), Some('(' | '[')));
    let is_relation = |glyph: &&Glyph| matches!(glyph.char(), Some('≡' | '⊒' | '∈' | '∉' | '='));
    let is_statement = !is_in_brackets && shown.iter().skip(1).any(is_relation);
    let is_formula = |glyph: &&Glyph| match glyph.shape {
        Shape::Char(c, font, _) => c.is_uppercase() && font.word.is_none(),
        _ => matches!(glyph.shape, Shape::Subscript(_)),
    };
    shown.iter().any(is_mark)
        && !shown.iter().any(is_premise)
        && !is_statement
        && !shown.iter().all(is_formula)
}

/// Whether they are in brackets or start with a word, and so are a label even after a wide gap.
fn is_set_off(glyphs: &[Glyph]) -> bool {
    let first = visible(glyphs).next().map(|glyph| &glyph.shape);
    let last = visible(glyphs).next_back().and_then(Glyph::char);
    let has_word = visible(glyphs)
        .any(|glyph| matches!(glyph.shape, Shape::Char(_, font, _) if font.word.is_some()));
    let is_short = visible(glyphs).count() <= 4;
    matches!(first, Some(Shape::Char('(' | '[', ..))) && last == Some(')') && (has_word || is_short)
}

impl Typesetter<'_> {
    pub(in crate::tex::layout) fn fraction(
        &mut self,
        above: Vec<Glyph>,
        below: Vec<Glyph>,
        site: Site,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        if self.has_judging_word(&above, &below)
            || is_inference(&above, &below)
            || self.has_judging_command(&above, &below)
        {
            let root = self.inference_of(above, below, site);
            self.place_tree(root, site, style, out);
        } else {
            self.push(Shape::Fraction(above, below), site, style, out);
        }
    }

    /// The word of `add(0, n, n)` makes a statement once it has stood under a bar with nothing above.
    fn has_judging_word(&mut self, above: &[Glyph], below: &[Glyph]) -> bool {
        let shown = visible(below).map_while(Glyph::char);
        let word: String = shown.take_while(char::is_ascii_alphabetic).collect();
        let is_call =
            word.len() > 2 && visible(below).nth(word.len()).and_then(Glyph::char) == Some('(');
        if is_call && visible(above).next().is_none() {
            self.judging_words.insert(word.clone());
        }
        is_call && self.judging_words.contains(&word)
    }

    /// A command that lvec cannot read makes a statement if it starts a conclusion and a list of premises.
    /// From then on it is known for one.
    fn has_judging_command(&mut self, above: &[Glyph], below: &[Glyph]) -> bool {
        let Some(command) = first_command(below) else {
            return false;
        };
        let premises = above
            .split(is_wide)
            .filter(|premise| first_command(premise) == Some(command));
        if premises.count() > 1 {
            self.judging_commands.insert(command);
        }
        self.judging_commands.contains(&command)
    }

    fn inference_of(&mut self, mut above: Vec<Glyph>, mut below: Vec<Glyph>, site: Site) -> LineId {
        self.make_inferences(&mut above);
        self.make_inferences(&mut below);
        let labels = self.label_fractions(&above);
        let unlabelled = above
            .into_iter()
            .zip(labels)
            .filter(|(_, is_label)| !is_label);
        let premises = self.premises(unlabelled.map(|(glyph, _)| glyph).collect(), site);
        let labels = self.label_fractions(&below);
        let mut shown = below
            .iter()
            .zip(labels)
            .filter(|(glyph, is_label)| glyph.is_visible() && !is_label);
        if let (Some(root), None) = (
            shown.next().and_then(|(glyph, _)| glyph.tree()),
            shown.next(),
        ) {
            self.put_on_top(root, premises, site);
            return root;
        }
        let root = self.add_line(Line {
            glyphs: below,
            premises,
            bar: Bar::Single,
            labels: Vec::new(),
            site,
        });
        self.fractions.insert(root);
        root
    }

    /// In `\frac{A}{\frac{B}{C}}`, the one leaf of the denominator follows from the numerator.
    fn put_on_top(&mut self, root: LineId, premises: Vec<LineId>, site: Site) {
        let mut top = root;
        while let [only] = self.page.lines[top.0].premises[..] {
            spend(1);
            top = only;
        }
        let line = &mut self.page.lines[top.0];
        if line.bar != Bar::None {
            return self.refuse(
                root,
                site,
                malformed("this bar stands over several lines, or over another bar"),
            );
        }
        line.bar = Bar::Single;
        line.premises = premises;
    }

    /// Within an inference, a fraction of letters that stands on its own is one too: `\frac{A}{B}`.
    fn make_inferences(&mut self, glyphs: &mut [Glyph]) {
        for stretch in glyphs.split_mut(is_wide) {
            let Some(first) = stretch.iter().position(Glyph::is_visible) else {
                continue;
            };
            let rest = &stretch[first + 1..];
            let is_alone = visible(rest).next().is_none()
                || may_be_label(rest) && !Part::of(rest).has_relation;
            let glyph = &mut stretch[first];
            if let Shape::Fraction(above, below) = &mut glyph.shape
                && is_alone
                && Part::of(below).has_letter
            {
                let above = std::mem::take(above);
                let below = std::mem::take(below);
                glyph.shape = Shape::Tree(descend(|| self.inference_of(above, below, glyph.site)));
            }
        }
    }

    /// Gives each inference among some glyphs the labels beside it, and says which glyphs those are.
    pub(in crate::tex::layout) fn label_fractions(&mut self, glyphs: &[Glyph]) -> Vec<bool> {
        let mut is_label = vec![false; glyphs.len()];
        let is_edge = |glyph: &Glyph| is_wide(glyph) || glyph.tree().is_some();
        for (index, glyph) in glyphs.iter().enumerate() {
            let Some(root) = glyph.tree().filter(|root| self.fractions.contains(root)) else {
                continue;
            };
            let start = glyphs[..index]
                .iter()
                .rposition(is_edge)
                .map_or(0, |edge| edge + 1);
            let gaps = glyphs[index + 1..]
                .iter()
                .take_while(|it| !it.is_visible())
                .count();
            let next = index + 1 + gaps;
            let end = next + glyphs[next..].iter().take_while(|it| !is_edge(it)).count();
            let touches_next_tree = glyphs.get(end).is_some_and(|it| it.tree().is_some());
            let is_own = is_set_off(&glyphs[next..end]) && !touches_next_tree;
            let is_close = !glyphs[index..next].iter().any(is_wide) || is_own;
            let right = if is_close { next..end } else { next..next };
            for (side, range) in [(Side::Right, right), (Side::Left, start..index)] {
                let label = &glyphs[range.clone()];
                if may_be_label(label) && !is_label[range.clone()].contains(&true) {
                    is_label[range].fill(true);
                    self.page.lines[root.0].labels.push(Label {
                        side,
                        glyphs: label.to_vec(),
                    });
                }
            }
        }
        is_label
    }
}
