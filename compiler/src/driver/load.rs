//! A grammar file of any kind to a `Language`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::front::{lang, nltk};
use crate::grammar::{Language, NonterminalId, Tokens};
use crate::input::{corpus, tagged};
use crate::linguistics::ccg;
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Mal,
    /// NLTK's format, with or without probabilities.
    Cfg,
    Ccg,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub encoding: Option<text::Encoding>,
    pub combinators: Option<ccg::Combinators>,
    pub rules: Option<ccg::Rules>,
    /// Gives a CCG a language of words and no rules, since its categories may have no finite closure.
    pub vocabulary_only: bool,
    pub limits: Limits,
}

pub(crate) struct Loaded {
    pub language: Language,
    pub kind: Kind,
    /// `None` for a grammar that no file holds.
    pub path: Option<PathBuf>,
    /// The lexicon behind a grammar of that kind.
    #[cfg(feature = "cli")]
    pub ccg: Option<ccg::Ccg>,
}

impl Loaded {
    pub fn entry_point(&self, name: &str) -> Result<NonterminalId, String> {
        let grammar = &self.language.grammar;
        let name_of = |&start: &NonterminalId| grammar.nonterminals[start].name.as_str();
        grammar.starts.iter().find(|start| name_of(start) == name).copied().ok_or_else(|| {
            let names: Vec<_> = grammar.starts.iter().map(name_of).collect();
            format!("`{name}` is no entry point; the grammar has {}", names.join(", "))
        })
    }

    /// Refuses options for words where a lexer reads the input, so that none is silently ignored.
    pub fn check_reading(&self, options: &corpus::InputFormat) -> Result<(), String> {
        let tagged::TagFormat { xpos, map, drop, max_length, .. } = &options.tagged;
        if !matches!(self.language.tokens, Tokens::Lexed(_)) {
            Ok(())
        } else if options.ignore_case {
            Err(r#"`--ignore-case` is for word grammars; in a .mal grammar, write a keyword as `"select"i`"#
                .into())
        } else if options.tags || *xpos || map.is_some() || !drop.is_empty() || max_length.is_some() {
            Err("the options for tagged text are for word grammars, and this grammar has a lexer".into())
        } else {
            Ok(())
        }
    }
}

/// Reads the grammar at `path`, whose extension tells its kind.
pub(crate) fn load(path: &Path, options: &Options, diagnostics: &mut Diagnostics) -> Result<Loaded, Error> {
    let kind = Kind::of(path)?;
    let form = if kind == Kind::Mal { text::Form::Code } else { text::Form::Words };
    let source =
        text::read(path, &text::Decoding { encoding: options.encoding, form }, &options.limits, diagnostics)?;
    let loaded = load_source(kind, &source, options, diagnostics)?;
    Ok(Loaded { path: (!text::is_standard(path)).then(|| path.to_owned()), ..loaded })
}

pub(crate) fn load_source(
    kind: Kind,
    source: &Arc<Source>,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Error> {
    options.check(kind).map_err(Diagnostic::error)?;
    let Options { combinators, rules, limits, .. } = options;
    let settings = ccg::Options { combinators: combinators.clone(), rules: rules.unwrap_or_default() };
    let ccg = (kind == Kind::Ccg).then(|| ccg::read(source, &settings, limits, diagnostics)).transpose()?;
    let language = match &ccg {
        Some(ccg) if options.vocabulary_only => ccg.vocabulary(),
        Some(ccg) => ccg.language()?,
        None if kind == Kind::Mal => lang::read(source, limits, diagnostics)?,
        None => Language::of_words(nltk::cfg(source, limits, diagnostics)?),
    };
    Ok(Loaded {
        language,
        kind,
        path: None,
        #[cfg(feature = "cli")]
        ccg,
    })
}

impl Options {
    /// Refuses options that mean nothing for this kind of grammar.
    pub fn check(&self, kind: Kind) -> Result<(), String> {
        match kind != Kind::Ccg && (self.combinators.is_some() || self.rules.is_some()) {
            true => Err("`--combinators` and `--rules` are for a .ccg lexicon".to_owned()),
            false => Ok(()),
        }
    }
}

impl Kind {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str() {
            "mal" => Ok(Self::Mal),
            // The reader says why it refuses a feature grammar.
            "cfg" | "pcfg" | "fcfg" => Ok(Self::Cfg),
            "ccg" => Ok(Self::Ccg),
            _ if text::is_standard(path) => Ok(Self::Cfg),
            _ => Err(Diagnostic::error(format!("cannot tell what kind of grammar `{}` is", path.display()))
                .help("the grammar comes first, and its name ends in .mal, .cfg, .pcfg or .ccg")),
        }
    }
}
