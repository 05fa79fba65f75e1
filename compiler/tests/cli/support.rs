//! Running the binary in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mal-compile");

/// A folder that is removed when dropped. Commands run inside it, so messages show short, stable paths.
pub struct Scratch(TempDir);

/// A command that has ended.
#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `program`, ready to run in this folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs the binary with empty standard input.
    pub fn mal(&self, args: &[&str]) -> Ran {
        self.mal_with(args, "")
    }

    pub fn mal_with(&self, args: &[&str], stdin: impl AsRef<[u8]>) -> Ran {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, stdin).unwrap();
        self.command(BINARY).args(args).stdin(file.reopen().unwrap()).output().unwrap().into()
    }

    /// Runs a shell script, in which `"$0"` is the binary and `"$@"` is `args`.
    #[cfg(unix)]
    pub fn shell(&self, script: &str, args: &[&str]) -> Ran {
        self.command("sh").args(["-c", script, BINARY]).args(args).output().unwrap().into()
    }

    /// Runs the binary under caps on its memory and CPU time. Passing one ends it by a signal.
    #[cfg(unix)]
    pub fn mal_capped(&self, megabytes: usize, seconds: usize, args: &[&str]) -> Ran {
        // Each thread's stack counts as memory, so their number must not follow the machine's.
        let caps = format!("export RAYON_NUM_THREADS=2; ulimit -d {}; ulimit -t {seconds}", megabytes * 1000);
        self.shell(&format!(r#"{caps}; exec "$0" "$@""#), args)
    }
}

/// A folder with the paper's `paper.cfg`, and its three sentences as `corpus.txt` and `tagged.txt`.
pub fn paper() -> Scratch {
    let scratch = Scratch::new();
    for (name, from) in [("paper.cfg", "src/"), ("corpus.txt", ""), ("tagged.txt", "")] {
        scratch.write(name, fs::read(repository(&format!("examples/paper/{from}{name}"))).unwrap());
    }
    scratch
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in:\n{}", self.stderr);
        self
    }

    /// Standard output as JSON Lines.
    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The absolute path of a file in this repository.
pub fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path).display().to_string()
}

/// The absolute path of a file under `MAL_DATA`, which if relative starts at the repository's root.
#[track_caller]
pub fn data(path: &str) -> String {
    let root = std::env::var("MAL_DATA").expect("this test needs MAL_DATA to name the folder of real data");
    let path = Path::new(&repository(&root)).join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path.display().to_string()
}
