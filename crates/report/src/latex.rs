//! LaTeX fragments for pdflatex. A table needs booktabs, and nothing else needs a package.

use crate::Checked;
use crate::block::{Block, Tone};
use crate::explain;
use crate::grid::Grid;
use eacheck_algebra::printable;
use eacheck_evidence::{Labels, Verdict};
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

/// Each symbol, followed by its command in math mode.
const SYMBOLS: &str = r"~\sim ∼\sim <{<} >{>} |{|} $\$ ∪\cup ∩\cap ⊔\sqcup ⊓\sqcap ⊎\uplus ⊙\odot ⊕\oplus ⊗\otimes ⊖\ominus
    ⧀\preceq ≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ⊑\sqsubseteq ⊆\subseteq ∈\in ⌈\lceil ⌉\rceil ⌊\lfloor ⌋\rfloor ⟨\langle
    ⟩\rangle ⊢\vdash ⊤\top ⊥\bot ∅\emptyset ∞\infty ∀\forall ∃\exists ¬\neg ∧\wedge ∨\vee →\rightarrow ←\leftarrow
    ⇒\Rightarrow ↑\uparrow ↓\downarrow ×\times ✗\times ·\cdot ∘\circ •\bullet ∙\bullet ⋆\star ∗\ast ⋄\diamond ▷\triangleright
    ◁\triangleleft ∖\setminus −{-} …\ldots ∣\mid ∥\parallel †\dagger ′{'} ℓ\ell α\alpha β\beta γ\gamma δ\delta ε\varepsilon
    ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi
    ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega";

/// Combining accents, and their commands.
const ACCENTS: [(char, char); 10] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{308}', '"'),
    ('\u{30A}', 'r'),
    ('\u{30C}', 'v'),
    ('\u{327}', 'c'),
];

/// Text that LaTeX prints as it is. A character that it has no glyph for shows as its code point.
fn escaped(text: &str) -> String {
    printable(text).chars().map(character).collect::<String>().replace("--", "-{}-")
}

fn character(c: char) -> String {
    let parts = c.nfd().collect_vec();
    let accent =
        ACCENTS.iter().find(|(mark, _)| parts[1..] == [*mark] && parts[0].is_ascii_alphabetic());
    match (c, SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c)), accent) {
        (_, Some(command), _) => format!("\\ensuremath{{{command}}}"),
        (_, _, Some((_, command))) => format!("\\{command}{{{}}}", parts[0]),
        ('\\', ..) => "\\textbackslash{}".into(),
        ('^', ..) => "\\^{}".into(),
        ('&' | '%' | '#' | '_' | '{' | '}', ..) => format!("\\{c}"),
        // A line break would take the first two as its options, and the last forms ligatures.
        ('[' | ']' | '*' | '`', ..) => format!("{{{c}}}"),
        ('"', ..) => "\\texttt{\"}".into(),
        ('✓', ..) => "\\checkmark{}".into(),
        ('ß' | 'ø' | 'Ø' | 'æ' | 'Æ' | 'ł' | 'Ł' | '–' | '—' | '‘' | '’' | '“' | '”', ..) => {
            c.into()
        }
        _ if c.is_ascii() => c.into(),
        _ => format!("{{[}}U+{:04X}{{]}}", c as u32),
    }
}

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => format!("\\subsection*{{{}}}\n", escaped(title)),
        Block::Paragraph(text) => format!("{}\n", escaped(text)),
        Block::Section(section) => {
            format!("\\subsubsection*{{{}}}\n{}", escaped(&section.title), blocks(&section.blocks))
        }
        Block::Fold(title, inner) => {
            format!("\\noindent\\emph{{{}.}}\n{}", escaped(title), blocks(inner))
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

pub(crate) fn blocks(blocks: &[Block]) -> String {
    blocks.iter().map(block).join("\n")
}

const TICK: &str = "\\providecommand{\\checkmark}{\\ensuremath{\\surd}}\n";

/// Defines what a document without amsthm lacks.
const ENVIRONMENTS: &str = r"\ifcsname lemma\endcsname\else\newtheorem{lemma}{Lemma}\fi
\ifcsname proof\endcsname\else\newenvironment{proof}{\par\noindent\emph{Proof.}\ }{\par\medskip}\fi
";

/// For an appendix: what fails, then each proof as a lemma.
pub(crate) fn reports(all: &[Checked], verbose: bool) -> String {
    format!(
        "{TICK}{ENVIRONMENTS}\n{}",
        all.iter().map(|checked| report(checked, verbose)).join("\n")
    )
}

fn report(checked: &Checked, verbose: bool) -> String {
    let report = &checked.report;
    let mut explanation = explain::report(checked, verbose);
    explanation
        .retain(|block| !matches!(block, Block::Section(section) if section.tone == Tone::Good));
    let summary = eacheck_algebra::Subject::all()
        .map(|it| format!("{}: {}", it.name(), explain::verdict(report, it).0))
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
            blocks(&explain::argument(report, property, proof)),
        );
        Some(format!(
            "\n\\begin{{lemma}}[{name}]\n{claim}\n\\end{{lemma}}\n\\begin{{proof}}\n{argument}\\end{{proof}}\n"
        ))
    };
    blocks(&explanation) + &report.verdicts().filter_map(lemma).join("")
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
        .map(|it| {
            row([&*it.name].into_iter().chain(it.entries.iter().map(|it| &*it.text)).collect())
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
    lines.join("\n") + "\n"
}
