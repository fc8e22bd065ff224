//! Scalars, through the kernel: particular values, and the ring laws on random ones.

use crate::common::kernel_equates;
use fastrand::Rng;

const SYMBOLS: &str = "symbols: [`a`, `b`],";

/// `Ok(false)` if both are scalars and they differ, and the reason if one is not a scalar.
fn equal(ring: &str, left: &str, right: &str) -> Result<bool, String> {
    match kernel_equates(
        &format!("ring: `{ring}`, {SYMBOLS}"),
        &format!("({left}) * A"),
        &format!("({right}) * A"),
    ) {
        Ok(_) => Ok(true),
        Err(error) if error.reason() == "not-equivalent" => Ok(false),
        Err(error) => Err(error.reason().to_owned()),
    }
}

#[test]
#[rustfmt::skip]
fn equal_values() {
    for (ring, left, right) in [
        ("C", "sqrt(12) * sqrt(75)", "30"), ("C", "sqrt(15) * sqrt(21)", "3 * sqrt(35)"), ("C", "sqrt(0)", "0"),
        ("C", "sqrt(1/2)", "cos(pi/4)"), ("C", "sqrt(sqrt(16))", "2"), ("C", "sqrt(2.25)", "3/2"),
        ("C", "sqrt(1000003^2 * 7)", "1000003 * sqrt(7)"), ("C", "sqrt(1009^3)", "1009 * sqrt(1009)"),
        ("C", "sqrt(1009 * 1013)", "sqrt(1009) * sqrt(1013)"), ("C", "sqrt(11^2 * 13)", "11 * sqrt(13)"),
        ("C", "sqrt((2^127 - 1)^2)", "2^127 - 1"), ("C", "sqrt(2^7 * 3^5)", "72 * sqrt(6)"),
        ("C", "cos(pi/3)", "1/2"), ("C", "sin(pi/3)", "sqrt(3)/2"), ("C", "sin(-pi/6)", "-1/2"),
        ("C", "cos(pi/12)", "(sqrt(6) + sqrt(2))/4"), ("C", "sin(pi/2)", "1"), ("C", "cos(0)", "exp(0)"),
        ("C", "exp(i*pi)", "-1"), ("C", "exp(-i*pi/2)", "-i"), ("C", "exp(pi/i/2)", "-i"), ("C", "exp(i*pi*4/3)", "(-1 - i*sqrt(3))/2"),
        ("C", "exp(i*(pi^2 - pi*pi + pi/2))", "i"), ("C", "exp(i*pi/2^70)^1180591620717411303424", "-1"),
        ("C", "i^1000000000000000000000003", "-i"), ("C", "1/(a - a + 2)", "0.50"), ("C", "1/2/2*8", "2"),
        ("C", "1/(sqrt(15) + sqrt(21) + sqrt(35)) * (sqrt(15) + sqrt(21) + sqrt(35))", "1"),
        ("C", "(a + b)^2", "a^2 + 2*a*b + b*b"), ("C", "a^3 * a^2", "a^5"), ("Z", "007", "7"),
        ("Z/6", "2 * 3", "0"), ("Z/6", "-1", "5"), ("Z/2", "(a + b)^2", "a^2 + b^2"), ("Z/7", "3^6000000000000000000000", "1"),
    ] {
        assert_eq!(equal(ring, left, right), Ok(true), "{left} = {right} in {ring}");
    }
}

#[test]
#[rustfmt::skip]
fn different_values() {
    for (ring, left, right) in [
        ("C", "a", "b"), ("C", "a", "1"), ("C", "a^2", "a"), ("C", "sqrt(2)", "-sqrt(2)"), ("C", "sqrt(3)", "sqrt(5)"),
        ("C", "exp(i*pi/8)", "exp(-i*pi/8)"), ("C", "exp(i*pi/2^80)", "1"), ("C", "i", "-i"), ("Z", "6", "0"), ("Z/2", "a^2", "a"), ("Z/6", "3", "0"),
    ] {
        assert_eq!(equal(ring, left, right), Ok(false), "{left} ≠ {right} in {ring}");
    }
}

#[test]
#[rustfmt::skip]
fn what_is_not_a_scalar() {
    for (ring, reason, texts) in [
        ("C", "bad-divisor", &["1/0", "1/a", "1/(a + 1)", "a/a", "0/(exp(i*pi) + 1)", "cos(pi*pi/pi)"][..]),
        ("C", "bad-argument", &["sqrt(-1)", "sqrt(i)", "sqrt(1 + i)", "sqrt(a)", "sqrt(sqrt(2))", "sqrt", "pi", "exp(1)", "exp(pi)", "exp(i)"]),
        ("C", "bad-argument", &["exp(i*pi/5)", "cos(pi/9)", "cos(i*pi)", "sin(i*pi)", "sin(1)", "cos(pi*pi)", "cos(pi*a)", "cos(pi*cos(0))", "exp((1 + i)*pi)"]),
        ("Z", "outside-ring", &["i", "1.0", "4/2", "sqrt(4)", "cos(0)"]),
        ("Z/5", "outside-ring", &["1/2"]),
    ] {
        for text in texts {
            assert_eq!(equal(ring, text, "0"), Err(reason.to_owned()), "{text} in {ring}");
        }
    }
}

