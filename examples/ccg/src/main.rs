//! `cargo run -p mal-example-ccg -- which countries does the Rhine touch`

use std::error::Error;
use std::process::ExitCode;

use mal_example_ccg::{answer, questions};
use mal_runtime::ErrorExt;

fn main() -> ExitCode {
    let asked = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    let mut lines = if asked.is_empty() { include_str!("../corpus.txt") } else { &asked }.lines();
    match lines.try_for_each(|line| ask(line.trim_end_matches('?'))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn ask(question: &str) -> Result<(), Box<dyn Error>> {
    let derivation = questions::parse(question).map_err(|error| error.located(question).to_string())?;
    let meaning = derivation.meaning()?;
    println!("{question}?\n  {meaning}\n  {}", answer(&meaning)?);
    Ok(())
}
