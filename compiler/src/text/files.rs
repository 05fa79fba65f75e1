//! The files that a list of paths stands for.

use std::fs;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::base::Error;

/// `paths`, each folder replaced by the files under it in order of name. Hidden files in a folder are left out.
pub(crate) fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for root in paths {
        // Links may lead back to a folder.
        let mut visited = FxHashSet::default();
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            let cannot_read = |error| super::io_error("read", &path, &error);
            if super::is_standard(&path) || !path.is_dir() {
                files.push(path);
            } else if visited.insert(path.canonicalize().map_err(cannot_read)?) {
                let first = pending.len();
                for entry in fs::read_dir(&path).map_err(cannot_read)? {
                    let entry = entry.map_err(cannot_read)?;
                    let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                    // Opening a pipe that nobody named would wait for ever.
                    let special = fs::metadata(entry.path()).is_ok_and(|it| !it.is_file() && !it.is_dir());
                    if !hidden && !special {
                        pending.push(entry.path());
                    }
                }
                pending[first..].sort_by(|a, b| b.cmp(a));
            }
        }
    }
    Ok(files)
}
