//! The `learn` command.

use std::path::{Path, PathBuf};

use super::args::{FormatArgs, GrammarArgs, LearnArgs, TextArgs};
use super::{Console, Exit, Failure, Status, summary};
use crate::driver::Kind;
use crate::front::nltk;
use crate::text;

const EXAMPLES: &str = "\
Examples:
  mal-compile learn query.cfg --corpus queries.txt             writes query.learned
  mal-compile learn lua.mal --corpus scripts/ --deny-guesses
  mal-compile learn tags.cfg --corpus tagged.txt --tags -o tags.learned -o kept.cfg";

/// Learn a parser from a corpus, and keep its decisions in a .learned file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("corpus", |corpus| corpus.required(true)))]
#[command(mut_arg("learned", |learned| learned.hide(true)))]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Where to write; a .cfg or .pcfg gets the kept rules; may be repeated [default: NAME.learned beside the grammar]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

pub(super) fn run(mut args: Args, console: &mut Console) -> Exit {
    if args.output.is_empty() {
        if text::is_standard(&args.grammar.path) {
            return Err(Failure::Usage("a grammar on standard input needs `-o FILE`".to_owned()));
        }
        args.output.push(args.grammar.path.with_extension("learned"));
    }
    for output in &args.output {
        console.protect(output, args.learn.inputs(&args.grammar).iter().chain(&args.text.tagged.tag_map))?;
    }
    let mut settings = args.learn.settings(&args.text, console)?;
    settings.finds_coverage = true;
    let loaded = args.grammar.load(settings, console)?;
    let compiled = args.learn.compile(&args.grammar, &loaded, console)?;
    let grammar = &loaded.language.grammar;
    for output in &args.output {
        let contents = match takes_rules(output) {
            true if loaded.kind == Kind::Cfg => {
                nltk::write_labelled_cfg(grammar, &compiled.outcome.automaton.rules)
            }
            true => nltk::write_cfg(grammar, &compiled.outcome.automaton.rules),
            false => compiled.to_learned(),
        };
        console.write(output, contents)?;
    }
    summary::print(&compiled, &args.output, &args.format, console)?;
    Ok(Status::Done)
}

fn takes_rules(output: &Path) -> bool {
    output.extension().is_some_and(|end| end.eq_ignore_ascii_case("cfg") || end.eq_ignore_ascii_case("pcfg"))
}
