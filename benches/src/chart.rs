//! The chart parser beside other general parsers, and how it grows with its input.

mod gearley_peer;
mod growth;
mod peers;

use std::fs;
use std::path::Path;

use mal_compile::chart::{Agenda, ParseError, Parser, Parses, Strategy};
use mal_compile::grammar::Grammar;

use crate::harness::{Bench, cpu_time};

pub fn run(bench: &Bench) {
    for name in ["atis", "commandtalk"] {
        load(bench, name);
        forests(bench, name);
        strategies(bench, name);
    }
    growth::right_recursion(bench);
    growth::full_ambiguity(bench);
}

/// Forests, or what a peer says of its own. They are compared by their counts, outside the timing.
enum Outcome<'g> {
    Forests(Vec<Result<Parses<'g>, ParseError>>),
    Counts(Vec<u64>),
    Accepted(Vec<bool>),
}

impl<'g> Outcome<'g> {
    fn parse(parser: &Parser<'g>, sentences: &[Vec<String>]) -> Self {
        Self::Forests(sentences.iter().map(|words| parser.parse(words)).collect())
    }

    fn counts(&self) -> Vec<u64> {
        let count = |result: &Result<Parses<'_>, ParseError>| match result {
            Ok(parses) => parses.count().to_u64().expect("a count that was published"),
            Err(ParseError::Rejected(_)) => 0,
            Err(error) => panic!("{error}"),
        };
        match self {
            Self::Forests(forests) => forests.iter().map(count).collect(),
            Self::Counts(counts) => counts.clone(),
            Self::Accepted(accepted) => accepted.iter().map(|&accepted| accepted.into()).collect(),
        }
    }
}

impl PartialEq for Outcome<'_> {
    fn eq(&self, other: &Self) -> bool {
        let most = if [self, other].iter().any(|it| matches!(it, Self::Accepted(_))) { 1 } else { u64::MAX };
        let [ours, theirs] =
            [self, other].map(|it| it.counts().into_iter().map(move |count| count.min(most)));
        ours.eq(theirs)
    }
}

/// From the file to a parser that is ready to use.
fn load(bench: &Bench, name: &str) {
    let case = format!("chart-load-{name}");
    let Some(path) = bench.wants(&case).then(|| bench.data(&case, &format!("grammars/{name}.cfg"))).flatten()
    else {
        return;
    };
    let Some(mut python) = bench.python(&case, "nltk") else { return };
    python.args(["-c", peers::NLTK]).arg(&path);
    let rules = Grammar::load(&path).unwrap().to_cfg().matches(" ->").count() as u64;
    let ours = || {
        let grammar = Grammar::load(&path).unwrap();
        std::hint::black_box(Parser::new(&grammar));
        vec![rules]
    };
    bench.case(&case, ours).self_timed_peer("nltk", 3, || peers::run(&mut python)).run();
}

fn forests(bench: &Bench, name: &str) {
    let case = format!("chart-forests-{name}");
    let Some(path) = bench.wants(&case).then(|| bench.data(&case, &format!("grammars/{name}.cfg"))).flatten()
    else {
        return;
    };
    let grammar = Grammar::load(&path).unwrap();
    let parser = Parser::new(&grammar);
    let sentences = test_sentences(&parser, &path, name);

    let folder = tempfile::tempdir().unwrap();
    let (rules, lines) = (folder.path().join("rules.cfg"), folder.path().join("sentences.txt"));
    fs::write(&rules, grammar.to_cfg()).unwrap();
    fs::write(&lines, String::from_iter(sentences.iter().map(|words| words.join(" ") + "\n"))).unwrap();

    let gearley = gearley_peer::Peer::new(&grammar.to_cfg());
    let mut comparison = bench
        .case(&case, || Outcome::parse(&parser, &sentences))
        .peer("gearley", || Outcome::Accepted(sentences.iter().map(|words| gearley.parse(words)).collect()));
    let peers = [
        ("nltk", bench.python(&case, "nltk"), ["-c", peers::NLTK]),
        ("marpa", peers::perl(bench, &case), ["-e", peers::MARPA]),
    ];
    for (peer, command, script) in peers {
        let Some(mut command) = command else { continue };
        command.args(script).args([&rules, &lines]);
        comparison = comparison.self_timed_peer(peer, 1, move || {
            let (time, counts) = peers::run(&mut command);
            (time, Outcome::Counts(counts))
        });
    }
    comparison.run();
}

fn strategies(bench: &Bench, name: &str) {
    let case = format!("chart-strategies-{name}");
    let Some(path) = bench.wants(&case).then(|| bench.data(&case, &format!("grammars/{name}.cfg"))).flatten()
    else {
        return;
    };
    let grammar = Grammar::load(&path).unwrap();
    let sentences = test_sentences(&Parser::new(&grammar), &path, name);
    let expected = Outcome::parse(&Parser::new(&grammar), &sentences);
    let (top_down, bottom_up) = (Strategy::TopDown(Agenda::default()), Strategy::BottomUp(Agenda::default()));
    for strategy in [
        Strategy::LeftCorner,
        Strategy::Earley,
        Strategy::Cky,
        Strategy::CkyLeftToRight,
        top_down,
        bottom_up,
        Strategy::Glr,
    ] {
        let parser = Parser::with_strategy(&grammar, strategy);
        let (time, outcome) = cpu_time(|| Outcome::parse(&parser, &sentences));
        assert!(outcome == expected, "{case}: {strategy:?} gave other counts");
        bench.figure(&case, format_args!("{strategy:?} takes {time:.1?}"));
    }
}

/// The published test sentences, less those with unknown words, on which NLTK raises an error at once.
fn test_sentences(parser: &Parser<'_>, grammar: &Path, name: &str) -> Vec<Vec<String>> {
    let bytes = fs::read(grammar.with_file_name(format!("{name}_sentences.txt"))).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'));
    let sentences = lines.map(|(_, words)| Vec::from_iter(words.split_whitespace().map(str::to_owned)));
    sentences
        .filter(
            |words| !matches!(parser.parse(words), Err(ParseError::Rejected(why)) if !why.unknown().is_empty()),
        )
        .collect()
}
