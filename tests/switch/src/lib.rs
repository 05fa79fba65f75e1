//! `.lalrpop` grammars, what `import` makes of them, and the `.mal` features that they need.
#![cfg(test)]
#![deny(warnings)]

mod imported;
mod native;
mod unchanged;

use mal_runtime::logos::{self, Logos};

lalrpop_util::lalrpop_mod!(calculator);
lalrpop_util::lalrpop_mod!(letters);
lalrpop_util::lalrpop_mod!(words, "/nested/words.rs");
mal_runtime::include_parser!(imported_calculator);
mal_runtime::include_parser!(imported_letters);
mal_runtime::include_parser!(imported_nested_words);
mal_runtime::include_parser!(generic);
mal_runtime::include_parser!(generic_tables);
mal_runtime::include_parser!(lexed);
mal_runtime::include_parser!(owning);

#[derive(Clone, Debug, Logos, PartialEq)]
#[logos(crate = logos, skip " ", error(char, |lexer| lexer.slice().chars().next().unwrap_or_default()))]
pub enum Word<'input> {
    #[regex("[a-z]+")]
    Name(&'input str),
    #[token("of")]
    Of,
    #[token(";")]
    End,
    Ratio((u32, u32)),
}

/// The words of `text`, where `6/2` is a ratio and `?` an error. Each is at its index.
fn words(text: &str) -> impl Iterator<Item = Result<(usize, Word<'_>, usize), char>> {
    text.split(' ').enumerate().map(|(at, text)| {
        let word = match (text, text.split_once('/')) {
            ("?", _) => return Err('?'),
            (_, Some((a, b))) => Word::Ratio((a.parse().unwrap(), b.parse().unwrap())),
            _ => Word::lexer(text).next().unwrap()?,
        };
        Ok((at, word, at + 1))
    })
}
