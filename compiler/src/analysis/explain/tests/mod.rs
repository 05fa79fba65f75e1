//! Tests of marked examples and conflict messages.

mod examples;
mod losses;
mod messages;
mod properties;

use crate::analysis::lr::{ConflictAnalysis, Effort, Lr0};
use crate::base::{Diagnostics, Error, Limits, Severity, Source};
use crate::grammar::{Grammar, Language, Sentence, Tokens};
use crate::input::lex::Lexer;

const CALCULATOR: &str = r#"skip r"\s+";
token Num = r"[0-9]+";
pub Expr = {
    Expr "+" Expr,
    Expr "-" Expr,
    Expr "*" Expr,
    Expr "^" Expr,
    Num,
};
"#;

fn lr0(grammar: &Grammar) -> Lr0<'_> {
    Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), &Limits::default()).unwrap()
}

fn mal(text: &str) -> Language {
    crate::front::lang::read(&Source::new("test.mal", text), &Limits::default(), &mut Diagnostics::default())
        .unwrap()
}

fn lex(language: &Language, text: &str) -> Sentence {
    let Tokens::Lexed(spec) = &language.tokens else { panic!("the grammar has no lexer") };
    let span = Source::new("input", text).span(0..text.len());
    Lexer::new(spec).unwrap().sentence(&language.grammar, span, language.grammar.start()).unwrap()
}

/// The conflicts of `language` under its inline examples.
fn analyse<'g>(language: &'g Language, limits: &Limits) -> Result<ConflictAnalysis<'g>, Error> {
    let (grammar, mut examples) = (&language.grammar, Vec::new());
    if let Tokens::Lexed(spec) = &language.tokens {
        let lexer = Lexer::new(spec)?;
        for example in &language.examples {
            let span = match example.span.text() == example.text {
                true => example.span.clone(),
                false => Source::new("example", &example.text).span(0..example.text.len()),
            };
            examples.push(lexer.sentence(grammar, span, example.start)?);
        }
    }
    let advice =
        super::teach(&lr0(grammar), &Vec::from_iter(&examples), &[], limits, &mut Diagnostics::default())?;
    Ok(ConflictAnalysis::new(lr0(grammar), &advice, Effort::Thorough, limits))
}

/// All that is said of `language`, which has no corpus.
fn said(language: &Language, limits: &Limits) -> String {
    let conflicts = |analysis| super::conflicts(language, &analysis, Severity::Error, None, None, limits);
    let error = analyse(language, limits).map(|analysis| Error { diagnostics: conflicts(analysis) });
    error.unwrap_or_else(|error| error).to_string()
}
