fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("javascript.mal").compile()
}
