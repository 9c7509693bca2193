//! Markdown, with GitHub's tables.

use crate::block::Block;
use crate::checked::Checked;
use crate::explain::{self, Entry, Listing};
use crate::grid::Grid;
use eacheck_algebra::printable;
use itertools::Itertools;

/// Text that Markdown shows as it is, on one line or in a table.
fn escaped(text: &str) -> String {
    let text = printable(text);
    let text = text.trim();
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0);
    let escape = |(at, c): (usize, char)| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
        // These start a list or underline a heading, but only at the start of a line.
        '-' | '+' | '=' | '.' | ')' if at == digits => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.char_indices().map(escape).collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => format!("# {}\n", escaped(title)),
        Block::Paragraph(text) => format!("{}\n", escaped(text)),
        Block::Items(items) => items.iter().map(|item| format!("- {}\n", escaped(item))).collect(),
        Block::Section(section) => {
            format!("## {}\n\n{}", escaped(&section.title), blocks(&section.blocks))
        }
        Block::Fold(title, inner) => format!("### {}\n\n{}", escaped(title), blocks(inner)),
        Block::Chain(derivation) => self::block(&Block::steps(derivation)),
        Block::Advice(inner) => blocks(inner),
        Block::Table(rows) => {
            let Some((head, body)) = rows.split_first() else { return String::new() };
            table(head.iter().map(String::as_str).collect(), body.iter().cloned())
        }
        Block::Code(lines) => {
            let runs = lines.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len);
            let fence = "`".repeat(runs.fold(2, usize::max) + 1);
            format!(
                "{fence}text\n{}\n{fence}\n",
                lines.iter().map(|line| printable(line)).join("\n")
            )
        }
    }
}

pub(crate) fn blocks(blocks: &[Block]) -> String {
    blocks.iter().map(block).filter(|text| !text.is_empty()).join("\n")
}

fn table(header: Vec<&str>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rule = format!("|{}\n", "---|".repeat(header.len()));
    let rows =
        rows.map(|row| format!("| {} |\n", row.iter().map(|cell| escaped(cell)).join(" | ")));
    format!(
        "| {} |\n{rule}{}",
        header.into_iter().map(escaped).join(" | "),
        rows.collect::<String>()
    )
}

pub(crate) fn report(explanation: &[Block], checked: &Checked) -> String {
    let listing = |Listing { heading, entries }: Listing| {
        let row = |it: Entry| vec![it.name, it.verdict, it.remarks.join("; ")];
        format!(
            "### {heading}\n\n{}",
            table(vec!["Of", "Verdict", "Remark"], entries.into_iter().map(row))
        )
    };
    let summary =
        explain::listings(&checked.report, &checked.algebra.language).map(listing).join("\n");
    let ending = explain::advice(checked)
        .into_iter()
        .chain([explain::reason(checked)])
        .map(Block::Paragraph);
    format!("{}\n## Summary\n\n{summary}\n{}", blocks(explanation), blocks(&ending.collect_vec()))
}

pub(crate) fn grid(grid: &Grid) -> String {
    let header = ["Algebra"].into_iter().chain(grid.columns.iter().map(String::as_str)).collect();
    let rows = grid.lines.iter().map(|line| {
        [&line.name]
            .into_iter()
            .chain(line.entries.iter().map(|entry| &entry.text))
            .cloned()
            .collect()
    });
    format!(
        "{}\n{}",
        table(header, rows),
        blocks(&[Block::paragraph(&grid.caption), Block::Items(grid.sentences())])
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_escaped_and_a_list_marker_only_where_it_would_be_one() {
        assert_eq!(escaped("<a | *b*> & [c]"), r"&lt;a \| \*b\*&gt; &amp; \[c\]");
        assert_eq!(
            ["- a - b", "12. a.", "a 1. b"].map(escaped),
            [r"\- a - b", r"12\. a.", "a 1. b"]
        );
    }

    #[test]
    fn a_fence_is_longer_than_any_in_the_code() {
        assert_eq!(block(&Block::code("````")), "`````text\n````\n`````\n");
    }
}
