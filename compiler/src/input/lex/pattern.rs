//! Regular expressions, read as logos reads them, and refused where logos would fail or mislead.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::base::{Diagnostic, Span};
use crate::grammar::Extent;

/// What `extent` competes with: all of a literal or pattern, and the opener of the others.
pub(crate) fn opener_pattern(extent: &Extent, bytes: bool) -> String {
    let escape = regex_syntax::escape;
    match extent {
        Extent::Literal { text, ignore_case: false } | Extent::Nested { open: text, .. } => escape(text),
        Extent::Literal { text, ignore_case: true } => text.chars().map(in_either_case).collect(),
        Extent::Pattern(pattern) if bytes => format!("(?-u){}", hide_subpatterns(pattern)),
        Extent::Pattern(pattern) => hide_subpatterns(pattern),
        Extent::Fenced { open, fill, .. } => {
            format!("{}(?:{})*{}", escape(&open.0), escape(&fill.to_string()), escape(&open.1))
        }
    }
}

fn in_either_case(letter: char) -> String {
    if letter.is_ascii_alphabetic() {
        format!("[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase())
    } else {
        regex_syntax::escape(&letter.to_string())
    }
}

/// Logos takes any `(?&name)` for a subpattern of its own, even where the parenthesis is escaped or in a class.
fn hide_subpatterns(pattern: &str) -> String {
    let mut pieces = pattern.split("(?&");
    let mut hidden = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        // In a class, `&&` is an operator.
        hidden += if piece.starts_with('&') { "(?&" } else { r"(?\&" };
        hidden += piece;
    }
    hidden
}

/// `opener_pattern`, parsed.
pub(super) fn opener(extent: &Extent, bytes: bool) -> Result<Hir, Diagnostic> {
    if let Extent::Literal { text, ignore_case: false } = extent {
        return Ok(Hir::literal(text.as_bytes()));
    }
    parse(&opener_pattern(extent, bytes), bytes).map_err(|error| Diagnostic::error(error.to_string()))
}

fn parse(pattern: &str, bytes: bool) -> Result<Hir, Box<regex_syntax::Error>> {
    ParserBuilder::new().unicode(!bytes).utf8(!bytes).build().parse(pattern).map_err(Box::new)
}

/// Checks that a piece of a pattern, written at `span`, is a regular expression.
pub(crate) fn check_syntax(pattern: &str, bytes: bool, span: &Span) -> Result<Hir, Diagnostic> {
    parse(pattern, bytes).map_err(|error| invalid(&error, pattern, bytes, span))
}

/// Checks that a pattern, written at `span`, can be a token.
pub(crate) fn check_pattern(pattern: &str, bytes: bool, span: &Span) -> Result<(), Diagnostic> {
    let hir = check_syntax(pattern, bytes, span)?;
    let refuse = |message: &str, help: &str| Err(Diagnostic::error(message).at(span.clone(), "").help(help));
    if is_lazy(&hir) {
        return refuse(
            "a pattern cannot have a lazy quantifier, since the lexer always takes the longest match",
            r#"leave the closer out of the middle, as in `r"/\*([^*]|\*+[^*/])*\*+/"`, or use `nested("/*", "*/")`"#,
        );
    }
    if !hir.properties().look_set().is_empty() {
        return refuse(
            r"a pattern cannot have an assertion such as `^`, `$` or `\b`",
            r"a token starts where the last one ended, and is as long as it can be; write `\^` or `\$` for the character",
        );
    }
    match hir.properties().minimum_len() {
        Some(0) => refuse(
            "this pattern matches the empty string",
            "a token needs at least one character: try `+` in place of `*`, and `?` in the rule that uses it",
        ),
        None => refuse("this pattern matches nothing", "it holds a class with no character in it"),
        Some(_) => Ok(()),
    }
}

fn invalid(error: &regex_syntax::Error, pattern: &str, bytes: bool, span: &Span) -> Diagnostic {
    let (cause, place) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    // The pattern may not be as written, if it had a suffix or used a fragment.
    let written = span.text().find('"').map(|quote| span.range.start + quote + 1);
    let span = match (written, place) {
        (Some(start), Some(place)) if span.source.text[start..].starts_with(pattern) => {
            span.source.span(start + place.start.offset..start + place.end.offset)
        }
        _ => span.clone(),
    };
    let diagnostic = Diagnostic::error(format!("invalid pattern: {cause}")).at(span, "");
    if bytes && parse(pattern, false).is_ok() {
        return diagnostic.help("with `input &[u8]` a pattern matches bytes; put `(?u:…)` around characters");
    }
    diagnostic
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Whether a match of `extent` might hold `text`. It errs towards yes.
pub(super) fn may_hold(extent: &Extent, text: &str, bytes: bool) -> bool {
    let Ok(hir) = opener(extent, bytes) else { return true };
    text.chars().all(|character| may_hold_character(&hir, character))
}

fn may_hold_character(hir: &Hir, character: char) -> bool {
    let first = character.encode_utf8(&mut [0; 4]).as_bytes()[0];
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&first),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&character))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&first))
        }
        kind => kind.subs().iter().any(|sub| may_hold_character(sub, character)),
    }
}
