fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("src/json.mal").compile()
}
