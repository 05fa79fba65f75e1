//! CPython 3.13 as the reference. The compiler's tests use this too, to judge `run`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// A source, and what `ast.parse` makes of it.
pub struct Case {
    pub name: String,
    pub text: String,
    /// `None` if it is rejected.
    pub dump: Option<String>,
}

/// Runs `oracle.py`, with `input` as its standard input.
pub fn cases(arguments: &[&str], input: &str) -> Vec<Case> {
    let mut command = Command::new(interpreter());
    command.args(["-c", include_str!("oracle.py")]).args(arguments);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    let output = String::from_utf8(output.stdout).unwrap();
    let fields: Vec<_> = output.split_terminator('\0').collect();
    let case = |&[name, text, dump]: &[&str; 3]| Case {
        name: name.to_owned(),
        text: text.to_owned(),
        dump: (!dump.is_empty()).then(|| dump.to_owned()),
    };
    fields.as_chunks().0.iter().map(case).collect()
}

fn interpreter() -> String {
    let mut scripts =
        Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().map(|folder| folder.join(".ci/python"));
    let found = Command::new("bash").arg(scripts.find(|script| script.exists()).unwrap()).output().unwrap();
    assert!(found.status.success(), "{}", String::from_utf8_lossy(&found.stderr));
    String::from_utf8(found.stdout).unwrap().trim_end().to_owned()
}
