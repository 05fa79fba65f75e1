//! The `.mal` language, lowered to plain rules, a lexer and the Rust that builds values.
//!
//! 1. `parse` reads the text into a `syntax::File`.
//! 2. `vocabulary` makes the terminals and `lexing` the lexer; `names` checks that every name is known.
//! 3. `resolve` makes a shape of each rule, instance and operator, and `check` looks for useless ones.
//! 4. `expand` writes out shapes where a reduction would add conflicts, and `flatten` makes the `Grammar` of that.
//!    `remedy` has both try again if they made a conflict.
//! 5. Where the file has types, `types`, `derive` and `actions` give each rule its Rust.
//! 6. `conditions` applies lookahead restrictions, through `restrict`, and predicates.
//!
//! Steps 2 and 3 go on after an error, so that one run reports all that they find.

mod accents;
mod actions;
mod binder;
mod check;
mod check_rust;
mod conditions;
mod conversion;
mod derive;
mod errors;
mod expand;
mod external;
mod flatten;
mod fragments;
#[cfg(feature = "cli")]
mod index;
mod less;
mod lexing;
mod names;
mod naming;
mod operators;
mod parse;
mod patterns;
mod precedence;
mod recipe;
mod remedy;
mod resolve;
mod restrict;
mod shape;
mod sharing;
mod spelling;
mod syntax;
mod tails;
#[cfg(test)]
mod tests;
mod tokens;
mod types;
mod unordered;
mod vocabulary;
mod words;
mod writer;

use std::sync::Arc;

pub(crate) use self::accents::Accents;
use self::names::Names;
pub(crate) use self::parse::{Surroundings, includes};
pub(crate) use self::remedy::{Clash, FindClashes};
use self::syntax::File;
#[cfg(test)]
pub(crate) use self::tests::read;
use self::vocabulary::Vocabulary;
#[cfg(feature = "cli")]
pub(crate) use self::{
    index::{Index, Mention, NameKind},
    parse::KEYWORDS,
};
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::grammar::{Example, Grammar, GrammarBuilder, Language};

/// Reads a `.mal` grammar. Inside a procedural macro, the caller must have set proc-macro2 to its own
/// implementation, since the compiler's spans have no offsets.
pub(crate) fn read_with(
    source: &Arc<Source>,
    surroundings: Surroundings,
    find_clashes: FindClashes,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Language, Error> {
    let mut file = parse::file(source, surroundings, limits, diagnostics)?;
    lexing::tighten(&mut file)?;
    if file.rules.is_empty() {
        let help = r#"a rule is written `pub Greeting = "hello" Name;`"#;
        return Err(Diagnostic::error("this grammar has no rules")
            .at(source.span(0..0), "")
            .help(help)
            .into());
    }
    let language = lower(&file, find_clashes, limits, diagnostics)
        .map_err(|error| diagnostics.extend(error.diagnostics));
    diagnostics.check()?;
    Ok(language.expect("an error was pushed"))
}

fn lower(
    file: &File,
    find_clashes: FindClashes,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Language, Error> {
    let mut builder = GrammarBuilder::new();
    let vocabulary = Vocabulary::new(file, &mut builder, limits, diagnostics);
    let tokens = lexing::source(file, &vocabulary, limits, diagnostics)?;
    let names = Names::new(file, &vocabulary, diagnostics);
    less::check(file, &vocabulary, &tokens, diagnostics)?;
    let levels = precedence::assign(file, &vocabulary, &names, &mut builder, diagnostics);
    let shapes = resolve::shapes(file, &vocabulary, &names, &levels, limits, diagnostics)?;
    check::rules(&shapes, diagnostics);
    diagnostics.extend(external::hidden(file));
    if file.has_values() {
        check_rust::file(file, diagnostics);
    }
    diagnostics.check()?;

    let flattened = remedy::plain_rules(&shapes, &builder, find_clashes, limits)?;
    diagnostics.extend(flattened.warnings.iter().cloned());
    let mut semantics =
        file.has_values().then(|| actions::semantics(&shapes, &vocabulary, &flattened, diagnostics));
    let grammar = conditions::apply(&shapes, &vocabulary, flattened, semantics.as_mut(), limits)?;
    let examples = examples(file, &grammar);
    Ok(Language { grammar, tokens, semantics, examples })
}

fn examples(file: &File, grammar: &Grammar) -> Vec<Example> {
    let entry_points = file.entry_points();
    let entry = |name: &str| {
        let at = entry_points.iter().position(|&index| file.rules[index].name.text == name)?;
        Some(grammar.starts[at])
    };
    let examples = file.examples.iter().map(|example| Example {
        text: example.text.clone(),
        start: example.start.as_ref().and_then(|name| entry(&name.text)).unwrap_or(grammar.start()),
        rejected: example.rejected,
        span: example.span.clone(),
    });
    examples.collect()
}
