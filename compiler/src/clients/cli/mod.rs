//! The command line: one file a command, each with its own arguments.
//!
//! Results go to standard output; diagnostics and progress to standard error. The exit status is 0 when done,
//! 1 if an input was rejected or a file has errors, and 2 for wrong usage.

mod args;
mod build;
mod ccg;
mod check;
mod console;
mod exit;
mod extract;
mod import;
mod induce;
mod learn;
mod lsp;
mod messages;
mod parse;
mod report;
mod run;
mod sample;
mod score;
mod summary;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::Console;
use self::exit::{Exit, Failure, Status};
use self::messages::MessageFormat;
use crate::base::{Diagnostic, Limit, Limits};
use crate::text::Encoding;

const EXAMPLES: &str = "\
Examples:
  mal-compile learn query.cfg --corpus queries.txt     learn a parser, and keep it in query.learned
  echo 'show me flights .' | mal-compile run query.cfg -
  mal-compile build json.mal -o src/json.rs            write a parser as Rust

Exit status: 0 done; 1 an input was rejected or a file has errors; 2 wrong usage.";

/// Learns a fast deterministic parser from a grammar, ambiguous or not, and examples.
#[derive(Parser)]
#[command(name = "mal-compile", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Change a limit, as in `states=500000`; may be repeated
    #[arg(long, global = true, value_name = "NAME=N", value_parser = parse_limit, help_heading = GENERAL)]
    #[arg(long_help = limit_help())]
    limit: Vec<(Limit, usize)>,
    /// The encoding of files with no byte-order mark, such as latin-1 [default: detected]
    #[arg(long, global = true, value_name = "NAME", help_heading = GENERAL)]
    encoding: Option<Encoding>,
    /// How many threads to use; the output is the same for any number [default: one a core]
    #[arg(long, global = true, value_name = "N", help_heading = GENERAL)]
    threads: Option<NonZeroUsize>,
    /// Show no warnings and no progress
    #[arg(long, short, global = true, help_heading = GENERAL)]
    quiet: bool,
    /// How errors and warnings are written
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", help_heading = GENERAL)]
    message_format: MessageFormat,
}

const GENERAL: &str = "General";

const SEE_HELP: &str = "`--help` lists the options";

#[derive(Subcommand)]
enum Command {
    Learn(learn::Args),
    Check(check::Args),
    Build(build::Args),
    Run(run::Args),
    Parse(parse::Args),
    Sample(sample::Args),
    Ccg(ccg::Args),
    Induce(induce::Args),
    Extract(extract::Args),
    Score(score::Args),
    Report(report::Args),
    Lsp(lsp::Args),
    Import(import::Args),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Examples:\n  source <(mal-compile completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    // Recursion is bounded by the `nesting` limit, and this leaves room to raise that.
    const STACK: usize = 64 << 20;
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return refuse_arguments(&error),
    };
    let format = cli.message_format;
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(|| execute(cli));
    match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => status,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            format.show(&Diagnostic::error(format!("cannot start a thread: {error}")));
            ExitCode::FAILURE
        }
    }
}

fn refuse_arguments(error: &clap::Error) -> ExitCode {
    let format = MessageFormat::of_arguments();
    if format == MessageFormat::Human || !error.use_stderr() {
        error.exit();
    }
    let text = error.to_string();
    let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    format.show(&Diagnostic::error(cause.split_whitespace().collect::<Vec<_>>().join(" ")).help(SEE_HELP));
    ExitCode::from(2)
}

fn execute(cli: Cli) -> ExitCode {
    let mut limits = Limits::default();
    cli.limit.iter().for_each(|&(limit, value)| limits.set(limit, value));
    let mut console = Console::new(limits, cli.encoding, cli.quiet, cli.message_format);
    let exit = start_threads(cli.threads).and_then(|()| dispatch(cli.command, &mut console));
    let flushed = console.out.flush().map_err(Failure::Output);
    console.flush_diagnostics();
    match exit.and_then(|status| flushed.map(|()| status)) {
        Ok(Status::Done) => return ExitCode::SUCCESS,
        Ok(Status::Rejected) => {}
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) => {
            console.show(Diagnostic::error(format!("cannot write the output: {error}")))
        }
        Err(Failure::Error(error)) => error.diagnostics.into_iter().for_each(|error| console.show(error)),
        Err(Failure::Usage(message)) => {
            console.show(Diagnostic::error(message).help(SEE_HELP));
            return ExitCode::from(2);
        }
    }
    ExitCode::FAILURE
}

fn dispatch(command: Command, console: &mut Console) -> Exit {
    match command {
        Command::Learn(args) => learn::run(args, console),
        Command::Check(args) => check::run(args, console),
        Command::Build(args) => build::run(args, console),
        Command::Run(args) => run::run(args, console),
        Command::Parse(args) => parse::run(args, console),
        Command::Sample(args) => sample::run(args, console),
        Command::Ccg(args) => ccg::run(args, console),
        Command::Induce(args) => induce::run(args, console),
        Command::Extract(args) => extract::run(args, console),
        Command::Score(args) => score::run(args, console),
        Command::Report(args) => report::run(args, console),
        Command::Import(args) => import::run(args, console),
        Command::Lsp(args) => lsp::run(args, console),
        Command::Completions { shell } => {
            // Written to memory first, since the generator panics on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mal-compile", &mut script);
            console.out.write_all(&script)?;
            Ok(Status::Done)
        }
    }
}

fn start_threads(threads: Option<NonZeroUsize>) -> Result<(), Failure> {
    // More threads than this only cost memory.
    const MOST: usize = 256;
    let Some(threads) = threads else { return Ok(()) };
    let started = rayon::ThreadPoolBuilder::new().num_threads(threads.get().min(MOST)).build_global();
    started.map_err(|error| Diagnostic::error(format!("cannot start {threads} threads: {error}")).into())
}

fn parse_limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=N, such as `states=500000`")?;
    let limit = Limit::ALL.iter().find(|limit| limit.name() == name).ok_or_else(|| {
        let names: Vec<_> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        format!("no limit is called `{name}`; the limits are {}", names.join(", "))
    })?;
    let value = value.replace('_', "").parse().map_err(|_| format!("`{value}` is not a whole number"))?;
    Ok((*limit, value))
}

fn limit_help() -> String {
    let defaults = Limits::default();
    let row =
        |&limit: &Limit| format!("\n  {:<16} {:>10}  {}", limit.name(), defaults.get(limit), limit.counts());
    format!("Change a limit; may be repeated. The defaults:{}", String::from_iter(Limit::ALL.iter().map(row)))
}
