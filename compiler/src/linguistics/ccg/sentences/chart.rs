//! The packed chart: one edge for each phrase and span, with every way to build it.
//!
//! It fills from left to right and visits only spans that hold an edge. Under the base rules it combines
//! categories as it meets them, so it needs no closure.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Names};
use crate::base::{Diagnostic, Id, IdVec, Limit, define_id};
use crate::chart::Count;
use crate::grammar::TerminalId;
use crate::linguistics::ccg::base::Base;
use crate::linguistics::ccg::category::{Categories, Category};
use crate::linguistics::ccg::closed::{Body, Closed, Phrase};
use crate::linguistics::ccg::compiled::Compiled;
use crate::linguistics::ccg::lexicon::EntryId;
use crate::linguistics::ccg::schema::SchemaId;

define_id!(pub(super) EdgeId);
define_id!(FamilyId);

/// Pairs of edges that do not combine cost time but no memory, so this many count as one edge.
const ATTEMPTS_PER_EDGE: usize = 16;

/// Where the rules come from.
pub(super) enum Engine<'a> {
    /// A phrase has the number of its category in this table.
    Base(Box<Categories>),
    Compiled(&'a Compiled, &'a Lookup),
}

/// The productions of a closed grammar, by their right sides.
pub(in crate::linguistics::ccg) struct Lookup {
    of_entry: IdVec<EntryId, Vec<Phrase>>,
    of_pair: FxHashMap<(Phrase, Phrase), Vec<(SchemaId, Phrase)>>,
    of_unary: FxHashMap<(SchemaId, Phrase), Vec<Phrase>>,
}

impl Lookup {
    pub(super) fn new(base: &Base, closed: &Closed) -> Self {
        let mut of_entry = IdVec::filled(base.lexicon.entries.len(), Vec::new());
        let (mut of_pair, mut of_unary) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for &(phrase, body) in &closed.productions {
            match body {
                Body::Word(entry) => of_entry[entry].push(phrase),
                Body::Unary(schema, input) => of_unary.entry((schema, input)).or_default().push(phrase),
                Body::Binary(schema, left, right) => {
                    of_pair.entry((left, right)).or_default().push((schema, phrase))
                }
            }
        }
        Self { of_entry, of_pair, of_unary }
    }
}

struct Edge {
    start: usize,
    phrase: Phrase,
    /// The newest of a list.
    family: Option<FamilyId>,
}

/// All derivations of one sentence, packed.
pub struct Parse<'a> {
    pub(super) base: &'a Base,
    engine: Engine<'a>,
    edges: IdVec<EdgeId, Edge>,
    families: IdVec<FamilyId, (Body<EdgeId>, Option<FamilyId>)>,
    pub(super) root: Option<EdgeId>,
    /// The edges that end at each position.
    ending_at: Vec<Range<usize>>,
}

/// The edges that end at the current word.
#[derive(Default)]
struct Column {
    ids: FxHashMap<(usize, Phrase), EdgeId>,
    /// Those that are not yet combined, by their start.
    cells: BTreeMap<usize, Vec<EdgeId>>,
}

impl<'a> Parse<'a> {
    pub(super) fn new(base: &'a Base, engine: Engine<'a>, tokens: &[TerminalId]) -> Result<Self, Diagnostic> {
        base.limits.check(Limit::SentenceLength, tokens.len())?;
        let mut chart = Self {
            base,
            engine,
            edges: IdVec::default(),
            families: IdVec::default(),
            root: None,
            ending_at: Vec::new(),
        };
        if tokens.iter().any(|&token| entries(base, token).is_empty()) {
            return Ok(chart);
        }
        let (mut column, mut outputs, mut attempts) = (Column::default(), Vec::new(), 0);
        let mut ending_at: Vec<Range<usize>> = Vec::with_capacity(tokens.len() + 1);
        ending_at.push(0..0);
        for (position, &token) in tokens.iter().enumerate() {
            column.ids.clear();
            for &entry in entries(base, token) {
                let of_base = [Phrase(base.lexicon.entries[entry].category.0)];
                let phrases = match chart.engine {
                    Engine::Base(_) => &of_base[..],
                    Engine::Compiled(_, lookup) => &lookup.of_entry[entry],
                };
                phrases
                    .iter()
                    .for_each(|&phrase| chart.add(&mut column, position, phrase, Body::Word(entry)));
            }
            // A cell is complete once all shorter ones are combined.
            while let Some((&start, _)) = column.cells.last_key_value() {
                chart.apply_unary(&mut column, start)?;
                for right in column.cells.remove(&start).unwrap_or_default() {
                    for left in ending_at[start].clone().map(EdgeId::new) {
                        chart.combine(chart.edges[left].phrase, chart.edges[right].phrase, &mut outputs)?;
                        for (schema, phrase) in outputs.drain(..) {
                            chart.add(
                                &mut column,
                                chart.edges[left].start,
                                phrase,
                                Body::Binary(schema, left, right),
                            );
                        }
                    }
                    attempts += ending_at[start].len();
                    base.limits
                        .check(Limit::ForestSize, chart.families.len() + attempts / ATTEMPTS_PER_EDGE)?;
                }
            }
            ending_at.push(ending_at[position].end..chart.edges.len());
        }
        chart.ending_at = ending_at;
        let root = match chart.engine {
            Engine::Base(_) => Some(Phrase(base.start().0)),
            Engine::Compiled(compiled, _) => compiled.closed.roots.first().copied(),
        };
        chart.root = root.and_then(|root| column.ids.get(&(0, root)).copied());
        Ok(chart)
    }

