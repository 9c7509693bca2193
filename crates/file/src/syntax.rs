//! TOML syntax errors, explained in terms of what people type in algebra files.

use eacheck_algebra::{Diagnostics, Problem, Source, Span, plain_key};
use std::sync::Arc;
use toml::de::DeTable;

/// The text with its malformed lines blanked, so that the rest can still be checked.
pub(crate) struct Mended {
    pub text: String,
    /// Whether a blanked line may have declared something that other lines use.
    pub lacks_declarations: bool,
}

/// Each line that is reported costs a parse of the file.
const REPORTED_LINES: usize = 20;

pub(crate) fn mend(source: &Arc<Source>, errors: &mut Diagnostics) -> Mended {
    let mut mended = Mended { text: source.text.clone(), lacks_declarations: false };
    for _ in 0..REPORTED_LINES {
        let Err(error) = DeTable::parse(&mended.text) else { return mended };
        let span = error.span().unwrap_or(0..0);
        let line = line_at(&mended.text, span.start);
        let written = &mended.text[line.clone()];
        errors.0.push(explain(error.message(), span, written, line.start).in_source(source));
        // Blanking part of an entry that spans lines would only cause more errors.
        let is_whole_entry = written.contains('=')
            && written.matches('[').count() == written.matches(']').count()
            && DeTable::parse(&mended.text[..line.start]).is_ok();
        if !is_whole_entry {
            break;
        }
        mended.lacks_declarations |= !is_leaf_entry(&mended.text[..line.start], written);
        mended.text.replace_range(line.clone(), &" ".repeat(line.len()));
    }
    Mended { text: String::new(), lacks_declarations: true }
}

fn line_at(text: &str, offset: usize) -> Span {
    let offset = offset.min(text.trim_end().len());
    let bytes = text.as_bytes();
    let start = bytes[..offset].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let length = bytes[start..].iter().position(|&byte| byte == b'\n');
    start..length.map_or(text.len(), |length| start + length)
}

/// Whether nothing else in the file can depend on the entry.
fn is_leaf_entry(before: &str, entry: &str) -> bool {
    let header = before.lines().rev().map(str::trim).find(|line| line.starts_with('['));
    match header.map(plain_key) {
        Some(header) => header.starts_with("[rules") || header.starts_with("[expect"),
        None => !plain_key(entry).starts_with("extends"),
    }
}

fn explain(message: &str, span: Span, line: &str, line_start: usize) -> Problem {
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    let (key, value) = (key.trim(), value.trim());
    let curly = ['“', '”', '„', '‘', '’', '«', '»'];
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let place = |part: &str| {
        let start = line_start + line.find(part).unwrap_or(0);
        start..start + part.len()
    };
    let has_curly_quote =
        [key, value].iter().any(|word| word.starts_with(curly) || word.ends_with(curly))
            || (value.starts_with('[') && value.contains(curly));
    if let Some(quote) = line.matches(curly).next().filter(|_| has_curly_quote) {
        return Problem::new("TOML does not read curly quotes", place(quote))
            .hint("use straight quotes (\"), and turn off smart quotes in the editor");
    }
    if key.starts_with("```") {
        return Problem::new("this is a Markdown fence, not TOML", place(key))
            .hint("remove it, and the one that closes it");
    }
    if !value.is_empty() && !key.starts_with(['"', '\'', '[']) && !key.chars().all(is_plain) {
        return Problem::new(format!("the key `{key}` needs quotes"), place(key))
            .hint(format!("write \"{key}\" = {value}"));
    }
    let problem = Problem::new(format!("this is not valid TOML: {message}"), span);
    if message.contains("duplicate") {
        problem.hint("each key may appear once in its table; rename or remove one")
    } else if value.contains('\\') {
        problem.hint("a backslash is an escape between double quotes; use 'single quotes'")
    } else if !value.is_empty() && !value.starts_with(['"', '\'']) && !value.contains('"') {
        problem.hint(format!("text needs quotes: {key} = \"{value}\""))
    } else {
        problem
    }
}
