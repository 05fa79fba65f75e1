//! Holds a Lua parser against `luac5.4 -p`: on real files, on seeded edits of them, and on corners of the syntax.
//!
//! The tests of `mal-compile run` use this too.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::ops::Range;
use std::process::{Command, Stdio};

const EDITS: usize = 1000;

/// What `luac` says of a program that is well formed, as far as it has read, but makes no sense.
const NOT_SYNTAX: [&str; 8] = [
    "break outside a loop",
    "no visible label",
    "already defined",
    "jumps into the scope",
    "outside a vararg function",
    "assign to const variable",
    "unknown attribute",
    "multiple to-be-closed",
];

const TOKENS: &str = "and break do else elseif end false for function goto if in local nil not or repeat return then true \
    until while + - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( ) { } [ ] :: ; : , . .. ... x 1 0x1p4 .5 's' [[s]]";

const VALID: &[&[u8]] = &[
    b"",
    b"#!/usr/bin/env lua\nreturn",
    b"# any first line",
    b"\xEF\xBB\xBF#!lua\nreturn",
    b"\xEF\xBB\xBFreturn",
    b"return '\xFF\x00' -- \xFE",
    b"return [==[ ]] ]=] \n ]==], [[\x00\xFF]]",
    b"--[==[ ]] \n ]==] return",
    b"--[ not long\nreturn --[=",
    b"--[== [ not long\rreturn",
    b"---[[\nreturn",
    br#"return "\a\b\f\n\r\t\v\\\"\'\x7F\0\10\255\2551\0256\1a\1\2""#,
    br"return '\u{0}\u{7FFFFFFF}\u{0000000041}'",
    b"return 'a\\\nb\\\r\nc\\\n\rd\\z  \n\n  e\\z'",
    b"return 3, 3., .5, 3.e1, 3E+1, 0xA, 0Xa.8, 0x.8p-1, 0xAP1, 0xe+1, 1 .. 2",
    b"return a..1, a.. .1",
    b"local a <const>, b <close> = 1, nil",
    b"goto a ::a:: ;;;",
    b"function a.b.c:d(e, ...) end",
    b"f{}{}'a'[[b]]:g\"c\".h = {1, a = 2; [3] = 4,}",
    b"a\x0B=\x0C1",
];

const INVALID: &[&[u8]] = &[
    b"\n#!/usr/bin/env lua",
    b"return \xFF",
    b"\xC3\xA9 = 1",
    b"a = 3x = 1",
    b"a = 3then",
    b"if 1then end",
    b"a = 1e = 1",
    b"a = 0x = 1",
    b"a = 0x1p = 1",
    b"a = 0xAg = 1",
    b"a = 1_ = 1",
    b"return 1..2",
    b"return 1.2.3",
    b"return 1e+",
    br"return '\256'",
    br"return '\q'",
    br"return '\xF'",
    br"return '\u{}'",
    br"return '\u{80000000}'",
    b"return 'a\nb'",
    b"return 'a\\\n\nb'",
    b"return 'a",
    b"return [=[ ]]",
    b"return [= [ ]=]",
    b"--[[ never closed",
    b"--[[ closed ]] ]]",
    b"local a <const>= 1",
    b"goto = 1",
    b"return 1 return 2",
    b"return;;",
    b"a",
    b"(a) = 1",
    b"f() = 1",
    b"a = {,}",
    b"function f(a,) end",
    b"function f(..., a) end",
    b"function a:b.c() end",
    b"a = b != c",
];

/// Texts that are easy to get wrong, each with whether it is Lua.
pub fn corners() -> impl Iterator<Item = (&'static [u8], bool)> {
    VALID.iter().map(|&text| (text, true)).chain(INVALID.iter().map(|&text| (text, false)))
}

/// The Lua files of Debian's `lua-penlight` and `luarocks`.
pub fn real_files() -> Vec<Vec<u8>> {
    let listed = Command::new("dpkg").args(["-L", "lua-penlight", "luarocks"]).output().expect("dpkg runs");
    assert!(listed.status.success(), "install lua-penlight and luarocks");
    let listed = String::from_utf8(listed.stdout).unwrap();
    let paths =
        listed.lines().filter(|path| path.ends_with(".lua")).map(|path| fs::canonicalize(path).unwrap());
    let files: Vec<_> = paths.collect::<BTreeSet<_>>().iter().map(|path| fs::read(path).unwrap()).collect();
    assert!(files.len() > 100);
    files
}

