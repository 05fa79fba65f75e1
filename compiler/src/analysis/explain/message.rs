//! The messages for conflicts that nothing but a corpus settles.

use std::collections::BTreeSet;

use mal_runtime::v1::alternatives;
use unicode_width::UnicodeWidthStr;

use super::causes::{Cause, causes, rivals, sides};
use super::fixes;
use super::mistakes::token_text;
use super::witness::{Explainer, Finding, Reading, Witness};
use crate::analysis::lr::{Action, Conflict, ConflictAnalysis, Side};
use crate::base::{Diagnostic, Limit, Limits, Severity, Span};
use crate::grammar::{Grammar, Language, RuleId, TerminalId};

/// How many causes get a message of their own.
const MOST_MESSAGES: usize = 20;

/// How many rules a message points at, where it has no example to choose two by.
const MOST_LABELS: usize = 6;

/// How far past the limit to look for a bound on lookahead.
const FURTHER: usize = 24;

/// How many conflicts of one cause that is done for.
const MOST_MEASURED: usize = 4;

/// The columns for a drawing.
const WIDTH: usize = 96;

/// The action that a corpus chose.
type Guess<'a> = Option<&'a dyn Fn(&Conflict) -> Action>;

/// One message for each cause of the open conflicts, and one for all that are left out.
pub(crate) fn conflicts(
    language: &Language,
    analysis: &ConflictAnalysis,
    severity: Severity,
    guess: Guess,
    limits: &Limits,
) -> Vec<Diagnostic> {
    let writer = Writer { language, grammar: &language.grammar, analysis, severity, guess, limits };
    let mut explainer = Explainer::new(language, &analysis.lr0, limits);
    let (causes, mut messages) = (causes(&analysis.lr0, analysis.open()), Vec::new());
    if language.grammar.unbounded {
        let found = super::ambiguities::find(&mut explainer, &causes, MOST_MESSAGES);
        return found.iter().map(|(cause, witness)| writer.ambiguous(cause, witness)).collect();
    }
    for cause in causes.iter().take(MOST_MESSAGES) {
        messages.push(match explainer.find(&cause.conflicts) {
            Finding::Ambiguous(witness) => writer.ambiguous(cause, &witness),
            Finding::Alike { witness, unambiguous } => writer.alike(cause, &witness, unambiguous),
            Finding::Nothing => writer.unexplained(cause),
        });
        if explainer.is_spent() {
            break;
        }
    }
    messages.extend(writer.left_out(&causes[messages.len()..]));
    messages
}

struct Writer<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    analysis: &'a ConflictAnalysis<'a>,
    severity: Severity,
    guess: Guess<'a>,
    limits: &'a Limits,
}

