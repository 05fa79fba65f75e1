//! Reads the declarations of a `.mal` file. After a syntax error it goes on from the next `;`.
//!
//! No word is reserved: `token`, `skip` and the others start a declaration only where a rule could not.

mod attributes;
mod conditions;
mod cursor;
mod files;
mod header;
mod lexing;
mod rules;
mod rust;
mod yacc;

use proc_macro2::Delimiter;
use quote::ToTokens;
use syn::parse::Parse;
use syn::punctuated::Punctuated;

use self::attributes::Attributes;
use self::cursor::{Cursor, Parsed, Text};
#[cfg(feature = "cli")]
pub(super) use self::files::declarations;
pub(super) use self::files::file;
pub(crate) use self::files::{Surroundings, includes};
use super::syntax::{Definition, Example, File, Fragment, Input, Lexing, Name, Role, Term, TokenDeclaration};
use crate::base::{Diagnostic, Span, closest};
use crate::grammar::{Associativity, Extent};

pub(crate) const KEYWORDS: &[&str] = &[
    "grammar",
    "include",
    "recovery",
    "token",
    "skip",
    "reject",
    "fragment",
    "contextual",
    "mode",
    "layout",
    "insert",
    "line_breaks",
    "join",
    "scanner",
    "precedence",
    "yacc",
    "lookahead",
    "examples",
    "use",
    "input",
    "error",
    "state",
    "derive",
    "pub",
    "inline",
];

