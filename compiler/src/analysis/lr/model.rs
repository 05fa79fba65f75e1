//! The network that makes scored decisions.
//!
//! `mal_runtime::v2::Model` says what the weights mean. This is the same network, by the grammar's own names.

use mal_runtime::v2;

use crate::base::{IdVec, Interner, define_id};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

define_id!(pub(crate) KindId);

/// Actions that share their weights. No state has two of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Shift,
    Accept,
    Reduce { lhs: NonterminalId, len: u32, head: u32 },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    /// The symbols that have a value of their own, from `v2::Model::FIRST_SYMBOL` on.
    pub symbols: Vec<Symbol>,
    /// The same for words and their classes, from `v2::Model::FIRST_WORD` on.
    pub words: Vec<String>,
    /// The place of each rule's head.
    pub heads: IdVec<RuleId, u32>,
    pub symbol_rows: Vec<v2::Row>,
    pub word_rows: Vec<v2::WordRow>,
    /// In the order of `kinds`.
    pub action_rows: Vec<v2::Row>,
    /// Whether the terminals are tags, which input may write as `word/TAG`.
    pub is_tagged: bool,
    pub ahead: usize,
    pub window: usize,
    pub unit: i32,
    /// The odds at which a decision reads no further, as a natural logarithm.
    pub confidence: f64,
    /// What other values of `confidence` gave, on sentences held out from training.
    pub curve: Vec<Tradeoff>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tradeoff {
    pub confidence: f64,
    /// The tokens read for each action.
    pub lookahead: f64,
    /// The F1 of phrases, against the chosen parses.
    pub agreement: f64,
}

impl Model {
    /// Every kind of action, and that of each rule.
    pub fn kinds(
        grammar: &Grammar,
        heads: &IdVec<RuleId, u32>,
    ) -> (IdVec<KindId, Kind>, IdVec<RuleId, KindId>) {
        let mut kinds = Interner::default();
        kinds.intern(Kind::Shift);
        kinds.intern(Kind::Accept);
        let mut of_rules = IdVec::default();
        for (id, rule) in grammar.rules.iter() {
            of_rules.push(kinds.intern(Kind::Reduce {
                lhs: rule.lhs,
                len: rule.rhs.len() as u32,
                head: heads[id],
            }));
        }
        (kinds.into_values(), of_rules)
    }
}

impl KindId {
    pub const SHIFT: Self = Self(0);
    pub const ACCEPT: Self = Self(1);
}
