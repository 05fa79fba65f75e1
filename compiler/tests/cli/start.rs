//! `--start` with word grammars, and what a rejected CCG input is instead.

use crate::support::{Scratch, paper};

const LEXICON: &str = ":- S, NP, N\nthe => NP/N\ndog => N\nbarks => S\\NP\n";

#[test]
fn any_nonterminal_of_a_word_grammar_can_be_the_start() {
    let scratch = paper();
    scratch.write("phrases.txt", "det n\nn p n\n");
    let trees = "(NP det n)\n(NP (NP n) (PP p (NP n)))\n";
    assert_eq!(scratch.mal(&["parse", "paper.cfg", "--start", "NP", "phrases.txt"]).exits(0).stdout, trees);
    let run = ["run", "paper.cfg", "--start", "NP", "--corpus", "phrases.txt", "phrases.txt"];
    assert_eq!(scratch.mal(&run).exits(0).stdout, trees);
    assert!(
        scratch.mal(&["sample", "paper.cfg", "--start", "PP", "-n", "1"]).exits(0).stdout.starts_with("p ")
    );
    scratch.mal(&["parse", "paper.cfg", "--start", "Np", "phrases.txt"]).exits(2).says("no nonterminal");
}

#[test]
fn any_category_of_a_lexicon_can_be_the_start() {
    let scratch = Scratch::new();
    scratch.write("dog.ccg", LEXICON);
    for (start, input) in [("NP", "the dog"), ("S\\NP", "barks")] {
        for command in [&["parse"][..], &["parse", "--rules", "base"], &["run"]] {
            let args = [command, &["dog.ccg", "--combinators", "fa>,fa<", "--start", start, "-"]].concat();
            scratch.mal_with(&args, input).exits(0);
            scratch.mal_with(&args, "the dog barks").exits(1);
        }
    }
    scratch.mal_with(&["parse", "dog.ccg", "--start", "PP", "-"], "dog").exits(2).says("`PP`");
}

#[test]
fn a_rejected_input_says_which_categories_it_has() {
    let scratch = Scratch::new();
    scratch.write("dog.ccg", LEXICON);
    for command in ["parse", "run"] {
        let args = [command, "dog.ccg", "--combinators", "fa>,fa<", "-"];
        scratch.mal_with(&args, "the dog").exits(1).says("as a whole they are `NP`, and not `S`");
        scratch.mal_with(&args, "the dog the").exits(1).says("`the dog` is `NP`").says("`the` is `NP/N`");
    }
}
