//! A training corpus: tags and nothing else, so that no learner can see a gold head.

use rustc_hash::FxHashMap;

use super::rules::Tag;
use crate::base::{Diagnostic, Diagnostics, Id, Limit, Limits};
#[cfg(feature = "cli")]
use crate::input::tagged::Reader;
#[cfg(feature = "cli")]
use crate::{base::Error, base::Source};

/// Sentences of tags to learn from.
#[derive(Clone, Debug)]
pub struct Corpus {
    pub(super) tags: Tags,
    words: Vec<Tag>,
    ends: Vec<usize>,
    /// For each sentence that was read from a file, the file's place in `files` and the line.
    places: Vec<Option<(u32, u32)>>,
    files: Vec<String>,
}

/// The names of tags. `Tag::ROOT` has none.
#[derive(Clone, Debug)]
pub(super) struct Tags {
    names: Vec<String>,
    ids: FxHashMap<String, Tag>,
    /// Tags that differ only in case are one, spelled as it first was.
    ignore_case: bool,
}

impl Tags {
    pub fn new(ignore_case: bool) -> Self {
        Self { names: vec![String::new()], ids: FxHashMap::default(), ignore_case }
    }

    pub fn intern(&mut self, name: &str) -> Tag {
        self.get(name).unwrap_or_else(|| {
            let tag = Tag::new(self.names.len());
            self.names.push(name.to_owned());
            self.ids.insert(if self.ignore_case { name.to_lowercase() } else { name.to_owned() }, tag);
            tag
        })
    }

    pub fn get(&self, name: &str) -> Option<Tag> {
        if self.ignore_case { self.ids.get(&name.to_lowercase()) } else { self.ids.get(name) }.copied()
    }

    pub fn name(&self, tag: Tag) -> &str {
        &self.names[tag.index()]
    }

    /// The number of tags, with `Tag::ROOT`.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// All but `Tag::ROOT`.
    pub fn all(&self) -> impl Iterator<Item = Tag> + Clone + use<> {
        (1..self.names.len()).map(Tag::new)
    }
}

/// A distinct sentence.
#[derive(Clone, Debug)]
pub(super) struct Example<'c> {
    pub words: &'c [Tag],
    /// Where it occurs in the corpus.
    pub occurrences: Vec<usize>,
}

impl Example<'_> {
    pub fn weight(&self) -> f64 {
        self.occurrences.len() as f64
    }
}

impl Default for Corpus {
    fn default() -> Self {
        Self::new(false)
    }
}

impl Corpus {
    pub(crate) fn new(ignore_case: bool) -> Self {
        let tags = Tags::new(ignore_case);
        Self { tags, words: Vec::new(), ends: Vec::new(), places: Vec::new(), files: Vec::new() }
    }

    /// Adds a sentence, unless it is empty.
    pub fn push(&mut self, tags: impl IntoIterator<Item = impl AsRef<str>>) {
        self.push_at(tags, None);
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether it has no sentence.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Adds the sentences of a source, which need not be kept.
    #[cfg(feature = "cli")]
    pub(crate) fn read(
        &mut self,
        source: &std::sync::Arc<Source>,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        let file = self.files.len() as u32;
        self.files.push(source.name.clone());
        reader.read(source, |sentence| {
            self.push_at(
                sentence.words.iter().map(|word| word.tag),
                Some((file, sentence.span.line() as u32)),
            );
            Ok(())
        })
    }

    fn push_at(&mut self, tags: impl IntoIterator<Item = impl AsRef<str>>, place: Option<(u32, u32)>) {
        let start = self.words.len();
        self.words.extend(tags.into_iter().map(|tag| self.tags.intern(tag.as_ref())));
        if self.words.len() > start {
            self.ends.push(self.words.len());
            self.places.push(place);
        }
    }

    pub(super) fn sentence(&self, index: usize) -> &[Tag] {
        &self.words[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub(super) fn text(&self, index: usize) -> String {
        self.sentence(index).iter().map(|&tag| self.tags.name(tag)).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn place(&self, index: usize) -> String {
        match self.places[index] {
            Some((file, line)) => format!("{}:{line}", self.files[file as usize]),
            None => format!("sentence {}", index + 1),
        }
    }

    /// The distinct sentences among these, shortest first.
    pub(super) fn examples(&self, indices: impl Iterator<Item = usize>) -> Vec<Example<'_>> {
        let (mut examples, mut seen) = (Vec::new(), FxHashMap::default());
        for index in indices {
            let words = self.sentence(index);
            let place = *seen.entry(words).or_insert_with(|| {
                examples.push(Example { words, occurrences: Vec::new() });
                examples.len() - 1
            });
            examples[place].occurrences.push(index);
        }
        examples.sort_by_key(|example| example.words.len());
        examples
    }

    /// Fails if it is empty, and warns of tags that differ only in case.
    pub(super) fn check(&self, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        if self.is_empty() {
            return Err(Diagnostic::error("the corpus holds no sentence to learn from")
                .note("sentences that `--drop-tag` empties, or that pass `--max-length`, do not count"));
        }
        let mut folded = FxHashMap::default();
        let mut names = self.tags.all().map(|tag| self.tags.name(tag));
        if let Some((one, other)) =
            names.find_map(|name| Some((folded.insert(name.to_lowercase(), name)?, name)))
        {
            let warning = Diagnostic::warning(format!("the tags `{one}` and `{other}` differ only in case"));
            diagnostics.push(warning.help("`--ignore-case` reads them as one"));
        }
        Ok(())
    }

    /// Fails if there are too many tags, or a sentence is too long, for rules to be constructed.
    pub(super) fn check_size(&self, limits: &Limits) -> Result<(), Diagnostic> {
        let tags = self.tags.len() - 1;
        limits.check(Limit::InducedRules, tags.saturating_mul(tags)).map_err(|error| {
            error
                .note(format!("the corpus has {tags} distinct tags, and each pair may need a rule"))
                .help("if those are words, tag the text first; `--tag-map` merges tags")
        })?;
        (0..self.len()).try_for_each(|index| {
            let length = self.sentence(index).len();
            check_length(length, limits)
                .map_err(|error| error.note(format!("it is at {}", self.place(index))))
        })
    }
}

/// Where any word may head any other, a chart has about as many edges as the cube of the length.
pub(super) fn check_length(length: usize, limits: &Limits) -> Result<(), Diagnostic> {
    limits.check(Limit::ForestSize, length.saturating_pow(3)).map_err(|error| {
        error
            .note(format!("a sentence has {length} words"))
            .help("put each sentence on its own line, or pass over long ones with `--max-length N`")
    })
}

impl<S: IntoIterator<Item: AsRef<str>>> FromIterator<S> for Corpus {
    fn from_iter<I: IntoIterator<Item = S>>(sentences: I) -> Self {
        let mut corpus = Self::default();
        sentences.into_iter().for_each(|sentence| corpus.push(sentence));
        corpus
    }
}
