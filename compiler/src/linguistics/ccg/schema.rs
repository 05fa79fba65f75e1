//! Rules as patterns with meanings, and the two operations that derive new ones (Wittenburg 1987).

use mal_runtime::lambda::Term;

use super::category::{Categories, Category, Side};
use super::combinator::{Combinator, Kind};
use super::meanings::{lambdas, simplify};
use super::unary::Unary;
use super::unify::{Bindings, Features, Scoped};
use crate::base::{IdVec, define_id};

define_id!(pub(super) SchemaId);

pub(super) type Schemas = IdVec<SchemaId, Schema>;

/// A rule keeps `X`, `Y`, `Z` and `W` when another is merged into it.
const OWN_VARIABLES: u32 = 4;

#[derive(Clone)]
pub(super) struct Schema {
    pub name: String,
    /// One or two, in the order of the sentence.
    pub daughters: Vec<Category>,
    /// Which of them is the primary.
    pub primary: usize,
    pub result: Category,
    /// A function of the daughters' meanings.
    pub meaning: Term,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Binary(Combinator),
    Unary { raises: bool },
    Unfolded { application: SchemaId, composition: SchemaId },
    Merged { rule: SchemaId, daughter: usize, unary: SchemaId },
}

impl Schema {
    pub fn binary(table: &mut Categories, name: &str, combinator: Combinator) -> Self {
        let Combinator { kind, side, crossed } = combinator;
        let [x, y, z] = [0, 1, 2].map(|number| table.variable(number));
        let gap = if crossed { side.opposite() } else { side };
        let (seeker, secondary, result) =
            (table.slash(x, side, y), table.slash(y, gap, z), table.slash(x, gap, z));
        // The meanings of the primary and the secondary, under `extra` more lambdas.
        let inputs = |extra| side.order(Term::variable(extra + 1), Term::variable(extra));
        let ((f, g), z_value) = (inputs(usize::from(kind != Kind::Apply)), Term::variable(0));
        let (primary, secondary, result, meaning) = match kind {
            Kind::Apply => (seeker, y, x, lambdas(2, f.apply(&g))),
            Kind::Compose => (seeker, secondary, result, lambdas(3, f.apply(&g.apply(&z_value)))),
            Kind::Substitute => {
                let meaning = lambdas(3, f.apply(&z_value).apply(&g.apply(&z_value)));
                (table.slash(seeker, gap, z), secondary, result, meaning)
            }
        };
        Self {
            name: name.to_owned(),
            daughters: <[_; 2]>::from(side.order(primary, secondary)).to_vec(),
            primary: usize::from(side == Side::Left),
            result,
            meaning: simplify(meaning),
            origin: Origin::Binary(combinator),
        }
    }

    pub fn unary(rule: &Unary) -> Self {
        Self {
            name: rule.name.clone(),
            daughters: vec![rule.pattern.0],
            primary: 0,
            result: rule.pattern.1,
            meaning: rule.meaning.clone(),
            origin: Origin::Unary { raises: rule.raises },
        }
    }

    /// Unfolds `composition` into the argument of `application`: the functor takes the nearer daughter of the
    /// composition at once, and then wants the farther one.
    pub fn unfold(
        table: &mut Categories,
        schemas: &Schemas,
        application: SchemaId,
        composition: SchemaId,
    ) -> Self {
        let (outer, inner) = (&schemas[application], &schemas[composition]);
        let side = if outer.primary == 0 { Side::Right } else { Side::Left };
        let mut bindings = Bindings::default();
        let argument = Scoped(outer.daughters[1 - outer.primary], 0);
        bindings.unify(table, argument, Scoped(inner.result, OWN_VARIABLES), Features::Ignored);
        let functor = bindings.build(table, Scoped(outer.daughters[outer.primary], 0));
        let (near, far) = side.order(inner.daughters[0], inner.daughters[1]);
        let [near, far] = [near, far].map(|daughter| bindings.build(table, Scoped(daughter, OWN_VARIABLES)));
        let result = bindings.build(table, Scoped(outer.result, 0));

        let (f, near_value) = side.order(Term::variable(2), Term::variable(1));
        let composed = call(&inner.meaning, side.order(near_value, Term::variable(0)));
        Self {
            name: format!("{}p{}", if side == Side::Right { 'f' } else { 'b' }, inner.name),
            daughters: <[_; 2]>::from(side.order(functor, near)).to_vec(),
            primary: outer.primary,
            result: table.slash(result, side, far),
            meaning: simplify(lambdas(3, call(&outer.meaning, side.order(f, composed)))),
            origin: Origin::Unfolded { application, composition },
        }
    }

    /// Merges `unary` into a daughter of `rule`, which then takes the unary rule's input there. The caller has
    /// seen an instance, so the patterns unify.
    pub fn merge(
        table: &mut Categories,
        schemas: &Schemas,
        rule: SchemaId,
        daughter: usize,
        unary: SchemaId,
    ) -> Self {
        let (outer, inner) = (&schemas[rule], &schemas[unary]);
        let offset = outer.daughters.iter().map(|&d| table[d].variables).fold(OWN_VARIABLES, u32::max);
        let mut bindings = Bindings::keeping(offset);
        let replaced = Scoped(outer.daughters[daughter], 0);
        bindings.unify(table, Scoped(inner.result, offset), replaced, Features::Ignored);
        let mut daughters = [0, 1].map(|index| Scoped(outer.daughters[index], 0));
        daughters[daughter] = Scoped(inner.daughters[0], offset);

        let mut values = [Term::variable(1), Term::variable(0)];
        values[daughter] = inner.meaning.clone().apply(&values[daughter]);
        let name = match outer.origin {
            // A raised category has one direction, so it fits only one of `fpfc>` and `fpfc<`.
            Origin::Unfolded { .. }
                if daughter != outer.primary && inner.origin == (Origin::Unary { raises: true }) =>
            {
                format!("{}{}", &outer.name[..2], inner.name)
            }
            _ if daughter == 0 => format!("{}+{}", inner.name, outer.name),
            _ => format!("{}+{}", outer.name, inner.name),
        };
        Self {
            name,
            daughters: daughters.map(|daughter| bindings.build(table, daughter)).to_vec(),
            primary: outer.primary,
            result: bindings.build(table, Scoped(outer.result, 0)),
            meaning: simplify(lambdas(2, call(&outer.meaning, values.into()))),
            origin: Origin::Merged { rule, daughter, unary },
        }
    }

    pub fn combinator(&self) -> Option<Combinator> {
        if let Origin::Binary(combinator) = self.origin { Some(combinator) } else { None }
    }
}

fn call(function: &Term, (left, right): (Term, Term)) -> Term {
    function.clone().apply(&left).apply(&right)
}
