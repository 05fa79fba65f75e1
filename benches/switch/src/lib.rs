//! Each crate's own way to parse a text, with its own lexer and actions, on either parser generator.

use gluon_base::ast::{DisplayEnv, IdentEnv};
use gluon_base::symbol::{SymbolModule, Symbols};
use gluon_base::types::TypeCache;

pub struct Case {
    pub name: &'static str,
    pub sample: &'static str,
    pub on_lalrpop: Side,
    pub on_mal: Side,
}

pub struct Side {
    /// Whether the text is right. Its tree is built and dropped.
    pub parse: fn(&str) -> bool,
    /// All that the crate gives for the text: its tree with every span, and its errors.
    pub show: fn(&str) -> String,
}

/// Gluon's names as strings, since its symbols show their addresses.
struct Strings;

impl DisplayEnv for Strings {
    type Ident = String;

    fn string<'a>(&'a self, name: &'a String) -> &'a str {
        name
    }
}

impl IdentEnv for Strings {
    fn from_str(&mut self, name: &str) -> String {
        name.to_owned()
    }
}

macro_rules! solang {
    ($krate:ident) => {
        Side {
            parse: |text| $krate::parse(text, 0).is_ok(),
            show: |text| format!("{:?}", $krate::parse(text, 0)),
        }
    };
}

macro_rules! gluon {
    ($krate:ident) => {
        Side {
            parse: |text| {
                let mut symbols = Symbols::new();
                let mut module = SymbolModule::new("sample".into(), &mut symbols);
                $krate::parse_partial_root_expr(&mut module, &TypeCache::new(), text).is_ok()
            },
            show: |text| {
                format!("{:?}", $krate::parse_partial_root_expr(&mut Strings, &TypeCache::new(), text))
            },
        }
    };
}

macro_rules! cedar {
    ($krate:ident) => {
        Side {
            parse: |text| $krate::parser::text_to_cst::parse_policies(text).is_ok(),
            show: |text| format!("{:?}", $krate::parser::text_to_cst::parse_policies(text)),
        }
    };
}

pub const CASES: [Case; 3] = [
    Case {
        name: "solang-parser",
        sample: include_str!("../samples/auction.sol"),
        on_lalrpop: solang!(solang_on_lalrpop),
        on_mal: solang!(solang_on_mal),
    },
    Case {
        name: "gluon_parser",
        sample: include_str!("../samples/machine.glu"),
        on_lalrpop: gluon!(gluon_on_lalrpop),
        on_mal: gluon!(gluon_on_mal),
    },
    Case {
        name: "cedar-policy-core",
        sample: include_str!("../samples/library.cedar"),
        on_lalrpop: cedar!(cedar_on_lalrpop),
        on_mal: cedar!(cedar_on_mal),
    },
];

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use super::*;

    const DAMAGED_INPUTS: usize = 1000;

    /// `sample` with a few of its words and marks dropped, doubled or replaced, and perhaps cut short.
    fn damaged(sample: &str, random: &mut fastrand::Rng) -> String {
        let is_word = |a: &u8, b: &u8| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric();
        let mut pieces: Vec<_> = sample.as_bytes().chunk_by(is_word).collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..pieces.len()), pieces[random.usize(..pieces.len())]);
            match random.usize(..10) {
                0 => pieces.truncate(at + 1),
                1..4 => pieces[at] = b"",
                4..7 => pieces[at] = other,
                _ => pieces.insert(at, other),
            }
        }
        String::from_utf8(pieces.concat()).expect("the samples are ASCII")
    }

    #[test]
    fn damaged_inputs_give_the_same_values_and_errors() {
        for Case { name, sample, on_lalrpop, on_mal } in CASES {
            assert!((on_mal.parse)(sample), "{name}: {}", (on_mal.show)(sample));
            let (mut random, mut wrong) = (fastrand::Rng::with_seed(1), 0);
            for _ in 0..DAMAGED_INPUTS {
                let text = damaged(sample, &mut random);
                // A crate's own code may panic on a damaged input, and then must on both.
                let [theirs, ours] =
                    [on_lalrpop.show, on_mal.show].map(|show| catch_unwind(|| show(&text)).ok());
                assert!(theirs == ours, "{name} differs on:\n{text}\nlalrpop: {theirs:?}\nmal: {ours:?}");
                wrong += usize::from(ours.is_some_and(|shown| shown.starts_with("Err")));
            }
            println!("{name}: {wrong} of {DAMAGED_INPUTS} inputs have errors");
            assert!(wrong > DAMAGED_INPUTS / 4, "{name}: the damage is too light");
        }
    }
}
