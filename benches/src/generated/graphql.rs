//! `graphql-tree`: the generic tree of a grammar with soft keywords, beside the typed tree that `derive` gives it.

use std::fmt::Write;

use fastrand::Rng;

use super::SIZE;
use crate::harness::Bench;

mod mal {
    mal_runtime::include_parser!(pub graphql);
    mal_runtime::include_parser!(pub graphql_tree);
}

const NAMES: [&str; 16] = [
    "id",
    "name",
    "type",
    "user",
    "friends",
    "edges",
    "node",
    "cursor",
    "createdAt",
    "totalCount",
    "input",
    "title",
    "description",
    "repository",
    "pageInfo",
    "hasNextPage",
];

/// Either tree. Two are equal if they hold as many definitions.
enum Parsed<'input> {
    Generic(mal_runtime::Tree<'input>),
    Typed(mal::graphql::ast::Document<'input>),
}

impl Parsed<'_> {
    fn definitions(&self) -> usize {
        match self {
            Self::Generic(tree) => tree.root().children().count(),
            Self::Typed(document) => document.definitions.len(),
        }
    }
}

impl PartialEq for Parsed<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.definitions() == other.definitions()
    }
}

pub fn run(bench: &Bench) {
    if !bench.wants("graphql-tree") {
        return;
    }
    let text = &document(SIZE)[..];
    bench
        .case("graphql-tree", || Parsed::Generic(mal::graphql_tree::parse(text).expect("valid GraphQL")))
        .bytes(text.len())
        .peer("typed-tree", || Parsed::Typed(mal::graphql::parse(text).expect("valid GraphQL")))
        .run();
}

/// Seeded queries, fragments and types, of at least `size` bytes.
fn document(size: usize) -> String {
    let mut writer = Writer { text: String::new(), random: Rng::with_seed(3) };
    while writer.text.len() < size {
        match writer.random.u32(..4) {
            0 => writer.object(),
            kind => {
                let (name, other) = (writer.name(), writer.name());
                let _ = match kind {
                    1 => write!(writer.text, "fragment {name} on {other}"),
                    _ => write!(writer.text, "query {name}(${other}: [ID!] = [1])"),
                };
                writer.selections(0);
            }
        }
        writer.text.push('\n');
    }
    writer.text
}

struct Writer {
    text: String,
    random: Rng,
}

impl Writer {
    fn name(&mut self) -> &'static str {
        NAMES[self.random.usize(..NAMES.len())]
    }

    fn object(&mut self) {
        let name = self.name();
        let _ = writeln!(self.text, "type {name} implements Node {{");
        for _ in 0..self.random.u32(2..10) {
            let parameters = ["", "", "", "(first: Int = 10, after: String)"][self.random.usize(..4)];
            let (name, ty) = (self.name(), ["ID!", "String", "[Edge!]!", "Int"][self.random.usize(..4)]);
            let _ = writeln!(self.text, "  {name}{parameters}: {ty}");
        }
        self.text.push('}');
    }

    fn selections(&mut self, depth: usize) {
        self.text.push_str(" {\n");
        for _ in 0..self.random.u32(1..6) {
            self.text.push_str(&"  ".repeat(depth + 1));
            let (name, other) = (self.name(), self.name());
            let _ = match self.random.u32(..12) {
                0 => write!(self.text, "...{name}"),
                1 => write!(self.text, "{other}: {name}"),
                2 => write!(self.text, "{name} @include(if: ${other})"),
                3 => write!(self.text, "{name}({other}: {}, order: ASC)", self.random.u32(..1000)),
                4 => write!(self.text, "{name}(where: {{ {other}: \"some text\", open: true }})"),
                _ => write!(self.text, "{name}"),
            };
            let is_spread = self.text[..self.text.len() - name.len()].ends_with("...");
            if depth < 4 && !is_spread && self.random.u32(..4) == 0 {
                self.selections(depth + 1);
            }
            self.text.push('\n');
        }
        self.text.push_str(&"  ".repeat(depth));
        self.text.push('}');
    }
}
