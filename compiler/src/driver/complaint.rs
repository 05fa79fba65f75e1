//! The message for an input that a parser rejects.

use mal_runtime::v1::alternatives;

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
    let error = Diagnostic::error(message).at(sentence.token_span(position), label);
    let later =
        (position + 1..sentence.tokens.len()).filter(|&at| sentence.tokens[at] == TerminalId::UNKNOWN);
    later
        .take(MOST_UNKNOWN)
        .fold(error, |error, at| error.at(sentence.token_span(at), format!("this {unknown}")))
}
