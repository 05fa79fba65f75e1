//! Keeps one derivation of each meaning. docs/ccg.md gives the argument in full.
//!
//! With opaque words, two derivations mean the same just if these equations connect them, where `·` is
//! application or composition, `∘` is composition and `T` is raising:
//!
//! ```text
//! (p ∘ s) · x  =  p · (s · x)          (T a) x  =  x a          (p ∘ T a) x  =  (p ∘ x) a
//! ```
//!
//! Eisner (1996) forbids the first left side outright. But with features, restricted slashes or a part of the
//! combinators, the right side may not be derivable. So each phrase carries its *rivals*, the categories that
//! other derivations of its words and meaning have, and its *shadow*, what such derivations would make of it with
//! each possible neighbour. A derivation goes only when a rival that is strictly less has the same category. So
//! the least derivation of each meaning stays. There are finitely many such states, and they become the phrases.

use rustc_hash::FxHashMap;

use super::base::Base;
use super::category::Side;
use super::closed::{Body, Closed, Phrase};
use super::combinator::{Combinator, Kind};
use super::lexicon::EntryId;
use super::schema::{Origin, SchemaId};
use crate::base::{Diagnostic, Id, IdVec, Interner, Limit, define_id};

define_id!(UsesId);

const COMPARISONS_PER_CATEGORY: usize = 10_000;
/// The share of those that an attempt may use before a coarser one is tried.
const TRIALS_IN_LIMIT: usize = 20;

/// A phrase of the base closure, which has one for each category.
type Plain = Phrase;

/// How another derivation of the same words and meaning compares.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rank {
    /// Reached by an equation, read from left to right.
    Lighter,
    /// Of the same shape, with an earlier entry or unary rule at the first place where they differ.
    Earlier,
    Own,
    Later,
}

impl Rank {
    fn of<T: Ord>(other: T, own: T) -> Self {
        [Rank::Earlier, Rank::Own, Rank::Later][(other.cmp(&own) as i8 + 1) as usize]
    }

    /// Of a derivation whose first part ranks as `self`.
    fn then(self, rest: Self) -> Self {
        if self == Rank::Own || rest == Rank::Lighter { rest } else { self }
    }
}

/// As the function, with `partner` on that side, a phrase gives `result`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Use {
    kind: Kind,
    side: Side,
    partner: Plain,
    result: Plain,
}

/// The results in `uses`, which is sorted.
fn results(uses: &[Use], kind: Kind, side: Side, partner: Plain) -> impl Iterator<Item = Plain> {
    let key = move |used: &Use| (used.kind, used.side, used.partner).cmp(&(kind, side, partner));
    let first = uses.partition_point(|used| key(used).is_lt());
    uses[first..].iter().take_while(move |used| key(used).is_eq()).map(|used| used.result)
}

/// The last rule of a phrase, as far as the next pass cares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Built {
    Unary,
    HarmonicComposition,
    Otherwise,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    own: Plain,
    built: Built,
    /// Sorted, with the least rank of each category, `own` among them.
    rivals: Vec<(Plain, Rank)>,
    /// The uses for which a lighter derivation never builds this phrase.
    shadow: UsesId,
    /// Of a raised phrase: the categories before raising.
    lowered: Vec<Plain>,
}

/// Which rivals a phrase remembers. Each level keeps every reading, and has fewer states than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Memory {
    All,
    /// Not those that use another entry of a word, with the same meaning.
    OfRules,
    /// None of another category.
    OwnCategory,
}

/// In the result, a phrase is built only by harmonic composition, only by unary rules, or by neither.
///
/// The states can be exponentially many, when variables that compose freely meet features. It then forgets rivals,
/// and returns `false`: a meaning may have several derivations. So it may when raising has to stand in for a
/// missing application, since two bracketings of a chain can then both be stuck.
pub(super) fn normalise(base: &Base, plain: &Closed) -> Result<(Closed, bool), Diagnostic> {
    let limit = base.limits.get(Limit::Categories).saturating_mul(COMPARISONS_PER_CATEGORY);
    let run = |memory, comparisons| attempt(Builder::new(base, plain, memory), comparisons);
    let trial = limit / TRIALS_IN_LIMIT;
    let applies = base.set.has("fa>") && base.set.has("fa<") || base.unary.is_empty();
    run(Memory::All, trial).map(|closed| (closed, applies)).or_else(|_| {
        run(Memory::OfRules, trial).or_else(|_| run(Memory::OwnCategory, limit)).map(|closed| (closed, false))
    })
}

