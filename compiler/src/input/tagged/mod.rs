//! Tagged text: plain tags, `word/TAG` and CoNLL-U, read as sentences that keep their places.
//!
//! A tag is mapped, then perhaps dropped; then the length limit applies. No sentence that is yielded is empty.

mod conllu;
#[cfg(feature = "cli")]
mod heads;
mod map;
#[cfg(test)]
mod tests;
mod word;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use conllu::write_conllu;
#[cfg(feature = "cli")]
pub(crate) use heads::{check_headed, heads};
pub(crate) use map::TagMap;
pub(crate) use word::{Head, TaggedSentence, Word, range_of};

use crate::base::{Diagnostic, Diagnostics, Error, FxIndexMap, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// A line of tags is a sentence.
    Plain,
    /// A line of `word/TAG` is a sentence.
    Slashed,
    Conllu,
}

impl Format {
    /// Judges by the name, and then by how the text begins.
    pub fn detect(source: &Source) -> Self {
        if source.name.to_ascii_lowercase().ends_with(".conllu") || conllu::begins(&source.text) {
            return Self::Conllu;
        }
        let sample = || source.text.split_whitespace().take(1000);
        let slashed = sample().filter(|token| split(token).is_some()).count();
        if 4 * slashed >= 3 * sample().count() { Self::Slashed } else { Self::Plain }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TagFormat {
    /// For sources that are not CoNLL-U. Detected for each if absent.
    pub format: Option<Format>,
    /// Read CoNLL-U's language-specific tag column, and not the universal one.
    pub xpos: bool,
    pub map: Option<TagMap>,
    pub drop: Vec<String>,
    pub max_length: Option<usize>,
}

/// Splits `word/TAG` at its last slash, so that `1/2/cd` is the word `1/2`. In `a//` the tag is a slash.
/// Both parts are slices of `token`, from which callers tell their place.
pub(crate) fn split(token: &str) -> Option<(&str, &str)> {
    let (word, tag) = match token.strip_suffix("//") {
        Some(word) => (word, &token[token.len() - 1..]),
        None => token.rsplit_once('/')?,
    };
    (!word.is_empty() && !tag.is_empty()).then_some((word, tag))
}

/// Reads the sources of one corpus, and remembers what deserves a warning at its end.
pub(crate) struct Reader<'o> {
    options: &'o TagFormat,
    unmapped: FxIndexMap<String, Span>,
    /// For each tag to drop, whether it was seen.
    dropped: Vec<bool>,
}

impl<'o> Reader<'o> {
    pub fn new(options: &'o TagFormat) -> Self {
        Self { options, unmapped: FxIndexMap::default(), dropped: vec![false; options.drop.len()] }
    }

    /// Hands each sentence to `each`, and stops at the first error.
    pub fn read<'a>(
        &mut self,
        source: &'a Arc<Source>,
        mut each: impl FnMut(TaggedSentence<'a>) -> Result<(), Error>,
    ) -> Result<(), Error>
    where
        'o: 'a,
    {
        let options = self.options;
        let mut prepared = |sentence| self.prepare(sentence).map_or(Ok(()), &mut each);
        match Format::detect(source) {
            Format::Conllu => conllu::read(source, options.xpos, &mut prepared),
            detected => {
                let format = options.format.unwrap_or(detected);
                source.text.lines().try_for_each(|line| prepared(read_line(source, line, format)?))
            }
        }
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) {
        if let Some(first) = self.unmapped.values().next() {
            let tags: Vec<_> = self.unmapped.keys().take(10).map(|tag| format!("`{tag}`")).collect();
            let more = if self.unmapped.len() > tags.len() { ", …" } else { "" };
            let message =
                format!("tags that the tag map lacks are kept as they are: {}{more}", tags.join(", "));
            diagnostics.push(Diagnostic::warning(message).at(first.clone(), ""));
        }
        for (tag, _) in self.options.drop.iter().zip(self.dropped).filter(|(_, seen)| !seen) {
            let warning = Diagnostic::warning(format!("no word has the tag `{tag}`, so none was dropped"));
            diagnostics.push(warning.note("tags are compared exactly, after the tag map"));
        }
    }

    fn prepare<'a>(&mut self, mut sentence: TaggedSentence<'a>) -> Option<TaggedSentence<'a>>
    where
        'o: 'a,
    {
        if let Some(map) = &self.options.map {
            for word in &mut sentence.words {
                if let Some(mapped) = map.get(word.tag) {
                    word.tag = mapped;
                } else if !self.unmapped.contains_key(word.tag) {
                    self.unmapped
                        .insert(word.tag.to_owned(), sentence.span.source.span(word.tag_range.clone()));
                }
            }
        }
        if !self.options.drop.is_empty() {
            self.drop_tags(&mut sentence.words);
        }
        (1..=self.options.max_length.unwrap_or(usize::MAX))
            .contains(&sentence.words.len())
            .then_some(sentence)
    }

    /// The dependents of a dropped word pass to its nearest ancestor that stays.
    fn drop_tags(&mut self, words: &mut Vec<Word<'_>>) {
        let mut places = Vec::with_capacity(words.len());
        let mut kept = 0;
        for word in words.iter() {
            let mut stays = true;
            for (tag, seen) in self.options.drop.iter().zip(&mut self.dropped) {
                if tag == word.tag {
                    (stays, *seen) = (false, true);
                }
            }
            places.push(stays.then_some(kept));
            kept += usize::from(stays);
        }
        let heads: Vec<_> = words.iter().map(|word| word.head).collect();
        let renumbered = |mut head| {
            // The bound ends a cycle of dropped words.
            for _ in 0..=heads.len() - kept {
                let Head::Word(at) = head else { return head };
                match places[at] {
                    Some(place) => return Head::Word(place),
                    None => head = heads[at],
                }
            }
            Head::Unknown
        };
        let mut stays = places.iter().map(Option::is_some);
        words.retain(|_| stays.next() == Some(true));
        words.iter_mut().for_each(|word| word.head = renumbered(word.head));
    }
}

fn read_line<'a>(
    source: &'a Arc<Source>,
    line: &'a str,
    format: Format,
) -> Result<TaggedSentence<'a>, Error> {
    let word = |token: &'a str| {
        let parts = if format == Format::Plain { Some((token, token)) } else { split(token) };
        let (_, tag) = parts.ok_or_else(|| {
            Diagnostic::error(format!("`{token}` is not of the form `word/TAG`"))
                .at(source.span(range_of(source, token)), "")
                .help("give every word a tag, or remove the line if it is a title")
        })?;
        let end = range_of(source, token).end;
        Ok(Word { tag_range: end - tag.len()..end, tag, head: Head::Unknown })
    };
    let words = line.split_whitespace().map(word).collect::<Result<Vec<_>, Error>>()?;
    Ok(TaggedSentence { words, span: source.span(range_of(source, line.trim())) })
}
