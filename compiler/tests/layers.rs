//! The imports of the compiler's files run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Item, UseTree};

/// Each stage imports only those before it.
const STAGES: &[&str] = &[
    "base",
    "text",
    "grammar",
    "input::lex",
    "input::tagged",
    "input::corpus",
    "front",
    "chart",
    "linguistics",
    "analysis::lr",
    "analysis::explain",
    "back::interpret",
    "back::emit",
    "learn",
    "driver",
    "clients",
];

/// A path from the root of the crate, such as `["analysis", "lr"]`.
type ItemPath = Vec<String>;

#[derive(Default)]
struct Module {
    /// The names that it defines.
    defines: BTreeSet<String>,
    /// What each of its `use` declarations brings in, by name.
    uses: BTreeMap<String, ItemPath>,
    globs: Vec<ItemPath>,
    /// The paths that its own code depends on, which leaves out what it only re-exports.
    needs: Vec<ItemPath>,
}

#[derive(Default)]
struct Crate(BTreeMap<ItemPath, Module>);

impl Crate {
    fn read(&mut self, path: ItemPath, source: &dyn Fn(&ItemPath) -> String) {
        let mut module = Module::default();
        let items = syn::parse_file(&source(&path)).unwrap().items;
        let mut code = TokenStream::new();
        for item in items.iter().filter(|item| !is_for_tests(item)) {
            match item {
                Item::Mod(child) if child.content.is_none() => {
                    self.read([&path[..], &[child.ident.to_string()]].concat(), source);
                }
                Item::Use(import) => {
                    let is_private = matches!(import.vis, syn::Visibility::Inherited);
                    module.add_use(&import.tree, path.clone(), is_private);
                }
                _ => {
                    module.defines.extend(defined_name(item));
                    item.to_tokens(&mut code);
                }
            }
        }
        module.add_paths(code, &path);
        self.0.insert(path, module);
    }

    /// The module that defines what `path` names, through any re-exports. `None` for another crate's item.
    fn home(&self, path: &[String]) -> Option<ItemPath> {
        let length = (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length]))?;
        let (module, rest) = (&self.0[&path[..length]], &path[length..]);
        let Some(name) = rest.first() else {
            // A function may be re-exported under the name of its module.
            return module.defines.contains(path.last()?).then(|| path.to_vec());
        };
        if module.defines.contains(name) {
            return Some(path[..length].to_vec());
        }
        match module.uses.get(name) {
            // As in `use quote::quote;`.
            Some(target) if target.starts_with(&path[..=length]) => None,
            Some(target) => self.home(&[target, &rest[1..]].concat()),
            None => {
                let defines =
                    |glob: &&ItemPath| self.0.get(*glob).is_some_and(|it| it.defines.contains(name));
                module.globs.iter().find(defines).cloned()
            }
        }
    }

    fn imports(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut imports = BTreeMap::new();
        for (path, module) in &self.0 {
            let homes = module.needs.iter().filter_map(|need| self.home(need)).filter(|home| home != path);
            imports.insert(path.join("::"), homes.map(|home| home.join("::")).collect());
        }
        imports
    }
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, prefix: ItemPath, is_private: bool) {
        let (name, target) = match tree {
            UseTree::Path(path) => {
                return self.add_use(&path.tree, step(prefix, &path.ident.to_string()), is_private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(tree, prefix.clone(), is_private));
            }
            UseTree::Glob(_) => return self.globs.push(prefix),
            UseTree::Name(name) => (None, step(prefix, &name.ident.to_string())),
            UseTree::Rename(rename) => {
                (Some(rename.rename.to_string()), step(prefix, &rename.ident.to_string()))
            }
        };
        if is_private {
            self.needs.push(target.clone());
        }
        self.uses.insert(name.unwrap_or_else(|| target.last().unwrap().clone()), target);
    }

    /// Takes each name or path in `code` as something that the module may need.
    fn add_paths(&mut self, code: TokenStream, here: &ItemPath) {
        let (mut path, mut colons) = (here.clone(), 0);
        for token in code {
            match token {
                TokenTree::Ident(name) => {
                    path = step(if colons == 2 { path } else { here.clone() }, &name.to_string());
                    // Alone, as in `pub(super)`, this is no import.
                    if name != "super" {
                        self.needs.push(path.clone());
                    }
                    colons = 0;
                }
                TokenTree::Punct(punct) if punct.as_char() == ':' => colons += 1,
                TokenTree::Group(group) => self.add_paths(group.stream(), here),
                TokenTree::Punct(_) | TokenTree::Literal(_) => colons = 0,
            }
        }
    }
}

