//! Rules that bring in other arguments of a name, and cannot tell them from the known ones.

use crate::algebra::Algebra;
use crate::terms::equation::{Equation, Guard, Sort, is_ground};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Term};
use itertools::Itertools;

impl Algebra {
    /// Whether a derivation stays one if each label that neither its ends nor the rules have is replaced by
    /// a namesake that they have. Other labels then never help, as in `<l S | r> ~ <l S | <l T | r>>`.
    pub fn brings_in_only_namesakes(&self) -> bool {
        // Of the cases the first that matches counts, so none may begin to match.
        let is_blind = |case: &Equation| {
            case.left.pattern_variables().all_unique() && !self.places(&case.left).any(is_ground)
        };
        self.equations().all(|it| self.is_blind_to_arguments(it))
            && self.cases().iter().all(is_blind)
    }

    fn is_blind_to_arguments(&self, equation: &Equation) -> bool {
        let Equation { left, right, variables, guards } = equation;
        let is_arguments = |index: usize| variables[index].sort == Sort::Arguments;
        let has_any_arguments =
            |label: &Term| label.kind() == Kind::Lab && equation.has_open_arguments(label);
        let places = self.places(left).chain(self.places(right)).unique().collect_vec();
        let is_whole = |place: &&Term| {
            let is_variable = matches!(place.head, Head::Any(index) if !is_arguments(index));
            is_ground(place) || is_variable || has_any_arguments(place)
        };
        let mut arguments =
            places.iter().flat_map(|it| it.pattern_variables()).filter(|&it| is_arguments(it));
        let adds_only_namesakes = |from: &Term, to: &Term| {
            let is_there = |new: &Term| {
                let is_namesake = |old: &Term| has_any_arguments(new) && old.head == new.head;
                self.places(from).any(|old| old == new || is_namesake(old))
            };
            let is_given = |index| is_arguments(index) || from.pattern_variables().contains(&index);
            self.places(to).all(is_there) && to.pattern_variables().all(is_given)
        };
        let is_blind = |guard: &Guard| {
            equation.compares_names(guard) || guard.asks_about().is_some_and(|it| !is_arguments(it))
        };
        places.iter().all(is_whole)
            && arguments.all_unique()
            && adds_only_namesakes(left, right)
            && adds_only_namesakes(right, left)
            && guards.iter().all(is_blind)
    }
}

#[cfg(test)]
mod tests {
    use crate::toy::rows;

    #[test]
    fn any_rule_that_can_tell_arguments_apart_or_adds_a_name_spoils_it() {
        let with = |rule: &str| {
            let rules = format!("shadow = '<l S | r> ~ <l S | <l T | r>>'\nrule = '{rule}'");
            rows(&rules, "'A', 'W Int', 'V Int'").brings_in_only_namesakes()
        };
        assert!(with("<l S | <m T | r>> ~ <m T | <l S | r>> if l != m"));
        for rule in [
            "<L | <M | r>> ~ <M | <L | r>> if L != M",
            "<l S | <m T | r>> ~ <m S | <l T | r>>",
            "<l S | <m S | r>> ~ <m S | <l S | r>>",
            "<W (List S) | <A | r>> ~ <A | <W (List S) | r>>",
            "<A | r> ~ <A | <W S | r>>",
            "<A | r> ~ <A | <L | r>>",
        ] {
            assert!(!with(rule), "{rule}");
        }
    }
}
