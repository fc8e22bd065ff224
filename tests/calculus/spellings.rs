//! What people type: it is read, or doubted, or refused with the line that they meant.

use crate::common;
use crate::common::source;
use lvec::{Diagnostic, Input, Session};

fn type_of(term: &str) -> String {
    lvec::derive(&Input::term(term), &Default::default())
        .unwrap_or_else(|error| panic!("{error}"))
        .typings
        .remove(0)
        .ty
}

#[test]
#[rustfmt::skip]
fn ordinary_spellings_are_read() {
    for (term, ty) in [
        ("λx:U. x", "U → U"), ("λx y:U. x", "U → U → U"), ("λ(x y : U). x", "U → U → U"), ("λx:U, y:V. x", "U → V → U"),
        ("λx,y. x", "True"), ("λf:∀X.X→X. f f", "(∀Z. Z → Z) → ∀Z. Z → Z"), ("ΛA B. λx:A. λy:B. y", "False"),
        ("Λ%A. λt:[%A]. {t}", "∀%A. [%A] → %A"), ("𝜆𝑥 𝑦.𝑥", "True"), ("λx₁ x′. x1", "True"), ("𝐻 𝑝𝑙𝑢𝑠", "True + 0·False"),
        ("𝑖⋅true – false", "i·True - False"), ("½ × true", "1/2·True"), ("2²∗true", "4·True"), ("（id\u{200b} true）", "True"),
        ("H|1〉", "Minus"), ("H |−⟩", "0·True + False"), ("|-i>", "1/√2·True - i/√2·False"), ("|10⟩", "E3_4"),
        ("H |0⟩ : |+⟩", "Plus"), ("⊢ true : Bool;", "Bool"), ("x : U, f : U -> V |- f x", "V"),
        ("[[0,1],[1,0]] * |0⟩", "[0, 1]"), ("[1,2] ⊗ [0,1]", "[0, 1, 0, 2]"), ("[2]", "[2]"), ("[true]", "[True]"),
    ] {
        assert_eq!(type_of(term), ty, "{term}");
    }
}

fn corrected(fault: &Diagnostic, text: &str) -> String {
    let mut text = text.to_owned();
    fault
        .edits()
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .for_each(|(span, new)| text.replace_range(span, new));
    text
}

#[test]
#[rustfmt::skip]
fn a_refusal_gives_the_corrected_term() {
    for (written, meant) in [
        (r"\x y -> x", r"\x y. x"), (r"\x => \y => x", r"\x. \y. x"), ("fun x => x", "λx. x"), ("lambda x, y: x", "λx y. x"),
        ("λx, x", "λx. x"), ("λxy.x", "λx y.x"), (r"\\x. x", r"\x. x"), (r"/\X. \x:X. x", r"ΛX. \x:X. x"),
        ("x ↦ x", "λx. x"), ("(x, y) => x", "λx y. x"), ("|x| x", "λx. x"), ("λx x", "λx. x"), ("λx (x)", "λx. (x)"),
        ("2true", "2 * true"), ("2.true", "2·true"), ("i true", "i * true"), ("true*2", "2 * true"),
        ("(|0⟩+|1⟩)/√2", "1/√2 * (|0⟩+|1⟩)"), ("3/5|0> + 4/5|1>", "3/5 * |0> + 4/5 * |1>"), ("1/sqrt2*true", "1/sqrt 2*true"),
        ("e^{iπ/4}·true", "exp(i * π/4)·true"), ("2**2*true", "2^2*true"), (".5*true", "0.5*true"), ("2*-1*true", "2*(-1)*true"),
        (r"\frac{1}{\sqrt{2}}\cdot true", "1/sqrt(2)· true"), (r"$\lambda x.\,x$", "λx. x"), (r"H\ket{0}", "H|0⟩"),
        (r"(id : \forall X. X \to X)", "(id : ∀X. X → X)"), ("(true : forall X Y, X -> Y -> X)", "(true : forall X Y. X -> Y -> X)"),
        ("(id : A => A)", "(id : A → A)"), ("true :: Bool", "true : Bool"), ("id [A]", "id @A"),
        ("pair(true, false)", "pair true false"), ("⟨true, false⟩", "(pair true false)"), ("let x = true in H x", "(λx. H x) (true)"),
        ("if true then plus else minus", "if true [plus] [minus]"), ("True", "true"), ("Hplus", "H plus"), ("H pluss", "H plus"),
        ("(H plus", "(H plus)"), ("{true [id] [id)}", "{true [id] [id]}"), ("[1 0]", "[1, 0]"), ("[[1,2],[3,4]] [1,0]", "[[1,2],[3,4]] * [1,0]"),
        ("tr\u{200b}ue", "true"),
    ] {
        let error = lvec::derive(&Input::term(written), &Default::default()).unwrap_err();
        assert_eq!(corrected(error.diagnostic(), written), meant, "{error}");
        assert!(error.to_string().ends_with(&format!("write: {meant}")), "{error}");
        type_of(meant);
    }
}

