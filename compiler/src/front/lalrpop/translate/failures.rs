//! Rewrites a fallible action, which fails with a `ParseError` for lalrpop and with the user's error in `.mal`.

use super::survey::{names, pieces};
use crate::front::lalrpop::syntax::File;

const SYNTAX_ERRORS: [&str; 5] =
    ["InvalidToken", "UnrecognizedEof", "UnrecognizedEOF", "UnrecognizedToken", "ExtraToken"];

/// `code` with `error` for each `ParseError::User { error }` that it fails with, or `None` if it fails with a syntax
/// error. The imports of `file` tell whose `ParseError` it names: many crates have one of their own.
pub(super) fn without_parse_error(code: &str, file: &File) -> Option<String> {
    let imports = |text: &str| names(text, "lalrpop_util") && names(text, "ParseError");
    let is_imported = file.uses.iter().any(|line| imports(line.text()));
    let (pieces, mut output) = (pieces(code), String::new());
    let mut rest = &pieces[..];
    while let [piece, after @ ..] = rest {
        let ["ParseError", ":", ":", item, after_item @ ..] = rest else {
            output += piece;
            rest = after;
            continue;
        };
        let before = output.trim_end_matches("lalrpop_util::").trim_end_matches("::");
        let (length, is_made) = (before.len(), leads_to_failure(before));
        let replacement = match *item {
            "User" if is_made => Some(user_error(after_item)?),
            "from" if is_imported || output.ends_with("lalrpop_util::") => {
                Some((format!("<{}>::from", file.error_type()), after_item))
            }
            _ if is_made && SYNTAX_ERRORS.contains(item) => return None,
            _ => None,
        };
        if let Some((text, after_error)) = replacement {
            output.replace_range(length.., &text);
            rest = after_error;
        } else {
            output += piece;
            rest = after;
        }
    }
    Some(output)
}

/// Whether what follows `code` is the error that an action gives, and not one that it stores or matches.
fn leads_to_failure(code: &str) -> bool {
    let code = code.trim_end().trim_end_matches('{').trim_end();
    ["Err(", "ok_or(", "|", "=>"].iter().any(|opener| code.ends_with(opener))
}

/// The value in the `{ error: value }` or `{ error }` that `pieces` start with, and what follows it.
fn user_error<'a>(pieces: &'a [&'a str]) -> Option<(String, &'a [&'a str])> {
    let (open, mut depth) = (pieces.iter().position(|piece| !piece.trim().is_empty())?, 0);
    for (index, &piece) in pieces.iter().enumerate().skip(open) {
        depth += i32::from(piece == "{") - i32::from(piece == "}");
        if depth == 0 {
            let inside = pieces.get(open + 1..index)?.concat();
            let field = inside.trim().trim_end_matches(',');
            let value =
                field.strip_prefix("error")?.trim_start().strip_prefix(':').map_or(field, str::trim_start);
            return Some((value.to_owned(), &pieces[index + 1..]));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lalrpops_wrapper_goes() {
        let rewrites = [
            ("Err(ParseError::User { error: E { a }, })", Some("Err(E { a })")),
            ("x.map_err(|error| ::lalrpop_util::ParseError::User{error})", Some("x.map_err(|error| error)")),
            ("x.map_err(lalrpop_util::ParseError::from)", Some("x.map_err(<&'static str>::from)")),
            ("Err(ParseError::InvalidToken { location })", None),
        ];
        for (code, rewritten) in rewrites {
            assert_eq!(without_parse_error(code, &File::default()).as_deref(), rewritten);
        }
        let kept = [
            "Err(ParseError::Duplicate { name }.into())",
            "x.map_err(ParseError::from)",
            "log.push(ParseError::User { error })",
            r#"Err("| ParseError::User { error }")"#,
        ];
        for code in kept {
            assert_eq!(without_parse_error(code, &File::default()).as_deref(), Some(code));
        }
    }
}
