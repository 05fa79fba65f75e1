//! Diagnostics: spanned data, gathered by the stages and shown by whoever called them.

mod fix;
#[cfg(any(test, not(feature = "cli")))]
mod plain;
#[cfg(feature = "cli")]
mod rich;

use std::fmt;

pub use self::fix::Fix;
use super::Span;

/// The level of a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work could not be done.
    Error,
    /// The work was done, perhaps not as it was meant.
    Warning,
}

/// An error or a warning, with its places, notes and fixes. It displays as rustc would show it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    /// The first label is the diagnostic's place.
    pub(crate) labels: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Vec<String>,
    /// No `Vec`, which would make every `Result` that holds a diagnostic too large to return cheaply.
    pub(crate) fixes: Box<[Fix]>,
    /// Whether the fault is in the settings, and not in a file.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "it chooses the binary's exit status"))]
    pub(crate) is_misuse: bool,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            fixes: Box::default(),
            is_misuse: false,
        }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// Points at `span`, if there is one. The label may be empty.
    pub(crate) fn at(mut self, span: impl Into<Option<Span>>, label: impl Into<String>) -> Self {
        self.labels.extend(span.into().map(|span| (span, label.into())));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds `help`, and the edit that follows it: `replacement` in the place of `span`.
    pub(crate) fn fix(mut self, help: impl Into<String>, span: Span, replacement: impl Into<String>) -> Self {
        let title = help.into();
        let fix = Fix { title: title.clone(), span, replacement: replacement.into() };
        self.fixes = self.fixes.into_iter().chain([fix]).collect();
        self.help(title)
    }

    /// Offers `meant` in the place of the misspelt name at `span`.
    pub(crate) fn did_you_mean(self, span: Span, meant: &str) -> Self {
        self.fix(format!("did you mean `{meant}`?"), span, meant)
    }

    /// The text after `error: ` or `warning: `, for a host that adds its own.
    pub(crate) fn text_without_severity(&self) -> String {
        self.text().split_once(": ").map_or_else(String::new, |(_, rest)| rest.to_owned())
    }

    /// As text with no colour.
    pub(crate) fn text(&self) -> String {
        // A message alone may have been laid out already, as those in the build cache are.
        if self.labels.is_empty() && self.notes.is_empty() && self.help.is_empty() {
            let severity = if self.severity == Severity::Error { "error" } else { "warning" };
            return format!("{severity}: {}", self.message);
        }
        self.render(false)
    }
}

impl Diagnostic {
    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, unless it is about a whole file or a setting.
    pub fn place(&self) -> Option<&Span> {
        self.labels.first().map(|(span, _)| span)
    }

    /// Its place and then others that bear on it, each with a remark that may be empty.
    pub fn labels(&self) -> impl Iterator<Item = (&Span, &str)> {
        self.labels.iter().map(|(span, label)| (span, label.as_str()))
    }

    /// More about the cause, such as the two trees of an ambiguity. A note may have several lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What the user can do: the lines that are shown as `help`.
    pub fn hints(&self) -> &[String] {
        &self.help
    }

    /// Those of the hints that are exact edits. They are alternatives.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

/// The warnings that the compiler has given so far. A stage also keeps its errors here while it looks for more.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Fails if an error was pushed. The errors move to the `Error`; the warnings stay.
    pub(crate) fn check(&mut self) -> Result<(), Error> {
        let errors: Vec<_> = self.0.extract_if(.., |d| d.severity == Severity::Error).collect();
        if errors.is_empty() { Ok(()) } else { Err(Error { diagnostics: errors }) }
    }

    /// Each diagnostic, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    /// Gives them all, and leaves none.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.0)
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.extend(diagnostics);
    }
}

/// One or more errors, each with its place and cause.
///
/// `Debug` shows them as `Display` does, so that returning one from `main` in build.rs gives a readable message.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The errors as data. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn misuse(message: impl Into<String>) -> Self {
        Diagnostic { is_misuse: true, ..Diagnostic::error(message) }.into()
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<_> = self.diagnostics.iter().map(Diagnostic::text).collect();
        f.write_str(&rendered.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
