//! The `check` command.

use super::args::{FormatArgs, GrammarArgs, LearnArgs, TextArgs};
use super::{Console, Exit, Status, summary};

const EXAMPLES: &str = "\
Examples:
  mal-compile check json.mal                         are there conflicts?
  mal-compile check query.cfg --corpus queries.txt   what would be learned?
  mal-compile check lua.mal --deny-guesses --json";

/// Compile a grammar, and say what was decided and what is still open
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let loaded = args.grammar.load(console)?;
    let outcome = args.learn.compile(&loaded, &args.text, console)?.outcome;
    summary::print(&loaded.language.grammar, &outcome, &[], &args.format, console)?;
    Ok(Status::Done)
}
