//! What cases need from outside this process: real data, Python, and other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use super::Bench;

impl Bench {
    /// A path under `MAL_DATA`, which if relative starts at the repository's root. Without one, says that the
    /// case is skipped.
    pub fn data(&self, case: &str, path: &str) -> Option<PathBuf> {
        let found =
            std::env::var_os("MAL_DATA").map(|root| repository(root).join(path)).filter(|path| path.exists());
        if found.is_none() {
            self.skip(case, format!("it needs `{path}` under MAL_DATA"));
        }
        found
    }

    /// A Python that can import `module`: `MAL_PYTHON`, or `python3`. Without one, says that the case is skipped.
    pub fn python(&self, case: &str, module: &str) -> Option<Command> {
        let python = || Command::new(std::env::var_os("MAL_PYTHON").unwrap_or_else(|| "python3".into()));
        let found =
            python().args(["-c", &format!("import {module}")]).output().is_ok_and(|it| it.status.success());
        if !found {
            self.skip(case, format!("it needs a `python3`, or MAL_PYTHON, with `{module}`"));
        }
        found.then(python)
    }
}

/// A path in the repository.
pub fn repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path.as_ref())
}

/// The release build of `mal-compile`, made on first use.
pub fn compiler() -> Command {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    Command::new(BINARY.get_or_init(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(repository(".")).args(["build", "--release", "--bin", "mal-compile"]);
        let messages = measure(cargo.arg("--message-format=json-render-diagnostics")).stdout;
        let executable = |line: &str| {
            serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str().map(PathBuf::from)
        };
        messages.lines().find_map(executable).expect("cargo names the binary")
    }))
}

/// What a program took, with its children, and what it printed.
pub struct Usage {
    pub cpu: Duration,
    pub wall: Duration,
    pub stdout: String,
}

/// Runs a program, which must succeed.
pub fn measure(command: &mut Command) -> Usage {
    let children = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the usage of children");
        Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds() as u64)
    };
    let (before, start) = (children(), Instant::now());
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    Usage { cpu: children() - before, wall: start.elapsed(), stdout }
}
