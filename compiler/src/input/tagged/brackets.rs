//! Bracketed trees, as the Penn Treebank and NLTK write them.
//!
//! A tree's words have tags if each stands alone in its brackets, as in `(DT the)`, or is written `the/DT`.
//! Otherwise its leaves are taken for tags. A broken tree is reported, and reading goes on with the next.

use std::ops::Range;
use std::sync::Arc;

use mal_runtime::v2::split_tagged as split;

use super::format::{is_remark, without_header};
use super::word::{TRACE, TaggedSentence, Word, range_of};
use crate::base::{Diagnostic, Source};
use crate::grammar::{Bracket, Head};

/// The trees of `source`, or for each that is broken, why. Traces are left out unless `traces`.
pub(super) fn read(
    source: &Arc<Source>,
    traces: bool,
) -> impl Iterator<Item = Result<TaggedSentence<'_>, Diagnostic>> {
    blocks(&source.text).into_iter().flat_map(move |block| {
        let mut reader =
            BlockReader { source, traces, trees: Vec::new(), tree: Tree::default(), open: Vec::new() };
        let fault = reader.read(block).err();
        reader.trees.into_iter().chain(fault.map(Err))
    })
}

/// Cuts the text where a tree begins, so that a missing bracket spoils only one. That is at a `(` as far left as
/// the first one, unless the file does not indent its trees; then it is after a blank line.
fn blocks(text: &str) -> Vec<&str> {
    let text = without_header(text);
    let margin = text.find('(').unwrap_or(0);
    let at_margin =
        cut(text, |line, _| line.find('(').is_some_and(|at| at <= margin && line[..at].trim().is_empty()));
    let is_balanced = |block: &str| block.matches('(').count() == block.matches(')').count();
    let broken = at_margin.iter().filter(|block| !is_balanced(block)).count();
    if 2 * broken <= at_margin.len() {
        return at_margin;
    }
    let paragraphs = cut(text, |_, previous| previous.trim().is_empty());
    if paragraphs.iter().any(|block| block.contains('(') && is_balanced(block)) {
        paragraphs
    } else {
        at_margin
    }
}

/// Cuts before each line of which `begins` holds, given the line before it.
fn cut(text: &str, begins: impl Fn(&str, &str) -> bool) -> Vec<&str> {
    let (mut blocks, mut start, mut end, mut previous) = (Vec::new(), 0, 0, "");
    for line in text.split_inclusive('\n') {
        if end > start && begins(line, previous) {
            blocks.push(&text[start..end]);
            start = end;
        }
        (end, previous) = (end + line.len(), line);
    }
    blocks.push(&text[start..]);
    blocks
}

/// A bracket that is not yet closed.
struct Open {
    start: usize,
    label: Range<usize>,
    first_leaf: usize,
    children: usize,
    has_leaf: bool,
}

impl Open {
    fn bracket(&self) -> Range<usize> {
        self.start..self.start + 1
    }
}

#[derive(Default)]
struct Tree {
    leaves: Vec<Range<usize>>,
    /// Each with whether it holds one leaf and nothing else.
    brackets: Vec<(Bracket, bool)>,
}

struct BlockReader<'a> {
    source: &'a Arc<Source>,
    traces: bool,
    trees: Vec<Result<TaggedSentence<'a>, Diagnostic>>,
    /// The tree that is being read.
    tree: Tree,
    open: Vec<Open>,
}

impl<'a> BlockReader<'a> {
    /// Stops at the first fault that hides where the next tree begins.
    fn read(&mut self, block: &'a str) -> Result<(), Diagnostic> {
        let mut rest = block.trim_start();
        while !rest.is_empty() {
            if self.open.is_empty() && is_remark(rest) {
                rest = rest.split_once('\n').unwrap_or_default().1.trim_start();
                continue;
            }
            let piece = next_piece(rest);
            let range = range_of(self.source, piece);
            rest = rest[piece.len()..].trim_start();
            if piece == "(" {
                let label = if rest.starts_with(['(', ')']) { &rest[..0] } else { next_piece(rest) };
                rest = rest[label.len()..].trim_start();
                self.begin(range.start, range_of(self.source, label));
            } else if piece == ")" {
                self.close(range)?;
            } else {
                self.leaf(range)?;
            }
        }
        self.open.first().map_or(Ok(()), |first| Err(self.broken(first.bracket(), "this is never closed")))
    }

