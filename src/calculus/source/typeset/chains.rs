//! Cutting a display into the lines of a reduction.
//!
//! `t : A \to B \\ \to^* r` has two lines: an arrow after a colon belongs to the type, unless it stands
//! at the edge of a cell, is long, has a script, or is followed by what can only be a term.

use crate::calculus::source::derivation::Steps;
use crate::calculus::source::written::outline::rewrite_named;
use crate::diagnostic::{Diagnostic, Reason, Site, quoted};
use crate::tex::{Document, Gap, Glyph, Shape, plain_text, visible};
use crate::trusted::calculus::certificate::RewriteRule;

type Read<T> = Result<T, Diagnostic>;

/// A term, perhaps with its type, and how it is reached from the one before.
pub struct Link {
    pub steps: Steps,
    pub glyphs: Vec<Glyph>,
}

/// An arrow with what is written on it.
struct Arrow<'g> {
    sign: char,
    scripts: Vec<&'g [Glyph]>,
    /// How many glyphs it takes.
    length: usize,
}

fn arrow_at(glyphs: &[Glyph]) -> Option<Arrow<'_>> {
    let mut arrow = match &glyphs.first()?.shape {
        &Shape::Char(sign @ ('→' | '⟶' | '↠'), ..) => Arrow {
            sign,
            scripts: Vec::new(),
            length: 1,
        },
        Shape::Stacked { base, remark, .. } => {
            let start = base.iter().position(Glyph::is_visible)?;
            let mut inner = arrow_at(&base[start..])?;
            visible(&base[start + inner.length..])
                .next()
                .is_none()
                .then_some(())?;
            inner.scripts.push(remark);
            Arrow { length: 1, ..inner }
        }
        _ => return None,
    };
    for (index, glyph) in glyphs.iter().enumerate().skip(1) {
        match &glyph.shape {
            Shape::Subscript(script) | Shape::Superscript(script) => {
                arrow.scripts.push(script);
                arrow.length = index + 1;
            }
            Shape::Gap(Gap::None) => {}
            _ => break,
        }
    }
    Some(arrow)
}

fn is_apart(glyph: &Glyph) -> bool {
    matches!(glyph.shape, Shape::Gap(Gap::Wide | Gap::Break))
}

fn has_break<'g>(glyphs: impl Iterator<Item = &'g Glyph>) -> bool {
    let mut gaps = glyphs.take_while(|glyph| !glyph.is_visible());
    gaps.any(|glyph| matches!(glyph.shape, Shape::Gap(Gap::Break)))
}

/// Whether what stands before the next arrow has a `λ`, or a type of its own.
fn starts_with_term(glyphs: &[Glyph]) -> bool {
    let mut own = (0..glyphs.len()).take_while(|&at| arrow_at(&glyphs[at..]).is_none());
    own.any(|at| matches!(glyphs[at].char(), Some('λ' | ':')))
}

/// The rule in a remark such as `(B)` or `by rule A2`.
fn rule_in(remark: &[Glyph]) -> Option<RewriteRule> {
    let text = plain_text(remark).replace(|c| "()[] ,.".contains(c), "");
    rewrite_named(text.trim_start_matches("by").trim_start_matches("rule"))
}

struct Cutter<'d> {
    document: &'d Document,
}

