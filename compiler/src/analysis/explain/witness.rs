//! A real input for a conflict, its two readings, and the marked example that chooses each.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::causes::rivals;
use super::leading::Leading;
use super::replay::{Fork, Parse, replay};
use super::search::{Goal, Outcome, Seed, search};
use super::shortest::Shortest;
use super::spell::{Phrase, Speller};
use super::teach::{lessons, ruling};
use crate::analysis::lr::{Action, Conflict, Lr0, Side};
use crate::base::Limits;
use crate::chart::{Chart, Strategy};
use crate::grammar::{Derivation, Grammar, Language, Mark, RuleId, Sentence, TerminalId};

/// The work for one search: about half a second in an unoptimised build script.
const SEARCH_WORK: usize = 1_200_000;

/// What each rule adds to that, since every step of a search has more ways to go.
const RULE_WORK: usize = 500;

/// The work for all longer searches of one run.
const TOTAL_WORK: usize = 8 * SEARCH_WORK;

/// The share of a search that is not counted against that, so that every cause can have it.
pub(super) const FIRST_SHARE: usize = 32;

/// How many pairs of actions one search starts from.
const MOST_SEEDS: usize = 12;

/// How many single marks are tried for one reading.
const MOST_TRIES: usize = 6;

/// What the search found for one conflict of a cause.
pub(crate) enum Finding<'c> {
    /// One input, with two trees.
    Ambiguous(Witness<'c>),
    /// Two inputs, alike for all of the conflict's lookahead. With `unambiguous`, no one input has both readings.
    Alike { witness: Witness<'c>, unambiguous: bool },
    /// The search ran out.
    Nothing { unambiguous: bool },
}

pub(crate) struct Witness<'c> {
    pub conflict: &'c Conflict,
    /// How many tokens come before the choice.
    pub position: usize,
    /// A reduction comes before a shift.
    pub readings: [Reading; 2],
}

pub(crate) struct Reading {
    pub action: Action,
    /// The rule that the action ends or goes on with, unless that is the entry point.
    pub rule: Option<RuleId>,
    pub sentence: Sentence,
    pub derivation: Derivation,
    /// The example that settles the conflict for this reading, if there is one.
    pub marked: Option<String>,
}

pub(crate) struct Explainer<'a> {
    lr0: &'a Lr0<'a>,
    limits: &'a Limits,
    shortest: Shortest<'a>,
    leading: FxHashMap<TerminalId, Leading>,
    speller: Speller<'a>,
    chart: OnceCell<Chart>,
    per_search: usize,
    budget: usize,
}

impl Reading {
    pub(super) fn side(&self) -> Side {
        match self.action {
            Action::Shift => Side::Shift(self.rule),
            Action::Reduce(rule) => Side::Reduce(rule),
            Action::Accept => Side::Accept,
        }
    }
}

impl<'a> Explainer<'a> {
    pub fn new(language: &'a Language, lr0: &'a Lr0, limits: &'a Limits) -> Self {
        let per_search = (SEARCH_WORK + RULE_WORK * lr0.rules.len()).min(TOTAL_WORK / 2);
        let (shortest, speller) = (Shortest::new(lr0.grammar, &lr0.rules), Speller::new(language));
        Self {
            lr0,
            limits,
            shortest,
            leading: FxHashMap::default(),
            speller,
            chart: OnceCell::new(),
            per_search,
            budget: TOTAL_WORK,
        }
    }

    /// Allows many more searches, each shorter, for a report of every decision.
    #[cfg(feature = "cli")]
    pub fn thorough(self) -> Self {
        Self { per_search: self.per_search / 2, budget: 4 * self.budget, ..self }
    }

    /// Cuts searches short, for tests that make many.
    #[cfg(test)]
    pub fn hurry(&mut self) {
        self.per_search /= 30;
    }

    /// Whether the work for this run is done.
    pub fn is_spent(&self) -> bool {
        self.budget == 0
    }

