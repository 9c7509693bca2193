//! JSON, for programs. Fields are only ever added.

use crate::checked::Checked;
use eacheck_algebra::{Answer, Subject, VerdictKind};
use eacheck_check::Row;
use eacheck_evidence::{FORMAT, Labels};
use serde::Serialize;
use serde_json::{Map, Value, json};

#[derive(Serialize)]
struct Document<T> {
    format: u32,
    #[serde(flatten)]
    body: T,
}

/// `body` with the format's version in front.
pub(crate) fn document(body: impl Serialize) -> String {
    harmless(serde_json::to_string_pretty(&Document { format: FORMAT, body }).unwrap_or_default())
}

/// The same on one line.
pub(crate) fn document_line(body: impl Serialize) -> String {
    line(Document { format: FORMAT, body })
}

pub(crate) fn line(value: impl Serialize) -> String {
    harmless(serde_json::to_string(&value).unwrap_or_default())
}

/// JSON lets some characters through that a terminal would obey.
fn harmless(text: String) -> String {
    let is_plain = |c: char| c == '\n' || c.is_ascii_graphic() || eacheck_algebra::is_printable(c);
    let mut escaped = String::with_capacity(text.len() + 1);
    text.chars().for_each(|c| {
        if is_plain(c) { escaped.push(c) } else { escaped += &format!("\\u{:04x}", c as u32) }
    });
    escaped + "\n"
}

pub(crate) fn reports(all: &[Checked]) -> String {
    document(json!({ "reports": all.iter().map(|checked| &checked.report).collect::<Vec<_>>() }))
}

pub(crate) fn rows(rows: &[Row]) -> String {
    document(json!({ "rows": rows.iter().map(row).collect::<Vec<_>>() }))
}

fn row(row: &Row) -> Value {
    let report = &row.report;
    let mut fields = json!({ "name": report.name, "file": report.file, "size": report.scope.size });
    let (mut bounds, mut remarks) = (Map::new(), Map::new());
    for (column, cell) in ["lift", "erasure", "multiple_variables"].into_iter().zip(row.cells()) {
        fields[column] = match cell.answer {
            Answer::Yes(()) => true.into(),
            Answer::No => false.into(),
            Answer::Unknown => Value::Null,
        };
        bounds.extend(cell.bound.map(|size| (column.into(), size.into())));
        remarks.extend(cell.remark.clone().map(|remark| (column.into(), remark.into())));
    }
    for (column, cell) in [("lift", &row.lift), ("erasure", &row.erasure)] {
        let labels = if cell.is_scope_only { Labels::Scope } else { Labels::Any };
        fields["labels"][column] = json!(cell.answer.yes().and(Some(labels)));
    }
    (fields["bounds"], fields["remarks"]) = (bounds.into(), remarks.into());
    for subject in Subject::all() {
        let group = match subject {
            Subject::Property(eacheck_algebra::Property::Law(_)) => "laws",
            Subject::Property(_) => "conditions",
            Subject::Setting(_) => "settings",
        };
        fields[group][subject.name()] = json!({ "verdict": report.kind(subject), "size": report.bound(subject), "labels": report.labels(subject) });
    }
    for (setting, safety) in report.settings.iter().filter(|(_, it)| it.kind() == VerdictKind::Safe)
    {
        fields["settings"][setting.name()]["assumes"] = json!(safety.assumes());
    }
    fields
}
