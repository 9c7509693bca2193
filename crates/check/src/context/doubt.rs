//! Why something is unknown: what is in doubt, what ran out, and what may help.

use eacheck_algebra::{Algebra, Property, Term};
use eacheck_engine::{Budget, Failure, GaveUp, Limits, Stop};
use eacheck_evidence::{Conclusion, show};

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

    pub fn proof(algebra: &Algebra, property: Property, failure: &Failure) -> Doubt {
        let what = match &failure.equation {
            Some(sides) => {
                let [left, right] = sides.each_ref().map(|side| show::pattern(algebra, side));
                format!("whether {left} ~ {right} in a case that a proof of {property} needs")
            }
            None => format!("which model would prove {property}"),
        };
        Doubt::new(what, failure.reason)
    }

    pub fn is_about(&self, budget: Budget) -> bool {
        self.reason == GaveUp::out_of(budget)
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

pub(crate) fn advice_after(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "raise --timeout",
        Stop::Memory => "raise --max-memory",
        Stop::Interrupt => "run it again",
    }
}
