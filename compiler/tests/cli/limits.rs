//! Each limit, under caps on memory and time.
#![cfg(unix)]

use crate::support::*;

/// A command that passes `limit` at some value.
struct Case {
    limit: &'static str,
    command: &'static str,
    /// The files for a size of problem.
    files: fn(usize) -> Vec<(&'static str, String)>,
    /// A size that the default allows, and a value that it passes.
    small: (usize, usize),
    /// A size that would run away, were it not for the default.
    huge: usize,
}

const CASES: &[Case] = &[
    Case {
        limit: "sentence-length",
        command: "parse g.cfg in --count",
        files: |n| vec![("g.cfg", "S -> S 'a' | 'a'".into()), ("in", "a ".repeat(n))],
        small: (20, 19),
        huge: 10_000_001,
    },
    Case {
        limit: "forest-size",
        command: "parse g.cfg in --count",
        files: |n| vec![("g.cfg", "S -> S S | 'a'".into()), ("in", "a ".repeat(n))],
        small: (20, 100),
        huge: 5000,
    },
    Case { limit: "states", command: "check g.cfg", files: exponential_states, small: (3, 20), huge: 24 },
    Case {
        limit: "states",
        command: "check g.mal",
        files: |n| vec![("g.mal", format!(r#"token T = r"(a|b)*a(a|b){{{n}}}"; pub S = T;"#))],
        small: (8, 10),
        huge: 40,
    },
    Case {
        limit: "lookahead",
        command: "check g.cfg",
        files: |n| {
            let gap = "'c' ".repeat(n - 1);
            vec![("g.cfg", format!("S -> A {gap}'x' | B {gap}'y'\nA -> 'a'\nB -> 'a'"))]
        },
        small: (3, 2),
        huge: 9,
    },
    Case {
        limit: "race-steps",
        command: "run g.cfg --unbounded in",
        files: |n| vec![("g.cfg", "S -> 'a' S 'a' | 'a'".into()), ("in", "a ".repeat(2 * n + 1))],
        small: (400, 1),
        huge: 50_000,
    },
    Case {
        limit: "nesting",
        command: "check g.mal",
        files: |n| vec![("g.mal", format!("pub S = {};", nest("(", r#""a""#, r#" "b")"#, n)))],
        small: (10, 5),
        huge: 100_000,
    },
    Case {
        limit: "nesting",
        command: "check g.mal",
        files: |n| vec![("g.mal", format!(r#"pub S: i32 = "a" => {};"#, nest("(", "1", ")", n)))],
        small: (10, 5),
        huge: 100_000,
    },
    Case {
        limit: "nesting",
        command: "ccg g.ccg",
        files: |n| vec![("g.ccg", format!(":- S\na => S\nb => {}", nest("(", "S", "/S)", n)))],
        small: (6, 3),
        huge: 100_000,
    },
    Case {
        limit: "nesting",
        command: "ccg g.ccg",
        files: |n| vec![("g.ccg", format!(":- S\na => S {{{}}}", nest("f(", "a", ")", n)))],
        small: (10, 5),
        huge: 100_000,
    },
    Case {
        limit: "expansion",
        command: "check g.mal",
        files: |n| {
            let members: Vec<_> = (0..n).map(|member| format!(r#""m{member}""#)).collect();
            vec![("g.mal", format!("pub S = ({});", members.join(" & ")))]
        },
        small: (3, 2),
        huge: 40,
    },
    Case {
        limit: "expansion",
        command: "check g.mal",
        files: |n| {
            let level = |at| format!(r#"R{at}<T> = {{ "a" R{0}<A<T>>, "b" R{0}<B<T>> }};"#, at + 1);
            let levels: String = (0..n).map(level).collect();
            vec![("g.mal", format!(r#"pub S = R0<"x">; A<T> = "c" T; B<T> = "d" T; R{n}<T> = T; {levels}"#))]
        },
        small: (3, 10),
        huge: 40,
    },
    Case {
        limit: "categories",
        command: "check g.ccg --combinators fa>",
        files: |n| {
            let names: Vec<_> = (0..n).map(letters).collect();
            let entries: String =
                names.iter().map(|name| format!("f{name} => S/{name}\nx{name} => {name}\n")).collect();
            vec![("g.ccg", format!(":- S, {}\n{entries}", names.join(", ")))]
        },
        small: (10, 5),
        huge: 6000,
    },
    Case {
        limit: "reduction-steps",
        command: "parse g.ccg in --json",
        files: |n| {
            let lexicon = ":- S\ntwice => (S/S)/(S/S) {\\f x.f(f(x))}\nsame => S/S {\\x.x}\nit => S {it}";
            vec![("g.ccg", lexicon.into()), ("in", "twice ".repeat(n) + "same it")]
        },
        small: (6, 20),
        huge: 40,
    },
    Case {
        limit: "readings",
        command: "parse g.ccg in --json --combinators fa>,fa<",
        files: |n| vec![("g.ccg", ":- S\na => S\nand => (S\\S)/S".into()), ("in", "a and ".repeat(n) + "a")],
        small: (4, 10),
        huge: 30,
    },
    Case {
        limit: "induced-rules",
        command: "induce in -o g.pcfg --max-length 40",
        files: |n| vec![("in", Vec::from_iter((0..n).map(letters)).join(" "))],
        small: (4, 10),
        huge: 30,
    },
];

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

/// A different name for each number, with no digit in it.
fn letters(number: usize) -> String {
    number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'A')).collect()
}

/// Ukkonen's grammar, whose states remember which of `n` tokens have been seen.
fn exponential_states(n: usize) -> Vec<(&'static str, String)> {
    let mut rules = String::new();
    for i in 0..n {
        rules += &format!("S -> A{i}\nA{i} -> 'a{i}' B{i} | 'b{i}'\nB{i} -> 'b{i}'\n");
        for j in 0..n {
            rules += &format!("B{i} -> 'a{j}' B{i}\n");
            if i != j {
                rules += &format!("A{i} -> 'a{j}' A{i}\n");
            }
        }
    }
    vec![("g.cfg", rules)]
}

impl Case {
    fn run(&self, size: usize, flags: &[&str], megabytes: usize) -> Ran {
        let scratch = Scratch::new();
        for (name, text) in (self.files)(size) {
            scratch.write(name, text);
        }
        let args: Vec<_> = self.command.split(' ').chain(flags.iter().copied()).collect();
        scratch.mal_capped(megabytes, 30, &args)
    }

    /// What is wrong, unless the command stopped with a short message that names the limit's flag.
    fn fault(&self, ran: &Ran) -> Option<String> {
        let named = ran.stderr.contains(&format!("--limit {}=", self.limit));
        let start: String = ran.stderr.chars().take(600).collect();
        (ran.status != Some(1) || !named || ran.stderr.len() > 20_000)
            .then(|| format!("{} in `{}` ended with {:?}:\n{start}\n", self.limit, self.command, ran.status))
    }
}

#[test]
fn each_limit_can_be_changed_and_passing_it_names_its_flag() {
    let mut faults = String::new();
    for case in CASES {
        let (size, value) = case.small;
        case.run(size, &[], 300).exits(0);
        faults.extend(case.fault(&case.run(size, &["--limit", &format!("{}={value}", case.limit)], 300)));
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
#[ignore = "slow unless optimised"]
fn each_default_stops_a_runaway_within_the_caps() {
    let mut faults = String::new();
    for case in CASES {
        let ran = case.run(case.huge, &[], 2000);
        match case.limit {
            // Induction samples the rules of a sentence that has too many, and so stays under its limit.
            "induced-rules" => _ = ran.exits(0),
            _ => faults.extend(case.fault(&ran)),
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_file_that_is_too_large_is_not_read() {
    let scratch = paper();
    std::fs::File::create(scratch.path("huge.txt")).unwrap().set_len(2 << 30).unwrap();
    scratch
        .mal_capped(200, 5, &["parse", "paper.cfg", "huge.txt"])
        .exits(1)
        .says("--limit file-size=")
        .says("huge.txt");
    let endless = r#"ulimit -d 200000; yes n v | "$0" parse paper.cfg - --limit file-size=100000"#;
    scratch.shell(endless, &[]).exits(1).says("--limit file-size=");
}

#[test]
fn a_message_costs_no_more_for_being_in_a_long_file() {
    let scratch = paper();
    scratch.write("long.txt", "\n".repeat(1_000_000) + &"v v\n".repeat(300));
    scratch.mal_capped(300, 10, &["parse", "paper.cfg", "long.txt"]).exits(1).says("long.txt:1000300:1");
}

#[test]
fn grammars_that_are_lr_k_for_no_k_end_promptly() {
    let scratch = Scratch::new();
    for grammar in [
        "S -> A 'x' | B 'y'\nA -> A C | 'a'\nB -> B C | 'a'\nC -> 'c' | 'd' | 'e' | 'f' | 'g' | 'h' | 'i' | 'j'",
        "S -> 'a' S 'a' | 'b' S 'b' | 'c' S 'c' | 'd' S 'd' |",
        "S -> S S | S | 'a' |",
    ] {
        scratch.write("g.cfg", grammar).mal_capped(300, 20, &["check", "g.cfg"]).exits(1).says("g.cfg:");
    }
}

#[test]
fn the_manual_lists_every_limit_with_its_default_and_every_limit_is_tested() {
    let manual = std::fs::read_to_string(repository("docs/limits.md")).unwrap().replace(',', "");
    let help = Scratch::new().mal(&["--help"]).exits(0).stdout;
    let rows =
        help.split_once("The defaults:\n").unwrap().1.lines().take_while(|line| !line.trim().is_empty());
    let rows: Vec<Vec<_>> = rows.map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[0][0], "file-size");
    for row in rows {
        assert!(manual.contains(&format!("| `{}` | {} |", row[0], row[1])), "{row:?}");
        assert!(row[0] == "file-size" || CASES.iter().any(|case| case.limit == row[0]), "{row:?}");
    }
}
