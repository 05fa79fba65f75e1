//! The build script's part: generates the ATIS parsers, if their data is there.

use std::path::Path;

pub fn generate() -> Result<(), mal_compile::Error> {
    println!("cargo::rerun-if-env-changed=MAL_DATA");
    println!("cargo::rustc-check-cfg=cfg(atis_generated)");
    let Some(data) = std::env::var_os("MAL_DATA") else { return Ok(()) };
    // A relative path starts at the repository's root.
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(data);
    let (grammar, corpus) = (data.join("grammars/atis.cfg"), data.join("atis/train.txt"));
    if grammar.exists() && corpus.exists() {
        let build = mal_compile::Build::new(grammar).corpus(corpus).fallback(true);
        build.clone().compile()?;
        build.name("atis_whole").prune(mal_compile::Prune::None).compile()?;
        println!("cargo::rustc-cfg=atis_generated");
    }
    Ok(())
}
