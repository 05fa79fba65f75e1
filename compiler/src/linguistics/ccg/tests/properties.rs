//! The compiled grammar against the base chart, over random lexicons.
//!
//! A lexicon is made by running the combinators backwards from `S`, and then disturbed. So its sentence is likely to
//! parse, in many ways, and to meet the cases where features or slashes allow only some of them.

use fastrand::Rng;

use super::{count, lexicon, meanings};
use crate::base::Limits;
use crate::chart::{Chart, Strategy};
use crate::linguistics::ccg::{Ccg, Options, Rules};

#[derive(Clone, PartialEq)]
enum Cat {
    Primitive(&'static str),
    Functor(Box<Cat>, char, Box<Cat>),
}

fn functor(result: &Cat, slash: char, argument: &Cat) -> Cat {
    Cat::Functor(Box::new(result.clone()), slash, Box::new(argument.clone()))
}

struct Maker {
    rng: Rng,
    /// One in this many primitives gets a feature, and one in this many slashes a mark; 0 for none.
    noise: usize,
    words: Vec<Vec<String>>,
}

impl Maker {
    fn sometimes(&mut self, one_in: usize) -> bool {
        one_in > 0 && self.rng.usize(..one_in) == 0
    }

    fn slash(&mut self) -> char {
        if self.rng.bool() { '/' } else { '\\' }
    }

    fn category(&mut self, depth: usize) -> Cat {
        if depth == 0 || self.rng.usize(..5) < 2 {
            return Cat::Primitive(["S", "S", "NP", "NP", "NP", "N"][self.rng.usize(..6)]);
        }
        let (result, argument) = (self.category(depth - 1), self.category(depth / 2));
        functor(&result, self.slash(), &argument)
    }

    fn text(&mut self, category: &Cat) -> String {
        match category {
            Cat::Primitive(name) if self.sometimes(self.noise) => {
                format!("{name}[{}]", ["a", "b", "a,b"][self.rng.usize(..3)])
            }
            Cat::Primitive(name) => name.to_string(),
            Cat::Functor(result, slash, argument) => {
                let marks =
                    if self.sometimes(self.noise) { [".", ".", ",", "_"][self.rng.usize(..4)] } else { "" };
                format!("({}{slash}{marks}{})", self.text(result), self.text(argument))
            }
        }
    }

    fn word(&mut self, category: &Cat) {
        let mut entries = vec![self.text(category)];
        if self.sometimes(3) {
            let other = if self.rng.bool() { self.category(2) } else { category.clone() };
            entries.push(self.text(&other));
        }
        self.words.push(entries);
    }

    /// Adds about `size` words that may form a `category`.
    fn phrase(&mut self, category: &Cat, size: usize) {
        if let Cat::Functor(target, _, sought) = category
            && let Cat::Functor(inner, _, raised) = &**sought
            && inner == target
            && !self.sometimes(4)
        {
            return self.phrase(raised, size);
        }
        if size <= 1 {
            return self.word(category);
        }
        let first = self.rng.usize(1..size);
        let (slash, mut middle) = (self.slash(), self.category(1));
        let result = if let Cat::Functor(result, ..) = category { &**result } else { category };
        match self.rng.usize(..8) {
            0 | 1 => middle = result.clone(),
            2 | 3 => middle = functor(result, self.slash(), &Cat::Primitive("NP")),
            _ => {}
        }
        let (primary, secondary) = match (self.rng.usize(..12), category) {
            (0, _) if size > 2 => {
                self.phrase(category, first.min(size - 2));
                let coordinator = if self.sometimes(4) { r"var\var/var" } else { r"var\.,var/.,var" };
                self.words.push(vec![coordinator.to_owned()]);
                return self.phrase(category, size - 1 - first.min(size - 2));
            }
            (1, _) if self.sometimes(self.noise / 4) => {
                self.words.push(vec![["var/var", "S/var", r"var\var"][self.rng.usize(..3)].to_owned()]);
                return self.phrase(category, size - 1);
            }
            (2, Cat::Functor(_, gap, z)) => {
                (functor(&functor(result, slash, &middle), *gap, z), functor(&middle, *gap, z))
            }
            (3..=9, Cat::Functor(_, gap, z)) => {
                let slash = if self.sometimes(3) { slash } else { *gap };
                let pair = [functor(result, slash, &middle), functor(&middle, *gap, z)];
                return self.pair(pair, slash, [first, size - first]);
            }
            _ => (functor(category, slash, &middle), middle),
        };
        self.pair([primary, secondary], slash, [first, size - first]);
    }

