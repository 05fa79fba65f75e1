//! Rules that build a phrase from its head outwards, a child at a time: first to the left, then to the right.
//!
//! A phrase that is not yet whole is a hidden nonterminal, `NP<` while it grows leftwards and `NP>` after that.
//! It forgets the children that it has, so the rules allow every order of the children that were seen on each side.

use crate::base::{FxIndexMap, IdVec};
use crate::grammar::{GrammarBuilder, NonterminalId, Symbol};

/// The count of a rule that was not seen, but follows from those that were.
const UNSEEN: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Left,
    Right,
}

/// One more child for a phrase.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Growth {
    label: NonterminalId,
    side: Side,
    /// The head, or the phrase so far.
    inner: Symbol,
    child: Symbol,
}

impl Growth {
    fn symbols(self) -> Vec<Symbol> {
        match self.side {
            Side::Left => vec![self.child, self.inner],
            Side::Right => vec![self.inner, self.child],
        }
    }
}

#[derive(Default)]
pub(super) struct Rules {
    counts: FxIndexMap<(NonterminalId, Vec<Symbol>), f64>,
    growths: FxIndexMap<Growth, ()>,
    parts: FxIndexMap<(NonterminalId, Side), NonterminalId>,
    /// The heads of each label, with their counts.
    heads: FxIndexMap<NonterminalId, FxIndexMap<Symbol, u32>>,
}

impl Rules {
    /// Counts `count` phrases with these children, of which `head` is the place of the head.
    pub fn add(
        &mut self,
        builder: &mut GrammarBuilder,
        label: NonterminalId,
        children: &[Symbol],
        head: usize,
        count: u32,
    ) {
        *self.heads.entry(label).or_default().entry(children[head]).or_default() += count;
        if children.len() == 1 {
            self.count(label, children.to_vec(), count.into());
        }
        let left = children[..head].iter().rev().map(|&child| (Side::Left, child));
        let right = children[head + 1..].iter().map(|&child| (Side::Right, child));
        let mut inner = children[head];
        for (done, (side, child)) in left.chain(right).enumerate() {
            let growth = Growth { label, side, inner, child };
            let lhs = if done + 2 == children.len() { label } else { self.part(builder, label, side) };
            self.growths.insert(growth, ());
            self.count(lhs, growth.symbols(), count.into());
            inner = Symbol::Nonterminal(lhs);
        }
    }

    /// Allows a rule, whether or not it was seen.
    pub fn allow(&mut self, lhs: NonterminalId, rhs: Vec<Symbol>) {
        self.counts.entry((lhs, rhs)).or_insert(UNSEEN);
    }

    fn count(&mut self, lhs: NonterminalId, rhs: Vec<Symbol>, count: f64) {
        *self.counts.entry((lhs, rhs)).or_default() += count;
    }

    fn part(&mut self, builder: &mut GrammarBuilder, label: NonterminalId, side: Side) -> NonterminalId {
        *self.parts.entry((label, side)).or_insert_with(|| {
            let mark = if side == Side::Left { '<' } else { '>' };
            let mut name = builder.nonterminals[label].name.clone();
            loop {
                name.push(mark);
                let count = builder.nonterminals.len();
                let part = builder.nonterminal(&name);
                if builder.nonterminals.len() > count {
                    builder.nonterminals[part].hidden = true;
                    return part;
                }
            }
        })
    }

    /// Lets each child that was seen on a side come at any place on that side, and next to the usual head.
    fn generalise(&mut self) {
        for growth in std::mem::take(&mut self.growths).into_keys() {
            let part = |side| self.parts.get(&(growth.label, side)).copied();
            let before = [part(Side::Left), part(Side::Right).filter(|_| growth.side == Side::Right)];
            let mut inners: Vec<_> = before.into_iter().flatten().map(Symbol::Nonterminal).collect();
            let heads = &self.heads[&growth.label];
            let phrases: u32 = heads.values().sum();
            inners.extend(heads.iter().filter(|&(_, &count)| 2 * count > phrases).map(|(&head, _)| head));
            inners.push(growth.inner);
            for lhs in [Some(growth.label), part(growth.side)].into_iter().flatten() {
                for &inner in &inners {
                    self.allow(lhs, Growth { inner, ..growth }.symbols());
                }
            }
        }
    }

    /// Adds the rules to `builder`, by their left sides and then from the likeliest down.
    pub fn finish(mut self, builder: &mut GrammarBuilder) {
        self.generalise();
        let mut totals = IdVec::filled(builder.nonterminals.len(), 0.0);
        for ((lhs, _), count) in &self.counts {
            totals[*lhs] += count;
        }
        let mut rules: Vec<_> = self.counts.into_iter().collect();
        let name = |lhs: NonterminalId| &builder.nonterminals[lhs].name;
        rules.sort_by(|((a, _), m), ((b, _), n)| name(*a).cmp(name(*b)).then(n.total_cmp(m)));
        for ((lhs, rhs), count) in rules {
            let rule = builder.rule(lhs, rhs);
            let rounded = format!("{:.5e}", count / totals[lhs]).parse();
            builder.rules[rule].probability = Some(rounded.expect("a number reads back"));
        }
    }
}
