//! The public face of the chart parser: words in, and forests that know their grammar out.

use std::fmt;
use std::num::NonZero;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::sample::Sampler;
use super::spell::is_word;
use super::trace::Edge;
use super::{Chart, Count, Failure, Forest, Probability, Rejection, Strategy, Tree};
use crate::base::{Diagnostic, Error, Limit, Limits};
use crate::grammar::{Derivation, Grammar, TerminalId};
use crate::text;

/// A grammar, prepared for parsing. Make it once, and share it between threads if you like.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    chart: Chart,
    limits: Limits,
}

/// Why [`Parser::parse`] gave no forest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ParseError {
    /// The words are no sentence of the grammar.
    Rejected(Rejection),
    /// The sentence or its chart passed a [`Limit`].
    Limit(Error),
}

/// All the parses of one sentence, packed in a forest. There is at least one.
#[derive(Clone)]
pub struct Parses<'g> {
    grammar: &'g Grammar,
    tokens: Vec<TerminalId>,
    forest: Forest,
}

/// An edge of the chart. Displays as `0..1 S -> NP • VP (complete)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TracedEdge {
    /// The words that the symbols before the dot cover.
    pub span: Range<usize>,
    /// The dotted rule.
    pub rule: String,
    /// The rule of inference that made it, such as `predict` or `fundamental`.
    pub cause: String,
}

