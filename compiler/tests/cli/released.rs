//! The options and JSON fields of release e58a279, which scripts depend on. Later releases only add to them.

use crate::support::{Scratch, paper};

// Each option is written with `=` and its values, if it takes any.
const GENERAL: &str = "-q --quiet --encoding=latin-1 --threads=2 \
    --limit=file-size=9|sentence-length=9|forest-size=9|states=9|lookahead=9|nesting=9|expansion=9 \
    --limit=categories=9|reduction-steps=9|readings=9|induced-rules=9";
const LEXICON: &str = "--combinators=paper|nltk|fa>,fa<,fc> --rules=predictive|base";
const DECIDING: &str = "--corpus=a --prune=unused|conflicting --order=shortest|corpus --deny-guesses";
const TAGGED: &str = "--tags --ignore-case --tag-column=upos|xpos --tag-map=a --drop-tag=X --max-length=9";
const INPUTS: &str = "--lines --start=S";
const BUILD: &str = "--fallback --push --recovery --max-depth=9 --backend=auto|direct|tables";
const PARSE: &str = "--strategy=left-corner|earley|top-down|bottom-up|cky|cky-left-to-right|glr \
    --agenda=breadth-first|depth-first --count --trees=2 --probabilities --draw --json-trees --conllu \
    --svg=a --trace";
const INDUCE: &str = "--constraints=a --from=a --retrain-only --exceptions=a --threshold=0.1 \
    --max-rule-length=3 --construct=auto|all|likely --no-negatives --no-reduce --no-regroup \
    --smooth=auto|always|never --distance=1.5 --restarts=1 --seed=1 --window=9 --retain=0.5 \
    --checkpoint=a --resume";

const COMMANDS: &[(&str, &[&str])] = &[
    ("learn", &[LEXICON, DECIDING, TAGGED, INPUTS, "-o=a --output=a --json"]),
    ("check", &[LEXICON, DECIDING, TAGGED, INPUTS, "--learned=a --dot=a --json"]),
    ("build", &[LEXICON, DECIDING, TAGGED, INPUTS, BUILD, "--learned=a -o=a --output=a --json"]),
    ("run", &[LEXICON, DECIDING, TAGGED, INPUTS, "--learned=a --fallback --conllu --svg=a --json"]),
    ("parse", &[LEXICON, TAGGED, INPUTS, PARSE, "--json"]),
    ("sample", &[LEXICON, "-n=1 --number=1 --seed=1 --max-length=9 --start=S --json"]),
    ("ccg", &[LEXICON, "-o=a --output=a --json"]),
    ("induce", &[TAGGED, INDUCE, "-o=a --output=a --json"]),
    ("score", &[LEXICON, TAGGED, "--json"]),
    ("report", &[LEXICON, DECIDING, TAGGED, INPUTS, "--learned=a -o=a --output=a"]),
    ("completions", &["bash zsh fish powershell elvish"]),
];

#[test]
fn every_option_and_value_is_still_accepted() {
    let scratch = Scratch::new();
    // `--help` runs nothing, but what stands before it is still checked.
    scratch.mal(&["check", "--no-such-option", "--help"]).exits(2);
    scratch.mal(&["check", "--prune", "no-such-value", "--help"]).exits(2);

    for (command, groups) in COMMANDS {
        for option in groups.iter().chain([&GENERAL]).flat_map(|group| group.split_whitespace()) {
            match option.split_once('=') {
                None => _ = scratch.mal(&[command, option, "--help"]).exits(0),
                Some((name, values)) => {
                    for value in values.split('|') {
                        scratch.mal(&[command, name, value, "--help"]).exits(0);
                    }
                }
            }
        }
    }
    for option in ["-h", "--help", "help", "-V", "--version"] {
        assert!(scratch.mal(&[option]).exits(0).stdout.contains("mal-compile"));
    }
}

const SUMMARY: &str = "sentences:0 learned:0 rules/0:'' dropped/0/rule:'' dropped/0/reason:'' states:0 \
    average_lookahead:0 max_lookahead:0 exact:true";
