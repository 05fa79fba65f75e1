//! What the learner decides.

use crate::support::*;

#[test]
#[cfg(unix)]
#[ignore = "needs MAL_DATA"]
fn a_treebank_grammar_with_no_corpus_is_refused_promptly() {
    let scratch = Scratch::new();
    scratch.mal_capped(2000, 60, &["check", &data("grammars/atis.cfg")]).exits(1).says("corpus");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn every_sampled_sentence_of_a_large_grammar_is_learned() {
    let scratch = Scratch::new();
    for grammar in ["grammars/atis.cfg", "grammars/commandtalk.cfg"].map(data) {
        scratch.write(
            "corpus.txt",
            &scratch.mal(&["sample", &grammar, "-n", "300", "--seed", "7"]).exits(0).stdout,
        );
        for order in ["shortest", "corpus"] {
            let args = ["check", &grammar, "--corpus", "corpus.txt", "--order", order, "--json"];
            let summary = scratch.mal(&args).exits(0).json().remove(0);
            assert_eq!(summary["learned"], 300, "{grammar} in {order} order");
        }
    }
}
