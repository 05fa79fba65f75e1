//! The search for a shortest input on which both actions of a conflict are right.
//!
//! Two trees grow outwards from the point of the conflict, one for each action, as in Isradisaikul and Myers (2015).
//! To the left they must hold the same symbols, since those are the parser's stack; to the right they must derive
//! the same tokens. They are done when they are the same phrase. They grow by rules, and the automaton only
//! prunes, so the many states that predict a phrase cost nothing. A* with the length of the whole sentence makes the
//! first find a shortest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::behind::{Behind, Depth};
use super::leading::{Leading, NEVER};
use super::shortest::{Length, Place, Shortest};
use crate::analysis::lr::{Action, Conflict, Item, Lr0};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};

/// How many symbols that may be empty a tree may have waiting. They cost nothing, so they could pile up for ever.
const MOST_EMPTIES: usize = 12;

/// Stands for symbols that come after the required lookahead. Which they are makes no difference to a likeness.
const BEYOND: Symbol = Symbol::Terminal(TerminalId::UNKNOWN);

/// Two actions of a conflict.
#[derive(Clone, Copy)]
pub(super) struct Seed<'a> {
    pub conflict: &'a Conflict,
    pub actions: [Action; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// One input with two trees.
    Ambiguity,
    /// Two inputs that agree up to the end of the conflict's lookahead.
    Likeness,
}

/// A step of the search. A number says which tree takes it.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Makes the tree a child of a rule.
    Grow(usize, Place),
    /// Makes the tree the whole input.
    Enter(usize),
    /// Replaces the next symbol by those of a rule.
    Expand(usize, RuleId),
    /// Gives the next symbol its shortest text.
    Fill(usize),
    /// Does that in both trees.
    Match,
    /// Gives all the waiting symbols their shortest text.
    Finish(usize),
}

