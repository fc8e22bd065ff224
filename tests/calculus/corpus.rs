//! Terms beyond the paper's. Each expected type was worked out from Figure 2, not by running lvec,
//! and the kernel decides whether the derived type is that one.

use crate::common::{derive, recheck, source};
use lvec::{Encoding, Input, Limits};

const LIBRARY: &str = r"
symbols α β;
type True = forall X Y. X -> Y -> X;  type False = forall X Y. X -> Y -> Y;
type Bool = forall X. X -> X -> X;    type I = forall Z. Z -> Z;
type Nat = forall X. (X -> X) -> X -> X;
type Pair = forall R. (P -> Q -> R) -> R;
type List = forall R. (P -> R -> R) -> R -> R;
assume a : A; assume b : B; assume c : C;
assume f : A -> B; assume g : A -> 2 * C; assume h : B -> A + C;
assume k : A -> %G; assume poly : forall %X. [%X] -> 3 * %X + A; assume needs : I -> A;
assume other : forall X Y. [X + Y] -> X -> Y; assume rest : forall %X %Y. [%X + %Y] -> [%X] -> %Y;
let id = \x. x; let true = \x y. x; let false = \x y. y;
let if = \c x y. {c x y};
let plus = 1/sqrt(2) * (true + false); let minus = 1/sqrt(2) * (true - false);
let H = \x. {x [plus] [minus]}; let not = \x. {x [false] [true]};
let zero : Nat = \s z. z; let succ : Nat -> Nat = \n s z. s (n s z);
let add : Nat -> Nat -> Nat = \m n s z. m s (n s z);
let pair : forall P Q. P -> Q -> Pair = \x y p. p x y;
let fst : forall P Q. Pair -> P = \p. p (\x y. x);
let snd : forall P Q. Pair -> Q = \p. p (\x y. y);
let nil : forall P. List = \c n. n;
let cons : forall P. P -> List -> List = \x l c n. c x (l c n);
let length : forall P. List -> Nat = \l. l (\x n. succ n) zero;
let twice = \f x. f (f x); let compose = \f g x. f (g x);
";

/// Terms whose type is found with no declaration.
#[rustfmt::skip]
const INFERRED: &[(&str, &str)] = &[
    (r"\x y z. y", "forall X Y Z. X -> Y -> Z -> Y"),
    (r"\x y z. x z (y z)", "forall X Y %R. (X -> Y -> %R) -> (X -> Y) -> X -> %R"),
    (r"\f x. f x", "forall X %R. (X -> %R) -> X -> %R"),
    (r"\f x y. f y x", "forall X Y %R. (X -> Y -> %R) -> Y -> X -> %R"),
    (r"twice", "Nat"),
    (r"\x. x + x", "forall X. X -> 2 * X"),
    (r"\x y. α * x - y", "forall X Y. X -> Y -> α * X - Y"),
    (r"\x. x - x", "forall X. X -> 0 * X"),
    (r"\x. x + 0", "I"),
    (r"\f. f a + 2 * f a", "forall %R. (A -> %R) -> 3 * %R"),
    (r"\t. {t}", "forall %R. [%R] -> %R"),
    (r"[a + b]", "[A + B]"),
    (r"{{[[2 * a]]}}", "2 * A"),
    (r"id id", "I"),
    (r"id (true - 3 * false)", "True - 3 * False"),
    (r"id (a + b + a)", "2 * A + B"),
    (r"true a b", "A"),
    (r"false (a + b) (2 * c)", "4 * C"),
    (r"true (a + b) (b - c)", "0 * A + 0 * B"),
    (r"(true + false) a b", "A + B"),
    (r"(f + g) a", "B + 2 * C"),
    (r"(α * f - g) (β * a)", "α*β * B - 2*β * C"),
    (r"(f + id) a", "A + B"),
    (r"(id + \x. a) b", "B + A"),
    (r"(f + 0) a", "B"),
    (r"h (f a)", "A + C"),
    (r"id (h b)", "A + C"),
    (r"f 0", "0 * B"),
    (r"f (a + 0)", "B"),
    (r"k (2 * a)", "2 * %G"),
    (r"poly [b + c]", "3 * B + 3 * C + A"),
    (r"poly [k a]", "3 * %G + A"),
    (r"poly ([a] + [b])", "5 * A + 3 * B"),
    (r"other [a + b] b", "A"),
    (r"other [a + b] a", "B"),
    (r"rest [a + 2 * b] [a + b]", "B"),
    (r"needs (\x. x)", "A"),
    (r"needs (id id + id)", "2 * A"),
    (r"not (α * true + β * false)", "α * False + β * True"),
    (r"H (H false)", "0 * True + False"),
    (r"H (not (H true))", "True + 0 * False"),
    (r"H (true + \x y. y)", "sqrt(2) * True + 0 * False"),
    (r"if minus [a] [b + c]", "1/sqrt(2) * (A - B - C)"),
    (r"if (not true) [a] [f a]", "B"),
    (r"(\x. x x) id", "I"),
    (r"(\x. x x) (\y. y)", "I"),
    (r"(\i. true (i a) (i b)) id", "A"),
    (r"(\q. H (H q)) true", "True + 0 * False"),
    (r"(\x. x + x) (a + b)", "2 * A + 2 * B"),
    (r"\(x: I). x x", "I -> I"),
    (r"compose h f a", "A + C"),
    (r"twice id a", "A"),
    (r"twice (\x. x) true", "True"),
    (r"succ (succ zero + zero)", "2 * Nat"),
    (r"add (α * zero) (succ zero - 3 * zero)", "-2*α * Nat"),
    (r"twice succ zero", "Nat"),
    (r"pair a b", "forall R. (A -> B -> R) -> R"),
    (r"fst (pair a b + 2 * pair c a)", "A + 2 * C"),
    (r"(fst - snd) (pair a b)", "A - B"),
    (r"snd (pair (a + b) true)", "2 * True"),
    (r"fst (snd (pair a (pair b c)))", "B"),
    (r"fst (\p. p a b)", "A"),
    (r"length (cons a (cons a nil))", "Nat"),
    (r"length (cons (a + 2 * a) nil - nil)", "2 * Nat"),
    (r"cons true nil", "forall R. (True -> R -> R) -> R -> R"),
    (r"\f. f (true + false)", "forall X %R. ((X -> X -> X) -> %R) -> 2 * %R"),
    (r"true @A @B", "A -> B -> A"),
    (r"forall X. \(x: X) (y: A). x", "forall X. X -> A -> X"),
    (r"0 @(h b)", "0 * A + 0 * C"),
    (r"(\x y. y : forall X. A -> X -> X) a @{3: B; -2: C}", "3 * (B -> B) - 2 * (C -> C)"),
];

