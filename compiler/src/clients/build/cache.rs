//! Learning once, for build scripts and the macro, which cargo runs unoptimised and often.
//!
//! An entry is a `.learned` text and the warnings about the corpus, named by a hash of everything but the actions,
//! so that editing one relearns nothing. The cache is never needed: an entry that is missing, damaged or cannot be
//! written only costs time.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::LazyLock;
use std::time::SystemTime;

use crate::base::{Diagnostic, Diagnostics, Error};
use crate::driver::{CompiledParser, LoadedGrammar};
use crate::grammar::Language;
use crate::text::{self, Document};

/// Ends each warning of an entry. Rendering replaces it wherever a source has one.
const SEPARATOR: char = '\0';

/// What `corpus` teaches, learned afresh only if `folder` does not hold it.
pub(super) fn learn<'g>(
    loaded: &'g LoadedGrammar,
    corpus: Vec<Document>,
    folder: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<CompiledParser<'g>, Error> {
    let entry = folder.join(format!("{:016x}.learned", key(loaded, &corpus)));
    if let Some(parser) = recall(loaded, &entry, diagnostics) {
        return Ok(parser);
    }
    let names: Vec<_> = corpus.iter().map(|document| document.name.clone()).collect();
    let parser = loaded.learn(corpus, diagnostics)?;
    let mut contents = String::new();
    for warning in diagnostics.iter() {
        // The others come again when the parser is restored.
        if warning.place().is_some_and(|place| names.contains(&place.source.name)) {
            contents += &warning.text_without_severity();
            contents.push(SEPARATOR);
        }
    }
    _ = fs::create_dir_all(folder);
    _ = text::write_atomic(&entry, (contents + &parser.to_learned()).as_bytes());
    Ok(parser)
}

fn recall<'g>(
    loaded: &'g LoadedGrammar,
    entry: &Path,
    diagnostics: &mut Diagnostics,
) -> Option<CompiledParser<'g>> {
    let contents = fs::read_to_string(entry).ok()?;
    let mut parts = contents.split(SEPARATOR);
    let mut warnings = Diagnostics::default();
    let parser = loaded.restore(Document::new("the cache", parts.next_back()?), &mut warnings).ok()?;
    diagnostics.extend(parts.map(Diagnostic::warning));
    diagnostics.extend(warnings.take());
    Some(parser)
}

/// Takes whole values, never chosen fields, so that a field added later is part of the key.
fn key(loaded: &LoadedGrammar, corpus: &[Document]) -> u64 {
    let Language { grammar, tokens, examples, semantics: _ } = &loaded.language;
    let mut key = fingerprint();
    format!("{:?}", (loaded.kind, &loaded.settings, grammar, tokens, examples)).hash(&mut key);
    corpus.hash(&mut key);
    key.finish()
}

/// Begins a hash that holds only for this very compiler.
pub(super) fn fingerprint() -> DefaultHasher {
    // A compiler taken from a path or from git changes without a new version.
    static EDITED: LazyLock<Option<SystemTime>> = LazyLock::new(|| {
        let sources = text::files(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("src")]).ok()?;
        sources.iter().filter_map(|path| fs::metadata(path).ok()?.modified().ok()).max()
    });
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), *EDITED).hash(&mut hasher);
    hasher
}
