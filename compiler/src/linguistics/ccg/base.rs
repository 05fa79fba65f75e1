//! The base grammar: a lexicon with its combinators and unary rules. It defines what a sentence means.

use super::category::Category;
use super::combinator::{Combinator, Combinators};
use super::lexicon::{EntryId, Lexicon};
use super::schema::{Schema, SchemaId, Schemas};
use super::unary::{self, Unary};
use crate::base::{Diagnostic, Diagnostics, Id, Limits};
use crate::grammar::TerminalId;

/// The terminals `END` and `UNKNOWN` come before the words.
const RESERVED_TERMINALS: usize = 2;

pub(super) struct Base {
    pub lexicon: Lexicon,
    pub set: Combinators,
    pub schemas: Schemas,
    pub binary: Vec<(SchemaId, Combinator)>,
    /// A rule's output is input only to later rules.
    pub unary: Vec<(SchemaId, Unary)>,
    pub limits: Limits,
}

impl Base {
    pub fn new(
        mut lexicon: Lexicon,
        set: Combinators,
        limits: &Limits,
        d: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let mut schemas = Schemas::default();
        let binary: Vec<_> = (set.binary())
            .map(|(name, rule)| (schemas.push(Schema::binary(&mut lexicon.categories, name, rule)), rule))
            .collect();
        let unary = unary::rules(&mut lexicon, &set, limits, d)?;
        let unary: Vec<_> =
            unary.into_iter().map(|rule| (schemas.push(Schema::unary(&rule)), rule)).collect();
        Ok(Self { lexicon, set, schemas, binary, unary, limits: limits.clone() })
    }

    /// The category of a sentence.
    pub fn start(&self) -> Category {
        self.lexicon.start
    }

    pub fn word(&self, entry: EntryId) -> &str {
        &self.lexicon.words[self.lexicon.entries[entry].word].text
    }

    pub fn terminal(word: usize) -> TerminalId {
        TerminalId::new(word + RESERVED_TERMINALS)
    }
}
