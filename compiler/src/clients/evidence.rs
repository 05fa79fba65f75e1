//! The files that decide a grammar's conflicts.

use std::path::{Path, PathBuf};

use crate::base::{Diagnostic, Diagnostics, Error};
use crate::driver::{CompiledParser, LoadedGrammar, included_files};
use crate::learn::Progress;
use crate::text::{self, Document};

#[derive(Clone, Debug, Default)]
pub(super) struct EvidenceFiles {
    /// `None` for a grammar that no file holds.
    pub grammar: Option<PathBuf>,
    pub corpus: Vec<PathBuf>,
    /// With neither this nor a corpus, the `.learned` file beside the grammar is used if there is one.
    pub learned: Option<PathBuf>,
}

impl EvidenceFiles {
    /// The files and folders on which the parser depends.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let included = self.grammar.iter().flat_map(|grammar| included_files(grammar));
        self.grammar.iter().chain(&self.corpus).cloned().chain(self.stored()).chain(included).collect()
    }

    /// Reads the evidence, and decides every conflict.
    pub fn compile<'g>(
        &self,
        grammar: &'g LoadedGrammar,
        progress: Progress,
        diagnostics: &mut Diagnostics,
    ) -> Result<CompiledParser<'g>, Error> {
        let limits = &grammar.settings.limits;
        match (self.stored(), self.corpus.is_empty()) {
            (None, true) => grammar.compile(diagnostics),
            (None, false) => {
                grammar.learn_observed(text::documents(&self.corpus, limits)?, progress, diagnostics)
            }
            (Some(path), true) => grammar.restore(Document::read(&path, limits)?, diagnostics),
            (Some(_), false) => Err(Diagnostic::error("both a corpus and a `.learned` file are given")
                .help("give the corpus to learn afresh, or the file to reuse what was learned")
                .into()),
        }
    }

    /// The `.learned` file that will be read, if any.
    fn stored(&self) -> Option<PathBuf> {
        if self.learned.is_some() || !self.corpus.is_empty() {
            return self.learned.clone();
        }
        let grammar: &Path = self.grammar.as_deref().filter(|path| !text::is_standard(path))?;
        Some(grammar.with_extension("learned")).filter(|path| path.is_file())
    }
}
