//! `induce` and `score`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

const CONSTRAINTS: &str = "ROOT: .\n.: VB\nVB: NN\nNN left: PRP$\n";
const TAGGED: &str =
    "cats/NN nap/VB ./.\n\n\tmy/PRP$ cats/NN nap/VB ./.\ncats/NN eat/VB my/PRP$ 1/2/NN ./.\n";

fn pets() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pets.txt", TAGGED.repeat(5)).write("pets.constraints", CONSTRAINTS);
    scratch
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

const INDUCE: &str = "induce pets.txt --constraints pets.constraints -o pets.pcfg";

fn conllu(sentences: &[&[(&str, &str)]]) -> String {
    let word = |(at, (tag, head)): (usize, &(&str, &str))| {
        format!("{}\tw\t_\t{tag}\t_\t_\t{head}\t_\t_\t_\n", at + 1)
    };
    sentences.iter().map(|words| words.iter().enumerate().map(word).collect::<String>() + "\n").collect()
}

#[test]
fn an_induced_grammar_works_in_every_command() {
    let scratch = pets();
    scratch.mal(&words(INDUCE)).exits(0).says("length   5:     7 rules, cross-entropy");
    assert_eq!(
        scratch.read("pets.pcfg"),
        "%start S\nS -> Stop_ [1]\nStop_ -> VB_ \".\" [1]\nNN_ -> \"NN\" [0.5]\nNN_ -> PRP_Dollar_ \"NN\" [0.5]\n\
         PRP_Dollar_ -> \"PRP$\" [1]\nVB_ -> NN_ \"VB\" [0.6666667]\nVB_ -> NN_ \"VB\" NN_ [0.3333333]\n"
    );
    assert!(!scratch.path("pets.pcfg.checkpoint").exists());
    scratch.mal(&words("learn pets.pcfg --corpus pets.txt --tags")).exits(0);
    for command in ["parse", "run"] {
        let ran = scratch.mal_with(&[command, "pets.pcfg", "--conllu", "-"], "PRP$ NN VB NN .").exits(0);
        let heads: Vec<_> = ran.stdout.lines().filter_map(|line| line.split('\t').nth(6)).collect();
        assert_eq!(heads, ["2", "3", "5", "3", "0"], "{command}");
    }
    let score = &scratch.mal(&words("score pets.pcfg pets.txt --json")).exits(0).json()[0];
    assert_eq!((&score["sentences"], &score["parsed"]), (&15.into(), &15.into()));
    assert!((number(score, "bits_per_word") - 108_f64.log2() / 12.0).abs() < 1e-6, "{score}");
    assert!(score.get("directed_accuracy").is_none());
}

#[test]
fn files_as_people_save_them_give_the_same_grammar() {
    let scratch = pets();
    scratch.mal(&words(INDUCE)).exits(0);
    let clean = scratch.read("pets.pcfg");
    let utf16 =
        |text: &str| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    scratch.write("pets.txt", utf16(&TAGGED.repeat(5).replace('\n', "\r\n")));
    scratch.write(
        "pets.constraints",
        format!("\u{feff}{}", CONSTRAINTS.trim().replace('\n', "\r").replace(' ', "\u{a0}")),
    );
    scratch.mal(&words(INDUCE)).exits(0);
    assert_eq!(scratch.read("pets.pcfg"), clean);

    scratch.write("pets.txt", TAGGED.repeat(4) + &TAGGED.to_lowercase());
    scratch.mal(&words(INDUCE)).exits(0).says("differ only in case").says("3 of 15 sentences set aside");
    scratch.mal(&words(&format!("{INDUCE} --ignore-case"))).exits(0);
    assert_eq!(scratch.read("pets.pcfg"), clean);
}

#[test]
fn score_counts_unparsed_words_as_wrong_beside_the_baselines() {
    let scratch = Scratch::new();
    scratch.write("g.pcfg", "S -> V [1]\nV -> N 'v' [1]\nN -> 'n' [0.75] | 'd' N [0.25]");
    let sentences: [&[_]; 4] = [
        &[("d", "2"), ("n", "3"), ("v", "0"), ("!", "3")],
        &[("v", "0"), ("n", "1")],
        &[("!", "0")],
        &[("n", "_"), ("v", "_")],
    ];
    scratch.write("gold.conllu", conllu(&sentences));
    let ran = scratch.mal(&words("score g.pcfg gold.conllu --drop-tag ! --max-length 3")).exits(0);
    assert_eq!(
        ran.stdout,
        "sentences      3 (7 words)\nparsed         2 (66.7%)\nbits per word  0.5660\n\n\
         accuracy       directed  undirected\ngrammar           20.0%       40.0%\n\
         next word         60.0%       80.0%\nprevious word     40.0%       80.0%\n"
    );
    scratch.write("flat.pcfg", "S -> 'n' 'v' [1]").write("plain.cfg", "S -> 'n'");
    let ran = scratch
        .mal(&words("score flat.pcfg gold.conllu --json"))
        .exits(0)
        .says("has no head")
        .says("lacks the tags");
    assert_eq!((&ran.json()[0]["parsed"], ran.json()[0].get("directed_accuracy")), (&1.into(), None));
    scratch.mal(&words("score plain.cfg gold.conllu")).exits(1).says("has no probabilities");
}

