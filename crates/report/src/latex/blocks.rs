//! Blocks as LaTeX. What is addressed to the user of the tool is left out.

use super::characters::escaped;
use super::math::Typesetter;
use crate::block::Block;
use eacheck_evidence::Derivation;
use itertools::Itertools;

impl Typesetter {
    pub fn blocks(&self, blocks: &[Block]) -> String {
        blocks.iter().map(|block| self.block(block)).filter(|it| !it.is_empty()).join("\n")
    }

    fn block(&self, block: &Block) -> String {
        match block {
            Block::Advice(_) => String::new(),
            Block::Title(title) => format!("\\subsection*{{{}}}\n", escaped(title)),
            Block::Paragraph(text) => format!("{}\n", self.prose(text)),
            Block::Section(section) => {
                format!(
                    "\\subsubsection*{{{}}}\n{}",
                    escaped(&section.title),
                    self.blocks(&section.blocks)
                )
            }
            Block::Fold(title, inner) => {
                format!("\\noindent\\emph{{{}.}}\n{}", escaped(title), self.blocks(inner))
            }
            Block::Items(items) if items.is_empty() => String::new(),
            Block::Items(items) => {
                let items = items
                    .iter()
                    .map(|item| format!("  \\item {}\n", self.prose(&as_claim(item))))
                    .join("");
                format!("\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}\n")
            }
            Block::Table(rows) => self.table(rows),
            Block::Chain(derivation) => self.chain(derivation),
            Block::Code(lines) => code(lines),
        }
    }

    fn table(&self, rows: &[Vec<String>]) -> String {
        let line =
            |row: &Vec<String>| format!("{} \\\\", row.iter().map(|it| self.prose(it)).join(" & "));
        let Some((head, body)) = rows.split_first() else { return String::new() };
        let (columns, body) =
            ("c".repeat(head.len().saturating_sub(1)), body.iter().map(line).join("\n"));
        format!(
            "\\begin{{center}}\\begin{{tabular}}{{l|{columns}}}\n{}\\hline\n{body}\n\\end{{tabular}}\\end{{center}}\n",
            line(head)
        )
    }

    fn chain(&self, Derivation { from, steps }: &Derivation) -> String {
        let step = |step: &eacheck_evidence::Step| {
            format!("  \\sim & {} & \\effrule{{{}}}", self.effect(&step.to), escaped(&step.rule))
        };
        let steps = steps.iter().map(step).join(" \\\\\n");
        format!(
            "\\[ \\begin{{array}}{{r@{{\\;}}l@{{\\qquad}}l}}\n  & {} \\\\\n{steps}\n\\end{{array}} \\]\n",
            self.effect(from)
        )
    }
}

fn code(lines: &[String]) -> String {
    let line = |line: &String| format!("\\mbox{{}}{}\\par\n", escaped(line).replace(' ', "\\ "));
    let lines = lines.iter().map(line).join("");
    format!(
        "\\begin{{flushleft}}\\upshape\\ttfamily\\footnotesize\\frenchspacing\n{lines}\\end{{flushleft}}\n"
    )
}

/// The lemmas of a proof stand inside a lemma here.
fn as_claim(item: &str) -> String {
    let claim = item.strip_prefix("Lemma, ").and_then(|rest| rest.split_once(": "));
    claim.map_or(item.into(), |(about, said)| format!("Claim, on {about}: {said}"))
}
