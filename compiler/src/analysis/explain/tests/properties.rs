//! The search and the reading of marks, against brute force on random grammars.

use std::collections::BTreeSet;

use super::lr0;
use crate::analysis::explain::causes::rivals;
use crate::analysis::explain::marks::Marked;
use crate::analysis::explain::prospects::Prospects;
use crate::analysis::explain::witness::{Explainer, Finding, Reading};
use crate::analysis::lr::{Action, Advice, Conflict, ConflictAnalysis, CoreId, Cores, Effort, Lr0};
use crate::base::{Limit, Limits};
use crate::chart::{Chart, Strategy};
use crate::grammar::{Derivation, Grammar, Language, Mark, Sentence, Step, Symbol, TerminalId, testing};

fn random_languages(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Language)> {
    let language = |rules: String| (rules.clone(), Language::of_words(testing::grammar(&rules)));
    let has_sentences = |grammar: &Grammar| !grammar.useful(&grammar.all_rules()).is_empty();
    seeds
        .map(testing::random_rules)
        .map(language)
        .filter(move |(_, language)| has_sentences(&language.grammar))
}

fn actions(derivation: &Derivation) -> Vec<Action> {
    let action =
        |&step: &Step| if let Step::Reduce(rule) = step { Action::Reduce(rule) } else { Action::Shift };
    derivation.0.iter().map(action).chain([Action::Accept]).collect()
}

/// The state and the position before each action. Panics unless `derivation` is a tree of `tokens`.
fn run(lr0: &Lr0, tokens: &[TerminalId], derivation: &Derivation) -> Vec<(CoreId, usize)> {
    let (mut stack, mut position) = (vec![Cores::entry(lr0.grammar, lr0.grammar.start())], 0);
    let mut trail = Vec::new();
    for action in actions(derivation) {
        let (core, token) =
            (stack[stack.len() - 1], tokens.get(position).copied().unwrap_or(TerminalId::END));
        assert!(lr0.actions(core, token).any(|allowed| allowed == action));
        trail.push((core, position));
        let symbol = match action {
            Action::Accept => break,
            Action::Shift => Symbol::Terminal(token),
            Action::Reduce(rule) => {
                stack.truncate(stack.len() - lr0.grammar.rules[rule].rhs.len());
                Symbol::Nonterminal(lr0.grammar.rules[rule].lhs)
            }
        };
        position += usize::from(action == Action::Shift);
        stack.push(lr0.goto(stack[stack.len() - 1], symbol).unwrap());
    }
    trail
}

/// The number of actions that two parses share.
fn fork(a: &Derivation, b: &Derivation) -> usize {
    actions(a).into_iter().zip(actions(b)).take_while(|(a, b)| a == b).count()
}

/// Whether a sentence of up to `length` tokens has two trees that part at `conflict`.
fn shows_within(lr0: &Lr0, conflict: &Conflict, length: usize) -> bool {
    let (grammar, chart) = (lr0.grammar, Chart::new(lr0.grammar, &lr0.rules, Strategy::default()));
    testing::language(grammar, &lr0.rules, length).iter().any(|tokens| {
        let forest = chart.parse(grammar.start(), tokens, &Limits::default()).unwrap();
        let trees: Vec<_> = forest.derivations().take(6).collect();
        let parts = |(a, b): (&Derivation, &Derivation)| {
            let at = fork(a, b);
            let (core, position) = run(lr0, tokens, a)[at];
            (core, tokens.get(position).copied().unwrap_or(TerminalId::END))
                == (conflict.core, conflict.token)
                && [a, b].iter().all(|tree| rivals(conflict).contains(&actions(tree)[at]))
        };
        (1..trees.len()).flat_map(|b| (0..b).map(move |a| (a, b))).any(|(a, b)| parts((&trees[a], &trees[b])))
    })
}

