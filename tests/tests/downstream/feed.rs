//! The user's own tokens in a direct parser, which cannot read them again to explain an error.

use std::cell::RefCell;

use fastrand::Rng;
use mal_tests::{fed_direct, fed_tables};

fn expression(random: &mut Rng, depth: usize) -> String {
    match random.u32(..if depth < 6 { 8 } else { 3 }) {
        0..3 => random.digit(10).to_string(),
        3 => format!("-{}", expression(random, depth + 1)),
        4 => format!("({}<1)", expression(random, depth + 1)),
        _ => {
            let operator = random.choice(['+', '-', '*']).unwrap();
            format!("{}{operator}{}", expression(random, depth + 1), expression(random, depth + 1))
        }
    }
}

fn statement(random: &mut Rng) -> String {
    let depth = if random.u32(..300) == 0 { 1500 } else { 0 };
    match random.u32(..5) {
        0 => "a::".to_owned(),
        _ => format!("b:={}{}{};", "(".repeat(depth), expression(random, 0), ")".repeat(depth)),
    }
}

/// The tokens of `text`, each of which is logged as it is taken. So is the end.
fn logged(text: &str, log: &RefCell<Vec<String>>) -> impl Iterator<Item = (u32, char, u32)> {
    let mut tokens = (0..).zip(text.chars());
    std::iter::from_fn(move || {
        log.borrow_mut().push("take".to_owned());
        tokens.next().map(|(at, token)| (2 * at, token, 2 * at + 1))
    })
}

#[test]
fn both_backends_take_tokens_run_actions_and_fail_alike() {
    let (mut random, mut rejected) = (Rng::with_seed(1), 0);
    for round in 0..600 {
        // Only a long input outlasts the log of its tokens.
        let length = random.usize(1..if round % 10 == 0 { 500 } else { 5 });
        let mut text: String = (0..length).map(|_| statement(&mut random)).collect();
        let at = random.usize(..text.len());
        match random.u32(..4) {
            0 => text.truncate(at),
            1 => _ = text.remove(at),
            2 => text.insert(at, random.choice(b"a1+<():=;?").copied().unwrap().into()),
            _ => {}
        }
        let (direct_log, tables_log) = (RefCell::default(), RefCell::default());
        let direct = fed_direct::parse(&mut &direct_log, logged(&text, &direct_log));
        let tables = fed_tables::parse(&mut &tables_log, logged(&text, &tables_log));
        assert_eq!(direct, tables, "{text}");
        assert!(direct_log == tables_log, "{text}");
        rejected += usize::from(direct.is_err());
    }
    assert!((200..500).contains(&rejected), "{rejected}");
}
