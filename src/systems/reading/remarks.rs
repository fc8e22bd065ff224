//! What stands in a label, beside a rule or after it: a name, conditions, or words that lvec cannot read.
//!
//! `(Div, if n ≠ 0)` has a name and a condition. Whatever else mentions a letter of the rule, as
//! `unless n = 0` does, is a condition that nothing decides.

use super::labels::{Label, is_label_word};
use crate::conventions::Role;
use crate::systems::formula::{Kind, Token, outermost, spelling};
use crate::tex::{Class, Gap};
use hashbrown::HashSet;

#[derive(Clone)]
pub enum Proviso {
    /// It is meant as it stands.
    Stated(Vec<Token>),
    Unread(Vec<Token>),
}

/// A label or an aside of a rule.
#[derive(Default)]
pub struct Remark {
    /// Set if it has conditions, and a name besides.
    pub name: Option<String>,
    pub provisos: Vec<Proviso>,
}

/// What is known of the rule that a remark is about.
pub struct Subject<'s> {
    /// The texts of its letters.
    pub letters: HashSet<&'s str>,
    /// The marks of its assumptions.
    pub marks: &'s [String],
    /// Whether a step of the document has this label.
    pub is_label: &'s dyn Fn(&Label) -> bool,
}

/// A part that commas, "and", wide gaps or brackets set off.
#[derive(Clone, Copy)]
struct Segment<'t> {
    tokens: &'t [Token],
    /// Whether it has brackets around it, or a comma after it.
    is_delimited: bool,
}

/// Without the punctuation of the sentence around it.
pub fn trimmed(tokens: &[Token]) -> &[Token] {
    let start = tokens.iter().take_while(|token| token.is(",")).count();
    let last = tokens
        .iter()
        .rposition(|token| !token.is_any(&[",", ".", ";"]));
    last.map_or(&[], |last| &tokens[start..=last])
}

/// What one pair of round or square brackets around all the tokens holds.
fn enclosed(tokens: &[Token]) -> Option<&[Token]> {
    let [first, inner @ .., last] = tokens else {
        return None;
    };
    let is_one_pair = last.kind == Kind::Close && outermost(tokens).count() == 2;
    (is_one_pair && first.is_any(&["(", "["])).then_some(inner)
}

/// Whether a new segment starts at a token, though nothing but space stands before it.
fn starts_segment(previous: &Token, token: &Token) -> bool {
    let is_operator =
        |token: &Token| matches!(token.kind, Kind::Sign(Class::Relation | Class::Binary));
    if token.kind == Kind::Close
        || is_operator(token)
        || previous.is_sign() && previous.plays(Role::ConditionSign)
    {
        return false;
    }
    let opens = token.is_any(&["(", "["]);
    let follows_group = previous.is_any(&[")", "]"]);
    token.gap >= Some(Gap::Wide)
        || opens
            && (token.is_spaced() || follows_group)
            && previous.kind != Kind::Sign(Class::Binary)
}

fn add_segments<'t>(tokens: &'t [Token], is_enclosed: bool, segments: &mut Vec<Segment<'t>>) {
    let mut add = |tokens: &'t [Token], is_delimited: bool| match enclosed(trimmed(tokens)) {
        Some(inner) => crate::trusted::limits::descend(|| add_segments(inner, true, segments)),
        None if trimmed(tokens).is_empty() => {}
        None => segments.push(Segment {
            tokens: trimmed(tokens),
            is_delimited,
        }),
    };
    let mut start = 0;
    for (position, token) in outermost(tokens) {
        let is_conjunction =
            token.is_word_of(Role::Conjunction) && position > start && position + 1 < tokens.len();
        if token.is_any(&[",", ";"]) || is_conjunction && has_relation(&tokens[start..position]) {
            add(&tokens[start..position], true);
            start = position + 1;
        } else if position > start {
            // `(Div) n ≠ 0` has its name first.
            let follows_name = token.is_spaced()
                && token.is_name()
                && enclosed(&tokens[start..position]).is_some();
            if follows_name || starts_segment(&tokens[position - 1], token) {
                add(&tokens[start..position], false);
                start = position;
            }
        }
    }
    add(&tokens[start..], is_enclosed && start == 0);
}

fn segments(tokens: &[Token]) -> Vec<Segment<'_>> {
    let mut segments = Vec::new();
    add_segments(tokens, false, &mut segments);
    segments
}

