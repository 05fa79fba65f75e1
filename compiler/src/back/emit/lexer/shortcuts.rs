//! Writes a `Dfa` as nested matches and loops.
//!
//! A node that several paths reach becomes a function, unless it leads back to its caller, so calls never
//! form a cycle. A cycle of nodes is unrolled until it meets an enclosing node, which becomes a labelled loop.
//!
//! A *scanner* skips blanks, branches on the first byte, and leaves the rest to the general lexer. So
//! each place in a parser can have a scanner of its own, with branches only for the tokens that are valid there.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::dfa::{Byte, ByteSet, Dfa, NodeId, Outcome, ranges};
use crate::back::emit::frame::{Frame, number};
use crate::base::{BitSet, FxIndexMap, Id, IdVec};
use crate::grammar::{LexerSpec, Symbol, TerminalId, TerminalSet};

/// With more ranges than this, testing a word of bytes at once costs more than it saves.
pub(super) const MOST_RANGES: usize = 6;
/// A function is unrolled to the first of these depths that keeps it small. Past that, the general lexer takes over.
const DEPTHS: [usize; 6] = [16, 8, 6, 4, 3, 1];
const MOST_NODES_WRITTEN: usize = 24;

pub(super) struct Shortcuts<'a> {
    frame: &'a Frame<'a>,
    spec: &'a LexerSpec,
    dfa: &'a Dfa,
    parents: IdVec<NodeId, usize>,
    /// The nodes that each can lead to, itself included.
    reaches: IdVec<NodeId, BitSet<NodeId>>,
    /// The nodes around the one being written, and whether anything jumps back to each.
    open: Vec<(NodeId, bool)>,
    /// Whether the function being written has one outcome, and so gives only its end, which fits in registers.
    gives_end: bool,
    called: FxIndexMap<NodeId, Ident>,
    /// How deep the function being written may go, and how many nodes it has.
    depth: usize,
    written: usize,
}

impl<'a> Shortcuts<'a> {
    pub fn new(frame: &'a Frame<'a>, spec: &'a LexerSpec, dfa: &'a Dfa) -> Self {
        let successors =
            |id| dfa.nodes[id].edges.iter().filter_map(|edge| edge.1).filter(move |&to| to != id);
        let mut parents = IdVec::filled(dfa.nodes.len(), 0);
        dfa.nodes.ids().flat_map(successors).for_each(|next| parents[next] += 1);
        let reach = |from| {
            let (mut seen, mut pending) = (BitSet::from_ids(dfa.nodes.len(), [from]), vec![from]);
            while let Some(id) = pending.pop() {
                pending.extend(successors(id).filter(|&next| seen.insert(next)));
            }
            seen
        };
        let (reaches, called) = (dfa.nodes.ids().map(reach).collect(), FxIndexMap::default());
        Self {
            frame,
            spec,
            dfa,
            parents,
            reaches,
            open: Vec::new(),
            gives_end: false,
            called,
            depth: 0,
            written: 0,
        }
    }

