//! The `ccg` command.

use super::{Console, Exit, Failure};

/// Show the rules derived from a CCG lexicon
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`ccg` is not built yet".to_owned()))
}
