//! The runtime's chart parser against the compiler's, and against the deterministic parser's precedence.

use super::*;
use crate::analysis::lr::Decision;
use crate::base::{Diagnostics, Limit, Source};
use crate::driver::passes::{self, Evidence};
use crate::front::lang;
use crate::grammar::testing::{self, all_strings};
use crate::grammar::{Associativity, Precedence};

/// A parser that leaves every input to the fallback.
fn only_fallback(grammar: &Grammar) -> Parser<'_> {
    let mut automaton = automaton(grammar);
    automaton.states[automaton.entries[0]].decision = automaton.decisions.push(Decision::Reject);
    Parser::new(grammar, &automaton)
}

fn surprisal(grammar: &Grammar, derivation: &Derivation) -> f64 {
    let cost = |rule, children: Vec<f64>| {
        children.iter().sum::<f64>() - grammar.rules[rule].probability.unwrap().ln()
    };
    derivation.fold(grammar, |_| 0.0, cost)
}

#[test]
fn finds_the_most_probable_tree_or_the_exact_error() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for (rules, mut grammar) in random_grammars(0..120) {
        grammar
            .rules
            .values_mut()
            .iter_mut()
            .for_each(|rule| rule.probability = Some(0.05 + 0.9 * random.f64()));
        let (parser, chart) = (only_fallback(&grammar), chart(&grammar));
        for tokens in all_strings(&grammar, 4) {
            let run = parser.run(grammar.start(), &tokens, true);
            assert_eq!(
                run.result.clone().err(),
                chart_rejection(&grammar, &chart, &tokens),
                "{rules} on {tokens:?}"
            );
            let Ok(found) = run.result else { continue };
            assert!(run.fallback && derives(&grammar, &found, &tokens), "{rules} on {tokens:?}");
            let Ok(forest) = chart.parse(grammar.start(), &tokens, &Limits::default()) else {
                unreachable!()
            };
            let difference = surprisal(&grammar, &found) - surprisal(&grammar, &forest.best(&grammar));
            assert!(difference.abs() < 1e-4, "{rules} on {tokens:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 200, "{accepted}");
}

#[test]
fn respects_precedence_as_the_deterministic_parser_does() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let mut grammar = grammar("E -> n | B | ~ E | E ! | if E | if E else E; B -> E + E | E * E | E < E");
        let kinds = [Associativity::Left, Associativity::Right, Associativity::None];
        let levels = [(); 4].map(|()| kinds[random.usize(..3)]);
        for operator in words(&grammar, "+ * < ~ ! if else") {
            let level = random.usize(..4);
            grammar.terminals[operator].precedence =
                Some(Precedence { level: level as u32, associativity: levels[level] });
        }
        for rule in grammar.rules.values_mut() {
            let last = rule.rhs.iter().rev().find_map(|symbol| symbol.terminal());
            rule.precedence = last.and_then(|last| grammar.terminals[last].precedence);
        }
        let (deterministic, fallback) =
            (Parser::new(&grammar, &automaton(&grammar)), only_fallback(&grammar));
        for _ in 0..40 {
            let mut pick = |from: &[&'static str]| from[random.usize(..from.len())];
            let mut text = String::from(pick(&["n", "if n", "if if n else n", "if n else n"]));
            for _ in 0..4 {
                text += pick(&[" + ", " * ", " < ", " ! + "]);
                text += pick(&["n", "n", "n", "~ n"]);
            }
            let tokens = words(&grammar, &text);
            let found = fallback.run(grammar.start(), &tokens, true).result.ok();
            assert_eq!(
                found,
                deterministic.derive(grammar.start(), &tokens),
                "{text}: {:?}",
                grammar.terminals
            );
        }
    }
}

#[test]
fn long_lists_take_linear_work_and_the_limit_is_reported() {
    let mut limits = Limits::default();
    limits.set(Limit::ForestSize, 400_000);
    let run = |rules| {
        let grammar = grammar(rules);
        let tokens = vec![grammar.word("a"); 10_000];
        let run = only_fallback(&grammar).with_limits(&limits).run(grammar.start(), &tokens, true);
        (run.result.is_ok(), run.passed_limit)
    };
    assert_eq!(run("S -> a S | a"), (true, false));
    assert_eq!(run("S -> S a |"), (true, false));
    assert_eq!(run("S -> S S | a"), (false, true));
}

/// A parser of `text`, and one that leaves every input to the fallback.
fn both_parsers(text: &str, check: impl FnOnce(&Grammar, &Parser, &Parser)) {
    let (limits, mut diagnostics) = (Limits::default(), Diagnostics::default());
    let language = lang::read(&Source::new("test.mal", text), &limits, &mut diagnostics).unwrap();
    let outcome = passes::run(&language, Evidence::None, &Default::default(), &|_, _| {}, &mut diagnostics);
    let mut automaton = outcome.unwrap_or_else(|error| panic!("{error}")).automaton;
    let deterministic = Parser::new(&language.grammar, &automaton);
    automaton.states[automaton.entries[0]].decision = automaton.decisions.push(Decision::Reject);
    check(&language.grammar, &deterministic, &Parser::new(&language.grammar, &automaton));
}

#[test]
fn gives_the_deterministic_parsers_verdicts_and_trees() {
    let grammars = [
        r#"precedence { right ","; } pub E = E "," E | "[" E ","? "]" | "n";"#,
        r#"precedence { left "+"; } pub E = E "+" E | "[" E "+" "]" | "-" E "+" "+" | "n";
           examples { "- ⟦n + n⟧ + +" }"#,
        r#"pub E = E "+" E | E "*" E | "n"; examples { "n + ⟦n + n⟧", "⟦n + n⟧ * n", "n * ⟦n * n⟧" }"#,
        r#"pub E = E "+" E | E "*" E | "n"; examples { "⟦n + n⟧ + n", "n + ⟦n * n⟧", "⟦n * n⟧ * n" }"#,
        r#"pub S = "if" S ("else" S)? | "s"; examples { "if ⟦if s else s⟧" }"#,
        r#"pub S = "if" S ("else" S)? | "s"; examples { "if ⟦if s⟧ else s" }"#,
        r#"pub S = "if" S Else | "s"; Else = { "else" S, () }; examples { "if ⟦if s else s⟧" }"#,
        r#"pub S = (A | B)+; A = "x" "y"; B = "x" C; C = "y"; examples { "⟦B: x y⟧" }"#,
        r#"pub S = W+; W = "x"+; examples { "⟦W: x⟧ x" }"#,
    ];
    for text in grammars {
        both_parsers(&format!("skip \" \"; {text}"), |grammar, deterministic, fallback| {
            for tokens in testing::language(grammar, &grammar.all_rules(), 9) {
                let found = fallback.run(grammar.start(), &tokens, true).result.ok();
                let expected = deterministic.derive(grammar.start(), &tokens);
                assert!(found == expected || expected.is_none() && text.contains('⟧'), "{text}: {tokens:?}");
            }
        });
    }
}

#[test]
fn a_mark_gives_way_at_any_distance_and_precedence_does_not() {
    let rules = r#"skip " "; pub S = E | "x" E "+" "n" "+" "n" "!"; E = E "+" E | "n";"#;
    let settlements = [(r#"examples { "n + ⟦n + n⟧" }"#, true), (r#"precedence { right "+"; }"#, false)];
    for (settlement, accepts) in settlements {
        both_parsers(&format!("{rules} {settlement}"), |grammar, _, fallback| {
            let run = |text| fallback.run(grammar.start(), &words(grammar, text), true).result;
            assert_eq!(run("x n + n + n + n !").is_ok(), accepts, "{settlement}");
            assert_eq!(run("n + n + n + n !").unwrap_err().position, 7);
        });
    }
}