    fn add(&mut self, column: &mut Column, start: usize, phrase: Phrase, body: Body<EdgeId>) {
        let edge = *column.ids.entry((start, phrase)).or_insert_with(|| {
            let edge = self.edges.push(Edge { start, phrase, family: None });
            column.cells.entry(start).or_default().push(edge);
            edge
        });
        self.edges[edge].family = Some(self.families.push((body, self.edges[edge].family)));
    }

    fn apply_unary(&mut self, column: &mut Column, start: usize) -> Result<(), Diagnostic> {
        if matches!(self.engine, Engine::Compiled(_, lookup) if lookup.of_unary.is_empty()) {
            return Ok(());
        }
        for (schema, rule) in &self.base.unary {
            for index in 0..column.cells[&start].len() {
                let edge = column.cells[&start][index];
                let input = self.edges[edge].phrase;
                let outputs = match &mut self.engine {
                    Engine::Base(table) => {
                        let outputs = rule.outputs(table, Category(input.0)).into_iter();
                        outputs.map(|output| checked(self.base, table, output)).collect::<Result<_, _>>()?
                    }
                    Engine::Compiled(_, lookup) => {
                        lookup.of_unary.get(&(*schema, input)).cloned().unwrap_or_default()
                    }
                };
                outputs
                    .into_iter()
                    .for_each(|phrase| self.add(column, start, phrase, Body::Unary(*schema, edge)));
            }
        }
        Ok(())
    }

    #[inline]
    fn combine(
        &mut self,
        left: Phrase,
        right: Phrase,
        outputs: &mut Vec<(SchemaId, Phrase)>,
    ) -> Result<(), Diagnostic> {
        match &mut self.engine {
            Engine::Compiled(_, lookup) => {
                outputs.extend(lookup.of_pair.get(&(left, right)).into_iter().flatten())
            }
            Engine::Base(table) => {
                for &(schema, rule) in &self.base.binary {
                    let (primary, secondary) = rule.side.order(Category(left.0), Category(right.0));
                    if let Some(output) = rule.combine(table, primary, secondary) {
                        outputs.push((schema, checked(self.base, table, output)?));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the sentence has a derivation.
    pub fn accepted(&self) -> bool {
        self.root.is_some()
    }

    /// The size of the chart: how many pairs of a category and a span it holds.
    pub fn edges(&self) -> usize {
        self.edges.len()
    }

    /// The number of derivations.
    pub fn count(&self) -> Count {
        let mut counts = IdVec::filled(self.edges.len(), BigUint::ZERO);
        for edge in self.bottom_up() {
            let product =
                |body: Body<EdgeId>| body.children().map(|child| &counts[child]).product::<BigUint>();
            counts[edge] = self.bodies(edge).map(product).sum();
        }
        Count::finite(self.root.map(|root| counts[root].clone()).unwrap_or_default())
    }

    /// One derivation, found without reducing any meaning.
    pub fn first(&self) -> Option<Analysis<'_>> {
        let body = |edge| self.bodies(edge).next().expect("an edge has a family");
        Some(Analysis::unpack(self.base, self.names(), self.root?, |edge| (self.phrase(edge), body(edge))))
    }

    /// The longest phrase that ends at `end`: where it starts, and its categories.
    #[cfg(feature = "cli")]
    pub(crate) fn longest_before(&self, end: usize) -> Option<(usize, Vec<String>)> {
        let edges = self.ending_at.get(end)?.clone().map(|id| &self.edges[EdgeId::new(id)]);
        let start = edges.clone().map(|edge| edge.start).min()?;
        let longest = edges.filter(|edge| edge.start == start);
        Some((start, longest.map(|edge| self.names().category(edge.phrase)).collect()))
    }

    pub(super) fn names(&self) -> Names<'_> {
        match &self.engine {
            Engine::Base(table) => Names::Base(table),
            Engine::Compiled(compiled, _) => Names::Compiled(compiled),
        }
    }

    pub(super) fn phrase(&self, edge: EdgeId) -> Phrase {
        self.edges[edge].phrase
    }

    pub(super) fn bodies(&self, edge: EdgeId) -> impl Iterator<Item = Body<EdgeId>> {
        let ids = std::iter::successors(self.edges[edge].family, |&family| self.families[family].1);
        ids.map(|family| self.families[family].0)
    }

    /// The edges that are part of some derivation, children first.
    pub(super) fn bottom_up(&self) -> Vec<EdgeId> {
        let (mut order, mut entered) = (Vec::new(), IdVec::filled(self.edges.len(), false));
        let mut waiting = Vec::from_iter(self.root.map(|root| (root, false)));
        while let Some((edge, leaving)) = waiting.pop() {
            if leaving {
                order.push(edge);
            } else if !std::mem::replace(&mut entered[edge], true) {
                waiting.push((edge, true));
                waiting.extend(self.bodies(edge).flat_map(Body::children).map(|child| (child, false)));
            }
        }
        order
    }
}

fn checked(base: &Base, table: &Categories, category: Category) -> Result<Phrase, Diagnostic> {
    (base.limits.check(Limit::Nesting, table[category].slashes))
        .map(|()| Phrase(category.0))
        .map_err(|error| error.note("a category that these words combine to has too many slashes"))
}

fn entries(base: &Base, token: TerminalId) -> &[EntryId] {
    let word = token.index().checked_sub(Base::terminal(0).index());
    word.map_or(&[], |word| &base.lexicon.words[word].entries)
}
