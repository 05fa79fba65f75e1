//! Lexicons as people write them, and the errors in them.

use super::{lexicon, readings};
use crate::linguistics::ccg::{Ccg, Options};

fn read(line: &str) -> Result<Ccg, String> {
    Ccg::new(&format!(":- S, NP, Det\n{line}"), &Options::default()).map_err(|error| error.to_string())
}

fn meaning(term: &str) -> String {
    readings(&read(&format!("w => S {{{term}}}")).unwrap(), "w").concat()
}

#[test]
fn every_spelling_of_an_entry_reads_alike() {
    for entry in [
        r"sleeps => (S\NP)",
        r"sleeps=>S\NP # a comment",
        r"sleeps --> ((S) \ (NP))",
        "\tsleeps\u{a0}→\tS\\NP\r",
        r"sleeps ⇒ S\NP {λx.sleeps(x)}",
        "IV::S\\NP\nsleeps -> IV",
    ] {
        let ccg = read(&format!("{entry}\nJo\u{308}rg => NP\nsoundly => (S\\NP)\\(S\\NP)")).unwrap();
        assert_eq!(readings(&ccg, "Jörg sleeps soundly"), ["soundly(sleeps,Jörg)"], "{entry}");
        assert_eq!(ccg.warnings(), [""; 0]);
    }
}

#[test]
fn words_may_be_punctuation() {
    let ccg = read("- => S/S\n=> => S/S\n:: => S/S\n(\\ => S").unwrap();
    let parse = ccg.parse(r"- => :: (\").unwrap();
    assert_eq!(parse.first().unwrap().tree(), r"(S (S/S -) (S (S/S =>) (S (S/S ::) (S -LRB-\ ))))");
}

#[test]
fn terms_have_nltks_precedences() {
    for (written, shown) in [
        ("a | b & -c -> d <-> e", "(((a | (b & -c)) -> d) <-> e)"),
        ("a and b or not c implies d", "(((a & b) | -c) -> d)"),
        ("exists x y.x != y", "exists x y.-(x = y)"),
        ("all x.p(x) & q", "(all x.p(x) & q)"),
        (r"(\x y.see(y,x))(a)(b)", "see(b,a)"),
        (r"\x.\y.see(x,y)", "see"),
        (r"(\y x.see(x,y))(x)", r"\y.see(y,x)"),
        ("∀x.(¬p(x) → ∃y.(q(y) ∧ r(x,y)))", "all x.(-p(x) -> exists y.(q(y) & r(x,y)))"),
        ("and(some(order),not,iota x.king(x))", "and(some(order),not,iota x.king(x))"),
    ] {
        assert_eq!(meaning(written), shown);
        assert_eq!(meaning(shown), shown);
    }
}

#[test]
fn errors_have_a_line_a_column_and_a_cause() {
    for (line, column, cause) in [
        (r"w => S\VP", 8, "`VP` is neither"),
        (r"w => S\np", 8, "`NP` differs only in case"),
        (r"w => Dett", 6, "did you mean `Det`"),
        (r"w => (S\NP", 11, "expected a slash or `)`"),
        (r"w => S\NP)", 10, "found `)`"),
        (r"w => S/", 8, "expected a category"),
        (r"w => S NP", 8, "expected a slash"),
        (r"w => S | NP", 8, "a line of its own"),
        (r"w => S\\NP", 7, "doubled"),
        (r"w => S／NP", 7, "type a plain `/`"),
        (r"w => “NP”", 6, "without quotes"),
        (r"w => NP[sg", 11, "expected `,` or `]`"),
        (r"w =>", 5, "expected a category"),
        (r"=> NP", 1, "expected a word"),
        (r"New York => NP", 1, "cannot hold a space"),
        (r"My first lexicon", 1, "begin a title"),
        (r":- PP VP", 7, "expected `,`"),
        (r"w => S {\x.}", 12, "expected a term"),
        (r"w => S {\.x}", 10, "expected a variable"),
        (r"w => S {\x p(x)}", 13, "expected `.`"),
        (r"w => S {p(x}", 12, "expected `,` or `)`"),
        (r"w => S {p(x)", 13, "expected an operator or `}`"),
        (r"w => S {p q}", 11, "expected an operator"),
        (r"w => S {–p}", 9, "type a plain `-`"),
        (r"w => S {p} q", 12, "expected the end of the line"),
        (r"w => S {(\P.P(P))(\P.P(P))}", 8, "reduction-steps"),
        (r"#!combinators fa> fb>", 15, "unknown combinator `fb>`"),
        (r"#!unary NP => S", 12, "expected a name and `:`"),
        ("#!unary again: NP => NP[x]\nw => S", 9, "their own output for ever: `again`"),
    ] {
        let error = read(line).err().unwrap_or_else(|| panic!("`{line}` was read"));
        assert!(error.contains(&format!("lexicon:2:{column}\n")) && error.contains(cause), "{line}\n{error}");
    }
    assert_eq!(read("a => X\nF :: Y\nb => F\nc => Z").err().unwrap().matches("error").count(), 3);
    assert!(read("").err().unwrap().contains("no entries"));
    assert!(Ccg::new("w => S", &Options::default()).err().unwrap().to_string().contains("no primitive"));
}

#[test]
fn what_is_doubtful_is_named() {
    for (lines, cause) in [
        (r"w => S {\x.p(x) & q(x)}", "`x` is outside the scope"),
        ("w => S\nw => S", "repeats an earlier"),
        ("“w” => S", "quotes are part of the word"),
        ("F :: NP\nw => F[sg]", "features are ignored"),
        ("F :: NP {f}\nw => F", "semantics of a family"),
        ("NP :: S\nw => NP", "another meaning"),
        ("#!combinator paper\nw => S", "no directive"),
    ] {
        assert!(read(lines).unwrap().warnings().concat().contains(cause), "{lines}");
    }
}

#[test]
fn options_override_the_declared_combinators() {
    let text = ":- S, NP\n#!combinators paper # as published\nw => S";
    assert_eq!(Ccg::new(text, &Options::default()).unwrap().combinators().to_string(), "fa>,fa<,fc>,str,top");
    assert_eq!(lexicon(text, "fa<,fa>").combinators().to_string(), "fa>,fa<");
    assert_eq!(read("w => S").unwrap().combinators(), &"nltk".parse().unwrap());
}

#[test]
fn damaged_lexicons_never_panic() {
    let whole: Vec<char> = r"
        :- S, NP, N
        #!unary bare: N => NP {\P.iota x.P(x)}
        TV :: (S\NP[sg,3])/.NP
        é => TV {\x y.(-see(y,x) | x != y)}
        and => var\,var/_var
        dogs => N"
        .chars()
        .collect();
    let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut text = whole.clone();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..text.len()), whole[rng.usize(..whole.len())]);
            if rng.bool() { text.insert(at, other) } else { _ = text.remove(at) }
        }
        match Ccg::new(&String::from_iter(text), &Options::default()) {
            Ok(_) => read += 1,
            Err(error) => assert!(error.to_string().contains("lexicon:"), "{error}"),
        }
    }
    assert!(read > 100, "{read}");
}
