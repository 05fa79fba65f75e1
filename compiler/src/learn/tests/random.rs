//! Random grammars, held against brute force and against Knuth's canonical LR(k) construction.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::analysis::lr::{Action, Advice, ConflictAnalysis, CoreId, Cores, Effort, Lr0};
use crate::base::{Limit, Limits, Source};
use crate::chart::{Chart, Strategy};
use crate::grammar::testing::{all_strings, language, random_rules};
use crate::grammar::{Derivation, RuleId, RuleSet, Step, Symbol, TerminalId};
use crate::learn::{Guesses, Order, Prune, greedy};

type Word = Vec<TerminalId>;

/// The first `k` tokens of each string of `symbols` followed by `tail`.
fn first(
    firsts: &BTreeMap<Symbol, BTreeSet<Word>>,
    symbols: &[Symbol],
    tail: &[TerminalId],
    k: usize,
) -> BTreeSet<Word> {
    let join = |a: &Word, b: &Word| a.iter().chain(b).take(k).copied().collect::<Word>();
    symbols.iter().rev().fold(BTreeSet::from([tail.to_vec()]), |tails, symbol| {
        firsts
            .get(symbol)
            .into_iter()
            .flatten()
            .flat_map(|head| tails.iter().map(move |tail| join(head, tail)))
            .collect()
    })
}

/// Whether the canonical LR(k) automaton has no conflict. `None` is the rule that wraps the start symbol.
fn is_lr(grammar: &Grammar, rules: &RuleSet, k: usize) -> bool {
    let mut firsts: BTreeMap<_, BTreeSet<_>> =
        grammar.terminals.ids().map(|t| (Symbol::Terminal(t), [vec![t]].into())).collect();
    loop {
        let before = firsts.clone();
        for rule in rules.iter().map(|rule| &grammar.rules[rule]) {
            firsts.entry(Symbol::Nonterminal(rule.lhs)).or_default().extend(first(
                &before,
                &rule.rhs,
                &[],
                k,
            ));
        }
        if before == firsts {
            break;
        }
    }
    let start = [Symbol::Nonterminal(grammar.start())];
    let rhs = |rule: Option<RuleId>| rule.map_or(&start[..], |rule| &grammar.rules[rule].rhs);
    let (mut pending, mut seen) = (vec![BTreeSet::from([(None, 0, vec![TerminalId::END])])], BTreeSet::new());
    while let Some(mut items) = pending.pop() {
        if !seen.insert(items.clone()) {
            continue;
        }
        let mut agenda = Vec::from_iter(items.clone());
        let (mut actions, mut moves) =
            (BTreeMap::<Word, BTreeSet<_>>::new(), BTreeMap::<_, BTreeSet<_>>::new());
        while let Some((rule, dot, follow)) = agenda.pop() {
            let Some((&next, after)) = rhs(rule)[dot..].split_first() else {
                actions.entry(follow).or_default().insert(rule.map_or(Action::Accept, Action::Reduce));
                continue;
            };
            moves.entry(next).or_default().insert((rule, dot + 1, follow.clone()));
            let Symbol::Nonterminal(lhs) = next else {
                for word in first(&firsts, &rhs(rule)[dot..], &follow, k) {
                    actions.entry(word).or_default().insert(Action::Shift);
                }
                continue;
            };
            for word in first(&firsts, after, &follow, k) {
                let predicted = grammar.rules_of(lhs).iter().filter(|&&rule| rules.contains(rule));
                agenda.extend(
                    predicted.map(|&rule| (Some(rule), 0, word.clone())).filter(|i| items.insert(i.clone())),
                );
            }
        }
        if actions.values().any(|actions| actions.len() > 1) {
            return false;
        }
        pending.extend(moves.into_values());
    }
    true
}

fn shallow() -> Limits {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, 3);
    limits
}

/// The parser accepts nothing outside its rules, and if exact, all of their language.
fn check_language(built: &Built, rules: &str) {
    let (grammar, automaton, parser) = (built.grammar(), &built.outcome.automaton, built.parser());
    // Running into the guard against loops is slow.
    let length = if automaton.may_loop { 3 } else { 5 };
    let language = language(grammar, &automaton.rules, length);
    for tokens in all_strings(grammar, length) {
        let accepted = parser.derive(grammar.start(), &tokens).is_some();
        assert!(
            accepted == language.contains(&tokens) || !accepted && !automaton.exact,
            "{rules}: {tokens:?}"
        );
    }
}

