//! No choice of names changes a term. Binders, definitions and assumptions are drawn from one small
//! pool, with primes and with the names that lvec makes up, and compared with names that cannot clash.

use crate::common;
use crate::common::source;
use fastrand::Rng;
use lvec::{Encoding, Input, Limits};

const POOL: [&str; 16] = [
    "x", "x'", "x''", "x1", "x2", "_", "_'", "_0", "s", "b", "e1_2", "e1_2'", "w1", "t1", "p1_2",
    "col1_2",
];

/// A text with the pool's names, and the same with a new name for each binder.
struct Twins(String, String);

struct Generator {
    rng: Rng,
    /// Each name in scope with its twin, innermost last.
    scope: Vec<(&'static str, String)>,
    binders: usize,
}

impl Generator {
    fn variable(&mut self) -> Twins {
        let name = self.rng.choice(&self.scope).unwrap().0;
        Twins(
            name.to_owned(),
            self.scope
                .iter()
                .rfind(|entry| entry.0 == name)
                .unwrap()
                .1
                .clone(),
        )
    }

    /// Terms that always have a type, and only `is_unit` ones where they are passed.
    fn term(&mut self, depth: usize, is_unit: bool) -> Twins {
        let both = |Twins(a, b): Twins, form: &dyn Fn(&str) -> String| Twins(form(&a), form(&b));
        match if depth == 0 {
            0
        } else {
            self.rng.u8(..if is_unit { 6 } else { 9 })
        } {
            0 => self.variable(),
            1..=3 => {
                self.binders += 1;
                let name = self.rng.choice(POOL).unwrap();
                let twin = format!("v{}", self.binders);
                self.scope.push((name, twin.clone()));
                let Twins(a, b) = self.term(depth - 1, false);
                self.scope.pop();
                Twins(format!(r"(\{name}. {a})"), format!(r"(\{twin}. {b})"))
            }
            4 => both(self.term(depth - 1, false), &|term| format!("[{term}]")),
            5 => both(self.term(depth - 1, false), &|term| {
                format!("[{term} + col 1 2 (p 1 2) + e 1 2]")
            }),
            6 => both(self.term(depth - 1, false), &|term| format!("{{[{term}]}}")),
            7 => {
                let function = self.term(depth - 1, true);
                let argument = self.term(depth - 1, true);
                let apply = |function: &str, argument| {
                    if function.starts_with('(') {
                        format!("({function} {argument})")
                    } else {
                        argument
                    }
                };
                Twins(
                    apply(&function.0, argument.0),
                    apply(&function.1, argument.1),
                )
            }
            _ => {
                let left = self.term(depth - 1, false);
                let right = self.term(depth - 1, false);
                Twins(
                    format!("({} + 2 * {})", left.0, right.0),
                    format!("({} + 2 * {})", left.1, right.1),
                )
            }
        }
    }
}

fn twins(seed: u64) -> Twins {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        scope: Vec::new(),
        binders: 0,
    };
    let mut names = POOL;
    generator.rng.shuffle(&mut names);
    let mut texts = Twins(String::new(), String::new());
    for (index, name) in names.into_iter().take(7).enumerate() {
        if index < 4 {
            let line = format!("assume {name} : U{index};\n");
            texts = Twins(texts.0 + &line, texts.1 + &line);
        } else {
            let Twins(a, b) = generator.term(4, true);
            texts = Twins(
                format!("{}let {name} = {a};\n", texts.0),
                format!("{}let {name} = {b};\n", texts.1),
            );
        }
        generator.scope.push((name, name.to_owned()));
    }
    texts
}

#[test]
fn a_source_means_what_its_twin_with_distinct_binders_does() {
    for seed in 0..200 {
        let Twins(clashing, distinct) = twins(seed);
        for (one, other) in [(&clashing, &distinct), (&distinct, &clashing)] {
            let fail = |error: lvec::Error| -> ! { panic!("seed {seed}: {error}\n{one}\n{other}") };
            let derived = common::derive(one)
                .unwrap_or_else(|error| fail(error))
                .certificate;
            let audited = lvec::audit(&source(one), &Default::default())
                .unwrap_or_else(|error| fail(error))
                .certificate;
            for certificate in [derived, audited] {
                let certificate = Input::new("it.json", certificate.encode(Encoding::Json));
                lvec::check_against(&certificate, &source(other), &Limits::default())
                    .unwrap_or_else(|error| fail(error));
            }
        }
    }
}

#[test]
fn against_tells_any_two_binders_apart() {
    let second = Input::new(
        "it.ron",
        common::derive(r"let k = \a b. b;")
            .unwrap()
            .certificate
            .encode(Encoding::Ron),
    );
    let assumptions: String = POOL
        .iter()
        .map(|name| format!("assume {name} : U;"))
        .collect();
    for (first, other) in POOL
        .into_iter()
        .flat_map(|first| POOL.map(|other| (first, other)))
    {
        let outcome = lvec::check_against(
            &second,
            &source(&format!(
                r"{assumptions} let k = \{first} {other}. {first};"
            )),
            &Limits::default(),
        );
        assert_eq!(outcome.is_ok(), first == other, "{first} {other}");
    }
}
