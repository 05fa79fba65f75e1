//! Writes the declarations of the tokens.

use regex_automata::meta::Regex;

use super::tokens::spelling;
use super::{Writer, attributes};
use crate::base::Span;
use crate::front::lalrpop::syntax::{Conversion, Enumeration, Terminal, tuple};
use crate::front::lalrpop::terminals::{BLANKS, Entry, raw_string, skips_blanks};

impl Writer<'_> {
    pub(super) fn declare_tokens(&mut self) {
        self.blank_line();
        match self.file.enumeration() {
            Some(enumeration) => self.conversions(enumeration),
            None => self.lexer(),
        }
    }

    fn begin_token(&mut self, span: &Span) {
        if self.precedes_rules(span) {
            self.comments_before(span.range.start, "");
        }
        self.output.origins.push((self.output.text.len(), span.clone()));
    }

    fn conversions(&mut self, enumeration: &Enumeration) {
        let location = self.file.location_type().unwrap_or_else(|| {
            let first = enumeration.conversions.first().map(|conversion| &conversion.span);
            self.warn("a .mal parser takes tokens with locations: pass `((), token, ())`", first);
            "()"
        });
        let failure = self.file.declared_error_type().map(|error| format!(" or {error}")).unwrap_or_default();
        self.line(&format!("input {} at {location}{failure};", enumeration.ty));
        for Conversion { cfg, terminal, pattern, span } in &enumeration.conversions {
            self.begin_token(span);
            let (name, types) = (self.tokens.text(terminal), &pattern.types);
            let ty = if types.is_empty() { String::new() } else { format!(": {}", tuple(types)) };
            let field =
                |index| if types.len() == 1 { "value".to_owned() } else { format!("field{}", index + 1) };
            let mut pattern = pattern.fill(field).replace(" value: value", " value");
            // A literal on its own would be a text for the built-in lexer.
            if pattern.starts_with(['\'', '"']) {
                pattern = format!("({pattern})");
            }
            self.line(&format!("{}token {name}{ty} = {pattern};", attributes(cfg)));
        }
    }

    fn lexer(&mut self) {
        let entries = std::mem::take(&mut self.tokens.entries);
        let is_declared = |entry: &Entry| {
            self.file.matches.iter().flatten().any(|item| item.span.range == entry.span.range)
        };
        // A token that a rule writes in place has priority 0.
        let in_place = entries.iter().find(|entry| !is_declared(entry));
        let base = in_place.or(entries.iter().min_by_key(|entry| entry.rank)).map_or(0, |entry| entry.rank);
        let declared: Vec<_> = entries.iter().filter(|entry| is_declared(entry)).collect();
        if skips_blanks(&entries) {
            let rivals = entries.iter().filter(|entry| matches_blank(&entry.text));
            let above_them = rivals.map(|entry| entry.rank - base + 1).max().unwrap_or(0);
            self.line(&format!("{}skip {};", priority(above_them), raw_string(BLANKS)));
        }
        for Entry { rank, text, name, span } in declared {
            self.begin_token(span);
            let start =
                name.as_ref().map_or("skip".to_owned(), |name| format!("token {} =", self.tokens.text(name)));
            self.line(&format!("{}{start} {};", priority(rank - base), spelling(text)));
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
