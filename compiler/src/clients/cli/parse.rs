//! The `parse` command. Sentences are parsed in parallel, a batch at a time, and printed in order.

mod conllu;
mod print;

use std::path::PathBuf;

use rayon::prelude::*;

pub(super) use self::conllu::conllu;
use self::print::{Parsed, Printer, Style};
use super::args::{FormatArgs, GrammarArgs, TextArgs};
use super::{Console, Exit, Failure, Status};
use crate::chart::{Agenda, Chart, Strategy};
use crate::clients::report;
use crate::grammar::{Grammar, RuleSet, Symbol, TerminalKind};
use crate::input::tagged;

/// Parse inputs with the chart parser, under the whole grammar
///
/// Prints one tree for each input: the most probable, or the first. An input with no parse gets an empty line,
/// and the cause on standard error.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile parse english.cfg --count sentences.txt
  mal-compile parse english.pcfg --trees 5 --probabilities sentences.txt
  echo 'the dog barks' | mal-compile parse english.cfg --strategy earley --trace --draw -")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Files or folders to parse; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// How to fill the chart; all give the same answers [default: left-corner, the fastest]
    #[arg(long, value_name = "NAME")]
    strategy: Option<StrategyName>,
    /// The order of the agenda, for top-down and bottom-up [default: breadth-first]
    #[arg(long, value_name = "ORDER")]
    agenda: Option<AgendaName>,
    /// Print the exact number of trees, in place of a tree
    #[arg(long, conflicts_with_all = ["trees", "draw", "json_trees"])]
    count: bool,
    /// List the N best trees, or `all`
    #[arg(long, value_name = "N", value_parser = tree_count)]
    trees: Option<usize>,
    /// Add the probability of each tree and of the sentence, after tabs
    #[arg(long)]
    probabilities: bool,
    /// Draw trees
    #[arg(long, conflicts_with_all = ["json", "json_trees"])]
    draw: bool,
    /// Give trees as nested JSON objects
    #[arg(long)]
    json_trees: bool,
    /// Print the best tree of a dependency grammar as CoNLL-U
    #[arg(long, conflicts_with_all = ["count", "trees", "probabilities", "draw", "json_trees", "trace", "json"])]
    conllu: bool,
    /// Also draw the best tree of the only input, into this file
    #[arg(long, value_name = "FILE", conflicts_with = "count")]
    svg: Option<PathBuf>,
    /// Show each edge, with its span and the rule that made it
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    text: TextArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StrategyName {
    LeftCorner,
    Earley,
    TopDown,
    BottomUp,
    Cky,
    CkyLeftToRight,
    Glr,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum AgendaName {
    BreadthFirst,
    DepthFirst,
}

/// `--trees all`.
const ALL: usize = usize::MAX;

fn tree_count(text: &str) -> Result<usize, &'static str> {
    let count = if text == "all" { Some(ALL) } else { text.parse().ok() };
    count.filter(|&count| count > 0).ok_or("give a number above 0, or `all`")
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let strategy = args.strategy()?;
    if let Some(svg) = &args.svg {
        console
            .protect(svg, args.inputs.iter().chain([&args.grammar.path]).chain(&args.text.tagged.tag_map))?;
    }
    let loaded = args.grammar.load_for_chart(args.text.settings(console)?, console)?;
    let sentences = super::args::read_inputs(&loaded, &args.inputs, console)?;

    if let Some(ccg) = &loaded.ccg {
        return super::ccg::parse(ccg, &sentences, args.for_ccg()?, console);
    }
    let grammar = &loaded.language.grammar;
    if args.svg.is_some() && sentences.len() != 1 {
        return Err(Failure::Usage(format!("`--svg` draws one input, and there are {}", sentences.len())));
    }
    if args.conllu {
        tagged::check_headed(grammar)?;
    }
    if args.probabilities && !grammar.rules.values().iter().any(|rule| rule.probability.is_some()) {
        return Err(Failure::Usage("`--probabilities` needs a grammar that has them".to_owned()));
    }
    let chart = Chart::new(grammar, &without_recovery(grammar), strategy);
    let limits = console.limits.clone();
    let printer = Printer { args: &args, grammar, tokens: &loaded.language.tokens, style: args.style() };
    // Forests and traces that wait to be printed are large, and a single tree is not.
    let share = if args.trace || args.trees.is_some() { 1 } else { 256 };
    let mut status = Status::Done;
    for batch in sentences.chunks(share * rayon::current_num_threads()) {
        let parse = |sentence| Parsed::new(&printer, &chart, sentence, &limits);
        for parsed in batch.par_iter().with_max_len(1).map(parse).collect::<Vec<_>>() {
            if let Some((path, tree)) =
                args.svg.as_ref().and_then(|path| Some((path, parsed.best_tree(grammar)?)))
            {
                console.write(path, report::tree_svg(&tree))?;
            }
            if let Some(error) = printer.print(parsed, &mut console.out)? {
                console.show(error);
                status = Status::Rejected;
            }
        }
    }
    Ok(status)
}

impl Args {
    fn strategy(&self) -> Result<Strategy, Failure> {
        let agenda = match self.agenda {
            Some(AgendaName::DepthFirst) => Agenda::DepthFirst,
            Some(AgendaName::BreadthFirst) | None => Agenda::BreadthFirst,
        };
        Ok(match self.strategy {
            Some(StrategyName::TopDown) => Strategy::TopDown(agenda),
            Some(StrategyName::BottomUp) => Strategy::BottomUp(agenda),
            _ if self.agenda.is_some() => {
                return Err(Failure::Usage(
                    "`--agenda` needs `--strategy top-down` or `bottom-up`".to_owned(),
                ));
            }
            Some(StrategyName::LeftCorner) | None => Strategy::LeftCorner,
            Some(StrategyName::Earley) => Strategy::Earley,
            Some(StrategyName::Cky) => Strategy::Cky,
            Some(StrategyName::CkyLeftToRight) => Strategy::CkyLeftToRight,
            Some(StrategyName::Glr) => Strategy::Glr,
        })
    }

    /// A CCG has a chart of its own, which knows meanings.
    fn for_ccg(&self) -> Result<super::ccg::Show, Failure> {
        let flags = [
            ("--strategy", self.strategy.is_some()),
            ("--trees", self.trees.is_some()),
            ("--probabilities", self.probabilities),
            ("--json-trees", self.json_trees),
            ("--conllu", self.conllu),
            ("--trace", self.trace),
            ("--svg", self.svg.is_some()),
        ];
        match flags.iter().find(|flag| flag.1) {
            Some((flag, _)) => Err(Failure::Usage(format!(
                "`{flag}` needs rules: write them with `mal-compile ccg LEXICON -o FILE.cfg`, and parse with that"
            ))),
            None => Ok(super::ccg::Show { count_only: self.count, json: self.format.json, draw: self.draw }),
        }
    }

    fn style(&self) -> Style {
        if self.draw {
            let width = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
            Style::Drawing { width: width.unwrap_or(120) }
        } else if self.json_trees {
            Style::Json
        } else {
            Style::Brackets
        }
    }
}

/// No input holds the `!` of error recovery, so its rules must not make a prefix seem able to go on.
fn without_recovery(grammar: &Grammar) -> RuleSet {
    let is_error = |symbol: &Symbol| matches!(*symbol, Symbol::Terminal(id) if grammar.terminals[id].kind == TerminalKind::Error);
    let rules = grammar.rules.iter().filter(|(_, rule)| !rule.rhs.iter().any(is_error));
    RuleSet::from_ids(grammar.rules.len(), rules.map(|(id, _)| id))
}
