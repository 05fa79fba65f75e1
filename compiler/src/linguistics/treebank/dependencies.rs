//! Heads as phrases: each word with all that depends on it.
//!
//! That needs a projective tree. An arc that crosses another is lifted, after Nivre and Nilsson (2005): its
//! dependent passes to the head's head, until no arc crosses.

use super::tree::{self, Phrase};
use crate::base::{Diagnostic, Span};
use crate::grammar::Head;

/// The most words that lifting may look at in one sentence.
const MOST_WORK: usize = 100_000_000;

pub(super) struct Projected {
    /// Each is labelled with the position of its head.
    pub phrases: Vec<Phrase<usize>>,
    pub is_lifted: bool,
}

/// Fails with a warning, unless `heads` are a tree. Further roots are lifted to depend on the first.
pub(super) fn project(heads: &[Head], span: &Span) -> Result<Projected, Diagnostic> {
    let broken = |cause| {
        let first_line = span.text().lines().next().unwrap_or_default().len();
        tree::broken(span.source.span(span.range.start..span.range.start + first_line), cause)
    };
    if heads.contains(&Head::Unknown) {
        return Err(broken("a word of this sentence has no head"));
    }
    let root = heads.iter().position(|&head| head == Head::Root);
    let root = root.ok_or_else(|| broken("this sentence has no root"))?;
    let parent = |head: &Head| if let Head::Word(parent) = *head { parent } else { root };
    let mut parents: Vec<_> = heads.iter().map(parent).collect();
    let (mut is_lifted, mut work) = (heads[root + 1..].contains(&Head::Root), 0);
    loop {
        let order = post_order(&parents, root);
        if order.len() < heads.len() {
            return Err(broken("the heads of this sentence form a cycle"));
        }
        let subtrees = subtrees(&parents, &order);
        if subtrees.iter().all(|subtree| subtree.last + 1 - subtree.first == subtree.size) {
            let phrase =
                |&word: &usize| Phrase { label: word, tokens: subtrees[word].first..subtrees[word].last + 1 };
            return Ok(Projected { phrases: order.iter().map(phrase).collect(), is_lifted });
        }
        work += parents.iter().enumerate().map(|(word, &parent)| word.abs_diff(parent)).sum::<usize>();
        if work > MOST_WORK {
            return Err(broken("too many arcs of this sentence cross"));
        }
        (parents, is_lifted) = (lift(&parents, &subtrees), true);
    }
}

/// The words that `root` reaches, each after its dependents, and those from left to right.
fn post_order(parents: &[usize], root: usize) -> Vec<usize> {
    let mut dependents = vec![Vec::new(); parents.len()];
    for (word, &parent) in parents.iter().enumerate().filter(|&(word, _)| word != root) {
        dependents[parent].push(word);
    }
    let (mut order, mut pending) = (Vec::new(), vec![root]);
    while let Some(word) = pending.pop() {
        order.push(word);
        pending.extend(&dependents[word]);
    }
    order.reverse();
    order
}

#[derive(Clone, Copy)]
struct Subtree {
    first: usize,
    last: usize,
    size: usize,
    /// The place of its head in post-order.
    rank: usize,
}

fn subtrees(parents: &[usize], order: &[usize]) -> Vec<Subtree> {
    let mut subtrees: Vec<_> =
        (0..parents.len()).map(|at| Subtree { first: at, last: at, size: 1, rank: 0 }).collect();
    for (rank, &word) in order.iter().enumerate() {
        subtrees[word].rank = rank;
        if parents[word] != word {
            let Subtree { first, last, size, .. } = subtrees[word];
            let parent = &mut subtrees[parents[word]];
            (parent.first, parent.last) = (parent.first.min(first), parent.last.max(last));
            parent.size += size;
        }
    }
    subtrees
}

/// Lifts by one step each arc that passes over a word which is not under its head.
fn lift(parents: &[usize], subtrees: &[Subtree]) -> Vec<usize> {
    let lifted = |(word, &parent): (usize, &usize)| {
        let Subtree { rank, size, .. } = subtrees[parent];
        let is_under = |other: usize| (rank + 1 - size..=rank).contains(&subtrees[other].rank);
        if (word.min(parent)..word.max(parent)).all(is_under) { parent } else { parents[parent] }
    };
    parents.iter().enumerate().map(lifted).collect()
}
