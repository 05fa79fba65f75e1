//! `file:` URIs to paths, and back.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// `None` for a document that no file holds.
pub(super) fn to_path(uri: &str) -> Option<PathBuf> {
    let mut rest = uri.strip_prefix("file://")?.trim_start_matches("localhost").as_bytes();
    let mut bytes = Vec::new();
    while let [first, after @ ..] = rest {
        let digits = after.get(..2).and_then(|digits| std::str::from_utf8(digits).ok());
        let escaped =
            digits.filter(|_| *first == b'%').and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &after[2..] } else { after };
    }
    let path = String::from_utf8(bytes).ok()?;
    // As in `file:///C:/folder`.
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Some(PathBuf::from(&path[usize::from(has_drive)..]))
}

pub(super) fn from_path(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = if path.starts_with('/') { "file://" } else { "file:///" }.to_owned();
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            uri.push(byte.into());
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

#[cfg(unix)]
#[test]
fn a_path_comes_back_from_its_uri() {
    let path = Path::new("/a b/100%/é#.mal");
    assert_eq!(from_path(path), "file:///a%20b/100%25/%C3%A9%23.mal");
    assert_eq!(to_path(&from_path(path)).unwrap(), path);
    assert_eq!(to_path("untitled:1"), None);
}
