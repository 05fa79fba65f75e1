//! Unbounded lookahead, against the chart.

use mal_runtime::v1;

use super::drivers::{Recorder, lexemes, pushed, rejection, streamed, tables};
use super::*;
use crate::analysis::lr::{Action, CoreId, Decision, Habits};
use crate::base::{Id, Limit};
use crate::grammar::testing::all_strings;

/// Shapes that random rules seldom give.
const WRITTEN: [&str; 9] = [
    "S -> a S a | b S b | a | b |",
    "S -> A S b | c; A ->",
    "S -> a S A | b; A -> | c A",
    "S -> S b S | c S | a",
    "S -> a S | a S b S | c",
    "S -> S b S | a | c S b",
    "S -> a S | a S b c | c | c S b",
    "S -> S S S S | a | b S",
    "S -> A c c a | B c c b | C S; A -> a; B -> a; C -> a | a C b",
];

/// A parser that ranks the actions of each state at random.
struct Racer<'g> {
    lr0: Lr0<'g>,
    guesses: Guesses,
    automaton: Automaton,
}

impl<'g> Racer<'g> {
    fn new(grammar: &'g Grammar, seed: u64, limits: &Limits) -> Self {
        let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), limits).unwrap();
        let (mut guesses, mut random) = (Guesses::default(), fastrand::Rng::with_seed(seed));
        for (id, core) in lr0.cores.iter() {
            let mut counts: Vec<_> = core.candidates.iter().map(|candidate| (candidate.0, 1)).collect();
            random.shuffle(&mut counts);
            guesses.states.insert(id, Habits { counts, guess: None });
        }
        let mut analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Brief, limits);
        let automaton = assemble(&mut analysis, &guesses, limits).unwrap().0;
        Self { lr0: analysis.lr0, guesses, automaton }
    }

    fn races(&self) -> bool {
        self.automaton.decisions.values().iter().any(|decision| matches!(decision, Decision::Race { .. }))
    }

    /// The rank of each action of `derivation`, in its state.
    fn ranks(&self, derivation: &Derivation, tokens: &[TerminalId]) -> Vec<Option<usize>> {
        let (mut stack, mut tokens, mut ranks) = (vec![CoreId::new(0)], tokens.iter(), Vec::new());
        for &step in &derivation.0 {
            let counts = &self.guesses.states[&stack[stack.len() - 1]].counts;
            ranks.push(counts.iter().position(|count| count.0 == Action::from(step)));
            let symbol = match step {
                Step::Shift => Symbol::Terminal(*tokens.next().unwrap()),
                Step::Reduce(rule) => {
                    stack.truncate(stack.len() - self.lr0.grammar.rules[rule].rhs.len());
                    Symbol::Nonterminal(self.lr0.grammar.rules[rule].lhs)
                }
            };
            stack.push(self.lr0.goto(stack[stack.len() - 1], symbol).unwrap());
        }
        ranks
    }
}

fn unbounded(rules: &str) -> Grammar {
    let mut grammar = grammar(rules);
    grammar.unbounded = true;
    grammar
}

fn shallow() -> Limits {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, 3);
    limits
}

fn grammars(seeds: std::ops::Range<u64>) -> impl Iterator<Item = String> {
    let written = WRITTEN.iter().flat_map(|&rules| [rules.to_owned(), rules.to_owned(), rules.to_owned()]);
    written.chain(random_grammars(seeds).map(|(rules, _)| rules))
}

