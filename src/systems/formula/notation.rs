//! Which sign of a tree parts a context from what it shows, and which words are relations.

use super::ranks::{Rank, is_connective, rank_of};
use super::tokens::{Kind, TURNSTILES, Token, outermost};
use crate::tex::Class;
use hashbrown::HashSet;
use std::rc::Rc;

const ARROWS: [char; 4] = ['⇒', '⟹', '⟶', '→'];

#[derive(Clone, Default)]
pub struct Notation {
    /// The arrow, or the other sign, that stands for a turnstile.
    pub arrow: Option<char>,
    /// Whether `;` parts the zones of a context. Otherwise it is a comma there.
    pub(super) has_zones: bool,
    /// The relation that every line is about, which holds least tightly: `≤` in `A → B ≤ C → D`.
    pub(super) judgement: Option<String>,
    /// Words such as `nat` in `n nat`.
    pub(super) relation_words: Rc<HashSet<String>>,
}

fn positions(line: &[Token], is_wanted: impl Fn(&Token) -> bool) -> Vec<usize> {
    let wanted = outermost(line).filter(|(_, token)| is_wanted(token));
    wanted.map(|(position, _)| position).collect()
}

fn arrows_in(line: &[Token], arrow: char) -> Vec<usize> {
    positions(line, |token| token.is_sign() && token.core() == arrow)
}

/// Whether an arrow can only be a turnstile: a side of it is empty, or is a list of formulas.
fn shows_sequent(line: &[Token], arrow: char) -> bool {
    let Some(&position) = arrows_in(line, arrow).first() else {
        return false;
    };
    let is_comma = |&at: &usize| at < 2 || !line[at - 2].is_sign_of("∀∃");
    let has_comma = positions(line, |token| token.is(",")).iter().any(is_comma);
    let has_context = !positions(line, |it| {
        it.kind == Kind::Letter && "ΓΔ".contains(it.core())
    })
    .is_empty();
    let is_formula_letter = |it: &Token| it.core().is_uppercase() || "φϕψχθpqr".contains(it.core());
    let is_logical = line.iter().any(|it| is_connective(&it.text))
        || line
            .iter()
            .all(|it| it.is_sign() || it.kind == Kind::Letter && is_formula_letter(it));
    let has_empty_side = position == 0 || position + 1 == line.len();
    has_empty_side || has_context || has_comma && is_logical
}

/// A sign such as `⊩` or `▷` is a turnstile where it is the first of its line, and a context or nothing comes before it.
fn sign_after_context(line: &[Token]) -> Option<char> {
    let is_relation = |it: &Token| {
        it.kind == Kind::Sign(Class::Relation) && !it.is_sign_of(":→⊸⊃|") || it.is_sign_of("▷")
    };
    let (position, sign) = outermost(line).find(|(_, it)| is_relation(it))?;
    let mut items = line[..position].split(|it| it.is_any(&[",", ";"]));
    let has_context = items.any(|item| matches!(item, [.., only] if only.kind == Kind::Letter && "ΓΔ".contains(only.core())));
    let is_other = sign.is_sign_of("=≠∈∉∋⊆⊇≡∼<↑↓") || ARROWS.contains(&sign.core());
    (!is_other && (has_context || position == 0)).then(|| sign.core())
}

impl Notation {
    /// The arrow that some lines show to be a turnstile.
    pub fn evident_arrow(lines: &[&[Token]]) -> Option<char> {
        if lines
            .iter()
            .any(|line| line.iter().any(|it| it.is_sign_of(TURNSTILES)))
        {
            return None;
        }
        let root = lines.last()?;
        let is_usual = |arrow: char| {
            let with = lines.iter().filter(|it| !arrows_in(it, arrow).is_empty());
            !arrows_in(root, arrow).is_empty() && 2 * with.count() >= lines.len()
        };
        let of_arrows = ARROWS
            .into_iter()
            .find(|&arrow| is_usual(arrow) && lines.iter().any(|it| shows_sequent(it, arrow)));
        sign_after_context(root).or(of_arrows)
    }

