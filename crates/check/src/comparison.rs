//! The three columns of the paper's Table 2, for any algebra.

use crate::repair::erasable_variant;
use crate::session::Options;
use crate::variant::{Objection, is_variant};
use crate::{InternalError, check};
use eacheck_algebra::{Algebra, Kind, Setting, Term, limit};
use eacheck_calculus::Answer;
use eacheck_engine::{Limits, Oracle};
use eacheck_evidence::{Report, Safety};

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
    /// `None` is unknown.
    pub answer: Option<bool>,
    /// The size up to which a yes is known, unless it is known at every size.
    pub bound: Option<usize>,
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
    fn new(answer: Option<bool>, remark: String) -> Cell {
        Cell { answer, bound: None, remark: Some(remark) }
    }

    fn of_safety(safety: Option<&Safety>) -> Cell {
        match safety {
            Some(Safety::Safe { size, .. }) => {
                Cell { answer: Some(true), bound: *size, remark: None }
            }
            Some(Safety::Unsafe(_)) => Cell { answer: Some(false), ..Cell::default() },
            Some(Safety::Uncertified { reason }) => {
                Cell::new(Some(false), format!("uncertified: {reason}"))
            }
            Some(Safety::Unknown { reason }) => Cell::new(None, reason.clone()),
            None => Cell::default(),
        }
    }
}

/// The cells for `algebra`, whose report is given. `erasable` is the variant that its file names.
pub fn compare(
    algebra: &Algebra,
    report: Report,
    erasable: Option<&Algebra>,
    options: Options,
) -> Result<Row, InternalError> {
    limit::with_deep_stack(|| {
        Ok(Row {
            lift: Cell::of_safety(report.settings.get(&Setting::Lift)),
            erasure: adaptable(algebra, &report, erasable, options)?,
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
    let own = Cell::of_safety(report.settings.get(&Setting::Erasure));
    let otherwise = |remark: String| {
        Cell::new(own.answer, own.remark.clone().filter(|_| own.answer.is_none()).unwrap_or(remark))
    };
    if own.answer == Some(true) {
        return Ok(own);
    }
    let Some(variant) = erasable else {
        return Ok(match erasable_variant(algebra, options) {
            Answer::Yes((edits, bound)) => Cell {
                bound,
                ..Cell::new(Some(true), format!("through a variant that repair found: {edits}"))
            },
            Answer::No => otherwise("no variant is named, and repair found none".into()),
            Answer::Unknown => Cell::new(
                None,
                own.remark
                    .unwrap_or("no variant is named, and the search for one did not finish".into()),
            ),
        });
    };
    let name = &variant.name;
    Ok(match is_variant(algebra, variant, options.limits) {
        Err(Objection::Differs(how)) => otherwise(format!("{name} is not a variant of it: {how}")),
        Err(Objection::Undecided) => {
            Cell::new(None, format!("it is undecided whether {name} is a variant of it"))
        }
        Ok(()) => match Cell::of_safety(check(variant, options)?.settings.get(&Setting::Erasure)) {
            Cell { answer: Some(false), .. } => {
                otherwise(format!("its variant, {name}, is not safe under erasure either"))
            }
            cell => cell,
        },
    })
}

/// `ρ1 ⊙ ρ2` is defined, and is not equivalent to an effect with only one of them.
fn multiple_variables(algebra: &Algebra, limits: &Limits) -> Cell {
    let variables = [1, 2].map(|number| Term::variable(Kind::Eff, number));
    let mut oracle = Oracle::new(algebra, algebra.universe(), limits);
    let can_lose = match algebra.concat_all(&variables) {
        Ok(Some(both)) => variables.map(|variable| oracle.can_lose(&both, &variable).ok()),
        Ok(None) => [Some(true); 2],
        Err(_) => [None; 2],
    };
    match can_lose {
        [Some(false), Some(false)] => Cell { answer: Some(true), ..Cell::default() },
        [Some(true), _] | [_, Some(true)] => Cell { answer: Some(false), ..Cell::default() },
        _ => Cell::new(None, "it is undecided whether ρ1 ⊙ ρ2 keeps both variables".into()),
    }
}
