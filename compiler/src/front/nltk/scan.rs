//! Splits a grammar file into tokens. Blanks, comments and the breaks of continued lines give none.

use std::ops::Range;
use std::sync::Arc;

use crate::base::{Diagnostic, Source};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// Without its quotes. NLTK has no escapes.
    Word(&'a str),
    Probability(f64),
    /// Without its `%`.
    Directive(&'a str),
    Arrow,
    Bar,
    /// The end of a line, or of the file.
    End,
}

pub(super) struct Scanner<'a> {
    source: &'a Arc<Source>,
    text: &'a str,
    start: usize,
    position: usize,
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '/')
}

pub(super) fn continues_name(c: char) -> bool {
    starts_name(c) || matches!(c, '^' | '<' | '>' | '-')
}

/// `continues_name` for ASCII, as a table: names are most of a large grammar's bytes.
static NAME_BYTES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'/' | b'^' | b'<' | b'>' | b'-');
        byte += 1;
    }
    table
};

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Arc<Source>) -> Self {
        Self { source, text: &source.text, start: 0, position: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.position == self.text.len()
    }

    /// The bytes of the last token.
    pub fn range(&self) -> Range<usize> {
        self.start..self.position
    }

    /// An error at the last token.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.span(self.range()), "")
    }

    /// Reads on to the start symbol, if the last token begins `Grammar with 3 productions (start state = S)`, as NLTK
    /// prints it over a grammar.
    pub fn printed_start(&mut self) -> Option<&'a str> {
        if &self.text[self.range()] != "Grammar" {
            return None;
        }
        let line = self.text[self.start..self.line_end()].trim_end();
        let (count, rest) = line.strip_prefix("Grammar with ")?.split_once(" productions (start state = ")?;
        let name =
            rest.strip_suffix(')').filter(|name| !name.is_empty() && count.parse::<usize>().is_ok())?;
        self.start += line.len() - rest.len();
        self.position = self.start + name.len();
        Some(name)
    }

    /// Whether the line, from the last token on, has the look of a rule and not of prose.
    pub fn meant_a_rule(&self) -> bool {
        self.text[self.start..self.line_end()].contains(['>', '=', '→', '⟶', '⇒'])
    }

    /// Passes what is left of a faulty line, and the lines that continue it.
    pub fn skip_rule(&mut self) {
        loop {
            self.position = self.line_end();
            if self.is_done()
                || !self.text[..self.position].trim_end_matches([' ', '\t', '\r']).ends_with('\\')
            {
                return;
            }
            self.position += 1;
        }
    }

    /// The next token. `End` stays in place until `next_line`.
    pub fn token(&mut self) -> Result<Token<'a>, Box<Diagnostic>> {
        loop {
            self.start = self.position;
            let rest = &self.text[self.position..];
            let Some(c) = rest.chars().next().filter(|&c| c != '\n') else { return Ok(Token::End) };
            self.position += c.len_utf8();
            return Ok(match c {
                _ if c.is_whitespace() => continue,
                _ if starts_name(c) => Token::Name(self.name(self.start)),
                '#' => {
                    self.position = self.line_end();
                    continue;
                }
                '\\' if self.text[self.position..self.line_end()].trim().is_empty() => {
                    self.position = self.line_end();
                    self.next_line();
                    continue;
                }
                '"' | '\'' => Token::Word(self.enclosed(c as u8, "this word has no closing quote")?),
                '[' => Token::Probability(self.probability()?),
                '|' => Token::Bar,
                '→' | '⟶' => Token::Arrow,
                '-' if rest.starts_with("->") => {
                    self.position += 1;
                    Token::Arrow
                }
                '%' => {
                    self.position = self.text.len() - rest[1..].trim_start_matches([' ', '\t']).len();
                    Token::Directive(self.name(self.position))
                }
                _ => return Err(self.stray(c).into()),
            });
        }
    }

    pub fn next_line(&mut self) {
        self.position = (self.position + 1).min(self.text.len());
    }

    fn line_end(&self) -> usize {
        let rest = &self.text.as_bytes()[self.position..];
        self.position + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    fn name(&mut self, start: usize) -> &'a str {
        loop {
            let rest = &self.text.as_bytes()[self.position..];
            self.position += rest.iter().position(|&byte| !NAME_BYTES[byte as usize]).unwrap_or(rest.len());
            match self.text[self.position..].chars().next() {
                Some(c) if !c.is_ascii() && continues_name(c) => self.position += c.len_utf8(),
                _ => return &self.text[start..self.position],
            }
        }
    }

    /// The text up to `closer`, which must be on this line.
    fn enclosed(&mut self, closer: u8, otherwise: &str) -> Result<&'a str, Box<Diagnostic>> {
        let (from, bytes) = (self.position, self.text.as_bytes());
        match memchr::memchr2(closer, b'\n', &bytes[from..]).map(|length| from + length) {
            Some(end) if bytes[end] == closer => {
                self.position = end + 1;
                Ok(&self.text[from..end])
            }
            _ => {
                self.position = self.line_end();
                let error = self.error(otherwise);
                let curly = self.text[self.range()].contains(['’', '”']);
                Err(if curly { error.note("a curly quote does not close a straight one") } else { error }
                    .into())
            }
        }
    }

    fn probability(&mut self) -> Result<f64, Box<Diagnostic>> {
        let attached = self.text[..self.start].ends_with(continues_name);
        let text = self.enclosed(b']', "this `[` has no closing `]`")?.trim();
        // Only one number fits here, so a comma can only be its decimal mark.
        let number = if text.contains(',') { text.replace(',', ".").parse() } else { text.parse::<f64>() };
        let error = match number {
            Ok(number) if (0.0..=1.0).contains(&number) => return Ok(number.abs()),
            Ok(_) => self.error(format!("the probability {text} is not between 0 and 1")),
            Err(_) if attached || text.contains(['=', '?']) => self
                .error("feature grammars (`.fcfg`) are not supported")
                .help("give each combination of features its own nonterminal, such as `NP_sg` and `NP_pl`"),
            Err(_) => {
                self.error(format!("`{text}` is not a probability")).help("write a number, as in `[0.25]`")
            }
        };
        Err(error.into())
    }

    #[cold]
    fn stray(&self, c: char) -> Diagnostic {
        let rest = &self.text[self.start..];
        let arrows = ["::=", ":=", "=>", "-->", "–>", "—>", "−>", "⇒"];
        if let Some(arrow) = arrows.iter().find(|arrow| rest.starts_with(**arrow)) {
            return self.error(format!("`{arrow}` is not this format's arrow")).help("write `->`");
        }
        match c {
            // `’` is also an apostrophe, so where such a word ends is in doubt.
            '‘' | '’' | '“' | '”' | '„' | '‚' | '«' | '»' | '`' | '´' => self
                .error(format!("`{c}` is a curly or typographic quote"))
                .help("put words between straight quotes, `\"` or `'`; word processors replace them as you type"),
            '(' | ')' | '*' | '+' | '?' | '{' | '}' => self
                .error(format!("unexpected `{c}`"))
                .help("this format has no groups, options or repetition: write out each rule, and quote words"),
            _ => self
                .error(format!("unexpected `{}`", c.escape_debug()))
                .help("words go between quotes; a nonterminal is made of letters, digits and `_ / ^ < > -`"),
        }
    }
}
