//! Combinatory Categorial Grammar: lexicons in NLTK's format, compiled to one derivation for each meaning.
//!
//! ```
//! use mal_compile::ccg::{Ccg, Options, Rules};
//!
//! let lexicon = r"
//!     :- S, NP
//!     John => NP {john}
//!     Mary => NP {mary}
//!     likes => (S\NP)/NP {\x y.like(y,x)}
//! ";
//! let ccg = Ccg::new(lexicon, &Options::default())?;
//! let parse = ccg.parse("John likes Mary")?;
//! assert_eq!(parse.count().to_u64(), Some(1));
//! assert_eq!(parse.readings()?[0].meaning().to_string(), "like(john,mary)");
//!
//! // Type raising and composition give the same meaning twice more.
//! assert_eq!(ccg.with_rules(Rules::Base).parse("John likes Mary")?.count().to_u64(), Some(3));
//! # Ok::<(), mal_compile::Error>(())
//! ```

// Categories and base rules.
mod base;
mod category;
mod combinator;
mod lexicon;
mod schema;
mod unary;
mod unify;

// The compiler; `compiled` lists its passes.
mod closed;
mod closure;
mod compiled;
mod describe;
mod language;
mod normal;
mod predict;

// Sentences.
mod analysis;
mod chart;
mod draw;
mod readings;

#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use self::analysis::Analysis;
#[cfg(feature = "cli")]
pub(crate) use self::analysis::Line;
use self::base::Base;
use self::chart::Engine;
pub use self::chart::Parse;
pub use self::combinator::Combinators;
use self::compiled::Compiled;
pub use self::describe::DerivedRule;
pub use self::readings::Reading;
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::grammar::{Language, TerminalId};
use crate::text;

/// Which rules parse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Rules {
    /// The compiled rules, which give each meaning once
    #[default]
    Predictive,
    /// The combinators as they are, with all their derivations
    Base,
}

impl FromStr for Rules {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = [Rules::Predictive, Rules::Base].into_iter().find(|rules| rules.to_string() == name);
        known.ok_or_else(|| format!("unknown rules `{name}`; the choices are predictive and base"))
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Rules::Base { "base" } else { "predictive" })
    }
}

/// How a lexicon becomes a grammar.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// With none, those that the lexicon declares, or else NLTK's default set.
    pub combinators: Option<Combinators>,
    /// Predictive by default.
    pub rules: Rules,
}

/// A lexicon with its rules. It is compiled once, when that is first needed, and can be shared between threads.
#[derive(Clone)]
pub struct Ccg {
    shared: Arc<Shared>,
    rules: Rules,
}

struct Shared {
    base: Base,
    terminals: FxHashMap<String, TerminalId>,
    warnings: Vec<String>,
    /// For each of `Rules`.
    compiled: [OnceLock<Result<Compiled, Diagnostic>>; 2],
}

/// Reads the lexicon, and leaves compiling for later.
pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    limits: &Limits,
    d: &mut Diagnostics,
) -> Result<Ccg, Error> {
    Ok(Ccg { shared: Arc::new(Shared::read(source, options, limits, d)?), rules: options.rules })
}

impl Shared {
    fn read(
        source: &Arc<Source>,
        options: &Options,
        limits: &Limits,
        d: &mut Diagnostics,
    ) -> Result<Self, Error> {
        let lexicon = lexicon::read(source, limits, d)?;
        let set = options.combinators.clone().or_else(|| lexicon.combinators.clone()).unwrap_or_default();
        let terminals =
            lexicon.words.iter().enumerate().map(|(index, word)| (word.text.clone(), Base::terminal(index)));
        let terminals = terminals.collect();
        let base = Base::new(lexicon, set, limits, d)?;
        Ok(Self { base, terminals, warnings: Vec::new(), compiled: Default::default() })
    }
}

impl Ccg {
    /// Reads a lexicon, under the default limits.
    ///
    /// # Errors
    /// If the lexicon is malformed.
    pub fn new(lexicon: &str, options: &Options) -> Result<Self, Error> {
        Self::with_limits(lexicon, options, &Limits::default())
    }

