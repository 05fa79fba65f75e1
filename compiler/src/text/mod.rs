//! The one way in and out for files.
//!
//! However a file was saved, readers see UTF-8 with the line numbers that an editor shows. Source text for a
//! lexer is the exception: it is read as bytes, so that spans stay true. No output is ever half written.

mod ascii;
mod decode;
mod descriptor;
mod document;
mod encoding;
mod files;
mod write;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) use decode::{NAME_THE_ENCODING, transcode};
#[cfg(feature = "cli")]
pub(crate) use descriptor::is_standard_output;
pub use document::Document;
pub(crate) use document::documents;
pub(crate) use encoding::Encoding;
pub(crate) use files::files;
pub(crate) use write::{refuse_overwrite, write_atomic};

use self::ascii::beyond_ascii;
use self::decode::unify_line_ends;
use crate::base::{Diagnostic, Diagnostics, Error, Limit, Limits, Source};

/// What messages call standard input.
pub(crate) const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoding {
    /// With none, it is detected. A byte-order mark overrides it.
    pub encoding: Option<Encoding>,
    pub form: Form,
}

/// How much of a file's spelling is noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// Word grammars, lexicons, constraints and word corpora: see [`normalise`].
    #[default]
    Words,
    /// A `.mal` grammar. Only its line ends are unified, since a literal may hold anything. Its reader composes accents.
    Code,
    /// A file that mal wrote, in which every character is meant. Only its line ends are unified.
    Stored,
}

/// Reads, decodes and normalises a file. `-` is standard input.
pub(crate) fn read(
    path: &Path,
    options: &Decoding,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Arc<Source>, Error> {
    from_bytes(&name(path), read_bytes(path, limits)?, options, diagnostics)
}

/// Decodes and normalises the bytes of the file called `name`.
pub(crate) fn from_bytes(
    name: &str,
    bytes: Vec<u8>,
    options: &Decoding,
    diagnostics: &mut Diagnostics,
) -> Result<Arc<Source>, Error> {
    let text = decode::decode(name, bytes, options.encoding, diagnostics)?;
    let changed = match options.form {
        Form::Words => normalise(&text),
        Form::Code | Form::Stored => unify_line_ends(&text),
    };
    Ok(match changed {
        Cow::Owned(changed) => Source::new(name, changed),
        Cow::Borrowed(_) => Source::new(name, text),
    })
}

pub(crate) fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let most = limits.get(Limit::FileSize) as u64;
    let too_large = || limits.exceeded(Limit::FileSize).note(format!("while reading `{}`", name(path)));
    let cannot_read = |error| io_error("read", path, &error);
    let mut bytes = Vec::new();
    let reader: Box<dyn Read> = if is_standard(path) {
        // A second reading would find it empty.
        static TAKEN: AtomicBool = AtomicBool::new(false);
        if TAKEN.swap(true, Ordering::Relaxed) {
            return Err(
                Diagnostic::error("`-` is given twice, and standard input can be read only once").into()
            );
        }
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).map_err(cannot_read)?;
        let metadata = file.metadata().map_err(cannot_read)?;
        if metadata.is_file() && metadata.len() > most {
            return Err(too_large().into());
        }
        Box::new(file)
    };
    // A pipe has no length to check beforehand.
    reader.take(most.saturating_add(1)).read_to_end(&mut bytes).map_err(cannot_read)?;
    if bytes.len() as u64 > most { Err(too_large().into()) } else { Ok(bytes) }
}

/// Ends lines with LF, composes accents, makes every other space but the tab plain, and drops the
/// invisible characters that only guide line breaking.
pub(crate) fn normalise(text: &str) -> Cow<'_, str> {
    let text = unify_line_ends(text);
    let plain = |character: char| match character {
        // A byte-order mark turns up inside files that were joined.
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' => None,
        '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !character.is_ascii() && character.is_whitespace() => Some(' '),
        _ => Some(character),
    };
    let is_plain = |character| plain(character) == Some(character);
    let clean = beyond_ascii(text.as_bytes()).all(|run| text[run].chars().all(is_plain));
    compose(if clean { text } else { text.chars().filter_map(plain).collect() })
}

fn compose(text: Cow<'_, str>) -> Cow<'_, str> {
    // An accent may combine with the letter before its run.
    let composed =
        beyond_ascii(text.as_bytes()).all(|run| is_nfc(&text[run.start.saturating_sub(1)..run.end]));
    if composed { text } else { text.nfc().collect() }
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) { STANDARD_INPUT.to_owned() } else { path.display().to_string() }
}

/// The error for failing to `verb` a file.
pub(crate) fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb} `{}`: {error}", name(path)))
}
