//! The search for a shortest sentence that needs the losing action of a conflict.
//!
//! A tree that takes that action grows outwards from the conflict, shortest sentence first, and the finished parser is
//! tried on each. What the parser did prunes the search: a phrase that it also builds, having taken the other action,
//! is not varied, and trees that leave it in the same state are one. Those rules may miss a sentence, never invent one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::trial::{Top, Trial, Trials};
use crate::analysis::explain::behind::{Behind, Depth};
use crate::analysis::explain::shortest::{Length, Place, Shortest};
use crate::analysis::lr::{Action, Conflict, Item, Lr0};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};

/// The most symbols that a tree may have waiting. Those that may be empty cost nothing, and could pile up for ever.
const MOST_PENDING: usize = 24;

/// The most tokens in a sentence. The shortest text of a symbol can be exponentially long.
pub(super) const LONGEST: Length = 200;

/// A conflict, and the action in it that may be needed.
pub(super) type Suspect<'c> = (&'c Conflict, Action);

/// A phrase around the conflict.
#[derive(Clone)]
struct Tree {
    suspect: usize,
    root: NonterminalId,
    /// Whether the phrase is the whole input.
    is_entered: bool,
    /// The states that can lie under it.
    depth: Depth,
    /// Its tokens before the conflict, and those after it so far.
    left: Rc<[TerminalId]>,
    read: Vec<TerminalId>,
    /// Its remaining symbols, the next one last.
    pending: Vec<Symbol>,
}

/// All that the rest of the search can tell a tree by.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    suspect: usize,
    root: (NonterminalId, bool, Depth),
    pending: Vec<Symbol>,
    /// The tokens read, while the choice may depend on more.
    window: Option<Vec<TerminalId>>,
    run: Run,
}

/// Where the parser is, once it has the tokens that a tree has read.
#[derive(Default, PartialEq, Eq, Hash)]
struct Run {
    /// Whether it took another action than the tree at the conflict.
    has_parted: bool,
    top: Option<Top>,
}

pub(super) struct Hunt<'a, 'c> {
    lr0: &'a Lr0<'a>,
    shortest: &'a Shortest<'a>,
    suspects: &'a [Suspect<'c>],
    /// The most tokens that a decision reads.
    window: usize,
    behind: Behind,
    trees: Vec<Option<Tree>>,
    queue: BinaryHeap<Reverse<(Length, usize)>>,
    seen: FxHashSet<Likeness>,
    work: usize,
}

