//! Cases of `concat` that look at what an argument of a label is. A substitution can make such a
//! case apply where another did, with a label that the scope does not list.

use crate::algebra::Algebra;
use crate::concat::Concat;
use crate::equation::{Equation, variables_in};
use crate::instance::TooMany;
use crate::kind::Kind;
use crate::scope::Universe;
use crate::term::{Head, Term};
use itertools::Itertools;

impl Equation {
    /// The patterns for arguments of labels, and the values in guards, that are more than a variable.
    fn argument_patterns(&self) -> Vec<&Term> {
        let is_label = |part: &&Term| part.kind() == Kind::Lab;
        let in_labels = self.terms().flat_map(Term::subterms).filter(is_label);
        let in_guards = self.guard_terms().filter(|side| !is_label(side));
        let patterns = in_labels.flat_map(|label| label.args.iter()).chain(in_guards);
        patterns.filter(|pattern| !matches!(pattern.head, Head::Any(_))).collect()
    }

    fn inspects_arguments(&self) -> bool {
        let mut asked = self.guards.iter().filter_map(|guard| guard.asks_about());
        !self.argument_patterns().is_empty() || asked.any(|index| !self.is_effect(index))
    }

    /// How many variables there are inside its patterns for arguments.
    fn inner_variables(&self) -> usize {
        self.argument_patterns().into_iter().flat_map(variables_in).unique().count()
    }
}

impl Algebra {
    fn cases(&self) -> &[Equation] {
        match &self.concat {
            Concat::Cases(cases) => cases,
            Concat::Constructor(_) => &[],
        }
    }

    /// `universe`, in which each label also has every value of the universe for its arguments if a
    /// case could tell them apart. There may be `most` labels.
    pub fn with_inspected(&self, universe: Universe, most: usize) -> Result<Universe, TooMany> {
        if !self.cases().iter().any(Equation::inspects_arguments) {
            return Ok(universe);
        }
        let mut wide = universe.clone();
        let written = self.cases().iter().flat_map(Equation::argument_patterns).collect_vec();
        for label in self.scope.labels.iter().filter(|label| !label.args.is_empty()) {
            let choices = label.args.iter().map(|argument| values(argument, &universe, &written));
            for args in choices.multi_cartesian_product() {
                wide.admit(&Term::new(label.head.clone(), args));
                if wide.labels.len() > most {
                    return Err(TooMany);
                }
            }
        }
        Ok(wide)
    }

    /// Whether [`Algebra::with_inspected`] has a label for each way to match the cases. With two
    /// variables inside arguments, a match may need a type that combines two patterns.
    pub fn has_plain_inspection(&self) -> bool {
        self.cases().iter().map(Equation::inner_variables).sum::<usize>() <= 1
    }
}

/// What may stand for `argument`: itself, what `universe` has, and what the cases write out.
fn values(argument: &Term, universe: &Universe, written: &[&Term]) -> Vec<Term> {
    let kind = argument.kind();
    let closed =
        written.iter().copied().filter(|value| value.is_concrete() && value.kind() == kind);
    universe.of_kind(kind).iter().chain([argument]).chain(closed).unique().cloned().collect()
}
