//! Why something is unknown: what is in doubt, what ran out, and what may help.

use eacheck_algebra::{Algebra, Term};
use eacheck_engine::{GaveUp, Limits, Stop};
use eacheck_evidence::{Conclusion, Obligation, Refusal};
use itertools::Itertools;

#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    /// What could not be settled, as in "whether a ~ b".
    what: Option<String>,
    why: String,
    reason: GaveUp,
}

impl Doubt {
    pub fn new(what: String, reason: GaveUp) -> Doubt {
        Doubt { what: Some(what), why: reason.to_string(), reason }
    }

    /// One that is about no particular effects.
    pub fn plain(why: impl Into<String>) -> Doubt {
        Doubt { what: None, why: why.into(), reason: GaveUp::NothingFound }
    }

    pub fn conclusion(algebra: &Algebra, conclusion: &Conclusion<Term>, reason: GaveUp) -> Doubt {
        let what = match conclusion.map(|effect| algebra.show(effect)) {
            Conclusion::Equivalent { left, right } => format!("whether {left} ~ {right}"),
            Conclusion::Subeffect { part, whole } => {
                format!("whether {part} is a subeffect of {whole}")
            }
            Conclusion::Defined { expected } => format!("whether a concatenation gives {expected}"),
        };
        Doubt::new(what, reason)
    }

    pub fn obligation(algebra: &Algebra, obligation: &Obligation, reason: GaveUp) -> Doubt {
        let equation = |left, right| format!("{} ~ {}", algebra.show(left), algebra.show(right));
        let given =
            obligation.hypotheses.iter().map(|[left, right]| equation(left, right)).join(" and ");
        let given = if given.is_empty() { given } else { format!(" follows from {given}") };
        Doubt::new(
            format!("whether {}{given}", equation(&obligation.left, &obligation.right)),
            reason,
        )
    }

    /// The doubt as a clause, with advice only where it can help.
    pub fn explain(&self, limits: &Limits) -> String {
        let advice = match self.reason {
            GaveUp::OutOfFuel(_) => format!("; --effort {} may settle it", 4 * limits.effort()),
            GaveUp::Stopped(stop) => format!("; {}", advice_after(stop)),
            GaveUp::NothingFound | GaveUp::Endless => String::new(),
        };
        match &self.what {
            Some(what) => format!("it is open {what}: {}{advice}", self.why),
            None => format!("{}{advice}", self.why),
        }
    }
}

impl From<GaveUp> for Doubt {
    fn from(reason: GaveUp) -> Doubt {
        Doubt { what: None, why: reason.to_string(), reason }
    }
}

impl From<Refusal> for Doubt {
    fn from(refusal: Refusal) -> Doubt {
        Doubt::plain(format!("no argument for every size applies, since {refusal}"))
    }
}

pub(crate) fn advice_after(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "raise --timeout",
        Stop::Memory => "raise --max-memory",
        Stop::Interrupt => "run it again",
    }
}
