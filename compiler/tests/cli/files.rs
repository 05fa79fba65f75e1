//! Files as people save them, and output that loses nothing.

use std::fs;

use crate::support::*;

const GRAMMAR: &str = "# Ordering, à la carte\nS -> 'un' Drink\nDrink -> 'café' | 'thé' Drink\n";
const CORPUS: &str = "un café\nun thé café\n";
const TAGGED: &str = "le/un noir/café\nle/un vert/thé noir/café\n";
const CONLLU: &str = "1\tle\t_\tun\t_\t_\t2\t_\t_\t_\n2\tnoir\t_\tcafé\t_\t_\t0\t_\t_\t_\n";
const LEXICON: &str = ":- S, N\nun => S/N\nthé => N/N\ncafé => N\n";
const CONSTRAINTS: &str = "ROOT: café\ncafé: un thé\n";
const MAL: &str = "skip r\"\\s+\";\n// À la carte\npub S = \"un\" \"thé\"? \"café\";\n";

/// Every way of saving `text` that must not change its meaning.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("trailing spaces", text.replace('\n', " \n").into()),
        ("blank lines", format!("\n \n{text}\n\n").into()),
        ("no final newline", text.trim_end().into()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
    ]
}

fn cafe() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("g.cfg", GRAMMAR)
        .write("g.ccg", LEXICON)
        .write("g.mal", MAL)
        .write("g.constraints", CONSTRAINTS);
    scratch.write("corpus.txt", CORPUS).write("tagged.txt", TAGGED).write("in.conllu", CONLLU);
    scratch
}

#[test]
fn every_reader_gives_the_same_result_however_its_file_was_saved() {
    let scratch = cafe();
    for (file, command) in [
        ("g.cfg", "parse g.cfg corpus.txt"),
        ("g.ccg", "parse g.ccg corpus.txt"),
        ("g.mal", "parse g.mal corpus.txt --lines"),
        ("g.constraints", "induce corpus.txt --constraints g.constraints -o -"),
        ("corpus.txt", "run g.cfg --corpus corpus.txt corpus.txt"),
        ("tagged.txt", "parse g.cfg tagged.txt --tags"),
        ("in.conllu", "parse g.cfg in.conllu"),
    ] {
        let args: Vec<_> = command.split(' ').collect();
        let (clean, expected) = (scratch.read(file), scratch.mal(&args).exits(0).stdout);
        assert!(expected.contains("café"), "{expected}");
        for (saving, bytes) in savings(&clean) {
            let ran = scratch.write(file, bytes).mal(&args);
            assert_eq!(
                (ran.status, &ran.stdout),
                (Some(0), &expected),
                "{file} with {saving}: {}",
                ran.stderr
            );
        }
        scratch.write(file, clean);
    }
}

#[test]
fn a_guessed_code_page_is_announced_and_can_be_named() {
    let scratch = Scratch::new();
    scratch
        .write("g.cfg", "\u{feff}S -> 'cœur' | 'да'")
        .write("1252.txt", b"c\x9cur")
        .write("1251.txt", b"\xe4\xe0");
    scratch.mal(&["parse", "g.cfg", "1252.txt"]).exits(0).says("read as Windows-1252").says("1252.txt:1:2");
    scratch.write("credit.cfg", b"# \xc5sa L\xf6f\nS -> 'a'");
    assert_eq!(scratch.mal(&["check", "credit.cfg"]).exits(0).stderr, "");
    scratch.mal(&["parse", "g.cfg", "1251.txt"]).exits(1).says("--encoding");
    assert_eq!(scratch.mal(&["parse", "g.cfg", "1251.txt", "--encoding", "cp1251"]).exits(0).stderr, "");
}

#[test]
fn damaged_and_binary_files_are_refused_at_their_place() {
    let scratch = cafe();
    for (bytes, message) in [
        (&b"un caf\xc3\xa9\run caf\xe9\r"[..], "bad.txt:2:7"),
        (b"\xff\xfeu\0n\0\n\0\0\xd8", "not valid UTF-16LE"),
        (b"\xff\xfe\0\0u\0\0\0", "UTF-32"),
        (b"PK\x03\x04\x14\0\0\0\x08\0", "not a text file"),
    ] {
        scratch.write("bad.txt", bytes).mal(&["parse", "g.cfg", "bad.txt"]).exits(1).says(message);
    }
}

#[test]
fn a_word_that_is_nearly_right_has_its_cause_named() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", r#"S -> "I" "don't" | "I" "go" ".""#);
    for (input, cause) in
        [("i don't", "--ignore-case"), ("I don’t", "curly"), ("I go.", "punctuation"), ("me/I", "--tags")]
    {
        scratch.mal_with(&["parse", "g.cfg", "-"], input).exits(1).says(cause);
    }
    scratch.mal_with(&["parse", "g.cfg", "-", "--tags"], "My title\nme/I").exits(1).says("`My` has no tag");
}

