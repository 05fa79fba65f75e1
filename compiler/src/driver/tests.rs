//! The quick, seeded counterpart of the fuzz targets.

use super::{LoadedGrammar, Settings};
use crate::back::emit::CodeOptions;
use crate::base::{Diagnostics, Error, Limit};
use crate::text::Document;

const SAMPLES: &[(&str, &str)] = &[
    ("sample.cfg", "%start S\n# é\nS -> A 'b' [0.5] | \\\n \"c\" [0.5]\nA -> 'a' A [0.25] | [0.75]\n"),
    ("sample.ccg", ":- S, N\nV :: S\\N\nit => N[sg] {it}\nruns => V {\\x.run(x)}\nnot => S/.S {\\p.-p}\n"),
    (
        "sample.mal",
        r#"skip " "; token N: u8 = r"[0-9]é?" => |n| n.parse(); precedence { left "+"; }
        pub E: u8 = { a:E "+" b:E => a + b, "(" e:L<E> ")" => e[0], N }; L<T>: Vec<T> = T ++ ",";
        examples { "⟦1 + 2⟧ + 3", reject "(" }"#,
    ),
];

fn compile(name: &str, bytes: Vec<u8>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    let mut settings = Settings::default();
    settings.limits.set(Limit::Categories, 50);
    let loaded = LoadedGrammar::new(Document::new(name, bytes), settings, diagnostics)?;
    loaded.compile(diagnostics)?.to_tokens(&CodeOptions::default()).map(drop)
}

#[test]
fn a_damaged_grammar_compiles_or_gets_a_message_that_names_its_file() {
    let mut random = fastrand::Rng::with_seed(1);
    for &(name, sample) in SAMPLES {
        compile(name, sample.into(), &mut Diagnostics::default()).unwrap();
        for _ in 0..200 {
            let mut bytes = sample.as_bytes().to_vec();
            for _ in 0..random.usize(1..=2) {
                let (at, from) = (random.usize(..bytes.len()), random.usize(..sample.len()));
                let removed = at..(at + random.usize(..4)).min(bytes.len());
                bytes.splice(removed, sample.bytes().skip(from).take(random.usize(..4)));
            }
            let (shown, mut diagnostics) =
                (String::from_utf8_lossy(&bytes).into_owned(), Diagnostics::default());
            let errors = compile(name, bytes, &mut diagnostics).err().map(|error| error.diagnostics);
            for diagnostic in diagnostics.take().into_iter().chain(errors.unwrap_or_default()) {
                let message = diagnostic.render(false);
                assert!(message.contains("sample"), "{shown}\n{message}");
            }
        }
    }
}
