//! Text for a terminal.

use crate::block::{Block, Tone, aligned, padded, widths};
use crate::checked::Checked;
use crate::explain::{self, Entry, Listing, Outcome};
use crate::grid::Grid;
use anstyle::{AnsiColor, Style};
use eacheck_algebra::{Language, printable};
use eacheck_evidence::Report;
use itertools::Itertools;

const WIDTH: usize = 100;

pub(crate) fn styled(text: &str, tone: Tone) -> String {
    let style = match tone {
        Tone::Good => AnsiColor::Green.on_default(),
        Tone::Bad => AnsiColor::Red.on_default().bold(),
        Tone::Doubtful => AnsiColor::Yellow.on_default().bold(),
        Tone::Plain => Style::new().bold(),
    };
    format!("{style}{}{style:#}", printable(text))
}

pub(crate) fn blocks(blocks: &[Block]) -> String {
    let is_apart = |block: &Block| matches!(block, Block::Section(_) | Block::Title(_));
    let mut text = String::new();
    for (place, block) in blocks.iter().enumerate() {
        if place > 0 && (is_apart(block) || is_apart(&blocks[place - 1])) {
            text.push('\n');
        }
        write(&mut text, block, "");
    }
    text
}

fn write(text: &mut String, block: &Block, indent: &str) {
    let inner = format!("{indent}  ");
    match block {
        Block::Title(title) => *text += &format!("{}\n", styled(title, Tone::Plain)),
        Block::Paragraph(paragraph) => *text += &wrapped(paragraph, indent, indent),
        Block::Items(items) => {
            items.iter().for_each(|item| *text += &wrapped(item, &format!("{indent}- "), &inner))
        }
        Block::Code(lines) => {
            lines.iter().for_each(|line| {
                *text += &(format!("{inner}{}", printable(line)).trim_end().to_owned() + "\n")
            });
        }
        Block::Chain(derivation) => write(text, &Block::steps(derivation), indent),
        Block::Advice(blocks) => blocks.iter().for_each(|block| write(text, block, indent)),
        Block::Table(rows) => write(text, &Block::Code(aligned(rows)), indent),
        Block::Section(section) => {
            *text += &format!("{indent}{}\n", styled(&section.title, section.tone));
            section.blocks.iter().for_each(|block| write(text, block, &inner));
        }
        Block::Fold(title, blocks) => {
            *text += &format!("{indent}{}:\n", printable(title));
            blocks.iter().for_each(|block| write(text, block, indent));
        }
    }
}

fn wrapped(paragraph: &str, first: &str, later: &str) -> String {
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(first)
        .subsequent_indent(later)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(&glued(&printable(paragraph)), options).replace(GLUE, " ") + "\n"
}

/// A space at which no line breaks.
const GLUE: char = '\u{A0}';

/// The text with the spaces inside brackets and around operators glued, so that an effect stays on one line.
fn glued(text: &str) -> String {
    let mut depth = 0usize;
    let glue = |c| {
        match c {
            '{' | '[' | '<' | '⟨' => depth += 1,
            '}' | ']' | '>' | '⟩' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if c == ' ' && depth > 0 { GLUE } else { c }
    };
    let text: String = text.chars().map(glue).collect();
    let is_operator = |word: &str| {
        word.chars()
            .exactly_one()
            .is_ok_and(|symbol| !symbol.is_ascii() && !symbol.is_alphanumeric())
    };
    let mut glued = String::new();
    for (word, next) in text.split(' ').chain([""]).tuple_windows() {
        glued += word;
        glued.push(if is_operator(word) || is_operator(next) { GLUE } else { ' ' });
    }
    glued.pop();
    glued
}

/// Rows of cells, each perhaps with a tone, lined up.
fn columns(rows: &[Vec<(String, Option<Tone>)>], indent: &str) -> String {
    let widths = widths(
        &rows.iter().map(|row| row.iter().map(|cell| cell.0.clone()).collect()).collect_vec(),
    );
    let cell = |((text, tone), &width): (&(String, Option<Tone>), &usize)| {
        let text = printable(text);
        let gap = padded(&text, width + 2).split_off(text.len());
        tone.map_or(text.clone(), |tone| styled(&text, tone)) + &gap
    };
    rows.iter()
        .map(|row| format!("{indent}{}\n", row.iter().zip(&widths).map(cell).join("").trim_end()))
        .collect()
}

/// The verdicts under their headings.
pub(crate) fn verdicts(report: &Report, language: &Language) -> String {
    let row = |Entry { name, verdict, tone, remarks }: &Entry| {
        let remarks = remarks.iter().map(|it| (it.clone(), None));
        [(name.clone(), None), (verdict.clone(), Some(*tone))].into_iter().chain(remarks).collect()
    };
    let listing = |Listing { heading, entries }: &Listing| {
        let rows = entries.iter().map(row).collect_vec();
        format!("{}\n{}", styled(heading, Tone::Plain), columns(&rows, "  "))
    };
    explain::listings(report, language).iter().map(listing).join("\n")
}

pub(crate) fn summary(checked: &Checked) -> String {
    let advice = explain::advice(checked).map(|advice| format!("{}\n", printable(&advice)));
    let verdicts = verdicts(&checked.report, &checked.algebra.language);
    let result = result(Outcome::of(checked), &explain::reason(checked));
    format!("\n{verdicts}\n{}{result}", advice.unwrap_or_default())
}

fn result(outcome: Outcome, reason: &str) -> String {
    let (word, tone) = outcome.word();
    format!("check result: {}. {}\n", styled(word, tone), printable(reason))
}

/// The last line for several files. `broken` counts those that gave an error instead of a report.
pub fn tally(all: &[Checked], broken: usize) -> String {
    let outcomes = all.iter().map(Outcome::of).chain(vec![Outcome::Failed; broken]).collect_vec();
    let count = |wanted| outcomes.iter().filter(|&&it| it == wanted).count();
    let [passed, failed, unknown] = [Outcome::Passed, Outcome::Failed, Outcome::Unknown].map(count);
    let counts = format!("{passed} passed; {failed} failed; {unknown} unknown");
    format!("\n{}", result(outcomes.into_iter().max().unwrap_or(Outcome::Passed), &counts))
}

pub(crate) fn grid(grid: &Grid) -> String {
    let header = ["Algebra".to_owned()]
        .into_iter()
        .chain(grid.columns.iter().cloned())
        .map(|heading| (heading, Some(Tone::Plain)));
    let lines = grid.lines.iter().map(|line| {
        let entries = line.entries.iter().map(|entry| (entry.text.clone(), Some(entry.tone)));
        [(line.name.clone(), None)].into_iter().chain(entries).collect()
    });
    let table = columns(&[header.collect()].into_iter().chain(lines).collect_vec(), "");
    format!(
        "{table}\n{}",
        blocks(&[Block::paragraph(&grid.caption), Block::Items(grid.sentences())])
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_never_breaks_inside_an_effect() {
        for effect in ["<Exc | <Writer Int | ρ1>>", "{Exc} ∪ {Choice} ∪ ρ1"] {
            let text = wrapped(&format!("{}{effect} end", "word ".repeat(18)), "", "");
            assert_eq!(text.lines().nth(1), Some(&*format!("{effect} end")));
        }
    }
}
