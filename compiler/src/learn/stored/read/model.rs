//! Reads the network of a scored parser.

use std::ops::RangeInclusive;

use mal_runtime::v2::{Model as Shape, Row};
use rustc_hash::FxHashMap;

use super::{Line, Read, Reader};
use crate::analysis::lr::{Model, Tradeoff};
use crate::base::IdVec;
use crate::grammar::RuleId;
use crate::learn::stored::kind_name;

/// The most symbols, or words, that have rows.
const MOST_VALUES: usize = 20_000;

impl Line<'_> {
    /// Reads `NAME N`.
    pub(super) fn setting<T: std::str::FromStr + PartialOrd>(
        &mut self,
        name: &str,
        range: RangeInclusive<T>,
    ) -> Read<T> {
        self.skip(name)?;
        let value = self.number()?;
        if range.contains(&value) {
            Ok(value)
        } else {
            Err(self.damaged(format!("`{name}` is out of range")))
        }
    }

    fn row<const N: usize>(&mut self) -> Read<[u8; N]> {
        let row = self.next().and_then(|row| <[u8; N]>::try_from(row.as_bytes()).ok());
        let row = row.filter(|row| row.iter().all(u8::is_ascii_graphic));
        row.ok_or_else(|| self.damaged(format!("expected {N} weights")))
    }
}

impl<'a> Reader<'a> {
    /// `line` is the rest of the line that begins with `model`.
    pub(super) fn model(&mut self, mut line: Line) -> Read<Model> {
        let is_tagged = match line.next() {
            Some("tags") => true,
            Some("words") => false,
            _ => return Err(line.damaged("expected `tags` or `words`")),
        };
        let ahead = line.setting("ahead", 1..=Shape::AHEAD)?;
        let window = line.setting("window", 0..=1024)?;
        let unit = line.setting("unit", 1..=i32::MAX)?;
        let confidence = line.setting("confidence", 0.0..=f64::INFINITY)?;
        let mut curve = Vec::new();
        while let Some(mut line) = self.take("curve") {
            curve.push(Tradeoff {
                confidence: line.number()?,
                lookahead: line.number()?,
                agreement: line.number()?,
            });
        }
        let heads = self.heads()?;
        let action_rows = self.action_rows(&heads)?;
        let (mut symbol_rows, mut symbols) = (Vec::new(), Vec::new());
        for mut line in self.values("symbol", Shape::FIRST_SYMBOL, Shape::SYMBOL_SLOTS, &mut symbol_rows)? {
            let [symbol] = self.symbols(&mut line)?[..] else {
                return Err(line.damaged("expected one symbol"));
            };
            symbols.push(symbol);
        }
        let mut word_rows = Vec::new();
        let words = self.values("word", Shape::FIRST_WORD, Shape::WORD_SLOTS, &mut word_rows)?;
        let words = words.iter().map(|line| line.rest.to_owned()).collect();
        Ok(Model {
            symbols,
            words,
            heads,
            symbol_rows,
            word_rows,
            action_rows,
            is_tagged,
            ahead,
            window,
            unit,
            confidence,
            curve,
        })
    }

    fn heads(&mut self) -> Read<IdVec<RuleId, u32>> {
        let mut heads = IdVec::filled(self.grammar.rules.len(), 0);
        while let Some(mut line) = self.take("head") {
            let head = line.number()?;
            match self.rules.get(line.rest) {
                Some(&rule) if (head as usize) < self.grammar.rules[rule].rhs.len() => heads[rule] = head,
                _ => return Err(line.damaged("no rule has such a head")),
            }
        }
        Ok(heads)
    }

    fn action_rows(&mut self, heads: &IdVec<RuleId, u32>) -> Read<Vec<Row>> {
        let mut rows = FxHashMap::default();
        while let Some(mut line) = self.take("action") {
            let row = line.row()?;
            rows.insert(line.rest, row);
        }
        let row = |&kind| {
            let name = kind_name(self.grammar, kind);
            rows.get(name.as_str()).copied().ok_or_else(|| self.unexpected(&format!("the action `{name}`")))
        };
        Model::kinds(self.grammar, heads).0.values().iter().map(row).collect()
    }

    /// Adds each value's `slots` rows to `rows`, and gives the lines that name those from `first` on.
    fn values<const N: usize>(
        &mut self,
        keyword: &str,
        first: u32,
        slots: usize,
        rows: &mut Vec<[u8; N]>,
    ) -> Read<Vec<Line<'a>>> {
        let mut lines = Vec::new();
        while let Some(line) = self.take(keyword) {
            if lines.len() == MOST_VALUES {
                return Err(line.damaged("no model has so many"));
            }
            rows.resize((lines.len() + 1) * slots, [Shape::ZERO; N]);
            while let Some(mut line) = self.take("at") {
                let slot: usize = line.number()?;
                if slot >= slots {
                    return Err(line.damaged("there is no such slot"));
                }
                rows[lines.len() * slots + slot] = line.row()?;
            }
            lines.push(line);
        }
        if lines.len() < first as usize {
            return Err(self.unexpected(&format!("`{keyword}`")));
        }
        Ok(lines.split_off(first as usize))
    }
}
