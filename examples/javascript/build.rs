// The corpus settles nothing. It tells the generator which paths are common.
fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("javascript.mal").corpus("corpus").deny_guesses(true).compile()
}
