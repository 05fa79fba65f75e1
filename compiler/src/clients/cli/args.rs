//! The groups of arguments that several commands share.

use std::path::PathBuf;

use super::{Console, Failure};
use crate::base::Error;
use crate::driver::{self, Compiled, Loaded, Plan};
use crate::grammar::Sentence;
use crate::input::{corpus, tagged};
use crate::learn::{Order, Prune};
use crate::linguistics::ccg;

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
}

impl GrammarArgs {
    pub fn load(&self, console: &mut Console) -> Result<Loaded, Failure> {
        self.load_with(false, console)
    }

    /// Leaves a CCG's categories unclosed, since its own chart needs no rules.
    pub fn load_for_chart(&self, console: &mut Console) -> Result<Loaded, Failure> {
        self.load_with(true, console)
    }

    fn load_with(&self, vocabulary_only: bool, console: &mut Console) -> Result<Loaded, Failure> {
        let options = driver::Options {
            encoding: console.encoding,
            combinators: self.combinators.clone(),
            rules: self.rules,
            vocabulary_only,
            limits: console.limits.clone(),
        };
        options.check(driver::Kind::of(&self.path)?).map_err(Failure::Usage)?;
        let loaded = driver::load(&self.path, &options, &mut console.diagnostics)?;
        console.flush_diagnostics();
        Ok(loaded)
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
    /// Which rules the corpus may drop [default: conflicting for .mal, otherwise unused]
    #[arg(long, value_name = "WHICH", help_heading = LEARNING)]
    prune: Option<Prune>,
    /// The order in which sentences are learned [default: shortest]
    #[arg(long, help_heading = LEARNING)]
    order: Option<Order>,
    /// Make it an error to leave a true ambiguity to the corpus
    #[arg(long, help_heading = LEARNING)]
    deny_guesses: bool,
}

impl LearnArgs {
    pub fn compile(
        &self,
        loaded: &Loaded,
        text: &TextArgs,
        console: &mut Console,
    ) -> Result<Compiled, Failure> {
        self.compile_with(false, loaded, text, console)
    }

    /// As `compile`, but open conflicts are no error unless guesses are denied.
    pub fn inspect(
        &self,
        loaded: &Loaded,
        text: &TextArgs,
        console: &mut Console,
    ) -> Result<Compiled, Failure> {
        self.compile_with(!self.deny_guesses, loaded, text, console)
    }

    fn compile_with(
        &self,
        leave_open: bool,
        loaded: &Loaded,
        text: &TextArgs,
        console: &mut Console,
    ) -> Result<Compiled, Failure> {
        let reading = text.options(loaded, console)?;
        let plan = Plan { reading, leave_open, limits: console.limits.clone(), ..self.plan() };
        let progress = console.progress("learning");
        let report = |done, total| progress.set(done, total);
        let compiled = driver::compile(loaded, &plan, &report, &mut console.diagnostics)?;
        drop(progress);
        console.flush_diagnostics();
        Ok(compiled)
    }

    /// The grammar and its evidence, which no output may replace.
    pub fn inputs(&self, grammar: &GrammarArgs) -> Vec<PathBuf> {
        self.plan().inputs(Some(&grammar.path))
    }

    fn plan(&self) -> Plan {
        let Self { prune, order, deny_guesses, .. } = *self;
        Plan {
            corpus: self.corpus.clone(),
            learned: self.learned.clone(),
            prune,
            order,
            deny_guesses,
            ..Plan::default()
        }
    }
}

const TEXT: &str = "Reading corpora and inputs";

#[derive(clap::Args)]
pub(super) struct TextArgs {
    /// Read `word/TAG` and parse the tags; a .conllu file implies it
    #[arg(long, help_heading = TEXT)]
    pub tags: bool,
    /// For a .mal grammar, make each line one input, in place of each file
    #[arg(long, help_heading = TEXT)]
    pub lines: bool,
    /// Match words and tags to the grammar's whatever their case
    #[arg(long, help_heading = TEXT)]
    pub ignore_case: bool,
    /// The entry point to parse from [default: the first]
    #[arg(long, value_name = "NAME", help_heading = TEXT)]
    pub start: Option<String>,
    #[command(flatten)]
    pub tagged: TagArgs,
}

impl TextArgs {
    /// One sentence for each input at `paths`, in order.
    pub fn read(
        &self,
        loaded: &Loaded,
        paths: &[PathBuf],
        console: &mut Console,
    ) -> Result<Vec<Sentence>, Failure> {
        let options = corpus::InputFormat { input: true, ..self.options(loaded, console)? };
        let sentences =
            corpus::read(&loaded.language, paths, &options, &console.limits, &mut console.diagnostics)?;
        console.flush_diagnostics();
        Ok(sentences)
    }

    fn options(&self, loaded: &Loaded, console: &mut Console) -> Result<corpus::InputFormat, Failure> {
        let Self { tags, lines, ignore_case, .. } = *self;
        let start =
            self.start.as_deref().map(|name| loaded.entry_point(name)).transpose().map_err(Failure::Usage)?;
        let (tagged, encoding) = (self.tagged.options(console)?, console.encoding);
        let options = corpus::InputFormat { tags, tagged, lines, ignore_case, start, encoding, input: false };
        loaded.check_reading(&options).map_err(Failure::Usage)?;
        Ok(options)
    }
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
            format: None,
            xpos,
            map,
            drop: self.drop_tag.clone(),
            max_length: self.max_length,
        })
    }
}

#[derive(clap::Args)]
pub(super) struct FormatArgs {
    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,
}
