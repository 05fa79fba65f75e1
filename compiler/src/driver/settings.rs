//! All that a user chooses about a parser, and what those choices come to for each kind of grammar.

use std::path::Path;

use crate::base::{Diagnostic, Error, Limits};
use crate::grammar::NonterminalId;
use crate::input::corpus::InputFormat;
use crate::input::tagged::TagFormat;
use crate::learn::{Decisions, Guesses, Order, Policy, Prune};
use crate::linguistics::ccg;
use crate::text;

/// How a grammar and its corpus are read, and how conflicts are decided. Each field matches a flag of the commands.
///
/// ```
/// let mut settings = mal_compile::Settings::default();
/// settings.deny_guesses = true;
/// settings.limits.set(mal_compile::Limit::Lookahead, 2);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The bounds on every costly construction.
    pub limits: Limits,
    /// The rule that corpora and inputs are parsed from, if it is not the first entry point.
    pub start: Option<String>,
    /// Whether words are `word/TAG`, of which the tags are parsed.
    pub tags: bool,
    /// For a `.mal` grammar, whether each line of a corpus is one input, in place of each document.
    pub lines: bool,
    /// For a word grammar, whether words match whatever their case.
    pub ignore_case: bool,
    /// Which rules a corpus may drop. The default follows the kind of grammar.
    pub prune: Option<Prune>,
    /// The order in which sentences are learned.
    pub order: Order,
    /// Whether it is an error to leave a true ambiguity to the corpus.
    pub deny_guesses: bool,
    /// Whether a choice may read any number of tokens, as if the grammar said `lookahead unbounded;`.
    pub unbounded: bool,
    /// How many nats less likely than the best a chosen parse may be. Infinity allows every parse. The default
    /// follows the kind of grammar.
    pub margin: Option<f64>,
    /// How the corpus's choices are carried over. The default is that of the commands.
    pub decisions: Option<Decisions>,
    /// Whether the heads of a CoNLL-U corpus are its chosen parses, as bracketed trees always are.
    pub gold: bool,
    /// Whether scored decisions leave the words of tagged text unread.
    pub ignore_words: bool,
    /// The odds at which a scored decision reads no further token, as a natural logarithm.
    pub confidence: Option<f64>,
    /// The combinators and rules of a `.ccg` lexicon.
    pub ccg: Option<ccg::Options>,
    /// The Cargo features that are on, for a grammar's `#[cfg(feature = "…")]`.
    pub features: Vec<String>,
    /// What a `.mal` grammar may `include`, by name. Any other name is read from the file system.
    pub includes: Vec<text::Document>,
    pub(crate) encoding: Option<text::Encoding>,
    pub(crate) tagged: TagFormat,
    /// Gives a CCG a language of words and no rules, since its categories may have no finite closure.
    pub(crate) vocabulary_only: bool,
    /// Gives a parser to look at even though conflicts are open.
    pub(crate) leave_open: bool,
    /// Also finds out how much of the language the parser takes, for a summary.
    pub(crate) finds_coverage: bool,
    /// Keeps decisions fitted by default, since the parser is to have something that only those allow.
    pub(crate) needs_fitted: bool,
}

/// The format of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Mal,
    Lalrpop,
    /// NLTK's format, with or without probabilities.
    Cfg,
    Ccg,
}

impl Settings {
    /// Sets those of a lexicon's options that are given.
    pub(crate) fn set_ccg(&mut self, combinators: Option<ccg::Combinators>, rules: Option<ccg::Rules>) {
        if combinators.is_some() || rules.is_some() {
            self.ccg = Some(ccg::Options { combinators, rules: rules.unwrap_or_default(), start: None });
        }
    }

    pub(super) fn policy(&self, kind: Kind) -> Policy {
        // In a `.mal` grammar, a construct that the corpus lacks must still parse, and the tree matters to the actions.
        let (prune, guesses) = match kind {
            Kind::Mal | Kind::Lalrpop => (Prune::None, Guesses::Warn),
            Kind::Cfg | Kind::Ccg => (Prune::Unused, Guesses::Allow),
        };
        Policy {
            order: self.order,
            prune: self.prune.unwrap_or(prune),
            is_prune_chosen: self.prune.is_some(),
            guesses: if self.deny_guesses { Guesses::Deny } else { guesses },
            leave_open: self.leave_open,
            finds_coverage: self.finds_coverage,
            limits: self.limits.clone(),
            margin: self.margin.map(|margin| margin.max(0.0)),
            decisions: self.decisions,
            needs_fitted: self.needs_fitted,
            gold: self.gold,
            ignore_words: self.ignore_words,
            confidence: self.confidence.map(|confidence| confidence.max(0.0)),
        }
    }

    pub(super) fn input_format(&self, start: NonterminalId) -> InputFormat {
        let Self { tags, lines, ignore_case, encoding, .. } = *self;
        let (tagged, start) = (TagFormat { lenient: self.gold, ..self.tagged.clone() }, Some(start));
        InputFormat { tags, tagged, lines, ignore_case, start, encoding, input: false }
    }

    /// Refuses the settings for words where a lexer reads the input, so that none is silently ignored.
    pub(super) fn check_for_lexer(&self) -> Result<(), Error> {
        let TagFormat { xpos, map, drop, max_length, .. } = &self.tagged;
        if self.ignore_case {
            return Err(Error::misuse(
                r#"`--ignore-case` is for word grammars; in a .mal grammar, write a keyword as `"select"i`"#,
            ));
        }
        if self.tags || *xpos || map.is_some() || !drop.is_empty() || max_length.is_some() {
            let message = "the options for tagged text are for word grammars, and this grammar has a lexer";
            return Err(Error::misuse(message));
        }
        Ok(())
    }
}

impl Kind {
    /// Whether the grammar is for a programming language, with entry points and perhaps Rust in it.
    pub fn is_code(self) -> bool {
        matches!(self, Self::Mal | Self::Lalrpop)
    }

    /// The kind that the end of a document's name tells.
    pub fn of(name: &str) -> Result<Self, Diagnostic> {
        match Path::new(name).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str()
        {
            "mal" => Ok(Self::Mal),
            "lalrpop" => Ok(Self::Lalrpop),
            // The reader says why it refuses a feature grammar.
            "cfg" | "pcfg" | "fcfg" => Ok(Self::Cfg),
            "ccg" => Ok(Self::Ccg),
            _ if name == text::STANDARD_INPUT => Ok(Self::Cfg),
            _ => Err(Diagnostic::error(format!("cannot tell what kind of grammar `{name}` is"))
                .help("the grammar comes first, and its name ends in .mal, .lalrpop, .cfg, .pcfg or .ccg")),
        }
    }
}
