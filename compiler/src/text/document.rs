//! The contents of a file, in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Decoding;
use crate::base::{Diagnostics, Error, Limits, Source};

/// The contents of a file: a grammar, a corpus, a `.learned` file or an input.
///
/// It is decoded as the commands decode a file, so it may have a byte-order mark, or any line ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Document {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Document {
    /// `name` is what diagnostics call it. No file need have that name.
    pub fn new(name: impl Into<String>, contents: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: contents.into() }
    }

    /// `-` is standard input.
    pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Self, Error> {
        Ok(Self::new(super::name(path), super::read_bytes(path, limits)?))
    }

    pub(crate) fn decode(
        self,
        decoding: &Decoding,
        diagnostics: &mut Diagnostics,
    ) -> Result<Arc<Source>, Error> {
        super::from_bytes(&self.name, self.bytes, decoding, diagnostics)
    }
}

/// The files at `paths`, and those under the folders among them.
pub(crate) fn documents(paths: &[PathBuf], limits: &Limits) -> Result<Vec<Document>, Error> {
    super::files(paths)?.iter().map(|path| Document::read(path, limits)).collect()
}
