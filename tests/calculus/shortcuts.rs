//! What makes checking fast must not change its outcome: texts that are not read twice, and a second core.

use crate::common::{check_text, source};
use fastrand::Rng;
use lvec::{Encoding, Input};
use serde_json::Value;

fn audited(input: &Input) -> Value {
    let mut options = lvec::AuditOptions::default();
    options.strong = true;
    serde_json::from_str(
        &lvec::audit(input, &options)
            .unwrap()
            .certificate
            .encode(Encoding::Json),
    )
    .unwrap()
}

fn shows(certificate: &mut Value) -> impl Iterator<Item = &mut String> {
    certificate["steps"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .map(|step| match &mut step["shows"] {
            Value::String(shows) => shows,
            _ => unreachable!(),
        })
}

/// The reason and the step of the first fault.
fn outcome(certificate: &Value) -> Option<(String, Option<String>)> {
    let error = check_text(&certificate.to_string()).err()?;
    Some((error.reason().to_owned(), error.at().map(str::to_owned)))
}

#[test]
fn a_text_that_repeats_means_what_it_would_alone() {
    let original = audited(&source(
        r"assume f : A -> A -> A; assume a : A; assume b : B;
          let nested = \(y: A) (z: A) (w: A). f (2 * y + 3 * z) (f z (f w a)) + 5 * b;
          let general = \x y z. x (y z) (y (y z));",
    ));
    let mut random = Rng::with_seed(15);
    let count = original["steps"].as_array().unwrap().len();
    let mut refused = 0;
    for _ in 0..200 {
        let mut repeating = original.clone();
        let text = shows(&mut repeating).nth(random.usize(..count)).unwrap();
        let changes = [
            ("λy", "λz"),
            ("λz", "λq"),
            ("∀X", "∀Q"),
            ("(", ""),
            (")", ") a"),
            ("⊢ ", "⊢ λa. "),
            (" : ", " : A → "),
            (" : ", " + b : "),
            (" + ", " → "),
        ];
        let pick = random.usize(..);
        let (old, new) = changes[pick % changes.len()];
        if let Some((start, _)) = random.choice(text.match_indices(old).collect::<Vec<_>>()) {
            text.replace_range(start..start + old.len(), new);
        }
        // With spaces of its own width, no step repeats a text of the forty before it.
        let mut spaced = repeating.clone();
        shows(&mut spaced)
            .zip(0..)
            .for_each(|(text, index)| *text = text.replace(' ', &" ".repeat(2 + index % 40)));
        assert_eq!(outcome(&repeating), outcome(&spaced));
        refused += usize::from(outcome(&repeating).is_some());
    }
    assert!((80..200).contains(&refused), "{refused}");
}

#[cfg(all(target_os = "linux", feature = "cli"))]
#[test]
fn one_core_gives_the_same_verdict_fault_and_work() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status
        .lines()
        .find_map(|line| line.strip_prefix("Cpus_allowed_list:"))
        .unwrap()
        .trim();
    let first = allowed.split(['-', ',']).next().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("audit.json");
    let run = |cores: &str, work: u64| {
        let mut command = std::process::Command::new("taskset");
        command.args([
            "-c",
            cores,
            env!("CARGO_BIN_EXE_lvec"),
            "check",
            "--json",
            &format!("--max-work={work}"),
        ]);
        let output = command
            .arg(&path)
            .output()
            .expect("taskset is part of util-linux");
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
        )
    };
    let mut certificate = audited(&Input::term(format!(
        "{}true{}",
        "H (".repeat(24),
        ")".repeat(24)
    )));
    let mut write = |change: &dyn Fn(&mut Value)| {
        change(&mut certificate);
        // The abbreviations come before the steps, as lvec writes them.
        let fields = ["format", "types", "terms", "steps", "claims"]
            .map(|name| format!("{name:?}: {}", certificate[name]));
        std::fs::write(&path, format!("{{{}}}", fields.join(",\n"))).unwrap();
    };
    write(&|_| {});
    assert!(
        path.metadata().unwrap().len() > 1 << 19,
        "a small file gets no second thread"
    );

    let mut too_little = 0;
    let mut enough = 1 << 22;
    while enough - too_little > 1 {
        let work = u64::midpoint(too_little, enough);
        *(if run(allowed, work).0 == 3 {
            &mut too_little
        } else {
            &mut enough
        }) = work;
    }
    assert_eq!([too_little, enough].map(|work| run(first, work).0), [3, 0]);

    write(&|certificate| {
        shows(certificate)
            .skip(1500)
            .step_by(100)
            .for_each(|text| text.push_str(" + Q"))
    });
    let refusal = run(allowed, enough);
    assert_eq!((refusal.0, &refusal), (1, &run(first, enough)));
}

#[test]
fn a_certificate_written_in_pieces_is_whole_or_reports_the_failure() {
    let term = Input::term(format!("{}true{}", "H (".repeat(60), ")".repeat(60)));
    let certificate = lvec::audit(&term, &Default::default()).unwrap().certificate;
    let json: Value = serde_json::from_str(&certificate.encode(Encoding::Json)).unwrap();
    assert!(
        json["steps"].as_array().unwrap().len() > 3 * 2048,
        "both cores must encode some pieces"
    );
    for encoding in [Encoding::Ron, Encoding::Json] {
        let mut bytes = Vec::new();
        certificate.write_to(&mut bytes, encoding).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert!(text == certificate.encode(encoding) && check_text(&text).is_ok());
        for room in [0, text.len() / 2, text.len() - 1] {
            let failure = certificate
                .write_to(&mut vec![0; room][..], encoding)
                .unwrap_err();
            assert_eq!(failure.kind(), std::io::ErrorKind::WriteZero);
        }
    }
}
