//! The entry point for build scripts. `Build` gathers the settings, `prepare` acts on them, and `script` talks to cargo.

mod cache;
#[cfg(feature = "import")]
mod lalrpop;
mod manifest;
mod prepare;
mod script;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

#[cfg(feature = "import")]
pub use self::lalrpop::{process_dir, process_root, process_src};
use super::evidence::EvidenceFiles;
use crate::back::emit::{Backend, CodeOptions, LalrpopVersion};
use crate::base::Limit;
use crate::driver::Settings;
use crate::learn::{Decisions, Order, Prune};

/// Generates a parser from a build script. Each setting matches a flag of `mal-compile build`.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), mal_compile::Error> {
///     mal_compile::Build::new("src/query.cfg").corpus("corpus.txt").compile()
/// }
/// ```
///
/// The crate then takes the parser in with `mal_runtime::include_parser!(query);`.
///
/// Cargo runs the script again only when a file that it read has changed, and the corpus is learned again only
/// when it, the rules or the settings have. Relative paths start at the package's root.
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `compile` is called"]
pub struct Build {
    files: EvidenceFiles,
    settings: Settings,
    pub(super) code: CodeOptions,
    name: Option<String>,
    output: Option<PathBuf>,
    lalrpop_version: Option<LalrpopVersion>,
    // These are kept as written, so that `compile` is the one place that can fail.
    encoding: Option<String>,
    combinators: Option<String>,
    rules: Option<String>,
    tag_map: Option<PathBuf>,
}

