//! The workloads, as text. `size` is 1 or 10: the second is ten times the first.

use lvec::{Encoding, Input};
use std::fmt::Write;

const BOOLEANS: &str = r"type True = forall X Y. X -> Y -> X; type False = forall X Y. X -> Y -> Y;
let true = \x y. x; let false = \x y. y;
let H = \x. {x [1/sqrt(2) * (true + false)] [1/sqrt(2) * (true - false)]};";

/// A certificate written by hand, step by step, in RON.
#[derive(Default)]
struct Steps {
    text: String,
    count: usize,
}

impl Steps {
    /// Backticks stand for double quotes.
    fn add(&mut self, rule: &str) -> usize {
        self.count += 1;
        writeln!(self.text, "        (id: `s{}`, by: {rule}),", self.count).unwrap();
        self.count
    }

    fn certificate(self, header: &str, step: usize, shows: &str) -> String {
        let claims = format!("claims: [(name: `claim`, step: `s{step}`, shows: `{shows}`)]");
        format!(
            "Certificate(\n    format: 1,\n{header}    steps: [\n{}    ],\n    {claims},\n)\n",
            self.text
        )
        .replace('`', "\"")
    }

    fn boolean(&mut self, var: &str) -> usize {
        let ax = self.add(&format!("Ax(var: `{var}`, type: `{}`)", var.to_uppercase()));
        let inner = self.add(&format!("ArrowI(of: `s{ax}`, var: `y`, type: `Y`)"));
        let outer = self.add(&format!("ArrowI(of: `s{inner}`, var: `x`, type: `X`)"));
        self.add(&format!("ForallI(of: `s{outer}`, vars: [`X`, `Y`])"))
    }
}

/// `H (H (… plus))`, two steps for each application. The claim states the whole term.
pub fn long_chain(size: usize) -> String {
    let applications = 25_000 * size;
    let mut steps = Steps::default();
    let yes = steps.boolean("x");
    let no = steps.boolean("y");
    let negated = steps.add(&format!("ScaleI(of: `s{no}`, scalar: `-1`)"));
    let [plus, minus] = [no, negated].map(|right| {
        let sum = steps.add(&format!("SumI(left: `s{yes}`, right: `s{right}`)"));
        steps.add(&format!("ScaleI(of: `s{sum}`, scalar: `1/sqrt(2)`)"))
    });
    let z = steps.add("Ax(var: `z`, type: `Z`)");
    let z = steps.add(&format!("ArrowI(of: `s{z}`, var: `z`, type: `Z`)"));
    let identity = steps.add(&format!("ForallI(of: `s{z}`, vars: [`Z`])"));
    let [first, second] = [plus, minus].map(|column| {
        steps.add(&format!(
            "ArrowI(of: `s{column}`, var: `_`, type: `forall Z. Z -> Z`)"
        ))
    });
    let selector = steps.add("Ax(var: `x`, type: `F`)");
    let body = [first, second, identity]
        .into_iter()
        .fold(selector, |fun, arg| {
            steps.add(&format!("ArrowE(fun: `s{fun}`, arg: `s{arg}`)"))
        });
    let h = steps.add(&format!("ArrowI(of: `s{body}`, var: `x`, type: `F`)"));
    let h = steps.add(&format!("ForallI(of: `s{h}`, vars: [`%X`])"));
    let last = (0..applications).fold(plus, |state, round| {
        let arg = steps.add(&format!(
            "ForallE(of: `s{state}`, types: [`[Plus]`, `[Minus]`])"
        ));
        let (a, b) = if round % 2 == 0 {
            ("1/sqrt(2)", "1/sqrt(2)")
        } else {
            ("1", "0")
        };
        steps.add(&format!(
            "ArrowE(fun: `s{h}`, arg: `s{arg}`, with: [(`{a}`, [`Plus`]), (`{b}`, [`Minus`])])"
        ))
    });
    let header = "    types: [(`True`, `∀X Y. X → Y → X`), (`False`, `∀X Y. X → Y → Y`), (`Plus`, `1/√2·(True + False)`),
        (`Minus`, `1/√2·(True - False)`), (`F`, `[Plus] → [Minus] → [%X]`)],
    terms: [(`true`, `λx y. x`), (`false`, `λx y. y`), (`plus`, `1/√2·(true + false)`),
        (`H`, `λx. {x [plus] [1/√2·(true - false)]}`)],\n";
    steps.certificate(
        header,
        last,
        &format!(
            "|- {}plus{} : Plus",
            "H (".repeat(applications),
            ")".repeat(applications)
        ),
    )
}

