//! Reads a rule: its alternatives, their symbols and their actions.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::parse::Parse;

use super::attributes::Attributes;
use super::cursor::{Cursor, Parsed};
use crate::base::Diagnostic;
use crate::front::lang::syntax::{Action, Alternative, Item, RuleDeclaration, Sequence, Term, TermKind};
use crate::grammar::Extent;

impl Cursor<'_> {
    pub fn rule(&mut self, attributes: Attributes) -> Parsed<RuleDeclaration> {
        let (public, inline) = (self.modifier("pub"), self.modifier("inline"));
        let name = self.name("a rule's name")?;
        let mut parameters = Vec::new();
        if self.eat("<") {
            while !self.eat(">") {
                parameters.push(self.name("a parameter")?);
                self.eat(",");
            }
        }
        let ty = if !self.sees("::") && self.eat(":") { Some(self.rust_type()?) } else { None };
        if self.sees("=>") || !self.eat("=") {
            return Err(self
                .expected("`=`")
                .help("a rule is written `Name = …;` or `Name: Type = { …, … };`"));
        }
        let (Attributes { shown, documentation, tight, .. }, alternatives) = (attributes, self.body()?);
        let is_tight = tight.is_some();
        Ok(RuleDeclaration {
            name,
            shown,
            documentation,
            public,
            inline,
            is_tight,
            parameters,
            ty,
            alternatives,
        })
    }

    /// Reads a rule's alternatives, to the end of the declaration.
    pub fn body(&mut self) -> Parsed<Vec<Alternative>> {
        if self.group_at(0, Delimiter::Brace) {
            let mut body = self.group(Delimiter::Brace)?;
            let alternatives = body.alternatives(true)?;
            body.finish()?;
            Ok(alternatives)
        } else {
            let alternatives = self.alternatives(false)?;
            self.end_of_declaration()?;
            Ok(alternatives)
        }
    }

    fn modifier(&mut self, word: &str) -> bool {
        matches!(self.peek(1), Some(TokenTree::Ident(_))) && self.eat_word(word)
    }

    fn alternatives(&mut self, braced: bool) -> Parsed<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        self.eat("|");
        loop {
            let attributes = self.attributes(&["cfg", "when", "prec", "variant", "not", "if"])?;
            let start = self.at;
            let sequence = self.sequence(0)?;
            let fallible = self.eat("=>?");
            let mut block = false;
            let action = if fallible || self.eat("=>") {
                block = braced && self.group_at(0, Delimiter::Brace);
                Some(Action { code: self.rust_expression()?, fallible })
            } else if self.at == start && (self.is_done() || [",", ";", "|"].iter().any(|end| self.sees(end)))
            {
                return Err(self.expected("a symbol").help("write `()` for an empty alternative"));
            } else {
                None
            };
            let Attributes { documentation, precedence, variant, guards, banned, predicate, is_off, .. } =
                attributes;
            if !is_off {
                alternatives.push(Alternative {
                    sequence,
                    documentation,
                    precedence,
                    variant,
                    action,
                    guards,
                    banned,
                    predicate,
                });
            }
            let bar = self.eat("|");
            let separated = bar || self.eat(",") || braced && self.eat(";") || block;
            if !bar && (self.is_done() || self.sees(";")) {
                return Ok(alternatives);
            } else if !separated {
                return Err(self.stray(braced));
            }
        }
    }

    fn stray(&self, braced: bool) -> Diagnostic {
        let error =
            self.expected(if braced { "a symbol, `=>` or `,`" } else { "a symbol, `=>`, `|` or `;`" });
        match self.here().text() {
            "&" => error.help("an unordered group needs parentheses: `(A & B)`"),
            "=" if !braced => error.help("the rule before this one may lack its `;`"),
            "%" => error.help("to give an alternative a precedence, put `#[prec(…)]` before it"),
            "<" => error.help("to name a symbol's value, write `name:Symbol`"),
            "[" | "{" => error.help("write `(…)?` for an optional part, and `(…)*` for a repeated one"),
            _ => error,
        }
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Sequence> {
        let (start, mut items, mut whole) = (self.at, Vec::new(), None);
        loop {
            let mut span_name = None;
            if self.eat("@") {
                let name = self.binding_name("a name for the span")?;
                if self.eat(":") {
                    span_name = Some(name);
                } else if whole.replace(name).is_some() {
                    return Err(
                        Diagnostic::error("this span already has a name").at(self.since(self.at - 2), "")
                    );
                } else {
                    continue;
                }
            } else if !self.sees_term() {
                return Ok(Sequence { items, span_name: whole, span: self.since(start) });
            }
            items.push(Item { span_name, pattern: self.pattern()?, term: self.term(depth)? });
        }
    }

    fn sees_term(&self) -> bool {
        matches!(self.peek(0), Some(TokenTree::Ident(_) | TokenTree::Literal(_)))
            || self.group_at(0, Delimiter::Parenthesis)
            || self.sees("!")
    }

    pub fn binding_name(&mut self, what: &str) -> Parsed<Ident> {
        self.ident(what)?;
        self.parse_since(self.at - 1, "name", Ident::parse)
    }

    /// Reads `name:`, `mut name:` or `(a, b):`, if one comes next.
    fn pattern(&mut self) -> Parsed<Option<TokenStream>> {
        let (start, length) = (self.at, 1 + usize::from(self.sees_word("mut")));
        if !self.punct_at(length, ":") || self.sees_literal() {
            return Ok(None);
        }
        self.at += length;
        if let Err(error) = self.parse_since(start, "pattern", syn::Pat::parse_single) {
            let TokenTree::Ident(word) = &self.tokens[self.at - 1] else { return Err(error) };
            return Err(Diagnostic::error(format!(
                "`{word}` is a keyword of Rust, so it cannot name a value"
            ))
            .at(self.since(start), "")
            .help(format!("write `{word}_`")));
        }
        self.at += 1;
        Ok(Some(self.tokens[start..start + length].iter().cloned().collect()))
    }

    /// Reads a symbol or a tag.
    pub fn argument(&mut self, depth: usize) -> Parsed<Term> {
        if !self.sees("#") {
            return self.term(depth);
        }
        let (start, kind) = (self.at, self.tag()?);
        Ok(Term { kind, span: self.since(start), anchor: self.tokens[start].span() })
    }

    fn term(&mut self, mut depth: usize) -> Parsed<Term> {
        let start = self.at;
        let mut term = self.atom(depth)?;
        loop {
            let anchor = term.anchor;
            let may_be_empty = self.sees("*");
            let kind = if self.eat("?") {
                TermKind::Optional(Box::new(term))
            } else if self.eat("**") || self.eat("++") {
                let trailing = self.eat("?");
                let separator = Some(Box::new(self.atom(depth + 1)?));
                TermKind::List { item: Box::new(term), separator, may_be_empty, trailing }
            } else if self.eat("*") || self.eat("+") {
                TermKind::List { item: Box::new(term), separator: None, may_be_empty, trailing: false }
            } else if !self.sees("->") && self.eat("-") {
                self.less(term)?
            } else {
                return Ok(term);
            };
            // Each operator wraps all that the term holds, so its levels add to those within.
            term = Term { kind, span: self.since(start), anchor };
            depth += 1;
            self.check_nesting(depth.max(height(&term)), anchor)?;
        }
    }

    /// Reads what follows `term -`.
    fn less(&mut self, term: Term) -> Parsed<TermKind> {
        let (token, mut words) = match term.kind {
            TermKind::Less { token, words } => (token, words),
            _ => (Box::new(term), Vec::new()),
        };
        if self.group_at(0, Delimiter::Parenthesis) {
            let mut list = self.group(Delimiter::Parenthesis)?;
            words.push(list.literal_term()?);
            while list.eat("|") {
                words.push(list.literal_term()?);
            }
            list.finish()?;
        } else {
            words.push(self.literal_term()?);
        }
        Ok(TermKind::Less { token, words })
    }

    fn atom(&mut self, depth: usize) -> Parsed<Term> {
        let start = self.at;
        let Some(anchor) = self.peek(0).map(TokenTree::span) else { return Err(self.expected("a symbol")) };
        self.check_nesting(depth, anchor)?;
        let kind = if self.eat("!") {
            TermKind::Recovery
        } else if self.sees_literal() {
            match self.text("a symbol")?.extent()? {
                Extent::Literal { text, ignore_case } => TermKind::Literal { text, ignore_case },
                Extent::Pattern(pattern) => TermKind::Pattern(pattern),
                Extent::Nested { .. } | Extent::Fenced { .. } => {
                    unreachable!("a string is a literal or a pattern")
                }
            }
        } else if self.group_at(0, Delimiter::Parenthesis) {
            let inside = self.group(Delimiter::Parenthesis)?;
            if inside.sees_mid_rule() {
                inside.mid_rule(self.since(start))?
            } else {
                inside.grouped(depth + 1)?
            }
        } else {
            let (name, mut arguments) = (self.name("a symbol")?, Vec::new());
            if self.eat("<") {
                while arguments.is_empty() || !self.eat(">") {
                    arguments.push(self.argument(depth + 1)?);
                    if !self.eat(",") && !self.sees(">") {
                        return Err(self
                            .expected("`,` or `>`")
                            .help("an argument of several symbols needs parentheses"));
                    }
                }
            }
            TermKind::Name { name, arguments }
        };
        Ok(Term { kind, span: self.since(start), anchor })
    }

    /// Reads the inside of parentheses.
    fn grouped(mut self, depth: usize) -> Parsed<TermKind> {
        let mut sequences = vec![self.sequence(depth)?];
        let unordered = self.sees("&");
        while self.eat(if unordered { "&" } else { "|" }) {
            sequences.push(self.sequence(depth)?);
        }
        if self.sees("=>") {
            return Err(Diagnostic::error("a group cannot have an action")
                .at(self.here(), "")
                .help("give it a rule of its own; an `inline` rule adds no conflicts"));
        } else if self.sees("&") || self.sees("|") {
            return Err(Diagnostic::error("one group cannot have both `|` and `&`")
                .at(self.here(), "")
                .help("add parentheses, as in `((A | B) & C)`"));
        }
        self.finish()?;
        match sequences.iter().find(|sequence| unordered && sequence.items.is_empty()) {
            Some(empty) => Err(Diagnostic::error("a member of an unordered group cannot be empty")
                .at(empty.span.clone(), "")),
            None if unordered => Ok(TermKind::Unordered(sequences)),
            None => Ok(TermKind::Group(sequences)),
        }
    }

    /// Reads a literal, a name or `!`, as precedence declarations hold them.
    pub fn operator(&mut self) -> Parsed<Term> {
        if self.sees_literal() || self.sees("!") {
            return self.atom(0);
        }
        let name = self.name("a token, or a name for the level")?;
        let (span, anchor) = (name.span.clone(), self.tokens[self.at - 1].span());
        Ok(Term { kind: TermKind::Name { name, arguments: Vec::new() }, span, anchor })
    }

    pub fn literal_term(&mut self) -> Parsed<Term> {
        let error = self.expected("a keyword in quotes");
        self.atom(0).ok().filter(|term| matches!(term.kind, TermKind::Literal { .. })).ok_or(error)
    }
}

fn height(term: &Term) -> usize {
    let within = match &term.kind {
        TermKind::Literal { .. } | TermKind::Pattern(_) | TermKind::Recovery => None,
        TermKind::Name { arguments, .. } => arguments.iter().map(height).max(),
        TermKind::Group(sequences) | TermKind::Unordered(sequences) => {
            sequences.iter().flat_map(|sequence| &sequence.items).map(|item| height(&item.term)).max()
        }
        TermKind::Optional(item) | TermKind::List { item, .. } | TermKind::Less { token: item, .. } => {
            Some(height(item))
        }
    };
    within.map_or(0, |within| within + 1)
}