impl<'g> Parser<'g> {
    /// A parser with the fastest strategy.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::with_strategy(grammar, Strategy::default())
    }

    /// A parser with the given strategy.
    pub fn with_strategy(grammar: &'g Grammar, strategy: Strategy) -> Self {
        Self {
            grammar,
            chart: Chart::new(grammar, &grammar.all_rules(), strategy),
            limits: Limits::default(),
        }
    }

    /// Changes a limit. The chart knows [`Limit::SentenceLength`] and [`Limit::ForestSize`], and under
    /// [`Strategy::Glr`] also [`Limit::States`].
    #[must_use]
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.limits.set(limit, value);
        self
    }

    /// Finds every parse of a sentence.
    ///
    /// ```
    /// # use mal_compile::{chart::{ParseError, Parser}, grammar::Grammar};
    /// let grammar = Grammar::from_cfg("S -> 'it' 'rains' | 'it' 'snows'")?;
    /// let Err(ParseError::Rejected(why)) = Parser::new(&grammar).parse(["it", "hails"]) else { panic!() };
    /// assert_eq!(why.position(), 1);
    /// assert!(why.expected().eq(["rains", "snows"]));
    /// assert_eq!(why.unknown(), ["hails"]);
    /// assert_eq!(why.to_string(), r#"word 2, "hails", is unknown: expected "rains" or "snows""#);
    /// # Ok::<(), mal_compile::Error>(())
    /// ```
    pub fn parse(&self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Parses<'g>, ParseError> {
        let (grammar, words) = (self.grammar, Vec::from_iter(words));
        let tokens = self.tokens(&words);
        match self.chart.parse(grammar.start(), &tokens, &self.limits) {
            Ok(forest) => Ok(Parses { grammar, tokens, forest }),
            Err(Failure::Limit(error)) => Err(ParseError::Limit(error.into())),
            Err(Failure::Rejected { position, expected }) => {
                let word = |at: usize| words[at].as_ref();
                Err(ParseError::Rejected(Rejection::new(grammar, &tokens, word, position, &expected)))
            }
        }
    }

    /// Parses sentences, each split at white space, on all cores. The results are in the same order.
    ///
    /// ```
    /// # use mal_compile::{chart::Parser, grammar::Grammar};
    /// let grammar = Grammar::from_cfg("S -> 'a' S 'b' |")?;
    /// let results = Parser::new(&grammar).parse_all(&["a b", "a a b", "a a b b"]);
    /// assert!(results.iter().map(Result::is_ok).eq([true, false, true]));
    /// # Ok::<(), mal_compile::Error>(())
    /// ```
    pub fn parse_all(&self, sentences: &[impl AsRef<str> + Sync]) -> Vec<Result<Parses<'g>, ParseError>> {
        let results: Vec<_> = sentences.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indices.take_while(|&index| index < sentences.len()) {
                results[index].get_or_init(|| self.parse(sentences[index].as_ref().split_whitespace()));
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..std::thread::available_parallelism().map_or(1, NonZero::get).min(sentences.len()) {
                // If no thread can be had, this one does the work.
                _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    /// The edges that the strategy makes, in order, whether or not the sentence parses.
    ///
    /// ```
    /// # use mal_compile::{chart::{Parser, Strategy}, grammar::Grammar};
    /// let grammar = Grammar::from_cfg("S -> 'a'")?;
    /// let edges = Parser::with_strategy(&grammar, Strategy::Earley).trace(["a"])?;
    /// assert_eq!(edges[1].to_string(), r#"0..1 S -> "a" • (scan)"#);
    /// # Ok::<(), mal_compile::Error>(())
    /// ```
    pub fn trace(&self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<TracedEdge>, Error> {
        let edges =
            self.chart.trace(self.grammar.start(), &self.tokens(&Vec::from_iter(words)), &self.limits)?;
        Ok(edges.iter().map(|edge| TracedEdge::new(self.grammar, edge)).collect())
    }

    fn tokens(&self, words: &[impl AsRef<str>]) -> Vec<TerminalId> {
        let token = |word: &str| match self.grammar.word(word) {
            // The grammar's words have composed accents.
            TerminalId::UNKNOWN => self.grammar.word(&text::normalise(word)),
            token => token,
        };
        words.iter().map(|word| token(word.as_ref())).collect()
    }
}

impl Parses<'_> {
    /// The exact number of trees.
    pub fn count(&self) -> Count {
        self.forest.count()
    }

    /// The most probable tree, or without probabilities the first.
    pub fn best(&self) -> Tree {
        self.tree(&self.forest.best(self.grammar))
    }

    /// Every tree, each made when it is asked for, so `.take(n)` gives the n best. They come from the most
    /// probable down, or without probabilities in the order of the rules. If the count is infinite, so is this.
    pub fn trees(&self) -> impl Iterator<Item = Tree> {
        self.forest.ranked(self.grammar).map(|derivation| self.tree(&derivation))
    }

    /// The probability of the sentence, which is the sum over its trees, if the grammar has probabilities.
    pub fn probability(&self) -> Option<Probability> {
        self.forest.probability(self.grammar)
    }

    fn tree(&self, derivation: &Derivation) -> Tree {
        Tree::with_words(self.grammar, derivation, |at| &self.grammar.terminals[self.tokens[at]].name)
    }
}

/// An endless stream of random sentences of at most `max_length` words, by probability if the grammar has any.
/// Fails if the grammar has no sentence that short.
///
/// ```
/// # use mal_compile::{chart::sample, grammar::Grammar};
/// let grammar = Grammar::from_cfg("S -> 'very' S [0.5] | 'good' [0.5]")?;
/// for words in sample(&grammar, 10, 42)?.take(20) {
///     assert!(words.len() <= 10 && words.ends_with(&["good"]));
/// }
/// # Ok::<(), mal_compile::Error>(())
/// ```
pub fn sample(
    grammar: &Grammar,
    max_length: usize,
    seed: u64,
) -> Result<impl Iterator<Item = Vec<&str>>, Error> {
    Limits::default().check(Limit::SentenceLength, max_length)?;
    let sampler = Sampler::new(grammar, grammar.start(), |token| is_word(&grammar.terminals[token]))?;
    if sampler.least_length() > max_length {
        return Err(
            Diagnostic::error(format!("the shortest sentence has {} words", sampler.least_length())).into()
        );
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let word = |token| grammar.terminals[token].name.as_str();
    Ok(std::iter::repeat_with(move || {
        sampler.sample(max_length, &mut random).into_iter().map(word).collect()
    }))
}

impl TracedEdge {
    pub(crate) fn new(grammar: &Grammar, edge: &Edge) -> Self {
        Self {
            span: edge.start..edge.end,
            rule: grammar.item_text(edge.rule, edge.dot),
            cause: edge.cause.to_string(),
        }
    }
}

impl fmt::Display for TracedEdge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {} ({})", self.span, self.rule, self.cause)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected(rejection) => rejection.fmt(f),
            Self::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ParseError {}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}

impl fmt::Debug for Parses<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parses").field("words", &self.tokens.len()).finish_non_exhaustive()
    }
}
