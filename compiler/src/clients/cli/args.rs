//! The groups of arguments that several commands share.

use std::path::PathBuf;

use super::{Console, Failure};
use crate::base::{Diagnostic, Error};
use crate::clients::evidence::EvidenceFiles;
use crate::driver::{CompiledParser, Kind, LoadedGrammar, Settings};
use crate::grammar::Sentence;
use crate::input::{corpus, tagged};
use crate::learn::{Decisions, Order, Prune};
use crate::linguistics::ccg;
use crate::text::{self, Document};

const CCG: &str = "For a .ccg lexicon";

#[derive(clap::Args)]
pub(super) struct GrammarArgs {
    /// A .mal, .cfg, .pcfg or .ccg file
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    /// `paper`, `nltk` or a list such as `fa>,fa<,fc>` [default: those that the lexicon declares, or else nltk]
    #[arg(long, value_name = "SET", help_heading = CCG)]
    combinators: Option<ccg::Combinators>,
    /// The rules to parse with [default: predictive]
    #[arg(long, help_heading = CCG)]
    rules: Option<ccg::Rules>,
    /// Turn features on for the grammar's `#[cfg(feature = "…")]`
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    features: Vec<String>,
}

impl GrammarArgs {
    pub fn load(&self, mut settings: Settings, console: &mut Console) -> Result<LoadedGrammar, Failure> {
        (settings.limits, settings.encoding) = (console.limits.clone(), console.encoding);
        settings.features.clone_from(&self.features);
        settings.set_ccg(self.combinators.clone(), self.rules);
        // Before reading, so that an input in the grammar's place is told as that.
        Kind::of(&text::name(&self.path))?;
        let document = Document::read(&self.path, &console.limits)?;
        let loaded = LoadedGrammar::new(document, settings, &mut console.diagnostics)?;
        console.flush_diagnostics();
        Ok(loaded)
    }

    /// Leaves a CCG's categories unclosed, since its own chart needs no rules.
    pub fn load_for_chart(
        &self,
        settings: Settings,
        console: &mut Console,
    ) -> Result<LoadedGrammar, Failure> {
        self.load(Settings { vocabulary_only: true, ..settings }, console)
    }
}

const LEARNING: &str = "Deciding conflicts";

#[derive(clap::Args)]
pub(super) struct LearnArgs {
    /// A file or folder of examples to learn from; may be repeated
    #[arg(long, value_name = "PATH", help_heading = LEARNING)]
    pub corpus: Vec<PathBuf>,
    /// The decisions that `learn` wrote [default, with no corpus: NAME.learned beside the grammar]
    #[arg(long, value_name = "FILE", conflicts_with = "corpus", help_heading = LEARNING)]
    pub learned: Option<PathBuf>,
    /// Which rules the corpus may drop [default: none for .mal, otherwise unused]
    #[arg(long, value_name = "WHICH", help_heading = LEARNING)]
    prune: Option<Prune>,
    /// The order in which sentences are learned [default: shortest]
    #[arg(long, help_heading = LEARNING)]
    order: Option<Order>,
    /// Make it an error to leave a true ambiguity to the corpus
    #[arg(long, help_heading = LEARNING)]
    deny_guesses: bool,
    /// Let a choice read as far as it must, as `lookahead unbounded;` does in a grammar
    #[arg(long, help_heading = LEARNING)]
    unbounded: bool,
    /// Choose among the parses at most this much less likely than the best; `inf` is all [default: 0.1 for .pcfg, otherwise all]
    #[arg(long, value_name = "NATS", value_parser = nats, help_heading = LEARNING)]
    margin: Option<f64>,
    /// How the corpus's choices carry over [default: scored for gold trees; from 500 sentences on, scored for a .pcfg and searched with --prune none; otherwise fitted]
    #[arg(long, value_name = "KIND", help_heading = LEARNING)]
    decisions: Option<Decisions>,
    /// Learn from the heads of a CoNLL-U corpus, as from bracketed trees
    #[arg(long, requires = "corpus", help_heading = LEARNING)]
    gold: bool,
    /// Learn scored decisions from the tags alone
    #[arg(long, requires = "corpus", help_heading = LEARNING)]
    ignore_words: bool,
    /// A scored decision reads another token until its best action leads by this much [default: 4]
    #[arg(long, value_name = "NATS", value_parser = nats, help_heading = LEARNING)]
    confidence: Option<f64>,
}

pub(super) fn nats(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&nats| nats >= 0.0).ok_or("expected a number that is not negative, or `inf`")
}

impl LearnArgs {
    pub fn settings(&self, text: &TextArgs, console: &mut Console) -> Result<Settings, Error> {
        let Self {
            prune,
            order,
            deny_guesses,
            unbounded,
            margin,
            decisions,
            gold,
            ignore_words,
            confidence,
            ..
        } = *self;
        Ok(Settings {
            prune,
            order: order.unwrap_or_default(),
            deny_guesses,
            unbounded,
            margin,
            decisions,
            gold,
            ignore_words,
            confidence,
            ..text.settings(console)?
        })
    }

