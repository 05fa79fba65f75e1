//! The `run` command.

use super::{Console, Exit, Failure};

/// Parse inputs with the deterministic parser
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`run` is not built yet".to_owned()))
}