/// Terms that need their declared type.
#[rustfmt::skip]
const DECLARED: &[(&str, &str)] = &[
    (r"2 * (\x y. x) - (\x y. y)", "Bool"),
    (r"plus", "sqrt(2) * Bool"),
    (r"true + true", "True + Bool"),
    (r"true + false + id", "2 * Bool + (A -> A)"),
    (r"2 * (true + 3 * false) + false", "3 * Bool + 6 * False"),
    (r"H true + true", "(1 + sqrt(2)) * Bool"),
    (r"id + f", "(C -> C) + (A -> B)"),
    (r"\x. true + false", "A -> 2 * Bool"),
    (r"\x. x x", "I -> I"),
    (r"\x. x x", "(forall X. X) -> A"),
    (r"\x. x x x", "Bool -> Bool"),
    (r"\i. pair (i a) (i b)", "I -> forall R. (A -> B -> R) -> R"),
    (r"\x y. x", "forall X. X -> forall Y. Y -> X"),
    (r"true", "forall X. X -> forall Y. Y -> X"),
    (r"id", "forall %X. [%X] -> [%X]"),
    (r"\m n s. m (n s)", "Nat -> Nat -> Nat"),
    (r"\m n. m (add n) zero", "Nat -> Nat -> Nat"),
    (r"\m n. n m", "Nat -> Nat -> Nat"),
    (r"\n. fst (n (\p. pair (snd p) (succ (snd p))) (pair zero zero))", "Nat -> Nat"),
    (r"\n. n (\x. false) true", "Nat -> Bool"),
    (r"\p q. p q p", "Bool -> Bool -> Bool"),
    (r"\p. pair (snd p) (fst p)", "forall P Q. Pair -> forall R. (Q -> P -> R) -> R"),
    (r"\l m. l cons m", "forall P. List -> List -> List"),
    (r"\l. l add zero", "(forall R. (Nat -> R -> R) -> R -> R) -> Nat"),
    (r"cons id nil", "forall R. ((A -> A) -> R -> R) -> R -> R"),
    (r"cons (\x. x x) nil", "forall R. ((I -> I) -> R -> R) -> R -> R"),
    (r"cons true (cons false nil)", "forall R. (Bool -> R -> R) -> R -> R"),
    (r"pair true true", "forall R. (Bool -> True -> R) -> R"),
    (r"(\x. \y. y y) a", "I -> I"),
    (r"\(x: W). (x : W)", "forall W. W -> W"),
    (r"\x. true x a", "forall A. A -> A"),
    (r"0", "0 * Nat"),
    (r"0", "0 * (A + B) + 0 * %G"),
    (r"0", "0 * (forall X Y. (X -> Y) -> X -> 2 * Y)"),
    (r"0", "0 * (forall R. (A -> C -> R) -> R)"),
    (r"\x. 0", "forall X. X -> 0 * X"),
    (r"\p. 0", "forall P Q. Pair -> 0 * Q"),
    (r"a + 0", "A + 0 * True + 0 * B"),
    (r"0 * true + false", "0 * Bool + False"),
    (r"id 0", "0 * C"),
    (r"0 a", "0 * B"),
    (r"[0]", "[0 * A]"),
];

