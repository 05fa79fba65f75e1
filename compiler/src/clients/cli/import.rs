//! The `import` command.

use std::path::PathBuf;

use super::{Console, Exit, Status};
use crate::driver::{self, Settings};
use crate::text::Document;

const EXAMPLES: &str = "\
Examples:
  mal-compile import parse.y -o parse.mal
  mal-compile import src/grammar.lalrpop -o src/grammar.mal
  echo 'NUM + NUM' | mal-compile run parse.mal -     the result reads lines of token names";

/// Translate a yacc, bison or lalrpop grammar to .mal
///
/// The result has the same rules, names, precedence and choices in conflicts. Actions in C are kept as comments.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A .y, .yy or .lalrpop file; `-` is standard input
    #[arg(value_name = "GRAMMAR")]
    grammar: PathBuf,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE.mal", default_value = "-")]
    output: PathBuf,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    console.protect(&args.output, [&args.grammar])?;
    let settings =
        Settings { limits: console.limits.clone(), encoding: console.encoding, ..Settings::default() };
    let document = Document::read(&args.grammar, &console.limits)?;
    let text = driver::import(document, &settings, &mut console.diagnostics)?;
    console.write(&args.output, text)?;
    Ok(Status::Done)
}
