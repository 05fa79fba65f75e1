//! Learning once, for build scripts and the macro, which cargo runs unoptimised and often.
//!
//! An entry is a `.learned` text, named by a hash of all that learning depends on. Actions are no part of that,
//! so editing one relearns nothing. The cache is never needed: an entry that is missing, damaged or cannot be
//! written only costs time.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::SystemTime;

use super::compile::{compile, decide};
use super::{Loaded, Plan};
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::{Language, Tokens};
use crate::input::corpus;
use crate::learn::{Evidence, Outcome};
use crate::text;

/// What `plan` gives, learned afresh only if `plan.cache` does not hold it.
pub(super) fn outcome(loaded: &Loaded, plan: &Plan, diagnostics: &mut Diagnostics) -> Result<Outcome, Error> {
    let entry = match &plan.cache {
        Some(folder) if !plan.corpus.is_empty() && plan.learned.is_none() => {
            Some(folder.join(format!("{:016x}.learned", key(loaded, plan)?)))
        }
        _ => None,
    };
    if let Some(learned) = entry.as_ref().and_then(|path| fs::read_to_string(path).ok()) {
        let (source, mut warnings) = (Source::new("the cache", learned), Diagnostics::default());
        if let Ok(compiled) = decide(loaded, plan, Evidence::Stored(&source), &|_, _| (), &mut warnings) {
            diagnostics.extend(warnings.take());
            return Ok(compiled.outcome);
        }
    }
    let outcome = compile(loaded, plan, &|_, _| (), diagnostics)?.outcome;
    if let Some((folder, entry)) = plan.cache.as_ref().zip(entry) {
        _ = fs::create_dir_all(folder);
        _ = text::write_atomic(&entry, outcome.learned_text(&loaded.language.grammar).as_bytes());
    }
    Ok(outcome)
}

/// A hash of files and settings, as this very compiler would read them.
pub(crate) struct Fingerprint(DefaultHasher);

impl Fingerprint {
    pub fn new() -> Self {
        // A compiler taken from a path or from git changes without a new version.
        static EDITED: LazyLock<Option<SystemTime>> = LazyLock::new(|| {
            let sources = corpus::files(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("src")]).ok()?;
            sources.iter().filter_map(|path| fs::metadata(path).ok()?.modified().ok()).max()
        });
        let mut fingerprint = Self(DefaultHasher::new());
        fingerprint.add((env!("CARGO_PKG_VERSION"), *EDITED));
        fingerprint
    }

    pub fn add(&mut self, value: impl Hash) {
        value.hash(&mut self.0);
    }

    pub fn add_files(&mut self, paths: &[PathBuf], limits: &Limits) -> Result<(), Error> {
        for path in corpus::files(paths)? {
            self.add((text::read_bytes(&path, limits)?, path));
        }
        Ok(())
    }

    pub fn finish(self) -> u64 {
        self.0.finish()
    }
}

fn key(loaded: &Loaded, plan: &Plan) -> Result<u64, Error> {
    let Language { grammar, tokens, examples, .. } = &loaded.language;
    let mut key = Fingerprint::new();
    key.add(format!("{:?} {plan:?}", loaded.kind));
    key.add_files(&plan.corpus, &plan.limits)?;
    key.add(&grammar.starts);
    for terminal in grammar.terminals.values() {
        key.add(format!("{:?}", (&terminal.name, terminal.kind, terminal.precedence)));
    }
    for (id, rule) in grammar.rules.iter() {
        key.add(format!("{:?}", (grammar.rule_text(id), rule.probability, rule.precedence, rule.yields)));
    }
    if let Tokens::Lexed(lexer) = tokens {
        key.add(lexer.bytes);
        lexer.entries.iter().for_each(|entry| key.add(format!("{:?}", (&entry.extent, entry.terminal))));
    }
    examples.iter().for_each(|example| key.add((&example.text, example.start, example.rejected)));
    Ok(key.finish())
}
