//! Generates the parsers that the benchmarks compare.

#[cfg(feature = "atis")]
#[path = "src/atis/generate.rs"]
mod atis;
#[cfg(feature = "postgres")]
#[path = "src/postgres/generate.rs"]
mod postgres;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "generated")]
    for name in ["json_count", "json_tree", "expr"] {
        mal_compile::Build::new(format!("grammars/{name}.mal")).compile()?;
        #[cfg(feature = "peers")]
        lalrpop(name)?;
    }
    #[cfg(feature = "generated")]
    for name in ["expr_layered", "expr_tokens", "graphql"] {
        mal_compile::Build::new(format!("grammars/{name}.mal")).compile()?;
    }
    #[cfg(feature = "generated")]
    without_types("graphql")?;
    #[cfg(feature = "generated")]
    mal_compile::Build::new("grammars/expr.mal")
        .name("expr_tables")
        .backend(mal_compile::Backend::Tables)
        .compile()?;
    #[cfg(feature = "generated")]
    for name in ["arrows", "arrows_lr1"] {
        let build = || mal_compile::Build::new(format!("grammars/{name}.mal"));
        build().compile()?;
        build().name(&format!("{name}_tables")).backend(mal_compile::Backend::Tables).compile()?;
    }
    #[cfg(feature = "lua")]
    mal_compile::Build::new("../examples/lua/lua.mal").compile()?;
    #[cfg(feature = "lua")]
    mal_compile::Build::new("../examples/lua/lua.mal").name("lua_unbounded").unbounded(true).compile()?;
    #[cfg(feature = "atis")]
    atis::generate()?;
    #[cfg(feature = "postgres")]
    postgres::generate()?;
    Ok(())
}

/// Writes `NAME_tree.rs`, which builds a generic tree, from a grammar that derives its types.
#[cfg(feature = "generated")]
fn without_types(name: &str) -> Result<(), Box<dyn std::error::Error>> {
    let grammar = std::fs::read_to_string(format!("grammars/{name}.mal"))?.replacen("derive(Debug);", "", 1);
    let copy = std::path::Path::new(&std::env::var("OUT_DIR")?).join(format!("{name}_tree.mal"));
    std::fs::write(&copy, grammar)?;
    // Cargo watches the copy, and would take a new one for a change.
    std::fs::File::options().write(true).open(&copy)?.set_modified(std::time::UNIX_EPOCH)?;
    Ok(mal_compile::Build::new(copy).compile()?)
}

/// Writes `NAME_table.rs` and `NAME_ascent.rs` from one grammar.
#[cfg(feature = "peers")]
fn lalrpop(name: &str) -> Result<(), Box<dyn std::error::Error>> {
    let (path, out) =
        (format!("grammars/{name}.lalrpop"), std::path::PathBuf::from(std::env::var("OUT_DIR")?));
    println!("cargo::rerun-if-changed={path}");
    let grammar = std::fs::read_to_string(path)?;
    for (style, attribute) in [("table", "#[table_driven]"), ("ascent", "#[recursive_ascent]")] {
        let copy = out.join(format!("{name}_{style}.lalrpop"));
        std::fs::write(&copy, grammar.replacen("\ngrammar", &format!("\n{attribute}\ngrammar"), 1))?;
        lalrpop::Configuration::new().process_file(copy)?;
    }
    Ok(())
}
