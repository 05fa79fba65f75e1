//! Diagnostics: spanned data, gathered by the stages and shown by whoever called them.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Collect, PushAll, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first label is the diagnostic's place.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), labels: Vec::new(), notes: Vec::new(), help: Vec::new() }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// Points at `span`, if there is one. The label may be empty.
    pub fn at(mut self, span: impl Into<Option<Span>>, label: impl Into<String>) -> Self {
        self.labels.push_all(span.into().map(|span| (span, label.into())));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        for (first, (span, _)) in self.labels.iter().enumerate() {
            let in_source = |other: &Span| Arc::ptr_eq(&other.source, &span.source);
            if self.labels[..first].iter().any(|(earlier, _)| in_source(earlier)) {
                continue;
            }
            let text = &span.source.text;
            let labels = || self.labels.iter().enumerate().filter(|(_, label)| in_source(&label.0));
            // The renderer scans all that it is given, so it gets only the lines with labels.
            let from = labels().map(|(_, (span, _))| span.range.start).min().unwrap_or(0);
            let to = labels().map(|(_, (span, _))| span.range.end).max().unwrap_or(0);
            let (from, to) = (text.floor_char_boundary(from.saturating_sub(1)), text.ceil_char_boundary(to));
            let from = text[..from].rfind('\n').map_or(0, |end| end + 1);
            let to = text[to..].find('\n').map_or(text.len(), |end| to + end + 1);
            let line = span.source.line_column(from).0;
            let mut snippet = Snippet::source(&text[from..to]).line_start(line).path(&span.source.name);
            for (index, (span, label)) in labels() {
                let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let range = text.floor_char_boundary(span.range.start) - from
                    ..text.ceil_char_boundary(span.range.end) - from;
                snippet = snippet.annotation(kind.span(range).label((!label.is_empty()).then_some(label)));
            }
            group = group.element(snippet);
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Where a stage puts its warnings, and its errors while it looks for more.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Fails if an error was pushed. The errors move to the `Error`; the warnings stay.
    pub fn check(&mut self) -> Result<(), Error> {
        let errors = self.0.extract_if(.., |d| d.severity == Severity::Error).collect_vec();
        if errors.is_empty() { Ok(()) } else { Err(Error { diagnostics: errors }) }
    }

    pub fn take(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.0)
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.push_all(diagnostics);
    }
}

/// One or more errors, each with its place and cause.
///
/// `Debug` shows them as `Display` does, so that returning one from `main` in build.rs gives a readable message.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered = self.diagnostics.iter().map(|d| d.render(false)).collect_vec();
        f.write_str(&rendered.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

#[test]
fn a_label_deep_in_a_file_keeps_its_line_and_column() {
    let source = super::Source::new("f", "é\n".repeat(1_000) + "é bad\nlast\n");
    let shown = Diagnostic::error("no").at(source.span(3_003..3_006), "here").render(false);
    assert_eq!(shown, "error: no\n    --> f:1001:3\n     |\n1001 | é bad\n     |   ^^^ here");
}
