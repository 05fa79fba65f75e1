//! The files that a `.mal` grammar includes.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Kind, Settings};
use crate::base::{Diagnostic, Diagnostics, Source, Span};
use crate::front::lang;
use crate::text::{self, Decoding, Form};

/// Reads each file once, however often and by whatever path it is named.
pub(super) struct Includer<'a> {
    settings: &'a Settings,
    seen: FxHashSet<PathBuf>,
}

impl<'a> Includer<'a> {
    pub fn new(root: &Path, settings: &'a Settings) -> Self {
        Self {
            settings,
            seen: FxHashSet::from_iter([root.canonicalize().unwrap_or_else(|_| root.to_owned())]),
        }
    }

    /// The file that an `include` at `place` names, unless it has been read.
    pub fn read(
        &mut self,
        name: &str,
        place: &Span,
        warnings: &mut Diagnostics,
    ) -> Result<Option<Arc<Source>>, Diagnostic> {
        let path = beside(&place.source.name, name);
        if !self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            return Ok(None);
        }
        match read(&path, self.settings, warnings) {
            Ok(source) => Ok(Some(source)),
            Err(error) => Err(error.at(place.clone(), "it is included here")),
        }
    }
}

fn read(path: &Path, settings: &Settings, warnings: &mut Diagnostics) -> Result<Arc<Source>, Diagnostic> {
    let decoding = Decoding { encoding: settings.encoding, form: Form::Code };
    let source = match settings.includes.iter().find(|document| Path::new(&document.name) == path) {
        Some(document) => document.clone().decode(&decoding, warnings),
        None => text::read(path, &decoding, &settings.limits, warnings),
    };
    source.map_err(|mut error| error.diagnostics.remove(0))
}

/// A path starts at the folder of the file that names it. It never comes to `-`, which is standard input.
fn beside(file: &str, name: &str) -> PathBuf {
    let path = Path::new(file).with_file_name("").join(name);
    let path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    if text::is_standard(&path) { Path::new(".").join(path) } else { path }
}

/// The files that `grammar` includes at any depth, under any features. One that cannot be read is left out, for
/// the compiler to report.
pub(crate) fn included_files(grammar: &Path) -> Vec<PathBuf> {
    // A pipe can be read only once.
    if !grammar.is_file() || !Kind::of(&text::name(grammar)).is_ok_and(|kind| kind == Kind::Mal) {
        return Vec::new();
    }
    let (settings, mut files, mut pending) = (Settings::default(), Vec::new(), vec![grammar.to_owned()]);
    let mut seen: FxHashSet<_> = grammar.canonicalize().into_iter().collect();
    while let Some(path) = pending.pop() {
        let Ok(source) = read(&path, &settings, &mut Diagnostics::default()) else { continue };
        for name in lang::includes(&source, &settings.limits) {
            let path = beside(&source.name, &name);
            if path.is_file() && path.canonicalize().is_ok_and(|path| seen.insert(path)) {
                files.push(path.clone());
                pending.push(path);
            }
        }
    }
    files
}
