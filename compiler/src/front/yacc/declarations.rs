//! Reads the directives of a yacc file.

use super::reader::{Parsed, Reader};
use super::scan::Kind;
use super::syntax::{Class, Declared, Level, LrType, Mention, Spelling};
use crate::base::{Diagnostic, Span, closest};

/// The directives that shape the grammar or its parser.
const OF_THE_GRAMMAR: [&str; 18] = [
    "token",
    "term",
    "nterm",
    "type",
    "left",
    "right",
    "nonassoc",
    "binary",
    "precedence",
    "start",
    "expect",
    "expect-rr",
    "define",
    "default-prec",
    "no-default-prec",
    "glr-parser",
    "prec",
    "empty",
];

/// The directives that only shape the C which bison or Berkeley yacc writes.
const OF_THE_CODE: [&str; 27] = [
    "code",
    "debug",
    "defines",
    "destructor",
    "error-verbose",
    "file-prefix",
    "fixed-output-files",
    "header",
    "ident",
    "initial-action",
    "language",
    "lex-param",
    "locations",
    "name-prefix",
    "no-lines",
    "nondeterministic-parser",
    "output",
    "param",
    "parse-param",
    "printer",
    "pure-parser",
    "require",
    "skeleton",
    "token-table",
    "union",
    "verbose",
    "yacc",
];

impl Reader {
    /// Reads the directive that comes next, with its arguments.
    pub fn declaration(&mut self) -> Parsed<()> {
        self.comments.clear();
        let (kind, span) = (self.peek(0).clone(), self.advance());
        let Kind::Directive(directive) = kind else { unreachable!("the caller saw a directive") };
        match directive.as_str() {
            "token" | "term" => self.symbols(Class::Token)?,
            "nterm" => self.symbols(Class::Nonterminal)?,
            "type" => self.symbols(Class::Either)?,
            "left" => self.level("left")?,
            "right" => self.level("right")?,
            "nonassoc" | "binary" => self.level("nonassoc")?,
            "precedence" => self.level("level")?,
            "start" => self.starts()?,
            "expect" => self.file.settings.shift_reduce = Some(self.count(&span)?),
            "expect-rr" => self.file.settings.reduce_reduce = Some(self.count(&span)?),
            "define" => self.define()?,
            "default-prec" => self.file.explicit_precedence = false,
            "no-default-prec" => self.file.explicit_precedence = true,
            "glr-parser" => self.file.settings.glr = Some(span),
            "prec" | "empty" | "dprec" | "merge" => {
                return Err(Diagnostic::error(format!("`{}` belongs in a rule", span.text())).at(span, ""));
            }
            other if OF_THE_CODE.contains(&other) => self.skip_arguments(),
            other => return Err(unknown(other, span)),
        }
        self.comments_to_end_of_line();
        Ok(())
    }

    /// Skips to the end of a declaration.
    pub fn skip_arguments(&mut self) {
        let ends = |kind: &Kind| {
            matches!(
                kind,
                Kind::Directive(_) | Kind::Prologue | Kind::Separator | Kind::Punctuation(';') | Kind::End
            )
        };
        while !ends(self.peek(0)) && !self.sees_rule() {
            self.advance();
        }
    }

    /// Reads `<tag> NAME 300 "alias" …`.
    fn symbols(&mut self, class: Class) -> Parsed<()> {
        self.list(class, class == Class::Token).map(drop)
    }

    /// Declares each symbol of a list, and gives them. A string after a symbol is its alias only if `aliases`.
    fn list(&mut self, class: Class, aliases: bool) -> Parsed<Vec<Mention>> {
        let (mut mentions, mut tag) = (Vec::new(), None);
        loop {
            tag = self.eat(&Kind::Tag).or(tag);
            let Some(mention) = self.symbol() else { break };
            let number = self.number();
            let sees_alias = aliases
                && !matches!(mention.spelling, Spelling::Text(_))
                && matches!(self.peek(0), Kind::Symbol(Spelling::Text(_)));
            let alias = if sees_alias { self.symbol() } else { None };
            mentions.push(mention.clone());
            self.file.declared.push(Declared { mention, class, tag: tag.clone(), number, alias });
        }
        if mentions.is_empty() { Err(self.expected("a symbol")) } else { Ok(mentions) }
    }

    fn level(&mut self, keyword: &'static str) -> Parsed<()> {
        let tokens = self.list(Class::Token, false)?;
        let comments = self.comments_to_end_of_line();
        self.file.levels.push(Level { keyword, tokens, comments });
        Ok(())
    }

    fn starts(&mut self) -> Parsed<()> {
        let first = self.symbol().ok_or_else(|| self.expected("the start symbol"))?;
        self.file.starts.push(first);
        while let Some(start) = self.symbol() {
            self.file.starts.push(start);
        }
        Ok(())
    }

    fn count(&mut self, directive: &Span) -> Parsed<(usize, Span)> {
        let count = self.number().ok_or_else(|| self.expected("a number of conflicts"))?;
        Ok((count, self.since(directive)))
    }

    fn define(&mut self) -> Parsed<()> {
        let variable = self.symbol().ok_or_else(|| self.expected("a variable"))?;
        let value = self.eat(&Kind::Code).or_else(|| Some(self.symbol()?.span));
        let word =
            |span: &Span| span.text().trim_matches(['"', '{', '}', ' ']).replace('_', "-").to_lowercase();
        let setting = value.as_ref().map(word).unwrap_or_default();
        match (word(&variable.span).as_str(), setting.as_str()) {
            ("lr.type", "lalr") => self.file.settings.lr_type = Some(LrType::Lalr),
            ("lr.type", "ielr" | "canonical-lr") => self.file.settings.lr_type = Some(LrType::Lr),
            ("lr.type", _) => {
                return Err(Diagnostic::error("`lr.type` is `lalr`, `ielr` or `canonical-lr`")
                    .at(value.unwrap_or(variable.span), ""));
            }
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", _) => {
                self.file.settings.counts_unreachable = setting != "false";
            }
            _ => {}
        }
        Ok(())
    }
}

fn unknown(directive: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown directive `{}`", span.text())).at(span.clone(), "");
    match closest(directive, OF_THE_GRAMMAR.into_iter().chain(OF_THE_CODE)) {
        Some(meant) => error.did_you_mean(span, &format!("%{meant}")),
        None => error.help("if it does not bear on the grammar, remove it"),
    }
}
