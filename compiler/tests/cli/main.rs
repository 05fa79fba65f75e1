//! Tests of the binary, as a user runs it. One test binary, since each takes long to link.

mod lsp;
mod messages;
mod start;
mod support;
mod unbounded;
mod user_crate;

mod cases;
mod ccg;
mod chart;
mod commands;
mod explain;
mod files;
mod generated;
mod induce;
mod lalrpop;
mod lang;
mod learn;
mod lexing;
mod limits;
mod released;
mod run;
mod treebank;
mod typed;
mod yacc;
