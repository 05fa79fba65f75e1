//! The `run` command: the deterministic parser, interpreted.

use std::io::Write;
use std::path::PathBuf;

use mal_runtime::v1::Tables;
use serde_json::{Value, json};

use super::args::{FormatArgs, GrammarArgs, LearnArgs, TextArgs, inputs_for};
use super::{Console, Exit, Failure, Status};
use crate::analysis::lr::{Conflict, Settled};
use crate::back::interpret::{DeadEnd, Parser, Run};
use crate::base::{Diagnostic, Limit};
use crate::chart;
use crate::clients::report;
use crate::driver::{LoadedGrammar, complaint};
use crate::grammar::{Derivation, Grammar, Sentence, TerminalId, Tokens};
use crate::input::tagged;
use crate::text::{self, Document};

const TRY_FALLBACK: &str = "this parser may take only part of the grammar; `--fallback` tries all of it";

/// Parse inputs with the deterministic parser, interpreted
///
/// Prints the tree of each input, just as the generated parser would build it. A rejected input gets an empty
/// line, and the cause on standard error.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile run english.cfg --corpus train.txt sentences.txt
  mal-compile run english.cfg --learned english.learned --fallback --json sentences.txt
  echo '1 + 2 * 3' | mal-compile run calculator.mal -")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Files or folders to parse; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Chart-parse what the deterministic parser rejects, under the whole grammar
    #[arg(long)]
    fallback: bool,
    /// Print the trees of a dependency grammar as CoNLL-U
    #[arg(long, conflicts_with = "json")]
    conllu: bool,
    /// Also draw the tree of the only input, into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    learn: LearnArgs,
    #[command(flatten)]
    text: TextArgs,
}

impl Args {
    fn sentences(
        &self,
        loaded: &LoadedGrammar,
        documents: Vec<Document>,
        parser: Option<&Tables>,
        console: &mut Console,
    ) -> Result<Vec<Sentence>, Failure> {
        let sentences = inputs_for(parser, loaded, &self.inputs, documents, console)?;
        if self.svg.is_some() && sentences.len() != 1 {
            return Err(Failure::Usage(format!(
                "`--svg` draws one input, and there are {}",
                sentences.len()
            )));
        }
        Ok(sentences)
    }
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    if let Some(svg) = &args.svg {
        console.protect(svg, args.learn.inputs(&args.grammar).iter().chain(&args.inputs))?;
    }
    let loaded = args.grammar.load(args.learn.settings(&args.text, console)?, console)?;
    let grammar = &loaded.language.grammar;
    if args.conllu {
        tagged::check_headed(grammar)?;
    }
    // Before learning, which can take a while, so that a mistyped path shows at once.
    let mut documents = Some(text::documents(&args.inputs, &console.limits)?);
    let mut sentences = Vec::new();
    if !matches!(&loaded.language.tokens, Tokens::Lexed(spec) if spec.asks_parser() && !spec.has_scanner()) {
        sentences = args.sentences(&loaded, documents.take().unwrap_or_default(), None, console)?;
    }
    let compiled = args.learn.compile(&args.grammar, &loaded, console)?;
    let parser = Parser::new(grammar, &compiled.outcome.automaton).with_limits(&console.limits);
    if let Some(documents) = documents {
        sentences = args.sentences(&loaded, documents, Some(&parser.tables()), console)?;
    }
    if !grammar.predicated.is_empty() {
        console.show(
            Diagnostic::warning("`run` runs no Rust, so it leaves the choices of predicates open")
                .at(grammar.rules[grammar.predicated[0]].span.clone(), "read only where nothing else parses"),
        );
    }
    let is_guess = |conflict: &Conflict| conflict.settled == Settled::Open && !grammar.unbounded;
    let is_partial = compiled.outcome.conflicts.iter().any(is_guess)
        || compiled.outcome.automaton.model.is_some()
        || compiled.outcome.automaton.rules != grammar.useful(&grammar.all_rules());
    let (mut status, mut fell_back, mut may_advise) = (Status::Done, 0, is_partial && !args.fallback);
    for sentence in &sentences {
        let run = parser.run_sentence(sentence, args.fallback);
        fell_back += usize::from(run.fallback);
        let mut error = match &run.result {
            Ok(_) => None,
            Err(_) if run.passed_limit => {
                Some(console.limits.exceeded(Limit::ForestSize).at(sentence.token_span(0), "in the fallback"))
            }
            Err(DeadEnd { position, expected }) => {
                let mut error = complaint(grammar, &loaded.language.tokens, sentence, *position, expected);
                error.notes.extend(loaded.ccg.as_ref().and_then(|ccg| ccg.categories_instead(sentence)));
                let is_known = !sentence.tokens.contains(&TerminalId::UNKNOWN);
                Some(if is_known && std::mem::take(&mut may_advise) {
                    error.help(TRY_FALLBACK)
                } else {
                    error
                })
            }
        };
        if args.format.json {
            let mut object = to_json(grammar, sentence, &run);
            if let (Some(ccg), Ok(derivation)) = (&loaded.ccg, &run.result) {
                match ccg.analysis(derivation).and_then(|analysis| analysis.meaning()) {
                    Ok(meaning) => object["meaning"] = json!(meaning.to_string()),
                    Err(failure) => {
                        let place = |failure: Diagnostic| failure.at(sentence.token_span(0), "in this input");
                        error = failure.diagnostics.into_iter().next().map(place);
                    }
                }
            }
            console.json(&object)?;
        } else {
            console.out.write_all(to_text(&args, grammar, sentence, run.result.as_ref().ok()).as_bytes())?;
        }
        if let (Some(svg), Ok(derivation)) = (&args.svg, &run.result) {
            console.write(svg, report::tree_svg(&chart::Tree::new(grammar, derivation, sentence)))?;
        }
        if let Some(error) = error {
            console.show(error);
            status = Status::Rejected;
        }
    }
    if fell_back > 0 && !args.format.json {
        console.remark(&format!("note: the fallback parsed {fell_back} of {} inputs\n", sentences.len()));
    }
    Ok(status)
}

fn to_text(args: &Args, grammar: &Grammar, sentence: &Sentence, derivation: Option<&Derivation>) -> String {
    if args.conllu {
        return super::parse::conllu(grammar, sentence, derivation);
    }
    derivation.map(|derivation| chart::brackets(grammar, derivation, sentence)).unwrap_or_default() + "\n"
}

fn to_json(grammar: &Grammar, sentence: &Sentence, run: &Run) -> Value {
    let mut object = json!({ "accepted": run.result.is_ok() });
    match &run.result {
        Ok(derivation) => object["tree"] = json!(chart::brackets(grammar, derivation, sentence)),
        Err(DeadEnd { position, expected }) if *expected == TerminalId::TOO_COSTLY => {
            object["position"] = json!(position);
            object["limit"] = json!(Limit::RaceSteps.name());
        }
        Err(DeadEnd { position, expected }) => {
            object["position"] = json!(position);
            object["expected"] =
                expected.iter().map(|&terminal| &*grammar.terminals[terminal].name).collect();
        }
    }
    object["fallback"] = json!(run.fallback);
    object["mean_lookahead"] = json!(run.tokens_read as f64 / run.actions.max(1) as f64);
    object["actions"] = json!(run.actions);
    object["file"] = json!(sentence.span.source.name);
    object["line"] = json!(sentence.span.line());
    object
}
