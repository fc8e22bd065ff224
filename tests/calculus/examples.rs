//! `derivations/` holds the certificates of `examples/`. `LVEC_UPDATE=1 cargo test` rewrites them.

use crate::common;
use crate::common::{files_in, open};
use lvec::{Encoding, Limits};
use std::path::PathBuf;

fn examples() -> Vec<PathBuf> {
    // The documents have wrong trees on purpose.
    [files_in("examples"), files_in("examples/circuits")]
        .concat()
        .into_iter()
        .filter(|path| path.extension() != Some("tex".as_ref()))
        .collect()
}

#[test]
fn derivations_are_current_and_prove_their_examples() {
    let mut expected = Vec::new();
    for example in examples() {
        let path =
            PathBuf::from("derivations").join(example.with_extension("ron").file_name().unwrap());
        let text = lvec::derive(&open(&example), &Default::default())
            .unwrap_or_else(|error| panic!("{error}"))
            .certificate
            .encode(Encoding::Ron);
        if std::env::var_os("LVEC_UPDATE").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).is_ok_and(|stored| stored == text),
            "{} is stale: run LVEC_UPDATE=1 cargo test",
            path.display()
        );
        lvec::check_against(&open(&path), &open(&example), &Limits::default())
            .unwrap_or_else(|error| panic!("{error}"));
        expected.push(path);
    }
    expected.sort();
    assert_eq!(files_in("derivations"), expected);
}

#[test]
fn the_papers_types_are_printed_under_the_users_names() {
    for (example, line) in [
        ("hadamard", "H : ∀%X. ([Plus] → [Minus] → [%X]) → %X"),
        ("hadamard", "back : True + 0·False"),
        ("booleans", "if_mixed : α·S1 + β·T1"),
        ("booleans", "unfrozen : 2·S1 + 2·S2"),
        (
            "symbolic-matrix",
            "image : (a·α + c·β)·True + (b·α + d·β)·False",
        ),
        ("hzh", "HZH : [[0, 1], [1, 0]]"),
    ] {
        let listing = lvec::derive(
            &open(format!("examples/{example}.lvec")),
            &Default::default(),
        )
        .unwrap()
        .to_string();
        assert!(listing.lines().any(|found| found == line), "{listing}");
    }
}

#[test]
fn steps_are_shown_shared_and_respelt_unless_compact() {
    let certificate = |compact| {
        let mut options = lvec::DeriveOptions::default();
        options.compact = compact;
        lvec::derive(&open("examples/hadamard.lvec"), &options)
            .unwrap()
            .certificate
            .encode(Encoding::Ron)
    };
    let explicit = certificate(false);
    let compact = certificate(true);
    let steps = |text: &str| {
        text.lines()
            .filter(|line| line.contains("(id: "))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert!(steps(&explicit).iter().all(|step| step.contains("shows")));
    assert!(
        steps(&compact)
            .iter()
            .all(|step| !step.contains("shows") && !step.contains("Equiv"))
    );
    let respelt = |pair: &[String]| {
        pair[0].contains("H plus : 1/√2·Plus + 1/√2·Minus")
            && pair[1].contains("Equiv")
            && pair[1].contains("True + 0·False")
    };
    assert!(steps(&explicit).windows(2).any(respelt));
    assert_eq!(
        steps(&explicit)
            .iter()
            .filter(|step| step.contains("⊢ true : True\""))
            .count(),
        1
    );
}

#[test]
fn the_sample_in_the_manual_prints_arrays_for_mat_alone() {
    let sample = include_str!("../../docs/source-language.md")
        .split("```")
        .nth(1)
        .unwrap();
    let listing = common::derive(&format!(
        "{sample} let w = M true; let again = w; let last = back;"
    ))
    .unwrap()
    .to_string();
    for line in [
        "back : True + 0·False",
        "M : [[1, 2], [3, 4]]",
        "again : [1, 3]",
        "last : True + 0·False",
    ] {
        assert!(listing.lines().any(|found| found == line), "{listing}");
    }
}

#[test]
fn the_example_pair_is_equal() {
    let [a, b] =
        ["majority", "compiled"].map(|name| open(format!("examples/circuits/pair/{name}.qasm")));
    assert!(lvec::compare(&a, &b, &Default::default()).unwrap().is_equal);
}

#[test]
fn the_pages_on_other_systems_show_what_their_examples_give() {
    let mut options = lvec::CheckOptions::default();
    let logic = lvec::check_derivations(&open("examples/logic.tex"), &options).unwrap();
    let cases = lvec::check_derivations(&open("examples/preservation.tex"), &options).unwrap();
    options.rules = vec![open("examples/course/lecture.tex")];
    options.system = Some("given".to_owned());
    let homework = lvec::check_documents("examples/course/homework".as_ref(), &options).unwrap();
    for (page, report) in [
        (include_str!("../../docs/systems.md"), logic.to_string()),
        (include_str!("../../docs/hypotheses.md"), cases.to_string()),
        (include_str!("../../docs/teaching.md"), homework.to_string()),
    ] {
        for line in page
            .split("```")
            .nth(3)
            .unwrap()
            .trim()
            .lines()
            .filter(|&line| line != "…")
        {
            assert!(report.contains(line), "{line}\nis not in\n{report}");
        }
    }
}
