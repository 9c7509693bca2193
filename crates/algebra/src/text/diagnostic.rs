//! Errors and warnings that point at their place.

use super::source::Source;
pub use super::source::Span;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::sync::Arc;

/// What is wrong at a place in some text.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
}

impl Problem {
    pub fn new(message: impl Into<String>, span: Span) -> Problem {
        Problem { message: message.into(), span, hint: None }
    }

    pub fn hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }

    /// Gives it this hint, unless it has one.
    pub fn or_hint(self, hint: impl Into<String>) -> Problem {
        if self.hint.is_some() { self } else { self.hint(hint) }
    }

    /// Suggests the candidate nearest to `word`, and otherwise keeps the present hint.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Problem {
        match nearest(word, candidates) {
            Some(candidate) => self.hint(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    /// The same problem, in a text that has `offset` more bytes in front.
    pub fn shifted(self, offset: usize) -> Problem {
        Problem { span: self.span.start + offset..self.span.end + offset, ..self }
    }

    pub fn in_source(self, source: &Arc<Source>) -> Diagnostic {
        Diagnostic { problem: self, source: Some(source.clone()), is_warning: false }
    }
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| word.len().max(candidate.len()) <= 80)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < word.chars().count())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Whether a terminal shows the character, and does not obey it.
pub fn is_printable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// One line of users' text, with only [printable](is_printable) characters.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\n' | '\t' | '\r' => ' ',
        _ if is_printable(c) => c,
        _ => '\u{FFFD}',
    };
    text.chars().map(shown).collect()
}

/// A problem together with its source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub problem: Problem,
    pub source: Option<Arc<Source>>,
    is_warning: bool,
}

impl Diagnostic {
    /// An error that concerns no line.
    pub fn unplaced(message: impl Into<String>) -> Diagnostic {
        Diagnostic { problem: Problem::new(message, 0..0), source: None, is_warning: false }
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { problem: self.problem.hint(hint), ..self }
    }

    pub fn into_warning(self) -> Diagnostic {
        Diagnostic { is_warning: true, ..self }
    }

    /// The message, the line with its place underlined, and the hint.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(abridged(&self.problem.message)));
        if let Some(source) = &self.source {
            let (line, place) = excerpt(&source.text, &self.problem.span);
            let snippet = Snippet::source(line)
                .line_start(source.line_of(self.problem.span.start))
                .path(printable(&source.origin.to_string()))
                .annotation(AnnotationKind::Primary.span(place));
            group = group.element(snippet);
        }
        if let Some(hint) = &self.problem.hint {
            group = group.element(Level::HELP.message(abridged(hint)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

/// Messages quote the input, and a word of the input can be as long as the file.
fn abridged(text: &str) -> String {
    match text.char_indices().nth(600) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// The line on which `span` starts, and the span within it.
fn excerpt(text: &str, span: &Span) -> (String, Span) {
    let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
    let start = boundary(span.start).unwrap_or(0);
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
    let end = boundary(span.end.clamp(start, line_end).min(start + 240)).unwrap_or(start);
    let cut = boundary(line_end.min(end + 240)).unwrap_or(end);
    let [before, inside, after] =
        [line_start..start, start..end, end..cut].map(|part| printable(&text[part]));
    let place = before.len()..before.len() + inside.len();
    (before + &inside + &after, place)
}

/// Everything that is wrong with one input.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// More errors than this are counted and not shown.
    const SHOWN: usize = 100;

    pub fn render(&self, colour: bool) -> String {
        let shown = self.0.iter().take(Self::SHOWN);
        let mut parts: Vec<String> = shown.map(|diagnostic| diagnostic.render(colour)).collect();
        if self.0.len() > Self::SHOWN {
            parts.push(format!("and {} more", self.0.len() - Self::SHOWN));
        }
        parts.join("\n\n")
    }

    /// Keeps the error, if it is one, so that the work can go on to find the others.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    /// Orders them as the reader meets them.
    pub fn sorted(mut self) -> Diagnostics {
        self.0.sort_by_cached_key(|diagnostic| {
            (
                diagnostic.source.as_ref().map(|source| source.origin.to_string()),
                diagnostic.problem.span.start,
            )
        });
        self
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostics {}
