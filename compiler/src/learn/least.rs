//! The action sequence of least average lookahead in a product.
//!
//! A mean is a ratio, so the best average of a part says nothing about the whole. But for a fixed λ the sum of
//! (lookahead − λ) decomposes, and setting λ to the winner's mean until that stops falling finds the least mean
//! (Dinkelbach, 1967). With λ kept as a fraction, this is exact.

use super::product::{Edge, Product, SiteId, VertexId};
use crate::base::IdVec;

/// What one action costs.
#[derive(Clone, Copy, Default)]
pub(super) struct Price {
    /// Whether it goes against a declaration or a marked example. Avoiding that comes before all else.
    pub vetoed: bool,
    pub lookahead: u32,
    /// Added up to choose between sequences of equal mean.
    pub tie: u32,
}

/// Compared in field order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    vetoes: u32,
    excess: i64,
    tie: u64,
}

impl std::ops::Add for Score {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            vetoes: self.vetoes + other.vetoes,
            excess: self.excess + other.excess,
            tie: self.tie + other.tie,
        }
    }
}

/// The sites of the best sequence, in order.
pub(super) fn least_average(product: &Product, prices: &IdVec<SiteId, Price>) -> Vec<SiteId> {
    let (mut lookahead, mut actions) = (0, 1);
    loop {
        let sites = least_sum(product, prices, lookahead, actions);
        let total: i64 = sites.iter().map(|&site| i64::from(prices[site].lookahead)).sum();
        if total * actions == lookahead * sites.len() as i64 {
            return sites;
        }
        (lookahead, actions) = (total, sites.len() as i64);
    }
}

/// The best sequence for λ = `lookahead` / `actions`.
fn least_sum(product: &Product, prices: &IdVec<SiteId, Price>, lookahead: i64, actions: i64) -> Vec<SiteId> {
    let score = |price: &Price| Score {
        vetoes: price.vetoed.into(),
        excess: i64::from(price.lookahead) * actions - lookahead,
        tie: price.tie.into(),
    };
    let mut scores: IdVec<SiteId, _> = prices.values().iter().map(score).collect();
    scores[SiteId::NONE] = Score::default();
    let mut best = IdVec::filled(product.vertices, Score { vetoes: u32::MAX, ..Score::default() });
    let mut taken = IdVec::<VertexId, u32>::filled(product.vertices, 0);
    best[VertexId::NOTHING] = Score::default();
    for (index, edge) in product.edges.iter().enumerate().rev() {
        let score = best[edge.left] + best[edge.right] + scores[edge.site];
        if score <= best[edge.head] {
            (best[edge.head], taken[edge.head]) = (score, index as u32);
        }
    }
    // Visiting a vertex, its right part and then its left gives the actions backwards.
    let (mut sites, mut pending) = (Vec::new(), vec![VertexId::ROOT]);
    while let Some(vertex) = pending.pop() {
        let Edge { left, right, site, .. } = product.edges[taken[vertex] as usize];
        if site != SiteId::NONE {
            sites.push(site);
        }
        pending.extend([left, right].into_iter().filter(|&child| child != VertexId::NOTHING));
    }
    sites.reverse();
    sites
}
