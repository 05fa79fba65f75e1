// With no corpus named, this uses `lua.learned`. After a change to the rules, make that again:
// mal-compile learn lua.mal --corpus corpus
fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("lua.mal").deny_guesses(true).compile()
}
