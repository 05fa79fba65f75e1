//! A `Build`'s settings to a finished parser: what a build script and `grammar!` have in common.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::{Build, cache};
use crate::base::{Diagnostic, Diagnostics, Error, Source};
use crate::driver::{CompiledParser, Kind, LoadedGrammar, Settings};
use crate::front::lang::Accents;
use crate::input::tagged::TagMap;
use crate::learn::Dropped;
use crate::text::{self, Document};

impl Build {
    /// The files and folders on which the parser depends.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.files.inputs().into_iter().chain(self.tag_map.clone()).collect()
    }

    /// Reads the grammar. `inline` is `.mal` text in place of the grammar's file.
    pub(crate) fn load(
        &self,
        inline: Option<&Arc<Source>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<LoadedGrammar, Error> {
        let settings = self.all_settings(diagnostics)?;
        match inline {
            Some(source) => {
                LoadedGrammar::from_source(Kind::Mal, source, Accents::AsWritten, settings, diagnostics)
            }
            None => {
                LoadedGrammar::new(Document::read(self.grammar(), &settings.limits)?, settings, diagnostics)
            }
        }
    }

    /// Decides every conflict, with what an earlier run left in the folder `cache`.
    ///
    /// Nothing prints a summary here, so a `.mal` rule that the corpus dropped is a warning: its author wrote it
    /// to be used.
    pub(crate) fn decide<'g>(
        &self,
        loaded: &'g LoadedGrammar,
        cache: Option<&Path>,
        diagnostics: &mut Diagnostics,
    ) -> Result<CompiledParser<'g>, Error> {
        let parser = match cache {
            Some(folder) if !self.files.corpus.is_empty() && self.files.learned.is_none() => cache::learn(
                loaded,
                text::documents(&self.files.corpus, &self.settings.limits)?,
                folder,
                diagnostics,
            )?,
            _ => self.files.compile(loaded, &|_, _| (), diagnostics)?,
        };
        let grammar = &loaded.language.grammar;
        for (rule, why) in parser.outcome.learned.dropped() {
            // The reader has reported useless rules, and a stranded one follows from another's warning.
            if loaded.kind.is_code() && matches!(why, Dropped::Conflicting | Dropped::Unused) {
                diagnostics.push(
                    Diagnostic::warning(format!("the rule `{}` is dropped", grammar.rule_text(rule)))
                        .at(grammar.rules[rule].span.clone(), why.to_string())
                        .help("add an example that uses it"),
                );
            }
        }
        Ok(parser)
    }

    /// The settings, with those that were kept as written.
    fn all_settings(&self, diagnostics: &mut Diagnostics) -> Result<Settings, Error> {
        let mut settings = self.settings.clone();
        settings.needs_fitted = self.code.needs_fitted();
        settings.encoding = parse("encoding", &self.encoding)?;
        settings.set_ccg(parse("combinators", &self.combinators)?, parse("rules", &self.rules)?);
        if let Some(path) = &self.tag_map {
            let decoding = text::Decoding { encoding: settings.encoding, form: text::Form::Words };
            settings.tagged.map =
                Some(TagMap::read(&text::read(path, &decoding, &settings.limits, diagnostics)?)?);
        }
        Ok(settings)
    }
}

fn parse<T: FromStr<Err = String>>(name: &str, text: &Option<String>) -> Result<Option<T>, Diagnostic> {
    let parsed = text.as_deref().map(str::parse).transpose();
    parsed.map_err(|why| Diagnostic::error(format!("wrong `{name}` setting: {why}")))
}
