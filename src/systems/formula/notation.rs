//! Which sign of a tree parts a context from what it shows, and which words are relations.

use super::ranks::{Rank, is_connective, rank_of};
use super::tokens::{Kind, Token, outermost};
use crate::conventions::Role;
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
    let is_comma = |&at: &usize| at < 2 || !line[at - 2].is_quantifier();
    let has_comma = positions(line, |token| token.is(",")).iter().any(is_comma);
    let has_context = !positions(line, |it| {
        it.kind == Kind::Letter && it.plays(Role::SequentLetter)
    })
    .is_empty();
    let is_formula_letter = |it: &Token| it.core().is_uppercase() || it.plays(Role::FormulaLetter);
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
    let has_context = items.any(|item| matches!(item, [.., only] if only.kind == Kind::Letter && only.plays(Role::SequentLetter)));
    let is_other = sign.is_sign_of("=≠∈∉∋⊆⊇≡∼<↑↓") || ARROWS.contains(&sign.core());
    let follows_context = has_context || position == 0;
    (follows_context && !is_other).then_some(sign.core())
}

/// The first of the turnstiles of other trees that is one in these lines too. In `1 + 2 ⇒ 3` it is none.
fn borrowed_arrow(lines: &[&[Token]], arrows: &[char]) -> Option<char> {
    let root = lines.last()?;
    let tokens = || lines.iter().copied().flatten();
    if tokens().any(Token::is_turnstile) {
        return None;
    }
    let has_program = tokens().any(|token| token.is_any(&["λ", "⟨"]) || token.kind == Kind::Number);
    arrows.iter().copied().find(|&arrow| {
        let in_root = arrows_in(root, arrow).first().copied();
        let is_in_every_line = lines.iter().all(|line| arrows_in(line, arrow).len() == 1);
        let is_typing =
            in_root.is_some_and(|position| root[position..].iter().any(|token| token.is(":")));
        match ARROWS.contains(&arrow) {
            true => is_in_every_line && !has_program || is_typing && arrow != '→',
            false => in_root.is_some(),
        }
    })
}

impl Notation {
    /// The arrow that some lines show to be a turnstile.
    pub fn evident_arrow(lines: &[&[Token]]) -> Option<char> {
        if lines
            .iter()
            .any(|line| line.iter().any(|it| it.is_turnstile()))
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
        if has_relation || outer.iter().any(|token| is_connective(&token.text)) {
            return Vec::new();
        }
        let words = outer.windows(2).filter(follows_operand).map(|pair| pair[1]);
        let words = words.filter(|word| !is_call(word) && word.text.chars().count() > 1);
        words.map(|word| word.text.clone()).collect()
    }

    /// For the lines of one tree, the root last. `arrows` are turnstiles elsewhere in its document.
    pub fn of(lines: &[&[Token]], arrows: &[char], relation_words: &Rc<HashSet<String>>) -> Self {
        let mut notation = Self {
            arrow: Self::evident_arrow(lines).or_else(|| borrowed_arrow(lines, arrows)),
            relation_words: relation_words.clone(),
            ..Self::default()
        };
        notation.has_zones = notation.shows_zones(lines);
        notation.judgement = notation.shared_relation(lines);
        notation
    }

    /// `Γ; x : A ⊢` over `Γ ⊢` has `;` for a comma. Beside a comma, or as often in each line, it parts zones.
    fn shows_zones(&self, lines: &[&[Token]]) -> bool {
        let mut counts = HashSet::new();
        let mut has_comma = false;
        for line in lines {
            if let Some(turnstile) = self.turnstile_in(line) {
                let left = &line[..turnstile];
                counts.insert(positions(left, |token| token.is(";")).len());
                let parts_members = |&comma: &usize| comma < 2 || !left[comma - 2].is_quantifier();
                has_comma |= positions(left, |token| token.is(","))
                    .iter()
                    .any(parts_members);
            }
        }
        counts.len() == 1 || has_comma
    }

    /// The one relation of a line, right of its turnstile, unless that is known to be a judgement.
    fn relation_of<'l>(&self, line: &'l [Token]) -> Option<&'l str> {
        let right = &line[self.turnstile_in(line).map_or(0, |position| position + 1)..];
        let is_relation = |token: &Token| {
            let may_judge = |rank| {
                matches!(
                    rank,
                    Rank::Equality | Rank::Order | Rank::Judgement | Rank::Typing | Rank::Cons
                )
            };
            token.kind == Kind::Sign(Class::Relation) && rank_of(&token.text).is_none_or(may_judge)
        };
        let [only] = positions(right, is_relation)[..] else {
            return None;
        };
        let sign = &*right[only].text;
        (sign != ":" && rank_of(sign) != Some(Rank::Judgement)).then_some(sign)
    }

    fn shared_relation(&self, lines: &[&[Token]]) -> Option<String> {
        let mut tokens = lines.iter().copied().flatten();
        if tokens.any(|token| token.is_sign_of("∧∨¬∀∃")) {
            return None;
        }
        let first = self.relation_of(lines.first()?)?;
        let is_shared = lines
            .iter()
            .all(|line| self.relation_of(line) == Some(first));
        is_shared.then(|| first.to_owned())
    }

    pub fn turnstile_in(&self, line: &[Token]) -> Option<usize> {
        let is_turnstile = |token: &Token| match self.arrow {
            Some(arrow) => token.is_sign() && token.core() == arrow,
            None => token.is_turnstile(),
        };
        outermost(line)
            .find(|(_, it)| is_turnstile(it))
            .map(|(position, _)| position)
    }
}
