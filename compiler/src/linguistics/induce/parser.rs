//! The inside pass for headed rules of any length, and the forest that is read off its chart.
//!
//! The two sides of all rules share one trie of sequences of dependents, and a phrase is a sequence of one. The
//! chart has a row for each start and sequence, indexed by end, so every inner loop adds a multiple of one row to
//! another. Only rows that are not all zero exist.

use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, LEAF, ROOT, UNWEIGHTED};
use super::rules::{Rule, Tag};
use super::weight::{Log, SAFE, Weight};
use crate::base::{Id, IdVec, define_id};

define_id!(SequenceId);

/// The empty sequence. The sequence of one phrase has the number of its tag.
const EMPTY: SequenceId = SequenceId(0);

fn phrase(tag: Tag) -> SequenceId {
    SequenceId(tag.0)
}

#[derive(Clone)]
struct Sequence {
    /// All but the last phrase, and the last.
    parts: (SequenceId, Tag),
    longer: Vec<(Tag, SequenceId)>,
    /// The rules that have it on the left of their head, sorted by head.
    left_of: Vec<Use>,
}

#[derive(Clone, Copy)]
struct Use {
    head: Tag,
    left: SequenceId,
    right: SequenceId,
    rule: u32,
    weight: f64,
}

/// The rules of some weight, prepared for parsing.
pub(super) struct Parser {
    sequences: IdVec<SequenceId, Sequence>,
    /// The rules of each head, sorted by their left side.
    rules_of: IdVec<Tag, Vec<Use>>,
}

impl Parser {
    pub fn new(rules: &[Rule], weights: &[f64], tags: usize) -> Self {
        let sequence = |parts| Sequence { parts, longer: Vec::new(), left_of: Vec::new() };
        let mut sequences: IdVec<SequenceId, _> =
            (0..tags).map(|tag| sequence((EMPTY, Tag::new(tag)))).collect();
        let mut known = FxHashMap::default();
        let mut intern = |side: &[Tag]| {
            let Some((&first, rest)) = side.split_first() else { return EMPTY };
            rest.iter().fold(phrase(first), |prefix, &tag| {
                *known.entry((prefix, tag)).or_insert_with(|| {
                    let id = sequences.push(sequence((prefix, tag)));
                    sequences[prefix].longer.push((tag, id));
                    id
                })
            })
        };
        let mut rules_of = IdVec::filled(tags, Vec::new());
        for (index, (rule, &weight)) in rules.iter().zip(weights).enumerate().filter(|(_, (_, w))| **w > 0.0)
        {
            let (left, right) = (intern(&rule.left), intern(&rule.right));
            rules_of[rule.head].push(Use { head: rule.head, left, right, rule: index as u32, weight });
        }
        for uses in rules_of.values_mut() {
            uses.sort_by_key(|rule| rule.left);
            uses.iter().for_each(|&rule| sequences[rule.left].left_of.push(rule));
        }
        Self { sequences, rules_of }
    }