/// Holds each parser to the chart on every input of up to `length` tokens that goes wrong at most once.
fn compare_with_chart(seeds: std::ops::Range<u64>, length: usize) {
    let (mut raced, mut ranked, mut cyclic) = (0, 0, 0);
    for (seed, rules) in (0..).zip(grammars(seeds)) {
        let grammar = unbounded(&rules);
        let racer = Racer::new(&grammar, seed, &shallow());
        assert!(racer.automaton.exact, "{rules}");
        raced += usize::from(racer.races());
        let (parser, chart) = (Parser::new(&grammar, &racer.automaton), chart(&grammar));
        let mut inputs = vec![Vec::new()];
        while let Some(tokens) = inputs.pop() {
            let found = parser.run(grammar.start(), &tokens, false).result;
            let expected = chart_rejection(&grammar, &chart, &tokens);
            assert_eq!(found.as_ref().err(), expected.as_ref(), "{rules} on {tokens:?}");
            if expected.as_ref().is_some_and(|rejection| rejection.position < tokens.len()) {
                let longer = parser.run(grammar.start(), &tokens.repeat(2), false).result;
                assert_eq!(longer.err(), expected, "{rules} on {tokens:?} twice");
            } else if tokens.len() < length {
                inputs.extend(grammar.terminals.ids().skip(2).map(|next| [&tokens[..], &[next]].concat()));
            }
            let Ok(derivation) = found else { continue };
            assert!(derives(&grammar, &derivation, &tokens), "{rules} on {tokens:?}");
            let forest = chart.parse(grammar.start(), &tokens, &Limits::default()).ok().unwrap();
            match forest.count().to_u64() {
                Some(2..=50) => {
                    let best = forest.derivations().min_by_key(|tree| racer.ranks(tree, &tokens));
                    assert_eq!(Some(derivation), best, "{rules} on {tokens:?}");
                    ranked += 1;
                }
                Some(_) => {}
                None => cyclic += 1,
            }
        }
    }
    assert!(raced > 40 && ranked > 100 && cyclic > 20, "{raced} {ranked} {cyclic}");
}

#[test]
fn accepts_what_the_chart_does_with_the_best_ranked_tree_or_the_same_error() {
    compare_with_chart(0..200, 5);
}

#[test]
fn streaming_pushing_and_recovery_give_what_one_run_gives() {
    let mut repaired = 0;
    for (seed, rules) in (0..).zip(grammars(0..60)).skip(1).step_by(2) {
        let grammar = unbounded(&rules);
        let racer = Racer::new(&grammar, seed, &shallow());
        let (parser, tables) = (Parser::new(&grammar, &racer.automaton), tables(&grammar, &racer.automaton));
        for tokens in all_strings(&grammar, 4).into_iter().filter(|_| racer.races()) {
            let expected = parser.run(grammar.start(), &tokens, false).result;
            assert_eq!(streamed(tables, &tokens, false), expected, "{rules} on {tokens:?}");
            assert_eq!(streamed(tables, &tokens, true), expected, "{rules} on {tokens:?}");
            assert_eq!(pushed(tables, &tokens), expected, "{rules} on {tokens:?}");
            if tokens.len() < 4 {
                let (sentence, errors) = recovered(&grammar, tables, &tokens);
                assert_eq!(errors.first(), expected.as_ref().err(), "{rules} on {tokens:?}");
                repaired += usize::from(expected.is_err() && sentence.is_some());
            }
        }
    }
    assert!(repaired > 200, "{repaired}");
}

/// The sentence as repaired, and the errors.
fn recovered(
    grammar: &Grammar,
    tables: &v1::Tables,
    tokens: &[TerminalId],
) -> (Option<Vec<TerminalId>>, Vec<DeadEnd>) {
    let found =
        v1::parse_recovering(tables, 0, lexemes(tokens), |_| Some(()), Recorder::default(), |all| all);
    let sentence = found.value.map(|Recorder(derivation, sentence, _)| {
        assert!(derives(grammar, &derivation, &sentence));
        sentence
    });
    (sentence, found.errors.iter().map(rejection).collect())
}

const ARROWS: &str =
    "S -> | S E .; E -> ( Ps ) => E | ( Es ) | x = E | x; Es -> E | Es , E; Ps -> P | Ps , P; P -> x | x = E";

/// Choices inside each other, which are arrows and parentheses by turns.
fn nested(depth: usize) -> String {
    "( x , x = ".repeat(depth) + "x" + &" ) => x )".repeat(depth / 2) + " ."
}

#[test]
fn no_token_is_raced_twice_and_the_steps_of_a_race_are_linear() {
    let (grammar, mut limits) = (unbounded(ARROWS), shallow());
    // What is left is the allowance for each token.
    limits.set(Limit::RaceSteps, 1);
    let automaton = Racer::new(&grammar, 0, &limits).automaton;
    let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
    let tokens = words(&grammar, &format!("( x ) . {} ( x , x ) => x .", nested(3000)));
    let run = parser.run(grammar.start(), &tokens, false);
    assert!(run.tokens_read < 4 * tokens.len(), "{}", run.tokens_read);
    assert!(derives(&grammar, run.result.as_ref().unwrap(), &tokens));
    assert_eq!(streamed(tables, &tokens, false), run.result);
    assert_eq!(pushed(tables, &tokens), run.result);
}

