//! The `check` command.

use super::{Console, Exit, Failure};

/// Compile a grammar and say what was decided
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`check` is not built yet".to_owned()))
}