#[test]
fn gold_heads_do_not_change_the_grammar() {
    let scratch = Scratch::new();
    let grammar = |heads: [&str; 2]| {
        let corpus = conllu(&[&[("a", heads[0]), ("b", heads[1])], &[("b", "_")]]);
        scratch.mal_with(&words("induce - -o -"), corpus).exits(0).stdout
    };
    assert!(grammar(["_", "_"]).contains("b_ -> "));
    assert!(grammar(["2", "0"]) == grammar(["_", "_"]) && grammar(["0", "1"]) == grammar(["_", "_"]));
}

#[test]
fn any_pcfg_is_retrained_and_a_dependency_grammar_is_carried_on() {
    let scratch = Scratch::new();
    scratch.write("any.pcfg", "S -> 'a' B 'c' [0.5] | 'x' [0.5]\nB -> 'b' [0.5] | [0.5]");
    scratch.write("abc.txt", "a c\na c\na c\na b c\na b b c\n");
    scratch.mal(&words("induce abc.txt --from any.pcfg -o out.pcfg --exceptions left.txt")).exits(0);
    assert_eq!(
        scratch.read("out.pcfg"),
        "%start S\nS -> \"a\" B \"c\" [1]\nB -> \"b\" [0.25]\nB -> [0.75]\n"
    );
    assert_eq!(scratch.read("left.txt"), "abc.txt:5: `a b b c`: the grammar rejects `b` (word 3)\n");
    scratch
        .mal(&words("induce abc.txt --from any.pcfg -o out.pcfg --window 2"))
        .exits(2)
        .says("only be retrained");

    scratch.write("old.pcfg", "Top -> C [1]\nC -> A 'c' [1]\nA -> 'a' [1]").write("c", "ROOT: c\nc: a b");
    scratch.mal(&words("induce abc.txt --from old.pcfg --constraints c --smooth never -o out.pcfg")).exits(0);
    assert!(scratch.read("out.pcfg").contains("C -> A \"c\" [0.6]\nC -> A b_ \"c\" [0.2]\n"));
    let ran =
        scratch.mal(&words("induce abc.txt --from old.pcfg --retrain-only -o out.pcfg --json")).exits(0);
    assert_eq!(
        (&ran.json()[0]["rules"], &ran.json()[0]["exceptions"][1]["place"]),
        (&3.into(), &"abc.txt:5".into())
    );
}

#[test]
fn nothing_is_lost_to_an_output() {
    let scratch = pets();
    scratch.mal(&words("induce pets.txt -o pets.txt")).exits(1);
    scratch.mal(&words(&format!("{INDUCE} --exceptions pets.constraints"))).exits(1);
    scratch.mal(&words(&format!("{INDUCE} --checkpoint ./pets.pcfg"))).exits(2);
    scratch.write("notes.txt", "mine");
    scratch.mal(&words(&format!("{INDUCE} --checkpoint notes.txt"))).exits(1).says("not a checkpoint");
    assert_eq!([scratch.read("notes.txt"), scratch.read("pets.constraints")], ["mine", CONSTRAINTS]);

    scratch.write("pets.pcfg.checkpoint", "mal checkpoint 1\ninputs");
    scratch.mal(&words(&format!("{INDUCE} --resume"))).exits(1).says("cut short");
    scratch.mal(&words(INDUCE)).exits(0).says("starting again");
    scratch.mal(&words(&format!("{INDUCE} --retain 2"))).exits(2).says("from 0 to 1");
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_resumes() {
    use std::io::{BufRead, BufReader};

    let scratch = pets();
    scratch.write("pets.txt", TAGGED.repeat(300));
    let command = format!("{INDUCE} --window 6 --retain 0.9 --smooth never");
    scratch.mal(&words(&command)).exits(0);
    let whole = scratch.read("pets.pcfg");
    scratch.write("pets.pcfg", "earlier");

    let mut child =
        scratch.command(BINARY).args(words(&command)).stderr(std::process::Stdio::piped()).spawn().unwrap();
    // The shell is started first, so that the signal follows the third line of progress at once.
    let signal = format!("read line; kill -INT {}", child.id());
    let mut killer =
        scratch.command("sh").args(["-c", &signal]).stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    lines.nth(2);
    killer.wait().unwrap();
    assert!(lines.any(|line| line.unwrap().starts_with("interrupted")));
    assert_eq!((child.wait().unwrap().code(), scratch.read("pets.pcfg")), (Some(130), "earlier".to_owned()));
    let resumed = scratch.mal(&words(&format!("{command} --resume"))).exits(0).says("resuming");
    assert!(!resumed.stderr.contains("length   3"), "the first step is not repeated");
    assert_eq!(scratch.read("pets.pcfg"), whole);
}

#[cfg(unix)]
#[test]
fn limits_end_a_run_promptly() {
    let scratch = Scratch::new();
    scratch.write("long.txt", "a b ".repeat(5000));
    scratch
        .mal_capped(500, 10, &words("induce long.txt -o g.pcfg"))
        .exits(1)
        .says("forest-size")
        .says("long.txt:1");
    scratch.write("words.txt", (0..5000).map(|word| format!("w{word}\n")).collect::<String>());
    scratch.mal_capped(500, 10, &words("induce words.txt -o g.pcfg")).exits(1).says("induced-rules");
}

fn number(object: &Value, field: &str) -> f64 {
    object[field].as_f64().unwrap_or_else(|| panic!("no `{field}` in {object}"))
}

fn coverage(score: &Value) -> f64 {
    number(score, "parsed") / number(score, "sentences")
}

/// Without their probabilities.
fn rules(pcfg: &str) -> BTreeSet<String> {
    let lines = pcfg.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" -> "));
    let alternatives = lines.flat_map(|(lhs, rest)| rest.split(" | ").map(move |rhs| (lhs, rhs)));
    alternatives.map(|(lhs, rhs)| format!("{lhs} -> {}", rhs.rsplit_once(" [").unwrap().0)).collect()
}