impl Cursor<'_> {
    /// Reads a declaration, whose `attributes` started at the token `before`.
    fn declaration(&mut self, attributes: Attributes, before: usize, file: &mut File) -> Parsed<()> {
        if self.sees_header() {
            return self.header(file);
        }
        if self.is_done() || self.sees(";") {
            return Ok(());
        }
        let start = self.at;
        let is_rule = ["=", "+=", "<", "->"].iter().any(|next| self.punct_at(1, next))
            || self.punct_at(1, ":") && !self.punct_at(1, "::");
        let word = self.name("a rule or declaration")?;
        let keyword = if is_rule { "" } else { word.text.as_str() };
        if attributes.priority != 0 && !matches!(keyword, "token" | "skip" | "reject" | "join") {
            let span = self.locate(self.tokens[before].span());
            return Err(attributes::misplaced(&Name { text: "priority".to_owned(), span }, false));
        }
        if let Some(shown) = &attributes.shown
            && !(is_rule && !self.sees("+=")
                || matches!(keyword, "pub" | "inline")
                || keyword == "token" && !self.sees_literal())
        {
            return Err(attributes::misplaced(
                &Name { text: "name".to_owned(), span: shown.span.clone() },
                false,
            ));
        }
        if let Some(tight) = &attributes.tight
            && !(is_rule && !self.sees("+=") || matches!(keyword, "pub" | "inline"))
        {
            return Err(attributes::misplaced(tight, false));
        }
        let repeated = match keyword {
            "" if self.sees("+=") => return self.continuation(&word, file),
            "token" | "skip" | "reject" => {
                file.tokens.push(self.token(keyword, attributes, &mut file.lexing)?);
                false
            }
            "contextual" | "mode" | "layout" | "insert" | "line_breaks" | "join" | "scanner" => {
                return self.lexing(&word, attributes, file);
            }
            "fragment" => {
                file.fragments.push(self.fragment()?);
                false
            }
            "precedence" => return self.group(Delimiter::Brace)?.precedence(file),
            "yacc" => file.yacc.replace(self.yacc()?).is_some(),
            "lookahead" if self.eat_word("unbounded") => std::mem::replace(&mut file.unbounded, true),
            "lookahead" => {
                let help =
                    "a bound is set with `--limit lookahead=N`, or `.limit(Limit::Lookahead, N)` in build.rs";
                return Err(self.expected("`unbounded`").help(help));
            }
            "examples" => return self.examples(file),
            "use" => {
                self.skip_to(&[";"]);
                self.expect(";")?;
                let line = self.parse_since(start, "`use` line", syn::ItemUse::parse);
                self.at -= 1;
                file.uses.extend(line?.into_token_stream());
                false
            }
            "input" => file.input.replace(self.input()?).is_some(),
            "error" => file.error.replace(self.rust_type()?).is_some(),
            "state" => self.state(file).map(|()| false)?,
            "recovery" if self.eat_word("with") && self.eat_word("tokens") => {
                std::mem::replace(&mut file.recovers_tokens, true)
            }
            "recovery" => return Err(self.expected("`with tokens`")),
            "derive" => {
                let mut traits = self.group(Delimiter::Parenthesis)?;
                traits.at = traits.tokens.len();
                if traits.at > 0 {
                    traits.parse_since(
                        0,
                        "list of traits",
                        Punctuated::<syn::Path, syn::Token![,]>::parse_terminated,
                    )?;
                }
                file.derive.replace(traits.tokens.into_iter().collect()).is_some()
            }
            _ => {
                self.at = start;
                let rule = self.rule(attributes).map_err(|error| {
                    match closest(keyword, KEYWORDS.iter().copied()).filter(|&meant| meant != keyword) {
                        Some(meant) => error.did_you_mean(word.span.clone(), meant),
                        None => error,
                    }
                });
                file.rules.push(rule?);
                return Ok(());
            }
        };
        if repeated {
            return Err(Diagnostic::error(format!("`{keyword}` is declared twice")).at(word.span, ""));
        }
        self.end_of_declaration()
    }

    fn end_of_declaration(&mut self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { self.expect(";") }
    }

    fn input(&mut self) -> Parsed<Input> {
        let token = Box::new(self.rust_type()?);
        Ok(match token.to_token_stream().to_string().trim_start_matches("& 'input ") {
            "str" => Input::Text,
            "[u8]" => Input::Bytes,
            _ => {
                let location = if self.eat_word("at") { self.rust_type()? } else { syn::parse_quote!(usize) };
                let failure = if self.eat_word("or") { Some(Box::new(self.rust_type()?)) } else { None };
                Input::Tokens { token, location: Box::new(location), failure }
            }
        })
    }

    fn token(
        &mut self,
        keyword: &str,
        attributes: Attributes,
        lexing: &mut Lexing,
    ) -> Parsed<TokenDeclaration> {
        let role = match keyword {
            "skip" => Role::Skip,
            "reject" => Role::Rejected(self.name("a name for the malformed token")?),
            _ if self.sees_literal() => {
                let Text { value, span, .. } = self.text("the token's name")?;
                Role::Literal(Name { text: value, span })
            }
            _ => Role::Named(self.name("the token's name")?),
        };
        let valued = keyword == "token";
        let ty = if valued && self.eat(":") { Some(self.rust_type()?) } else { None };
        if keyword != "skip" {
            self.expect("=")?;
        }
        let lexed = self.sees_literal()
            || ["nested", "fenced", "tagged", "heredoc", "keywords"].iter().any(|word| self.sees_word(word));
        let definition = if lexed || !valued {
            self.extents(matches!(role, Role::Named(_)), lexing)?
        } else {
            self.token_pattern(matches!(role, Role::Named(_)))?
        };
        let arrow = self.here();
        let convert = if valued && lexed && (self.eat("=>?") || self.eat("=>")) {
            Some(self.rust_expression()?)
        } else {
            None
        };
        if convert.is_some() && ty.is_none() {
            return Err(Diagnostic::error("a token with a conversion needs a type")
                .at(arrow, "")
                .help("write it after the name, as in `token Num: i64 = …`"));
        }
        let Attributes { shown, priority, .. } = attributes;
        Ok(TokenDeclaration { role, shown, priority, ty, definition, convert })
    }

    /// Reads a Rust pattern, and then any `| keywords(…)`.
    fn token_pattern(&mut self, named: bool) -> Parsed<Definition> {
        let start = self.at;
        let sees_keywords = |cursor: &Self| {
            named && cursor.sees("|") && cursor.peek(1).is_some_and(|word| word.to_string() == "keywords")
        };
        while !self.is_done() && !self.sees(";") && !self.sees("=>") && !sees_keywords(self) {
            self.at += 1;
        }
        let pattern = self.parse_since(start, "pattern", syn::Pat::parse_multi)?.into_token_stream();
        let (span, mut keywords) = (self.since(start), Vec::new());
        while sees_keywords(self) {
            self.at += 2;
            keywords.extend(self.keywords()?);
        }
        Ok(Definition::External { pattern, span, keywords })
    }

    fn keywords(&mut self) -> Parsed<Vec<Term>> {
        let (mut list, mut keywords) = (self.group(Delimiter::Parenthesis)?, Vec::new());
        while !list.is_done() {
            keywords.push(list.literal_term()?);
            list.eat(",");
        }
        Ok(keywords)
    }

    fn fragment(&mut self) -> Parsed<Fragment> {
        let name = self.name("the fragment's name")?;
        self.expect("=")?;
        let (span, not_a_pattern) = (self.here(), self.expected(r#"a pattern such as r"[0-9]+""#));
        let Ok(Extent::Pattern(pattern)) = self.extent() else { return Err(not_a_pattern) };
        Ok(Fragment { name, pattern, span })
    }

    fn extents(&mut self, named: bool, lexing: &mut Lexing) -> Parsed<Definition> {
        let (mut extents, mut keywords) = (Vec::new(), Vec::new());
        loop {
            if named && self.eat_word("keywords") {
                keywords.extend(self.keywords()?);
            } else {
                extents.push(self.refined_extent(lexing)?);
            }
            if !self.eat("|") && !self.eat(",") {
                return Ok(Definition::Lexed { extents, keywords });
            }
        }
    }

    fn extent(&mut self) -> Parsed<Extent> {
        let start = self.at;
        if self.eat_word("nested") {
            let [open, close] = self.delimiters(r#"nested("/*", "*/")"#)?;
            if open.value == close.value {
                return Err(Diagnostic::error("text cannot nest if its opener and closer are the same")
                    .at(self.since(start), "")
                    .help(r#"use a pattern, such as `r"'[^']*'"`"#));
            }
            Ok(Extent::Nested { open: open.value, close: close.value })
        } else if self.eat_word("fenced") {
            let [open, fill, close] = self.delimiters(r#"fenced("[=[", '=', "]=]")"#)?;
            fenced(&open, &fill, &close)
        } else {
            self.text(r#"a literal such as "+", a pattern such as r"[0-9]+", `nested` or `fenced`"#)?.extent()
        }
    }

    /// Reads `N` strings in parentheses, none of them empty.
    fn delimiters<const N: usize>(&mut self, model: &str) -> Parsed<[Text; N]> {
        let start = self.at - 1;
        let (mut arguments, mut texts) = (self.group(Delimiter::Parenthesis)?, Vec::new());
        while !arguments.is_done() {
            texts.push(arguments.text("a string")?);
            arguments.eat(",");
        }
        let texts = Some(texts).filter(|texts| texts.iter().all(|text| !text.value.is_empty()));
        texts.and_then(|texts| texts.try_into().ok()).ok_or_else(|| {
            Diagnostic::error(format!("expected {N} strings, none of them empty, as in `{model}`"))
                .at(self.since(start), "")
        })
    }

    fn precedence(mut self, file: &mut File) -> Parsed<()> {
        let levels = [
            ("left", Associativity::Left),
            ("right", Associativity::Right),
            ("nonassoc", Associativity::None),
        ];
        let sees_level = |cursor: &Self| levels.into_iter().find(|(word, _)| cursor.sees_word(word));
        while !self.is_done() {
            // Unlike the other three, `level` does not end the level before it: it may be a token's name.
            let associativity = match sees_level(&self) {
                Some((_, associativity)) => associativity,
                None if self.sees_word("level") => Associativity::Undeclared,
                None => return Err(self.expected("`left`, `right`, `nonassoc` or `level`")),
            };
            self.at += 1;
            let mut operators = Vec::new();
            while operators.is_empty() || !(self.is_done() || self.eat(";") || sees_level(&self).is_some()) {
                operators.push(self.operator()?);
                self.eat(",");
            }
            file.levels.push((associativity, operators));
        }
        Ok(())
    }

    fn examples(&mut self, file: &mut File) -> Parsed<()> {
        let start =
            if self.group_at(0, Delimiter::Brace) { None } else { Some(self.name("`{` or an entry point")?) };
        let mut list = self.group(Delimiter::Brace)?;
        while !list.is_done() {
            let rejected = list.eat_word("reject");
            let Text { value, span, .. } = list.text("an example in quotes, or `reject`")?;
            file.examples.push(Example {
                span: inside(span, &value),
                text: value,
                start: start.clone(),
                rejected,
            });
            _ = list.eat(",") || list.eat(";");
        }
        Ok(())
    }
}

impl Text {
    fn extent(self) -> Parsed<Extent> {
        let Self { value, raw, ignore_case, span } = self;
        match raw {
            true if ignore_case => Ok(Extent::Pattern(format!("(?i){value}"))),
            true => Ok(Extent::Pattern(value)),
            false if value.is_empty() => {
                Err(Diagnostic::error("a token cannot be empty").at(span, "").help("write `()` for nothing"))
            }
            false => Ok(Extent::Literal { text: value, ignore_case }),
        }
    }
}

fn fenced(open: &Text, fill: &Text, close: &Text) -> Parsed<Extent> {
    let error = |text: &Text, message: &str| {
        Diagnostic::error(message).at(text.span.clone(), "").help(r#"as in `fenced("[=[", '=', "]=]")`"#)
    };
    let fill: char = fill.value.parse().map_err(|_| error(fill, "a fence is filled with one character"))?;
    let split = |text: &Text| match text.value.split_once(fill) {
        Some((before, after)) if !after.contains(fill) && before.len() + after.len() > 0 => {
            Ok((before.to_owned(), after.to_owned()))
        }
        _ => Err(error(text, &format!("this must hold {fill:?} once, and something else"))),
    };
    Ok(Extent::Fenced { open: split(open)?, fill, close: split(close)? })
}

/// The inside of a string literal, if that spells `value`, and else the whole literal.
fn inside(literal: Span, value: &str) -> Span {
    let text = literal.text();
    match (text.find('"'), text.rfind('"')) {
        (Some(open), Some(close)) if text.get(open + 1..close) == Some(value) => {
            literal.source.span(literal.range.start + open + 1..literal.range.start + close)
        }
        _ => literal,
    }
}
