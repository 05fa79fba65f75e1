//! The `parse` command.

use super::{Console, Exit, Failure};

/// Parse inputs with the chart parser, under the whole grammar
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`parse` is not built yet".to_owned()))
}
