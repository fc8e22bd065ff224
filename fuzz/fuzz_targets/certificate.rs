#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = common::limits();
    if let Ok(input) = lvec::Input::read("fuzz.ron", bytes, &limits)
        && lvec::check(&input, &limits).is_ok()
    {
        common::exercise(&input, bytes.len());
    }
});
