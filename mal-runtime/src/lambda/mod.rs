//! Lambda terms: the meanings that a parser generated from a CCG lexicon returns.
//!
//! A term is a flat list of nodes with de Bruijn indices. So terms that differ only in the names of bound
//! variables are equal, no substitution can capture, and no operation recurses, however deep the term.

mod derivation;
mod display;
mod reduce;
#[cfg(test)]
mod tests;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use alloc::{format, vec};

pub use derivation::Derivation;
#[doc(hidden)]
pub use derivation::{Leaf, Rule};
pub use reduce::StepLimit;
#[doc(hidden)]
pub use reduce::reduce;

/// A closed term of the lambda calculus with logical operators. It displays in NLTK's notation.
///
/// ```
/// use mal_runtime::lambda::{Term, View};
///
/// /// The predicate at the head of `likes(john,mary)`.
/// fn predicate(term: &Term) -> Option<&str> {
///     let mut part = term.root();
///     loop {
///         match part.view() {
///             View::Apply(function, _) => part = function,
///             View::Constant(name) => return Some(name),
///             _ => return None,
///         }
///     }
/// }
/// # assert_eq!(predicate(&Term::constant("sleeps").apply(&Term::constant("john"))), Some("sleeps"));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term {
    /// The nodes in post-order, each a `Tag` under a payload.
    code: Cow<'static, [u64]>,
    /// The name of each constant node in turn, each followed by a space.
    names: Cow<'static, str>,
}

/// A subterm, which may use variables that are bound above it.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    term: &'a Term,
    at: usize,
}

/// The outermost construct of a [`Part`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// A name that nothing binds.
    Constant(&'a str),
    /// The variable of the binder that lies this many binders further out than the nearest.
    Variable(usize),
    /// A function and one argument: `f(a,b)` is `f(a)` applied to `b`.
    Apply(Part<'a>, Part<'a>),
    /// A binder and its body.
    Bind(Binder, Part<'a>),
    /// `-a`
    Not(Part<'a>),
    /// A connective and its operands.
    Connect(Connective, Part<'a>, Part<'a>),
}

/// What binds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binder {
    /// `\x.`
    Lambda,
    /// `exists x.`
    Exists,
    /// `all x.`
    All,
    /// `iota x.`
    Iota,
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Connective {
    /// `&`
    And,
    /// `|`
    Or,
    /// `->`
    Implies,
    /// `<->`
    Iff,
    /// `=`
    Equals,
}

/// The kind of a node. Its payload is the offset of a constant's name, a variable's index, or else the number of
/// nodes in the last child.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tag {
    Constant,
    Variable,
    Apply,
    Not,
    Bind(Binder),
    Connect(Connective),
}

impl Tag {
    const BITS: u32 = 4;

    #[inline]
    fn encode(self, payload: usize) -> u64 {
        let tag = match self {
            Tag::Constant => 0,
            Tag::Variable => 1,
            Tag::Apply => 2,
            Tag::Not => 3,
            Tag::Bind(binder) => 4 + binder as u64,
            Tag::Connect(connective) => 8 + connective as u64,
        };
        (payload as u64) << Self::BITS | tag
    }

    #[inline]
    fn decode(node: u64) -> (Tag, usize) {
        let tag = match node & ((1 << Self::BITS) - 1) {
            0 => Tag::Constant,
            1 => Tag::Variable,
            2 => Tag::Apply,
            3 => Tag::Not,
            4 => Tag::Bind(Binder::Lambda),
            5 => Tag::Bind(Binder::Exists),
            6 => Tag::Bind(Binder::All),
            7 => Tag::Bind(Binder::Iota),
            8 => Tag::Connect(Connective::And),
            9 => Tag::Connect(Connective::Or),
            10 => Tag::Connect(Connective::Implies),
            11 => Tag::Connect(Connective::Iff),
            _ => Tag::Connect(Connective::Equals),
        };
        (tag, (node >> Self::BITS) as usize)
    }
}

impl Term {
    /// The whole term, to be taken apart with [`Part::view`].
    pub fn root(&self) -> Part<'_> {
        Part { term: self, at: self.code.len() - 1 }
    }
}

/// For the compiler and its output. The caller binds every variable, and keeps spaces out of names.
#[doc(hidden)]
impl Term {
    pub const fn from_code(code: &'static [u64], names: &'static str) -> Self {
        Self { code: Cow::Borrowed(code), names: Cow::Borrowed(names) }
    }

    pub fn code(&self) -> (&[u64], &str) {
        (&self.code, &self.names)
    }

    pub fn constant(name: &str) -> Self {
        Self { code: vec![Tag::Constant.encode(0)].into(), names: format!("{name} ").into() }
    }

    pub fn variable(index: usize) -> Self {
        Self { code: vec![Tag::Variable.encode(index)].into(), names: "".into() }
    }

    pub fn apply(self, argument: &Term) -> Self {
        self.join(Tag::Apply, argument)
    }

    pub fn connect(self, connective: Connective, right: &Term) -> Self {
        self.join(Tag::Connect(connective), right)
    }

    pub fn bind(self, binder: Binder) -> Self {
        self.wrap(Tag::Bind(binder))
    }

    pub fn negate(self) -> Self {
        self.wrap(Tag::Not)
    }

    fn wrap(mut self, tag: Tag) -> Self {
        let node = tag.encode(self.code.len());
        self.code.to_mut().push(node);
        self
    }

    fn join(mut self, tag: Tag, right: &Term) -> Self {
        let (code, shift) = (self.code.to_mut(), self.names.len());
        code.extend(right.code.iter().map(|&node| match Tag::decode(node) {
            (Tag::Constant, offset) => Tag::Constant.encode(offset + shift),
            _ => node,
        }));
        code.push(tag.encode(right.code.len()));
        self.names.to_mut().push_str(&right.names);
        self
    }
}

impl<'a> Part<'a> {
    /// Opens the outermost construct.
    #[inline]
    pub fn view(self) -> View<'a> {
        let (tag, payload) = Tag::decode(self.term.code[self.at]);
        let before = |nodes: usize| Part { term: self.term, at: self.at - nodes };
        match tag {
            Tag::Constant => {
                let rest = &self.term.names[payload..];
                View::Constant(&rest[..rest.bytes().position(|byte| byte == b' ').unwrap_or(rest.len())])
            }
            Tag::Variable => View::Variable(payload),
            Tag::Apply => View::Apply(before(1 + payload), before(1)),
            Tag::Not => View::Not(before(1)),
            Tag::Bind(binder) => View::Bind(binder, before(1)),
            Tag::Connect(connective) => View::Connect(connective, before(1 + payload), before(1)),
        }
    }
}

/// Keeps the binders around each node, for a walk from the last node of a term to its first.
#[derive(Default)]
struct Scopes {
    /// Outermost first: where the binder is, and where its body begins.
    open: Vec<(usize, usize)>,
}

impl Scopes {
    /// Moves to `node`, which is at `at`. A binder counts as inside its own scope.
    #[inline]
    fn enter(&mut self, at: usize, node: u64) {
        while self.open.pop_if(|(_, first)| *first > at).is_some() {}
        if let (Tag::Bind(_), nodes) = Tag::decode(node) {
            self.open.push((at, at - nodes));
        }
    }
}
