//! Whether an LR stack, part way through a sentence, can still become a tree with all its marks.
//!
//! A stack is finished one kernel item at a time, with whole phrases from the forest. Each such step pops at least
//! as much as it pushes, and answers are kept, so a question costs polynomial time however many trees there are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::marks::{Marked, Run};
use crate::analysis::lr::{Action, CoreId, Cores, Item, Lr0};
use crate::base::{Interner, define_id};
use crate::grammar::{RuleId, Sentence, Symbol, TerminalId};

define_id!(pub(super) StackId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    below: Option<StackId>,
    core: CoreId,
    run: Run,
}

pub(super) struct Prospects<'a> {
    lr0: &'a Lr0<'a>,
    tokens: &'a [TerminalId],
    marked: Marked,
    frames: Interner<StackId, Frame>,
    known: FxHashMap<StackId, bool>,
    /// The stack before the first token.
    pub start: StackId,
}

impl<'a> Prospects<'a> {
    pub fn new(lr0: &'a Lr0, sentence: &'a Sentence, marked: Marked) -> Self {
        let mut frames = Interner::default();
        let core = Cores::entry(lr0.grammar, sentence.start);
        let start = frames.intern(Frame { below: None, core, run: Run::empty(0) });
        Self { lr0, tokens: &sentence.tokens, marked, frames, known: FxHashMap::default(), start }
    }

    pub fn top(&self, stack: StackId) -> CoreId {
        self.frames[stack].core
    }

    /// The stack after `action`, unless that plainly leads nowhere.
    pub fn after(&mut self, stack: StackId, action: Action) -> Option<StackId> {
        match action {
            Action::Accept => self.accepts(stack).then_some(stack),
            Action::Shift => {
                let at = self.frames[stack].run.end;
                self.push(stack, Symbol::Terminal(self.tokens[at as usize]), self.marked.token(at))
            }
            Action::Reduce(rule) => {
                let (base, children) = self.pop(stack, self.lr0.grammar.rules[rule].rhs.len())?;
                self.reduce(base, rule, children)
            }
        }
    }

    /// Whether some tree with all the marks is built by way of `stack`, which follows an action.
    pub fn can_finish(&mut self, stack: StackId) -> bool {
        let mut path: Vec<(StackId, Vec<StackId>)> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut cyclic = false;
        let mut next = Some(stack);
        loop {
            match next.map(|stack| (stack, self.known.get(&stack).copied())) {
                Some((_, Some(false))) => {}
                Some((stack, known)) if known.is_some() || self.accepts(stack) => {
                    self.known.extend(path.iter().map(|&(stack, _)| (stack, true)));
                    return true;
                }
                Some((stack, _)) if seen.insert(stack) => path.push((stack, self.successors(stack))),
                Some(_) => cyclic = true,
                // After a cycle, a stack may yet finish through one that is still on the path.
                None => self.known.extend(path.pop().filter(|_| !cyclic).map(|(stack, _)| (stack, false))),
            }
            let Some((_, untried)) = path.last_mut() else {
                self.known.extend(seen.iter().map(|&stack| (stack, false)));
                return false;
            };
            next = untried.pop();
        }
    }

    fn accepts(&self, stack: StackId) -> bool {
        let Frame { core, run, .. } = self.frames[stack];
        run.end as usize == self.tokens.len()
            && run.is_whole()
            && self.lr0.actions(core, TerminalId::END).any(|action| action == Action::Accept)
    }

    /// The stacks after completing one kernel item, the longest phrase last.
    fn successors(&mut self, stack: StackId) -> Vec<StackId> {
        let (lr0, mut successors) = (self.lr0, Vec::new());
        for &item in &lr0.cores[self.top(stack)].kernel {
            let Item::Rule { rule, dot } = item else { continue };
            let Some((base, begun)) = self.pop(stack, dot as usize) else { continue };
            let runs = item.rest(lr0.grammar).fold(vec![begun], |runs, symbol| self.extend(&runs, symbol));
            successors.extend(runs.into_iter().filter_map(|children| self.reduce(base, rule, children)));
        }
        successors
    }

    fn extend(&self, runs: &[Run], symbol: Symbol) -> Vec<Run> {
        let mut longer = Vec::new();
        for &run in runs {
            let join = |&next: &Run| self.marked.join(run, next);
            match symbol {
                Symbol::Nonterminal(id) => {
                    longer.extend(self.marked.phrases(id, run.end).iter().filter_map(join))
                }
                Symbol::Terminal(id) if self.tokens.get(run.end as usize) == Some(&id) => {
                    longer.extend(join(&self.marked.token(run.end)));
                }
                Symbol::Terminal(_) => {}
            }
        }
        longer.sort();
        longer.dedup();
        longer
    }

    /// The stack under the top `count` symbols, and those symbols as children of one phrase.
    fn pop(&self, mut stack: StackId, count: usize) -> Option<(StackId, Run)> {
        let mut children = Vec::with_capacity(count);
        for _ in 0..count {
            children.push(self.frames[stack].run);
            stack = self.frames[stack].below?;
        }
        let nothing = Run::empty(self.frames[stack].run.end);
        Some((stack, children.iter().rev().try_fold(nothing, |left, &right| self.marked.join(left, right))?))
    }

    fn reduce(&mut self, base: StackId, rule: RuleId, children: Run) -> Option<StackId> {
        let lhs = self.lr0.grammar.rules[rule].lhs;
        let phrase = self.marked.phrase(lhs, children)?;
        self.marked.phrases(lhs, phrase.start).binary_search(&phrase).ok()?;
        self.push(base, Symbol::Nonterminal(lhs), phrase)
    }

    fn push(&mut self, below: StackId, symbol: Symbol, run: Run) -> Option<StackId> {
        let core = self.lr0.goto(self.top(below), symbol)?;
        Some(self.frames.intern(Frame { below: Some(below), core, run }))
    }
}
