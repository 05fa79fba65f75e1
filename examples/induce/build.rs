//! Tagged text to a `.pcfg`, and that to a parser.
//!
//! Cargo does not optimise build scripts. With a corpus of thousands of sentences, run `mal-compile induce` and
//! `mal-compile learn` once, and keep the two files that they write.

use std::path::Path;
use std::{env, fs};

use mal_compile::Build;
use mal_compile::induce::{Corpus, Options, Smoothing, induce};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tag = |word: &'static str| word.rsplit_once('/').map_or(word, |(_, tag)| tag);
    let corpus: Corpus =
        include_str!("corpus.txt").lines().map(|line| line.split_whitespace().map(tag)).collect();
    let constraints = include_str!("ud.constraints").parse()?;

    let mut options = Options::default();
    // The parser keeps only the rules that the corpus uses, so it would gain nothing from smoothing.
    options.smoothing = Smoothing::Never;
    // These weigh rules against evidence, of which so few sentences give too little.
    (options.negatives, options.reduce, options.regroup) = (false, false, false);
    let induced = induce(&corpus, Some(&constraints), &options)?;
    for exception in induced.exceptions() {
        println!("cargo::warning={exception}");
    }

    // Cargo watches the grammar, so writing it needlessly would run this script in every build.
    let (grammar, text) = (Path::new(&env::var("OUT_DIR")?).join("english.pcfg"), induced.to_pcfg());
    if !fs::read_to_string(&grammar).is_ok_and(|old| old == text) {
        fs::write(&grammar, text)?;
    }
    Ok(Build::new(grammar).corpus("corpus.txt").tags(true).compile()?)
}