    /// The words of a rule's conclusion that stand where an operator would: `plus` and `is` in `a plus b is c`.
    pub fn relation_words_of(line: &[Token]) -> Vec<String> {
        let outer: Vec<&Token> = outermost(line).map(|(_, token)| token).collect();
        let has_relation = outer
            .iter()
            .any(|it| it.kind == Kind::Sign(Class::Relation));
        let follows_operand = |pair: &&[&Token]| {
            matches!(pair[0].kind, Kind::Letter | Kind::Close) && pair[1].kind == Kind::Word
        };
        let is_call = |word: &&Token| {
            outer
                .windows(2)
                .any(|it| it[0].text == word.text && it[1].is("(") && !it[1].is_spaced())
        };
        let words = outer.windows(2).filter(follows_operand).map(|pair| pair[1]);
        let words =
            words.filter(|word| !has_relation && !is_call(word) && word.text.chars().count() > 1);
        let is_logic = outer.iter().any(|it| is_connective(&it.text));
        words
            .filter(|_| !is_logic)
            .map(|word| word.text.clone())
            .collect()
    }

    /// For the lines of one tree, the root last. `arrows` are turnstiles elsewhere in its document.
    pub fn of(lines: &[&[Token]], arrows: &[char], relation_words: &Rc<HashSet<String>>) -> Self {
        let has_turnstile = lines
            .iter()
            .any(|line| line.iter().any(|it| it.is_sign_of(TURNSTILES)));
        let is_in_every_line =
            |&arrow: &char| lines.iter().all(|it| arrows_in(it, arrow).len() == 1);
        let has_program = lines.iter().any(|line| {
            line.iter()
                .any(|it| it.is_sign_of("λ") || it.is("⟨") || it.kind == Kind::Number)
        });
        let is_typing = |line: &&[Token], arrow: char| {
            arrows_in(line, arrow)
                .first()
                .is_some_and(|&it| line[it..].iter().any(|it| it.is(":")))
        };
        let is_turnstile = |arrow: &char| match ARROWS.contains(arrow) {
            true => {
                !has_program && is_in_every_line(arrow)
                    || *arrow != '→' && lines.last().is_some_and(|it| is_typing(it, *arrow))
            }
            false => lines
                .last()
                .is_some_and(|it| !arrows_in(it, *arrow).is_empty()),
        };
        let borrowed = arrows
            .iter()
            .copied()
            .filter(|_| !has_turnstile)
            .find(is_turnstile);
        let mut notation = Self {
            arrow: Self::evident_arrow(lines).or(borrowed),
            relation_words: relation_words.clone(),
            ..Self::default()
        };
        let mut zones = lines.iter().filter_map(|line| {
            let left = &line[..notation.turnstile_in(line)?];
            Some(positions(left, |token| token.is(";")).len())
        });
        let has_zones = zones
            .next()
            .is_some_and(|first| zones.all(|count| count == first));
        notation.has_zones = has_zones;
        let relation_of = |line: &&[Token]| {
            let right = &line[notation.turnstile_in(line).map_or(0, |it| it + 1)..];
            let is_relation = |it: &Token| {
                it.kind == Kind::Sign(Class::Relation)
                    && rank_of(&it.text).is_none_or(|rank| {
                        matches!(
                            rank,
                            Rank::Equality | Rank::Order | Rank::Judgement | Rank::Typing
                        )
                    })
            };
            match positions(right, is_relation)[..] {
                [only]
                    if right[only].text != ":"
                        && rank_of(&right[only].text) != Some(Rank::Judgement) =>
                {
                    Some(right[only].text.clone())
                }
                _ => None,
            }
        };
        let is_logic = lines
            .iter()
            .any(|line| line.iter().any(|it| it.is_sign_of("∧∨¬∀∃")));
        let first = lines.first().and_then(relation_of).filter(|_| !is_logic);
        notation.judgement = first.filter(|it| {
            lines
                .iter()
                .all(|line| relation_of(line).as_ref() == Some(it))
        });
        notation
    }

    pub fn turnstile_in(&self, line: &[Token]) -> Option<usize> {
        let is_turnstile = |token: &Token| match self.arrow {
            Some(arrow) => token.is_sign() && token.core() == arrow,
            None => token.is_sign_of(TURNSTILES),
        };
        outermost(line)
            .find(|(_, it)| is_turnstile(it))
            .map(|(position, _)| position)
    }
}
