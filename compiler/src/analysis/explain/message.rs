//! The messages for conflicts that nothing but a corpus settles.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::causes::{Cause, Party, causes, culprit, rivals, sides};
use super::drawing::{brackets, side_by_side};
use super::findings::findings;
use super::fixes::{self, FURTHER};
use super::layout::{WIDTH, dotted, quoted, shortened, some_of, wrapped};
use super::losses::Losses;
use super::mistakes::{MOST_LABELS, token_text};
use super::parties::{action_text, place};
use super::samples::samples;
use super::witness::{Explainer, FIRST_SHARE, Finding, Reading, Witness};
use crate::analysis::lr::{Action, Conflict, ConflictAnalysis, Guess, Guesses, Side};
use crate::base::{Diagnostic, Limit, Limits, Severity};
use crate::chart::Tree;
use crate::grammar::{Grammar, Language, TerminalId};

/// How many causes get a message of their own: more than a grammar written by hand has.
const MOST_MESSAGES: usize = 500;

/// How many do where even the analysis could not finish, as in a treebank grammar.
const MOST_SAMPLES: usize = 20;

/// How many more phrases of such a grammar are searched for an ambiguity.
const MOST_PHRASES: usize = 200;

/// For how many causes it is worked out how much more lookahead would do.
const MOST_MEASURED: usize = 20;

/// One message for each cause of the open conflicts, and one for all that are left out.
///
/// With `guesses`, each says what a corpus made of it, and with `losses`, what that costs.
pub(crate) fn conflicts(
    language: &Language,
    analysis: &ConflictAnalysis,
    severity: Severity,
    guesses: Option<&Guesses>,
    losses: Option<&Losses>,
    limits: &Limits,
) -> Vec<Diagnostic> {
    let grammar = &language.grammar;
    let mut writer = Writer { language, grammar, analysis, severity, guesses, limits, measured: 0 };
    let causes = causes(&analysis.lr0, analysis.open());
    // Under unbounded lookahead, an open conflict is a fault only if one input has both readings.
    let most = if analysis.is_complete() || grammar.unbounded { MOST_MESSAGES } else { MOST_SAMPLES };
    let (causes, rest) = causes.split_at(causes.len().min(most));
    let mut explainer = Explainer::new(language, &analysis.lr0, limits);
    let findings = findings(&mut explainer, causes, !grammar.unbounded);
    let mut messages = Messages::default();
    for (cause, finding) in causes.iter().zip(&findings) {
        let message = match finding {
            Finding::Ambiguous(witness) => {
                messages.about(grammar, witness, || writer.ambiguous(cause, witness))
            }
            Finding::Alike { witness, unambiguous } => {
                messages.about(grammar, witness, || writer.alike(cause, witness, *unambiguous))
            }
            Finding::Nothing { .. } if grammar.unbounded => continue,
            Finding::Nothing { unambiguous } => {
                messages.all.push_mut(writer.unexplained(cause, *unambiguous))
            }
        };
        if let Some(losses) = losses {
            *message = losses.tell(message.clone(), &cause.conflicts);
        }
    }
    // A word grammar with no corpus has nothing that could settle a sample.
    if guesses.is_none() && !fixes::is_mal(language) {
        for sample in samples(analysis).iter().take(MOST_PHRASES) {
            if let Finding::Ambiguous(witness) = explainer.find_ambiguity(&[sample], FIRST_SHARE) {
                let cause = Cause { operators: None, conflicts: vec![sample] };
                messages.about(grammar, &witness, || writer.ambiguous(&cause, &witness));
            }
        }
    }
    messages.all.extend(writer.left_out(rest).filter(|_| !grammar.unbounded));
    messages.all
}

/// The same two alternatives may meet in several causes, each time with other bystanders. They get one message.
#[derive(Default)]
struct Messages {
    all: Vec<Diagnostic>,
    indices: FxHashMap<[Party; 2], usize>,
}

impl Messages {
    /// The message about the two alternatives of `witness`, which `write` gives if there is none yet.
    fn about(
        &mut self,
        grammar: &Grammar,
        witness: &Witness,
        write: impl FnOnce() -> Diagnostic,
    ) -> &mut Diagnostic {
        let mut parties = witness.readings.each_ref().map(|reading| culprit(grammar, reading.side()));
        parties.sort();
        let index = *self.indices.entry(parties).or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(write());
        }
        &mut self.all[index]
    }
}

