//! The `score` command.

use std::io::Write;

use serde_json::json;

use super::args::{FormatArgs, GrammarArgs};
use super::induce::CorpusArgs;
use super::{Console, Exit, Status};
use crate::base::Diagnostic;
use crate::driver::Settings;
use crate::linguistics::induce::{Accuracy, Score, Scorer};

const EXAMPLES: &str = "\
Examples:
  mal-compile score my.pcfg held-out.txt
  mal-compile score en.pcfg dev.conllu --drop-tag PUNCT --max-length 10 --json";

/// Score a probabilistic grammar on tagged text: coverage, bits per word and accuracy of heads
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    corpus: CorpusArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let loaded = args.grammar.load_for_chart(Settings::default(), console)?;
    let (grammar, limits) = (&loaded.language.grammar, console.limits.clone());
    if grammar.rules.values().first().is_none_or(|rule| rule.probability.is_none()) {
        let error = Diagnostic::error(format!("`{}` has no probabilities", args.grammar.path.display()));
        return Err(error.help("`induce CORPUS --from FILE.cfg -o FILE.pcfg` gives a grammar some").into());
    }
    let mut scorer = Scorer::new(grammar, args.corpus.ignore_case, &limits);
    args.corpus.read(console, |source, reader| scorer.read(source, reader))?;
    let score = scorer.finish(&mut console.diagnostics);
    if score.sentences == 0 {
        console.diagnostics.push(Diagnostic::warning("the corpus holds no sentence to score"));
    }
    console.flush_diagnostics();
    if args.format.json {
        console.json(&as_json(&score))?;
    } else {
        console.out.write_all(as_text(&score).as_bytes())?;
    }
    Ok(Status::Done)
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
    let Score { sentences, parsed, words, .. } = *score;
    let coverage = 100.0 * parsed as f64 / sentences.max(1) as f64;
    let mut text =
        format!("sentences      {sentences} ({words} words)\nparsed         {parsed} ({coverage:.1}%)\n");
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