fn attempt(mut builder: Builder<'_>, most_comparisons: usize) -> Result<Closed, Diagnostic> {
    let Builder { base, plain, .. } = builder;
    let mut parents = IdVec::filled(plain.labels.len(), Vec::new());
    for &(result, body) in &plain.productions {
        if let Body::Word(entry) = body {
            builder.word(result, entry);
        }
        for (position, child) in body.children().enumerate() {
            parents[child].push((result, body, position));
        }
    }
    let mut done: IdVec<Plain, Vec<Phrase>> = IdVec::filled(plain.labels.len(), Vec::new());
    for index in (0..).map(Phrase::new) {
        if index.index() == builder.states.len() {
            break;
        }
        let own = builder.states[index].own;
        done[own].push(index);
        for &(result, body, position) in &parents[own] {
            match (body, position) {
                (Body::Binary(schema, _, right), 0) => {
                    done[right].iter().for_each(|&right| builder.binary(result, schema, index, right));
                }
                (Body::Binary(schema, left, _), _) => {
                    let others = done[left].iter().filter(|&&left| left != index);
                    others.for_each(|&left| builder.binary(result, schema, left, index));
                }
                (Body::Unary(schema, _), _) => builder.unary(result, schema, index),
                (Body::Word(_), _) => {}
            }
            builder.closed.check_size(&base.limits)?;
            if builder.comparisons > most_comparisons {
                return Err(base.limits.exceeded(Limit::Categories).note(format!(
                    "the limit allows {COMPARISONS_PER_CATEGORY} comparisons of derivations for each category"
                )));
            }
        }
    }

    let mut closed = builder.closed;
    closed.roots = plain.roots.iter().flat_map(|&root| done[root].clone()).collect::<Vec<_>>();
    let closed = closed.trim();
    let bodies = closed.bodies();
    Ok(closed.minimise(&|phrase| built(base, bodies[phrase][0]) as u8))
}

fn built(base: &Base, body: Body) -> Built {
    match body.schema().map(|schema| base.schemas[schema].origin) {
        Some(Origin::Unary { .. }) => Built::Unary,
        Some(Origin::Binary(Combinator { kind: Kind::Compose, crossed: false, .. })) => {
            Built::HarmonicComposition
        }
        _ => Built::Otherwise,
    }
}

struct Builder<'a> {
    base: &'a Base,
    plain: &'a Closed,
    /// For each category, its uses as the primary of one base rule.
    direct: IdVec<Plain, Vec<Use>>,
    /// Its uses as the argument of a raised partner, which mean the same as applying it to that partner.
    under_raised: IdVec<Plain, Vec<Use>>,
    /// Its uses as the argument of an application, which are uses of it raised.
    as_argument: IdVec<Plain, Vec<Use>>,
    unary: IdVec<Plain, Vec<(SchemaId, Plain)>>,
    /// The entries that may be rivals.
    entries: FxHashMap<EntryId, Plain>,
    memory: Memory,
    comparisons: usize,
    uses: Interner<UsesId, Vec<Use>>,
    no_uses: UsesId,
    states: Interner<Phrase, State>,
    /// For each state, its shadow and all uses of its rivals.
    outcomes: IdVec<Phrase, UsesId>,
    chained: FxHashMap<(UsesId, UsesId, Side), UsesId>,
    closed: Closed,
}

