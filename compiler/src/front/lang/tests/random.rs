//! Seeded tests: random operators against their definitions, and damaged grammars against panics.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::base::{Diagnostics, Limits, Source};
use crate::grammar::testing;

const LONGEST: usize = 4;

type Strings = BTreeSet<String>;

fn join(left: &Strings, right: &Strings) -> Strings {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| format!("{a}{b}")));
    pairs.filter(|text| text.len() <= LONGEST).collect()
}

fn or_empty(mut strings: Strings) -> Strings {
    strings.insert(String::new());
    strings
}

fn separated(item: &Strings, separator: &Strings) -> Strings {
    let more = join(separator, item);
    (0..LONGEST).fold(item.clone(), |all, _| &all | &join(&all, &more))
}

fn any_order(members: &[Strings]) -> Strings {
    let orders = (0..members.len())
        .map(|first| join(&members[first], &any_order(&[&members[..first], &members[first + 1..]].concat())));
    orders.reduce(|a, b| &a | &b).unwrap_or_else(|| or_empty(Strings::new()))
}

/// A random symbol, and the short strings that it stands for.
fn symbol(random: &mut Rng, depth: usize) -> (String, Strings) {
    if depth == 0 || random.u8(..5) == 0 {
        let letter = random.char('a'..='c');
        return (format!("\"{letter}\""), Strings::from([letter.to_string()]));
    }
    let ((a, first), (b, second)) = (symbol(random, depth - 1), symbol(random, depth - 1));
    let nothing = or_empty(Strings::new());
    let list = separated(&first, &second);
    match random.u8(..12) {
        0 => (format!("({a} {b})"), join(&first, &second)),
        1 => (format!("({a} | {b})"), &first | &second),
        2 => (format!("({a}?)"), or_empty(first)),
        3 => (format!("({a}*)"), or_empty(separated(&first, &nothing))),
        4 => (format!("({a}+)"), separated(&first, &nothing)),
        5 => (format!("({a} ++ {b})"), list),
        6 => (format!("({a} ** {b})"), or_empty(list)),
        7 => (format!("({a} **? {b})"), or_empty(join(&list, &or_empty(second)))),
        8 => (format!("Twice<{a}>"), join(&first, &first)),
        9 => (format!("Either<{a}, {b}>"), &first | &second),
        10 => (format!("({a} & {b}?)"), any_order(&[first, or_empty(second)])),
        _ => {
            let ((c, third), (d, fourth)) = (symbol(random, 0), symbol(random, 0));
            (
                format!("({a} & {c}? & {b} & {d}?)"),
                any_order(&[first, second, or_empty(third), or_empty(fourth)]),
            )
        }
    }
}

#[test]
fn operators_match_what_they_are_defined_to() {
    for seed in 0..150 {
        let (symbol, expected) = symbol(&mut Rng::with_seed(seed), 2);
        // With a type, the actions are written too.
        let ty = if seed % 2 == 0 { ": ()" } else { "" };
        let text = format!("S{ty} = {symbol}; Twice<T> = T T; inline Either<A, B> = A | B;");
        let grammar = super::language(&text).grammar;
        let sentences = testing::language(&grammar, &grammar.all_rules(), LONGEST);
        let spell =
            |tokens: &Vec<_>| tokens.iter().map(|&token| grammar.terminals[token].name.as_str()).collect();
        assert_eq!(sentences.iter().map(spell).collect::<Strings>(), expected, "{text}");
    }
}

#[test]
fn a_damaged_grammar_is_read_or_refused_with_a_place() {
    let text = r##"use a :: b ; derive ( Debug ) ; state s : u8 ; skip nested ( "/*" , "*/" ) ; fragment D = r"[0-9]" ;
        token N : u8 = r"(?&D)+" | keywords ( "k" ) => | t | t . parse ( ) ; precedence { left "+" ; right U ; }
        pub E = { l : E Op r : E , # [ prec ( U ) ] "-" E ? , @ at L < N > , ( a : N & b : T * ) "k" , ! } ;
        inline Op : u8 = { "+" =>? Ok ( 1 ) } ; L < X > : Vec < X > = "[" X **? "," "]" ; T = "t"i | ( ) "u" ;
        examples E { "1" , reject "2" }"##;
    super::language(text);
    let words: Vec<_> = text.split_whitespace().collect();
    let mut read = 0;
    for seed in 0..600 {
        let (mut random, mut damaged) = (Rng::with_seed(seed), words.clone());
        let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
        damaged.splice(at..at + random.usize(..2), random.bool().then_some(other));
        let source = Source::new("damaged.mal", damaged.join(" "));
        match crate::front::lang::read(&source, &Limits::default(), &mut Diagnostics::default()) {
            Ok(_) => read += 1,
            Err(error) => assert!(error.diagnostics.iter().all(|each| !each.labels.is_empty()), "{error}"),
        }
    }
    assert!((100..500).contains(&read), "{read}");
}
