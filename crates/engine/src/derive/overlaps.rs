//! Where two rewrites overlap: the smallest terms to which both apply.

use crate::theory::Pattern;

/// Values for variables, which may mention other variables.
#[derive(Default)]
pub(super) struct Substitution<'p>(Vec<Option<&'p Pattern>>);

impl<'p> Substitution<'p> {
    pub fn get(&self, index: usize) -> Option<&'p Pattern> {
        self.0.get(index).copied().flatten()
    }

    fn set(&mut self, index: usize, value: &'p Pattern) {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(value);
    }

    /// Extends it so that `pattern` becomes `term`, whose own variables stay as they are.
    pub fn matches(&mut self, pattern: &Pattern, term: &'p Pattern) -> bool {
        match (pattern, term) {
            (Pattern::Variable(index), _) => match self.get(*index) {
                Some(earlier) => earlier == term,
                None => {
                    self.set(*index, term);
                    true
                }
            },
            (Pattern::Apply(operator, args), Pattern::Apply(other, others)) => {
                operator == other
                    && args.iter().zip(others).all(|(arg, term)| self.matches(arg, term))
            }
            _ => false,
        }
    }

    fn resolved(&self, mut term: &'p Pattern) -> &'p Pattern {
        while let Pattern::Variable(index) = term
            && let Some(value) = self.get(*index)
        {
            term = value;
        }
        term
    }

    fn occurs(&self, index: usize, term: &'p Pattern) -> bool {
        match self.resolved(term) {
            Pattern::Variable(other) => *other == index,
            Pattern::Apply(_, args) => args.iter().any(|arg| self.occurs(index, arg)),
        }
    }

    /// Extends it so that the two become one.
    fn unifies(&mut self, one: &'p Pattern, other: &'p Pattern) -> bool {
        match (self.resolved(one), self.resolved(other)) {
            (Pattern::Variable(one), Pattern::Variable(other)) if one == other => true,
            (&Pattern::Variable(index), term) | (term, &Pattern::Variable(index)) => {
                let is_finite = !self.occurs(index, term);
                if is_finite {
                    self.set(index, term);
                }
                is_finite
            }
            (Pattern::Apply(operator, args), Pattern::Apply(other, others)) => {
                operator == other
                    && args.iter().zip(others).all(|(one, other)| self.unifies(one, other))
            }
        }
    }

    fn apply(&self, term: &'p Pattern) -> Pattern {
        match self.resolved(term) {
            Pattern::Apply(operator, args) => {
                Pattern::Apply(*operator, args.iter().map(|arg| self.apply(arg)).collect())
            }
            variable => variable.clone(),
        }
    }
}

/// `whole` with `new` in the place of `part`, which is that very part of it.
pub(super) fn replaced(whole: &Pattern, part: &Pattern, new: &Pattern) -> Pattern {
    match whole {
        _ if std::ptr::eq(whole, part) => new.clone(),
        Pattern::Variable(_) => whole.clone(),
        Pattern::Apply(operator, args) => {
            Pattern::Apply(*operator, args.iter().map(|arg| replaced(arg, part, new)).collect())
        }
    }
}

/// For each way in which the left side of `inner` fits into that of `outer`: what `outer` makes
/// of the overlap, the overlap itself, and what `inner` makes of it. They share no variable.
pub(super) fn overlaps(outer: [&Pattern; 2], inner: [&Pattern; 2]) -> Vec<[Pattern; 3]> {
    let parts = outer[0].parts().filter(|part| matches!(part, Pattern::Apply(..)));
    let overlap = |part| {
        let mut unifier = Substitution::default();
        if !unifier.unifies(part, inner[0]) {
            return None;
        }
        let rewritten = replaced(outer[0], part, inner[1]);
        Some([outer[1], outer[0], &rewritten].map(|term| unifier.apply(term)))
    };
    parts.filter_map(overlap).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn f(left: Pattern, right: Pattern) -> Pattern {
        Pattern::Apply(0, vec![left, right])
    }

    #[test]
    fn a_rule_overlaps_the_inner_part_of_another() {
        let [x, y, z, w] = [0, 1, 2, 3].map(|index| move || Pattern::Variable(index));
        let associative = [f(f(x(), y()), z()), f(x(), f(y(), z()))];
        let found = overlaps(associative.each_ref(), [&f(w(), w()), &w()]);
        assert_eq!(found.len(), 2);
        assert_eq!(found[1], [f(w(), f(w(), z())), f(f(w(), w()), z()), f(w(), z())]);
    }

    #[test]
    fn no_variable_is_put_inside_itself() {
        let [x, y] = [0, 1].map(|index| move || Pattern::Variable(index));
        let (one, other) = (f(x(), x()), f(y(), f(y(), y())));
        assert!(!Substitution::default().unifies(&one, &other));
    }
}
