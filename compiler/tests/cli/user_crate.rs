//! A crate that depends on the runtime alone, in which tests compile generated parsers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Ran, repository};

pub struct UserCrate(PathBuf);

impl UserCrate {
    /// Tests that run at once need different names. All share a target folder, so the runtime is compiled once.
    pub fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("users").join(name);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(folder.join("src")).unwrap();
        let manifest = format!(
            "workspace = {{}}\npackage = {{ name = {name:?}, edition = '2024' }}\n\
             dependencies.mal-runtime.path = {:?}\nprofile.dev.debug = false\n",
            repository("mal-runtime")
        );
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(repository("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        Self(folder)
    }

    /// Writes a file of the folder `src`.
    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join("src").join(name), text).unwrap();
    }

    /// What the command prints, or if it fails its messages.
    pub fn cargo(&self, command: &str) -> Result<String, String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--offline", "--quiet", "--target-dir", "../target"]).current_dir(&self.0);
        let ran = Ran::from(cargo.output().unwrap());
        if ran.status == Some(0) { Ok(ran.stdout) } else { Err(ran.stderr) }
    }
}
