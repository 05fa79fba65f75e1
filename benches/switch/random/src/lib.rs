//! On every short input, both parsers of each grammar run the same actions on the same values, and end alike.
#![cfg(test)]

use std::fmt::Debug;

const LETTERS: [char; 4] = ['a', 'b', 'c', 'd'];
const LONGEST: u32 = 5;

type Token = (usize, char, usize);

/// A line for each action that ran, and one for the result.
#[derive(Debug, Default, PartialEq)]
pub struct Log(Vec<String>);

impl Log {
    /// Gives a value that tells this line from the others.
    fn note(&mut self, what: &str, values: &[&dyn Debug]) -> usize {
        self.0.push(format!("{what} {values:?}"));
        self.0.len()
    }
}

/// The tokens have gaps between them, so that no end is also a start.
fn inputs() -> Vec<Vec<Token>> {
    let mut inputs = Vec::new();
    for length in 0..=LONGEST {
        for number in 0..LETTERS.len().pow(length) {
            let token = |place: u32| {
                let start = 10 * place as usize + 3;
                (start, LETTERS[number / LETTERS.len().pow(place) % LETTERS.len()], start + 4)
            };
            inputs.push((0..length).map(token).collect());
        }
    }
    inputs
}

macro_rules! side {
    ($module:ident, $file:expr) => {
        #[allow(warnings)]
        mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $file, ".rs"));

            pub fn log(tokens: &[crate::Token]) -> crate::Log {
                let mut log = crate::Log::default();
                let first = AParser::new().parse(&mut log, tokens.to_vec());
                let second = BParser::new().parse(&mut log, tokens.to_vec());
                log.note("results", &[&first, &second]);
                log
            }
        }
    };
}

macro_rules! cases {
    ($($name:ident),*) => {$(
        mod $name {
            side!(on_lalrpop, stringify!($name));
            side!(on_mal, concat!(stringify!($name), "_on_mal"));

            #[test]
            fn parses_as_on_lalrpop() {
                let grammar = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".lalrpop"));
                for tokens in crate::inputs() {
                    assert_eq!(on_mal::log(&tokens), on_lalrpop::log(&tokens), "{tokens:?}\n{grammar}");
                }
            }
        }
    )*};
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
