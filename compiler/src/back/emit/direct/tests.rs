//! Runs the graph itself, on many more grammars than could be compiled, against the table machine.

use mal_runtime::v1::{Actions, Lexeme};
use mal_runtime::v2::{self, Source};

use super::evaluate::{self, Aim};
use super::graph::{BlockId, Code, End, Graph, SegmentId, Step};
use super::layout::Layout;
use super::links::{self, Links};
use super::moves::{Heat, Moves};
use super::roots;
use crate::base::{BitSet, IdVec, Limit, Limits, components};

use crate::analysis::lr::{Advice, Automaton, ConflictAnalysis, Decision, Effort, Guesses, Lr0, assemble};
use crate::back::interpret::{Packed, Parser};
use crate::grammar::testing::{all_strings, grammar, random_rules};
use crate::grammar::{self, Derivation, Grammar, RuleId, RuleSet, Symbol, TerminalId, TerminalSet};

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

fn choose<T: PartialEq>(arms: &[(Vec<T>, Code)], case: Option<T>) -> &Code {
    &arms
        .iter()
        .find(|arm| case.as_ref().is_some_and(|case| arm.0.contains(case)))
        .unwrap_or(&arms[arms.len() - 1])
        .1
}

/// Records the steps of a parse, and checks that each finds its symbols on the stack.
struct Recorder<'a> {
    grammar: &'a Grammar,
    steps: Vec<grammar::Step>,
    symbols: Vec<Symbol>,
}

impl Actions for Recorder<'_> {
    type Token = ();
    type Location = ();
    type Error = ();
    type Text = ();

    fn text(&self, _: &Lexeme<(), ()>) {}

    fn shift(&mut self, lexeme: Lexeme<(), ()>, (): ()) -> Result<(), ()> {
        self.symbols.push(Symbol::Terminal(TerminalId(lexeme.terminal)));
        self.steps.push(grammar::Step::Shift);
        Ok(())
    }

    fn reduce(&mut self, id: u32) -> Result<(), ()> {
        let rule = &self.grammar.rules[RuleId(id)];
        assert_eq!(self.symbols.split_off(self.symbols.len() - rule.rhs.len()), rule.rhs);
        self.symbols.push(Symbol::Nonterminal(rule.lhs));
        self.steps.push(grammar::Step::Reduce(RuleId(id)));
        Ok(())
    }
}

/// A graph, with what the runtime needs to run the states that it lacks.
struct Runner {
    graph: Graph,
    numbers: IdVec<SegmentId, u32>,
    links: Vec<[u32; 2]>,
    handovers: Vec<u16>,
}

impl Runner {
    fn new(graph: Graph, packed: &Packed) -> Self {
        assert_calls_have_no_cycle(&graph);
        let links = Links::new(&graph, graph.segments.ids(), &[]);
        let numbers = graph.segments.values().iter().map(|run| links.number(run) as u32).collect();
        Self { numbers, links: links.rows(packed), handovers: links::handovers(&graph, packed), graph }
    }

