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
mod meanings;
mod rules;
mod schema;
mod unary;
mod unify;

// The compiler; `compiled` lists its passes.
mod closed;
mod closure;
mod compiled;
mod language;
mod normal;
mod predict;

// The library, which a build script does not need.
#[cfg(feature = "parse")]
mod sentences;

#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use self::base::Base;
pub use self::combinator::Combinators;
use self::compiled::Compiled;
pub use self::rules::Rules;
#[cfg(feature = "cli")]
pub(crate) use self::sentences::Line;
#[cfg(feature = "parse")]
pub use self::sentences::{Analysis, DerivedRule, Parse, Reading};
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::grammar::Language;

/// How a lexicon becomes a grammar.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// With none, those that the lexicon declares, or else NLTK's default set.
    pub combinators: Option<Combinators>,
    /// Predictive by default.
    pub rules: Rules,
    /// The category of a sentence, as a lexicon writes it. With none, the first primitive.
    pub start: Option<String>,
}

/// A lexicon with its rules. It is compiled once, when that is first needed, and can be shared between threads.
#[derive(Clone)]
pub struct Ccg {
    shared: Arc<Shared>,
    pub(crate) rules: Rules,
}

struct Shared {
    base: Base,
    /// For each of `Rules`.
    compiled: [OnceLock<Result<Compiled, Diagnostic>>; 2],
    /// For the predictive rules.
    #[cfg(feature = "parse")]
    lookup: OnceLock<sentences::Lookup>,
    #[cfg(feature = "parse")]
    warnings: OnceLock<Vec<String>>,
}

/// Reads the lexicon, and leaves compiling for later.
pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    limits: &Limits,
    d: &mut Diagnostics,
) -> Result<Ccg, Error> {
    let lexicon = lexicon::read(source, options.start.as_deref(), limits, d)?;
    let set = options.combinators.clone().or_else(|| lexicon.combinators.clone()).unwrap_or_default();
    let shared = Shared {
        base: Base::new(lexicon, set, limits, d)?,
        compiled: Default::default(),
        #[cfg(feature = "parse")]
        lookup: OnceLock::new(),
        #[cfg(feature = "parse")]
        warnings: OnceLock::new(),
    };
    Ok(Ccg { shared: Arc::new(shared), rules: options.rules })
}

impl Ccg {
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
