//! A `Build`'s settings to a finished automaton: what a build script and `grammar!` have in common.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use super::Build;
use crate::analysis::lr::Automaton;
use crate::back::emit;
use crate::base::{Diagnostic, Diagnostics, Error, Source};
use crate::driver::{self, Kind, Plan};
use crate::grammar::Language;
use crate::input::tagged;
use crate::text;

impl Build {
    /// The files and folders on which the parser depends.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let grammar = Some(self.grammar.as_path()).filter(|path| !path.as_os_str().is_empty());
        self.plan.inputs(grammar).into_iter().chain(self.tag_map.clone()).collect()
    }

    /// All that `emit` needs. `inline` is `.mal` text in place of the grammar's file, whose path is then empty.
    pub(crate) fn prepare(
        &self,
        inline: Option<&Arc<Source>>,
        cache: Option<PathBuf>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Language, Automaton, emit::CodeOptions), Error> {
        let mut plan = Plan { cache, ..self.plan.clone() };
        let encoding = setting("encoding", &self.encoding)?;
        let options = driver::Options {
            encoding,
            combinators: setting("combinators", &self.combinators)?,
            rules: setting("rules", &self.rules)?,
            vocabulary_only: false,
            limits: plan.limits.clone(),
        };
        let loaded = match inline {
            Some(source) => driver::load_source(Kind::Mal, source, &options, diagnostics)?,
            None => driver::load(&self.grammar, &options, diagnostics)?,
        };
        let start = self.start.as_deref().map(|name| loaded.entry_point(name));
        (plan.reading.start, plan.reading.encoding) =
            (start.transpose().map_err(Diagnostic::error)?, encoding);
        if let Some(path) = &self.tag_map {
            let options = text::Decoding { encoding, form: text::Form::Words };
            plan.reading.tagged.map =
                Some(tagged::TagMap::read(&text::read(path, &options, &plan.limits, diagnostics)?)?);
        }
        loaded.check_reading(&plan.reading).map_err(Diagnostic::error)?;
        let automaton = driver::automaton(&loaded, &plan, diagnostics)?;
        Ok((loaded.language, automaton, self.emit.clone()))
    }
}

fn setting<T: FromStr<Err = String>>(name: &str, text: &Option<String>) -> Result<Option<T>, Diagnostic> {
    let parsed = text.as_deref().map(str::parse).transpose();
    parsed.map_err(|why| Diagnostic::error(format!("wrong `{name}` setting: {why}")))
}
