//! The `learn` command.

use super::{Console, Exit, Failure};

/// Learn a parser from a corpus, and keep it in a .learned file
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`learn` is not built yet".to_owned()))
}
