//! Reads the two sections of a yacc file, and the rules in the second. After an error, reading goes on at the next
//! directive or rule.

use std::sync::Arc;

use super::reader::{Parsed, Reader};
use super::scan::{self, Kind};
use super::syntax::{Alternative, File, Item, Rule};
use crate::base::{Diagnostic, Diagnostics, Error, Source, Span};

/// After this many errors, the file is of another kind.
const MOST_ERRORS: usize = 20;

const SEMICOLON: Kind = Kind::Punctuation(';');

pub(super) fn file(source: &Arc<Source>, diagnostics: &mut Diagnostics) -> Result<File, Error> {
    let mut reader = Reader::new(scan::tokens(source)?);
    let (mut in_rules, mut errors) = (false, 0);
    while *reader.peek(0) != Kind::End && errors < MOST_ERRORS {
        if reader.eat(&Kind::Separator).is_some() {
            in_rules = true;
            reader.comments.clear();
        } else if !in_rules && reader.sees_rule() {
            diagnostics.push(reader.expected("`%%` before the first rule"));
            in_rules = true;
        } else if let Err(error) = reader.statement(in_rules) {
            diagnostics.push(error);
            errors += 1;
        }
    }
    diagnostics.extend(std::mem::take(&mut reader.warnings));
    diagnostics.check()?;
    if reader.file.rules.is_empty() {
        let help = "the rules of a yacc grammar follow a line with `%%`";
        return Err(Diagnostic::error("this grammar has no rules").at(reader.here(), "").help(help).into());
    }
    Ok(reader.file)
}

impl Reader {
    /// Reads a declaration or a rule, or else skips one.
    fn statement(&mut self, in_rules: bool) -> Parsed<()> {
        match self.peek(0) {
            Kind::Prologue | Kind::Punctuation(';') => {
                self.advance();
                Ok(())
            }
            Kind::Directive(_) => self.declaration().inspect_err(|_| self.skip_arguments()),
            _ if self.sees_rule() => self.rule().inspect_err(|_| self.skip_to_rule()),
            _ if in_rules => {
                let error = self.expected("a rule, as in `name: …;`");
                self.skip_to_rule();
                Err(error)
            }
            _ => {
                let error = self.expected("a directive or `%%`");
                self.skip_arguments();
                Err(error)
            }
        }
    }

    fn skip_to_rule(&mut self) {
        while *self.peek(0) != Kind::End && !self.sees_rule() {
            self.advance();
        }
    }

    fn rule(&mut self) -> Parsed<()> {
        let name = self.any_symbol().expect("the caller saw a rule");
        let comments = std::mem::take(&mut self.comments);
        self.reference();
        self.advance();
        let mut alternatives = vec![self.alternative()?];
        loop {
            // Even after a `;`, a `|` goes on with the same rule.
            while self.eat(&SEMICOLON).is_some() {
                let last = alternatives.last_mut().expect("there is one");
                last.remarks.extend(self.comments_to_end_of_line());
            }
            if self.eat(&Kind::Punctuation('|')).is_none() {
                self.file.rules.push(Rule { name, alternatives, comments });
                return Ok(());
            }
            alternatives.push(self.alternative()?);
        }
    }

    fn reference(&mut self) -> Option<String> {
        let Kind::Reference(name) = self.peek(0).clone() else { return None };
        self.advance();
        Some(name)
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let mut alternative = Alternative::default();
        // An action is a mid-rule one only once a symbol or another action follows it.
        let (mut after_action, mut empty) = (false, None);
        loop {
            let symbol = self.symbol();
            let action = if symbol.is_none() { self.action()? } else { None };
            if symbol.is_none() && action.is_none() {
                if self.annotation(&mut alternative, &mut empty)? {
                    continue;
                }
                break;
            }
            if std::mem::replace(&mut after_action, action.is_some()) {
                alternative.items.push(Item::MidRule);
            }
            let reference = self.reference();
            alternative.items.extend(symbol.map(|symbol| Item::Symbol(symbol, reference)));
            alternative.remarks.append(&mut self.comments);
            alternative.remarks.extend(action);
        }
        if let Some(empty) = empty.filter(|_| !alternative.items.is_empty()) {
            return Err(Diagnostic::error("this alternative is not empty").at(empty, ""));
        }
        match self.peek(0) {
            Kind::Punctuation(';' | '|') | Kind::End | Kind::Directive(_) => {}
            _ if self.sees_rule() => {}
            _ => return Err(self.expected("a symbol, an action, `|` or `;`")),
        }
        alternative.remarks.extend(self.comments_to_end_of_line());
        Ok(alternative)
    }

    /// Reads `{ … }`, `<type>{ … }`, a predicate, or the old `= { … }`.
    fn action(&mut self) -> Parsed<Option<Span>> {
        let start = self.here();
        if self.eat(&Kind::Predicate).is_some() {
            self.warnings.push(
                Diagnostic::warning("a predicate cannot choose among rules in mal")
                    .at(start.clone(), "read as an action, which is kept as a comment"),
            );
        } else if self.eat(&Kind::Tag).or_else(|| self.eat(&Kind::Punctuation('='))).is_some() {
            self.expect(&Kind::Code, "an action in braces")?;
        } else if self.eat(&Kind::Code).is_none() {
            return Ok(None);
        }
        Ok(Some(self.since(&start)))
    }

    /// Reads a directive that belongs to an alternative, if one comes next.
    fn annotation(&mut self, alternative: &mut Alternative, empty: &mut Option<Span>) -> Parsed<bool> {
        let (Kind::Directive(directive), start) = (self.peek(0).clone(), self.here()) else {
            return Ok(false);
        };
        match directive.as_str() {
            "empty" => *empty = Some(self.advance()),
            "prec" => {
                self.advance();
                let token = self.symbol().ok_or_else(|| self.expected("a token"))?;
                if alternative.precedence.replace(token).is_some() {
                    return Err(
                        Diagnostic::error("an alternative takes one `%prec`").at(self.since(&start), "")
                    );
                }
            }
            "dprec" | "expect" | "expect-rr" => {
                self.advance();
                self.number().ok_or_else(|| self.expected("a number"))?;
                alternative.remarks.push(self.since(&start));
            }
            "merge" => {
                self.advance();
                self.expect(&Kind::Tag, "a function, as in `<name>`")?;
                alternative.remarks.push(self.since(&start));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