fn library_with(definitions: &str) -> String {
    format!("{LIBRARY} {definitions}")
}

/// Derives the terms, and has the kernel hold the result against the expected types.
fn confirm(cases: &[(&str, &str)], declare: bool) {
    let definitions = |typed: bool| -> String {
        let line = |(k, (term, ty)): (usize, &(&str, &str))| {
            if typed {
                format!("let t{k} : {ty} = {term};\n")
            } else {
                format!("let t{k} = {term};\n")
            }
        };
        cases.iter().enumerate().map(line).collect()
    };
    let derived =
        derive(&library_with(&definitions(declare))).unwrap_or_else(|error| panic!("{error}"));
    let certificate = Input::new("corpus.json", derived.certificate.encode(Encoding::Json));
    lvec::check_against(
        &certificate,
        &source(&library_with(&definitions(true))),
        &Limits::default(),
    )
    .unwrap_or_else(|error| panic!("{error}"));
}

#[test]
fn inferred_types() {
    confirm(INFERRED, false);
}

#[test]
fn inferred_types_can_be_declared() {
    confirm(INFERRED, true);
}

#[test]
fn declared_types() {
    confirm(DECLARED, true);
}

#[test]
fn every_term_of_the_corpus_is_audited() {
    let cases = INFERRED.iter().chain(DECLARED).enumerate();
    let text = library_with(
        &cases
            .map(|(k, (term, ty))| format!("let t{k} : {ty} = {term};\n"))
            .collect::<String>(),
    );
    recheck(
        &lvec::audit(&source(&text), &Default::default())
            .unwrap_or_else(|error| panic!("{error}"))
            .certificate,
    );
}

#[test]
fn applications_nest_hundreds_deep() {
    let nested = |function: &str, start: &str| {
        format!(
            "{}{start}{}",
            format!("{function} (").repeat(500),
            ")".repeat(500)
        )
    };
    confirm(
        &[
            (&nested("H", "true"), "True + 0 * False"),
            (&nested("succ", "zero + zero"), "2 * Nat"),
            (&nested(r"(\x. x)", "a"), "A"),
        ],
        false,
    );
    assert_eq!(
        derive(&library_with(&format!(
            "let t : Nat = {};",
            nested("succ", "a")
        )))
        .unwrap_err()
        .reason(),
        "mismatch"
    );
}

#[test]
fn definitions_are_scoped_lexically() {
    let derived = derive(
        r"assume y : Y; let k = y; let f = \y. k; let g = \later f. f later; let later = g;",
    )
    .unwrap();
    let types: Vec<_> = derived.typings.iter().map(|typing| &*typing.ty).collect();
    assert_eq!(types[..3], ["Y", "∀X. X → Y", "∀X %R. X → (X → %R) → %R"]);
    recheck(&derived.certificate);
}

#[test]
fn each_failing_definition_is_reported() {
    let error = derive(r"let a = \x. x x; let fine = \x. x; let b = a; let c = d;").unwrap_err();
    let failed: Vec<_> = [&error]
        .into_iter()
        .chain(error.others())
        .map(|error| (error.at().unwrap(), error.reason()))
        .collect();
    assert_eq!(
        failed,
        [("a", "mismatch"), ("b", "uses-failed"), ("c", "unbound")]
    );
    assert_eq!(error.partial(), "fine : ∀Z. Z → Z\n");
}

