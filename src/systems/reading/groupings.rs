//! `% lvec: group (a ⊗ b) ⊕ c` says how a document groups where the usual ranks do not.

use crate::diagnostic::Site;
use crate::systems::formula::{Notation, Parser, Ranking, Token, Unparsed, tokens_of_text};
use crate::trusted::systems::Formulas;

/// Makes a ranking group the formula of a comment as its parentheses do.
pub fn declare(text: &str, site: Site, ranking: &mut Ranking) -> Result<(), Unparsed> {
    let tokens = tokens_of_text(text, site)?;
    let bare: Vec<Token> = tokens
        .iter()
        .filter(|it| !it.is_any(&["(", ")"]))
        .cloned()
        .collect();
    let mut formulas = Formulas::with_arithmetic();
    let notation = Notation::default();
    let wanted = Parser::new(&mut formulas, &notation, ranking).line(&tokens)?;
    let mut parser = Parser::new(&mut formulas, &notation, ranking);
    let usual = parser.line(&bare)?;
    let ([(meeting, choice)], true) = (&parser.choices[..], bare.len() < tokens.len()) else {
        let problem = "`group` takes two operators of unknown rank and one pair of parentheses, as in `(a \\otimes b) \\oplus c`";
        return Err(Unparsed::at(site, problem));
    };
    let meeting = meeting.clone();
    let choice = *choice == (usual == wanted);
    ranking.set(meeting, choice);
    Ok(())
}
