//! Output that loses nothing: a file is replaced whole or not at all, and never if it is an input.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use super::descriptor::descriptor;
use super::{io_error, is_standard};
use crate::base::{Diagnostic, Error};

/// Replaces the file at `path`, so that a kill or a full disk leaves the earlier one whole.
pub(crate) fn write_atomic(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, bytes).map_err(|error| io_error("write", path, &error).into())
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Whoever opened it has emptied it, or wants what it holds kept.
    if descriptor(path).is_some() {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let earlier = fs::metadata(path).ok();
    match &earlier {
        // A device or a pipe is written to, not replaced.
        Some(earlier) if !earlier.is_file() => return fs::write(path, bytes),
        Some(earlier) if earlier.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    let target = resolve(path);
    let (temporary, mut file) = create_beside(&target)?;
    let written = file
        .write_all(bytes)
        .and_then(|()| earlier.map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions())))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &target)).inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// A new file in the folder of `target`, since only a rename within one file system is atomic.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".mal-{}-{serial}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return result.map(|file| (path, file)),
        }
    }
}

/// Fails if writing `output` would replace one of `inputs`, or add to a folder among them.
pub(crate) fn refuse_overwrite(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Error> {
    if is_standard(output) || fs::metadata(output).is_ok_and(|found| !found.is_file()) {
        return Ok(());
    }
    let target = resolve(output);
    for input in inputs {
        let input = input.as_ref();
        // Standard input may have been redirected from the very file.
        let behind = if is_standard(input) { Path::new("/dev/stdin") } else { input };
        if let Ok(source) = behind.canonicalize()
            && target.starts_with(&source)
        {
            let relation = if target == source { "is also the input" } else { "is inside the input folder" };
            let message = format!("the output `{}` {relation} `{}`", output.display(), super::name(input));
            return Err(Diagnostic::error(message).help("write to another path").into());
        }
    }
    Ok(())
}

/// `path` with its links followed, though the file may not exist yet.
fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        match (folder.canonicalize(), path.file_name()) {
            (Ok(folder), Some(name)) => folder.join(fs::read_link(path).unwrap_or_else(|_| name.into())),
            _ => path.to_owned(),
        }
    })
}
