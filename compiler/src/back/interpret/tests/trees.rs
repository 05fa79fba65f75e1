//! The runtime's trees, built either way, against the derivation that they stand for.

use mal_runtime::Node;
use mal_runtime::v1::{self, TreeBuilder};

use super::drivers::{lexemes, tables};
use super::machine::scramble;
use super::*;
use crate::back::interpret::moves::symbol_number;
use crate::grammar::testing::all_strings;

/// Each node as its symbol's number, its span and its children.
fn outline(node: Node<'_, '_, [u8]>) -> String {
    format!("({} {:?}{})", node.name(), node.span(), String::from_iter(node.children().map(outline)))
}

fn expected_outline(grammar: &Grammar, derivation: &Derivation, tokens: &[TerminalId]) -> String {
    let (mut stack, mut end) = (Vec::<(usize, String)>::new(), 0);
    for (index, step) in derivation.0.iter().enumerate() {
        let Step::Reduce(rule) = *step else {
            stack.push((end, format!("({} {:?})", tokens[end].0, end..end + 1)));
            end += 1;
            continue;
        };
        let rule = &grammar.rules[rule];
        let children = stack.split_off(stack.len() - rule.rhs.len());
        let start = children.first().map_or(end, |first| first.0);
        let mut text = String::from_iter(children.into_iter().map(|child| child.1));
        if !grammar.nonterminals[rule.lhs].hidden || index + 1 == derivation.0.len() {
            text =
                format!("({} {:?}{text})", symbol_number(grammar, Symbol::Nonterminal(rule.lhs)), start..end);
        }
        stack.push((start, text));
    }
    stack.remove(0).1
}

/// Whether `tokens` parse.
fn check(parser: &Parser, tables: &'static v1::Tables, tokens: &[TerminalId]) -> bool {
    let (grammar, input) = (parser.grammar, vec![b'x'; tokens.len()]);
    let fused = v1::parse_tree::<_, _, ()>(tables, 0, &input[..], lexemes(tokens));
    let mut builder = TreeBuilder::new(tables, &input[..]);
    let stepwise = v1::parse(tables, 0, lexemes(tokens), &mut builder).map(|()| builder.finish());
    assert_eq!(fused, stepwise, "{tokens:?}");
    let expected =
        parser.derive(grammar.start(), tokens).map(|found| expected_outline(grammar, &found, tokens));
    for tree in [fused, stepwise] {
        assert_eq!(tree.ok().map(|tree| outline(tree.root())), expected, "{tokens:?}");
    }
    expected.is_some()
}

#[test]
fn a_tree_shows_its_derivation_without_the_hidden_phrases() {
    let (mut random, mut parsed) = (fastrand::Rng::with_seed(5), 0);
    for (seed, (_, mut grammar, mut automaton)) in random_automata(0..200).enumerate() {
        if !automaton.exact {
            scramble(&grammar, &mut automaton, seed as u64);
        }
        grammar.nonterminals.values_mut().iter_mut().for_each(|phrase| phrase.hidden = random.u8(..4) == 0);
        let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
        for tokens in all_strings(&grammar, if automaton.may_loop { 1 } else { 4 }) {
            parsed += usize::from(check(&parser, tables, &tokens));
        }
    }
    assert!(parsed > 200, "{parsed}");
}

#[test]
fn chains_of_unit_rules_of_any_length_cross_batches() {
    for length in [1, 7, 8, 9, 20] {
        let chain = String::from_iter((0..length).map(|link| format!("; N{link} -> N{}", link + 1)));
        let grammar = grammar(&format!("S -> N0 | S N0{chain}; N{length} -> a | b c"));
        let automaton = automaton(&grammar);
        let (parser, tables) = (Parser::new(&grammar, &automaton), tables(&grammar, &automaton));
        assert!(tables.states.len() < automaton.states.len(), "some states are fused away");
        assert!(check(&parser, tables, &words(&grammar, &"a b c ".repeat(100))));
    }
}
