//! LR(0) states, built on demand. A state keeps its number however many are added.

use rustc_hash::FxHashMap;

use super::{Grammar, NonterminalId, RuleId, RuleSet, Symbol};
use crate::base::{BitSet, Id, IdVec, Interner, define_id};

define_id!(
    /// An LR(0) state. The first ones are the entries, in the order of `Grammar::starts`.
    pub(crate) CoreId
);
define_id!(ClosureId);

/// A rule with a dot in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    Rule {
        rule: RuleId,
        dot: u32,
    },
    /// Before the start symbol of an entry point, or `done` with it.
    Entry {
        start: NonterminalId,
        done: bool,
    },
}

/// What a kernel predicts. Large grammars have far fewer of these than states.
struct Closure {
    predicted: BitSet<NonterminalId>,
    /// Each symbol that starts a predicted rule, with where it leads when no kernel item moves on it too.
    /// Filled on first use.
    moves: Option<Vec<(Symbol, Option<CoreId>)>>,
}

pub(crate) struct Cores<'g> {
    pub grammar: &'g Grammar,
    pub rules: RuleSet,
    kernels: Interner<CoreId, Vec<Item>>,
    closure_of: FxHashMap<CoreId, ClosureId>,
    closure_ids: FxHashMap<Vec<NonterminalId>, ClosureId>,
    closures: IdVec<ClosureId, Closure>,
    starting_with: FxHashMap<Symbol, Vec<RuleId>>,
    left_corners: IdVec<NonterminalId, Vec<Symbol>>,
    empty_rules: Vec<RuleId>,
}

impl Item {
    /// The symbols after the dot, of which an entry item has its start symbol or none.
    pub fn rest(self, grammar: &Grammar) -> impl Iterator<Item = Symbol> + '_ {
        let (entry, symbols) = match self {
            Item::Rule { rule, dot } => (None, &grammar.rules[rule].rhs[dot as usize..]),
            Item::Entry { start, done } => ((!done).then_some(Symbol::Nonterminal(start)), &[][..]),
        };
        entry.into_iter().chain(symbols.iter().copied())
    }

    fn advanced(self) -> Self {
        match self {
            Item::Rule { rule, dot } => Item::Rule { rule, dot: dot + 1 },
            Item::Entry { start, .. } => Item::Entry { start, done: true },
        }
    }
}

impl<'g> Cores<'g> {
    pub fn new(grammar: &'g Grammar, rules: &RuleSet) -> Self {
        let mut starting_with: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut left_corners = IdVec::filled(grammar.nonterminals.len(), Vec::new());
        let mut empty_rules = Vec::new();
        for id in rules.iter() {
            let rule = &grammar.rules[id];
            match rule.rhs.first() {
                Some(&corner) => {
                    starting_with.entry(corner).or_default().push(id);
                    left_corners[rule.lhs].push(corner);
                }
                None => empty_rules.push(id),
            }
        }
        for corners in left_corners.values_mut() {
            corners.sort();
            corners.dedup();
        }
        let mut kernels = Interner::default();
        for &start in &grammar.starts {
            kernels.intern(vec![Item::Entry { start, done: false }]);
        }
        Self {
            grammar,
            rules: rules.clone(),
            kernels,
            closure_of: FxHashMap::default(),
            closure_ids: FxHashMap::default(),
            closures: IdVec::default(),
            starting_with,
            left_corners,
            empty_rules,
        }
    }

    pub fn entry(grammar: &Grammar, start: NonterminalId) -> CoreId {
        CoreId::new(grammar.starts.iter().position(|&other| other == start).expect("an entry point"))
    }

    /// The state before `start`, which need not be an entry point.
    #[cfg(feature = "parse")]
    pub fn before(&mut self, start: NonterminalId) -> CoreId {
        self.kernels.intern(vec![Item::Entry { start, done: false }])
    }

    pub fn len(&self) -> usize {
        self.kernels.len()
    }

