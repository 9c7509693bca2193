//! A theory, with what egg derives about it once and for all.

use super::words;
use crate::fuel::Attempt;
use crate::limits::Limits;
use crate::theory::{Encoding, Theory, Words};
use eacheck_algebra::{Algebra, Universe};
use std::sync::OnceLock;

/// It depends on no question, so threads can share it.
pub struct Knowledge {
    pub(crate) theory: Theory,
    /// Whether words are used only where trees cannot do the job.
    pub(crate) keeps_trees: bool,
    words: OnceLock<Option<Words>>,
}

impl Knowledge {
    /// Fails if the rules have too many instances over `universe`, or a limit is reached.
    pub fn new(algebra: &Algebra, universe: Universe, limits: &Limits) -> Attempt<Knowledge> {
        let theory = Theory::new(algebra, universe, limits)?;
        Ok(Knowledge { theory, keeps_trees: false, words: OnceLock::new() })
    }

    pub fn universe(&self) -> &Universe {
        self.theory.universe()
    }

    /// Effects as words, if `concat` is a constructor that obeys the monoid laws.
    pub(crate) fn words(&self, limits: &Limits) -> Option<&Words> {
        self.words.get_or_init(|| words::establish(&self.theory, limits).ok()).as_ref()
    }

    /// The cheapest encoding in which all the rules are present.
    pub(crate) fn faithful(&self, limits: &Limits) -> Encoding<'_> {
        if self.keeps_trees {
            return self.theory.as_trees();
        }
        let words = self.words(limits).filter(|words| words.stubborn.is_empty());
        Encoding { theory: &self.theory, words }
    }
}
