//! Parses a sentence of tags with the grammar of Wu and Shen (2004), as learned from their three examples.
//!
//! `cargo run -p mal-example-paper -- det n v p n`

use std::process::ExitCode;

use mal_runtime::ErrorExt;

mal_runtime::include_parser!(paper);

fn main() -> ExitCode {
    let tags: Vec<_> = std::env::args().skip(1).collect();
    let sentence = if tags.is_empty() { "n v det n".to_owned() } else { tags.join(" ") };
    match paper::parse(&sentence) {
        Ok(tree) => {
            println!("{tree}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.located(&sentence));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::paper::parse;

    #[test]
    fn the_corpus_gets_the_papers_trees() {
        let trees: Vec<_> =
            include_str!("../corpus.txt").lines().map(|line| parse(line).unwrap().to_string()).collect();
        assert_eq!(
            trees,
            ["(S (NP n) (VP v))", "(S (NP n) (VP v (PP p (NP n))))", "(S (NP n) (VP v (NP det n)))"]
        );
    }

    #[test]
    fn the_parser_goes_beyond_the_corpus_but_not_beyond_the_rules_that_it_used() {
        assert_eq!(parse("det n v p det n").unwrap().to_string(), "(S (NP det n) (VP v (PP p (NP det n))))");
        assert!(parse("n p n v").is_err(), "`NP -> NP PP` was dropped");
    }
}
