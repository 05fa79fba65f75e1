//! A forest crossed with LR states: every action sequence of a sentence, packed.
//!
//! What a subtree costs depends on the state in which the parser begins it, so a vertex is a forest node with such
//! a state. Building this needs nothing from earlier sentences, so it runs on many threads.

use std::cmp::Reverse;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::acyclic::Acyclic;
use crate::analysis::lr::{Action, CoreId, Cores};
use crate::base::{Diagnostic, IdVec, Limit, Limits, define_id};
use crate::chart::{Family, Forest, Label, NodeId};
use crate::grammar::{Grammar, NonterminalId, Symbol};

define_id!(pub(super) VertexId);
define_id!(pub(super) SiteId);

impl VertexId {
    /// Stands for no symbols, at no cost.
    pub const NOTHING: Self = Self(0);
    pub const ROOT: Self = Self(1);
}

impl SiteId {
    /// No action.
    pub const NONE: Self = Self(0);
}

/// An action, with the state and the position at which it is taken.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub core: CoreId,
    pub position: u32,
    pub action: Action,
}

/// One way to build `head`: the actions of `left`, then those of `right`, then that of `site`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub head: VertexId,
    pub left: VertexId,
    pub right: VertexId,
    pub site: SiteId,
}

pub(super) struct Product {
    pub vertices: usize,
    /// A vertex's edges come before those of its children, the one that should win a tie first.
    pub edges: Vec<Edge>,
    /// The entry for `SiteId::NONE` is a filler.
    pub sites: IdVec<SiteId, Site>,
}

/// One thread's means of building products.
pub(super) struct Crosser<'a, 'g> {
    grammar: &'g Grammar,
    limits: &'a Limits,
    cores: &'a Mutex<Cores<'g>>,
    /// Spares the lock.
    gotos: FxHashMap<(CoreId, Symbol), CoreId>,
    core_count: usize,
    vertex_ids: FxHashMap<(NodeId, CoreId), VertexId>,
    site_ids: FxHashMap<Site, SiteId>,
    vertices: IdVec<VertexId, Vertex>,
    /// Each node's latest vertex.
    latest: IdVec<NodeId, VertexId>,
    symbols: Vec<Symbol>,
}

#[derive(Clone, Copy)]
struct Vertex {
    before: CoreId,
    /// The state after the node's symbols.
    after: CoreId,
    /// The node's previous vertex.
    previous: VertexId,
}

impl<'a, 'g> Crosser<'a, 'g> {
    pub fn new(grammar: &'g Grammar, cores: &'a Mutex<Cores<'g>>, limits: &'a Limits) -> Self {
        Self {
            grammar,
            limits,
            cores,
            gotos: FxHashMap::default(),
            core_count: 0,
            vertex_ids: FxHashMap::default(),
            site_ids: FxHashMap::default(),
            vertices: IdVec::default(),
            latest: IdVec::default(),
            symbols: Vec::new(),
        }
    }

    /// `None` if the product has more than `budget` edges.
    pub fn cross(
        &mut self,
        forest: &Forest,
        start: NonterminalId,
        budget: usize,
    ) -> Result<Option<Product>, Diagnostic> {
        let entry = Cores::entry(self.grammar, start);
        let filler = Vertex { before: entry, after: entry, previous: VertexId::NOTHING };
        self.vertices = [filler; 2].into_iter().collect();
        self.latest = IdVec::filled(forest.nodes.len(), VertexId::NOTHING);
        self.vertex_ids.clear();
        self.site_ids.clear();
        let mut product = Product { vertices: 0, edges: Vec::new(), sites: IdVec::default() };
        product.sites.push(Site { core: entry, position: 0, action: Action::Shift });

        let (whole, core) = self.vertex(forest, Some(forest.root), entry);
        let site = self.site(
            &mut product,
            Site { core, position: forest.nodes[forest.root].end, action: Action::Accept },
        );
        product.edges.push(Edge { head: VertexId::ROOT, left: VertexId::NOTHING, right: whole, site });

        let acyclic = Acyclic::new(forest);
        let mut families = Vec::new();
        for &node in &acyclic.order {
            families.clear();
            families.extend(acyclic.families(node));
            families.sort_by_key(|family| self.tie_order(forest, family));
            let mut head = self.latest[node];
            while head != VertexId::NOTHING {
                self.add_edges(forest, node, head, &families, &mut product);
                head = self.vertices[head].previous;
            }
            if product.edges.len() > budget {
                return Ok(None);
            }
            self.limits.check(Limit::ForestSize, product.edges.len())?;
        }
        self.limits.check(Limit::States, self.core_count)?;
        product.vertices = self.vertices.len();
        Ok(Some(product))
    }

