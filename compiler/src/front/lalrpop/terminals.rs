//! The terminals, in the order in which lalrpop numbers them, and the lexer for them.

use rustc_hash::FxHashMap;

use super::nonempty::nonempty;
use super::program::{Basics, Origin, TokenInfo};
use super::syntax::{Enumeration, File, Terminal, tuple};
use crate::base::{Diagnostic, Diagnostics, IdVec, Limits, Span};
use crate::grammar::{Extent, GrammarBuilder, LexerEntry, LexerSpec, TerminalId, TerminalKind, Tokens};
use crate::input::lex;

pub(super) struct Terminals {
    pub builder: GrammarBuilder,
    pub ids: FxHashMap<Terminal, TerminalId>,
    pub infos: IdVec<TerminalId, TokenInfo>,
}

/// A line of the built-in lexer.
pub(super) struct Entry {
    /// Of its block. The first has the highest.
    pub rank: i32,
    pub text: Terminal,
    /// `None` for a skip.
    pub name: Option<Terminal>,
    pub span: Span,
}

impl Entry {
    /// Within a block, a literal beats a pattern.
    fn precedence(&self) -> i32 {
        2 * self.rank + i32::from(matches!(self.text, Terminal::Quoted(_)))
    }
}

pub(super) fn terminals(
    file: &File,
    basics: &Basics,
    uses: &[(Terminal, Span)],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<(Terminals, Tokens), Diagnostic> {
    let reserved = |_| TokenInfo { shown: String::new(), ty: String::new(), origin: Origin::Parser };
    let builder = GrammarBuilder::new();
    let infos = builder.terminals.ids().map(reserved).collect();
    let mut terminals = Terminals { builder, ids: FxHashMap::default(), infos };
    let tokens = match file.enumeration() {
        Some(enumeration) => terminals.convert(enumeration)?,
        None => terminals.lex(&entries(file, uses)?, limits, diagnostics)?,
    };
    for (terminal, span) in uses {
        if terminals.ids.contains_key(terminal) {
            continue;
        }
        terminals.add(terminal, basics.apply("__lalrpop_util::ErrorRecovery"), Origin::Parser, span)?;
        if *terminal != Terminal::Recovery {
            let help = match tokens {
                Tokens::External => "give it a pattern in the `enum` of the `extern` block",
                _ => "add it to the `match` block, or add `_` there",
            };
            let error = Diagnostic::error(format!("the token {terminal} is not declared"));
            diagnostics.push(error.at(span.clone(), "").help(help));
        }
    }
    Ok((terminals, tokens))
}

/// The lines of the `match` block, and those that its `_` stands for, as lalrpop numbers them.
pub(super) fn entries(file: &File, uses: &[(Terminal, Span)]) -> Result<Vec<Entry>, Diagnostic> {
    let (mut entries, mut rank_of_others) = (Vec::<Entry>::new(), file.matches.is_empty().then_some(0));
    let entry = |rank, text: &Terminal, name, span: &Span| Entry {
        rank,
        text: text.clone(),
        name,
        span: span.clone(),
    };
    for (index, block) in file.matches.iter().enumerate() {
        let rank = (file.matches.len() - index) as i32;
        for item in block {
            let Some(text) = &item.text else {
                rank_of_others = Some(rank);
                continue;
            };
            if let Some(earlier) = entries.iter().find(|entry| entry.text == *text) {
                return Err(declared_twice(text, &item.span, Some(earlier.span.clone())));
            }
            entries.push(entry(rank, text, item.name.clone(), &item.span));
        }
    }
    for (text, span) in uses {
        if let (Some(rank), Terminal::Quoted(_) | Terminal::Regex(_)) = (rank_of_others, text)
            && !entries.iter().any(|entry| entry.name.as_ref() == Some(text))
        {
            entries.push(entry(rank, text, Some(text.clone()), span));
        }
    }
    entries.sort_by(|a, b| (a.precedence(), &a.text).cmp(&(b.precedence(), &b.text)));
    Ok(entries)
}

fn declared_twice(terminal: &Terminal, span: &Span, earlier: Option<Span>) -> Diagnostic {
    Diagnostic::error(format!("the token {terminal} is declared twice"))
        .at(span.clone(), "here")
        .at(earlier, "and here")
}

impl Terminals {
    pub fn sorted(&self) -> Vec<TerminalId> {
        let mut tokens: Vec<_> =
            self.ids.iter().filter(|(terminal, _)| **terminal != Terminal::Recovery).collect();
        tokens.sort();
        tokens.into_iter().map(|(_, &id)| id).collect()
    }

    fn add(
        &mut self,
        terminal: &Terminal,
        ty: String,
        origin: Origin,
        span: &Span,
    ) -> Result<TerminalId, Diagnostic> {
        if let Some(&earlier) = self.ids.get(terminal) {
            return Err(declared_twice(terminal, span, self.builder.terminals[earlier].span.clone()));
        }
        let id = match terminal {
            Terminal::Quoted(text) => self.builder.literal(text),
            Terminal::Regex(pattern) => self.builder.terminal(&raw_string(pattern), TerminalKind::Named),
            Terminal::Bare(name) => self.builder.terminal(name, TerminalKind::Named),
            Terminal::Recovery => self.builder.terminal("!", TerminalKind::Error),
        };
        self.builder.terminals[id].span = Some(span.clone());
        self.ids.insert(terminal.clone(), id);
        Ok(self.infos.push(TokenInfo { shown: terminal.to_string(), ty, origin }))
    }

    fn convert(&mut self, enumeration: &Enumeration) -> Result<Tokens, Diagnostic> {
        for conversion in &enumeration.conversions {
            let types = &conversion.pattern.types;
            let ty = if types.is_empty() { enumeration.ty.clone() } else { tuple(types) };
            self.add(&conversion.terminal, ty, Origin::User(conversion.pattern.clone()), &conversion.span)?;
        }
        Ok(Tokens::External)
    }

    fn lex(
        &mut self,
        entries: &[Entry],
        limits: &Limits,
        diagnostics: &mut Diagnostics,
    ) -> Result<Tokens, Diagnostic> {
        let mut ranked = Vec::new();
        for (index, entry @ Entry { text, name, span, .. }) in entries.iter().enumerate() {
            let add = |name| self.add(name, "&'input str".to_owned(), Origin::Lexer(index), span);
            let terminal = name.as_ref().map(add).transpose()?;
            let extent = extent(text, name.is_none(), span, diagnostics)?;
            let line = LexerEntry { extent, terminal, span: span.clone(), manner: Default::default() };
            ranked.push((line, entry.precedence()));
        }
        if let Some(first) = entries.first().filter(|_| skips_blanks(entries)) {
            let (extent, span) = (Extent::Pattern(BLANKS.to_owned()), first.span.clone());
            ranked.push((LexerEntry { extent, terminal: None, span, manner: Default::default() }, i32::MAX));
        }
        let all: Vec<_> = (0..ranked.len()).collect();
        let order = lex::order(&ranked, &all, false, &mut Vec::new(), limits, diagnostics)?;
        let entries = order.into_iter().map(|index| ranked[index].0.clone()).collect();
        Ok(Tokens::Lexed(LexerSpec { bytes: false, preamble: None, entries, lexing: None }))
    }
}

/// What is skipped unless the grammar has skips of its own. It wins every tie.
pub(super) const BLANKS: &str = r"\s+";

pub(super) fn skips_blanks(entries: &[Entry]) -> bool {
    entries.iter().all(|entry| entry.name.is_some())
}

fn extent(
    text: &Terminal,
    is_skip: bool,
    span: &Span,
    diagnostics: &mut Diagnostics,
) -> Result<Extent, Diagnostic> {
    let written = match text {
        Terminal::Regex(pattern) => pattern,
        Terminal::Quoted(text) if !text.is_empty() => {
            return Ok(Extent::Literal { text: text.clone(), ignore_case: false });
        }
        _ => return Err(Diagnostic::error("a token cannot be empty").at(span.clone(), "")),
    };
    let changed = nonempty(written);
    if changed.is_some() && !is_skip {
        diagnostics.push(
            Diagnostic::warning("this pattern matches the empty string, which is never a token")
                .at(span.clone(), "")
                .note("where no token starts, lalrpop finds an empty one, and mal reports `InvalidToken`"),
        );
    }
    let pattern = changed.unwrap_or_else(|| written.clone());
    lex::check_pattern(&pattern, false, span)?;
    Ok(Extent::Pattern(pattern))
}

/// `text` as a raw string, with as few `#` as it needs.
pub(super) fn raw_string(text: &str) -> String {
    let mut hashes = String::new();
    while text.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{text}\"{hashes}")
}