#[test]
#[rustfmt::skip]
fn a_refusal_gives_the_corrected_statement() {
    for (written, meant) in [
        (r"def k = \x. x;", r"let k = \x. x;"), (r"k = \x. x;", r"let k = \x. x;"), (r"let k := \x. x;", r"let k = \x. x;"),
        ("let k x y = x;", "let k = λx y. x;"), (r"let k = \x. x", r"let k = \x. x;"), ("x : U;", "assume x : U;"),
        ("import gates.lvec;", r#"import "gates.lvec";"#), ("let M = [[1, 2], [3, 4]];", "mat M = [[1, 2], [3, 4]];"),
        ("# note\nlet k = 0;", "// note\nlet k = 0;"), ("type T = 2 A;", "type T = 2 * A;"), ("mat v = [2i, 1];", "mat v = [2 * i, 1];"),
    ] {
        let error = common::derive(written).unwrap_err();
        assert_eq!(corrected(error.diagnostic(), written), meant, "{error}");
    }
}

#[test]
fn doubtful_names_get_a_warning_and_keep_their_meaning() {
    for (text, reasons) in [
        (r"let k = \lambda x. x;", &["latex-lambda"][..]),
        (
            r"let k = \lambda x. lambda; let j = \foo f. f; type T = forall AB. AB;",
            &[],
        ),
        (r"assume x : U; let k = \xy. x;", &["joined-binders"]),
        ("type T = ∀X1X2. X1 → X2; let k = 0;", &["joined-binders"]),
        (r"let k = \(x: 𝕏). (x : 𝕏);", &["styled-name"]),
        (r"let k = ΛX. \(x: 𝑋). x;", &["styled-name"]),
        (
            r"let id = \x. x; let k = (\x. x x) (id : A -> A);",
            &["annotation-unused"],
        ),
    ] {
        let session = Session::default();
        session.derive(&source(text), &Default::default()).unwrap();
        assert_eq!(
            session
                .take_warnings()
                .iter()
                .map(Diagnostic::reason)
                .collect::<Vec<_>>(),
            reasons,
            "{text}"
        );
    }
}

#[test]
fn no_soup_of_tokens_causes_a_panic() {
    let words: Vec<_> = r#"\ λ 𝜆 Λ ∀ . , : ; = => -> ↦ | |0⟩ |- ( ) [ ] { } < > + - * / ^ @ $ # % " x y X e i 0 2 0.5 ² ½ _ true H if then else let in mat type import assume fun lambda \frac \sqrt \to \mathbb \ket sqrt kron"#.split(' ').collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..10_000 {
        let text: String = (0..rng.usize(1..9))
            .flat_map(|_| {
                [
                    *rng.choice(&words).unwrap(),
                    if rng.bool() { " " } else { "" },
                ]
            })
            .collect();
        let input = [
            Input::term(&text),
            source(&text),
            source(&format!("let k = {text}")),
        ][round % 3]
            .clone();
        let outcome = std::panic::catch_unwind(|| {
            lvec::derive(&input, &Default::default()).map_err(|error| (error.to_string(), error))
        });
        assert!(
            !outcome
                .unwrap_or_else(|_| panic!("{text}"))
                .is_err_and(|(_, error)| error.reason() == "internal"),
            "{text}"
        );
    }
}
