//! `arrows*`: unbounded lookahead, beside the same grammar rewritten by hand to LR(1).
//!
//! The actions only count, so nothing hides the cost of the races.

use std::fmt::Write;
use std::ops::Add;

use fastrand::Rng;

use crate::harness::Bench;

mal_runtime::include_parser!(arrows);
mal_runtime::include_parser!(arrows_tables);
mal_runtime::include_parser!(arrows_lr1);
mal_runtime::include_parser!(arrows_lr1_tables);

const TOKENS_PER_CHOICE: usize = 20;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Counts {
    names: u32,
    arrows: u32,
}

impl Counts {
    const NAME: Self = Self { names: 1, arrows: 0 };
    const ARROW: Self = Self { names: 0, arrows: 1 };
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { names: self.names + other.names, arrows: self.arrows + other.arrows }
    }
}

pub fn run(bench: &Bench) {
    if bench.wants("arrows") || bench.wants("arrows-tables") {
        let input = program(super::SIZE);
        compare(bench, "arrows", &input);
        bench
            .case("arrows-tables", || arrows_tables::parse(&input).ok())
            .bytes(input.len())
            .peer("LR(1) by hand", || arrows_lr1_tables::parse(&input).ok())
            .run();
    }
    // One race spans all the levels.
    for depth in [1_000, 10_000, 100_000] {
        let input = "(a, b = ".repeat(depth) + "1" + &") => 1)".repeat(depth / 2) + ";";
        compare(bench, &format!("arrows-nested-{depth}"), &input);
    }
    for length in [10_000, 100_000, 1_000_000] {
        let input = "f(".to_owned() + &"(a, b) => 1, (a, b), ".repeat(length / 2) + "1);";
        compare(bench, &format!("arrows-list-{length}"), &input);
    }
}

fn compare(bench: &Bench, name: &str, input: &str) {
    bench
        .case(name, || arrows::parse(input).expect("a program"))
        .bytes(input.len())
        .peer("LR(1) by hand", || arrows_lr1::parse(input).expect("a program"))
        .run();
}

/// Statements, with a choice whenever another is due.
fn program(size: usize) -> String {
    let mut writer = Writer { text: String::new(), random: Rng::with_seed(1), tokens: 0, choices: 0 };
    while writer.text.len() < size {
        writer.expression(3);
        writer.token(";\n");
    }
    writer.text
}

struct Writer {
    text: String,
    random: Rng,
    tokens: usize,
    choices: usize,
}

impl Writer {
    fn token(&mut self, text: &str) {
        self.text += text;
        self.tokens += 1;
    }

    fn name(&mut self) {
        let length = self.random.usize(1..=8);
        let name: String = (0..length).map(|_| self.random.lowercase()).collect();
        self.token(&name);
    }

    fn expression(&mut self, depth: usize) {
        if depth > 0 && self.choices * TOKENS_PER_CHOICE < self.tokens {
            return self.choice(depth - 1);
        }
        if self.random.u32(..4) == 0 {
            self.name();
            self.token(" = ");
        }
        self.atom(depth);
        while self.random.bool() {
            let operator = if self.random.bool() { " + " } else { " * " };
            self.token(operator);
            self.atom(depth);
        }
    }

    fn atom(&mut self, depth: usize) {
        if self.random.u32(..3) == 0 {
            _ = write!(self.text, "{}", self.random.u32(..1000));
            self.tokens += 1;
            return;
        }
        self.name();
        if depth > 0 && self.random.u32(..3) == 0 {
            self.list(3, &mut |writer| writer.expression(depth - 1));
        }
    }

    /// One to four names, some with a value, which only the token after the `)` shows to be parameters or not.
    fn choice(&mut self, depth: usize) {
        self.choices += 1;
        self.list(4, &mut |writer| {
            writer.name();
            if writer.random.u32(..8) == 0 {
                writer.token(" = ");
                writer.atom(depth);
            }
        });
        if self.random.bool() {
            self.token(" => ");
            self.expression(depth);
        }
    }

    fn list(&mut self, most: usize, item: &mut dyn FnMut(&mut Self)) {
        for index in 0..self.random.usize(1..=most) {
            self.token(if index == 0 { "(" } else { ", " });
            item(self);
        }
        self.token(")");
    }
}
