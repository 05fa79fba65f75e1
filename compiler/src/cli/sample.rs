//! The `sample` command.

use super::{Console, Exit, Failure};

/// Print random sentences of a grammar
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`sample` is not built yet".to_owned()))
}
