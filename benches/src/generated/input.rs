//! Seeded inputs. Shapes and lengths are random, so that no parser can learn the order of the tokens.

use std::fmt::Write;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// A line for each record, with a space after each comma and colon.
    Spaced,
    Minified,
    Indented,
}

/// An array of records, of at least `size` bytes.
pub fn json(size: usize, layout: Layout) -> String {
    let mut writer = Json { text: String::from("["), random: Rng::with_seed(1), layout };
    while writer.text.len() < size {
        writer.container(true, 1);
        writer.text.push_str(if layout == Layout::Minified { "," } else { ",\n" });
    }
    writer.text + "null]"
}

struct Json {
    text: String,
    random: Rng,
    layout: Layout,
}

impl Json {
    fn value(&mut self, depth: usize) {
        let Self { text, random, .. } = self;
        match random.u32(..if depth < 6 { 100 } else { 80 }) {
            0..35 => self.string(5),
            35..55 => _ = write!(text, "{}", integer(random, 7)),
            55..68 => _ = write!(text, "{:.*}", random.usize(1..7), random.f64() * 360.0 - 180.0),
            68..80 => text.push_str(["true", "false", "null"][random.usize(..3)]),
            kind => self.container(kind < 90, depth + 1),
        }
    }

    fn container(&mut self, object: bool, depth: usize) {
        let space = if self.layout == Layout::Spaced { " " } else { "" };
        self.text.push(if object { '{' } else { '[' });
        for index in 0..self.random.usize(..9) {
            if index > 0 {
                let _ = write!(self.text, ",{space}");
            }
            self.indent(depth);
            if object {
                self.string(1);
                self.text.push_str(if self.layout == Layout::Minified { ":" } else { ": " });
            }
            self.value(depth);
        }
        self.indent(depth - 1);
        self.text.push(if object { '}' } else { ']' });
    }

    fn indent(&mut self, depth: usize) {
        if self.layout == Layout::Indented {
            let _ = write!(self.text, "\n{:1$}", "", 2 * depth);
        }
    }

    fn string(&mut self, most_words: usize) {
        self.text.push('"');
        for word in 0..self.random.usize(1..=most_words) {
            if word > 0 {
                self.text
                    .push_str(["\\n", "\\\"", "\\u00e9", "é"].get(self.random.usize(..60)).unwrap_or(&" "));
            }
            self.text.extend((0..self.random.usize(2..11)).map(|_| self.random.lowercase()));
        }
        self.text.push('"');
    }
}

fn integer(random: &mut Rng, most_digits: u32) -> u32 {
    let digits = random.u32(1..=most_digits);
    random.u32(..10_u32.pow(digits))
}

/// Lines of expressions, of at least `size` bytes.
pub fn expressions(size: usize) -> String {
    let (mut text, mut random) = (String::new(), Rng::with_seed(2));
    while text.len() < size {
        expression(&mut text, &mut random, 0);
        text.push_str(";\n");
    }
    text
}

fn expression(text: &mut String, random: &mut Rng, depth: usize) {
    const OPERATORS: [&str; 12] = ["+", "+", "+", "-", "-", "*", "*", "/", "<<", ">>", "^", "|"];
    for operand in 0..random.usize(2..8) {
        if operand > 0 {
            let _ = write!(text, " {} ", OPERATORS[random.usize(..OPERATORS.len())]);
        }
        if random.u32(..20) == 0 {
            text.push('-');
        }
        if depth < 8 && random.u32(..7) == 0 {
            text.push('(');
            expression(text, random, depth + 1);
            text.push(')');
        } else {
            let _ = write!(text, "{}", integer(random, 5));
        }
    }
}
