//! The tokens of a grammar, and how `.mal` rules write each.

use rustc_hash::FxHashMap;

use super::survey::{symbols, walk};
use crate::base::{Diagnostic, Span};
use crate::front::lalrpop::nonempty::nonempty;
use crate::front::lalrpop::syntax::{File, Symbol, SymbolKind, Terminal};
use crate::front::lalrpop::terminals::{Entry, entries, raw_string};

pub(super) struct Tokens {
    /// The lines of the built-in lexer, as they were written.
    pub entries: Vec<Entry>,
    /// For the patterns that need a declaration, and for the literals that only conditions read.
    names: FxHashMap<Terminal, String>,
    /// The literals that are arguments of macros.
    pub arguments: Vec<String>,
}

impl Tokens {
    pub fn new(file: &File) -> Result<Self, Diagnostic> {
        let (uses, arguments) = uses(file);
        let mut entries = if file.is_lexed() { entries(file, &uses)? } else { Vec::new() };
        entries.sort_by_key(|entry| entry.span.range.start);
        let declared: Vec<_> = file.declared().collect();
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
        matches!(name, Terminal::Quoted(_))
            || self.entries.iter().any(is_literal)
            || file.conversions().iter().any(|each| each.terminal == *name && each.pattern.types.is_empty())
    }
}

pub(super) fn spelling(terminal: &Terminal) -> String {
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
            let parameter = &rule.parameters[index];
            let is_it =
                |symbol: &Symbol| matches!(&symbol.kind, SymbolKind::Name(name, _) if name == parameter);
            let (mut mentions, mut handed_on) = (0, Vec::new());
            for item in rule.alternatives.iter().flat_map(|alternative| &alternative.items) {
                walk(&item.symbol, &mut |symbol| {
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
