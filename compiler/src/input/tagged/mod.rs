//! Tagged text: plain tags, `word/TAG`, columns, CoNLL-U and bracketed trees, read as sentences that keep their places.
//!
//! A tag is mapped, then perhaps dropped; then the length limit applies. No sentence that is yielded is empty.

#[cfg(feature = "treebank")]
mod brackets;
#[cfg(feature = "treebank")]
mod classes;
mod columns;
mod conllu;
mod faults;
mod format;
#[cfg(feature = "treebank")]
mod heads;
mod lines;
mod map;
#[cfg(test)]
mod tests;
mod word;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use conllu::write_conllu;
pub(crate) use faults::Faults;
pub(crate) use format::{Format, first_label};
#[cfg(feature = "cli")]
pub(crate) use heads::heads;
pub(crate) use mal_runtime::v2::split_tagged as split;
pub(crate) use map::TagMap;
pub(crate) use word::{TRACE, TaggedSentence, Word, range_of};
#[cfg(feature = "treebank")]
pub(crate) use {
    classes::classify,
    heads::{check_headed, head_place},
};

use crate::base::{Diagnostic, Diagnostics, Error, FxIndexMap, Severity, Source, Span};
use crate::grammar::Bracket;
pub(crate) use crate::grammar::Head;

#[derive(Clone, Debug, Default)]
pub(crate) struct TagFormat {
    /// For sources that would otherwise be taken for plain tags.
    pub format: Option<Format>,
    /// Read CoNLL-U's language-specific tag column, and not the universal one.
    pub xpos: bool,
    pub map: Option<TagMap>,
    pub drop: Vec<String>,
    pub max_length: Option<usize>,
    /// Keep the traces of bracketed trees, as words.
    #[cfg_attr(not(feature = "treebank"), expect(dead_code, reason = "only that feature reads trees"))]
    pub traces: bool,
    /// Leave out a broken sentence of CoNLL-U with a warning, as a broken bracketed tree always is.
    pub lenient: bool,
    /// Have trees show each word under its tag.
    pub shows_words: bool,
}

/// Reads the sources of one corpus, and remembers what deserves a warning at its end.
pub(crate) struct Reader<'o> {
    options: &'o TagFormat,
    unmapped: FxIndexMap<String, Span>,
    /// For each tag to drop, whether it was seen.
    dropped: Vec<bool>,
    faults: Faults,
}

impl<'o> Reader<'o> {
    pub fn new(options: &'o TagFormat) -> Self {
        Self {
            options,
            faults: Faults::default(),
            unmapped: FxIndexMap::default(),
            dropped: vec![false; options.drop.len()],
        }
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
        let format = match Format::detect(source) {
            Format::Plain => options.format.unwrap_or(Format::Plain),
            detected => detected,
        };
        let mut take = |sentence: Result<_, Diagnostic>| match sentence {
            Ok(sentence) => self.prepare(sentence).map_or(Ok(()), &mut each),
            Err(fault) if format == Format::Brackets || (format == Format::Conllu && options.lenient) => {
                self.faults
                    .push(Diagnostic { severity: Severity::Warning, ..fault }.note("the tree is left out"));
                Ok(())
            }
            Err(error) => Err(error.into()),
        };
        match format {
            Format::Conllu => conllu::read(source, options.xpos).try_for_each(take),
            #[cfg(feature = "treebank")]
            Format::Brackets => brackets::read(source, options.traces).try_for_each(take),
            #[cfg(not(feature = "treebank"))]
            Format::Brackets => {
                let error = Diagnostic::error(format!("`{}` holds bracketed trees", source.name));
                Err(error.help("turn on mal-compile's feature `treebank`, or use a `.learned` file").into())
            }
            Format::Columns => columns::read(source).try_for_each(take),
            _ => source.text.lines().try_for_each(|line| take(lines::read(source, line, format))),
        }
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) {
        self.faults.report(diagnostics);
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
            self.drop_tags(&mut sentence);
        }
        (1..=self.options.max_length.unwrap_or(usize::MAX))
            .contains(&sentence.words.len())
            .then_some(sentence)
    }

    /// The dependents of a dropped word pass to its nearest ancestor that stays.
    fn drop_tags(&mut self, TaggedSentence { words, brackets, .. }: &mut TaggedSentence<'_>) {
        let mut places = Vec::with_capacity(words.len());
        let (mut kept, mut kept_before) = (0, vec![0]);
        for word in words.iter() {
            let mut stays = true;
            for (tag, seen) in self.options.drop.iter().zip(&mut self.dropped) {
                if tag == word.tag {
                    (stays, *seen) = (false, true);
                }
            }
            places.push(stays.then_some(kept));
            kept += usize::from(stays);
            kept_before.push(kept);
        }
        brackets.retain_mut(|Bracket { tokens, .. }| {
            *tokens = kept_before[tokens.start]..kept_before[tokens.end];
            tokens.start < tokens.end
        });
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
