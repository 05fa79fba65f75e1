//! The `report` command.

use std::path::PathBuf;

use super::args::{GrammarArgs, LearnArgs, TextArgs, read_inputs};
use super::{Console, Exit, Status};
use crate::base::Diagnostic;
use crate::clients::report::{Subject, report};

/// Write an HTML report of what was learned
///
/// The report is one file that opens offline: a summary, the rules, each decision with its source, a tree for each
/// sentence, and a chart to step through. It is written even if conflicts are open, and shows both trees of each.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile report english.cfg --corpus train.txt -o report.html
  mal-compile report lua.mal script.lua -o report.html")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Files or folders to parse and show beside the corpus; `-` is standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let evidence = args.learn.inputs(&args.grammar);
    console.protect(&args.output, evidence.iter().chain(&args.inputs).chain(&args.text.tagged.tag_map))?;
    let mut settings = args.learn.settings(&args.text, console)?;
    settings.leave_open = !settings.deny_guesses;
    let loaded = args.grammar.load(settings, console)?;
    let inputs = read_inputs(&loaded, &args.inputs, console)?;
    let compiled = args.learn.compile(&args.grammar, &loaded, console)?;
    let name = args.grammar.path.file_name().unwrap_or_default().to_string_lossy();
    let limits = console.limits.clone();
    let subject =
        Subject { name: &name, loaded: &loaded, compiled: &compiled, inputs: &inputs, limits: &limits };
    let report = report(&subject)?;
    console.write(&args.output, report.html)?;
    if subject.is_undecided() {
        console.show(
            Diagnostic::warning("the grammar has open conflicts, so no parser can be built from it yet")
                .help("the report shows them under Decisions; settle them, or give `--corpus`"),
        );
    }
    if report.rejected == 0 {
        return Ok(Status::Done);
    }
    let message = format!("no parse for {} of {} inputs", report.rejected, inputs.len());
    console.show(Diagnostic::error(message).help("the report shows where each fails, under Sentences"));
    Ok(Status::Rejected)
}
