//! Turns the moves of a search into two whole derivations.

use super::search::{Move, Seed};
use super::shortest::{Place, Shortest};
use crate::analysis::lr::{Action, Lr0};
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Step, Symbol, TerminalId};

/// The most steps in an example. The shortest text of a symbol can be exponentially long.
const MOST_STEPS: usize = 5_000;

/// A sentence and its tree, which takes `action` at the conflict.
pub(super) struct Parse {
    pub action: Action,
    /// The rule that the action ends or goes on with, unless that is the entry point.
    pub rule: Option<RuleId>,
    pub tokens: Vec<TerminalId>,
    pub derivation: Derivation,
}

/// Two parses that take the same steps until `position` tokens are shifted.
pub(super) struct Fork {
    pub start: NonterminalId,
    pub position: usize,
    pub parses: [Parse; 2],
}

/// `None` if the sentences are too long to show.
pub(super) fn replay(lr0: &Lr0, shortest: &Shortest, seed: Seed, moves: &[Move]) -> Option<Fork> {
    let mut halves = seed.actions.map(|action| Half::new(lr0, shortest, seed, action));
    for &step in moves {
        match step {
            Move::Grow(side, place) => halves[side].grow(place),
            Move::Enter(side) => halves[side].enter(),
            Move::Expand(side, rule) => halves[side].expand(rule),
            Move::Fill(side) => halves[side].fill()?,
            Move::Finish(side) => halves[side].fill_all()?,
            Move::Match => halves.iter_mut().try_for_each(Half::fill)?,
        }
    }
    let [a, b] = halves.map(Half::finish);
    let ((start, position, a), (.., b)) = (a?, b?);
    Some(Fork { start, position, parses: [a, b] })
}

#[derive(Clone, Copy)]
enum Task {
    Derive(Symbol),
    Reduce(RuleId),
}

/// One tree, as the stack at the conflict and the steps from there on.
struct Half<'a> {
    grammar: &'a Grammar,
    shortest: &'a Shortest<'a>,
    parse: Parse,
    root: Option<NonterminalId>,
    entered: bool,
    /// Nearest first.
    stack: Vec<Symbol>,
    /// The next one last. It is never a reduction.
    tasks: Vec<Task>,
}

impl<'a> Half<'a> {
    fn new(lr0: &'a Lr0, shortest: &'a Shortest, seed: Seed, action: Action) -> Self {
        let parse = Parse { action, rule: None, tokens: Vec::new(), derivation: Derivation::default() };
        let (grammar, stack, tasks) = (lr0.grammar, Vec::new(), Vec::new());
        let mut half = Self { grammar, shortest, parse, root: None, entered: false, stack, tasks };
        match action {
            Action::Shift => half.tasks.push(Task::Derive(Symbol::Terminal(seed.conflict.token))),
            Action::Reduce(rule) => {
                half.stack.extend(grammar.rules[rule].rhs.iter().rev());
                half.parse.derivation.0.push(Step::Reduce(rule));
                (half.parse.rule, half.root) = (Some(rule), Some(grammar.rules[rule].lhs));
            }
            Action::Accept => {
                half.root = Some(lr0.path(seed.conflict.core).0);
                half.stack.extend(half.root.map(Symbol::Nonterminal));
                half.enter();
            }
        }
        half
    }

    fn grow(&mut self, Place { rule, index }: Place) {
        let rhs = &self.grammar.rules[rule].rhs;
        if self.parse.action == Action::Shift && self.stack.is_empty() && (index > 0 || self.root.is_none()) {
            self.parse.rule = Some(rule);
        }
        self.root = Some(self.grammar.rules[rule].lhs);
        self.stack.extend(rhs[..index].iter().rev());
        self.begin(rule, &rhs[index + 1..]);
    }

    fn enter(&mut self) {
        self.entered = true;
        self.tasks.push(Task::Derive(Symbol::Terminal(TerminalId::END)));
    }

    fn expand(&mut self, rule: RuleId) {
        self.tasks.pop();
        self.begin(rule, &self.grammar.rules[rule].rhs);
    }

    fn begin(&mut self, rule: RuleId, rest: &[Symbol]) {
        self.tasks.push(Task::Reduce(rule));
        self.tasks.extend(rest.iter().rev().copied().map(Task::Derive));
        self.reduce();
    }

    fn reduce(&mut self) {
        while let Some(&Task::Reduce(rule)) = self.tasks.last() {
            self.tasks.pop();
            self.parse.derivation.0.push(Step::Reduce(rule));
        }
    }

    /// Derives the shortest text of the next symbol.
    fn fill(&mut self) -> Option<()> {
        let mut tasks = Vec::from_iter(self.tasks.pop());
        while let Some(task) = tasks.pop() {
            let steps = &mut self.parse.derivation.0;
            match task {
                _ if steps.len() > MOST_STEPS => return None,
                Task::Reduce(rule) => steps.push(Step::Reduce(rule)),
                Task::Derive(Symbol::Terminal(TerminalId::END)) => {}
                Task::Derive(Symbol::Terminal(token)) => {
                    steps.push(Step::Shift);
                    self.parse.tokens.push(token);
                }
                Task::Derive(Symbol::Nonterminal(id)) => {
                    let rule = self.shortest.rule(id)?;
                    tasks.push(Task::Reduce(rule));
                    tasks.extend(self.grammar.rules[rule].rhs.iter().rev().copied().map(Task::Derive));
                }
            }
        }
        self.reduce();
        Some(())
    }

    fn fill_all(&mut self) -> Option<()> {
        while !self.tasks.is_empty() {
            self.fill()?;
        }
        Some(())
    }

    /// Adds the shortest context. Returns the entry point and the number of tokens on the stack, too.
    fn finish(mut self) -> Option<(NonterminalId, usize, Parse)> {
        while let Some(place) = self.shortest.context(self.root?).1.filter(|_| !self.entered) {
            self.grow(place);
            self.fill_all()?;
        }
        let (tokens, steps) =
            (std::mem::take(&mut self.parse.tokens), std::mem::take(&mut self.parse.derivation));
        self.tasks = self.stack.iter().copied().map(Task::Derive).collect::<Vec<_>>();
        self.fill_all()?;
        let position = self.parse.tokens.len();
        self.parse.tokens.extend(tokens);
        self.parse.derivation.0.extend(steps.0);
        Some((self.root?, position, self.parse))
    }
}
