//! The report of `lvec check` on written derivations: faults in full, the rest by cause, and a line of counts.

use super::judged::{Derivation, Judged};
use crate::diagnostic::{
    Diagnostic, Reason, Status, Verdict, counted, file_name, printable, title,
};
use hashbrown::HashMap;
use std::fmt::{self, Write};

/// A document with more trees than this has its valid ones counted, and not listed.
const MOST_LISTED: usize = 20;
const MOST_NOTES: usize = 8;
const MOST_CAUSES: usize = 10;
const MOST_PLACES: usize = 5;

/// How [`Judged::report`] writes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// List every tree, rule and note, however many there are.
    pub full: bool,
    /// Colour the statuses, with the escape codes of a terminal.
    pub colour: bool,
}

struct Report<'j> {
    judged: &'j Judged,
    options: ReportOptions,
}

/// The trees that are open, or unread, for one cause.
type Group<'j> = Vec<&'j Derivation>;

impl Report<'_> {
    fn is_long(&self) -> bool {
        self.judged.is_typeset && !self.options.full && self.judged.derivations.len() > MOST_LISTED
    }

    fn painted(&self, status: Status, text: impl fmt::Display) -> String {
        let colour = match status {
            Status::Valid => "32",
            Status::Wrong => "1;31",
            Status::Open | Status::Unread => "33",
        };
        match self.options.colour {
            true => format!("\x1b[{colour}m{text}\x1b[0m"),
            false => text.to_string(),
        }
    }

    /// What goes before a line about another file than the one asked for.
    fn origin(&self, file: &str) -> String {
        match file == self.judged.file {
            true => String::new(),
            false => format!("{}: ", file_name(file)),
        }
    }

    fn derivation(&self, f: &mut impl Write, derivation: &Derivation) -> fmt::Result {
        let Derivation {
            name,
            status,
            notes,
            ..
        } = derivation;
        let is_intended = derivation.is_wrong_on_purpose();
        write!(f, "{}{}: ", self.origin(&derivation.file), title(name))?;
        let follows = derivation.is_open_for_hypotheses();
        let count_of_hypotheses = match derivation.hypotheses.len() {
            1 => "1 hypothesis".to_owned(),
            count => format!("{count} hypotheses"),
        };
        match (is_intended, follows) {
            (true, _) => f.write_str(&self.painted(Status::Valid, "wrong, as expected"))?,
            (_, true) => {
                f.write_str(&self.painted(*status, format!("follows from {count_of_hypotheses}")))?
            }
            _ => f.write_str(&self.painted(*status, status))?,
        }
        match derivation.system.as_deref() {
            None | Some("vectorial") => {}
            Some("document") => f.write_str(" by the document's rules")?,
            Some("given") => f.write_str(" by the given rules")?,
            Some(standard) => write!(f, " in {standard}")?,
        }
        if !follows && !derivation.hypotheses.is_empty() {
            write!(f, ", from {count_of_hypotheses}")?;
        }
        match derivation.statement() {
            Some(statement) => writeln!(f, ": {statement}")?,
            None => writeln!(f)?,
        }
        let shown = if self.options.full {
            notes.len()
        } else {
            MOST_NOTES
        };
        for note in notes.iter().take(shown) {
            writeln!(
                f,
                "  note, line {}: {}",
                note.line().unwrap_or_default(),
                note.message()
            )?;
        }
        if notes.len() > shown {
            writeln!(
                f,
                "  and {}, which --full shows",
                counted(notes.len() - shown, "more note")
            )?;
        }
        // In a book, a tree of some other calculus would have a fault on each line.
        let is_cut = self.is_long() && *status != Status::Wrong && !follows;
        let shown = match ((is_intended || follows) && !self.options.full, is_cut) {
            (true, _) => 0,
            (_, true) => 1,
            _ => usize::MAX,
        };
        for fault in derivation.faults.iter().take(shown) {
            writeln!(f, "{fault}\n")?;
        }
        if is_cut && derivation.faults.len() > 1 {
            writeln!(
                f,
                "  and {} in this tree, which --full shows\n",
                counted(derivation.faults.len() - 1, "more fault")
            )?;
        }
        Ok(())
    }

    /// The open and the unread trees by the first fault of each, the largest group first.
    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups: Vec<Group> = Vec::new();
        let mut indices = HashMap::new();
        for derivation in &self.judged.derivations {
            let is_unsettled = matches!(derivation.status, Status::Open | Status::Unread)
                && !derivation.is_open_for_hypotheses();
            if let Some(fault) = derivation.faults.first().filter(|_| is_unsettled) {
                let cause = (derivation.status, fault.headline());
                let index = *indices.entry(cause).or_insert(groups.len());
                groups.resize_with(groups.len().max(index + 1), Vec::new);
                groups[index].push(derivation);
            }
        }
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        groups
    }

    fn group(&self, f: &mut impl Write, group: &Group) -> fmt::Result {
        let first = group[0];
        if group.len() == 1 {
            return self.derivation(f, first);
        }
        let place = |tree: &&Derivation| match tree.file == self.judged.file {
            true => format!("line {}", tree.line),
            false => format!("{}:{}", file_name(&tree.file), tree.line),
        };
        let mut places = Vec::from_iter(group.iter().take(MOST_PLACES).map(place)).join(", ");
        if group.len() > MOST_PLACES {
            write!(places, " and {} more", group.len() - MOST_PLACES)?;
        }
        let status = self.painted(first.status, first.status);
        writeln!(
            f,
            "{} trees are {status} for one cause: {places}",
            group.len()
        )?;
        writeln!(f, "{}\n", first.faults[0])
    }

    fn derivations(&self, f: &mut impl Write) -> fmt::Result {
        let all = &self.judged.derivations;
        let is_brief = self.judged.is_typeset && !self.options.full;
        let is_long = self.is_long();
        let mut groups = if is_brief { self.groups() } else { Vec::new() };
        groups.retain(|group| is_long || group.len() > 1);
        let grouped: hashbrown::HashSet<*const Derivation> = groups
            .iter()
            .flatten()
            .map(|&it| std::ptr::from_ref(it))
            .collect();
        let (shown, rest) = groups.split_at(groups.len().min(MOST_CAUSES));
        for group in shown {
            self.group(f, group)?;
        }
        if !rest.is_empty() {
            let trees = counted(rest.iter().map(Vec::len).sum(), "more tree");
            writeln!(
                f,
                "and {trees} for {}, which --full shows\n",
                counted(rest.len(), "other cause")
            )?;
        }
        // What is wrong comes last, where a terminal leaves it in sight.
        for derivation in all {
            let is_only_counted = is_long
                && (derivation.status == Status::Valid || derivation.is_open_for_hypotheses());
            if !is_only_counted && !grouped.contains(&std::ptr::from_ref(derivation)) {
                self.derivation(f, derivation)?;
            }
        }
        if is_brief
            && !self.judged.allowed.has_hypotheses
            && all.iter().any(Derivation::is_open_for_hypotheses)
        {
            writeln!(
                f,
                "hint: `% lvec: hypotheses` before a tree says that its hypotheses are meant; --allow hypotheses accepts those of all"
            )?;
        }
        Ok(())
    }

    fn rewrites(&self, f: &mut impl Write) -> fmt::Result {
        let all = &self.judged.rewrites;
        let shown = if self.options.full {
            all.len()
        } else {
            MOST_LISTED
        };
        for pair in all.iter().take(shown) {
            write!(
                f,
                "{}{} to {}: ",
                self.origin(&pair.file),
                title(&pair.from),
                title(&pair.to)
            )?;
            f.write_str(if pair.holds {
                "the rewriting holds"
            } else {
                "the rewriting is not confirmed"
            })?;
            if !pair.needs.is_empty() {
                write!(f, ", given {}", pair.needs.join(";  "))?;
            }
            writeln!(f)?;
            if let Some(note) = &pair.note {
                writeln!(f, "  note, line {}: {}", pair.line, printable(note))?;
            }
        }
        if all.len() > shown {
            writeln!(
                f,
                "and {}, which --full shows",
                counted(all.len() - shown, "more rewriting")
            )?;
        }
        Ok(())
    }

    /// `12 valid, 2 wrong, 3 open, 1 unread; 40 rules`
    fn counts(&self) -> String {
        let Judged {
            derivations,
            skipped,
            rules,
            ..
        } = self.judged;
        let intended = derivations
            .iter()
            .filter(|it| it.is_wrong_on_purpose())
            .count();
        let mut trees = Vec::new();
        for status in [Status::Valid, Status::Wrong, Status::Open, Status::Unread] {
            let is_counted = |it: &&Derivation| {
                it.status == status && !it.is_wrong_on_purpose() && !it.is_open_for_hypotheses()
            };
            let count = derivations.iter().filter(is_counted).count();
            trees.extend((count > 0).then(|| self.painted(status, format!("{count} {status}"))));
        }
        let following = derivations
            .iter()
            .filter(|it| it.is_open_for_hypotheses())
            .count();
        trees.extend(
            (following > 0)
                .then(|| self.painted(Status::Open, format!("{following} from hypotheses"))),
        );
        trees.extend((intended > 0).then(|| format!("{intended} wrong as expected")));
        trees.extend((*skipped > 0).then(|| format!("{skipped} skipped")));
        let mut parts = Vec::from_iter((!trees.is_empty()).then(|| trees.join(", ")));
        parts.extend((!rules.is_empty()).then(|| counted(rules.len(), "rule")));
        match parts.is_empty() {
            true => "no tree".to_owned(),
            false => parts.join("; "),
        }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let judged = self.judged;
        for fault in &judged.faults {
            writeln!(f, "{fault}\n")?;
        }
        self.derivations(f)?;
        self.rewrites(f)?;
        let lists_rules = self.options.full || judged.is_rule_file;
        for rule in if lists_rules { &judged.rules[..] } else { &[] } {
            let origin = self.origin(&rule.file);
            writeln!(
                f,
                "{origin}line {}: rule {}: {}",
                rule.line,
                title(&rule.name),
                printable(&rule.shows)
            )?;
        }
        let is_shown =
            |note: &&Diagnostic| self.options.full || note.kind() == Reason::DoubtfulRule;
        let notes: Vec<&Diagnostic> = judged
            .rules
            .iter()
            .flat_map(|rule| &rule.notes)
            .filter(is_shown)
            .collect();
        let shown = if self.options.full {
            notes.len()
        } else {
            MOST_NOTES
        };
        for note in notes.iter().take(shown) {
            let origin = self.origin(note.file().unwrap_or(&judged.file));
            writeln!(
                f,
                "{origin}note, line {}: {}",
                note.line().unwrap_or_default(),
                note.message()
            )?;
        }
        if notes.len() > shown {
            writeln!(
                f,
                "and {} on rules, which --full shows",
                counted(notes.len() - shown, "more note")
            )?;
        }
        if let Some(setting) = &judged.setting {
            writeln!(f, "{}", printable(setting))?;
        }
        let gravity = match judged.verdict() {
            None => Status::Valid,
            Some(Verdict::Invalid) => Status::Wrong,
            Some(_) => Status::Unread,
        };
        let verdict = self.painted(gravity, judged.word());
        writeln!(
            f,
            "{}: {verdict}: {}",
            file_name(&judged.file),
            self.counts()
        )
    }
}

impl Judged {
    /// Such as `3 valid, 1 wrong; 2 rules`.
    pub(super) fn counts(&self) -> String {
        Report {
            judged: self,
            options: ReportOptions::default(),
        }
        .counts()
    }

    /// The report of `lvec check`.
    pub fn report(&self, options: ReportOptions) -> String {
        Report {
            judged: self,
            options,
        }
        .to_string()
    }
}

impl fmt::Display for Judged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = ReportOptions {
            full: f.alternate(),
            colour: false,
        };
        Report {
            judged: self,
            options,
        }
        .fmt(f)
    }
}
