//! Diagnostics on standard error, for people or for programs.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::base::{Diagnostic, Fix, Severity, Span};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum MessageFormat {
    /// As rustc shows them
    #[default]
    Human,
    /// One object a line, and nothing else on standard error
    Json,
}

impl MessageFormat {
    /// The format that the arguments ask for, even if they are wrong otherwise.
    pub fn of_arguments() -> Self {
        let arguments: Vec<_> = std::env::args_os().take_while(|argument| argument != "--").collect();
        let apart = arguments.windows(2).any(|pair| pair[0] == "--message-format" && pair[1] == "json");
        let joined = arguments.iter().any(|argument| argument == "--message-format=json");
        if apart || joined { Self::Json } else { Self::Human }
    }

    /// A failure to write is left alone, since there is nowhere to report it.
    pub fn show(self, diagnostic: &Diagnostic) {
        _ = match self {
            // The stream drops the colours unless it is a terminal and NO_COLOR is unset.
            Self::Human => {
                anstream::stderr().write_all(format!("{}\n\n", diagnostic.render(true)).as_bytes())
            }
            Self::Json => io::stderr().write_all(format!("{}\n", to_json(diagnostic)).as_bytes()),
        };
    }
}

fn to_json(diagnostic: &Diagnostic) -> Value {
    let labelled = |(index, (span, label))| {
        let mut object = span_json(span);
        object["is_primary"] = json!(index == 0);
        object["label"] = json!(label);
        object
    };
    let fix = |fix: &Fix| json!({"title": fix.title(), "span": span_json(fix.span()), "replacement": fix.replacement()});
    json!({
        "level": match diagnostic.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        "message": diagnostic.message(),
        "spans": Vec::from_iter(diagnostic.labels().enumerate().map(labelled)),
        "notes": diagnostic.notes(),
        "help": diagnostic.hints(),
        "fixes": Vec::from_iter(diagnostic.fixes().iter().map(fix)),
        "rendered": diagnostic.to_string(),
    })
}

fn span_json(span: &Span) -> Value {
    let ((line_start, column_start), (line_end, column_end)) = (span.start(), span.end());
    json!({
        "file_name": span.file_name(),
        "line_start": line_start,
        "column_start": column_start,
        "line_end": line_end,
        "column_end": column_end,
    })
}
