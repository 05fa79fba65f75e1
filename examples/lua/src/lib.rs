//! A parser for Lua 5.4, generated from `lua.mal`. It takes bytes and gives a generic tree.
#![no_std]
#![forbid(unsafe_code)]

mal_runtime::include_parser!(lua);

pub use lua::{Error, parse};
