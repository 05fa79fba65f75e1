//! The compiler's diagnostics as the protocol has them, each with its quick fixes.

use std::fs;
use std::ops::Range;
use std::sync::Arc;

use serde_json::{Value, json};

use super::buffer::Buffer;
use super::uri;
use crate::base::{Diagnostic, Diagnostics, Error, Severity, Span};
use crate::clients::evidence::EvidenceFiles;
use crate::driver::{CompiledParser, LoadedGrammar, Settings, included_files};

/// What the compiler said of one version of a grammar.
pub(super) struct Findings {
    pub buffer: Arc<Buffer>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn load(
    buffer: &Buffer,
    settings: Settings,
    warnings: &mut Diagnostics,
) -> Result<LoadedGrammar, Error> {
    LoadedGrammar::new(buffer.document(), settings, warnings)
}

/// Compiles as `check` does, so with the `.learned` file beside the grammar.
pub(super) fn compile<'g>(
    buffer: &Buffer,
    loaded: &'g LoadedGrammar,
    warnings: &mut Diagnostics,
) -> Result<CompiledParser<'g>, Error> {
    EvidenceFiles { grammar: buffer.path.clone(), ..EvidenceFiles::default() }.compile(
        loaded,
        &|_, _| (),
        warnings,
    )
}

/// A file that another includes means nothing alone, so it gets its share of that one's diagnostics.
pub(super) fn diagnose(buffer: &Buffer, mut settings: Settings) -> Vec<Diagnostic> {
    let Some(root) = includer(buffer) else { return check(buffer, settings) };
    settings.includes.push(buffer.document());
    let mut diagnostics = check(&root, settings);
    diagnostics.retain(|diagnostic| diagnostic.labels().any(|(span, _)| span.file_name() == buffer.name()));
    diagnostics
}

fn check(buffer: &Buffer, settings: Settings) -> Vec<Diagnostic> {
    let mut warnings = Diagnostics::default();
    let checked = load(buffer, settings, &mut warnings)
        .and_then(|loaded| compile(buffer, &loaded, &mut warnings).map(drop));
    let mut diagnostics = checked.err().map(|error| error.diagnostics).unwrap_or_default();
    diagnostics.extend(warnings.take());
    diagnostics
}

/// The largest grammar that includes `buffer`, from its folder or the one above.
fn includer(buffer: &Buffer) -> Option<Buffer> {
    let path = buffer.path.as_ref()?;
    let entries = path.ancestors().skip(1).take(2).filter_map(|folder| fs::read_dir(folder).ok()).flatten();
    let grammars = entries.flatten().map(|entry| (included_files(&entry.path()), entry.path()));
    let (_, root) = grammars
        .filter(|(included, _)| included.contains(path))
        .max_by_key(|(included, root)| (included.len(), root.clone()))?;
    Some(Buffer::new(&uri::from_path(&root), Value::Null, &fs::read_to_string(&root).ok()?, buffer.columns))
}

impl Findings {
    /// With no diagnostics, the compiler did not finish.
    pub fn new(buffer: Arc<Buffer>, diagnostics: Option<Vec<Diagnostic>>) -> Self {
        let failed = || vec![Diagnostic::error("mal failed on this grammar, which is a fault in mal")];
        Self { buffer, diagnostics: diagnostics.unwrap_or_else(failed) }
    }

    /// The parameters of `textDocument/publishDiagnostics`.
    pub fn published(&self) -> Value {
        let diagnostics: Vec<_> =
            self.diagnostics.iter().map(|diagnostic| self.to_json(diagnostic)).collect();
        json!({"uri": self.buffer.uri, "version": self.buffer.version, "diagnostics": diagnostics})
    }

    /// The fixes of each diagnostic with a label on the lines of `range`.
    pub fn quick_fixes(&self, range: &Range<usize>) -> Vec<Value> {
        let lines = |range: &Range<usize>| {
            self.buffer.line_column(range.start).0..=self.buffer.line_column(range.end).0
        };
        let wanted = lines(range);
        let mut actions = Vec::new();
        for diagnostic in &self.diagnostics {
            let mut places =
                diagnostic.labels().filter_map(|(span, _)| self.own(span)).chain([self.place(diagnostic)]);
            if !places.any(|place| lines(&place).any(|line| wanted.contains(&line))) {
                continue;
            }
            for fix in diagnostic.fixes() {
                let Some(replaced) = self.own(fix.span()) else { continue };
                let edit = json!({"range": self.buffer.range(&replaced), "newText": fix.replacement()});
                actions.push(json!({
                    "title": fix.title(),
                    "kind": "quickfix",
                    "diagnostics": [self.to_json(diagnostic)],
                    "edit": {"changes": {&self.buffer.uri: [edit]}},
                }));
            }
        }
        actions
    }

    fn to_json(&self, diagnostic: &Diagnostic) -> Value {
        let mut message = diagnostic.message().to_owned();
        let mut related = Vec::new();
        for (index, (span, label)) in diagnostic.labels().enumerate() {
            match self.own(span) {
                Some(_) if label.is_empty() => {}
                Some(_) if index == 0 => message += &format!("\n{label}"),
                Some(range) => {
                    related.push(json!({"location": self.buffer.location(&range), "message": label}))
                }
                None => message += format!("\n{span}: {label}").trim_end_matches([':', ' ']),
            }
        }
        for (kind, remarks) in [("note", diagnostic.notes()), ("help", diagnostic.hints())] {
            for remark in remarks {
                // A drawing keeps its columns only if it begins a line.
                let gap = if remark.contains('\n') { '\n' } else { ' ' };
                message += &format!("\n{kind}:{gap}{remark}");
            }
        }
        json!({
            "range": self.buffer.range(&self.place(diagnostic)),
            "severity": if diagnostic.severity() == Severity::Error { 1 } else { 2 },
            "source": "mal",
            "message": message,
            "relatedInformation": related,
        })
    }

    /// One that is about another file stands at the top of this one.
    fn place(&self, diagnostic: &Diagnostic) -> Range<usize> {
        diagnostic.labels().find_map(|(span, _)| self.own(span)).unwrap_or(0..0)
    }

    fn own(&self, span: &Span) -> Option<Range<usize>> {
        (span.file_name() == self.buffer.name()).then(|| self.buffer.bytes(span))
    }
}
