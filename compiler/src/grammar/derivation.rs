//! A parse tree as the shifts and reductions that build it. Being flat, it is safe at any depth.

use super::{Grammar, NonterminalId, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Step {
    Shift,
    Reduce(RuleId),
}

/// The nodes of one tree, in post-order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Derivation(pub Vec<Step>);

impl Derivation {
    /// Folds the tree from the leaves up. `token` gets a token's position; `phrase` a rule and its children.
    #[cfg(any(test, feature = "treebank"))]
    pub fn fold<T>(
        &self,
        grammar: &Grammar,
        mut token: impl FnMut(usize) -> T,
        mut phrase: impl FnMut(RuleId, Vec<T>) -> T,
    ) -> T {
        let (mut stack, mut position) = (Vec::new(), 0);
        for &step in &self.0 {
            let value = match step {
                Step::Shift => {
                    position += 1;
                    token(position - 1)
                }
                Step::Reduce(rule) => {
                    phrase(rule, stack.split_off(stack.len() - grammar.rules[rule].rhs.len()))
                }
            };
            stack.push(value);
        }
        stack.pop().expect("a derivation has a root")
    }

    /// Every phrase under the name that the user wrote, with the tokens that it covers, children before parents.
    pub fn phrases(&self, grammar: &Grammar) -> Vec<(NonterminalId, std::ops::Range<usize>)> {
        let (mut starts, mut position, mut phrases) = (Vec::new(), 0, Vec::new());
        for &step in &self.0 {
            let Step::Reduce(rule) = step else {
                starts.push(position);
                position += 1;
                continue;
            };
            let rule = &grammar.rules[rule];
            let start = starts.drain(starts.len() - rule.rhs.len()..).next().unwrap_or(position);
            starts.push(start);
            phrases.push((grammar.original(rule.lhs), start..position));
        }
        phrases
    }
}
