//! Closes the lexicon's categories under the base rules. The result has just the base grammar's derivations.
//!
//! With no variables this always ends: an output is part of an input, or pairs two such parts.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::base::Base;
use super::category::{Categories, Category, Marks, Notation};
use super::closed::{Body, Closed, Label, Phrase};
use super::combinator::Kind;
use crate::base::{Diagnostic, IdVec, Limit};

pub(super) fn close(base: &Base, table: &mut Categories) -> Result<Closed, Diagnostic> {
    let mut closure = Closure {
        base,
        closed: Closed::default(),
        phrases: FxHashMap::default(),
        first_bodies: IdVec::default(),
        waiting: BinaryHeap::new(),
    };
    for (id, entry) in base.lexicon.entries.iter() {
        closure.add(table, entry.category, Body::Word(id))?;
    }
    // For each kind of rule: the phrases done so far, by what they seek as a primary and offer as a secondary.
    let mut indices = Kind::ALL.map(|kind| (kind, Index::default(), Index::default()));
    while let Some((_, phrase)) = closure.waiting.pop() {
        let category = closure.closed.labels[phrase].category;
        for (schema, rule) in &base.unary {
            for output in rule.outputs(table, category) {
                closure.add(table, output, Body::Unary(*schema, phrase))?;
            }
        }
        for (kind, seekers, offers) in &mut indices {
            let mut pairs = Vec::new();
            if let Some(offered) = kind.offered(table, category) {
                pairs.extend(seekers.matching(table, offered).map(|primary| (primary, phrase)));
                offers.insert(table, offered, phrase);
            }
            if let Some(seeker) = kind.seeker(table, category) {
                pairs.extend(offers.matching(table, seeker.argument).map(|secondary| (phrase, secondary)));
                seekers.insert(table, seeker.argument, phrase);
            }
            for &(schema, rule) in base.binary.iter().filter(|(_, rule)| rule.kind == *kind) {
                for &(primary, secondary) in &pairs {
                    let [first, second] =
                        [primary, secondary].map(|phrase| closure.closed.labels[phrase].category);
                    if let Some(output) = rule.combine(table, first, second) {
                        let (left, right) = rule.side.order(primary, secondary);
                        closure.add(table, output, Body::Binary(schema, left, right))?;
                    }
                }
            }
        }
    }
    closure.closed.roots.extend(closure.phrases.get(&base.start()));
    Ok(closure.closed.trim())
}

/// Phrases by the skeleton of a key category.
#[derive(Default)]
struct Index {
    ground: FxHashMap<Category, Vec<Phrase>>,
    /// Those whose key has a variable.
    open: Vec<Phrase>,
    all: Vec<Phrase>,
}

impl Index {
    fn insert(&mut self, table: &Categories, key: Category, phrase: Phrase) {
        self.all.push(phrase);
        match table[key].variables {
            0 => self.ground.entry(table[key].skeleton).or_default().push(phrase),
            _ => self.open.push(phrase),
        }
    }

    fn matching(&self, table: &Categories, key: Category) -> impl Iterator<Item = Phrase> {
        let lists = match table[key].variables {
            0 => [self.ground.get(&table[key].skeleton), Some(&self.open)],
            _ => [Some(&self.all), None],
        };
        lists.into_iter().flatten().flatten().copied()
    }
}

struct Closure<'a> {
    base: &'a Base,
    closed: Closed,
    phrases: FxHashMap<Category, Phrase>,
    first_bodies: IdVec<Phrase, Body>,
    /// The largest category first, so that endless growth meets the nesting limit in a few steps.
    waiting: BinaryHeap<(usize, Phrase)>,
}

impl Closure<'_> {
    fn add(&mut self, table: &Categories, category: Category, body: Body) -> Result<(), Diagnostic> {
        let phrase = *self.phrases.entry(category).or_insert_with(|| {
            self.waiting.push((table[category].slashes, self.first_bodies.push(body)));
            self.closed.labels.push(Label { category, pending: false })
        });
        self.closed.productions.push((phrase, body));
        let limits = &self.base.limits;
        (limits.check(Limit::Nesting, table[category].slashes))
            .and_then(|()| limits.check(Limit::Categories, self.phrases.len()))
            .and_then(|()| self.closed.check_size(limits))
            .map_err(|error| self.name_growth(table, error))
    }

    /// Adds the line of ever larger categories that led to the largest, and the entries whose variables allow it.
    fn name_growth(&self, table: &Categories, mut error: Diagnostic) -> Diagnostic {
        let category = |phrase: Phrase| self.closed.labels[phrase].category;
        let slashes = |phrase: &Phrase| table[category(*phrase)].slashes;
        let largest = self.closed.labels.ids().max_by_key(slashes);
        let ancestors = std::iter::successors(largest, |&phrase| {
            self.first_bodies[phrase].children().max_by_key(slashes)
        });
        let mut line: Vec<_> = ancestors.collect();
        line.reverse();

        let mut reached = IdVec::filled(self.first_bodies.len(), false);
        let mut waiting = Vec::from_iter(largest);
        while let Some(phrase) = waiting.pop() {
            if !std::mem::replace(&mut reached[phrase], true) {
                waiting.extend(self.first_bodies[phrase].children());
            }
        }
        for (phrase, &body) in self.first_bodies.iter().filter(|(phrase, _)| reached[*phrase]) {
            let facts = table[category(phrase)];
            if let Body::Word(entry) = body
                && facts.variables > 0
                && !facts.marks.has(Marks::COORDINATING)
            {
                error = error
                    .at(self.base.lexicon.entries[entry].span.clone(), "this entry's `var` lets them grow");
            }
        }

        let mut size = None;
        line.retain(|phrase| {
            let grows = Some(slashes(phrase)) > size;
            size = size.max(Some(slashes(phrase)));
            grows
        });
        let shown = line
            .iter()
            .enumerate()
            .take_while(|&(index, phrase)| index < 2 || index < 4 && slashes(phrase) < 24);
        let shown: Vec<_> =
            shown.map(|(_, &phrase)| table.text(category(phrase), Notation::Lexicon)).collect();
        let more = if shown.len() < line.len() { ", …" } else { "" };
        let help = match error.labels.is_empty() {
            true => "choose fewer combinators, or stop some composition with `/,` and `\\,`",
            false => "write out the categories that `var` must stand for",
        };
        error.note(format!("the categories keep growing: {}{more}", shown.join(", then "))).help(help)
    }
}