/// Asserts that `accepts` says of each text what `luac` does.
pub fn compare(accepts: impl Fn(&[Vec<u8>]) -> Vec<bool>) {
    let files = real_files();
    let mut cases: Vec<_> = files.iter().map(|text| (text.clone(), true)).collect();
    cases.extend(corners().map(|(text, valid)| (text.to_vec(), valid)));
    for (text, valid) in &cases {
        assert_eq!(luac(text), Some(*valid), "{}", text.escape_ascii());
    }
    let mut random = fastrand::Rng::with_seed(54);
    let edits = std::iter::repeat_with(|| edit(&files[random.usize(..files.len())], &mut random));
    let edits: Vec<_> = edits.filter_map(|text| luac(&text).map(|valid| (text, valid))).take(EDITS).collect();
    let valid = edits.iter().filter(|(_, valid)| *valid).count();
    println!("{} files; {valid} of {EDITS} edits are still Lua", files.len());
    assert!((EDITS / 20..EDITS / 2).contains(&valid));

    let (texts, expected): (Vec<_>, Vec<_>) = cases.into_iter().chain(edits).unzip();
    let found = accepts(&texts);
    assert_eq!(found.len(), texts.len());
    for ((text, expected), found) in texts.iter().zip(expected).zip(found) {
        assert_eq!(found, expected, "{}", String::from_utf8_lossy(text));
    }
}

/// Whether `text` is Lua, or `None` if `luac` stopped at a fault of another kind.
fn luac(text: &[u8]) -> Option<bool> {
    let mut command = Command::new("luac5.4");
    command.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("install lua5.4");
    // It stops reading at the first error.
    let _ = child.stdin.take().unwrap().write_all(text);
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    (!NOT_SYNTAX.iter().any(|fault| message.contains(fault))).then_some(output.status.success())
}

/// `text` with one token deleted, inserted or replaced. Half of the new tokens touch their neighbours.
fn edit(text: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let token = random.choice(tokens(text)).unwrap_or(0..0);
    let new = random.choice(TOKENS.split_whitespace().collect::<Vec<_>>()).unwrap();
    let new = if random.bool() { format!(" {new} ") } else { new.to_owned() };
    let (end, new) = [(token.end, ""), (token.start, &new), (token.end, &new)][random.usize(..3)];
    [&text[..token.start], new.as_bytes(), &text[end..]].concat()
}

/// The tokens of valid Lua, found without the parser under test. A numeral with a point counts as several.
fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    let run = |from: usize, within: &dyn Fn(u8) -> bool| {
        from + text[from..].iter().take_while(|&&byte| within(byte)).count()
    };
    let long_bracket = |from: usize| {
        let level = run(from + usize::from(*text.get(from)? == b'['), &|byte| byte == b'=');
        let closer = [b"]", text.get(from + 1..level)?, b"]"].concat();
        let inside = text[level..].strip_prefix(b"[").filter(|_| text[from] == b'[')?;
        Some(level + 1 + inside.windows(closer.len()).position(|window| window == closer)? + closer.len())
    };
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(&first) = text.get(at) {
        let is_comment = text[at..].starts_with(b"--");
        let end = if is_comment {
            long_bracket(at + 2).unwrap_or_else(|| run(at, &|byte| byte != b'\n'))
        } else if is_word(first) {
            run(at, &is_word)
        } else if matches!(first, b'"' | b'\'') {
            let mut end = at + 1;
            while text[end] != first {
                end += if text[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        } else {
            let fitting = TOKENS.split_whitespace().filter(|token| text[at..].starts_with(token.as_bytes()));
            long_bracket(at).unwrap_or(at + fitting.map(str::len).max().unwrap_or(1))
        };
        tokens.extend((!is_comment && !first.is_ascii_whitespace()).then_some(at..end));
        at = end;
    }
    tokens
}
