//! Runs the graph itself, on many more grammars than could be compiled, against the table machine.

use super::evaluate;
use super::graph::{Code, End, Graph, Step};
use super::layout::Layout;
use super::roots::Moves;
use crate::base::{IdVec, Limit, Limits, components};

use crate::analysis::lr::{Advice, Automaton, ConflictAnalysis, Decision, Effort, Guesses, Lr0, assemble};
use crate::back::interpret::Parser;
use crate::grammar::testing::{all_strings, grammar, random_rules};
use crate::grammar::{self, Derivation, Grammar, Symbol, TerminalId, TerminalSet};

/// The automaton of `grammar`, if direct code can run it.
fn automaton(grammar: &Grammar) -> Option<Automaton> {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, 4);
    let rules = Some(grammar.useful(&grammar.all_rules())).filter(|rules| !rules.is_empty())?;
    let lr0 = Lr0::new(grammar, &rules, &limits).ok()?;
    let mut analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Brief, &limits);
    let automaton = assemble(&mut analysis, &Guesses::default(), &limits).ok()?.0;
    let reads_stack =
        |decision: &Decision| matches!(decision, Decision::Stack { .. } | Decision::Probe { .. });
    (!automaton.may_loop && !automaton.decisions.values().iter().any(reads_stack)).then_some(automaton)
}

fn choose<T: PartialEq>(arms: &[(Vec<T>, Code)], case: T) -> &Code {
    &arms.iter().find(|arm| arm.0.contains(&case)).unwrap_or(&arms[arms.len() - 1]).1
}

/// Does what the written code would, and checks that each block finds on the stack the symbols that it takes.
fn run(grammar: &Grammar, graph: &Graph, mut input: &[TerminalId]) -> Option<Derivation> {
    let (mut steps, mut symbols, mut suspended) = (Vec::new(), Vec::new(), Vec::new());
    let mut code = &graph.blocks[graph.entries[0]].code;
    loop {
        for &step in &code.steps {
            match step {
                Step::Shift(terminal) => {
                    assert_eq!(input.split_off_first(), Some(&terminal));
                    symbols.push(Symbol::Terminal(terminal));
                    steps.push(grammar::Step::Shift);
                }
                Step::Reduce(id) => {
                    let rule = &grammar.rules[id];
                    assert_eq!(symbols.split_off(symbols.len() - rule.rhs.len()), rule.rhs);
                    symbols.push(Symbol::Nonterminal(rule.lhs));
                    steps.push(grammar::Step::Reduce(id));
                }
                Step::Suspend(segment) => suspended.push(segment),
                Step::Resume => _ = suspended.pop().unwrap(),
            }
        }
        code = match &code.end {
            End::Peek { offset, arms } => {
                choose(arms, input.get(*offset).copied().unwrap_or(TerminalId::END))
            }
            End::Operator(operator) => {
                let (caller, next) = (suspended.last().unwrap(), input.first().unwrap_or(&TerminalId::END));
                if operator.shifted.iter().any(|arm| arm.0.contains(caller) && arm.1.contains(next)) {
                    suspended.push(operator.segments.iter().find(|arm| arm.0 == *next).unwrap().1);
                    symbols.push(Symbol::Terminal(*input.split_off_first().unwrap()));
                    steps.push(grammar::Step::Shift);
                    &operator.then
                } else {
                    &operator.otherwise
                }
            }
            End::Caller(arms) => choose(arms, *suspended.last().unwrap()),
            &End::Jump(block) => {
                assert!(symbols.ends_with(&graph.blocks[block].symbols));
                &graph.blocks[block].code
            }
            End::Accept => return Some(Derivation(steps)),
            End::Reject => return None,
        };
    }
}

fn assert_calls_have_no_cycle(graph: &Graph) {
    let layout = Layout::new(graph);
    let mut calls = IdVec::filled(graph.blocks.len(), Vec::new());
    for &function in &layout.functions {
        let mut pending = graph.blocks[function].code.jumps();
        while let Some(target) = pending.pop() {
            if layout.in_place.contains(target) {
                pending.extend(graph.blocks[target].code.jumps());
            } else if target != function && !layout.bounces.contains(&(function, target)) {
                calls[function].push(target);
            }
        }
    }
    assert!(components(&calls).iter().all(|component| !component.cyclic));
}

