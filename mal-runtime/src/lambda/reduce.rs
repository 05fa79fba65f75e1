//! Reduction to βη-normal form, by Krivine's machine, continued under binders.
//!
//! Nothing is ever substituted: a variable is looked up in an environment. Reduction is in normal order, so it
//! finds the normal form if there is one. A term that uses each variable once takes time linear in its size.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Binder, Part, Scopes, Tag, Term, View};

/// Reduction was stopped because it passed its limit of steps. The term may have no normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepLimit;

impl fmt::Display for StepLimit {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the meaning did not reach a normal form within the limit of reduction steps")
    }
}

impl core::error::Error for StepLimit {}

/// The normal form of a tree of terms, each applied to its children. The tree comes in post-order, each term with
/// its number of children. It gets `steps` for every thousand leaves, so that length alone never fails a sentence.
#[inline]
pub fn reduce<'a>(
    tree: impl IntoIterator<Item = (&'a Term, usize)>,
    steps: usize,
) -> Result<Term, StepLimit> {
    let (mut machine, mut roots, mut leaves) = (Machine::default(), Vec::new(), 0usize);
    for (function, children) in tree {
        let first = machine.children.len();
        machine.children.extend(roots.drain(roots.len() - children..).rev());
        roots.push(Thunk::Call { function, first, end: first + children });
        leaves += usize::from(children == 0);
    }
    machine.steps = steps.saturating_mul(leaves.div_ceil(1000));
    machine.tasks.extend(roots.pop().map(Task::Reduce));
    while let Some(task) = machine.tasks.pop() {
        match task {
            Task::Reduce(thunk) => machine.reduce_head(thunk)?,
            Task::Write(tag) => machine.output.operator(tag),
            Task::Close(binder, variable) => machine.output.close(binder, variable),
        }
    }
    Ok(machine.output.finish())
}

/// A term that has yet to be reduced.
#[derive(Clone, Copy)]
enum Thunk<'a> {
    /// A node of the tree, and its place in `Machine::children`.
    Call {
        function: &'a Term,
        first: usize,
        end: usize,
    },
    Closure(Part<'a>, Environment),
    /// A variable of the result, numbered as `Output::uses` is.
    Variable(usize),
}

/// One more than the index of the innermost frame; 0 is the empty environment.
#[derive(Clone, Copy)]
struct Environment(usize);

enum Task<'a> {
    Reduce(Thunk<'a>),
    Write(Tag),
    Close(Binder, usize),
}

#[derive(Default)]
struct Machine<'a> {
    steps: usize,
    /// Those of each node of the tree, the first child last.
    children: Vec<Thunk<'a>>,
    tasks: Vec<Task<'a>>,
    /// What the head is applied to, the first argument last.
    arguments: Vec<Thunk<'a>>,
    frames: Vec<(Thunk<'a>, Environment)>,
    output: Output,
}

