//! Finds the head child of a phrase, with no knowledge of any language.
//!
//! For each label, the kinds of child are ranked as in a table written by hand. First comes the kind that the
//! label's phrases most often have and that is seldom found elsewhere; then the same among the phrases that lack
//! it, and so on.

use rustc_hash::FxHashMap;

use crate::base::{FxIndexMap, IdVec};
use crate::grammar::{Derivation, Grammar, NonterminalId, Rule, RuleId, Symbol, TerminalId};
use crate::input::tagged;

/// How often each label has each list of children.
pub(super) type Expansions = FxIndexMap<(NonterminalId, Vec<Symbol>), u32>;

/// The most kinds of child that are ranked for one label. Only a tag over words has more.
const MOST_RANKS: usize = 64;

pub(super) struct HeadTable(FxHashMap<(NonterminalId, Symbol), Rank>);

#[derive(Clone, Copy)]
struct Rank {
    rank: usize,
    /// Whether the last of several such children is the head, and not the first.
    is_last: bool,
}

/// What the phrases of one label say of one kind of child.
#[derive(Clone, Copy, Default)]
struct Tally {
    phrases: u32,
    children: u32,
    /// How much more often it ends a phrase than it begins one.
    lateness: i64,
}

impl HeadTable {
    pub fn new(expansions: &Expansions) -> Self {
        let mut by_label: FxIndexMap<_, Vec<_>> = FxIndexMap::default();
        for ((label, children), &count) in expansions {
            by_label.entry(*label).or_default().push((&children[..], count));
        }
        let everywhere = tally(&by_label.values().flatten().copied().collect::<Vec<_>>());
        let mut ranks = FxHashMap::default();
        for (label, mut phrases) in by_label {
            let here = tally(&phrases);
            for rank in 0..MOST_RANKS {
                let merit = |(child, left): &(Symbol, Tally)| {
                    let loyalty = f64::from(here[child].children) / f64::from(everywhere[child].children);
                    f64::from(left.phrases) * loyalty
                };
                let best = tally(&phrases).into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b)));
                let Some((child, _)) = best else { break };
                ranks.insert((label, child), Rank { rank, is_last: here[&child].lateness > 0 });
                phrases.retain(|(children, _)| !children.contains(&child));
            }
        }
        Self(ranks)
    }

    /// The place of the head among `children`.
    pub fn head(&self, label: NonterminalId, children: &[Symbol]) -> usize {
        let order = |&place: &usize| match self.0.get(&(label, children[place])) {
            Some(&Rank { rank, is_last }) => (rank, if is_last { children.len() - place } else { place }),
            None => (MOST_RANKS, place),
        };
        (0..children.len()).min_by_key(order).unwrap_or(0)
    }
}

fn tally(phrases: &[(&[Symbol], u32)]) -> FxIndexMap<Symbol, Tally> {
    let mut tallies: FxIndexMap<_, Tally> = FxIndexMap::default();
    for &(children, count) in phrases {
        for (place, &child) in children.iter().enumerate() {
            let tally = tallies.entry(child).or_default();
            tally.children += count;
            tally.phrases += if children[..place].contains(&child) { 0 } else { count };
            tally.lateness +=
                i64::from(count) * (i64::from(place + 1 == children.len()) - i64::from(place == 0));
        }
    }
    tallies
}

/// The place of the head in each rule: as in a dependency grammar if this is one, or else as `parses` suggest.
pub(crate) fn head_places<'a>(
    grammar: &Grammar,
    parses: impl Iterator<Item = (&'a [TerminalId], &'a Derivation)>,
) -> IdVec<RuleId, u32> {
    if tagged::check_headed(grammar).is_ok() {
        return grammar
            .rules
            .ids()
            .map(|rule| tagged::head_place(grammar, rule).unwrap_or(0) as u32)
            .collect();
    }
    let mut expansions = Expansions::default();
    for (tokens, derivation) in parses {
        let phrase = |rule: RuleId, children: Vec<Vec<Symbol>>| {
            let (label, children) = (grammar.rules[rule].lhs, children.concat());
            if grammar.nonterminals[label].hidden {
                return children;
            }
            *expansions.entry((label, children)).or_default() += 1;
            vec![Symbol::Nonterminal(label)]
        };
        derivation.fold(grammar, |position| vec![Symbol::Terminal(tokens[position])], phrase);
    }
    let (table, owners) = (HeadTable::new(&expansions), owners(grammar));
    let place = |rule: &Rule| {
        rule.rhs
            .iter()
            .position(|&symbol| grammar.is_hidden(symbol))
            .unwrap_or_else(|| table.head(owners[rule.lhs], &rule.rhs)) as u32
    };
    grammar.rules.values().iter().map(place).collect()
}

/// For each hidden nonterminal, a visible one with a rule that holds it. Any other is its own.
fn owners(grammar: &Grammar) -> IdVec<NonterminalId, NonterminalId> {
    let mut owners: IdVec<_, _> = grammar.nonterminals.ids().collect();
    for (id, rule) in grammar.rules.iter().filter(|(_, rule)| !grammar.nonterminals[rule.lhs].hidden) {
        for part in grammar.nonterminals_in(id).filter(|&part| grammar.nonterminals[part].hidden) {
            owners[part] = rule.lhs;
        }
    }
    owners
}
