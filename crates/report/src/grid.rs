//! Tables before they have a format: the paper's Table 2, and the matrix of all verdicts.

use crate::block::{Tone, listed};
use crate::checked::Checked;
use crate::explain;
use eacheck_algebra::{Answer, Law, Property, Setting, Subject, VerdictKind};
use eacheck_check::{Cell, Row};
use eacheck_evidence::{Labels, Report};
use itertools::Itertools;

pub(crate) struct Grid {
    /// The columns after the algebra's name.
    pub columns: Vec<String>,
    pub lines: Vec<Line>,
    /// The bound, and what the entries mean.
    pub caption: String,
    /// Each with the cell that it is about.
    pub remarks: Vec<(String, String)>,
}

pub(crate) struct Line {
    pub name: String,
    pub size: usize,
    pub entries: Vec<Entry>,
}

pub(crate) struct Entry {
    /// For a reader.
    pub text: String,
    /// For a program.
    pub word: &'static str,
    /// The size to which it is known, if that is not every size.
    pub bound: Option<usize>,
    pub is_scope_only: bool,
    pub tone: Tone,
    /// The verdict that explains it.
    pub subject: Option<Subject>,
}

impl Grid {
    pub fn comparison(rows: &[Row]) -> Grid {
        let columns = ["Lift coercions", "Adaptable to type erasure", "Multiple effect variables"];
        let subjects = [Some(Setting::Lift), Some(Setting::Erasure), None]
            .map(|setting| setting.map(Subject::Setting));
        let line = |row: &Row| {
            Line::new(
                &row.report,
                row.cells()
                    .into_iter()
                    .zip(subjects)
                    .map(|(cell, subject)| tick(cell, subject))
                    .collect(),
            )
        };
        let remarks = rows.iter().flat_map(|row| {
            let remarks = row
                .cells()
                .into_iter()
                .zip(columns)
                .filter_map(|(cell, column)| Some((column, cell.remark.as_ref()?)));
            remarks.map(|(column, remark)| {
                (format!("{}, {}", row.report.name, column.to_lowercase()), remark.clone())
            })
        });
        let lines = rows.iter().map(line).collect_vec();
        let is_bounded =
            lines.iter().flat_map(|line| &line.entries).any(|entry| entry.bound.is_some());
        let meaning = match is_bounded {
            true => {
                "A tick with a size is known up to that size; any other is proved for every size"
            }
            false => "Each tick is proved for every size",
        };
        let caption = format!(
            "{}. {meaning}. {} Variants are compared up to the bound.",
            bound(&lines),
            labels(&lines)
        );
        Grid {
            columns: columns.map(String::from).into(),
            lines,
            caption,
            remarks: remarks.collect(),
        }
    }

    /// The remarks in full.
    pub fn sentences(&self) -> Vec<String> {
        self.remarks.iter().map(|(cell, remark)| format!("{cell}: {remark}.")).collect()
    }

    pub fn matrix(all: &[Checked]) -> Grid {
        let subjects = || {
            Subject::all().filter(|subject| !matches!(subject, Subject::Property(Property::Law(_))))
        };
        let line = |Checked { report, .. }: &Checked| {
            let entries = [weakest_law(report)]
                .into_iter()
                .chain(subjects())
                .map(|subject| verdict(report, subject));
            Line::new(report, entries.collect())
        };
        let lines = all.iter().map(line).collect_vec();
        let caption = format!(
            "{}. An entry with a size is known up to that size; proved and safe without one are for every size. {}",
            bound(&lines),
            labels(&lines)
        );
        let columns =
            ["laws"].into_iter().chain(subjects().map(Subject::name)).map(String::from).collect();
        Grid { columns, lines, caption, remarks: Vec::new() }
    }
}

impl Line {
    fn new(report: &Report, entries: Vec<Entry>) -> Line {
        Line { name: report.name.clone(), size: report.scope.size, entries }
    }
}

fn bound(lines: &[Line]) -> String {
    match lines.iter().map(|line| line.size).all_equal_value() {
        Ok(size) => format!("Checked up to size {size} over each scope's labels"),
        Err(_) => format!(
            "Checked up to size {}, in the order of the rows, over each scope's labels",
            listed(lines.iter().map(|line| line.size))
        ),
    }
}

fn labels(lines: &[Line]) -> &'static str {
    match lines.iter().flat_map(|line| &line.entries).any(|entry| entry.is_scope_only) {
        true => {
            "What is marked (scope) is known for those labels only; other safety claims are for any labels."
        }
        false => "Each safety claim is for any labels.",
    }
}

/// The law whose verdict stands for all four.
fn weakest_law(report: &Report) -> Subject {
    let order =
        [VerdictKind::Violated, VerdictKind::Unknown, VerdictKind::Holds, VerdictKind::Proved];
    let laws = Law::ALL.iter().map(|&law| Subject::Property(Property::Law(law)));
    let weakest = laws.min_by_key(|&law| {
        (order.iter().position(|&kind| kind == report.kind(law)), report.labels(law))
    });
    weakest.unwrap_or(Subject::Property(Property::Law(Law::Unit)))
}

fn qualified(text: &str, bound: Option<usize>, is_scope_only: bool) -> String {
    let bound = bound.map(|size| format!(" ≤{size}")).unwrap_or_default();
    format!("{text}{bound}{}", if is_scope_only { " (scope)" } else { "" })
}

fn tick(cell: &Cell, subject: Option<Subject>) -> Entry {
    let (mark, word, tone) = match cell.answer {
        Answer::Yes(()) => ("✓", "yes", Tone::Good),
        Answer::No => ("✗", "no", Tone::Bad),
        Answer::Unknown => ("?", "unknown", Tone::Doubtful),
    };
    let Cell { bound, is_scope_only, .. } = *cell;
    Entry { text: qualified(mark, bound, is_scope_only), word, bound, is_scope_only, tone, subject }
}

fn verdict(report: &Report, subject: Subject) -> Entry {
    let (word, bound) = (report.kind(subject).name(), report.bound(subject));
    let is_scope_only =
        report.labels(subject).is_some_and(|it| it.within(report.scope.closed) == Labels::Scope);
    Entry {
        text: qualified(word, bound, is_scope_only),
        is_scope_only,
        word,
        bound,
        tone: explain::verdict(report, subject).1,
        subject: Some(subject),
    }
}
