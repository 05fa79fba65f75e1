//! Brute force, straight from the definition of a tree.

use std::collections::HashMap;

use crate::grammar::{Derivation, Grammar, NonterminalId, Step, Symbol, TerminalId};

type Phrase = (NonterminalId, usize, usize);

/// Every way to cut `start..end` among `symbols`, as the phrases that each way needs.
fn cuts(symbols: &[Symbol], tokens: &[TerminalId], start: usize, end: usize) -> Vec<Vec<Phrase>> {
    match *symbols {
        [] if start == end => vec![Vec::new()],
        [Symbol::Terminal(word), ref rest @ ..] if start < end && tokens[start] == word => {
            cuts(rest, tokens, start + 1, end)
        }
        [Symbol::Nonterminal(id), ref rest @ ..] => (start..=end)
            .flat_map(|split| {
                cuts(rest, tokens, split, end)
                    .into_iter()
                    .map(move |cut| [&[(id, start, split)], &cut[..]].concat())
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// For each phrase that has a tree, each rule's probability with each cut whose phrases have trees.
pub struct Reference {
    ways: HashMap<Phrase, Vec<(f64, Vec<Phrase>)>>,
    root: Phrase,
}

impl Reference {
    pub fn new(grammar: &Grammar, tokens: &[TerminalId]) -> Self {
        let mut untried = Vec::new();
        for (start, end) in (0..=tokens.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            for rule in grammar.rules.values() {
                let cuts = cuts(&rule.rhs, tokens, start, end).into_iter();
                untried
                    .extend(cuts.map(|cut| ((rule.lhs, start, end), rule.probability.unwrap_or(1.0), cut)));
            }
        }
        let mut ways = HashMap::<_, Vec<_>>::new();
        loop {
            let ready: Vec<_> =
                untried.extract_if(.., |way| way.2.iter().all(|part| ways.contains_key(part))).collect();
            if ready.is_empty() {
                return Self { ways, root: (grammar.start(), 0, tokens.len()) };
            }
            ready
                .into_iter()
                .for_each(|(phrase, weight, cut)| ways.entry(phrase).or_default().push((weight, cut)));
        }
    }

    /// `None` is infinite: some phrase is found within itself.
    pub fn count(&self) -> Option<u128> {
        self.count_of(self.root, &mut HashMap::new())
    }

    fn count_of(&self, phrase: Phrase, known: &mut HashMap<Phrase, Option<u128>>) -> Option<u128> {
        if let Some(&count) = known.get(&phrase) {
            return count;
        }
        known.insert(phrase, None);
        let ways = self.ways.get(&phrase).into_iter().flatten();
        let count = ways
            .map(|way| way.1.iter().map(|&part| self.count_of(part, known)).product::<Option<u128>>())
            .sum();
        known.insert(phrase, count);
        count
    }

    /// The probabilities of the trees, joined by `add`, by plain iteration. `None` if that does not settle.
    pub fn total(&self, add: fn(f64, f64) -> f64) -> Option<f64> {
        let mut totals: HashMap<_, _> = self.ways.keys().map(|&phrase| (phrase, 0.0)).collect();
        for _ in 0..300 {
            let product =
                |way: &(f64, Vec<Phrase>)| way.1.iter().fold(way.0, |product, part| product * totals[part]);
            let next =
                self.ways.iter().map(|(&phrase, ways)| (phrase, ways.iter().map(product).fold(0.0, add)));
            let next: HashMap<_, _> = next.collect();
            if next.iter().all(|(phrase, total)| total - totals[phrase] <= total * 1e-12) {
                return Some(next[&self.root]);
            }
            totals = next;
        }
        None
    }
}

pub fn is_tree_of(grammar: &Grammar, derivation: &Derivation, tokens: &[TerminalId]) -> bool {
    let (mut stack, mut rest) = (Vec::new(), tokens.iter());
    for &step in &derivation.0 {
        match step {
            Step::Shift => stack.push(Symbol::Terminal(*rest.next().unwrap_or(&TerminalId::END))),
            Step::Reduce(rule) if stack.ends_with(&grammar.rules[rule].rhs) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.push(Symbol::Nonterminal(grammar.rules[rule].lhs));
            }
            Step::Reduce(_) => return false,
        }
    }
    rest.next().is_none() && stack == [Symbol::Nonterminal(grammar.start())]
}

/// Whether some sentence starts with `prefix`: the grammar is crossed with an automaton whose last state loops.
pub fn is_viable(grammar: &Grammar, prefix: &[TerminalId]) -> bool {
    let last = prefix.len();
    // For each nonterminal and state, the states that it can lead to.
    let mut leads = HashMap::<(NonterminalId, usize), u32>::new();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (rule, from) in
            grammar.rules.values().iter().flat_map(|rule| (0..=last).map(move |from| (rule, from)))
        {
            let reached = rule.rhs.iter().fold(1 << from, |states: u32, &symbol| {
                let step = |state: usize| match symbol {
                    Symbol::Terminal(_) if state == last => 1 << last,
                    Symbol::Terminal(word) => u32::from(prefix[state] == word) << (state + 1),
                    Symbol::Nonterminal(id) => leads.get(&(id, state)).copied().unwrap_or(0),
                };
                (0..=last).filter(|state| states >> state & 1 == 1).map(step).fold(0, |a, b| a | b)
            });
            let known = leads.entry((rule.lhs, from)).or_default();
            grew |= reached & !*known != 0;
            *known |= reached;
        }
    }
    leads[&(grammar.start(), 0)] >> last & 1 == 1
}
