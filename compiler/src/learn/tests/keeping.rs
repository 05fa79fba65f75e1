//! Keeping every rule, and taking back those that a `.learned` file drops.

use super::*;
use crate::base::{Limit, Limits, Source};
use crate::grammar::testing::{language, random_rules};
use crate::grammar::{Associativity, Precedence};
use crate::learn::{Guesses, Prune};

const SUMS: &str = "E -> E + E | ( E ) | n";

fn policy(prune: Prune) -> Policy {
    Policy { prune, is_prune_chosen: true, guesses: Guesses::Warn, ..Policy::default() }
}

fn reopen(grammar: Grammar, built: &Built, policy: &Policy) -> Built {
    let file = Source::new("test.learned", built.outcome.learned.text(built.grammar()));
    build(grammar, Evidence::Stored(&file), policy).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_conflict_that_no_sentence_shows_is_a_warning_even_if_guesses_are_denied() {
    let deny = Policy { guesses: Guesses::Deny, ..policy(Prune::None) };
    let built = learn(SUMS, &["( n )"], &deny);
    assert_eq!(built.tree("n + n + n").unwrap(), "(E (E n) + (E (E n) + (E n)))");
    assert_eq!((built.warnings.len(), built.outcome.automaton.exact), (1, false));
    assert_eq!(reopen(grammar(SUMS), &built, &deny).warnings.len(), 1);
    let shown = [sentence(built.grammar(), "n + n + n")];
    assert!(build(grammar(SUMS), Evidence::Corpus(&shown), &deny).is_err());
}

#[test]
fn a_file_drops_a_rule_only_while_its_conflict_is_open() {
    let built = learn(SUMS, &["( n )"], &policy(Prune::Conflicting));
    let again = reopen(grammar(SUMS), &built, &policy(Prune::Conflicting));
    assert_eq!((again.tree("n + n"), again.warnings.len()), (None, 0));
    let unasked = Policy { is_prune_chosen: false, ..policy(Prune::None) };
    let told = reopen(grammar(SUMS), &built, &unasked).warnings;
    assert_eq!(told[0].message, "`test.learned` drops a rule of the grammar");
    assert!(reopen(grammar(SUMS), &built, &policy(Prune::None)).tree("n + n").is_some());

    let mut declared = grammar(SUMS);
    let (plus, left) =
        (declared.word("+"), Some(Precedence { level: 0, associativity: Associativity::Left }));
    (declared.terminals[plus].precedence, declared.rules.values_mut()[0].precedence) = (left, left);
    let declared = reopen(declared, &built, &unasked);
    assert_eq!(declared.tree("n + n + n").unwrap(), "(E (E (E n) + (E n)) + (E n))");
    assert!(declared.warnings.is_empty());
}

#[test]
fn keeping_rules_changes_no_tree() {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, 4);
    let policy = |prune| Policy { leave_open: true, limits: limits.clone(), ..policy(prune) };
    let (mut compared, mut gained) = (0, 0);
    for seed in 0..400 {
        let rules = random_rules(seed);
        let whole = grammar(&rules);
        let sentences = Vec::from_iter(language(&whole, &whole.all_rules(), 5));
        let Some(tokens) = fastrand::Rng::with_seed(seed).choice(&sentences) else { continue };
        let corpus = [Vec::from_iter(tokens.iter().map(|&token| &*whole.terminals[token].name)).join(" ")];
        let narrow = learn(&rules, &corpus, &policy(Prune::Conflicting));
        if narrow.outcome.automaton.rules == whole.useful(&whole.all_rules()) {
            continue;
        }
        let wide = learn(&rules, &corpus, &policy(Prune::None));
        let stored = reopen(grammar(&rules), &wide, &policy(Prune::None));
        let widened = reopen(grammar(&rules), &narrow, &policy(Prune::None));
        assert_eq!(reopen(grammar(&rules), &narrow, &policy(Prune::Conflicting)).rules(), narrow.rules());
        let parsers = [&narrow, &wide, &stored, &widened].map(Built::parser);
        for tokens in &sentences {
            let [before, after, stored, widened] =
                parsers.each_ref().map(|p| p.derive(whole.start(), tokens));
            assert_eq!(stored, after, "{rules}: {corpus:?}");
            assert!(
                before.is_none() || before == after && before == widened,
                "{rules}: {corpus:?}, {tokens:?}"
            );
            compared += usize::from(before.is_some());
            gained += usize::from(before != after);
        }
    }
    assert!(compared > 200 && gained > 200, "{compared} and {gained}");
}
