//! Comments that give a grammar a treebank's labels and shape, which NLTK's format cannot say.
//!
//! `# mal: label PRP_ PRP$` names what a nonterminal stands for, and `# mal: hidden NP< NP>` lists those that trees
//! leave out. NLTK passes over both.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::{Diagnostic, Diagnostics, Source};
use crate::grammar::GrammarBuilder;

pub(super) const LABEL: &str = "# mal: label ";
pub(super) const HIDDEN: &str = "# mal: hidden ";

/// Obeys the comments of `source`, whose rules `builder` holds. A name that no rule has is passed over.
pub(super) fn apply(source: &Arc<Source>, builder: &mut GrammarBuilder, diagnostics: &mut Diagnostics) {
    if !source.text.contains("# mal: ") {
        return;
    }
    let ids: FxHashMap<_, _> =
        builder.nonterminals.iter().map(|(id, found)| (found.name.clone(), id)).collect();
    let mut places = Vec::new();
    for line in source.text.lines().map(str::trim) {
        let start = line.as_ptr().addr() - source.text.as_ptr().addr();
        let place = || source.span(start..start + line.len());
        if let Some(names) = line.strip_prefix(HIDDEN) {
            for &id in names.split_whitespace().filter_map(|name| ids.get(name)) {
                builder.nonterminals[id].hidden = true;
            }
        } else if let Some(names) = line.strip_prefix(LABEL) {
            let [name, label] = names.split_whitespace().collect::<Vec<_>>()[..] else {
                diagnostics.push(Diagnostic::error("expected a nonterminal and its label").at(place(), ""));
                continue;
            };
            if let Some(&id) = ids.get(name) {
                builder.nonterminals[id].name = label.to_owned();
                places.push((label, place()));
            }
        }
    }
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for nonterminal in builder.nonterminals.values() {
        *uses.entry(&nonterminal.name).or_default() += 1;
    }
    if let Some((label, place)) = places.into_iter().find(|(label, _)| uses.get(label) > Some(&1)) {
        diagnostics
            .push(Diagnostic::error(format!("two nonterminals have the label `{label}`")).at(place, ""));
    }
}
