//! The tutorial's last command.

use std::io::{self, Write};
use std::process::Command;

#[test]
fn prints_the_lines_that_match() -> io::Result<()> {
    let (lines, mut writer) = io::pipe()?;
    writer.write_all(b"cats\ndogs\ndogs and mice\n")?;
    drop(writer);
    let mut search = Command::new(env!("CARGO_BIN_EXE_mal-example-tutorial"));
    assert_eq!(search.arg("cats or dogs and not mice").stdin(lines).output()?.stdout, b"cats\ndogs\n");
    Ok(())
}