/// `λx1. f x1 (λx2. f x2 (…))`, with a new variable at each level.
pub fn deep_tree(size: usize) -> String {
    let depth = 10_000 * size;
    let mut steps = Steps::default();
    let f = steps.add("Ax(var: `f`, type: `A -> forall X. X -> A`)");
    let leaf = steps.add("Ax(var: `a`, type: `A`)");
    let (last, ty) = (0..depth).fold((leaf, "A"), |(inner, ty), level| {
        let x = steps.add(&format!("Ax(var: `x{level}`, type: `A`)"));
        let head = steps.add(&format!("ArrowE(fun: `s{f}`, arg: `s{x}`)"));
        let body = steps.add(&format!(
            "ArrowE(fun: `s{head}`, arg: `s{inner}`, with: [(`1`, [`{ty}`])])"
        ));
        (
            steps.add(&format!(
                "ArrowI(of: `s{body}`, var: `x{level}`, type: `A`)"
            )),
            "A -> A",
        )
    });
    steps.certificate(
        "",
        last,
        &format!(
            "f: A -> forall X. X -> A, a: A |- {}a : {ty}",
            "λx. f x ".repeat(depth)
        ),
    )
}

/// Summands of distinct terms and types, added one at a time, and stated in the other order.
pub fn wide_sum(size: usize) -> String {
    let width = 10_000 * size;
    let mut steps = Steps::default();
    let first = steps.add("Ax(var: `x0`, type: `X0`)");
    let last = (1..width).fold(first, |sum, k| {
        let next = steps.add(&format!("Ax(var: `x{k}`, type: `X{k}`)"));
        steps.add(&format!("SumI(left: `s{sum}`, right: `s{next}`)"))
    });
    let list = |item: fn(usize) -> String, separator| {
        (0..width)
            .rev()
            .map(item)
            .collect::<Vec<_>>()
            .join(separator)
    };
    let context = list(|k| format!("x{k}: X{k}"), ", ");
    let term = list(|k| format!("x{k}"), " + ");
    let ty = list(|k| format!("X{k}"), " + ");
    steps.certificate("", last, &format!("{context} |- {term} : {ty}"))
}

/// 20×20 or 64×64: about ten times the entries.
pub fn dense_source(size: usize) -> String {
    let n = if size == 1 { 20 } else { 64 };
    let row = |i: usize| {
        format!(
            "{:?}",
            (0..n)
                .map(|j| (i * 37 + j * j * 11 + i * j) % 97 + 1)
                .collect::<Vec<_>>()
        )
    };
    format!(
        "mat M = [{}];\nmat v = M * {};\n",
        (0..n).map(row).collect::<Vec<_>>().join(",\n"),
        row(n)
    )
}

pub fn chain_source(applications: usize) -> String {
    format!(
        "{BOOLEANS}\nlet run = {}true{};\n",
        "H (".repeat(applications),
        ")".repeat(applications)
    )
}

pub fn deep_source(size: usize) -> String {
    format!(
        "assume f : A -> forall X. X -> A; assume a : A;\nlet deep = {}a;\n",
        r"\x. f x ".repeat(2_000 * size)
    )
}

pub fn wide_source(size: usize) -> String {
    let summands: Vec<_> = (1..=2_000 * size)
        .map(|k| format!(r"{k} * (\(x: X{k}). x)"))
        .collect();
    format!("let wide = {};\n", summands.join(" + "))
}

pub fn derived(source: &str) -> String {
    lvec::derive(&Input::new("source", source), &Default::default())
        .unwrap()
        .certificate
        .encode(Encoding::Ron)
}

