//! What editors ask.

use super::judge::CheckOptions;
use super::judged::Judged;
use crate::calculus::circuit::recovery;
use crate::diagnostic::{Content, Error, Input, Status};
use crate::session::analysis::{Analysis, Index, Rewrite, certificate, circuit, rewrites};
use crate::session::{Derivations, OtherVerdicts, Session};
use std::ops::Range;

fn count_faults(judged: &Judged) -> usize {
    judged.faults.len()
        + judged
            .derivations
            .iter()
            .map(|derivation| derivation.faults.len())
            .sum::<usize>()
}

impl Session<'_> {
    /// The faults that `lvec check` finds in an input, or that stop a circuit from being read, with its names and their types.
    ///
    /// A limit is one more fault, and a file that claims nothing has none. It takes the session's warnings.
    ///
    /// ```
    /// let file = lvec::Input::new("a.lvec", r"let broken = ; let id = \x. x;");
    /// let analysis = lvec::Session::default().analyse(&file, &Default::default());
    /// assert_eq!(analysis.faults[0].reason(), "syntax");
    /// assert_eq!(analysis.symbols[1].detail.as_deref(), Some("∀Z. Z → Z"));
    /// ```
    pub fn analyse(&self, input: &Input, options: &CheckOptions) -> Analysis {
        let mut analysis = Analysis::of(input);
        let limits = &options.limits;
        // Names and types have meters of their own, so that they change no verdict.
        let outcome = self.run(input, limits, || match input.content() {
            Content::Certificate => {
                _ = limits.run(|| certificate::index(&mut analysis, input));
                self.check(input, limits).map(drop)
            }
            Content::Circuit => {
                _ = limits.run(|| circuit::index(&mut analysis, input));
                recovery::faults(input, &mut analysis.faults);
                Ok(())
            }
            Content::Source | Content::Latex | Content::Term => {
                self.analyse_program(&mut analysis, input, options)
            }
        });
        let errors = outcome
            .as_ref()
            .err()
            .into_iter()
            .flat_map(|error| [error].into_iter().chain(error.others()))
            .map(|error| error.diagnostic().clone());
        analysis.faults.extend(errors.chain(self.take_warnings()));
        let mut seen = hashbrown::HashSet::new();
        analysis.faults.retain(|fault| {
            seen.insert((
                fault.file().map(str::to_owned),
                fault.span(),
                fault.message(),
            ))
        });
        analysis.sort_words();
        analysis
    }

    fn analyse_program(
        &self,
        analysis: &mut Analysis,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<(), Error> {
        let mut loaded = self.load(input, &options.with)?;
        let program = &loaded.reader.program;
        let index = options
            .limits
            .run(|| Index::new(analysis, program, &loaded.space.names))
            .unwrap_or_default();
        // These stay if a limit ends the rest.
        analysis.faults = program
            .refusals()
            .cloned()
            .chain(loaded.faults_of_settings())
            .collect();
        let mut derivations = Derivations::default();
        let mut others = OtherVerdicts::default();
        if program.claims().next().is_some() || !program.refused_claims.is_empty() {
            let judged;
            (judged, derivations, others) = self.judge(&mut loaded, input, options)?;
            analysis
                .notes
                .extend(judged.rules.into_iter().flat_map(|rule| rule.notes));
            derivations
                .outcomes
                .retain(|(subject, _)| others.of(*subject).is_none());
            analysis.faults = judged.faults;
            for derivation in judged.derivations {
                match derivation.is_wrong_on_purpose() {
                    true => analysis.notes.extend(derivation.faults),
                    false => analysis.faults.extend(derivation.faults),
                }
                analysis.notes.extend(derivation.notes);
            }
        } else if input.content() == Content::Latex {
            // A document without trees is none of lvec's business.
            analysis
                .faults
                .retain(|fault| fault.kind() != crate::diagnostic::Reason::MissingInput);
            self.take_warnings();
        }
        _ = options.limits.run(|| {
            index.describe(analysis, &mut loaded, &derivations);
            index.describe_others(analysis, &loaded.reader.program, &others);
        });
        Ok(())
    }

    /// Ways to spell out the definition or the leaf at some bytes of a source: its inferred type, and its derivation.
    ///
    /// Each has been tried, and leaves every derivation as valid as it was.
    pub fn rewrites(
        &self,
        input: &Input,
        span: Range<usize>,
        options: &CheckOptions,
    ) -> Result<Vec<Rewrite>, Error> {
        let (before, mut proposed) = self.run(input, &options.limits, || {
            let mut loaded = self.load(input, &options.with)?;
            let (judged, derivations, _) = self.judge(&mut loaded, input, options)?;
            Ok((
                judged,
                rewrites::at(&mut loaded, &derivations, input, &span),
            ))
        })?;
        let valid = |judged: &Judged| {
            judged
                .derivations
                .iter()
                .filter(|it| it.status == Status::Valid)
                .count()
        };
        proposed.retain(|rewrite| {
            let (start, end) = input.text().split_at(rewrite.offset);
            let changed = Input::new(input.name(), [start, &rewrite.text, end].concat());
            let changed = input.path().into_iter().fold(changed, Input::at);
            self.check_derivations(&changed, options)
                .is_ok_and(|after| {
                    valid(&after) >= valid(&before) && count_faults(&after) <= count_faults(&before)
                })
        });
        Ok(proposed)
    }
}
