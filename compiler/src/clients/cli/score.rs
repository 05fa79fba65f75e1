//! The `score` command.

mod trees;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use self::trees::TreeScore;
use super::args::{FormatArgs, GrammarArgs, nats};
use super::induce::CorpusArgs;
use super::{Console, Exit, Failure, Status};
use crate::base::{Diagnostic, Source};
use crate::driver::{LoadedGrammar, Settings};
use crate::input::corpus;
use crate::input::tagged::{self, Format};
use crate::linguistics::induce::{Accuracy, Score, Scorer};
use crate::text::{self, Document};

const EXAMPLES: &str = "\
Examples:
  mal-compile score my.pcfg held-out.txt
  mal-compile score en.pcfg dev.conllu --drop-tag PUNCT --max-length 10 --json
  mal-compile score penn.pcfg dev.mrg --learned penn.learned";

/// Score a probabilistic grammar or a learned parser: coverage, bits per word, and accuracy of brackets or heads
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Score the parser that `learn` wrote, in place of the chart's most probable trees
    #[arg(long, value_name = "FILE")]
    learned: Option<PathBuf>,
    /// A scored decision reads another token until its best action leads by this much [default: as learned]
    #[arg(long, value_name = "NATS", value_parser = nats, requires = "learned")]
    confidence: Option<f64>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    corpus: CorpusArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let (ignore_case, confidence, tagged) =
        (args.corpus.ignore_case, args.confidence, args.corpus.format(console)?);
    let settings = Settings { ignore_case, confidence, tagged, ..Settings::default() };
    let loaded = match args.learned {
        Some(_) => args.grammar.load(settings, console)?,
        None => args.grammar.load_for_chart(settings, console)?,
    };
    let grammar = &loaded.language.grammar;
    if args.learned.is_none() && !grammar.is_probabilistic() {
        let error = Diagnostic::error(format!("`{}` has no probabilities", args.grammar.path.display()));
        return Err(error.help("`induce CORPUS --from FILE.cfg -o FILE.pcfg` gives a grammar some").into());
    }
    let sources = text::files(&args.corpus.paths)?
        .iter()
        .map(|path| console.read(path))
        .collect::<Result<Vec<_>, _>>()?;
    let is_extracted = grammar.nonterminals.values().iter().any(|nonterminal| nonterminal.hidden);
    let has_trees = sources.iter().any(|source| Format::detect(source) == Format::Brackets);
    let (object, text) = match args.learned.is_some() || is_extracted || has_trees {
        true => score_trees(&args, &loaded, &sources, console)?,
        false => score_text(&loaded, &sources, console)?,
    };
    if object["sentences"] == 0 {
        console.diagnostics.push(Diagnostic::warning("the corpus holds no sentence to score"));
    }
    console.flush_diagnostics();
    if args.format.json {
        console.json(&object)?;
    } else {
        console.out.write_all(text.as_bytes())?;
    }
    Ok(Status::Done)
}

/// Scores one tree for each sentence, which is far quicker than summing over them all.
fn score_trees(
    args: &Args,
    loaded: &LoadedGrammar,
    sources: &[Arc<Source>],
    console: &mut Console,
) -> Result<(Value, String), Failure> {
    let is_tagged = |source: &Arc<Source>| {
        matches!(Format::detect(source), Format::Slashed | Format::Underscored | Format::Columns)
    };
    let tags = args.corpus.tags || sources.iter().any(is_tagged);
    let format = corpus::InputFormat { tags, encoding: None, ..loaded.input_format() };
    let documents = sources.iter().map(|source| Document::new(&source.name, source.text.as_str())).collect();
    let sentences = corpus::read(&loaded.language, documents, &format, &mut console.diagnostics)?;
    let grammar = &loaded.language.grammar;
    let score = match &args.learned {
        Some(path) => {
            let parser = loaded.restore(Document::read(path, &console.limits)?, &mut console.diagnostics)?;
            TreeScore::of_parser(grammar, &parser.outcome.automaton, &sentences)
        }
        None => TreeScore::of_chart(grammar, &sentences, &console.limits)?,
    };
    Ok((score.json(), score.text()))
}

fn score_text(
    loaded: &LoadedGrammar,
    sources: &[Arc<Source>],
    console: &mut Console,
) -> Result<(Value, String), Failure> {
    let Settings { ignore_case, limits, tagged, .. } = &loaded.settings;
    let mut scorer = Scorer::new(&loaded.language.grammar, *ignore_case, limits);
    let mut reader = tagged::Reader::new(tagged);
    for source in sources {
        scorer.read(source, &mut reader)?;
    }
    reader.finish(&mut console.diagnostics);
    let score = scorer.finish(&mut console.diagnostics);
    Ok((as_json(&score), as_text(&score)))
}

/// The directed and the undirected accuracy, if the corpus has heads.
fn shares(accuracy: Option<Accuracy>, score: &Score) -> Option<[f64; 2]> {
    let Accuracy { directed, undirected } = accuracy.filter(|_| score.judged > 0)?;
    Some([directed, undirected].map(|right| right as f64 / score.judged as f64))
}

fn as_json(score: &Score) -> serde_json::Value {
    let Score { sentences, parsed, words, .. } = score;
    let mut object = json!({ "sentences": sentences, "parsed": parsed, "words": words, "bits_per_word": score.bits_per_word() });
    if let Some([directed, undirected]) = shares(score.grammar, score) {
        object["directed_accuracy"] = directed.into();
        object["undirected_accuracy"] = undirected.into();
    }
    for (name, baseline) in [("next_word", score.next_word), ("previous_word", score.previous_word)] {
        if let Some([directed, undirected]) = shares(Some(baseline), score) {
            object[name] = json!({ "directed_accuracy": directed, "undirected_accuracy": undirected });
        }
    }
    object
}

fn as_text(score: &Score) -> String {
    let mut text = trees::counts(score.sentences, score.parsed, score.words);
    if let Some(bits) = score.bits_per_word() {
        text += &format!("bits per word  {bits:.4}\n");
    }
    if score.judged > 0 {
        text += "\naccuracy       directed  undirected\n";
    }
    let baselines = [("next word", Some(score.next_word)), ("previous word", Some(score.previous_word))];
    for (name, accuracy) in [("grammar", score.grammar)].into_iter().chain(baselines) {
        if let Some([directed, undirected]) = shares(accuracy, score) {
            text += &format!("{name:<14} {:>7.1}% {:>10.1}%\n", 100.0 * directed, 100.0 * undirected);
        }
    }
    text
}
