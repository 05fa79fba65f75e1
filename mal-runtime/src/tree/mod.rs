//! The tree that a parser with no actions builds.
//!
//! It is [flat](data), so nothing here recurses and any depth is safe.

mod build;
mod data;
mod nodes;

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use build::{TreeBuilder, parse_tree};

pub use data::Tree;
pub use nodes::{Mark, Nodes};

use self::data::{CHAIN, NONE};
use crate::text::Text;

impl<'input, S: Text + ?Sized> Tree<'input, S> {
    /// The phrase that covers the whole input.
    pub fn root(&self) -> Node<'_, 'input, S> {
        self.node(self.records.len() as u32 - 1)
    }

    /// The highest node of a record.
    fn node(&self, index: u32) -> Node<'_, 'input, S> {
        let record = &self.records[index as usize];
        let symbol =
            record.label.checked_sub(CHAIN).map_or(record.label, |made| self.tables.move_at(made).pushed());
        Node { tree: self, index: if self.is_terminal(symbol) { record.start } else { index }, symbol }
    }

    fn is_terminal(&self, symbol: u32) -> bool {
        (symbol as usize) < self.tables.terminals.len()
    }
}

/// A phrase or a token of a [`Tree`].
pub struct Node<'tree, 'input, S: ?Sized = str> {
    tree: &'tree Tree<'input, S>,
    /// Of a record, or for a token of a leaf.
    index: u32,
    /// Tells it from the other nodes of its record.
    symbol: u32,
}

/// The children of a node that are still to come.
struct Children<'tree, 'input, S: ?Sized> {
    /// The only child, where that is of the same record.
    inner: Option<Node<'tree, 'input, S>>,
    tree: &'tree Tree<'input, S>,
    record: u32,
    tokens: Range<u32>,
}

impl<'tree, 'input, S: Text + ?Sized> Iterator for Children<'tree, 'input, S> {
    type Item = Node<'tree, 'input, S>;

    fn next(&mut self) -> Option<Self::Item> {
        let (tree, index) = (self.tree, self.record);
        let record = &tree.records[index as usize];
        if index != NONE && record.start == self.tokens.start {
            (self.record, self.tokens.start) = (record.sibling, record.end);
            return Some(tree.node(index));
        }
        match self.tokens.next() {
            Some(index) => Some(Node { tree, index, symbol: tree.leaves[index as usize].terminal }),
            None => self.inner.take(),
        }
    }
}

impl<S: ?Sized> Clone for Children<'_, '_, S> {
    fn clone(&self) -> Self {
        Self { tokens: self.tokens.clone(), ..*self }
    }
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
    fn is_token(self) -> bool {
        self.tree.is_terminal(self.symbol)
    }

    fn below(self) -> Children<'tree, 'input, S> {
        let tree = self.tree;
        let none = Children { inner: None, tree, record: NONE, tokens: 0..0 };
        if self.is_token() {
            return none;
        }
        let record = &tree.records[self.index as usize];
        if let Some(made) = record.label.checked_sub(CHAIN) {
            let symbols = tree.tables.chain(made).map(|index| tree.tables.move_at(index).symbol());
            let inner = symbols.take_while(|&symbol| symbol != self.symbol).last();
            if let Some(symbol) = inner.filter(|&symbol| !tree.is_terminal(symbol)) {
                return Children { inner: Some(Self { symbol, ..self }), ..none };
            }
        }
        Children { record: record.child, tokens: record.start..record.end, ..none }
    }

    fn token_range(self) -> Range<usize> {
        if self.is_token() {
            return self.index as usize..self.index as usize + 1;
        }
        let record = &self.tree.records[self.index as usize];
        record.start as usize..record.end as usize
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
        self.is_token().then(|| self.tree.placed(&self.tree.leaves[self.index as usize]).0)
    }

    /// The bytes of input that it covers. An empty phrase lies at the end of the token before it.
    pub fn span(self) -> Range<usize> {
        let (range, tree) = (self.token_range(), self.tree);
        let last = tree.leaves[..range.end].last().map(|leaf| tree.placed(leaf));
        let end = last.map_or(0, |(text, start)| start + text.as_ref().len());
        tree.leaves[range].first().map_or(end, |first| tree.placed(first).1)..end
    }

    /// The text of each token that it covers.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = &'input S> + ExactSizeIterator {
        self.tree.leaves[self.token_range()].iter().map(move |leaf| self.tree.placed(leaf).0)
    }

    /// Its children, from left to right.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.below()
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
        let (mut first, mut open) = (Some(self), Vec::<(Self, Children<'tree, 'input, S>)>::new());
        core::iter::from_fn(move || {
            let Some(node) = first.take().or_else(|| open.last_mut()?.1.next()) else {
                return open.pop().map(|(node, _)| Event::Leave(node));
            };
            if node.is_token() {
                return Some(Event::Token(node));
            }
            open.push((node, node.below()));
            Some(Event::Enter(node))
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

impl<S: ?Sized> Clone for Node<'_, '_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: ?Sized> Copy for Node<'_, '_, S> {}
