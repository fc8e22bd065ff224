//! What the targets share: no input may cause a panic, or a derivation that the kernel refuses.

use lvec::{Error, Format, Input, Limits};

pub fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.work = Some(400_000);
    limits.qubits = 3;
    limits.number_bits = 4096;
    limits.file_size = 20_000;
    limits
}

pub fn succeeds<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome
        .inspect_err(|error| assert_ne!(error.reason(), "internal", "{error}"))
        .ok()
}

/// Takes an accepted input through the other jobs. Its length picks the options.
pub fn exercise(input: &Input, length: usize) {
    let mut audit = lvec::AuditOptions::default();
    audit.limits = limits();
    audit.strong = length % 2 == 0;
    succeeds(lvec::audit(input, &audit));
    let mut export = lvec::ExportOptions::default();
    export.limits = limits();
    export.hide_equiv = length % 3 == 0;
    export.format = [
        Format::Text,
        Format::Latex,
        Format::Typst,
        Format::Html,
        Format::Json,
        Format::Lvec,
    ][length % 6];
    succeeds(lvec::export(input, &export));
}

#[allow(dead_code)]
pub fn is_coherent(judged: &lvec::Judged) {
    assert!(!judged.to_string().is_empty() && !judged.to_json().contains('\n'));
    let mut faults = judged.derivations.iter().flat_map(|it| &it.faults);
    assert!(faults.all(|fault| fault.reason() != "internal"), "{judged}");
}

/// Checks each written derivation, and goes on if all are valid.
#[allow(dead_code)]
pub fn judge(name: &str, bytes: &[u8]) {
    let Ok(input) = Input::read(name, bytes, &limits()) else {
        return;
    };
    let mut options = lvec::CheckOptions::default();
    options.limits = limits();
    options.strict = bytes.len() % 4 == 0;
    let Some(judged) = succeeds(lvec::check_derivations(&input, &options)) else {
        return;
    };
    is_coherent(&judged);
    if judged.verdict().is_none() {
        exercise(&input, bytes.len());
        derive(name, bytes);
    }
}

/// Derives, and holds the certificate against what it came from.
#[allow(dead_code)]
pub fn derive(name: &str, bytes: &[u8]) {
    let Ok(input) = Input::read(name, bytes, &limits()) else {
        return;
    };
    let mut options = lvec::DeriveOptions::default();
    options.limits = limits();
    let Some(derived) = succeeds(lvec::derive(&input, &options)) else {
        return;
    };
    let certificate = Input::new(
        "derived.ron",
        derived.certificate.encode(lvec::Encoding::Ron),
    );
    lvec::check_against(&certificate, &input, &Limits::default()).unwrap();
    exercise(&input, bytes.len());
}
