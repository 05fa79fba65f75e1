//! How front ends put a `Grammar` together.

use rustc_hash::FxHashMap;

use super::{Grammar, Nonterminal, NonterminalId, Rule, RuleId, Symbol, Terminal, TerminalId, TerminalKind};
use crate::base::IdVec;

/// Interns symbols by name. Their other fields, and those of rules, are set through the public vectors.
#[derive(Clone)]
pub(crate) struct GrammarBuilder {
    pub terminals: IdVec<TerminalId, Terminal>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub rules: IdVec<RuleId, Rule>,
    literals: FxHashMap<String, TerminalId>,
    nonterminal_ids: FxHashMap<String, NonterminalId>,
}

impl GrammarBuilder {
    pub fn new() -> Self {
        let mut builder = Self {
            terminals: IdVec::default(),
            nonterminals: IdVec::default(),
            rules: IdVec::default(),
            literals: FxHashMap::default(),
            nonterminal_ids: FxHashMap::default(),
        };
        builder.terminal("<end>", TerminalKind::Reserved);
        builder.terminal("<unknown>", TerminalKind::Reserved);
        builder
    }

    /// Adds a terminal, whether or not one has this name.
    pub fn terminal(&mut self, name: &str, kind: TerminalKind) -> TerminalId {
        self.terminals.push(Terminal { name: name.to_owned(), kind, precedence: None, span: None })
    }

    pub fn literal(&mut self, text: &str) -> TerminalId {
        if let Some(&id) = self.literals.get(text) {
            return id;
        }
        let id = self.terminal(text, TerminalKind::Literal);
        self.literals.insert(text.to_owned(), id);
        id
    }

    pub fn nonterminal(&mut self, name: &str) -> NonterminalId {
        if let Some(&id) = self.nonterminal_ids.get(name) {
            return id;
        }
        let id = self.nonterminals.push(Nonterminal {
            name: name.to_owned(),
            hidden: false,
            copy_of: None,
            span: None,
        });
        self.nonterminal_ids.insert(name.to_owned(), id);
        id
    }

    pub fn rule(&mut self, lhs: NonterminalId, rhs: Vec<Symbol>) -> RuleId {
        self.rules.push(Rule {
            lhs,
            rhs,
            probability: None,
            precedence: None,
            has_own_precedence: false,
            yields: false,
            span: None,
        })
    }

    pub fn finish(self, starts: Vec<NonterminalId>) -> Grammar {
        assert!(!starts.is_empty(), "a front end reports a grammar with no start symbol");
        let mut rules_of = IdVec::filled(self.nonterminals.len(), Vec::new());
        for (id, rule) in self.rules.iter() {
            rules_of[rule.lhs].push(id);
        }
        let Self { terminals, nonterminals, rules, literals, .. } = self;
        Grammar {
            terminals,
            nonterminals,
            rules,
            starts,
            yacc: None,
            unbounded: false,
            predicated: Vec::new(),
            rules_of,
            literals,
        }
    }
}
