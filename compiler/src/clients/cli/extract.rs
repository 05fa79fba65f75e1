//! The `extract` command.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::args::{FormatArgs, TagArgs};
use super::{Console, Exit, Status};
use crate::front::nltk;
use crate::input::tagged::{Reader, TagFormat};
use crate::linguistics::treebank::{self, ExtractOptions, Extracted};
use crate::text;

const EXAMPLES: &str = "\
Examples:
  mal-compile extract train.mrg -o english.pcfg
  mal-compile learn english.pcfg --corpus train.mrg
  mal-compile extract train.conllu -o heads.pcfg
  mal-compile learn heads.pcfg --corpus train.conllu --gold";

/// Read a probabilistic grammar off a treebank: bracketed trees, or CoNLL-U with heads
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Files or folders of trees; `-` is standard input
    #[arg(value_name = "TREEBANK", required = true)]
    treebanks: Vec<PathBuf>,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE.pcfg")]
    output: PathBuf,
    /// Make the words the terminals, in place of their tags
    #[arg(long)]
    words: bool,
    /// Replace the words seen at most N times, and later unknown ones, with classes by shape and ending
    #[arg(long, value_name = "N", requires = "words", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "1")]
    unknown_words: Option<std::num::NonZeroUsize>,
    /// Keep function tags, as in NP-SBJ
    #[arg(long)]
    keep_functions: bool,
    /// Keep traces, as words with the tag -NONE-
    #[arg(long)]
    keep_traces: bool,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    tagged: TagArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    console.protect(&args.output, args.treebanks.iter().chain(&args.tagged.tag_map))?;
    let format = TagFormat { traces: args.keep_traces, lenient: true, ..args.tagged.options(console)? };
    let decoding = text::Decoding { encoding: console.encoding, form: text::Form::Words };
    let mut sources = Vec::new();
    for document in text::documents(&args.treebanks, &console.limits)? {
        sources.push(document.decode(&decoding, &mut console.diagnostics)?);
    }
    let (mut reader, mut sentences) = (Reader::new(&format), Vec::new());
    for source in &sources {
        treebank::check_format(source)?;
        reader.read(source, |sentence| {
            sentences.push(sentence);
            Ok(())
        })?;
    }
    reader.finish(&mut console.diagnostics);

    let rare = args.unknown_words.map(usize::from);
    let options = ExtractOptions { words: args.words, rare, functions: args.keep_functions };
    let Extracted { grammar, trees, lifted } =
        treebank::extract(&sentences, &options, &mut console.diagnostics)?;
    console.flush_diagnostics();
    console.write(&args.output, nltk::write_labelled_cfg(&grammar, &grammar.all_rules()))?;

    let rules = grammar.rules.len();
    let summary = match (args.format.json, lifted) {
        (true, _) => format!("{}\n", json!({ "trees": trees, "lifted": lifted, "rules": rules })),
        (false, 0) => format!("trees   {trees}\nrules   {rules}\n"),
        (false, _) => {
            format!("trees   {trees}\nlifted  {lifted}, which were not projective\nrules   {rules}\n")
        }
    };
    if text::is_standard(&args.output) {
        console.remark(&summary);
    } else {
        console.out.write_all(summary.as_bytes())?;
    }
    Ok(Status::Done)
}
