//! A token less some of its words.

use fastrand::Rng;

use super::{language, rules};
use crate::base::Limits;
use crate::driver::find_clashes;
use crate::grammar::{RuleAction, testing};

#[test]
fn each_use_takes_just_the_words_that_are_not_taken_from_it() {
    let words = ["a", "b", "c", "d"];
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let mut subset = || words.into_iter().filter(|_| random.u8(..3) == 0).collect::<Vec<_>>();
        let (listed, first, second) = (subset(), subset(), subset());
        let quoted = |words: &[&str], between| {
            words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(between)
        };
        let less = |words: &[&str]| {
            if words.is_empty() { "N".to_owned() } else { format!("N - ({})", quoted(words, " | ")) }
        };
        // Only the last token tells the alternatives apart, and it may be any distance away.
        let text = format!(
            r#"token N = r"[a-z]" | keywords({}); S = {} "."* "1" | {} "."* "2";"#,
            quoted(&listed, ", "),
            less(&first),
            less(&second)
        );
        let grammar = language(&text).grammar;
        assert!(find_clashes(&grammar, &Limits::default()).is_empty(), "{text}");
        let sentences = testing::language(&grammar, &grammar.all_rules(), 2);
        for (taken, end) in [(&first, "1"), (&second, "2")] {
            for word in words {
                // A word that the grammar never names is lexed as the token.
                let is_named = [&listed, &first, &second].iter().any(|set| set.contains(&word));
                let token =
                    if is_named { grammar.word(word) } else { grammar.terminals.ids().nth(2).unwrap() };
                let is_taken = sentences.contains(&vec![token, grammar.word(end)]);
                assert_eq!(is_taken, !taken.contains(&word), "{word} {end} in {text}");
            }
        }
    }
}

#[test]
fn a_subtraction_is_one_symbol_where_that_makes_no_conflict() {
    let rules = rules(r#"token N = r"[a-z]+"; S = "..." N - "on" - "up" | "..." "on" N;"#);
    assert_eq!(rules[..2], [r#"S -> "..." (N - ("on" | "up"))"#, r#"S -> "..." "on" (N or keyword)"#]);
}

#[test]
fn a_word_that_is_taken_away_elsewhere_is_still_converted() {
    let language = language(r#"#[priority(2)] token N: u8 = r"[0-9]+"; S: (u8, u8) = N "/" N - "0";"#);
    let actions = language.semantics.unwrap().actions;
    assert_eq!(actions.values().iter().filter(|action| matches!(action, RuleAction::Convert(_))).count(), 1);
}