impl Build {
    /// Starts from a `.mal`, `.cfg`, `.pcfg` or `.ccg` file, or with the feature `import` a `.lalrpop` file.
    ///
    /// With no [`corpus`](Self::corpus) and no [`learned`](Self::learned) file, `NAME.learned` beside the
    /// grammar is used if there is one.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Self::of(Some(grammar.as_ref().to_owned()))
    }

    /// With no file, the grammar is the macro's own tokens.
    pub(super) fn of(grammar: Option<PathBuf>) -> Self {
        Self {
            files: EvidenceFiles { grammar, ..EvidenceFiles::default() },
            settings: Settings::default(),
            code: CodeOptions::default(),
            name: None,
            output: None,
            lalrpop_version: None,
            encoding: None,
            combinators: None,
            rules: None,
            tag_map: None,
        }
    }

    /// Adds a file or folder of examples to learn from.
    pub fn corpus(mut self, path: impl AsRef<Path>) -> Self {
        self.files.corpus.push(path.as_ref().to_owned());
        self
    }

    /// Takes the decisions from a file that `mal-compile learn` wrote, in place of a corpus.
    pub fn learned(mut self, path: impl AsRef<Path>) -> Self {
        self.files.learned = Some(path.as_ref().to_owned());
        self
    }

    /// Reads the corpus as `word/TAG`, and parses the tags.
    pub fn tags(mut self, yes: bool) -> Self {
        self.settings.tags = yes;
        self
    }

    /// Reads the XPOS column of a CoNLL-U corpus, in place of UPOS.
    pub fn xpos(mut self, yes: bool) -> Self {
        self.settings.tagged.xpos = yes;
        self
    }

    /// Renames the corpus's tags by a file whose lines are `TAG NEW`.
    pub fn tag_map(mut self, path: impl AsRef<Path>) -> Self {
        self.tag_map = Some(path.as_ref().to_owned());
        self
    }

    /// Leaves the words with this tag out of the corpus.
    pub fn drop_tag(mut self, tag: &str) -> Self {
        self.settings.tagged.drop.push(tag.to_owned());
        self
    }

    /// Leaves sentences of more words than this out of the corpus.
    pub fn max_length(mut self, words: usize) -> Self {
        self.settings.tagged.max_length = Some(words);
        self
    }

    /// For a `.mal` grammar, makes each line of the corpus one input, in place of each file.
    pub fn lines(mut self, yes: bool) -> Self {
        self.settings.lines = yes;
        self
    }

    /// For a word grammar, matches words whatever their case, in the corpus and in the generated parser.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.settings.ignore_case = yes;
        self
    }

    /// Names the encoding of files that have no byte-order mark, such as `"latin-1"`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.encoding = Some(name.to_owned());
        self
    }

    /// Names the entry point that the corpus is parsed from, or the start symbol of a word grammar.
    pub fn start(mut self, name: &str) -> Self {
        self.settings.start = Some(name.to_owned());
        self
    }

    /// For a `.ccg` lexicon, the combinators: `"paper"`, `"nltk"` or a list such as `"fa>,fa<"`.
    pub fn combinators(mut self, combinators: &str) -> Self {
        self.combinators = Some(combinators.to_owned());
        self
    }

    /// For a `.ccg` lexicon, the rules to parse with: `"predictive"`, the default, or `"base"`.
    pub fn rules(mut self, rules: &str) -> Self {
        self.rules = Some(rules.to_owned());
        self
    }

    /// Chooses which rules the corpus may drop.
    pub fn prune(mut self, prune: Prune) -> Self {
        self.settings.prune = Some(prune);
        self
    }

    /// Chooses the order in which sentences are learned.
    pub fn order(mut self, order: Order) -> Self {
        self.settings.order = order;
        self
    }

    /// Chooses among the parses that are at most `nats` less likely than the best. Infinity allows every parse.
    pub fn margin(mut self, nats: f64) -> Self {
        self.settings.margin = Some(nats);
        self
    }

    /// Chooses how the corpus's choices are carried over to other input.
    pub fn decisions(mut self, decisions: Decisions) -> Self {
        self.settings.decisions = Some(decisions);
        self
    }

    /// Learns from the heads of a CoNLL-U corpus, as from bracketed trees. Both need the feature `treebank`.
    pub fn gold(mut self, yes: bool) -> Self {
        self.settings.gold = yes;
        self
    }

    /// Learns scored decisions from the tags alone.
    pub fn ignore_words(mut self, yes: bool) -> Self {
        self.settings.ignore_words = yes;
        self
    }

    /// Has a scored decision read another token until its best action leads by `nats`.
    pub fn confidence(mut self, nats: f64) -> Self {
        self.settings.confidence = Some(nats);
        self
    }

    /// Makes it an error to leave a true ambiguity to the corpus.
    pub fn deny_guesses(mut self, yes: bool) -> Self {
        self.settings.deny_guesses = yes;
        self
    }

    /// Lets a choice read as far as it must, as `lookahead unbounded;` does in a grammar.
    pub fn unbounded(mut self, yes: bool) -> Self {
        self.settings.unbounded = yes;
        self
    }

    /// Chart-parses what the deterministic parser rejects.
    pub fn fallback(mut self, yes: bool) -> Self {
        self.code.fallback = yes;
        self
    }

    /// Also generates the push interface, which takes one token at a time.
    pub fn push(mut self, yes: bool) -> Self {
        self.code.push = yes;
        self
    }

    /// Also generates entry points that recover from errors, and report several.
    pub fn recovery(mut self, yes: bool) -> Self {
        self.code.recovery = yes;
        self
    }

    /// Makes the parser reject input that needs a deeper stack than this.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.code.max_depth = Some(depth);
        self
    }

    /// Chooses between direct code and tables, in place of the generator.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.code.backend = backend;
        self
    }

    /// Turns a feature on for the grammar's `#[cfg(feature = "…")]`, beside those that Cargo has turned on.
    pub fn feature(mut self, name: &str) -> Self {
        self.settings.features.push(name.to_owned());
        self
    }

    /// For a `.lalrpop` grammar, gives the errors of this lalrpop. The default is the version of `lalrpop-util` that
    /// the package's manifest asks for.
    pub fn lalrpop_version(mut self, version: LalrpopVersion) -> Self {
        self.lalrpop_version = Some(version);
        self
    }

    /// Changes one of the compiler's limits.
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.settings.limits.set(limit, value);
        self
    }

    /// Names the module for `include_parser!`. The default is the grammar's file name without its extension,
    /// with `_` for each character that a Rust name cannot hold.
    pub fn name(mut self, name: &str) -> Self {
        self.name = Some(name.to_owned());
        self
    }

    /// Writes the parser to this file, in place of one under `OUT_DIR`.
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().to_owned());
        self
    }

    fn grammar(&self) -> &Path {
        self.files.grammar.as_deref().unwrap_or(Path::new(""))
    }
}
