//! `lvec repl`, from a pipe.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn start(folder: &Path, flags: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lvec"));
    command
        .arg("repl")
        .args(flags)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// What it prints, and its complaints.
fn run(folder: &Path, lines: &str) -> [String; 2] {
    let mut repl = start(folder, &[]);
    repl.stdin
        .take()
        .unwrap()
        .write_all(lines.as_bytes())
        .unwrap();
    let output = repl.wait_with_output().unwrap();
    assert!(output.status.success());
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn each_command_answers() {
    let lines = r"
        H plus
        let k = \x y. x   // no semicolon
        let two =
            2 * true;
        :type two
        :reduce not true
        :reduce --strong \x. id x
        :step id (id false)
        :step
        :step
        :audit id true
        proof p: |- \x. x : A -> A by arrowI {
            x: A |- x : A; }
        :tree p
        :help
        :q
        never";
    let [printed, complaints] = run(Path::new("."), lines);
    assert_eq!(complaints, "");
    insta::assert_snapshot!(printed);
}

#[test]
fn an_error_loses_no_definition() {
    let lines = "let a = true;\nlet b = a;\nlet a = missing;\nlet c = (;\n:nope\nassume x : A + B;\nimport \"none.lvec\";\nlet d = (\n:type b\n\
        let e : True = a;\nlet a = false;\nlet e = 2 * b;\nlet a = false;\ne\n";
    let [printed, complaints] = run(Path::new("."), lines);
    assert_eq!(
        printed, "a : True\nb : True\nit : True\ne : True\ne : 2·True\na : False\nit : 2·False\n",
        "{complaints}"
    );
    assert!(
        complaints.contains("no command `:nope`") && complaints.contains("would not all hold"),
        "{complaints}"
    );
}

#[test]
fn what_is_saved_loads_and_no_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    std::fs::create_dir(file("sub")).unwrap();
    std::fs::write(file("sub/base.lvec"), r"let k = \x y. x;").unwrap();
    std::fs::write(
        file("sub/mine.lvec"),
        "import \"base.lvec\"; // mine\nsymbols a;\nlet m = a * k;",
    )
    .unwrap();
    let lines = ":load sub/mine.lvec\n:load sub/mine.lvec\n:save out.lvec\nlet n = H m\n:save out.lvec\n:save sub/mine.lvec\n:save! sub/base.lvec\n";
    let [printed, complaints] = run(folder.path(), lines);
    assert_eq!(
        (printed.matches("saved").count(), complaints.lines().count()),
        (2, 2),
        "{printed}{complaints}"
    );
    assert!(
        std::fs::read_to_string(file("sub/mine.lvec"))
            .unwrap()
            .contains("// mine")
    );
    let saved = std::fs::read_to_string(file("out.lvec")).unwrap();
    assert_eq!(
        saved,
        "import prelude;\nimport \"sub/base.lvec\";\nsymbols a;\nlet m = a * k;\nlet n = H m;\n"
    );
    assert!(run(folder.path(), ":load out.lvec\nm\n")[0].ends_with("it : a·True\n"));
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_job_alone() {
    let mut repl = start(Path::new("."), &["--max-work", "1000000000000000000"]);
    let endless = "sqrt(170141183460469231731687303715884105727 * 618970019642690137449562111) * a";
    repl.stdin
        .take()
        .unwrap()
        .write_all(format!("let a = true\n{endless}\na\n").as_bytes())
        .unwrap();
    let mut lines = BufReader::new(repl.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "a : True");
    std::thread::sleep(std::time::Duration::from_secs(1));
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", repl.id())])
        .status()
        .unwrap();
    assert_eq!(lines.next().unwrap(), "it : True");
    assert_eq!(repl.wait_with_output().unwrap().stderr, b"interrupted\n");
}
