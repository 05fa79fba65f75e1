//! The sentences that training sets aside, and why.

use std::fmt;

use super::constraints::Allowed;
use super::construct::Possible;
use super::corpus::{Corpus, Tags};
use super::rules::{Rule, Side, Tag};

/// A sentence that was set aside. Displays with its place and the reason.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exception {
    /// Its index in the corpus, from 0.
    pub sentence: usize,
    /// Why it was set aside.
    pub kind: ExceptionKind,
    pub(crate) place: String,
    pub(crate) tags: String,
    pub(crate) reason: String,
}

/// Why a sentence was set aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExceptionKind {
    /// No tree meets the constraints and the limit on a rule's length; or, where a grammar is only retrained,
    /// it has no parse.
    Impossible,
    /// It needs a rule whose probability is under the threshold.
    Rare,
}

impl Exception {
    pub(super) fn new(corpus: &Corpus, sentence: usize, kind: ExceptionKind, reason: String) -> Self {
        Self { sentence, kind, place: corpus.place(sentence), tags: corpus.text(sentence), reason }
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: `{}`: {}", self.place, self.tags, self.reason)
    }
}

/// A sentence by its index, with the rare rule that it needed and that rule's probability, if it has any tree.
pub(super) type SetAside = (usize, Option<(Rule, f64)>);

/// Why no rules can be made for a sentence.
pub(super) fn why_impossible(words: &[Tag], allowed: &Allowed, tags: &Tags, rule_length: usize) -> String {
    let may_be_root = |at: &usize| allowed.allows(Tag::ROOT, Side::Right, words[*at]);
    let has_head = |at: usize| {
        let side = |head| if at < head { Side::Left } else { Side::Right };
        (0..words.len()).any(|head| head != at && allowed.allows(words[head], side(head), words[at]))
    };
    let word = |at: usize| format!("`{}` (word {})", tags.name(words[at]), at + 1);
    let orphans: Vec<_> = (0..words.len()).filter(|&at| !has_head(at)).collect();
    if !(0..words.len()).any(|at| may_be_root(&at)) {
        "the constraints let none of its tags head a sentence".to_owned()
    } else if let Some(&at) = orphans.iter().find(|at| !may_be_root(at)) {
        format!("the constraints let {} depend on none of the other words", word(at))
    } else if let [first, second, ..] = orphans[..] {
        format!(
            "the constraints give no head to {} or {}, and only one can be the root",
            word(first),
            word(second)
        )
    } else if Possible::new(words, allowed, usize::MAX).has_tree() {
        format!("it needs a rule of more than {rule_length} symbols (`--max-rule-length`)")
    } else {
        "the dependencies that the constraints allow make no tree without crossing".to_owned()
    }
}
