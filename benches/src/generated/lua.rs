//! `lua`: the Lua example on real files, beside two other parsers that build whole syntax trees.
//!
//! The three trees differ in shape, so what is compared is how many functions each finds in each file.

use std::collections::BTreeSet;
use std::process::Command;

use full_moon::ast::FunctionBody;
use full_moon::visitors::Visitor;
use mal_runtime::{Event, Tree};

use crate::harness::Bench;

mal_runtime::include_parser!(lua);
mal_runtime::include_parser!(lua_unbounded);

pub fn run(bench: &Bench) {
    if !bench.wants("lua") && !bench.wants("lua-unbounded") {
        return;
    }
    let Some(files) = files() else {
        return bench.skip("lua", "it needs Debian's `lua-penlight` and `luarocks`");
    };
    let files = &files;
    let unbounded = |file: &String| lua_unbounded::parse(file.as_bytes()).is_ok();
    bench
        .case("lua-unbounded", || files.iter().filter(|file| unbounded(file)).count())
        .bytes(files.iter().map(String::len).sum())
        .peer("bounded", || files.iter().filter(|file| lua::parse(file.as_bytes()).is_ok()).count())
        .run();
    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions agree");
    let ours =
        || Functions::Ours(files.iter().map(|file| lua::parse(file.as_bytes()).expect("Lua")).collect());
    bench
        .case("lua", ours)
        .bytes(files.iter().map(String::len).sum())
        .converted_peer(
            "tree-sitter-lua",
            || files.iter().map(|file| sitter.parse(file, None).expect("no time limit")).collect::<Vec<_>>(),
            |trees| Functions::Counted(trees.iter().map(|tree| in_tree_sitter(tree.root_node())).collect()),
        )
        .converted_peer(
            "full_moon",
            || files.iter().map(|file| full_moon::parse(file).expect("Lua")).collect::<Vec<_>>(),
            |trees| Functions::Counted(trees.iter().map(in_full_moon).collect()),
        )
        .run();
}

fn files() -> Option<Vec<String>> {
    let listing = Command::new("dpkg").args(["-L", "lua-penlight", "luarocks"]).output().ok()?;
    let listing = String::from_utf8(listing.stdout).ok().filter(|_| listing.status.success())?;
    let paths = listing.lines().filter(|path| path.ends_with(".lua")).flat_map(std::fs::canonicalize);
    BTreeSet::from_iter(paths).iter().map(|path| std::fs::read_to_string(path).ok()).collect()
}

/// Our trees are counted only when compared, which is outside the timing.
enum Functions<'input> {
    Ours(Vec<Tree<'input, [u8]>>),
    Counted(Vec<usize>),
}

impl PartialEq for Functions<'_> {
    fn eq(&self, other: &Self) -> bool {
        let counts = |functions: &Self| match functions {
            Self::Ours(trees) => trees.iter().map(in_ours).collect(),
            Self::Counted(counts) => counts.clone(),
        };
        counts(self) == counts(other)
    }
}

fn in_ours(tree: &Tree<[u8]>) -> usize {
    tree.root()
        .walk()
        .filter(|event| matches!(event, Event::Enter(node) if node.name() == "funcbody"))
        .count()
}

fn in_tree_sitter(node: tree_sitter::Node) -> usize {
    assert!(!node.has_error());
    usize::from(node.kind() == "parameters")
        + node.children(&mut node.walk()).map(in_tree_sitter).sum::<usize>()
}

fn in_full_moon(tree: &full_moon::ast::Ast) -> usize {
    struct Counter(usize);
    impl Visitor for Counter {
        fn visit_function_body(&mut self, _: &FunctionBody) {
            self.0 += 1;
        }
    }
    let mut counter = Counter(0);
    counter.visit_ast(tree);
    counter.0
}
