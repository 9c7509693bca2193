//! LaTeX fragments for pdflatex. A table needs booktabs, and a few symbols need amssymb.

mod blocks;
mod characters;
mod definition;
mod math;
mod prose;
mod results;
mod symbols;

pub use characters::missing_from_latex;

use crate::block::Block;
use crate::checked::Checked;
use crate::grid::Grid;
use characters::{escaped, needs_amssymb};
use eacheck_algebra::Algebra;
use itertools::Itertools;
use math::Typesetter;
use std::collections::HashSet;

const TICK: &str = "\\providecommand{\\checkmark}{\\ensuremath{\\surd}}\n";

/// The font of a label, a type or a word of the notation.
const NAMES: &str = "\\providecommand{\\effname}[1]{\\textnormal{\\textsf{#1}}}\n";

/// How rules are set, and what a document without amsthm lacks.
const ENVIRONMENTS: &str = r"\providecommand{\effrule}[1]{\textnormal{\textsc{#1}}}
\providecommand{\effinfer}[3]{\quad\mbox{$\displaystyle\frac{#2}{#3}\;\effrule{#1}$}\quad}
\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi
\ifcsname proposition\endcsname\else\newtheorem{proposition}{Proposition}\fi
\ifcsname lemma\endcsname\else\newtheorem{lemma}{Lemma}\fi
\ifcsname proof\endcsname\else\newenvironment{proof}{\par\noindent\emph{Proof.}\ }{\par\medskip}\fi
";

/// Blocks that speak of the effects of `algebra`.
pub(crate) fn blocks(algebra: &Algebra, blocks: &[Block]) -> String {
    let typesetter = Typesetter::new(algebra, &mut HashSet::new());
    with_needs(format!("{TICK}{NAMES}{}\n{}", typesetter.definitions(), typesetter.blocks(blocks)))
}

/// A fragment cannot load a package, so it names it.
fn with_needs(fragment: String) -> String {
    if needs_amssymb(&fragment) {
        return format!("% Needs the amssymb package.\n{fragment}");
    }
    fragment
}

/// For a paper: each algebra, its safety, and its lemmas.
pub(crate) fn reports(all: &[Checked], verbose: bool) -> String {
    let mut macros = HashSet::new();
    let report = |checked @ Checked { algebra, report, .. }: &Checked| {
        let typesetter = Typesetter::new(algebra, &mut macros);
        let title = format!("\\subsection*{{{}}}\n", escaped(&report.name));
        let description =
            report.description.iter().filter(|_| verbose).map(|it| escaped(it) + "\n");
        let parts = [typesetter.definitions(), title].into_iter().chain(description);
        parts
            .chain([typesetter.definition(algebra), typesetter.results(checked, verbose)])
            .join("\n")
    };
    with_needs(format!("{TICK}{NAMES}{ENVIRONMENTS}\n{}", all.iter().map(report).join("\n")))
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
    // What follows the first clause of a remark is rules or flags, which have no place in a paper.
    let remark = |(cell, remark): &(String, String)| {
        format!(" {cell}: {}.", remark.split([':', ';']).next().unwrap_or_default())
    };
    let caption = escaped(&format!("{}{}", grid.caption, grid.remarks.iter().map(remark).join("")));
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
