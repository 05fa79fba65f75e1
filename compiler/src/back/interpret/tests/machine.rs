//! The machine against a plain reading of `Automaton`, and its errors against the chart parser's.

use super::*;
use crate::analysis::lr::{Action, Decision, StateId};
use crate::base::Id;
use crate::grammar::testing::all_strings;

/// Follows the documentation of `Decision` word for word, with no packing and no memory between probes.
struct Reference<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    tokens: &'a [TerminalId],
    /// Runs out on a loop, and long before the budget of a probe.
    fuel: usize,
    /// The position after the furthest token that the present decision has looked at.
    seen: usize,
}

impl Reference<'_> {
    fn token(&mut self, position: usize) -> TerminalId {
        self.seen = self.seen.max(position + 1);
        self.tokens.get(position).copied().unwrap_or(TerminalId::END)
    }

    /// The actions that the top state's decision leaves, in the order that they are tried.
    fn choices(&mut self, stack: &[StateId], position: usize) -> Vec<Action> {
        let state = &self.automaton.states[*stack.last().unwrap()];
        let mut decision = state.decision;
        loop {
            decision = match &self.automaton.decisions[decision] {
                Decision::Act(action) => return vec![*action],
                Decision::Reject => return Vec::new(),
                Decision::Peek { offset, arms, default } => {
                    let token = self.token(position + *offset as usize);
                    arms.iter().find(|arm| arm.0 == token).map_or(*default, |arm| arm.1)
                }
                Decision::Stack { depth, arms, default } => {
                    let symbol = stack
                        .iter()
                        .rev()
                        .nth(*depth as usize)
                        .and_then(|&s| self.automaton.states[s].symbol);
                    arms.iter().find(|arm| Some(arm.0) == symbol).map_or(*default, |arm| arm.1)
                }
                Decision::Race { .. } => unreachable!("these grammars have bounded lookahead"),
                Decision::Probe { prefer } => {
                    let next = self.token(position);
                    let allowed = state.candidates.iter().filter(|(_, on)| on.contains(next));
                    let mut actions: Vec<_> = allowed.map(|&(action, _)| action).collect();
                    actions.sort_by_key(|&action| Some(action) != *prefer);
                    return actions;
                }
            };
        }
    }

    fn take(&self, stack: &mut Vec<StateId>, position: &mut usize, action: Action) -> Option<()> {
        let top = |stack: &[StateId]| &self.automaton.states[*stack.last().unwrap()];
        if let Action::Reduce(rule) = action {
            stack.truncate(stack.len() - self.grammar.rules[rule].rhs.len());
            stack.push(top(stack).goto(self.grammar.rules[rule].lhs).unwrap());
        } else {
            stack.push(top(stack).shift(*self.tokens.get(*position)?)?);
            *position += 1;
        }
        Some(())
    }

    /// Like the two below, `None` if the fuel runs out.
    fn is_possible(
        &mut self,
        stack: &[StateId],
        mut position: usize,
        action: Action,
        goal: usize,
    ) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        let mut stack = stack.to_vec();
        if !matches!(action, Action::Reduce(_)) {
            self.token(position);
        }
        if action == Action::Accept {
            return Some(position == self.tokens.len());
        }
        if self.take(&mut stack, &mut position, action).is_none() {
            return Some(false);
        }
        if position < goal {
            for next in self.choices(&stack, position) {
                if self.is_possible(&stack, position, next, goal)? {
                    return Some(true);
                }
            }
        }
        Some(position == goal)
    }

    fn decide(&mut self, stack: &[StateId], position: usize) -> Option<Option<Action>> {
        let mut actions = self.choices(stack, position);
        let last = actions.pop();
        for action in actions {
            if self.is_possible(stack, position, action, position + self.automaton.probe as usize)? {
                return Some(Some(action));
            }
        }
        Some(last)
    }

    /// The derivation if there is one, and the tokens read.
    fn run(&mut self) -> Option<(Option<Derivation>, usize)> {
        let (mut stack, mut position, mut steps, mut read) =
            (vec![self.automaton.entries[0]], 0, Vec::new(), 0);
        loop {
            (self.fuel, self.seen) = (self.fuel.checked_sub(1)?, position);
            let Some(action) = self.decide(&stack, position)? else { return Some((None, read)) };
            let looked = self.seen - position;
            if action == Action::Accept && position == self.tokens.len() {
                return Some((Some(Derivation(steps)), read + looked));
            }
            if action == Action::Accept || self.take(&mut stack, &mut position, action).is_none() {
                return Some((None, read));
            }
            steps.push(if let Action::Reduce(rule) = action { Step::Reduce(rule) } else { Step::Shift });
            read += looked;
        }
    }
}