    fn pair(&mut self, mut inputs: [Cat; 2], slash: char, sizes: [usize; 2]) {
        if slash == '\\' {
            inputs.reverse();
        }
        inputs.iter().zip(sizes).for_each(|(category, size)| self.phrase(category, size));
    }
}

/// A lexicon and its words. Entries of one word sometimes share a meaning; no others do.
fn random_lexicon(seed: u64, directives: &str) -> (String, Vec<String>) {
    let mut maker =
        Maker { rng: Rng::with_seed(seed), noise: [0, 0, 5, 12][seed as usize % 4], words: Vec::new() };
    let size = maker.rng.usize(3..8);
    maker.phrase(&Cat::Primitive("S"), size);
    let mut text = format!(":- S, NP, N\n{directives}\n");
    for (index, entries) in maker.words.iter().enumerate() {
        let meaning = if maker.rng.bool() { format!("{{w{index}}}") } else { String::new() };
        text.extend(entries.iter().map(|category| format!("w{index} => {category} {meaning}\n")));
    }
    (text, (0..maker.words.len()).map(|index| format!("w{index}")).collect())
}

/// Returns how many sentences had a reading, and how many of those had spurious derivations.
fn check(combinators: &str, directives: &str, seeds: std::ops::Range<u64>) -> (usize, usize) {
    let (mut parsed, mut spurious) = (0, 0);
    for seed in seeds {
        let (text, words) = random_lexicon(seed, directives);
        let compiled = lexicon(&text, combinators);
        // Variables outside a coordinator may leave no finite closure.
        if let Err(error) = compiled.parse("") {
            assert!(error.to_string().contains("`var` lets them grow"), "{error}{text}");
            continue;
        }
        let is_normal = compiled.is_normal_form().unwrap();
        let applies = compiled.combinators().to_string().starts_with("fa>,fa<");
        assert!(is_normal || !applies || text.contains("var"), "only variables multiply the states\n{text}");
        let base = compiled.with_rules(Rules::Base);
        let mut rng = Rng::with_seed(seed);
        for round in 0..8 {
            // No word comes twice, so equal meanings are equal because of the rules.
            let mut sentence = words.clone();
            for _ in 0..round / 2 {
                sentence.swap(rng.usize(..words.len()), rng.usize(..words.len()));
            }
            if round % 2 == 1 {
                sentence.remove(rng.usize(..words.len()));
            }
            let sentence = sentence.join(" ");
            let wanted = meanings(&base, &sentence);
            let case = || format!("seed {seed}, {combinators}: {sentence}\n{text}");
            assert_eq!(meanings(&compiled, &sentence), wanted, "{}", case());
            if is_normal {
                assert_eq!(count(&compiled, &sentence), wanted.len() as u64, "{}{wanted:?}", case());
            }
            parsed += usize::from(!wanted.is_empty());
            spurious += usize::from(count(&base, &sentence) > wanted.len() as u64);
        }
    }
    (parsed, spurious)
}

const EVERYTHING: &str = "nltk paper fs< sx>";

const DECLARED: &str = r"
#!unary bare: N => NP
#!unary reduced: S/NP => N\N
#!unary object: NP => S\NP\(S\NP/NP)
#!unary subject: NP => S\NP/(S\NP\NP)
#!unary late: NP => S\(S\NP)
#!unary ask: NP => N/(S/NP)";

macro_rules! sets {
    ($($name:ident: $combinators:expr, $directives:expr, $seeds:expr;)*) => {
        $(#[test]
        fn $name() {
            let (parsed, spurious) = check($combinators, $directives, 0..$seeds);
            assert!(parsed >= $seeds / 4 && spurious > 0, "{parsed} parsed, {spurious} with spurious ambiguity");
        })*

        #[test]
        #[ignore = "takes some seconds in a release build"]
        fn many_more_lexicons() {
            $(println!("{}: {:?}", stringify!($name), check($combinators, $directives, 1000..1000 + 15 * $seeds));)*
        }
    };
}

sets! {
    application: "fa> fa<", "", 200;
    forward_composition: "fa> fa< fc>", "", 200;
    harmonic_composition: "fa> fa< fc> fc<", "", 200;
    crossed_composition: "fa> fa< fx> fx<", "", 200;
    all_composition: "fa> fa< fc> fc< fx> fx<", "", 150;
    substitution: "fa> fa< fc> fc< fs> fs< sx> sx<", "", 150;
    paper: "paper", "", 150;
    nltk: "nltk", "", 100;
    everything: EVERYTHING, "", 60;
    declared_rules: "paper fc<", DECLARED, 40;
    declared_rules_with_everything: EVERYTHING, DECLARED, 20;
}

#[test]
fn random_sets_of_combinators() {
    let all = EVERYTHING.parse::<crate::linguistics::ccg::Combinators>().unwrap().to_string();
    let parsed = (0..150).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let chosen: Vec<_> = all
            .split(',')
            .filter(|name| rng.usize(..10) < if name.starts_with("fa") { 9 } else { 5 })
            .collect();
        check(&chosen.join(" "), "", seed..seed + 1).0
    });
    assert!(parsed.sum::<usize>() > 50);
}

