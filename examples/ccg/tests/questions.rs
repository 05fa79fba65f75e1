use mal_example_ccg::{answer, questions};

fn ask(question: &str) -> String {
    answer(&questions::parse(question).unwrap().meaning().unwrap()).unwrap()
}

#[test]
fn questions_outside_the_corpus_are_answered() {
    for (question, wanted) in [
        ("which countries border Belgium", "France, Germany"),
        ("which countries does the Tagus touch", "Portugal, Spain"),
        ("which countries border Italy and Germany", "Austria, France, Switzerland"),
        ("which rivers touch Germany and touch France", "Rhine"),
        ("which rivers touch a country that Spain borders and Italy borders", "Meuse, Rhine, Rhone"),
        ("which countries does no river touch", "Italy"),
        ("does every river touch France", "no"),
        ("does every country that the Rhone touches border Italy", "yes"),
    ] {
        assert!(!include_str!("../corpus.txt").lines().any(|line| line == question));
        assert_eq!(ask(question), wanted, "{question}");
    }
}

#[test]
fn the_parser_returns_the_derivation_and_its_meaning() {
    let derivation = questions::parse("which countries does Spain border").unwrap();
    assert_eq!(derivation.meaning().unwrap().to_string(), r"which(\x.(country(x) & borders(Spain,x)))");
    assert_eq!(derivation.children()[0].rule(), Some("fpfc>"));
    let asked = "(Q/<SQ/NP> (Q/<SQ/NP>/N which) (N countries))";
    let tree = format!("(Q (Q/<VP/NP>* {asked} (SQ/VP (SQ/VP/NP does) (NP Spain))) (VP/NP border))");
    assert_eq!(derivation.to_string(), tree);
    assert!(questions::parse("which countries does Spain border France").is_err());
}

#[test]
fn a_question_may_be_of_any_depth() {
    let question = format!("which countries border {}Spain", "a country that borders ".repeat(10_000));
    let meaning = questions::parse(&question).unwrap().meaning().unwrap();
    assert_eq!(meaning.to_string().matches("exists").count(), 10_000);
    assert!(answer(&meaning).is_err());
}
