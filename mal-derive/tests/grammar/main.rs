//! Grammars that are compiled by the macro and then run.
#![deny(warnings)]

mod derived;
mod lexing;
mod meaning;
mod settings;
mod values;

#[test]
#[ignore = "compiles the compiler again"]
fn errors_point_at_the_tokens_of_the_user() {
    trybuild::TestCases::new().compile_fail("tests/fail/*.rs");
}
