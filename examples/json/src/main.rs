//! Checks JSON files, or standard input if none is named.

use std::process::ExitCode;
use std::{env, fs, io};

use mal_example_json::{Value, json};
use mal_runtime::ErrorExt;

fn main() -> ExitCode {
    let mut paths: Vec<_> = env::args_os().skip(1).collect();
    if paths.is_empty() {
        paths.push("-".into());
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        let text = if path == "-" { io::read_to_string(io::stdin()) } else { fs::read_to_string(&path) };
        match text.map_err(|error| error.to_string()).and_then(|text| describe(&text)) {
            Ok(description) => println!("{}: {description}", path.display()),
            Err(error) => {
                eprintln!("{}: {error}", path.display());
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

fn describe(text: &str) -> Result<String, String> {
    Ok(match &json::parse(text).map_err(|error| error.located(text).to_string())? {
        Value::Array(items) => format!("an array of length {}", items.len()),
        Value::Object(members) => format!("an object of size {}", members.len()),
        scalar => format!("{scalar:?}"),
    })
}