/// Returns how many inputs were accepted.
fn check(rules: &str, length: usize) -> usize {
    let grammar = grammar(rules);
    check_on(rules, &grammar, all_strings(&grammar, length))
}

fn check_on(rules: &str, grammar: &Grammar, inputs: Vec<Vec<TerminalId>>) -> usize {
    let Some(automaton) = automaton(grammar) else { return 0 };
    let (moves, tables) = (Moves::new(grammar, &automaton), Parser::new(grammar, &automaton));
    let operators =
        TerminalSet::from_ids(grammar.terminals.len(), grammar.terminals.ids().filter(|id| id.0 != 5));
    let graphs =
        [0, 3, 200].map(|growth| evaluate::graph(&moves, &moves.roots(growth), &operators, 1 << 20).unwrap());
    graphs.iter().for_each(assert_calls_have_no_cycle);
    let mut accepted = 0;
    for input in inputs {
        let expected = tables.derive(grammar.start(), &input);
        graphs
            .iter()
            .for_each(|graph| assert_eq!(run(grammar, graph, &input), expected, "{rules}: {input:?}"));
        accepted += usize::from(expected.is_some());
    }
    accepted
}

#[test]
fn agrees_with_the_tables_on_random_grammars() {
    let accepted: usize = (0..300).map(|seed| check(&random_rules(seed), 5)).sum();
    assert!(accepted > 400, "{accepted}");
}

#[test]
fn agrees_with_the_tables_on_nesting_and_long_lookahead() {
    assert!(check("E -> E + T | T; T -> F * T | F; F -> ( E ) | n", 5) > 10);
    assert_eq!(check("S -> a A D a | b A D b | a B D b | b B D a; A -> a; B -> a; D -> c c c", 6), 4);
    assert!(check("S -> a a a a a a a a a a a S b | b", 13) == 2);
    assert!(check("S -> A; A -> B; B -> C; C -> D; D -> E; E -> F; F -> G; G -> H; H -> a S b |", 8) == 5);
}

#[test]
#[cfg(feature = "cli")]
fn agrees_with_the_tables_on_operators() {
    use crate::chart::Sampler;
    use crate::grammar::{Associativity, Precedence};

    let mut random = fastrand::Rng::with_seed(1);
    let extras = ["- E", "E !", "E [ E ]", "E ? E : E", "n ( L )", "{ S }", "E . n", "E E"];
    for _ in 0..12 {
        let extras: String =
            extras.iter().filter(|_| random.bool()).map(|extra| format!(" | {extra}")).collect();
        let rules = format!(
            "S -> E | n = E | S & E; E -> E + E | E * E | E - E | E ^ E | n | ( E ){extras}; L -> E | L , E"
        );
        let mut grammar = grammar(&rules);
        let mut precedence = || {
            let level = random.u32(..6);
            Some(Precedence {
                level,
                associativity: [Associativity::Left, Associativity::Right][level as usize % 2],
            })
        };
        grammar.terminals.values_mut().iter_mut().for_each(|terminal| terminal.precedence = precedence());
        grammar.rules.values_mut().iter_mut().for_each(|rule| rule.precedence = precedence());
        let automaton = automaton(&grammar).unwrap();
        // With `E E`, an operand can follow an operand, and there is no loop of operators.
        let has_family = Moves::new(&grammar, &automaton).family.values().iter().any(Option::is_some);
        assert_eq!(has_family, !rules.contains("E E"), "{rules}");
        let sampler = Sampler::new(&grammar, grammar.start(), |_| true).unwrap();
        let mut inputs: Vec<_> = (0..200).map(|_| sampler.sample(15, &mut random)).collect();
        inputs[100..].iter_mut().for_each(|input| _ = input.remove(random.usize(..input.len())));
        assert!(check_on(&rules, &grammar, inputs) > 50, "{rules}");
    }
}