#[test]
fn ignoring_case_prefers_the_exact_word() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> Place | Metal | 'école'\nPlace -> 'China'\nMetal -> 'china'");
    let ran =
        scratch.mal_with(&["parse", "g.cfg", "-", "--json", "--ignore-case"], "China\nchina\nÉCOLE").exits(0);
    let trees = Vec::from_iter(ran.json().into_iter().map(|mut input| input["tree"].take()));
    assert_eq!(trees, ["(S (Place China))", "(S (Metal china))", "(S ÉCOLE)"]);
}

#[test]
fn a_grammar_typed_in_a_word_processor_is_read_rightly_or_refused() {
    let scratch = Scratch::new();
    let parse = |grammar| scratch.write("g.pcfg", grammar).mal_with(&["parse", "g.pcfg", "-", "--json"], "a");
    let expected = parse("S -> 'a' [0.25] | 'b' [0.75]").exits(0).stdout;
    for grammar in [
        "S -> ‘a’ [0.25] | “b” [0.75]",
        "S → 'a' [0.25] | 'b' [0.75]",
        "S -> 'a' [0,25] | 'b' [0,75]",
        "My grammar\nS -> 'a' [0.25] | 'b' [0.75]",
    ] {
        let ran = parse(grammar);
        if ran.stdout != expected {
            assert_eq!(ran.exits(1).says("g.pcfg:1:").stdout, "", "{grammar}");
        }
    }
}

