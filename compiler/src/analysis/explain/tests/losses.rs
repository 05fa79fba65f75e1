//! The warnings of lost sentences, and that a grammar without one loses none.

use std::collections::BTreeSet;

use insta::assert_snapshot;

use super::{lr0, mal};
use crate::analysis::explain::Coverage;
use crate::analysis::lr::{Advice, ConflictAnalysis, Effort};
use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Diagnostics, Error, Limit, Limits, Source};
use crate::driver::Outcome;
use crate::driver::passes::{self, Evidence};
use crate::grammar::{Language, TerminalId, testing};
use crate::learn::{Guesses, Policy, Prune};

const ASYNC: &str = r#"skip " ";
token Id = r"[a-z]+" | keywords("async");
pub E = Id | "async" "(" Id ++ "," ")" "=>" E | Call;
Call = Id "(" Id ++ "," ")";
"#;

const WITH: &str = r#"skip r"\s+";
token N = r"[a-z]";
pub With = "with" "(" Item ++ "," ")" ":" | "with" Item ":";
Item = Expr ("as" N)?;
Expr = N | "(" Expr ++ "," ")";
examples { "with ( ⟦Item: a⟧ ) :" }
"#;

const GUESS: &str = r#"skip " ";
pub S = A "x"+ "a" | B "x"+ "b";
A = "y";
B = "y";
examples { "y x a" }
"#;

fn compile(language: &Language, limits: &Limits) -> Result<(Outcome, Vec<Diagnostic>), Error> {
    let policy = Policy {
        prune: Prune::None,
        guesses: Guesses::Warn,
        limits: limits.clone(),
        finds_coverage: true,
        ..Policy::default()
    };
    let mut diagnostics = Diagnostics::default();
    let outcome = passes::run(language, Evidence::None, &policy, &|_, _| {}, &mut diagnostics)?;
    Ok((outcome, diagnostics.take()))
}

fn warnings(text: &str) -> Vec<Diagnostic> {
    compile(&mal(text), &Limits::default()).unwrap_or_else(|error| panic!("{error}")).1
}

fn told(text: &str) -> String {
    Error { diagnostics: warnings(text) }.to_string()
}

#[test]
fn a_soft_keyword() {
    assert_snapshot!(told(ASYNC));
}

#[test]
fn a_mark() {
    assert_snapshot!(told(WITH));
}

#[test]
fn a_guess() {
    assert_snapshot!(told(GUESS));
}

#[test]
fn each_fix_ends_the_warning() {
    for text in [ASYNC, WITH, GUESS] {
        let warnings = warnings(text);
        assert_eq!((warnings.len(), warnings[0].fixes().len()), (1, 2));
        for fix in warnings[0].fixes() {
            assert!(!told(&format!("{text}{}", fix.replacement())).contains("rejects"), "{}", fix.title());
        }
    }
}

