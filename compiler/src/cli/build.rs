//! The `build` command.

use super::{Console, Exit, Failure};

/// Write a parser as Rust
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`build` is not built yet".to_owned()))
}
