//! The probability of a sentence: the sum over all its trees.
//!
//! On a cycle the sum is the least solution of equations of degree two at most. Newton's method finds it, in the
//! form without subtraction of Esparza, Kiefer and Luttenberger. One step solves a cycle of unit rules exactly.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Probability;
use crate::base::IdVec;
use crate::chart::{Family, Forest, NodeId};
use crate::grammar::Grammar;

/// The relative size of the last step. At worst each step halves the error.
const PRECISION: f64 = 1e-12;
const MOST_STEPS: usize = 200;

type Sums = IdVec<NodeId, Probability>;

impl Forest {
    /// `None` if the grammar has no probabilities.
    pub(crate) fn probability(&self, grammar: &Grammar) -> Option<Probability> {
        grammar.rules.values().first()?.probability?;
        let mut sums = IdVec::filled(self.nodes.len(), Probability::ZERO);
        for component in self.components().iter() {
            if self.is_cycle(component) {
                self.solve_cycle(grammar, component, &mut sums);
            } else {
                sums[component[0]] = self.sum(grammar, component[0], &sums);
            }
        }
        Some(sums[self.root])
    }

    fn sum(&self, grammar: &Grammar, node: NodeId, sums: &Sums) -> Probability {
        let product = |family: &Family| {
            let children = family.children().map(|child| sums[child]);
            children.fold(Probability::of_rule(grammar, family.rule), Probability::times)
        };
        self.families(node).iter().map(product).reduce(Probability::plus).unwrap_or(Probability::ONE)
    }

    fn solve_cycle(&self, grammar: &Grammar, nodes: &[NodeId], sums: &mut Sums) {
        let index: FxHashMap<_, _> = nodes.iter().copied().zip(0..).collect();
        let unknown = |child: Option<NodeId>| index.get(&child?).copied();
        // What each equation's right side exceeds its left by.
        let mut residues: Vec<_> = nodes.iter().map(|&node| self.sum(grammar, node, sums)).collect();
        for _ in 0..MOST_STEPS {
            let slopes = nodes.iter().map(|&node| {
                let mut row = Row::new();
                for &Family { rule, left, right } in self.families(node) {
                    for (child, sibling) in [(left, right), (right, left)] {
                        let Some(column) = unknown(child) else { continue };
                        let sibling = sibling.map_or(Probability::ONE, |sibling| sums[sibling]);
                        add(&mut row, column, Probability::of_rule(grammar, rule).times(sibling));
                    }
                }
                row
            });
            let steps = solve_linear(slopes.collect(), residues);
            let mut is_settled = true;
            for (&node, &step) in nodes.iter().zip(&steps) {
                sums[node] = sums[node].plus(step);
                is_settled &= step <= sums[node].times(Probability::new(PRECISION));
            }
            if is_settled {
                return;
            }
            let square = |family: &Family| {
                let product = steps[unknown(family.left)?].times(steps[unknown(family.right)?]);
                Some(product.times(Probability::of_rule(grammar, family.rule)))
            };
            let squares = nodes.iter().map(|&node| self.families(node).iter().filter_map(square));
            residues = squares.map(|squares| squares.fold(Probability::ZERO, Probability::plus)).collect();
        }
    }
}

type Row = BTreeMap<usize, Probability>;

fn add(row: &mut Row, column: usize, value: Probability) {
    let entry = row.entry(column).or_insert(Probability::ZERO);
    *entry = entry.plus(value);
}

/// The least `x` with `x = rows · x + constants`, by elimination.
fn solve_linear(mut rows: Vec<Row>, mut constants: Vec<Probability>) -> Vec<Probability> {
    for own in 0..rows.len() {
        let mut row = std::mem::take(&mut rows[own]);
        while let Some(entry) = row.first_entry().filter(|entry| *entry.key() < own) {
            let (earlier, factor) = entry.remove_entry();
            rows[earlier].iter().for_each(|(&column, &value)| add(&mut row, column, factor.times(value)));
            constants[own] = constants[own].plus(factor.times(constants[earlier]));
        }
        let again = row.remove(&own).map_or(0.0, Probability::to_f64);
        let series = if again < 1.0 { Probability::new(1.0 / (1.0 - again)) } else { Probability::INFINITE };
        row.values_mut().chain([&mut constants[own]]).for_each(|value| *value = value.times(series));
        rows[own] = row;
    }
    for (own, row) in rows.iter().enumerate().rev() {
        let later = row.iter().map(|(&column, value)| value.times(constants[column]));
        constants[own] = later.fold(constants[own], Probability::plus);
    }
    constants
}
