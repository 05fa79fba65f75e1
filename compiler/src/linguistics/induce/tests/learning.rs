use super::*;
use crate::base::{Limit, Source};

fn learn(corpus: &Corpus, constraints: &str, options: &Options) -> Induced {
    induce(corpus, Some(&constraints.parse().unwrap()), options).unwrap()
}

const CLAUSES: &str = "ROOT: v\nv: n\nn: d";

fn clauses() -> Corpus {
    corpus(&[("n v", 20), ("d n v", 20), ("n v n", 10), ("n v d n", 10), ("d n v n", 10), ("d n v d n", 10)])
}

const CLAUSE_RULES: [&str; 6] =
    ["S -> v_", "d_ -> \"d\"", "n_ -> \"n\"", "n_ -> d_ \"n\"", "v_ -> n_ \"v\"", "v_ -> n_ \"v\" n_"];

#[test]
fn every_way_of_learning_finds_a_simple_grammar() {
    let likely = Options { construction: Construction::Likely, ..Options::default() };
    for options in [basic(), Options::default(), likely, Options { restarts: 2, ..Options::default() }] {
        let induced = learn(&clauses(), CLAUSES, &options);
        assert_eq!(rules(&induced), CLAUSE_RULES);
        assert!(induced.to_pcfg().contains("v_ -> n_ \"v\" n_ [0.5]\n"));
    }
}

#[test]
fn without_constraints_the_grammar_memorises_its_corpus() {
    // Each sentence gets a rule of its own, at its frequency, and no probability is left for any other sentence.
    let lines = [("n v", 4), ("d n v", 3), ("n v d n", 2), ("d n v p n", 1)];
    let corpus = corpus(&lines.map(|(line, times)| (line, 10 * times)));
    let induced = induce(&corpus, None, &basic()).unwrap();
    let pcfg = induced.to_pcfg();
    let table = pcfg::Headed::new(&induced.grammar, &mut corpus.tags.clone()).unwrap().table;
    let choices = table.live().filter(|&rule| table.rules[rule].head.0 != 0 && table.counts[rule] < 1.0);
    assert!(choices.count() <= lines.len(), "{pcfg}");
    let parser = parser::Parser::new(&table.rules, &table.counts, corpus.tags.len());
    for example in corpus.examples(0..corpus.len()) {
        let probability = parser.likelihood(example.words, &mut Default::default()).exp();
        assert!((probability - example.weight() / 100.0).abs() < 0.005, "{probability} in\n{pcfg}");
    }
}

#[test]
fn a_pseudo_negative_example_splits_a_rule_that_overgenerates() {
    // The short sentences teach `v_ -> n_ "v"`. The long one then frees `n` from `d`, and `n v` never comes.
    let corpus = corpus(&[("d n", 5), ("d n v", 100), ("v p p n", 100)]);
    let constraints = "ROOT: v n\nv: n d p\nn: d";
    let overgenerates = |options: &Options| {
        let induced = learn(&corpus, constraints, options);
        let table = pcfg::Headed::new(&induced.grammar, &mut corpus.tags.clone()).unwrap().table;
        let words = ["n", "v"].map(|tag| corpus.tags.get(tag).unwrap());
        let parser = parser::Parser::new(&table.rules, &table.counts, corpus.tags.len());
        parser.likelihood(&words, &mut Default::default()).is_finite()
    };
    assert!(overgenerates(&basic()));
    assert!(!overgenerates(&Options { negatives: true, ..basic() }));
}

#[test]
fn reduction_removes_rules_and_no_sentence() {
    let corpus = corpus(&[("a", 16), ("a a", 8), ("a a a", 4), ("a a a a", 2), ("a a a a a", 1)]);
    assert!(rules(&learn(&corpus, "ROOT: a\na: a", &basic())).len() > 3);
    let reduced = learn(&corpus, "ROOT: a\na: a", &Options { reduce: true, ..basic() });
    assert_eq!(rules(&reduced), ["S -> a_", "a_ -> \"a\"", "a_ -> \"a\" a_"]);
    assert!(reduced.exceptions().is_empty());
}

