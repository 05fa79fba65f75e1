//! The `score` command.

use super::{Console, Exit, Failure};

/// Score a probabilistic grammar on tagged text
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`score` is not built yet".to_owned()))
}
