//! Checks the syntax of the Lua files named on the command line, as `luac -p` does.

use std::process::ExitCode;
use std::{env, fs};

use mal_runtime::ErrorExt;

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in env::args_os().skip(1) {
        let problem = match fs::read(&path) {
            Ok(text) => mal_example_lua::parse(&text).err().map(|error| error.located(&text).to_string()),
            Err(error) => Some(format!(" {error}")),
        };
        if let Some(problem) = problem {
            eprintln!("{}:{problem}", path.display());
            status = ExitCode::FAILURE;
        }
    }
    status
}
