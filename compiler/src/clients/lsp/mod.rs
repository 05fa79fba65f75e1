//! A language server for grammars.
//!
//! `server` holds the open files and hands out the messages. What needs a compiled grammar (`diagnose`, `hover`) runs
//! in the background on a copy of the text. What needs only names (`navigate`, `highlight`) is answered at once.
//! All of it runs through `isolate`, so that no text can end the server.

mod buffer;
mod diagnose;
mod highlight;
mod hover;
mod isolate;
mod navigate;
mod server;
mod uri;

pub(super) use server::serve;
