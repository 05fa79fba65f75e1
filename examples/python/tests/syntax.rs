//! What the parser accepts, the trees that it builds, and that CPython agrees.

mod cpython;
mod dump;

use cpython::Case;
use dump::dump;
use mal_example_python::parse;

/// Each list has a text on a line, in which `¶` is a line break.
fn listed(list: &str) -> Vec<String> {
    list.lines().filter(|line| !line.is_empty()).map(|line| line.replace('¶', "\n")).collect()
}

fn valid() -> Vec<String> {
    let mut texts = listed(include_str!("valid.txt"));
    let blanks = [
        "",
        "\u{feff}a",
        "if a:\n\tb\n\tc",
        "\x0cif a:\n \x0c b\n\x0c\n c",
        "a\n  ",
        "a\n  # b",
        "a \x0c+\tb",
    ];
    texts.extend(blanks.map(str::to_owned));
    // The end of a text is read in another way than its middle.
    let endings = texts.iter().map(|text| format!("{text}\n\n# A comment, which comes last.\n"));
    let texts: Vec<_> = texts.iter().cloned().chain(endings).collect();
    let line_breaks = |text: &String| ["\n", "\r\n", "\r"].map(|line_break| text.replace('\n', line_break));
    texts.iter().flat_map(line_breaks).collect()
}

fn invalid() -> Vec<String> {
    let mut texts = listed(include_str!("invalid.txt"));
    texts.extend(["if a:\n\tb\n        c", "a\u{feff}", "a\u{a0}+ b"].map(str::to_owned));
    texts
}

#[test]
fn it_accepts_python_and_nothing_else() {
    for text in valid() {
        assert_eq!(parse(&text).err(), None, "{text:?}");
    }
    for text in invalid() {
        assert!(parse(&text).is_err(), "{text:?}");
    }
}

#[test]
fn a_tree_has_operators_nesting_and_spans() {
    let expected = "[ (If 0..29 (BinOp 3..15 (BinOp 4..9 (Name 4..5 a ) Add (Name 8..9 b ) ) Mult \
                    (Name 13..15 é ) ) [ (Expr 19..29 (JoinedStr 19..29 [ (FormattedValue 21..28 \
                    (Name 22..23 c ) _ [ (FormattedValue 24..27 (Name 25..26 d ) _ [ ] ) ] ) ] ) ) ] [ ] ) ]";
    assert_eq!(dump(&parse("if (a + b) * é:\n  f'{c:{d}}'\n\n# end\n").unwrap()), expected);
}

#[test]
fn an_error_has_a_place_and_a_cause() {
    for (text, expected) in [
        ("a = 1\nb = 'open\n", "2:5: the token that begins here is never finished"),
        ("a = '''open'\n\n", "1:5: the token that begins here is never finished"),
        ("a = f'''{b}\n\n", "1:5: what begins here is never closed"),
        ("a = f'{b}\n'", "1:10: no token begins with this character, inside what begins at 1:5"),
        ("a = (b,\n  [c]\n", "1:5: what begins here is never closed"),
        ("if a:\n    b\n  c\n", "3:1: this line returns to no earlier indentation"),
        ("if a:\n\tb\n        c\n", "3:1: this line's indentation depends on the width of a tab"),
        ("é = $", "1:5: no token begins with this character"),
        ("import a as 1", "1:13: unexpected \"1\"; expected "),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text:?}: {message}");
    }
}

#[test]
fn no_nesting_overflows_the_stack() {
    let nest = |open: &str, inside: &str, close: &str| {
        [&open.repeat(10_000), inside, &close.repeat(10_000)].concat()
    };
    let blocks: String = (0..3000).map(|depth| format!("{}while a:\n", " ".repeat(depth))).collect();
    let texts = [
        nest("[(", "a", ",)]") + " = b",
        nest("{a: f(b=lambda c=", "d", ": e)}"),
        nest("[a for b in c[", "d", ":]]"),
        nest("not ", "a", ".b + c"),
        nest("a if b else ", "c", ""),
        nest("f'{", "a", "}'"),
        format!("f'{}'", nest("{a:", "", "}")),
        format!("match a:\n case {}: pass", nest("A([{1: (", "b", " as c)}])")),
        blocks + &" ".repeat(3000) + "pass",
    ];
    let work = move || {
        for text in texts {
            assert!(parse(&text).is_ok() && parse(&format!("{text} $")).is_err(), "{}", &text[..30]);
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

/// A line for each case that is judged otherwise than by CPython, or has another tree.
fn differences(cases: &[Case]) -> Vec<String> {
    let difference = |case: &Case| match (parse(&case.text).map(|module| dump(&module)), &case.dump) {
        (Err(_), None) => None,
        (Err(error), Some(_)) => Some(format!("{}: {error}", case.name)),
        (Ok(_), None) => Some(format!("{}: accepted", case.name)),
        (Ok(ours), Some(theirs)) => (ours != *theirs).then(|| {
            let same = ours.split(' ').zip(theirs.split(' ')).take_while(|(a, b)| a == b).count();
            let near = |dump: &str| {
                dump.split(' ').skip(same.saturating_sub(3)).take(9).collect::<Vec<_>>().join(" ")
            };
            format!("{}: `{}` for `{}`", case.name, near(&ours), near(theirs))
        }),
    };
    // Unlike the parser, the dump recurses.
    let found: Vec<_> = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 28);
        thread.spawn_scoped(scope, || cases.iter().filter_map(difference).collect()).unwrap().join().unwrap()
    });
    let accepted = cases.iter().filter(|case| case.dump.is_some()).count();
    println!(
        "{} cases, {accepted} of them Python, {} differ\n{}",
        cases.len(),
        found.len(),
        found.join("\n")
    );
    found
}

#[test]
#[ignore = "needs CPython 3.13"]
fn cpython_agrees_on_the_lists() {
    let texts = [valid(), invalid()].concat();
    let cases = cpython::cases(&["texts"], &(texts.join("\0") + "\0"));
    assert_eq!((cases.len(), differences(&cases).len()), (texts.len(), 0));
}

/// With `PYTHON_FILES`, it reads the files under that folder instead.
#[test]
#[ignore = "needs CPython 3.13"]
fn cpython_agrees_on_its_library() {
    let cases = match std::env::var("PYTHON_FILES") {
        Ok(folder) => cpython::cases(&["files", &folder], ""),
        Err(_) => cpython::cases(&["library"], ""),
    };
    assert!(differences(&cases).is_empty() && !cases.is_empty());
}

#[test]
#[ignore = "needs CPython 3.13"]
fn cpython_agrees_on_edits() {
    let cases = cpython::cases(&["edits", "2000"], "");
    assert!(cases.len() == 2000 && differences(&cases).len() <= 20);
}
