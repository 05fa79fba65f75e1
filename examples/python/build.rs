fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("python.mal").deny_guesses(true).compile()
}
