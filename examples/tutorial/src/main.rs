use std::error::Error;
use std::{env, io};

use mal_runtime::ErrorExt;

mal_runtime::include_parser!(search);

pub enum Query<'input> {
    Or(Box<Self>, Box<Self>),
    And(Box<Self>, Box<Self>),
    Not(Box<Self>),
    Word(&'input str),
}

impl Query<'_> {
    fn matches(&self, line: &str) -> bool {
        match self {
            Self::Or(l, r) => l.matches(line) || r.matches(line),
            Self::And(l, r) => l.matches(line) && r.matches(line),
            Self::Not(query) => !query.matches(line),
            Self::Word(word) => line.contains(word),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = env::args().nth(1).ok_or("usage: search QUERY < FILE")?;
    let query = search::parse(&text).map_err(|error| error.located(&text).to_string())?;
    for line in io::read_to_string(io::stdin())?.lines().filter(|line| query.matches(line)) {
        println!("{line}");
    }
    Ok(())
}
