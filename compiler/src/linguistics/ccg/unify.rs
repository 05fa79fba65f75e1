//! Matching a wanted category with an offered one, and building the result.

use super::category::{Categories, Category, Functor, Marks, Shape};

/// A category and a number to add to its variables, which keeps them apart from those of another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scoped(pub Category, pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Features {
    /// The offered category may have more, at any depth, as in NLTK.
    AtLeast,
    Exactly,
    /// And so are the marks on slashes.
    Ignored,
}

#[derive(Default)]
pub(super) struct Bindings {
    values: Vec<Option<Scoped>>,
    /// What `_` stands for.
    any: Option<Marks>,
    /// The variables that `build` has met, in order.
    met: Vec<u32>,
}

impl Bindings {
    /// Bindings whose `build` keeps the numbers of the first `count` variables.
    pub fn keeping(count: u32) -> Self {
        Self { met: (0..count).collect::<Vec<_>>(), ..Self::default() }
    }

    pub fn unify(&mut self, table: &Categories, wanted: Scoped, offered: Scoped, features: Features) -> bool {
        let (wanted, offered) = (self.resolve(table, wanted), self.resolve(table, offered));
        match (table[wanted.0].shape, table[offered.0].shape) {
            (Shape::Variable(a), Shape::Variable(b)) if a + wanted.1 == b + offered.1 => true,
            (Shape::Variable(number), _) => self.bind(table, number + wanted.1, offered),
            (_, Shape::Variable(number)) => self.bind(table, number + offered.1, wanted),
            (Shape::Primitive(name, needs), Shape::Primitive(other, has)) => {
                name == other
                    && match features {
                        Features::AtLeast => has == needs || table.features_include(has, needs),
                        Features::Exactly => has == needs,
                        Features::Ignored => true,
                    }
            }
            (Shape::Functor(a), Shape::Functor(b)) => {
                a.side == b.side
                    // As in `bind`: `var\var` would take `and X`, and give its category back unmarked.
                    && !(b.marks.has(Marks::COORDINATING) && table[wanted.0].variables > 0)
                    && (features == Features::Ignored
                        || self.unify_marks(a.marks.written(), b.marks.written()))
                    && self.unify(table, Scoped(a.result, wanted.1), Scoped(b.result, offered.1), features)
                    && self.unify(
                        table,
                        Scoped(a.argument, wanted.1),
                        Scoped(b.argument, offered.1),
                        features,
                    )
            }
            _ => false,
        }
    }

    /// `scoped` with its variables filled in, and those that remain numbered in order of first sight.
    pub fn build(&mut self, table: &mut Categories, scoped: Scoped) -> Category {
        let Scoped(category, offset) = self.resolve(table, scoped);
        let facts = table[category];
        match facts.shape {
            Shape::Variable(number) => {
                let position = self.met.iter().position(|&met| met == number + offset).unwrap_or_else(|| {
                    self.met.push(number + offset);
                    self.met.len() - 1
                });
                table.variable(position as u32)
            }
            Shape::Functor(functor) if facts.variables > 0 || facts.marks.has(Marks::ANY) => {
                let marks = match self.any {
                    Some(any) if functor.marks.has(Marks::ANY) => functor.marks.unwritten().with(any),
                    _ => functor.marks,
                };
                let result = self.build(table, Scoped(functor.result, offset));
                let argument = self.build(table, Scoped(functor.argument, offset));
                table.functor(Functor { result, marks, argument, ..functor })
            }
            _ => category,
        }
    }

    fn unify_marks(&mut self, a: Marks, b: Marks) -> bool {
        if a != b && (a == Marks::ANY || b == Marks::ANY) {
            self.any.get_or_insert(if a == Marks::ANY { b } else { a });
            return true;
        }
        a == b
    }

    fn resolve(&self, table: &Categories, mut scoped: Scoped) -> Scoped {
        while let Shape::Variable(number) = table[scoped.0].shape
            && let Some(&Some(value)) = self.values.get((number + scoped.1) as usize)
        {
            scoped = value;
        }
        scoped
    }

    fn bind(&mut self, table: &Categories, variable: u32, value: Scoped) -> bool {
        // Otherwise `and` would take `and X`, and that again, through ever larger categories.
        if table[value.0].marks.has(Marks::COORDINATING) || self.occurs(table, variable, value) {
            return false;
        }
        self.values.resize(self.values.len().max(variable as usize + 1), None);
        self.values[variable as usize] = Some(value);
        true
    }

    fn occurs(&self, table: &Categories, variable: u32, within: Scoped) -> bool {
        let Scoped(category, offset) = self.resolve(table, within);
        match table[category].shape {
            Shape::Variable(number) => number + offset == variable,
            Shape::Functor(Functor { result, argument, .. }) if table[category].variables > 0 => {
                [result, argument].into_iter().any(|part| self.occurs(table, variable, Scoped(part, offset)))
            }
            _ => false,
        }
    }
}

/// Whether a functor that wants `wanted` takes `offered`.
pub(super) fn accepts(table: &Categories, wanted: Category, offered: Category) -> bool {
    let offered = Scoped(offered, table[wanted].variables);
    Bindings::default().unify(table, Scoped(wanted, 0), offered, Features::AtLeast)
}

/// The most specific category of which both `a` and `b` are instances.
pub(super) fn generalise(table: &mut Categories, a: Category, b: Category) -> Category {
    fn walk(
        table: &mut Categories,
        pair: (Category, Category),
        met: &mut Vec<(Category, Category)>,
    ) -> Category {
        if pair.0 == pair.1 && table[pair.0].variables == 0 {
            return pair.0;
        }
        match (table[pair.0].shape, table[pair.1].shape) {
            (Shape::Functor(a), Shape::Functor(b)) if a.side == b.side => {
                let result = walk(table, (a.result, b.result), met);
                let argument = walk(table, (a.argument, b.argument), met);
                table.functor(Functor { result, argument, ..a })
            }
            (Shape::Primitive(a, _), Shape::Primitive(b, _)) if a == b => table[pair.0].skeleton,
            _ => {
                if !met.contains(&pair) {
                    met.push(pair);
                }
                table.variable(met.iter().take_while(|&&earlier| earlier != pair).count() as u32)
            }
        }
    }
    walk(table, (a, b), &mut Vec::new())
}