    fn add_edges(
        &mut self,
        forest: &Forest,
        node: NodeId,
        head: VertexId,
        families: &[Family],
        product: &mut Product,
    ) {
        let (node, before) = (&forest.nodes[node], self.vertices[head].before);
        if let Label::Token(_) = node.label {
            let site = product.sites.push(Site { core: before, position: node.start, action: Action::Shift });
            product.edges.push(Edge { head, left: VertexId::NOTHING, right: VertexId::NOTHING, site });
        }
        for family in families {
            let (left, middle) = self.vertex(forest, family.left, before);
            let (right, core) = self.vertex(forest, family.right, middle);
            let reduce = |rule| Site { core, position: node.end, action: Action::Reduce(rule) };
            let site = family.rule.map_or(SiteId::NONE, |rule| self.site(product, reduce(rule)));
            product.edges.push(Edge { head, left, right, site });
        }
    }

    /// Among equals, operators group to the left, and otherwise the last part reaches as far back as it can, which
    /// gives a dangling `else` to the nearest `if`. A fixed order keeps the choices within one input consistent.
    fn tie_order(&self, forest: &Forest, family: &Family) -> impl Ord + use<> {
        let split = family.right.map_or(0, |right| forest.nodes[right].start);
        let rule = family.rule.map(|rule| &self.grammar.rules[rule]);
        let leftwards = rule.is_none_or(|rule| rule.rhs.first() == Some(&Symbol::Nonterminal(rule.lhs)));
        (Reverse(leftwards.then_some(split)), split, family.rule)
    }

    fn site(&mut self, product: &mut Product, site: Site) -> SiteId {
        *self.site_ids.entry(site).or_insert_with(|| product.sites.push(site))
    }

    /// The vertex for `node` begun in `before`, and the state after it.
    #[inline]
    fn vertex(&mut self, forest: &Forest, node: Option<NodeId>, before: CoreId) -> (VertexId, CoreId) {
        let Some(node) = node else { return (VertexId::NOTHING, before) };
        if let Some(&known) = self.vertex_ids.get(&(node, before)) {
            return (known, self.vertices[known].after);
        }
        let after = self.after(forest, node, before);
        let vertex = self.vertices.push(Vertex { before, after, previous: self.latest[node] });
        self.latest[node] = vertex;
        self.vertex_ids.insert((node, before), vertex);
        (vertex, after)
    }

    fn after(&mut self, forest: &Forest, node: NodeId, mut core: CoreId) -> CoreId {
        let symbol = |node: NodeId| match forest.nodes[node].label {
            Label::Token(terminal) => Some(Symbol::Terminal(terminal)),
            Label::Phrase(nonterminal) => Some(Symbol::Nonterminal(nonterminal)),
            Label::Prefix => None,
        };
        let mut rest = Some(node);
        while let Some(node) = rest {
            let family = forest.families(node).first().filter(|_| symbol(node).is_none());
            self.symbols.extend(family.map_or(Some(node), |family| family.right).and_then(symbol));
            rest = family.and_then(|family| family.left);
        }
        while let Some(symbol) = self.symbols.pop() {
            core = *self.gotos.entry((core, symbol)).or_insert_with(|| {
                let mut cores = self.cores.lock().expect("no thread panics while it holds the states");
                self.core_count = cores.len();
                cores.goto(core, symbol)
            });
        }
        core
    }
}