impl Cutter<'_> {
    fn unreadable<T>(&self, site: Site, headline: &str, hint: &str) -> Read<T> {
        let fault = Diagnostic::unreadable(Reason::Syntax, headline).hint(hint);
        Err(self.document.point(site, fault))
    }

    fn steps(&self, arrow: &Arrow, site: Site) -> Read<Steps> {
        let mut is_many = arrow.sign == '↠';
        let mut rule = None;
        for script in &arrow.scripts {
            let text = plain_text(script).replace(' ', "");
            let name = text.trim_matches(['*', '∗', '⋆', '(', ')']);
            is_many |= text.contains(['*', '∗', '⋆']);
            let is_plain = visible(script)
                .all(|it| it.char().is_some() || matches!(it.shape, Shape::Subscript(_)));
            match rewrite_named(name) {
                None if name.is_empty() && is_plain => {}
                Some(named) if rule.is_none() && is_plain => rule = Some(named),
                _ => {
                    let headline = format!(
                        "lvec cannot tell what {} on this arrow says",
                        quoted(&self.document.shown(script))
                    );
                    return self.unreadable(
                        site,
                        &headline,
                        "an arrow takes a star, and one rule of Figure 1, such as `B` or `A2`",
                    );
                }
            }
        }
        Ok(if is_many {
            Steps::Any(rule)
        } else {
            Steps::One(rule)
        })
    }

    /// A line without the punctuation and the name of a rule that may follow it.
    fn link(&self, mut steps: Steps, mut glyphs: &[Glyph], arrow: Site) -> Read<Link> {
        let is_padding =
            |glyph: &Glyph| !glyph.is_visible() || matches!(glyph.shape, Shape::Tag(_));
        let is_ending =
            |glyph: &Glyph| is_padding(glyph) || matches!(glyph.char(), Some('.' | ',' | ';'));
        let start = glyphs
            .iter()
            .position(|it| !is_padding(it) && it.char() != Some('⊢'));
        let Some(start) = start else {
            return self.unreadable(
                arrow,
                "a term is missing next to this arrow",
                "a reduction is `t \\to r \\to^* s`",
            );
        };
        glyphs = &glyphs[start..];
        let trimmed = |glyphs: &[Glyph]| {
            glyphs
                .iter()
                .rposition(|it| !is_ending(it))
                .map_or(0, |last| last + 1)
        };
        glyphs = &glyphs[..trimmed(glyphs)];
        let joins = |glyph: Option<&Glyph>| {
            glyph
                .and_then(Glyph::char)
                .is_some_and(|c| "+-−·⋅:→=".contains(c))
        };
        for (at, _) in glyphs
            .iter()
            .enumerate()
            .filter(|(_, glyph)| is_apart(glyph))
        {
            let (before, after) = glyphs.split_at(at);
            if joins(visible(before).next_back()) || joins(visible(after).next()) {
                continue;
            }
            steps = match (steps, rule_in(after)) {
                (Steps::One(None), Some(rule)) => Steps::One(Some(rule)),
                (Steps::Any(None), Some(rule)) => Steps::Any(Some(rule)),
                _ => {
                    let site = visible(after).next().map_or(arrow, |first| first.site);
                    let hint = "beside a line, lvec reads the name of one rule; a term goes on in another cell before or after a `+`";
                    return self.unreadable(
                        site,
                        "lvec cannot tell whether this is part of the term, or a remark",
                        hint,
                    );
                }
            };
            glyphs = &before[..trimmed(before)];
            break;
        }
        if let Some(sign) = glyphs
            .iter()
            .find(|it| matches!(it.char(), Some('⊢' | '=')))
        {
            let hint = "give a variable its type with `% lvec: assume x : U;`, and unfold a name without a step";
            return self.unreadable(
                sign.site,
                "a line of a reduction is a term, or `t : T`",
                hint,
            );
        }
        Ok(Link {
            steps,
            glyphs: glyphs.to_vec(),
        })
    }
}

/// Two lines at least. `site` is that of the display.
pub fn links(glyphs: &[Glyph], site: Site, document: &Document) -> Read<Vec<Link>> {
    let cutter = Cutter { document };
    let mut links = Vec::new();
    let mut steps = Steps::Any(None);
    let mut latest_arrow = site;
    let mut start = 0;
    let mut depth = 0;
    let mut in_binder = false;
    let mut in_type = false;
    for (at, glyph) in glyphs.iter().enumerate() {
        match glyph.char() {
            Some('(' | '[' | '{') => depth += 1,
            Some(')' | ']' | '}') => depth -= 1,
            Some('λ') if depth == 0 => in_binder = true,
            Some('.') if depth == 0 => in_binder = false,
            Some(':') if depth == 0 && !in_binder => in_type = true,
            _ => {}
        }
        let Some(arrow) = arrow_at(&glyphs[at..]).filter(|_| depth == 0 && !in_binder) else {
            continue;
        };
        let after = &glyphs[at + arrow.length..];
        let is_at_edge = has_break(glyphs[..at].iter().rev()) || has_break(after.iter());
        let is_marked = arrow.sign != '→' || !arrow.scripts.is_empty();
        if in_type && !is_at_edge && !is_marked && !starts_with_term(after) {
            continue;
        }
        latest_arrow = glyph.site;
        links.push(cutter.link(steps, &glyphs[start..at], latest_arrow)?);
        steps = cutter.steps(&arrow, latest_arrow)?;
        start = at + arrow.length;
        in_type = false;
    }
    if links.is_empty() {
        let hint = "after a type, start a new row for the next step, or use `\\longrightarrow`";
        return cutter.unreadable(site, "this display has no step `\\to` or `\\to^*`", hint);
    }
    links.push(cutter.link(steps, &glyphs[start..], latest_arrow)?);
    Ok(links)
}
