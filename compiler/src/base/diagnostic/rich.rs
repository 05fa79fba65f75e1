//! Diagnostics as rustc shows them, with all the labels in a file on one excerpt.

use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::base::Span;
use crate::base::source::BYTE_ORDER_MARK;

impl Diagnostic {
    pub(crate) fn render(&self, colour: bool) -> String {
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
            let from = text[..from]
                .rfind('\n')
                .map_or(text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len(), |end| end + 1);
            let to = text[to..].find('\n').map_or(text.len(), |end| to + end + 1);
            let line = span.source.line_column(from).0;
            let mut snippet = Snippet::source(&text[from..to]).line_start(line).path(&span.source.name);
            for (index, (span, label)) in labels() {
                let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let range = text.floor_char_boundary(span.range.start).saturating_sub(from)
                    ..text.ceil_char_boundary(span.range.end).saturating_sub(from);
                snippet = snippet.annotation(kind.span(range).label((!label.is_empty()).then_some(label)));
            }
            group = group.element(snippet);
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

#[test]
fn a_label_deep_in_a_file_keeps_its_line_and_column() {
    let source = crate::base::Source::new("f", "é\n".repeat(1_000) + "é bad\nlast\n");
    let shown = Diagnostic::error("no").at(source.span(3_003..3_006), "here").render(false);
    assert_eq!(shown, "error: no\n    --> f:1001:3\n     |\n1001 | é bad\n     |   ^^^ here");
}

#[test]
fn a_byte_order_mark_takes_no_column() {
    let source = crate::base::Source::new("f", "\u{feff}a bad");
    for (range, place) in [(0..3, "f:1:1"), (3..4, "f:1:1"), (5..8, "f:1:3")] {
        let span = source.span(range);
        assert_eq!(span.to_string(), place);
        assert!(Diagnostic::error("no").at(span, "").render(false).contains(place));
    }
}
