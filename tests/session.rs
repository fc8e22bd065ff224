//! Loading through a provider, a result for each statement, and cancelling.

use crate::common;
use crate::common::source;
use lvec::{Cancel, Error, Input, Limits, Provider, Session, Verdict};
use std::path::{Path, PathBuf};

/// One file that exists only in memory. Opening it sets a flag.
struct Buffer(&'static str, Cancel);

impl Provider for Buffer {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        (path == Path::new("folder/unsaved.lvec")).then(|| path.to_owned())
    }

    fn open(&self, _: &Path, _: &Limits) -> Result<Input, Error> {
        self.1.cancel();
        Ok(Input::new("unsaved.lvec", self.0))
    }
}

#[test]
fn imports_come_from_the_provider_alone() {
    let provider = Buffer(r"let k = \x y. x;", Cancel::default());
    let derive = |text: &str| {
        Session::new(&provider, Cancel::default())
            .derive(&source(text).at("folder/main.lvec"), &Default::default())
    };
    assert_eq!(
        derive(r#"import "unsaved.lvec"; let j = k;"#)
            .unwrap()
            .to_string(),
        "j : ∀X Y. X → Y → X\n"
    );
    assert_eq!(
        derive(r#"import "../examples/hadamard.lvec"; let j = H;"#)
            .unwrap_err()
            .reason(),
        "io"
    );
}

#[test]
fn a_flag_ends_a_job_that_would_not_end() {
    let provider = Buffer(r"let two = \f x. f (f x);", Cancel::default());
    let mut options = lvec::ReduceOptions::default();
    options.limits.work = Some(u64::MAX);
    options.fuel = Some(u64::MAX);
    options.strong = true;
    let input = source(r#"import "folder/unsaved.lvec"; let huge = two two two two two two;"#);
    let error = Session::new(&provider, provider.1.clone())
        .reduce(&input, &options)
        .unwrap_err();
    assert_eq!(
        (error.verdict(), error.reason()),
        (Verdict::Limit, "cancelled")
    );
}

const FAULTY: &str = r"type T = A ->;
assume a : A;
let unclosed = (a;
let unended = a
let fine = \x. a;
let uses = unclosed;
assume b : 2 * B;
let wrong = a a;
let typed : T = a;
let last = fine a;";

#[test]
fn one_run_shows_every_fault() {
    let error = common::derive(FAULTY).unwrap_err();
    let faults: Vec<_> = [&error]
        .into_iter()
        .chain(error.others())
        .map(|error| (error.line().unwrap(), error.reason()))
        .collect();
    let syntax = [1, 3, 4].map(|line| (line, "syntax"));
    assert_eq!(
        faults,
        [
            &syntax[..],
            &[
                (6, "uses-failed"),
                (7, "ill-formed-type"),
                (8, "not-a-function"),
                (9, "uses-failed")
            ]
        ]
        .concat()
    );
    assert_eq!(
        (error.verdict(), error.partial()),
        (Verdict::Unreadable, "fine : ∀X. X → A\nlast : A\n")
    );
}

#[test]
fn each_statement_has_its_result() {
    let statements = Session::default()
        .statements(&source(FAULTY), &Default::default())
        .unwrap();
    assert!(
        statements
            .iter()
            .map(|statement| &FAULTY[statement.span.clone()])
            .eq(FAULTY.lines())
    );
    let outcomes: String = statements
        .iter()
        .map(|it| {
            if it.error.is_some() {
                '!'
            } else if it.typing.is_some() {
                't'
            } else {
                '.'
            }
        })
        .collect();
    assert_eq!(outcomes, "!.!!t!!!!t");
    let fault = statements[7].error.as_ref().unwrap();
    assert_eq!(
        (fault.file(), fault.column(), &FAULTY[fault.span().unwrap()]),
        (Some("test.lvec"), Some(13), "a")
    );
}

#[test]
fn the_prelude_lends_only_the_names_that_are_not_taken() {
    let derived = common::derive(
        r"assume t : Bool; import prelude; let a = id t; let id = \x y. y; let b = id; let c : True = not false;",
    );
    assert_eq!(
        derived.unwrap().to_string(),
        "a : Bool\nid : False\nb : False\nc : True\n"
    );
}
