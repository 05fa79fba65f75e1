//! CCG parsing beside NLTK's, the predictive rules beside the base rules, and a generated parser's growth.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::io::{Seek, Write};
use std::time::Duration;

use mal_compile::ccg::{Ccg, Options, Rules};
use serde_json::Value;

use crate::harness::{Bench, cpu_time, repository};

const LEXICON: &str = include_str!("ccg/english.ccg");
/// Ten sentences of 10 to 12 words.
const SENTENCES: &str = include_str!("ccg/sentences.txt");

type Readings = BTreeSet<String>;

pub fn run(bench: &Bench) {
    for (case, run) in [
        ("ccg-readings", readings as fn(&Bench, &str)),
        ("ccg-agreement", agreement),
        ("ccg-chart", chart),
        ("ccg-generated", generated),
    ] {
        if bench.wants(case) {
            run(bench, case);
        }
    }
}

/// From text to the text of all readings. Reading and compiling the lexicon is timed apart.
fn readings(bench: &Bench, case: &str) {
    let (compiling, ccg) = cpu_time(english);
    bench.figure(case, format!("compiling {} entries takes {compiling:.1?}", LEXICON.matches("=>").count()));
    let sentences: Vec<_> = SENTENCES.lines().collect();
    let all = |ccg: &Ccg| sentences.iter().map(|sentence| ours(ccg, sentence)).collect::<Vec<_>>();
    let base = ccg.with_rules(Rules::Base);
    let mut comparison = bench.case(case, || all(&ccg)).peer("base-rules", || all(&base));
    if let Some(corrected) = nltk(bench, case, &sentences, true) {
        let (sentences, ccg) = (&sentences, &ccg);
        // NLTK is timed as it is, and its readings are checked with the two changes of peer.py.
        comparison = comparison.self_timed_peer("nltk", 1, move || {
            let times: Vec<_> =
                nltk(bench, case, sentences, false).unwrap().iter().map(|row| row.0).collect();
            let ratios = sentences.iter().zip(&times).map(|(s, t)| t.div_duration_f64(time(|| ours(ccg, s))));
            let (least, most) =
                ratios.fold((f64::MAX, 0.0f64), |(least, most), r| (least.min(r), most.max(r)));
            bench.figure(
                case,
                format!("sentence by sentence, mal is {least:.0}× to {most:.0}× as fast as NLTK"),
            );
            (times.iter().sum(), corrected.iter().map(|row| row.1.clone()).collect())
        });
    }
    comparison.run();
}

/// Random strings of words that mal accepts, each also with two words swapped and with one replaced.
fn agreement(bench: &Bench, case: &str) {
    let (ccg, mut rng) = (english(), fastrand::Rng::with_seed(1));
    let words: Vec<_> = LEXICON.lines().filter_map(|line| Some(line.split_once(" => ")?.0)).collect();
    let mut sentences: Vec<_> = SENTENCES.lines().map(str::to_owned).collect();
    for length in (3..=7).cycle().take(200) {
        let random = || (0..length).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>();
        let accepted = |sentence: &Vec<_>| ccg.parse(&sentence.join(" ")).unwrap().accepted();
        let sentence = std::iter::repeat_with(random).find(accepted).unwrap();
        let (mut swapped, mut replaced) = (sentence.clone(), sentence.clone());
        let at = rng.usize(1..length);
        swapped.swap(at - 1, at);
        replaced[rng.usize(..length)] = words[rng.usize(..words.len())];
        sentences.extend([sentence, swapped, replaced].map(|words| words.join(" ")));
    }
    let sentences: Vec<_> = sentences.iter().map(String::as_str).collect();
    let wanted: Vec<_> = sentences.iter().map(|sentence| ours(&ccg, sentence)).collect();
    let accepted = wanted.iter().filter(|readings| !readings.is_empty()).count();
    bench.figure(case, format!("mal accepts {accepted} of {} strings", sentences.len()));
    for (peer, corrected) in [("NLTK", false), ("NLTK, with the two changes of peer.py,", true)] {
        let Some(found) = nltk(bench, case, &sentences, corrected) else { return };
        let rows =
            || sentences.iter().zip(&wanted).zip(&found).map(|((text, ours), row)| (text, ours, &row.1));
        let acceptance = rows().filter(|(_, ours, theirs)| ours.is_empty() == theirs.is_empty()).count();
        let readings = rows().filter(|(_, ours, theirs)| ours == theirs).count();
        let lacking = rows().filter(|(_, ours, theirs)| !ours.is_subset(theirs)).count();
        bench.figure(
            case,
            format!("{peer} agrees on acceptance for {acceptance} and on readings for {readings}, and lacks a reading for {lacking}"),
        );
        for (text, ours, theirs) in rows().filter(|_| corrected) {
            assert_eq!(ours, theirs, "{text}");
        }
    }
}

