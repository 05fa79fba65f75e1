//! The shortest text of each symbol, and the shortest sentence around it (Knuth 1977).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::base::IdVec;
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId, TerminalKind};

/// A number of tokens, except that what would make a poor example counts for more.
pub(super) type Length = u64;

/// Lengths stop growing here, far from overflow.
const LONGEST: Length = 1 << 32;

/// The `!` of recovery is no text, so an example holds it only if it must.
const RECOVERY: Length = 20;

/// A symbol in a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub rule: RuleId,
    pub index: usize,
}

pub(super) struct Shortest<'g> {
    grammar: &'g Grammar,
    inside: IdVec<NonterminalId, Option<(Length, RuleId)>>,
    /// An entry point has no place.
    outside: IdVec<NonterminalId, Option<(Length, Option<Place>)>>,
    places: FxHashMap<Symbol, Vec<Place>>,
}

impl<'g> Shortest<'g> {
    /// All of `rules` must be useful.
    pub fn new(grammar: &'g Grammar, rules: &RuleSet) -> Self {
        let mut places: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rule in rules.iter() {
            for (index, &symbol) in grammar.rules[rule].rhs.iter().enumerate() {
                places.entry(symbol).or_default().push(Place { rule, index });
            }
        }
        let count = grammar.nonterminals.len();
        let mut shortest =
            Self { grammar, inside: IdVec::filled(count, None), outside: IdVec::filled(count, None), places };
        shortest.find_inside(rules);
        shortest.find_outside(rules);
        shortest
    }

    pub fn length(&self, symbol: Symbol) -> Length {
        match symbol {
            Symbol::Nonterminal(id) => self.inside[id].map_or(LONGEST, |inside| inside.0),
            Symbol::Terminal(TerminalId::END) => 0,
            Symbol::Terminal(id) if self.grammar.terminals[id].kind == TerminalKind::Error => RECOVERY,
            Symbol::Terminal(_) => 1,
        }
    }

    pub fn total(&self, symbols: &[Symbol]) -> Length {
        symbols.iter().fold(0, |total, &symbol| total.saturating_add(self.length(symbol)))
    }

    /// The rule that begins the shortest text of `id`.
    pub fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.inside[id].map(|inside| inside.1)
    }

    /// How much the shortest sentence around `id` adds to it, and where `id` stands there.
    pub fn context(&self, id: NonterminalId) -> (Length, Option<Place>) {
        self.outside[id].unwrap_or((LONGEST, None))
    }

    pub fn places(&self, symbol: Symbol) -> &[Place] {
        self.places.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// The shortest text of `symbols`, which must not be too long to hold.
    pub fn text(&self, symbols: &[Symbol]) -> Vec<TerminalId> {
        let (mut tokens, mut pending) = (Vec::new(), Vec::from_iter(symbols.iter().rev()));
        while let Some(&symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(token) => tokens.push(token),
                // An empty tree can be exponentially large too.
                Symbol::Nonterminal(id) => {
                    if let Some((1.., rule)) = self.inside[id] {
                        pending.extend(self.grammar.rules[rule].rhs.iter().rev());
                    }
                }
            }
        }
        tokens
    }

    /// The shortest sentence around `id`: its entry point, the tokens before `id`, and those after.
    pub fn surroundings(&self, mut id: NonterminalId) -> (NonterminalId, Vec<TerminalId>, Vec<TerminalId>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some(Place { rule, index }) = self.context(id).1 {
            let rule = &self.grammar.rules[rule];
            before.splice(..0, rule.rhs[..index].iter().copied());
            after.extend(&rule.rhs[index + 1..]);
            id = rule.lhs;
        }
        (id, self.text(&before), self.text(&after))
    }

    fn find_inside(&mut self, rules: &RuleSet) {
        let grammar = self.grammar;
        // A keyword read as a name would confuse, and names and numbers can be told apart where keywords cannot.
        let entry = |this: &Self, id: RuleId| {
            let rule = &grammar.rules[id];
            let is_literal = |token: TerminalId| grammar.terminals[token].kind == TerminalKind::Literal;
            let has_literal = rule.rhs.iter().any(|symbol| symbol.terminal().is_some_and(is_literal));
            Reverse((this.total(&rule.rhs) + Length::from(rule.yields), has_literal, id))
        };
        let mut missing: IdVec<RuleId, _> =
            grammar.rules.ids().map(|rule| grammar.nonterminals_in(rule).count()).collect();
        let mut ready: BinaryHeap<_> =
            rules.iter().filter(|&rule| missing[rule] == 0).map(|rule| entry(self, rule)).collect();
        while let Some(Reverse((length, _, rule))) = ready.pop() {
            let lhs = grammar.rules[rule].lhs;
            if self.inside[lhs].is_none() {
                self.inside[lhs] = Some((length.min(LONGEST), rule));
                for place in self.places(Symbol::Nonterminal(lhs)) {
                    missing[place.rule] -= 1;
                    if missing[place.rule] == 0 {
                        ready.push(entry(self, place.rule));
                    }
                }
            }
        }
    }

    fn find_outside(&mut self, rules: &RuleSet) {
        let grammar = self.grammar;
        let mut ready: BinaryHeap<_> =
            grammar.starts.iter().map(|&start| Reverse((0, None, start))).collect();
        while let Some(Reverse((length, place, id))) = ready.pop() {
            if self.outside[id].is_some() {
                continue;
            }
            self.outside[id] = Some((length.min(LONGEST), place));
            for &rule in grammar.rules_of(id).iter().filter(|&&rule| rules.contains(rule)) {
                let rhs = &grammar.rules[rule].rhs;
                let total = self.total(rhs);
                for (index, &symbol) in rhs.iter().enumerate() {
                    let Symbol::Nonterminal(inner) = symbol else { continue };
                    let length = length.saturating_add(total - self.length(symbol));
                    ready.push(Reverse((length, Some(Place { rule, index }), inner)));
                }
            }
        }
    }
}
