//! Checking the derivations of a source file or a LaTeX document, each as it is written.

use super::built::{WIDTH, with_legend};
use super::check::AgainstOptions;
use super::judged::{Allowed, Derivation, Hypothesis, Judged, StatedRule, Step};
use super::rewrites::rewritings;
use crate::calculus::builder::judge::Outcome;
use crate::calculus::source::{Declaration, Program, Site, Subject};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, Status, Verdict, counted};
use crate::session::{
    Derivations, Loaded, OtherVerdicts, Picture, Presenter, Rules, Session, no_such_claim, picks,
    status_of,
};
use crate::systems::reading::Choice;
use crate::systems::{self, Finding};
use crate::trusted::limits::Limits;
use crate::trusted::systems::Formulas;

/// How many trees of a file may reach a limit before the rest of that file is given up.
const MOST_AT_LIMIT: usize = 4;
/// How many may do so in all before the whole document is.
const MOST_LEFT_OUT: usize = 12;

/// Settings for [`check_derivations`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// Make each shortcut a fault.
    pub strict: bool,
    /// The one derivation to check, by its name.
    pub claim: Option<String>,
    /// The one derivation to check, by a line that it covers.
    pub line: Option<usize>,
    /// Sources or circuits whose statements the derivations must prove too, if all of them are valid.
    pub against: Vec<Input>,
    /// The statuses that do not raise [`Judged::exit_code`]. Only `Open` and `Unread` can be allowed.
    pub allow: Vec<Status>,
    /// Nor let an open tree raise it that follows from its hypotheses.
    pub allow_hypotheses: bool,
    /// Files, in LaTeX or in the plain form, whose rules the trees of a document may use.
    pub rules: Vec<Input>,
    /// The one system that those trees may use: a standard one, `vectorial`, `document` or `given`.
    pub system: Option<String>,
    /// Keep the lines of each derivation, for [`CheckReport::to_html`](crate::CheckReport::to_html) to draw.
    pub pictures: bool,
}

impl CheckOptions {
    fn rule_choice(&self) -> Rules<'_> {
        Rules {
            files: &self.rules,
            system: self.system.as_deref(),
            is_strict: self.strict,
        }
    }
}

/// Checks each `proof`, `reduction`, `let` and `mat` of a source file, or each tree of a LaTeX document.
///
/// A derivation that is not valid is part of the outcome. It is an error that there is no tree, or that a limit is reached.
/// A chapter of a LaTeX document is read within its root.
///
/// ```
/// let tree = r"\begin{prooftree} \hypo{x : A \vdash x : A} \infer1{\vdash \lambda x. x : A \to B} \end{prooftree}";
/// let judged = lvec::check_derivations(&lvec::Input::new("a.tex", tree), &Default::default())?;
/// assert_eq!(judged.derivations[0].status, lvec::Status::Wrong);
/// assert_eq!(judged.derivations[0].faults[0].reason(), "wrong-type");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn check_derivations(input: &Input, options: &CheckOptions) -> Result<Judged, Error> {
    Session::default().check_derivations(input, options)
}

pub(super) fn no_derivations(is_typeset: bool, skipped: usize, rules: usize) -> Diagnostic {
    let hint = match (is_typeset, skipped, rules) {
        (_, _, 1..) => format!("this states {}, and a rule is neither valid nor wrong; if one is a derivation, put `% lvec: derivation` before it", counted(rules, "rule")),
        (_, 1.., _) => "every tree is skipped".to_owned(),
        (true, ..) => "lvec reads the trees of bussproofs, ebproof, proof.sty, mathpartir, prooftree, prftree, semantic and `\\frac`, outside comments and verbatim text".to_owned(),
        (false, ..) => "a source file claims something with `proof`, `reduction`, `let` or `mat`".to_owned(),
    };
    Diagnostic::unreadable(
        Reason::NoDerivations,
        "there is no derivation here, so nothing was checked",
    )
    .hint(hint)
}

/// A claim of the file, or the fault of a statement that would have been one.
struct Entry {
    name: String,
    site: Site,
    subject: Result<Subject, Diagnostic>,
}

