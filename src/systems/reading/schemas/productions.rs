//! The productions of a grammar such as `v ::= true | λx.t`.

use crate::systems::formula::{Kind, Notation, Parser, Ranking, Token, base, outermost};
use crate::systems::reading::remarks::trimmed;
use crate::systems::reading::system::Production;
use crate::tex::Gap;
use crate::trusted::systems::{Formula, Formulas};

fn is_apart(token: &Token) -> bool {
    token.gap >= Some(Gap::Wide) && token.kind != Kind::Close
}

/// What stands right of `::=`. What follows a production in its row describes it, and is passed over.
fn alternatives(right: &[Token]) -> Vec<&[Token]> {
    let has_bars = outermost(right).any(|(_, token)| token.is("|"));
    let mut cuts = vec![0];
    cuts.extend(
        outermost(right)
            .filter(|(_, token)| token.is("|") || is_apart(token))
            .map(|(position, _)| position),
    );
    cuts.push(right.len());
    let mut is_expected = true;
    let mut alternatives = Vec::new();
    for cut in cuts.windows(2) {
        let piece = &right[cut[0]..cut[1]];
        let follows_bar = piece.first().is_some_and(|first| first.is("|"));
        let piece = trimmed(&piece[usize::from(follows_bar)..]);
        is_expected |= follows_bar || !has_bars;
        if is_expected && !piece.is_empty() {
            alternatives.push(piece);
            is_expected = false;
        }
    }
    alternatives
}

/// The productions of a display, which may have several grammars.
pub fn productions(
    tokens: &[Token],
    section: Option<usize>,
    formulas: &mut Formulas,
    ranking: &Ranking,
) -> Vec<Production> {
    let signs = outermost(tokens).filter(|(_, token)| token.is_any(&["::=", "⩴"]));
    let signs: Vec<usize> = signs.map(|(position, _)| position).collect();
    let start_of = |sign: usize| {
        let gap = tokens[..sign]
            .iter()
            .rposition(|token| token.gap >= Some(Gap::Wide));
        gap.unwrap_or(if sign == signs[0] { 0 } else { sign - 1 })
    };
    let notation = Notation::default();
    let mut parser = Parser::new(formulas, &notation, ranking);
    let mut productions = Vec::new();
    for (index, &sign) in signs.iter().enumerate() {
        let end = signs
            .get(index + 1)
            .map_or(tokens.len(), |&next| start_of(next));
        let mut parsed: Vec<Option<Formula>> = Vec::new();
        for alternative in alternatives(&tokens[sign + 1..end.max(sign + 1)]) {
            let has_dots = alternative.iter().any(|token| token.is("…"));
            parsed.push(if has_dots {
                None
            } else {
                parser.line(alternative).ok()
            });
        }
        // In `Values v ::= …` the word only describes the letter.
        let left = &tokens[start_of(sign)..sign];
        let has_letters = left.iter().any(|token| token.kind == Kind::Letter);
        let kind = if has_letters {
            Kind::Letter
        } else {
            Kind::Word
        };
        for name in left.iter().filter(|token| token.kind == kind) {
            for &formula in &parsed {
                let category = base(&name.text).to_owned();
                productions.push(Production {
                    category,
                    formula,
                    section,
                });
            }
        }
    }
    productions
}
