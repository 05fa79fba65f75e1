//! The driver of the CCG compiler, and its result.

use rustc_hash::FxHashMap;

use super::base::Base;
use super::category::{Categories, Notation};
use super::closed::{Body, Closed, Phrase};
use super::schema::Schemas;
use super::{Rules, closure, normal, predict};
use crate::base::{Diagnostic, IdVec};

pub(super) struct Compiled {
    #[cfg(feature = "parse")]
    pub categories: Categories,
    /// The base grammar's, then the derived ones.
    pub schemas: Schemas,
    /// Has one root, or none if no sentence can be derived.
    pub closed: Closed,
    /// Whether no two derivations differ only by the rules' equations.
    #[cfg(feature = "parse")]
    pub normal: bool,
    /// Distinct: a label, `*` if the phrase is pending, and `~2`, `~3`, … where that is not enough.
    pub names: IdVec<Phrase, String>,
}

pub(super) fn compile(base: &Base, rules: Rules) -> Result<Compiled, Diagnostic> {
    let (mut categories, mut schemas) = (base.lexicon.categories.clone(), base.schemas.clone());
    // Every derivation of the base grammar.
    let closed = closure::close(base, &mut categories)?;
    #[cfg_attr(not(feature = "parse"), expect(unused_variables))]
    let (closed, normal) = if rules == Rules::Base {
        (closed, false)
    } else {
        // One of them for each meaning.
        let (closed, normal) = normal::normalise(base, &closed)?;
        // Each of those, rebuilt with derived rules.
        (predict::predict(base, &mut categories, &mut schemas, closed)?, normal)
    };
    let names = names(&categories, &closed);
    Ok(Compiled {
        #[cfg(feature = "parse")]
        categories,
        schemas,
        closed,
        #[cfg(feature = "parse")]
        normal,
        names,
    })
}

/// The bare label goes to the root, else to a phrase that can be one word.
fn names(categories: &Categories, closed: &Closed) -> IdVec<Phrase, String> {
    let words =
        closed.productions.iter().filter(|(_, body)| matches!(body, Body::Word(_))).map(|word| word.0);
    let (mut names, mut counts) = (IdVec::filled(closed.labels.len(), String::new()), FxHashMap::default());
    for phrase in closed.roots.iter().copied().chain(words).chain(closed.labels.ids()) {
        if names[phrase].is_empty() {
            let label = closed.labels[phrase];
            let name =
                categories.text(label.category, Notation::Label) + if label.pending { "*" } else { "" };
            let count = counts.entry(name.clone()).or_insert(0);
            *count += 1;
            names[phrase] = if *count == 1 { name } else { format!("{name}~{count}") };
        }
    }
    names
}
