//! Reads types and token patterns. Types get one spelling, so that equal ones can share a stack.

use super::cursor::{Cursor, Parsed, token_length};
use crate::base::Diagnostic;
use crate::front::lalrpop::syntax::{Pattern, TypePiece};

impl Cursor<'_> {
    /// Reads a type or a bound, up to the first punctuation that cannot belong to it.
    pub fn type_pieces(&mut self, depth: usize) -> Parsed<Vec<TypePiece>> {
        let (mut pieces, mut open, mut previous) = (Vec::new(), 0, "");
        loop {
            let rest = self.rest();
            let length = match ["::", "->"].into_iter().find(|mark| self.sees(mark)) {
                Some(mark) => mark.len(),
                None => token_length(rest).unwrap_or(0),
            };
            let token = &rest[..length];
            match token {
                "" | "{" | "}" => break,
                "," | ";" | "=" | ">" | ")" | "]" if open == 0 => break,
                "<" | "(" | "[" => open += 1,
                ">" | ")" | "]" => open -= 1,
                _ => {}
            }
            self.check_nesting(depth + open)?;
            self.advance(length);
            if is_spaced(previous, token) {
                pieces.push(TypePiece::Text(" ".to_owned()));
            }
            if token == "#" {
                pieces.push(TypePiece::Of(self.symbol(depth + open + 1)?));
                self.expect("#")?;
            } else if is_word(token) && previous != "::" && !self.sees("::") && !self.sees("<") {
                pieces.push(TypePiece::Name(token.to_owned()));
            } else {
                pieces.push(TypePiece::Text(token.to_owned()));
            }
            previous = token;
        }
        if pieces.is_empty() || open > 0 { Err(self.expected("a type")) } else { Ok(pieces) }
    }

    /// Reads a type outside a rule.
    pub fn rust_type(&mut self) -> Parsed<String> {
        let mut text = String::new();
        for piece in self.type_pieces(0)? {
            match piece {
                TypePiece::Text(piece) | TypePiece::Name(piece) => text += &piece,
                TypePiece::Of(symbol) => {
                    return Err(
                        Diagnostic::error("only a rule's type can name a symbol's").at(symbol.span, "")
                    );
                }
            }
        }
        Ok(text)
    }

    pub fn token_pattern(&mut self) -> Parsed<Pattern> {
        let (mut texts, mut types, mut text) = (Vec::new(), Vec::new(), String::new());
        let (start, mut open) = (self.at, 0);
        loop {
            let token = &self.rest()[..token_length(self.rest()).unwrap_or(0)];
            match token {
                "" => break,
                "," | ")" | "]" | "}" if open == 0 => break,
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open -= 1,
                _ => {}
            }
            self.advance(token.len());
            if token == "<" {
                texts.push(std::mem::take(&mut text));
                types.push(self.rust_type()?);
                self.expect(">")?;
            } else {
                text += token;
            }
            if self.at > self.end {
                text.push(' ');
            }
        }
        texts.push(text);
        if self.at == start { Err(self.expected("a pattern")) } else { Ok(Pattern { texts, types }) }
    }
}

fn is_word(token: &str) -> bool {
    token.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
}

/// Whether rustfmt would put a space between two tokens of a type.
fn is_spaced(previous: &str, token: &str) -> bool {
    let is_operator = |token| ["+", "->", "="].contains(&token);
    let is_closer = [",", ">", ")", "]", ":"].contains(&token);
    let is_prefix = previous.starts_with('\'') || ["mut", "dyn", "const", ",", ":", ";"].contains(&previous);
    is_operator(previous)
        || is_operator(token)
        || is_prefix && !is_closer
        || is_word(token) && (is_word(previous) || previous == ">")
}