#[test]
fn a_remembered_race_is_won_as_it_was_the_first_time() {
    let grammar = unbounded(ARROWS);
    let automaton = Racer::new(&grammar, 0, &shallow()).automaton;
    let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
    let (chart, mut random) = (chart(&grammar), fastrand::Rng::with_seed(1));
    let statements =
        ["( x ) .", "( x ) => x .", "( x , x = ( x ) ) => ( x ) .", "( ( x , x ) ) .", "( x , ( x ) ) ."];
    for wrong in ["", "( x , ( x ) ) => x .", "( x x"] {
        let text: Vec<_> =
            (0..100).map(|_| statements[random.usize(..statements.len())]).chain([wrong]).collect();
        let tokens = words(&grammar, &text.join(" "));
        let expected = match chart_rejection(&grammar, &chart, &tokens) {
            Some(rejection) => Err(rejection),
            None => Ok(chart
                .parse(grammar.start(), &tokens, &shallow())
                .ok()
                .unwrap()
                .derivations()
                .next()
                .unwrap()),
        };
        assert_eq!(parser.run(grammar.start(), &tokens, false).result, expected);
        assert_eq!(streamed(tables, &tokens, true), expected);
        assert_eq!(pushed(tables, &tokens), expected);
    }
}

#[test]
fn recovery_mends_an_error_inside_a_race_for_the_reading_that_goes_on() {
    let grammar = unbounded(ARROWS);
    let tables = tables(&grammar, &Racer::new(&grammar, 0, &shallow()).automaton);
    let (sentence, errors) = recovered(&grammar, tables, &words(&grammar, "( x , x x , x ) => x . x ."));
    assert_eq!(sentence, Some(words(&grammar, "( x , x = x , x ) => x . x .")));
    assert_eq!(errors, [DeadEnd { position: 4, expected: words(&grammar, ") = ,") }]);

    let (sentence, errors) = recovered(&grammar, tables, &words(&grammar, &"( x , x = ".repeat(300)));
    assert!(sentence.is_some_and(|sentence| sentence.len() > 1500) && errors.len() == 1, "{errors:?}");
    let (sentence, errors) =
        recovered(&grammar, tables, &words(&grammar, &format!("( {} x ) .", "x , x x , ".repeat(200))));
    assert!(sentence.is_some() && errors.len() == 200, "{}", errors.len());
}

#[test]
fn any_number_of_empty_phrases_may_pile_up_in_a_race() {
    let grammar = unbounded("S -> A S b | c; A ->");
    let automaton = Racer::new(&grammar, 0, &shallow()).automaton;
    let tokens = words(&grammar, &format!("c {}", "b ".repeat(3000)));
    let derivation = Parser::new(&grammar, &automaton).derive(grammar.start(), &tokens).unwrap();
    assert!(derives(&grammar, &derivation, &tokens));
}

#[test]
fn operators_and_a_dangling_else_need_no_race() {
    for rules in ["E -> E + E | - E | E ! | ( E ) | n", "S -> if S | if S else S | x"] {
        let grammar = unbounded(rules);
        let races = (0..8).filter(|&seed| Racer::new(&grammar, seed, &shallow()).races()).count();
        // Ending the inner `if` first can leave an `else` with no owner.
        assert_eq!(races == 0, rules.starts_with('E'), "{rules}");
        assert!(races < 8, "{rules}");
    }
}

#[test]
fn a_race_that_passes_the_limit_is_an_error_of_its_own() {
    use mal_runtime::ErrorExt;
    let (grammar, mut limits) = (unbounded("S -> S S S | S S | a"), shallow());
    limits.set(Limit::RaceSteps, 1000);
    let tables = tables(&grammar, &Racer::new(&grammar, 0, &limits).automaton);
    let tokens = words(&grammar, &"a ".repeat(200));
    let error = v1::parse(tables, 0, lexemes(&tokens), &mut Recorder::default()).unwrap_err();
    assert_eq!(
        error.map_error(|()| "").located(&"a".repeat(200)).to_string(),
        "1:3: the text from here has too many readings to settle within the `race-steps` limit"
    );
}
