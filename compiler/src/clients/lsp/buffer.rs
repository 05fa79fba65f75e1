//! The text of a file as the editor has it, and places in it as the protocol counts them.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use serde_json::{Value, json};

use super::isolate::isolated;
use super::uri;
use crate::base::{Limits, Span};
use crate::driver::Kind;
use crate::front::lang::Index;
use crate::text::Document;

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Columns {
    Utf8,
    Utf16,
    Utf32,
}

impl Columns {
    /// The first of the client's that is known, or else the one that every client has.
    pub fn choose(offered: &Value) -> Self {
        let known =
            |name: &Value| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| name == it.name());
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or(Self::Utf16)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub fn width(self, text: &str) -> usize {
        match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }
    }
}

pub(super) struct Buffer {
    pub uri: String,
    pub path: Option<PathBuf>,
    /// `null` for a file that is not open.
    pub version: Value,
    /// With LF for its line ends, which moves no line or column.
    pub text: String,
    pub columns: Columns,
    line_starts: Vec<usize>,
    index: OnceLock<Index>,
}

impl Buffer {
    pub fn new(uri: &str, version: Value, text: &str, columns: Columns) -> Self {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self {
            uri: uri.to_owned(),
            path: uri::to_path(uri),
            version,
            text,
            columns,
            line_starts,
            index: OnceLock::new(),
        }
    }

    /// What the compiler calls it. A file of no known kind is taken for `.mal`.
    pub fn name(&self) -> String {
        let name = self.path.as_ref().map_or_else(|| self.uri.clone(), |path| path.display().to_string());
        if Kind::of(&name).is_ok() { name } else { name + ".mal" }
    }

    pub fn document(&self) -> Document {
        Document::new(self.name(), self.text.clone())
    }

    /// Empty for any other kind of grammar than `.mal`.
    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| match Kind::of(&self.name()) {
            Ok(Kind::Mal) => isolated(|| Index::new(&self.text, &Limits::default())).unwrap_or_default(),
            _ => Index::default(),
        })
    }

    /// The line and the column of a byte, both from 0.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        (line, self.columns.width(&self.text[self.line_starts[line]..offset]))
    }

    pub fn range(&self, range: &Range<usize>) -> Value {
        let [start, end] = [range.start, range.end].map(|offset| {
            let (line, character) = self.line_column(offset);
            json!({"line": line, "character": character})
        });
        json!({"start": start, "end": end})
    }

    pub fn location(&self, range: &Range<usize>) -> Value {
        json!({"uri": self.uri, "range": self.range(range)})
    }

    /// The byte at one of the protocol's positions.
    pub fn offset(&self, position: &Value) -> usize {
        let number = |field: &str| position[field].as_u64().unwrap_or(0) as usize;
        self.offset_in(number("line"), number("character"), self.columns)
    }

    /// The bytes that the compiler means. Its own text may differ, in a byte-order mark or in its accents.
    pub fn bytes(&self, span: &Span) -> Range<usize> {
        let offset = |(line, column): (usize, usize)| {
            let mark = usize::from(line == 1 && self.text.starts_with('\u{feff}'));
            self.offset_in(line - 1, column - 1 + mark, Columns::Utf32)
        };
        offset(span.start())..offset(span.end())
    }

    /// A column past the end of its line is that end.
    fn offset_in(&self, line: usize, column: usize, columns: Columns) -> usize {
        let Some(&start) = self.line_starts.get(line) else { return self.text.len() };
        let (mut offset, mut passed) = (start, 0);
        for letter in self.text[start..].chars().take_while(|&letter| letter != '\n') {
            if passed >= column {
                break;
            }
            passed += columns.width(letter.encode_utf8(&mut [0; 4]));
            offset += letter.len_utf8();
        }
        offset
    }
}