#[test]
fn regrouping_lowers_a_dependent_out_of_every_rule_at_once() {
    let mut corpus = corpus(&[("v p n", 30), ("n v p n", 30), ("v n p n", 30), ("n v n p n", 30)]);
    corpus.push(["v"]);
    let flat = "S -> v_ [1]\np_ -> 'p' [1]\nn_ -> 'n' [1]\n\
        v_ -> 'v' [0.2] | 'v' p_ n_ [0.2] | n_ 'v' p_ n_ [0.2] | 'v' n_ p_ n_ [0.2] | n_ 'v' n_ p_ n_ [0.2]";
    let (diagnostics, constraints) =
        (&mut Diagnostics::default(), "ROOT: v\nv: n p\np right: n".parse().unwrap());
    let flat = crate::front::nltk::cfg(&Source::new("flat", flat), &Default::default(), diagnostics).unwrap();
    for regroup in [false, true] {
        let (options, mut tags) = (Options { regroup, reduce: true, ..basic() }, corpus.tags.clone());
        let from = pcfg::Headed::new(&flat, &mut tags).map(|headed| (headed, tags));
        let mut learner =
            learner::Learner::new(&corpus, Some(&constraints), from, &options, diagnostics).unwrap();
        while learner.step().unwrap().is_some() {}
        assert_eq!(rules(&learner.finish().unwrap()).contains(&"p_ -> \"p\" n_".to_owned()), regroup);
    }
}

#[test]
fn both_kinds_of_exception_are_listed_with_reasons() {
    let lines =
        [("n v", 300), ("d n", 1), ("d v", 1), ("v v", 1), ("d v n", 1), ("v n n n", 1), ("n v n", 1)];
    let options = Options { threshold: 0.01, max_rule_length: 3, ..Options::default() };
    let induced = learn(&corpus(&lines), CLAUSES, &options);
    assert_eq!(
        induced.exceptions().iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "sentence 301: `d n`: the constraints let none of its tags head a sentence",
            "sentence 302: `d v`: the constraints let `d` (word 1) depend on none of the other words",
            "sentence 303: `v v`: the constraints give no head to `v` (word 1) or `v` (word 2), and only one can be the root",
            "sentence 304: `d v n`: the dependencies that the constraints allow make no tree without crossing",
            "sentence 305: `v n n n`: it needs a rule of more than 3 symbols (`--max-rule-length`)",
            "sentence 306: `n v n`: it needs `v_ -> n_ \"v\" n_`, whose probability of 3.3e-3 is under the threshold",
        ]
    );
    assert_eq!(induced.exceptions()[5].kind, ExceptionKind::Rare);
    assert_eq!(rules(&induced), ["S -> v_", "n_ -> \"n\"", "v_ -> n_ \"v\""]);
}

#[test]
fn smoothing_adds_rules_only_where_the_corpus_shows_that_some_are_missing() {
    let unseen = "v_ -> n_ \"v\" n_".to_owned();
    let has_unseen = |times, smoothing| {
        let corpus = corpus(&[("n v", times), ("v n", times), ("v", times), ("v d n", times)]);
        rules(&learn(&corpus, CLAUSES, &Options { smoothing, ..Options::default() })).contains(&unseen)
    };
    assert!(has_unseen(1, Smoothing::Auto) && !has_unseen(1, Smoothing::Never));
    assert!(!has_unseen(50, Smoothing::Auto));
}

#[test]
fn a_window_follows_a_drifting_corpus_or_retains_its_past() {
    let drifting = corpus(&[("n v", 40), ("d", 20), ("v n", 40), ("d", 25)]);
    let learn =
        |retain| learn(&drifting, CLAUSES, &Options { window: Some(20), retain, ..Options::default() });
    let following = learn(0.0);
    assert_eq!(rules(&following), ["S -> v_", "n_ -> \"n\"", "v_ -> \"v\" n_"]);
    let exceptions: Vec<_> = following.exceptions().iter().map(|exception| exception.sentence).collect();
    assert_eq!(exceptions, Vec::from_iter((40..60).chain(100..125)));
    assert!(learn(1.0).to_pcfg().contains("v_ -> n_ \"v\" [0.5]\n"), "{}", learn(1.0).to_pcfg());
}

