//! Writes a tree as `oracle.py` writes CPython's.

use mal_example_python::ast::{Identifier, Span, Stmt};
use unicode_normalization::UnicodeNormalization;

/// A node's kind, its span if it has one, and its fields in the order of `ast`.
macro_rules! node {
    ($kind:expr $(, $field:expr)*) => {
        [format!("({}", $kind), $($field.dump(),)* ")".to_owned()].join(" ")
    };
}

mod expr;
mod stmt;

pub fn dump(module: &[Stmt]) -> String {
    module.dump()
}

trait Dump {
    fn dump(&self) -> String;
}

fn list<T: Dump>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().fold("[".to_owned(), |text, item| text + " " + &item.dump()) + " ]"
}

impl<T: Dump> Dump for [T] {
    fn dump(&self) -> String {
        list(self)
    }
}

impl<T: Dump> Dump for Option<T> {
    fn dump(&self) -> String {
        self.as_ref().map_or("_".to_owned(), T::dump)
    }
}

impl<T: Dump> Dump for &T {
    fn dump(&self) -> String {
        T::dump(self)
    }
}

impl<T: Dump> Dump for Box<T> {
    fn dump(&self) -> String {
        T::dump(self)
    }
}

/// What has been written already.
impl Dump for String {
    fn dump(&self) -> String {
        self.clone()
    }
}

/// A name.
impl Dump for str {
    fn dump(&self) -> String {
        if self.is_ascii() { self.to_owned() } else { self.nfkc().collect() }
    }
}

impl Dump for Identifier<'_> {
    fn dump(&self) -> String {
        assert_eq!(self.span.range().len(), self.text.len());
        self.text.dump()
    }
}

impl Dump for Span {
    fn dump(&self) -> String {
        format!("{:?}", self.range())
    }
}

impl Dump for bool {
    fn dump(&self) -> String {
        u8::from(*self).to_string()
    }
}
