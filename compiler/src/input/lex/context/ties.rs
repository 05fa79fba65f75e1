//! Finds a place where the parser can take both of two tokens that match the same text.
//!
//! This builds the canonical LR(1) states for just those two lookaheads, so the answer is exact.

use rustc_hash::FxHashSet;

use super::recogniser::Recogniser;
use crate::base::{Diagnostic, Diagnostics, Error, Id, IdVec, Limit, Limits};
use crate::grammar::{CoreId, Grammar, Item, LexerSpec, NonterminalId, Properties, Symbol, TerminalId, Tie};

/// A set of the two tokens.
type Mask = u8;
const BOTH: Mask = 3;

/// Reports each tie that some context leaves open.
pub(crate) fn check_ties(
    grammar: &Grammar,
    spec: &LexerSpec,
    limits: &Limits,
    errors: &mut Diagnostics,
) -> Result<(), Error> {
    let Some(lexing) = spec.lexing.as_ref().filter(|lexing| !lexing.ties.is_empty()) else { return Ok(()) };
    let (recogniser, rules) = (Recogniser::new(grammar), grammar.useful(&grammar.all_rules()));
    let properties = Properties::new(grammar, &rules);
    let mut checked = FxHashSet::default();
    for Tie { entries, text } in &lexing.ties {
        let [first, second] = entries.map(|index| &spec.entries[index]);
        let (Some(one), Some(other)) = (first.terminal, second.terminal) else { continue };
        if !checked.insert((one.min(other), one.max(other))) {
            continue;
        }
        let search =
            Search { grammar, properties: &properties, recogniser: &recogniser, tokens: [one, other] };
        let Some(prefix) = search.prefix(limits)? else { continue };
        let prefix: Vec<_> = prefix.into_iter().map(|symbol| grammar.symbol_text(symbol)).collect();
        let place = if prefix.is_empty() {
            "at the start".to_owned()
        } else {
            format!("after `{}`", prefix.join(" "))
        };
        errors.push(
            Diagnostic::error(format!(
                "two tokens overlap, and the context does not part them: both match {text:?}"
            ))
            .at(second.span.clone(), "this one")
            .at(first.span.clone(), "and this one")
            .note(format!("the parser can take either {place}"))
            .help("make them differ, or put `#[priority(1)]` before the one that should win"),
        );
    }
    errors.check()
}

struct Search<'a> {
    grammar: &'a Grammar,
    properties: &'a Properties,
    recogniser: &'a Recogniser,
    tokens: [TerminalId; 2],
}

/// A core, and the tokens that can follow each item of its kernel.
type State = (CoreId, Vec<Mask>);

impl Search<'_> {
    /// The fewest symbols that both tokens can follow.
    fn prefix(&self, limits: &Limits) -> Result<Option<Vec<Symbol>>, Diagnostic> {
        let entries = (0..self.grammar.starts.len()).map(|index| ((CoreId::new(index), vec![0]), None));
        let mut states: Vec<(State, Option<(usize, Symbol)>)> = entries.collect();
        let (mut seen, mut index) = (FxHashSet::default(), 0);
        while let Some(((core, masks), _)) = states.get(index).cloned() {
            let state = &self.recogniser.states[core];
            let items = state.kernel.iter().zip(&masks);
            if items.fold(0, |next, (item, &mask)| next | self.first(item.rest(self.grammar), mask)) == BOTH {
                let path = std::iter::successors(states[index].1, |&(parent, _)| states[parent].1);
                let mut prefix: Vec<_> = path.map(|(_, symbol)| symbol).collect();
                prefix.reverse();
                return Ok(Some(prefix));
            }
            let predicted = self.predicted(&state.kernel, &masks);
            for &(symbol, target) in &state.transitions {
                let inherited = |item: &Item| match *item {
                    Item::Rule { rule, dot: 1 } => predicted[self.grammar.rules[rule].lhs].unwrap_or(0),
                    Item::Rule { rule, dot } => state
                        .kernel
                        .binary_search(&Item::Rule { rule, dot: dot - 1 })
                        .map_or(0, |at| masks[at]),
                    Item::Entry { .. } => 0,
                };
                let next: State =
                    (target, self.recogniser.states[target].kernel.iter().map(inherited).collect());
                if seen.insert(next.clone()) {
                    states.push((next, Some((index, symbol))));
                }
            }
            limits.check(Limit::States, states.len())?;
            index += 1;
        }
        Ok(None)
    }

    /// Those of the tokens that can begin `symbols`, when those of `after` can follow.
    fn first(&self, symbols: impl Iterator<Item = Symbol>, after: Mask) -> Mask {
        let mut mask = 0;
        for symbol in symbols {
            for (bit, token) in [1, 2].into_iter().zip(self.tokens) {
                if self.properties.can_begin([symbol], token) {
                    mask |= bit;
                }
            }
            if !self.properties.is_nullable(symbol) {
                return mask;
            }
        }
        mask | after
    }

    /// For each nonterminal that a state predicts, the tokens that can follow it.
    fn predicted(&self, kernel: &[Item], masks: &[Mask]) -> IdVec<NonterminalId, Option<Mask>> {
        let mut predicted = IdVec::filled(self.grammar.nonterminals.len(), None);
        let mut pending: Vec<_> = kernel.iter().copied().zip(masks.iter().copied()).collect();
        while let Some((item, after)) = pending.pop() {
            let mut rest = item.rest(self.grammar);
            let Some(Symbol::Nonterminal(next)) = rest.next() else { continue };
            let mask = self.first(rest, after) | predicted[next].unwrap_or(0);
            if predicted[next].replace(mask) != Some(mask) {
                pending.extend(
                    self.grammar.rules_of(next).iter().map(|&rule| (Item::Rule { rule, dot: 0 }, mask)),
                );
            }
        }
        predicted
    }
}
