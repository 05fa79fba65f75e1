//! The parser that bison writes, run from the tables in its C. So no action need compile.

use std::collections::{BTreeSet, HashMap};

use crate::support::{Ran, Scratch};

/// More reductions in a row than any grammar here needs. Bison's parser would loop, or run out of stack.
const MOST_REDUCTIONS: usize = 2_000;

pub struct Bison {
    /// What it said, which includes its counts of conflicts.
    pub messages: String,
    pub states: usize,
    /// The tokens that an input can hold, then the nonterminals, by bison's numbers.
    names: Vec<String>,
    numbers: HashMap<String, i32>,
    tokens: i32,
    accepting: i32,
    /// The entries that stand for the default action, and for an error.
    default: i32,
    error: i32,
    action_rows: Vec<i32>,
    default_rules: Vec<i32>,
    goto_rows: Vec<i32>,
    default_gotos: Vec<i32>,
    cells: Vec<i32>,
    checks: Vec<i32>,
    left_sides: Vec<i32>,
    lengths: Vec<i32>,
    /// The rules reduced so far.
    pub used: BTreeSet<i32>,
}

impl Bison {
    /// Runs bison on `path`.
    pub fn new(scratch: &Scratch, path: &str, lr_type: &str) -> Self {
        let mut command = scratch.command("bison");
        command.args([&format!("-Flr.type={lr_type}"), "-o", "parser.c", path]).env("LC_ALL", "C");
        let ran = Ran::from(command.output().expect("this test needs bison")).exits(0);
        let code = scratch.read("parser.c");
        let after = |text: &str| code.split_once(text).unwrap_or_else(|| panic!("no `{text}`")).1;
        let constant = |name: &str| numbers(after(&format!("#define {name} ")).lines().next().unwrap())[0];
        let table = |name: &str| numbers(after(&format!(" {name}[] =")).split_once('}').unwrap().0);
        let names: Vec<_> = after("YYSYMBOL_YYEMPTY = -2,\n").lines().map_while(symbol_name).collect();
        Self {
            messages: ran.stderr,
            states: constant("YYNSTATES") as usize,
            numbers: names.iter().cloned().zip(0..).collect(),
            names,
            tokens: constant("YYNTOKENS"),
            accepting: constant("YYFINAL"),
            default: constant("YYPACT_NINF"),
            error: constant("YYTABLE_NINF"),
            action_rows: table("yypact"),
            default_rules: table("yydefact"),
            goto_rows: table("yypgoto"),
            default_gotos: table("yydefgoto"),
            cells: table("yytable"),
            checks: table("yycheck"),
            left_sides: table("yyr1"),
            lengths: table("yyr2"),
            used: BTreeSet::new(),
        }
    }

    /// The names of the tokens, without the three of bison's own.
    pub fn tokens(&self) -> &[String] {
        &self.names[3..self.tokens as usize]
    }

    pub fn rules(&self) -> usize {
        self.lengths.len() - 2
    }

    /// The tree of `words` as `run` prints it, unless there is a syntax error.
    pub fn parse(&mut self, words: &[String]) -> Option<String> {
        let mut stack = vec![(0, String::new())];
        let end = self.names[0].clone();
        for word in words.iter().chain([&end]) {
            let token = *self.numbers.get(word)?;
            let target = self.reduce_before(token, &mut stack)?;
            if target == self.accepting {
                return stack.pop().map(|(_, tree)| tree);
            }
            stack.push((target, word.replace('(', "-LRB-").replace(')', "-RRB-")));
        }
        None
    }

    /// Reduces until `token` is shifted, and gives the state that follows.
    fn reduce_before(&mut self, token: i32, stack: &mut Vec<(i32, String)>) -> Option<i32> {
        for _ in 0..MOST_REDUCTIONS {
            let state = stack.last()?.0 as usize;
            let row = Some(self.action_rows[state]).filter(|&row| row != self.default);
            let cell = row.and_then(|row| self.cell(row, token));
            let action = cell.unwrap_or(-self.default_rules[state]);
            if action > 0 {
                return Some(action);
            } else if action == 0 || cell == Some(self.error) {
                return None;
            }
            self.used.insert(-action);
            let (symbol, length) =
                (self.left_sides[-action as usize], self.lengths[-action as usize] as usize);
            let tree =
                node(&self.names[symbol as usize], stack.drain(stack.len() - length..).map(|(_, tree)| tree));
            let row = (symbol - self.tokens) as usize;
            stack.push((
                self.cell(self.goto_rows[row], stack.last()?.0).unwrap_or(self.default_gotos[row]),
                tree,
            ));
        }
        None
    }

    fn cell(&self, row: i32, column: i32) -> Option<i32> {
        let at = usize::try_from(row + column).ok()?;
        (*self.checks.get(at)? == column).then(|| self.cells[at])
    }
}

/// A mid-rule action has no node.
fn node(name: &str, children: impl Iterator<Item = String>) -> String {
    if name.contains('@') {
        return String::new();
    }
    let mut words = vec![name.to_owned()];
    words.extend(children.filter(|tree| !tree.is_empty()));
    format!("({})", words.join(" "))
}

fn numbers(text: &str) -> Vec<i32> {
    text.split([' ', ',', '\n', '{', '(', ')']).filter_map(|word| word.parse().ok()).collect()
}

/// The name in `YYSYMBOL_EQ = 10, /* "==" */`: that in the comment, unless it is an alias.
fn symbol_name(line: &str) -> Option<String> {
    let (constant, rest) = line.trim().strip_prefix("YYSYMBOL_")?.split_once(' ')?;
    let comment = rest.split_once("/* ")?.1.strip_suffix("*/")?.trim();
    let is_alias = comment.starts_with('"') && !constant.starts_with(char::is_numeric);
    Some(if is_alias { constant } else { comment }.to_owned())
}
