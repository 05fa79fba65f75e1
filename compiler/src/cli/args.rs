//! The groups of arguments that several commands share.

use std::path::PathBuf;

use super::{Console, Failure};
use crate::corpus;
use crate::grammar::Sentence;
use crate::pipeline::{self, Loaded};

#[derive(clap::Args)]
pub(super) struct GrammarArgs {
    /// A .mal, .cfg, .pcfg or .ccg file
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
}

impl GrammarArgs {
    pub fn load(&self, console: &mut Console) -> Result<Loaded, Failure> {
        let options = pipeline::Options { encoding: console.encoding, limits: console.limits.clone() };
        let loaded = pipeline::load(&self.path, &options, &mut console.diagnostics)?;
        console.flush_diagnostics();
        Ok(loaded)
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
}

impl TextArgs {
    /// One sentence for each input at `paths`, in order.
    pub fn read(
        &self,
        loaded: &Loaded,
        paths: &[PathBuf],
        console: &mut Console,
    ) -> Result<Vec<Sentence>, Failure> {
        let options = self.options(loaded, console)?;
        let sentences =
            corpus::read(&loaded.language, paths, &options, &console.limits, &mut console.diagnostics)?;
        console.flush_diagnostics();
        Ok(sentences)
    }

    fn options(&self, _loaded: &Loaded, console: &Console) -> Result<corpus::Options, Failure> {
        let Self { tags, lines, ignore_case, .. } = *self;
        Ok(corpus::Options { tags, lines, ignore_case, start: None, encoding: console.encoding })
    }
}

#[derive(clap::Args)]
pub(super) struct FormatArgs {
    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,
}