    pub fn compile<'g>(
        &self,
        grammar: &GrammarArgs,
        loaded: &'g LoadedGrammar,
        console: &mut Console,
    ) -> Result<CompiledParser<'g>, Failure> {
        let progress = console.progress("learning");
        let report = |done, total| progress.set(done, total);
        let parser = self.files(grammar).compile(loaded, &report, &mut console.diagnostics)?;
        drop(progress);
        console.flush_diagnostics();
        Ok(parser)
    }

    /// The grammar and its evidence, which no output may replace.
    pub fn inputs(&self, grammar: &GrammarArgs) -> Vec<PathBuf> {
        self.files(grammar).inputs()
    }

    fn files(&self, grammar: &GrammarArgs) -> EvidenceFiles {
        let (corpus, learned) = (self.corpus.clone(), self.learned.clone());
        EvidenceFiles { grammar: Some(grammar.path.clone()), corpus, learned }
    }
}

const TEXT: &str = "Reading corpora and inputs";

#[derive(clap::Args)]
pub(super) struct TextArgs {
    /// Read `word/TAG` and parse the tags; CoNLL-U and bracketed trees imply it
    #[arg(long, help_heading = TEXT)]
    pub tags: bool,
    /// For a .mal grammar, make each line one input, in place of each file
    #[arg(long, help_heading = TEXT)]
    pub lines: bool,
    /// Match words and tags to the grammar's whatever their case
    #[arg(long, help_heading = TEXT)]
    pub ignore_case: bool,
    /// The entry point to parse from, or any nonterminal of a word grammar [default: the first]
    #[arg(long, value_name = "NAME", help_heading = TEXT)]
    pub start: Option<String>,
    /// In trees of tagged text, show each word under its tag, as in (DT the)
    #[arg(long, help_heading = TEXT)]
    pub show_words: bool,
    #[command(flatten)]
    pub tagged: TagArgs,
}

impl TextArgs {
    pub fn settings(&self, console: &mut Console) -> Result<Settings, Error> {
        let Self { tags, lines, ignore_case, .. } = *self;
        let tagged = tagged::TagFormat { shows_words: self.show_words, ..self.tagged.options(console)? };
        let start = self.start.clone();
        Ok(Settings { start, tags, lines, ignore_case, tagged, ..Settings::default() })
    }
}

/// One sentence for each input at `paths`, in order.
pub(super) fn read_inputs(
    loaded: &LoadedGrammar,
    paths: &[PathBuf],
    console: &mut Console,
) -> Result<Vec<Sentence>, Error> {
    inputs_for(None, loaded, paths, text::documents(paths, &console.limits)?, console)
}

/// The sentences of `documents`, which were read from `paths`, as they are lexed for `parser`.
pub(super) fn inputs_for(
    parser: Option<&mal_runtime::v1::Tables>,
    loaded: &LoadedGrammar,
    paths: &[PathBuf],
    documents: Vec<text::Document>,
    console: &mut Console,
) -> Result<Vec<Sentence>, Error> {
    let format = corpus::InputFormat { input: true, ..loaded.input_format() };
    let sentences = corpus::read_for(parser, &loaded.language, documents, &format, &mut console.diagnostics)?;
    if let Some(path) = paths.first().filter(|_| sentences.is_empty()) {
        console.diagnostics.push(Diagnostic::warning(format!("`{}` holds no input", text::name(path))));
    }
    console.flush_diagnostics();
    Ok(sentences)
}

#[derive(clap::Args)]
pub(super) struct TagArgs {
    /// The column of a .conllu file that holds the tags
    #[arg(long, value_name = "COLUMN", default_value = "upos", help_heading = TEXT)]
    tag_column: TagColumn,
    /// Rename tags by a file whose lines are `TAG NEW`
    #[arg(long, value_name = "FILE", help_heading = TEXT)]
    pub tag_map: Option<PathBuf>,
    /// Leave out the words with this tag, after the tag map; may be repeated
    #[arg(long, value_name = "TAG", allow_hyphen_values = true, help_heading = TEXT)]
    drop_tag: Vec<String>,
    /// Leave out sentences that are longer than this, after dropping tags
    #[arg(long, value_name = "N", help_heading = TEXT)]
    max_length: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TagColumn {
    Upos,
    Xpos,
}

impl TagArgs {
    pub fn options(&self, console: &mut Console) -> Result<tagged::TagFormat, Error> {
        let map = self.tag_map.as_ref().map(|path| tagged::TagMap::read(&console.read(path)?)).transpose()?;
        let xpos = self.tag_column == TagColumn::Xpos;
        Ok(tagged::TagFormat {
            xpos,
            map,
            drop: self.drop_tag.clone(),
            max_length: self.max_length,
            ..Default::default()
        })
    }
}

#[derive(clap::Args)]
pub(super) struct FormatArgs {
    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,
}
