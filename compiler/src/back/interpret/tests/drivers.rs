//! The streaming parser, the push parser and recovery, against one run of the machine over the whole input.

use mal_runtime::ParseError;
use mal_runtime::v1::{self, Actions, Lexeme, Tables};

use super::machine::scramble;
use super::*;
use crate::back::interpret::Packed;
use crate::grammar::testing::all_strings;
use crate::grammar::{RuleId, TerminalKind};

/// Records the steps and the terminals that it is given.
#[derive(Default)]
pub(super) struct Recorder(pub Derivation, pub Vec<TerminalId>, pub Option<TerminalId>);

impl Actions for Recorder {
    type Token = ();
    type Location = usize;
    type Error = ();
    type Text = ();

    fn text(&self, _: &Lexeme<(), usize>) {}

    fn shift(&mut self, lexeme: Lexeme<(), usize>, (): ()) -> Result<(), ()> {
        self.0.0.push(Step::Shift);
        self.1.push(TerminalId(lexeme.terminal));
        Ok(())
    }

    fn reduce(&mut self, rule: u32) -> Result<(), ()> {
        self.0.0.push(Step::Reduce(RuleId(rule)));
        Ok(())
    }

    fn shift_error(&mut self, _: ParseError<usize, (), ()>, _: usize, _: usize) {
        self.0.0.push(Step::Shift);
        self.1.extend(self.2);
    }
}

pub(super) fn tables(grammar: &Grammar, automaton: &Automaton) -> &'static Tables<'static> {
    let names = (0..grammar.terminals.len() + grammar.nonterminals.len())
        .map(|id| &*id.to_string().leak())
        .collect::<Vec<_>>()
        .leak();
    Box::leak(Box::new(Tables { names, ..Box::leak(Box::new(Packed::new(grammar, automaton))).tables() }))
}

pub(super) fn lexemes(tokens: &[TerminalId]) -> impl Iterator<Item = Lexeme<(), usize>> + Clone {
    (0..).zip(tokens).map(|(start, token)| Lexeme { terminal: token.0, token: (), start, end: start + 1 })
}

pub(super) fn rejection(error: &ParseError<usize, (), ()>) -> DeadEnd {
    let (ParseError::UnrecognizedEof { location, expected }
    | ParseError::UnrecognizedToken { token: (location, ..), expected }) = error
    else {
        panic!("{error:?}")
    };
    DeadEnd {
        position: *location,
        expected: expected.iter().map(|name| TerminalId(name.parse().unwrap())).collect(),
    }
}

pub(super) fn streamed(tables: &Tables, tokens: &[TerminalId], lazily: bool) -> Result<Derivation, DeadEnd> {
    let (mut recorder, parse) = (Recorder::default(), if lazily { v1::parse_lazily } else { v1::parse });
    parse(tables, 0, lexemes(tokens), &mut recorder).map_err(|error| rejection(&error))?;
    Ok(recorder.0)
}

pub(super) fn pushed(tables: &'static Tables, tokens: &[TerminalId]) -> Result<Derivation, DeadEnd> {
    let mut push = v1::Push::new(tables, 0, Recorder::default());
    for lexeme in lexemes(tokens) {
        push.push(lexeme, ()).map_err(|error| rejection(&error))?;
    }
    let complete = push.is_complete();
    let result = push.finish().map(|recorder| recorder.0).map_err(|error| rejection(&error));
    assert_eq!(complete, result.is_ok());
    result
}

#[test]
fn streaming_and_pushing_give_what_one_run_gives() {
    for (seed, (rules, grammar, mut automaton)) in random_automata(0..100).enumerate() {
        if !automaton.exact {
            scramble(&grammar, &mut automaton, seed as u64);
        }
        let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
        for tokens in all_strings(&grammar, if automaton.may_loop { 1 } else { 4 }) {
            let expected = parser.run(grammar.start(), &tokens, false).result;
            assert_eq!(streamed(tables, &tokens, false), expected, "{rules} on {tokens:?}");
            assert_eq!(streamed(tables, &tokens, true).ok(), expected.clone().ok(), "{rules} on {tokens:?}");
            let pushed = pushed(tables, &tokens);
            assert!(
                pushed == expected || !automaton.exact && pushed.is_err() && expected.is_err(),
                "{rules}"
            );
        }
    }
}

#[test]
fn errors_are_exact_wherever_a_batch_ends() {
    let grammar = grammar("S -> | S R; R -> A c c x | B c c y; A -> a; B -> a");
    let automaton = automaton(&grammar);
    let tables = tables(&grammar, &automaton);
    for good in 60..70 {
        let tokens = words(&grammar, &("a c c y ".repeat(good) + "a c c a c c x"));
        let expected = Err(DeadEnd { position: 4 * good + 3, expected: words(&grammar, "x y") });
        assert_eq!(streamed(tables, &tokens, false), expected);
        assert_eq!(streamed(tables, &tokens, true), expected);
        assert_eq!(pushed(tables, &tokens), expected);
    }
}

#[test]
fn a_state_that_rejects_unread_input_blames_the_next_token() {
    let grammar = grammar("S -> a b");
    let mut automaton = automaton(&grammar);
    let after_a = automaton.states[automaton.entries[0]].shifts[0].1;
    automaton.states[after_a].decision = automaton.decisions.push(crate::analysis::lr::Decision::Reject);
    let result = streamed(tables(&grammar, &automaton), &words(&grammar, "a b"), true);
    assert_eq!(result, Err(DeadEnd { position: 1, expected: Vec::new() }));
}

#[test]
fn recovery_reports_the_first_error_and_builds_only_true_derivations() {
    let (mut random, mut repaired) = (fastrand::Rng::with_seed(3), 0);
    for (seed, (rules, mut grammar, automaton)) in random_automata(0..150).enumerate() {
        let error = Some(grammar.word("c")).filter(|&c| c != TerminalId::UNKNOWN && seed % 2 == 0);
        error.inspect(|&c| grammar.terminals[c].kind = TerminalKind::Error);
        let alphabet: Vec<_> = grammar.terminals.ids().skip(2).filter(|&id| Some(id) != error).collect();
        let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
        for length in if automaton.may_loop { 1..2 } else { 0..12 } {
            let tokens: Vec<_> = (0..length).filter_map(|_| random.choice(&alphabet).copied()).collect();
            let missing = if length % 2 == 0 { |_| Some(()) } else { |_| None };
            let recorder = Recorder(Derivation::default(), Vec::new(), error);
            let found =
                v1::parse_recovering(tables, 0, lexemes(&tokens), missing, recorder, |recorder| recorder);
            let errors: Vec<_> = found.errors.iter().map(rejection).collect();
            let strict = parser.run(grammar.start(), &tokens, false).result;
            assert_eq!(errors.first(), strict.as_ref().err(), "{rules} on {tokens:?}");
            assert!(errors.is_sorted_by(|a, b| a.position < b.position), "{rules} on {tokens:?}");
            if let Some(Recorder(derivation, sentence, _)) = &found.value {
                assert!(derives(&grammar, derivation, sentence), "{rules} on {tokens:?}");
                repaired += usize::from(strict.is_err());
            }
            assert!(strict.is_err() || strict.ok() == found.value.map(|recorder| recorder.0));
        }
    }
    assert!(repaired > 400, "{repaired}");
}
