//! The build script's part: imports PostgreSQL's grammar and gives it a lexer, if it and the peer are there.

#[path = "statements.rs"]
mod statements;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use mal_compile::{CodeOptions, Diagnostics, Document, LoadedGrammar, Settings};

const GRAMMAR: &str = "../target/yacc/postgresql-15.y";
const LEXER: &str = "grammars/sql_lexer.mal";
/// The tests of PostgreSQL's extensions, which tell the generator what states are hot. They are not what is timed.
const PROFILE: &str = "../target/yacc/contrib.sql";

/// PostgreSQL's lexer looks a token ahead, to tell `NOT_LA`, `NULLS_LA` and `WITH_LA` from the plain keywords. These
/// edits leave that to the parser.
const EDITS: [(&str, &str); 10] = [
    ("\nyacc;\n", "\nyacc(no_defaults);\n"),
    ("\n    WITH_LA,\n", "\n"),
    ("\n    WITH_LA cte_list,", "\n"),
    ("\n    #[prec(NOT)] NOT_LA a_expr,", "\n"),
    ("\n    right NOT;", "\n    right Negation;"),
    ("\n    NOT a_expr,", "\n    #[prec(Negation)] NOT a_expr,"),
    ("NOT_LA", "NOT"),
    ("NULLS_LA", "NULLS_P"),
    ("WITH_LA", "WITH"),
    ("\nuse super::Token;\ninput Token;\n", "\n"),
];

pub fn generate() -> Result<(), Box<dyn Error>> {
    println!("cargo::rustc-check-cfg=cfg(postgres_generated)");
    let (Ok(yacc), Ok(profile), Some(peer)) = (fs::read(GRAMMAR), fs::read(PROFILE), peer_folder()) else {
        return Ok(());
    };
    for path in [GRAMMAR, LEXER, PROFILE] {
        println!("cargo::rerun-if-changed={path}");
    }
    // Some statements of the profile are wrong on purpose, so there are warnings.
    let (warnings, mut settings) = (&mut Diagnostics::default(), Settings::default());
    settings.lines = true;
    let imported = mal_compile::import(Document::new(GRAMMAR, yacc), &settings, warnings)?;
    let joined = Document::new("postgres.mal", join(imported, fs::read_to_string(LEXER)?)?);
    let grammar = LoadedGrammar::new(joined, settings, warnings)?;
    let corpus = Document::new(PROFILE, one_a_line(&String::from_utf8_lossy(&profile)));
    for (name, parser) in [
        ("postgres", grammar.learn(vec![corpus], warnings)?),
        ("postgres_no_corpus", grammar.compile(warnings)?),
    ] {
        fs::write(
            Path::new(&env::var("OUT_DIR")?).join(format!("{name}.rs")),
            parser.to_rust(&CodeOptions::default())?,
        )?;
    }
    println!("cargo::rustc-link-search={}\ncargo::rustc-link-lib=static=pg_query", peer.display());
    println!("cargo::rustc-cfg=postgres_generated");
    Ok(())
}

fn one_a_line(script: &str) -> String {
    let whole = statements::statements(script).into_iter().filter(|statement| !statement.contains("--"));
    whole.map(|statement| statement.replace('\n', " ") + "\n").collect()
}

/// Where the C compiler finds libpg_query.
fn peer_folder() -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed=LIBRARY_PATH");
    let output = Command::new("cc").arg("-print-file-name=libpg_query.a").output().ok()?;
    let path = fs::canonicalize(String::from_utf8(output.stdout).ok()?.trim()).ok()?;
    Some(path.parent()?.to_owned())
}

/// Every named token that `lexer` lacks is a keyword: `ABORT_P` is `abort`.
fn join(mut grammar: String, lexer: String) -> Result<String, Box<dyn Error>> {
    for (old, new) in EDITS {
        if !grammar.contains(old) {
            return Err(format!("PostgreSQL's grammar no longer holds {old:?}").into());
        }
        grammar = grammar.replace(old, new);
    }
    let mut joined = lexer;
    let mut rules = String::new();
    for line in grammar.lines() {
        match line.strip_prefix("token ").and_then(|rest| rest.split(' ').next()) {
            None => writeln!(rules, "{line}")?,
            Some(name) if name.starts_with('"') || joined.contains(&format!("\ntoken {name} ")) => {}
            Some(name) => {
                writeln!(joined, "token {name} = {:?}i;", name.trim_end_matches("_P").to_lowercase())?
            }
        }
    }
    Ok(joined + &rules)
}