#[test]
fn every_reported_input_has_both_trees_and_none_is_shorter() {
    let mut limits = Limits::default();
    let (mut ambiguous, mut others, mut lost) = (0, 0, 0);
    for (rules, language) in random_languages(0..300) {
        limits.set(Limit::Lookahead, 1 + rules.len() % 2);
        let analysis =
            ConflictAnalysis::new(lr0(&language.grammar), &Advice::default(), Effort::Brief, &limits);
        let (lr0, mut explainer) = (&analysis.lr0, Explainer::new(&language, &analysis.lr0, &limits));
        explainer.hurry();
        for conflict in analysis.open().take(3) {
            let (witness, same) = match explainer.find(&[conflict]) {
                Finding::Ambiguous(witness) => (witness, true),
                Finding::Alike { witness, unambiguous } => {
                    assert!(!unambiguous || !shows_within(lr0, conflict, 4), "{rules}");
                    (witness, false)
                }
                Finding::Nothing { .. } => {
                    lost += 1;
                    continue;
                }
            };
            let [a, b] = &witness.readings;
            let (at, end) = (fork(&a.derivation, &b.derivation), witness.position + conflict.lookahead.len());
            for Reading { sentence, derivation, action, .. } in [a, b] {
                assert_eq!(run(lr0, &sentence.tokens, derivation)[at].1, witness.position, "{rules}");
                assert_eq!(actions(derivation)[at], *action, "{rules}");
            }
            if same {
                assert_eq!(a.sentence.tokens, b.sentence.tokens, "{rules}");
                let shorter = a.sentence.tokens.len().checked_sub(1).filter(|&length| length < 5);
                assert!(shorter.is_none_or(|length| !shows_within(lr0, conflict, length)), "{rules}");
                witness.trees(&language.grammar);
                ambiguous += 1;
            } else {
                assert_eq!(a.sentence.tokens[..end], b.sentence.tokens[..end], "{rules}");
                others += 1;
            }
        }
    }
    assert!(ambiguous > 120 && others > 3 && lost < ambiguous / 10, "{ambiguous}, {others} and {lost}");
}

fn has_marks(grammar: &Grammar, derivation: &Derivation, marks: &[Mark]) -> bool {
    let phrases = derivation.phrases(grammar);
    marks.iter().all(|mark| mark.holds(&phrases))
}

/// Up to three marks that nest, from any of `trees`.
fn random_marks(
    grammar: &Grammar,
    sentence: &Sentence,
    trees: &[Derivation],
    random: &mut fastrand::Rng,
) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for _ in 0..random.usize(1..=3) {
        let phrases = trees[random.usize(..trees.len())].phrases(grammar);
        let (id, tokens) = random.choice(phrases).unwrap();
        let crosses = |a: &std::ops::Range<usize>, b: &std::ops::Range<usize>| {
            a.start < b.start && b.start < a.end && a.end < b.end
        };
        if !tokens.is_empty()
            && marks.iter().all(|m| !crosses(&m.tokens, &tokens) && !crosses(&tokens, &m.tokens))
        {
            let is_absent = random.u8(..4) == 0;
            let phrase = (is_absent || random.bool()).then_some(id);
            marks.push(Mark { tokens, phrase, is_absent, span: sentence.span.clone() });
        }
    }
    marks
}

#[test]
fn a_stack_can_finish_just_if_a_tree_with_the_marks_passes_through_it() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(1), [0, 0]);
    for (rules, language) in random_languages(0..500) {
        let (grammar, lr0) = (&language.grammar, lr0(&language.grammar));
        let chart = Chart::new(grammar, &lr0.rules, Strategy::default());
        for tokens in testing::language(grammar, &lr0.rules, 4).into_iter().take(6) {
            let forest = chart.parse(grammar.start(), &tokens, &Limits::default()).unwrap();
            if !matches!(forest.count().to_u64(), Some(2..40)) {
                continue;
            }
            let trees: Vec<_> = forest.derivations().collect();
            let sentence = Sentence { tokens, ..testing::sentence(grammar, "") };
            let marks = random_marks(grammar, &sentence, &trees, &mut random);
            let good: Vec<_> =
                trees.iter().filter(|tree| has_marks(grammar, tree, &marks)).map(actions).collect();
            let prefixes: BTreeSet<_> =
                good.iter().flat_map(|all| (1..=all.len()).map(|end| &all[..end])).collect();
            let marked = Marked::new(grammar, &forest, &marks);
            assert_eq!(marked.possible, !good.is_empty(), "{rules}: {marks:?}");
            let mut prospects = Prospects::new(&lr0, &sentence, marked);
            for tree in trees.iter().map(actions) {
                let mut stack = Some(prospects.start);
                for (index, &action) in tree.iter().enumerate() {
                    stack = stack.and_then(|stack| prospects.after(stack, action));
                    let can_finish = stack.is_some_and(|stack| prospects.can_finish(stack));
                    assert_eq!(can_finish, prefixes.contains(&tree[..=index]), "{rules}: {marks:?}");
                    verdicts[usize::from(can_finish)] += 1;
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}
