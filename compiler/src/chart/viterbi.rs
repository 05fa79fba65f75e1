//! CKY that keeps only the cost of each node's best tree, for the parses near the best one.
//!
//! Under a treebank's grammar nearly every span is nearly every phrase, and a forest has millions of families. This
//! never lists them. Over all splits of a span it finds the best of each pair of children, and only then applies
//! the rules. `near` asks for the few families that matter afterwards.

use rustc_hash::FxHashMap;

use super::classic::{Binary, Join, PartId};
use super::near::{Costed, Way, costs, near};
use super::{Forest, Label};
use crate::base::{Diagnostic, Id, IdVec, Limit, Limits};
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, TerminalId};

/// The cost of what a span is not. Twice this still fits.
const NEVER: u32 = u32::MAX / 2;
/// Longer sentences are left to the chart that predicts, which is linear where the grammar allows.
const LONGEST: usize = 300;

pub(super) struct Viterbi {
    binary: Binary,
    costs: IdVec<RuleId, u32>,
    nonterminals: usize,
    /// For each left child, the nonterminals that can follow it, each with the number of that pair.
    before_phrase: IdVec<PartId, Vec<(NonterminalId, u32)>>,
    before_token: FxHashMap<(PartId, PartId), u32>,
    /// What each pair makes, and at what cost.
    pairs: Vec<Vec<(PartId, u32)>>,
    /// The same for each part by itself.
    units: IdVec<PartId, Vec<(PartId, u32)>>,
    joins_of: IdVec<PartId, Vec<Join>>,
}

/// What one span is.
#[derive(Clone, Default)]
struct Cell {
    /// Sorted.
    parts: Vec<(PartId, u32)>,
    /// The cost of each nonterminal. Empty if it is none.
    phrases: Vec<u32>,
}

struct Table<'a> {
    viterbi: &'a Viterbi,
    tokens: &'a [TerminalId],
    cells: Vec<Cell>,
    /// For the span in hand, the cost of each pair and part, and the parts that it is.
    pair_costs: Vec<u32>,
    part_costs: IdVec<PartId, u32>,
    found: Vec<PartId>,
}

impl Viterbi {
    /// `None` if one of `rules` is empty.
    pub fn new(grammar: &Grammar, rules: &RuleSet) -> Option<Self> {
        let binary = Binary::new(grammar, rules);
        let parts = binary.labels.len();
        let mut viterbi = Self {
            costs: costs(grammar),
            nonterminals: grammar.nonterminals.len(),
            before_phrase: IdVec::filled(parts, Vec::new()),
            before_token: FxHashMap::default(),
            pairs: Vec::new(),
            units: IdVec::filled(parts, Vec::new()),
            joins_of: IdVec::filled(parts, Vec::new()),
            binary,
        };
        let mut numbers = FxHashMap::default();
        for rule in rules.iter() {
            let joins: Vec<_> = viterbi.binary.steps[rule].iter().filter_map(|step| step.1).collect();
            joins.first()?;
            for join in joins {
                if join.rule.is_some() || viterbi.joins_of[join.parent].is_empty() {
                    viterbi.add(join, &mut numbers);
                }
            }
        }
        Some(viterbi)
    }

    fn add(&mut self, join: Join, numbers: &mut FxHashMap<(PartId, PartId), u32>) {
        self.joins_of[join.parent].push(join);
        let made = (join.parent, join.rule.map_or(0, |rule| self.costs[rule]));
        let right = join.right.expect("no rule is empty");
        let Some(left) = join.left else { return self.units[right].push(made) };
        let pair = *numbers.entry((left, right)).or_insert_with(|| {
            let pair = self.pairs.len() as u32;
            self.pairs.push(Vec::new());
            match self.binary.labels[right] {
                Label::Phrase(phrase) => self.before_phrase[left].push((phrase, pair)),
                _ => _ = self.before_token.insert((left, right), pair),
            }
            pair
        });
        self.pairs[pair as usize].push(made);
    }

    /// The parses within `margin` nats of the best. `None` if there are none, or the sentence is too long.
    pub fn near(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        margin: f64,
        limits: &Limits,
    ) -> Option<Result<Forest, Diagnostic>> {
        let (length, spans) = (tokens.len(), tokens.len().saturating_mul(tokens.len()));
        if !(1..=LONGEST).contains(&length) || spans * self.nonterminals / 2 > limits.get(Limit::ForestSize) {
            return None;
        }
        let mut table = Table {
            viterbi: self,
            tokens,
            cells: vec![Cell::default(); spans],
            pair_costs: vec![NEVER; self.pairs.len()],
            part_costs: IdVec::filled(self.units.len(), NEVER),
            found: Vec::new(),
        };
        for end in 1..=length {
            for start in (0..end).rev() {
                table.fill(start, end);
            }
        }
        let root = (self.binary.phrase(start), 0, length as u32);
        (table.cost(root) < NEVER).then(|| near(&table, root, margin, limits))
    }
}