/// Whether a sign such as `<` stands between two operands. In `=E` and in `S-≤-Trans` it does not.
fn has_relation(tokens: &[Token]) -> bool {
    tokens.windows(3).any(|three| {
        let has_left =
            matches!(three[0].kind, Kind::Letter | Kind::Close | Kind::Number) || three[0].is("|");
        has_left
            && three[1].is_sign()
            && three[1].plays(Role::ConditionSign)
            && three[2].kind != Kind::Close
    })
}

impl Subject<'_> {
    fn has(&self, token: &Token) -> bool {
        token.is_name() && self.letters.contains(&*token.text)
    }

    /// Whether a segment speaks of a letter. In `∧E`, `T-App`, `Cut_A` and `Ax`, the letter is only part of a name.
    fn is_mentioned_in(&self, tokens: &[Token]) -> bool {
        let is_run = tokens.iter().all(Token::is_name)
            && tokens[1..].iter().all(|token| token.gap.is_none());
        let has_word = tokens.iter().any(|token| {
            matches!(token.kind, Kind::Word | Kind::Number) && token.text.chars().count() > 1
                || token.kind == Kind::Number
        });

        for (position, token) in tokens.iter().enumerate() {
            let index = token
                .text
                .split_once(['_', '^'])
                .map_or("", |(_, index)| index);
            let compares = index
                .trim_end_matches(|c: char| !c.is_alphanumeric())
                .chars()
                .skip(1)
                .any(|c| Role::ConditionSign.has_char(c));
            if compares && self.letters.iter().any(|letter| index.contains(letter)) {
                return true;
            }
            if !self.has(token) {
                continue;
            }
            let is_hyphen = |other: Option<&Token>| other.is_some_and(|other| other.is("-"));
            let is_hyphenated =
                is_hyphen(tokens[..position].last()) || is_hyphen(tokens.get(position + 1));
            let is_whole_script = tokens[..position].last().is_some_and(Token::opens_script)
                && tokens
                    .get(position + 1)
                    .is_none_or(|next| next.kind == Kind::Close || next.is(","));
            let is_in_name = is_run
                || is_whole_script
                || is_hyphenated && !tokens.iter().any(Token::is_spaced)
                || is_label_word(&token.text) && !has_word;
            if !is_in_name || has_relation(tokens) {
                return true;
            }
        }
        false
    }

    /// Whether what stands next to a condition is surely a name. `unless` and `mod 2` are none.
    fn is_name(&self, segment: Segment) -> bool {
        let tokens = segment.tokens;
        let is_lead =
            |token: &Token| token.is_word_of(Role::Lead) || token.is_word_of(Role::OtherLead);
        if (self.is_label)(&Label::plain(&spelling(tokens))) {
            return true;
        }
        let is_one_word = !tokens[1..]
            .iter()
            .any(|token| token.is_spaced() && token.kind != Kind::Letter);
        let is_plain_word = tokens
            .iter()
            .all(|token| token.is_sign() || token.text.chars().all(char::is_lowercase));
        is_one_word && !tokens.iter().any(is_lead) && (segment.is_delimited || !is_plain_word)
    }

    pub fn remark(&self, tokens: &[Token]) -> Remark {
        let mut segments = segments(tokens);
        segments.retain(|segment| !self.marks.contains(&spelling(segment.tokens)));
        let is_condition = |segment: &Segment| {
            let is_lone_letter = matches!(segment.tokens, [only] if self.has(only) && !(self.is_label)(&Label::plain(&only.text)));
            has_relation(segment.tokens)
                || self.is_mentioned_in(segment.tokens)
                || is_lone_letter && segments.len() > 1
        };
        if !segments.iter().any(is_condition) {
            return Remark::default();
        }
        let ends = [0, segments.len() - 1];
        let named = ends
            .into_iter()
            .find(|&end| !is_condition(&segments[end]) && self.is_name(segments[end]));
        let name = named.map(|end| spelling(segments.remove(end).tokens));
        let provisos = match conditions(&segments) {
            Some(conditions) => conditions.into_iter().map(Proviso::Stated).collect(),
            None => vec![Proviso::Unread(self.with_letters(trimmed(tokens)))],
        };
        Remark { name, provisos }
    }

    /// In `if n is even`, set as text, `n` is the letter all the same.
    fn with_letters(&self, tokens: &[Token]) -> Vec<Token> {
        let mut tokens = tokens.to_vec();
        for token in tokens.iter_mut().filter(|token| self.has(token)) {
            token.kind = Kind::Letter;
        }
        tokens
    }

    /// The conditions in the sentence that goes on after a rule. A long one with no word such as "if" is about something else.
    pub fn sequel(&self, tokens: &[Token]) -> Vec<Proviso> {
        const MOST_WORDS: usize = 8;
        let is_led = tokens.first().is_some_and(|first| {
            first.kind != Kind::Word
                || first.is_word_of(Role::Lead)
                || first.is_word_of(Role::OtherLead)
        });
        let is_short = tokens
            .iter()
            .filter(|token| token.kind == Kind::Word)
            .count()
            <= MOST_WORDS;
        let mentions = tokens
            .iter()
            .any(|token| token.kind == Kind::Letter && self.has(token));
        match mentions && (is_led || is_short) {
            true => self.remark(tokens).provisos,
            false => Vec::new(),
        }
    }
}

