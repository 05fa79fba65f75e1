//! Items that the grammar `shadows` imports with a glob. None may change the meaning of generated code.
#![allow(dead_code, non_snake_case)]

#[derive(Debug, PartialEq)]
pub struct Result;
#[derive(Debug, PartialEq)]
pub struct Error;
#[derive(Debug, PartialEq)]
pub struct Values(pub usize);
pub struct Token(usize);

struct Option;
struct Vec;
struct Box;
struct Default;
struct Lexer;
struct Some;
struct None;
struct Ok;
struct Err;
mod scan {}
mod core {}

fn parse() {}

fn two() -> usize {
    2
}

mal_runtime::include_parser!(pub shadows_direct);
mal_runtime::include_parser!(pub shadows_tables);