    /// The shortest input that shows one of `conflicts`, which share a cause.
    #[cfg(any(test, feature = "cli"))]
    pub fn find<'c>(&mut self, conflicts: &[&'c Conflict]) -> Finding<'c> {
        let finding = self.find_ambiguity(conflicts, 1);
        self.or_likeness(finding, conflicts, 1)
    }

    /// The shortest input with two readings, within a `share` of one search's work.
    pub(super) fn find_ambiguity<'c>(&mut self, conflicts: &[&'c Conflict], share: usize) -> Finding<'c> {
        let (seeds, all) = seeds(conflicts);
        match self.search(&seeds, Goal::Ambiguity, share) {
            Ok(witness) => Finding::Ambiguous(self.marked(witness)),
            Err(exhausted) => Finding::Nothing { unambiguous: exhausted && all },
        }
    }

    /// `finding`, or if that is nothing, two inputs that look alike.
    pub(super) fn or_likeness<'c>(
        &mut self,
        finding: Finding<'c>,
        conflicts: &[&'c Conflict],
        share: usize,
    ) -> Finding<'c> {
        let Finding::Nothing { unambiguous } = finding else { return finding };
        match self.search(&seeds(conflicts).0, Goal::Likeness, share) {
            Ok(witness) if witness.readings[0].sentence.tokens == witness.readings[1].sentence.tokens => {
                Finding::Ambiguous(self.marked(witness))
            }
            Ok(witness) => Finding::Alike { witness, unambiguous },
            Err(_) => finding,
        }
    }

    /// On failure, says whether there is nothing to find.
    fn search<'c>(&mut self, seeds: &[Seed<'c>], goal: Goal, share: usize) -> Result<Witness<'c>, bool> {
        let mut left = self.per_search / share;
        let outcome = search(self.lr0, &self.shortest, &mut self.leading, seeds, goal, &mut left);
        if share < FIRST_SHARE {
            self.budget = self.budget.saturating_sub(self.per_search - left);
        }
        let Outcome::Found(seed, moves) = outcome else { return Err(matches!(outcome, Outcome::Exhausted)) };
        let Fork { start, position, parses } = replay(self.lr0, &self.shortest, seed, &moves).ok_or(false)?;
        let readings = parses.map(|Parse { action, rule, tokens, derivation }| Reading {
            action,
            rule,
            sentence: self.speller.sentence(start, &tokens),
            derivation,
            marked: None,
        });
        Ok(Witness { conflict: seed.conflict, position, readings })
    }

    fn marked<'c>(&self, mut witness: Witness<'c>) -> Witness<'c> {
        for side in 0..2 {
            witness.readings[side].marked = self.example(&witness, side);
        }
        witness
    }

    /// The plainest marks that, read as the user's example would be, make one reading beat the other.
    fn example(&self, witness: &Witness, side: usize) -> Option<String> {
        let (grammar, conflict) = (self.lr0.grammar, witness.conflict);
        let (reading, rival) = (&witness.readings[side], &witness.readings[1 - side]);
        let chart = self.chart.get_or_init(|| Chart::new(grammar, &self.lr0.rules, Strategy::default()));
        marks_to_try(grammar, witness, side).into_iter().find_map(|phrases| {
            let text = self.speller.marked(&reading.sentence, &phrases)?;
            let mark = |Phrase { tokens, name, is_absent }| Mark {
                tokens,
                phrase: name,
                is_absent,
                span: reading.sentence.span.clone(),
            };
            let example = Sentence {
                annotation: Default::default(),
                marks: phrases.into_iter().map(mark).collect::<Vec<_>>(),
                ..reading.sentence.clone()
            };
            let advice = lessons(self.lr0, chart, &[&example], self.limits).ok()?.advice;
            ruling(self.lr0, &advice, (conflict.core, conflict.token), reading.action, rival.action)
                .map(|_| text)
        })
    }
}

/// Sets of marks that one reading has and the other lacks, plainest first.
fn marks_to_try(grammar: &Grammar, witness: &Witness, side: usize) -> Vec<Vec<Phrase>> {
    let [all, others] = [side, 1 - side].map(|side| witness.readings[side].derivation.phrases(grammar));
    let mut own = all.clone();
    own.retain(|phrase| !phrase.1.is_empty() && !others.contains(phrase));
    let mut singles = Vec::new();
    for (id, tokens) in &own {
        if others.iter().all(|other| other.1 != *tokens) {
            singles.push((*id, Phrase { tokens: tokens.clone(), name: None, is_absent: false }));
        }
        singles.push((*id, Phrase { tokens: tokens.clone(), name: Some(*id), is_absent: false }));
    }
    singles.sort_by_key(|(id, Phrase { tokens, name, .. })| {
        let touches = (tokens.start..=tokens.end).contains(&witness.position);
        let is_hidden = grammar.nonterminals[*id].hidden;
        (name.is_some() || tokens.len() == 1, is_hidden, !touches, name.is_none(), tokens.len())
    });
    let mut tries: Vec<_> = singles.into_iter().map(|(_, phrase)| vec![phrase]).collect();
    tries.dedup();
    tries.truncate(MOST_TRIES);
    let named = |(id, tokens), is_absent| Phrase { tokens, name: Some(id), is_absent };
    if own.len() > 1 {
        tries.push(own.into_iter().map(|phrase| named(phrase, false)).collect());
    }
    let lacking = others.into_iter().filter(|phrase| !all.contains(phrase)).take(MOST_TRIES);
    tries.extend(lacking.map(|phrase| vec![named(phrase, true)]));
    tries
}

/// Pairs of actions to search from, and whether they stand for all of `conflicts`.
fn seeds<'c>(conflicts: &[&'c Conflict]) -> (Vec<Seed<'c>>, bool) {
    let mut seeds = conflicts.iter().flat_map(|&conflict| {
        let rivals = rivals(conflict);
        (1..rivals.len()).flat_map(move |second| {
            rivals[..second].iter().map(move |&first| {
                let mut actions = [first, rivals[second]];
                actions.sort_by_key(|&action| (action == Action::Shift, action));
                Seed { conflict, actions }
            })
        })
    });
    (seeds.by_ref().take(MOST_SEEDS).collect::<Vec<_>>(), seeds.next().is_none())
}
