//! Reads `contextual`, `mode`, `layout`, `insert`, `line_breaks`, `join` and `scanner`, and the extents that go with them.

use proc_macro2::Delimiter;
use quote::ToTokens;

use super::attributes::Attributes;
use super::cursor::{Cursor, Parsed, Text};
use crate::base::{Diagnostic, Span};
use crate::front::lang::syntax::{
    Definition, File, Insertion, LayoutDeclaration, Lexing, ModeChange, ModeDeclaration, Name, Refinement,
    Role, Term, TermKind, TokenDeclaration,
};
use crate::grammar::Extent;
use crate::input::lex::opener_pattern;

impl Cursor<'_> {
    /// Reads the declaration that `word` begins, to its end.
    pub fn lexing(&mut self, word: &Name, attributes: Attributes, file: &mut File) -> Parsed<()> {
        let lexing = &mut file.lexing;
        lexing.first.get_or_insert(word.span.clone());
        let twice =
            || Diagnostic::error(format!("`{}` is declared twice", word.text)).at(word.span.clone(), "");
        match word.text.as_str() {
            "mode" => return self.mode(file),
            "layout" if lexing.layout.is_some() => return Err(twice()),
            "layout" => return self.group(Delimiter::Brace).and_then(|block| block.layout(word, lexing)),
            "scanner" if lexing.scanner.is_some() => return Err(twice()),
            "scanner" => {
                let start = self.at;
                while !self.is_done() && !self.sees(";") && !self.group_at(0, Delimiter::Brace) {
                    self.at += 1;
                }
                let ty = self.parse_since(start, "type", <syn::Type as syn::parse::Parse>::parse)?;
                let (span, mut block) = (self.since(start), self.group(Delimiter::Brace)?);
                lexing.scanner = Some((ty.into_token_stream(), block.token_list(&[])?, span));
                return block.finish();
            }
            "contextual" => lexing.contextual.extend(self.token_list(&[])?),
            "insert" => lexing.insertions.push((self.operator()?, self.insertion()?)),
            "line_breaks" if lexing.line_breaks.is_some() => return Err(twice()),
            "line_breaks" => lexing.line_breaks = Some(self.line_breaks()?),
            _ => {
                let skip = self.token("skip", attributes, lexing)?;
                if let Definition::Lexed { extents, .. } = &skip.definition {
                    lexing
                        .refinements
                        .extend(extents.iter().map(|(_, span)| (span.clone(), Refinement::Join)));
                }
                file.tokens.push(skip);
            }
        }
        self.end_of_declaration()
    }

    /// One or more tokens, up to `;` or one of `enders`.
    fn token_list(&mut self, enders: &[&str]) -> Parsed<Vec<Term>> {
        let mut tokens = vec![self.operator()?];
        loop {
            self.eat(",");
            if self.is_done() || self.sees(";") || enders.iter().any(|word| self.sees_word(word)) {
                return Ok(tokens);
            }
            tokens.push(self.operator()?);
        }
    }

    fn line_breaks(&mut self) -> Parsed<Vec<String>> {
        let mut breaks = Vec::new();
        for term in self.token_list(&[])? {
            let TermKind::Literal { text, .. } = term.kind else {
                return Err(Diagnostic::error(r#"a line break is a literal, such as "\n""#).at(term.span, ""));
            };
            breaks.push(text);
        }
        Ok(breaks)
    }

    fn insertion(&mut self) -> Parsed<Insertion> {
        if self.eat_word("after") {
            return Ok(Insertion::After(self.token_list(&[])?));
        } else if !self.eat_word("when") {
            return Err(self.expected("`after` or `when`"));
        }
        if self.eat_word("stuck") {
            let before = if self.eat_word("before") { self.token_list(&[])? } else { Vec::new() };
            Ok(Insertion::Stuck { before })
        } else if self.eat_word("same_line") {
            Ok(Insertion::SameLine)
        } else if self.eat_word("adjacent") {
            Ok(Insertion::Adjacent)
        } else {
            Err(self.expected("`stuck`, `same_line` or `adjacent`"))
        }
    }

    fn layout(mut self, word: &Name, lexing: &mut Lexing) -> Parsed<()> {
        let (mut tokens, mut brackets) = ([None, None, None], Vec::new());
        while !self.is_done() {
            let start = self.at;
            if let Some(index) = ["newline", "indent", "dedent"].iter().position(|word| self.eat_word(word)) {
                if tokens[index].replace(self.operator()?).is_some() {
                    return Err(Diagnostic::error("this is declared twice").at(self.since(start), ""));
                }
            } else if self.eat_word("brackets") {
                brackets.extend(self.token_list(&[])?);
                if brackets.len() % 2 == 1 {
                    let error = Diagnostic::error("brackets come in pairs, each opener before its closer");
                    return Err(error.at(self.since(start), ""));
                }
            } else {
                return Err(self.expected("`newline`, `indent`, `dedent` or `brackets`"));
            }
            self.end_of_declaration()?;
        }
        let (newline, blocks) = match tokens {
            [Some(newline), Some(indent), Some(dedent)] => (newline, Some([indent, dedent])),
            [Some(newline), None, None] => (newline, None),
            _ => {
                return Err(Diagnostic::error(
                    "`layout` needs `newline`, and both `indent` and `dedent` or neither",
                )
                .at(word.span.clone(), "")
                .help("write `layout { newline Newline; indent Indent; dedent Dedent; }`"));
            }
        };
        lexing.layout = Some(LayoutDeclaration { newline, blocks, brackets });
        Ok(())
    }

    fn mode(&mut self, file: &mut File) -> Parsed<()> {
        let name = self.name("the mode's name")?;
        let base = if self.eat(":") { Some(self.name("the mode that it starts from")?) } else { None };
        let mut block = self.group(Delimiter::Brace)?;
        let span = self.since(self.at - 1);
        let mut mode = ModeDeclaration {
            name,
            base,
            span,
            with: Vec::new(),
            without: Vec::new(),
            transitions: Vec::new(),
        };
        while !block.is_done() {
            let attributes = block.attributes(&["priority", "name"])?;
            if let Some(keyword) = ["token", "skip", "reject"].into_iter().find(|word| block.eat_word(word)) {
                let token = block.token(keyword, attributes, &mut file.lexing)?;
                file.tokens.push(token);
            } else if block.eat_word("with") {
                mode.with.extend(block.token_list(&[])?);
            } else if block.eat_word("without") {
                mode.without.extend(block.token_list(&[])?);
            } else if block.eat_word("after") {
                mode.transitions.push((block.token_list(&["push", "pop", "switch"])?, block.mode_change()?));
            } else {
                return Err(block.expected("`token`, `skip`, `reject`, `with`, `without` or `after`"));
            }
            block.end_of_declaration()?;
        }
        file.lexing.modes.push(mode);
        Ok(())
    }

    fn mode_change(&mut self) -> Parsed<ModeChange> {
        if self.eat_word("push") {
            Ok(ModeChange::Push(self.name("a mode")?))
        } else if self.eat_word("switch") {
            Ok(ModeChange::Switch(self.name("a mode")?))
        } else if self.eat_word("pop") {
            Ok(ModeChange::Pop)
        } else {
            Err(self.expected("`push`, `pop` or `switch`"))
        }
    }

    /// Reads any extent and its trailing context, and notes in `lexing` what an `Extent` cannot hold.
    pub fn refined_extent(&mut self, lexing: &mut Lexing) -> Parsed<(Extent, Span)> {
        let start = self.at;
        let (extent, mut refinement) = match ["tagged", "heredoc"].iter().position(|word| self.eat_word(word))
        {
            Some(index) => self.group(Delimiter::Parenthesis)?.tagged(index == 1)?,
            None => (self.extent()?, None),
        };
        let span = self.since(start);
        let is_plain = refinement.is_none() && matches!(extent, Extent::Literal { .. } | Extent::Pattern(_));
        if is_plain && let Some(index) = ["before", "not_before"].iter().position(|word| self.eat_word(word))
        {
            let text = self.text("a literal or a pattern")?;
            let span = text.span.clone();
            refinement =
                Some(Refinement::Trailing { pattern: pattern_of(text)?, is_wanted: index == 0, span });
        }
        if let Some(refinement) = refinement {
            lexing.first.get_or_insert(span.clone());
            lexing.refinements.push((span.clone(), refinement));
        }
        Ok((extent, span))
    }

    /// The arguments of `tagged` or of `heredoc`.
    fn tagged(mut self, is_heredoc: bool) -> Parsed<(Extent, Option<Refinement>)> {
        let [before, after] = self.around_tag()?;
        self.expect(",")?;
        let tag = pattern_of(self.text("a pattern for the tag")?)?;
        let margins = [before.len(), after.len()];
        let refinement = if is_heredoc {
            let body = if self.eat(",") && !self.is_done() { Some(self.operator()?) } else { None };
            Refinement::Heredoc { margins, body }
        } else {
            self.expect(",")?;
            Refinement::Tagged { margins, close: self.around_tag()? }
        };
        self.eat(",");
        self.finish()?;
        let opener = format!("{}(?:{tag}){}", regex_syntax::escape(&before), regex_syntax::escape(&after));
        Ok((Extent::Pattern(opener), Some(refinement)))
    }

    fn around_tag(&mut self) -> Parsed<[String; 2]> {
        let Text { value, span, .. } = self.text("a string")?;
        match value.split_once("{}") {
            Some((before, after)) if !after.contains("{}") => Ok([before.to_owned(), after.to_owned()]),
            _ => Err(Diagnostic::error("this must hold `{}` once, where the tag goes")
                .at(span, "")
                .help(r#"as in `tagged("${}$", r"[a-z]*", "${}$")` or `heredoc("<<{}", r"[A-Z]+")`"#)),
        }
    }
}

fn pattern_of(text: Text) -> Parsed<String> {
    Ok(match text.extent()? {
        Extent::Pattern(pattern) => pattern,
        literal => opener_pattern(&literal, false),
    })
}

/// Makes one token of those of one name in several modes, and declares the names that only `file.lexing` has.
pub(super) fn declare_tokens(file: &mut File) -> Parsed<()> {
    if file.lexing.first.is_none() {
        return Ok(());
    }
    for token in std::mem::take(&mut file.tokens) {
        add_token(file, token)?;
    }
    let Lexing { layout, insertions, scanner, refinements, .. } = &file.lexing;
    let mut empty: Vec<_> = insertions.iter().map(|(term, _)| term).collect();
    if let Some(layout) = layout {
        empty.push(&layout.newline);
        empty.extend(layout.blocks.iter().flatten());
    }
    let mut with_text: Vec<_> = scanner.iter().flat_map(|(_, tokens, _)| tokens).collect();
    for (_, refinement) in refinements {
        if let Refinement::Heredoc { body, .. } = refinement {
            with_text.extend(body);
        }
    }
    for (terms, has_text) in [(empty, false), (with_text, true)] {
        for term in terms {
            let TermKind::Name { name, .. } = &term.kind else { continue };
            if !file.tokens.iter().any(|token| is_named(token, &name.text)) {
                file.tokens.push(TokenDeclaration::supplied(name.clone(), has_text));
            }
        }
    }
    Ok(())
}

fn is_named(token: &TokenDeclaration, text: &str) -> bool {
    matches!(&token.role, Role::Named(name) if name.text == text)
}

fn add_token(file: &mut File, token: TokenDeclaration) -> Parsed<()> {
    let mode_of = |token: &TokenDeclaration| match &token.role {
        Role::Named(name) => file.lexing.mode_at(&name.span),
        _ => None,
    };
    if let Role::Named(name) = &token.role
        && let Some(first) = file.tokens.iter_mut().find(|first| is_named(first, &name.text))
        && mode_of(first) != mode_of(&token)
        && let Definition::Lexed { extents, keywords } = &mut first.definition
        && let Definition::Lexed { extents: more, keywords: more_keywords } = token.definition
    {
        if token.ty.is_some() || token.shown.is_some() || ![0, first.priority].contains(&token.priority) {
            return Err(Diagnostic::error(format!(
                "`{}` has the type and the attributes of its first declaration",
                name.text
            ))
            .at(name.span.clone(), "this one can only add patterns"));
        }
        extents.extend(more);
        keywords.extend(more_keywords);
        return Ok(());
    }
    file.tokens.push(token);
    Ok(())
}
