//! Cuts a psql script into its statements.

/// The statements of `script`, each with its `;` and the comments inside it. psql's own commands, the comments
/// between statements and the data after `COPY … FROM stdin` are left out.
pub fn statements(script: &str) -> Vec<&str> {
    let mut statements = Vec::new();
    let (mut start, mut at, mut depth) = (None, 0, 0);
    while let Some(first) = script[at..].chars().next() {
        let rest = &script[at..];
        let is_blank = first.is_whitespace() || rest.starts_with("--") || rest.starts_with("/*");
        if !is_blank {
            start.get_or_insert(at);
        }
        at += piece(rest, first);
        match first {
            '(' => depth += 1,
            ')' => depth -= 1,
            '\\' => (start, depth) = (None, 0),
            ';' if depth <= 0 => {
                let statement = &script[start.unwrap_or(at)..at];
                if statement.to_lowercase().contains("from stdin") {
                    at += through(&script[at..], 0, "\n\\.");
                }
                if statement != ";" {
                    statements.push(statement);
                }
                (start, depth) = (None, 0);
            }
            _ => {}
        }
    }
    statements
}

/// The length of the comment, command, quotation, word or character that starts `text`.
fn piece(text: &str, first: char) -> usize {
    let in_word = |character: char| character.is_alphanumeric() || character == '_';
    let word = |from: usize| {
        text[from..].find(|character| !in_word(character)).map_or(text.len(), |length| from + length)
    };
    match first {
        '\\' => through(text, 1, "\n"),
        '-' if text.starts_with("--") => through(text, 2, "\n"),
        '/' if text.starts_with("/*") => through(text, 2, "*/"),
        '\'' | '"' => through(text, 1, &text[..1]),
        'e' | 'E' if text[1..].starts_with('\'') => escaped_string(text),
        '$' if text[word(1)..].starts_with('$') => through(text, word(1) + 1, &text[..=word(1)]),
        _ if in_word(first) => word(0),
        _ => first.len_utf8(),
    }
}

/// The length of `text` through the first `closer` after `from`.
fn through(text: &str, from: usize, closer: &str) -> usize {
    text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len())
}

fn escaped_string(text: &str) -> usize {
    let mut characters = text.char_indices().skip(2);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\'' if text[at + 1..].starts_with('\'') => _ = characters.next(),
            '\'' => return at + 1,
            _ => {}
        }
    }
    text.len()
}