#[test]
fn any_tag_is_written_so_that_it_reads_back() {
    let tags = [".", "Stop", "PRP$", "''", "\"", "#", "-LRB-", "nn-tl", "S", "名", "a|b", "[", "\\"];
    let induced = induce(&tags.iter().map(|tag| [tag]).collect(), None, &basic()).unwrap();
    let source = Source::new("induced", induced.to_pcfg());
    let grammar = crate::front::nltk::cfg(&source, &Default::default(), &mut Diagnostics::default()).unwrap();
    let names =
        ["Stop_2_", "Stop_", "PRP_Dollar_", "Apostrophe_Apostrophe_", "Quote_", "Hash_", "Dash_LRB-_"];
    let names = names.into_iter().chain(["nn-tl_", "S_", "U540D_", "a_U007C_b_", "U005B_", "U005C_"]);
    let rules: Vec<_> = grammar.rules.ids().map(|id| grammar.rule_text(id)).collect();
    for (name, tag) in names.zip(tags) {
        assert!(rules.contains(&format!("{name} -> {tag:?}")), "{tag} in {rules:?}");
    }
}

#[test]
fn constraints_take_sides_quotes_and_awkward_tags() {
    let corpus = corpus(&[("# : a", 5), ("a :", 1)]);
    let induced = learn(&corpus, "ROOT: :\n: left : \"#\"  # a comment\n: right: a A\nb: a,", &basic());
    assert!(rules(&induced).contains(&"Colon_ -> Hash_ \":\" a_".to_owned()));
    assert_eq!(induced.exceptions().len(), 1);
    let warnings = induced.warnings().concat();
    for text in ["no tag `A`", "it has `a`, and case matters", "no tag `b`", "write `a` bare"] {
        assert!(warnings.contains(text), "{text} in {warnings}");
    }
}

#[test]
fn faults_are_errors_that_say_why() {
    let fails = |corpus: &Corpus, constraints: &str, options: &Options, why: &str| {
        let result = constraints.parse().and_then(|constraints| induce(corpus, Some(&constraints), options));
        let error = result.unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    };
    let limited = |limit, value| {
        let mut options = basic();
        options.limits.set(limit, value);
        options
    };
    fails(&clauses(), "My constraints\nROOT: v", &basic(), "constraints:1:1");
    fails(&clauses(), "ROOT: v\nv, n: d", &basic(), "unexpected `n`");
    fails(&clauses(), "root: v", &basic(), "only `ROOT`, in capitals");
    fails(&clauses(), "ROOT: v", &basic(), "let `n` (word 1) depend on none");
    fails(&Corpus::default(), CLAUSES, &basic(), "no sentence to learn from");
    fails(&corpus(&[("'\"", 1)]), CLAUSES, &basic(), "cannot be written");
    fails(&clauses(), CLAUSES, &Options { threshold: f64::NAN, ..basic() }, "the threshold must");
    fails(
        &corpus(&[("n v", 1), ("v n", 1)]),
        CLAUSES,
        &Options { threshold: 0.9, ..basic() },
        "lower `--threshold`",
    );
    fails(&clauses(), CLAUSES, &limited(Limit::ForestSize, 100), "a sentence has 5 words");
    fails(&clauses(), CLAUSES, &limited(Limit::InducedRules, 8), "3 distinct tags");
    fails(
        &corpus(&[("a b a b a", 1)]),
        "ROOT: a\na: a b\nb: a b",
        &limited(Limit::InducedRules, 9),
        "construct fewer",
    );
}

#[test]
fn threads_do_not_change_the_grammar() {
    let mut random = fastrand::Rng::with_seed(0);
    let mut sentence =
        |_| Vec::from_iter((0..random.usize(1..6)).map(|_| ["a", "b", "c"][random.usize(..3)]));
    let corpus: Corpus = (0..150).map(&mut sentence).collect();
    let options = Options { max_rule_length: 2, smoothing: Smoothing::Always, ..basic() };
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let mut learner =
                learner::Learner::new(&corpus, None, None, &options, &mut Default::default()).unwrap();
            while learner.step().unwrap().is_some() {}
            (learner.state.table.counts.clone(), learner.finish().unwrap().to_pcfg())
        })
    };
    assert_eq!(on(1), on(3));
}
