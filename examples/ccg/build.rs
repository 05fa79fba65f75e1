use mal_compile::{Build, Prune};

fn main() -> Result<(), mal_compile::Error> {
    // By default only the words and rules that the corpus uses would be kept.
    Build::new("src/questions.ccg").corpus("corpus.txt").prune(Prune::Conflicting).compile()
}
