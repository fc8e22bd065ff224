//! The gates and the registers of a circuit.

use super::outcome::{Analysis, Role};
use crate::calculus::circuit::lexer::{Class, Tokens};
use crate::calculus::circuit::{BuiltIn, recovery};
use crate::calculus::source::Site;
use crate::diagnostic::{Input, counted};
use crate::trusted::names::Span;
use hashbrown::HashMap;

pub fn index(analysis: &mut Analysis, input: &Input) {
    let mut tokens = Tokens::new(input.text());
    let mut symbols = HashMap::new();
    for (name, gate) in BuiltIn::all() {
        let symbol = analysis.define(name, Role::Definition, None, Span::default());
        analysis.symbols[symbol].detail = Some(format!(
            "built in, with {} and {}",
            counted(gate.angles, "angle"),
            counted(gate.qubits(), "qubit")
        ));
        symbols.insert(name, symbol);
    }
    while tokens.next.class != Class::End {
        let statement = recovery::statement(&mut tokens);
        let extent = tokens.since(statement[0].span.start);
        let mut own = HashMap::new();
        if let Some(name) = recovery::declared(&statement) {
            let is_gate = matches!(statement[0].text, "gate" | "opaque");
            let head = statement
                .split(|token| matches!(token.text, "{" | ";"))
                .next()
                .unwrap_or_default();
            let role = if is_gate {
                Role::Definition
            } else {
                Role::Assumption
            };
            let symbol = analysis.define(
                name.text,
                role,
                Some(Site {
                    file: 0,
                    span: name.span,
                }),
                extent,
            );
            analysis.symbols[symbol].detail = head.last().map(|last| {
                tokens
                    .text(Span::new(extent.start, last.span.end))
                    .to_owned()
            });
            symbols.insert(name.text, symbol);
            for parameter in head
                .iter()
                .skip(2)
                .filter(|token| is_gate && token.class == Class::Word)
            {
                own.insert(
                    parameter.text,
                    analysis.define(
                        parameter.text,
                        Role::Variable,
                        Some(Site {
                            file: 0,
                            span: parameter.span,
                        }),
                        extent,
                    ),
                );
            }
        }
        for token in statement {
            let symbol = own.get(token.text).or(symbols.get(token.text)).copied();
            let role = match (symbol, token.class) {
                (Some(symbol), _) => analysis.symbols[symbol].role,
                (_, Class::Number) => Role::Scalar,
                _ if recovery::KEYWORDS.contains(&token.text)
                    || recovery::DECLARATIONS.contains(&token.text) =>
                {
                    Role::Keyword
                }
                _ => continue,
            };
            analysis.mark(
                Site {
                    file: 0,
                    span: token.span,
                },
                role,
                symbol,
            );
        }
    }
}
