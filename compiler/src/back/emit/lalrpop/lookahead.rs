//! The tokens on which each state of a finished automaton may reduce, for one entry point.
//!
//! This is LALR(1) by the relations `includes` and `lookback` of DeRemer and Pennello (1982). The analysis needs it
//! only where a state has a choice, and for all entry points together. lalrpop's errors depend on it in every state.

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Automaton, StateId};
use crate::base::{BitSet, Components, Id, IdVec, Interner, define_id};
use crate::grammar::{Grammar, Item, NonterminalId, Properties, RuleId, Symbol, TerminalId, TerminalSet};

define_id!(GotoId);

/// For each state that the entry point reaches, its reductions and their tokens.
pub(super) type Lookaheads = IdVec<StateId, Option<Vec<(RuleId, TerminalSet)>>>;

pub(super) fn lookaheads(
    grammar: &Grammar,
    automaton: &Automaton,
    properties: &Properties,
    entry: StateId,
) -> Lookaheads {
    let mut reductions: Lookaheads = IdVec::filled(automaton.states.len(), None);
    let (mut ids, mut gotos) = (Interner::<GotoId, _>::default(), Vec::new());
    let mut follow = IdVec::<GotoId, _>::default();
    for state in reachable(automaton, entry).iter() {
        reductions[state] = Some(Vec::new());
        for &(lhs, target) in &automaton.states[state].gotos {
            gotos.push((ids.intern((state, lhs)), state, lhs));
            follow.push(reads(grammar, &automaton.states[target].kernel, properties));
        }
    }
    let mut includes = IdVec::<GotoId, Vec<GotoId>>::filled(follow.len(), Vec::new());
    let mut lookback = Vec::new();
    for &(id, from, lhs) in &gotos {
        for &rule in grammar.rules_of(lhs).iter().filter(|&&rule| automaton.rules.contains(rule)) {
            let on_last = |state, last| includes[ids.intern((state, last))].push(id);
            if let Some(end) = walk(automaton, from, &grammar.rules[rule].rhs, properties, on_last) {
                lookback.push((end, rule, id));
            }
        }
    }
    spread(&mut follow, &includes);
    let mut places = FxHashMap::default();
    for (state, rule, id) in lookback {
        let own = reductions[state].get_or_insert_default();
        let place = *places.entry((state.index(), rule)).or_insert_with(|| {
            own.push((rule, TerminalSet::new(grammar.terminals.len())));
            own.len() - 1
        });
        own[place].1.union_with(&follow[id]);
    }
    reductions
}

/// Adds to the set of each goto those of all that it includes, directly or not.
fn spread(follow: &mut IdVec<GotoId, TerminalSet>, includes: &IdVec<GotoId, Vec<GotoId>>) {
    for members in Components::new(includes.len(), |id| includes[id].iter().copied()).iter() {
        let mut all = follow[members[0]].clone();
        for &id in members.iter().chain(members.iter().flat_map(|&member| &includes[member])) {
            all.union_with(&follow[id]);
        }
        for &member in members {
            follow[member] = all.clone();
        }
    }
}

fn reachable(automaton: &Automaton, entry: StateId) -> BitSet<StateId> {
    let (mut seen, mut pending) = (BitSet::new(automaton.states.len()), vec![entry]);
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let state = &automaton.states[id];
            pending.extend(
                state.shifts.iter().map(|shift| shift.1).chain(state.gotos.iter().map(|goto| goto.1)),
            );
        }
    }
    seen
}

/// The tokens that can come next within the items of a state.
fn reads(grammar: &Grammar, kernel: &[Item], properties: &Properties) -> TerminalSet {
    let mut tokens = TerminalSet::new(grammar.terminals.len());
    for &item in kernel {
        if properties.add_first(item.rest(grammar), &mut tokens) && matches!(item, Item::Entry { .. }) {
            tokens.insert(TerminalId::END);
        }
    }
    tokens
}

/// The state that `symbols` lead to. `on_last` sees each goto on the way after which the rest can be empty.
fn walk(
    automaton: &Automaton,
    mut state: StateId,
    symbols: &[Symbol],
    properties: &Properties,
    mut on_last: impl FnMut(StateId, NonterminalId),
) -> Option<StateId> {
    let last_solid = symbols.iter().rposition(|&symbol| !properties.is_nullable(symbol)).unwrap_or(0);
    for (index, &symbol) in symbols.iter().enumerate() {
        state = match symbol {
            Symbol::Terminal(terminal) => automaton.states[state].shift(terminal)?,
            Symbol::Nonterminal(nonterminal) => {
                let target = automaton.states[state].goto(nonterminal)?;
                if index >= last_solid {
                    on_last(state, nonterminal);
                }
                target
            }
        };
    }
    Some(state)
}
