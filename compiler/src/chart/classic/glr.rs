//! `glr`: an LR(0) automaton run on a graph-structured stack (Tomita 1986).
//!
//! Walking back along every path to reduce takes time exponential in a rule's length. As in Kipps (1991), each
//! vertex instead keeps a table of its ancestors at each distance, which makes the time cubic. Tables are updated
//! as arcs are added, also through the loops that empty rules make. States are built when first reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::binary::{Binary, Join, PartId, Spans};
use crate::base::{Diagnostic, Id, IdVec, Limit, define_id};
use crate::chart::packer::check_size;
use crate::chart::trace::{Cause, Tracer};
use crate::chart::{Job, Label};
use crate::grammar::{CoreId, Cores, Item, RuleId, Symbol};

define_id!(VertexId);

struct State {
    /// For each distance, the items with that many symbols before the dot, and what they build.
    levels: Vec<Level>,
}

#[derive(Clone, Default)]
struct Level {
    rules: Vec<RuleId>,
    joins: Vec<Join>,
}

struct Vertex {
    state: CoreId,
    position: u32,
    /// By distance. At distance 0 is the vertex itself.
    ancestors: Vec<Vec<VertexId>>,
    /// Vertices at the same position with an arc to this one. Only their tables can still depend on this one's.
    above: Vec<VertexId>,
}

enum Task {
    /// From a vertex to the one below it on the stack.
    Arc(VertexId, VertexId),
    Ancestor {
        vertex: VertexId,
        distance: usize,
        ancestor: VertexId,
    },
}

pub(super) fn parse<'a>(
    binary: &'a Binary,
    cores: Cores<'a>,
    job: Job<'_>,
    tracer: impl Tracer,
) -> Result<Spans<'a>, Diagnostic> {
    let mut run = Run {
        binary,
        cores,
        tracer,
        spans: Spans::new(binary),
        states: IdVec::default(),
        gotos: FxHashMap::default(),
        vertices: IdVec::default(),
        position: 0,
        next: None,
        tops: FxHashMap::default(),
        arcs: FxHashSet::default(),
        known: FxHashSet::default(),
        tasks: Vec::new(),
        size: 0,
    };
    let first = run.cores.before(job.start);
    run.add_states();
    run.next = job.tokens.first().map(|&token| Binary::token(token));
    run.vertex(first);
    let mut first_top = 0;
    loop {
        while let Some(task) = run.tasks.pop() {
            match task {
                Task::Arc(vertex, below) => run.arc(vertex, below),
                Task::Ancestor { vertex, distance, ancestor } => run.ancestor(vertex, distance, ancestor),
            }
            check_size(run.size + run.spans.size() + run.tracer.size(), job.limits)?;
            job.limits.check(Limit::States, run.states.len())?;
        }
        let Some(token) = run.next else { return Ok(run.spans) };
        run.position += 1;
        run.next = job.tokens.get(run.position as usize).map(|&token| Binary::token(token));
        (run.tops, run.arcs, run.known) = Default::default();
        for top in std::mem::replace(&mut first_top, run.vertices.len())..run.vertices.len() {
            run.push(VertexId::new(top), token);
        }
    }
}

struct Run<'a, T> {
    binary: &'a Binary,
    cores: Cores<'a>,
    tracer: T,
    spans: Spans<'a>,
    states: IdVec<CoreId, State>,
    gotos: FxHashMap<(CoreId, PartId), Option<CoreId>>,
    vertices: IdVec<VertexId, Vertex>,
    position: u32,
    next: Option<PartId>,
    /// The vertices, arcs and table entries of this position.
    tops: FxHashMap<CoreId, VertexId>,
    arcs: FxHashSet<(VertexId, VertexId)>,
    known: FxHashSet<(VertexId, usize, VertexId)>,
    tasks: Vec<Task>,
    /// Items and table entries so far.
    size: usize,
}

