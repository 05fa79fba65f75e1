//! The binary base combinators, and the sets of combinators that users choose.
//!
//! The primary input of a rule is the functor whose result the output has. The other is the secondary.

use std::fmt;
use std::str::FromStr;

use super::category::{Categories, Category, Functor, Marks, Side};
use super::unify::{Bindings, Features, Scoped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    /// `X/Y  Y ⇒ X`
    Apply,
    /// `X/Y  Y/Z ⇒ X/Z`
    Compose,
    /// `(X/Y)/Z  Y/Z ⇒ X/Z`
    Substitute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Combinator {
    pub kind: Kind,
    /// Where the secondary lies.
    pub side: Side,
    /// Whether `Z` lies on the other side.
    pub crossed: bool,
}

const fn binary(kind: Kind, side: Side, crossed: bool) -> Option<Combinator> {
    Some(Combinator { kind, side, crossed })
}

/// All that a list may name. The unary ones are defined in `unary`.
const NAMED: [(&str, Option<Combinator>); 14] = [
    ("fa>", binary(Kind::Apply, Side::Right, false)),
    ("fa<", binary(Kind::Apply, Side::Left, false)),
    ("fc>", binary(Kind::Compose, Side::Right, false)),
    ("fc<", binary(Kind::Compose, Side::Left, false)),
    ("fx>", binary(Kind::Compose, Side::Right, true)),
    ("fx<", binary(Kind::Compose, Side::Left, true)),
    ("fs>", binary(Kind::Substitute, Side::Right, false)),
    ("fs<", binary(Kind::Substitute, Side::Left, false)),
    ("sx>", binary(Kind::Substitute, Side::Right, true)),
    ("sx<", binary(Kind::Substitute, Side::Left, true)),
    ("tr>", None),
    ("tr<", None),
    ("str", None),
    ("top", None),
];

/// A set of base combinators. It parses from `paper`, `nltk`, or names joined by commas or spaces.
///
/// ```
/// let set: mal_compile::ccg::Combinators = "paper, fc<".parse()?;
/// assert_eq!(set.to_string(), "fa>,fa<,fc>,fc<,str,top");
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combinators([bool; NAMED.len()]);

impl Combinators {
    const PAPER: &str = "fa> fa< fc> str top";
    const NLTK: &str = "fa> fa< fc> fc< fx> fx< fs> sx< tr> tr<";

    fn members(&self) -> impl Iterator<Item = (&'static str, Option<Combinator>)> {
        NAMED.into_iter().zip(self.0).filter_map(|(named, chosen)| chosen.then_some(named))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.members().any(|(member, _)| member == name)
    }

    pub(super) fn binary(&self) -> impl Iterator<Item = (&'static str, Combinator)> {
        self.members().filter_map(|(name, combinator)| Some((name, combinator?)))
    }

    fn add(&mut self, list: &str) -> Result<(), String> {
        for name in list.split(|c: char| c == ',' || c.is_whitespace()).filter(|name| !name.is_empty()) {
            match (name, NAMED.iter().position(|(known, _)| *known == name)) {
                (_, Some(index)) => self.0[index] = true,
                ("paper", _) => self.add(Self::PAPER)?,
                ("nltk", _) => self.add(Self::NLTK)?,
                _ => {
                    let known = NAMED.map(|(name, _)| name).join(" ");
                    return Err(format!(
                        "unknown combinator `{name}`; the choices are paper, nltk and {known}"
                    ));
                }
            }
        }
        Ok(())
    }
}

/// NLTK's default rule set.
impl Default for Combinators {
    fn default() -> Self {
        Self(NAMED.map(|(name, _)| Self::NLTK.split(' ').any(|member| member == name)))
    }
}

impl FromStr for Combinators {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut set = Self([false; NAMED.len()]);
        set.add(list)?;
        if set.members().next().is_none() { Err("the list names no combinator".to_owned()) } else { Ok(set) }
    }
}

impl fmt::Display for Combinators {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.members().map(|(name, _)| name).collect::<Vec<_>>().join(","))
    }
}

impl Kind {
    pub const ALL: [Kind; 3] = [Kind::Apply, Kind::Compose, Kind::Substitute];

    /// The `X|Y` of a primary.
    #[inline]
    pub fn seeker(self, table: &Categories, primary: Category) -> Option<Functor> {
        let outer = table.as_functor(primary)?;
        match self {
            Kind::Apply => Some(outer),
            _ if outer.marks.has(Marks::NO_COMPOSING) => None,
            Kind::Compose => Some(outer),
            Kind::Substitute => table.as_functor(outer.result).filter(|_| table.is_primitive(outer.argument)),
        }
    }

    /// The `Y` of a secondary.
    #[inline]
    pub fn offered(self, table: &Categories, secondary: Category) -> Option<Category> {
        match (self, table.as_functor(secondary)) {
            (_, Some(functor)) if functor.marks.has(Marks::FUNCTOR_ONLY) => None,
            (Kind::Apply, _) => Some(secondary),
            (_, functor) => {
                functor.filter(|functor| !functor.marks.has(Marks::NO_COMPOSING)).map(|f| f.result)
            }
        }
    }
}

impl Combinator {
    /// The output, if the rule applies.
    pub fn combine(self, table: &mut Categories, primary: Category, secondary: Category) -> Option<Category> {
        let seeker = self.kind.seeker(table, primary).filter(|seeker| seeker.side == self.side)?;
        let offered = self.kind.offered(table, secondary)?;
        let (mut bindings, offset) = (Bindings::default(), table[primary].variables);
        let exact = self.kind == Kind::Substitute || seeker.marks.has(Marks::EXACT);
        let features = if exact { Features::Exactly } else { Features::AtLeast };
        let mut unify =
            |wanted, offered| bindings.unify(table, Scoped(wanted, 0), Scoped(offered, offset), features);
        if self.kind == Kind::Apply {
            return unify(seeker.argument, offered).then(|| bindings.build(table, Scoped(seeker.result, 0)));
        }

        let (first, second) = (table.as_functor(primary)?, table.as_functor(secondary)?);
        let crosses = |functor: Functor| !functor.marks.has(Marks::NO_CROSSING.with(Marks::PART_NO_CROSSING));
        // `var/var` would give a half-built coordination an unmarked slash, and so make it a conjunct.
        let unmarks = first.marks.has(Marks::COORDINATING) && table[secondary].variables > 0;
        let fits = !unmarks
            && (second.side != self.side) == self.crossed
            && (!self.crossed || crosses(first) && crosses(second))
            && unify(seeker.argument, offered)
            && (self.kind == Kind::Compose
                || first.side == second.side && unify(first.argument, second.argument));
        if !fits {
            return None;
        }
        // Without this, a functor could evade `.` by composing first.
        let inherited =
            if !crosses(first) && crosses(second) { Marks::PART_NO_CROSSING } else { Marks::default() };
        let result = bindings.build(table, Scoped(seeker.result, 0));
        let argument = bindings.build(table, Scoped(second.argument, offset));
        Some(table.functor(Functor {
            result,
            side: second.side,
            marks: second.marks.with(inherited),
            argument,
        }))
    }
}
