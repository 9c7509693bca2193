//! The mildest changes of rules that make a setting safe.

use crate::algebra::Algebra;
use crate::error::Error;
use crate::options::Options;
use eacheck_algebra::Setting;
use eacheck_check as check;

/// What a search for repairs found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repairs {
    /// None is needed.
    AlreadySafe,
    /// These, best first.
    Found(Vec<Repair>),
    /// These get rid of the stuck program, but none could be shown safe.
    Unproved(Vec<Repair>),
    /// None of the changes that the search knows will do.
    NoneFound,
    /// The search did not finish, for this reason.
    Unknown(String),
}

/// A change that makes the setting safe.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The rules that change.
    pub edits: Vec<Edit>,
    /// The algebra's file with these edits.
    pub text: String,
    /// Two small effects that are no longer equivalent.
    pub gives_up: Option<(String, String)>,
}

/// A rule that is added, changed or dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// Its name.
    pub rule: String,
    /// What it becomes, or `None` if it is dropped.
    pub text: Option<String>,
}

impl Algebra {
    /// Looks for the smallest changes of its rules that make `setting` safe.
    ///
    /// ```
    /// use eacheck::{Algebra, Options, Repairs, Safety, Setting};
    ///
    /// let sets = Algebra::parse("extends = 'set'")?;
    /// let Repairs::Found(best) = sets.repair(Setting::Lift, &Options::new())? else { panic!() };
    /// assert_eq!(best[0].edits[0].rule, "idempotent");
    /// assert_eq!(eacheck::check(&best[0].text)?.setting(Setting::Lift), Safety::Safe);
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn repair(&self, setting: Setting, options: &Options) -> Result<Repairs, Error> {
        let described = |repair: check::Repair| {
            let text = repair.applied_to(self.file()).map_err(Error::input)?.text();
            let edits = repair.edits.into_iter().map(|(rule, text)| Edit { rule, text }).collect();
            Ok(Repair { edits, text, gives_up: repair.gives_up })
        };
        Ok(match self.repairs(setting, options)? {
            check::Repairs::AlreadySafe { .. } => Repairs::AlreadySafe,
            check::Repairs::Found { best, is_proved, .. } => {
                let best = best.into_iter().map(described).collect::<Result<_, _>>()?;
                if is_proved { Repairs::Found(best) } else { Repairs::Unproved(best) }
            }
            check::Repairs::NoneFound { .. } => Repairs::NoneFound,
            check::Repairs::Unknown { reason } => Repairs::Unknown(reason),
        })
    }

    /// The same, with the report on each.
    #[doc(hidden)]
    pub fn repairs(&self, setting: Setting, options: &Options) -> Result<check::Repairs, Error> {
        let algebra = self.sized(options)?.algebra;
        let found = options.working(&algebra, |options| check::repair(&algebra, setting, options));
        found?.map_err(Error::internal)
    }
}
