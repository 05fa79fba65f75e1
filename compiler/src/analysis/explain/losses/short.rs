//! Every sentence of a small grammar, shortest first. Within the lengths that it reaches, no loss can be missed.

use crate::analysis::lr::Lr0;
use crate::base::IdVec;
use crate::grammar::{NonterminalId, Symbol, TerminalId};

/// Tokens, packed with the first one highest.
type Text = u64;

/// The bits for a token. A grammar with more tokens than fit has too many sentences of any useful length.
const BITS: usize = 5;

pub(super) struct Short<'a> {
    lr0: &'a Lr0<'a>,
    /// For each length so far, the texts of each phrase, sorted.
    texts: Vec<IdVec<NonterminalId, Vec<Text>>>,
    /// The work that is left.
    budget: usize,
}

impl<'a> Short<'a> {
    pub fn new(lr0: &'a Lr0, budget: usize) -> Option<Self> {
        (lr0.grammar.terminals.len() <= 1 << BITS).then_some(Self { lr0, texts: Vec::new(), budget })
    }

    /// All sentences of the next length, each with its entry point, unless they are too much work.
    pub fn next(&mut self) -> Option<Vec<(NonterminalId, Vec<TerminalId>)>> {
        let (grammar, length) = (self.lr0.grammar, self.texts.len());
        if length * BITS > Text::BITS as usize {
            return None;
        }
        self.texts.push(IdVec::filled(grammar.nonterminals.len(), Vec::new()));
        // Through unit rules and empty phrases, the texts of one length depend on each other.
        let mut is_first = true;
        while self.add_texts(is_first)? {
            is_first = false;
        }
        let token = |text: Text, place: usize| TerminalId((text >> (BITS * place)) as u32 % (1 << BITS));
        let mut sentences = Vec::new();
        for &start in &grammar.starts {
            for &text in &self.texts[length][start] {
                sentences.push((start, (0..length).rev().map(|place| token(text, place)).collect()));
            }
        }
        Some(sentences)
    }

    /// Applies the rules once more, and tells whether that gave a new text.
    fn add_texts(&mut self, is_first: bool) -> Option<bool> {
        let (lr0, length, mut grew) = (self.lr0, self.texts.len() - 1, false);
        for rule in lr0.rules.iter().map(|rule| &lr0.grammar.rules[rule]) {
            let mut solid = rule.rhs.iter().filter(|&&symbol| !lr0.properties.is_nullable(symbol));
            if is_first || solid.nth(1).is_none() {
                let found = self.join(&rule.rhs, length)?;
                let texts = &mut self.texts[length][rule.lhs];
                let known = texts.len();
                texts.extend(found);
                texts.sort();
                texts.dedup();
                grew |= texts.len() > known;
            }
        }
        Some(grew)
    }

    /// The texts of `symbols` that have `length` tokens.
    fn join(&mut self, symbols: &[Symbol], length: usize) -> Option<Vec<Text>> {
        // By length.
        let mut heads = vec![vec![0]];
        for (index, &symbol) in symbols.iter().enumerate() {
            let token = symbol.terminal().map(|token| Text::from(token.0));
            let mut longer = vec![Vec::new(); length + 1];
            let least = if index + 1 == symbols.len() { length } else { 0 };
            for (total, joined) in longer.iter_mut().enumerate().skip(least) {
                for (before, heads) in heads.iter().enumerate().take(total + 1) {
                    let tails = match symbol {
                        Symbol::Nonterminal(id) => &self.texts[total - before][id][..],
                        Symbol::Terminal(_) if total - before == 1 => token.as_slice(),
                        Symbol::Terminal(_) => continue,
                    };
                    self.budget = self.budget.checked_sub(1 + heads.len() * tails.len())?;
                    for head in heads {
                        joined.extend(tails.iter().map(|tail| head << (BITS * (total - before)) | tail));
                    }
                }
                joined.sort();
                joined.dedup();
            }
            heads = longer;
        }
        Some(heads.into_iter().nth(length).unwrap_or_default())
    }
}