#[test]
fn source_text_is_not_altered() {
    let scratch = Scratch::new();
    scratch.write("text.mal", r#"token Text = r"[^\x{feff}]+"; pub S = Text;"#);
    let input = "e\u{301}\u{a0}\r\n";
    let ran = scratch.mal_with(&["run", "text.mal", "-", "--json"], input).exits(0);
    assert_eq!(ran.json()[0]["tree"], "(S e\u{301}___)", "a tree shows each blank of a token as `_`");
    scratch.mal_with(&["run", "text.mal", "-"], "\u{feff}a").exits(1).says("byte-order mark");

    scratch.write("bad", b"caf\xe9").write("good", "a");
    let ran = scratch.mal(&["run", "text.mal", "bad", "good", "--json"]).exits(1).says("not valid UTF-8");
    assert_eq!(Vec::from_iter(ran.json().iter().map(|input| input["accepted"] == true)), [false, true]);
    let ran = scratch.mal(&["run", "text.mal", "bad", "--json", "--encoding", "latin-1"]).exits(0);
    assert_eq!(ran.json()[0]["tree"], "(S café)");
    scratch.write("comments.mal", r##"skip r"#.*\n"; pub S = r"\w+";"##);
    scratch.write("declared", b"#!/bin/env\n# -*- coding: koi8-r -*-\n\xc4\xc1");
    assert_eq!(scratch.mal(&["run", "comments.mal", "declared"]).exits(0).stdout, "(S да)\n");
    scratch.write("bytes.mal", r#"input &[u8]; token High = r"[\x80-\xff]"; pub S = "caf" High;"#);
    scratch.mal(&["run", "bytes.mal", "bad"]).exits(0);
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let scratch = cafe();
    scratch.write("folder/a.txt", CORPUS).mal(&["learn", "g.cfg", "--corpus", "corpus.txt"]).exits(0);
    for command in [
        "learn g.cfg --corpus corpus.txt -o g.cfg",
        "learn g.cfg --corpus corpus.txt -o folder/../corpus.txt",
        "learn g.cfg --corpus folder -o folder/a.txt",
        "build g.cfg -o g.learned",
        "report g.cfg corpus.txt -o corpus.txt",
        "ccg g.ccg -o g.ccg",
        "induce corpus.txt -o corpus.txt",
        "induce corpus.txt --constraints g.constraints -o g.constraints",
    ] {
        let args: Vec<_> = command.split(' ').collect();
        let before = scratch.read(args[args.len() - 1]);
        scratch.mal(&args).exits(1).says("the input");
        assert_eq!(scratch.read(args[args.len() - 1]), before, "{command}");
    }
}

#[test]
fn an_error_leaves_the_earlier_output() {
    let scratch = cafe();
    scratch.write("parser.rs", "earlier").write("g.cfg", "S -> 'un");
    scratch.mal(&["build", "g.cfg", "-o", "parser.rs"]).exits(1).says("g.cfg:1");
    assert_eq!(scratch.read("parser.rs"), "earlier");
    scratch.mal(&["build", "g.mal", "-o", "absent/parser.rs"]).exits(1).says("no folder `absent`");
}

#[test]
#[cfg(unix)]
fn a_full_disk_or_a_kill_in_mid_write_leaves_the_earlier_output() {
    let scratch = cafe();
    scratch.write("out/parser.rs", "earlier");
    let args = ["build", "g.cfg", "-o", "out/parser.rs"];
    // Past the cap on file size, a write fails if the signal is ignored, and otherwise kills.
    scratch.shell(r#"trap '' XFSZ; ulimit -f 1; exec "$0" "$@""#, &args).exits(1).says("cannot write");
    assert_eq!(fs::read_dir(scratch.path("out")).unwrap().count(), 1, "a temporary file is left");
    assert_eq!(scratch.shell(r#"ulimit -c 0; ulimit -f 1; exec "$0" "$@""#, &args).status, None);
    assert_eq!(scratch.read("out/parser.rs"), "earlier");
}

#[test]
#[cfg(unix)]
fn links_and_permissions_survive_a_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = cafe();
    scratch.write("real.rs", "earlier");
    fs::set_permissions(scratch.path("real.rs"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("real.rs", scratch.path("link.rs")).unwrap();
    scratch.mal(&["build", "g.cfg", "-o", "link.rs"]).exits(0);
    assert!(scratch.path("link.rs").is_symlink() && scratch.read("real.rs").contains("fn parse"));
    assert_eq!(fs::metadata(scratch.path("real.rs")).unwrap().permissions().mode() & 0o777, 0o600);
    symlink("g.cfg", scratch.path("trap.rs")).unwrap();
    scratch.mal(&["build", "g.cfg", "-o", "trap.rs"]).exits(1).says("also the input");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = cafe();
    scratch.write("many.txt", CORPUS.repeat(2000));
    for command in
        ["run g.cfg many.txt", "parse g.cfg many.txt", "sample g.cfg -n 20000", "check g.cfg", "ccg g.ccg"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran =
            Ran::from(scratch.command(BINARY).args(command.split(' ')).stdout(writer).output().unwrap());
        assert_eq!(ran.exits(0).stderr, "", "{command}");
    }
}

#[test]
fn a_learned_file_that_is_cut_short_stale_or_too_new_is_refused_with_the_remedy() {
    let scratch = paper();
    scratch.mal(&["learn", "paper.cfg", "--corpus", "corpus.txt"]).exits(0);
    let learned = scratch.read("paper.learned");
    let check = |text: &str| scratch.write("paper.learned", text).mal(&["check", "paper.cfg"]);
    for (cut, _) in learned.trim_end().match_indices('\n') {
        check(&learned[..cut]).exits(1).says("paper.learned").says("learn");
    }
    check(&learned.replacen(" 1\n", " 3\n", 1)).exits(1).says("newer");
    check(&learned.replace('\n', "\r\n")).exits(0);
    scratch.write("paper.cfg", scratch.read("paper.cfg").replace(r#""det" "n""#, r#""det" "adj" "n""#));
    check(&learned).exits(1).says("changed").says("learn");
}

#[test]
fn a_learned_file_keeps_a_literal_that_is_decomposed_on_purpose() {
    let scratch = Scratch::new();
    scratch.write("g.mal", r#"pub S = "e\u{301}";"#).write("input", "e\u{301}");
    scratch.mal(&["learn", "g.mal", "--corpus", "input"]).exits(0);
    scratch.mal(&["run", "g.mal", "input"]).exits(0);
}

/// The fixture is never regenerated: every later release must open it.
#[test]
fn a_version_1_learned_file_opens() {
    let file = |name| repository(&format!("compiler/tests/fixtures/version-1.{name}"));
    let ran =
        Scratch::new().mal(&["run", &file("cfg"), "--learned", &file("learned"), "--json", &file("txt")]);
    let trees =
        Vec::from_iter(ran.exits(0).json().iter().map(|input| input["tree"].as_str().unwrap().to_owned()));
    assert_eq!(trees, Vec::from_iter(fs::read_to_string(file("trees")).unwrap().lines()));
}

#[cfg(unix)]
#[test]
fn an_output_that_names_an_open_file_is_written_where_the_shell_put_it() {
    let scratch = paper();
    let learned = scratch.mal(&["learn", "paper.cfg", "--corpus", "corpus.txt", "-o", "-"]).exits(0).stdout;
    std::os::unix::fs::symlink("/dev/stdout", scratch.path("link")).unwrap();
    for (output, redirection, kept) in [
        ("/dev/stdout", ">>log", "earlier\n"),
        ("link", ">>log", "earlier\n"),
        ("/dev/fd/3", "3>>log", "earlier\n"),
        ("/dev/stdout", ">log", ""),
    ] {
        scratch.write("log", "earlier\n");
        let script = format!(r#""$0" learn paper.cfg --corpus corpus.txt -o {output} {redirection}"#);
        scratch.shell(&script, &[]).exits(0);
        assert_eq!(scratch.read("log"), format!("{kept}{learned}"), "{output} {redirection}");
    }
}
