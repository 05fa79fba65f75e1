//! Random sentences of bounded length.
//!
//! With probabilities, a draw that grows too long is thrown away, so sentences have their true distribution given
//! the bound. Without them, or if that keeps failing, each choice is among the rules that still fit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::base::{Diagnostic, IdVec};
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId};

/// The choices allowed for one sentence, for each token of its bound. Empty rules and cycles add no length, so
/// the bound alone would not end a draw.
const FREE_CHOICES: usize = 5000;
const STEERED_CHOICES: usize = 50;

/// The empty sentence is given only if it is drawn this many times in a row.
const EMPTY_DRAWS: usize = 50;

pub(crate) struct Sampler<'g> {
    grammar: &'g Grammar,
    start: NonterminalId,
    /// Shortest first.
    choices: IdVec<NonterminalId, Vec<Choice>>,
    /// The length of each nonterminal's shortest phrase, and a rule that leads there without a cycle.
    shortest: IdVec<NonterminalId, Option<(usize, RuleId)>>,
}

#[derive(Clone, Copy)]
struct Choice {
    rule: RuleId,
    /// How much longer its shortest phrase is than its nonterminal's.
    extra: usize,
    /// The weight of this choice and those before it.
    weight_so_far: f64,
}

/// A sentential form as a linked list, so that its symbols can be rewritten in any order.
struct Form {
    /// A token, or the place of a nonterminal, and the cell after it.
    cells: Vec<(Option<TerminalId>, Option<usize>)>,
    open: Vec<(usize, NonterminalId)>,
}

impl<'g> Sampler<'g> {
    /// Draws only from the rules whose terminals all `can_write`.
    pub fn new(
        grammar: &'g Grammar,
        start: NonterminalId,
        can_write: impl Fn(TerminalId) -> bool,
    ) -> Result<Self, Diagnostic> {
        let usable = grammar.rules.iter().filter(|(_, rule)| {
            rule.probability != Some(0.0)
                && !rule.rhs.iter().any(|&symbol| matches!(symbol, Symbol::Terminal(id) if !can_write(id)))
        });
        let rules = RuleSet::from_ids(grammar.rules.len(), usable.map(|(id, _)| id));
        let shortest = shortest(grammar, &rules);
        if shortest[start].is_none() {
            let start = &grammar.nonterminals[start];
            let error = Diagnostic::error(format!("`{}` has no sentence to sample", start.name));
            return Err(error.at(start.span.clone(), "").note(
                "each of its derivations is endless, has probability 0, or needs a symbol that no input can hold",
            ));
        }
        let mut choices = IdVec::filled(grammar.nonterminals.len(), Vec::new());
        for rule in rules.iter() {
            let lhs = grammar.rules[rule].lhs;
            if let (Some(length), Some((least, _))) = (length(grammar, rule, &shortest), shortest[lhs]) {
                choices[lhs].push(Choice { rule, extra: length - least, weight_so_far: 0.0 });
            }
        }
        for choices in choices.values_mut() {
            choices.sort_by_key(|choice| choice.extra);
            let mut sum = 0.0;
            for choice in choices {
                sum += grammar.rules[choice.rule].probability.unwrap_or(1.0);
                choice.weight_so_far = sum;
            }
        }
        Ok(Self { grammar, start, choices, shortest })
    }

    /// The length of the shortest sentence.
    pub fn least_length(&self) -> usize {
        self.shortest[self.start].map_or(0, |(length, _)| length)
    }

    /// A sentence of at most `max_length` tokens, which must be `least_length` or more.
    pub fn sample(&self, max_length: usize, random: &mut Rng) -> Vec<TerminalId> {
        let room = max_length - self.least_length();
        if self.grammar.rules.values()[0].probability.is_some() {
            let mut fuel = FREE_CHOICES.saturating_mul(max_length.saturating_add(1)).min(100_000_000);
            while fuel > 0 {
                if let Some(tokens) = self.draw_freely(room, &mut fuel, random) {
                    return tokens;
                }
            }
        }
        // Many grammars grow for as long as they may, so the bound itself is drawn. The empty sentence would
        // come often and show nothing.
        let draw = |_| self.draw_steered(random.u64(..=room as u64) as usize, random);
        (0..EMPTY_DRAWS).map(draw).find(|tokens| !tokens.is_empty()).unwrap_or_default()
    }

