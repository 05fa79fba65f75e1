//! The exact number of trees.

use std::fmt;

use num_bigint::BigUint;

use crate::base::IdVec;
use crate::chart::{Family, Forest, NodeId};

/// A number of trees, of any size. Displays in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(Option<BigUint>);

impl Count {
    pub(crate) fn finite(number: BigUint) -> Self {
        Self(Some(number))
    }

    /// Whether the trees have no end, because a phrase can hold itself and nothing more.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(number) => number.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

impl Forest {
    pub(crate) fn count(&self) -> Count {
        let components = self.components();
        if components.iter().any(|component| self.is_cycle(component)) {
            return Count(None);
        }
        let order = || components.iter().map(|component| component[0]);
        Count(Some(self.small_count(order()).map_or_else(|| self.large_count(order()), BigUint::from)))
    }

    fn small_count(&self, order: impl Iterator<Item = NodeId>) -> Option<u64> {
        let mut counts = IdVec::filled(self.nodes.len(), 1u64);
        for node in order.filter(|&node| !self.families(node).is_empty()) {
            let of = |child: Option<NodeId>| child.map_or(1, |child| counts[child]);
            let add =
                |sum: u64, family: &Family| sum.checked_add(of(family.left).checked_mul(of(family.right))?);
            counts[node] = self.families(node).iter().try_fold(0, add)?;
        }
        Some(counts[self.root])
    }

    /// Frees each number after its last use. Along a long input they grow, and all of them would fill memory.
    fn large_count(&self, order: impl Iterator<Item = NodeId>) -> BigUint {
        let mut uses = IdVec::filled(self.nodes.len(), 0u32);
        self.families.iter().flat_map(Family::children).for_each(|child| uses[child] += 1);
        let (mut counts, one) = (IdVec::filled(self.nodes.len(), BigUint::ZERO), BigUint::from(1u8));
        for node in order {
            let families = self.families(node);
            let of = |child: Option<NodeId>| child.map_or(&one, |child| &counts[child]);
            let products = families.iter().map(|family| of(family.left) * of(family.right));
            counts[node] = products.reduce(|sum, product| sum + product).unwrap_or_else(|| one.clone());
            for child in families.iter().flat_map(Family::children) {
                uses[child] -= 1;
                if uses[child] == 0 {
                    counts[child] = BigUint::ZERO;
                }
            }
        }
        std::mem::take(&mut counts[self.root])
    }
}
