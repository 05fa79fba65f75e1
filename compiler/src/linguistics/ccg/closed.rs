//! A finite grammar of categories: what each pass of the CCG compiler takes and gives.
//!
//! Every phrase derives some words. A tree's meaning depends only on its entries and schemas.

use rustc_hash::FxHashMap;

use super::category::Category;
use super::lexicon::EntryId;
use super::schema::SchemaId;
use crate::base::{Diagnostic, Id, IdVec, Limit, Limits, define_id};

define_id!(
    /// A nonterminal. Several may have one category.
    pub(super) Phrase
);

/// How many phrases, and productions, the `categories` limit allows for each category.
const PHRASES_PER_CATEGORY: usize = 20;
const PRODUCTIONS_PER_CATEGORY: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label {
    pub category: Category,
    /// Made by a predictive rule, and so in the middle of taking its argument.
    pub pending: bool,
}

/// One way to build a `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Body<T = Phrase> {
    Word(EntryId),
    Unary(SchemaId, T),
    Binary(SchemaId, T, T),
}

impl<T: Copy> Body<T> {
    pub fn children(self) -> impl DoubleEndedIterator<Item = T> {
        let children = match self {
            Body::Word(_) => [None, None],
            Body::Unary(_, child) => [Some(child), None],
            Body::Binary(_, left, right) => [Some(left), Some(right)],
        };
        children.into_iter().flatten()
    }

    pub fn schema(self) -> Option<SchemaId> {
        match self {
            Body::Word(_) => None,
            Body::Unary(schema, _) | Body::Binary(schema, ..) => Some(schema),
        }
    }

    /// Calls `change` from left to right.
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Body<U> {
        match self {
            Body::Word(entry) => Body::Word(entry),
            Body::Unary(schema, child) => Body::Unary(schema, change(child)),
            Body::Binary(schema, left, right) => Body::Binary(schema, change(left), change(right)),
        }
    }
}

#[derive(Default)]
pub(super) struct Closed {
    pub labels: IdVec<Phrase, Label>,
    pub productions: Vec<(Phrase, Body)>,
    /// The phrases that are sentences.
    pub roots: Vec<Phrase>,
}

impl Closed {
    pub fn check_size(&self, limits: &Limits) -> Result<(), Diagnostic> {
        let (phrases, productions) = (self.labels.len(), self.productions.len());
        let size = (phrases / PHRASES_PER_CATEGORY).max(productions / PRODUCTIONS_PER_CATEGORY);
        limits.check(Limit::Categories, size).map_err(|error| {
            error.note(format!(
                "the grammar has reached {phrases} nonterminals and {productions} rules, and the limit allows \
                 {PHRASES_PER_CATEGORY} and {PRODUCTIONS_PER_CATEGORY} for each category"
            ))
        })
    }

    pub fn bodies(&self) -> IdVec<Phrase, Vec<Body>> {
        let mut bodies = IdVec::filled(self.labels.len(), Vec::new());
        for &(phrase, body) in &self.productions {
            bodies[phrase].push(body);
        }
        bodies
    }

    /// Drops the phrases that are part of no sentence.
    pub fn trim(self) -> Self {
        let bodies = self.bodies();
        let mut classes = IdVec::filled(self.labels.len(), None);
        let mut waiting = self.roots.clone();
        while let Some(phrase) = waiting.pop() {
            if classes[phrase].replace(phrase.index()).is_none() {
                waiting.extend(bodies[phrase].iter().flat_map(|body| body.children()));
            }
        }
        self.quotient(&classes)
    }

    /// Merges the phrases that have one label and one `kind`, and can stand for each other in every tree. The
    /// trees stay the same, and none is doubled.
    pub fn minimise(self, kind: &dyn Fn(Phrase) -> u8) -> Self {
        let mut uses = IdVec::filled(self.labels.len(), Vec::new());
        for &(parent, body) in &self.productions {
            match body {
                Body::Word(_) => {}
                Body::Unary(schema, child) => uses[child].push((Body::Unary(schema, None), parent)),
                Body::Binary(schema, left, right) => {
                    uses[left].push((Body::Binary(schema, None, Some(right)), parent));
                    uses[right].push((Body::Binary(schema, Some(left), None), parent));
                }
            }
        }
        // Contexts are numbered once, since the rounds below compare them again and again.
        let (contexts, _) = number(uses.values().iter().flatten().map(|(context, _)| context));
        let mut contexts = contexts.into_iter();
        let uses: Vec<Vec<(usize, Phrase)>> = (uses.values().iter())
            .map(|uses| {
                uses.iter()
                    .zip(&mut contexts)
                    .map(|(&(_, parent), context)| (context, parent))
                    .collect::<Vec<_>>()
            })
            .collect::<Vec<_>>();

        let keys =
            self.labels.iter().map(|(phrase, label)| (label, kind(phrase), self.roots.contains(&phrase)));
        let (mut classes, mut count) = number(keys);
        loop {
            let mut sizes = vec![0; count];
            classes.iter().for_each(|&class| sizes[class] += 1);
            let signatures = uses.iter().zip(&classes).map(|(uses, &class)| {
                let uses = if sizes[class] > 1 { &uses[..] } else { &[] };
                let mut signature: Vec<_> =
                    uses.iter().map(|&(at, parent)| (at, classes[parent.index()])).collect();
                signature.sort();
                signature.dedup();
                (class, signature)
            });
            let before = count;
            (classes, count) = number(signatures);
            if count == before {
                return self.quotient(&classes.into_iter().map(Some).collect());
            }
        }
    }

    /// One phrase for each class. Phrases with no class go, with their productions.
    fn quotient(&self, classes: &IdVec<Phrase, Option<usize>>) -> Self {
        let (mut labels, mut ids) = (IdVec::default(), FxHashMap::default());
        let new: IdVec<Phrase, Option<Phrase>> = (classes.iter())
            .map(|(old, &class)| Some(*ids.entry(class?).or_insert_with(|| labels.push(self.labels[old]))))
            .collect();
        let kept = |phrase| new[phrase].expect("what a kept phrase is made of is kept");
        let mut productions: Vec<_> = self
            .productions
            .iter()
            .filter_map(|&(phrase, body)| Some((new[phrase]?, body.map(kept))))
            .collect();
        productions.sort();
        productions.dedup();
        let mut roots = Vec::new();
        for root in self.roots.iter().copied().map(kept) {
            if !roots.contains(&root) {
                roots.push(root);
            }
        }
        Self { labels, productions, roots }
    }

    /// Gives several roots a common one.
    pub fn with_one_root(mut self) -> Self {
        if self.roots.len() < 2 {
            return self;
        }
        let root = self.labels.push(self.labels[self.roots[0]]);
        let copies = self.productions.iter().filter(|(phrase, _)| self.roots.contains(phrase));
        let copies: Vec<_> = copies.map(|&(_, body)| (root, body)).collect();
        self.productions.extend(copies);
        self.roots = vec![root];
        self.trim()
    }
}

/// Gives equal keys equal numbers, and counts the numbers.
fn number<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut known = FxHashMap::default();
    let numbers = keys.map(|key| {
        let next = known.len();
        *known.entry(key).or_insert(next)
    });
    (numbers.collect::<Vec<_>>(), known.len())
}