fn random_scalar(rng: &mut Rng, ring: &str, symbols: bool, depth: usize) -> String {
    if depth > 0 {
        let [left, right] = [(); 2].map(|()| random_scalar(rng, ring, symbols, depth - 1));
        return format!("({left} {} {right})", rng.choice(["+", "-", "*"]).unwrap());
    }
    match rng.usize(..if ring == "C" { 9 } else { 3 }) {
        0 if symbols => rng.choice(["a", "b"]).unwrap().to_owned(),
        0..=2 => rng.u8(..13).to_string(),
        3 => format!("({}/{})", rng.u8(..9), rng.u8(1..9)),
        4 => "i".to_owned(),
        5 => format!("sqrt({})", rng.u8(..22)),
        6 => format!(
            "exp(i*pi*{}/{})",
            rng.u8(..30),
            rng.choice([3, 4, 8, 12, 16]).unwrap()
        ),
        _ => format!(
            "{}(pi*{}/{})",
            rng.choice(["cos", "sin"]).unwrap(),
            rng.u8(..30),
            rng.choice([4, 6, 8]).unwrap()
        ),
    }
}

#[test]
fn ring_laws() {
    let mut rng = Rng::with_seed(2);
    for ring in ["C", "Z", "Z/6"].repeat(30) {
        let [x, y, z] = [(); 3].map(|()| random_scalar(&mut rng, ring, true, 1));
        for (left, right) in [
            ("x + y", "y + x"),
            ("(x + y) + z", "x + (y + z)"),
            ("x * y", "y * x"),
            ("(x * y) * z", "x * (y * z)"),
            ("x * (y + z)", "x * y + x * z"),
            ("x + 0", "x * 1"),
            ("x - x", "x * 0"),
            ("x^3", "x * x * x"),
        ] {
            let [left, right] = [left, right].map(|law| {
                law.chars()
                    .map(|c| match c {
                        'x' => x.clone(),
                        'y' => y.clone(),
                        'z' => z.clone(),
                        c => c.into(),
                    })
                    .collect::<String>()
            });
            assert_eq!(
                equal(ring, &left, &right),
                Ok(true),
                "{left} = {right} in {ring}"
            );
        }
        assert_eq!(equal(ring, &format!("{x} + 1"), &x), Ok(false));
        // The same laws where the kernel, and not the reader, does the arithmetic.
        let spread = format!("{x} * ({y} * A + A) + {z} * A");
        let gathered = format!("({x} * {y} + {x} + {z}) * A");
        kernel_equates(&format!("ring: `{ring}`, {SYMBOLS}"), &spread, &gathered).unwrap();
    }
}

#[test]
fn every_constant_but_zero_has_an_inverse() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let x = random_scalar(&mut rng, "C", false, 2);
        let expected = if equal("C", &x, "0").unwrap() {
            Err("bad-divisor".to_owned())
        } else {
            Ok(true)
        };
        assert_eq!(equal("C", &format!("1/{x} * {x}"), "1"), expected, "{x}");
    }
}

#[cfg(feature = "builder")]
fn printed(ring: &str, scalar: &str) -> String {
    let mut options = lvec::CompareOptions::default();
    options.with.push(crate::common::source(&format!(
        "ring {ring}; symbols a b c α β;"
    )));
    let ty = format!("({scalar}) * A");
    lvec::equiv(&ty, &ty, &options).unwrap().canonical
}

#[cfg(feature = "builder")]
#[test]
#[rustfmt::skip]
fn scalars_print_as_a_mathematician_writes_them() {
    for (written, expected) in [
        ("sqrt(2)/2", "1/√2"), ("1/(1 - i)", "(1 + i)/2"), ("exp(i*pi/16)^2", "exp(i·π/8)"), ("β*c + α*a", "(a·α + c·β)"),
        ("exp(i*pi/4)", "(1 + i)/√2"), ("sin(3*pi/8)", "cos(π/8)"), ("-0.75", "-3/4"), ("cos(pi/6)", "√3/2"),
        ("exp(-i*pi/8)/sqrt(2)", "exp(-i·π/8)/√2"), ("(a - 1)^2", "(a^2 - 2·a + 1)"),
    ] {
        assert_eq!(printed("C", written), format!("{expected}·A"));
    }
}

#[cfg(feature = "builder")]
#[test]
fn printing_then_parsing_is_the_identity() {
    let mut rng = Rng::with_seed(4);
    for ring in ["C", "C", "C", "Z", "Z/6"].repeat(60) {
        let depth = rng.usize(..3);
        let scalar = random_scalar(&mut rng, ring, true, depth);
        kernel_equates(
            &format!("ring: `{ring}`, {SYMBOLS}"),
            &format!("({scalar}) * A"),
            &printed(ring, &scalar),
        )
        .unwrap();
    }
}

/// The expected digits are from mpmath, at 200 places.
#[cfg(feature = "builder")]
#[test]
fn every_decimal_is_right() {
    let mut options = lvec::DeriveOptions::default();
    options.decimals = true;
    for (scalar, expected) in [
        ("(sqrt(2)-1)^20", "0.000000022105"),
        ("(sqrt(2)+1)^60", "92585104325562912980002"),
        ("10^30*(sqrt(2)-1)^70", "1605.839093199571"),
        ("10^25/3", "3333333333333333333333333.333333333333"),
        ("-1/(2*10^12)", "-0.000000000001"),
        ("10^20*(1-cos(pi/2^30))", "428.025861329343"),
        (
            "10^9*exp(i*pi*37/64)*sqrt(15)",
            "-941058190.223823128889 + 3756914888.923179042484·i",
        ),
        (
            "(sin(pi/24)-i*sqrt(7))^9",
            "2756.702514003914 - 5800.585453537412·i",
        ),
        ("exp(i*pi/8)+exp(-i*pi/8)", "1.847759065023"),
    ] {
        let derived = lvec::derive(&lvec::Input::term(format!("[{scalar}, 1]")), &options).unwrap();
        assert_eq!(
            derived.typings[0].ty,
            format!("[{expected}, 1]"),
            "{scalar}"
        );
    }
}
