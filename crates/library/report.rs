//! The verdicts on an algebra.

use crate::algebra::Algebra;
use crate::counterexample::Counterexample;
use crate::error::Error;
use crate::options::Options;
use eacheck_algebra::{Condition, Diagnostic, Law, Property, Setting, Subject, VerdictKind};
use eacheck_report::{Checked, Format};
use std::fmt;

impl Algebra {
    /// Decides its laws, conditions and settings.
    ///
    /// ```
    /// use eacheck::{Algebra, Options, Setting};
    ///
    /// let report = Algebra::bundled("koka")?.check(&Options::new())?;
    /// assert!(report.is_safe_for_every_program(Setting::LiftErasure));
    /// assert!(report.to_coq()?.contains("Theorem removal : Removal."));
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn check(&self, options: &Options) -> Result<Report, Error> {
        let file = self.sized(options)?;
        let (report, is_cut_short) = options.working(&file.algebra, |options| {
            (eacheck_check::check_file(&file, options), options.limits.reached().is_some())
        })?;
        let checked = Checked::new(file.algebra, report.map_err(Error::internal)?);
        Ok(Report { checked, is_cut_short })
    }
}

/// Which labels a claim covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Those that the scope lists, and no others.
    Scope,
    /// All that the language has, under what the claim [assumes](Report::assumes).
    Any,
}

/// The verdict on a law or a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// True for effects of every size, over any labels or the scope's. The report says which.
    Proved,
    /// True up to the size bound.
    Holds,
    /// There is a counterexample.
    Violated,
    /// None of these could be established.
    Unknown,
}

/// The verdict on a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safety {
    /// It has an invariant, or all that it needs holds or is proved.
    Safe,
    /// A well-typed program gets stuck.
    Unsafe,
    /// Something that it needs is violated, and neither an invariant nor a stuck program was found.
    Uncertified,
    /// Something that it needs is unknown.
    Unknown,
}

/// The verdicts on one algebra. It displays as the text report.
#[derive(Clone, Debug)]
pub struct Report {
    checked: Checked,
    is_cut_short: bool,
}

impl Report {
    /// Whether a limit or a [`Cancel`](crate::Cancel) stopped the check. Its verdicts stand all the
    /// same, but more of them may be unknown.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    #[doc(hidden)]
    pub fn into_checked(self) -> Checked {
        self.checked
    }

    /// The verdict on a law.
    pub fn law(&self, law: Law) -> Verdict {
        self.verdict(Property::Law(law))
    }

    /// The verdict on a condition.
    pub fn condition(&self, condition: Condition) -> Verdict {
        self.verdict(Property::Condition(condition))
    }

    fn verdict(&self, property: Property) -> Verdict {
        match self.checked.report.kind(Subject::Property(property)) {
            VerdictKind::Proved => Verdict::Proved,
            VerdictKind::Holds => Verdict::Holds,
            VerdictKind::Violated => Verdict::Violated,
            _ => Verdict::Unknown,
        }
    }

    /// The verdict on a setting.
    pub fn setting(&self, setting: Setting) -> Safety {
        match self.checked.report.kind(Subject::Setting(setting)) {
            VerdictKind::Safe => Safety::Safe,
            VerdictKind::Unsafe => Safety::Unsafe,
            VerdictKind::Uncertified => Safety::Uncertified,
            _ => Safety::Unknown,
        }
    }

    /// The labels for which a setting is safe, if it is.
    pub fn labels(&self, setting: Setting) -> Option<Labels> {
        Some(match self.checked.report.labels(Subject::Setting(setting))? {
            eacheck_evidence::Labels::Scope => Labels::Scope,
            eacheck_evidence::Labels::Any => Labels::Any,
        })
    }

    /// The size up to which a setting is safe, if it is safe only so far.
    pub fn bound(&self, setting: Setting) -> Option<usize> {
        self.checked.report.bound(Subject::Setting(setting))
    }

    /// The facts of the language that the safety of a setting rests on, as JSON names them.
    ///
    /// ```
    /// use eacheck::Setting;
    ///
    /// assert!(eacheck::check("extends = 'set'")?.assumes(Setting::Core).is_empty());
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn assumes(&self, setting: Setting) -> &[String] {
        self.checked.report.settings.get(&setting).map_or(&[], |safety| safety.assumes())
    }

    /// Whether no program of the language gets stuck in a setting: it is safe at every size and for any labels.
    pub fn is_safe_for_every_program(&self, setting: Setting) -> bool {
        self.labels(setting) == Some(Labels::Any) && self.bound(setting).is_none()
    }

    /// Why a condition is violated, if it is.
    pub fn counterexample(&self, condition: Condition) -> Option<Counterexample> {
        self.violation(Property::Condition(condition))
    }

    /// Why a law is violated, if it is.
    pub fn law_counterexample(&self, law: Law) -> Option<Counterexample> {
        self.violation(Property::Law(law))
    }

    fn violation(&self, property: Property) -> Option<Counterexample> {
        self.checked.report.verdict(property)?.counterexample().map(Counterexample::of)
    }

    /// The file that `eacheck check --format coq` prints. Its header says which theorems it has.
    pub fn to_coq(&self) -> Result<String, Error> {
        let export = eacheck_coq::export(&[(&self.checked.algebra, &self.checked.report)]);
        export.map(|export| export.text).map_err(|why| Error::input(Diagnostic::unplaced(why.0)))
    }

    /// The source text of the program that makes a setting unsafe.
    pub fn stuck_program(&self, setting: Setting) -> Option<&str> {
        Some(&self.checked.report.settings.get(&setting)?.stuck_program()?.program)
    }

    /// The report with all its evidence, as `eacheck check --format json` prints it.
    pub fn to_json(&self) -> String {
        eacheck_report::reports(std::slice::from_ref(&self.checked), Format::Json, false)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let styled =
            eacheck_report::reports(std::slice::from_ref(&self.checked), Format::Text, false);
        anstream::adapter::strip_str(&styled).fmt(out)
    }
}