const PLACE: &str = "accepted:true file:'' line:0";
const RUN: &str = "fallback:true actions:0 mean_lookahead:0";

/// A command, its exit status, and the fields of its first object, each as a path and a value of its type.
const FIELDS: &[(&str, i32, &[&str])] = &[
    ("learn paper.cfg --corpus corpus.txt", 0, &[SUMMARY]),
    ("check paper.cfg --corpus corpus.txt", 0, &[SUMMARY]),
    ("build paper.cfg --corpus corpus.txt -o paper.rs", 0, &[SUMMARY]),
    ("run paper.cfg corpus.txt", 0, &[PLACE, RUN, "tree:''"]),
    ("run paper.cfg wrong.txt", 1, &[PLACE, RUN, "position:0 expected/0:''"]),
    ("run a.ccg a.txt", 0, &[PLACE, RUN, "tree:'' meaning:''"]),
    ("parse paper.cfg wrong.txt", 1, &[PLACE, "trees:'' position:0 expected/0:'' unknown/0:''"]),
    ("parse paper.cfg corpus.txt --limit forest-size=1", 1, &[PLACE, "trees:null error:''"]),
    (
        "parse paper.cfg corpus.txt --trace",
        0,
        &["edges/0/rule:'' edges/0/start:0 edges/0/end:0 edges/0/cause:''"],
    ),
    (
        "parse paper.cfg corpus.txt --json-trees",
        0,
        &["structure/label:'' structure/start:0 structure/end:0 structure/children:[]"],
    ),
    ("parse a.ccg a.txt", 0, &[PLACE, "trees:'' tree:'' readings/0:'' chart_size:0"]),
    ("sample paper.cfg", 0, &["text:''"]),
    ("ccg a.ccg", 0, &["name:'' rule:'' meaning:'' origin:'' instances:0"]),
    (
        "induce tags.txt --constraints a.constraints -o a.pcfg",
        0,
        &[
            "sentences:0 rules:0 exceptions/0/place:'' exceptions/0/tags:''",
            "exceptions/0/kind:'' exceptions/0/reason:''",
        ],
    ),
    (
        "parse a.pcfg tags.txt --trees 1 --probabilities",
        1,
        &[
            PLACE,
            "trees:'' tree:'' listed/0/tree:'' probability:0 log_probability:0",
            "sentence_probability:0 sentence_log_probability:0",
        ],
    ),
    (
        "score a.pcfg a.conllu",
        0,
        &[
            "sentences:0 words:0 parsed:0 bits_per_word:0 directed_accuracy:0 undirected_accuracy:0",
            "next_word/directed_accuracy:0 next_word/undirected_accuracy:0",
            "previous_word/directed_accuracy:0 previous_word/undirected_accuracy:0",
        ],
    ),
];

#[test]
fn every_json_field_keeps_its_name_and_type() {
    let scratch = paper();
    scratch
        .write("wrong.txt", "n owl\n")
        .write("a.ccg", ":- S, NP\nAnn => NP {ann}\nsleeps => S\\NP {\\x.sleep(x)}\n")
        .write("a.txt", "Ann sleeps\n")
        .write("tags.txt", "NOUN VERB\nNOUN VERB\nNOUN NOUN\n")
        .write("a.constraints", "ROOT: VERB\nVERB: NOUN\n")
        .write(
            "a.conllu",
            "1\tAnn\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tsleeps\t_\tVERB\t_\t_\t0\troot\t_\t_\n",
        );

    for &(command, status, fields) in FIELDS {
        let args = Vec::from_iter(command.split(' ').chain(["--json"]));
        let object = &scratch.mal(&args).exits(status).json()[0];
        for field in fields.iter().flat_map(|group| group.split_whitespace()) {
            let (path, like) = field.split_once(':').unwrap();
            let like: serde_json::Value = serde_json::from_str(&like.replace('\'', "\"")).unwrap();
            let found = object.pointer(&format!("/{path}")).map(std::mem::discriminant);
            assert_eq!(found, Some(std::mem::discriminant(&like)), "`{command}` lacks {field} in {object}");
        }
    }
}
