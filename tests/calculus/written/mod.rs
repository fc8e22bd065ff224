//! Written derivations: authors' habits, students' slips, random trees, and exports that read back.

mod random;

use crate::common;
use lvec::{Format, Input, Judged, Status};
use random::{Atom, Generator, Notation, Term};

fn judge(input: &Input, strict: bool) -> Judged {
    let mut options = lvec::CheckOptions::default();
    options.strict = strict;
    lvec::check_derivations(input, &options).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn documents_get_the_statuses_that_their_comments_give() {
    for path in common::files_in("tests/data/written") {
        let input = common::open(&path);
        let judged = judge(&input, false);
        let lines = input.text().lines().collect::<Vec<_>>();
        let wanted: Vec<_> = lines
            .iter()
            .filter_map(|line| line.trim_start_matches(['%', '/']).strip_prefix(" is: "))
            .collect();
        let found: Vec<_> = judged
            .derivations
            .iter()
            .map(|it| it.status.to_string())
            .collect();
        assert_eq!(found, wanted, "{judged}");
        for derivation in judged
            .derivations
            .iter()
            .filter(|it| it.status == Status::Wrong || path.extension().unwrap() == "lvec")
        {
            for fault in &derivation.faults {
                let words = lines[fault.line().unwrap() - 1]
                    .split_once("FAULT")
                    .unwrap_or_else(|| panic!("{fault}"))
                    .1;
                assert!(fault.message().contains(words.trim()), "{fault}");
            }
        }
    }
}

#[test]
fn each_shortcut_is_a_note_and_under_strict_a_fault() {
    for (reason, tree) in [
        (
            "several-rules",
            r"|- \x y. x : A -> B -> A by { x: A, y: B |- x : A; }",
        ),
        (
            "weakening",
            r"x: A, y: B |- 2 * x : 2*A by { x: A |- x : A; }",
        ),
        (
            "premise-left-out",
            r"x: [A] |- {x} : A by { x: [A] |- x : [A]; }",
        ),
        ("inferred", r"|- \x. x : A -> A;"),
        (
            "shadowing",
            r"x: A |- \x. x : B -> B by { x: A, x: B |- x : B; }",
        ),
    ] {
        let input = common::source(&format!("proof p: {tree}"));
        let [lenient, strict] =
            [false, true].map(|strict| judge(&input, strict).derivations.remove(0));
        assert_eq!(
            (lenient.status, lenient.notes[0].reason()),
            (Status::Valid, reason)
        );
        assert_eq!(
            (strict.status, strict.faults[0].reason()),
            (Status::Wrong, reason)
        );
    }
}

const TREES: u64 = 150;

#[test]
fn random_derivations_are_valid_in_every_notation() {
    for notation in Notation::ALL {
        let mut valid = 0;
        for seed in 0..TREES {
            let input = notation.write(&Generator::new(seed).derivation()).0;
            let judged = judge(&input, true);
            assert!(
                judged.derivations[0].status <= Status::Open,
                "seed {seed}\n{judged}\n{}",
                input.text()
            );
            valid += u64::from(judged.verdict().is_none());
        }
        println!("{notation:?}: {valid} of {TREES} are valid");
        assert!(
            valid * 100 >= TREES * 95,
            "{notation:?}: {valid} of {TREES}"
        );
    }
}

#[test]
fn a_damaged_line_is_named() {
    for (seed, notation) in (0..6 * TREES).zip(Notation::ALL.into_iter().cycle()) {
        let mut generator = Generator::new(seed);
        let mut tree = generator.derivation();
        let index = generator.random.usize(..notation.write(&tree).1.len());
        tree.change(&mut { index }, &mut |line| match generator.random.u8(..3) {
            0 => {
                line.term = Term::Sum(
                    line.term.clone().into(),
                    Term::Scale(5, Term::Variable(1).into()).into(),
                )
            }
            1 => line.ty[0].0 += 1,
            _ => line.ty.push((0, Atom::Variable(9, false))),
        });
        let (input, lines) = notation.write(&tree);
        let judged = judge(&input, true);
        let is_named = judged.derivations[0]
            .faults
            .iter()
            .any(|fault| fault.line() == Some(lines[index]));
        assert!(
            is_named,
            "seed {seed}, line {}\n{judged}\n{}",
            lines[index],
            input.text()
        );
    }
}

fn reads_back(input: &Input) {
    for (format, name) in [(Format::Lvec, "again.lvec"), (Format::Latex, "again.tex")] {
        let mut options = lvec::ExportOptions::default();
        options.format = format;
        let text = lvec::export(input, &options).unwrap_or_else(|error| panic!("{error}"));
        if format == Format::Lvec || text.contains("% lvec: name") {
            let judged = judge(&Input::new(name, &*text), format == Format::Lvec);
            assert!(judged.verdict().is_none(), "{}\n{judged}", input.name());
        }
    }
}

#[test]
fn exports_of_certificates_read_back() {
    let files = ["derivations", "tests/conformance/valid"]
        .into_iter()
        .flat_map(common::files_in);
    let certificates = files.filter(|path| {
        path.extension()
            .is_some_and(|it| it == "ron" || it == "json")
    });
    certificates
        .chain(["tests/data/awkward-names.json".into()])
        .for_each(|path| reads_back(&common::open(path)));
}

#[test]
fn exports_of_random_derivations_read_back() {
    for seed in 0..TREES {
        let input = Notation::Source.write(&Generator::new(seed).derivation()).0;
        if judge(&input, false).verdict().is_none() {
            reads_back(&input);
        }
    }
}

#[test]
fn reserved_words_and_clashing_variables_survive_an_export() {
    for term in [
        r"\by with. with by",
        r"\x. (\x. x) x",
        r"\y:X. (\f:forall X. X -> X. y) (\x. x)",
        r"\a_b αβ longvariablename x'1. x'1 a_b αβ",
    ] {
        reads_back(&Input::term(term));
    }
}
