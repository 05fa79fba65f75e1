//! A treebank's tree as a derivation of a grammar.
//!
//! Each phrase is one rule, or a chain of rules through hidden nonterminals, of which the likeliest is taken.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::project;
use super::tree::{self, Child, Phrase};
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span};
use crate::grammar::{Derivation, Gold, Grammar, NonterminalId, RuleId, Sentence, Step, Symbol, TerminalId};
use crate::input::tagged::{self, Faults};

/// The rules of one phrase from the inside out, each with how many of the children are built before it.
type Chain = Vec<(RuleId, usize)>;

/// The derivation of each sentence's gold tree. One that has none gets a warning.
pub(crate) fn gold_parses(
    grammar: &Grammar,
    sentences: &[Sentence],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Vec<Option<Derivation>> {
    let visible = grammar.nonterminals.iter().filter(|(_, nonterminal)| !nonterminal.hidden);
    let labels = visible.map(|(id, nonterminal)| (nonterminal.name.as_str(), id)).collect();
    let headed = labels_by_head(grammar);
    let mut deriver = Deriver { grammar, limits, labels, headed, chains: FxHashMap::default(), lifted: 0 };
    let mut faults = Faults::default();
    let derive = |sentence| deriver.derive(sentence).map_err(|fault| faults.push(fault)).ok();
    let parses = sentences.iter().map(derive).collect();
    faults.report(diagnostics);
    if deriver.lifted > 0 {
        let message =
            format!("{} of the trees are not projective, so arcs in them are lifted", deriver.lifted);
        diagnostics.push(Diagnostic::warning(message));
    }
    parses
}

/// In a dependency grammar, the phrases that each terminal can head.
fn labels_by_head(grammar: &Grammar) -> FxHashMap<TerminalId, Vec<NonterminalId>> {
    let mut labels: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (label, _) in grammar.nonterminals.iter().filter(|(_, nonterminal)| !nonterminal.hidden) {
        let (mut pending, mut seen) = (vec![label], FxHashSet::default());
        while let Some(part) = pending.pop() {
            for &rule in grammar.rules_of(part) {
                let head = tagged::head_place(grammar, rule).map(|place| grammar.rules[rule].rhs[place]);
                match head.filter(|&head| seen.insert(head)) {
                    Some(Symbol::Terminal(tag)) => labels.entry(tag).or_default().push(label),
                    Some(Symbol::Nonterminal(inner)) if grammar.nonterminals[inner].hidden => {
                        pending.push(inner)
                    }
                    _ => {}
                }
            }
        }
    }
    labels
}

struct Deriver<'a> {
    grammar: &'a Grammar,
    limits: &'a Limits,
    labels: FxHashMap<&'a str, NonterminalId>,
    headed: FxHashMap<TerminalId, Vec<NonterminalId>>,
    chains: FxHashMap<(NonterminalId, Vec<Symbol>), Option<Chain>>,
    lifted: usize,
}

fn left_out(place: Span, cause: impl Into<String>) -> Diagnostic {
    Diagnostic::warning("the grammar does not derive this tree, so it is left out").at(place, cause)
}

