//! Rust names for the grammar's symbols.
//!
//! Whatever a symbol is called, its name is a valid identifier and differs from every other. Keywords are
//! avoided by the callers, which always add a prefix or a suffix, except to the variants of `Token`.

use proc_macro2::{Ident, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::base::IdVec;
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Symbol, TerminalId, TerminalKind};

/// Names are cut to this many words, since a front end's name for a group can be as long as the group.
const MOST_WORDS: usize = 6;
/// A group is named after this many of its symbols.
const MOST_GROUP_WORDS: usize = 3;

pub(super) struct Names {
    terminals: IdVec<TerminalId, Name>,
    nonterminals: IdVec<NonterminalId, Name>,
    /// What follows `parse_` for each entry point.
    pub entries: Vec<String>,
}

pub(super) struct Name {
    pub camel: String,
    pub snake: String,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let mut namer = Namer::reserving(&["Self"]);
        let mut terminals: Vec<_> = grammar.terminals.iter().collect();
        // The user chose the names of named tokens, so those are the last to be changed.
        terminals.sort_by_key(|(_, terminal)| match terminal.kind {
            TerminalKind::Reserved => 0,
            TerminalKind::Named => 1,
            TerminalKind::Literal | TerminalKind::Error => 2,
        });
        let mut named = (terminals.into_iter())
            .map(|(id, terminal)| match (id, terminal.kind) {
                (TerminalId::END, _) => (id, namer.name("EndOfInput", false)),
                (TerminalId::UNKNOWN, _) => (id, namer.name("Unknown", false)),
                (_, TerminalKind::Error) => (id, namer.name("Recovered", false)),
                (_, kind) => (id, namer.name(&terminal.name, kind == TerminalKind::Named)),
            })
            .collect::<Vec<_>>();
        named.sort_by_key(|&(id, _)| id);
        let terminals = named.into_iter().map(|(_, name)| name).collect();

        let mut namer = Namer::reserving(&["Self"]);
        let nonterminals =
            grammar.nonterminals.values().iter().map(|n| namer.name(&plain_name(n), false)).collect();
        let mut namer = Namer::reserving(&["Recovering", "WithFallback"]);
        let entry = |&start| namer.name(&grammar.nonterminals[start].name, true).snake;
        Self { terminals, nonterminals, entries: grammar.starts.iter().map(entry).collect::<Vec<_>>() }
    }

    /// Unique among terminals, or among nonterminals.
    pub fn of(&self, symbol: Symbol) -> &Name {
        match symbol {
            Symbol::Terminal(id) => &self.terminals[id],
            Symbol::Nonterminal(id) => &self.nonterminals[id],
        }
    }

    pub fn variant(&self, terminal: TerminalId) -> Ident {
        ident(&self.terminals[terminal].camel)
    }
}

/// What to call a phrase. A front end names its own as they were written, which this turns into words:
/// `(Name Attrib?) ++ ","` is a `Name Attrib list`.
fn plain_name(phrase: &Nonterminal) -> String {
    if !phrase.hidden {
        // The arguments of an instance may be tags, such as `#in`.
        return phrase.name.replace("<#", "<").replace(" #", " ");
    }
    let written = phrase.name.trim_end_matches('\'');
    let separated = [" ++", " **"].iter().filter_map(|operator| written.rsplit_once(operator));
    let item = separated
        .filter(|(_, separator)| !separator.trim_start_matches('?').trim().contains(' '))
        .map(|(item, _)| item)
        .next();
    let words = item.unwrap_or(written).split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).take(MOST_GROUP_WORDS).collect();
    let base = if words.is_empty() { "group".to_owned() } else { words.join(" ") };
    if item.is_some() || written.ends_with(['+', '*']) {
        format!("{base} list")
    } else if written.ends_with('?') {
        format!("optional {base}")
    } else {
        base
    }
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Hands out names that differ in both spellings, by numbering the later ones.
#[derive(Default)]
pub(super) struct Namer {
    taken: FxHashSet<String>,
    numbers: FxHashMap<String, usize>,
}

impl Namer {
    pub fn reserving(names: &[&str]) -> Self {
        let mut namer = Self::default();
        names.iter().for_each(|name| _ = namer.name(name, false));
        namer
    }

