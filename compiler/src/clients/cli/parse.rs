//! The `parse` command. Sentences are parsed in parallel, a batch at a time, and printed in order.

mod args;
mod conllu;
mod print;

use rayon::prelude::*;

pub(super) use self::args::Args;
pub(super) use self::conllu::conllu;
use self::print::{Parsed, Printer};
use super::{Console, Exit, Failure, Status};
use crate::chart::Chart;
use crate::clients::report;
use crate::grammar::{Grammar, RuleSet, Symbol, TerminalKind};
use crate::input::tagged;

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

/// No input holds the `!` of error recovery, so its rules must not make a prefix seem able to go on.
fn without_recovery(grammar: &Grammar) -> RuleSet {
    let is_error = |symbol: &Symbol| matches!(*symbol, Symbol::Terminal(id) if grammar.terminals[id].kind == TerminalKind::Error);
    let rules = grammar.rules.iter().filter(|(_, rule)| !rule.rhs.iter().any(is_error));
    RuleSet::from_ids(grammar.rules.len(), rules.map(|(id, _)| id))
}
