//! LaTeX fragments for pdflatex. A table needs booktabs, and a few symbols need amssymb.

mod characters;
mod symbols;

pub use characters::missing_from_latex;

use crate::block::{Block, Tone};
use crate::checked::Checked;
use crate::explain;
use crate::grid::Grid;
use characters::{escaped, needs_amssymb};
use eacheck_evidence::{Labels, Verdict};
use itertools::Itertools;

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => format!("\\subsection*{{{}}}\n", escaped(title)),
        Block::Paragraph(text) => format!("{}\n", escaped(text)),
        Block::Section(section) => {
            format!(
                "\\subsubsection*{{{}}}\n{}",
                escaped(&section.title),
                sequence(&section.blocks)
            )
        }
        Block::Fold(title, inner) => {
            format!("\\noindent\\emph{{{}.}}\n{}", escaped(title), sequence(inner))
        }
        Block::Items(items) if items.is_empty() => String::new(),
        Block::Items(items) => {
            let items: String =
                items.iter().map(|item| format!("  \\item {}\n", escaped(item))).collect();
            format!("\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}\n")
        }
        Block::Table(rows) => {
            let line = |row: &Vec<String>| {
                format!("{} \\\\", row.iter().map(|cell| escaped(cell)).join(" & "))
            };
            let Some((head, body)) = rows.split_first() else { return String::new() };
            let (columns, body) =
                ("c".repeat(head.len().saturating_sub(1)), body.iter().map(line).join("\n"));
            format!(
                "\\begin{{center}}\\begin{{tabular}}{{l|{columns}}}\n{}\\hline\n{body}\n\\end{{tabular}}\\end{{center}}\n",
                line(head)
            )
        }
        Block::Code(lines) => {
            let lines: String = lines
                .iter()
                .map(|line| format!("\\mbox{{}}{}\\par\n", escaped(line).replace(' ', "\\ ")))
                .collect();
            format!(
                "\\begin{{flushleft}}\\ttfamily\\footnotesize\\frenchspacing\n{lines}\\end{{flushleft}}\n"
            )
        }
    }
}

fn sequence(blocks: &[Block]) -> String {
    blocks.iter().map(block).join("\n")
}

pub(crate) fn blocks(blocks: &[Block]) -> String {
    let body = sequence(blocks);
    with_needs(if body.contains("\\checkmark") { format!("{TICK}{body}") } else { body })
}

/// A fragment cannot load a package, so it names it.
fn with_needs(fragment: String) -> String {
    if needs_amssymb(&fragment) {
        return format!("% Needs the amssymb package.\n{fragment}");
    }
    fragment
}

const TICK: &str = "\\providecommand{\\checkmark}{\\ensuremath{\\surd}}\n";

/// Defines what a document without amsthm lacks.
const ENVIRONMENTS: &str = r"\ifcsname lemma\endcsname\else\newtheorem{lemma}{Lemma}\fi
\ifcsname proof\endcsname\else\newenvironment{proof}{\par\noindent\emph{Proof.}\ }{\par\medskip}\fi
";

/// For an appendix: what fails, then each proof as a lemma.
pub(crate) fn reports(all: &[Checked], verbose: bool) -> String {
    let body = all.iter().map(|checked| report(checked, verbose)).join("\n");
    with_needs(format!("{TICK}{ENVIRONMENTS}\n{body}"))
}

fn report(checked: &Checked, verbose: bool) -> String {
    let report = &checked.report;
    let mut explanation = explain::report(checked, verbose);
    explanation
        .retain(|block| !matches!(block, Block::Section(section) if section.tone == Tone::Good));
    explanation.extend(explain::safe_settings(checked, true).into_iter().map(Block::Section));
    let summary = eacheck_algebra::Subject::all()
        .map(|subject| {
            format!(
                "{}: {}",
                subject.name(),
                explain::summary(&checked.report, &checked.algebra.language, subject).0
            )
        })
        .join("; ");
    explanation.push(Block::Paragraph(format!("Verdicts. {summary}.")));
    let lemma = |(property, verdict): (_, &Verdict)| {
        let Verdict::Proved { labels, proof } = verdict else { return None };
        let labels = match labels {
            Labels::Any => labels.to_string(),
            Labels::Scope => format!("the labels {} only", report.scope.labels.join(", ")),
        };
        let claim = format!(
            "In {}, for effects of every size over {labels}: {}.",
            report.name,
            explain::statement(report, property)
        );
        let (name, claim, argument) = (
            escaped(&explain::name(property)),
            escaped(&claim),
            sequence(&explain::argument(checked, property, proof)),
        );
        Some(format!(
            "\n\\begin{{lemma}}[{name}]\n{claim}\n\\end{{lemma}}\n\\begin{{proof}}\n{argument}\\end{{proof}}\n"
        ))
    };
    sequence(&explanation) + &report.verdicts().filter_map(lemma).join("")
}

pub(crate) fn grid(grid: &Grid) -> String {
    let row =
        |cells: Vec<&str>| format!("    {} \\\\\n", cells.into_iter().map(escaped).join(" & "));
    let heading = |column: &String| {
        let lines = textwrap::wrap(column, 16).iter().map(|line| escaped(line)).collect_vec();
        if lines.len() == 1 {
            lines.concat()
        } else {
            format!("\\shortstack{{{}}}", lines.join("\\\\"))
        }
    };
    let header = grid.columns.iter().map(heading).join(" & ");
    let rows: String = grid
        .lines
        .iter()
        .map(|line| {
            row([&*line.name]
                .into_iter()
                .chain(line.entries.iter().map(|entry| &*entry.text))
                .collect())
        })
        .collect();
    let caption = escaped(&[&grid.caption].into_iter().chain(&grid.remarks).join(" "));
    let narrow =
        if grid.columns.len() > 4 { "\\scriptsize\\setlength{\\tabcolsep}{2pt}" } else { "" };
    let alignment = "c".repeat(grid.columns.len());
    let lines = [
        "% Needs the booktabs package.",
        TICK.trim_end(),
        r"\begin{table}[ht]",
        &format!(r"  \centering{narrow}"),
        &format!(r"  \caption{{{caption}}}\smallskip"),
        // A table that is wider than the text then sticks out evenly.
        r"  \makebox[\linewidth]{%",
        &format!(r"  \begin{{tabular}}{{l{alignment}}}"),
        r"    \toprule",
        &format!(r"    Algebra & {header} \\"),
        r"    \midrule",
        rows.trim_end(),
        r"    \bottomrule",
        r"  \end{tabular}}",
        r"\end{table}",
    ];
    with_needs(lines.join("\n") + "\n")
}