/// `H` applied 30 or 300 times.
pub fn long_audit(size: usize) -> String {
    let mut options = lvec::AuditOptions::default();
    options.claim = Some("run".to_owned());
    let source = Input::new("source", chain_source(30 * size));
    lvec::audit(&source, &options)
        .unwrap()
        .certificate
        .encode(Encoding::Ron)
}

pub fn as_json(ron: &str) -> String {
    let mut options = lvec::ExportOptions::default();
    options.format = lvec::Format::Json;
    lvec::export(&Input::new("certificate", ron), &options).unwrap()
}

/// `X0 + … + Xn`, forwards and backwards.
pub fn two_orders(summands: usize) -> [Vec<String>; 2] {
    let forwards: Vec<_> = (0..summands).map(|k| format!("X{k}")).collect();
    [forwards.clone(), forwards.into_iter().rev().collect()]
}

/// Small inputs that ask for too much: a description, a command, a file name and a text.
pub fn hostile() -> Vec<(&'static str, &'static str, &'static str, String)> {
    let check = |description, header: &str, types: &[String]| {
        let mut steps = Steps::default();
        types
            .iter()
            .for_each(|ty| _ = steps.add(&format!("OrderRefl(type: `{ty}`)")));
        (
            description,
            "check",
            "hostile.ron",
            steps.certificate(header, 1, "|- A >= A"),
        )
    };
    let scalar = |description, scalar: &str| {
        check(
            description,
            "symbols: [`a`, `b`, `c`, `d`, `e`, `f`],",
            &[format!("({scalar}) * A")],
        )
    };
    let tower = |height| {
        format!(
            "types: [(`T0`, `X`), {}],",
            (0..height)
                .map(|k| format!("(`T{}`, `A -> T{k}`),", k + 1))
                .collect::<String>()
        )
    };
    let roots = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]
        .map(|prime| format!("sqrt({prime})"))
        .join(" + ");
    let squaring: String = (1..40)
        .map(|k| format!(r"let f{k} = \x. f{0} (f{0} x);", k - 1))
        .collect();
    vec![
        check("a million parentheses", "", &["(".repeat(1_000_000)]),
        check(
            "depth 700,000 through abbreviations",
            &tower(700_000),
            &["forall X. T700000".to_owned()],
        ),
        check(
            "20,000 captures in a type of depth 20,000",
            &tower(20_000),
            &(1..20_000)
                .map(|k| format!("forall X Y{k}. T20000"))
                .collect::<Vec<_>>(),
        ),
        scalar("an exponent of 30 digits", &format!("2^{}", "9".repeat(30))),
        scalar(
            "the root of a product of two large primes",
            "sqrt((2^89 - 1) * (2^107 - 1))",
        ),
        scalar(
            "the 1000th power of a sum of six symbols",
            "(a + b + c + d + e + f)^1000",
        ),
        scalar("the inverse of a sum of 14 roots", &format!("1/({roots})")),
        (
            "types that square in size at each of 40 definitions",
            "derive",
            "hostile.lvec",
            format!(r"let f0 = \x f. f x x; {squaring}"),
        ),
        (
            "a macro that never ends",
            "check",
            "hostile.tex",
            r"\def\a{\a\a}\prooftree \justifies \a \endprooftree".to_owned(),
        ),
        (
            "a macro that doubles at each of 60 levels",
            "check",
            "hostile.tex",
            format!(
                r"\def\d#1{{#1#1}}\prooftree \justifies {}x{} \endprooftree",
                r"\d{".repeat(60),
                "}".repeat(60)
            ),
        ),
        (
            "a product of 40 unequal rotations",
            "derive",
            "hostile.qasm",
            format!(
                "qreg q[40]; h q; {}",
                (0..40)
                    .map(|k| format!("p(pi/2^{k}) q[{k}];"))
                    .collect::<String>()
            ),
        ),
        (
            "the audit of 2↑↑5 in Church numerals",
            "audit",
            "hostile.lvec",
            r"let two = \f x. f (f x); let t = two two two two two (\x. x) two;".to_owned(),
        ),
    ]
}