#[test]
fn a_reject_example_accepts_only_its_own_loss() {
    let both = format!(
        "{}Other = \"await\" \"(\" Id ++ \",\" \")\" \"!\";",
        ASYNC.replace("Call;", "Call | Other;")
    );
    let both = both.replace(r#""async");"#, r#""async", "await");"#);
    assert_eq!(warnings(&both).len(), 2);
    let told = told(&format!("{both} examples {{ reject \"async ( a , b )\", reject \"( (\" }}"));
    assert!(told.matches("warning").count() == 1 && told.contains("`await ( a )`"), "{told}");
}

#[test]
fn what_precedence_loses_is_asked_for() {
    let rules = r#"skip " "; pub S = E | "x" E "+" "n" "+" "n" "!"; E = E "+" E | "n";"#;
    assert_eq!(told(&format!(r#"{rules} precedence {{ right "+"; }}"#)), "");
    assert!(told(&format!(r#"{rules} examples {{ "n + ⟦n + n⟧" }}"#)).contains("`x n + n + n + n !`"));
}

#[test]
fn a_mark_that_settles_nothing() {
    let rules = "skip \" \";\npub E = E \"+\" E | \"(\" E \")\" | \"n\";\n";
    assert_snapshot!(told(&format!("{rules}examples {{ \"⟦n + n⟧ + n\", \"( ⟦n + n⟧ )\" }}")));
    let declared = told(&format!("{rules}precedence {{ left \"+\"; }} examples {{ \"⟦n + n⟧ + n\" }}"));
    assert!(declared.contains("settles nothing"), "{declared}");
}

#[test]
fn a_prec_that_settles_nothing() {
    let rules = "skip \" \";\nprecedence { left \"-\"; right Neg; }\n";
    let outer = format!("{rules}pub E = {{ #[prec(Neg)] Unary, E \"-\" E, \"n\" }};\nUnary = \"-\" E;\n");
    assert_snapshot!(told(&outer));
    assert_eq!(told(&outer.replace("\nUnary", "\ninline Unary")), "");
}

#[test]
fn coverage_is_proved_for_operators_and_the_dangling_else() {
    let coverage = |text: &str| {
        compile(&mal(&format!("skip \" \"; {text}")), &Limits::default()).unwrap().0.coverage.to_string()
    };
    let operators = r#"pub E = Sum | "-" E | E "!" | E "^" E | "n"; Sum = E "+" E;"#;
    let table = r#"precedence { left "+"; left "!"; right "-"; right "^"; }"#;
    assert!(coverage(&format!("{operators} {table}")).starts_with("whole"));
    let nonassoc = coverage(&format!("{operators} {}", table.replacen("left", "nonassoc", 1)));
    assert_eq!(nonassoc, "part: the parser rejects `n + n + n`");
    let rules = r#"pub S = "if" S ("else" S)? | "do" S | "s";"#;
    assert!(coverage(&format!(r#"{rules} examples {{ "if ⟦if s else s⟧" }}"#)).starts_with("whole"));
    assert!(coverage(&format!(r#"{rules} examples {{ "if ⟦if s⟧ else s" }}"#)).starts_with("part"));
}

#[test]
fn what_marks_imply_is_listed() {
    let rules = r#"skip " "; pub E = E "+" E | E "*" E | "n";"#;
    let language = mal(&format!(r#"{rules} examples {{ "⟦n + n⟧ + n", "n + ⟦n * n⟧", "⟦n * n⟧ * n" }}"#));
    let inferences = compile(&language, &Limits::default()).unwrap().0.inferences;
    let texts: Vec<_> = inferences.iter().map(|inference| inference.text(&language.grammar)).collect();
    assert_eq!(texts, [r#"`E -> E "*" E` ends before "+""#]);
}

#[test]
fn a_loss_is_the_shortest_whatever_text_comes_before_the_choice() {
    let told = told(
        r#"skip " "; pub S = A | "b" | "b" "a" B; A = B "a" | S "a" "b" | "b";
           B = "a" A | "a" B A | "a" "b" | "b" B S; examples { "a b a b a" }"#,
    );
    assert!(
        ["`a b a a b`", "`b a b b a`"].iter().any(|lost| told.contains(&format!("rejects {lost}"))),
        "{told}"
    );
}

/// A random grammar as a `.mal` file, if it has a few conflicts and marks may settle them.
fn random_text(seed: u64, limits: &Limits) -> Option<String> {
    // Two tokens and few empty rules make the most grammars whose readings part late.
    let (mut random, mut rules) = (fastrand::Rng::with_seed(seed), Vec::new());
    let names = &["S", "A", "B"][..random.usize(1..=3)];
    for name in names {
        let mut alternatives = BTreeSet::new();
        for _ in 0..random.usize(2..=3) {
            let length = random.usize(usize::from(!seed.is_multiple_of(8))..=3);
            let pick = |_| {
                if random.u8(..5) < 3 {
                    ["a", "b"][random.usize(..2)]
                } else {
                    names[random.usize(..names.len())]
                }
            };
            alternatives.insert(Vec::from_iter((0..length).map(pick)).join(" "));
        }
        rules.push(format!("{name} -> {}", Vec::from_iter(alternatives).join(" | ")));
    }
    let rules = rules.join("; ");
    let grammar = testing::grammar(&rules);
    if grammar.useful(&grammar.all_rules()) != grammar.all_rules() {
        return None;
    }
    let analysis = ConflictAnalysis::new(lr0(&grammar), &Advice::default(), Effort::Brief, limits);
    let is_ambiguous = analysis.open().all(|conflict| conflict.lookahead.ends_with(&[TerminalId::END]));
    let rules = format!("{rules} ;").replace("->", "=").replace('a', "\"a\"").replace('b', "\"b\"");
    let text = format!("skip \" \"; pub {}", rules.replace("=  |", "= () |").replace("= ;", "= ();"));
    (is_ambiguous && (1..=4).contains(&analysis.open().count())).then_some(text)
}

/// Pastes marked examples from the messages into `text`, until it compiles.
fn settle(text: &mut String, limits: &Limits, seed: u64) -> Option<(Language, Outcome, Vec<Diagnostic>)> {
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..5 {
        let source = Source::new("random.mal", text.clone());
        let language = crate::front::lang::read(&source, limits, &mut Diagnostics::default()).ok()?;
        match compile(&language, limits) {
            Ok((outcome, warnings)) => return Some((language, outcome, warnings)),
            Err(error) => {
                let fixes = error.diagnostics[0].fixes().iter().map(|fix| fix.replacement());
                *text += random.choice(Vec::from_iter(fixes.filter(|fix| fix.contains('⟦'))))?;
            }
        }
    }
    None
}

#[test]
fn a_grammar_that_compiles_without_a_warning_accepts_every_sentence() {
    let (mut limits, mut whole, mut warned) = (Limits::default(), 0, 0);
    limits.set(Limit::Lookahead, 3);
    for seed in 0..4_000 {
        if whole >= 20 && warned >= 5 {
            return;
        }
        let Some(mut text) = random_text(seed, &limits) else { continue };
        let Some((language, outcome, warnings)) = settle(&mut text, &limits, seed) else { continue };
        let (grammar, parser) = (&language.grammar, Parser::new(&language.grammar, &outcome.automaton));
        let sentences = testing::language(grammar, &grammar.all_rules(), 7);
        let lost = sentences.iter().filter(|tokens| parser.derive(grammar.start(), tokens).is_none());
        let shown = warnings.iter().filter_map(|warning| warning.message.strip_prefix("the parser rejects "));
        let lengths = shown.map(|rest| rest.split('`').nth(1).map_or(0, |input| input.split(' ').count()));
        let shortest = lengths.min().filter(|&length| length <= 7);
        assert_eq!(shortest, lost.map(Vec::len).min(), "{text}");
        assert!(shortest.is_none() || matches!(outcome.coverage, Coverage::Part(_)), "{text}");
        warned += usize::from(shortest.is_some());
        whole += usize::from(warnings.is_empty() && !outcome.automaton.exact);
    }
    panic!("only {whole} grammars had marks and no warning, and {warned} lost a sentence");
}
