//! The three columns of the paper's Table 2, for any algebra.

use crate::check::{InternalError, check};
use crate::context::session::Options;
use crate::repair::erasable_variant;
use crate::repair::variant::{Objection, is_plain, is_variant};
use eacheck_algebra::{Algebra, Head, Kind, Setting, Term, limit};
use eacheck_calculus::Answer;
use eacheck_engine::{Limits, Oracle};
use eacheck_evidence::{Labels, RecordedFact, Report, Safety};

/// One algebra in a comparison.
#[derive(Clone, Debug)]
pub struct Row {
    pub report: Report,
    pub lift: Cell,
    pub erasure: Cell,
    pub multiple_variables: Cell,
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub answer: Answer,
    /// The size up to which a yes is known, unless it is known at every size.
    pub bound: Option<usize>,
    /// Whether a yes is known for the scope's labels only.
    pub is_scope_only: bool,
    /// What a reader would not guess from the answer.
    pub remark: Option<String>,
}

impl Row {
    /// In the order of the columns.
    pub fn cells(&self) -> [&Cell; 3] {
        [&self.lift, &self.erasure, &self.multiple_variables]
    }
}

impl Cell {
    fn new(answer: Answer, remark: String) -> Cell {
        Cell { answer, remark: Some(remark), ..Cell::default() }
    }

    /// Only a stuck program earns a cross: the conditions are sufficient, not necessary.
    fn of_safety(safety: Option<&Safety>) -> Cell {
        match safety {
            Some(Safety::Safe { size, labels, .. }) => Cell {
                answer: Answer::Yes(()),
                bound: *size,
                is_scope_only: *labels == Labels::Scope,
                remark: None,
            },
            Some(Safety::Unsafe(_)) => Cell { answer: Answer::No, ..Cell::default() },
            Some(Safety::Uncertified { reason }) => {
                Cell::new(Answer::Unknown, format!("uncertified: {reason}"))
            }
            Some(Safety::Unknown { reason }) => Cell::new(Answer::Unknown, reason.clone()),
            None => Cell::default(),
        }
    }
}

/// The cells for the algebra as it is `written`, whose report is given. `erasable` is the variant
/// that its file names.
pub fn compare(
    written: &Algebra,
    report: Report,
    erasable: Option<&Algebra>,
    options: Options,
) -> Result<Row, InternalError> {
    let widened = report.widened(written);
    let algebra = &options.limits.heeded_by(widened.as_ref().unwrap_or(written));
    limit::with_deep_stack(|| {
        let in_language = |cell: Cell| Cell {
            is_scope_only: cell.is_scope_only
                || (report.scope.closed && cell.answer == Answer::Yes(())),
            ..cell
        };
        Ok(Row {
            lift: in_language(Cell::of_safety(report.settings.get(&Setting::Lift))),
            erasure: in_language(adaptable(algebra, &report, erasable, options)?),
            multiple_variables: multiple_variables(algebra, options.limits),
            report,
        })
    })
}

/// `erasure` is safe for the algebra itself or for a variant of it.
fn adaptable(
    algebra: &Algebra,
    report: &Report,
    erasable: Option<&Algebra>,
    options: Options,
) -> Result<Cell, InternalError> {
    let safety = report.settings.get(&Setting::Erasure);
    if let Some(Safety::Safe { .. }) = safety {
        return Ok(Cell::of_safety(safety));
    }
    if is_stuck_in_every_variant(algebra, report) {
        let remark =
            "a program gets stuck on labels without arguments, so it does in every variant";
        return Ok(Cell::new(Answer::No, remark.into()));
    }
    let cell = match erasable {
        Some(variant) => through_named(algebra, variant, options)?,
        None => through_repair(algebra, options),
    };
    Ok(match safety {
        Some(Safety::Unknown { .. }) if cell.answer == Answer::Unknown => Cell::of_safety(safety),
        _ => cell,
    })
}

/// Whether the typing of a stuck program needs only facts that every variant shares.
fn is_stuck_in_every_variant(algebra: &Algebra, report: &Report) -> bool {
    let is_compared = |text: &str| {
        algebra.read(text, Kind::Eff).is_ok_and(|effect| {
            let is_closed =
                |part: &Term| is_plain(part) || matches!(part.head, Head::Constructor(_));
            effect.subterms().all(is_closed) && algebra.size(&effect) <= algebra.scope.size
        })
    };
    let is_shared = |fact: &RecordedFact| {
        [&fact.part, &fact.rest, &fact.derivation.from, &fact.whole]
            .iter()
            .all(|text| is_compared(text))
    };
    [Setting::Core, Setting::Erasure].iter().any(|setting| {
        matches!(report.settings.get(setting), Some(Safety::Unsafe(stuck)) if stuck.facts.iter().all(is_shared))
    })
}