    fn draw_freely(&self, mut room: usize, fuel: &mut usize, random: &mut Rng) -> Option<Vec<TerminalId>> {
        let (mut tokens, mut pending) = (Vec::new(), vec![Symbol::Nonterminal(self.start)]);
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(token) => tokens.push(token),
                Symbol::Nonterminal(id) => {
                    *fuel = fuel.checked_sub(1)?;
                    // What is missing from a sum of 1 belongs to rules that lead to no sentence.
                    let total = self.choices[id].last()?.weight_so_far;
                    let choice = choose(&self.choices[id], random.f64() * total.max(1.0))?;
                    room = room.checked_sub(choice.extra)?;
                    pending.extend(self.grammar.rules[choice.rule].rhs.iter().rev());
                }
            }
        }
        Some(tokens)
    }

    /// Rewrites symbols in random order, so that no side of the sentence takes all the room.
    fn draw_steered(&self, mut room: usize, random: &mut Rng) -> Vec<TerminalId> {
        let mut form = Form { cells: vec![(None, None)], open: vec![(0, self.start)] };
        let mut fuel = STEERED_CHOICES.saturating_mul(self.least_length() + room + 10);
        while !form.open.is_empty() {
            let (cell, id) = form.open.swap_remove(random.u32(..form.open.len() as u32) as usize);
            let (least, shortest) = self.shortest[id].expect("choices hold only nonterminals with phrases");
            fuel = fuel.saturating_sub(1);
            if fuel > 0 {
                let fitting =
                    &self.choices[id][..self.choices[id].partition_point(|choice| choice.extra <= room)];
                let choice = choose(fitting, random.f64() * fitting[fitting.len() - 1].weight_so_far)
                    .unwrap_or(fitting[0]);
                room -= choice.extra;
                form.rewrite(cell, &self.grammar.rules[choice.rule].rhs);
            } else if least > 0 {
                form.rewrite(cell, &self.grammar.rules[shortest].rhs);
            }
        }
        let cells = std::iter::successors(Some(form.cells[0]), |cell| Some(form.cells[cell.1?]));
        cells.filter_map(|cell| cell.0).collect()
    }
}

impl Form {
    fn rewrite(&mut self, cell: usize, symbols: &[Symbol]) {
        for &symbol in symbols.iter().rev() {
            let new = self.cells.len();
            let next = self.cells[cell].1.replace(new);
            self.cells.push((None, next));
            match symbol {
                Symbol::Terminal(token) => self.cells[new].0 = Some(token),
                Symbol::Nonterminal(id) => self.open.push((new, id)),
            }
        }
    }
}

fn choose(choices: &[Choice], weight: f64) -> Option<Choice> {
    choices.get(choices.partition_point(|choice| choice.weight_so_far <= weight)).copied()
}

fn length(
    grammar: &Grammar,
    rule: RuleId,
    shortest: &IdVec<NonterminalId, Option<(usize, RuleId)>>,
) -> Option<usize> {
    grammar.rules[rule].rhs.iter().try_fold(0usize, |sum, &symbol| match symbol {
        Symbol::Terminal(_) => Some(sum.saturating_add(1)),
        Symbol::Nonterminal(id) => Some(sum.saturating_add(shortest[id]?.0)),
    })
}

/// Knuth's generalisation of Dijkstra's algorithm.
fn shortest(grammar: &Grammar, rules: &RuleSet) -> IdVec<NonterminalId, Option<(usize, RuleId)>> {
    let mut shortest = IdVec::filled(grammar.nonterminals.len(), None);
    let mut uses = IdVec::filled(grammar.nonterminals.len(), Vec::new());
    let mut missing = IdVec::filled(grammar.rules.len(), 0);
    let mut ready = BinaryHeap::new();
    for rule in rules.iter() {
        missing[rule] = grammar.nonterminals_in(rule).count();
        grammar.nonterminals_in(rule).for_each(|id| uses[id].push(rule));
        ready.extend(length(grammar, rule, &shortest).map(|length| Reverse((length, rule))));
    }
    while let Some(Reverse((least, rule))) = ready.pop() {
        let lhs = grammar.rules[rule].lhs;
        if shortest[lhs].is_some() {
            continue;
        }
        shortest[lhs] = Some((least, rule));
        for &user in &uses[lhs] {
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.extend(length(grammar, user, &shortest).map(|length| Reverse((length, user))));
            }
        }
    }
    shortest
}