    /// The logarithm of the sentence's probability.
    pub fn likelihood(&self, words: &[Tag], chart: &mut Chart<f64>) -> f64 {
        let total = chart.fill(self, words);
        if SAFE.contains(&total) {
            total.ln()
        } else if self.may_underflow(words) {
            Chart::<Log>::default().fill(self, words).ln()
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The forest, without edges whose posterior probability is under `least`. None if there is no parse.
    pub fn forest(&self, words: &[Tag], least: f64, chart: &mut Chart<f64>) -> Option<Graph> {
        if SAFE.contains(&chart.fill(self, words)) {
            return Some(chart.forest(self, words, least));
        }
        let mut chart = Chart::<Log>::default();
        let parses = self.may_underflow(words) && chart.fill(self, words) != Log::ZERO;
        parses.then(|| chart.forest(self, words, least))
    }

    /// A tree uses one rule for each word and one for the root.
    fn may_underflow(&self, words: &[Tag]) -> bool {
        let least = |&tag: &Tag| self.rules_of[tag].iter().fold(1.0, |least, rule| rule.weight.min(least));
        words.iter().chain([&Tag::ROOT]).map(least).product::<f64>() < SAFE.start
    }
}

const ABSENT: usize = usize::MAX;

/// Inside values. A thread keeps one between sentences.
pub(super) struct Chart<W> {
    length: usize,
    sequences: usize,
    /// By start and sequence, where its row begins in `values`. A row runs from its start to the sentence's end.
    rows: Vec<usize>,
    present: Vec<(usize, SequenceId)>,
    values: Vec<W>,
}

impl<W> Default for Chart<W> {
    fn default() -> Self {
        Self { length: 0, sequences: 0, rows: Vec::new(), present: Vec::new(), values: Vec::new() }
    }
}

impl<W: Weight> Chart<W> {
    /// Rows with later starts are complete before one begins, and its values are final from left to right.
    fn fill(&mut self, parser: &Parser, words: &[Tag]) -> W {
        for (start, sequence) in self.present.drain(..) {
            self.rows[start * self.sequences + sequence.index()] = ABSENT;
        }
        (self.length, self.sequences) = (words.len(), parser.sequences.len());
        self.rows.resize(self.rows.len().max((self.length + 1) * self.sequences), ABSENT);
        self.values.clear();
        // For each right side, the weight of the left sides and rules that await it.
        let (mut awaiting, mut awaited) = (vec![W::ZERO; self.sequences], Vec::new());
        for start in (0..=self.length).rev() {
            let first = self.present.len();
            let empty = self.row(start, EMPTY);
            self.values[empty] = W::ONE;
            for (at, &head) in words.iter().enumerate().skip(start) {
                for index in first..self.present.len() {
                    let id = self.present[index].1;
                    let value = self.get(start, at, id);
                    if value == W::ZERO {
                        continue;
                    }
                    let Sequence { longer, left_of, .. } = &parser.sequences[id];
                    for &(tag, longer) in longer {
                        self.extend((start, longer), value, (at, phrase(tag)));
                    }
                    let skipped = left_of.partition_point(|rule| rule.head < head);
                    for rule in left_of[skipped..].iter().take_while(|rule| rule.head == head) {
                        let sum = &mut awaiting[rule.right.index()];
                        if *sum == W::ZERO {
                            awaited.push(rule.right);
                        }
                        *sum = *sum + value * W::of(rule.weight);
                    }
                }
                for right in awaited.drain(..) {
                    let value = std::mem::replace(&mut awaiting[right.index()], W::ZERO);
                    self.extend((start, phrase(head)), value, (at + 1, right));
                }
            }
        }
        let roots = parser.rules_of[Tag::ROOT].iter();
        roots.fold(W::ZERO, |sum, rule| sum + W::of(rule.weight) * self.get(0, self.length, rule.right))
    }

    #[inline]
    fn row(&mut self, start: usize, sequence: SequenceId) -> usize {
        let row = &mut self.rows[start * self.sequences + sequence.index()];
        if *row == ABSENT {
            *row = self.values.len();
            self.values.resize(*row + self.length + 1 - start, W::ZERO);
            self.present.push((start, sequence));
        }
        *row
    }

    #[inline]
    fn get(&self, start: usize, end: usize, sequence: SequenceId) -> W {
        match self.rows[start * self.sequences + sequence.index()] {
            ABSENT => W::ZERO,
            row => self.values[row + end - start],
        }
    }

    /// Adds `factor` times the row `from` to the row `to`, which starts earlier and so was made later.
    #[inline]
    fn extend(&mut self, to: (usize, SequenceId), factor: W, from: (usize, SequenceId)) {
        let source = self.rows[from.0 * self.sequences + from.1.index()];
        if source == ABSENT {
            return;
        }
        let target = self.row(to.0, to.1) + from.0 - to.0;
        let width = self.length + 1 - from.0;
        let (sources, targets) = self.values.split_at_mut(target);
        for (sum, &value) in targets[..width].iter_mut().zip(&sources[source..source + width]) {
            *sum = *sum + factor * value;
        }
    }

    /// Passes posterior probability down from the root, widest spans first. Every node keeps its best edge.
    fn forest(&self, parser: &Parser, words: &[Tag], least: f64) -> Graph {
        let mut graph = Graph::default();
        let mut nodes = FxHashMap::default();
        let mut posteriors = vec![0.0, 1.0];
        let mut by_width = vec![Vec::new(); self.length + 2];
        by_width[self.length + 1].push((ROOT, None));
        let mut ways = Vec::new();
        for width in (1..by_width.len()).rev() {
            for (node, item) in std::mem::take(&mut by_width[width]) {
                self.ways(parser, words, item, &mut ways);
                let scale = ways.iter().fold(W::ZERO, |sum, way| sum + way.value).recip();
                let share = |way: &Way<W>| (way.value * scale).value();
                let above = posteriors[node as usize];
                let bar = (least / above).min(ways.iter().map(share).fold(0.0, f64::max));
                ways.retain(|way| share(way) >= bar);
                let kept: f64 = ways.iter().map(share).sum();
                for way in &ways {
                    let [left, right] = way.parts.map(|part| {
                        if part.sequence == EMPTY {
                            return LEAF;
                        }
                        let child = *nodes.entry(part).or_insert_with(|| {
                            by_width[(part.end - part.start) as usize]
                                .push((posteriors.len() as u32, Some(part)));
                            posteriors.push(0.0);
                            posteriors.len() as u32 - 1
                        });
                        posteriors[child as usize] += above * share(way) / kept;
                        child
                    });
                    graph.push(Edge { weight: way.rule, left, right });
                }
                graph.close(node);
            }
        }
        graph.shrink();
        graph
    }

    /// All the ways to build `item`, or the whole sentence.
    fn ways(&self, parser: &Parser, words: &[Tag], item: Option<Item>, ways: &mut Vec<Way<W>>) {
        ways.clear();
        let mut push =
            |rule, value: W, left: (usize, usize, SequenceId), right: (usize, usize, SequenceId)| {
                let value = value * self.get(right.0, right.1, right.2);
                if value != W::ZERO {
                    let item =
                        |(start, end, sequence)| Item { start: start as u32, end: end as u32, sequence };
                    ways.push(Way { rule, value, parts: [item(left), item(right)] });
                }
            };
        let Some(Item { start, end, sequence }) = item else {
            for rule in &parser.rules_of[Tag::ROOT] {
                push(rule.rule, W::of(rule.weight), (0, 0, EMPTY), (0, self.length, rule.right));
            }
            return;
        };
        let (start, end) = (start as usize, end as usize);
        let (prefix, tag) = parser.sequences[sequence].parts;
        if prefix != EMPTY {
            for at in start + 1..end {
                push(UNWEIGHTED, self.get(start, at, prefix), (start, at, prefix), (at, end, phrase(tag)));
            }
            return;
        }
        for at in (start..end).filter(|&at| words[at] == tag) {
            for rules in parser.rules_of[tag].chunk_by(|a, b| a.left == b.left) {
                let left = self.get(start, at, rules[0].left);
                for rule in if left == W::ZERO { &[] } else { rules } {
                    push(
                        rule.rule,
                        left * W::of(rule.weight),
                        (start, at, rule.left),
                        (at + 1, end, rule.right),
                    );
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    start: u32,
    end: u32,
    sequence: SequenceId,
}

struct Way<W> {
    rule: u32,
    value: W,
    parts: [Item; 2],
}
