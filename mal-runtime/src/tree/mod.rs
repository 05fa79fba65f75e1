//! The tree that a parser with no actions builds.
//!
//! Nodes lie in one vector, in post-order, so that nothing here recurses and any depth is safe. One record stands
//! for one move of the machine, and so for a short chain of nodes with one child each.

mod build;

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use build::{TreeBuilder, parse_tree};

use crate::tables::{END, Tables};
use crate::text::Text;

/// The first record is no node. It only stands before the others.
const NONE: u32 = 0;
/// In a record of just one node. No move shifts `END`.
const NO_CHAIN: u32 = END;

#[derive(Clone, Copy, Default)]
struct Record {
    /// The move whose chain it stands for, and the symbol of its highest node.
    chain: u32,
    symbol: u32,
    /// The first record of its subtree.
    first: u32,
    child: u32,
    sibling: u32,
    /// How many tokens there are up to its end.
    tokens: u32,
}

/// A parse tree that borrows its tokens from the input, a `str` or a `[u8]`.
///
/// It displays as `mal-compile run` prints it: `(S (NP n) (VP v))`, with `-LRB-`, `-RRB-` and `_` for the
/// brackets and white space in a token. It is safe to drop, clone, compare, print
/// and [walk](Node::walk) at any depth. Groups and repetitions have no node: their children stand in their place.
pub struct Tree<'input, S: ?Sized = str> {
    tables: &'static Tables<'static>,
    records: Vec<Record>,
    /// The text of each token, and where it starts.
    tokens: Vec<(&'input S, usize)>,
}

impl<'input, S: Text + ?Sized> Tree<'input, S> {
    /// The phrase that covers the whole input.
    pub fn root(&self) -> Node<'_, 'input, S> {
        self.node(self.records.len() as u32 - 1)
    }

    fn node(&self, index: u32) -> Node<'_, 'input, S> {
        Node { tree: self, index, symbol: self.records[index as usize].symbol }
    }
}

/// A phrase or a token of a [`Tree`].
pub struct Node<'tree, 'input, S: ?Sized = str> {
    tree: &'tree Tree<'input, S>,
    index: u32,
    /// Tells it from the other nodes of its record.
    symbol: u32,
}

/// What a [walk](Node::walk) meets.
pub enum Event<'tree, 'input, S: ?Sized = str> {
    /// A phrase, before its children.
    Enter(Node<'tree, 'input, S>),
    /// A token.
    Token(Node<'tree, 'input, S>),
    /// A phrase, after its children.
    Leave(Node<'tree, 'input, S>),
}

impl<'tree, 'input, S: Text + ?Sized> Node<'tree, 'input, S> {
    fn record(self) -> Record {
        self.tree.records[self.index as usize]
    }

    fn at(self, index: u32) -> Option<Self> {
        (index != NONE).then(|| self.tree.node(index))
    }

    fn first_child(self) -> Option<Self> {
        let (tables, record) = (self.tree.tables, self.record());
        if record.chain == NO_CHAIN {
            return self.at(record.child);
        }
        let symbols = tables.chain(record.chain).map(|index| tables.move_at(index).symbol());
        let below = symbols.take_while(|&symbol| symbol != self.symbol).last();
        below.map(|symbol| Self { symbol, ..self }).or_else(|| self.at(record.child))
    }

    fn next_sibling(self) -> Option<Self> {
        let record = self.record();
        self.at(record.sibling).filter(|_| self.symbol == record.symbol)
    }

    fn token_range(self) -> Range<usize> {
        let Record { first, tokens, .. } = self.record();
        self.tree.records[first as usize - 1].tokens as usize..tokens as usize
    }