    /// Does what the written code would.
    fn run(&self, grammar: &Grammar, packed: &Packed, input: &[TerminalId]) -> Option<Derivation> {
        let (Self { graph, numbers, .. }, tables) = (self, packed.tables());
        let segments = v2::Segments { tables: &tables, links: &self.links };
        let mut feed =
            v2::Feed::new(input.iter().map(|id| Lexeme { terminal: id.0, token: (), start: (), end: () }));
        let (mut recorder, mut stack) =
            (Recorder { grammar, steps: Vec::new(), symbols: Vec::new() }, Vec::new());
        let (mut code, mut races) = (&graph.blocks[graph.entries[0]].code, v2::Races::default());
        loop {
            for &step in &code.steps {
                match step {
                    Step::Shift(terminal) => {
                        assert_eq!(feed.terminal(), terminal.0);
                        recorder.shift(feed.shift(), ()).unwrap();
                    }
                    Step::Reduce(id) | Step::Forward(id) => recorder.reduce(id.0).unwrap(),
                    Step::Suspend(segment) => stack.push(numbers[segment]),
                    Step::Resume => _ = stack.pop().unwrap(),
                }
            }
            let caller = numbers.ids().find(|&id| Some(&numbers[id]) == stack.last());
            let start = |block: BlockId, recorder: &Recorder| {
                assert!(recorder.symbols.ends_with(&graph.blocks[block].symbols));
                &graph.blocks[block].code
            };
            code = match &code.end {
                End::Peek { offset: 0, arms } => choose(arms, Some(TerminalId(feed.terminal()))),
                End::Peek { offset, arms } => choose(arms, Some(TerminalId(feed.terminal_ahead(*offset)))),
                End::Operator(operator) => {
                    let next = TerminalId(feed.terminal());
                    let callers =
                        operator.shifted.iter().filter(|arm| arm.1.contains(&next)).flat_map(|arm| &arm.0);
                    if callers.into_iter().any(|&shifter| Some(shifter) == caller) {
                        stack.push(numbers[operator.segments.iter().find(|arm| arm.0 == next).unwrap().1]);
                        recorder.shift(feed.shift(), ()).unwrap();
                        &operator.then
                    } else {
                        &operator.otherwise
                    }
                }
                End::Race { top, arms } => {
                    &arms[races.choose(&segments, &stack, numbers[*top], &mut feed)? as usize]
                }
                End::Caller(arms) => choose(arms, caller),
                &End::Jump(block) => start(block, &recorder),
                End::Tables(goto) => {
                    let goto = goto.map_or(v2::Goto::NONE, |goto| {
                        v2::Goto::new(goto.popped as u32, links::maker(grammar, goto.symbol))
                    });
                    match v2::run_cold(
                        &segments,
                        &self.handovers,
                        goto,
                        &mut stack,
                        &mut feed,
                        &mut recorder,
                        (&mut races, &mut None),
                    )? {
                        0 => return Some(Derivation(recorder.steps)),
                        place => start(graph.handovers[place - 1].1, &recorder),
                    }
                }
                End::Accept => return Some(Derivation(recorder.steps)),
                End::Reject => return None,
            };
        }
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
    let (packed, tables) = (Packed::new(grammar, &automaton), Parser::new(grammar, &automaton));
    let operators =
        TerminalSet::from_ids(grammar.terminals.len(), grammar.terminals.ids().filter(|id| id.0 != 5));
    let (states, mut random) = (&automaton.states, fastrand::Rng::with_seed(rules.len() as u64));
    let firsts = states.ids().collect();
    let is_idle = |&id: &RuleId| grammar.rules[id].rhs.len() == 1 && id.0 % 7 != 6;
    let idle = RuleSet::from_ids(grammar.rules.len(), grammar.rules.ids().filter(is_idle));
    let mut some = |percent| {
        let chosen = states.ids().filter(|&id| random.u32(..100) < percent || states[id].symbol.is_none());
        BitSet::from_ids(states.len(), chosen)
    };
    let mut partial = |percent| Some(Heat { hot: some(percent), visited: some(50) });
    let runners =
        [(0, None), (3, None), (200, None), (0, partial(50)), (3, partial(90))].map(|(growth, heat)| {
            let (moves, aim) = (
                Moves::new(grammar, &automaton, &firsts, &idle, heat),
                [Aim::Size, Aim::Speed][growth.min(1)],
            );
            Runner::new(
                evaluate::graph(&moves, &roots::choose(&moves, growth), &operators, aim, 1 << 20).unwrap(),
                &packed,
            )
        });
    let mut accepted = 0;
    for input in inputs {
        let expected = tables.derive(grammar.start(), &input);
        for runner in &runners {
            assert_eq!(runner.run(grammar, &packed, &input), expected, "{rules}: {input:?}");
        }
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
fn agrees_with_the_tables_in_races() {
    let mut accepted = 0;
    for rules in (0..150).map(random_rules).chain(["S -> a S a | b S b | a | b".to_owned()]) {
        let mut grammar = grammar(&rules);
        grammar.unbounded = true;
        if automaton(&grammar).is_some_and(|automaton| automaton.race_limit != 0) {
            accepted += check_on(&rules, &grammar, all_strings(&grammar, 5));
        }
    }
    assert!(accepted > 100, "{accepted}");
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
        let firsts = automaton.states.ids().collect();
        let has_family = Moves::new(&grammar, &automaton, &firsts, &RuleSet::new(grammar.rules.len()), None)
            .family
            .values()
            .iter()
            .any(Option::is_some);
        assert_eq!(has_family, !rules.contains("E E"), "{rules}");
        let sampler = Sampler::new(&grammar, grammar.start(), |_| true).unwrap();
        let mut inputs: Vec<_> = (0..200).map(|_| sampler.sample(15, &mut random)).collect();
        inputs[100..].iter_mut().for_each(|input| _ = input.remove(random.usize(..input.len())));
        assert!(check_on(&rules, &grammar, inputs) > 50, "{rules}");
    }
}
