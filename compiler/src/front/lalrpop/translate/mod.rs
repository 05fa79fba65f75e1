//! Writes a `.lalrpop` grammar as `.mal` text, with its macros, comments and actions.
//!
//! The result has the same language and the same values. Where its interface or a span must differ, a warning says so.

mod declarations;
mod failures;
mod header;
mod rules;
mod spans;
mod survey;
mod tokens;
mod types;

use std::sync::Arc;

use self::survey::pieces;
use self::tokens::Tokens;
use self::types::Types;
use super::syntax::{Cfg, File};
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
    let mut file = parse::file(source, limits)?;
    // The writer relies on a valid grammar.
    lower::lower(file.clone(), features, limits, diagnostics)?;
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
        let last = self.output.text.lines().next_back().unwrap_or_default();
        last.ends_with([',', ';', '{']) && !pieces(last).windows(2).any(|pair| pair == ["/", "/"])
    }

    /// Whether `span` comes before the first rule. What does not is moved up, and must leave the comments behind.
    fn precedes_rules(&self, span: &Span) -> bool {
        self.file.rules.first().is_none_or(|rule| span.range.start < rule.span.range.start)
    }

    fn refuse(&mut self, what: &str, span: &Span, help: &str) {
        let error = Diagnostic::error(format!("{what} cannot be carried over to a .mal grammar"));
        self.diagnostics.push(error.at(span.clone(), "").help(help));
    }

    fn warn(&mut self, message: &str, span: Option<&Span>) {
        self.diagnostics.push(Diagnostic::warning(message).at(span.cloned(), ""));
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
