//! Turns marked examples into verdicts on conflicts.
//!
//! An example is read as a parser would read it. Where two actions both lead to a tree, and only one to a tree with
//! all the marks, that one wins. Where both do, the example says nothing, and both ways are followed.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::marks::Marked;
use super::mistakes::{self, Clash};
use super::prospects::{Prospects, StackId};
use super::{operators, variants};
use crate::analysis::lr::{Action, Advice, CoreId, Lr0, Verdict};
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Span};
use crate::chart::{Chart, Strategy};
use crate::grammar::{Mark, Sentence, TerminalId};

/// How many ways through unmarked ambiguities are followed from one token to the next.
const MOST_WAYS: usize = 32;

/// How many stacks those may give rise to on one token, beyond what the depth of a stack explains.
const MOST_FORKS: usize = 512;

/// How many empty phrases they may begin before one token. Through a cycle of rules, those pile up for ever.
const MOST_EMPTIES: usize = 64;

/// What the marked examples say about the conflicts of `lr0`, with what follows from that for operators.
///
/// Warns of those among `written` that say nothing. The `remembered` ones had that warning when they were learned.
pub(crate) fn teach(
    lr0: &Lr0,
    written: &[&Sentence],
    remembered: &[Sentence],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Advice, Error> {
    let marked: Vec<_> = written.iter().copied().chain(remembered).collect();
    let chart = Chart::new(lr0.grammar, &lr0.rules, Strategy::default());
    let Lessons { mut advice, mut verdicts, idle } = lessons(lr0, &chart, &marked, limits)?;
    let idle: Vec<_> = idle.iter().filter_map(|&index| written.get(index).copied()).collect();
    diagnostics.extend(mistakes::idle(&idle));
    variants::extend_to_copies(lr0.grammar, &mut verdicts, &mut advice);
    operators::infer(lr0, &verdicts, &mut advice);
    variants::extend(lr0.grammar, &verdicts, &mut advice);
    Ok(advice)
}

/// The verdicts that examples give in so many words.
#[derive(Default)]
pub(super) struct Lessons {
    pub advice: Advice,
    verdicts: Vec<Verdict>,
    /// The indices of the examples that give none.
    idle: Vec<usize>,
}

pub(super) fn lessons(
    lr0: &Lr0,
    chart: &Chart,
    marked: &[&Sentence],
    limits: &Limits,
) -> Result<Lessons, Error> {
    let (mut examples, mut diagnostics) = (Vec::new(), Vec::new());
    for sentence in marked {
        match Example::new(lr0, chart, sentence, limits) {
            Ok(example) => examples.push(example),
            Err(mistake) => diagnostics.push(mistake),
        }
    }
    // What every tree of an example needs comes first, so that a way which the parser never takes cannot contradict it.
    let mut lessons = Lessons::default();
    for heed in [Heed::Certain, Heed::Possible] {
        examples.retain_mut(|example| {
            let read = example.read(&mut lessons, heed);
            read.map_err(|clash| diagnostics.push(mistakes::clash(lr0.grammar, &clash))).is_ok()
        });
    }
    lessons.idle = (0..examples.len()).filter(|&index| examples[index].is_idle).collect();
    if diagnostics.is_empty() { Ok(lessons) } else { Err(Error { diagnostics }) }
}

/// The verdict that takes `winner` over `loser` on this very token.
pub(super) fn ruling<'a>(
    lr0: &Lr0,
    advice: &'a Advice,
    (core, token): (CoreId, TerminalId),
    winner: Action,
    loser: Action,
) -> Option<&'a Verdict> {
    let losers = lr0.sides(core, token, loser);
    lr0.sides(core, token, winner).into_iter().find_map(|winner| {
        let verdicts = losers.iter().filter_map(|&loser| advice.verdict(winner, loser, token));
        verdicts.into_iter().find(|verdict| verdict.token == token)
    })
}

/// Which choices give verdicts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Heed {
    /// Those that the parser is sure to meet.
    Certain,
    /// Also those that it meets only after taking one side of an unmarked ambiguity.
    Possible,
}

struct Example<'a> {
    lr0: &'a Lr0<'a>,
    sentence: &'a Sentence,
    marked: Prospects<'a>,
    /// With no regard to marks.
    plain: Prospects<'a>,
    /// Whether every way was followed so far, and the marks decided nothing on any.
    is_idle: bool,
}

/// One stack, as `marked` and as `plain` know it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Way(StackId, StackId);

impl<'a> Example<'a> {
    fn new(lr0: &'a Lr0, chart: &Chart, sentence: &'a Sentence, limits: &Limits) -> Result<Self, Diagnostic> {
        if let Some(mark) = sentence.marks.iter().find(|mark| mark.tokens.is_empty() && !mark.is_absent) {
            return Err(mistakes::empty_mark(mark));
        }
        let forest = chart.parse(sentence.start, &sentence.tokens, limits);
        let forest = forest.map_err(|failure| mistakes::no_parse(lr0.grammar, sentence, failure))?;
        let marked = Marked::new(lr0.grammar, &forest, &sentence.marks);
        if !marked.possible {
            return Err(mistakes::no_such_phrase(lr0.grammar, sentence, &forest));
        }
        let plain = Prospects::new(lr0, sentence, Marked::new(lr0.grammar, &forest, []));
        Ok(Self { lr0, sentence, marked: Prospects::new(lr0, sentence, marked), plain, is_idle: true })
    }

