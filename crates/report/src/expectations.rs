//! The result of `eacheck test`, laid out like that of `cargo test`.

use crate::block::{Block, Tone, counted, listed};
use crate::checked::Checked;
use crate::format::Format;
use crate::{answers, explain, text};
use eacheck_algebra::{Subject, VerdictKind, printable};
use eacheck_check::Reply;
use itertools::Itertools;

/// A report beside what its file expects.
#[derive(Clone, Debug)]
pub struct Tested {
    pub checked: Checked,
    pub expect: Vec<(Subject, VerdictKind)>,
    pub asked: Vec<Asked>,
    /// Whether the expectations were just written.
    pub is_blessed: bool,
}

/// A question of `[expect]`, with the answer that the file expects and the one that it got.
#[derive(Clone, Debug)]
pub struct Asked {
    pub text: String,
    pub expected: bool,
    pub reply: Reply,
}

impl Tested {
    pub fn expects_nothing(&self) -> bool {
        self.expect.is_empty() && self.asked.is_empty()
    }

    /// The questions that did not get their answer.
    pub fn wrong_answers(&self) -> impl Iterator<Item = &Asked> {
        self.asked.iter().filter(|Asked { expected, reply, .. }| {
            !matches!((reply, expected), (Reply::Yes { .. }, true) | (Reply::No { .. }, false))
        })
    }

    /// The expectations that are not met.
    pub fn surprises(&self) -> Vec<(Subject, VerdictKind)> {
        let is_unmet = |&(subject, expected): &(Subject, VerdictKind)| {
            !expected.is_met_by(self.checked.report.kind(subject))
        };
        self.expect.iter().copied().filter(is_unmet).collect()
    }

    /// Where a verdict is better than the `unknown` or `uncertified` that the file expects.
    fn remark(&self) -> String {
        let better = |&(subject, expected): &(Subject, VerdictKind)| {
            let actual = self.checked.report.kind(subject);
            let is_open = matches!(expected, VerdictKind::Unknown | VerdictKind::Uncertified);
            (is_open && expected != actual && expected.is_met_by(actual))
                .then(|| format!("{} is now {actual}", subject.name()))
        };
        match self.expect.iter().filter_map(better).collect_vec() {
            none if none.is_empty() => String::new(),
            all => format!(" ({}; --bless would pin that)", listed(all)),
        }
    }

    fn has_failed(&self) -> bool {
        self.expects_nothing()
            || !self.surprises().is_empty()
            || self.wrong_answers().next().is_some()
    }
}

/// `broken` counts the files that gave an error instead of a report.
pub fn tests(all: &[Tested], broken: usize) -> String {
    let mark = |has_failed, word| {
        if has_failed { text::styled("FAILED", Tone::Bad) } else { text::styled(word, Tone::Good) }
    };
    let line = |tested: &Tested| {
        let result = mark(tested.has_failed(), if tested.is_blessed { "blessed" } else { "ok" });
        format!("test {} ... {result}{}\n", printable(&tested.checked.report.file), tested.remark())
    };
    let failures = all.iter().filter(|tested| tested.has_failed()).map(failure).collect_vec();
    let (passed, failed) = (all.len() - failures.len(), failures.len() + broken);
    let (count, lines) = (counted(all.len() + broken, "test"), all.iter().map(line).join(""));
    let result = mark(failed > 0, "ok");
    format!(
        "running {count}\n{lines}{}\ntest result: {result}. {passed} passed; {failed} failed\n",
        failures.concat()
    )
}

fn failure(tested: &Tested) -> String {
    let (report, surprises) = (&tested.checked.report, tested.surprises());
    let line = |&(subject, expected): &(Subject, VerdictKind)| {
        format!(
            "{}: expected {expected}, but it is {}\n",
            subject.name(),
            explain::verdict(report, subject).0.to_lowercase()
        )
    };
    let lines = match tested.expects_nothing() {
        true => "it has no expectations, so nothing was tested; --bless records today's verdicts\n"
            .into(),
        false => surprises.iter().map(line).join(""),
    };
    let explains = |section: &Subject| {
        surprises.iter().any(|(surprise, _)| match (surprise, section) {
            (Subject::Setting(setting), Subject::Property(need)) => setting.needs().contains(need),
            _ => surprise == section,
        })
    };
    let mut blocks = explain::report(&tested.checked, false);
    blocks.retain(
        |block| matches!(block, Block::Section(section) if section.subjects.iter().any(explains)),
    );
    let gap = if blocks.is_empty() { "" } else { "\n" };
    let verdicts = format!("{lines}{gap}{}", text::blocks(&blocks));
    let mut parts = Some(verdicts)
        .filter(|it| !it.is_empty())
        .into_iter()
        .chain(tested.wrong_answers().map(wrong_answer));
    format!("\n---- {} ----\n{}", printable(&report.file), parts.join("\n"))
}

fn wrong_answer(Asked { text, expected, reply }: &Asked) -> String {
    let (expected, reply) =
        (if *expected { "yes" } else { "no" }, answers::reply(reply, Format::Text));
    format!("{}: expected {expected}, but the answer is {reply}", printable(text))
}
