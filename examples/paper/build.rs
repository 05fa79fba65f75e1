fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("src/paper.cfg").corpus("corpus.txt").compile()
}