/// A search that finds nothing does not show that there is nothing.
fn through_repair(algebra: &Algebra, options: Options) -> Cell {
    match erasable_variant(algebra, options) {
        Answer::Yes((edits, safety)) => Cell {
            remark: Some(format!("through a variant that repair found: {edits}")),
            ..Cell::of_safety(Some(&safety))
        },
        Answer::No => {
            Cell::new(Answer::Unknown, "no variant is named, and repair found none".into())
        }
        Answer::Unknown => Cell::new(
            Answer::Unknown,
            "no variant is named, and the search for one did not finish".into(),
        ),
    }
}

/// If the named variant fails, another may still do.
fn through_named(
    algebra: &Algebra,
    named: &Algebra,
    options: Options,
) -> Result<Cell, InternalError> {
    let name = &named.name;
    let unknown = |remark| Ok(Cell::new(Answer::Unknown, remark));
    let Some(variant) = over_scope_of(algebra, named) else {
        return unknown(format!("the rules of {name} cannot be read over this scope"));
    };
    match is_variant(algebra, &variant, options.limits) {
        Err(Objection::Differs(how)) => unknown(format!("{name} is not a variant of it: {how}")),
        Err(Objection::Undecided) => {
            unknown(format!("it is undecided whether {name} is a variant of it"))
        }
        Ok(()) => match check(&variant, options)?.settings.get(&Setting::Erasure) {
            Some(Safety::Unsafe(_)) => {
                unknown(format!("its variant, {name}, is not safe under erasure either"))
            }
            Some(Safety::Uncertified { reason } | Safety::Unknown { reason }) => {
                unknown(format!("for its variant, {name}, {reason}"))
            }
            safety => Ok(Cell::of_safety(safety)),
        },
    }
}

/// Whether `named` is a variant of `algebra`.
pub fn has_variant(algebra: &Algebra, named: &Algebra, limits: &Limits) -> Answer {
    let algebra = &limits.heeded_by(algebra);
    let Some(variant) = over_scope_of(algebra, named) else { return Answer::No };
    match limit::with_deep_stack(|| is_variant(algebra, &variant, limits)) {
        Ok(()) => Answer::Yes(()),
        Err(Objection::Differs(_)) => Answer::No,
        Err(Objection::Undecided) => Answer::Unknown,
    }
}

/// `variant` with the scope that the row speaks of. A scope declares names, so it can change what
/// the text of a rule means; then there is none.
fn over_scope_of(original: &Algebra, variant: &Algebra) -> Option<Algebra> {
    variant.in_scope_of(original).filter(|moved| moved.equations().eq(variant.equations()))
}

/// `ρ1 ⊙ ρ2` is defined, and is not equivalent to an effect with only one of them.
fn multiple_variables(algebra: &Algebra, limits: &Limits) -> Cell {
    let variables = [1, 2].map(|number| Term::variable(Kind::Eff, number));
    let mut oracle = Oracle::new(algebra, algebra.universe(), limits);
    let both = algebra.concat_all(&variables);
    let has_no_labels =
        matches!(&both, Ok(Some(both)) if both.subterms().all(|it| it.kind() == Kind::Eff));
    let can_lose = match both {
        Ok(Some(both)) => variables.map(|variable| {
            oracle.can_lose(&both, &variable).map_or(Answer::Unknown, Answer::from)
        }),
        Ok(None) => [Answer::Yes(()); 2],
        Err(_) => [Answer::Unknown; 2],
    };
    match can_lose {
        [Answer::No, Answer::No] => Cell {
            answer: Answer::Yes(()),
            // The oracle tried only the labels of the scope.
            is_scope_only: algebra.makes_labels_from_nothing() || !has_no_labels,
            ..Cell::default()
        },
        [Answer::Yes(()), _] | [_, Answer::Yes(())] => {
            Cell { answer: Answer::No, ..Cell::default() }
        }
        _ => Cell::new(
            Answer::Unknown,
            "it is undecided whether ρ1 ⊙ ρ2 keeps both variables".into(),
        ),
    }
}
