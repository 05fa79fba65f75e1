//! Tells the formats of tagged text apart, by a file's name and how it begins.

use mal_runtime::v2::split_tagged;
use rustc_hash::FxHashSet;

use super::{columns, conllu};
use crate::base::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// A line of tags is a sentence.
    Plain,
    /// A line of `word/TAG` is a sentence.
    Slashed,
    /// A line of `word_TAG` is a sentence.
    Underscored,
    /// A line is a word, its tag and perhaps more, and a blank line ends a sentence.
    Columns,
    Conllu,
    Brackets,
}

impl Format {
    pub fn detect(source: &Source) -> Self {
        let (name, text) = (source.name.to_ascii_lowercase(), &source.text);
        let sample: Vec<_> = text.split_whitespace().take(1000).collect();
        let slashed = sample.iter().filter(|token| split_tagged(token).is_some()).count();
        if name.ends_with(".conllu") || conllu::begins(text) {
            Self::Conllu
        } else if name.ends_with(".mrg") || first_label(text).is_some() {
            Self::Brackets
        } else if 4 * slashed >= 3 * sample.len() {
            Self::Slashed
        } else if is_underscored(&sample) {
            Self::Underscored
        } else if columns::begins(text) {
            Self::Columns
        } else {
            Self::Plain
        }
    }

    /// The word and the tag of a token, in a format of one sentence a line. Both are slices of it.
    pub(super) fn split(self, token: &str) -> Option<(&str, &str)> {
        match self {
            Self::Slashed => split_tagged(token),
            Self::Underscored => {
                token.rsplit_once('_').filter(|(word, tag)| !word.is_empty() && !tag.is_empty())
            }
            _ => Some((&token[..0], token)),
        }
    }
}

/// Tags such as `N_sg` have an underscore too. Words differ from them in their case, or by being many.
fn is_underscored(sample: &[&str]) -> bool {
    let pairs: Vec<_> = sample.iter().filter_map(|token| Format::Underscored.split(token)).collect();
    let has_lower = |text: &str| text.contains(char::is_lowercase);
    let by_case = pairs.iter().filter(|(word, tag)| has_lower(word) && !has_lower(tag)).count();
    let (words, tags): (FxHashSet<_>, FxHashSet<_>) = pairs.iter().copied().unzip();
    4 * pairs.len() >= 3 * sample.len() && (2 * by_case > pairs.len() || words.len() > 2 * tags.len().max(25))
}

/// Whether a line outside all brackets is a comment, or part of a Penn Treebank file's notice.
pub(super) fn is_remark(line: &str) -> bool {
    ["*x*", "#", "%", ";"].iter().any(|mark| line.starts_with(mark))
}

/// The text from its first line that is neither blank nor a remark.
pub(super) fn without_header(text: &str) -> &str {
    let is_header = |line: &&str| line.trim().is_empty() || is_remark(line.trim_start());
    &text[text.split_inclusive('\n').take_while(is_header).map(str::len).sum()..]
}

/// If `text` begins as bracketed trees do, its first bracket with a label, such as `(S`.
pub(crate) fn first_label(text: &str) -> Option<&str> {
    let text = without_header(text).trim_start();
    let sample: Vec<_> = text.split_whitespace().take(200).collect();
    let is_label = |token: &&&str| {
        token.starts_with('(') && token.contains(char::is_alphanumeric) && !token.contains('/')
    };
    let closes = sample.iter().any(|token| token.ends_with(')'));
    let is_trees =
        text.starts_with('(') && closes && 8 * sample.iter().filter(is_label).count() >= sample.len();
    sample.iter().take(3).find(is_label).copied().filter(|_| is_trees)
}
