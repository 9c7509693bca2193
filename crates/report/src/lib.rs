//! Results as text, JSON, Markdown, LaTeX, CSV or HTML. Nothing here knows how they were found.
//!
//! A report is first put into words, as a list of [`blocks`](block::Block), and each format then
//! lays those out and escapes them. So users' text is escaped in one place for each format.

mod answers;
mod block;
mod checked;
mod conformance;
mod csv;
mod expectations;
mod explain;
mod format;
mod grid;
mod html;
mod json;
mod latex;
mod markdown;
mod repairs;
mod run;
mod text;

pub use answers::{error_line, reply, reply_line, verification};
pub use checked::Checked;
pub use conformance::{case, case_to_ask, conformance};
pub use expectations::{Asked, Tested, tests};
pub use explain::program_files;
pub use format::Format;
pub use latex::missing_from_latex;
pub use repairs::repairs;
pub use run::{Run, run};
pub use text::tally;

use eacheck_check::Row;
use grid::Grid;
use itertools::Itertools;

/// The result of `eacheck check`. `verbose` adds proofs, typing derivations and traces.
pub fn reports(all: &[Checked], format: Format, verbose: bool) -> String {
    let explained = |verbose| all.iter().map(move |checked| explain::report(checked, verbose));
    match format {
        Format::Text => explained(verbose)
            .zip(all)
            .map(|(blocks, checked)| text::blocks(&blocks) + &text::summary(checked))
            .join("\n"),
        Format::Markdown => explained(verbose)
            .zip(all)
            .map(|(blocks, checked)| markdown::report(&blocks, checked))
            .join("\n"),
        Format::Latex => latex::reports(all, verbose),
        Format::Json => json::reports(all),
        Format::Csv => csv::grid(&Grid::matrix(all)),
        Format::Html => html::page(&[Grid::matrix(all)], all),
    }
}

/// The result of `eacheck table`. `all` has the algebra of each row.
pub fn table(rows: &[Row], all: &[Checked], format: Format, conditions: bool) -> String {
    let grid = if conditions { Grid::matrix(all) } else { Grid::comparison(rows) };
    match format {
        Format::Text => text::grid(&grid),
        Format::Markdown => markdown::grid(&grid),
        Format::Latex => latex::grid(&grid),
        Format::Json => json::rows(rows),
        Format::Csv => csv::grid(&grid),
        Format::Html if conditions => html::page(&[grid], all),
        Format::Html => html::page(&[grid, Grid::matrix(all)], all),
    }
}
