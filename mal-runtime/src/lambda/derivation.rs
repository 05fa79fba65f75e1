//! The value of a parser generated from a CCG lexicon.
//!
//! An action only links its children, and the meaning is reduced once, for the whole sentence. That keeps both
//! linear in the sentence's length.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::{StepLimit, Term, reduce};

/// A CCG derivation. It displays as `mal-compile run` prints it: `(S (NP John) (S\NP sleeps))`.
///
/// ```
/// use mal_runtime::lambda::{Derivation, StepLimit};
///
/// fn show(derivation: &Derivation<'_>) -> Result<String, StepLimit> {
///     Ok(format!("{derivation} means {}", derivation.meaning()?))
/// }
/// ```
pub struct Derivation<'input> {
    label: &'static str,
    rule: &'static Rule,
    /// Empty unless this is a lexical entry.
    word: &'input str,
    children: Vec<Self>,
}

/// A combinatory rule or a lexical entry.
pub struct Rule {
    /// Such as `fa>`.
    pub name: &'static str,
    /// A function of the children's meanings.
    pub meaning: Term,
}

/// A word as a bracketed tree shows it, before a closing bracket.
pub struct Leaf<'a>(pub &'a str);

impl fmt::Display for Leaf<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::tree::write_atom(self.0, f)?;
        // NLTK reads `\)` as part of a word.
        f.write_str(if self.0.ends_with('\\') { " " } else { "" })
    }
}

impl<'input> Derivation<'input> {
    #[doc(hidden)]
    #[inline]
    pub fn entry(label: &'static str, rule: &'static Rule, word: &'input str) -> Self {
        Self { label, rule, word, children: Vec::new() }
    }

    #[doc(hidden)]
    #[inline]
    pub fn phrase<const N: usize>(label: &'static str, rule: &'static Rule, children: [Self; N]) -> Self {
        Self { label, rule, word: "", children: children.into() }
    }

    /// The category, spelt as in the tree.
    pub fn label(&self) -> &'static str {
        self.label
    }

    /// The word, if this is a lexical entry.
    pub fn word(&self) -> Option<&'input str> {
        self.children.is_empty().then_some(self.word)
    }

    /// The name of the rule that joined the children, such as `fa>`, if there are any.
    pub fn rule(&self) -> Option<&'static str> {
        (!self.children.is_empty()).then_some(self.rule.name)
    }

    /// The phrases that this one is made of, from left to right.
    pub fn children(&self) -> &[Self] {
        &self.children
    }

    /// The meaning in βη-normal form, within a million reduction steps for every thousand words.
    #[inline]
    pub fn meaning(&self) -> Result<Term, StepLimit> {
        self.meaning_within(1_000_000)
    }

    /// The meaning in βη-normal form, within `steps` reduction steps for every thousand words.
    #[inline]
    pub fn meaning_within(&self, steps: usize) -> Result<Term, StepLimit> {
        let (mut reversed, mut waiting) = (Vec::new(), vec![self]);
        while let Some(phrase) = waiting.pop() {
            reversed.push((&phrase.rule.meaning, phrase.children.len()));
            waiting.extend(&phrase.children);
        }
        reduce(reversed.into_iter().rev(), steps)
    }
}

impl fmt::Display for Derivation<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `None` closes a bracket.
        let (mut waiting, mut open) = (vec![Some(self)], "(");
        while let Some(next) = waiting.pop() {
            let Some(phrase) = next else {
                f.write_str(")")?;
                continue;
            };
            write!(f, "{open}{}", phrase.label)?;
            open = " (";
            if phrase.children.is_empty() {
                write!(f, " {}", Leaf(phrase.word))?;
            }
            waiting.push(None);
            waiting.extend(phrase.children.iter().rev().map(Some));
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Drop for Derivation<'_> {
    /// Without recursion, since a derivation is as deep as its sentence is long.
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
