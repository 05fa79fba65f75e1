fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("src/search.mal").compile()
}
