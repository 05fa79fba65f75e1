//! A grammar in binary normal form (Lange and Leiß 2009), and a chart of its symbols by span.
//!
//! `A -> X Y Z` becomes `A -> ⟨X Y⟩ Z` and `⟨X Y⟩ -> X Y`, and rules share their prefixes. Unit and empty rules
//! stay, so the size is linear and trees correspond one to one: a forest over these symbols is already a forest of
//! the original grammar. `cky` parses in this form; the agenda strategies and `glr` record their work in it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Diagnostic, Id, IdVec, Limits, define_id};
use crate::chart::packer::{DraftId, Packer};
use crate::chart::{Forest, Label};
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId};

define_id!(
    /// A terminal, a nonterminal, or a prefix of two or more symbols.
    pub(in crate::chart) PartId
);

/// `parent -> left right`, where a unit rule has no `left` and an empty rule neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::chart) struct Join {
    pub parent: PartId,
    /// Present if `parent` is a nonterminal.
    pub rule: Option<RuleId>,
    pub left: Option<PartId>,
    pub right: Option<PartId>,
}

pub(in crate::chart) struct Binary {
    pub labels: IdVec<PartId, Label>,
    terminals: usize,
    /// For each rule, the step over each of its symbols. That over the first of several builds nothing.
    pub steps: IdVec<RuleId, Vec<(PartId, Option<Join>)>>,
    pub lhs: IdVec<RuleId, PartId>,
    pub rules_of: IdVec<PartId, Vec<RuleId>>,
    pub rules: Vec<RuleId>,
}

impl Binary {
    pub fn new(grammar: &Grammar, rules: &RuleSet) -> Self {
        let tokens = grammar.terminals.ids().map(Label::Token);
        let labels: IdVec<PartId, _> = tokens.chain(grammar.nonterminals.ids().map(Label::Phrase)).collect();
        let mut binary = Self {
            rules_of: IdVec::filled(labels.len(), Vec::new()),
            labels,
            terminals: grammar.terminals.len(),
            steps: IdVec::filled(grammar.rules.len(), Vec::new()),
            lhs: IdVec::default(),
            rules: rules.iter().collect(),
        };
        binary.lhs = grammar.rules.values().iter().map(|rule| binary.phrase(rule.lhs)).collect();
        let mut prefixes = FxHashMap::default();
        for id in rules.iter() {
            let (lhs, rhs) = (binary.lhs[id], &grammar.rules[id].rhs);
            binary.rules_of[lhs].push(id);
            let mut left = None;
            for (index, &symbol) in rhs.iter().enumerate() {
                let part = match symbol {
                    Symbol::Terminal(terminal) => Self::token(terminal),
                    Symbol::Nonterminal(nonterminal) => binary.phrase(nonterminal),
                };
                let join = if index + 1 == rhs.len() {
                    Some(Join { parent: lhs, rule: Some(id), left, right: Some(part) })
                } else {
                    left.map(|_| {
                        let parent = *prefixes
                            .entry((left, part))
                            .or_insert_with(|| binary.labels.push(Label::Prefix));
                        Join { parent, rule: None, left, right: Some(part) }
                    })
                };
                left = Some(join.map_or(part, |join| join.parent));
                binary.steps[id].push((part, join));
            }
        }
        binary
    }

    pub fn token(terminal: TerminalId) -> PartId {
        PartId(terminal.0)
    }

    pub fn phrase(&self, nonterminal: NonterminalId) -> PartId {
        PartId::new(self.terminals + nonterminal.index())
    }

    /// The symbol after a rule's first `dot`.
    pub fn next(&self, rule: RuleId, dot: u32) -> Option<PartId> {
        self.steps[rule].get(dot as usize).map(|step| step.0)
    }

    /// What is built when a rule's dot gets to `dot`.
    pub fn join(&self, rule: RuleId, dot: u32) -> Option<Join> {
        match (&self.steps[rule][..], dot) {
            ([], _) => Some(Join { parent: self.lhs[rule], rule: Some(rule), left: None, right: None }),
            (_, 0) => None,
            (steps, _) => steps[dot as usize - 1].1,
        }
    }
}

/// The parts found so far, by span.
pub(super) struct Spans<'a> {
    binary: &'a Binary,
    packer: Packer,
    nodes: FxHashMap<(PartId, u32, u32), DraftId>,
    families: FxHashSet<(DraftId, Option<RuleId>, DraftId, DraftId)>,
}

impl<'a> Spans<'a> {
    pub fn new(binary: &'a Binary) -> Self {
        let mut packer = Packer::default();
        packer.reset();
        Self { binary, packer, nodes: FxHashMap::default(), families: FxHashSet::default() }
    }

    pub fn size(&self) -> usize {
        self.packer.size()
    }

    pub fn contains(&self, part: PartId, start: u32, end: u32) -> bool {
        self.nodes.contains_key(&(part, start, end))
    }

    fn node(&mut self, part: PartId, start: u32, end: u32) -> DraftId {
        let label = self.binary.labels[part];
        *self.nodes.entry((part, start, end)).or_insert_with(|| self.packer.node(label, start, end))
    }

    /// Records that `join` covers `start..end`, its right part from `split` on. Returns whether its parent is new.
    pub fn add(&mut self, join: Join, start: u32, split: u32, end: u32) -> bool {
        let left = join.left.map_or(DraftId::NONE, |part| self.node(part, start, split));
        let right = join.right.map_or(DraftId::NONE, |part| self.node(part, split, end));
        let fresh = self.packer.next_id();
        let parent = self.node(join.parent, start, end);
        if self.families.insert((parent, join.rule, left, right)) {
            self.packer.link(parent, join.rule, left, right);
        }
        parent == fresh
    }

    /// The forest, if `start` covers all `length` tokens.
    pub fn finish(
        mut self,
        start: NonterminalId,
        length: usize,
        limits: &Limits,
    ) -> Result<Option<Forest>, Diagnostic> {
        let root = self.nodes.get(&(self.binary.phrase(start), 0, length as u32));
        root.map(|&root| self.packer.finish(root, limits, |_, _| {})).transpose()
    }
}
