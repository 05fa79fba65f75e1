//! Sentences of words, or of `word/TAG`, with their marks.

use std::sync::Arc;

use mal_runtime::v2::{CLASSES, write_class};
use rustc_hash::{FxHashMap, FxHashSet};

use super::InputFormat;
use super::annotated::annotation;
use crate::base::{Diagnostic, Diagnostics, Error, Source, Span};
use crate::grammar::{Grammar, Language, Mark, NonterminalId, Sentence, TerminalId, TerminalKind, Tokens};
use crate::input::tagged::{self, Format, range_of};

const OPEN: char = '⟦';
const CLOSE: char = '⟧';

/// Looks words up, and names the cause where one is unknown only by its spelling.
pub(super) struct Reader<'a> {
    grammar: &'a Grammar,
    pub options: InputFormat,
    /// The tokens of the user's own stream, which examples call by name.
    named: FxHashMap<String, TerminalId>,
    /// The first terminal for each lower-case text.
    folded: FxHashMap<String, TerminalId>,
    /// Each cause is told once: the remedy is the same for all its words.
    told: FxHashSet<Cause>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause {
    Case,
    Typography,
    Tagged,
    Punctuation,
}

impl<'a> Reader<'a> {
    pub fn new(language: &'a Language, options: InputFormat) -> Self {
        let grammar = &language.grammar;
        let (mut named, mut folded) = (FxHashMap::default(), FxHashMap::default());
        let is_external = matches!(language.tokens, Tokens::External);
        for (id, terminal) in grammar.terminals.iter() {
            match terminal.kind {
                TerminalKind::Literal if is_external => _ = named.entry(terminal.quoted()).or_insert(id),
                TerminalKind::Literal => {}
                TerminalKind::Named if is_external => _ = named.insert(terminal.name.clone(), id),
                _ => continue,
            }
            folded.entry(terminal.name.to_lowercase()).or_insert(id);
        }
        Self { grammar, options, named, folded, told: FxHashSet::default() }
    }

    pub fn start(&self) -> NonterminalId {
        self.options.start.unwrap_or(self.grammar.start())
    }

    /// Adds the sentences of one file.
    pub fn read(
        &mut self,
        source: &Arc<Source>,
        tagged: &mut tagged::Reader<'_>,
        sentences: &mut Vec<Sentence>,
        d: &mut Diagnostics,
    ) -> Result<(), Error> {
        /// More than this many bad lines mean that the file is of another kind.
        const MOST_ERRORS: usize = 10;
        let start = self.start();
        let tagged::TagFormat { map, drop, max_length, .. } = &self.options.tagged;
        let prepared = map.is_some() || !drop.is_empty() || max_length.is_some();
        if self.is_annotated(source) {
            return self.read_tagged(source, tagged, sentences, d);
        }
        if prepared {
            if let Some(at) = source.text.find([OPEN, CLOSE]) {
                let error = Diagnostic::error(
                    "marks cannot be read with `--tag-map`, `--drop-tag` or `--max-length`",
                );
                return Err(error.at(source.span(at..at + OPEN.len_utf8()), "").into());
            }
            return self.read_tagged(source, tagged, sentences, d);
        }
        // Blank lines are skipped, so a file of nothing else is the one way to write the empty sentence.
        let blank = self.options.input && !source.text.is_empty() && source.text.trim().is_empty();
        let mut errors = 0;
        for line in super::lines(source).chain(blank.then(|| source.span(0..0))) {
            match self.sentence(line, start, d) {
                Some(sentence) => sentences.push(sentence),
                None => errors += 1,
            }
            if errors == MOST_ERRORS {
                break;
            }
        }
        d.check()
    }

