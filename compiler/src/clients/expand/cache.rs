//! Where the macro keeps what it has learned.

use std::ffi::OsString;
use std::path::PathBuf;

/// A folder under cargo's target folder, for a macro, which is not always given an `OUT_DIR`.
pub(super) fn folder() -> Option<PathBuf> {
    let of_rustc = || std::env::args_os().skip_while(|argument| argument != "--out-dir").nth(1);
    // An editor expands macros outside rustc.
    let of_workspace = || {
        let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR")?);
        let mut targets = package.ancestors().map(|folder| folder.join("target"));
        targets.find(|target| target.join("CACHEDIR.TAG").is_file()).map(OsString::from)
    };
    let folder =
        std::env::var_os("OUT_DIR").or_else(of_rustc).or_else(|| std::env::var_os("CARGO_TARGET_DIR"));
    Some(PathBuf::from(folder.or_else(of_workspace)?).join("mal-cache"))
}
