//! A change to a file that would settle a diagnostic.

use crate::base::Span;

/// One way to settle a [`Diagnostic`](super::Diagnostic), as an edit of its file.
#[derive(Clone, Debug)]
pub struct Fix {
    pub(crate) title: String,
    pub(crate) span: Span,
    pub(crate) replacement: String,
}

impl Fix {
    /// What the fix does, in the words of the diagnostic's help.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The text to replace. It is empty for an insertion.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// The text to put in its place.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// The whole text of the file after the edit, with LF for its line ends.
    pub fn apply(&self) -> String {
        let mut text = self.span.source.text.clone();
        text.replace_range(self.span.range.clone(), &self.replacement);
        text
    }
}
