//! CCG lexicons.
#![no_main]

use mal_fuzz::{compile, grammar};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| compile(grammar("ccg", bytes)));
