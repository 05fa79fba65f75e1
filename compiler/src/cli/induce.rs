//! The `induce` command.

use super::{Console, Exit, Failure};

/// Induce a dependency grammar from tagged text
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`induce` is not built yet".to_owned()))
}
