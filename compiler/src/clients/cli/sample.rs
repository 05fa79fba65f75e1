//! The `sample` command.

use std::io::Write;

use fastrand::Rng;

use super::args::{FormatArgs, GrammarArgs};
use super::{Console, Exit, Status};
use crate::base::{Diagnostic, Limit};
use crate::chart::{Sampler, Speller};
use crate::driver::Settings;

/// Sentences tried in a row before giving up on finding one that lexes back.
const ATTEMPTS: usize = 1000;

/// Print random sentences of a grammar
///
/// One a line, by probability if the grammar has any. For a .mal grammar they are text that its lexer reads back.
/// Where line breaks are part of the syntax a sentence may take several lines, and `--json` keeps them apart.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile sample english.pcfg -n 1000 --seed 7 > corpus.txt
  mal-compile sample calculator.mal -n 20 | mal-compile run calculator.mal --lines -")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// How many sentences to print
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    number: u64,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most tokens in a sentence [default: 40, or twice the shortest sentence]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// The entry point to sample [default: the first]
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    #[command(flatten)]
    format: FormatArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let loaded = args.grammar.load(Settings { start: args.start, ..Settings::default() }, console)?;
    let (grammar, start) = (&loaded.language.grammar, loaded.start);
    let place = || grammar.nonterminals[start].span.clone();

    let speller = Speller::new(&loaded.language)?;
    let sampler = Sampler::new(grammar, start, |token| speller.can_spell(token))?;
    let least = sampler.least_length();
    let max_length = args.max_length.unwrap_or(least.saturating_mul(2).max(40));
    console.limits.check(Limit::SentenceLength, max_length).map_err(|error| error.at(place(), ""))?;
    if least > max_length {
        let error = Diagnostic::error(format!("the shortest sentence has {least} tokens")).at(place(), "");
        return Err(error.help("raise `--max-length`").into());
    }

    let mut random = Rng::with_seed(args.seed);
    for _ in 0..args.number {
        let attempt = |_| speller.text(start, &sampler.sample(max_length, &mut random), &mut random);
        let text = (0..ATTEMPTS).find_map(attempt).ok_or_else(|| {
            Diagnostic::error("found no sentence whose text lexes back to its tokens")
                .at(place(), "")
                .help("neighbouring tokens run together: add a `skip` that can stand between them")
        })?;
        if args.format.json {
            console.json(&serde_json::json!({ "text": String::from_utf8_lossy(&text) }))?;
        } else {
            console.out.write_all(&text)?;
            writeln!(console.out)?;
        }
    }
    Ok(Status::Done)
}
