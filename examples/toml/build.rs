fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("toml.mal").compile()
}
