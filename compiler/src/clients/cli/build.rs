//! The `build` command.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::args::{FormatArgs, GrammarArgs, LearnArgs, TextArgs};
use super::{Console, Exit, Status, summary};
use crate::back::emit::{Backend, CodeOptions, LalrpopVersion};

const EXAMPLES: &str = "\
Examples:
  mal-compile build json.mal -o src/json.rs
  mal-compile build query.cfg --corpus queries.txt --fallback -o src/query.rs

The file needs only the mal-runtime crate. Take it in with `mod json;`.";

const CODE: &str = "The generated code";

/// Write a parser as Rust
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE.rs")]
    output: PathBuf,
    #[command(flatten)]
    format: FormatArgs,
    /// Chart-parse what the deterministic parser rejects
    #[arg(long, help_heading = CODE)]
    fallback: bool,
    /// Add the push interface, which takes one token at a time
    #[arg(long, help_heading = CODE)]
    push: bool,
    /// Add entry points that recover from errors, and report several
    #[arg(long, help_heading = CODE)]
    recovery: bool,
    /// Reject input that needs a deeper stack than this
    #[arg(long, value_name = "N", help_heading = CODE)]
    max_depth: Option<usize>,
    /// Direct code, or tables
    #[arg(long, value_name = "KIND", default_value = "auto", value_parser = backends(), help_heading = CODE)]
    backend: Backend,
    /// For a .lalrpop grammar, the crate's version of lalrpop-util
    #[arg(long, value_name = "VERSION", default_value = "0.23", value_parser = versions(), help_heading = CODE)]
    lalrpop_version: LalrpopVersion,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    console
        .protect(&args.output, args.learn.inputs(&args.grammar).iter().chain(&args.text.tagged.tag_map))?;
    let mut settings = args.learn.settings(&args.text, console)?;
    settings.finds_coverage = true;
    let Args { fallback, push, recovery, max_depth, backend, lalrpop_version, .. } = args;
    let options = CodeOptions {
        fallback,
        push,
        recovery,
        max_depth,
        backend,
        lalrpop_version,
        ..CodeOptions::default()
    };
    settings.needs_fitted = options.needs_fitted();
    let loaded = args.grammar.load(settings, console)?;
    let compiled = args.learn.compile(&args.grammar, &loaded, console)?;
    console.write(&args.output, compiled.to_rust(&options)?)?;
    summary::print(&compiled, &[args.output], &args.format, console)?;
    Ok(Status::Done)
}

fn backends() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(["auto", "direct", "tables"]).map(|name| match name.as_str() {
        "direct" => Backend::Direct,
        "tables" => Backend::Tables,
        _ => Backend::Auto,
    })
}

fn versions() -> impl TypedValueParser<Value = LalrpopVersion> {
    PossibleValuesParser::new(["0.19", "0.20", "0.21", "0.22", "0.23"]).map(|name| match name.as_str() {
        "0.19" => LalrpopVersion::V0_19,
        "0.20" => LalrpopVersion::V0_20,
        _ => LalrpopVersion::V0_21,
    })
}
