//! Headed rules, and the table of their counts that is the grammar being learned.

use rustc_hash::FxHashMap;

use crate::base::{Id, define_id};

define_id!(pub(super) Tag);

impl Tag {
    /// The start symbol. Its rules have no word, and one dependent on the right: the head of the sentence.
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

/// `head_ -> left_… "head" right_…`, with both sides in the order of the text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rule {
    pub head: Tag,
    pub left: Vec<Tag>,
    pub right: Vec<Tag>,
}

impl Rule {
    pub fn leaf(head: Tag) -> Self {
        Self { head, left: Vec::new(), right: Vec::new() }
    }

    pub fn root(tag: Tag) -> Self {
        Self { right: vec![tag], ..Self::leaf(Tag::ROOT) }
    }

    /// The number of symbols on its right-hand side.
    pub fn length(&self) -> usize {
        self.left.len() + usize::from(self.head != Tag::ROOT) + self.right.len()
    }

    pub fn side(&self, side: Side) -> &[Tag] {
        if side == Side::Left { &self.left } else { &self.right }
    }

    pub fn side_mut(&mut self, side: Side) -> &mut Vec<Tag> {
        if side == Side::Left { &mut self.left } else { &mut self.right }
    }

    pub fn dependents(&self) -> impl Iterator<Item = (Side, Tag)> {
        let left = self.left.iter().map(|&tag| (Side::Left, tag));
        left.chain(self.right.iter().map(|&tag| (Side::Right, tag)))
    }
}

/// Rules by index. One whose count is 0 is out of the grammar, but keeps its index, since forests refer to it.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub rules: Vec<Rule>,
    pub counts: Vec<f64>,
    /// The part of each count that comes from sentences which have left the window.
    pub retained: Vec<f64>,
    indices: FxHashMap<Rule, usize>,
}

impl Table {
    pub fn add(&mut self, rule: Rule, count: f64) -> usize {
        let index = *self.indices.entry(rule).or_insert_with_key(|rule| {
            self.rules.push(rule.clone());
            self.counts.push(0.0);
            self.retained.push(0.0);
            self.rules.len() - 1
        });
        self.counts[index] += count;
        index
    }

    pub fn count(&self, rule: &Rule) -> f64 {
        self.indices.get(rule).map_or(0.0, |&index| self.counts[index])
    }

    pub fn remove(&mut self, index: usize) {
        (self.counts[index], self.retained[index]) = (0.0, 0.0);
    }

    pub fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.rules.len()).filter(|&index| self.counts[index] > 0.0)
    }

    /// The live rules alone, in an order that does not depend on how they came.
    pub fn compacted(&self) -> Self {
        let mut live: Vec<_> = self.live().collect();
        live.sort_unstable_by_key(|&index| &self.rules[index]);
        let mut table = Self::default();
        for index in live {
            let place = table.add(self.rules[index].clone(), self.counts[index]);
            table.retained[place] = self.retained[index];
        }
        table
    }

    /// For each of `tags` heads, the sum of `counts` over its rules.
    pub fn totals(&self, counts: &[f64], tags: usize) -> Vec<f64> {
        let mut totals = vec![0.0; tags];
        self.rules.iter().zip(counts).for_each(|(rule, count)| totals[rule.head.index()] += count);
        totals
    }

    /// The M step: `counts` as probabilities.
    pub fn normalised(&self, counts: &[f64]) -> Vec<f64> {
        let tags = self.rules.iter().map(|rule| rule.head.index() + 1).max().unwrap_or(0);
        let totals = self.totals(counts, tags);
        let share =
            |(rule, &count): (&Rule, &f64)| if count > 0.0 { count / totals[rule.head.index()] } else { 0.0 };
        self.rules.iter().zip(counts).map(share).collect()
    }

    pub fn probabilities(&self) -> Vec<f64> {
        self.normalised(&self.counts)
    }
}
