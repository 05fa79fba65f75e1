//! The driver that the command line, build scripts and the macro share: a file to a language, and a language
//! to a parser.

mod load;

pub(crate) use load::{Kind, Loaded, Options, load, load_source};
