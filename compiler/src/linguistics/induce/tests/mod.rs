//! Each pass is held against a listing of all trees, and the learner against grammars that it should find.

mod brute_force;
mod learning;
#[cfg(feature = "cli")]
mod resuming;

use super::*;

fn corpus(lines: &[(&str, usize)]) -> Corpus {
    lines.iter().flat_map(|&(line, times)| std::iter::repeat_n(line.split(' '), times)).collect()
}

/// The rules, without probabilities, sorted.
fn rules(induced: &Induced) -> Vec<String> {
    let mut rules: Vec<_> = induced.grammar.rules.ids().map(|id| induced.grammar.rule_text(id)).collect();
    rules.sort();
    rules
}

/// The paper's basic loop.
fn basic() -> Options {
    Options {
        construction: Construction::All,
        negatives: false,
        reduce: false,
        regroup: false,
        smoothing: Smoothing::Never,
        ..Options::default()
    }
}
