//! The words and signs that the runtime's `Glance` can read, as a `Dfa` shows them.

use mal_runtime::v2::context::Shape;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::dfa::{Byte, ByteSet, Dfa, Node, NodeId, Outcome, byte_set, ranges};
use super::shortcuts::MOST_RANGES;
use crate::back::emit::frame::Frame;
use crate::base::{BitSet, Id};
use crate::grammar::TerminalId;

const SPACE: Byte = Byte(b' ' as u32);

pub(super) struct Glance {
    /// Whether a space before a token is a skip, and no line break.
    pub skips_space: bool,
    /// The bytes of a word after its first.
    pub letters: ByteSet,
    pub groups: Vec<Group>,
}

/// First bytes that begin the same token.
pub(super) struct Group {
    pub firsts: ByteSet,
    pub terminal: TerminalId,
    pub shape: Shape,
    /// The bytes after it with which a match could go on.
    pub extenders: ByteSet,
}

impl Glance {
    pub fn new(dfa: &Dfa, line_breaks: &[String]) -> Self {
        let is_break = |byte: u8| line_breaks.iter().any(|text| text.as_bytes() == [byte]);
        let start = &dfa.nodes[Dfa::START];
        let space = start.target(SPACE).flatten().map(|id| &dfa.nodes[id]).filter(|node| {
            matches!(node.outcome, Outcome::Skip | Outcome::Token(TerminalId::END)) && !is_break(b' ')
        });
        // A space is passed over only if the byte after it cannot be part of its skip.
        let is_plain =
            |&byte: &Byte| byte.index() < 0x80 && space.is_none_or(|space| space.target(byte).is_none());
        let word = word_loop(dfa);
        let mut groups = Vec::new();
        for (bytes, target) in &start.edges {
            let Some(target) = *target else { continue };
            let firsts = ByteSet::from_ids(256, bytes.iter().filter(is_plain));
            let as_word =
                word.as_ref().and_then(|(outcome, letters)| word_group(dfa, target, *outcome, letters));
            groups.extend(as_word.or_else(|| sign_group(dfa, target)).map(|group| Group { firsts, ..group }));
        }
        groups.retain(|group| group.terminal != TerminalId::END && group.terminal != TerminalId::UNKNOWN);
        if !is_break(b' ') {
            let breaks = [
                &b"

"[..],
                b"
",
            ]
            .into_iter()
            .filter(|bytes| bytes.iter().all(|&byte| is_break(byte)));
            groups.extend(breaks.filter_map(|bytes| break_group(dfa, bytes, space)).take(1));
        }
        let letters = word.map_or(byte_set([]), |(_, letters)| letters);
        Self { skips_space: space.is_some(), letters, groups }
    }

    /// The method `ContextScanner::glance`. `keywords` names their tables.
    pub fn body(&self, frame: &Frame, keywords: &[TokenStream]) -> TokenStream {
        let groups = self.groups.iter().map(|group| {
            let (firsts, extenders) = (range_list(&group.firsts), range_list(&group.extenders));
            let (variant, shape) = (frame.names.variant(group.terminal), format_ident!("{}", format!("{:?}", group.shape)));
            quote!(context::Opening { token: Token::#variant, shape: context::Shape::#shape, firsts: &#firsts, extenders: &#extenders })
        });
        let (skips_space, is_letter) = (self.skips_space, test(&self.letters));
        quote! {
            static GLANCE: context::Glance<Token> = context::Glance::new(&[#(#groups),*]);
            GLANCE.read(bytes, from, #skips_space, #is_letter, (#(&#keywords),*))
        }
    }
}

/// The outcome and the bytes of the loop that looks most like that of names. If any can be a keyword, it is such.
fn word_loop(dfa: &Dfa) -> Option<(Outcome, ByteSet)> {
    let loops =
        dfa.nodes.iter().filter_map(|(id, node)| Some((node.outcome, node.bytes_to(Some(id))?.clone())));
    let loops = loops.filter(|(outcome, bytes)| {
        let is_token = matches!(outcome, Outcome::Token(_) | Outcome::Word(_));
        is_token && bytes.iter().all(|byte| byte.index() < 0x80) && ranges(bytes, true).len() <= MOST_RANGES
    });
    let letters = byte_set((b'a'..=b'z').chain(b'A'..=b'Z'));
    let best = loops.max_by_key(|(outcome, bytes)| {
        (matches!(outcome, Outcome::Word(_)), bytes.intersection(&letters).len())
    });
    best.filter(|(outcome, _)| dfa.keywords.is_empty() || matches!(outcome, Outcome::Word(_)))
}

/// The group of `first`, if any run of `letters` after it has this outcome.
fn word_group(dfa: &Dfa, first: NodeId, outcome: Outcome, letters: &ByteSet) -> Option<Group> {
    let (Outcome::Token(terminal) | Outcome::Word(terminal)) = outcome else { return None };
    let (mut seen, mut pending) = (BitSet::from_ids(dfa.nodes.len(), [first]), vec![first]);
    let mut extenders = byte_set([]);
    while let Some(id) = pending.pop() {
        let node = &dfa.nodes[id];
        if (node.outcome, node.back) != (outcome, 0) {
            return None;
        }
        for letter in letters.iter() {
            let next = node.target(letter)??;
            if seen.insert(next) {
                pending.push(next);
            }
        }
        extenders.union_with(&node.bytes());
    }
    letters.iter().for_each(|letter| extenders.remove(letter));
    Some(Group { firsts: byte_set([]), terminal, shape: Shape::Word, extenders })
}

/// The group of these line `breaks`, if one skip takes any run of them and of spaces, also after a `space` that it has.
fn break_group(dfa: &Dfa, breaks: &[u8], space: Option<&Node>) -> Option<Group> {
    let (firsts, blanks) = (byte_set(breaks.iter().copied()), byte_set(breaks.iter().copied().chain(*b" ")));
    let mut extenders = byte_set([]);
    for first in firsts.iter() {
        let after_space = space.and_then(|space| space.target(first));
        for target in [dfa.nodes[Dfa::START].target(first)?].into_iter().chain(after_space) {
            extenders
                .union_with(&word_group(dfa, target?, Outcome::Token(TerminalId::END), &blanks)?.extenders);
        }
    }
    Some(Group { firsts, terminal: TerminalId::END, shape: Shape::Break, extenders })
}

fn sign_group(dfa: &Dfa, first: NodeId) -> Option<Group> {
    let node = &dfa.nodes[first];
    let Outcome::Token(terminal) = node.outcome else { return None };
    Some(Group { firsts: byte_set([]), terminal, shape: Shape::Sign, extenders: node.bytes() })
}

/// A closure that tests a byte for `set`, with no branch.
fn test(set: &ByteSet) -> TokenStream {
    if set.is_empty() {
        return quote!(|_| false);
    }
    let tests = ranges(set, true).into_iter().map(|(low, high)| {
        let (first, more) = (Literal::byte_character(low), Literal::u8_unsuffixed(high - low));
        if low == high { quote!((byte == #first)) } else { quote!((byte.wrapping_sub(#first) <= #more)) }
    });
    quote!(|byte| #(#tests)|*)
}

fn range_list(set: &ByteSet) -> TokenStream {
    let ranges = ranges(set, true).into_iter().map(|(low, high)| {
        let (low, high) = (Literal::byte_character(low), Literal::byte_character(high));
        quote!((#low, #high))
    });
    quote!([#(#ranges),*])
}
