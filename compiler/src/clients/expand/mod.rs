//! The `grammar!` macro.
//!
//! The macro's tokens are laid out as text and compiled as a file would be, on proc-macro2's own tokens, which have
//! offsets and are much faster than the compiler's. Each token of the result that came from that text then gets its
//! original span back, so that Rust's messages point at what the user wrote.

mod cache;
mod grouping;
mod layout;
mod messages;
mod settings;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use proc_macro2::TokenStream;
use quote::quote;

use self::layout::Layout;
use self::settings::Invocation;
use crate::base::{Diagnostics, Error};
use crate::text;

/// Expands `grammar!`.
pub fn grammar(input: TokenStream) -> TokenStream {
    // An editor may expand on several threads, and the choice of tokens is global.
    static EXPANDING: Mutex<()> = Mutex::new(());
    let turn = EXPANDING.lock().unwrap_or_else(PoisonError::into_inner);

    let (settings, rules) = match Invocation::split(input) {
        Ok(split) => split,
        Err(error) => return error.into_compile_error(),
    };
    let layout = Layout::new(rules);
    let mut diagnostics = Diagnostics::default();
    let compiled = {
        let _own_tokens = OwnTokens::choose(&turn);
        compile(&settings, &layout, &mut diagnostics)
    };
    let mut output = match compiled {
        Ok(parser) => layout.restore(parser, settings.anchor),
        Err(error) => {
            error.diagnostics.iter().map(|error| messages::show(error, &layout, settings.anchor)).collect()
        }
    };
    output.extend(diagnostics.take().iter().map(|warning| messages::show(warning, &layout, settings.anchor)));
    output.extend(watch(settings.build.inputs()));
    output
}

/// The parser's items.
fn compile(
    settings: &Invocation,
    layout: &Layout,
    diagnostics: &mut Diagnostics,
) -> Result<TokenStream, Error> {
    let (inline, cache) = (settings.file.is_none().then_some(&layout.source), cache::folder());
    let mut loaded = settings.build.load(inline, diagnostics)?;
    if let (Some(_), Some(semantics)) = (inline, &mut loaded.language.semantics) {
        // Actions see what the code around the macro sees. A plain `super` would be taken for the user's.
        semantics.items.extend(quote!(
            use self::super::*;
        ));
    }
    let parser = settings.build.decide(&loaded, cache.as_deref(), diagnostics)?;
    // A span cannot point into another file, but printed code has comments that lead back to the grammar's lines.
    if let (Some(grammar), Some(cache)) = (&settings.file, &cache)
        && let Some(file) = store(&parser.to_rust(&settings.build.code)?, grammar, cache)
    {
        return Ok(quote!(::core::include!(#file);));
    }
    parser.to_tokens(&settings.build.code)
}

/// Items that have Cargo rebuild the crate when one of `inputs` changes. There is no other stable way.
fn watch(inputs: Vec<PathBuf>) -> TokenStream {
    let files = inputs.into_iter().flat_map(|input| text::files(&[input]).unwrap_or_default());
    let files = files.filter(|path| path.is_file()).filter_map(|path| absolute(&path));
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*)
}

fn absolute(path: &Path) -> Option<String> {
    std::path::absolute(path).ok()?.into_os_string().into_string().ok()
}

/// Writes `code` under a name that no other code has, and gives its path. A cache that fails is done without.
fn store(code: &str, grammar: &Path, cache: &Path) -> Option<String> {
    let mut hasher = DefaultHasher::new();
    code.hash(&mut hasher);
    let path = cache.join(format!("{}-{:016x}.rs", grammar.file_stem()?.display(), hasher.finish()));
    if !path.is_file() {
        std::fs::create_dir_all(cache).ok()?;
        text::write_atomic(&path, code.as_bytes()).ok()?;
    }
    absolute(&path)
}

/// While this lives, proc-macro2 makes its own tokens and not the compiler's.
struct OwnTokens;

impl OwnTokens {
    fn choose(_turn: &MutexGuard<()>) -> Self {
        proc_macro2::fallback::force();
        Self
    }
}

impl Drop for OwnTokens {
    fn drop(&mut self) {
        proc_macro2::fallback::unforce();
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn every_file_that_is_read_is_watched_even_after_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name).display().to_string();
        fs::create_dir(path("corpus")).unwrap();
        for name in ["empty.mal", "empty.learned", "corpus/a", "corpus/b"] {
            fs::write(path(name), "").unwrap();
        }
        let (file, corpus) = (path("empty.mal"), path("corpus"));
        let cases = [
            (quote!(#file), vec!["empty.mal", "empty.learned"]),
            (quote!(#![corpus = #corpus] S = Undefined;), vec!["corpus/a", "corpus/b"]),
        ];
        for (input, names) in cases {
            let (output, files) = (grammar(input).to_string(), names.into_iter().map(path));
            let watched = quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*);
            assert!(output.contains("compile_error") && output.ends_with(&watched.to_string()), "{output}");
        }
    }
}
