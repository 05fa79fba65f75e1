//! One parse tree with its text, as brackets and as JSON. It is flat, so it is safe at any depth.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

#[cfg(feature = "parse")]
use super::Probability;
use crate::grammar::{Derivation, Grammar, Sentence, Step, Symbol};

/// A tree as `(S (NP n) (VP v))`.
pub(crate) fn brackets(grammar: &Grammar, derivation: &Derivation, sentence: &Sentence) -> String {
    Tree::new(grammar, derivation, sentence).to_string()
}

/// One parse of a sentence.
///
/// Displays in the brackets that `nltk.Tree.fromstring` reads. Within a word or label, `(` and `)` are written
/// `-LRB-` and `-RRB-`, and a blank `_`.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    text: String,
    /// Parents first.
    entries: Vec<Entry>,
    #[cfg(feature = "parse")]
    probability: Option<Probability>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Entry {
    text: Range<usize>,
    words: Range<usize>,
    /// The number of entries in its subtree, with itself.
    size: usize,
    is_word: bool,
}

/// A phrase or word of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Subtree<'a> {
    tree: &'a Tree,
    index: usize,
}

/// A step of a walk through a tree. Only phrases are left.
#[derive(Clone, Copy)]
pub(super) enum Visit<'a> {
    Enter(Subtree<'a>),
    Leave(Subtree<'a>),
}

impl Tree {
    pub(crate) fn new(grammar: &Grammar, derivation: &Derivation, sentence: &Sentence) -> Self {
        let shows_words = sentence.annotation.shows_words && sentence.is_tagged();
        let word = |position| shows_words.then(|| sentence.word(position, true));
        // A token that the lexer inserted has no text, and is shown as in a generated parser's tree.
        let text = |position| match sentence.token_text(position) {
            "" => format!("<missing:{}>", grammar.symbol_text(Symbol::Terminal(sentence.tokens[position])))
                .into(),
            text => text.into(),
        };
        Self::with_tags(grammar, derivation, text, word)
    }

    #[cfg(feature = "parse")]
    pub(super) fn with_words<'a>(
        grammar: &'a Grammar,
        derivation: &Derivation,
        word: impl Fn(usize) -> &'a str,
    ) -> Self {
        Self::with_tags(grammar, derivation, |position| word(position).into(), |_| None)
    }

    /// The children of a hidden nonterminal take its place, unless it is the root. A token that has a word `under`
    /// it is a phrase over that.
    fn with_tags<'a>(
        grammar: &'a Grammar,
        derivation: &Derivation,
        word: impl Fn(usize) -> Cow<'a, str>,
        under: impl Fn(usize) -> Option<&'a str>,
    ) -> Self {
        let (mut text, mut post_order, mut position) = (String::new(), Vec::new(), 0);
        // For each symbol on the parser's stack, its first entry and first word.
        let mut stack = Vec::new();
        for (index, &step) in derivation.0.iter().enumerate() {
            let here = (post_order.len(), position);
            let (first, label) = match step {
                Step::Shift => {
                    position += 1;
                    (here, Some(word(position - 1)))
                }
                Step::Reduce(rule) => {
                    let (rule, is_root) = (&grammar.rules[rule], index + 1 == derivation.0.len());
                    let lhs = &grammar.nonterminals[rule.lhs];
                    let first = stack.drain(stack.len() - rule.rhs.len()..).next().unwrap_or(here);
                    (first, (is_root || !lhs.hidden).then_some(lhs.name.as_str().into()))
                }
            };
            stack.push(first);
            let under = if step == Step::Shift { under(position - 1) } else { None };
            for label in under.into_iter().chain(label.as_deref()) {
                text.push_str(label);
                let size = post_order.len() - first.0 + 1;
                let is_word = step == Step::Shift && size == 1;
                post_order.push(Entry {
                    text: text.len() - label.len()..text.len(),
                    words: first.1..position,
                    size,
                    is_word,
                });
            }
        }
        // Before an entry come those that end before its subtree begins, and its ancestors.
        let (mut entries, mut ancestors) = (vec![Entry::default(); post_order.len()], Vec::new());
        for (index, entry) in post_order.into_iter().enumerate().rev() {
            while ancestors.pop_if(|first| *first > index).is_some() {}
            let first = index + 1 - entry.size;
            entries[first + ancestors.len()] = entry;
            ancestors.push(first);
        }
        Self {
            text,
            entries,
            #[cfg(feature = "parse")]
            probability: Probability::of_tree(grammar, derivation),
        }
    }

    /// The phrase that covers the sentence.
    pub fn root(&self) -> Subtree<'_> {
        Subtree { tree: self, index: 0 }
    }

    /// The product of the probabilities of its rules, if the grammar has them.
    #[cfg(feature = "parse")]
    pub fn probability(&self) -> Option<Probability> {
        self.probability
    }

    /// The tree as JSON: a phrase is `{"label":"NP","start":0,"end":1,"children":[…]}`, and a word a string.
    #[cfg(feature = "parse")]
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        for visit in self.root().walk() {
            let Visit::Enter(node) = visit else {
                json.push_str("]}");
                continue;
            };
            if !json.is_empty() && !json.ends_with('[') {
                json.push(',');
            }
            json.push_str(if node.is_word() { "\"" } else { "{\"label\":\"" });
            for c in node.label().chars() {
                let _ = match c {
                    '"' | '\\' => write!(json, "\\{c}"),
                    '\0'..' ' => write!(json, "\\u{:04x}", u32::from(c)),
                    _ => json.write_char(c),
                };
            }
            json.push('"');
            if !node.is_word() {
                let Range { start, end } = node.span();
                let _ = write!(json, ",\"start\":{start},\"end\":{end},\"children\":[");
            }
        }
        json
    }
}