pub(super) enum Outcome<'a> {
    Found(Seed<'a>, Vec<Move>),
    /// There is no such input.
    Exhausted,
    OutOfWork,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Root {
    Symbol(Symbol),
    Entry(NonterminalId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Tree {
    root: Root,
    /// Whether it has grown through an item of the conflict's state, as it must on first reaching left.
    anchored: bool,
    /// Its stack symbols that the other tree has yet to reach, nearest first. Empty in one of the two.
    left: Vec<Symbol>,
    /// Its symbols that have yet to be matched, the next one last.
    right: Vec<Symbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    seed: usize,
    trees: [Tree; 2],
    /// How many tokens of the required lookahead are matched.
    read: usize,
    /// Under all the stack symbols so far.
    depth: Depth,
}

struct Node {
    pair: Rc<Pair>,
    came: Option<(usize, Move)>,
}

struct Search<'a, 'c> {
    lr0: &'a Lr0<'a>,
    shortest: &'a Shortest<'a>,
    seeds: &'a [Seed<'c>],
    goal: Goal,
    /// For each token that has been required.
    leading: &'a mut FxHashMap<TerminalId, Leading>,
    behind: Behind,
    nodes: Vec<Node>,
    best: FxHashMap<Rc<Pair>, Length>,
    /// By least total, then by most text so far, then by age.
    queue: BinaryHeap<(Reverse<Length>, Length, Reverse<usize>)>,
    work: usize,
    pruned: bool,
}

/// Searches from all of `seeds` at once, and takes the work done from `budget`. Searches share `leading`.
pub(super) fn search<'c>(
    lr0: &Lr0,
    shortest: &Shortest,
    leading: &mut FxHashMap<TerminalId, Leading>,
    seeds: &[Seed<'c>],
    goal: Goal,
    budget: &mut usize,
) -> Outcome<'c> {
    let (behind, nodes, best, queue) = Default::default();
    let mut search =
        Search { lr0, shortest, seeds, goal, leading, behind, nodes, best, queue, work: 0, pruned: false };
    (0..seeds.len()).for_each(|seed| search.plant(seed));
    let outcome = search.run(*budget);
    *budget = budget.saturating_sub(search.work);
    outcome
}

impl<'c> Search<'_, 'c> {
    fn run(&mut self, budget: usize) -> Outcome<'c> {
        while let Some((_, length, Reverse(id))) = self.queue.pop() {
            let pair = Rc::clone(&self.nodes[id].pair);
            if self.best[&pair] < length {
                continue;
            }
            let [a, b] = &pair.trees;
            if a == b && a.anchored && a.right.is_empty() && self.required(&pair).is_none() {
                let trail = std::iter::successors(self.nodes[id].came, |came| self.nodes[came.0].came);
                let mut moves: Vec<_> = trail.map(|came| came.1).collect();
                moves.reverse();
                return Outcome::Found(self.seeds[pair.seed], moves);
            }
            if self.work > budget {
                return Outcome::OutOfWork;
            }
            for step in self.moves(&pair) {
                let mut next = Pair::clone(&pair);
                let Some(added) = self.apply(&mut next, step) else { continue };
                self.offer(next, length.saturating_add(added), Some((id, step)));
            }
        }
        if self.pruned { Outcome::OutOfWork } else { Outcome::Exhausted }
    }

    fn plant(&mut self, seed: usize) {
        let (grammar, Seed { conflict, actions }) = (self.lr0.grammar, self.seeds[seed]);
        let tree = |root, anchored, right| Tree { root, anchored, left: Vec::new(), right };
        let [(a, a_left), (b, b_left)] = actions.map(|action| match action {
            Action::Shift => {
                let token = Symbol::Terminal(conflict.token);
                (tree(Root::Symbol(token), false, vec![token]), Vec::new())
            }
            Action::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                let root = Root::Symbol(Symbol::Nonterminal(rule.lhs));
                (tree(root, !rule.rhs.is_empty(), Vec::new()), rule.rhs.clone())
            }
            Action::Accept => {
                let start = self.lr0.path(conflict.core).0;
                let end = vec![Symbol::Terminal(TerminalId::END)];
                (tree(Root::Entry(start), true, end), vec![Symbol::Nonterminal(start)])
            }
        });
        let mut pair = Pair { seed, trees: [a, b], read: 0, depth: self.behind.top(conflict.core) };
        if let Some((a, b)) =
            self.reach_left(&mut pair, 0, &a_left).zip(self.reach_left(&mut pair, 1, &b_left))
        {
            self.offer(pair, a + b, None);
        }
    }

    /// The tokens that both trees must go on with.
    fn lookahead(&self, pair: &Pair) -> &[TerminalId] {
        let lookahead = &self.seeds[pair.seed].conflict.lookahead;
        &lookahead[pair.read..if self.goal == Goal::Likeness { lookahead.len() } else { 1 }]
    }

    fn required(&self, pair: &Pair) -> Option<TerminalId> {
        self.lookahead(pair).first().copied()
    }

    fn moves(&mut self, pair: &Pair) -> Vec<Move> {
        let (properties, required) = (&self.lr0.properties, self.required(pair));
        let apart = self.goal == Goal::Likeness && required.is_none();
        let mut moves = Vec::new();
        match [pair.trees[0].right.last().copied(), pair.trees[1].right.last().copied()] {
            // A tree that is behind on the left must grow, so the other can wait.
            [None, None] => {
                let may_grow = |&side: &usize| pair.trees[side].left.is_empty();
                (0..2).filter(may_grow).for_each(|side| self.grow(pair, side, &mut moves));
            }
            [first, _] if apart => moves.push(Move::Finish(usize::from(first.is_none()))),
            [first @ None, Some(next)] | [first @ Some(next), None] => {
                let waiting = usize::from(first.is_none());
                if properties.is_nullable(next) {
                    moves.push(Move::Fill(waiting));
                }
                self.grow(pair, 1 - waiting, &mut moves);
            }
            [Some(a), Some(b)] => {
                if a == b && required.is_none_or(|token| a == Symbol::Terminal(token)) {
                    moves.push(Move::Match);
                }
                // The symbol with more first tokens may begin with the other, and then they match whole.
                let breadth = |symbol: Symbol| symbol.nonterminal().map(|id| properties.first[id].len());
                let (side, symbol) = if breadth(a) >= breadth(b) { (0, a) } else { (1, b) };
                let rules = symbol.nonterminal().map_or(&[][..], |id| self.lr0.grammar.rules_of(id));
                let wanted = required.or(a.terminal()).or(b.terminal());
                self.work += rules.len();
                let fits = |&&rule: &&RuleId| {
                    self.lr0.rules.contains(rule) && self.may_begin(&self.lr0.grammar.rules[rule].rhs, wanted)
                };
                moves.extend(rules.iter().filter(fits).map(|&rule| Move::Expand(side, rule)));
            }
        }
        moves
    }

    fn grow(&mut self, pair: &Pair, side: usize, moves: &mut Vec<Move>) {
        let (grammar, tree, other) = (self.lr0.grammar, &pair.trees[side], &pair.trees[1 - side]);
        let Root::Symbol(root) = tree.root else { return };
        let kernel = &self.lr0.cores[self.seeds[pair.seed].conflict.core].kernel;
        if let Symbol::Nonterminal(start) = root
            && grammar.starts.contains(&start)
            && (tree.anchored || kernel.contains(&Item::Entry { start, done: false }))
        {
            moves.push(Move::Enter(side));
        }
        let wanted = self.required(pair).or(other.right.last().and_then(|next| next.terminal()));
        let places = self.shortest.places(root);
        self.work += places.len();
        for &place @ Place { rule, index } in places {
            let rhs = &grammar.rules[rule].rhs;
            if rhs[..index].iter().rev().zip(&other.left).all(|(a, b)| a == b)
                && self.may_begin(&rhs[index + 1..], wanted)
                && (tree.anchored || index == 0 || kernel.contains(&Item::Rule { rule, dot: index as u32 }))
            {
                moves.push(Move::Grow(side, place));
            }
        }
    }

    /// Returns the length of the text that `step` adds, unless no stack allows it.
    fn apply(&mut self, pair: &mut Pair, step: Move) -> Option<Length> {
        let (grammar, shortest) = (self.lr0.grammar, self.shortest);
        self.work += 4;
        let take = |tree: &mut Tree| tree.right.pop().map_or(0, |symbol| shortest.length(symbol));
        let added = match step {
            Move::Grow(side, Place { rule, index }) => {
                let (rule, tree) = (&grammar.rules[rule], &mut pair.trees[side]);
                tree.root = Root::Symbol(Symbol::Nonterminal(rule.lhs));
                tree.anchored |= index > 0;
                tree.right.extend(rule.rhs[index + 1..].iter().rev());
                self.reach_left(pair, side, &rule.rhs[..index])?
            }
            Move::Enter(side) => {
                let tree = &mut pair.trees[side];
                if let Root::Symbol(Symbol::Nonterminal(start)) = tree.root {
                    (tree.root, tree.anchored) = (Root::Entry(start), true);
                }
                tree.right.push(Symbol::Terminal(TerminalId::END));
                0
            }
            Move::Expand(side, rule) => {
                pair.trees[side].right.pop();
                pair.trees[side].right.extend(grammar.rules[rule].rhs.iter().rev());
                0
            }
            Move::Fill(side) => take(&mut pair.trees[side]),
            Move::Match => {
                pair.read += usize::from(self.required(pair).is_some());
                take(&mut pair.trees[0]).max(take(&mut pair.trees[1]))
            }
            Move::Finish(side) => shortest.total(&std::mem::take(&mut pair.trees[side].right)),
        };
        Some(
            added
                + (0..2)
                    .filter(|_| self.goal == Goal::Likeness)
                    .map(|side| self.blur(pair, side))
                    .sum::<Length>(),
        )
    }

    /// Puts `BEYOND` for the symbols that the lookahead cannot reach, so that pairs which differ only there are one.
    /// Returns the length that this takes from the tree.
    fn blur(&self, pair: &mut Pair, side: usize) -> Length {
        let (lookahead, mut before) = (self.lookahead(pair), 0);
        let is_beyond = |&symbol: &Symbol| {
            let reachable = lookahead.get(before..).unwrap_or_default();
            before += usize::from(!self.lr0.properties.is_nullable(symbol));
            !reachable.iter().any(|&token| self.may_begin(&[symbol], Some(token)))
        };
        let right = &mut pair.trees[side].right;
        let Some(last) = right.iter().rposition(is_beyond) else { return 0 };
        let length = self.shortest.total(&right[..=last]).saturating_sub(1);
        right.splice(..=last, [BEYOND]);
        length
    }

    /// Puts `symbols` before a tree. Returns the length of those that the other tree did not have.
    fn reach_left(&mut self, pair: &mut Pair, side: usize, symbols: &[Symbol]) -> Option<Length> {
        let shared = symbols.len().min(pair.trees[1 - side].left.len());
        pair.trees[1 - side].left.drain(..shared);
        let new = &symbols[..symbols.len() - shared];
        for &symbol in new.iter().rev() {
            pair.depth = self.behind.pop(self.lr0, pair.depth, symbol, &mut self.work)?;
            pair.trees[side].left.push(symbol);
        }
        Some(self.shortest.total(new))
    }

    /// Whether `symbols`, and whatever follows them, can begin with `token`.
    fn may_begin(&self, symbols: &[Symbol], token: Option<TerminalId>) -> bool {
        let (properties, Some(token)) = (&self.lr0.properties, token) else { return true };
        properties.can_begin(symbols.iter().copied(), token)
            || symbols.iter().all(|&symbol| properties.is_nullable(symbol))
    }

    /// At most the length of the text that `pair` still needs, if it can be finished at all.
    fn estimate(&mut self, pair: &Pair) -> Option<Length> {
        let (lr0, shortest, ahead) = (self.lr0, self.shortest, self.lookahead(pair).len());
        let leading = self
            .required(pair)
            .map(|token| &*self.leading.entry(token).or_insert_with(|| Leading::new(lr0, shortest, token)));
        let need = |side: usize| {
            let (tree, known) = (&pair.trees[side], shortest.total(&pair.trees[1 - side].left));
            let root = if let Root::Symbol(Symbol::Nonterminal(id)) = tree.root { Some(id) } else { None };
            let around = root.map_or(0, |id| shortest.context(id).0).saturating_sub(known);
            let right = shortest.total(&tree.right);
            let Some(leading) = leading else { return Some(around.saturating_add(right)) };
            let within = Some(leading.length(shortest, tree.right.iter().rev().copied()));
            let within = within.filter(|&length| length != NEVER).map(|length| length.saturating_add(around));
            let beyond = root.map(|id| leading.outside[id]).filter(|&length| right == 0 && length != NEVER);
            within.into_iter().chain(beyond.map(|length| length.saturating_sub(known))).min()
        };
        Some(need(0)?.max(need(1)?).max(ahead.saturating_sub(1) as Length))
    }

    fn offer(&mut self, pair: Pair, length: Length, came: Option<(usize, Move)>) {
        let symbols = || pair.trees.iter().flat_map(|tree| tree.left.iter().chain(&tree.right));
        let size = pair.trees.iter().map(|tree| tree.left.len() + tree.right.len()).sum::<usize>();
        self.work += 16 + 2 * size;
        if size > MOST_EMPTIES
            && symbols().filter(|&&x| self.lr0.properties.is_nullable(x)).count() > MOST_EMPTIES
        {
            self.pruned = true;
            return;
        }
        if self.best.get(&pair).is_some_and(|&best| best <= length) {
            return;
        }
        let Some(total) = self.estimate(&pair).map(|needed| needed.saturating_add(length)) else { return };
        self.queue.push((Reverse(total), length, Reverse(self.nodes.len())));
        let pair = Rc::new(pair);
        self.best.insert(Rc::clone(&pair), length);
        self.nodes.push(Node { pair, came });
    }
}
