//! Gives one byte to all the characters that no pattern tells apart.
//!
//! Over UTF-8, each `\w` takes an automaton hundreds of states. Over this alphabet it takes one. ASCII stands for
//! itself. Patterns of bytes, and those that tell too many characters apart, stay as they are.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Repetition};

use crate::base::{Id, Interner, define_id};

define_id!(KindId);

const ASCII: u8 = 0x80;

/// The characters outside ASCII in a class, as inclusive ranges.
type Set = Vec<(char, char)>;

#[derive(Default)]
pub(super) struct Alphabet {
    /// The byte for the characters from each of these on. Empty if patterns stay as they are.
    pub ranges: Vec<(char, u8)>,
}

impl Alphabet {
    /// The alphabet of `patterns`, which match only UTF-8.
    pub fn of_text(patterns: &[Hir]) -> Self {
        Self { ranges: partition(patterns).unwrap_or_default() }
    }

    pub fn translate(&self, pattern: &Hir) -> Hir {
        let all = |parts: &[Hir]| parts.iter().map(|part| self.translate(part)).collect();
        match pattern.kind() {
            _ if self.ranges.is_empty() => pattern.clone(),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                Hir::literal(text.chars().map(|character| self.byte(character)).collect::<Vec<_>>())
            }
            HirKind::Class(Class::Unicode(class)) => {
                let mut bytes = BTreeSet::new();
                for range in class.iter() {
                    bytes.extend((range.start()..=range.end()).take_while(char::is_ascii).map(|c| c as u8));
                    if !range.end().is_ascii() {
                        let within = &self.ranges[self.place(range.start())..=self.place(range.end())];
                        bytes.extend(within.iter().map(|range| range.1));
                    }
                }
                let ranges = bytes.into_iter().map(|byte| ClassBytesRange::new(byte, byte));
                Hir::class(Class::Bytes(ClassBytes::new(ranges)))
            }
            HirKind::Repetition(repetition) => {
                Hir::repetition(Repetition { sub: Box::new(self.translate(&repetition.sub)), ..*repetition })
            }
            HirKind::Capture(capture) => self.translate(&capture.sub),
            HirKind::Concat(parts) => Hir::concat(all(parts)),
            HirKind::Alternation(parts) => Hir::alternation(all(parts)),
            HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => pattern.clone(),
        }
    }

    /// A text that `bytes` stand for.
    pub fn spell(&self, bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        for &byte in bytes {
            match self.ranges.iter().find(|range| range.1 == byte) {
                Some((first, _)) => text.extend(first.encode_utf8(&mut [0; 4]).bytes()),
                None => text.push(byte),
            }
        }
        text
    }

    fn byte(&self, character: char) -> u8 {
        if character.is_ascii() { character as u8 } else { self.ranges[self.place(character)].1 }
    }

    /// The index of the range that holds `character`, or for ASCII of the first.
    fn place(&self, character: char) -> usize {
        self.ranges.partition_point(|range| range.0 <= character).saturating_sub(1)
    }
}

/// Cuts the characters outside ASCII wherever a set begins or ends. Pieces that are in the same sets get one byte.
fn partition(patterns: &[Hir]) -> Option<Vec<(char, u8)>> {
    let mut sets = BTreeSet::new();
    for pattern in patterns {
        gather(pattern, &mut sets)?;
    }
    let mut cuts = BTreeSet::from([char::from(ASCII)]);
    for &(first, last) in sets.iter().flatten() {
        cuts.insert(first);
        cuts.extend((last..=char::MAX).nth(1));
    }
    let (mut kinds, mut ranges) = (Interner::<KindId, Vec<bool>>::default(), Vec::new());
    for cut in cuts {
        let holds =
            |set: &Set| set.get(set.partition_point(|range| range.1 < cut)).is_some_and(|r| r.0 <= cut);
        let kind = kinds.intern(sets.iter().map(holds).collect());
        ranges.push((cut, u8::try_from(usize::from(ASCII) + kind.index()).ok()?));
    }
    Some(ranges)
}

fn gather(pattern: &Hir, sets: &mut BTreeSet<Set>) -> Option<()> {
    match pattern.kind() {
        HirKind::Literal(literal) => {
            for character in str::from_utf8(&literal.0).ok()?.chars().filter(|c| !c.is_ascii()) {
                sets.insert(vec![(character, character)]);
            }
        }
        HirKind::Class(Class::Unicode(class)) => {
            let outside = class.iter().filter(|range| !range.end().is_ascii());
            sets.insert(outside.map(|range| (range.start().max(ASCII.into()), range.end())).collect());
        }
        other => {
            for part in other.subs() {
                gather(part, sets)?;
            }
        }
    }
    Some(())
}
