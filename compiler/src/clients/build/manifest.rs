//! Reads from a package's manifest which lalrpop its code was written for.

use std::fs;
use std::path::Path;

use crate::back::emit::LalrpopVersion;

/// The version of `lalrpop-util` that the package in `folder` asks for. `watch` gets each manifest that was read.
pub(super) fn lalrpop_version(folder: &Path, watch: &mut dyn FnMut(&Path)) -> LalrpopVersion {
    let mut read = |path: &Path| {
        let manifest = fs::read_to_string(path).ok()?;
        watch(path);
        requirement(&manifest)
    };
    // A package may take the dependency from its workspace.
    let current = folder.ancestors().find_map(|folder| read(&folder.join("Cargo.toml"))).unwrap_or_default();
    // A copy of a published crate keeps its author's manifest. Raising the dependency there changes the error type,
    // and need not change the order that the crate's messages and tests rely on.
    match read(&folder.join("Cargo.toml.orig")) {
        Some(published) => current.min(published.max(LalrpopVersion::V0_20)),
        None => current,
    }
}

/// A TOML parser would lengthen every user's build, so this knows only the ways to write a dependency.
fn requirement(manifest: &str) -> Option<LalrpopVersion> {
    let mut is_its_table = false;
    for line in manifest.lines() {
        let line = line.split('#').next()?.replace([' ', '\t', '"', '\''], "");
        if line.starts_with('[') {
            is_its_table = line.ends_with("dependencies.lalrpop-util]");
        }
        let settings = if is_its_table { Some(line.as_str()) } else { line.strip_prefix("lalrpop-util") };
        let Some(settings) = settings.filter(|settings| !settings.starts_with(['-', '_'])) else { continue };
        let version = match settings.split_once("version=") {
            Some((_, version)) => version,
            None => settings.strip_prefix('=').unwrap_or_default(),
        };
        let Some(minor) = version.trim_start_matches(['^', '~', '=']).strip_prefix("0.") else { continue };
        return Some(
            match minor.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<u32>().ok()? {
                ..20 => LalrpopVersion::V0_19,
                20 => LalrpopVersion::V0_20,
                21.. => LalrpopVersion::V0_21,
            },
        );
    }
    None
}

#[cfg(test)]
mod tests {
    use LalrpopVersion::{V0_19, V0_20, V0_21};

    use super::*;

    #[test]
    fn a_dependency_is_read_however_it_is_written() {
        let manifests = [
            ("[dependencies]\nlalrpop-util = \"0.19.7\"", Some(V0_19)),
            ("lalrpop-util = { features = ['lexer'], version = '=0.20.2' }\r\n", Some(V0_20)),
            ("[dependencies.lalrpop-util]\nfeatures = [\"lexer\"]\nversion = \"^0.20\"", Some(V0_20)),
            ("# lalrpop-util = \"0.19\"\nlalrpop-util.version = \"0.22\"", Some(V0_21)),
            ("[dependencies.lalrpop-util]\nworkspace = true\n[dependencies.log]\nversion = \"0.4\"", None),
            ("lalrpop-util-macros = { version = \"0.1\" }", None),
        ];
        for (manifest, version) in manifests {
            assert_eq!(requirement(manifest), version, "{manifest}");
        }
    }

    #[test]
    fn the_workspace_and_the_published_manifest_count() {
        let root = tempfile::tempdir().unwrap();
        let package = root.path().join("member");
        fs::create_dir(&package).unwrap();
        let after_writing = |path: &str, line: &str| {
            fs::write(root.path().join(path), format!("lalrpop-util{line}")).unwrap();
            lalrpop_version(&package, &mut |_| ())
        };
        assert_eq!(after_writing("Cargo.toml", " = '0.19'"), V0_19);
        assert_eq!(after_writing("member/Cargo.toml", ".workspace = true"), V0_19);
        assert_eq!(after_writing("member/Cargo.toml", " = '0.23'"), V0_21);
        assert_eq!(after_writing("member/Cargo.toml.orig", " = '0.19'"), V0_20);
    }
}
