//! The formats of a result.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// With terminal styles, for the caller to strip where they are not wanted.
    Text,
    Json,
    Markdown,
    Latex,
    Csv,
    Html,
}