    /// Only with `unicode`, for names that the user will type, are letters outside ASCII kept: the lints on
    /// them cannot be allowed in a module.
    pub fn name(&mut self, text: &str, unicode: bool) -> Name {
        let unicode = unicode && !text.is_ascii() && syn::parse_str::<Ident>(text).is_ok();
        self.of_words(words(text, unicode))
    }

    /// A name that is `snake`, which is made of other names, or else that with a number.
    pub fn distinct(&mut self, snake: &str) -> Name {
        self.of_words(snake.split('_').map(str::to_owned).collect())
    }

    fn of_words(&mut self, words: Vec<String>) -> Name {
        let capital = |word: &String| {
            let mut letters = word.chars();
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
        };
        let (camel, snake) = (words.iter().map(capital).collect::<String>(), words.join("_"));
        let number = self.numbers.entry(snake.clone()).or_default();
        loop {
            *number += 1;
            let name = match *number {
                1 => Name { camel: camel.clone(), snake: snake.clone() },
                _ => Name { camel: format!("{camel}{number}"), snake: format!("{snake}_{number}") },
            };
            if !self.taken.contains(&name.camel) && !self.taken.contains(&name.snake) {
                self.taken.extend([name.camel.clone(), name.snake.clone()]);
                return name;
            }
        }
    }
}

/// Splits `text` into lower-case words. There is at least one, and the first starts with a letter.
fn words(text: &str, unicode: bool) -> Vec<String> {
    let letters: Vec<char> = match unicode {
        true => text.nfc().collect::<Vec<_>>(),
        false => text.nfd().filter(|&letter| !is_combining_mark(letter)).collect::<Vec<_>>(),
    };
    let plain = |letter: char| letter.is_ascii_alphanumeric() || (unicode && !letter.is_ascii());
    let has_letters = letters.iter().any(|&letter| plain(letter));
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        if plain(letter) {
            let after_lower = index > 0 && !letters[index - 1].is_uppercase();
            let before_lower = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
            if letter.is_uppercase() && (after_lower || before_lower) {
                words.push(String::new());
            }
            words.last_mut().into_iter().for_each(|word| word.extend(letter.to_lowercase()));
        } else if has_letters && "_- \"'<>(),|".contains(letter) {
            words.push(String::new());
        } else {
            match punctuation(letter) {
                Some(name) => words.extend(name.split(' ').map(str::to_owned)),
                None => words.push(format!("u{:x}", u32::from(letter))),
            }
            words.push(String::new());
        }
    }
    words.retain(|word| !word.is_empty());
    words.truncate(MOST_WORDS);
    if words.first().is_none_or(|word| !word.starts_with(char::is_alphabetic)) {
        words.insert(0, "n".to_owned());
    }
    words
}

fn punctuation(mark: char) -> Option<&'static str> {
    const MARKS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \t\n\r";
    const NAMES: &str = "bang,quote,hash,dollar,percent,ampersand,apostrophe,left paren,right paren,star,plus,\
        comma,minus,dot,slash,colon,semicolon,less,equal,greater,question,at,left bracket,backslash,\
        right bracket,caret,underscore,backtick,left brace,pipe,right brace,tilde,space,tab,newline,return";
    NAMES.split(',').nth(MARKS.find(mark)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phrase_that_a_front_end_made_is_named_in_words() {
        let written =
            [r#"(Name Attrib?) ++ ",""#, "Stat+'", r#"("else" Block)?"#, r#"("+" | "-")"#, r#"(A ** "," B)"#];
        let names = written.map(|name| {
            plain_name(&Nonterminal { name: name.into(), hidden: true, copy_of: None, span: None })
        });
        assert_eq!(names, ["Name Attrib list", "Stat list", "optional else Block", "group", "A B"]);
    }

    #[test]
    fn any_text_gives_a_distinct_identifier() {
        let mut namer = Namer::reserving(&["Self"]);
        let texts = [
            "self", "Self", "_", "*/", "\"", "\\", "más", "mas", "日本", "1st", "", "NP_SBJ", "HTTPGet",
            "mas2",
        ];
        let names = texts.map(|text| namer.name(text, false).camel).join(" ");
        let expected =
            "Self2 Self3 Underscore StarSlash Quote Backslash Mas Mas2 U65e5U672c N1st N NpSbj HttpGet Mas22";
        assert_eq!(names, expected);
        assert_eq!(namer.name("GroßeZahl", true).snake, "große_zahl");
    }
}
