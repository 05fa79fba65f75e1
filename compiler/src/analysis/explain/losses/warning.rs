//! What the user is told of a lost sentence.

use super::blame::{Blame, Choice};
use super::{Loss, Losses};
use crate::analysis::explain::fixes;
use crate::analysis::explain::layout::{dotted, quoted};
use crate::analysis::explain::parties::{action_text, place};
use crate::analysis::lr::{Action, Conflict, Side};
use crate::base::{Diagnostic, Span};
use crate::grammar::RuleId;

impl Losses<'_> {
    /// A warning for each loss to a mark or a soft keyword. A guess has its own warning, which `tell` adds to.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let losses =
            self.unaccepted().filter(|loss| matches!(loss.choice.blame, Blame::Mark | Blame::Keyword));
        losses.map(|loss| self.warning(loss)).collect()
    }

    /// Adds to `message`, which is about the open `conflicts`, what the guess at them loses.
    pub(in crate::analysis::explain) fn tell(
        &self,
        message: Diagnostic,
        conflicts: &[&Conflict],
    ) -> Diagnostic {
        let is_theirs = |loss: &&Loss| {
            loss.choice.blame == Blame::Guess
                && conflicts.iter().any(|&own| std::ptr::eq(own, loss.choice.conflict))
        };
        let Some(loss) = self.unaccepted().find(is_theirs) else { return message };
        let input = quoted(loss.sentence.span.text());
        let message = message.note(format!("so the parser rejects {input}, which the grammar allows"));
        fixes::offer(message, self.language, vec![fixes::for_loss(self.language, &loss.sentence)])
    }

    fn unaccepted(&self) -> impl Iterator<Item = &Loss<'_>> {
        self.found.values().filter(|loss| !loss.is_accepted)
    }

    fn warning(&self, loss: &Loss) -> Diagnostic {
        let (grammar, text) = (&self.language.grammar, loss.sentence.span.text());
        let Choice { conflict, position, taken, needed, blame } = loss.choice;
        let mut warning =
            Diagnostic::warning(format!("the parser rejects {}, which the grammar allows", quoted(text)));
        for (who, action) in [("the input's tree", needed), ("the parser", taken)] {
            let rule = self.rule(conflict, action);
            let does = action_text(grammar, action, rule, conflict.token);
            warning = warning.at(place(grammar, rule), format!("{who} {does}"));
        }
        warning = warning.at(self.mark(&loss.choice), "this mark says so");
        let choice = dotted(text, loss.sentence.token_span(position).range.start);
        warning = warning.note(format!("the parser must choose at •, and sees no difference yet: {choice}"));
        if blame == Blame::Keyword {
            warning = warning.note("where a word could be a keyword or a name, it is the keyword");
        }
        let tokens = fixes::lookahead_needed(self.analysis, &[conflict], self.limits);
        if tokens.is_none() {
            warning = warning.note("to keep both readings, this choice needs unbounded lookahead");
        }
        let mut offers = fixes::for_lookahead(self.language, [needed, taken], tokens);
        offers.push(fixes::for_loss(self.language, &loss.sentence));
        fixes::offer(warning, self.language, offers)
    }

    /// The first rule behind `action`.
    fn rule(&self, conflict: &Conflict, action: Action) -> Option<RuleId> {
        match self.analysis.lr0.sides(conflict.core, conflict.token, action).first()? {
            Side::Shift(rule) => *rule,
            Side::Reduce(rule) => Some(*rule),
            Side::Accept => None,
        }
    }

    fn mark(&self, choice: &Choice) -> Option<Span> {
        let Conflict { core, token, .. } = *choice.conflict;
        let sides = |action| self.analysis.lr0.sides(core, token, action);
        let losers = sides(choice.needed);
        let verdict = sides(choice.taken).into_iter().find_map(|winner| {
            losers.iter().find_map(|&loser| self.automaton.advice.verdict(winner, loser, token))
        });
        verdict.filter(|_| choice.blame == Blame::Mark).map(|verdict| verdict.mark.clone())
    }
}