    fn begin(&mut self, start: usize, label: Range<usize>) {
        if let Some(parent) = self.open.last_mut() {
            parent.children += 1;
        }
        self.open.push(Open {
            start,
            label,
            first_leaf: self.tree.leaves.len(),
            children: 0,
            has_leaf: false,
        });
    }

    fn close(&mut self, bracket: Range<usize>) -> Result<(), Diagnostic> {
        let Some(closed) = self.open.pop() else {
            // The trees before it are pieces of one that was closed too soon.
            self.trees.clear();
            return Err(self.broken(bracket, "this closes nothing"));
        };
        if closed.label.is_empty() && !self.open.is_empty() {
            return Err(self.broken(closed.bracket(), "this phrase has no label"));
        }
        let tokens = closed.first_leaf..self.tree.leaves.len();
        if tokens.is_empty() {
            if self.open.is_empty() {
                self.trees.push(Err(self.broken(closed.bracket(), "it has no words")));
            }
            return Ok(());
        }
        let is_tag = closed.has_leaf && closed.children == 1 && !closed.label.is_empty();
        self.tree.brackets.push((Bracket { label: closed.label, tokens }, is_tag));
        if self.open.is_empty() {
            let tree = std::mem::take(&mut self.tree);
            self.trees.push(Ok(sentence(self.source, tree, closed.start..bracket.end)));
        }
        Ok(())
    }

    fn leaf(&mut self, word: Range<usize>) -> Result<(), Diagnostic> {
        let Some(parent) = self.open.last_mut() else {
            // Unless it begins a line, the tree before it was closed too soon.
            if !self.source.text[..word.start].ends_with('\n') {
                self.trees.clear();
            }
            return Err(self.broken(word, "this is outside every bracket"));
        };
        (parent.children, parent.has_leaf) = (parent.children + 1, true);
        if self.traces || self.source.text[parent.label.clone()] != *TRACE {
            self.tree.leaves.push(word);
        }
        Ok(())
    }

    fn broken(&self, range: Range<usize>, cause: &str) -> Diagnostic {
        Diagnostic::warning("this tree is broken").at(self.source.span(range), cause)
    }
}

/// A bracket, or a word.
fn next_piece(text: &str) -> &str {
    let end = text.find(|c: char| c == '(' || c == ')' || c.is_whitespace()).unwrap_or(text.len());
    &text[..end.max(1).min(text.len())]
}

fn sentence(source: &Arc<Source>, tree: Tree, range: Range<usize>) -> TaggedSentence<'_> {
    let Tree { leaves, mut brackets } = tree;
    let word = |form, tag: Range<usize>| Word {
        form,
        tag: &source.text[tag.clone()],
        tag_range: tag,
        head: Head::Unknown,
    };
    let tags: Vec<_> =
        brackets.iter().filter(|(_, is_tag)| *is_tag).map(|(tag, _)| tag.label.clone()).collect();
    let slashed: Option<Vec<_>> = leaves.iter().map(|leaf| split(&source.text[leaf.clone()])).collect();
    let words = if tags.len() == leaves.len() {
        brackets.retain(|(_, is_tag)| !is_tag);
        leaves.into_iter().zip(tags).map(|(form, tag)| word(form, tag)).collect()
    } else if let Some(slashed) = slashed {
        slashed.into_iter().map(|(form, tag)| word(range_of(source, form), range_of(source, tag))).collect()
    } else {
        leaves.into_iter().map(|leaf| word(0..0, leaf)).collect::<Vec<_>>()
    };
    let mut brackets: Vec<_> = brackets.into_iter().map(|(bracket, _)| bracket).collect();
    if brackets.is_empty() {
        brackets.push(Bracket { label: 0..0, tokens: 0..words.len() });
    }
    TaggedSentence { words, brackets, span: source.span(range) }
}
