//! Paths that name a file which this process already has open, such as `/dev/stdout`.

use std::fs;
use std::path::Path;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The number of the open file that `path` names, through any links.
pub(super) fn descriptor(path: &Path) -> Option<u32> {
    let tables = ["/dev/fd", "/proc/self/fd"].map(|table| fs::canonicalize(table).ok());
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if tables.iter().flatten().any(|table| *table == folder) {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

/// Whether writing to `path` is writing to standard output.
#[cfg(feature = "cli")]
pub(crate) fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-" || descriptor(path) == Some(1)
}
