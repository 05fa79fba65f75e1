//! The part of a lexer that is simple enough to write as plain code.
//!
//! This is a position automaton (Glushkov), made deterministic over bytes. It is sound but partial: it gives
//! either the match that the general lexer would, or `Unsure`. It is unsure of Unicode classes outside ASCII, of nested
//! and fenced tokens, of errors, and until it is refined of matches that need backing up. Keywords that a pattern also matches are left
//! out, to be looked up once that pattern has matched.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::base::{BitSet, Id, IdVec, Interner, define_id};
use crate::grammar::{Extent, LexerSpec, TerminalId};
use crate::input::lex::opener_pattern;

define_id!(pub(super) Byte);
define_id!(pub(super) NodeId);
define_id!(PositionId);

pub(super) type ByteSet = BitSet<Byte>;

const MOST_POSITIONS: usize = 4096;
const MOST_NODES: usize = 256;

pub(super) struct Dfa {
    /// The first is the start, to which no edge leads.
    pub nodes: IdVec<NodeId, Node>,
    pub keywords: Vec<Keyword>,
    /// The entries that are no keywords, and those of them whose text may be one.
    pub kept: Vec<usize>,
    pub words: BTreeSet<usize>,
}

pub(super) struct Node {
    /// What has matched if the next byte has no edge.
    pub outcome: Outcome,
    /// Disjoint. An edge to `None` is unsure.
    pub edges: Vec<(ByteSet, Option<NodeId>)>,
    /// The earliest entry that can match through here.
    pub entry: usize,
    pub ending: Ending,
    /// How many bytes before here the outcome ends.
    pub back: usize,
    /// A node with a loop, which goes on and ends as this one does but for a few bytes.
    pub base: Option<NodeId>,
}

/// Whether a pattern ends at a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Ending {
    None,
    Firm,
    /// One that has trailing context.
    Guarded,
}

impl Node {
    fn new(outcome: Outcome, ending: Ending, edges: Vec<(ByteSet, Option<NodeId>)>, entry: usize) -> Self {
        Self { outcome, edges, entry, ending, back: 0, base: None }
    }

    /// Where the edge on `byte` leads, if there is one.
    pub fn target(&self, byte: Byte) -> Option<Option<NodeId>> {
        self.edges.iter().find(|edge| edge.0.contains(byte)).map(|edge| edge.1)
    }

    pub fn bytes_to(&self, target: Option<NodeId>) -> Option<&ByteSet> {
        self.edges.iter().find(|edge| edge.1 == target).map(|edge| &edge.0)
    }

