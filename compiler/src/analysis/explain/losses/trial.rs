//! Runs of the finished parser, seen as moves of the LR(0) automaton.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Action, CoreId, Cores, Lr0};
use crate::grammar::{NonterminalId, Step, Symbol, TerminalId};

/// The states on top of the stack, which tell two runs apart.
pub(super) type Top = [Option<CoreId>; 4];

/// The finished parser: the steps that it takes on an input, and whether it accepts.
pub(crate) type Runner<'a> = &'a dyn Fn(NonterminalId, &[TerminalId]) -> (Vec<Step>, bool);

/// One action of a run, with the state that it was taken in and the number of tokens shifted before.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub position: usize,
    pub core: CoreId,
    pub action: Action,
}

pub(super) struct Trial {
    pub start: NonterminalId,
    pub tokens: Vec<TerminalId>,
    pub is_accepted: bool,
    pub taken: Vec<Taken>,
    phrases: Vec<(NonterminalId, Range<usize>)>,
    /// The top of the stack after each shift.
    tops: Vec<Top>,
}

pub(super) struct Trials<'a> {
    lr0: &'a Lr0<'a>,
    runner: Runner<'a>,
    known: FxHashMap<(NonterminalId, Vec<TerminalId>), Rc<Trial>>,
    pub work: usize,
}

impl<'a> Trials<'a> {
    pub fn new(lr0: &'a Lr0, runner: Runner<'a>) -> Self {
        Self { lr0, runner, known: FxHashMap::default(), work: 0 }
    }

    pub fn run(&mut self, start: NonterminalId, tokens: Vec<TerminalId>) -> Rc<Trial> {
        self.work += tokens.len();
        let trial = self.known.entry((start, tokens)).or_insert_with_key(|(_, tokens)| {
            let (steps, is_accepted) = (self.runner)(start, tokens);
            self.work += 16 + 2 * steps.len();
            Rc::new(Trial::new(self.lr0, start, tokens, &steps, is_accepted))
        });
        Rc::clone(trial)
    }
}

impl Trial {
    fn new(
        lr0: &Lr0,
        start: NonterminalId,
        tokens: &[TerminalId],
        steps: &[Step],
        is_accepted: bool,
    ) -> Self {
        let (taken, phrases, tops) = Default::default();
        let mut trial = Self { start, tokens: tokens.to_vec(), is_accepted, taken, phrases, tops };
        // Each state, with the number of tokens up to it.
        let mut stack = vec![(Cores::entry(lr0.grammar, start), 0)];
        for &step in steps {
            let (core, position) = stack[stack.len() - 1];
            let (action, symbol, end) = match step {
                Step::Shift => (Action::Shift, Symbol::Terminal(tokens[position]), position + 1),
                Step::Reduce(id) => {
                    let rule = &lr0.grammar.rules[id];
                    stack.truncate(stack.len() - rule.rhs.len());
                    trial.phrases.push((rule.lhs, stack[stack.len() - 1].1..position));
                    (Action::Reduce(id), Symbol::Nonterminal(rule.lhs), position)
                }
            };
            trial.taken.push(Taken { position, core, action });
            stack.push((lr0.goto(stack[stack.len() - 1].0, symbol).expect("the parser is sound"), end));
            if step == Step::Shift {
                trial
                    .tops
                    .push(std::array::from_fn(|depth| stack.iter().nth_back(depth).map(|frame| frame.0)));
            }
        }
        // The last thing that it does is to accept, or to find no action.
        let (core, position) = stack[stack.len() - 1];
        trial.taken.push(Taken { position, core, action: Action::Accept });
        trial
    }

    /// Whether the parser comes to `core` at `position`, and does not take `action` there.
    pub fn takes_other(&self, position: usize, core: CoreId, action: Action) -> bool {
        self.taken
            .iter()
            .any(|taken| (taken.position, taken.core) == (position, core) && taken.action != action)
    }

    pub fn builds(&self, phrase: NonterminalId, tokens: Range<usize>) -> bool {
        self.phrases.contains(&(phrase, tokens))
    }

    /// The top of the stack once `count` tokens are shifted, if they ever are.
    pub fn top(&self, count: usize) -> Option<Top> {
        self.tops.get(count.checked_sub(1)?).copied()
    }
}
