//! Reads the declarations of a `.lalrpop` file, up to its first syntax error.

mod cursor;
mod rules;
mod rust;

use std::sync::Arc;

pub(crate) use self::cursor::token_length;
use self::cursor::{Cursor, Parsed};
use super::syntax::{Conversion, Enumeration, External, File, Header, MatchItem, Terminal};
use crate::base::{Diagnostic, Limits, Source, Span};

pub(super) fn file(source: &Arc<Source>, limits: &Limits) -> Parsed<File> {
    let (mut cursor, mut file) = (Cursor::new(source, limits), File::default());
    while cursor.sees("#!") {
        let start = cursor.at;
        cursor.advance(2);
        cursor.expect("[")?;
        cursor.code()?;
        cursor.expect("]")?;
        file.attributes.push(cursor.since(start));
    }
    while cursor.word() == "use" {
        file.uses.push(cursor.use_line()?);
    }
    let start = cursor.at;
    file.header = cursor.header()?;
    file.header_span = Some(cursor.since(start));
    while !cursor.rest().is_empty() {
        cursor.declaration(&mut file)?;
    }
    if let (Some(_), Some(item)) = (file.enumeration(), file.matches.iter().flatten().next()) {
        let message = "this grammar reads your own tokens, so it can have no `match`";
        return Err(Diagnostic::error(message).at(item.span.clone(), ""));
    }
    file.comments = cursor.comments;
    Ok(file)
}

impl Cursor<'_> {
    fn use_line(&mut self) -> Parsed<Span> {
        let start = self.at;
        self.code()?;
        self.expect(";")?;
        Ok(self.since(start))
    }

    fn header(&mut self) -> Parsed<Header> {
        self.attributes(&["LALR", "table_driven", "recursive_ascent", "test_all"])?;
        if !self.eat_word("grammar") {
            return Err(self.expected("`grammar`").help("after its `use` lines, the file says `grammar;`"));
        }
        let mut header = Header::default();
        if self.eat("<") {
            header.generics = self.list(">", Self::rust_type)?;
        }
        if self.eat("(") {
            header.parameters = self.list(")", |cursor| {
                let name = cursor.name("a parameter")?;
                cursor.expect(":")?;
                Ok((name, cursor.rust_type()?))
            })?;
        }
        if self.eat_word("where") {
            header.bounds = self.list(";", Self::rust_type)?;
        } else {
            self.expect(";")?;
        }
        Ok(header)
    }

    fn declaration(&mut self, file: &mut File) -> Parsed<()> {
        let (word, here) = (self.word(), self.here());
        match word {
            "use" => file.uses.push(self.use_line()?),
            "extern" if file.external.is_none() => file.external = Some(self.external()?),
            "match" if file.matches.is_empty() => {
                self.eat(word);
                while file.matches.is_empty() || self.eat_word("else") {
                    self.expect("{")?;
                    file.matches.push(self.list("}", Self::match_item)?);
                }
            }
            "extern" | "match" => {
                return Err(Diagnostic::error(format!("`{word}` is declared twice")).at(here, ""));
            }
            _ => file.rules.push(self.rule()?),
        }
        Ok(())
    }

    fn match_item(&mut self) -> Parsed<MatchItem> {
        let start = self.at;
        if self.eat_word("_") {
            return Ok(MatchItem { text: None, name: None, span: self.since(start) });
        } else if !self.sees("\"") && !self.sees_regex() {
            return Err(self.expected("a literal, a pattern or `_`"));
        }
        let text: Terminal = self.terminal()?;
        let span = self.since(start);
        let name = if !self.eat("=>") {
            Some(text.clone())
        } else if self.eat("{") {
            self.expect("}")?;
            None
        } else {
            Some(self.terminal()?)
        };
        Ok(MatchItem { text: Some(text), name, span })
    }

    fn external(&mut self) -> Parsed<External> {
        let mut external = External::default();
        self.eat("extern");
        self.expect("{")?;
        while !self.eat("}") {
            if external.enumeration.is_none() && self.eat_word("enum") {
                let ty = self.rust_type()?;
                self.expect("{")?;
                external.enumeration =
                    Some(Enumeration { ty, conversions: self.list("}", Self::conversion)? });
                continue;
            } else if !self.eat_word("type") {
                return Err(self.expected("`type`, one `enum` or `}`"));
            }
            let slot = match self.word() {
                "Location" if external.location.is_none() => &mut external.location,
                "Error" if external.error.is_none() => &mut external.error,
                _ => return Err(self.expected("`Location` or `Error`, once each")),
            };
            self.eat(self.word());
            self.expect("=")?;
            *slot = Some(self.rust_type()?);
            self.expect(";")?;
        }
        Ok(external)
    }

    fn conversion(&mut self) -> Parsed<Conversion> {
        let cfg = self.attributes(&["cfg"])?.cfg;
        let (start, terminal) = (self.at, self.terminal()?);
        let span = self.since(start);
        self.expect("=>")?;
        Ok(Conversion { cfg, terminal, pattern: self.token_pattern()?, span })
    }
}
