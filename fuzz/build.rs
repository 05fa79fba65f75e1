fn main() -> Result<(), mal_compile::Error> {
    mal_compile::Build::new("../examples/lua/lua.mal").recovery(true).compile()
}
