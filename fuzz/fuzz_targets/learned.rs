//! `.learned` files.
#![no_main]

use mal_fuzz::{compile, file, grammar};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // `fuzz/run` seeds this from the same grammar.
    let rules = include_bytes!("../../compiler/tests/fixtures/version-1.cfg");
    compile(grammar("cfg", rules).learned(file("input.learned", bytes)));
});