/// One meaning, and ever more derivations of it.
fn chart(bench: &Bench, case: &str) {
    let ccg = Ccg::new(LEXICON, &paper()).unwrap();
    for clauses in [1, 2, 4, 8, 16] {
        let sentence = "we can believe that ".repeat(clauses) + "they will visit Oslo";
        for rules in [Rules::Base, Rules::Predictive] {
            let ccg = ccg.with_rules(rules);
            let parse = ccg.parse(&sentence).unwrap();
            let (words, derivations, edges) = (4 * clauses + 4, parse.count(), parse.edges());
            let time = time(|| assert_eq!(ours(&ccg, &sentence).len(), 1));
            bench.figure(
                case,
                format!("{words} words, {rules}: {derivations} derivations, {edges} edges, {time:.1?}"),
            );
        }
    }
}

/// The parser of examples/ccg, up to the reduced meaning.
fn generated(bench: &Bench, case: &str) {
    for clauses in [25, 250, 2500, 25_000, 250_000] {
        let question = format!("which countries border {}Spain", "a country that borders ".repeat(clauses));
        let parse = || mal_example_ccg::questions::parse(&question).unwrap();
        let words = 4 * clauses as u32 + 4;
        let [parsing, both] = [time(parse), time(|| parse().meaning().unwrap())].map(|time| time / words);
        bench.figure(case, format!("{words} words: {parsing:?} a word to parse, {both:?} with the meaning"));
    }
}

fn english() -> Ccg {
    let ccg = Ccg::new(LEXICON, &Options::default()).unwrap();
    ccg.parse("").unwrap();
    ccg
}

fn paper() -> Options {
    let mut options = Options::default();
    options.combinators = Some("paper".parse().unwrap());
    options
}

fn ours(ccg: &Ccg, sentence: &str) -> Readings {
    ccg.parse(sentence)
        .unwrap()
        .readings()
        .unwrap()
        .iter()
        .map(|reading| reading.meaning().to_string())
        .collect()
}

/// The mean over enough runs to fill a tenth of a second.
fn time<T>(work: impl Fn() -> T) -> Duration {
    let runs = Duration::from_millis(100).div_duration_f64(cpu_time(&work).0).clamp(1.0, 10_000.0) as u32;
    cpu_time(|| (0..runs).for_each(|_| drop(black_box(work())))).0 / runs
}

/// For each sentence, NLTK's time and its readings as mal spells them.
fn nltk(bench: &Bench, case: &str, sentences: &[&str], corrected: bool) -> Option<Vec<(Duration, Readings)>> {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(sentences.join("\n").as_bytes()).and_then(|()| input.rewind()).unwrap();
    let mut python = bench.python(case, "nltk")?;
    python.args(["peer.py", "english.ccg"].map(|file| repository("benches/src/ccg").join(file)));
    let output = python.args(corrected.then_some("--as-mal")).stdin(input).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let row = |line| {
        let row: Value = serde_json::from_str(line).unwrap();
        let readings = row["readings"].as_array().unwrap().iter().flat_map(|term| {
            let lexicon = format!(":- S\nw => S {{{}}}", term.as_str().unwrap());
            ours(&Ccg::new(&lexicon, &Options::default()).unwrap(), "w")
        });
        (Duration::from_secs_f64(row["seconds"].as_f64().unwrap()), readings.collect())
    };
    Some(String::from_utf8(output.stdout).unwrap().lines().map(row).collect())
}
