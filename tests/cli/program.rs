//! The program as a user runs it: files, streams and exit codes.

use std::io::Write;
use std::process::{Command, Stdio};
use unicode_normalization::UnicodeNormalization;

#[derive(Debug, PartialEq)]
struct Outcome {
    code: i32,
    out: String,
    err: String,
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn spawn(&self, arguments: &[&str]) -> std::process::Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lvec"));
        command
            .current_dir(&self.0)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    fn feed(&self, arguments: &[&str], input: &str) -> Outcome {
        let mut child = self.spawn(arguments);
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome {
            code: output.status.code().unwrap(),
            out,
            err,
        }
    }

    fn run(&self, line: &str) -> Outcome {
        self.feed(&line.split(' ').collect::<Vec<_>>(), "")
    }
}

const SOURCE: &str = include_str!("../../examples/hadamard.lvec");
const VALID: &str = include_str!("../conformance/valid/names.ron");
const INVALID: &str = include_str!("../conformance/invalid/ax-scaled-type.ron");

#[test]
fn the_main_job() {
    let folder = Folder::with(&[("h.lvec", SOURCE)]);
    for name in ["h.ron", "h.JSON"] {
        assert!(
            folder
                .run(&format!("derive h.lvec -o {name}"))
                .out
                .contains("back : True + 0·False\n")
        );
        let Outcome { code, out, err } = folder.run(&format!("check {name} --against h.lvec"));
        assert!(
            code == 0
                && err.is_empty()
                && out.contains("back: ⊢ H plus : True + 0·False")
                && out.contains("type False = ∀X Y. X → Y → Y"),
            "{out}"
        );
    }
    assert!(folder.read("h.JSON").starts_with('{'));
    assert_eq!(
        folder
            .feed(&["check", "-"], &folder.run("derive h.lvec -o -").out)
            .code,
        0
    );
}

#[test]
fn exit_codes() {
    let folder = Folder::with(&[
        ("h.lvec", SOURCE),
        ("untyped.lvec", r"let w = (\x. x x) (\x. x x);"),
        ("broken.lvec", "let"),
    ]);
    for (line, code) in [
        ("derive untyped.lvec", 1),
        ("derive broken.lvec", 2),
        ("derive absent.lvec", 2),
        ("derive", 2),
        ("derive -e -true", 0),
        ("derive -e back --with h.lvec", 0),
        ("derive h.lvec --max-work 10", 3),
        ("check h.lvec", 0),
        ("check .", 2),
        ("equiv -A+A 0*A", 0),
        ("equiv A+0*B A", 1),
        ("equiv a*A A", 2),
        ("equiv a*A+b*A (a+b)*A --symbols a,b --explain", 0),
        ("order A A+0*B", 0),
        ("order A B", 1),
        ("reduce untyped.lvec", 3),
        ("reduce h.lvec", 2),
        ("audit h.lvec --claim absent", 2),
        ("audit h.lvec --claim back --step-to true", 1),
        ("export h.lvec --to pdf", 2),
        ("completions bash", 0),
    ] {
        let outcome = folder.run(line);
        assert!(
            outcome.code == code && !(outcome.out.is_empty() && outcome.err.is_empty()),
            "{line}: {outcome:?}"
        );
    }
}

#[test]
fn folders_are_searched_in_order_and_the_worst_verdict_wins() {
    let folder = Folder::with(&[
        ("d/c/deep.RON", VALID),
        ("d/b.ron", INVALID),
        ("d/a.json", "{"),
        ("d/notes.txt", ""),
        ("bare", VALID),
    ]);
    let Outcome { code, out, .. } = folder.run("check bare d --json");
    let lines: Vec<serde_json::Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let verdicts: Vec<_> = lines
        .iter()
        .map(|line| [&line["file"], &line["verdict"]].map(|field| field.as_str().unwrap()))
        .collect();
    assert_eq!(
        verdicts,
        [
            ["bare", "valid"],
            ["d/a.json", "unreadable"],
            ["d/b.ron", "invalid"],
            ["d/c/deep.RON", "valid"]
        ]
    );
    assert_eq!(
        (
            code,
            lines[2]["at"].as_str(),
            lines[0]["claims"][0]["name"].as_str()
        ),
        (2, Some("bad"), Some("thunk"))
    );
    assert!(
        folder
            .run("check bare d/b.ron")
            .err
            .starts_with("d/b.ron:5: invalid: step `bad` (Ax)")
    );
}

