//! The two promises. `tests/released/` holds files as the first release wrote or read them, and
//! `second/` and `third/` in it those of the next two. They are never regenerated. The program and the command lines
//! here were written against those releases.

use crate::common;
use crate::common::{files_in, open};
use lvec::{Axiom, Encoding, Error, Format, Input, Limits, Verdict};
use std::path::Path;

#[test]
fn stored_sources_keep_their_meaning_and_stored_certificates_open_whole() {
    let sources = [
        files_in("tests/released/examples"),
        files_in("tests/released/examples/circuits"),
    ]
    .concat();
    assert_eq!(sources.len(), 14);
    for path in sources {
        let stored = open(
            Path::new("tests/released/derivations")
                .join(path.with_extension("ron").file_name().unwrap()),
        );
        // The stored certificate is about the source's terms as they are read today.
        let old = lvec::check_against(&stored, &open(&path), &Limits::default())
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(old.steps, stored.text().matches("(id: ").count());
        let new = common::recheck(
            &lvec::derive(&open(&path), &Default::default())
                .unwrap()
                .certificate,
        );
        let names = |checked: &lvec::Checked| {
            checked
                .claims
                .iter()
                .map(|claim| claim.name.clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(names(&old), names(&new));
        lvec::audit(&stored, &Default::default()).unwrap();
    }
    let audit = common::check_file("tests/released/audit.json").unwrap();
    assert_eq!(
        audit.claims[0].shows,
        "⊢ H plus : True + 0·False ⇝ true : True"
    );
}

#[test]
fn certificates_of_the_second_release_open_whole() {
    let folder = Path::new("tests/released/second");
    let certificates = files_in("tests/released/second/derivations");
    assert_eq!(certificates.len(), 19);
    for path in certificates {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let source = [
            format!("examples/{stem}.lvec"),
            format!("examples/circuits/{stem}.qasm"),
        ]
        .map(|name| folder.join(name))
        .into_iter()
        .find(|source| source.exists())
        .unwrap();
        let stored = open(&path);
        let checked = lvec::check_against(&stored, &open(source), &Limits::default())
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(checked.steps, stored.text().matches("(id: ").count());
    }
    for (certificate, circuits) in [
        ("grover-tree.ron", &["grover"][..]),
        ("equal.ron", &["pair/majority", "pair/compiled"]),
    ] {
        let circuit = |name| open(folder.join(format!("examples/circuits/{name}.qasm")));
        let circuits: Vec<_> = circuits.iter().map(circuit).collect();
        let stored = open(folder.join(certificate));
        let checked = lvec::Session::default()
            .check_against_all(&stored, &circuits, &Default::default())
            .unwrap_or_else(|error| panic!("{error}"));
        assert!(checked.result.is_some());
    }
}

/// `reports.jsonl` is what `check --json` printed for each source and document of that release.
#[test]
fn derivations_of_the_second_release_keep_their_verdicts_and_fields() {
    let reports = include_str!("released/second/reports.jsonl");
    assert_eq!(reports.lines().count(), 26);
    for report in reports.lines() {
        let old: serde_json::Value = serde_json::from_str(report).unwrap();
        let file = old["file"].as_str().unwrap();
        let input = open(Path::new("tests/released/second").join(file));
        let judged = lvec::check_derivations(&input, &Default::default()).unwrap();
        let new: serde_json::Value = serde_json::from_str(&judged.to_json()).unwrap();
        for field in old.as_object().unwrap().keys() {
            assert!(new.get(field).is_some(), "{file} lacks {field}");
        }
        let trees = new["derivations"].as_array().unwrap();
        for then in old["derivations"].as_array().unwrap() {
            // A later release may read more.
            if then["status"] == "unread" {
                continue;
            }
            let now = trees.iter().find(|now| now["name"] == then["name"]);
            // One bar over a free variable that no context lists states a rule.
            let mut rules = new["rules"].as_array().unwrap().iter();
            if let (None, Some(rule)) = (now, rules.find(|rule| rule["line"] == then["line"])) {
                let has_named_context = rule["shows"].as_str().unwrap().contains('Γ');
                assert!(then["status"] != "valid" || has_named_context, "{file}");
                continue;
            }
            let now = now.unwrap_or_else(|| panic!("{file} lacks {then}"));
            for field in ["line", "status", "shows"] {
                assert_eq!(now[field], then[field], "{file}: {now}");
            }
        }
    }
}

/// Whether a report still has each field that it had, at any depth.
#[cfg(feature = "cli")]
fn has_fields_of(new: &serde_json::Value, old: &serde_json::Value) -> bool {
    match old {
        serde_json::Value::Object(fields) => fields
            .iter()
            .all(|(name, then)| new.get(name).is_some_and(|now| has_fields_of(now, then))),
        serde_json::Value::Array(items) => items
            .iter()
            .enumerate()
            .all(|(index, then)| has_fields_of(&new[index], then)),
        _ => true,
    }
}

/// `reports.jsonl` has command lines on files of rules and on trees of other systems, with what they gave.
#[test]
#[cfg(feature = "cli")]
fn rules_and_trees_of_the_third_release_keep_their_verdicts_and_fields() {
    let runs = include_str!("released/third/reports.jsonl");
    assert_eq!(runs.lines().count(), 17);
    for run in runs.lines() {
        let run: serde_json::Value = serde_json::from_str(run).unwrap();
        let arguments = run["arguments"].as_str().unwrap();
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_lvec"))
            .args(["check", "--json"])
            .args(arguments.split(' '))
            .current_dir("tests/released/third")
            .output()
            .unwrap();
        let new: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            run["exit"],
            output.status.code().unwrap(),
            "{arguments}: {new}"
        );
        assert!(has_fields_of(&new, &run["report"]), "{arguments}: {new}");
        for (index, then) in run["report"]["derivations"]
            .as_array()
            .unwrap()
            .iter()
            .enumerate()
        {
            for field in ["name", "line", "status", "system", "shows"] {
                assert_eq!(new["derivations"][index][field], then[field], "{arguments}");
            }
        }
    }
}

#[test]
fn a_program_against_the_library() -> Result<(), Error> {
    fn shareable<T: Clone + std::fmt::Debug + Send + Sync + std::panic::UnwindSafe + 'static>(
        value: T,
    ) -> T {
        value
    }
    let mut limits = shareable(Limits::default());
    limits.file_size = 1 << 20;
    limits.depth = 1000;
    limits.number_bits = 1000;
    limits.work = None;
    limits.qubits = 3;
    let with = vec![shareable(Input::read(
        "lib",
        "symbols a;".as_bytes(),
        &limits,
    )?)];
    assert_eq!(with[0].name(), "lib");

    let mut options = shareable(lvec::DeriveOptions::default());
    options.limits = limits;
    options.with = with.clone();
    options.compact = true;
    options.decimals = false;
    let lvec::Derived {
        typings,
        notes,
        certificate,
        ..
    } = shareable(lvec::derive(&Input::term("a * H plus"), &options)?);
    assert_eq!(
        (&*typings[0].name, &*typings[0].ty, notes),
        ("it", "a·True + 0·False", Vec::<String>::new())
    );

    let file = Input::new("it.json", certificate.encode(Encoding::Json));
    let checked = shareable(lvec::check(&file, &limits)?);
    let lvec::Claim { name, shows, .. } = &checked.claims[0];
    let lvec::Definition { text, .. } = &checked.types[0];
    assert_eq!(
        [name, shows, text],
        ["it", "⊢ a·H plus : a·True + 0·False", "∀X Y. X → Y → X"]
    );
    assert_eq!(
        (
            &*checked.file,
            &*checked.ring,
            &*checked.symbols[0],
            checked.refined_outside_f
        ),
        ("it.json", "C", "a", 0)
    );
    assert!(
        checked.steps > 0
            && !checked.terms.is_empty()
            && checked
                .to_json()
                .starts_with(r#"{"file":"it.json","verdict":"valid","claims""#)
    );

    let error = shareable(
        lvec::check_against(&file, &Input::new("a.lvec", "let it = 0;"), &limits).unwrap_err(),
    );
    let parts: (Verdict, &str, Option<&str>, Option<usize>, &str, &[Error]) = (
        error.verdict(),
        error.reason(),
        error.at(),
        error.line(),
        error.partial(),
        error.others(),
    );
    let line = file
        .text()
        .lines()
        .position(|line| line.contains(r#""name":"it""#))
        .map(|index| index + 1);
    assert_eq!(
        (
            parts.0.exit_code(),
            parts.1,
            parts.2,
            parts.3,
            parts.4,
            parts.5.len()
        ),
        (1, "stated-term", Some("it"), line, "", 0)
    );
    let json: serde_json::Value = serde_json::from_str(&error.to_json("f")).unwrap();
    assert_eq!(
        json.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["at", "file", "line", "message", "reason", "verdict"]
    );
    assert_eq!(json["message"], error.message());

    let mut options = shareable(lvec::CompareOptions::default());
    options.limits = limits;
    options.with = with.clone();
    options.explain = true;
    options.compact = true;
    let lvec::Equivalent {
        canonical, chain, ..
    } = shareable(lvec::equiv("1 * A", "A", &options)?);
    assert_eq!(
        (
            &*canonical,
            chain[0].axiom,
            &*chain[0].before,
            &*chain[0].after
        ),
        ("A", Axiom::Unit, "⟦1·A⟧", "⟦A⟧")
    );
    let lvec::Ordered {
        judgement,
        witnesses,
        ..
    } = shareable(lvec::order("A", "A + 0 * B", &options)?);
    assert_eq!((&*judgement, witnesses.len()), ("⊢ A ⊒ A + 0·B", 0));

    let mut options = shareable(lvec::ReduceOptions::default());
    options.limits = limits;
    options.with = with.clone();
    options.claim = None;
    options.strong = true;
    options.trace = true;
    options.fuel = Some(9);
    let lvec::Reduced {
        normal_form,
        trace,
        notes,
        ..
    } = shareable(lvec::reduce(&Input::term("id true"), &options)?);
    assert_eq!(
        (&*normal_form, &*trace[0].rule, &*trace[0].term, notes.len()),
        ("true", "B", "⟦id true⟧", 0)
    );

    let mut options = shareable(lvec::AuditOptions::default());
    options.limits = limits;
    options.claim = Some("it".into());
    options.strong = false;
    options.step_to = Some("true".into());
    options.compact = true;
    let audited = shareable(lvec::audit(&Input::term("id true"), &options)?);
    let lvec::ClaimAudit {
        name,
        start,
        steps,
        end,
        groups,
        ..
    } = &audited.claims[0];
    assert_eq!(
        ([name, start, end].map(String::as_str), groups.len()),
        (["it", "⊢ id true : True", "⊢ true : True"], 0)
    );
    let lvec::AuditStep {
        rule,
        term,
        ty,
        witness,
        refined_outside_f,
        ..
    } = &steps[0];
    assert_eq!(
        (
            [rule, term, ty].map(String::as_str),
            witness,
            *refined_outside_f
        ),
        (["B", "true", "True"], &None, false)
    );

    let mut options = shareable(lvec::ExportOptions::default());
    options.limits = limits;
    options.with = with;
    options.claim = None;
    options.depth = Some(1);
    options.width = Some(60);
    options.format = Format::Text;
    options.hide_equiv = true;
    options.fragment = true;
    options.ascii = true;
    options.colour = false;
    assert!(
        lvec::export(&file, &options)?
            .starts_with("Scalars are in the ring C, with the symbols a.")
    );
    let _: u64 = lvec::work_done();
    Ok(())
}

/// Every command and flag, with the exit code that it had.
#[test]
#[cfg(feature = "cli")]
fn command_lines() {
    let folder = tempfile::tempdir().unwrap();
    let released = std::fs::canonicalize("tests/released").unwrap();
    for (line, code) in [
        ("derive @/examples/hadamard.lvec -o a.ron", 0),
        (
            "derive @/examples/hzh.lvec --output b.json --compact --decimals",
            0,
        ),
        (
            "derive --expr a*back --with @/examples/hadamard.lvec --symbols a,b --decimal -o -",
            0,
        ),
        (
            "derive @/examples/circuits/bell.qasm -o no-extension --max-qubits 2",
            0,
        ),
        ("derive @/examples/circuits/bell.qasm --max-qubits 1", 3),
        ("derive -e missing", 1),
        ("derive -e 1/0*true", 2),
        (
            "check a.ron b.json no-extension @/derivations --full --max-depth 999 --max-number-bits 99 --max-file-size 999999",
            0,
        ),
        ("check a.ron --json --against @/examples/hadamard.lvec", 0),
        ("check a.ron --against @/examples/church.lvec", 1),
        ("check a.ron --max-work 10", 3),
        ("check absent.ron", 2),
        ("equiv a*A+A (a+1)*A --explain --symbols a", 0),
        ("equiv A B", 1),
        ("order 2*Bool Bool+False -o c.ron --compact", 0),
        ("order A B", 1),
        ("reduce a.ron --claim back --strong --trace --fuel 99", 0),
        ("reduce a.ron --claim back --fuel 1", 3),
        ("audit a.ron --claim back --full -o d.ron --compact", 0),
        ("audit -e 1*true --step-to true", 0),
        (
            "audit @/examples/factorisation-in-argument.lvec --strong",
            1,
        ),
        (
            "export d.ron --to text --width 70 --ascii --depth 2 --hide-equiv",
            0,
        ),
        ("export a.ron --claim back --to tex --fragment -o e.txt", 0),
        ("export d.ron -o f.typ", 0),
        ("export c.ron --to html", 0),
        ("export a.ron --to json --claim H -o g", 0),
        ("completions zsh", 0),
        ("--version", 0),
    ] {
        let words = line
            .split(' ')
            .map(|word| word.replace('@', released.to_str().unwrap()));
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_lvec"))
            .args(words)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(code), "{line}: {output:?}");
    }
}