impl<'a> Machine<'a> {
    /// Reduces `thunk` until its head is stuck, and leaves tasks for all that lies below the head.
    #[inline]
    fn reduce_head(&mut self, mut thunk: Thunk<'a>) -> Result<(), StepLimit> {
        loop {
            self.steps = self.steps.checked_sub(1).ok_or(StepLimit)?;
            let (part, environment) = match thunk {
                Thunk::Closure(part, environment) => (part, environment),
                Thunk::Call { function, first, end } => {
                    self.arguments.extend_from_slice(&self.children[first..end]);
                    (function.root(), Environment(0))
                }
                Thunk::Variable(variable) => {
                    self.defer_arguments();
                    self.output.variable(variable);
                    return Ok(());
                }
            };
            thunk = match part.view() {
                View::Variable(index) => self.look_up(environment, index),
                View::Apply(function, argument) => {
                    // Looking a variable up now keeps chains of variables for variables from forming.
                    let argument = match argument.view() {
                        View::Variable(index) => self.look_up(environment, index),
                        _ => Thunk::Closure(argument, environment),
                    };
                    self.arguments.push(argument);
                    Thunk::Closure(function, environment)
                }
                View::Bind(binder, body) => {
                    let value = self.arguments.pop_if(|_| binder == Binder::Lambda).unwrap_or_else(|| {
                        self.defer_arguments();
                        self.tasks.push(Task::Close(binder, self.output.uses.len()));
                        self.output.uses.push(0);
                        Thunk::Variable(self.output.uses.len() - 1)
                    });
                    self.frames.push((value, environment));
                    Thunk::Closure(body, Environment(self.frames.len()))
                }
                View::Not(operand) => {
                    self.defer_arguments();
                    self.tasks.push(Task::Write(Tag::Not));
                    Thunk::Closure(operand, environment)
                }
                View::Connect(connective, left, right) => {
                    self.defer_arguments();
                    self.tasks.push(Task::Write(Tag::Connect(connective)));
                    self.tasks.push(Task::Reduce(Thunk::Closure(right, environment)));
                    Thunk::Closure(left, environment)
                }
                View::Constant(name) => {
                    self.defer_arguments();
                    self.output.constant(name);
                    return Ok(());
                }
            };
        }
    }

    /// The head is no function, so its arguments stay in the result.
    #[inline]
    fn defer_arguments(&mut self) {
        for argument in self.arguments.drain(..) {
            self.tasks.extend([Task::Write(Tag::Apply), Task::Reduce(argument)]);
        }
    }

    #[inline]
    fn look_up(&self, mut environment: Environment, index: usize) -> Thunk<'a> {
        for _ in 0..index {
            environment = self.frames[environment.0 - 1].1;
        }
        self.frames[environment.0 - 1].0
    }
}

/// The normal form so far. Until `finish`, a variable node holds its number in place of an index, since
/// η-reduction removes binders.
#[derive(Default)]
struct Output {
    code: Vec<u64>,
    names: String,
    /// Where each finished subterm that has no parent yet begins.
    firsts: Vec<usize>,
    /// How often each variable occurs.
    uses: Vec<usize>,
    /// The variable of each binder node, in order.
    bound: Vec<usize>,
}

impl Output {
    #[inline]
    fn constant(&mut self, name: &str) {
        self.firsts.push(self.code.len());
        self.code.push(Tag::Constant.encode(self.names.len()));
        self.names.push_str(name);
        self.names.push(' ');
    }

    #[inline]
    fn variable(&mut self, variable: usize) {
        self.firsts.push(self.code.len());
        self.code.push(Tag::Variable.encode(variable));
        self.uses[variable] += 1;
    }

    #[inline]
    fn operator(&mut self, tag: Tag) {
        let last_child = self.firsts[self.firsts.len() - 1];
        if matches!(tag, Tag::Apply | Tag::Connect(_)) {
            self.firsts.pop();
        }
        self.code.push(tag.encode(self.code.len() - last_child));
    }

    #[inline]
    fn close(&mut self, binder: Binder, variable: usize) {
        let applied_to_it = [Tag::Variable.encode(variable), Tag::Apply.encode(1)];
        if binder == Binder::Lambda && self.uses[variable] == 1 && self.code.ends_with(&applied_to_it) {
            self.code.truncate(self.code.len() - applied_to_it.len());
        } else {
            self.operator(Tag::Bind(binder));
            self.bound.push(variable);
        }
    }

    #[inline]
    fn finish(mut self) -> Term {
        let (mut scopes, mut depths) = (Scopes::default(), self.uses);
        for (at, node) in self.code.iter_mut().enumerate().rev() {
            scopes.enter(at, *node);
            match Tag::decode(*node) {
                (Tag::Variable, variable) => {
                    *node = Tag::Variable.encode(scopes.open.len() - depths[variable])
                }
                (Tag::Bind(_), _) => {
                    let variable = self.bound.pop().expect("each binder noted its variable");
                    depths[variable] = scopes.open.len();
                }
                _ => {}
            }
        }
        Term { code: self.code.into(), names: self.names.into() }
    }
}
