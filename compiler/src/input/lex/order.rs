//! Puts a lexer's entries in the order that breaks ties, and reports the ties that nothing breaks.
//!
//! Of two entries that match one text, the winner is the one with the higher declared priority; else a literal or
//! an opener over a pattern; else one with trailing context over one with none;
//! else a pattern of bounded length over one that matches all that it does and more.

use std::cmp::Reverse;

use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::dfa::{Acceptance, Dfa};
use super::pattern::opener;
use crate::base::{Diagnostic, Diagnostics, Limit, Limits};
use crate::grammar::{Extent, LexerEntry, Lexing, Tie};

/// What the `states` limit allows for each state of a lexer.
const BYTES_PER_STATE: usize = 256;

/// Orders the `chosen` of `all` entries, each with its declared priority. Their patterns have passed `check_pattern`.
///
/// A tie with a contextual token is no error yet, and goes in `ties`.
pub(crate) fn order(
    all: &[(LexerEntry, i32)],
    chosen: &[usize],
    bytes: bool,
    ties: &mut Vec<Tie>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<usize>, Diagnostic> {
    Ok(Field::new(all, chosen, bytes, limits)?.order(chosen, ties, diagnostics))
}

/// Likewise orders each lexicon of `lexing`, and makes its table. Both entries of a tie become contextual.
pub(crate) fn order_lexicons(
    all: &mut [(LexerEntry, i32)],
    lexing: &mut Lexing,
    bytes: bool,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let (entries, mut fields, mut used) = (all.to_vec(), Vec::<Field>::new(), Vec::new());
    for lexicon in &mut lexing.lexicons {
        let covers = |field: &Field| lexicon.iter().all(|index| field.members.contains(index));
        let field = fields.iter().position(covers).unwrap_or(fields.len());
        if field == fields.len() {
            fields.push(Field::new(&entries, lexicon, bytes, limits)?);
        }
        *lexicon = fields[field].order(lexicon, &mut lexing.ties, diagnostics);
        used.push(field);
    }
    for index in lexing.ties.iter().flat_map(|tie| tie.entries) {
        all[index].0.manner.is_contextual = true;
    }
    for (lexicon, field) in lexing.lexicons.iter().zip(used) {
        let unguarded: Vec<_> =
            lexicon.iter().copied().filter(|&index| !all[index].0.manner.is_guarded()).collect();
        lexing.tables.push(fields[field].dfa.table(&fields[field].places(&unguarded)));
    }
    Ok(())
}

/// Some of the entries, and one automaton for them.
struct Field<'a> {
    all: &'a [(LexerEntry, i32)],
    /// Ascending indices of `all`.
    members: Vec<usize>,
    patterns: Vec<Hir>,
    dfa: Dfa,
}

impl<'a> Field<'a> {
    fn new(
        all: &'a [(LexerEntry, i32)],
        members: &[usize],
        bytes: bool,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let patterns = members.iter().map(|&index| opener(&all[index].0.extent, bytes));
        let patterns = patterns.collect::<Result<Vec<_>, _>>()?;
        let Some(dfa) =
            Dfa::new(&patterns, bytes, Some(limits.get(Limit::States).saturating_mul(BYTES_PER_STATE)))
        else {
            let largest = members.iter().zip(&patterns).max_by_key(|(_, pattern)| positions(pattern));
            let span = largest.map(|(&index, _)| all[index].0.span.clone());
            return Err(limits.exceeded(Limit::States).at(span, "the lexer's largest pattern").note(
                "the limit also bounds the lexer, whose states multiply with counted repetitions such as `.{30}`",
            ));
        };
        Ok(Self { all, members: members.to_vec(), patterns, dfa })
    }

    /// Where each of `chosen` is among the members.
    fn places(&self, chosen: &[usize]) -> Vec<usize> {
        chosen.iter().map(|index| self.members.partition_point(|member| member < index)).collect()
    }

    fn order(&self, chosen: &[usize], ties: &mut Vec<Tie>, diagnostics: &mut Diagnostics) -> Vec<usize> {
        let (entries, places) =
            (Vec::from_iter(chosen.iter().map(|&index| &self.all[index])), self.places(chosen));
        let patterns: Vec<_> = places.iter().map(|&place| &self.patterns[place]).collect();
        let acceptances = self.dfa.acceptances(&places);
        let mut accepted = vec![FxHashSet::default(); entries.len()];
        for (index, acceptance) in acceptances.iter().enumerate() {
            acceptance.patterns.iter().for_each(|&entry| _ = accepted[entry].insert(index));
        }
        let contest = Contest { entries: &entries, chosen, patterns: &patterns, accepted };
        diagnostics.extend(contest.problems(&acceptances, ties));
        let mut ranked: Vec<_> = (0..entries.len()).collect();
        ranked.sort_by_key(|&entry| contest.rank(entry));
        ranked.into_iter().map(|entry| chosen[entry]).collect()
    }
}