#[test]
fn imports() {
    let folder = Folder::with(&[
        (
            "main.lvec",
            r#"import "lib/left.lvec"; import "lib/base.lvec"; let three = two + one;"#,
        ),
        (
            "lib/left.lvec",
            r#"import "base.lvec"; let two = one + one;"#,
        ),
        ("lib/base.lvec", r"ring Z/2; let one = \x. x;"),
        ("a.lvec", r#"import "b.lvec";"#),
        ("b.lvec", r#"import "./a.lvec";"#),
        ("other-ring.lvec", r#"ring Z; import "lib/base.lvec";"#),
    ]);
    assert_eq!(folder.run("derive main.lvec").out, "three : ∀Z. Z → Z\n");
    for (file, message) in [
        ("a", "import cycle: a.lvec → b.lvec → a.lvec"),
        ("other-ring", "share one ring"),
    ] {
        let outcome = folder.run(&format!("derive {file}.lvec"));
        assert!(
            outcome.code == 2 && outcome.err.contains(message),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_failure_leaves_files_as_they_were() {
    let folder = Folder::with(&[
        ("h.lvec", SOURCE),
        ("bad.lvec", "let x = y;"),
        ("out.ron", "precious"),
    ]);
    for line in [
        "derive bad.lvec -o out.ron",
        "derive h.lvec -o h.lvec",
        "derive bad.lvec -o h.lvec",
        "derive h.lvec -o absent/out.ron",
        "export out.ron -o out.ron",
    ] {
        assert_ne!(folder.run(line).code, 0, "{line}");
    }
    assert_eq!(
        (folder.read("out.ron"), folder.read("h.lvec")),
        ("precious".to_owned(), SOURCE.to_owned())
    );
    assert_eq!(folder.run("derive h.lvec -o out.ron").code, 0);
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn files_as_people_save_them() {
    let folder = Folder::with(&[]);
    let source = format!("{SOURCE} let é = true; let été = é;");
    let json = include_str!("../conformance/valid/hadamard.json");
    for (command, text) in [
        ("check", VALID),
        ("check", json),
        ("derive", &source),
        ("derive", include_str!("../../examples/circuits/bell.qasm")),
    ] {
        let outcome = |bytes: &[u8]| {
            folder.write("FILE", bytes);
            folder.run(&format!("{command} FILE"))
        };
        let clean = outcome(text.as_bytes());
        let marked = format!("\u{feff}{text}");
        assert_eq!(clean.code, 0);
        for variant in [
            &marked,
            &text.replace('\n', "\r\n"),
            &text.replace('\n', "\r"),
            &text.replace("\n ", "\n\t"),
            &text.replace(' ', "\u{a0}"),
            &text.nfd().collect(),
        ] {
            assert_eq!(outcome(variant.as_bytes()), clean);
        }
        for (text, order) in [
            (text, u16::to_le_bytes as fn(u16) -> [u8; 2]),
            (&marked, u16::to_le_bytes),
            (&marked, u16::to_be_bytes),
        ] {
            assert_eq!(
                outcome(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()),
                clean
            );
        }
        if text != json {
            assert_eq!(outcome(&[b"// caf\xe9\n", text.as_bytes()].concat()), clean);
        }
        let legacy = outcome(&[b"// caf\xe9\n\"caf\xe9\"\n", text.as_bytes()].concat());
        assert!(
            legacy.code == 2
                && legacy.err.starts_with("FILE:2:")
                && legacy.err.contains("0xE9 is not UTF-8"),
            "{legacy:?}"
        );
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let nasty = "\\u{1b}[2J\\u{9b}\\u{202e}\\n";
    let folder = Folder::with(&[
        (
            "valid.ron",
            &VALID
                .replace("\"thunk\"", &format!("\"{nasty}\""))
                .replace("\"s2\"", &format!("\"{nasty}\"")),
        ),
        (
            "invalid.ron",
            &INVALID.replace("bad", nasty).replace("2 * X", nasty),
        ),
        ("field.ron", "Certificate(format: 1, \u{1b}[2J: 1)"),
        ("field.json", "{\"\\u001b[2J\": 1}"),
        ("s.lvec", "let x = \u{1b}[2J;"),
        ("c.qasm", "qreg \u{1b}[2J;"),
    ]);
    for line in [
        "check .",
        "check . --json",
        "audit valid.ron",
        "export valid.ron",
        "export valid.ron --to json",
        "reduce valid.ron",
        "derive s.lvec",
        "derive c.qasm",
    ] {
        let Outcome { out, err, .. } = folder.run(line);
        let shown = out + &err;
        assert!(
            shown.contains("[2J") && !shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{line}: {shown:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let mut child = Folder::with(&[]).spawn(&["check", "-"]);
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(VALID.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &[][..])
    );
}

#[test]
fn every_help_has_an_example() {
    for command in [
        "check",
        "derive",
        "equiv",
        "order",
        "reduce",
        "audit",
        "export",
        "completions",
    ] {
        assert!(
            Folder::with(&[])
                .run(&format!("{command} --help"))
                .out
                .contains(&format!("Examples:\n  lvec {command} "))
        );
    }
}

#[test]
#[cfg(unix)]
fn no_name_of_an_input_is_written_over_and_a_link_stays_a_link() {
    let files = [
        ("h.lvec", SOURCE),
        ("lib.inc", r"let a = \x. x;"),
        ("main", r#"import "lib.inc"; let b = a;"#),
    ];
    let folder = Folder::with(&files);
    let path = |name: &str| folder.0.path().join(name);
    for (link, target) in [
        ("soft.ron", "h.lvec"),
        ("twice", "inc"),
        ("inc", "lib.inc"),
        ("new", "made.ron"),
        ("loop", "loop"),
    ] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    std::fs::hard_link(path("lib.inc"), path("hard")).unwrap();
    for output in ["soft.ron", "lib.inc", "twice", "hard", "./main", "loop"] {
        for command in [
            "derive main",
            "audit main",
            "export main",
            "order A A --with main",
        ] {
            assert_eq!(
                folder.run(&format!("{command} -o {output}")).code,
                2,
                "{command} -o {output}"
            );
        }
    }
    assert!(files.iter().all(|(name, text)| folder.read(name) == *text));
    assert_eq!(folder.run("derive main -o new").code, 0);
    assert!(path("new").is_symlink() && folder.read("made.ron").starts_with("Certificate("));
}
