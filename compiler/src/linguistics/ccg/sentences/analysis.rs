//! One derivation: its tree, its meaning and its steps. It is flat, so it is safe at any depth.

use std::fmt::Write;
use std::ops::Range;

use mal_runtime::lambda::{Leaf, Term};

use super::draw::{self, Line};
use crate::base::{Error, Limit};
use crate::linguistics::ccg::base::Base;
use crate::linguistics::ccg::category::{Categories, Category, Notation};
use crate::linguistics::ccg::closed::{Body, Phrase};
use crate::linguistics::ccg::compiled::Compiled;
use crate::linguistics::ccg::meanings;
use crate::linguistics::ccg::schema::Schemas;

/// What the numbers of phrases and rules refer to.
#[derive(Clone, Copy)]
pub(super) enum Names<'a> {
    /// A phrase has the number of its category.
    Base(&'a Categories),
    Compiled(&'a Compiled),
}

impl<'a> Names<'a> {
    fn schemas(self, base: &'a Base) -> &'a Schemas {
        if let Names::Compiled(compiled) = self { &compiled.schemas } else { &base.schemas }
    }

    /// A function of the children's meanings.
    pub fn meaning<T>(self, base: &'a Base, body: Body<T>) -> &'a Term {
        match body {
            Body::Word(entry) => &base.lexicon.entries[entry].meaning,
            Body::Unary(schema, _) | Body::Binary(schema, ..) => &self.schemas(base)[schema].meaning,
        }
    }

    fn label(self, phrase: Phrase) -> String {
        match self {
            Names::Base(table) => table.text(Category(phrase.0), Notation::Label),
            Names::Compiled(compiled) => compiled.names[phrase].clone(),
        }
    }

    pub fn category(self, phrase: Phrase) -> String {
        match self {
            Names::Base(table) => table.text(Category(phrase.0), Notation::Lexicon),
            Names::Compiled(Compiled { categories, closed, .. }) => {
                let label = closed.labels[phrase];
                categories.text(label.category, Notation::Lexicon) + if label.pending { "*" } else { "" }
            }
        }
    }
}

/// One derivation of a sentence.
pub struct Analysis<'a> {
    base: &'a Base,
    names: Names<'a>,
    /// In post-order.
    nodes: Vec<(Phrase, Body<()>)>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(base: &'a Base, names: Names<'a>, nodes: Vec<(Phrase, Body<()>)>) -> Self {
        Self { base, names, nodes }
    }

    /// The tree under `root`, whose nodes `open` gives.
    pub(super) fn unpack<T: Copy>(
        base: &'a Base,
        names: Names<'a>,
        root: T,
        open: impl Fn(T) -> (Phrase, Body<T>),
    ) -> Self {
        let (mut nodes, mut waiting) = (Vec::new(), vec![root]);
        while let Some((phrase, body)) = waiting.pop().map(&open) {
            nodes.push((phrase, body.map(|child| waiting.push(child))));
        }
        nodes.reverse();
        Self::new(base, names, nodes)
    }

    /// In brackets, as `(S (NP John) (S\NP sleeps))`. Within a category, `<` and `>` stand for parentheses.
    pub fn tree(&self) -> String {
        self.tree_over(&self.words())
    }

    /// As `tree`, with the words spelt as given.
    pub(crate) fn tree_over(&self, words: &[&str]) -> String {
        let spans = self.spans();
        // For each word, the phrases that begin there from the inside out, and how many end there.
        let mut brackets = vec![(Vec::new(), 0); words.len()];
        for (&(phrase, _), span) in self.nodes.iter().zip(spans) {
            brackets[span.start].0.push(phrase);
            brackets[span.end - 1].1 += 1;
        }
        let mut tree = String::new();
        for ((opening, closing), word) in brackets.into_iter().zip(words) {
            for &phrase in opening.iter().rev() {
                let _ = write!(tree, "({} ", self.names.label(phrase));
            }
            let _ = write!(tree, "{}{} ", Leaf(word), ")".repeat(closing));
        }
        tree.pop();
        tree
    }

    /// The meaning, in βη-normal form.
    ///
    /// # Errors
    /// If that takes more than [`Limit::ReductionSteps`].
    pub fn meaning(&self) -> Result<Term, Error> {
        self.reduce(&self.nodes)
    }

    /// In the underlined style, with the meaning of each step if the lexicon has semantics.
    ///
    /// # Errors
    /// As for [`Analysis::meaning`], or if the drawing would have more characters than [`Limit::ForestSize`].
    pub fn draw(&self) -> Result<String, Error> {
        Ok(draw::underlined(
            &self.words(),
            &self.lines()?,
            self.base.lexicon.has_semantics,
            &self.base.limits,
        )?)
    }

    /// Children first.
    pub(crate) fn lines(&self) -> Result<Vec<Line>, Error> {
        let (mut lines, mut firsts, mut size) = (Vec::new(), Vec::new(), 0);
        for (index, (&(phrase, body), words)) in self.nodes.iter().zip(self.spans()).enumerate() {
            let first = firsts.drain(firsts.len() - body.children().count()..).next().unwrap_or(index);
            firsts.push(first);
            let rule = body.schema().map(|schema| self.names.schemas(self.base)[schema].name.clone());
            let meaning = self.reduce(&self.nodes[first..=index])?.to_string();
            size += meaning.len() + index - first;
            self.base.limits.check(Limit::ForestSize, size).map_err(draw::too_large)?;
            lines.push(Line {
                words,
                category: self.names.category(phrase),
                rule: rule.unwrap_or_default(),
                meaning,
            });
        }
        Ok(lines)
    }

    fn reduce(&self, nodes: &[(Phrase, Body<()>)]) -> Result<Term, Error> {
        let tree =
            nodes.iter().map(|&(_, body)| (self.names.meaning(self.base, body), body.children().count()));
        Ok(meanings::reduce(tree, &self.base.limits)?)
    }

    fn words(&self) -> Vec<&'a str> {
        let word =
            |&(_, body): &_| if let Body::Word(entry) = body { Some(self.base.word(entry)) } else { None };
        self.nodes.iter().filter_map(word).collect()
    }

    fn spans(&self) -> Vec<Range<usize>> {
        let (mut starts, mut end) = (Vec::new(), 0);
        let span = |&(_, body): &(Phrase, Body<()>)| {
            let start = starts.drain(starts.len() - body.children().count()..).next().unwrap_or(end);
            end += usize::from(matches!(body, Body::Word(_)));
            starts.push(start);
            start..end
        };
        self.nodes.iter().map(span).collect()
    }
}