/// How many characters a pattern has once its counted repetitions are written out.
fn positions(pattern: &Hir) -> usize {
    let inner = pattern.kind().subs().iter().map(positions).fold(1, usize::saturating_add);
    match pattern.kind() {
        regex_syntax::hir::HirKind::Repetition(repeat) => {
            inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
        }
        _ => inner,
    }
}

struct Contest<'a> {
    entries: &'a [&'a (LexerEntry, i32)],
    chosen: &'a [usize],
    patterns: &'a [&'a Hir],
    /// The acceptances that each entry is in. One set includes another just when its language does.
    accepted: Vec<FxHashSet<usize>>,
}

impl Contest<'_> {
    fn class(&self, entry: usize) -> (Reverse<i32>, u8, bool) {
        let (entry, priority) = self.entries[entry];
        let is_pattern = matches!(entry.extent, Extent::Pattern(_)) && !is_opener(entry);
        (Reverse(*priority), u8::from(is_pattern), entry.manner.trailing.is_none())
    }

    fn rank(&self, entry: usize) -> impl Ord + use<> {
        let class = self.class(entry);
        (class, usize::from(class.1) * self.accepted[entry].len(), entry)
    }

    /// Whether the two can match at one place, and it matters which wins.
    fn compete(&self, one: usize, other: usize) -> bool {
        let (one, other) = (&self.entries[one].0, &self.entries[other].0);
        let is_alike = one.terminal == other.terminal && !is_opener(one) && !is_opener(other);
        let exclude = matches!((&one.manner.trailing, &other.manner.trailing), (Some(a), Some(b)) if a.0 == b.0 && a.1 != b.1);
        !is_alike && !exclude
    }

    /// Each entry that can win among `patterns`, with each that it then beats. A guarded one may drop out.
    fn meetings(&self, patterns: &[usize]) -> Vec<(usize, usize)> {
        let mut ranked = patterns.to_vec();
        ranked.sort_by_key(|&index| self.rank(index));
        let mut meetings = Vec::new();
        for (place, &winner) in ranked.iter().enumerate() {
            meetings.extend(
                patterns
                    .iter()
                    .filter(|other| !ranked[..place].contains(other))
                    .map(|&other| (winner, other)),
            );
            if !self.entries[winner].0.manner.is_guarded() {
                break;
            }
        }
        meetings
    }

    fn beats(&self, winner: usize, loser: usize) -> bool {
        let (narrow, wide) = (&self.accepted[winner], &self.accepted[loser]);
        self.class(winner) < self.class(loser)
            || self.class(winner).1 == 1
                && self.patterns[winner].properties().maximum_len().is_some()
                && narrow.len() < wide.len()
                && narrow.iter().all(|acceptance| wide.contains(acceptance))
    }

    fn problems(&self, acceptances: &[Acceptance], ties: &mut Vec<Tie>) -> Vec<Diagnostic> {
        let entry = |index: usize| &self.entries[index].0;
        let (mut problems, mut reported) = (Vec::new(), FxHashSet::default());
        let mut useful = vec![false; self.entries.len()];
        for Acceptance { patterns, text } in acceptances {
            let text = String::from_utf8_lossy(text);
            for (winner, other) in self.meetings(patterns) {
                let (first, second) = (entry(winner), entry(other));
                let alike = !self.compete(winner, other);
                let tied = other != winner && !alike && !self.beats(winner, other);
                useful[other] |= other == winner || alike || tied;
                let by_context = (first.manner.is_contextual || second.manner.is_contextual)
                    && first.terminal.and(second.terminal).is_some();
                if tied && by_context {
                    let entries = [self.chosen[winner.min(other)], self.chosen[winner.max(other)]];
                    ties.push(Tie { entries, text: text.to_string() });
                } else if tied && reported.insert((winner, other)) {
                    let (earlier, later) = (entry(winner.min(other)), entry(winner.max(other)));
                    problems.push(
                        Diagnostic::error(format!("two tokens overlap: both match {text:?}"))
                            .at(later.span.clone(), "this one")
                            .at(earlier.span.clone(), "and this one")
                            .help("make them differ, or put `#[priority(1)]` before the one that should win"),
                    );
                } else if is_opener(first) && self.runs_on(other) && reported.insert((winner, other)) {
                    problems.push(
                        Diagnostic::warning(format!(
                            "a pattern can run past the opener {text:?} and hide it"
                        ))
                        .at(second.span.clone(), "the longer match wins")
                        .at(first.span.clone(), "this competes by its opener alone")
                        .help("change the pattern so that it does not match the opener"),
                    );
                }
            }
        }
        problems.extend((0..useful.len()).filter(|&index| !useful[index]).map(|index| {
            Diagnostic::warning("this token is never produced")
                .at(entry(index).span.clone(), "another token wins on every text that it matches")
        }));
        problems
    }

    fn runs_on(&self, entry: usize) -> bool {
        self.class(entry).1 == 1 && self.patterns[entry].properties().maximum_len().is_none()
    }
}

fn is_opener(entry: &LexerEntry) -> bool {
    entry.manner.closer.is_some() || matches!(entry.extent, Extent::Nested { .. } | Extent::Fenced { .. })
}
