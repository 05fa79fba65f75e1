//! The decisions that may read any distance, and how often and how far they did on the corpus.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::analysis::lr::{Action, Automaton, Decision, DecisionId, Item, State, StateId};
use crate::back::interpret::Parser;
use crate::base::FxIndexMap;
use crate::grammar::{Grammar, Sentence, Symbol, TerminalId};

/// The races between one list of rivals, in whichever state and before whichever token.
#[derive(Debug)]
pub(crate) struct RaceUse {
    /// Each as the rule that it ends or goes on with, best first.
    pub rivals: Vec<String>,
    /// Sorted.
    pub before: Vec<TerminalId>,
    pub count: u64,
    /// The sum of the tokens from each choice to the end of its race, and the most.
    pub tokens: u64,
    pub longest: usize,
}

impl RaceUse {
    pub fn tokens_before(&self, grammar: &Grammar) -> Vec<String> {
        self.before.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect()
    }

    pub fn mean_tokens(&self) -> f64 {
        self.tokens as f64 / self.count.max(1) as f64
    }

    pub fn json(&self, grammar: &Grammar) -> Value {
        json!({
            "rivals": self.rivals,
            "before": self.tokens_before(grammar),
            "count": self.count,
            "mean_tokens": self.mean_tokens(),
            "max_tokens": self.longest,
        })
    }
}

/// Those that the corpus meets most come first.
pub(super) fn survey(grammar: &Grammar, automaton: &Automaton, corpus: &[Sentence]) -> Vec<RaceUse> {
    if automaton.race_limit == 0 {
        return Vec::new();
    }
    let (mut before, mut places) = (FxIndexMap::<_, Vec<_>>::default(), FxHashMap::default());
    for (id, state) in automaton.states.iter() {
        let Decision::Peek { arms, .. } = &automaton.decisions[state.decision] else { continue };
        for &(token, decision) in arms {
            let Some(actions) = first_race(automaton, decision) else { continue };
            let entry =
                before.entry(actions.iter().map(|&action| rival(grammar, state, action)).collect::<Vec<_>>());
            places.insert((id, token), entry.index());
            entry.or_default().push(token);
        }
    }
    let mut uses = Vec::new();
    for (rivals, mut before) in before {
        before.sort();
        before.dedup();
        uses.push(RaceUse { rivals, before, count: 0, tokens: 0, longest: 0 });
    }
    let parser = std::cell::LazyCell::new(|| Parser::new(grammar, automaton));
    for sentence in corpus {
        replay(grammar, automaton, &parser, sentence, &mut |place, tokens| {
            if let Some(&index) = places.get(&place) {
                let race = &mut uses[index];
                race.count += 1;
                race.tokens += tokens as u64;
                race.longest = race.longest.max(tokens);
            }
        });
    }
    uses.sort_by_key(|race| std::cmp::Reverse(race.count));
    uses
}

fn first_race(automaton: &Automaton, decision: DecisionId) -> Option<&[Action]> {
    match &automaton.decisions[decision] {
        Decision::Race { actions } => Some(actions),
        Decision::Peek { arms, default, .. } => first_race(automaton, *default)
            .or_else(|| arms.iter().find_map(|arm| first_race(automaton, arm.1))),
        _ => None,
    }
}

fn rival(grammar: &Grammar, state: &State, action: Action) -> String {
    let goes_on = |item: &&Item| item.rest(grammar).next().is_some();
    match action {
        Action::Reduce(rule) => grammar.item_text(rule, grammar.rules[rule].rhs.len()),
        Action::Accept => "the end of the input".to_owned(),
        Action::Shift => match state.kernel.iter().filter(goes_on).collect::<Vec<_>>()[..] {
            [&Item::Rule { rule, dot }] => grammar.item_text(rule, dot as usize),
            [&Item::Rule { rule, dot }, ref others @ ..] => {
                format!("{}, or {} more", grammar.item_text(rule, dot as usize), others.len())
            }
            _ => "the start of the input".to_owned(),
        },
    }
}

/// Tells `visit` of each action's state and next token, and of how many tokens from there on had been read by then.
fn replay(
    grammar: &Grammar,
    automaton: &Automaton,
    parser: &Parser,
    sentence: &Sentence,
    visit: &mut dyn FnMut((StateId, TerminalId), usize),
) {
    let entry = grammar.starts.iter().position(|&start| start == sentence.start).expect("an entry point");
    let (mut stack, mut position, mut read) = (vec![automaton.entries[entry]], 0, 0);
    for (action, tokens) in parser.trace(sentence) {
        let (top, next) =
            (stack[stack.len() - 1], sentence.tokens.get(position).copied().unwrap_or(TerminalId::END));
        read = read.max(position + tokens);
        visit((top, next), read.saturating_sub(position));
        let target = match action {
            Action::Accept => return,
            Action::Shift => {
                position += 1;
                automaton.states[top].shift(next)
            }
            Action::Reduce(rule) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                automaton.states[stack[stack.len() - 1]].goto(grammar.rules[rule].lhs)
            }
        };
        stack.push(target.expect("the parser made this move"));
    }
}
