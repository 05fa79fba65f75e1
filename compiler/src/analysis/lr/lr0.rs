//! The whole LR(0) automaton of a sub-grammar whose rules are all useful.

use std::sync::OnceLock;

use super::{Action, CoreId, Cores, Item};
use crate::base::{Diagnostic, Id, IdVec, Limit, Limits, components};
use crate::grammar::{Grammar, NonterminalId, Properties, RuleSet, Symbol, TerminalId, TerminalSet};

pub(crate) struct Lr0<'g> {
    pub grammar: &'g Grammar,
    pub rules: RuleSet,
    pub properties: Properties,
    /// The terminals that can follow each nonterminal.
    pub(super) follow: IdVec<NonterminalId, TerminalSet>,
    /// The tokens that some rule reads as a name.
    pub(super) soft_keywords: TerminalSet,
    /// Numbered breadth first, when built from fresh `Cores`.
    pub cores: IdVec<CoreId, Core>,
    predecessors: OnceLock<IdVec<CoreId, Vec<CoreId>>>,
    last_tokens: OnceLock<TerminalSet>,
}

pub(crate) struct Core {
    pub kernel: Vec<Item>,
    /// The state that first led here, and the symbol that does. `None` for an entry.
    pub parent: Option<(CoreId, Symbol)>,
    /// Sorted by symbol, so terminals come first.
    pub transitions: Vec<(Symbol, CoreId)>,
    /// Each action with the next tokens that may allow it, sorted by action. They are SLR(1), until a
    /// `ConflictAnalysis` narrows them.
    pub candidates: Vec<(Action, TerminalSet)>,
}

impl<'g> Lr0<'g> {
    pub fn new(grammar: &'g Grammar, rules: &RuleSet, limits: &Limits) -> Result<Self, Diagnostic> {
        Self::complete(&mut Cores::new(grammar, rules), limits)
    }

    /// Builds the rest of `lazy`, whose numbers the result shares.
    pub fn complete(lazy: &mut Cores<'g>, limits: &Limits) -> Result<Self, Diagnostic> {
        let grammar = lazy.grammar;
        let properties = Properties::new(grammar, &lazy.rules);
        let follow = follow_sets(grammar, &lazy.rules, &properties);
        let set = |terminals: &mut dyn Iterator<Item = _>| {
            TerminalSet::from_ids(grammar.terminals.len(), terminals)
        };
        let mut parents = vec![None; lazy.len()];
        let mut cores = IdVec::default();
        while cores.len() < lazy.len() {
            let id = CoreId::new(cores.len());
            let transitions = lazy.transitions(id);
            limits.check(Limit::States, lazy.len()).map_err(|error| {
                error.at(
                    grammar.nonterminals[grammar.start()].span.clone(),
                    "in the automaton for this grammar",
                )
            })?;
            parents.resize(lazy.len(), None);
            for &(symbol, target) in &transitions {
                parents[target.index()].get_or_insert((id, symbol));
            }
            let shifts = set(&mut transitions.iter().map_while(|(symbol, _)| symbol.terminal()));
            let mut candidates = Vec::from_iter((!shifts.is_empty()).then_some((Action::Shift, shifts)));
            for rule in lazy.reductions(id) {
                candidates.push((Action::Reduce(rule), follow[grammar.rules[rule].lhs].clone()));
            }
            let kernel = lazy.kernel(id).to_vec();
            if kernel.iter().any(|item| matches!(item, Item::Entry { done: true, .. })) {
                candidates.push((Action::Accept, set(&mut [TerminalId::END].into_iter())));
            }
            cores.push(Core { kernel, parent: parents[id.index()], transitions, candidates });
        }
        let yielding = grammar.rules.values().iter().filter(|rule| rule.yields && rule.rhs.len() == 1);
        Ok(Self {
            grammar,
            rules: lazy.rules.clone(),
            properties,
            follow,
            soft_keywords: set(&mut yielding.filter_map(|rule| rule.rhs[0].terminal())),
            cores,
            predecessors: OnceLock::new(),
            last_tokens: OnceLock::new(),
        })
    }

    #[inline]
    pub fn goto(&self, core: CoreId, symbol: Symbol) -> Option<CoreId> {
        let transitions = &self.cores[core].transitions;
        transitions.binary_search_by_key(&symbol, |&(on, _)| on).ok().map(|at| transitions[at].1)
    }

    /// The states with a move to `core`, nearest to an entry first.
    pub fn predecessors(&self, core: CoreId) -> &[CoreId] {
        &self.predecessors.get_or_init(|| {
            let mut predecessors = IdVec::filled(self.cores.len(), Vec::new());
            for (id, core) in self.cores.iter() {
                core.transitions.iter().for_each(|&(_, target)| predecessors[target].push(id));
            }
            predecessors
        })[core]
    }

