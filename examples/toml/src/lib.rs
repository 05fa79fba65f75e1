//! TOML 1.0 as a typed tree, in which each key, value and header has its span in bytes.
//!
//! The tree is the document as it was written. It is not yet a table, so nothing checks that a key is defined once.

mod text;

use std::borrow::Cow;
use std::ops::Range;

mal_runtime::include_parser!(pub toml);

/// A line that is not blank.
#[derive(Debug, PartialEq)]
pub enum Item<'a> {
    Pair(Pair<'a>),
    /// `[path]`
    Table {
        path: Vec<Key<'a>>,
        span: Range<usize>,
    },
    /// `[[path]]`
    ArrayTable {
        path: Vec<Key<'a>>,
        span: Range<usize>,
    },
}

#[derive(Debug, PartialEq)]
pub struct Pair<'a> {
    pub path: Vec<Key<'a>>,
    pub value: Value<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Key<'a> {
    pub name: Cow<'a, str>,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq)]
pub struct Value<'a> {
    pub kind: Kind<'a>,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq)]
pub enum Kind<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    /// A date, a time or both, as written.
    DateTime(&'a str),
    Array(Vec<Value<'a>>),
    Table(Vec<Pair<'a>>),
}
