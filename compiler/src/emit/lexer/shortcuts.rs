//! Writes a `Dfa` as nested matches and loops.
//!
//! A node that several paths reach becomes a function, unless it leads back to its caller, so calls never
//! form a cycle. A cycle of nodes is unrolled until it meets an enclosing node, which becomes a labelled loop.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::dfa::{ByteSet, Dfa, NodeId, Outcome, ranges};
use crate::base::{BitSet, Id, IdVec};
use crate::emit::frame::Frame;
use crate::grammar::{LexerSpec, Symbol};

/// With more ranges than this, testing sixteen bytes at once costs more than it saves.
const MOST_VECTOR_RANGES: usize = 5;
/// Bounds on unrolling, past which logos takes over.
const MOST_NODES_WRITTEN: usize = 600;
const MOST_DEPTH: usize = 24;

/// The function `shortcut`, and those that it calls.
pub(super) fn functions(frame: &Frame, spec: &LexerSpec, dfa: &Dfa) -> TokenStream {
    let mut parents = IdVec::filled(dfa.nodes.len(), 0);
    for (id, _) in dfa.nodes.iter() {
        successors(dfa, id).for_each(|next| parents[next] += 1);
    }
    let mut writer =
        Writer { frame, spec, dfa, parents, open: Vec::new(), called: BTreeMap::new(), written: 0 };
    let body = writer.node(Dfa::START);
    let comment = frame.comment("The longest match at `at`, where that is simple to tell.");
    let mut functions = quote! {
        #comment
        #[inline(always)]
        fn shortcut(bytes: &[u8], mut at: usize) -> Match<Token> { #body }
    };
    let mut done = BitSet::new(dfa.nodes.len());
    while let Some((&id, name)) = writer.called.iter().find(|&(&id, _)| done.insert(id)) {
        let (name, body) = (name.clone(), writer.node(id));
        functions.extend(quote! {
            #[inline]
            fn #name(bytes: &[u8], mut at: usize) -> Match<Token> { #body }
        });
    }
    functions
}

/// The other nodes that `id` has an edge to.
fn successors(dfa: &Dfa, id: NodeId) -> impl Iterator<Item = NodeId> {
    dfa.nodes[id].edges.iter().filter_map(|edge| edge.1).filter(move |&next| next != id)
}

struct Writer<'a> {
    frame: &'a Frame<'a>,
    spec: &'a LexerSpec,
    dfa: &'a Dfa,
    parents: IdVec<NodeId, usize>,
    /// The nodes around the one being written, and whether anything jumps back to each.
    open: Vec<(NodeId, bool)>,
    called: BTreeMap<NodeId, Ident>,
    written: usize,
}

impl Writer<'_> {
    /// Statements that end in a `Match`, for when the byte before `at` has led to `id`.
    fn node(&mut self, id: NodeId) -> TokenStream {
        let node = &self.dfa.nodes[id];
        self.written += 1;
        self.open.push((id, false));
        let run = node.edges.iter().find(|edge| edge.1 == Some(id)).map(|edge| run(&edge.0));
        let mut arms = TokenStream::new();
        for (bytes, target) in &node.edges {
            let code = match *target {
                Some(target) if target == id => continue,
                Some(target) => self.edge(id, target),
                None if node.outcome == Outcome::Unsure => continue,
                None => quote!(Match::Unsure),
            };
            let pattern = pattern(bytes);
            arms.extend(quote!(Some(#pattern) => #code,));
        }
        if id == Dfa::START {
            arms.extend(quote!(None => Match::Token(Token::EndOfInput, at),));
        }
        let outcome = self.outcome(node.outcome, quote!(at));
        let choice =
            if arms.is_empty() { outcome } else { quote!(match bytes.get(at) { #arms _ => #outcome, }) };
        match self.open.pop() {
            Some((_, true)) => {
                let label = label(id);
                quote!(#label: loop { #run break #choice; })
            }
            _ => quote!(#run #choice),
        }
    }

    /// An expression that takes the byte at `at`, and goes on from `target`.
    fn edge(&mut self, from: NodeId, target: NodeId) -> TokenStream {
        let node = &self.dfa.nodes[target];
        if node.edges.is_empty() {
            return self.outcome(node.outcome, quote!(at + 1));
        }
        if let Some((_, looped)) = self.open.iter_mut().find(|open| open.0 == target) {
            *looped = true;
            let label = label(target);
            return quote!({ at += 1; continue #label; });
        }
        if (from == Dfa::START || self.parents[target] > 1) && !self.reaches(target, from) {
            let kind = match self.spec.entries[node.entry].terminal {
                Some(terminal) => &self.frame.names.of(Symbol::Terminal(terminal)).snake,
                None => "skip",
            };
            let name = self.called.entry(target).or_insert(format_ident!("scan_{kind}_{}", target.index()));
            return quote!(#name(bytes, at + 1));
        }
        if self.written > MOST_NODES_WRITTEN || self.open.len() > MOST_DEPTH {
            return quote!(Match::Unsure);
        }
        let code = self.node(target);
        quote!({ at += 1; #code })
    }

    fn outcome(&self, outcome: Outcome, end: TokenStream) -> TokenStream {
        let (kind, terminal) = match outcome {
            Outcome::Token(terminal) => (quote!(Token), terminal),
            Outcome::Word(terminal) => (quote!(Word), terminal),
            Outcome::Skip => return quote!(Match::Skip(#end)),
            Outcome::Unsure => return quote!(Match::Unsure),
        };
        let variant = self.frame.names.variant(terminal);
        quote!(Match::#kind(Token::#variant, #end))
    }

    fn reaches(&self, from: NodeId, to: NodeId) -> bool {
        let (mut seen, mut pending) = (BitSet::new(self.dfa.nodes.len()), vec![from]);
        while let Some(id) = pending.pop() {
            pending.extend(successors(self.dfa, id).filter(|&next| seen.insert(next)));
        }
        seen.contains(to)
    }
}

fn label(id: NodeId) -> syn::Lifetime {
    syn::Lifetime::new(&format!("'node_{}", id.index()), Span::call_site())
}

/// A statement that moves `at` past all bytes in `set`.
fn run(set: &ByteSet) -> TokenStream {
    let (inside, outside) = (ranges(set, true), ranges(set, false));
    let (function, ranges) = if inside.len() <= outside.len() {
        (quote!(run_while), inside)
    } else {
        (quote!(run_until), outside)
    };
    if ranges.len() > MOST_VECTOR_RANGES {
        let pattern = pattern(set);
        return quote!(while let Some(#pattern) = bytes.get(at) { at += 1; });
    }
    let (low, high): (Vec<_>, Vec<_>) = ranges.into_iter().map(|(low, high)| (byte(low), byte(high))).unzip();
    quote!(at = scan::#function(bytes, at, [#((#low, #high)),*]);)
}

fn pattern(set: &ByteSet) -> TokenStream {
    let ranges = ranges(set, true).into_iter().map(|(low, high)| match (byte(low), byte(high)) {
        (only, _) if low == high => quote!(#only),
        (low, high) => quote!(#low..=#high),
    });
    quote!(#(#ranges)|*)
}

pub(super) fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}
