//! Seeded grammars over `a b c`, with empty rules, cycles and ambiguity, each with a corpus.

use std::collections::BTreeSet;

use fastrand::Rng;

const PHRASES: [&str; 4] = ["S", "A", "B", "C"];
const WORDS: [&str; 3] = ["'a'", "'b'", "'c'"];

type Rules = Vec<Vec<Vec<&'static str>>>;

/// The text of a `.cfg` file and of its corpus.
pub fn grammar(seed: u64) -> (String, String) {
    let mut random = Rng::with_seed(seed);
    let phrases = &PHRASES[..random.usize(2..=4)];
    let mut rules = Rules::new();
    let mut text = String::new();
    for (index, lhs) in phrases.iter().enumerate() {
        // The first alternative leads to the next phrase and no other, so all are reachable and all can end.
        let mut first = vec![WORDS[random.usize(..3)]];
        first.extend(phrases.get(index + 1));
        random.shuffle(&mut first);
        let mut alternatives = vec![first];
        for _ in 0..random.usize(1..=2) {
            let length = [0, 1, 2, 2, 3, 3][random.usize(..6)];
            let mut symbol = |_| {
                let from = if random.bool() { phrases } else { &WORDS };
                from[random.usize(..from.len())]
            };
            let alternative = (0..length).map(&mut symbol).collect();
            if !alternatives.contains(&alternative) {
                alternatives.push(alternative);
            }
        }
        let shown: Vec<_> = alternatives.iter().map(|symbols| symbols.join(" ")).collect();
        text += &format!("{lhs} -> {}\n", shown.join(" | "));
        rules.push(alternatives);
    }
    let sentences: BTreeSet<_> = (0..30).map(|_| expand(&rules, "S", 4, &mut random)).collect();
    let short = sentences.into_iter().filter(|words| (1..=10).contains(&words.len()));
    (text, short.map(|words| words.join(" ") + "\n").collect())
}

fn expand(rules: &Rules, symbol: &'static str, depth: usize, random: &mut Rng) -> Vec<&'static str> {
    let Some(phrase) = PHRASES.iter().position(|&phrase| phrase == symbol) else {
        return vec![symbol.trim_matches('\'')];
    };
    let alternative = &rules[phrase][if depth == 0 { 0 } else { random.usize(..rules[phrase].len()) }];
    alternative.iter().flat_map(|symbol| expand(rules, symbol, depth.saturating_sub(1), random)).collect()
}
