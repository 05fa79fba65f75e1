//! Whether an action is possible on given lookahead in a given left context: the exact LR(k) question.
//!
//! A question is put to the top state of a stack. That state answers yes, or hands questions to the state under it,
//! and then the answer is yes if any of those is. There are finitely many questions for one lookahead, so walking
//! the automaton backwards covers every stack. This is the lane tracing of Pager (1977), for any k.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::Stacks;
use super::{Action, CoreId, Lr0};
use crate::base::{Interner, define_id};
use crate::grammar::{Symbol, TerminalId, TerminalSet};

define_id!(InputId);
define_id!(GroupId);

/// After popping `depth` states and moving on `symbol`, can `input` be shifted?
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Question {
    depth: u32,
    symbol: Symbol,
    input: InputId,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Answer {
    Yes,
    /// Sorted. With no question, the answer is no.
    IfAny(Vec<Question>),
}

impl Answer {
    pub fn is_no(&self) -> bool {
        matches!(self, Answer::IfAny(questions) if questions.is_empty())
    }

    pub fn questions(&self) -> &[Question] {
        match self {
            Answer::Yes => &[],
            Answer::IfAny(questions) => questions,
        }
    }

    /// Whether it comes to yes, given the sorted questions that do.
    pub fn holds(&self, yes: &[Question]) -> bool {
        match self {
            Answer::Yes => true,
            Answer::IfAny(questions) => questions.iter().any(|question| yes.binary_search(question).is_ok()),
        }
    }
}

/// How many steps a walk over left contexts may take before it assumes the worst.
const MOST_STEPS: usize = 200_000;

#[derive(Default)]
pub(super) struct Context {
    stacks: Stacks,
    inputs: Interner<InputId, Rc<[TerminalId]>>,
    answers: FxHashMap<(CoreId, Question), Answer>,
    groups: Interner<GroupId, Rc<[CoreId]>>,
    uncovered: FxHashMap<(CoreId, u32), GroupId>,
    sure: FxHashMap<(GroupId, Question), bool>,
    sure_after: FxHashMap<(GroupId, Question), TerminalSet>,
}

impl Context {
    pub fn work(&self) -> usize {
        self.stacks.work
    }

    /// Asks whether `input` can follow `action`. `None` for `Accept`, which no left context rules out.
    pub fn question(&mut self, lr0: &Lr0, action: Action, input: &[TerminalId]) -> Option<Question> {
        let (depth, symbol, input) = match action {
            Action::Accept => return None,
            Action::Shift => (0, Symbol::Terminal(input[0]), &input[1..]),
            Action::Reduce(rule) => {
                let rule = &lr0.grammar.rules[rule];
                (rule.rhs.len() as u32, Symbol::Nonterminal(rule.lhs), input)
            }
        };
        Some(Question { depth, symbol, input: self.inputs.intern(input.into()) })
    }

    /// Asks whether `input` can follow any of `actions`.
    pub fn any_of(&mut self, lr0: &Lr0, actions: &[Action], input: &[TerminalId]) -> Answer {
        let questions = actions.iter().map(|&action| self.question(lr0, action, input));
        let Some(mut questions) = questions.collect::<Option<Vec<_>>>() else { return Answer::Yes };
        questions.sort();
        questions.dedup();
        Answer::IfAny(questions)
    }

    /// Whether one stack allows two of `actions` on `input`.
    pub fn allows_two(&mut self, lr0: &Lr0, core: CoreId, actions: &[Action], input: &[TerminalId]) -> bool {
        self.any_stack(lr0, core, actions, input, |answers| {
            let sure = answers.iter().filter(|&answer| *answer == Answer::Yes).count();
            let possible = answers.iter().filter(|answer| !answer.is_no()).count();
            (sure >= 2 || possible < 2).then_some(sure >= 2)
        })
    }

    /// Whether some stack rules out the first of `actions` on `input`, and allows another.
    pub fn allows_only_others(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        actions: &[Action],
        input: &[TerminalId],
    ) -> bool {
        !self.is_sure(lr0, core, actions[0], input)
            && self.any_stack(lr0, core, actions, input, |answers| {
                let (first, others) = (&answers[0], &answers[1..]);
                if *first == Answer::Yes || others.iter().all(Answer::is_no) {
                    return Some(false);
                }
                (first.is_no() && others.contains(&Answer::Yes)).then_some(true)
            })
    }

    /// Whether every state that `action` can uncover says yes by itself. The many operator rules of one grammar
    /// uncover the same states, so they share this answer where each would need a walk of its own.
    fn is_sure(&mut self, lr0: &Lr0, core: CoreId, action: Action, input: &[TerminalId]) -> bool {
        let Some(question) = self.question(lr0, action, input) else { return true };
        let uncovered = self.uncovered(lr0, core, question.depth);
        let question = Question { depth: 0, ..question };
        if let Some(&known) = self.sure.get(&(uncovered, question)) {
            return known;
        }
        let cores = Rc::clone(&self.groups[uncovered]);
        let sure = cores.iter().all(|&core| self.answer(lr0, core, question) == Answer::Yes);
        self.sure.insert((uncovered, question), sure);
        sure
    }

    fn uncovered(&mut self, lr0: &Lr0, core: CoreId, depth: u32) -> GroupId {
        *self
            .uncovered
            .entry((core, depth))
            .or_insert_with(|| self.groups.intern(lr0.ancestors(core, depth).into()))
    }

    /// Tokens that can follow `action` and `token` on every stack, found all at once. There may be more.
    pub fn sure_after(&mut self, lr0: &Lr0, core: CoreId, action: Action, token: TerminalId) -> TerminalSet {
        let none = TerminalSet::new(lr0.grammar.terminals.len());
        let Some(question) = self.question(lr0, action, &[token]) else { return none };
        let key = (self.uncovered(lr0, core, question.depth), Question { depth: 0, ..question });
        if let Some(known) = self.sure_after.get(&key) {
            return known.clone();
        }
        let mut sure: Option<TerminalSet> = None;
        for &base in Rc::clone(&self.groups[key.0]).iter() {
            let base = self.stacks.push(None, base);
            let mut stacks = Vec::from_iter(self.stacks.goto(lr0, base, question.symbol));
            if action != Action::Shift {
                stacks = self.stacks.advance(lr0, &stacks, token).unwrap_or_default().shifted;
            }
            let mut here = none.clone();
            for shifts in stacks.iter().filter_map(|&stack| lr0.shifts(self.stacks.top(stack))) {
                here.union_with(shifts);
            }
            sure = Some(sure.map_or_else(|| here.clone(), |sure| sure.intersection(&here)));
        }
        self.sure_after.entry(key).or_insert(sure.unwrap_or(none)).clone()
    }

    pub fn answer(&mut self, lr0: &Lr0, core: CoreId, question: Question) -> Answer {
        if let Some(depth) = question.depth.checked_sub(1) {
            return Answer::IfAny(vec![Question { depth, ..question }]);
        }
        if let Some(known) = self.answers.get(&(core, question)) {
            return known.clone();
        }
        let answer = self.simulate(lr0, core, question).map_or(Answer::Yes, Answer::IfAny);
        self.answers.insert((core, question), answer.clone());
        answer
    }

    /// The questions for the state under `core`, or `None` for yes.
    fn simulate(&mut self, lr0: &Lr0, core: CoreId, question: Question) -> Option<Vec<Question>> {
        let base = self.stacks.push(None, core);
        let mut stacks = Vec::from_iter(self.stacks.goto(lr0, base, question.symbol));
        let input = Rc::clone(&self.inputs[question.input]);
        let mut questions = Vec::new();
        for (position, &token) in input.iter().enumerate() {
            let advance = self.stacks.advance(lr0, &stacks, token)?;
            for underflow in advance.underflows {
                let input = self.inputs.intern(input[position..].into());
                questions.push(Question {
                    depth: underflow.depth - 1,
                    symbol: Symbol::Nonterminal(underflow.lhs),
                    input,
                });
            }
            stacks = advance.shifted;
        }
        questions.sort();
        questions.dedup();
        stacks.is_empty().then_some(questions)
    }

    /// Walks down every stack under `core` until `judge` gives a verdict on it. Is there one judged true?
    fn any_stack(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        actions: &[Action],
        input: &[TerminalId],
        judge: impl Fn(&[Answer]) -> Option<bool>,
    ) -> bool {
        let ask = |&action| self.any_of(lr0, &[action], input);
        let mut pending = vec![(core, actions.iter().map(ask).collect::<Rc<[_]>>())];
        let mut seen = FxHashSet::default();
        while let Some((core, asked)) = pending.pop() {
            if !seen.insert((core, Rc::clone(&asked))) {
                continue;
            }
            self.stacks.work += 4;
            let answers: Rc<[_]> = asked.iter().map(|asked| self.pass_down(lr0, core, asked)).collect();
            match judge(&answers) {
                Some(true) => return true,
                Some(false) => {}
                None if seen.len() > MOST_STEPS => return true,
                None => {
                    pending.extend(lr0.predecessors(core).iter().rev().map(|&p| (p, Rc::clone(&answers))))
                }
            }
        }
        false
    }

    /// What `core` makes of the questions in `asked`.
    pub fn pass_down(&mut self, lr0: &Lr0, core: CoreId, asked: &Answer) -> Answer {
        let Answer::IfAny(questions) = asked else { return Answer::Yes };
        let mut passed = Vec::new();
        for &question in questions {
            match self.answer(lr0, core, question) {
                Answer::Yes => return Answer::Yes,
                Answer::IfAny(more) => passed.extend(more),
            }
        }
        passed.sort();
        passed.dedup();
        Answer::IfAny(passed)
    }
}
