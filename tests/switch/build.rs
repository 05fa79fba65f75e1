use std::path::PathBuf;

use mal_compile::{Backend, Build, Diagnostics, Document, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    mal_compile::process_root()?;
    for name in ["calculator", "letters", "nested/words"] {
        let path = format!("src/{name}.lalrpop");
        let document = Document::new(path.clone(), std::fs::read_to_string(path)?);
        let text = mal_compile::import(document, &Settings::default(), &mut Diagnostics::default())?;
        let file = format!("imported_{}.mal", name.replace('/', "_"));
        let file = PathBuf::from(std::env::var("OUT_DIR")?).join(file);
        // Cargo watches the file, so it must not change on every run.
        if std::fs::read_to_string(&file).ok().as_ref() != Some(&text) {
            std::fs::write(&file, text)?;
        }
        Build::new(file).compile()?;
    }
    Build::new("src/generic.mal").feature("negation").push(true).compile()?;
    Build::new("src/generic.mal").name("generic_tables").backend(Backend::Tables).fallback(true).compile()?;
    Build::new("src/owning.mal").compile()?;
    Build::new("src/lexed.mal").compile()?;
    Ok(())
}