    /// The body of a scanner for the `wanted` tokens, or for all. `keyword` looks up a word, and `unsure` is
    /// the result where no shortcut applies.
    pub fn scanner(
        &mut self,
        wanted: Option<&TerminalSet>,
        keyword: &TokenStream,
        unsure: &TokenStream,
    ) -> TokenStream {
        let (mut blanks, mut arms) = (None, TokenStream::new());
        // Where any token will do, the parser does not branch on it at once, so neither should the lexer.
        let by_table = wanted.is_none_or(|wanted| wanted.contains(TerminalId::UNKNOWN));
        let is_wanted = |terminal| wanted.is_none_or(|wanted| wanted.contains(terminal));
        let wants_keyword = self.dfa.keywords.iter().any(|keyword| is_wanted(keyword.terminal));
        for (bytes, target) in &self.dfa.nodes[Dfa::START].edges {
            let Some(target) = *target else { continue };
            let is_useful = |outcome: &Outcome| match *outcome {
                Outcome::Token(terminal) => is_wanted(terminal),
                Outcome::Word(terminal) => is_wanted(terminal) || wants_keyword,
                Outcome::Skip | Outcome::Unsure => true,
            };
            let pattern = pattern(bytes);
            if blanks.is_none() && self.is_blank(bytes, target) {
                // Most runs of blanks are one byte long, and at each place in a grammar that is predictable.
                let run = run(bytes);
                let rest = quote!(if let Some(#pattern) = bytes.get(at) { #run });
                blanks = Some(quote!(if let Some(#pattern) = bytes.get(at) { at += 1; #rest }));
            } else if self.outcomes(target).iter().any(is_useful)
                && !(by_table && self.one_byte(target).is_some())
            {
                let code = self.edge(Dfa::START, target);
                arms.extend(quote!(Some(#pattern) => #code,));
            }
        }
        if is_wanted(TerminalId::END) {
            arms.extend(quote!(None => Match::Token(Token::EndOfInput, at),));
        }
        let table = by_table.then(|| {
            quote! {
                let token = bytes.get(at).map_or(Token::Unknown, |&byte| ONE_BYTE_TOKENS[usize::from(byte)]);
                if token != Token::Unknown { return (start, token, at + 1); }
            }
        });
        let bytes = if self.spec.bytes { quote!(input) } else { quote!(input.as_bytes()) };
        let may_cover_all = (self.spec.bytes || self.dfa.nodes[Dfa::START].bytes().len() == 256)
            .then(|| quote!(#[allow(unreachable_patterns)]));
        let word = (!self.dfa.keywords.is_empty())
            .then(|| quote!(Match::Word(token, end) => return (start, #keyword, end),));
        quote! {
            let bytes = #bytes;
            loop {
                let mut at = from;
                #blanks
                let start = at;
                #table
                #may_cover_all
                let found = match bytes.get(at) { #arms _ => Match::Unsure, };
                match found {
                    Match::Token(token, end) => return (start, token, end),
                    #word
                    Match::Skip(end) => from = end,
                    _ => return #unsure,
                }
            }
        }
    }

    /// The table and the functions that the scanners use.
    pub fn functions(mut self) -> TokenStream {
        let mut tokens = Vec::new();
        for (bytes, target) in &self.dfa.nodes[Dfa::START].edges {
            let Some(terminal) = target.and_then(|target| self.one_byte(target)) else { continue };
            let (bytes, variant) = (
                bytes.iter().map(|byte| Literal::byte_character(byte.0 as u8)),
                self.frame.names.variant(terminal),
            );
            tokens.extend(bytes.map(|byte| quote!((#byte, Token::#variant))));
        }
        let mut functions = quote!(static ONE_BYTE_TOKENS: [Token; 256] = scan::by_byte(&[#(#tokens),*]););
        let mut done = 0;
        while let Some((&id, name)) = self.called.get_index(done) {
            let name = name.clone();
            done += 1;
            self.gives_end = self.outcomes(id).len() == 1;
            let result = if self.gives_end { quote!(Option<usize>) } else { quote!(Match<Token>) };
            let (called, mut body) = (self.called.clone(), TokenStream::new());
            for depth in DEPTHS {
                (self.depth, self.written, self.called) = (depth, 0, called.clone());
                body = self.node(id);
                if self.written <= MOST_NODES_WRITTEN {
                    break;
                }
            }
            functions.extend(quote!(#[inline] fn #name(bytes: &[u8], mut at: usize) -> #result { #body }));
        }
        functions
    }

    /// The token, if `id` ends one and no longer match goes through it.
    fn one_byte(&self, id: NodeId) -> Option<TerminalId> {
        let node = &self.dfa.nodes[id];
        if let (Outcome::Token(terminal), []) = (node.outcome, &node.edges[..]) {
            Some(terminal)
        } else {
            None
        }
    }

    /// Whether `bytes` and nothing else lead to and stay in `id`, a skip. It may also be unsure of what no
    /// scanner has a branch for, since the general lexer then starts before the blanks.
    fn is_blank(&self, bytes: &ByteSet, id: NodeId) -> bool {
        let node = &self.dfa.nodes[id];
        let is_plain = |(on, target): &(ByteSet, Option<NodeId>)| match target {
            Some(target) => *target == id && on == bytes,
            None => !self.spec.bytes && on.iter().all(|byte| byte.index() >= 0x80),
        };
        node.outcome == Outcome::Skip && node.edges.iter().all(is_plain)
    }

    /// The matches that can be made through `id`.
    fn outcomes(&self, id: NodeId) -> BTreeSet<Outcome> {
        let outcomes = self.reaches[id].iter().map(|id| self.dfa.nodes[id].outcome);
        outcomes.filter(|&outcome| outcome != Outcome::Unsure).collect()
    }

    /// Statements that end in a result, for when the byte before `at` has led to `id`.
    fn node(&mut self, id: NodeId) -> TokenStream {
        let node = &self.dfa.nodes[id];
        self.written += 1;
        self.open.push((id, false));
        let run = node.edges.iter().find(|edge| edge.1 == Some(id)).map(|edge| run(&edge.0));
        let mut arms = TokenStream::new();
        let unsure = self.result(Outcome::Unsure, quote!());
        let base = node.base.map(|base| &self.dfa.nodes[base]);
        for (bytes, target) in &node.edges {
            let differs = |&byte: &Byte| base.is_none_or(|base| base.target(byte) != Some(*target));
            let bytes = ByteSet::from_ids(256, bytes.iter().filter(differs));
            let code = match *target {
                _ if bytes.is_empty() || *target == Some(id) => continue,
                Some(target) => self.edge(id, target),
                None => unsure.clone(),
            };
            if node.outcome != Outcome::Unsure || base.is_some() || code.to_string() != unsure.to_string() {
                let pattern = pattern(&bytes);
                arms.extend(quote!(Some(#pattern) => #code,));
            }
        }
        let back = number(node.back);
        let mut result =
            self.result(node.outcome, if node.back == 0 { quote!(at) } else { quote!(at - #back) });
        if let Some(base) = node.base {
            let further = self.dfa.nodes[base].bytes();
            let ends = ByteSet::from_ids(256, further.iter().filter(|&byte| node.target(byte).is_none()));
            if !ends.is_empty() {
                let pattern = pattern(&ends);
                arms.extend(quote!(Some(#pattern) => #result,));
            }
            result = self.enter(id, base, false);
        }
        let choice =
            if arms.is_empty() { result } else { quote!(match bytes.get(at) { #arms _ => #result, }) };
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
        let (node, unsure) = (&self.dfa.nodes[target], self.result(Outcome::Unsure, quote!()));
        if node.edges.is_empty() {
            return self.result(node.outcome, quote!(at + 1));
        }
        if let Some((rest, outcome)) = self.literal(target) {
            let (length, rest) = (Literal::usize_unsuffixed(1 + rest.len()), Literal::byte_string(&rest));
            let result = self.result(outcome, quote!(at + #length));
            return quote!(if bytes[at + 1..].starts_with(#rest) { #result } else { #unsure });
        }
        self.enter(from, target, true)
    }

    /// An expression that goes on from `target`. With `takes_byte`, that is after the byte at `at`.
    fn enter(&mut self, from: NodeId, target: NodeId, takes_byte: bool) -> TokenStream {
        let (node, unsure) = (&self.dfa.nodes[target], self.result(Outcome::Unsure, quote!()));
        let (step, next) =
            if takes_byte { (quote!(at += 1;), quote!(at + 1)) } else { (quote!(), quote!(at)) };
        if let Some((_, looped)) = self.open.iter_mut().find(|open| open.0 == target) {
            *looped = true;
            let label = label(target);
            return quote!({ #step continue #label; });
        }
        let outcomes = self.outcomes(target);
        if outcomes.is_empty() {
            return unsure;
        }
        if (from == Dfa::START || self.parents[target] > 1) && !self.reaches[target].contains(from) {
            let terminal = match node.outcome {
                Outcome::Token(terminal) | Outcome::Word(terminal) => Some(terminal),
                _ => self.spec.entries[node.entry].terminal,
            };
            let kind = match terminal {
                Some(terminal) => &self.frame.names.of(Symbol::Terminal(terminal)).snake,
                None => "skip",
            };
            let name = self.called.entry(target).or_insert(format_ident!("scan_{kind}_{}", target.index()));
            let call = quote!(#name(bytes, #next));
            return match Vec::from_iter(outcomes)[..] {
                [only] if !self.gives_end => {
                    let result = self.result(only, quote!(end));
                    quote!(match #call { Some(end) => #result, None => #unsure })
                }
                _ => call,
            };
        }
        if self.written > MOST_NODES_WRITTEN || self.open.len() >= self.depth {
            return unsure;
        }
        let code = self.node(target);
        if code.to_string() == unsure.to_string() { unsure } else { quote!({ #step #code }) }
    }

    /// The only text that can match from `id`, if there is just one.
    fn literal(&self, id: NodeId) -> Option<(Vec<u8>, Outcome)> {
        let (mut node, mut text) = (&self.dfa.nodes[id], Vec::new());
        while let [(bytes, Some(next))] = &node.edges[..] {
            let [(low, high)] = ranges(bytes, true)[..] else { return None };
            if low != high || node.outcome != Outcome::Unsure || text.len() > self.dfa.nodes.len() {
                return None;
            }
            text.push(low);
            node = &self.dfa.nodes[*next];
        }
        (node.edges.is_empty() && node.outcome != Outcome::Unsure).then_some((text, node.outcome))
    }

    fn result(&self, outcome: Outcome, end: TokenStream) -> TokenStream {
        let (kind, terminal) = match outcome {
            Outcome::Unsure if self.gives_end => return quote!(None),
            _ if self.gives_end => return quote!(Some(#end)),
            Outcome::Unsure => return quote!(Match::Unsure),
            Outcome::Skip => return quote!(Match::Skip(#end)),
            Outcome::Token(terminal) => (quote!(Token), terminal),
            Outcome::Word(terminal) => (quote!(Word), terminal),
        };
        let variant = self.frame.names.variant(terminal);
        quote!(Match::#kind(Token::#variant, #end))
    }
}

fn label(id: NodeId) -> syn::Lifetime {
    syn::Lifetime::new(&format!("'node_{}", id.index()), Span::call_site())
}

/// A statement that moves `at` past all bytes in `set`. A set of most bytes is likely to run long.
fn run(set: &ByteSet) -> TokenStream {
    let inside = set.iter().filter(|byte| byte.index() < 0x80).count() < 0x50;
    let halves = |(low, high): (u8, u8)| [(low, high.min(0x7F)), (low.max(0x80), high)];
    let ranges = ranges(set, inside).into_iter().flat_map(halves).filter(|(low, high)| low <= high);
    let byte = Literal::byte_character;
    let (low, high): (Vec<_>, Vec<_>) = ranges.map(|(low, high)| (byte(low), byte(high))).unzip();
    if low.len() > MOST_RANGES {
        let pattern = pattern(set);
        return quote!(while let Some(#pattern) = bytes.get(at) { at += 1; });
    }
    let function = if inside { quote!(run_while) } else { quote!(run_until) };
    quote!(at = scan::#function(bytes, at, [#((#low, #high)),*]);)
}

fn pattern(set: &ByteSet) -> TokenStream {
    let ranges = ranges(set, true).into_iter().map(|(low, high)| {
        let (first, last) = (Literal::byte_character(low), Literal::byte_character(high));
        if low == high { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}