impl<'a> Builder<'a> {
    fn new(base: &'a Base, plain: &'a Closed, memory: Memory) -> Self {
        let count = plain.labels.len();
        let [mut direct, mut under_raised, mut as_argument] =
            [(); 3].map(|()| IdVec::filled(count, Vec::new()));
        let (mut unary, mut lowered) = (IdVec::filled(count, Vec::new()), IdVec::filled(count, Vec::new()));
        let mut entries = FxHashMap::default();
        for &(result, body) in &plain.productions {
            match body {
                Body::Word(entry) => {
                    if memory == Memory::All {
                        entries.insert(entry, result);
                    }
                }
                Body::Unary(schema, input) => {
                    unary[input].push((schema, result));
                    if base.schemas[schema].origin == (Origin::Unary { raises: true }) {
                        lowered[result].push(input);
                    }
                }
                Body::Binary(..) => {}
            }
        }
        for &(result, body) in &plain.productions {
            let Body::Binary(schema, left, right) = body else { continue };
            let Some(Combinator { kind, side, .. }) = base.schemas[schema].combinator() else { continue };
            let (primary, secondary) = side.order(left, right);
            direct[primary].push(Use { kind, side, partner: secondary, result });
            if kind == Kind::Apply {
                let reversed = |partner| Use { kind, side: side.opposite(), partner, result };
                as_argument[secondary].push(reversed(primary));
                under_raised[secondary].extend(lowered[primary].iter().copied().map(reversed));
            }
        }
        for uses in direct.values_mut().iter_mut().chain(under_raised.values_mut()) {
            uses.sort();
        }
        let mut uses = Interner::default();
        let no_uses = uses.intern(Vec::new());
        let (states, outcomes, chained, closed) = Default::default();
        Self {
            base,
            plain,
            direct,
            under_raised,
            as_argument,
            unary,
            entries,
            memory,
            comparisons: 0,
            uses,
            no_uses,
            states,
            outcomes,
            chained,
            closed,
        }
    }

    fn word(&mut self, own: Plain, entry: EntryId) {
        let lexicon = &self.base.lexicon;
        let rivals = (lexicon.words[lexicon.entries[entry].word].entries.iter())
            .filter(|&&other| lexicon.entries[other].meaning == lexicon.entries[entry].meaning)
            .filter_map(|&other| Some((*self.entries.get(&other)?, Rank::of(other, entry))));
        if let Some(rivals) = unbeaten(own, rivals.chain([(own, Rank::Own)]).collect::<Vec<_>>()) {
            self.add(own, Body::Word(entry), rivals, self.no_uses, Vec::new());
        }
    }

    fn unary(&mut self, own: Plain, schema: SchemaId, input: Phrase) {
        let (schemas, mut rivals) = (&self.base.schemas, Vec::new());
        for &(category, rank) in &self.states[input].rivals {
            let alike = self.unary[category]
                .iter()
                .filter(|(other, _)| schemas[*other].meaning == schemas[schema].meaning);
            rivals.extend(alike.map(|&other| (other.1, rank.then(Rank::of(other, (schema, own))))));
        }
        let Some(rivals) = unbeaten(own, rivals) else { return };
        let lowered: Vec<_> = match schemas[schema].origin {
            Origin::Unary { raises: true } => {
                self.states[input].rivals.iter().map(|rival| rival.0).collect::<Vec<_>>()
            }
            _ => Vec::new(),
        };
        let shadow =
            self.intern(lowered.iter().flat_map(|&low| &self.as_argument[low]).copied().collect::<Vec<_>>());
        self.add(own, Body::Unary(schema, input), rivals, shadow, lowered);
    }

