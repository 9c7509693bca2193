//! Evidence that two effects are equivalent: a chain of rule applications.

use crate::{Refusal, in_language, read, require};
use eacheck_algebra::{Algebra, Kind, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Derivation {
    pub from: String,
    pub steps: Vec<Step>,
}

/// One application of a rule, in either direction and at any depth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub rule: String,
    pub to: String,
}

/// What a step that uses a hypothesis gives as its rule.
pub const HYPOTHESIS: &str = "hypothesis";

impl Derivation {
    /// The effect at its end.
    pub fn to(&self) -> &str {
        self.steps.last().map_or(&self.from, |step| &step.to)
    }

    /// Checks each step against the named rule and its guards, and gives the effects on the way.
    fn replay(&self, algebra: &Algebra) -> Result<Vec<Term>, Refusal> {
        let mut current = read(algebra, &self.from, Kind::Eff)?;
        let mut effects = vec![current.clone()];
        for Step { rule: name, to } in &self.steps {
            let next = read(algebra, to, Kind::Eff)?;
            let rule = algebra.rules.iter().find(|rule| rule.name == *name);
            let rule =
                rule.ok_or_else(|| Refusal(format!("there is no rule {name} that gives {to}")))?;
            require(rule.equation.rewrites(&current, &next), || {
                format!("rule {name} does not turn {} into {to}", algebra.show(&current))
            })?;
            effects.push(next.clone());
            current = next;
        }
        Ok(effects)
    }

    /// Like [`Derivation::replay`], and it must lead from `left` to `right` within the language.
    pub(crate) fn shows(
        &self,
        algebra: &Algebra,
        left: &Term,
        right: &Term,
    ) -> Result<Vec<Term>, Refusal> {
        let effects = self.replay(algebra)?;
        require(effects.first() == Some(left) && effects.last() == Some(right), || {
            let (left, right) = (algebra.show(left), algebra.show(right));
            format!("{left} ~ {right} is needed, but {} ~ {} is derived", self.from, self.to())
        })?;
        effects.iter().try_for_each(|effect| in_language(algebra, effect))?;
        Ok(effects)
    }
}
