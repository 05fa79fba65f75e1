//! Reads the cheapest derivation off a finished chart.

use alloc::vec;
use alloc::vec::Vec;

use super::{Chart, ChartFailure, NONE};
use crate::machine::Step;

enum Task {
    Phrase(u32),
    /// The empty phrase of a symbol.
    Empty(u32),
    Step(Step),
}

impl Chart<'_> {
    #[inline]
    pub(super) fn derivation(&mut self) -> Result<Vec<Step>, ChartFailure> {
        let mut tasks = vec![self.root.map_or(Task::Empty(self.start), Task::Phrase)];
        let mut steps = Vec::with_capacity(4 * self.columns.len());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Step(step) => steps.push(step),
                Task::Phrase(id) => self.push_phrase(id, &mut tasks),
                Task::Empty(symbol) => {
                    // The empty tree of a small grammar can be exponentially large.
                    self.spend(1)?;
                    let (_, prefix) = self.index.empty(symbol).expect("only empty phrases are stepped over");
                    tasks.push(Task::Step(Step(self.index.prefix(prefix).rule)));
                    self.push_empty_phrases(prefix, NONE, &mut tasks);
                }
            }
        }
        Ok(steps)
    }

    /// Pushes the reduction that makes a phrase, and then its children from the last to the first.
    #[inline]
    fn push_phrase(&self, id: u32, tasks: &mut Vec<Task>) {
        let mut item = &self.items[id as usize];
        tasks.push(Task::Step(Step(self.index.prefix(item.prefix).rule)));
        loop {
            self.push_empty_phrases(item.prefix, item.solid, tasks);
            tasks.push(if item.child == NONE { Task::Step(Step::SHIFT) } else { Task::Phrase(item.child) });
            let Some(previous) = self.items.get(item.previous as usize) else { break };
            item = previous;
        }
        if self.index.has_empty_phrases() {
            self.push_empty_phrases(self.index.parent(item.solid), NONE, tasks);
        }
    }

    /// Pushes the symbols of `prefix` that come after those of `shorter`, from the last to the first.
    #[inline]
    fn push_empty_phrases(&self, prefix: u32, shorter: u32, tasks: &mut Vec<Task>) {
        if prefix != shorter {
            let between = self.index.ancestors(prefix).take_while(|&prefix| prefix != shorter);
            tasks.extend(between.map(|prefix| Task::Empty(self.index.prefix(prefix).symbol)));
        }
    }
}