/// Gives every state with a choice a random decision, of every kind that a corpus can teach.
pub(super) fn scramble(grammar: &Grammar, automaton: &mut Automaton, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    automaton.probe = random.u32(1..=4);
    for state in automaton.states.values_mut().iter_mut().filter(|state| state.candidates.len() > 1) {
        random.shuffle(&mut state.candidates);
        let [a, b, c] = [(); 3].map(|()| {
            let prefer = state.candidates.get(random.usize(..=state.candidates.len())).map(|c| c.0);
            automaton.decisions.push(Decision::Probe { prefer })
        });
        let terminal = |random: &mut fastrand::Rng| TerminalId::new(random.usize(..grammar.terminals.len()));
        let behind =
            vec![(Symbol::Terminal(terminal(&mut random)), a), (Symbol::Nonterminal(grammar.start()), c)];
        let a =
            automaton.decisions.push(Decision::Stack { depth: random.u32(..3), arms: behind, default: b });
        let arms = vec![(terminal(&mut random), c)];
        let a = automaton.decisions.push(Decision::Peek { offset: 1, arms, default: a });
        let arms = vec![(terminal(&mut random), a)];
        state.decision = automaton.decisions.push(Decision::Peek { offset: 0, arms, default: b });
    }
}

#[test]
fn follows_every_kind_of_decision() {
    let (mut accepted, mut rejected) = (0, 0);
    for (seed, (rules, grammar, mut automaton)) in random_automata(0..150).enumerate() {
        scramble(&grammar, &mut automaton, seed as u64);
        let parser = Parser::new(&grammar, &automaton);
        for tokens in all_strings(&grammar, if automaton.may_loop { 2 } else { 5 }) {
            let derivation = parser.derive(grammar.start(), &tokens);
            assert!(derivation.as_ref().is_none_or(|found| derives(&grammar, found, &tokens)), "{rules}");
            let mut reference =
                Reference { grammar: &grammar, automaton: &automaton, tokens: &tokens, fuel: 300, seen: 0 };
            let Some((expected, read)) = reference.run() else { continue };
            assert_eq!(derivation, expected, "{rules} on {tokens:?}");
            if derivation.is_some() {
                assert_eq!(
                    parser.run(grammar.start(), &tokens, false).tokens_read,
                    read,
                    "{rules} on {tokens:?}"
                );
            }
            *if derivation.is_some() { &mut accepted } else { &mut rejected } += 1;
        }
    }
    assert!(accepted > 200 && rejected > 300, "{accepted} {rejected}");
}

#[test]
fn errors_of_exact_parsers_are_those_of_the_chart() {
    let deep = [
        "S -> ( n ) + x | P + y; P -> ( n )",
        "S -> a A D a | b A D b | a B D b | b B D a; A -> a; B -> a; D -> c c c",
        "S -> R | S R; R -> n = B; B -> | B n | B t",
    ];
    let grammars = random_grammars(0..300).chain(deep.map(|rules| (rules.to_owned(), grammar(rules))));
    let mut compared = 0;
    for (rules, grammar) in grammars {
        let automaton = automaton(&grammar);
        if !automaton.exact {
            assert!(!deep.contains(&&*rules));
            continue;
        }
        let (parser, chart) = (Parser::new(&grammar, &automaton), chart(&grammar));
        // Every way to go wrong after a good prefix, followed by more tokens for a decision to be misled by.
        let mut prefixes = vec![Vec::new()];
        while let Some(prefix) = prefixes.pop() {
            for next in grammar.terminals.ids().skip(1) {
                let tokens = [&prefix[..], &[next]].concat();
                let expected = chart_rejection(&grammar, &chart, &tokens);
                assert_eq!(
                    parser.run(grammar.start(), &tokens, false).result.err(),
                    expected,
                    "{rules} on {tokens:?}"
                );
                compared += 1;
                if expected.as_ref().is_some_and(|rejection| rejection.position < tokens.len()) {
                    let longer = [&tokens[..], &prefix].concat();
                    assert_eq!(parser.run(grammar.start(), &longer, false).result.err(), expected, "{rules}");
                } else if tokens.len() < 6 {
                    prefixes.push(tokens);
                }
            }
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn merged_states_add_nothing_to_the_expected_tokens() {
    let grammar = grammar("L -> | L C end; C -> W | case W in W ) L esac; W -> id");
    let run = Parser::new(&grammar, &automaton(&grammar)).run(grammar.start(), &words(&grammar, "id"), false);
    assert_eq!(run.result, Err(DeadEnd { position: 1, expected: words(&grammar, "end") }));
}

#[test]
fn a_parser_that_would_loop_rejects() {
    for rules in ["S -> A; A -> A | a", "S -> E S a | a; E ->"] {
        let grammar = grammar(rules);
        let mut automaton = automaton(&grammar);
        for state in automaton.states.values_mut() {
            let endless =
                |action: &Action| matches!(action, Action::Reduce(rule) if rule.0 == 1 || rule.0 == 2);
            if let Some(action) = state.candidates.iter().map(|candidate| candidate.0).find(endless) {
                state.decision = automaton.decisions.push(Decision::Act(action));
            }
        }
        assert!(
            Parser::new(&grammar, &automaton)
                .run(grammar.start(), &words(&grammar, "a a"), false)
                .result
                .is_err()
        );
    }
}

#[test]
fn the_loop_guard_allows_any_run_of_reductions_that_lowers_the_stack() {
    let grammar = grammar("S -> a T | b; T -> S");
    let automaton = Automaton { may_loop: true, ..automaton(&grammar) };
    let tokens = words(&grammar, &("a ".repeat(5000) + "b"));
    assert!(Parser::new(&grammar, &automaton).derive(grammar.start(), &tokens).is_some());
}
