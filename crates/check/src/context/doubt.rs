//! Why something is unknown: what is in doubt, what ran out, and what may help.

use eacheck_algebra::{Algebra, Property, Term};
use eacheck_engine::{Budget, Failure, GaveUp, Limits, Stop};
use eacheck_evidence::{Conclusion, show};

#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    about: About,
    why: String,
    reason: GaveUp,
}

/// What could not be settled. A question is in the form that `ask` takes.
#[derive(Clone, Debug)]
enum About {
    Nothing,
    /// A question that one instance needs answered.
    Instance(String),
    /// One that a case of the proof of this property needs.
    Step(String, Property),
    /// Anything else, as in "how to prove removal".
    Other(String),
}

impl Doubt {
    fn new(about: About, reason: GaveUp) -> Doubt {
        Doubt { about, why: reason.to_string(), reason }
    }

    /// One that is about no particular effects.
    pub fn plain(why: impl Into<String>) -> Doubt {
        Doubt { about: About::Nothing, why: why.into(), reason: GaveUp::NothingFound }
    }

    pub fn conclusion(algebra: &Algebra, conclusion: &Conclusion<Term>, reason: GaveUp) -> Doubt {
        let about = match conclusion.map(|effect| algebra.show(effect)) {
            Conclusion::Equivalent { left, right } => About::Instance(format!("{left} ~ {right}")),
            Conclusion::Subeffect { part, whole } => About::Instance(format!("{part} <= {whole}")),
            Conclusion::Defined { expected } => {
                About::Other(format!("whether a concatenation gives {expected}"))
            }
        };
        Doubt::new(about, reason)
    }

    pub fn proof(algebra: &Algebra, property: Property, failure: &Failure) -> Doubt {
        let sides = failure
            .equation
            .as_deref()
            .into_iter()
            .flatten()
            .map(|side| show::pattern(algebra, side));
        // The equations of a condition have hypotheses, and mean nothing by themselves.
        let question =
            matches!(property, Property::Law(_)).then(|| sides.collect::<Vec<_>>().join(" ~ "));
        let about = match question.filter(|it| algebra.read_question(it).is_ok()) {
            Some(question) => About::Step(question, property),
            None => About::Other(format!("how to prove {property}")),
        };
        Doubt::new(about, failure.reason)
    }

    pub fn is_about(&self, budget: Budget) -> bool {
        self.reason == GaveUp::out_of(budget)
    }

    pub fn is_about_instance(&self) -> bool {
        matches!(self.about, About::Instance(_))
    }

    pub fn question(&self) -> Option<&String> {
        match &self.about {
            About::Instance(question) | About::Step(question, _) => Some(question),
            About::Nothing | About::Other(_) => None,
        }
    }

    /// With the question of `other`, if only that has one.
    pub fn or_asking(self, other: Doubt) -> Doubt {
        match (self.question(), other.question()) {
            (None, Some(_)) => Doubt { about: other.about, ..self },
            _ => self,
        }
    }

    /// The doubt as a clause, with advice only where it can help.
    pub fn explain(&self, limits: &Limits) -> String {
        let advice = match self.reason {
            GaveUp::OutOfFuel(_) => more_effort(limits, "may settle it"),
            GaveUp::Stopped(stop) => format!("; {}", advice_after(stop)),
            GaveUp::NothingFound | GaveUp::Endless => String::new(),
        };
        let what = match &self.about {
            About::Nothing => return format!("{}{advice}", self.why),
            About::Instance(question) => format!("whether {question}"),
            About::Step(question, property) => {
                format!("whether {question}, in a case that a proof of {property} needs")
            }
            About::Other(what) => what.clone(),
        };
        format!("it is open {what}: {}{advice}", self.why)
    }
}

impl From<GaveUp> for Doubt {
    fn from(reason: GaveUp) -> Doubt {
        Doubt::new(About::Nothing, reason)
    }
}

/// What follows a budget that ran out. Once more effort has not helped, still more seldom does.
pub(crate) fn more_effort(limits: &Limits, gain: &str) -> String {
    match limits.effort() {
        1 => format!("; --effort 4 {gain}"),
        effort => format!(", even with {effort} times the effort"),
    }
}

pub(crate) fn advice_after(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "raise --timeout",
        Stop::Memory => "raise --max-memory",
        Stop::Interrupt => "run it again",
    }
}
