//! The outcomes of several checks as one report: a page for people, or SARIF for a code host.

mod page;
mod sarif;

use super::folder::JudgedFolder;
use super::judged::{Derivation, Judged};
use crate::calculus::check::Checked;
use crate::diagnostic::{Diagnostic, Error, Status, to_json};
use crate::export::html;

/// Gathers what was checked, for `lvec check --report` and `--sarif`.
///
/// ```
/// let mut options = lvec::CheckOptions::default();
/// options.pictures = true;
/// let source = lvec::Input::new("a.lvec", r"proof p: |- \x. x : A -> B by { x: A |- x : A; }");
/// let mut report = lvec::CheckReport::default();
/// report.add(lvec::check_derivations(&source, &options)?);
/// assert!(report.to_html().contains("1 wrong"));
/// assert!(report.to_sarif().contains(r#""ruleId":"wrong-type""#));
/// # Ok::<(), lvec::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CheckReport {
    documents: Vec<Judged>,
    warnings: Vec<Diagnostic>,
}

impl CheckReport {
    /// Adds a source or a document. Its trees are drawn if [`CheckOptions::pictures`](crate::CheckOptions::pictures) was set.
    pub fn add(&mut self, judged: Judged) {
        self.documents.push(judged);
    }

    /// Adds each document of a folder.
    pub fn add_folder(&mut self, folder: JudgedFolder) {
        let lack = folder.lack_of_derivations();
        self.documents.extend(folder.documents);
        for (file, error) in &folder.failures {
            self.add_error(file, error);
        }
        lack.inspect(|fault| self.add_error(&folder.folder, &fault.clone().into()));
    }

    /// Adds the claims of a certificate that the kernel accepted.
    pub fn add_certificate(&mut self, checked: &Checked) {
        let claims = checked.claims.iter().map(|claim| Derivation {
            name: claim.name.clone(),
            file: checked.file.clone(),
            line: 0,
            status: Status::Valid,
            system: None,
            steps: Vec::new(),
            shows: Some(claim.shows.clone()),
            hypotheses: Vec::new(),
            faults: Vec::new(),
            notes: Vec::new(),
            is_expected_wrong: false,
            picture: None,
        });
        let abbreviations = checked.types.iter().chain(&checked.terms);
        let abbreviations = abbreviations.map(|it| format!("{} = {}", it.name, it.text));
        let symbols = (!checked.symbols.is_empty())
            .then(|| format!("the symbols are {}", checked.symbols.join(", ")));
        let setting = [format!("Scalars are in the ring {}", checked.ring)]
            .into_iter()
            .chain(symbols)
            .chain(abbreviations);
        self.documents.push(Judged {
            derivations: claims.collect(),
            setting: Some(Vec::from_iter(setting).join(";  ")),
            ..Judged::empty(&checked.file)
        });
    }

    /// Adds a file whose check ended in an error.
    pub fn add_error(&mut self, file: &str, error: &Error) {
        let errors = [error].into_iter().chain(error.others());
        let faults = errors.map(|error| error.diagnostic().clone().in_file(file));
        self.documents.push(Judged {
            faults: faults.collect(),
            ..Judged::empty(file)
        });
    }

    /// Adds what [`Session::take_warnings`](crate::Session::take_warnings) gave.
    pub fn add_warnings(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.warnings.extend(warnings);
    }

    /// One page that needs no other file and no network.
    pub fn to_html(&self) -> String {
        html::report(&page::data(&self.documents, &self.warnings))
    }

    /// What that page draws, for the page that checks in a browser. Its fields may change in any release.
    #[doc(hidden)]
    pub fn to_page_data(&self) -> String {
        to_json(&page::data(&self.documents, &self.warnings))
    }

    /// A log in SARIF 2.1.0, on one line.
    pub fn to_sarif(&self) -> String {
        to_json(&sarif::log(&self.documents, &self.warnings))
    }
}