    pub fn kernel(&self, core: CoreId) -> &[Item] {
        &self.kernels[core]
    }

    /// The state after `symbol`, which has an empty kernel if `core` has no move on it.
    pub fn goto(&mut self, core: CoreId, symbol: Symbol) -> CoreId {
        let closure = self.closure(core);
        let (grammar, predicted) = (self.grammar, &self.closures[closure].predicted);
        let moved = self.kernels[core].iter().filter(|item| item.rest(grammar).next() == Some(symbol));
        let begun = self.starting_with.get(&symbol).into_iter().flatten();
        let begun = begun.filter(|&&rule| predicted.contains(grammar.rules[rule].lhs));
        let mut kernel: Vec<_> =
            moved.map(|item| item.advanced()).chain(begun.map(|&rule| Item::Rule { rule, dot: 1 })).collect();
        kernel.sort();
        self.kernels.intern(kernel)
    }

    /// Every move out of `core`, sorted by symbol.
    pub fn transitions(&mut self, core: CoreId) -> Vec<(Symbol, CoreId)> {
        let mut own: Vec<_> = self.kernels[core].iter().filter_map(|i| i.rest(self.grammar).next()).collect();
        own.sort();
        own.dedup();
        let closure = self.closure(core);
        let mut moves = self.closures[closure].moves.take().unwrap_or_else(|| {
            let predicted = self.closures[closure].predicted.iter();
            let mut moves: Vec<_> =
                predicted.flat_map(|a| &self.left_corners[a]).map(|&x| (x, None)).collect();
            moves.sort_by_key(|&(symbol, _)| symbol);
            moves.dedup();
            moves
        });
        let mut transitions = Vec::with_capacity(own.len() + moves.len());
        let mut own = own.into_iter().peekable();
        for (symbol, shared) in &mut moves {
            while let Some(own) = own.next_if(|own| own < symbol) {
                transitions.push((own, self.goto(core, own)));
            }
            let target = match own.next_if_eq(symbol) {
                Some(own) => self.goto(core, own),
                None => *shared.get_or_insert_with(|| self.goto(core, *symbol)),
            };
            transitions.push((*symbol, target));
        }
        transitions.extend(own.map(|own| (own, self.goto(core, own))));
        self.closures[closure].moves = Some(moves);
        transitions
    }

    /// The rules that are complete in `core`, in order.
    pub fn reductions(&mut self, core: CoreId) -> Vec<RuleId> {
        let closure = self.closure(core);
        let (rules, predicted) = (&self.grammar.rules, &self.closures[closure].predicted);
        let complete = self.kernels[core].iter().filter_map(|&item| match item {
            Item::Rule { rule, dot } if dot as usize == rules[rule].rhs.len() => Some(rule),
            _ => None,
        });
        let empty = self.empty_rules.iter().copied().filter(|&rule| predicted.contains(rules[rule].lhs));
        let mut reductions: Vec<_> = complete.chain(empty).collect();
        reductions.sort();
        reductions
    }

    fn closure(&mut self, core: CoreId) -> ClosureId {
        if let Some(&closure) = self.closure_of.get(&core) {
            return closure;
        }
        let next = self.kernels[core].iter().filter_map(|item| item.rest(self.grammar).next());
        let mut seeds: Vec<_> = next.filter_map(Symbol::nonterminal).collect();
        seeds.sort();
        seeds.dedup();
        let closure = *self.closure_ids.entry(seeds).or_insert_with_key(|seeds| {
            let mut predicted = BitSet::from_ids(self.grammar.nonterminals.len(), seeds.iter().copied());
            let mut pending = seeds.clone();
            while let Some(lhs) = pending.pop() {
                let corners = self.left_corners[lhs].iter().filter_map(|corner| corner.nonterminal());
                pending.extend(corners.filter(|&corner| predicted.insert(corner)));
            }
            self.closures.push(Closure { predicted, moves: None })
        });
        self.closure_of.insert(core, closure);
        closure
    }
}