fn entries(loaded: &Loaded) -> Vec<Entry> {
    let program = &loaded.reader.program;
    let refused = program
        .refused_claims
        .iter()
        .map(|(name, index)| (*index, name));
    let refused: hashbrown::HashMap<_, _> = refused.collect();
    let mut entries = Vec::new();
    for (index, &(site, ref declaration)) in program.statements.iter().enumerate() {
        if let (Declaration::Refused(fault), Some(&name)) = (declaration, refused.get(&index)) {
            entries.push(Entry {
                name: name.clone(),
                site,
                subject: Err(fault.clone()),
            });
        } else if let Some(subject) = program.claim(declaration) {
            entries.push(Entry {
                name: loaded.title(subject).to_owned(),
                site,
                subject: Ok(subject),
            });
        }
    }
    entries
}

/// Whether `--claim` and `--line` pick a derivation or a rule.
fn is_picked(program: &Program, options: &CheckOptions, name: &str, site: Site) -> bool {
    let covers = |line: usize| {
        let file = &program.files[site.file];
        let first = file.line_at(site.span.start).0;
        let last = file.line_at(site.span.end.max(site.span.start + 1) - 1).0;
        Some(site.file) == program.main && (first..=last).contains(&line)
    };
    picks(options.claim.as_deref(), name) && options.line.is_none_or(covers)
}

fn picked_rules(
    program: &Program,
    options: &CheckOptions,
    others: &OtherVerdicts,
) -> Vec<StatedRule> {
    let picked = program
        .rules
        .iter()
        .filter(|rule| is_picked(program, options, &rule.name, rule.site));
    let stated = |rule: &crate::calculus::source::StatedRule| {
        let file = &program.files[rule.site.file];
        StatedRule {
            name: rule.name.clone(),
            file: file.name().to_owned(),
            line: file.line_at(rule.site.span.start).0,
            shows: rule.shows.clone(),
            notes: Vec::from_iter(others.notes.get(&rule.tree).cloned()),
        }
    };
    picked.map(stated).collect()
}

/// The entries that the options pick. It is an error that there are some, and neither one nor a rule is picked.
fn picked_entries(loaded: &Loaded, options: &CheckOptions) -> Result<Vec<Entry>, Diagnostic> {
    let program = &loaded.reader.program;
    let (picked, others): (Vec<_>, Vec<_>) = entries(loaded)
        .into_iter()
        .partition(|it| is_picked(program, options, &it.name, it.site));
    let picks_rule = program
        .rules
        .iter()
        .any(|rule| is_picked(program, options, &rule.name, rule.site));
    if !picked.is_empty() || others.is_empty() || picks_rule {
        return Ok(picked);
    }
    let is_unknown = |wanted: &&str| !others.iter().any(|it| picks(Some(wanted), &it.name));
    Err(match options.claim.as_deref().filter(is_unknown) {
        Some(wanted) => no_such_claim(wanted, others.iter().map(|it| &*it.name)),
        None => Diagnostic::unreadable(
            Reason::NoSuchClaim,
            format!(
                "no derivation covers line {}",
                options.line.unwrap_or_default()
            ),
        ),
    })
}

fn steps_of(finding: &Finding, program: &Program) -> Vec<Step> {
    let (Some(derivation), Some(typeset)) = (&finding.derivation, &program.typeset) else {
        return Vec::new();
    };
    let mut steps = Vec::new();
    for (fit, written) in finding.fits.iter().zip(&derivation.written) {
        let file = &typeset.annotated.document.files[written.site.file];
        steps.extend(fit.as_ref().map(|fit| {
            let origin = &fit.entry.schema().origin;
            Step {
                line: file.line_at(written.site.span.start).0,
                rule: origin.listed_name(),
                rule_file: origin.place.file.clone(),
                rule_line: origin.place.line,
            }
        }));
    }
    steps
}

fn hypotheses_of(finding: &Finding, program: &Program, formulas: &Formulas) -> Vec<Hypothesis> {
    let (Some(derivation), Some(typeset)) = (&finding.derivation, &program.typeset) else {
        return Vec::new();
    };
    let listed = |hypothesis: &systems::Hypothesis| {
        let site = derivation.written[hypothesis.line].site;
        let file = &typeset.annotated.document.files[site.file];
        Hypothesis {
            line: file.line_at(site.span.start).0,
            shows: hypothesis.claim.shows(formulas),
        }
    };
    finding.hypotheses.iter().map(listed).collect()
}

