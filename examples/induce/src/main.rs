//! Gives each word of a tagged sentence its head, by a parser whose grammar was induced from `corpus.txt`.
//!
//! `cargo run -p mal-example-induce -- the/DET baker/NOUN sold/VERB warm/ADJ bread/NOUN`

use std::process::ExitCode;

use mal_runtime::{ErrorExt, Node};

mal_runtime::include_parser!(english);

/// For each tag, the position of its head, counting from 1; 0 for the root.
fn heads(tags: &str) -> Result<Vec<usize>, english::Error> {
    let mut heads = Vec::new();
    attach(english::parse(tags)?.root(), &mut heads);
    Ok(heads)
}

/// A phrase's own token heads the phrases beside it. Returns the position of the phrase's head.
fn attach(phrase: Node<'_, '_>, heads: &mut Vec<usize>) -> usize {
    let (mut own, mut dependents) = (0, Vec::new());
    for child in phrase.children() {
        if child.text().is_some() {
            heads.push(0);
            own = heads.len();
        } else {
            dependents.push(attach(child, heads));
        }
    }
    dependents.into_iter().for_each(|dependent| heads[dependent - 1] = own);
    own
}

fn main() -> ExitCode {
    let arguments = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    let sentence =
        if arguments.is_empty() { "the/DET baker/NOUN sold/VERB warm/ADJ bread/NOUN" } else { &arguments };
    let (words, tags): (Vec<_>, Vec<_>) =
        sentence.split_whitespace().map(|word| word.rsplit_once('/').unwrap_or((word, word))).unzip();
    let input = tags.join(" ");
    match heads(&input) {
        Ok(heads) => {
            for (at, head) in heads.into_iter().enumerate() {
                let word = head.checked_sub(1).map_or("(root)", |head| words[head]);
                println!("{}\t{}\t{}\t{head}\t{word}", at + 1, words[at], tags[at]);
            }
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.located(&input));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::heads;

    #[test]
    fn words_get_the_heads_that_ud_gives_them() {
        // the baker sold warm bread
        assert_eq!(heads("DET NOUN VERB ADJ NOUN").unwrap(), [2, 3, 0, 5, 3]);
        // she is very tired
        assert_eq!(heads("PRON AUX ADV ADJ").unwrap(), [4, 4, 4, 0]);
    }

    #[test]
    fn the_parser_goes_beyond_the_corpus() {
        // the old ferry will leave from the new pier
        let tags = "DET ADJ NOUN AUX VERB ADP DET ADJ NOUN";
        let tags_of = |line: &'static str| line.split(' ').filter_map(|word| word.rsplit('/').next());
        assert!(include_str!("../corpus.txt").lines().all(|line| tags_of(line).ne(tags.split(' '))));
        assert_eq!(heads(tags).unwrap(), [3, 3, 5, 5, 0, 9, 9, 9, 5]);
        assert!(heads("DET VERB ADP").is_err());
    }
}
