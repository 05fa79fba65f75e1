//! What the words of a rejected input are, since they are no sentence.

use crate::grammar::Sentence;
use crate::linguistics::ccg::category::Notation;
use crate::linguistics::ccg::{Ccg, Rules};

/// How many phrases, and how many categories of each, are named.
const MOST: usize = 6;

impl Ccg {
    /// A note on the categories that `sentence` does have, as a whole or in pieces.
    ///
    /// `None` if it is a sentence after all, has an unknown word or passes a limit.
    pub(crate) fn categories_instead(&self, sentence: &Sentence) -> Option<String> {
        // The predictive rules build only what could be part of a sentence.
        let base = self.with_rules(Rules::Base);
        let parse = base.parse_tokens(&sentence.tokens).ok().filter(|parse| !parse.accepted())?;
        let (mut pieces, mut end) = (Vec::new(), sentence.tokens.len());
        while end > 0 {
            let (start, categories) = parse.longest_before(end)?;
            pieces.push((start..end, listed(categories)));
            end = start;
        }
        if let [(_, categories)] = &pieces[..] {
            let wanted = parse.base.lexicon.categories.text(parse.base.start(), Notation::Lexicon);
            return Some(format!("as a whole they are {categories}, and not `{wanted}`"));
        }
        let mut note = "they combine no further than these phrases:".to_owned();
        for (words, categories) in pieces.iter().rev().take(MOST) {
            let words: Vec<_> = words.clone().map(|position| sentence.token_text(position)).collect();
            note += &format!("\n`{}` is {categories}", words.join(" "));
        }
        if pieces.len() > MOST {
            note += &format!("\nand {} more", pieces.len() - MOST);
        }
        (!pieces.is_empty()).then_some(note)
    }
}

/// The simplest first, since the others are mostly raised from them.
fn listed(mut categories: Vec<String>) -> String {
    categories.sort_by_key(String::len);
    let shown: Vec<_> = categories.iter().take(MOST).map(|category| format!("`{category}`")).collect();
    shown.join(" or ") + if categories.len() > MOST { " or others" } else { "" }
}
