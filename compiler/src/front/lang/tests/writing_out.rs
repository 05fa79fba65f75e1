//! Writing out adds no conflict, changes no language, and lends no precedence that the user did not mean.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{language, level, read, rules};
use crate::base::{Diagnostics, Limit, Limits, Source};
use crate::driver::find_clashes;
use crate::front::lang::{Surroundings, read_with};
use crate::grammar::{Grammar, testing};

fn with_lookahead(tokens: usize) -> Limits {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, tokens);
    limits
}

fn is_lr(tokens: usize, grammar: &Grammar) -> bool {
    find_clashes(grammar, &with_lookahead(tokens)).is_empty()
}

#[test]
fn any_number_of_options_make_no_conflict_and_few_rules() {
    // As phrases, the empty `"x"?` and `"y"?` could not be told apart.
    let options: String = (0..40).map(|index| format!("\"o{index}\"? ")).collect();
    let grammar = language(&format!(r#"S = {options} "x"? "z" "a" | {options} "y"? "z" "b";"#)).grammar;
    assert!(is_lr(1, &grammar));
    assert_eq!(grammar.rules.len(), 2 * (32 + 36 * 2));
}

#[test]
fn a_tail_has_the_precedence_of_its_whole_alternative() {
    let options = r#""a"? "b"? "c"? "d"? "e"?"#;
    let text = format!(
        r#"precedence {{ left "-"; left "*"; }} E = "-" {options} "*"? E | E "*" E | "-" "n" "!" | "n";"#
    );
    let grammar = language(&text).grammar;
    assert_eq!(level(&grammar, r#"("*"? E) -> E"#), Some(1));
    assert_eq!(level(&grammar, r#"("*"? E) -> "*" E"#), Some(2));
}

#[test]
fn a_list_of_names_stays_a_phrase() {
    for before in [r#""fn""#, r#"E "as""#, r#"("fn" | "fun")"#, "Opener", r#""fn" List"#] {
        let text = format!(
            r#"precedence {{ left "at"; }} E = {before} Word E | E "at" E | "n";
            Word = "x" | Keyword; Keyword = "at"; Opener = "fn" | "fun"; List = "[" "]";"#
        );
        assert!(
            rules(&text).iter().all(|rule| !rule.starts_with("E ->") || !rule.contains("\"x\"")),
            "{text}"
        );
    }
}

#[test]
fn an_operator_need_not_have_a_precedence_for_each_token() {
    let rules = rules(r##"precedence { left "-"; } E = Sign E | E "-" E | "n"; Sign = "-" | "#";"##);
    assert_eq!(rules[..2], [r#"E -> "-" E"#, r##"E -> "#" E"##]);
}

#[test]
fn a_class_is_an_operator_in_one_place_and_a_phrase_in_another_where_that_is_harmless() {
    let rules = rules(r#"precedence { left Op; } E = E Op E | "(" E Op ")" | "n"; Op = "+" | "-";"#);
    assert_eq!(rules[..3], [r#"E -> E "+" E"#, r#"E -> E "-" E"#, r#"E -> "(" E Op ")""#]);
}

#[test]
fn a_class_that_precedence_does_not_need_becomes_a_phrase_everywhere() {
    let text = r#"precedence { left Word; } S = Word Dots "x" | Word Dots; Word = "a" | "b"; Dots = "." | Dots ".";"#;
    assert_eq!(rules(text)[..2], [r#"S -> Word Dots "x""#, "S -> Word Dots"]);
}

#[test]
fn a_class_that_precedence_needs_is_written_out_everywhere_but_lends_only_as_an_operator() {
    let text = r#"precedence { right "fn"; left Op; } Op = "+" | "-";
        pub E = E Op E | "fn" Op E "," E | "[" E Op E "!" "]" | "n";"#;
    let grammar = language(text).grammar;
    assert_eq!(level(&grammar, r#"E -> E "+" E"#), Some(2));
    assert_eq!(level(&grammar, r#"E -> "fn" "+" E "," E"#), Some(1));
}

/// One random grammar, spelt twice: with options, groups, `inline` and precedence, and with a plain rule for each.
struct Pair {
    random: Rng,
    /// The symbols so far, each in both spellings. Reusing them makes alternatives that begin alike.
    symbols: Vec<(String, String)>,
    sugared: String,
    plain: String,
}

impl Pair {
    fn new(seed: u64) -> Self {
        let shared = r#"Dots = "." | Dots "."; Word = "a" | "b"; Wide = Word | "c";"#;
        let symbols = ["Dots", "Word", "Wide"].map(|name| (name.to_owned(), name.to_owned())).into();
        let mut pair =
            Self { random: Rng::with_seed(seed), symbols, sugared: shared.into(), plain: shared.into() };
        pair.sugared += ["", r#"precedence { left "b"; }"#, "precedence { left Word; }"][seed as usize % 3];
        for index in 0..5 {
            pair.add_symbol(index);
        }
        // Alternatives share an end, after beginnings that multiply them by different amounts.
        let (end, mut alternatives) = (pair.sequence(), (Vec::new(), Vec::new()));
        for index in 0..pair.random.usize(2..4) {
            let (start, last) = (pair.opening(index), ["", "\"y\"", "\"z\""][index]);
            alternatives.0.push(format!("{} {} {last}", start.0, end.0));
            alternatives.1.push(format!("{} {} {last}", start.1, end.1));
        }
        pair.sugared += &format!("pub S = {};", alternatives.0.join(" | "));
        pair.plain += &format!("pub S = {};", alternatives.1.join(" | "));
        pair
    }

    fn sequence(&mut self) -> (String, String) {
        let mut sequence = (String::new(), String::new());
        for _ in 0..self.random.usize(1..4) {
            let token = format!("\"{}\"", self.random.char('d'..='k'));
            let (sugared, plain) = match self.random.u8(..4) {
                0 => (token.clone(), token),
                _ => self.symbols[self.random.usize(..self.symbols.len())].clone(),
            };
            sequence = (format!("{} {sugared}", sequence.0), format!("{} {plain}", sequence.1));
        }
        sequence
    }

    fn add_symbol(&mut self, index: usize) {
        let (first, second, name) = (self.sequence(), self.sequence(), format!("N{index}"));
        let token = format!("\"t{index}\"");
        let (sugared, other) = match self.random.u8(..4) {
            0 => (format!("({token} {} | {})", first.0, second.0), second.1),
            1 => {
                self.sugared += &format!("inline {name} = {token} {} | {};", first.0, second.0);
                (name.clone(), second.1)
            }
            _ => (format!("({token} {})?", first.0), "()".to_owned()),
        };
        self.plain += &format!("{name} = {token} {} | {other};", first.1);
        self.symbols.push((sugared, name));
    }

    /// Nothing, or a choice of words that shares its first with the other openings.
    fn opening(&mut self, index: usize) -> (String, String) {
        let count = [0, 0, 1, 3, 17, 33][self.random.usize(..6)];
        if count == 0 {
            return Default::default();
        }
        let mut words = vec!["\"w\"".to_owned()];
        words.extend((1..count).map(|word| format!("\"w{index}_{word}\"")));
        // A rule that ended after the shared word would be a conflict as written.
        let group = format!("({})", words.join(" | "));
        (group.clone(), group)
    }
}

fn sentences(grammar: &Grammar) -> BTreeSet<Vec<&str>> {
    let spell =
        |tokens: Vec<_>| tokens.into_iter().map(|token| grammar.terminals[token].name.as_str()).collect();
    testing::language(grammar, &grammar.all_rules(), 3).into_iter().map(spell).collect()
}

#[test]
fn a_grammar_that_is_lr_as_written_is_lr_when_written_out() {
    let (mut tried, mut remedied) = (0, 0);
    for seed in 0..200 {
        let (pair, tokens) = (Pair::new(seed), 1 + seed as usize % 2);
        let (source, limits) = (Source::new("test.mal", &pair.sugared), with_lookahead(tokens));
        let plain = language(&pair.plain).grammar;
        if !is_lr(tokens, &plain) {
            continue;
        }
        let lowered = read(&source, &limits, &mut Diagnostics::default()).unwrap().grammar;
        assert!(is_lr(tokens, &lowered), "{}", pair.sugared);
        assert_eq!(sentences(&lowered), sentences(&plain), "{}", pair.sugared);
        let unremedied = read_with(
            &source,
            Surroundings::default(),
            |_, _| Vec::new(),
            &limits,
            &mut Diagnostics::default(),
        )
        .unwrap();
        tried += 1;
        remedied += usize::from(!is_lr(tokens, &unremedied.grammar));
    }
    assert!(tried > 50 && remedied > 10, "{remedied} of {tried} needed a remedy");
}

#[test]
fn an_empty_prec_does_not_make_a_class_an_operator() {
    let rules = rules(r#"S = "fn" Word Body; Word = #[prec()] ("a" | "b"); Body = "{" "}";"#);
    assert!(rules.contains(&r#"S -> "fn" Word Body"#.to_owned()), "{rules:?}");
}
