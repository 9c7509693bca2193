//! Stuck programs, typing derivations and traces in words.

use super::words::{calculus, quoted};
use crate::block::{Block, Section, Tone, aligned, listed};
use crate::checked::Checked;
use eacheck_algebra::{Algebra, Setting, Subject};
use eacheck_calculus::{Fact, Step, Typing};
use eacheck_evidence::{Report, StuckProgram};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

/// No stuck program takes nearly so many reductions.
const TRACED: usize = 1_000;

/// Each distinct stuck program, with the settings that share it.
fn shared(report: &Report) -> Vec<(&StuckProgram, Vec<Setting>)> {
    let mut programs: IndexMap<&str, (_, Vec<_>)> = IndexMap::new();
    for (&setting, safety) in &report.settings {
        if let Some(stuck) = safety.stuck_program() {
            programs.entry(&stuck.program).or_insert((stuck, Vec::new())).1.push(setting);
        }
    }
    programs.into_values().collect()
}

/// The path and the text of each stuck program, for paths that start with `prefix`.
pub fn program_files<'a>(report: &'a Report, prefix: &str) -> Vec<(String, &'a str)> {
    shared(report)
        .into_iter()
        .map(|(stuck, settings)| (path(prefix, settings[0]), &*stuck.program))
        .collect()
}

fn path(prefix: &str, setting: Setting) -> String {
    format!("{prefix}-{setting}.ea")
}

pub(crate) fn unsafe_settings(checked: &Checked, verbose: bool) -> Vec<Section> {
    let section = |(stuck, settings): (&StuckProgram, Vec<Setting>)| {
        let setting = settings[0];
        let mut blocks = vec![
            Block::Paragraph(format!(
                "With {} this program has the empty effect, and gets stuck:",
                calculus(setting)
            )),
            Block::code(&stuck.program),
            Block::paragraph(&stuck.reason),
        ];
        blocks.push(Block::Advice(how_to_run(checked, setting).into()));
        blocks.extend(
            details(&checked.algebra, stuck, setting).filter(|_| verbose).into_iter().flatten(),
        );
        let subjects = settings.iter().copied().map(Subject::Setting).collect();
        let is_required = settings.iter().any(|it| checked.report.require.contains(it));
        Section {
            title: format!(
                "Unsafe: {}{}",
                listed(&settings),
                if is_required { "" } else { " (not required)" }
            ),
            tone: Tone::Bad,
            subjects,
            blocks,
        }
    };
    shared(&checked.report).into_iter().map(section).collect()
}

fn how_to_run(checked: &Checked, setting: Setting) -> [Block; 2] {
    let (lead, program) = match &checked.saved_as {
        Some(prefix) => ("To run it:", quoted(&path(prefix, setting))),
        None => ("To run it, save it (--save-programs DIR does), then:", "stuck.ea".into()),
    };
    let flag = if setting.is_erased() { " --erased" } else { "" };
    [
        Block::paragraph(lead),
        Block::Code(vec![format!(
            "eacheck run {program} --algebra {}{flag}",
            quoted(&checked.report.file)
        )]),
    ]
}

fn details(algebra: &Algebra, stuck: &StuckProgram, setting: Setting) -> Option<[Block; 2]> {
    let replay = stuck.replay(algebra).ok()?;
    let mut steps = replay.run(setting, TRACED).1;
    steps.push(Step { rule: "stuck", description: stuck.reason.clone() });
    Some([
        Block::Fold("Typing derivation".into(), derivation(algebra, &replay.typing().ok()?)),
        Block::Fold("Trace".into(), vec![trace(&steps)]),
    ])
}

pub(crate) fn trace(steps: &[Step]) -> Block {
    let row = |(number, step): (usize, &Step)| {
        vec![number.to_string(), step.rule.into(), step.description.clone()]
    };
    Block::Code(aligned(&(1..).zip(steps).map(row).collect_vec()))
}

/// The conclusion first and premises indented, then the algebra facts that the numbers refer to.
pub(crate) fn derivation(algebra: &Algebra, typing: &Typing) -> Vec<Block> {
    let (mut facts, mut lines) = (IndexSet::<&Fact>::new(), Vec::new());
    let mut stack = vec![(0, typing)];
    while let Some((depth, step)) = stack.pop() {
        let numbers = step.facts.iter().map(|fact| facts.insert_full(fact).0 + 1).unique();
        let uses = numbers.map(|number| format!("  ({number})")).join("");
        let (expr, type_, effect) = (
            step.expr.outline(&algebra.notation),
            algebra.show(&step.type_),
            algebra.show(&step.effect),
        );
        lines.push(format!(
            "{}{}  ⊢ {expr} : {type_} | {effect}{uses}",
            "  ".repeat(depth.min(40)),
            step.rule
        ));
        stack.extend(step.premises.iter().rev().map(|premise| (depth + 1, premise)));
    }
    let fact = |(number, fact): (usize, &Fact)| {
        let [part, rest, whole] =
            [&fact.part, &fact.rest, &fact.whole].map(|effect| algebra.show(effect));
        vec![
            format!("({number})"),
            format!("{part} ⧀ {whole}"),
            format!("since ({part}) ⊙ ({rest}) ~ {whole}"),
        ]
    };
    vec![
        Block::Code(lines),
        Block::paragraph("Algebra facts:"),
        Block::Code(aligned(&(1..).zip(facts).map(fact).collect_vec())),
    ]
}
