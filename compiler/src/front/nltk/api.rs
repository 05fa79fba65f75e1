//! The library's ways to a `Grammar`.

use std::path::Path;

use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::grammar::Grammar;
use crate::text;

impl Grammar {
    /// Reads a grammar in NLTK's format, with or without probabilities.
    ///
    /// ```
    /// use mal_compile::grammar::Grammar;
    ///
    /// let grammar = Grammar::from_cfg("S -> NP 'sleeps'")?;
    /// assert!(grammar.undefined_nonterminals().eq(["NP"]));
    /// assert!(Grammar::from_cfg("S -> 'sleeps").is_err());
    /// # Ok::<(), mal_compile::Error>(())
    /// ```
    pub fn from_cfg(text: &str) -> Result<Self, Error> {
        super::cfg(
            &Source::new("grammar", text::normalise(text)),
            &Limits::default(),
            &mut Diagnostics::default(),
        )
    }

    /// Reads a `.cfg` or `.pcfg` file, in any encoding that the command line detects.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, limits, warnings) = (path.as_ref(), &Limits::default(), &mut Diagnostics::default());
        if path.extension().is_some_and(|extension| extension == "mal" || extension == "ccg") {
            return Err(Diagnostic::error(format!("`{}` is not in NLTK's format", path.display())).into());
        }
        super::cfg(&text::read(path, &text::Decoding::default(), limits, warnings)?, limits, warnings)
    }

    /// The nonterminals that have no rules. NLTK allows them, but they match nothing.
    pub fn undefined_nonterminals(&self) -> impl Iterator<Item = &str> {
        let undefined = self.nonterminals.iter().filter(|&(id, _)| self.rules_of(id).is_empty());
        undefined.map(|(_, nonterminal)| nonterminal.name.as_str())
    }

    /// The grammar in NLTK's format.
    pub fn to_cfg(&self) -> String {
        super::write_cfg(self, &self.all_rules())
    }
}
