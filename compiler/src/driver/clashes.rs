//! Tells the `.mal` front end where the rules that it has made conflict, so that it can make others.

use crate::analysis::lr::{Action, Advice, ConflictAnalysis, Effort, Item, Lr0};
use crate::base::Limits;
use crate::front::lang::Clash;
use crate::grammar::Grammar;

/// The conflicts of all the rules, however they are settled.
pub(crate) fn find_clashes(grammar: &Grammar, limits: &Limits) -> Vec<Clash> {
    // A limit that is passed here is passed again, and reported, when the grammar is compiled.
    let Ok(lr0) = Lr0::new(grammar, &grammar.all_rules(), limits) else { return Vec::new() };
    let analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Thorough, limits);
    let mut clashes = Vec::new();
    for conflict in analysis.conflicts() {
        let mut clash = Clash { ending: Vec::new(), within: Vec::new() };
        for action in &conflict.actions {
            if let &Action::Reduce(rule) = action {
                clash.ending.push(rule);
            }
        }
        for item in &analysis.lr0.cores[conflict.core].kernel {
            if let &Item::Rule { rule, .. } = item {
                clash.within.push(rule);
            }
        }
        clashes.push(clash);
    }
    clashes
}
