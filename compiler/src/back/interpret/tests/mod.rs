//! Holds the runtime against simpler references, on seeded random grammars.

mod drivers;
mod fallback;
mod machine;
mod probes;
mod races;
mod search;
mod trees;

use super::{DeadEnd, Parser};
use crate::analysis::lr::{Advice, Automaton, ConflictAnalysis, Effort, Guesses, Lr0, assemble};
use crate::base::Limits;
use crate::chart::{Chart, Failure, Strategy};
use crate::grammar::testing::{grammar, random_rules};
use crate::grammar::{Derivation, Grammar, Step, Symbol, TerminalId};

/// The automaton of the whole grammar, which probes wherever a conflict is open.
fn automaton(grammar: &Grammar) -> Automaton {
    let mut limits = Limits::default();
    limits.set(crate::base::Limit::Lookahead, 4);
    let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), &limits).unwrap();
    let mut analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Brief, &limits);
    assemble(&mut analysis, &Guesses { probe: Some(3), ..Guesses::default() }, &limits).unwrap().0
}

/// Random grammars that have a sentence, each with its text.
fn random_grammars(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Grammar)> {
    let grammars = seeds.map(random_rules).map(|rules| (rules.clone(), grammar(&rules)));
    grammars.filter(|(_, grammar)| !grammar.useful(&grammar.all_rules()).is_empty())
}

/// Random grammars with their automata. Few of those that can loop are kept, since each loop runs to its limit.
fn random_automata(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Grammar, Automaton)> {
    let mut loops = 0;
    random_grammars(seeds).filter_map(move |(rules, grammar)| {
        let automaton = automaton(&grammar);
        loops += usize::from(automaton.may_loop);
        (!automaton.may_loop || loops <= 3).then_some((rules, grammar, automaton))
    })
}

fn words(grammar: &Grammar, text: &str) -> Vec<TerminalId> {
    text.split_whitespace().map(|word| grammar.word(word)).collect()
}

/// Where the compiler's chart parser rejects `tokens`.
fn chart_rejection(grammar: &Grammar, chart: &Chart, tokens: &[TerminalId]) -> Option<DeadEnd> {
    match chart.parse(grammar.start(), tokens, &Limits::default()).err()? {
        Failure::Rejected { position, expected } => Some(DeadEnd { position, expected }),
        Failure::Limit(_) => panic!("the input is small"),
    }
}

fn chart(grammar: &Grammar) -> Chart {
    Chart::new(grammar, &grammar.useful(&grammar.all_rules()), Strategy::default())
}

/// Whether `derivation` builds the start symbol from `tokens` by the grammar's rules.
fn derives(grammar: &Grammar, derivation: &Derivation, tokens: &[TerminalId]) -> bool {
    let (mut stack, mut tokens) = (Vec::new(), tokens.iter());
    for step in &derivation.0 {
        match *step {
            Step::Shift => stack.push(Symbol::Terminal(*tokens.next().unwrap())),
            Step::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                if stack.split_off(stack.len() - rule.rhs.len()) != rule.rhs {
                    return false;
                }
                stack.push(Symbol::Nonterminal(rule.lhs));
            }
        }
    }
    tokens.len() == 0 && stack == [Symbol::Nonterminal(grammar.start())]
}
