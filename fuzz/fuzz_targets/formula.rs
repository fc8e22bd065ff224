#![no_main]

mod common;

// Each line of the input is a formula: a rule, and then a tree with that rule's conclusion at its top.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let lines: Vec<&str> = text.lines().collect();
    let line = |index: usize| lines.get(index).copied().unwrap_or("A");
    let document = format!(
        "\\usepackage{{proof}}\\[\\infer{{{}}}{{{}}}\\]\\[\\infer[{}]{{{}}}{{\\infer{{{}}}{{{}}}}}\\]",
        line(0),
        line(1),
        line(5),
        line(2),
        line(3),
        line(4)
    );
    common::judge("fuzz.tex", document.as_bytes());
});
