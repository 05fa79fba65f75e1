//! Diagnostics for a build script: a line of source for each label, in rustc's layout.
//!
//! The crate behind the binary's richer layout would add a twentieth to a user's cold build.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Diagnostic, Severity};
use crate::base::Span;

/// The most bytes of a line shown before a span, in it, and after it.
const CONTEXT: usize = 60;

#[cfg(not(feature = "cli"))]
impl Diagnostic {
    /// Cargo and rustc show the text, so it never has colour.
    pub(crate) fn render(&self, _colour: bool) -> String {
        render(self)
    }
}

fn render(diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, message, labels, notes, help, .. } = diagnostic;
    let mut text = format!("{}: {message}", if *severity == Severity::Error { "error" } else { "warning" });
    let mut width = 0;
    for (span, _) in labels {
        width = width.max(span.line().to_string().len());
    }
    let gutter = " ".repeat(width);
    let mut last_shown = (String::new(), String::new());
    for (index, (span, label)) in labels.iter().enumerate() {
        let (arrow, mark) = if index == 0 { ("-->", "^") } else { (":::", "-") };
        let (line, column) = span.source.line_column(span.range.start);
        let [before, marked, after] = excerpt(span);
        let (indent, marks) = (" ".repeat(before.width()), mark.repeat(marked.width().max(1)));
        let shown = (span.source.name.clone(), format!("{line:width$} | {before}{marked}{after}"));
        if shown != last_shown {
            let _ = write!(
                text,
                "\n{gutter}{arrow} {}:{line}:{column}\n{gutter} |\n{}",
                shown.0,
                shown.1.trim_end()
            );
            last_shown = shown;
        }
        text += format!("\n{gutter} | {indent}{marks} {label}").trim_end();
    }
    if notes.len() + help.len() > 0 {
        let _ = write!(text, "\n{gutter} |");
    }
    for (kind, remarks) in [("note", notes), ("help", help)] {
        for remark in remarks {
            let remark = remark.replace('\n', &format!("\n{gutter}         "));
            let _ = write!(text, "\n{gutter} = {kind}: {remark}");
        }
    }
    text
}

/// The first line of `span`: what comes before it, its own part, and the rest.
fn excerpt(span: &Span) -> [String; 3] {
    let text = &*span.source.text;
    let start = text.floor_char_boundary(span.range.start);
    let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let last = text[start..].find('\n').map_or(text.len(), |at| start + at);
    let end = text.ceil_char_boundary(span.range.end.min(start + CONTEXT)).min(last);
    let from = text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(first);
    let to = text.ceil_char_boundary(end + CONTEXT).min(last);
    let dots = |is_cut| if is_cut { "..." } else { "" };
    let before = format!("{}{}", dots(from > first), visible(&text[from..start]));
    [before, visible(&text[start..end]), visible(&text[end..to]) + dots(to < last)]
}

/// Keeps control characters from moving the terminal's cursor.
fn visible(text: &str) -> String {
    let mut shown = String::new();
    for letter in text.chars() {
        match letter {
            '\t' => shown += "    ",
            '\r' => {}
            _ if letter.is_control() => shown.push(char::REPLACEMENT_CHARACTER),
            _ => shown.push(letter),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Source;

    #[cfg(feature = "cli")]
    #[test]
    fn one_label_on_one_line_looks_as_it_does_in_the_binary() {
        let text = "é\n".repeat(8) + "\t日本 bad x\nlast";
        let source = Source::new("f", text.clone());
        for (start, letter) in text.char_indices().filter(|&(_, letter)| letter != '\n') {
            let span = source.span(start..start + letter.len_utf8());
            let bare = Diagnostic::warning("no").at(span.clone(), "");
            let full = Diagnostic::error("no").at(span, "here").note("two\nlines").help("this");
            for diagnostic in [bare, full, Diagnostic::error("nowhere").help("this")] {
                assert_eq!(render(&diagnostic), diagnostic.render(false));
            }
        }
    }

    #[test]
    fn each_label_has_its_line_and_long_lines_are_cut() {
        let (short, long) = (Source::new("a", "x {\ny }\n"), Source::new("b", "é".repeat(1000)));
        let diagnostic = Diagnostic::error("no")
            .at(short.span(2..7), "two lines")
            .at(short.span(0..1), "the same line")
            .at(short.span(8..8), "the end")
            .at(long.span(1001..1002), "");
        let expected = [
            "error: no\n --> a:1:3\n  |\n1 | x {\n  |   ^ two lines\n  | - the same line",
            " ::: a:3:1\n  |\n3 |\n  | - the end",
            &format!(" ::: b:1:501\n  |\n1 | ...{}...\n  | {}-", "é".repeat(61), " ".repeat(33)),
        ];
        assert_eq!(render(&diagnostic), expected.join("\n"));
    }
}
