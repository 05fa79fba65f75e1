//! The ways in: build scripts, the macro, and the binary with its report. They read and write files, and leave
//! the rest to the `driver`.

pub(crate) mod build;
#[cfg(feature = "cli")]
pub mod cli;
mod evidence;
#[cfg(feature = "derive")]
pub mod expand;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod report;