#[test]
fn refusals() {
    let refusal = |text: &str| {
        let mut options = lvec::DeriveOptions::default();
        options.with.push(source(LIBRARY));
        let error = lvec::derive(&source(text), &options).expect_err(text);
        format!(
            "> {text}\nexit {}: {error}\n\n",
            error.verdict().exit_code()
        )
    };
    let texts = [
        "let x : True = H plus;",
        r"let omega = (\x. x x) (\x. x x);",
        "let x = a b;",
        "let x = f b;",
        "let x = f (a + 0 * b);",
        "let x = (f + b - b) a;",
        "let x = (f + h) a;",
        "let x = id (k a);",
        r"let x : A + B = \y. y;",
        r"let x : forall X Y. X -> Y = \y. y;",
        r"let x : A -> 2 * A = \y. y;",
        "let x : Bool = true + false;",
        "let x : (α + β) * True = α * true + β * false;",
        "let x : 0.7071 * (True + False) = plus;",
        "let x : A -> A + B -> B = id + id;",
        "let x : A -> B + (A -> A) = f + id;",
        "let x : A = 0;",
        "let x : 0 * forall X. X = 0;",
        r"let x = \y. needs (\z. y);",
        "let x = missing a;",
        "let x = a @A;",
        "let x = id @(A + B);",
        "let x = true a @{1: A};",
        r"let x = \(y: 2 * A). y;",
        "assume x : %X; let y = x;",
        "let x = γ * a;",
        "let x = 1/(1 - 1) * a;",
        "let x = a / 2;",
        "let x = (a;",
        "let x = a let y = b;",
        "let true = a;",
        "type Loop = Loop -> A;",
        "ring Q;",
        "mat x = [[1, 2], [3, 4]] * [1, 2, 3];",
        "mat x = [[1, 2], [3]];",
        "mat x = kron([[1]], [1]);",
        "let x = e 3 2;",
        "// nothing",
    ];
    insta::assert_snapshot!(texts.map(refusal).concat());
}

#[test]
fn binders_named_like_assumptions_stay_apart() {
    let first = r"assume x : U; assume x' : U; let first = \x x'. x;";
    assert_eq!(derive(first).unwrap().typings[0].ty, "∀X Y. X → Y → X");
    let second = derive(r"let first = \a b. b;")
        .unwrap()
        .certificate
        .encode(Encoding::Ron);
    let outcome = lvec::check_against(
        &Input::new("second.ron", second),
        &source(first),
        &Limits::default(),
    );
    assert_eq!(outcome.unwrap_err().reason(), "stated-term");
}

/// Permutations keep every weight, so they compose under a `λ`. The kernel compares each type with
/// the one that the state, worked out here, should have.
#[test]
fn the_type_of_composed_gates_is_their_result() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut cases = Vec::new();
    for _ in 0..40 {
        let mut a = rng.i32(1..4);
        let mut b = rng.i32(-3..4);
        let mut term = format!("({a} * true + {b} * false)");
        for _ in 0..rng.usize(1..4) {
            let flips = rng.usize(..4);
            let body = format!("{}x{}", "not (".repeat(flips), ")".repeat(flips));
            let last = rng.bool();
            term = if last {
                format!(r"((\x. {{{body} [true + false] [true - false]}}) {term})")
            } else {
                format!(r"((\x. {body}) {term})")
            };
            (a, b) = if flips % 2 == 1 { (b, a) } else { (a, b) };
            (a, b) = if last { (a + b, a - b) } else { (a, b) };
        }
        cases.push((term, format!("{a} * True + {b} * False")));
    }
    confirm(
        &cases
            .iter()
            .map(|(term, ty)| (&**term, &**ty))
            .collect::<Vec<_>>(),
        false,
    );
}

#[test]
fn a_true_annotation_never_hurts_and_a_false_one_always_does() {
    confirm(
        &[
            (r"(\x. x x) (id : A -> A)", "I"),
            (r"true (a : A) ((true : Bool) a b)", "A"),
            (
                r"\y. H ((\x. not (not x)) minus : 1/sqrt(2) * (True - False))",
                "forall Y. Y -> 0 * True + False",
            ),
            (
                r"(\(s: Nat). s) ((\x. x x : I -> I) (id : B -> B) zero)",
                "Nat",
            ),
        ],
        false,
    );
    for term in [
        r"(\x. x x) (id : A -> B)",
        "true a (b : A)",
        "(H plus : True)",
    ] {
        assert_eq!(
            derive(&library_with(&format!("let t = {term};")))
                .unwrap_err()
                .reason(),
            "mismatch",
            "{term}"
        );
    }
}
