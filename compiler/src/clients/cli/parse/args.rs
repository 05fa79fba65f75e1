//! The options of the `parse` command.

use std::path::PathBuf;

use crate::chart::{Agenda, Strategy};
use crate::clients::cli::args::{FormatArgs, GrammarArgs, TextArgs};
use crate::clients::cli::{Failure, ccg};

/// Parse inputs with the chart parser, under the whole grammar
///
/// Prints one tree for each input: the most probable, or the first. An input with no parse gets an empty line,
/// and the cause on standard error.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile parse english.cfg --count sentences.txt
  mal-compile parse english.pcfg --trees 5 --probabilities sentences.txt
  echo 'the dog barks' | mal-compile parse english.cfg --strategy earley --trace --draw -")]
pub(in crate::clients::cli) struct Args {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// Files or folders to parse; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// How to fill the chart; all give the same answers [default: left-corner, the fastest]
    #[arg(long, value_name = "NAME")]
    strategy: Option<StrategyName>,
    /// The order of the agenda, for top-down and bottom-up [default: breadth-first]
    #[arg(long, value_name = "ORDER")]
    agenda: Option<AgendaName>,
    /// Print the exact number of trees, in place of a tree
    #[arg(long, conflicts_with_all = ["trees", "draw", "json_trees"])]
    pub count: bool,
    /// List the N best trees, or `all`
    #[arg(long, value_name = "N", value_parser = tree_count)]
    pub trees: Option<usize>,
    /// Add the probability of each tree and of the sentence, after tabs
    #[arg(long)]
    pub probabilities: bool,
    /// Draw trees
    #[arg(long, conflicts_with_all = ["json", "json_trees"])]
    pub draw: bool,
    /// Give trees as nested JSON objects
    #[arg(long)]
    pub json_trees: bool,
    /// Print the best tree of a dependency grammar as CoNLL-U
    #[arg(long, conflicts_with_all = ["count", "trees", "probabilities", "draw", "json_trees", "trace", "json"])]
    pub conllu: bool,
    /// Also draw the best tree of the only input, into this file
    #[arg(long, value_name = "FILE", conflicts_with = "count")]
    pub svg: Option<PathBuf>,
    /// Show each edge, with its span and the rule that made it
    #[arg(long)]
    pub trace: bool,
    #[command(flatten)]
    pub format: FormatArgs,
    #[command(flatten)]
    pub text: TextArgs,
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
pub(super) const ALL: usize = usize::MAX;

fn tree_count(text: &str) -> Result<usize, &'static str> {
    let count = if text == "all" { Some(ALL) } else { text.parse().ok() };
    count.filter(|&count| count > 0).ok_or("give a number above 0, or `all`")
}

impl Args {
    pub fn strategy(&self) -> Result<Strategy, Failure> {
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
    pub fn for_ccg(&self) -> Result<ccg::Show, Failure> {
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
            None => Ok(ccg::Show { count_only: self.count, json: self.format.json, draw: self.draw }),
        }
    }

    pub(super) fn style(&self) -> Style {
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Brackets,
    Json,
    Drawing { width: usize },
}
