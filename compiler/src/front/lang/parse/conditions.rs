//! Reads what decides whether something is there: `#[cfg(…)]`, `#[when(…)]`, and the tags that the latter tests.

use proc_macro2::{Delimiter, TokenStream};

use super::cursor::{Cursor, Parsed};
use crate::front::cfg::{CONDITIONS, Condition};
use crate::front::lang::syntax::{Alternative, Guard, Name, RuleDeclaration, Sequence, TermKind};

impl Cursor<'_> {
    /// Reads the inside of `cfg(…)`.
    pub fn condition(&mut self) -> Parsed<Condition> {
        let (error, name) = (self.expected(CONDITIONS), self.name(CONDITIONS)?);
        if name.text == "feature" && self.eat("=") {
            return Ok(Condition::Feature(self.text("a feature's name in quotes")?.value));
        }
        let Ok(mut list) = self.group(Delimiter::Parenthesis) else { return Err(error) };
        let mut parts = Vec::new();
        while !list.is_done() {
            parts.push(list.condition()?);
            list.eat(",");
        }
        Condition::combine(&name.text, parts).ok_or(error)
    }

    /// Reads the inside of `when(…)`.
    pub fn guard(&mut self) -> Parsed<Guard> {
        let parameter = self.name("one of the rule's parameters")?;
        let is_among = self.eat("==");
        if !is_among && !self.eat("!=") {
            return Err(self.expected("`==` or `!=`"));
        }
        let mut symbols = vec![self.argument(0)?];
        while self.eat("|") {
            symbols.push(self.argument(0)?);
        }
        Ok(Guard { parameter, is_among, symbols })
    }

    /// Reads `#name`. It is an empty rule that needs no declaration.
    pub fn tag(&mut self) -> Parsed<TermKind> {
        let start = self.at;
        self.expect("#")?;
        let word = self.name("a tag's name")?;
        let name = Name::of_tag(&word.text, self.since(start));
        let mut implied = self.mid_rules.borrow_mut();
        if !implied.iter().any(|rule| rule.name.text == name.text) {
            let sequence = Sequence { items: Vec::new(), span_name: None, span: name.span.clone() };
            implied.push(RuleDeclaration {
                name: name.clone(),
                shown: None,
                documentation: TokenStream::new(),
                public: false,
                inline: true,
                is_tight: false,
                parameters: Vec::new(),
                ty: None,
                alternatives: vec![Alternative::plain(sequence, None)],
            });
        }
        Ok(TermKind::Name { name, arguments: Vec::new() })
    }
}