/// Two copies of one phrase in crossed contexts, which random rules almost never give.
fn crossed_rules(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pick = |policy: &[&'static str]| policy[random.usize(..policy.len())];
    let ends = ["a", "b", "c a", "c b", "T a", "T b", "T T b", ""];
    let (x, y, z) = (pick(&ends), pick(&ends), pick(&ends));
    let phrase = pick(&["c", "c | c X", "c | X c", "", "| a X", "c T", "a X b | c"]);
    let tail = pick(&["c", "c |", "c c | a", "| c T"]);
    format!(
        "S -> a A {x} | a B {y} | b A {z} | b B {x}; A -> {}; B -> {}; T -> {tail}",
        phrase.replace('X', "A"),
        phrase.replace('X', "B")
    )
}

#[test]
fn exact_just_when_lr_k_and_with_the_least_k() {
    let limits = shallow();
    let (mut by_k, mut split) = ([0; 4], 0);
    for rules in (0..500).map(random_rules).chain((0..250).map(crossed_rules)) {
        let grammar = grammar(&rules);
        let useful = grammar.useful(&grammar.all_rules());
        if useful.is_empty() {
            continue;
        }
        let least = (1..=3).find(|&k| is_lr(&grammar, &useful, k));
        by_k[least.unwrap_or(0)] += 1;
        let lr0 = Lr0::new(&grammar, &useful, &limits).unwrap();
        let (cores, analysis) =
            (lr0.cores.len(), ConflictAnalysis::new(lr0, &Advice::default(), Effort::Brief, &limits));
        assert_eq!(analysis.conflicts().next().is_none(), least.is_some(), "{rules}");
        if let Some(least) = least {
            let built =
                build(grammar, Evidence::None, &Policy { limits: limits.clone(), ..Policy::default() })
                    .unwrap();
            assert_eq!(built.outcome.learned.summary.max_lookahead.max(1), least, "{rules}");
            assert!(built.outcome.automaton.exact);
            split += usize::from(built.outcome.automaton.states.len() > cores);
            check_language(&built, &rules);
        }
    }
    assert!(
        by_k.iter().all(|&count| count >= 5) && split >= 10,
        "too few of some kind: {by_k:?}, {split} split"
    );
}

/// Up to twelve sentences of the grammar, in random order.
fn random_corpus(grammar: &Grammar, seed: u64) -> Vec<String> {
    let mut sentences = Vec::from_iter(language(grammar, &grammar.all_rules(), 5));
    fastrand::Rng::with_seed(seed).shuffle(&mut sentences);
    let text =
        |tokens: &Word| tokens.iter().map(|&token| grammar.terminals[token].name.clone() + " ").collect();
    sentences.iter().take(12).map(text).collect()
}

#[test]
fn a_learned_parser_ends_accepts_its_corpus_and_keeps_to_its_rules() {
    let mut inexact = 0;
    for seed in 0..300 {
        let rules = random_rules(seed);
        let corpus = random_corpus(&grammar(&rules), seed);
        if corpus.is_empty() {
            continue;
        }
        let prune = if seed % 2 == 0 { Prune::Unused } else { Prune::Conflicting };
        let guesses = if seed % 5 == 0 { Guesses::Warn } else { Guesses::Allow };
        let policy = Policy { prune, guesses, leave_open: true, limits: shallow(), ..Policy::default() };
        let built = learn(&rules, &corpus, &policy);
        assert_eq!(built.outcome.learned.summary.learned, corpus.len(), "{rules}: {corpus:?}");
        assert!(corpus.iter().all(|text| built.tree(text).is_some()), "{rules}");
        check_language(&built, &rules);
        inexact += usize::from(!built.outcome.automaton.exact);

        let text = built.outcome.learned.text(built.grammar());
        let stored =
            build(grammar(&rules), Evidence::Stored(&Source::new("x.learned", &text)), &policy).unwrap();
        assert_eq!(
            format!("{:?}", stored.outcome.automaton),
            format!("{:?}", built.outcome.automaton),
            "{rules}"
        );
        assert_eq!(stored.outcome.learned.text(built.grammar()), text);
    }
    assert!(inexact >= 50, "only {inexact} parsers had to guess");
}

/// Each action of a parse, with its state and its remaining input.
fn actions(lr0: &Lr0, derivation: &Derivation, tokens: &[TerminalId]) -> Vec<(CoreId, Action, Word)> {
    let (mut stack, mut rest) = (vec![CoreId(0)], [tokens, &[TerminalId::END]].concat());
    let mut actions = Vec::new();
    for &step in &derivation.0 {
        actions.push((stack[stack.len() - 1], step.into(), rest.clone()));
        let (popped, symbol) = match step {
            Step::Shift => (0, Symbol::Terminal(rest.remove(0))),
            Step::Reduce(rule) => {
                (lr0.grammar.rules[rule].rhs.len(), Symbol::Nonterminal(lr0.grammar.rules[rule].lhs))
            }
        };
        stack.truncate(stack.len() - popped);
        stack.push(lr0.goto(stack[stack.len() - 1], symbol).unwrap());
    }
    actions.push((stack[stack.len() - 1], Action::Accept, rest));
    actions
}

/// The mean lookahead of `actions` against `others`, straight from the definition.
fn mean(actions: &[(CoreId, Action, Word)], others: &[(CoreId, Action, Word)]) -> f64 {
    let lookahead = |(core, action, rest): &(CoreId, Action, Word)| {
        let rivals = others.iter().filter(|other| other.0 == *core && other.1 != *action);
        let needed = rivals.map(|other| 1 + rest.iter().zip(&other.2).take_while(|(a, b)| a == b).count());
        needed.max().unwrap_or(0).min(rest.len())
    };
    actions.iter().map(lookahead).sum::<usize>() as f64 / actions.len() as f64
}

#[test]
fn each_choice_has_the_least_mean_of_all_trees() {
    let policy = Policy { order: Order::Corpus, limits: shallow(), ..Policy::default() };
    let mut real_choices = 0;
    for seed in 0..500 {
        let rules = random_rules(seed);
        let grammar = grammar(&rules);
        let (useful, texts) = (grammar.useful(&grammar.all_rules()), random_corpus(&grammar, seed));
        if texts.is_empty() {
            continue;
        }
        let corpus: Vec<_> = texts.iter().map(|text| sentence(&grammar, text)).collect();
        let (cores, corpus) = (Cores::new(&grammar, &useful), Vec::from_iter(&corpus));
        let choices =
            greedy::choose(&grammar, &useful, cores, &Default::default(), &corpus, &policy, &|_, _| {});
        let lr0 = Lr0::new(&grammar, &useful, &policy.limits).unwrap();
        let (chart, mut earlier) = (Chart::new(&grammar, &useful, Strategy::default()), Vec::new());
        for (sentence, chosen) in corpus.iter().zip(choices.derivations) {
            let chosen = actions(&lr0, &chosen.ok().unwrap(), &sentence.tokens);
            let forest = chart.parse(sentence.start, &sentence.tokens, &policy.limits).ok().unwrap();
            if forest.count().to_u64().is_some_and(|trees| trees <= 100) {
                let means =
                    forest.derivations().map(|tree| mean(&actions(&lr0, &tree, &sentence.tokens), &earlier));
                let (least, most) = means.fold((f64::MAX, 0.0), |(a, b), mean| (mean.min(a), mean.max(b)));
                assert_eq!(mean(&chosen, &earlier), least, "{rules}: {}", sentence.span.text());
                real_choices += usize::from(least < most);
            }
            earlier.extend(chosen);
        }

        let built = learn(&rules, &texts, &policy);
        let lr0 = Lr0::new(&grammar, &built.outcome.automaton.rules, &policy.limits).unwrap();
        let parses = corpus.iter().zip(built.outcome.learned.chosen.iter().flatten());
        let all: Vec<_> = parses.flat_map(|(sentence, tree)| actions(&lr0, tree, &sentence.tokens)).collect();
        assert_eq!(built.outcome.learned.summary.average_lookahead, mean(&all, &all), "{rules}");
    }
    assert!(real_choices >= 100, "only {real_choices} choices mattered");
}
