//! Text as editors save it, and where it came from.

use similar::{Algorithm, DiffableStr, capture_diff_slices};
use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// A range of bytes.
pub type Span = std::ops::Range<usize>;

/// Where a text came from, which is also where its paths start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    /// A bundled algebra, by its name.
    Bundled(String),
    /// Standard input or a string, by what to call it.
    Text(String),
}

impl Origin {
    /// The default name of an algebra from here.
    pub fn stem(&self) -> String {
        let whole = self.to_string();
        let stem = Path::new(&whole).file_stem().map(|stem| stem.to_string_lossy().into_owned());
        stem.unwrap_or(whole)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Origin::File(path) => path.display().fmt(out),
            Origin::Bundled(name) | Origin::Text(name) => name.fmt(out),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

/// A decoded text. Spans point into [`Source::text`].
#[derive(Debug)]
pub struct Source {
    pub origin: Origin,
    /// With accents composed, plain spaces and `\n` for every line end.
    pub text: String,
    /// As it was saved, so that an edit can leave the other lines alone.
    saved: String,
    encoding: Encoding,
}

impl Source {
    pub fn new(origin: Origin, text: &str) -> Arc<Source> {
        Source::with_encoding(origin, text.to_owned(), Encoding::Utf8)
    }

    pub fn with_encoding(origin: Origin, saved: String, encoding: Encoding) -> Arc<Source> {
        Arc::new(Source { origin, text: normalise(&saved), saved, encoding })
    }

    /// Whether the two were saved with the same characters.
    pub fn is_saved_like(&self, other: &Source) -> bool {
        self.saved == other.saved
    }

    /// A string in quotes as it was saved. Normalising leaves quotes alone, so counting them finds it.
    pub fn saved_string(&self, span: Span) -> Option<&str> {
        const QUOTES: [char; 2] = ['"', '\''];
        let before = self.text.get(..span.start)?.matches(QUOTES).count();
        let within = self.text.get(span)?.matches(QUOTES).count();
        let mut places = self.saved.match_indices(QUOTES).skip(before).take(within);
        self.saved.get(places.next()?.0..=places.last()?.0)
    }

    /// The bytes to save for an edit of [`Source::text`]. Lines that it still has keep theirs.
    pub fn encode_edited(&self, edited: &str) -> Vec<u8> {
        let saved = self.saved.strip_prefix('\u{FEFF}').unwrap_or(&self.saved);
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| saved.contains(end));
        let [old, new] = [&*self.text, edited].map(|text| text.lines().collect::<Vec<_>>());
        let saved_lines = saved.tokenize_lines();
        // A line may have moved, since dotted keys are written out table by table.
        let by_text: HashMap<_, _> = old.iter().zip(&saved_lines).collect();
        let mut text = self.saved[..self.saved.len() - saved.len()].to_owned();
        let differences = capture_diff_slices(Algorithm::Myers, &old, &new);
        for change in differences.iter().flat_map(|part| part.iter_changes(&old, &new)) {
            let Some(line) = change.new_index().and_then(|index| new.get(index)) else { continue };
            let kept = change.old_index().and_then(|index| saved_lines.get(index));
            let line = kept.or(by_text.get(line).copied()).unwrap_or(line);
            text += line;
            if !line.ends_with(['\n', '\r']) {
                text += line_end.unwrap_or("\n");
            }
        }
        self.encode(&text)
    }

    /// The bytes of `text` in the encoding that this source was saved in.
    fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(bytes).collect()
            }
        }
    }

    /// The line and the column, in characters and from 1, of a byte offset.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = self.text.char_indices().take_while(|&(at, _)| at < offset);
        let column = before.fold(1, |column, (_, c)| if c == '\n' { 1 } else { column + 1 });
        (self.line_of(offset), column)
    }

    /// The line, from 1, that holds a byte offset.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }
}

pub fn normalise(text: &str) -> String {
    let is_invisible = |c: &char| matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{2060}');
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .chars()
        .filter(|c| !is_invisible(c))
        .map(|c| if is_odd_space(c) { ' ' } else { c })
        .nfc()
        .collect()
}
