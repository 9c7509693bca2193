//! CSV: plain words in the cells, and the bound in columns of its own.

use crate::grid::Grid;
use eacheck_algebra::printable;
use itertools::Itertools;

/// A spreadsheet would run a cell that starts like a formula.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

pub(crate) fn grid(grid: &Grid) -> String {
    let header = [
        &["Algebra".to_owned()],
        &grid.columns[..],
        &["Size".into(), "Known only to that size".into(), "Known only for the scope".into()],
    ]
    .concat();
    let rows = grid.lines.iter().map(|line| {
        let bounded =
            grid.columns.iter().zip(&line.entries).filter(|(_, entry)| entry.bound.is_some());
        let narrow =
            grid.columns.iter().zip(&line.entries).filter(|(_, entry)| entry.is_scope_only);
        let words = line.entries.iter().map(|entry| entry.word.to_owned());
        [inert(&line.name)]
            .into_iter()
            .chain(words)
            .chain([
                line.size.to_string(),
                bounded.map(|column| column.0).join("; "),
                narrow.map(|column| column.0).join("; "),
            ])
            .collect()
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing rows of one length to memory cannot fail.
    [header].into_iter().chain(rows).for_each(|row| _ = writer.write_record(row));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_that_starts_like_a_formula_is_quoted() {
        assert_eq!(["=1", " @a", "-a", "a=1"].map(inert), ["'=1", "' @a", "'-a", "a=1"]);
    }
}
