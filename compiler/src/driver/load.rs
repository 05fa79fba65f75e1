//! A grammar of any kind, read from its text.

use std::fmt;
use std::sync::Arc;

use super::clashes::find_clashes;
use super::includes::Includer;
use super::{Kind, Settings};
use crate::base::{Diagnostics, Error, Source, closest};
#[cfg(feature = "import")]
use crate::front::lalrpop;
use crate::front::lang::{self, Accents, Surroundings};
use crate::front::nltk;
use crate::grammar::{Grammar, Language, NonterminalId, Tokens};
use crate::input::corpus::InputFormat;
use crate::input::lex;
use crate::linguistics::ccg;
use crate::text::{self, Document};

/// A grammar that has been read and checked, with the settings that it will be compiled under.
///
/// ```
/// use mal_compile::{Diagnostics, Document, LoadedGrammar, Settings};
///
/// let text = Document::new("list.mal", r#"pub List = Iten*; Item = "x";"#);
/// let error = LoadedGrammar::new(text, Settings::default(), &mut Diagnostics::default()).unwrap_err();
///
/// let place = error.diagnostics()[0].place().unwrap();
/// assert_eq!((place.file_name(), place.start(), place.text()), ("list.mal", (1, 12), "Iten"));
/// ```
pub struct LoadedGrammar {
    pub(crate) language: Language,
    pub(crate) kind: Kind,
    pub(crate) settings: Settings,
    /// The entry point that corpora and inputs are parsed from.
    pub(crate) start: NonterminalId,
    /// The lexicon behind a grammar of that kind.
    #[cfg(feature = "cli")]
    pub(crate) ccg: Option<ccg::Ccg>,
    /// The Rust of a `.lalrpop` grammar.
    #[cfg(feature = "import")]
    pub(crate) program: Option<lalrpop::Program>,
}

impl LoadedGrammar {
    /// Reads a grammar. The document's name tells its format: `.mal`, `.lalrpop`, `.cfg`, `.pcfg` or `.ccg`.
    ///
    /// # Errors
    ///
    /// If the grammar has errors, or a setting means nothing for its format.
    pub fn new(document: Document, settings: Settings, warnings: &mut Diagnostics) -> Result<Self, Error> {
        let kind = Kind::of(&document.name)?;
        let form = if kind.is_code() { text::Form::Code } else { text::Form::Words };
        let source = document.decode(&text::Decoding { encoding: settings.encoding, form }, warnings)?;
        Self::from_source(kind, &source, Accents::Compose, settings, warnings)
    }

    pub(crate) fn from_source(
        kind: Kind,
        source: &Arc<Source>,
        accents: Accents,
        settings: Settings,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Error> {
        if kind != Kind::Ccg && settings.ccg.is_some() {
            return Err(Error::misuse("`--combinators` and `--rules` are for a .ccg lexicon"));
        }
        let limits = &settings.limits;
        let ccg = match kind {
            Kind::Ccg => {
                let mut options = settings.ccg.clone().unwrap_or_default();
                options.start = settings.start.clone().or(options.start);
                Some(ccg::read(source, &options, limits, diagnostics)?)
            }
            Kind::Mal | Kind::Lalrpop | Kind::Cfg => None,
        };
        #[cfg(feature = "import")]
        let mut program = None;
        let mut language = match &ccg {
            Some(ccg) if settings.vocabulary_only => ccg.vocabulary(),
            Some(ccg) => ccg.language()?,
            #[cfg(feature = "import")]
            None if kind == Kind::Lalrpop => {
                let (language, rust) = lalrpop::read(source, &settings.features, limits, diagnostics)?;
                program = Some(rust);
                language
            }
            #[cfg(not(feature = "import"))]
            None if kind == Kind::Lalrpop => {
                return Err(Error::misuse("a .lalrpop grammar needs the feature `import` of mal-compile"));
            }
            None if kind == Kind::Mal => {
                let mut includer = Includer::new(source.name.as_ref(), &settings);
                let mut include =
                    |name: &str, place: &_, warnings: &mut _| includer.read(name, place, warnings);
                // A macro's tokens are in no folder, and it could not watch the files.
                let include = (accents == Accents::Compose).then_some(&mut include as _);
                let surroundings = Surroundings { accents, features: &settings.features, include };
                lang::read_with(source, surroundings, find_clashes, limits, diagnostics)?
            }
            None => Language::of_words(nltk::cfg(source, limits, diagnostics)?),
        };
        language.grammar.unbounded |= settings.unbounded;
        let start = match &settings.start {
            Some(name) if kind == Kind::Cfg => start_at(&mut language.grammar, name)?,
            Some(name) if kind.is_code() => entry_point(&language.grammar, name)?,
            _ => language.grammar.start(),
        };
        if let Tokens::Lexed(spec) = &language.tokens {
            lex::check_ties(&language.grammar, spec, limits, diagnostics)?;
            settings.check_for_lexer()?;
        }
        Ok(Self {
            language,
            kind,
            settings,
            start,
            #[cfg(feature = "cli")]
            ccg,
            #[cfg(feature = "import")]
            program,
        })
    }

    /// How this grammar's corpora are read.
    pub(crate) fn input_format(&self) -> InputFormat {
        self.settings.input_format(self.start)
    }
}

impl fmt::Debug for LoadedGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadedGrammar").field("grammar", &self.language.grammar).finish_non_exhaustive()
    }
}

fn entry_point(grammar: &Grammar, name: &str) -> Result<NonterminalId, Error> {
    let name_of = |&start: &NonterminalId| grammar.nonterminals[start].name.as_str();
    grammar.starts.iter().find(|start| name_of(start) == name).copied().ok_or_else(|| {
        let names: Vec<_> = grammar.starts.iter().map(name_of).collect();
        Error::misuse(format!("`{name}` is no entry point; the grammar has {}", names.join(", ")))
    })
}

/// NLTK's format has no entry points but its start symbol, and any nonterminal can take the place of that.
fn start_at(grammar: &mut Grammar, name: &str) -> Result<NonterminalId, Error> {
    let Some((start, _)) = grammar.nonterminals.iter().find(|(_, nonterminal)| nonterminal.name == name)
    else {
        let names = grammar.nonterminals.values().iter().map(|nonterminal| nonterminal.name.as_str());
        let meant =
            closest(name, names).map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
        return Err(Error::misuse(format!("`{name}` is no nonterminal of the grammar{meant}")));
    };
    grammar.starts = vec![start];
    Ok(start)
}