/// What goes down the pipeline is what the CCG chart parses with.
#[test]
fn the_closed_grammars_have_the_same_derivations() {
    let mut checked = 0;
    for seed in 0..60 {
        let (text, words) = random_lexicon(seed, "#!unary bare: N => NP\n#!unary whole: N => S");
        for rules in [Rules::Base, Rules::Predictive] {
            let ccg = lexicon(&text, "paper fc< fx<").with_rules(rules);
            let sentence = words.join(" ");
            if count(&ccg, &sentence) == 0 {
                continue;
            }
            let grammar = ccg.grammar().unwrap();
            let tokens: Vec<_> = words.iter().map(|word| grammar.word(word)).collect();
            let chart = Chart::new(&grammar, &grammar.all_rules(), Strategy::default());
            let Ok(forest) = chart.parse(grammar.start(), &tokens, &Limits::default()) else {
                panic!("{text}")
            };
            assert_eq!(forest.count().to_u64(), Some(count(&ccg, &sentence)), "{text}");
            let known = meanings(&ccg, &sentence);
            for derivation in forest.derivations().take(5) {
                assert!(
                    known.contains(&ccg.analysis(&derivation).unwrap().meaning().unwrap().to_string()),
                    "{text}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn any_start_category_keeps_the_readings_of_the_base_rules() {
    let mut parsed = 0;
    for seed in 0..60 {
        let mut maker = Maker { rng: Rng::with_seed(seed), noise: 0, words: Vec::new() };
        let start = maker.category(2);
        maker.phrase(&start, 2 + seed as usize % 3);
        let mut text = ":- S, NP, N\n".to_owned();
        for (index, entries) in maker.words.iter().enumerate() {
            text.extend(entries.iter().map(|category| format!("w{index} => {category}\n")));
        }
        let sentence = Vec::from_iter((0..maker.words.len()).map(|index| format!("w{index}"))).join(" ");
        for combinators in ["paper", "nltk"] {
            let (combinators, start) = (combinators.parse().ok(), Some(maker.text(&start)));
            let options = Options { combinators, start, ..Options::default() };
            let ccg = Ccg::new(&text, &options).unwrap();
            let wanted = meanings(&ccg.with_rules(Rules::Base), &sentence);
            if ccg.parse("").is_ok() {
                assert_eq!(meanings(&ccg, &sentence), wanted, "{options:?}\n{text}");
                parsed += usize::from(!wanted.is_empty());
            }
        }
    }
    assert!(parsed > 60, "{parsed}");
}
