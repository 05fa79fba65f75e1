//! Makes random grammars, and has both generators build each that lalrpop accepts.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use fastrand::Rng;

const GRAMMARS: usize = 60;
const RULES: [&str; 4] = ["A", "B", "C", "D"];
const TOKENS: [&str; 4] = [r#""a""#, r#""b""#, r#""c""#, r#""d""#];
const HEADER: &str = r#"grammar(log: &mut crate::Log);
extern { type Location = usize; enum char { "a" => 'a', "b" => 'b', "c" => 'c', "d" => 'd' } }
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    let (mut random, mut cases) = (Rng::with_seed(1), Vec::new());
    while cases.len() < GRAMMARS {
        let name = format!("grammar{}", cases.len());
        let path = folder.join(format!("{name}.lalrpop"));
        fs::write(&path, grammar(&mut random))?;
        let on_mal = mal_compile::Build::new(&path).name(&format!("{name}_on_mal")).compile();
        // lalrpop can abort while it explains an ambiguity.
        if on_mal.as_ref().is_err_and(|error| error.to_string().contains("ambiguous")) {
            continue;
        }
        if lalrpop::Configuration::new().force_build(true).process_file(&path).is_ok() {
            on_mal?;
            cases.push(name);
        }
    }
    fs::write(folder.join("cases.rs"), format!("cases!({});", cases.join(", ")))?;
    Ok(())
}

/// A grammar whose entry points are its first two rules, and whose actions log all that they see.
fn grammar(random: &mut Rng) -> String {
    let count = random.usize(2..=RULES.len());
    let is_inline: Vec<_> = (0..count).map(|index| index > 1 && random.bool()).collect();
    let mut text = HEADER.to_owned();
    for index in 0..count {
        let prefix = match index {
            0 | 1 => "pub ",
            _ if is_inline[index] => "#[inline] ",
            _ => "",
        };
        _ = writeln!(text, "{prefix}{}: usize = {{", RULES[index]);
        for number in 0..random.usize(1..4) {
            // The first alternative names only later rules, so that every rule can end.
            let is_usable = |&other: &usize| other > index || number > 0 && !is_inline[other];
            let rules: Vec<_> = (0..count).filter(is_usable).map(|other| RULES[other]).collect();
            let (mut items, mut values) = (String::new(), String::new());
            for (at, symbol) in symbols(random, &rules).iter().enumerate() {
                _ = write!(items, "<v{at}:{symbol}> ");
                _ = write!(values, "&v{at}, ");
            }
            _ = writeln!(text, r#"    {items}=> log.note("{}{number}", &[{values}]),"#, RULES[index]);
        }
        text += "};\n";
    }
    text
}

fn symbols(random: &mut Rng, rules: &[&str]) -> Vec<String> {
    let mut symbols = Vec::new();
    for _ in 0..random.usize(..6) {
        let operator = ["?", "*", "+"].get(random.usize(..10)).unwrap_or(&"");
        symbols.push(match random.usize(..12) {
            0 => "!".to_owned(),
            1..3 => "@L".to_owned(),
            3..5 => "@R".to_owned(),
            5 => format!("({} @L {}){operator}", atom(random, rules), atom(random, rules)),
            _ => format!("{}{operator}", atom(random, rules)),
        });
    }
    symbols
}

fn atom<'a>(random: &mut Rng, rules: &[&'a str]) -> &'a str {
    let choices = if rules.is_empty() || random.bool() { &TOKENS } else { rules };
    choices[random.usize(..choices.len())]
}
