//! Leaving out the questions of a table that make no difference.

use eacheck_evidence::symbolic::Cases;

/// A table in which a leaf without an entry never comes up, so that it may take that of its neighbour.
pub(crate) trait Partial<T> {
    fn simplified(&self) -> Option<Cases<T>>;
}

impl<T: Clone + PartialEq> Partial<T> for Cases<Option<T>> {
    fn simplified(&self) -> Option<Cases<T>> {
        let mut no = self.otherwise.clone().map(Cases::leaf);
        for (question, yes) in self.when.iter().rev() {
            no = match (yes.simplified(), no) {
                (Some(yes), Some(no)) if yes != no => Some(Cases::split(question.clone(), yes, no)),
                (yes, no) => yes.or(no),
            };
        }
        no
    }
}
