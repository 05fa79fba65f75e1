//! Finds a package's `.lalrpop` files, and puts each parser where `lalrpop_mod!` looks for it.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::Build;
use super::script::{is_lalrpop, mirrored, tell_cargo, watch};
use crate::base::Error;
use crate::text;

/// Generates a parser for each `.lalrpop` file in the package, in place of `lalrpop::process_root`.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), mal_compile::Error> {
///     mal_compile::process_root()
/// }
/// ```
///
/// # Errors
///
/// As for [`Build::compile`].
pub fn process_root() -> Result<(), Error> {
    process_dir(".")
}

/// The same for the files under `src`.
///
/// # Errors
///
/// As for [`Build::compile`].
pub fn process_src() -> Result<(), Error> {
    process_dir("src")
}

/// The same for the files under `folder`. Each parser's path under `OUT_DIR` is that of its grammar under `folder`,
/// less a leading `src`.
///
/// # Errors
///
/// As for [`Build::compile`].
pub fn process_dir(folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    let cannot_read = |error| text::io_error("read", folder, &error);
    let mut roots = Vec::new();
    for entry in fs::read_dir(folder).map_err(cannot_read)? {
        let entry = entry.map_err(cannot_read)?;
        // Cargo marks its `target` folder, which may hold other packages' grammars.
        if !entry.file_name().as_encoded_bytes().starts_with(b".")
            && !entry.path().join("CACHEDIR.TAG").exists()
        {
            roots.push(entry.path());
        }
    }
    roots.sort();
    // Cargo must notice a new grammar. The whole package cannot be watched, since each build changes its `target`.
    let sources = if folder.join("Cargo.toml").exists() { folder.join("src") } else { folder.to_owned() };
    if sources.is_dir() {
        watch(&sources, &mut tell_cargo);
    }
    for grammar in text::files(&roots)?.iter().filter(|path| is_lalrpop(path)) {
        let name = mirrored(grammar.strip_prefix(folder).unwrap_or(grammar));
        let shown: PathBuf = grammar.components().filter(|part| *part != Component::CurDir).collect();
        Build::new(shown).name(&name).compile()?;
    }
    Ok(())
}
