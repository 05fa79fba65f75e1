//! The context-free grammar that every front end ends in, and the values that later stages share.
//!
//! A `Grammar` is immutable. Later stages name a sub-grammar by a set of its rule ids, and never renumber.

mod annotation;
mod builder;
mod cores;
mod derivation;
mod generics;
mod language;
mod lexing;
mod properties;
mod semantics;
mod sentence;
#[cfg(test)]
pub(crate) mod testing;
mod yacc;

use std::fmt::Write;

pub(crate) use annotation::{Annotation, Bracket, Gold, Head};
pub(crate) use builder::GrammarBuilder;
pub(crate) use cores::{CoreId, Cores, Item};
pub(crate) use derivation::{Derivation, Step};
pub(crate) use generics::Generics;
pub(crate) use language::*;
pub(crate) use lexing::*;
pub(crate) use properties::Properties;
pub(crate) use semantics::*;
pub(crate) use sentence::{Mark, Sentence};
pub(crate) use yacc::{ConflictCounts, Yacc};

use rustc_hash::FxHashMap;

use crate::base::{BitSet, IdVec, Span, define_id};

define_id!(pub(crate) TerminalId);
define_id!(pub(crate) NonterminalId);
define_id!(pub(crate) RuleId);

pub(crate) type TerminalSet = BitSet<TerminalId>;
pub(crate) type RuleSet = BitSet<RuleId>;

impl TerminalId {
    /// The end of input. No rule holds it.
    pub const END: Self = Self(0);
    /// A word that the grammar lacks, or text that is no token. No rule holds it.
    pub const UNKNOWN: Self = Self(1);
    /// What a parser expects at the start of a race that passes its limit.
    pub const TOO_COSTLY: [Self; 1] = [Self::UNKNOWN];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn terminal(self) -> Option<TerminalId> {
        if let Symbol::Terminal(id) = self { Some(id) } else { None }
    }

    pub fn nonterminal(self) -> Option<NonterminalId> {
        if let Symbol::Nonterminal(id) = self { Some(id) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TerminalKind {
    /// `END` and `UNKNOWN`.
    Reserved,
    /// A word or a literal token, named by its text.
    Literal,
    /// A token with a name of its own, such as `Num`.
    Named,
    /// The `!` of error recovery, which no lexer yields.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) struct Terminal {
    pub name: String,
    pub kind: TerminalKind,
    pub precedence: Option<Precedence>,
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Nonterminal {
    /// Unique, and as the user would write it: `Expr`, `Expr*`, `List<Expr>`.
    pub name: String,
    /// Made by a front end. Generic trees show its children in its place.
    pub hidden: bool,
    /// If it is part of another, made to obey a restriction. Only then does it share its name.
    pub copy_of: Option<NonterminalId>,
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    /// Present on every rule of a probabilistic grammar, and on no other.
    pub probability: Option<f64>,
    /// What a reduction by this rule brings to a conflict with a token that has a precedence too.
    pub precedence: Option<Precedence>,
    /// Whether that comes from a `#[prec(…)]`, and not from a token.
    pub has_own_precedence: bool,
    /// Reads a keyword as a name, so it loses every conflict with the keyword's own use.
    pub yields: bool,
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// Two operators of the level in a row are a syntax error.
    None,
    /// Precedence says nothing of two operators of the level in a row.
    Undeclared,
}

/// A context-free grammar, perhaps ambiguous, perhaps with probabilities.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) terminals: IdVec<TerminalId, Terminal>,
    pub(crate) nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub(crate) rules: IdVec<RuleId, Rule>,
    /// The entry points. There is at least one, and the first is the default.
    pub(crate) starts: Vec<NonterminalId>,
    /// Present if conflicts are settled as yacc settles them.
    pub(crate) yacc: Option<Yacc>,
    /// Whether a choice may read any number of tokens, where a few do not decide it.
    pub(crate) unbounded: bool,
    /// The rules that have a predicate, in order. A grammar with any is `unbounded`.
    pub(crate) predicated: Vec<RuleId>,
    rules_of: IdVec<NonterminalId, Vec<RuleId>>,
    literals: FxHashMap<String, TerminalId>,
}

impl Grammar {
    pub(crate) fn start(&self) -> NonterminalId {
        self.starts[0]
    }

    pub(crate) fn rules_of(&self, nonterminal: NonterminalId) -> &[RuleId] {
        &self.rules_of[nonterminal]
    }

    /// For a front end that has not yet handed the grammar on.
    pub(crate) fn set_rules(&mut self, rules: IdVec<RuleId, Rule>) {
        self.rules_of = IdVec::filled(self.nonterminals.len(), Vec::new());
        for (id, rule) in rules.iter() {
            self.rules_of[rule.lhs].push(id);
        }
        self.rules = rules;
    }

    /// The nonterminal that the user wrote, which this one is or copies.
    pub(crate) fn original(&self, nonterminal: NonterminalId) -> NonterminalId {
        self.nonterminals[nonterminal].copy_of.unwrap_or(nonterminal)
    }

    pub(crate) fn has_predicate(&self, rule: RuleId) -> bool {
        self.predicated.binary_search(&rule).is_ok()
    }

    pub(crate) fn all_rules(&self) -> RuleSet {
        RuleSet::from_ids(self.rules.len(), self.rules.ids())
    }

    #[cfg(feature = "treebank")]
    pub(crate) fn is_hidden(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|id| self.nonterminals[id].hidden)
    }

    pub(crate) fn is_probabilistic(&self) -> bool {
        self.rules.values().first().is_some_and(|rule| rule.probability.is_some())
    }

    /// Whether a word or a nonterminal has this name.
    pub(crate) fn has_symbol(&self, name: &str) -> bool {
        self.literals.contains_key(name) || self.nonterminals.values().iter().any(|found| found.name == name)
    }

    /// Whether an unknown word is read as its class. A grammar asks for that by having the widest class.
    pub(crate) fn has_word_classes(&self) -> bool {
        self.word("<unk-any>") != TerminalId::UNKNOWN
    }

    /// The literal terminal with this text, or `UNKNOWN`.
    pub(crate) fn word(&self, text: &str) -> TerminalId {
        self.literals.get(text).copied().unwrap_or(TerminalId::UNKNOWN)
    }

    /// A symbol as rules show it: literals quoted, all else bare.
    pub(crate) fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) => self.nonterminals[id].name.clone(),
            Symbol::Terminal(id) => match &self.terminals[id] {
                Terminal { kind: TerminalKind::Literal, name, .. } => format!("{name:?}"),
                Terminal { name, .. } => name.clone(),
            },
        }
    }

    /// A rule as `VP -> "v" NP`.
    pub(crate) fn rule_text(&self, rule: RuleId) -> String {
        self.item_text(rule, usize::MAX)
    }

    /// A rule with a dot after its first `dot` symbols, as `VP -> "v" • NP`.
    pub(crate) fn item_text(&self, rule: RuleId, dot: usize) -> String {
        let Rule { lhs, rhs, .. } = &self.rules[rule];
        let mut text = format!("{} ->", self.nonterminals[*lhs].name);
        for (index, &symbol) in rhs.iter().enumerate() {
            let _ = write!(text, "{} {}", if index == dot { " •" } else { "" }, self.symbol_text(symbol));
        }
        if dot == rhs.len() {
            text.push_str(" •");
        }
        text
    }
}
