//! From the bytes of a file to its text.

use eacheck_algebra::{Diagnostic, Encoding, Origin, Problem, Source, limit};
use std::sync::Arc;

/// Reads an algebra or program file in UTF-8 or UTF-16.
pub fn decode(origin: Origin, bytes: &[u8]) -> Result<Arc<Source>, Diagnostic> {
    if bytes.len() > limit::FILE_BYTES {
        let message = format!("{origin} is larger than the limit of 1 MiB");
        return Err(Diagnostic::unplaced(message));
    }
    decode_any_length(origin, bytes)
}

/// Reads text to which the limit on files does not apply.
pub fn decode_any_length(origin: Origin, bytes: &[u8]) -> Result<Arc<Source>, Diagnostic> {
    let encoding = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Encoding::Utf16 { big_endian: false },
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Encoding::Utf16 { big_endian: true },
        _ => Encoding::Utf8,
    };
    let (saved, is_valid) = match encoding {
        Encoding::Utf8 => {
            (String::from_utf8_lossy(bytes).into_owned(), std::str::from_utf8(bytes).is_ok())
        }
        Encoding::Utf16 { big_endian } => from_utf16(bytes, big_endian),
    };
    let source = Source::with_encoding(origin, saved, encoding);
    if is_valid {
        return Ok(source);
    }
    let place = source.text.find('\u{FFFD}').map_or(0..0, |at| at..at + 3);
    let problem = Problem::new("this is not UTF-8 or UTF-16 text", place)
        .hint("it may be in a legacy code page such as Windows-1252; save the file as UTF-8");
    Err(problem.in_source(&source))
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> (String, bool) {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
    let is_valid = bytes.len().is_multiple_of(2) && String::from_utf16(&units).is_ok();
    (String::from_utf16_lossy(&units), is_valid)
}
