//! The rule behind each line of a tree outside our calculus, with the values of its metavariables.

use super::names::{Index, Referent};
use super::outcome::{Analysis, Line, Location};
use crate::calculus::source::Program;
use crate::diagnostic::Site;
use crate::session::systems::OtherVerdicts;
use crate::systems::blame::{instance, statement, title};
use crate::systems::formula::print;

impl Index {
    pub fn describe_others(
        &self,
        analysis: &mut Analysis,
        program: &Program,
        others: &OtherVerdicts,
    ) {
        let formulas = &others.formulas;
        let Some(typeset) = &program.typeset else {
            return;
        };
        for &(index, _) in &typeset.trees {
            let Some(finding) = others.findings.get(&index) else {
                continue;
            };
            if let Some(&symbol) = self.0.get(&Referent::Derivation(index)) {
                analysis.symbols[symbol].detail = finding.statement(formulas);
            }
            let Some(derivation) = &finding.derivation else {
                continue;
            };
            for (position, line) in derivation.lines.iter().enumerate() {
                let site = derivation.written[position].site;
                let reason = match &finding.fits[position] {
                    Some(fit) => {
                        let values = instance(formulas, fit)
                            .map_or(String::new(), |it| format!("\nwith {it}"));
                        format!(
                            "by {}: {}{values}",
                            title(&fit.entry),
                            statement(formulas, fit.entry.schema())
                        )
                    }
                    None if finding.underived.binary_search(&position).is_ok() => {
                        "this line is not derived".to_owned()
                    }
                    None if line.assumption.is_some() => "an assumption".to_owned(),
                    None => "a side condition".to_owned(),
                };
                analysis.lines.push(Line {
                    location: Location::of(Site {
                        file: typeset.first_file + site.file,
                        ..site
                    }),
                    judgement: print(formulas, derivation.written[position].formula, &[]),
                    reason,
                });
            }
        }
    }
}