    /// Fails if declarations and earlier verdicts leave no way to a tree with the marks.
    fn read(&mut self, lessons: &mut Lessons, heed: Heed) -> Result<(), Box<Clash>> {
        let mut ways = vec![Way(self.marked.start, self.plain.start)];
        let mut exhaustive = true;
        for position in 0..=self.sentence.marks.iter().map(|mark| mark.tokens.end).max().unwrap_or(0) {
            let (mut pending, mut seen, mut forks) = (std::mem::take(&mut ways), FxHashSet::default(), 0);
            let (mut clash, mut empties) = (None, 0);
            while let Some(way) = pending.pop() {
                let certain = exhaustive && pending.is_empty() && ways.is_empty();
                let onward = self.choose(way, position, lessons, certain || heed == Heed::Possible);
                let onward = onward.map_err(|found| _ = clash.get_or_insert(found)).unwrap_or_default();
                forks += onward.len().saturating_sub(1);
                for (action, next) in onward.into_iter().filter(|&(action, next)| seen.insert((action, next)))
                {
                    match action {
                        Action::Reduce(rule) if self.lr0.grammar.rules[rule].rhs.is_empty() => {
                            empties += 1;
                            if empties > MOST_EMPTIES { exhaustive = false } else { pending.push(next) }
                        }
                        Action::Reduce(_) => pending.push(next),
                        Action::Shift | Action::Accept => ways.push(next),
                    }
                }
                if ways.len() >= MOST_WAYS || forks > MOST_FORKS {
                    exhaustive &= pending.is_empty();
                    break;
                }
            }
            self.is_idle &= exhaustive;
            if ways.is_empty() {
                return clash.filter(|_| exhaustive).map_or(Ok(()), Err);
            }
        }
        Ok(())
    }

    /// The actions that may be taken from `way`, with where each leads.
    fn choose(
        &mut self,
        way: Way,
        position: usize,
        lessons: &mut Lessons,
        heeded: bool,
    ) -> Result<Vec<(Action, Way)>, Box<Clash>> {
        let (lr0, core) = (self.lr0, self.plain.top(way.1));
        let token = self.sentence.tokens.get(position).copied().unwrap_or(TerminalId::END);
        let actions: Vec<_> = lr0.actions(core, token).collect();
        // The way so far is good, so a lone action is too.
        let lone = actions.len() == 1;
        let (mut good, mut bad) = (Vec::new(), Vec::new());
        for action in actions {
            let step = |prospects: &mut Prospects, stack| {
                prospects.after(stack, action).filter(|&next| lone || prospects.can_finish(next))
            };
            let Some(plain) = step(&mut self.plain, way.1) else { continue };
            match step(&mut self.marked, way.0) {
                Some(marked) => good.push((action, Way(marked, plain))),
                None => bad.push(action),
            }
        }
        if good.len() + bad.len() < 2 {
            return Ok(good);
        }

        let rivals: Vec<_> = good.iter().map(|good| good.0).chain(bad.iter().copied()).collect();
        let defeat = |wanted: Action| {
            rivals.iter().filter(|&&rival| rival != wanted).find_map(|&rival| {
                let verdict = match wanted.by_precedence(rival, token, lr0.grammar) {
                    Some(Ordering::Greater) => return None,
                    Some(_) => None,
                    None => Some(ruling(lr0, &lessons.advice, (core, token), rival, wanted)?.clone()),
                };
                let mark = self.mark_at(position, rival);
                Some(Box::new(Clash { mark, token, wanted, rival, verdict }))
            })
        };
        let mut clash = None;
        good.retain(|&(action, _)| defeat(action).map(|found| _ = clash.get_or_insert(found)).is_none());
        if let Some(clash) = clash.filter(|_| good.is_empty()) {
            return Err(clash);
        }
        for &(winner, _) in good.iter().filter(|_| heeded) {
            for &loser in
                bad.iter().filter(|&&loser| winner.by_precedence(loser, token, lr0.grammar).is_none())
            {
                let mark = self.mark_at(position, loser);
                lessons.add(lr0, (core, token), winner, loser, &mark);
                self.is_idle = false;
            }
        }
        Ok(good)
    }

    /// The mark to name for a choice at `position`: the one that taking `loser` most plainly breaks.
    fn mark_at(&self, position: usize, loser: Action) -> Span {
        let marks = self.sentence.marks.iter().filter(|mark| mark.tokens.end >= position);
        let distance = |mark: &&Mark| {
            let ends_here = mark.tokens.end == position;
            (
                ends_here != (loser == Action::Shift),
                mark.tokens.start.saturating_sub(position),
                mark.tokens.len(),
            )
        };
        marks.min_by_key(distance).map_or(&self.sentence.span, |mark| &mark.span).clone()
    }
}

impl Lessons {
    fn add(
        &mut self,
        lr0: &Lr0,
        (core, token): (CoreId, TerminalId),
        winner: Action,
        loser: Action,
        mark: &Span,
    ) {
        for winner in lr0.sides(core, token, winner) {
            for loser in lr0.sides(core, token, loser) {
                if self.advice.verdict(winner, loser, token).is_none_or(|known| known.token != token) {
                    let verdict = Verdict { winner, loser, token, mark: mark.clone(), is_inferred: false };
                    self.verdicts.push(verdict.clone());
                    self.advice.add(verdict);
                }
            }
        }
    }
}
