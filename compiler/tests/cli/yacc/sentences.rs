//! Random sentences that between them use every rule. Plain sampling seldom comes to the rules that lie deep.

use std::collections::{HashMap, VecDeque};

use fastrand::Rng;

pub struct Rules<'a> {
    /// Left and right sides. The first is of the start symbol.
    rules: Vec<(&'a str, Vec<&'a str>)>,
    rules_of: HashMap<&'a str, Vec<usize>>,
    /// The least height of a tree of each nonterminal, without `!`.
    heights: HashMap<&'a str, usize>,
}

impl<'a> Rules<'a> {
    /// Takes rules as `check --json` lists them.
    pub fn new(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut grammar = Self { rules: Vec::new(), rules_of: HashMap::new(), heights: HashMap::new() };
        for text in texts {
            let (left, right) = text.split_once(" ->").unwrap();
            grammar.rules_of.entry(left).or_default().push(grammar.rules.len());
            grammar.rules.push((left, right.split_whitespace().collect()));
        }
        for height in 1.. {
            let is_new = |&rule: &usize| !grammar.heights.contains_key(grammar.rules[rule].0);
            let ready: Vec<_> =
                (0..grammar.rules.len()).filter(is_new).filter(|&rule| grammar.fits(rule, height)).collect();
            if ready.is_empty() {
                break;
            }
            for rule in ready {
                grammar.heights.insert(grammar.rules[rule].0, height);
            }
        }
        grammar
    }

    /// Whether `rule` has a tree no higher than `height`.
    fn fits(&self, rule: usize, height: usize) -> bool {
        self.rules[rule].1.iter().all(|symbol| match self.heights.get(symbol) {
            Some(&least) => least < height,
            None => *symbol != "!" && !self.rules_of.contains_key(symbol),
        })
    }

    /// One sentence for each rule, as the names of its tokens.
    pub fn sentences(&self, random: &mut Rng) -> Vec<Vec<String>> {
        let parents = self.parents(random);
        let mut sentences = Vec::new();
        for (rule, (left, right)) in self.rules.iter().enumerate() {
            let Some(mut parent) = parents.get(left).filter(|_| self.fits(rule, usize::MAX)) else {
                continue;
            };
            let mut words = self.expand(right, 3, random);
            while let &Some((rule, at)) = parent {
                let (left, right) = &self.rules[rule];
                words =
                    [self.expand(&right[..at], 1, random), words, self.expand(&right[at + 1..], 1, random)]
                        .concat();
                parent = &parents[left];
            }
            sentences.push(words);
        }
        sentences
    }

    /// For each nonterminal, a rule and a place in it that lead there from the start.
    fn parents(&self, random: &mut Rng) -> HashMap<&'a str, Option<(usize, usize)>> {
        let start = self.rules[0].0;
        let (mut parents, mut pending) = (HashMap::from([(start, None)]), VecDeque::from([start]));
        while let Some(left) = pending.swap_remove_front(random.usize(..pending.len().max(1))) {
            for &rule in self.rules_of[left].iter().filter(|&&rule| self.fits(rule, usize::MAX)) {
                for (at, &symbol) in self.rules[rule].1.iter().enumerate() {
                    if self.rules_of.contains_key(symbol) && !parents.contains_key(symbol) {
                        parents.insert(symbol, Some((rule, at)));
                        pending.push_back(symbol);
                    }
                }
            }
        }
        parents
    }

    /// Takes any rule for `free` levels, and then one that ends soonest.
    fn expand(&self, symbols: &[&str], free: usize, random: &mut Rng) -> Vec<String> {
        let mut words = Vec::new();
        for symbol in symbols {
            let Some(rules) = self.rules_of.get(symbol) else {
                words.push(yacc_name(symbol));
                continue;
            };
            let height = if free > 0 { usize::MAX } else { self.heights[symbol] };
            let fitting: Vec<_> = rules.iter().filter(|&&rule| self.fits(rule, height)).collect();
            let rule = *fitting[random.usize(..fitting.len())];
            words.extend(self.expand(&self.rules[rule].1, free.saturating_sub(1), random));
        }
        words
    }
}

/// `'+'` for `"+"`.
fn yacc_name(token: &str) -> String {
    match token.strip_prefix('"').and_then(|token| token.strip_suffix('"')) {
        Some(character) => format!("'{}'", character.replace("\\\"", "\"")),
        None => token.to_owned(),
    }
}
