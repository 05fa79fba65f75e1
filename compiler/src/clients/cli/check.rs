//! The `check` command.

use std::path::PathBuf;

use super::args::{FormatArgs, GrammarArgs, LearnArgs, TextArgs};
use super::{Console, Exit, Status, summary};
use crate::clients::report;

const EXAMPLES: &str = "\
Examples:
  mal-compile check json.mal                         are there conflicts?
  mal-compile check query.cfg --corpus queries.txt   what would be learned?
  mal-compile check lua.mal --deny-guesses --json
  mal-compile check json.mal --dot - | dot -Tsvg > json.svg";

/// Compile a grammar, and say what was decided and what is still open
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Also write the automaton for Graphviz, or `-` for standard output
    #[arg(long, value_name = "FILE.dot")]
    dot: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    if let Some(dot) = &args.dot {
        console.protect(dot, args.learn.inputs(&args.grammar).iter().chain(&args.text.tagged.tag_map))?;
    }
    let mut settings = args.learn.settings(&args.text, console)?;
    settings.finds_coverage = true;
    let loaded = args.grammar.load(settings, console)?;
    let compiled = args.learn.compile(&args.grammar, &loaded, console)?;
    let grammar = &loaded.language.grammar;
    if let Some(dot) = &args.dot {
        console.write(dot, report::automaton_dot(grammar, &compiled.outcome.automaton))?;
    }
    summary::print(&compiled, args.dot.as_slice(), &args.format, console)?;
    Ok(Status::Done)
}
