//! What the library and the commands do with a lexicon: parse sentences, list their readings, show the rules.

mod analysis;
mod chart;
mod describe;
mod draw;
#[cfg(feature = "cli")]
mod instead;
mod readings;

pub use self::analysis::Analysis;
use self::chart::Engine;
pub(super) use self::chart::Lookup;
pub use self::chart::Parse;
pub use self::describe::DerivedRule;
#[cfg(feature = "cli")]
pub(crate) use self::draw::Line;
pub use self::readings::Reading;
use super::base::Base;
use super::{Ccg, Combinators, Options, Rules, read};
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::TerminalId;
use crate::text;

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
        let ccg = read(&source, options, limits, &mut d)?;
        ccg.shared.warnings.get_or_init(|| d.take().iter().map(|warning| warning.text()).collect());
        Ok(ccg)
    }

    /// What was doubtful in the lexicon, each with its place.
    pub fn warnings(&self) -> &[String] {
        self.shared.warnings.get().map_or(&[], Vec::as_slice)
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
        let places = &self.shared.base.lexicon.places;
        let token = |word| places.get(word).map_or(TerminalId::UNKNOWN, |&place| Base::terminal(place));
        self.parse_tokens(&text::normalise(sentence).split_whitespace().map(token).collect::<Vec<_>>())
    }

    /// The rules of the compiled grammar, with their origins and meanings.
    ///
    /// # Errors
    /// If compiling passes a limit.
    pub fn derived_rules(&self) -> Result<Vec<DerivedRule>, Error> {
        Ok(describe::rules(self.compiled()?, self.rules))
    }

    /// Whether the rules give each meaning once. The base rules do not. The predictive ones do unless that would
    /// take too much of [`Limit::Categories`](crate::Limit::Categories), or there are unary rules and only one
    /// application. They give every reading even then.
    ///
    /// # Errors
    /// If compiling passes a limit.
    pub fn is_normal_form(&self) -> Result<bool, Error> {
        Ok(self.rules == Rules::Predictive && self.compiled()?.normal)
    }

    pub(crate) fn parse_tokens(&self, tokens: &[TerminalId]) -> Result<Parse<'_>, Error> {
        let base = &self.shared.base;
        let engine = match self.rules {
            Rules::Base => Engine::Base(Box::new(base.lexicon.categories.clone())),
            Rules::Predictive => {
                let compiled = self.compiled()?;
                Engine::Compiled(
                    compiled,
                    self.shared.lookup.get_or_init(|| Lookup::new(base, &compiled.closed)),
                )
            }
        };
        Ok(Parse::new(base, engine, tokens)?)
    }
}

#[cfg(feature = "cli")]
impl Ccg {
    /// The grammar of `language`.
    pub(crate) fn grammar(&self) -> Result<crate::grammar::Grammar, Error> {
        Ok(super::language::grammar(&self.shared.base, self.compiled()?)?)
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