    /// Reads a lexicon. `limits` also bound compiling it and parsing with it.
    ///
    /// # Errors
    /// If the lexicon is malformed.
    pub fn with_limits(lexicon: &str, options: &Options, limits: &Limits) -> Result<Self, Error> {
        let (source, mut d) = (Source::new("lexicon", text::normalise(lexicon)), Diagnostics::default());
        let shared = Shared::read(&source, options, limits, &mut d)?;
        let warnings = d.take().iter().map(|warning| warning.render(false)).collect();
        Ok(Self { shared: Arc::new(Shared { warnings, ..shared }), rules: options.rules })
    }

    /// What was doubtful in the lexicon, each with its place.
    pub fn warnings(&self) -> &[String] {
        &self.shared.warnings
    }

    /// The same lexicon under other rules.
    pub fn with_rules(&self, rules: Rules) -> Self {
        Self { rules, ..self.clone() }
    }

    /// The base combinators in use.
    pub fn combinators(&self) -> &Combinators {
        &self.shared.base.set
    }

    /// Parses words that are separated by white space. A word that the lexicon lacks leaves no derivation.
    ///
    /// # Errors
    /// If compiling or parsing passes a limit.
    pub fn parse(&self, sentence: &str) -> Result<Parse<'_>, Error> {
        let token = |word| self.shared.terminals.get(word).copied().unwrap_or(TerminalId::UNKNOWN);
        self.parse_tokens(&text::normalise(sentence).split_whitespace().map(token).collect::<Vec<_>>())
    }

    /// The rules of the compiled grammar, with their origins and meanings.
    ///
    /// # Errors
    /// If compiling passes a limit.
    pub fn derived_rules(&self) -> Result<Vec<DerivedRule>, Error> {
        Ok(describe::rules(self.compiled()?, self.rules))
    }

    pub(crate) fn parse_tokens(&self, tokens: &[TerminalId]) -> Result<Parse<'_>, Error> {
        let base = &self.shared.base;
        let engine = match self.rules {
            Rules::Base => Engine::Base(Box::new(base.lexicon.categories.clone())),
            Rules::Predictive => Engine::Compiled(self.compiled()?),
        };
        Ok(Parse::new(base, engine, tokens)?)
    }

    /// The closed grammar, with actions that build a `mal_runtime::lambda::Derivation`.
    pub(crate) fn language(&self) -> Result<Language, Error> {
        Ok(language::language(&self.shared.base, self.compiled()?)?)
    }

    /// The terminals of `language`, and no rules.
    pub(crate) fn vocabulary(&self) -> Language {
        Language::of_words(language::vocabulary(&self.shared.base))
    }

    fn compiled(&self) -> Result<&Compiled, Diagnostic> {
        let advise = |error: Diagnostic| error.help("`parse --rules base` needs no closure");
        let compile = || compiled::compile(&self.shared.base, self.rules).map_err(advise);
        self.shared.compiled[self.rules as usize].get_or_init(compile).as_ref().map_err(Clone::clone)
    }
}

#[cfg(any(test, feature = "cli"))]
impl Ccg {
    /// The grammar of `language`.
    pub(crate) fn grammar(&self) -> Result<crate::grammar::Grammar, Error> {
        Ok(language::grammar(&self.shared.base, self.compiled()?)?)
    }

    /// What a derivation under `language` stands for.
    pub(crate) fn analysis(&self, derivation: &crate::grammar::Derivation) -> Result<Analysis<'_>, Error> {
        use crate::base::Id;
        let compiled = self.compiled()?;
        let nodes = derivation.0.iter().filter_map(|&step| {
            let crate::grammar::Step::Reduce(rule) = step else { return None };
            compiled.closed.productions.get(rule.index()).map(|&(phrase, body)| (phrase, body.map(drop)))
        });
        Ok(Analysis::new(&self.shared.base, analysis::Names::Compiled(compiled), nodes.collect()))
    }
}