/// `derivations` has an outcome for each entry that was read.
fn presented(
    loaded: &mut Loaded,
    entries: Vec<Entry>,
    derivations: &Derivations,
    others: &OtherVerdicts,
    options: &CheckOptions,
    judged: &mut Judged,
) {
    let Loaded { space, reader } = loaded;
    let program = &reader.program;
    // A picture has no legend, so only a part that is far too long to show gets a name.
    let mut unabridged = space.printer(25 * WIDTH);
    let mut presenter = Presenter::new(space, reader, WIDTH);
    let definitions = derivations.proofs.iter().flatten().copied().collect();
    let mut outcomes = derivations.outcomes.iter().map(|(_, outcome)| outcome);
    for Entry {
        name,
        site,
        subject,
    } in entries
    {
        let mut outcome = Outcome::default();
        let mut shows = None;
        let mut system = Some(Choice::Vectorial);
        let mut steps = Vec::new();
        let mut hypotheses = Vec::new();
        match &subject {
            Ok(subject) => {
                let ours = outcomes
                    .next()
                    .expect("each one that was picked has an outcome");
                if others.only_rules.contains(subject) {
                    continue;
                } else if let Some(finding) = others.of(*subject) {
                    outcome = finding.verdict.outcome(Default::default());
                    shows = finding.shows(&others.formulas);
                    system = finding.system;
                    steps = steps_of(finding, program);
                    hypotheses = hypotheses_of(finding, program, &others.formulas);
                } else {
                    outcome = ours.clone();
                    let statement = presenter.statement(*subject, &outcome);
                    shows = statement.map(|shows| with_legend(&shows, &mut presenter.printer));
                }
            }
            Err(fault) => outcome.fault(status_of(fault), fault.clone()),
        }
        let is_expected_wrong = matches!(subject, Ok(Subject::Derivation(index)) if program.derivations[index].is_expected_wrong);
        if is_expected_wrong && outcome.status != Status::Wrong {
            let headline = format!(
                "a comment expects this tree to be wrong, and it is {}",
                outcome.status
            );
            judged
                .faults
                .push(program.point(site, Diagnostic::invalid(Reason::NotWrong, headline)));
        }
        let draw = |&subject: &Subject| match (others.of(subject), subject) {
            (Some(finding), Subject::Derivation(index)) => {
                Picture::of_finding(program, &others.formulas, finding)
                    .or_else(|| Picture::as_typeset(program, index))
            }
            _ => presenter.with_printer(&mut unabridged, |it| {
                it.picture(subject, &outcome, &definitions)
            }),
        };
        let picture = subject
            .as_ref()
            .ok()
            .filter(|_| options.pictures)
            .and_then(draw);
        let file = &program.files[site.file];
        judged.derivations.push(Derivation {
            name,
            file: file.name().to_owned(),
            line: file.line_at(site.span.start).0,
            status: outcome.status,
            system: system
                .filter(|_| outcome.status != Status::Unread)
                .map(|it| it.name().to_owned()),
            steps,
            shows,
            hypotheses,
            picture: picture.map(|it| it.with_faults(&outcome.faults)),
            faults: outcome.faults,
            notes: outcome.notes,
            is_expected_wrong,
        });
    }
}

/// Gives up each tree at which a limit was reached. After several in one file, the later trees of that file go too.
fn leave_out(program: &mut Program, left_out: &[(Site, Error)]) {
    for (index, (tree, limit)) in left_out.iter().enumerate() {
        let in_file = left_out[..=index]
            .iter()
            .filter(|(site, _)| site.file == tree.file);
        let takes_rest = in_file.count() >= MOST_AT_LIMIT;
        for derivation in &mut program.derivations {
            let site = derivation.site;
            let is_later = site.file == tree.file && site.span.start > tree.span.start;
            if site == *tree || takes_rest && is_later {
                derivation.is_claim = false;
            }
        }
        let cost = match takes_rest {
            true => "this tree and the later ones of its file are not checked",
            false => "this tree is not checked",
        };
        let limit = limit.diagnostic();
        let fault = Diagnostic::limit(limit.kind(), limit.headline()).prefixed(cost);
        program.passed_over.push(program.point(*tree, fault));
    }
}

/// The tree at which a limit was reached.
fn tree_at_limit(program: &Program, error: &Error) -> Option<Site> {
    let is_cancelled = error.diagnostic().kind() == Reason::Cancelled;
    if error.verdict() != Verdict::Limit || is_cancelled {
        return None;
    }
    program.in_hand.get()
}

