//! The longest match at one place, by a lexicon's automata.

use alloc::vec::Vec;

use super::lexis::{Candidate, Guarded, Lexicon, Lexis};
use crate::lexicon::DeadEnds;

/// How many characters of a contextual token are read before the parser is asked about it.
const GLANCE: usize = 4;

/// A pattern that has matched, up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub candidate: &'a Candidate<'a>,
    pub end: usize,
}

/// The longer, or else the one of the better rank.
pub(super) fn better<'a>(one: Option<Match<'a>>, other: Option<Match<'a>>) -> Option<Match<'a>> {
    match (one, other) {
        (Some(a), Some(b)) if (b.end, a.candidate.rank) > (a.end, b.candidate.rank) => other,
        _ => one.or(other),
    }
}

/// What keeps matching linear: the dead ends of each automaton.
#[derive(Clone, Debug, Default)]
pub(super) struct Matcher {
    dead_ends: Vec<DeadEnds>,
    /// Whether any of them may lie ahead. A quick scan knows nothing of them, and could read too far.
    pub has_dead_ends: bool,
}

impl Matcher {
    /// The best of the patterns that are not contextual.
    pub fn uncontested<'a>(
        &mut self,
        lexis: &Lexis<'a>,
        lexicon: &Lexicon<'a>,
        text: &[u8],
        at: usize,
    ) -> Option<Match<'a>> {
        if self.has_dead_ends {
            for (patterns, dead_ends) in lexis.automata.iter().zip(&mut self.dead_ends) {
                patterns.catch_up(dead_ends, text, at);
            }
            self.has_dead_ends = !self.dead_ends.iter().all(DeadEnds::is_empty);
        }
        let found = self.longest(lexis, lexicon.automaton, text, at, &|_| true);
        let mut best = found.map(|(pattern, end)| Match { candidate: &lexicon.candidates[pattern], end });
        for guarded in lexicon.guarded.iter().filter(|guarded| !guarded.is_contextual) {
            best = better(best, self.guarded(lexis, guarded, text, at));
        }
        best
    }

    /// Heeds the trailing context, and not the parser.
    pub fn guarded<'a>(
        &mut self,
        lexis: &Lexis<'a>,
        guarded: &'a Guarded<'a>,
        text: &[u8],
        at: usize,
    ) -> Option<Match<'a>> {
        let may_end = |end| {
            guarded.trailing.is_none_or(|(automaton, is_wanted)| {
                lexis.automata[automaton].longest(text, end, &mut DeadEnds::default()).is_ok() == is_wanted
            })
        };
        let (_, end) = self.longest(lexis, guarded.automaton, text, at, &may_end)?;
        Some(Match { candidate: &guarded.candidate, end })
    }

    fn longest(
        &mut self,
        lexis: &Lexis<'_>,
        automaton: usize,
        text: &[u8],
        at: usize,
        may_end: &dyn Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        if self.dead_ends.is_empty() {
            self.dead_ends.resize(lexis.automata.len(), DeadEnds::default());
        }
        let dead_ends = &mut self.dead_ends[automaton];
        let found = lexis.automata[automaton].longest_where(text, at, dead_ends, may_end);
        self.has_dead_ends |= !dead_ends.is_empty();
        found
    }
}

/// Whether it is contextual and, at a glance, could match.
pub(super) fn contests(lexis: &Lexis<'_>, guarded: &Guarded<'_>, text: &[u8], at: usize) -> bool {
    guarded.is_contextual && lexis.automata[guarded.automaton].may_match(text, at, GLANCE)
}
