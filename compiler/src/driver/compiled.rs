//! A finished parser: the ways to get one from a grammar, and what it can be written as.

use std::fmt;

use super::passes::{self, Evidence};
use super::{Kind, LoadedGrammar, Outcome};
use crate::back::emit::{self, CodeOptions};
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::grammar::Sentence;
use crate::input::corpus;
use crate::learn::Progress;
use crate::text::{self, Document};

/// A deterministic parser, in which every conflict is decided.
pub struct CompiledParser<'g> {
    pub(crate) grammar: &'g LoadedGrammar,
    pub(crate) outcome: Outcome,
    /// Empty unless the parser was learned just now.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands show the sentences"))]
    pub(crate) corpus: Vec<Sentence>,
}

impl LoadedGrammar {
    /// Compiles the grammar by its own rules, declarations and examples.
    ///
    /// # Errors
    ///
    /// If a conflict is left open, an example is not honoured, or a limit is passed.
    pub fn compile(&self, warnings: &mut Diagnostics) -> Result<CompiledParser<'_>, Error> {
        self.decide(Evidence::None, &|_, _| (), warnings)
    }

    /// Compiles the grammar, and lets `corpus` decide the conflicts that it leaves open.
    ///
    /// ```
    /// use mal_compile::{Diagnostics, Document, LoadedGrammar, Settings};
    ///
    /// let mut warnings = Diagnostics::default();
    /// let rules = Document::new("tags.cfg", "S -> 'n' VP\nVP -> 'v' | 'v' 'n' | VP 'n'");
    /// let grammar = LoadedGrammar::new(rules, Settings::default(), &mut warnings)?;
    /// assert!(grammar.compile(&mut warnings).is_err());
    ///
    /// let parser = grammar.learn(vec![Document::new("corpus", "n v\nn v n")], &mut warnings)?;
    /// let stored = Document::new("tags.learned", parser.to_learned());
    /// let again = grammar.restore(stored, &mut warnings)?;
    /// assert_eq!(again.to_learned(), parser.to_learned());
    /// # Ok::<(), mal_compile::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no sentence of the corpus parses, a guess is denied, an example is not honoured, or a limit is passed.
    pub fn learn(
        &self,
        corpus: Vec<Document>,
        warnings: &mut Diagnostics,
    ) -> Result<CompiledParser<'_>, Error> {
        self.learn_observed(corpus, &|_, _| (), warnings)
    }

    pub(crate) fn learn_observed(
        &self,
        corpus: Vec<Document>,
        progress: Progress,
        diagnostics: &mut Diagnostics,
    ) -> Result<CompiledParser<'_>, Error> {
        let name = match &corpus[..] {
            [only] => format!(" `{}`", only.name),
            _ => String::new(),
        };
        let corpus = corpus::read(&self.language, corpus, &self.input_format(), diagnostics)?;
        if corpus.is_empty() {
            return Err(Diagnostic::error(format!("the corpus{name} holds no sentence")).into());
        }
        let parser = self.decide(Evidence::Corpus(&corpus), progress, diagnostics)?;
        Ok(CompiledParser { corpus, ..parser })
    }

    /// Compiles the grammar with the decisions of a `.learned` file.
    ///
    /// # Errors
    ///
    /// If the file is damaged or was learned for other rules, an example is not honoured, or a limit is passed.
    pub fn restore(
        &self,
        learned: Document,
        warnings: &mut Diagnostics,
    ) -> Result<CompiledParser<'_>, Error> {
        // The file is always UTF-8, whatever the encoding of the grammar.
        let source =
            learned.decode(&text::Decoding { encoding: None, form: text::Form::Stored }, warnings)?;
        self.decide(Evidence::Stored(&source), &|_, _| (), warnings)
    }

    fn decide(
        &self,
        evidence: Evidence,
        progress: Progress,
        diagnostics: &mut Diagnostics,
    ) -> Result<CompiledParser<'_>, Error> {
        let policy = self.settings.policy(self.kind);
        let mut outcome = passes::run(&self.language, evidence, &policy, progress, diagnostics);
        if let (Kind::Lalrpop, Err(error)) = (self.kind, &mut outcome) {
            error.diagnostics.iter_mut().for_each(advise_for_lalrpop);
        }
        let outcome = outcome?;
        Ok(CompiledParser { grammar: self, outcome, corpus: Vec::new() })
    }
}

/// The fixes for a conflict are `.mal` declarations, which a `.lalrpop` file cannot take.
fn advise_for_lalrpop(conflict: &mut Diagnostic) {
    if !std::mem::take(&mut conflict.fixes).is_empty() {
        conflict.help.push(
            "that is for a .mal grammar, which `mal-compile import` makes of this one;\n\
             here, use `#[precedence]` and `#[assoc]`, or a rule for each reading"
                .to_owned(),
        );
    }
}

impl CompiledParser<'_> {
    /// The parser as a file of Rust, which needs only `mal-runtime`.
    ///
    /// # Errors
    ///
    /// If the grammar's Rust is not valid, or the parser cannot be written as `options` ask.
    pub fn to_rust(&self, options: &CodeOptions) -> Result<String, Error> {
        #[cfg(feature = "import")]
        if let Some(program) = &self.grammar.program {
            return emit::lalrpop::source(&self.grammar.language, program, &self.outcome.automaton, options);
        }
        emit::source(&self.grammar.language, &self.outcome.automaton, &self.code_options(options))
    }

    /// The same as items, in which the user's tokens keep their spans.
    #[cfg(any(test, feature = "derive"))]
    pub(crate) fn to_tokens(&self, options: &CodeOptions) -> Result<proc_macro2::TokenStream, Error> {
        if self.grammar.kind == Kind::Lalrpop {
            let invalid = |error| Diagnostic::error(format!("an action is not valid Rust: {error}")).into();
            return self.to_rust(options)?.parse().map_err(invalid);
        }
        emit::tokens(&self.grammar.language, &self.outcome.automaton, &self.code_options(options))
    }

    /// The text of a `.learned` file, from which [`LoadedGrammar::restore`] makes this parser again.
    pub fn to_learned(&self) -> String {
        self.outcome.learned.text(&self.grammar.language.grammar)
    }

    fn code_options(&self, options: &CodeOptions) -> CodeOptions {
        CodeOptions { ignore_case: self.grammar.settings.ignore_case, ..options.clone() }
    }
}

impl fmt::Debug for CompiledParser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.outcome.automaton.states.len();
        f.debug_struct("CompiledParser").field("states", &states).finish_non_exhaustive()
    }
}
