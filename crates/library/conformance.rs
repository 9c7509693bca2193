//! Testing a compiler's comparison of effects against the algebra.

use crate::algebra::Algebra;
use crate::counterexample::Derivation;
use crate::error::Error;
use crate::options::Options;
use eacheck_algebra::Setting;
use eacheck_check::{Case, Cases};
use eacheck_report::Format;
use std::fmt;

/// How an implementation's answers compare with the algebra's. It displays as the command shows it.
#[derive(Clone, Debug)]
pub struct Conformance(eacheck_check::Conformance);

impl Algebra {
    /// Questions with their answers: all small ones, and then near misses.
    ///
    /// ```
    /// use eacheck::{Algebra, Options};
    ///
    /// let cases = Algebra::bundled("set")?.cases(&Options::new().count(100))?;
    /// assert_eq!(cases.all.iter().filter(|case| case.answer).count(), 50);
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn cases(&self, options: &Options) -> Result<Cases, Error> {
        let (algebra, sampling) = (&self.sized(options)?.algebra, options.sampling);
        options.working(algebra, |work| eacheck_check::cases(algebra, sampling, work.limits))
    }

    /// Puts each of the [cases](Algebra::cases) to `implementation`, which answers it or skips it with `None`.
    ///
    /// ```
    /// use eacheck::{Algebra, Options};
    ///
    /// // This compiler compares effects as they are written.
    /// let sets = Algebra::bundled("set")?;
    /// let found = sets.conform(&Options::new().count(100), |case| Some(case.left == case.right))?;
    /// assert!(found.too_lax().is_none() && found.too_strict().is_some());
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn conform(
        &self,
        options: &Options,
        implementation: impl FnMut(&Case) -> Option<bool>,
    ) -> Result<Conformance, Error> {
        let options = &options.starting_now();
        let (cases, limits) = (self.cases(options)?, options.limits());
        let in_time = cases.all.iter().take_while(|_| limits.check().is_ok());
        self.judge(&cases, &in_time.map(implementation).collect::<Vec<_>>(), options)
    }

    /// `answers` are those to the first cases.
    #[doc(hidden)]
    pub fn judge(
        &self,
        cases: &Cases,
        answers: &[Option<bool>],
        options: &Options,
    ) -> Result<Conformance, Error> {
        let algebra = &self.file().algebra;
        let found =
            options.working(algebra, |it| eacheck_check::judge(algebra, cases, answers, it))?;
        found.map(Conformance).map_err(Error::internal)
    }
}

impl Conformance {
    /// Whether every case was asked, some were answered, and no answer is wrong.
    pub fn agrees(&self) -> bool {
        let is_tested = self.skipped() < self.asked() && !self.0.is_cut_short;
        is_tested && self.too_lax().is_none() && self.too_strict().is_none()
    }

    /// How many cases were put to the implementation.
    pub fn asked(&self) -> usize {
        self.0.asked
    }

    /// How many of those it skipped.
    pub fn skipped(&self) -> usize {
        self.0.skipped
    }

    /// The smallest case with a wrong yes.
    pub fn too_lax(&self) -> Option<&Case> {
        self.0.too_lax.as_ref().map(|it| &it.case)
    }

    /// A setting in which the algebra is safe, and a program that a wrong yes lets get stuck there.
    pub fn stuck_program(&self) -> Option<(Setting, &str)> {
        let harm = self.0.too_lax.as_ref()?.harm.as_ref()?;
        Some((harm.setting, &harm.program))
    }

    /// The smallest case with a wrong no.
    pub fn too_strict(&self) -> Option<&Case> {
        self.0.too_strict.as_ref().map(|it| &it.case)
    }

    /// Why the answer to that case is yes.
    pub fn derivation(&self) -> Option<Derivation> {
        self.0.too_strict.as_ref()?.derivation.as_ref().map(Derivation::of)
    }

    /// What `eacheck conform --format json` prints.
    pub fn to_json(&self) -> String {
        self.written(Format::Json)
    }

    #[doc(hidden)]
    pub fn written(&self, format: Format) -> String {
        eacheck_report::conformance(&self.0, format)
    }
}

impl fmt::Display for Conformance {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", anstream::adapter::strip_str(&self.written(Format::Text)))
    }
}
