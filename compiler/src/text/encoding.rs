//! Character encodings. Those that are ever detected are decoded here, which spares build scripts a large crate.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// Holds every printable character of Latin-1, and so stands for that too.
    Windows1252,
    #[cfg(feature = "encodings")]
    Other(&'static encoding_rs::Encoding),
}

/// What Windows-1252 has for the bytes 0x80 to 0x9F. The others are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    /// The encoding that a byte-order mark names, and the bytes after the mark.
    pub(super) fn marked(bytes: &[u8]) -> Option<(Self, &[u8])> {
        match bytes {
            [0xef, 0xbb, 0xbf, rest @ ..] => Some((Self::Utf8, rest)),
            [0xff, 0xfe, rest @ ..] => Some((Self::Utf16Le, rest)),
            [0xfe, 0xff, rest @ ..] => Some((Self::Utf16Be, rest)),
            _ => None,
        }
    }

    /// The encoding that one of the first two lines names after `coding:` or `coding=`, as in Python, Ruby, Emacs and Vim.
    pub(crate) fn declared(bytes: &[u8]) -> Option<Self> {
        bytes.split(|&byte| byte == b'\n').take(2).find_map(|line| {
            let line = String::from_utf8_lossy(line);
            let (_, rest) = line.split_once("coding:").or_else(|| line.split_once("coding="))?;
            let is_in_label = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
            rest.trim_start().split(|letter| !is_in_label(letter)).next()?.parse().ok()
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Windows1252 => "Windows-1252",
            #[cfg(feature = "encodings")]
            Self::Other(encoding) => encoding.name(),
        }
    }

    /// The text with U+FFFD for what is malformed, and the place of the first such.
    pub(super) fn lossy(self, bytes: &[u8]) -> (String, Option<usize>) {
        match self {
            Self::Utf8 => {
                let fault = std::str::from_utf8(bytes).err().map(|error| error.valid_up_to());
                (String::from_utf8_lossy(bytes).into_owned(), fault)
            }
            Self::Utf16Le => utf16(bytes, u16::from_le_bytes),
            Self::Utf16Be => utf16(bytes, u16::from_be_bytes),
            Self::Windows1252 => (windows_1252(bytes), None),
            #[cfg(feature = "encodings")]
            Self::Other(encoding) => {
                let (text, malformed) = encoding.decode_without_bom_handling(bytes);
                let fault = text.find(char::REPLACEMENT_CHARACTER).filter(|_| malformed);
                (text.into_owned(), fault)
            }
        }
    }
}

fn windows_1252(bytes: &[u8]) -> String {
    let (mut text, mut done) = (String::with_capacity(bytes.len() + bytes.len() / 8), 0);
    for run in super::ascii::beyond_ascii(bytes).chain(std::iter::once(bytes.len()..bytes.len())) {
        text.push_str(std::str::from_utf8(&bytes[done..run.start]).expect("ASCII lies between the runs"));
        done = run.end;
        text.extend(bytes[run].iter().map(|&byte| match byte {
            0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).expect("32 characters"),
            _ => char::from(byte),
        }));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<usize>) {
    let (pairs, odd) = bytes.as_chunks();
    // A last odd byte is as wrong as half a surrogate pair.
    let units = pairs.iter().map(|&pair| unit(pair)).chain(odd.first().map(|_| 0xd800));
    let (mut text, mut fault) = (String::new(), None);
    for character in char::decode_utf16(units) {
        fault = fault.or(character.is_err().then_some(text.len()));
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, fault)
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let bare = label.to_ascii_lowercase().replace(['-', '_'], "");
        match bare.as_str() {
            "utf8" => Ok(Self::Utf8),
            "utf16" | "utf16le" => Ok(Self::Utf16Le),
            "utf16be" => Ok(Self::Utf16Be),
            "latin1" | "iso88591" | "cp1252" | "windows1252" => Ok(Self::Windows1252),
            // Python's spellings, such as `latin-2` and `euc_jp`, are no WHATWG labels.
            #[cfg(feature = "encodings")]
            _ => [label, &label.replace('_', "-"), &bare]
                .iter()
                .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
                .map(Self::Other)
                .ok_or_else(|| {
                    format!("`{label}` is no known encoding; try utf-8, utf-16, latin-1 or cp1251")
                }),
            #[cfg(not(feature = "encodings"))]
            _ => Err(format!(
                "`{label}` is no known encoding; all but utf-8, utf-16, latin-1 and windows-1252 need mal-compile's feature `encodings`"
            )),
        }
    }
}

#[test]
#[cfg(feature = "encodings")]
fn our_decoders_agree_with_encoding_rs() {
    let mut random = fastrand::Rng::with_seed(1);
    for ours in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Windows1252] {
        let theirs = Encoding::Other(encoding_rs::Encoding::for_label(ours.name().as_bytes()).unwrap());
        for _ in 0..2000 {
            let bytes: Vec<_> = (0..random.usize(..12)).map(|_| random.u8(..)).collect();
            let valid_part = |(text, fault): (String, Option<usize>)| {
                (text[..fault.unwrap_or(text.len())].to_owned(), fault)
            };
            assert_eq!(
                valid_part(ours.lossy(&bytes)),
                valid_part(theirs.lossy(&bytes)),
                "{ours:?} {bytes:x?}"
            );
        }
    }
}
