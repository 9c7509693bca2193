//! One question about two effects.

use crate::algebra::Algebra;
use crate::counterexample::Derivation;
use crate::error::Error;
use crate::options::Options;
use eacheck_algebra::{Origin, Question, Source, limit};
use eacheck_check::{Asker, Reply};

/// The answer to a question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It is so.
    #[non_exhaustive]
    Yes {
        /// For `a <= b`, an effect with `a ⊙ rest ~ b`.
        rest: Option<String>,
        /// Missing only if it was too long to find.
        derivation: Option<Derivation>,
    },
    /// It is not so, for this reason.
    No(String),
    /// Neither was established, for this reason.
    Unknown(String),
}

impl Algebra {
    /// Asks `a ~ b` or `a <= b`, in the algebra's notation.
    ///
    /// ```
    /// use eacheck::{Algebra, Answer, Options};
    ///
    /// let answer = Algebra::bundled("multiset")?.ask("{Exc} ⊔ {Exc} <= {Exc}", &Options::new())?;
    /// assert!(matches!(answer, Answer::No(_)));
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn ask(&self, question: &str, options: &Options) -> Result<Answer, Error> {
        Ok(match self.reply(question, options)? {
            Reply::Yes { rest, derivation } => {
                Answer::Yes { rest, derivation: derivation.as_ref().map(Derivation::of) }
            }
            Reply::No { reason, .. } => Answer::No(reason),
            Reply::Unknown { reason } => Answer::Unknown(reason),
        })
    }

    /// The answer with all its evidence.
    #[doc(hidden)]
    pub fn reply(&self, question: &str, options: &Options) -> Result<Reply, Error> {
        let question = self.question(question)?;
        eacheck_check::ask(&self.file().algebra, &question, &options.limits())
            .map_err(Error::internal)
    }

    fn question(&self, text: &str) -> Result<Question, Error> {
        let source = Source::new(Origin::Text("the question".into()), text);
        let question = limit::with_deep_stack(|| self.file().algebra.read_question(&source.text));
        question.map_err(|problem| Error::input(problem.in_source(&source)))
    }

    /// Gives `work` a way to ask many questions, which keeps what it learns from each.
    #[doc(hidden)]
    pub fn asking<T>(
        &self,
        options: &Options,
        work: impl FnOnce(&mut dyn FnMut(&str) -> Result<Reply, Error>) -> T,
    ) -> T {
        let limits = &options.limits();
        let algebra = &limits.heeded_by(&self.file().algebra);
        let mut asker = Asker::new(algebra, limits);
        work(&mut |text| asker.ask(&self.question(text)?).map_err(Error::internal))
    }
}
