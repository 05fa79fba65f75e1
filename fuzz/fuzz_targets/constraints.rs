//! Constraints on induction.
#![no_main]

use mal_compile::induce::Constraints;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = text.parse::<Constraints>() {
        assert!(error.to_string().starts_with("error"));
    }
});
