//! Writes the declarations of the tokens.

use regex_automata::meta::Regex;

use super::tokens::spelling;
use super::{Writer, attributes};
use crate::base::Span;
use crate::front::lalrpop::syntax::{Enumeration, Terminal, tuple};
use crate::front::lalrpop::terminals::{BLANKS, Entry, raw_string, skips_blanks};

impl Writer<'_> {
    pub(super) fn declare_tokens(&mut self) {
        self.blank_line();
        match self.file.enumeration() {
            Some(enumeration) => self.conversions(enumeration),
            None => self.lexer(),
        }
    }

    /// Tokens are declared first, so only those that were written first can take the comments before them.
    fn begin_token(&mut self, span: &Span) {
        if self.file.rules.first().is_some_and(|rule| span.range.start < rule.span.range.start) {
            self.comments_before(span.range.start, "");
        }
        self.output.origins.push((self.output.text.len(), span.clone()));
    }

    fn conversions(&mut self, enumeration: &Enumeration) {
        let external = self.file.external.as_ref();
        let location = external.and_then(|external| external.location.as_deref());
        let failure =
            external.and_then(|external| external.error.as_ref()).map(|error| format!(" or {error}"));
        if location.is_none() {
            let first = enumeration.conversions.first().map(|conversion| &conversion.span);
            self.warn("a .mal parser takes tokens with locations: pass `((), token, ())`", first);
        }
        self.line(&format!(
            "input {} at {}{};",
            enumeration.ty,
            location.unwrap_or("()"),
            failure.unwrap_or_default()
        ));
        for conversion in &enumeration.conversions {
            self.begin_token(&conversion.span);
            let (name, types) = (self.tokens.text(&conversion.terminal), &conversion.pattern.types);
            let ty = if types.is_empty() { String::new() } else { format!(": {}", tuple(types)) };
            let field =
                |index| if types.len() == 1 { "value".to_owned() } else { format!("field{}", index + 1) };
            self.line(&format!(
                "{}token {name}{ty} = {};",
                attributes(&conversion.cfg),
                conversion.pattern.fill(field)
            ));
        }
    }

    fn lexer(&mut self) {
        let entries = std::mem::take(&mut self.tokens.entries);
        let is_declared = |entry: &Entry| {
            self.file.matches.iter().flatten().any(|item| item.span.range == entry.span.range)
        };
        // A token that a rule writes in place has priority 0.
        let in_place = entries.iter().find(|entry| !is_declared(entry));
        let base = in_place
            .or(entries.iter().min_by_key(|entry| entry.precedence))
            .map_or(0, |entry| entry.precedence / 2);
        let declared: Vec<_> = entries.iter().filter(|entry| is_declared(entry)).collect();
        if skips_blanks(&entries) {
            let highest = entries
                .iter()
                .filter(|entry| matches_blank(&entry.text))
                .map(|entry| entry.precedence / 2)
                .max();
            self.line(&format!(
                "{}skip {};",
                priority(highest.map_or(0, |rank| rank - base + 1)),
                raw_string(BLANKS)
            ));
        }
        for Entry { precedence, text, name, span } in declared {
            self.begin_token(span);
            let start =
                name.as_ref().map_or("skip".to_owned(), |name| format!("token {} =", self.tokens.text(name)));
            self.line(&format!("{}{start} {};", priority(precedence / 2 - base), spelling(text)));
        }
        self.tokens.entries = entries;
    }
}

fn priority(rank: i32) -> String {
    if rank == 0 { String::new() } else { format!("#[priority({rank})] ") }
}

/// Whether a token can tie with the blanks that are skipped.
fn matches_blank(text: &Terminal) -> bool {
    let is_match = |regex: Regex| [" ", "  ", "\t", "\n", "\r\n"].iter().any(|blank| regex.is_match(blank));
    match text {
        Terminal::Regex(pattern) => Regex::new(&format!("^(?:{pattern})$")).is_ok_and(is_match),
        Terminal::Quoted(text) => text.trim().is_empty(),
        Terminal::Bare(_) | Terminal::Recovery => false,
    }
}