fn recovers_the_target(scratch: &Scratch, train: &str) {
    let [target, constraints, dev] =
        [".pcfg", ".constraints", "-dev.txt"].map(|end| data(&format!("examples/artificial{end}")));
    scratch.mal(&["induce", train, "--constraints", &constraints, "-o", "g.pcfg"]).exits(0);
    let (found, wanted) = (rules(&scratch.read("g.pcfg")), rules(&std::fs::read_to_string(&target).unwrap()));
    assert!(
        wanted.len() == 48 && (&found & &wanted).len() >= 46 && found.len() <= 61,
        "{:#?}",
        &found ^ &wanted
    );
    let score = |grammar| scratch.mal(&["score", grammar, &dev, "--json"]).exits(0).json().remove(0);
    let (ours, theirs) = (score("g.pcfg"), score(&target));
    assert!(coverage(&ours) >= 0.99 && coverage(&theirs) == 1.0, "{ours}");
    assert!((number(&ours, "bits_per_word") / number(&theirs, "bits_per_word") - 1.0).abs() < 0.01, "{ours}");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_papers_artificial_grammar_is_recovered() {
    recovers_the_target(&Scratch::new(), &data("examples/artificial-train.txt"));
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_artificial_grammar_is_recovered_from_a_fresh_sample() {
    let scratch = Scratch::new();
    let sample =
        scratch.mal(&["sample", &data("examples/artificial.pcfg"), "-n", "5000", "--seed", "1"]).exits(0);
    scratch.write("fresh.txt", sample.stdout);
    recovers_the_target(&scratch, "fresh.txt");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn english_heads_beat_the_baseline() {
    let (scratch, constraints) = (Scratch::new(), repository("examples/induce/ud.constraints"));
    let short =
        |args: &[&str]| scratch.mal(&[args, &words("--drop-tag PUNCT --max-length 10")].concat()).exits(0);
    for (train, dev) in [("ewt-ud-train-15", "ewt-ud-dev"), ("atis-ud-train", "atis-ud-dev")] {
        let [train, dev] = [train, dev].map(|name| data(&format!("ud/en_{name}.conllu")));
        short(&["induce", &train, "--constraints", &constraints, "-o", "g.pcfg"]);
        let score = short(&["score", "g.pcfg", &dev, "--json"]).json().remove(0);
        assert!(coverage(&score) >= 0.95 && number(&score, "directed_accuracy") >= 0.55, "{score}");
        if dev.contains("ewt") {
            assert!((number(&score["next_word"], "directed_accuracy") - 0.379).abs() < 0.0005, "{score}");
        }
    }
}

#[test]
#[ignore = "needs MAL_DATA"]
fn brown_is_read_whole_and_learned_through_a_window() {
    let (scratch, brown, map) = (Scratch::new(), data("brown/brown.txt"), data("brown/en-brown.map"));
    let constraints = repository("examples/induce/coarse.constraints");
    let short =
        |args: &[&str]| scratch.mal(&[args, &[&brown, "--tag-map", &map, "--json"]].concat()).exits(0);
    short(
        &[
            &["induce", "--constraints", &constraints],
            &words("--max-length 12 --window 2000 --retain 1 -o g.pcfg")[..],
        ]
        .concat(),
    );
    assert!(coverage(&short(&words("score g.pcfg --max-length 12")).json()[0]) > 0.95);
    scratch.write("none.pcfg", "S -> 'none' [1]");
    let all = short(&["score", "none.pcfg"]).json().remove(0);
    assert_eq!((&all["sentences"], &all["words"]), (&57_340.into(), &1_161_192.into()));
}
