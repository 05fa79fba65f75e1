//! Writes a `.lalrpop` grammar as `.mal` text, with its macros, comments and actions.
//!
//! The result has the same language and the same values. Where its interface or a span must differ, a warning says so.

mod actions;
mod declarations;
mod rules;
mod survey;
mod tokens;
mod types;

use std::sync::Arc;

use self::survey::{find, names};
use self::tokens::Tokens;
use self::types::Types;
use super::syntax::{Action, Cfg, File, SymbolKind, Terminal};
use super::{lower, parse, tiers};
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source, Span};

/// A `.mal` grammar.
#[derive(Default)]
pub(crate) struct Translation {
    pub text: String,
    /// Offsets in `text`, in order, and what is translated from there on.
    origins: Vec<(usize, Span)>,
}

impl Translation {
    /// The place in the `.lalrpop` file that the text at `offset` comes from.
    pub fn origin(&self, offset: usize) -> Option<Span> {
        self.origins.iter().rfind(|(start, _)| *start <= offset).map(|(_, span)| span.clone())
    }
}

pub(crate) fn translate(
    source: &Arc<Source>,
    features: &[String],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Translation, Error> {
    // The writer relies on a valid grammar.
    lower::lower(parse::file(source, limits)?, source.span(0..0), features, limits, diagnostics)?;
    let mut file = parse::file(source, limits)?;
    file.rules = tiers::expand(file.rules)?;
    let tokens = Tokens::new(&file)?;
    let mut writer = Writer {
        file: &file,
        types: Types::new(&file, limits),
        tokens,
        output: Translation::default(),
        comments: &file.comments,
        hoisted: Vec::new(),
        groups: 0,
        diagnostics,
    };
    writer.header();
    writer.declare_tokens();
    for rule in &file.rules {
        writer.rule(rule);
    }
    writer.comments_before(usize::MAX, "");
    writer.diagnostics.check()?;
    Ok(writer.output)
}

struct Writer<'a> {
    file: &'a File,
    types: Types<'a>,
    tokens: Tokens,
    output: Translation,
    /// Those not yet written.
    comments: &'a [Span],
    /// The groups of the rule at hand that need an action, as rules of their own.
    hoisted: Vec<String>,
    /// How many there have been.
    groups: usize,
    diagnostics: &'a mut Diagnostics,
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        self.output.text += text;
        self.output.text.push('\n');
    }

    fn blank_line(&mut self) {
        if !self.output.text.is_empty() && !self.output.text.ends_with("\n\n") {
            self.line("");
        }
    }

    /// Starts on what comes from `span`, after the comments before it.
    fn begin(&mut self, span: &Span, indent: &str) {
        self.comments_before(span.range.start, indent);
        self.output.origins.push((self.output.text.len(), span.clone()));
    }

    fn comments_before(&mut self, offset: usize, indent: &str) {
        while let Some((comment, rest)) =
            self.comments.split_first().filter(|(first, _)| first.range.start < offset)
        {
            let before = comment.source.text[..comment.range.start].trim_end_matches([' ', '\t']);
            if !before.is_empty() && !before.ends_with('\n') && self.can_trail() {
                self.output.text.pop();
                self.line(&format!(" {}", plain(comment.text())));
            } else {
                self.line(&format!("{indent}{}", plain(comment.text())));
            }
            self.comments = rest;
        }
    }

    /// Whether the last line holds code and no comment.
    fn can_trail(&self) -> bool {
        self.output
            .text
            .lines()
            .next_back()
            .is_some_and(|line| line.ends_with([',', ';', '{']) && !line.contains("//"))
    }

    fn refuse(&mut self, what: &str, span: &Span, help: &str) {
        let error = Diagnostic::error(format!("{what} cannot be carried over to a .mal grammar"));
        self.diagnostics.push(error.at(span.clone(), "").help(help));
    }

    fn warn(&mut self, message: &str, span: Option<&Span>) {
        self.diagnostics.push(Diagnostic::warning(message).at(span.cloned(), ""));
    }

    fn header(&mut self) {
        let file = self.file;
        for attribute in &file.attributes {
            self.refuse(
                "an attribute of the module",
                attribute,
                "put it on the module that includes the parser",
            );
        }
        for line in &file.uses {
            // A later `use` must not pull up the comments of all before it.
            if file.rules.first().is_none_or(|rule| line.range.start < rule.span.range.start) {
                self.begin(line, "");
            }
            self.line(line.text());
        }
        self.blank_line();
        self.comments_before(file.header_start, "");
        self.grammar_line();
        let codes =
            || file.rules.iter().flat_map(|rule| &rule.alternatives).filter_map(|each| each.action.as_ref());
        let can_fail = codes().any(|action| matches!(action, Action::Code { fallible: true, .. }));
        let recovery = find(file, |kind| matches!(kind, SymbolKind::Terminal(Terminal::Recovery)));
        match file.external.as_ref().and_then(|external| external.error.as_ref()) {
            Some(error) => self.line(&format!("error {error};")),
            None if can_fail || recovery.is_some() => self.line("error &'static str;"),
            None => {}
        }
        if recovery.is_some() {
            self.line("recovery with tokens;");
            self.warn(
                "in a .mal grammar `!` acts only in `parse_recovering`, which tries small repairs first",
                recovery,
            );
        }
        if let Some(place) = find(file, |kind| matches!(kind, SymbolKind::Start | SymbolKind::End)) {
            let message =
                "beside a phrase with no tokens, a .mal span may differ from what `@L` or `@R` gives";
            self.warn(message, Some(place));
        }
    }

    fn grammar_line(&mut self) {
        let mut header = self.file.header.clone();
        let reads_input =
            |action: &Action| matches!(action, Action::Code { code, .. } if names(code.text(), "input"));
        let alternatives = self.file.rules.iter().flat_map(|rule| &rule.alternatives);
        let reader = alternatives.into_iter().find(|each| each.action.as_ref().is_some_and(reads_input));
        if let Some(reader) = reader.filter(|_| self.file.enumeration().is_none()) {
            header.parameters.push(("input".to_owned(), "&'input str".to_owned()));
            self.warn(
                "this reads `input`, which is now a parameter: pass the text twice",
                Some(&reader.span),
            );
        }
        header.generics.retain(|name| name != "'input");
        let parameters: Vec<_> = header.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
        let parts = [("<", &header.generics, ">"), ("(", &parameters, ")"), (" where ", &header.bounds, "")];
        let parts = parts.iter().filter(|(_, items, _)| !items.is_empty());
        let line: String =
            parts.map(|(open, items, close)| format!("{open}{}{close}", items.join(", "))).collect();
        if !line.is_empty() {
            // The built-in lexer's `Token` holds no text in a `.mal` grammar.
            let is_lexed = self.file.enumeration().is_none();
            self.line(&format!(
                "grammar{};",
                if is_lexed { line.replace("Token<'input>", "Token") } else { line }
            ));
        }
    }
}

fn attributes(cfg: &[Cfg]) -> String {
    cfg.iter().map(|cfg| format!("#[{}] ", cfg.span.text())).collect()
}

/// `comment`, but no doc comment, which `.mal` allows only before a declaration.
fn plain(comment: &str) -> String {
    match comment.get(..3) {
        Some("///" | "//!") => format!("//{}", comment[2..].trim_start_matches(['/', '!'])),
        Some("/**" | "/*!") if comment != "/**/" => format!("/* {}", &comment[2..]),
        _ => comment.to_owned(),
    }
}
