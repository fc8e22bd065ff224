//! The Rocq export, as far as it can be tried without Rocq. `tests/rocq.py` does the rest.

use crate::common;

fn exported(input: &lvec::Input, fragment: bool) -> String {
    let mut options = lvec::ExportOptions::default();
    options.format = lvec::Format::Rocq;
    options.fragment = fragment;
    lvec::export(input, &options).unwrap()
}

#[test]
fn statements_say_what_the_claims_do() {
    let source = r"import prelude; symbols a; type F = X -> %Y; assume y : B; assume x : A;
        let back = H plus;
        let open = exp(i*pi/8) * (\z. y) (a^2 * x);
        let captured : forall X %Y. F -> F = \f. f;
        proof same: A + A == 2 * A;
        proof above: |- A >= A + 0 * B;
        reduction weak: (\z. z) w --> w;
        reduction audited: x + 0 : A + 0 * B --> x : A;";
    let text = exported(&common::source(source), true);
    let theorems = text.split_once("Section Theorems.").unwrap().1;
    let read = theorems.lines().filter(|line| {
        !["Claims.", "Meaning.", "Evidence."]
            .iter()
            .any(|name| line.contains(name))
    });
    insta::assert_snapshot!(read.collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_whole_file_holds_the_calculus_and_no_name_gets_out_of_its_comment() {
    let text = exported(
        &common::source(r#"proof "*) Axiom bad : False. (*": A == A;"#),
        false,
    );
    assert!(
        text.contains(&std::fs::read_to_string("theory/Calculus.v").unwrap())
            && !text.contains("From Vectorial")
    );
    assert!(text.contains("(* * ) Axiom bad : False. ( *: A ≡ A *)"));
}