impl<'a, 'c> Hunt<'a, 'c> {
    pub fn new(lr0: &'a Lr0, shortest: &'a Shortest, suspects: &'a [Suspect<'c>], window: usize) -> Self {
        let (behind, trees, queue, seen) = Default::default();
        let mut hunt = Self { lr0, shortest, suspects, window, behind, trees, queue, seen, work: 0 };
        (0..suspects.len()).for_each(|suspect| hunt.plant(suspect));
        hunt
    }

    /// The next sentence that the parser rejects, unless the work of `trials` reaches `deadline` first.
    pub fn next(&mut self, trials: &mut Trials, deadline: usize) -> Option<Rc<Trial>> {
        while trials.work < deadline {
            let Reverse((_, index)) = self.queue.pop()?;
            let tree = self.trees[index].take()?;
            let trial = self.visit(tree, trials);
            trials.work += std::mem::take(&mut self.work);
            if let Some(trial) = trial.filter(|trial| !trial.is_accepted) {
                return Some(trial);
            }
        }
        None
    }

    fn plant(&mut self, suspect: usize) {
        let (grammar, (conflict, loser)) = (self.lr0.grammar, self.suspects[suspect]);
        for &item in &self.lr0.cores[conflict.core].kernel {
            let rest: Vec<_> = item.rest(grammar).collect();
            let is_losers = match (loser, item) {
                (Action::Accept, _) => matches!(item, Item::Entry { done: true, .. }),
                (Action::Reduce(rule), _) if !grammar.rules[rule].rhs.is_empty() => {
                    item == Item::Rule { rule, dot: grammar.rules[rule].rhs.len() as u32 }
                }
                _ => !rest.is_empty(),
            };
            let (root, head, is_entered) = match item {
                _ if !is_losers => continue,
                Item::Rule { rule, dot } => {
                    (grammar.rules[rule].lhs, grammar.rules[rule].rhs[..dot as usize].to_vec(), false)
                }
                Item::Entry { start, done } => {
                    (start, Vec::from_iter(done.then_some(Symbol::Nonterminal(start))), true)
                }
            };
            let (depth, left, read, pending) =
                (self.behind.top(conflict.core), Rc::from([]), Vec::new(), Vec::new());
            let tree = Tree { suspect, root, is_entered, depth, left, read, pending };
            self.wrap(&tree, root, &head, &rest);
        }
    }

    /// Offers the trees that differ from `tree` in one more place. Tries it too, once the conflict's token is next.
    fn visit(&mut self, mut tree: Tree, trials: &mut Trials) -> Option<Rc<Trial>> {
        let token = self.suspects[tree.suspect].0.token;
        while tree.read.is_empty() {
            if !self.is_new(&tree, Run::default()) {
                return None;
            }
            match tree.pending.last().copied() {
                Some(Symbol::Nonterminal(id)) => {
                    self.expand(&tree, id);
                    tree.pending.pop_if(|_| self.lr0.properties.nullable.contains(id))?;
                }
                Some(Symbol::Terminal(next)) if next == token => {
                    tree.pending.pop();
                    tree.read.push(token);
                }
                None if tree.is_entered && token == TerminalId::END => break,
                None if !tree.is_entered => {
                    self.grow(&tree);
                    return None;
                }
                _ => return None,
            }
        }
        let (start, before, tokens) = self.sentence(&tree);
        let trial = trials.run(start, tokens);
        self.vary(tree, &trial, before);
        Some(trial)
    }

    /// Offers the changes to the rest of `tree` that may matter. In `trial`, `before` tokens precede it.
    fn vary(&mut self, mut tree: Tree, trial: &Trial, before: usize) {
        let ((conflict, loser), point) = (self.suspects[tree.suspect], before + tree.left.len());
        let has_parted = trial.takes_other(point, conflict.core, loser);
        loop {
            let position = point + tree.read.len();
            if !self.is_new(&tree, Run { has_parted, top: trial.top(position) }) {
                return;
            }
            let Some(&symbol) = tree.pending.last() else { break };
            let text = self.shortest.text(&[symbol]);
            if let Symbol::Nonterminal(id) = symbol {
                let may_matter = match has_parted {
                    true => !trial.builds(id, position..position + text.len()),
                    false => tree.read.len() < self.window,
                };
                if may_matter {
                    self.expand(&tree, id);
                }
            }
            tree.read.extend(text);
            tree.pending.pop();
        }
        let has_rejoined = has_parted && trial.builds(tree.root, before..point + tree.read.len());
        if !tree.is_entered && !has_rejoined {
            self.grow(&tree);
        }
    }

    /// The shortest sentence around `tree`: its entry point, how many tokens precede the tree, and its tokens.
    fn sentence(&self, tree: &Tree) -> (NonterminalId, usize, Vec<TerminalId>) {
        let (start, mut tokens, after) = match tree.is_entered {
            true => (tree.root, Vec::new(), Vec::new()),
            false => self.shortest.surroundings(tree.root),
        };
        let before = tokens.len();
        let pending: Vec<_> = tree.pending.iter().rev().copied().collect();
        tokens.extend(tree.left.iter().chain(&tree.read).chain(&self.shortest.text(&pending)).chain(&after));
        (start, before, tokens)
    }

    fn is_new(&mut self, tree: &Tree, run: Run) -> bool {
        self.work += 8 + tree.pending.len();
        self.seen.insert(Likeness {
            suspect: tree.suspect,
            root: (tree.root, tree.is_entered, tree.depth),
            pending: tree.pending.clone(),
            window: (tree.read.len() < self.window).then(|| tree.read.clone()),
            run,
        })
    }

    /// Offers `tree` with its next symbol replaced by each rule of `id`.
    fn expand(&mut self, tree: &Tree, id: NonterminalId) {
        let grammar = self.lr0.grammar;
        let is_kept = |&&rule: &&RuleId| self.lr0.rules.contains(rule);
        for &rule in grammar.rules_of(id).iter().filter(is_kept) {
            let mut next = tree.clone();
            next.pending.pop();
            next.pending.extend(grammar.rules[rule].rhs.iter().rev());
            self.offer(next);
        }
    }

    /// Offers `tree` as a child of each rule that can have it, and as the whole input.
    fn grow(&mut self, tree: &Tree) {
        let grammar = self.lr0.grammar;
        if grammar.starts.contains(&tree.root) {
            self.offer(Tree { is_entered: true, ..tree.clone() });
        }
        for &Place { rule, index } in self.shortest.places(Symbol::Nonterminal(tree.root)) {
            let rule = &grammar.rules[rule];
            self.wrap(tree, rule.lhs, &rule.rhs[..index], &rule.rhs[index + 1..]);
        }
    }

    /// Offers a phrase called `root` that has `tree` between `head` and `tail`.
    fn wrap(&mut self, tree: &Tree, root: NonterminalId, head: &[Symbol], tail: &[Symbol]) {
        let mut depth = tree.depth;
        for &symbol in head.iter().rev() {
            let Some(under) = self.behind.pop(self.lr0, depth, symbol, &mut self.work) else { return };
            depth = under;
        }
        if self.shortest.total(head) <= LONGEST {
            let left = self.shortest.text(head).iter().chain(tree.left.iter()).copied().collect();
            let pending = tail.iter().rev().copied().collect();
            self.offer(Tree { root, depth, left, pending, ..tree.clone() });
        }
    }

    fn offer(&mut self, tree: Tree) {
        self.work += 8 + tree.pending.len();
        let (properties, token) = (&self.lr0.properties, self.suspects[tree.suspect].0.token);
        let pending = || tree.pending.iter().rev().copied();
        let may_end = !tree.is_entered || token == TerminalId::END;
        let may_go_on = !tree.read.is_empty()
            || properties.can_begin(pending(), token)
            || may_end && pending().all(|symbol| properties.is_nullable(symbol));
        let around = if tree.is_entered { 0 } else { self.shortest.context(tree.root).0 };
        let length =
            around + (tree.left.len() + tree.read.len()) as Length + self.shortest.total(&tree.pending);
        if may_go_on && length <= LONGEST && tree.pending.len() <= MOST_PENDING {
            self.queue.push(Reverse((length, self.trees.len())));
            self.trees.push(Some(tree));
        }
    }
}
