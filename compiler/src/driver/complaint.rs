//! The message for an input that a parser rejects.

use mal_runtime::v1::alternatives;
use mal_runtime::v2::context::{Cause, Fault};

use crate::base::Diagnostic;
use crate::grammar::{Grammar, Sentence, Symbol, TerminalId, Tokens};

/// The most later unknown tokens that are pointed out. A binary file has nothing else.
const MOST_UNKNOWN: usize = 5;

/// Says that the token at `position` is none of `expected`.
pub(crate) fn complaint(
    grammar: &Grammar,
    tokens: &Tokens,
    sentence: &Sentence,
    position: usize,
    expected: &[TerminalId],
) -> Diagnostic {
    if expected == TerminalId::TOO_COSTLY {
        return Diagnostic::error("passed the `race-steps` limit on the steps for one choice")
            .at(sentence.token_span(position), "the text from here has too many readings")
            .help("raise it with `--limit race-steps=N`, or `.limit(Limit::RaceSteps, N)` in build.rs");
    }
    let unknown = if matches!(tokens, Tokens::Lexed(_)) { "is no token" } else { "is not in the grammar" };
    let message = match sentence.tokens.get(position) {
        None => "no parse: the input ends too soon".to_owned(),
        Some(&token) if token != TerminalId::UNKNOWN && sentence.token_text(position).is_empty() => {
            format!("no parse: {} cannot come here", grammar.symbol_text(Symbol::Terminal(token)))
        }
        Some(&token) => {
            let shown: String = sentence.token_text(position).chars().take(40).collect();
            format!(
                "no parse: {shown:?} {}",
                if token == TerminalId::UNKNOWN { unknown } else { "cannot come here" }
            )
        }
    };
    let names: Vec<_> = expected.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect();
    let label = if names.is_empty() { String::new() } else { format!("expected {}", alternatives(&names)) };
    let mut error = Diagnostic::error(message).at(sentence.token_span(position), label);
    if let Some(&fault) = sentence.fault.as_deref() {
        error = with_cause(error, fault, sentence, position);
    }
    let later =
        (position + 1..sentence.tokens.len()).filter(|&at| sentence.tokens[at] == TerminalId::UNKNOWN);
    later
        .take(MOST_UNKNOWN)
        .fold(error, |error, at| error.at(sentence.token_span(at), format!("this {unknown}")))
}

/// Adds what the lexer found wrong, if that is why the parser stops at `position`.
fn with_cause(mut error: Diagnostic, fault: Fault, sentence: &Sentence, position: usize) -> Diagnostic {
    let source = &sentence.span.source;
    let place = |start: usize, end: usize| source.span(start..source.text.ceil_char_boundary(end));
    match (sentence.tokens.get(position), fault.cause) {
        (None, Cause::Unclosed) => return error.at(place(fault.start, fault.end), fault.cause.to_string()),
        (Some(&TerminalId::UNKNOWN), Cause::BadDedent | Cause::MixedTabs) => {
            return Diagnostic::error(format!("no parse: {}", fault.cause))
                .at(place(fault.start, fault.end), "");
        }
        (Some(&TerminalId::UNKNOWN), Cause::Stray) => {}
        (Some(&TerminalId::UNKNOWN), cause) if fault.start < sentence.ranges[position].start => {
            error = error.at(place(fault.start, fault.end), cause.to_string());
        }
        (Some(&TerminalId::UNKNOWN), cause) => error = error.note(cause.to_string()),
        _ => return error,
    }
    match fault.within {
        Some(start) => error.at(place(start, start + 1), "inside what begins here"),
        None => error,
    }
}
