//! Changes that an editor may offer at a place in a source. They are proposed here, and still have to be checked.

use super::expansion::Expansion;
use super::outcome::Rewrite;
use crate::calculus::builder::proof::{Proof, Rule};
use crate::calculus::source::{Body, Site, Subject, Token, Tokens};
use crate::diagnostic::{Content, Input};
use crate::session::judged::Derivations;
use crate::session::loaded::Loaded;
use hashbrown::HashSet;
use std::ops::Range;

/// Those for the first definition or leaf that the span touches.
pub fn at(
    loaded: &mut Loaded,
    derivations: &Derivations,
    input: &Input,
    span: &Range<usize>,
) -> Vec<Rewrite> {
    let program = &loaded.reader.program;
    let touches = |site: Site| {
        Some(site.file) == program.main
            && site.span.start <= span.end
            && span.start <= site.span.end
    };
    let cited = |count: usize| {
        derivations
            .proofs
            .iter()
            .take(count)
            .flatten()
            .copied()
            .collect()
    };
    for (subject, outcome) in &derivations.outcomes {
        match *subject {
            Subject::Definition(index) if touches(program.definitions[index].site) => {
                let rewrites = |proof| of_definition(loaded, input, index, proof, cited(index));
                return derivations.proofs[index].map(rewrites).unwrap_or_default();
            }
            Subject::Derivation(index) => {
                let derivation = &program.derivations[index];
                let (Body::Tree(lines), false) = (&derivation.body, derivation.is_typeset) else {
                    continue;
                };
                let mut leaves = outcome.found.steps.iter().filter(|&&(line, _)| {
                    lines[line].premises.is_empty() && lines[line].rule.is_none()
                });
                if let Some(&(line, proof)) = leaves.find(|&&(line, _)| touches(lines[line].site)) {
                    let site = lines[line].site;
                    let cited = cited(derivation.definitions);
                    return Vec::from_iter(of_leaf(loaded, input, site, proof, cited));
                }
            }
            Subject::Definition(_) => {}
        }
    }
    Vec::new()
}

fn of_definition(
    Loaded { space, reader }: &mut Loaded,
    input: &Input,
    index: usize,
    proof: Proof,
    cited: HashSet<Proof>,
) -> Vec<Rewrite> {
    let definition = &reader.program.definitions[index];
    let mut tokens = Tokens::default();
    tokens.add(input.text(), definition.site.span);
    let name = definition.title(&space.names).to_owned();
    let ty = space.type_of(proof);
    let context = space.context(proof).clone();
    let titles: HashSet<_> = reader
        .program
        .claims()
        .map(|subject| reader.program.title(subject, &space.names).to_owned())
        .collect();
    let mut title = format!("{name}_typing");
    while titles.contains(&title) {
        title.push('\'');
    }
    let mut expansion = Expansion::new(space, cited);
    let typed = (tokens.get(2) == Token::Sign("=")).then(|| Rewrite {
        title: format!("Write the inferred type of `{name}`"),
        offset: tokens.span(1).end,
        text: format!(" : {}", expansion.ty(ty).text()),
    });
    // A comment after the statement stays with it.
    let end = definition.site.span.end;
    let line_end = input.line_at(definition.site.span.end).1.end;
    let offset = if Tokens::of(&input.text()[end..line_end]).len() == 0 {
        line_end
    } else {
        end
    };
    let tree = (input.content() == Content::Source)
        .then(|| expansion.tree(proof, &context, "  ", 0))
        .flatten();
    let expanded = tree.map(|tree| Rewrite {
        title: format!("Expand `{name}` into its derivation"),
        offset,
        text: format!("\nproof {title}:{tree}"),
    });
    typed.into_iter().chain(expanded).collect()
}

fn of_leaf(
    Loaded { space, .. }: &mut Loaded,
    input: &Input,
    site: Site,
    line: Proof,
    cited: HashSet<Proof>,
) -> Option<Rewrite> {
    let mut rule = space.rule(line).underlying()?;
    while let Rule::Equiv(of) = rule {
        let plain = matches!(
            space.conclusion(of),
            crate::calculus::builder::proof::Conclusion::Typing(..)
        )
        .then(|| space.unstated(of))?;
        rule = space.rule(plain);
    }
    matches!(
        space.conclusion(line),
        crate::calculus::builder::proof::Conclusion::Typing(..)
    )
    .then_some(())?;
    (!rule.premises().is_empty()).then_some(())?;
    let context = space.context(line).clone();
    let start = input.line_at(site.span.start).1.start;
    let indent: String = input.text()[start..]
        .chars()
        .take_while(|&c| c == ' ' || c == '\t')
        .collect();
    let text = Expansion::new(space, cited).reason(rule, &context, &indent, 0)?;
    Some(Rewrite {
        title: "Expand this leaf into its derivation".to_owned(),
        offset: site.span.end,
        text,
    })
}
