//! What a command sees of the outside: the general options, files, standard output and standard error.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Failure;
use super::messages::MessageFormat;
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Severity, Source};
use crate::text::{self, Encoding};

pub(super) struct Console {
    pub limits: Limits,
    pub encoding: Option<Encoding>,
    /// Where stages put their warnings. What is left here is shown when the command ends.
    pub diagnostics: Diagnostics,
    pub out: BufWriter<Stdout>,
    pub format: MessageFormat,
    quiet: bool,
}

/// A bar on standard error, drawn only on a terminal and gone when dropped.
pub(super) struct Progress(ProgressBar);

impl Console {
    pub fn new(limits: Limits, encoding: Option<Encoding>, quiet: bool, format: MessageFormat) -> Self {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        Self { limits, encoding, diagnostics: Diagnostics::default(), out, format, quiet }
    }

    /// Reads a file of words: a word grammar, a lexicon, constraints or a corpus.
    pub fn read(&mut self, path: &Path) -> Result<Arc<Source>, Error> {
        let options = text::Decoding { encoding: self.encoding, form: text::Form::Words };
        text::read(path, &options, &self.limits, &mut self.diagnostics)
    }

    /// Refuses, before any work is done, an output that is an input or that has no folder to go in.
    pub fn protect(
        &self,
        output: &Path,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Error> {
        let cannot =
            |why: String| Diagnostic::error(format!("cannot write `{}`: {why}", output.display())).into();
        match output.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            Some(folder) if !folder.is_dir() => {
                Err(cannot(format!("there is no folder `{}`", folder.display())))
            }
            _ if output.is_dir() => Err(cannot("it is a folder".to_owned())),
            _ => text::refuse_overwrite(output, inputs),
        }
    }

    /// Replaces a file atomically. `-` is standard output.
    pub fn write(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        if text::is_standard_output(path) {
            Ok(self.out.write_all(bytes.as_ref())?)
        } else {
            Ok(text::write_atomic(path, bytes.as_ref())?)
        }
    }

    /// Prints one line of JSON Lines.
    pub fn json(&mut self, value: &serde_json::Value) -> io::Result<()> {
        writeln!(self.out, "{value}")
    }

    /// Shows a diagnostic now, after those that are waiting.
    pub fn show(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
        self.flush_diagnostics();
    }

    /// Says something on standard error that is no diagnostic.
    pub fn remark(&mut self, text: &str) {
        if self.is_chatty() {
            _ = self.out.flush();
            _ = io::stderr().write_all(text.as_bytes());
        }
    }

    /// Whether standard error takes more than diagnostics.
    fn is_chatty(&self) -> bool {
        !self.quiet && self.format == MessageFormat::Human
    }

    pub fn flush_diagnostics(&mut self) {
        for diagnostic in self.diagnostics.take() {
            if !self.quiet || diagnostic.severity == Severity::Error {
                // On a terminal, results and messages then keep their order. A failure here is met again
                // by the next write.
                _ = self.out.flush();
                self.format.show(&diagnostic);
            }
        }
    }

    pub fn progress(&mut self, doing: &'static str) -> Progress {
        self.flush_diagnostics();
        if !self.is_chatty() {
            return Progress(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}, {eta} left")
            .expect("the template is valid")
            .progress_chars("=> ");
        Progress(
            ProgressBar::new(0).with_style(style).with_message(doing).with_finish(ProgressFinish::AndClear),
        )
    }
}

impl Progress {
    pub fn set(&self, done: usize, total: usize) {
        if self.0.length() != Some(total as u64) {
            self.0.set_length(total as u64);
        }
        self.0.set_position(done as u64);
    }
}
