//! Corpora of every form, with marks, and tag maps. The length chooses the form, so that any file is a seed.
#![no_main]

use mal_fuzz::{PAPER, compile, file, grammar};

const SUM: &[u8] = br#"skip r"\s+"; skip nested("/*", "*/"); token N = r"\w+"; pub E = { E "+" E, N };"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (words, code) = (grammar("cfg", PAPER), grammar("mal", SUM));
    let input = file("input", bytes);
    compile(match bytes.len() % 7 {
        0 => words.corpus(input).ignore_case(true),
        1 => words.corpus(input).tags(true),
        2 => words.corpus(input).drop_tag("p").max_length(9),
        3 => words.corpus(file("input.conllu", bytes)).drop_tag("p"),
        4 => words.corpus(file("tagged", b"I/N did/V")).tags(true).tag_map(input),
        5 => code.corpus(input),
        _ => code.corpus(input).lines(true),
    });
});
