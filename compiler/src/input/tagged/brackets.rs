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
    blocks(&source.text).into_iter().flat_map(move |block| match parse(source, block, traces) {
        Ok(trees) => trees.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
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

#[derive(Default)]
struct Tree {
    leaves: Vec<Range<usize>>,
    /// Each with whether it holds one leaf and nothing else.
    brackets: Vec<(Bracket, bool)>,
}

fn parse<'a>(
    source: &'a Arc<Source>,
    block: &'a str,
    traces: bool,
) -> Result<Vec<TaggedSentence<'a>>, Diagnostic> {
    let broken = |range, label| Diagnostic::warning("this tree is broken").at(source.span(range), label);
    let (mut trees, mut tree, mut open) = (Vec::new(), Tree::default(), Vec::<Open>::new());
    let mut rest = block.trim_start();
    while !rest.is_empty() {
        if open.is_empty() && is_remark(rest) {
            rest = rest.split_once('\n').unwrap_or_default().1.trim_start();
            continue;
        }
        let piece = next_piece(rest);
        let range = range_of(source, piece);
        rest = rest[piece.len()..].trim_start();
        if piece == "(" {
            let label = if rest.starts_with(['(', ')']) { &rest[..0] } else { next_piece(rest) };
            rest = rest[label.len()..].trim_start();
            if let Some(parent) = open.last_mut() {
                parent.children += 1;
            }
            let (label, first_leaf) = (range_of(source, label), tree.leaves.len());
            open.push(Open { start: range.start, label, first_leaf, children: 0, has_leaf: false });
        } else if piece == ")" {
            let closed = open.pop().ok_or_else(|| broken(range.clone(), "this closes nothing"))?;
            if closed.label.is_empty() && !open.is_empty() {
                return Err(broken(closed.start..closed.start + 1, "this phrase has no label"));
            }
            let tokens = closed.first_leaf..tree.leaves.len();
            if !tokens.is_empty() {
                let is_tag = closed.has_leaf && closed.children == 1 && !closed.label.is_empty();
                tree.brackets.push((Bracket { label: closed.label, tokens }, is_tag));
            }
            if open.is_empty() {
                trees.push(sentence(source, std::mem::take(&mut tree), closed.start..range.end));
            }
        } else {
            let parent =
                open.last_mut().ok_or_else(|| broken(range.clone(), "this is outside every bracket"))?;
            (parent.children, parent.has_leaf) = (parent.children + 1, true);
            if traces || source.text[parent.label.clone()] != *TRACE {
                tree.leaves.push(range);
            }
        }
    }
    match open.first() {
        Some(first) => Err(broken(first.start..first.start + 1, "this is never closed")),
        None => Ok(trees),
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
