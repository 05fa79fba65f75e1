//! Reads what gives a grammar yacc's ways: the `yacc` declaration, mid-rule actions and continued rules.

use proc_macro2::{Delimiter, TokenStream};

use super::cursor::{Cursor, Parsed};
use crate::base::{Diagnostic, Span};
use crate::front::lang::syntax::{Action, Alternative, File, Name, RuleDeclaration, Sequence, TermKind};
use crate::grammar::{ConflictCounts, Yacc};

impl Cursor<'_> {
    /// Reads what follows the word `yacc`: nothing, or `(shift_reduce = 2, reduce_reduce = 1, lalr)`.
    pub fn yacc(&mut self) -> Parsed<Yacc> {
        let start = self.at - 1;
        let (mut expected, mut lalr, mut defaults) = (ConflictCounts::default(), false, true);
        if self.group_at(0, Delimiter::Parenthesis) {
            let mut list = self.group(Delimiter::Parenthesis)?;
            while !list.is_done() {
                if list.eat_word("shift_reduce") {
                    expected.shift_reduce = list.count()?;
                } else if list.eat_word("reduce_reduce") {
                    expected.reduce_reduce = list.count()?;
                } else if list.eat_word("lalr") {
                    lalr = true;
                } else if list.eat_word("no_defaults") {
                    defaults = false;
                } else {
                    return Err(list.expected("`shift_reduce`, `reduce_reduce`, `lalr` or `no_defaults`"));
                }
                list.eat(",");
            }
        }
        let span = self.since(start);
        if !defaults && expected != ConflictCounts::default() {
            return Err(Diagnostic::error("with `no_defaults` there are no conflicts to count").at(span, ""));
        }
        Ok(Yacc { expected: defaults.then_some(expected), lalr, span })
    }

    fn count(&mut self) -> Parsed<usize> {
        self.expect("=")?;
        let count = self.here().text().parse().map_err(|_| self.expected("a number of conflicts"))?;
        self.at += 1;
        Ok(count)
    }

    /// Whether this, the inside of parentheses, is a mid-rule action.
    pub fn sees_mid_rule(&self) -> bool {
        self.sees("=>") || self.sees("->")
    }

    /// Reads the inside of `(=>)`, `(=> action)` or `(-> Type => action)`, which stands at `span`. As in yacc, it
    /// is an empty rule that is used just there.
    pub fn mid_rule(mut self, span: Span) -> Parsed<TermKind> {
        let ty = if self.eat("->") { Some(self.rust_type()?) } else { None };
        let fallible = self.eat("=>?");
        if !fallible {
            self.expect("=>")?;
        }
        let mut action = None;
        if fallible || ty.is_some() || !self.is_done() {
            action = Some(Action { code: self.rust_expression()?, fallible });
        }
        self.finish()?;
        let sequence = Sequence { items: Vec::new(), span_name: None, span: span.clone() };
        let alternative = Alternative::plain(sequence, action);
        let mut mid_rules = self.mid_rules.borrow_mut();
        let name = Name::of_mid_rule(
            mid_rules.iter().filter(|rule| rule.name.text.contains('@')).count() + 1,
            ty.is_some(),
            span,
        );
        mid_rules.push(RuleDeclaration {
            is_tight: false,
            name: name.clone(),
            shown: None,
            documentation: TokenStream::new(),
            public: false,
            inline: false,
            parameters: Vec::new(),
            ty,
            alternatives: vec![alternative],
        });
        Ok(TermKind::Name { name, arguments: Vec::new() })
    }

    /// Reads `Name += …`, which adds alternatives to a rule above.
    pub fn continuation(&mut self, name: &Name, file: &mut File) -> Parsed<()> {
        self.expect("+=")?;
        let alternatives = self.body()?;
        match file.rules.iter_mut().rfind(|rule| rule.name.text == name.text) {
            Some(rule) => rule.alternatives.extend(alternatives),
            None => {
                return Err(Diagnostic::error(format!("there is no rule `{}` above to add to", name.text))
                    .at(name.span.clone(), "")
                    .help("write `=` for a rule's first alternatives"));
            }
        }
        Ok(())
    }
}
