//! Categories, each stored once, so that equal ones have equal ids.

use rustc_hash::FxHashMap;

use crate::base::{IdVec, Interner, define_id};

define_id!(pub(super) Category);
define_id!(pub(super) NameId);
define_id!(pub(super) FeaturesId);

/// Where a functor finds its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    /// A functor and its argument in the order of the sentence, or the reverse of that.
    pub fn order<T>(self, functor: T, argument: T) -> (T, T) {
        if self == Side::Right { (functor, argument) } else { (argument, functor) }
    }
}

/// A set of restrictions on a slash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Marks(u8);

impl Marks {
    /// `.`
    pub const NO_CROSSING: Self = Self(1);
    /// `,`
    pub const NO_COMPOSING: Self = Self(2);
    /// `_`, which stands for the written marks of the slash that it meets.
    pub const ANY: Self = Self(4);
    const WRITTEN: Self = Self(7);

    // The rest are never written, and play no part in matching.

    /// Composed of a functor that may not cross.
    pub const PART_NO_CROSSING: Self = Self(8);
    /// A slash of a coordinator. No variable stands for a category that has one.
    pub const COORDINATING: Self = Self(16);
    /// The argument may have no features but those asked for. Keeps agreement through type raising.
    pub const EXACT: Self = Self(32);
    /// The phrase is never the secondary input of a rule.
    pub const FUNCTOR_ONLY: Self = Self(64);

    pub fn has(self, marks: Self) -> bool {
        self.0 & marks.0 != 0
    }

    pub fn with(self, marks: Self) -> Self {
        Self(self.0 | marks.0)
    }

    pub fn written(self) -> Self {
        Self(self.0 & Self::WRITTEN.0)
    }

    pub fn unwritten(self) -> Self {
        Self(self.0 & !Self::WRITTEN.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Functor {
    pub result: Category,
    pub side: Side,
    pub marks: Marks,
    pub argument: Category,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Primitive(NameId, FeaturesId),
    /// Numbered from 0 within one category, or within one rule.
    Variable(u32),
    Functor(Functor),
}

/// What is known of a category without walking it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub shape: Shape,
    /// Bounds the depth of every recursion over the category.
    pub slashes: usize,
    /// One more than its highest variable.
    pub variables: u32,
    /// The marks of all its slashes.
    pub marks: Marks,
    /// Itself without features and marks. Categories with no variables match only if their skeletons are equal.
    pub skeleton: Category,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// `((S\NP)/NP)/(S/var)`
    Lexicon,
    /// `S\NP/NP/<S/var>`, which can stand in a bracketed tree.
    Label,
    /// As in a lexicon, with `X`, `Y`, `Z`, `W` for variables.
    Rule,
}

#[derive(Clone, Default)]
pub(super) struct Categories {
    facts: IdVec<Category, Facts>,
    ids: FxHashMap<Shape, Category>,
    names: Interner<NameId, String>,
    /// Each is sorted.
    features: Interner<FeaturesId, Vec<String>>,
}

impl std::ops::Index<Category> for Categories {
    type Output = Facts;

    #[inline]
    fn index(&self, category: Category) -> &Facts {
        &self.facts[category]
    }
}

impl Categories {
    pub fn primitive(&mut self, name: &str, mut features: Vec<String>) -> Category {
        features.sort();
        features.dedup();
        let shape = Shape::Primitive(self.names.intern(name.to_owned()), self.features.intern(features));
        self.intern(shape)
    }

    pub fn variable(&mut self, number: u32) -> Category {
        self.intern(Shape::Variable(number))
    }

    /// A functor with an unmarked slash.
    pub fn slash(&mut self, result: Category, side: Side, argument: Category) -> Category {
        self.functor(Functor { result, side, marks: Marks::default(), argument })
    }

    pub fn functor(&mut self, functor: Functor) -> Category {
        self.intern(Shape::Functor(functor))
    }

    #[inline]
    pub fn as_functor(&self, category: Category) -> Option<Functor> {
        if let Shape::Functor(functor) = self[category].shape { Some(functor) } else { None }
    }

    pub fn is_primitive(&self, category: Category) -> bool {
        matches!(self[category].shape, Shape::Primitive(..))
    }

    pub fn features_include(&self, offered: FeaturesId, wanted: FeaturesId) -> bool {
        self.features[wanted].iter().all(|feature| self.features[offered].binary_search(feature).is_ok())
    }

    fn intern(&mut self, shape: Shape) -> Category {
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
        let (bare, slashes, variables, marks) = match shape {
            Shape::Primitive(name, _) => {
                (Shape::Primitive(name, self.features.intern(vec![])), 0, 0, Marks(0))
            }
            Shape::Variable(number) => (shape, 0, number + 1, Marks(0)),
            Shape::Functor(Functor { result, side, marks, argument }) => {
                let (result, argument) = (self[result], self[argument]);
                let bare =
                    Functor { result: result.skeleton, side, marks: Marks(0), argument: argument.skeleton };
                (
                    Shape::Functor(bare),
                    result.slashes.saturating_add(argument.slashes).saturating_add(1),
                    result.variables.max(argument.variables),
                    marks.with(result.marks).with(argument.marks),
                )
            }
        };
        let skeleton = if bare == shape { Category(self.facts.len() as u32) } else { self.intern(bare) };
        let category = self.facts.push(Facts { shape, slashes, variables, marks, skeleton });
        self.ids.insert(shape, category);
        category
    }

    pub fn text(&self, category: Category, notation: Notation) -> String {
        let mut text = String::new();
        self.write(category, notation, false, &mut text);
        text
    }

    fn write(&self, category: Category, notation: Notation, enclose: bool, text: &mut String) {
        match self[category].shape {
            Shape::Primitive(name, features) => {
                text.push_str(&self.names[name]);
                if !self.features[features].is_empty() {
                    text.push_str(&format!("[{}]", self.features[features].join(",")));
                }
            }
            Shape::Variable(number) => {
                const LETTERS: [&str; 7] = ["X", "Y", "Z", "W", "T", "U", "V"];
                let names: &[&str] = if notation == Notation::Rule { &LETTERS } else { &["var"] };
                text.push_str(names[number as usize % names.len()]);
                if number as usize >= names.len() {
                    text.push_str(&(number as usize / names.len() + 1).to_string());
                }
            }
            Shape::Functor(Functor { result, side, marks, argument }) => {
                let (open, close) = if notation == Notation::Label { ('<', '>') } else { ('(', ')') };
                if enclose {
                    text.push(open);
                }
                self.write(result, notation, notation != Notation::Label, text);
                text.push(if side == Side::Right { '/' } else { '\\' });
                for (mark, sign) in [(Marks::ANY, '_'), (Marks::NO_CROSSING, '.'), (Marks::NO_COMPOSING, ',')]
                {
                    if marks.has(mark) {
                        text.push(sign);
                    }
                }
                self.write(argument, notation, true, text);
                if enclose {
                    text.push(close);
                }
            }
        }
    }
}