/// Each segment as a condition, if all are conditions. `x, y ∉ FV(t)` is two.
fn conditions(segments: &[Segment]) -> Option<Vec<Vec<Token>>> {
    let mut conditions = Vec::new();
    let mut waiting: Vec<&Token> = Vec::new();
    for segment in segments {
        let leads = segment
            .tokens
            .iter()
            .take_while(|token| token.is_word_of(Role::Lead));
        let tokens = respelt(&segment.tokens[leads.count()..]);
        match &tokens[..] {
            [] => {}
            [only] if only.kind == Kind::Letter => waiting.push(segment.tokens.last()?),
            [first, rest @ ..] => {
                let is_predicate = tokens.iter().all(|token| token.kind != Kind::Letter);
                let shares = first.kind == Kind::Letter && rest.first().is_some_and(Token::is_sign);
                if !waiting.is_empty() && !shares || is_predicate && !has_relation(&tokens) {
                    return None;
                }
                for letter in waiting.drain(..) {
                    conditions.push([std::slice::from_ref(letter), rest].concat());
                }
                conditions.push(tokens);
            }
        }
    }
    waiting.is_empty().then_some(conditions)
}

/// The side conditions in the label of a step. They are decided too, but its rule says which the step needs.
pub fn conditions_of_step(tokens: &[Token]) -> Vec<Vec<Token>> {
    let segments = segments(tokens);
    let with_relation = segments
        .iter()
        .filter(|segment| has_relation(segment.tokens));
    with_relation
        .flat_map(|segment| conditions(&[*segment]))
        .flatten()
        .collect()
}

/// A premise as the lines that it holds: `m = n + 1, n > 0` and `x, y ∉ FV(t)` are two each.
pub fn lines_of_premise(tokens: &[Token]) -> Vec<Vec<Token>> {
    let is_formula = |token: &Token| {
        token.is_turnstile() || token.is_quantifier() || token.is_word_of(Role::ContinuingWord)
    };
    let is_led = tokens
        .first()
        .is_some_and(|first| first.is_word_of(Role::Lead));
    let has_list =
        outermost(tokens).any(|(_, token)| token.is(",") || token.is_word_of(Role::Conjunction));
    let listed = match (is_led || has_list) && !tokens.iter().any(is_formula) {
        true => conditions(&segments(tokens)),
        false => None,
    };
    let listed =
        listed.filter(|lines| !lines.is_empty() && lines.iter().all(|line| has_relation(line)));
    listed.unwrap_or_else(|| vec![respelt(tokens)])
}

/// `x is not free in Γ` as `x ∉ FV(Γ)`, and `x is new` as `x fresh`.
fn respelt(tokens: &[Token]) -> Vec<Token> {
    let Some((subject, later)) = tokens.split_first() else {
        return Vec::new();
    };
    let words = later.iter().take_while(|token| token.kind == Kind::Word);
    let words: Vec<&str> = words.map(|token| &*token.text).collect();
    let rest = &later[words.len()..];
    let token = |kind, text: &str| Token::new(kind, text, later[0].site);
    let relation = |text: &str| token(Kind::Sign(Class::Relation), text);
    match (words.strip_prefix(&["is"]).unwrap_or(&words), rest) {
        ([word], []) if Role::Fresh.has(word) => vec![subject.clone(), relation("fresh")],
        (["not", "free", "in"], [_, ..]) => {
            let head = [
                subject.clone(),
                relation("∉"),
                token(Kind::Word, "FV"),
                token(Kind::Open, "("),
            ];
            [&head, rest, &[token(Kind::Close, ")")]].concat()
        }
        _ => tokens.to_vec(),
    }
}