struct Writer<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    analysis: &'a ConflictAnalysis<'a>,
    severity: Severity,
    guesses: Option<&'a Guesses>,
    limits: &'a Limits,
    measured: usize,
}

impl Writer<'_> {
    fn ambiguous(&self, cause: &Cause, witness: &Witness) -> Diagnostic {
        let input = quoted(witness.readings[0].sentence.span.text());
        let mut message = self.message(format!("the grammar is ambiguous: {input} has two readings"));
        message = self.point(message, witness, "reading");
        message = message.note(side_by_side(&witness.trees(self.grammar)));
        message.notes.extend(self.extent(cause, witness.conflict));
        message = fixes::offer(message, self.language, fixes::for_ambiguity(self.language, cause, witness));
        self.guessed(message, witness.conflict, Some((witness, "reading")))
    }

    fn alike(&mut self, cause: &Cause, witness: &Witness, unambiguous: bool) -> Diagnostic {
        let (conflict, tokens) = (witness.conflict, witness.conflict.lookahead.len());
        let limit = self.limits.get(Limit::Lookahead);
        self.measured += 1;
        let is_measured = tokens == limit && self.measured <= MOST_MEASURED;
        let needed =
            is_measured.then(|| fixes::lookahead_needed(self.analysis, &cause.conflicts, self.limits));
        let mut message = self.message(match (needed, tokens) {
            (Some(None), _) => "a choice needs unbounded lookahead".to_owned(),
            (_, 1) => "a choice needs more than 1 token of lookahead".to_owned(),
            _ => format!("a choice needs more than {tokens} tokens of lookahead"),
        });
        message = self.point(message, witness, "input").note(self.inputs(witness));
        if tokens < limit {
            message = message.note("there are too many ways to go on for the analysis to look further");
        } else if needed == Some(None) {
            message =
                message.note(format!("even `--limit lookahead={}` does not settle it", limit + FURTHER));
        }
        if !unambiguous && needed.flatten().is_none() {
            message = message.note("a search found no input with both readings before it ran out");
        }
        message.notes.extend(self.extent(cause, conflict));
        let actions = witness.readings.each_ref().map(|reading| reading.action);
        let offers = fixes::for_lookahead(self.language, actions, needed.flatten());
        self.guessed(fixes::offer(message, self.language, offers), conflict, Some((witness, "input")))
    }

    /// Two inputs that look alike, each with its tree.
    fn inputs(&self, witness: &Witness) -> String {
        let mut inputs =
            "the parser must choose at •, and these inputs look alike for too long after it:".to_owned();
        for (number, Reading { sentence, derivation, .. }) in (1..).zip(&witness.readings) {
            let input = dotted(sentence.span.text(), sentence.token_span(witness.position).range.start);
            let tree = witness.fold(self.grammar, &Tree::new(self.grammar, derivation, sentence), sentence);
            inputs += &format!("\ninput {number}: {input}");
            for line in brackets(&tree).lines() {
                inputs += &format!("\n         {line}");
            }
        }
        inputs
    }

    fn unexplained(&self, cause: &Cause, unambiguous: bool) -> Diagnostic {
        let (lr0, conflict) = (&self.analysis.lr0, cause.conflicts[0]);
        let next = token_text(self.grammar, conflict.token);
        let mut message = self.message(match unambiguous {
            true => format!("a choice before {next} needs more lookahead than the limit"),
            false => format!("the grammar leaves a choice open before {next}"),
        });
        for side in sides(lr0, conflict).into_iter().take(MOST_LABELS) {
            let (action, rule) = match side {
                Side::Shift(rule) => (Action::Shift, rule),
                Side::Reduce(rule) => (Action::Reduce(rule), Some(rule)),
                Side::Accept => (Action::Accept, None),
            };
            let does = action_text(self.grammar, action, rule, conflict.token);
            message = message.at(place(self.grammar, rule), format!("one reading {does}"));
        }
        let stack =
            lr0.path(conflict.core).1.into_iter().map(|symbol| self.grammar.symbol_text(symbol) + " ");
        let stack: String = stack.collect();
        let ahead: Vec<_> =
            conflict.lookahead.iter().map(|&token| &*self.grammar.terminals[token].name).collect();
        let shape = dotted(&format!("{stack}{}", ahead.join(" ")), stack.len());
        message = message.note(format!("the search for an example ran out; the choice is at • in: {shape}"));
        message.notes.extend(self.extent(cause, conflict));
        let is_ambiguous = conflict.lookahead.last() == Some(&TerminalId::END);
        if !is_ambiguous && !unambiguous {
            message = message
                .note("it is not known whether one input has both readings, or more lookahead would do");
        }
        // A mark would throw one of two readings away for good, if they belong to different inputs.
        let offers = match is_ambiguous {
            true => vec![fixes::for_own_mark()],
            false => fixes::for_lookahead(self.language, [conflict.actions[0], conflict.actions[1]], None),
        };
        self.guessed(fixes::offer(message, self.language, offers), conflict, None)
    }

    fn left_out(&self, causes: &[Cause]) -> Option<Diagnostic> {
        let count: usize = causes.iter().map(|cause| cause.conflicts.len()).sum();
        let title = match (causes.len(), self.analysis.is_complete()) {
            (0, true) => return None,
            (0, false) => "there may be more conflicts".to_owned(),
            (1, _) => "conflicts with one more cause are not shown".to_owned(),
            (causes, _) => format!("{count} more conflicts, with {causes} causes, are not shown"),
        };
        let mut message = self.message(title);
        if !self.analysis.is_complete() {
            let lr0 = &self.analysis.lr0;
            let unreached = lr0.cores.ids().filter(|&core| !self.analysis.is_finished(core));
            let choices: usize = unreached.map(|core| lr0.contested(core).len()).sum();
            message = message.note(format!(
                "the grammar is far from LR(k), so the analysis stopped with {choices} choices to go"
            ));
        }
        Some(match self.guesses {
            Some(_) => message.help("`mal-compile report` lists the decisions that the corpus made"),
            None => message.help("settle those above first, or give `--corpus` and let real inputs decide"),
        })
    }

    fn message(&self, title: String) -> Diagnostic {
        Diagnostic::new(self.severity, title)
    }

    /// Points at the rule of each reading.
    fn point(&self, message: Diagnostic, witness: &Witness, noun: &str) -> Diagnostic {
        (1..).zip(&witness.readings).fold(message, |message, (number, reading)| {
            let does = action_text(self.grammar, reading.action, reading.rule, witness.conflict.token);
            message.at(place(self.grammar, reading.rule), format!("{noun} {number} {does}"))
        })
    }

    /// What else the cause covers, beside the conflict that is shown.
    fn extent(&self, cause: &Cause, shown: &Conflict) -> Option<String> {
        let tokens: BTreeSet<TerminalId> = cause.conflicts.iter().map(|conflict| conflict.token).collect();
        let texts = |skip| {
            let tokens = tokens.iter().filter(|&&token| Some(token) != skip);
            some_of(tokens.map(|&token| token_text(self.grammar, token)).collect())
        };
        let pairs: BTreeSet<_> =
            cause.conflicts.iter().map(|conflict| (rivals(conflict), conflict.token)).collect();
        let extent = match cause.operators {
            Some(id) if pairs.len() > 1 => Some(format!(
                "{} pairs of the operators of `{}` are open, before {}",
                pairs.len(),
                self.grammar.nonterminals[id].name,
                texts(None)
            )),
            _ if tokens.len() > 1 => {
                Some(format!("the same choice comes before {}", texts(Some(shown.token))))
            }
            _ => None,
        };
        extent.as_deref().map(wrapped)
    }

    /// Says what the corpus made of `conflict`.
    fn guessed(
        &self,
        message: Diagnostic,
        conflict: &Conflict,
        witness: Option<(&Witness, &str)>,
    ) -> Diagnostic {
        let Some(guesses) = self.guesses else { return message };
        let action = guesses.usual(conflict);
        let shown = witness.and_then(|(witness, noun)| {
            let side = witness.readings.iter().position(|reading| reading.action == action)?;
            Some(format!("take {noun} {}", side + 1))
        });
        let choice = shown.unwrap_or_else(|| match action {
            Action::Shift => "read on".to_owned(),
            Action::Reduce(rule) => format!("end `{}`", shortened(&self.grammar.rule_text(rule), WIDTH)),
            Action::Accept => "end the input".to_owned(),
        });
        let denied = if self.severity == Severity::Error { ", but guesses are denied" } else { "" };
        let habits = guesses.states.get(&conflict.core);
        let basis = match habits.is_some_and(|habits| *habits.guess_on(conflict.token) != Guess::Commonest) {
            true => "going by the corpus,",
            false => "no sentence shows this choice, so by default",
        };
        message.note(wrapped(&format!("{basis} the parser's first guess is to {choice}{denied}")))
    }
}