impl<'a> Subtree<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index]
    }

    /// A phrase's nonterminal, or a word's text.
    pub fn label(self) -> &'a str {
        &self.tree.text[self.entry().text.clone()]
    }

    /// Whether it is a word of the sentence. An empty phrase is not, though it has no children either.
    pub fn is_word(self) -> bool {
        self.entry().is_word
    }

    /// The positions of the words that it covers.
    pub fn span(self) -> Range<usize> {
        self.entry().words.clone()
    }

    /// Its children, from left to right.
    pub fn children(self) -> impl Iterator<Item = Subtree<'a>> {
        let at = move |index| (index < self.end()).then_some(Subtree { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.end()))
    }

    fn end(self) -> usize {
        self.index + self.entry().size
    }

    pub(super) fn walk(self) -> impl Iterator<Item = Visit<'a>> {
        let (mut next, mut open) = (self, Vec::<Self>::new());
        std::iter::from_fn(move || {
            if let Some(phrase) = open.pop_if(|phrase| phrase.end() == next.index) {
                return Some(Visit::Leave(phrase));
            }
            let node = (next.index < self.end()).then_some(next)?;
            if !node.is_word() {
                open.push(node);
            }
            next.index += 1;
            Some(Visit::Enter(node))
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Display for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut after_backslash = false;
        for visit in self.walk() {
            let Visit::Enter(node) = visit else {
                // NLTK reads `\)` as part of a word.
                f.write_str(if std::mem::take(&mut after_backslash) { " )" } else { ")" })?;
                continue;
            };
            f.write_str(if node.index == self.index { "" } else { " " })?;
            f.write_str(if node.is_word() { "" } else { "(" })?;
            f.write_str(if node.label().is_empty() { "_" } else { "" })?;
            for c in node.label().chars() {
                match c {
                    '(' => f.write_str("-LRB-")?,
                    ')' => f.write_str("-RRB-")?,
                    _ => f.write_char(if c.is_whitespace() { '_' } else { c })?,
                }
            }
            after_backslash = node.label().ends_with('\\');
        }
        Ok(())
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
