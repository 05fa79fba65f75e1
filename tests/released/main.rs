//! What users of each release have in their crates. It must go on compiling and passing, unedited.

mod e58a279;

use std::fs;
use std::path::Path;

/// Asserts that a release's `generated` folder holds just these files, with these checksums.
#[track_caller]
fn assert_unchanged(release: &str, checksums: &[(&str, u64)]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(release).join("generated");
    for &(name, checksum) in checksums {
        let found = fnv1a(&fs::read(folder.join(name)).unwrap());
        assert!(found == checksum, "{name} has the checksum {found:#018x}; restore it as {release} had it");
    }
    for entry in fs::read_dir(folder).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let listed = checksums.iter().any(|&(listed, _)| listed == name);
        assert!(listed || name.starts_with('.'), "{name} has no checksum");
    }
}

fn fnv1a(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
