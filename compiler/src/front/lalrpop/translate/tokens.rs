//! Declares the tokens, and says how rules write each.

use regex_automata::meta::Regex;
use rustc_hash::FxHashMap;

use super::{Writer, attributes, symbols};
use crate::base::{Diagnostic, Span};
use crate::front::lalrpop::nonempty::nonempty;
use crate::front::lalrpop::syntax::{Enumeration, File, Symbol, SymbolKind, Terminal, tuple};
use crate::front::lalrpop::terminals::{BLANKS, Entry, entries, raw_string, skips_blanks};

pub(super) struct Tokens {
    /// The lines of the built-in lexer, as they were written.
    entries: Vec<Entry>,
    /// For the patterns that need a declaration, and for the literals that only conditions read.
    names: FxHashMap<Terminal, String>,
    /// The literals that are arguments of macros.
    pub arguments: Vec<String>,
}

impl Tokens {
    pub fn new(file: &File) -> Result<Self, Diagnostic> {
        let (uses, arguments) = uses(file);
        let mut entries = if file.enumeration().is_some() { Vec::new() } else { entries(file, &uses)? };
        entries.sort_by_key(|entry| entry.span.range.start);
        let conversions = file.enumeration().into_iter().flat_map(|enumeration| &enumeration.conversions);
        let declared = file.matches.iter().flatten().filter_map(|item| item.name.as_ref());
        let declared: Vec<_> = declared.chain(conversions.map(|conversion| &conversion.terminal)).collect();
        let mut names = FxHashMap::default();
        for &terminal in declared.iter().filter(|terminal| matches!(terminal, Terminal::Regex(_))) {
            names.insert(terminal.clone(), format!("Pattern_{}", names.len() + 1));
        }
        for (index, text) in arguments.iter().enumerate() {
            let literal = Terminal::Quoted(text.clone());
            if !declared.contains(&&literal) && !uses.iter().any(|(used, _)| *used == literal) {
                let is_word = syn::parse_str::<syn::Ident>(&format!("x{text}")).is_ok()
                    && text.starts_with(char::is_alphabetic);
                names.insert(literal, if is_word { format!("#{text}") } else { format!("#_{index}") });
            }
        }
        Ok(Self { entries, names, arguments })
    }

    pub fn text(&self, terminal: &Terminal) -> String {
        self.names.get(terminal).cloned().unwrap_or_else(|| spelling(terminal))
    }

    /// Whether `name` is a token of one spelling, whose value a `.mal` alternative leaves out.
    pub fn is_fixed(&self, file: &File, name: &Terminal) -> bool {
        let is_literal =
            |entry: &Entry| entry.name.as_ref() == Some(name) && matches!(entry.text, Terminal::Quoted(_));
        let mut conversions = file.enumeration().into_iter().flat_map(|enumeration| &enumeration.conversions);
        matches!(name, Terminal::Quoted(_))
            || self.entries.iter().any(is_literal)
            || conversions.any(|each| each.terminal == *name && each.pattern.types.is_empty())
    }
}

fn spelling(terminal: &Terminal) -> String {
    match terminal {
        Terminal::Regex(pattern) => raw_string(nonempty(pattern).as_ref().unwrap_or(pattern)),
        Terminal::Recovery => "!".to_owned(),
        Terminal::Quoted(_) | Terminal::Bare(_) => terminal.to_string(),
    }
}

/// The terminals that rules match, and the literals that are arguments. An argument that nothing matches is no token.
fn uses(file: &File) -> (Vec<(Terminal, Span)>, Vec<String>) {
    let (mut unmatched, mut arguments) = (Vec::new(), Vec::new());
    let all = symbols(file);
    for symbol in &all {
        let SymbolKind::Name(name, given) = &symbol.kind else { continue };
        for (index, argument) in given.iter().enumerate() {
            if let SymbolKind::Terminal(Terminal::Quoted(text)) = &argument.kind {
                if !arguments.contains(text) {
                    arguments.push(text.clone());
                }
                if !is_matched(file, name, index) {
                    unmatched.push(argument.span.range.start);
                }
            }
        }
    }
    let uses = all.iter().filter_map(|symbol| match &symbol.kind {
        SymbolKind::Terminal(terminal) if !unmatched.contains(&symbol.span.range.start) => {
            Some((terminal.clone(), symbol.span.clone()))
        }
        _ => None,
    });
    (uses.collect(), arguments)
}

/// Whether the macro `name`, or one that it hands its parameter at `index` on to, has that as a symbol.
fn is_matched(file: &File, name: &str, index: usize) -> bool {
    let (mut reached, mut next) = (vec![(name, index)], 0);
    while let Some(&(name, index)) = reached.get(next) {
        next += 1;
        for rule in file.rules.iter().filter(|rule| rule.name == name && index < rule.parameters.len()) {
            let is_it = |symbol: &Symbol| matches!(&symbol.kind, SymbolKind::Name(name, _) if *name == rule.parameters[index]);
            let (mut mentions, mut handed_on) = (0, Vec::new());
            for item in rule.alternatives.iter().flat_map(|alternative| &alternative.items) {
                super::walk(&item.symbol, &mut |symbol| {
                    mentions += usize::from(is_it(symbol));
                    if let SymbolKind::Name(callee, given) = &symbol.kind {
                        handed_on.extend(
                            (0..given.len()).filter(|&at| is_it(&given[at])).map(|at| (callee.as_str(), at)),
                        );
                    }
                });
            }
            if mentions > handed_on.len() {
                return true;
            }
            handed_on.retain(|each| !reached.contains(each));
            reached.extend(handed_on);
        }
    }
    false
}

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
