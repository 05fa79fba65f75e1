//! Writes the network of a scored parser. Each weight is one character, and rows of only zeros are left out.

use std::fmt::{Result, Write};

use mal_runtime::v2::Model as Shape;

use super::Writer;
use crate::analysis::lr::Model;
use crate::learn::stored::{kind_name, word};

impl Writer<'_> {
    pub(super) fn model(&mut self, model: &Model) -> Result {
        let Model { ahead, window, unit, confidence, .. } = model;
        let tokens = if model.is_tagged { "tags" } else { "words" };
        writeln!(
            self.text,
            "\nmodel {tokens} ahead {ahead} window {window} unit {unit} confidence {confidence}"
        )?;
        for point in &model.curve {
            writeln!(self.text, "curve {} {} {}", point.confidence, point.lookahead, point.agreement)?;
        }
        for (rule, head) in model.heads.iter().filter(|&(_, &head)| head > 0) {
            writeln!(self.text, "head {head} {}", self.rules[rule])?;
        }
        let (kinds, _) = Model::kinds(self.grammar, &model.heads);
        for (&kind, row) in kinds.values().iter().zip(&model.action_rows) {
            writeln!(self.text, "action {} {}", String::from_utf8_lossy(row), kind_name(self.grammar, kind))?;
        }
        let symbols = model.symbols.iter().map(|&symbol| word(self.grammar, symbol));
        self.values("symbol", Shape::FIRST_SYMBOL, symbols, model.symbol_rows.chunks(Shape::SYMBOL_SLOTS))?;
        self.values(
            "word",
            Shape::FIRST_WORD,
            model.words.iter().cloned(),
            model.word_rows.chunks(Shape::WORD_SLOTS),
        )
    }

    /// Each value and its rows. The `first` values have no name.
    fn values<'r, const N: usize>(
        &mut self,
        keyword: &str,
        first: u32,
        names: impl Iterator<Item = String>,
        rows: impl Iterator<Item = &'r [[u8; N]]>,
    ) -> Result {
        let names = (0..first).map(|_| String::new()).chain(names.map(|name| format!(" {name}")));
        for (name, rows) in names.zip(rows) {
            writeln!(self.text, "\n{keyword}{name}")?;
            for (slot, row) in rows.iter().enumerate().filter(|(_, row)| **row != [Shape::ZERO; N]) {
                writeln!(self.text, "  at {slot} {}", String::from_utf8_lossy(row))?;
            }
        }
        Ok(())
    }
}