impl Session<'_> {
    /// As [`check_derivations`](crate::check_derivations).
    pub fn check_derivations(
        &self,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<Judged, Error> {
        if input.is_rule_file() {
            return self.check_rule_file(input, options);
        }
        let mut judged = self.judge_whole(input, options)?;
        if judged.derivations.is_empty() {
            let lack = no_derivations(judged.is_typeset, judged.skipped, judged.rules.len())
                .in_file(input.name());
            if judged.rules.is_empty() {
                return Err(Error::joined(judged.faults).unwrap_or(lack.into()));
            }
            judged.faults.push(lack);
        }
        Ok(judged)
    }

    /// The outcome may have no derivation. A tree that reaches a limit costs the other trees nothing.
    pub(super) fn judge_whole(
        &self,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<Judged, Error> {
        let mut left_out: Vec<(Site, Error)> = Vec::new();
        loop {
            let mut loaded = None;
            let outcome = self.run(input, &options.limits, || {
                let loaded = loaded.insert(self.load(input, &options.with)?);
                leave_out(&mut loaded.reader.program, &left_out);
                Ok(self.judge(loaded, input, options)?.0)
            });
            let error = match outcome {
                Ok(judged) => return Ok(judged),
                Err(error) => error,
            };
            match loaded.and_then(|loaded| tree_at_limit(&loaded.reader.program, &error)) {
                Some(tree) if left_out.len() < MOST_LEFT_OUT => left_out.push((tree, error)),
                _ => return Err(error),
            }
        }
    }

    pub(super) fn judge(
        &self,
        loaded: &mut Loaded,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<(Judged, Derivations, OtherVerdicts), Error> {
        let entries = picked_entries(loaded, options)
            .map_err(|fault| loaded.require_meaning().err().unwrap_or(fault.into()))?;
        let picked: Vec<Subject> = entries
            .iter()
            .filter_map(|it| it.subject.as_ref().ok())
            .copied()
            .collect();
        let mut derivations = self.derivations(loaded, &picked, options.strict);
        let has_claims = derivations.claims().next().is_some();
        let accepted = has_claims
            .then(|| loaded.certify_each(&mut derivations, options.strict))
            .transpose()?;

        let program = &loaded.reader.program;
        let mut others = self.other_verdicts(program, &derivations, options.rule_choice())?;
        let can_be_allowed = |status: &Status| matches!(status, Status::Open | Status::Unread);
        let mut judged = Judged {
            rules: picked_rules(program, options, &others),
            skipped: program.skipped,
            faults: loaded.faults_of_settings(),
            setting: crate::notation::scalars::setting(loaded.space.types.scalars()),
            is_typeset: input.content() == Content::Latex,
            allowed: Allowed {
                statuses: options
                    .allow
                    .iter()
                    .copied()
                    .filter(can_be_allowed)
                    .collect(),
                has_hypotheses: options.allow_hypotheses,
            },
            files: program
                .files
                .iter()
                .map(|file| file.name().to_owned())
                .collect(),
            ..Judged::empty(input.name())
        };
        judged.rewrites = rewritings(program, &mut others, &picked, &mut judged.faults);
        presented(loaded, entries, &derivations, &others, options, &mut judged);
        let is_in_other_system = |tree: &Derivation| {
            tree.system
                .as_deref()
                .is_some_and(|name| name != Choice::Vectorial.name())
        };
        if !judged.derivations.is_empty() && judged.derivations.iter().all(is_in_other_system) {
            // Only the calculus has scalars.
            judged.setting = None;
        }
        if !options.against.is_empty() && judged.exit_code() == 0 && !judged.derivations.is_empty()
        {
            let program = &loaded.reader.program;
            if let Some(refusal) = picked
                .iter()
                .find_map(|&subject| others.refusal(program, subject))
            {
                return Err(refusal.into());
            }
            let mut accepted = accepted.ok_or_else(|| {
                Diagnostic::invalid(Reason::NoSuchClaim, "nothing is claimed here")
            })?;
            let against = AgainstOptions {
                limits: options.limits,
                with: options.with.clone(),
                ..Default::default()
            };
            let wanted = self
                .wanted(&options.against, &against)
                .map_err(|error| error.map(&Diagnostic::elsewhere))?;
            wanted.is_proved(&mut accepted, None, &against)?;
        }
        Ok((judged, derivations, others))
    }
}
