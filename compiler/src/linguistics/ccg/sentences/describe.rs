//! The rules of a compiled grammar, for people to read.

use crate::linguistics::ccg::Rules;
use crate::linguistics::ccg::combinator::{Combinator, Kind};
use crate::linguistics::ccg::compiled::Compiled;
use crate::linguistics::ccg::meanings::simplify;
use crate::linguistics::ccg::schema::{Origin, Schema, SchemaId};
use mal_runtime::lambda::Term;

use crate::base::IdVec;
use crate::linguistics::ccg::category::{Categories, Notation};

/// A rule of the compiled grammar: a derived one, or a base rule and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DerivedRule {
    /// As derivations show it: `fpfc>`.
    pub name: String,
    /// Its inputs, each with a name for its meaning, and its output: `X/(Y/Z):f  Y/W:g => X/(W/Z)`.
    pub rule: String,
    /// The meaning of the output: `\P.f(\x.g(P(x)))`.
    pub meaning: String,
    /// How it was derived, or why it was kept.
    pub origin: String,
    /// How many rules over this lexicon's categories are instances of it.
    pub instances: usize,
}

/// The base rules, then each unfolded rule, then each merged rule that the lexicon has a use for.
pub(super) fn rules(compiled: &Compiled, rules: Rules) -> Vec<DerivedRule> {
    let schemas = &compiled.schemas;
    let mut instances = IdVec::filled(schemas.len(), 0);
    compiled
        .closed
        .productions
        .iter()
        .filter_map(|(_, body)| body.schema())
        .for_each(|id| instances[id] += 1);
    // The rule that merging began with, and the unary rules since.
    let lineage = |mut id: SchemaId| {
        let mut merges = Vec::new();
        while let Origin::Merged { rule, daughter, unary } = schemas[id].origin {
            merges.insert(0, (unary, daughter));
            id = rule;
        }
        (merges.len(), id, merges)
    };
    let is_merged = |id: SchemaId| matches!(schemas[id].origin, Origin::Merged { .. });
    let mut shown: Vec<_> = schemas.ids().filter(|&id| instances[id] > 0 || !is_merged(id)).collect();
    shown.sort_by_cached_key(|&id| lineage(id));

    let describe = |id: SchemaId| {
        let (rule, meaning) = schemas[id].describe(&compiled.categories);
        let in_use = schemas.ids().any(|other| instances[other] > 0 && lineage(other).1 == id);
        let origin =
            if rules == Rules::Base { "base".to_owned() } else { origin(compiled, &schemas[id], in_use) };
        DerivedRule { name: schemas[id].name.clone(), rule, meaning, origin, instances: instances[id] }
    };
    shown.into_iter().map(describe).collect()
}

fn origin(compiled: &Compiled, schema: &Schema, in_use: bool) -> String {
    let name = |id: SchemaId| &compiled.schemas[id].name;
    let text = match schema.origin {
        Origin::Unfolded { application, composition } => {
            let (application, composition) = (name(application), name(composition));
            return format!(
                "{composition} unfolded into the argument of {application}; its output must next take that argument"
            );
        }
        Origin::Merged { rule, daughter, unary } => {
            return format!(
                "{} merged into the {} daughter of {}",
                name(unary),
                ["left", "right"][daughter],
                name(rule)
            );
        }
        Origin::Binary(Combinator { kind: Kind::Apply, .. }) => "base, kept",
        Origin::Binary(Combinator { kind: Kind::Compose, crossed: false, .. }) if in_use => {
            "base, replaced, but kept under normal-form constraints below rules that have no predictive form"
        }
        Origin::Binary(Combinator { kind: Kind::Compose, crossed: false, .. }) => {
            "base, replaced by predictive rules"
        }
        Origin::Binary(_) => "base, has no predictive form, so kept under normal-form constraints",
        Origin::Unary { .. } if in_use => {
            "base, merged into other rules, but kept where it gives the whole sentence"
        }
        Origin::Unary { .. } => "base, merged into other rules",
    };
    text.to_owned()
}

impl Schema {
    /// `X/Y:f  Y:a => X`, and `f(a)`.
    fn describe(&self, table: &Categories) -> (String, String) {
        let (mut functions, mut values) = (["f", "g"].into_iter(), ["a", "b"].into_iter());
        let mut names = vec![""; self.daughters.len()];
        for index in [self.primary, 1 - self.primary].into_iter().take(names.len()) {
            let pool =
                if table.as_functor(self.daughters[index]).is_some() { &mut functions } else { &mut values };
            names[index] = pool.next().unwrap_or_default();
        }
        let text = |category| table.text(category, Notation::Rule);
        let daughters: Vec<_> =
            self.daughters.iter().zip(&names).map(|(&d, name)| format!("{}:{name}", text(d))).collect();
        let meaning = names.iter().fold(self.meaning.clone(), |term, name| term.apply(&Term::constant(name)));
        (format!("{} => {}", daughters.join("  "), text(self.result)), simplify(meaning).to_string())
    }
}
