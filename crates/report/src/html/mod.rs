//! One self-contained page: no script, no network. maud escapes all text.

mod picture;

use crate::block::{Block, Section, Tone};
use crate::checked::Checked;
use crate::explain;
use crate::grid::Grid;
use eacheck_algebra::{Property, Subject, printable};
use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) fn page(grids: &[Grid], all: &[Checked]) -> String {
    let title = match all {
        [only] => format!("Verdicts on {}", printable(&only.report.name)),
        _ => "Effect algebras compared".into(),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · eacheck" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (title) }
                @for grid in grids { (table(grid)) }
                @for (number, checked) in all.iter().enumerate() { (article(number, checked)) }
            }
        }
    };
    page.into_string() + "\n"
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Plain => "plain",
    }
}

fn anchor(algebra: usize, subject: Option<Subject>) -> String {
    format!(
        "a{}{}",
        algebra + 1,
        subject.map_or(String::new(), |subject| format!("-{}", subject.name()))
    )
}

fn table(grid: &Grid) -> Markup {
    html! {
        div.scroll {
            table.summary {
                thead { tr { th scope="col" { "Algebra" } @for column in &grid.columns { th scope="col" { (column) } } } }
                tbody {
                    @for (number, line) in grid.lines.iter().enumerate() {
                        tr {
                            th scope="row" { a href={ "#" (anchor(number, None)) } { (printable(&line.name)) } }
                            @for (entry, column) in line.entries.iter().zip(&grid.columns) {
                                td.setting[matches!(entry.subject, Some(Subject::Setting(_)))] data-column=(column) { a.verdict.(class(entry.tone)) href={ "#" (anchor(number, entry.subject)) } { (entry.text) } }
                            }
                        }
                    }
                }
            }
        }
        p.caption { (grid.caption) }
        @for remark in grid.sentences() { p.caption { (prose(&remark)) } }
    }
}

fn article(number: usize, checked: &Checked) -> Markup {
    let report = &checked.report;
    let sections: Vec<Section> = (explain::report(checked, true).into_iter())
        .filter_map(|block| if let Block::Section(section) = block { Some(section) } else { None })
        .collect();
    let unexplained = Subject::all()
        .filter(|subject| !sections.iter().any(|section| section.subjects.contains(subject)));
    let rules = report
        .algebra
        .rules
        .iter()
        .map(|(name, rule)| vec![name.clone(), rule.clone()])
        .collect::<Vec<_>>();
    html! {
        article id=(anchor(number, None)) {
            h2 { (printable(&report.name)) }
            p.result.(class(explain::Outcome::of(checked).word().1)) { (printable(&explain::reason(checked))) }
            @if let Some(description) = &report.description { p { (printable(description)) } }
            p.caption { (printable(&crate::block::sentence(&explain::extent(checked)))) }
            @if let Some(added) = explain::added_labels(report) { (block(&added)) }
            @if !rules.is_empty() { (block(&Block::Code(crate::block::aligned(&rules)))) }
            @for picture in checked.pictures.iter().filter(|picture| picture.about.is_none()) { (picture::figure(picture)) }
            @for part in &sections { (section(number, checked, part)) }
            ul.rest { @for subject in unexplained { li id=(anchor(number, Some(subject))) { (prose(&explain::plain_verdict(checked, subject))) } } }
            @for note in &report.notes { p.caption { "Note: " (printable(note)) "." } }
            @if let Some(advice) = explain::advice(checked) { p { (printable(&advice)) } }
        }
    }
}

fn section(number: usize, checked: &Checked, section: &Section) -> Markup {
    let is_about =
        |condition| section.subjects.contains(&Subject::Property(Property::Condition(condition)));
    let anchors = html! { @for &subject in &section.subjects { span.anchor id=(anchor(number, Some(subject))) {} } };
    let blocks = html! { @for part in &section.blocks { (block(part)) } };
    html! {
        section.(class(section.tone)) {
            // A link to something inside a closed fold opens it.
            @if section.tone == Tone::Good {
                details { summary { (printable(&section.title)) } (anchors) (blocks) }
            } @else {
                (anchors) h3 { (printable(&section.title)) } (blocks)
            }
            @for picture in checked.pictures.iter().filter(|picture| picture.about.is_some_and(is_about)) { (picture::figure(picture)) }
        }
    }
}

fn block(part: &Block) -> Markup {
    html! {
        @match part {
            Block::Title(text) | Block::Paragraph(text) => p { (prose(text)) },
            Block::Code(lines) => pre { @for line in lines { (printable(line)) "\n" } },
            Block::Chain(derivation) => (block(&Block::steps(derivation))),
            Block::Advice(blocks) => @for inner in blocks { (block(inner)) },
            Block::Items(items) => ul { @for item in items { li { (prose(item)) } } },
            Block::Table(rows) => table.model {
                @for (number, row) in rows.iter().enumerate() {
                    tr { @for (place, cell) in row.iter().enumerate() {
                        @if number == 0 || place == 0 { th { (printable(cell)) } } @else { td { (printable(cell)) } }
                    } }
                }
            },
            Block::Fold(title, blocks) | Block::Section(Section { title, blocks, .. }) => {
                details { summary { (printable(title)) } @for inner in blocks { (block(inner)) } }
            }
        }
    }
}

/// A sentence of ours, with what it has between backticks as code.
fn prose(text: &str) -> Markup {
    let text = printable(text);
    let is_paired = text.matches('`').count().is_multiple_of(2);
    let parts = text.split(|character| is_paired && character == '`');
    html! { @for (place, part) in parts.enumerate() { @if place % 2 == 1 { code { (part) } } @else { (part) } } }
}