fn step(mut path: ItemPath, segment: &str) -> ItemPath {
    match segment {
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "self" => {}
        _ => path.push(segment.to_owned()),
    }
    path
}

fn is_for_tests(item: &Item) -> bool {
    let says_so = |attribute: &Attribute| {
        matches!(&*attribute.meta.to_token_stream().to_string().replace(' ', ""), "test" | "cfg(test)")
    };
    match item {
        Item::Mod(item) => item.attrs.iter().any(says_so),
        Item::Fn(item) => item.attrs.iter().any(says_so),
        Item::Use(item) => item.attrs.iter().any(says_so),
        _ => false,
    }
}

fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Macro(item) if item.mac.path.is_ident("define_id") => {
            return item.mac.tokens.clone().into_iter().last().map(|name| name.to_string());
        }
        Item::Macro(item) => item.ident.as_ref()?,
        _ => return None,
    };
    Some(name.to_string())
}

fn imports_of(source: &dyn Fn(&ItemPath) -> String) -> BTreeMap<String, BTreeSet<String>> {
    let mut whole = Crate::default();
    whole.read(Vec::new(), source);
    whole.imports()
}

fn compiler_source(path: &ItemPath) -> String {
    let stem = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path.join("/"));
    let files = [stem.join("lib.rs"), stem.join("mod.rs"), stem.with_extension("rs")];
    files.iter().find_map(|file| fs::read_to_string(file).ok()).unwrap()
}

/// Each set of files that all import each other, at first or at second hand.
fn circles(imports: &BTreeMap<String, BTreeSet<String>>) -> BTreeSet<Vec<&str>> {
    let mut reached = BTreeMap::new();
    for (file, direct) in imports {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(direct));
        while let Some(next) = pending.pop() {
            if seen.insert(next.as_str()) {
                pending.extend(&imports[next]);
            }
        }
        reached.insert(file.as_str(), seen);
    }
    let circle = |file| reached[file].iter().copied().filter(|other| reached[other].contains(file)).collect();
    reached.keys().map(circle).filter(|circle: &Vec<_>| !circle.is_empty()).collect()
}

#[test]
fn each_stage_imports_only_those_before_it() {
    let stage = |file: &str| {
        let holds = |stage: &&str| format!("{file}::").starts_with(&format!("{stage}::"));
        STAGES.iter().position(holds).unwrap_or_else(|| panic!("`{file}` is in no stage"))
    };
    for (file, imported) in imports_of(&compiler_source) {
        for other in imported {
            assert!(stage(&other) <= stage(&file), "`{file}` imports `{other}`, of a later stage");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = imports_of(&compiler_source);
    let circles = circles(&imports);
    let edges = |circle: &Vec<&str>| {
        let inside = |file: &str| {
            Vec::from_iter(imports[file].iter().filter(|other| circle.contains(&other.as_str())))
        };
        String::from_iter(circle.iter().map(|file| format!("{file} -> {:?}\n", inside(file))))
    };
    assert!(circles.is_empty(), "\n{}", Vec::from_iter(circles.iter().map(edges)).join("\n"));
}

#[test]
fn a_circle_is_found_through_a_re_export_and_a_path_in_code() {
    let source = |path: &ItemPath| match &*path.join("::") {
        "" => "mod a; mod b; mod c; pub use a::A;".to_owned(),
        "a" => "pub struct A(crate::b::B);".to_owned(),
        "b" => "use super::A; pub struct B(Box<A>);".to_owned(),
        _ => "use crate::{A, b::B};".to_owned(),
    };
    assert_eq!(circles(&imports_of(&source)), BTreeSet::from([vec!["a", "b"]]));
}