impl Table<'_> {
    fn place(&self, start: usize, end: usize) -> usize {
        start * self.tokens.len() + end - 1
    }

    fn fill(&mut self, start: usize, end: usize) {
        let (viterbi, token) = (self.viterbi, Binary::token(self.tokens[end - 1]));
        if end - start == 1 {
            self.offer(token, 0);
        } else {
            self.join_phrases(start, end);
            for place in 0..self.cells[self.place(start, end - 1)].parts.len() {
                let (left, cost) = self.cells[self.place(start, end - 1)].parts[place];
                if let Some(&pair) = viterbi.before_token.get(&(left, token)) {
                    self.offer_all(&viterbi.pairs[pair as usize], cost);
                }
            }
        }
        let mut pending = self.found.clone();
        while let Some(part) = pending.pop() {
            for &(parent, cost) in &viterbi.units[part] {
                if self.offer(parent, self.part_costs[part] + cost) {
                    pending.push(parent);
                }
            }
        }
        self.found.sort_unstable();
        let mut cell = Cell::default();
        for part in self.found.drain(..) {
            let cost = std::mem::replace(&mut self.part_costs[part], NEVER);
            cell.parts.push((part, cost));
            if let Label::Phrase(phrase) = viterbi.binary.labels[part] {
                cell.phrases.resize(viterbi.nonterminals, NEVER);
                cell.phrases[phrase.index()] = cost;
            }
        }
        let place = self.place(start, end);
        self.cells[place] = cell;
    }

    /// Offers all that a part and then a phrase make of the span.
    fn join_phrases(&mut self, start: usize, end: usize) {
        let (viterbi, mut pair_costs) = (self.viterbi, std::mem::take(&mut self.pair_costs));
        for split in start + 1..end {
            let right = &self.cells[self.place(split, end)].phrases[..];
            if right.is_empty() {
                continue;
            }
            for &(left, cost) in &self.cells[self.place(start, split)].parts {
                for &(phrase, pair) in &viterbi.before_phrase[left] {
                    let best = &mut pair_costs[pair as usize];
                    *best = (*best).min(cost + right[phrase.index()]);
                }
            }
        }
        for (pair, cost) in pair_costs.iter_mut().enumerate().filter(|(_, cost)| **cost < NEVER) {
            self.offer_all(&viterbi.pairs[pair], std::mem::replace(cost, NEVER));
        }
        self.pair_costs = pair_costs;
    }

    fn offer_all(&mut self, made: &[(PartId, u32)], children: u32) {
        for &(parent, cost) in made {
            self.offer(parent, children + cost);
        }
    }

    /// Whether `cost` is the best yet for `part`.
    #[inline]
    fn offer(&mut self, part: PartId, cost: u32) -> bool {
        let before = self.part_costs[part];
        if before == NEVER && cost < NEVER {
            self.found.push(part);
        }
        self.part_costs[part] = before.min(cost);
        cost < before
    }

    fn cost(&self, (part, start, end): (PartId, u32, u32)) -> u32 {
        let cell = &self.cells[self.place(start as usize, end as usize)];
        match self.viterbi.binary.labels[part] {
            Label::Phrase(phrase) => cell.phrases.get(phrase.index()).copied().unwrap_or(NEVER),
            _ => cell.parts.binary_search_by_key(&part, |found| found.0).map_or(NEVER, |at| cell.parts[at].1),
        }
    }
}

impl Costed for Table<'_> {
    type Node = (PartId, u32, u32);

    fn describe(&self, (part, start, end): Self::Node) -> (Label, u32, u32) {
        (self.viterbi.binary.labels[part], start, end)
    }

    fn ways(&self, node: Self::Node, slack: u64, ways: &mut Vec<Way<Self::Node>>) {
        let ((part, start, end), viterbi) = (node, self.viterbi);
        let dearest = u64::from(self.cost(node)).saturating_add(slack).min(u64::from(NEVER) - 1);
        let is_token = |part| matches!(viterbi.binary.labels[part], Label::Token(_));
        for &Join { rule, left, right, .. } in &viterbi.joins_of[part] {
            let first = if right.is_some_and(is_token) { end - 1 } else { 0 }.max(start + 1);
            let last = if left.is_some_and(is_token) { start + 1 } else { end }.min(end - 1);
            for split in if left.is_some() { first..last + 1 } else { start..start + 1 } {
                let children = [left.map(|part| (part, start, split)), right.map(|part| (part, split, end))];
                let own = rule.map_or(0, |rule| viterbi.costs[rule].into());
                let cost =
                    children.into_iter().flatten().fold(own, |sum, child| sum + u64::from(self.cost(child)));
                if cost <= dearest {
                    ways.push(Way { cost, rule, children });
                }
            }
        }
    }
}
