//! Prose before it has a format.

use eacheck_algebra::{Subject, printable};
pub(crate) use eacheck_algebra::{counted, listed};
use eacheck_evidence::{Derivation, Step};
use unicode_width::UnicodeWidthStr;

/// How a verdict should strike the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tone {
    Good,
    Bad,
    Doubtful,
    Plain,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Title(String),
    Section(Section),
    Paragraph(String),
    /// Lines whose layout matters.
    Code(Vec<String>),
    Chain(Derivation),
    Items(Vec<String>),
    /// Rows of cells. The first row and the first column are headings.
    Table(Vec<Vec<String>>),
    /// Detail that a page may hide behind its title.
    Fold(String, Vec<Block>),
    /// What is said to the user of the tool, and not to the reader of a paper.
    Advice(Vec<Block>),
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub title: String,
    pub tone: Tone,
    /// The verdicts that it explains.
    pub subjects: Vec<Subject>,
    pub blocks: Vec<Block>,
}

impl Block {
    pub fn paragraph(text: impl Into<String>) -> Block {
        Block::Paragraph(text.into())
    }

    pub fn advice(text: impl Into<String>) -> Block {
        Block::Advice(vec![Block::paragraph(text)])
    }

    /// The steps of a derivation, one to a line.
    pub fn steps(derivation: &Derivation) -> Block {
        let lefts =
            std::iter::once(derivation.from.clone()).chain(std::iter::repeat(String::new()));
        let row = |(left, step): (String, &Step)| {
            vec![left, "~".into(), step.to.clone(), format!("  by {}", step.rule)]
        };
        Block::Code(aligned(&lefts.zip(&derivation.steps).map(row).collect::<Vec<_>>()))
    }

    pub fn code(text: &str) -> Block {
        Block::Code(text.lines().map(String::from).collect())
    }
}

/// `text` and the spaces that make it `width` columns wide.
pub(crate) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The width of each column.
pub(crate) fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell: &String| printable(cell).width())
            .max()
    };
    (0..columns).filter_map(width).collect()
}

/// Rows as lines, with their columns lined up.
pub(crate) fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let widths = widths(rows);
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).map(|(cell, &width)| padded(&printable(cell), width.min(60)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// A clause of ours as a sentence.
pub(crate) fn sentence(clause: &str) -> String {
    let first: String = clause.chars().take(1).map(|c| c.to_ascii_uppercase()).collect();
    format!("{first}{}.", &clause[first.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_their_width_on_screen() {
        let rows =
            [["漢", "a"], ["e\u{301}", "b"], ["xyz", ""]].map(|row| row.map(String::from).to_vec());
        assert_eq!(aligned(&rows), ["漢   a", "e\u{301}    b", "xyz"]);
    }
}
