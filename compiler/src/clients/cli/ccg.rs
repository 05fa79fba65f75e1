//! The `ccg` command, and `parse` for a CCG lexicon.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::args::{FormatArgs, GrammarArgs};
use super::{Console, Exit, Failure, Status};
use crate::base::{Diagnostic, Error, Severity};
use crate::driver::Settings;
use crate::front::nltk;
use crate::grammar::{Sentence, TerminalId};
use crate::linguistics::ccg::{Ccg, DerivedRule, Rules};
use crate::text;

/// Show the rules derived from a CCG lexicon
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mal-compile ccg english.ccg --combinators paper
  mal-compile ccg english.ccg -o english.cfg")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Write the closed grammar in NLTK's format; `-` prints it in place of the rules
    #[arg(short, long, value_name = "FILE.cfg")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    if let Some(output) = &args.output {
        console.protect(output, [&args.grammar.path])?;
    }
    let Some(ccg) = args.grammar.load_for_chart(Settings::default(), console)?.ccg else {
        return Err(Failure::Usage(format!("`{}` is no .ccg lexicon", args.grammar.path.display())));
    };
    compile(&ccg, console)?;
    let (rules, grammar) = (ccg.derived_rules()?, ccg.grammar());
    if let Some(output) = &args.output {
        let grammar = grammar.as_ref().map_err(Error::clone)?;
        console.write(output, nltk::write_cfg(grammar, &grammar.all_rules()))?;
        if text::is_standard_output(output) {
            return Ok(Status::Done);
        }
    }
    for DerivedRule { name, rule, meaning, origin, instances } in rules {
        if args.format.json {
            console.json(&json!({
                "name": name, "rule": rule, "meaning": meaning, "origin": origin, "instances": instances,
            }))?;
        } else {
            writeln!(
                console.out,
                "{name}\n    {rule} : {meaning}\n    {origin} ({})",
                counted(instances, "instance")
            )?;
        }
    }
    match grammar {
        Ok(_) if args.format.json => {}
        Ok(grammar) => {
            let (nonterminals, rules) =
                (counted(grammar.nonterminals.len(), "nonterminal"), counted(grammar.rules.len(), "rule"));
            writeln!(
                console.out,
                "\nUnder {}, the closed grammar has {nonterminals} and {rules}.",
                ccg.combinators()
            )?;
        }
        // The rules are worth seeing even when they derive no sentence.
        Err(error) => {
            let warnings =
                error.diagnostics.into_iter().map(|d| Diagnostic { severity: Severity::Warning, ..d });
            console.diagnostics.extend(warnings);
        }
    }
    Ok(Status::Done)
}

fn compile(ccg: &Ccg, console: &mut Console) -> Result<(), Error> {
    if ccg.rules == Rules::Predictive && !ccg.is_normal_form()? {
        console.show(
            Diagnostic::warning("every reading is kept, but some may have more than one derivation")
                .note("either `fa>` or `fa<` is missing, or a full normal form would be too large")
                .help("stop `var` from composing, as in `var\\.,var/.,var`, or raise `--limit categories=N`"),
        );
    }
    Ok(())
}

/// What `parse` was asked for.
#[derive(Clone, Copy)]
pub(super) struct Show {
    pub count_only: bool,
    pub json: bool,
    pub draw: bool,
}

pub(super) fn parse(ccg: &Ccg, sentences: &[Sentence], show: Show, console: &mut Console) -> Exit {
    // A grammar that is too large is no fault of any one sentence.
    compile(ccg, console)?;
    let mut status = Status::Done;
    for sentence in sentences {
        let (mut object, mut text) = (json!({ "accepted": false, "trees": null }), String::new());
        let problems = match describe(ccg, sentence, show, &mut object, &mut text) {
            Ok(true) => Vec::new(),
            Ok(false) => vec![rejection(ccg, sentence)],
            Err(error) => {
                object["error"] = error.diagnostics[0].message.as_str().into();
                error.diagnostics.into_iter().map(|problem| problem.at(sentence.span.clone(), "")).collect()
            }
        };
        object["file"] = sentence.span.source.name.as_str().into();
        object["line"] = sentence.span.line().into();
        if show.json {
            console.json(&object)?
        } else {
            writeln!(console.out, "{text}")?
        }
        for problem in problems {
            console.show(problem);
            status = Status::Rejected;
        }
    }
    Ok(status)
}

/// Fills in `object` and `text` as far as the limits allow, and returns whether the sentence has a derivation.
fn describe(
    ccg: &Ccg,
    sentence: &Sentence,
    show: Show,
    object: &mut Value,
    text: &mut String,
) -> Result<bool, Error> {
    if let Some(mark) = sentence.marks.first() {
        return Err(Diagnostic::error("`parse` takes no marks with a lexicon")
            .at(mark.span.clone(), "")
            .into());
    }
    let parse = ccg.parse_tokens(&sentence.tokens)?;
    let count = parse.count().to_string();
    *object = json!({ "accepted": parse.accepted(), "trees": count, "chart_size": parse.edges() });
    if show.count_only {
        *text = count;
        return Ok(parse.accepted());
    }
    let words: Vec<_> = (0..sentence.tokens.len()).map(|position| sentence.token_text(position)).collect();
    object["tree"] = parse.first().map(|first| first.tree_over(&words)).into();
    let mut readings: Vec<_> =
        parse.readings()?.into_iter().map(|reading| (reading.meaning().to_string(), reading)).collect();
    // So that both sets of rules list them alike.
    readings.sort_by(|a, b| a.0.cmp(&b.0));
    object["readings"] = readings.iter().map(|(meaning, _)| meaning.as_str()).collect();
    for (meaning, reading) in readings.iter().filter(|_| !show.json) {
        text.push_str(&match show.draw {
            true => format!("{meaning}\n\n{}\n", reading.analysis().draw()?),
            false => format!("{}\t{meaning}\n", reading.analysis().tree_over(&words)),
        });
    }
    text.truncate(text.len() - usize::from(text.ends_with("\n\n")));
    Ok(parse.accepted())
}

fn rejection(ccg: &Ccg, sentence: &Sentence) -> Diagnostic {
    match sentence.tokens.iter().position(|&token| token == TerminalId::UNKNOWN) {
        Some(position) => {
            Diagnostic::error(format!("the lexicon has no word `{}`", sentence.token_text(position)))
                .at(sentence.token_span(position), "")
        }
        None => {
            let mut error = Diagnostic::error("the words do not combine to a sentence");
            error.notes.extend(ccg.categories_instead(sentence));
            error.at(sentence.span.clone(), "")
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