impl<T: Tracer> Run<'_, T> {
    /// Makes the levels of each state that is new.
    fn add_states(&mut self) {
        while self.states.len() < self.cores.len() {
            let core = CoreId::new(self.states.len());
            let mut items: Vec<_> = self.cores.reductions(core).into_iter().map(|rule| (rule, 0)).collect();
            items.retain(|&(rule, _)| self.binary.steps[rule].is_empty());
            for item in self.cores.kernel(core) {
                if let Item::Rule { rule, dot } = *item {
                    items.push((rule, dot));
                }
            }
            self.size += items.len();
            let mut levels = vec![Level::default()];
            for (rule, dot) in items {
                levels.resize(levels.len().max(dot as usize + 1), Level::default());
                let level = &mut levels[dot as usize];
                level.rules.push(rule);
                level.joins.extend(self.binary.join(rule, dot).filter(|join| !level.joins.contains(join)));
            }
            self.states.push(State { levels });
        }
    }

    fn goto(&mut self, from: CoreId, part: PartId) -> Option<CoreId> {
        if let Some(&known) = self.gotos.get(&(from, part)) {
            return known;
        }
        let symbol = match self.binary.labels[part] {
            Label::Token(terminal) => Symbol::Terminal(terminal),
            Label::Phrase(phrase) => Symbol::Nonterminal(phrase),
            Label::Prefix => unreachable!("a prefix is on no stack"),
        };
        let to = Some(self.cores.goto(from, symbol)).filter(|&to| !self.cores.kernel(to).is_empty());
        self.add_states();
        self.gotos.insert((from, part), to);
        to
    }

    fn vertex(&mut self, state: CoreId) -> VertexId {
        *self.tops.entry(state).or_insert_with(|| {
            let ancestors = vec![Vec::new(); self.states[state].levels.len()];
            let vertex =
                self.vertices.push(Vertex { state, position: self.position, ancestors, above: Vec::new() });
            self.tasks.push(Task::Ancestor { vertex, distance: 0, ancestor: vertex });
            vertex
        })
    }

    /// Shifts a token, or a reduced phrase, onto the stacks that end in `below`.
    fn push(&mut self, below: VertexId, symbol: PartId) {
        if let Some(state) = self.goto(self.vertices[below].state, symbol) {
            let vertex = self.vertex(state);
            if self.arcs.insert((vertex, below)) {
                self.tasks.push(Task::Arc(vertex, below));
            }
        }
    }

    fn arc(&mut self, vertex: VertexId, below: VertexId) {
        if self.vertices[below].position == self.position {
            self.vertices[below].above.push(vertex);
        }
        for distance in 1..self.vertices[vertex].ancestors.len() {
            for index in 0..self.vertices[below].ancestors[distance - 1].len() {
                let ancestor = self.vertices[below].ancestors[distance - 1][index];
                self.path(vertex, below, distance, ancestor);
            }
        }
    }

    fn ancestor(&mut self, vertex: VertexId, distance: usize, ancestor: VertexId) {
        self.size += 1;
        self.vertices[vertex].ancestors[distance].push(ancestor);
        if distance == 0 {
            self.build(vertex, vertex, 0, vertex);
        }
        for index in 0..self.vertices[vertex].above.len() {
            let above = self.vertices[vertex].above[index];
            if distance + 1 < self.vertices[above].ancestors.len() {
                self.path(above, vertex, distance + 1, ancestor);
            }
        }
        let state = self.vertices[vertex].state;
        for index in 0..self.states[state].levels[distance].joins.len() {
            let join = self.states[state].levels[distance].joins[index];
            if join.rule.is_some() {
                self.push(ancestor, join.parent);
            }
        }
    }

    /// There are paths of `distance` arcs from `vertex` through `below` to `ancestor`.
    fn path(&mut self, vertex: VertexId, below: VertexId, distance: usize, ancestor: VertexId) {
        // A distance at which the state has no item is never asked for.
        if self.states[self.vertices[vertex].state].levels[distance].rules.is_empty() {
            return;
        }
        self.build(vertex, below, distance, ancestor);
        if self.known.insert((vertex, distance, ancestor)) {
            self.tasks.push(Task::Ancestor { vertex, distance, ancestor });
        }
    }

    fn build(&mut self, vertex: VertexId, below: VertexId, distance: usize, ancestor: VertexId) {
        let level = &self.states[self.vertices[vertex].state].levels[distance];
        let (start, split) = (self.vertices[ancestor].position, self.vertices[below].position);
        for &join in &level.joins {
            self.spans.add(join, start, split, self.position);
        }
        for &rule in level.rules.iter().filter(|_| T::RECORDS) {
            let cause = match distance.checked_sub(1).map(|last| self.binary.steps[rule][last].0) {
                None => Cause::Empty,
                Some(last) if matches!(self.binary.labels[last], Label::Token(_)) => Cause::Shift,
                Some(_) => Cause::Goto,
            };
            self.tracer.edge(rule, distance as u32, start, self.position, cause);
        }
    }
}
