//! Whether the parser takes the grammar's whole language, whatever the reason if it does not.

use std::fmt;

use super::hunt::{Hunt, LONGEST, Suspect};
use super::trial::Trials;
use super::{Losses, MOST_SUSPECTS, MOST_WORK};
use crate::analysis::explain::layout::quoted;
use crate::analysis::explain::shortest::Shortest;
use crate::grammar::Sentence;

/// How much of the grammar's language the parser takes.
pub(crate) enum Coverage {
    Whole,
    /// It rejects this sentence.
    Part(Sentence),
    /// There is no proof, and no search found a loss.
    Unknown,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("whole: the parser accepts every sentence of the grammar"),
            Self::Part(lost) => write!(f, "part: the parser rejects {}", quoted(lost.span.text())),
            Self::Unknown => f.write_str("unknown: no lost sentence was found, but there may be one"),
        }
    }
}

impl Losses<'_> {
    /// Looks further than `search`: at dropped rules, and at what declarations lose.
    pub fn coverage(&self) -> Coverage {
        let (lr0, grammar) = (&self.analysis.lr0, &self.language.grammar);
        let is_pruned = lr0.rules != grammar.useful(&grammar.all_rules());
        let known = self.found.values().map(|loss| &loss.sentence).min_by_key(|lost| lost.tokens.len());
        if let Some(lost) = known.cloned().or_else(|| is_pruned.then(|| self.lost_with_a_rule())?) {
            return Coverage::Part(lost);
        }
        let suspects: Vec<_> = self.suspects(|_| true).map(|suspect| suspect.1).take(MOST_SUSPECTS).collect();
        if suspects.is_empty() && self.analysis.is_complete() && !is_pruned {
            return Coverage::Whole;
        }
        // `nonassoc` is the likeliest to lose something, and a search from fewer conflicts gets further.
        let forbidding = self.analysis.conflicts().find(|conflict| conflict.contenders == 0);
        let forbidden = Vec::from_iter(forbidding.map(|conflict| (conflict, conflict.actions[0])));
        let lost = self.lost_to(&forbidden).or_else(|| self.lost_to(&suspects));
        lost.map_or(Coverage::Unknown, Coverage::Part)
    }

    fn lost_to(&self, suspects: &[Suspect]) -> Option<Sentence> {
        let (lr0, grammar) = (&self.analysis.lr0, &self.language.grammar);
        let (shortest, mut trials) = (Shortest::new(grammar, &lr0.rules), Trials::new(lr0, self.runner));
        let mut hunt = Hunt::new(lr0, &shortest, suspects, self.automaton.max_lookahead());
        while let Some(trial) = hunt.next(&mut trials, MOST_WORK) {
            if let Some(lost) = self.speller().input(trial.start, &trial.tokens) {
                return Some(lost);
            }
        }
        None
    }

    /// The shortest of the sentences that are each the shortest with some dropped rule, if the parser rejects it.
    fn lost_with_a_rule(&self) -> Option<Sentence> {
        let grammar = &self.language.grammar;
        let useful = grammar.useful(&grammar.all_rules());
        let shortest = Shortest::new(grammar, &useful);
        let dropped = useful.iter().filter(|&id| !self.analysis.lr0.rules.contains(id));
        let length = |id| shortest.context(grammar.rules[id].lhs).0 + shortest.total(&grammar.rules[id].rhs);
        let mut dropped: Vec<_> =
            dropped.map(|id| (length(id), id)).filter(|rule| rule.0 <= LONGEST).collect();
        dropped.sort();
        dropped.into_iter().take(MOST_SUSPECTS).find_map(|(_, id)| {
            let (start, before, after) = shortest.surroundings(grammar.rules[id].lhs);
            let tokens = [before, shortest.text(&grammar.rules[id].rhs), after].concat();
            let (_, is_accepted) = (self.runner)(start, &tokens);
            if is_accepted { None } else { self.speller().input(start, &tokens) }
        })
    }
}