    fn binary(&mut self, own: Plain, schema: SchemaId, left: Phrase, right: Phrase) {
        let Some(Combinator { kind, side, .. }) = self.base.schemas[schema].combinator() else { return };
        let (primary, secondary) = side.order(left, right);
        let (first, second) = (&self.states[primary], &self.states[secondary]);
        self.comparisons += first.rivals.len() * second.rivals.len();
        let mut rivals = Vec::new();
        let mut add_shadow = |state: &State, side, partner| {
            rivals.extend(
                results(&self.uses[state.shadow], kind, side, partner).map(|result| (result, Rank::Lighter)),
            );
        };
        second.rivals.iter().for_each(|&(partner, _)| add_shadow(first, side, partner));
        if kind == Kind::Apply {
            first.lowered.iter().for_each(|&partner| add_shadow(second, side.opposite(), partner));
        }
        for &(function, function_rank) in &first.rivals {
            for &(partner, partner_rank) in &second.rivals {
                let (left, right) = side.order(function_rank, partner_rank);
                rivals.extend(
                    results(&self.direct[function], kind, side, partner)
                        .map(|result| (result, left.then(right))),
                );
            }
        }
        let Some(rivals) = unbeaten(own, rivals) else { return };
        let shadow = if kind == Kind::Compose { self.shadow(primary, secondary, side) } else { self.no_uses };
        self.add(own, Body::Binary(schema, left, right), rivals, shadow, Vec::new());
    }

    /// The shadow of `p ∘ s`, where `s` lies on `side`.
    fn shadow(&mut self, p: Phrase, s: Phrase, side: Side) -> UsesId {
        let key = (self.outcomes[p], self.outcomes[s], side);
        let chained = self.chained.get(&key).copied().unwrap_or_else(|| {
            let inner =
                self.uses[key.1].iter().filter(|used| used.side == side && used.kind != Kind::Substitute);
            let chained = inner.flat_map(|&inner| {
                results(&self.uses[key.0], inner.kind, side, inner.result)
                    .map(move |result| Use { result, ..inner })
            });
            let chained = self.intern(chained.collect::<Vec<_>>());
            self.chained.insert(key, chained);
            chained
        });
        // In `a p x`, only a `p` that can face both ways composes with `x` as well as with the raised `a`.
        let mut turned = Vec::new();
        for &a in &self.states[s].lowered {
            for composed in
                self.uses[key.0].iter().filter(|used| used.kind == Kind::Compose && used.side != side)
            {
                let uses = [&self.direct[composed.result], &self.under_raised[composed.result]];
                let results = uses.into_iter().flat_map(|uses| results(uses, Kind::Apply, side, a));
                turned.extend(results.map(|result| Use { kind: Kind::Apply, result, ..*composed }));
            }
        }
        if turned.is_empty() { chained } else { self.intern([&turned[..], &self.uses[chained]].concat()) }
    }

    fn intern(&mut self, mut uses: Vec<Use>) -> UsesId {
        uses.sort();
        uses.dedup();
        self.uses.intern(uses)
    }

    fn add(
        &mut self,
        own: Plain,
        body: Body,
        mut rivals: Vec<(Plain, Rank)>,
        mut shadow: UsesId,
        lowered: Vec<Plain>,
    ) {
        if self.memory == Memory::OwnCategory {
            rivals.retain(|rival| rival.0 == own);
            let is_own = |used: &&Use| {
                [&self.direct[own], &self.under_raised[own]].iter().any(|own| own.binary_search(used).is_ok())
            };
            shadow = self.intern(self.uses[shadow].iter().filter(is_own).copied().collect::<Vec<_>>());
        }
        let phrase =
            self.states.intern(State { own, built: built(self.base, body), rivals, shadow, lowered });
        if phrase.index() == self.closed.labels.len() {
            self.closed.labels.push(self.plain.labels[own]);
            let rivals = self.states[phrase].rivals.iter();
            let uses =
                rivals.flat_map(|&(rival, _)| self.direct[rival].iter().chain(&self.under_raised[rival]));
            let outcomes = self.intern(uses.chain(&self.uses[shadow]).copied().collect::<Vec<_>>());
            self.outcomes.push(outcomes);
        }
        self.closed.productions.push((phrase, body));
    }
}

/// The least rank of each category, unless a lesser derivation has the category `own`.
fn unbeaten(own: Plain, mut rivals: Vec<(Plain, Rank)>) -> Option<Vec<(Plain, Rank)>> {
    rivals.sort();
    rivals.dedup_by_key(|rival| rival.0);
    rivals.contains(&(own, Rank::Own)).then_some(rivals)
}
