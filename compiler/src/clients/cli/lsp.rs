//! The `lsp` command.

use super::{Console, Exit, Status};
use crate::clients::lsp;
use crate::driver::Settings;

/// Serve an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mal-compile lsp\n  mal-compile lsp --limit lookahead=12")]
pub(super) struct Args {
    /// Give every grammar unbounded lookahead
    #[arg(long)]
    unbounded: bool,
    /// Some editors always pass this
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    lsp::serve(Settings {
        limits: console.limits.clone(),
        unbounded: args.unbounded,
        ..Settings::default()
    })?;
    Ok(Status::Done)
}