    fn read_tagged(
        &mut self,
        source: &Arc<Source>,
        tagged: &mut tagged::Reader<'_>,
        sentences: &mut Vec<Sentence>,
        d: &mut Diagnostics,
    ) -> Result<(), Error> {
        let start = self.start();
        let grammar = self.grammar;
        let phrases: FxHashSet<_> =
            grammar.nonterminals.values().iter().map(|found| found.name.as_str()).collect();
        tagged.read(source, |tagged::TaggedSentence { words, brackets, span }| {
            // Where the tags are nonterminals, the words are the terminals.
            let is_phrase = |word: &&tagged::Word<'_>| {
                !word.form.is_empty() && phrases.contains(word.tag) && self.exact(word.tag).is_none()
            };
            let is_lexical = !self.options.tags && 2 * words.iter().filter(is_phrase).count() >= words.len();
            let mut sentence = Sentence::new(Vec::new(), Vec::new(), start, span);
            for word in &words {
                let range = if is_lexical { &word.form } else { &word.tag_range };
                let text = if is_lexical { &source.text[range.clone()] } else { word.tag };
                sentence.tokens.push(self.look_up(text, || source.span(range.clone()), d));
                sentence.ranges.push(range.clone());
            }
            sentence.annotation = annotation(&words, brackets, is_lexical, &self.options.tagged);
            sentences.push(sentence);
            Ok(())
        })
    }

    /// Whether `source` has a format of its own. Sentences too may begin with a bracket, but not with a phrase's name.
    fn is_annotated(&self, source: &Source) -> bool {
        match Format::detect(source) {
            Format::Conllu => true,
            Format::Brackets => tagged::first_label(&source.text).is_none_or(|token| {
                let label = token.split('(').find(|label| !label.is_empty()).unwrap_or_default();
                let is_phrase = |name: &str| self.grammar.has_symbol(name) && self.exact(name).is_none();
                let is_known = is_phrase(label) || label.split(['-', '=']).next().is_some_and(is_phrase);
                self.exact(token).is_none()
                    && (is_known || self.options.tags || ["ROOT", "TOP"].contains(&label))
            }),
            Format::Columns | Format::Underscored => self.options.tags,
            Format::Plain | Format::Slashed => false,
        }
    }

    /// The sentence in `span`. With none, an error has been pushed.
    pub fn sentence(&mut self, span: Span, start: NonterminalId, d: &mut Diagnostics) -> Option<Sentence> {
        let source = span.source.clone();
        let mut sentence = Sentence::new(Vec::new(), Vec::new(), start, span);
        sentence.annotation.shows_words = self.options.tagged.shows_words;
        let mut open: Vec<Mark> = Vec::new();
        let mut rest = source.text[sentence.span.range.clone()].trim_start();
        while !rest.is_empty() {
            let (piece, after) = self.next_piece(rest);
            rest = after;
            let place = || source.span(range_of(&source, piece));
            let position = sentence.tokens.len();
            if !self.is_mark(piece) {
                let word = self.parsed_part(piece).map_err(|error| d.push(error.at(place(), ""))).ok()?;
                sentence.tokens.push(self.look_up(word, place, d));
                sentence.ranges.push(range_of(&source, word));
                if let Some((form, _)) = tagged::split(piece).filter(|_| self.options.tags) {
                    sentence.annotation.forms.push(range_of(&source, form));
                }
            } else if piece.starts_with(OPEN) {
                let (phrase, is_absent) =
                    self.phrase_name(&mut rest).map_err(|error| d.push(error.at(place(), ""))).ok()?;
                open.push(Mark { tokens: position..position, phrase, is_absent, span: place() });
            } else if let Some(mut mark) = open.pop() {
                (mark.tokens.end, mark.span.range.end) = (position, place().range.end);
                sentence.marks.push(mark);
            } else {
                d.push(Diagnostic::error("this `⟧` closes no mark").at(place(), ""));
                return None;
            }
            rest = rest.trim_start();
        }
        if let Some(mark) = open.pop() {
            d.push(Diagnostic::error("this mark is never closed").at(mark.span, "needs a `⟧` on its line"));
            return None;
        }
        Some(sentence)
    }

    /// The terminal for a word or tag.
    fn look_up(&mut self, word: &str, place: impl FnOnce() -> Span, d: &mut Diagnostics) -> TerminalId {
        self.terminal(word).or_else(|| self.class(word)).unwrap_or_else(|| {
            if let Some((cause, label, help)) = self.near_miss(word)
                && self.told.insert(cause)
            {
                d.push(
                    Diagnostic::warning(format!("`{word}` is not in the grammar"))
                        .at(place(), label)
                        .help(help),
                );
            }
            TerminalId::UNKNOWN
        })
    }

    /// Splits off a word or one bracket of a mark. A word of the grammar may hold brackets.
    fn next_piece<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        let word = text.split(char::is_whitespace).next().unwrap_or(text);
        text.split_at(match word.find([OPEN, CLOSE]) {
            Some(0) if self.exact(word).is_none() => OPEN.len_utf8(),
            Some(at) if self.exact(word).is_none() => at,
            _ => word.len(),
        })
    }

    fn is_mark(&self, piece: &str) -> bool {
        piece.starts_with([OPEN, CLOSE]) && self.exact(piece).is_none()
    }

    /// Takes the `Name:` or `!Name:` that may follow an opening bracket, and tells which it was.
    fn phrase_name(&self, rest: &mut &str) -> Result<(Option<NonterminalId>, bool), Diagnostic> {
        let (piece, after) = self.next_piece(rest.trim_start());
        let Some(name) = piece.strip_suffix(':').filter(|name| !name.is_empty()) else {
            return Ok((None, false));
        };
        let find = |name: &str| self.grammar.nonterminals.iter().find(|(_, known)| known.name == name);
        let absent = || Some((find(name.strip_prefix('!')?)?.0, true));
        match find(name).map(|(id, _)| (id, false)).or_else(absent) {
            Some((id, is_absent)) => {
                *rest = after;
                Ok((Some(id), is_absent))
            }
            None if self.parsed_part(piece).is_ok_and(|word| self.terminal(word).is_some()) => {
                Ok((None, false))
            }
            None => Err(Diagnostic::error(format!("this mark names `{name}`, which the grammar lacks"))),
        }
    }

    /// The word itself, or its tag.
    fn parsed_part<'t>(&self, word: &'t str) -> Result<&'t str, Diagnostic> {
        if !self.options.tags {
            return Ok(word);
        }
        tagged::split(word).map(|(_, tag)| tag).ok_or_else(|| {
            Diagnostic::error(format!("`{word}` has no tag"))
                .help("with `--tags`, write each word as `word/TAG`")
        })
    }

    fn exact(&self, word: &str) -> Option<TerminalId> {
        match self.grammar.word(word) {
            TerminalId::UNKNOWN => self.named.get(word).copied(),
            terminal => Some(terminal),
        }
    }

    fn terminal(&self, word: &str) -> Option<TerminalId> {
        self.exact(word).or_else(|| self.options.ignore_case.then(|| self.any_case(word))?)
    }

    /// The narrowest class of `word` that the grammar has, if it asks for classes.
    fn class(&self, word: &str) -> Option<TerminalId> {
        let mut name = String::new();
        (0..CLASSES).filter(|_| self.grammar.has_word_classes()).find_map(|class| {
            write_class(word, class, &mut name);
            self.exact(&name)
        })
    }

    fn any_case(&self, word: &str) -> Option<TerminalId> {
        self.folded.get(&word.to_lowercase()).copied()
    }

    fn near_miss(&self, word: &str) -> Option<(Cause, String, &'static str)> {
        let has = |id: TerminalId| format!("the grammar has `{}`", self.grammar.terminals[id].name);
        let straight = word.replace(['‘', '’'], "'").replace(['“', '”'], "\"").replace(['–', '—', '‑'], "-");
        let bare = word.trim_end_matches(['.', ',', '?', '!', ';', ':']);
        if let Some(id) = self.any_case(word) {
            Some((Cause::Case, has(id), "they differ only in case: `--ignore-case` reads them as one"))
        } else if let Some(id) = self.terminal(&straight) {
            Some((Cause::Typography, has(id), "replace curly quotes and long dashes with plain ones"))
        } else if let Some(id) =
            tagged::split(word).filter(|_| !self.options.tags).and_then(|(_, tag)| self.terminal(tag))
        {
            Some((Cause::Tagged, has(id), "to parse the tags of `word/TAG` text, add `--tags`"))
        } else {
            let help = "words are split at spaces only: put a space before the punctuation";
            self.terminal(bare).map(|id| (Cause::Punctuation, has(id), help))
        }
    }
}