impl Deriver<'_> {
    fn derive(&mut self, sentence: &Sentence) -> Result<Derivation, Diagnostic> {
        if let Some(position) = sentence.tokens.iter().position(|&token| token == TerminalId::UNKNOWN) {
            return Err(left_out(sentence.token_span(position), "the grammar has no such token"));
        }
        let mut phrases = self.phrases(sentence)?;
        if phrases.last().is_none_or(|root| root.label != sentence.start) {
            phrases.push(Phrase { label: sentence.start, tokens: 0..sentence.tokens.len() });
        }
        // The reductions that follow each token, and each phrase.
        let mut after_token = vec![Vec::new(); sentence.tokens.len()];
        let mut after_phrase = vec![Vec::new(); phrases.len()];
        for (phrase, children) in phrases.iter().zip(tree::children(&phrases)) {
            let symbol = |&child: &Child| match child {
                Child::Token(position) => Symbol::Terminal(sentence.tokens[position]),
                Child::Phrase(index) => Symbol::Nonterminal(phrases[index].label),
            };
            let chain = self.chain(phrase.label, children.iter().map(symbol).collect());
            for &(rule, built) in
                chain.map_err(|cause| left_out(sentence.token_span(phrase.tokens.start), cause))?
            {
                match children[built - 1] {
                    Child::Token(position) => after_token[position].push(Step::Reduce(rule)),
                    Child::Phrase(index) => after_phrase[index].push(Step::Reduce(rule)),
                }
            }
        }
        let (mut steps, mut ending) = (Vec::new(), phrases.iter().zip(after_phrase).peekable());
        for (position, reductions) in after_token.into_iter().enumerate() {
            steps.push(Step::Shift);
            steps.extend(reductions);
            while let Some((_, reductions)) = ending.next_if(|(phrase, _)| phrase.tokens.end == position + 1)
            {
                steps.extend(reductions);
            }
        }
        Ok(Derivation(steps))
    }

    fn phrases(&mut self, sentence: &Sentence) -> Result<Vec<Phrase<NonterminalId>>, Diagnostic> {
        let mut phrases = Vec::new();
        match &sentence.annotation.gold {
            Gold::None => {
                let fault = Diagnostic::warning("this sentence has no tree, and is left out");
                return Err(fault.at(sentence.token_span(0), "others in the corpus have one"));
            }
            Gold::Brackets(brackets) => {
                let source = &sentence.span.source;
                for (Phrase { label, tokens }, bracket) in
                    tree::labelled(brackets, source).into_iter().zip(brackets)
                {
                    let spellings = [label, tree::without_indices(label), tree::without_functions(label)];
                    match spellings.iter().find_map(|spelling| self.labels.get(spelling)) {
                        Some(&label) => phrases.push(Phrase { label, tokens }),
                        // The start symbol takes the place of such a root.
                        None if phrases.len() + 1 == brackets.len()
                            && matches!(label, tree::TOP | "ROOT") => {}
                        None => {
                            return Err(left_out(
                                source.span(bracket.label.clone()),
                                "the grammar has no such label",
                            ));
                        }
                    }
                }
            }
            Gold::Heads(heads) => {
                let projected = project(heads, &sentence.span)?;
                self.lifted += usize::from(projected.is_lifted);
                for Phrase { label: head, tokens } in projected.phrases {
                    phrases.push(Phrase { label: self.label_of(sentence, head)?, tokens });
                }
            }
        }
        Ok(phrases)
    }

    /// The phrase that the token at `head` heads. Where a word can head several, its tag tells which.
    fn label_of(&self, sentence: &Sentence, head: usize) -> Result<NonterminalId, Diagnostic> {
        let labels = self.headed.get(&sentence.tokens[head]).map_or(&[][..], Vec::as_slice);
        let tag = sentence.tag_text(head);
        let is_named =
            |&&label: &&NonterminalId| self.grammar.nonterminals[label].name.strip_suffix('_') == Some(tag);
        let label = labels.iter().find(is_named).or(labels.first());
        label.copied().ok_or_else(|| left_out(sentence.token_span(head), "no rule has this as its head"))
    }

    /// The chain for a phrase, or why it has none.
    fn chain(&mut self, label: NonterminalId, children: Vec<Symbol>) -> Result<&Chain, String> {
        let (grammar, limit) = (self.grammar, self.limits.get(Limit::ForestSize));
        let entry = self.chains.entry((label, children.clone()));
        entry.or_insert_with(|| likeliest_chain(grammar, label, &children, limit)).as_ref().ok_or_else(|| {
            let names: Vec<_> = children.iter().map(|&child| grammar.symbol_text(child)).collect();
            format!(
                "no rules give `{} -> {}`, which starts here",
                grammar.nonterminals[label].name,
                names.join(" ")
            )
        })
    }
}

/// A nonterminal that must cover `start..end` of the children, and the rule that asked for it.
#[derive(Clone, Copy)]
struct Goal {
    /// `None` once every child is matched.
    symbol: Option<NonterminalId>,
    start: usize,
    end: usize,
    from: Option<(usize, RuleId)>,
}

/// Dijkstra's algorithm, from the whole phrase inwards.
fn likeliest_chain(
    grammar: &Grammar,
    label: NonterminalId,
    children: &[Symbol],
    limit: usize,
) -> Option<Chain> {
    let mut goals = vec![Goal { symbol: Some(label), start: 0, end: children.len(), from: None }];
    // The bits of positive numbers are in their order.
    let (mut queue, mut done) = (BinaryHeap::from([(1f64.to_bits(), 0)]), FxHashSet::default());
    while let Some((probability, index)) = queue.pop().filter(|_| goals.len() <= limit) {
        let Goal { symbol, start, end, .. } = goals[index];
        let Some(symbol) = symbol else {
            let links = std::iter::successors(goals[index].from, |&(outer, _)| goals[outer].from);
            return Some(links.map(|(outer, rule)| (rule, goals[outer].end)).collect());
        };
        if !done.insert((symbol, start, end)) {
            continue;
        }
        for &rule in grammar.rules_of(symbol) {
            if let Some((symbol, before, after)) = fit(grammar, rule, &children[start..end]) {
                let product = f64::from_bits(probability) * grammar.rules[rule].probability.unwrap_or(0.5);
                queue.push((product.to_bits(), goals.len()));
                goals.push(Goal {
                    symbol,
                    start: start + before,
                    end: end - after,
                    from: Some((index, rule)),
                });
            }
        }
    }
    None
}

/// If `rule` can cover `children`: its hidden nonterminal, and how many children it leaves on each side of that.
fn fit(
    grammar: &Grammar,
    rule: RuleId,
    children: &[Symbol],
) -> Option<(Option<NonterminalId>, usize, usize)> {
    let rhs = &grammar.rules[rule].rhs;
    let Some(place) = rhs.iter().position(|&symbol| grammar.is_hidden(symbol)) else {
        return (rhs == children).then_some((None, 0, 0));
    };
    let (before, after) = (&rhs[..place], &rhs[place + 1..]);
    let fits = rhs.len() <= children.len() && children.starts_with(before) && children.ends_with(after);
    fits.then(|| (rhs[place].nonterminal(), before.len(), after.len()))
}