    /// How a token is shown.
    fn leaf(self) -> Cow<'input, str> {
        match self.text().map_or(&[][..], S::as_ref) {
            _ if self.symbol == self.tree.tables.error_terminal => "<error>".into(),
            [] => format!("<missing:{}>", self.name()).into(),
            text => String::from_utf8_lossy(text),
        }
    }

    /// The name of its symbol, as the grammar writes it: `NP`, `Num`, or a literal in its quotes.
    pub fn name(self) -> &'static str {
        self.tree.tables.names[self.symbol as usize]
    }

    /// The text of a token, or `None` for a phrase. A token that recovery supplied has empty text.
    pub fn text(self) -> Option<&'input S> {
        let is_token = (self.symbol as usize) < self.tree.tables.terminals.len();
        is_token.then(|| self.tree.tokens[self.record().tokens as usize - 1].0)
    }

    /// The bytes of input that it covers. An empty phrase lies at the end of the token before it.
    pub fn span(self) -> Range<usize> {
        let (range, tokens) = (self.token_range(), &self.tree.tokens);
        let end = tokens[..range.end].last().map_or(0, |(text, start)| start + text.as_ref().len());
        tokens[range].first().map_or(end, |first| first.1)..end
    }

    /// The text of each token that it covers.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = &'input S> + ExactSizeIterator {
        self.tree.tokens[self.token_range()].iter().map(|token| token.0)
    }

    /// Its children, from left to right.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(self.first_child(), |node| node.next_sibling())
    }

    /// Itself and all nodes under it, parents before children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|event| match event {
            Event::Enter(node) | Event::Token(node) => Some(node),
            Event::Leave(_) => None,
        })
    }

    /// Goes through itself and all nodes under it from left to right, without recursion.
    pub fn walk(self) -> impl Iterator<Item = Event<'tree, 'input, S>> {
        let (mut next, mut open) = (Some(self), Vec::new());
        core::iter::from_fn(move || {
            let (node, event) = match next {
                Some(node) if node.text().is_some() => (node, Event::Token(node)),
                Some(node) => {
                    open.push(node);
                    next = node.first_child();
                    return Some(Event::Enter(node));
                }
                None => open.pop().map(|node| (node, Event::Leave(node)))?,
            };
            next = node.next_sibling().filter(|_| !open.is_empty());
            Some(event)
        })
    }
}

impl<S: Text + ?Sized> fmt::Display for Node<'_, '_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // NLTK would read `\)` as an escape.
        let mut after_backslash = false;
        for (index, event) in self.walk().enumerate() {
            let (open, atom) = match event {
                Event::Enter(node) => ("(", node.name().into()),
                Event::Token(node) => ("", node.leaf()),
                Event::Leave(_) => {
                    f.write_str(if core::mem::take(&mut after_backslash) { " )" } else { ")" })?;
                    continue;
                }
            };
            f.write_str(if index == 0 { "" } else { " " })?;
            f.write_str(open)?;
            write_atom(&atom, f)?;
            after_backslash = atom.ends_with('\\');
        }
        Ok(())
    }
}

/// Writes a name or a token so that it is one item of a bracketed tree, in the Penn Treebank's spelling.
pub(crate) fn write_atom(mut atom: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    while let Some((at, special)) =
        atom.char_indices().find(|&(_, c)| c == '(' || c == ')' || c.is_whitespace())
    {
        f.write_str(&atom[..at])?;
        f.write_str(match special {
            '(' => "-LRB-",
            ')' => "-RRB-",
            _ => "_",
        })?;
        atom = &atom[at + special.len_utf8()..];
    }
    f.write_str(atom)
}

impl<S: Text + ?Sized> fmt::Debug for Node<'_, '_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<S: Text + ?Sized> fmt::Debug for Event<'_, '_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Enter(node) | Self::Token(node) | Self::Leave(node)) = self;
        let kind = match self {
            Self::Enter(_) => "Enter",
            Self::Token(_) => "Token",
            Self::Leave(_) => "Leave",
        };
        write!(f, "{kind}({})", node.name())
    }
}

impl<S: Text + ?Sized> fmt::Display for Tree<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl<S: Text + ?Sized> fmt::Debug for Tree<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Trees are equal if they have the same shape, names and tokens, wherever those lie in the input.
impl<S: Text + ?Sized> PartialEq for Tree<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        fn shape<'a, S: Text + ?Sized>(event: Event<'_, 'a, S>) -> Option<(&'static str, Option<&'a [u8]>)> {
            match event {
                Event::Enter(node) | Event::Token(node) => Some((node.name(), node.text().map(S::as_ref))),
                Event::Leave(_) => None,
            }
        }
        self.root().walk().map(shape).eq(other.root().walk().map(shape))
    }
}

impl<S: Text + ?Sized> Eq for Tree<'_, S> {}

impl<S: ?Sized> Clone for Tree<'_, S> {
    fn clone(&self) -> Self {
        Self { tables: self.tables, records: self.records.clone(), tokens: self.tokens.clone() }
    }
}

impl<S: ?Sized> Clone for Node<'_, '_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: ?Sized> Copy for Node<'_, '_, S> {}