    /// All that have an edge.
    pub fn bytes(&self) -> ByteSet {
        ByteSet::from_ids(256, self.edges.iter().flat_map(|edge| edge.0.iter()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Outcome {
    Token(TerminalId),
    /// This terminal, unless the text is a keyword. Those that keep their case go first.
    Word(TerminalId),
    Skip,
    Unsure,
}

pub(super) struct Keyword {
    pub text: String,
    pub ignore_case: bool,
    pub terminal: TerminalId,
}

impl Dfa {
    pub const START: NodeId = NodeId(0);

    pub fn new(spec: &LexerSpec) -> Self {
        let is_literal = |entry: usize| matches!(spec.entries[entry].extent, Extent::Literal { .. });
        let all = 0..spec.entries.len();
        let patterns = Positions::new(spec, all.clone().filter(|&entry| !is_literal(entry)));
        let (mut kept, mut keywords, mut words) = (Vec::new(), Vec::<Keyword>::new(), BTreeSet::new());
        for (index, entry) in spec.entries.iter().enumerate() {
            if let (Extent::Literal { text, ignore_case }, Some(terminal)) = (&entry.extent, entry.terminal)
                && let Some(pattern) = patterns.as_ref().and_then(|p| p.winner(text, *ignore_case))
                && pattern > index
                && entry.manner.trailing.is_none()
                && matches!(outcome(spec, pattern), Outcome::Token(_))
                && !spec
                    .entries
                    .iter()
                    .enumerate()
                    .any(|(other, e)| other != index && overlaps(&e.extent, text))
            {
                words.insert(pattern);
                let text = if *ignore_case { text.to_ascii_lowercase() } else { text.clone() };
                keywords.push(Keyword { text, ignore_case: *ignore_case, terminal });
            } else {
                kept.push(index);
            }
        }
        let outcome = |entry| match outcome(spec, entry) {
            Outcome::Token(terminal) if words.contains(&entry) => Outcome::Word(terminal),
            other => other,
        };
        let nodes = match Positions::new(spec, kept.clone()) {
            Some(positions) => positions.determinise(!spec.bytes, outcome),
            None => IdVec::from_iter([Node::new(Outcome::Unsure, Ending::None, Vec::new(), 0)]),
        };
        Self { nodes, keywords, kept, words }
    }
}

fn outcome(spec: &LexerSpec, entry: usize) -> Outcome {
    match (&spec.entries[entry].extent, spec.entries[entry].terminal) {
        (Extent::Nested { .. } | Extent::Fenced { .. }, _) => Outcome::Unsure,
        _ if matches!(spec.entries[entry].manner.trailing, Some((_, true))) => Outcome::Unsure,
        (_, Some(terminal)) => Outcome::Token(terminal),
        (_, None) => Outcome::Skip,
    }
}

fn parse(extent: &Extent, bytes: bool) -> Option<Hir> {
    regex_syntax::ParserBuilder::new().utf8(false).build().parse(&opener_pattern(extent, bytes)).ok()
}

/// The bytes that can begin a match of `pattern`, if no match is empty.
fn first_bytes(pattern: &str, bytes: bool) -> Option<ByteSet> {
    let mut positions = Positions { utf8: !bytes, ..Positions::default() };
    let whole = positions.fragment(&parse(&Extent::Pattern(pattern.to_owned()), bytes)?, 0)?;
    let firsts = whole.first.iter().map(|&id| &positions.all[id]);
    let found =
        ByteSet::from_ids(256, firsts.flat_map(|first| first.bytes.iter().chain(first.unsure.iter())));
    (!whole.nullable).then_some(found)
}

/// Literals that differ only in case stay in the automaton, which knows their order.
fn overlaps(extent: &Extent, literal: &str) -> bool {
    matches!(extent, Extent::Literal { text, .. } if text.eq_ignore_ascii_case(literal))
}

/// One byte or class in a pattern, or the end of a pattern.
struct Position {
    entry: usize,
    is_end: bool,
    bytes: ByteSet,
    /// Bytes that begin some characters of the class and some outside it.
    unsure: ByteSet,
    follow: BTreeSet<PositionId>,
}

#[derive(Default)]
struct Positions {
    all: IdVec<PositionId, Position>,
    first: BTreeSet<PositionId>,
    utf8: bool,
    /// The positions of contextual tokens. Only the parser can tell whether reading on in one is worth it.
    contextual: BTreeSet<PositionId>,
    /// For each entry with trailing context, the bytes before which it may not end.
    doubts: BTreeMap<usize, ByteSet>,
}

/// The positions that can begin and end part of a pattern.
#[derive(Default)]
struct Fragment {
    nullable: bool,
    first: Vec<PositionId>,
    last: Vec<PositionId>,
}

impl Positions {
    fn new(spec: &LexerSpec, entries: impl IntoIterator<Item = usize>) -> Option<Self> {
        let mut positions = Self { utf8: !spec.bytes, ..Self::default() };
        for entry in entries {
            let hir = parse(&spec.entries[entry].extent, spec.bytes)?;
            if let Some((unwanted, false)) = &spec.entries[entry].manner.trailing {
                positions.doubts.insert(entry, first_bytes(unwanted, spec.bytes)?);
            }
            let before = positions.all.len();
            let body = positions.fragment(&hir, entry)?;
            let end = positions.position(entry, [], false)?;
            positions.all[end.first[0]].is_end = true;
            let whole = positions.concat(body, end);
            positions.first.extend(&whole.first);
            if spec.entries[entry].manner.is_contextual && hir.properties().maximum_len().is_none() {
                positions.contextual.extend(positions.all.ids().skip(before));
            }
        }
        Some(positions)
    }

    fn position(
        &mut self,
        entry: usize,
        bytes: impl IntoIterator<Item = u8>,
        unsure: bool,
    ) -> Option<Fragment> {
        let bytes = byte_set(bytes);
        let unsure = byte_set((0x80..=0xFF).filter(|_| unsure));
        let id = self.all.push(Position { entry, is_end: false, bytes, unsure, follow: BTreeSet::new() });
        (self.all.len() <= MOST_POSITIONS).then(|| Fragment {
            nullable: false,
            first: vec![id],
            last: vec![id],
        })
    }

    fn fragment(&mut self, hir: &Hir, entry: usize) -> Option<Fragment> {
        let mut whole = Fragment { nullable: true, ..Fragment::default() };
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Look(_) => return None,
            HirKind::Capture(capture) => return self.fragment(&capture.sub, entry),
            HirKind::Literal(literal) => {
                for &byte in &literal.0 {
                    let unsure = self.utf8 && !byte.is_ascii();
                    let next = self.position(entry, (!unsure).then_some(byte), unsure)?;
                    whole = self.concat(whole, next);
                }
            }
            HirKind::Class(Class::Bytes(class)) => {
                return self.position(
                    entry,
                    class.iter().flat_map(|range| range.start()..=range.end()),
                    false,
                );
            }
            HirKind::Class(Class::Unicode(class)) => {
                let ascii =
                    class.iter().flat_map(|range| (range.start()..=range.end()).take_while(char::is_ascii));
                let some = class.iter().any(|range| !range.end().is_ascii());
                let all = self.utf8 && class.iter().any(|r| r.start() <= '\u{80}' && r.end() == char::MAX);
                let bytes = ascii.map(|letter| letter as u8).chain((0x80..=0xFF).filter(|_| all));
                return self.position(entry, bytes, some && !all);
            }
            HirKind::Concat(parts) => {
                for part in parts {
                    let next = self.fragment(part, entry)?;
                    whole = self.concat(whole, next);
                }
            }
            HirKind::Alternation(parts) => {
                whole.nullable = false;
                for part in parts {
                    let next = self.fragment(part, entry)?;
                    whole.nullable |= next.nullable;
                    whole.first.extend(next.first);
                    whole.last.extend(next.last);
                }
            }
            HirKind::Repetition(repetition) => {
                let copies = repetition.max.unwrap_or(repetition.min.max(1));
                if copies as usize > MOST_NODES {
                    return None;
                }
                for copy in 0..copies {
                    let mut next = self.fragment(&repetition.sub, entry)?;
                    next.nullable |= copy >= repetition.min;
                    if repetition.max.is_none() && copy + 1 == copies {
                        next.last.iter().for_each(|&last| self.all[last].follow.extend(&next.first));
                    }
                    whole = self.concat(whole, next);
                }
            }
        }
        Some(whole)
    }

    fn concat(&mut self, mut left: Fragment, mut right: Fragment) -> Fragment {
        left.last.iter().for_each(|&last| self.all[last].follow.extend(&right.first));
        if left.nullable {
            left.first.extend(&right.first);
        }
        if right.nullable {
            right.last.extend(&left.last);
        }
        Fragment { nullable: left.nullable && right.nullable, first: left.first, last: right.last }
    }

    /// The positions after `byte`, or `None` if that is unsure.
    fn step(&self, from: &BTreeSet<PositionId>, byte: u8) -> Option<BTreeSet<PositionId>> {
        let (byte, mut next) = (Byte(byte.into()), BTreeSet::new());
        for position in from.iter().map(|&id| &self.all[id]) {
            if position.unsure.contains(byte) {
                return None;
            }
            if position.bytes.contains(byte) {
                next.extend(&position.follow);
            }
        }
        Some(next)
    }

    fn ended(&self, set: &BTreeSet<PositionId>) -> Option<usize> {
        set.iter().map(|&id| &self.all[id]).find(|position| position.is_end).map(|position| position.entry)
    }

    /// The earliest entry to match all of `text`, if that is the same for every spelling.
    fn winner(&self, text: &str, ignore_case: bool) -> Option<usize> {
        let mut sets = vec![self.first.clone()];
        for byte in text.is_ascii().then_some(text)?.bytes() {
            let cases =
                if ignore_case { [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()] } else { [byte; 2] };
            for set in std::mem::take(&mut sets) {
                for byte in cases {
                    let next = self.step(&set, byte)?;
                    if !sets.contains(&next) {
                        sets.push(next);
                    }
                }
            }
            if sets.len() > MOST_NODES {
                return None;
            }
        }
        let winner = self.ended(&sets[0]);
        winner.filter(|_| sets.iter().all(|set| self.ended(set) == winner))
    }

    fn determinise(&self, utf8: bool, outcome: impl Fn(usize) -> Outcome) -> IdVec<NodeId, Node> {
        // The flag keeps the start apart from a later node with the same positions.
        let mut sets = Interner::<NodeId, _>::default();
        sets.intern((true, self.first.clone()));
        let mut nodes = IdVec::<NodeId, Node>::default();
        while nodes.len() < sets.len() {
            let id = NodeId::new(nodes.len());
            let set = sets[id].1.clone();
            let mut edges: Vec<(ByteSet, Option<NodeId>)> = Vec::new();
            let ended = self.ended(&set);
            let doubts = ended.and_then(|entry| self.doubts.get(&entry));
            for byte in 0..=u8::MAX {
                let target = match self.step(&set, byte) {
                    Some(next)
                        if next.is_empty() && doubts.is_some_and(|on| on.contains(Byte(byte.into()))) =>
                    {
                        None
                    }
                    Some(next) if next.is_empty() => continue,
                    Some(next) if id != Dfa::START && !next.is_disjoint(&self.contextual) => None,
                    // A character of several bytes can be read one byte at a time only if the rest of it stays put.
                    Some(next)
                        if utf8 && !byte.is_ascii() && self.step(&next, byte).as_ref() != Some(&next) =>
                    {
                        None
                    }
                    Some(next) if id.index() < MOST_NODES => Some(sets.intern((false, next))),
                    _ => None,
                };
                match edges.iter_mut().find(|edge| edge.1 == target) {
                    Some(edge) => _ = edge.0.insert(Byte(byte.into())),
                    None => edges.push((byte_set([byte]), target)),
                }
            }
            let ending = match (ended, doubts) {
                (None, _) => Ending::None,
                (_, None) => Ending::Firm,
                _ => Ending::Guarded,
            };
            let entry = set.first().map_or(0, |&first| self.all[first].entry);
            nodes.push(Node::new(ended.map_or(Outcome::Unsure, &outcome), ending, edges, entry));
        }
        nodes
    }
}

pub(super) fn byte_set(bytes: impl IntoIterator<Item = u8>) -> ByteSet {
    ByteSet::from_ids(256, bytes.into_iter().map(|byte| Byte(byte.into())))
}

/// The members of `set`, or with `inside` false the other bytes, as inclusive ranges.
pub(super) fn ranges(set: &ByteSet, inside: bool) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in (0..=u8::MAX).filter(|&byte| set.contains(Byte(byte.into())) == inside) {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == byte => *high = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}
