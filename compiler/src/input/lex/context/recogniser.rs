//! The rules as an LR(0) automaton that takes every way, for text that is lexed before there is a parser.

use mal_runtime::v2::context::{Action, Lexis, Moves};

use crate::base::{Id, IdVec, Limit, Limits};
use crate::grammar::{CoreId, Cores, Grammar, Item, NonterminalId, RuleId, Symbol, TerminalId};

pub(super) struct State {
    pub kernel: Vec<Item>,
    /// Sorted by symbol.
    pub transitions: Vec<(Symbol, CoreId)>,
    reductions: Vec<RuleId>,
}

pub(super) struct Recogniser {
    /// Those past the limit on states are left out. No parser can be built then either, unless it is raised.
    pub states: IdVec<CoreId, State>,
}

impl Recogniser {
    pub fn new(grammar: &Grammar) -> Self {
        let mut cores = Cores::new(grammar, &grammar.useful(&grammar.all_rules()));
        let (mut states, most) = (IdVec::default(), Limits::default().get(Limit::States));
        while states.len() < cores.len().min(most) {
            let core = CoreId::new(states.len());
            let mut transitions = cores.transitions(core);
            transitions.retain(|(_, target)| target.index() < most);
            states.push(State {
                kernel: cores.kernel(core).to_vec(),
                transitions,
                reductions: cores.reductions(core),
            });
        }
        Self { states }
    }

    fn target(&self, state: u32, symbol: Symbol) -> Option<u32> {
        let transitions = &self.states[CoreId(state)].transitions;
        let index = transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(transitions[index].1.0)
    }
}

pub(super) struct RecogniserMoves<'a> {
    recogniser: &'a Recogniser,
    grammar: &'a Grammar,
    lexis: &'a Lexis<'a>,
}

impl<'a> RecogniserMoves<'a> {
    pub fn new(recogniser: &'a Recogniser, grammar: &'a Grammar, lexis: &'a Lexis<'a>) -> Self {
        Self { recogniser, grammar, lexis }
    }
}

/// A state with no actions.
const DEAD: u32 = u32::MAX;

impl Moves for RecogniserMoves<'_> {
    fn lookahead(&self) -> usize {
        1
    }

    fn actions(&self, state: u32, known: &[u32], take: &mut impl FnMut(Action)) {
        let Some(State { kernel, reductions, .. }) = self.recogniser.states.values().get(state as usize)
        else {
            return;
        };
        let next = TerminalId(known[0]);
        if let Some(target) = self.recogniser.target(state, Symbol::Terminal(next)) {
            take(Action::Shift(target));
        } else if next == TerminalId::END
            && kernel.iter().any(|item| matches!(item, Item::Entry { done: true, .. }))
        {
            take(Action::Shift(DEAD));
        }
        for rule in reductions.iter().map(|&rule| &self.grammar.rules[rule]) {
            if self.lexis.may_follow(rule.lhs.0, next.0) {
                take(Action::Reduce { len: rule.rhs.len() as u32, made: rule.lhs.0 });
            }
        }
    }

    fn goto(&self, state: u32, made: u32) -> u32 {
        self.recogniser.target(state, Symbol::Nonterminal(NonterminalId(made))).unwrap_or(DEAD)
    }
}
