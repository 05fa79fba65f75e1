//! Writes tokens as text that reads back as those tokens, and reads well: `a + 1 * 2`, not `Name + Num * Num`.

use std::cell::OnceCell;
use std::ops::Range;

use crate::base::Source;
use crate::chart;
use crate::grammar::{Language, NonterminalId, Sentence, TerminalId, TerminalKind, Tokens};
use crate::input::lex::Lexer;

/// Series of texts, one of which suits most named tokens: a first member, how many there are, and a frame.
const SERIES: [(u8, usize, &str); 6] = [
    (b'a', 26, "_"),
    (b'1', 9, "_"),
    (b'A', 26, "_"),
    (b'a', 26, "\"_\""),
    (b'a', 26, "'_'"),
    (b'1', 9, "_.0"),
];

pub(super) struct Speller<'a> {
    language: &'a Language,
    lexer: Option<Lexer>,
    /// For a token that no series suits.
    random: OnceCell<Option<chart::Speller<'a>>>,
}

/// A mark that is still to be written.
#[derive(Clone, PartialEq)]
pub(super) struct Phrase {
    pub tokens: Range<usize>,
    pub name: Option<NonterminalId>,
    pub is_absent: bool,
}

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language) -> Self {
        let lexer = if let Tokens::Lexed(spec) = &language.tokens { Lexer::new(spec).ok() } else { None };
        Self { language, lexer, random: OnceCell::new() }
    }

    /// Where no text gives `tokens`, as with the `!` of recovery, the sentence shows their names.
    pub fn sentence(&self, start: NonterminalId, tokens: &[TerminalId]) -> Sentence {
        self.lexed(start, tokens).unwrap_or_else(|| {
            let (mut text, mut ranges) = (String::new(), Vec::new());
            for &token in tokens {
                let name = &self.language.grammar.terminals[token].name;
                text.push_str(if ranges.is_empty() { "" } else { " " });
                ranges.push(text.len()..text.len() + name.len());
                text.push_str(name);
            }
            let span = Source::new("example", &text).span(0..text.len());
            Sentence::new(tokens.to_vec(), ranges, start, span)
        })
    }

    /// The sentence of `tokens`, if an input can give them.
    pub fn input(&self, start: NonterminalId, tokens: &[TerminalId]) -> Option<Sentence> {
        let is_error =
            |&token: &TerminalId| self.language.grammar.terminals[token].kind == TerminalKind::Error;
        match self.lexer {
            _ if tokens.iter().any(is_error) => None,
            Some(_) => self.lexed(start, tokens),
            None => Some(self.sentence(start, tokens)),
        }
    }

    /// The text of `sentence` with marks around `phrases`, which come children first, if it reads back.
    pub fn marked(&self, sentence: &Sentence, phrases: &[Phrase]) -> Option<String> {
        let (grammar, text) = (&self.language.grammar, self.bracket(sentence, phrases));
        if self.lexer.is_some() {
            let reads_back = |text: &String| {
                self.lex(text, sentence.start).is_some_and(|read| {
                    let marks = read.marks.iter().map(|mark| Phrase {
                        tokens: mark.tokens.clone(),
                        name: mark.phrase,
                        is_absent: mark.is_absent,
                    });
                    read.tokens == sentence.tokens && marks.eq(phrases.iter().cloned())
                })
            };
            // A grammar may skip no blanks.
            return [text.clone(), text.replace(": ", ":")].into_iter().find(reads_back);
        }
        let is_word = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
        let mut terminals = sentence.tokens.iter().map(|&token| &grammar.terminals[token]);
        let mut names = phrases.iter().filter_map(|phrase| phrase.name);
        (terminals.all(|terminal| terminal.kind != TerminalKind::Error && is_word(&terminal.name))
            && names.all(|id| is_word(&grammar.nonterminals[id].name)))
        .then_some(text)
    }

    fn bracket(&self, sentence: &Sentence, phrases: &[Phrase]) -> String {
        let (plain, mut text, mut done) = (sentence.span.text(), String::new(), 0);
        let end = plain.len()..plain.len();
        for (position, range) in sentence.ranges.iter().chain([&end]).enumerate() {
            text.push_str(&plain[done..range.start]);
            for phrase in phrases.iter().rev().filter(|phrase| phrase.tokens.start == position) {
                text.push_str(if phrase.is_absent { "⟦!" } else { "⟦" });
                if let Some(id) = phrase.name {
                    text.push_str(&self.language.grammar.nonterminals[id].name);
                    text.push_str(if phrase.tokens.is_empty() { ":⟧" } else { ": " });
                }
            }
            text.push_str(&plain[range.clone()]);
            let ends_here = |phrase: &&Phrase| phrase.tokens.end == position + 1 && !phrase.tokens.is_empty();
            text.extend(phrases.iter().filter(ends_here).map(|_| '⟧'));
            done = range.end;
        }
        text
    }

    fn lexed(&self, start: NonterminalId, tokens: &[TerminalId]) -> Option<Sentence> {
        self.lexer.as_ref()?;
        let read = |text: &str| self.lex(text, start).filter(|sentence| sentence.tokens == tokens);
        let mut used = [0; SERIES.len()];
        let words: Vec<_> =
            tokens.iter().map(|&token| self.word(token, &mut used)).collect::<Option<Vec<_>>>()?;
        read(&words.join(" ")).or_else(|| read(&words.concat())).or_else(|| read(&self.any_text(tokens)?))
    }

    /// `used` counts the members of each series so far, so that operands can be told apart.
    fn word(&self, token: TerminalId, used: &mut [usize]) -> Option<String> {
        let grammar = &self.language.grammar;
        let gives = |text: &str| self.lex(text, grammar.start()).is_some_and(|read| read.tokens == [token]);
        let terminal = &grammar.terminals[token];
        if terminal.kind == TerminalKind::Literal && gives(&terminal.name) {
            return Some(terminal.name.clone());
        }
        let mut series = SERIES.iter().zip(used);
        let member = series.find_map(|(&(first, count, frame), used)| {
            let member = |index| frame.replace('_', &char::from(first + (index % count) as u8).to_string());
            // One member may be a keyword.
            let index = (*used..*used + 3).find(|&index| gives(&member(index)))?;
            *used = index + 1;
            Some(member(index))
        });
        member.or_else(|| self.any_text(&[token]))
    }

    fn any_text(&self, tokens: &[TerminalId]) -> Option<String> {
        let speller = self.random.get_or_init(|| chart::Speller::new(self.language).ok()).as_ref()?;
        String::from_utf8(speller.text(
            self.language.grammar.start(),
            tokens,
            &mut fastrand::Rng::with_seed(0),
        )?)
        .ok()
    }

    fn lex(&self, text: &str, start: NonterminalId) -> Option<Sentence> {
        let span = Source::new("example", text).span(0..text.len());
        self.lexer.as_ref()?.sentence(&self.language.grammar, span, start).ok()
    }
}