impl Writer<'_> {
    fn ambiguous(&self, cause: &Cause, witness: &Witness) -> Diagnostic {
        let input = quoted(witness.readings[0].sentence.span.text());
        let mut message = self.message(format!("the grammar is ambiguous: {input} has two readings"));
        message = self.point(message, witness, "reading");
        let trees = witness.trees(self.grammar).map(|tree| tree.draw(WIDTH));
        message = message.note(side_by_side(&trees));
        message.notes.extend(self.extent(cause, witness.conflict));
        message.help.extend(fixes::for_ambiguity(self.language, cause, witness));
        self.guessed(message, witness.conflict, Some((witness, "reading")))
    }

    fn alike(&self, cause: &Cause, witness: &Witness, unambiguous: bool) -> Diagnostic {
        let (conflict, tokens) = (witness.conflict, witness.conflict.lookahead.len());
        let plural = if tokens == 1 { "" } else { "s" };
        let mut message =
            self.message(format!("a choice needs more than {tokens} token{plural} of lookahead"));
        message = self.point(message, witness, "input");
        let mut inputs =
            "the parser must choose at •, and these inputs look alike for too long after it:".to_owned();
        for (number, Reading { sentence, derivation, .. }) in (1..).zip(&witness.readings) {
            let (before, after) =
                sentence.span.text().split_at(sentence.token_span(witness.position).range.start);
            let tree = crate::chart::brackets(self.grammar, derivation, sentence);
            inputs +=
                &format!("\ninput {number}: {}\n         {tree}", format!("{before}• {after}").trim_end());
        }
        message = message.note(inputs);
        let limit = self.limits.get(Limit::Lookahead);
        let needed = (tokens == limit).then(|| self.lookahead_needed(cause, limit)).flatten();
        if tokens < limit {
            message = message.note("there are too many ways to go on for the analysis to look further");
        } else if needed.is_none() {
            message =
                message.note(format!("even `--limit lookahead={}` does not settle it", limit + FURTHER));
        }
        if !unambiguous && needed.is_none() {
            message = message.note("a search found no input with both readings before it ran out");
        }
        message.notes.extend(self.extent(cause, conflict));
        message.help.extend(fixes::for_lookahead(self.language, witness, needed));
        message = fixes::offer_unbounded(self.language, message);
        self.guessed(message, conflict, Some((witness, "input")))
    }

    /// The limit that would let the grammar settle all of `cause`.
    fn lookahead_needed(&self, cause: &Cause, limit: usize) -> Option<usize> {
        let most = limit.saturating_add(FURTHER);
        let mut conflicts = cause.conflicts.iter().take(MOST_MEASURED);
        conflicts
            .try_fold(0, |needed, conflict| Some(self.analysis.lookahead_needed(conflict, most)?.max(needed)))
    }

    fn unexplained(&self, cause: &Cause) -> Diagnostic {
        let (lr0, conflict) = (&self.analysis.lr0, cause.conflicts[0]);
        let next = token_text(self.grammar, conflict.token);
        let mut message = self.message(format!("the grammar leaves a choice open before {next}"));
        for side in sides(lr0, conflict).into_iter().take(MOST_LABELS) {
            let (action, rule) = match side {
                Side::Shift(rule) => (Action::Shift, rule),
                Side::Reduce(rule) => (Action::Reduce(rule), Some(rule)),
                Side::Accept => (Action::Accept, None),
            };
            message =
                message.at(self.place(rule), format!("one reading {}", self.does(action, rule, conflict)));
        }
        let stack = lr0.path(conflict.core).1.into_iter().map(|symbol| self.grammar.symbol_text(symbol));
        let ahead = conflict.lookahead.iter().map(|&token| self.grammar.terminals[token].name.clone());
        let shape: Vec<_> = stack.chain(["•".to_owned()]).chain(ahead).collect();
        message = message
            .note(format!("the search for an example ran out; the choice is at • in: {}", shape.join(" ")));
        message.notes.extend(self.extent(cause, conflict));
        message = message
            .help("write an input that comes to this choice, and mark a phrase of the reading that you want");
        message = fixes::offer_unbounded(self.language, message);
        self.guessed(message, conflict, None)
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
            message = message
                .note("the analysis stopped before the last state, since the grammar is far from LR(k)");
        }
        Some(match self.guess {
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
            let does = self.does(reading.action, reading.rule, witness.conflict);
            message.at(self.place(reading.rule), format!("{noun} {number} {does}"))
        })
    }

    fn place(&self, rule: Option<RuleId>) -> Option<Span> {
        let lhs = rule.map_or(self.grammar.start(), |rule| self.grammar.rules[rule].lhs);
        let own = rule.and_then(|rule| self.grammar.rules[rule].span.clone());
        own.or_else(|| self.grammar.nonterminals[lhs].span.clone())
    }

    fn does(&self, action: Action, rule: Option<RuleId>, conflict: &Conflict) -> String {
        let next = token_text(self.grammar, conflict.token);
        match (action, rule.map(|rule| &self.grammar.rules[rule])) {
            (Action::Reduce(_), Some(rule)) => {
                let name = &self.grammar.nonterminals[rule.lhs].name;
                let verb = if rule.rhs.is_empty() { "has an empty" } else { "ends this" };
                format!("{verb} `{name}` before {next}")
            }
            (Action::Shift, Some(rule)) => {
                format!("reads {next} as part of this `{}`", self.grammar.nonterminals[rule.lhs].name)
            }
            (Action::Shift, None) => format!("reads {next}"),
            _ => "ends the input here".to_owned(),
        }
    }

    /// What else the cause covers, beside the conflict that is shown.
    fn extent(&self, cause: &Cause, shown: &Conflict) -> Option<String> {
        let tokens: BTreeSet<TerminalId> = cause.conflicts.iter().map(|conflict| conflict.token).collect();
        let texts = |skip| {
            let tokens = tokens.iter().filter(|&&token| Some(token) != skip);
            alternatives(&tokens.map(|&token| token_text(self.grammar, token)).collect::<Vec<_>>())
        };
        let pairs: BTreeSet<_> =
            cause.conflicts.iter().map(|conflict| (rivals(conflict), conflict.token)).collect();
        match cause.operators {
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
        }
    }

    /// Says what the corpus made of `conflict`.
    fn guessed(
        &self,
        message: Diagnostic,
        conflict: &Conflict,
        witness: Option<(&Witness, &str)>,
    ) -> Diagnostic {
        let Some(action) = self.guess.map(|guess| guess(conflict)) else { return message };
        let shown = witness.and_then(|(witness, noun)| {
            let side = witness.readings.iter().position(|reading| reading.action == action)?;
            Some(format!("take {noun} {}", side + 1))
        });
        let choice = shown.unwrap_or_else(|| match action {
            Action::Shift => "read on".to_owned(),
            Action::Reduce(rule) => format!("end `{}`", self.grammar.rule_text(rule)),
            Action::Accept => "end the input".to_owned(),
        });
        let denied = if self.severity == Severity::Error { ", but guesses are denied" } else { "" };
        message.note(format!("going by the corpus, the parser's first guess is to {choice}{denied}"))
    }
}

fn quoted(text: &str) -> String {
    if text.is_empty() { "the empty input".to_owned() } else { format!("`{}`", text.replace('\n', "\\n")) }
}

/// Two drawings under their headings, next to each other if they fit.
fn side_by_side(drawings: &[String; 2]) -> String {
    const GAP: usize = 6;
    let [left, right] = [0, 1].map(|side| format!("reading {}:\n{}", side + 1, drawings[side]));
    let [left_width, right_width] =
        [&left, &right].map(|text| text.lines().map(str::width).max().unwrap_or(0));
    if left_width + GAP + right_width > WIDTH {
        return format!("{left}{right}").trim_end().to_owned();
    }
    let (mut lefts, mut rights) = (left.lines(), right.lines());
    let rows = std::iter::from_fn(|| match (lefts.next(), rights.next()) {
        (left, None) => left.map(str::to_owned),
        (left, Some(right)) => {
            let left = left.unwrap_or("");
            Some(format!("{left}{}{right}", " ".repeat(left_width + GAP - left.width())))
        }
    });
    rows.collect::<Vec<_>>().join("\n")
}
