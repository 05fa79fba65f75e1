//! A treebank's tree as a derivation of a grammar.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::{Chain, likeliest_chain};
use super::dependencies::project;
use super::tree::{self, Child, Phrase};
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Source, Span};
use crate::grammar::{Bracket, Derivation, Gold, Grammar, NonterminalId, Sentence, Step, Symbol, TerminalId};
use crate::input::tagged::{self, Faults};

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
        let mut reductions = Reductions::new(sentence.tokens.len(), phrases.len());
        for (phrase, children) in phrases.iter().zip(tree::children(&phrases)) {
            let symbols = tree::symbols(&children, &phrases, |at| Symbol::Terminal(sentence.tokens[at]));
            let underived = |cause| left_out(sentence.token_span(phrase.tokens.start), cause);
            for &(rule, built) in self.chain(phrase.label, symbols).map_err(underived)? {
                reductions.after(children[built - 1]).push(Step::Reduce(rule));
            }
        }
        Ok(reductions.into_derivation(&phrases))
    }

    fn phrases(&mut self, sentence: &Sentence) -> Result<Vec<Phrase<NonterminalId>>, Diagnostic> {
        match &sentence.annotation.gold {
            Gold::None => {
                let fault = Diagnostic::warning("this sentence has no tree, and is left out");
                Err(fault.at(sentence.token_span(0), "others in the corpus have one"))
            }
            Gold::Brackets(brackets) => self.bracketed_phrases(brackets, &sentence.span.source),
            Gold::Heads(heads) => {
                let projected = project(heads, &sentence.span)?;
                self.lifted += usize::from(projected.is_lifted);
                let labelled = |Phrase { label: head, tokens }| {
                    Ok(Phrase { label: self.label_of(sentence, head)?, tokens })
                };
                projected.phrases.into_iter().map(labelled).collect()
            }
        }
    }

    fn bracketed_phrases(
        &self,
        brackets: &[Bracket],
        source: &Arc<Source>,
    ) -> Result<Vec<Phrase<NonterminalId>>, Diagnostic> {
        let mut phrases = Vec::new();
        for (Phrase { label, tokens }, bracket) in tree::labelled(brackets, source).into_iter().zip(brackets)
        {
            let spellings = [label, tree::without_indices(label), tree::without_functions(label)];
            let is_root = phrases.len() + 1 == brackets.len();
            match spellings.iter().find_map(|spelling| self.labels.get(spelling)) {
                Some(&label) => phrases.push(Phrase { label, tokens }),
                // The start symbol takes its place.
                None if is_root && tree::is_top(label) => {}
                None => {
                    return Err(left_out(
                        source.span(bracket.label.clone()),
                        "the grammar has no such label",
                    ));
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

/// The reductions that follow each token of a tree, and each phrase.
struct Reductions {
    after_token: Vec<Vec<Step>>,
    after_phrase: Vec<Vec<Step>>,
}

impl Reductions {
    fn new(tokens: usize, phrases: usize) -> Self {
        Self { after_token: vec![Vec::new(); tokens], after_phrase: vec![Vec::new(); phrases] }
    }

    fn after(&mut self, child: Child) -> &mut Vec<Step> {
        match child {
            Child::Token(position) => &mut self.after_token[position],
            Child::Phrase(index) => &mut self.after_phrase[index],
        }
    }

    fn into_derivation(self, phrases: &[Phrase<NonterminalId>]) -> Derivation {
        let (mut steps, mut ending) = (Vec::new(), phrases.iter().zip(self.after_phrase).peekable());
        for (end, reductions) in (1..).zip(self.after_token) {
            steps.push(Step::Shift);
            steps.extend(reductions);
            while let Some((_, reductions)) = ending.next_if(|(phrase, _)| phrase.tokens.end == end) {
                steps.extend(reductions);
            }
        }
        Derivation(steps)
    }
}