    /// At least the tokens that can end a sentence.
    pub(super) fn last_tokens(&self) -> &TerminalSet {
        self.last_tokens.get_or_init(|| {
            let ending =
                self.cores.iter().filter(|&(id, _)| self.actions(id, TerminalId::END).next().is_some());
            let tokens = ending.filter_map(|(_, core)| core.parent?.1.terminal());
            TerminalSet::from_ids(self.grammar.terminals.len(), tokens)
        })
    }

    /// The tokens that `core` can shift.
    pub(super) fn shifts(&self, core: CoreId) -> Option<&TerminalSet> {
        self.cores[core].candidates.first().filter(|first| first.0 == Action::Shift).map(|first| &first.1)
    }

    /// The states that can lie `depth` places under `core` on a stack.
    pub(super) fn ancestors(&self, core: CoreId, depth: u32) -> Vec<CoreId> {
        let mut cores = vec![core];
        for _ in 0..depth {
            cores = cores.iter().flat_map(|&core| self.predecessors(core)).copied().collect::<Vec<_>>();
            cores.sort();
            cores.dedup();
        }
        cores
    }

    /// The actions of `core` that `token` may allow.
    pub fn actions(&self, core: CoreId, token: TerminalId) -> impl Iterator<Item = Action> + '_ {
        self.cores[core].candidates.iter().filter(move |(_, tokens)| tokens.contains(token)).map(|c| c.0)
    }

    /// The tokens that may allow two actions of `core`.
    pub fn contested(&self, core: CoreId) -> TerminalSet {
        let mut seen = TerminalSet::new(self.grammar.terminals.len());
        let mut contested = seen.clone();
        for (_, tokens) in &self.cores[core].candidates {
            contested.union_with(&seen.intersection(tokens));
            seen.union_with(tokens);
        }
        contested
    }

    /// Whether `core` is only reached by reading a keyword as a name.
    pub(super) fn only_yields(&self, core: CoreId) -> bool {
        let yields =
            |item: &Item| matches!(item, Item::Rule { rule, .. } if self.grammar.rules[*rule].yields);
        self.cores[core].kernel.iter().all(yields)
    }

    /// An entry point, and a shortest run of symbols from it to `core`.
    pub fn path(&self, mut core: CoreId) -> (NonterminalId, Vec<Symbol>) {
        let mut symbols = Vec::new();
        while let Some((parent, symbol)) = self.cores[core].parent {
            symbols.push(symbol);
            core = parent;
        }
        symbols.reverse();
        (self.grammar.starts[core.index()], symbols)
    }

    /// Whether some choice of actions reduces for ever: round a cycle of rules, or piling up empty phrases.
    pub(super) fn may_loop(&self) -> bool {
        let (grammar, properties) = (self.grammar, &self.properties);
        let mut units = IdVec::filled(grammar.nonterminals.len(), Vec::new());
        for rule in self.rules.iter().map(|id| &grammar.rules[id]) {
            let solid: Vec<_> = rule.rhs.iter().copied().filter(|&x| !properties.is_nullable(x)).collect();
            if solid.len() <= 1 {
                let alone = if solid.is_empty() { &rule.rhs } else { &solid };
                units[rule.lhs].extend(alone.iter().filter_map(|symbol| symbol.nonterminal()));
            }
        }
        let empty_moves = |core: &Core| {
            core.transitions
                .iter()
                .filter(|(symbol, _)| properties.is_nullable(*symbol))
                .map(|t| t.1)
                .collect::<Vec<_>>()
        };
        has_cycle(&units)
            || !properties.nullable.is_empty()
                && has_cycle(&self.cores.values().iter().map(empty_moves).collect())
    }
}

fn follow_sets(
    grammar: &Grammar,
    rules: &RuleSet,
    properties: &Properties,
) -> IdVec<NonterminalId, TerminalSet> {
    let mut follow = IdVec::filled(grammar.nonterminals.len(), TerminalSet::new(grammar.terminals.len()));
    let mut ends = IdVec::filled(grammar.nonterminals.len(), Vec::new());
    for &start in &grammar.starts {
        follow[start].insert(TerminalId::END);
    }
    for rule in rules.iter().map(|id| &grammar.rules[id]) {
        for (index, symbol) in rule.rhs.iter().enumerate() {
            let Some(inner) = symbol.nonterminal() else { continue };
            if properties.add_first(rule.rhs[index + 1..].iter().copied(), &mut follow[inner]) {
                ends[rule.lhs].push(inner);
            }
        }
    }
    follow.propagate(&ends);
    follow
}

fn has_cycle<I: Id>(edges: &IdVec<I, Vec<I>>) -> bool {
    components(edges).iter().any(|component| component.cyclic)
}
