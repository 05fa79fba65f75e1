//! The `report` command.

use super::{Console, Exit, Failure};

/// Write an HTML report of what was learned
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`report` is not built yet".to_owned()))
}
