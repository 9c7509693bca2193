//! Case trees. One is a proof if its leaves hold evidence, and a table if they hold entries.

use super::case::{Case, Question};
use super::pattern::Pattern;
use crate::{Refusal, require};
use serde::{Deserialize, Serialize};

/// The first question whose answer is yes chooses a tree. If there is none, the leaf applies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cases<T> {
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    pub when: Vec<(Question, Cases<T>)>,
    pub otherwise: T,
}

/// Why a case has no entry of a table.
#[derive(Clone, Debug)]
pub enum Unsettled {
    /// The case has to be split by this question first.
    Open(Question),
    Refused(Refusal),
}

impl From<Refusal> for Unsettled {
    fn from(refusal: Refusal) -> Unsettled {
        Unsettled::Refused(refusal)
    }
}

impl From<Unsettled> for Refusal {
    fn from(unsettled: Unsettled) -> Refusal {
        match unsettled {
            Unsettled::Open(_) => Refusal("a case leaves a question of a table open".into()),
            Unsettled::Refused(refusal) => refusal,
        }
    }
}

impl Case {
    /// The answer to `question`, which this case must settle.
    pub fn settle(&self, question: Question) -> Result<bool, Unsettled> {
        self.answer(&question).ok_or(Unsettled::Open(question))
    }
}

impl<T> Cases<T> {
    pub fn leaf(leaf: T) -> Cases<T> {
        Cases { when: Vec::new(), otherwise: leaf }
    }

    pub fn split(question: Question, yes: Cases<T>, mut no: Cases<T>) -> Cases<T> {
        no.when.insert(0, (question, yes));
        no
    }

    /// Each leaf, with the answers on the way to it.
    pub fn paths(&self) -> Vec<(Vec<(&Question, bool)>, &T)> {
        let (mut paths, mut noes) = (Vec::new(), Vec::new());
        for (question, tree) in &self.when {
            for (rest, leaf) in tree.paths() {
                paths.push(([&noes[..], &[(question, true)], &rest].concat(), leaf));
            }
            noes.push((question, false));
        }
        paths.push((noes, &self.otherwise));
        paths
    }

    pub fn leaves(&self) -> Vec<&T> {
        let inner = self.when.iter().flat_map(|(_, tree)| tree.leaves());
        inner.chain([&self.otherwise]).collect()
    }

    pub fn map<U>(&self, change: &mut impl FnMut(&T) -> U) -> Cases<U> {
        let when = self.when.iter().map(|(question, tree)| (question.clone(), tree.map(change)));
        Cases { when: when.collect(), otherwise: change(&self.otherwise) }
    }

    /// Splits `case` by the tree, whose questions may be about `unknowns`, and checks each leaf in its part.
    pub(crate) fn check(
        &self,
        case: &Case,
        unknowns: &[Pattern],
        check_leaf: &mut dyn FnMut(&Case, &T) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        require(self.when.len() <= QUESTIONS, || "a case tree asks too many questions".into())?;
        let mut case = case.clone();
        for (question, tree) in &self.when {
            is_about(question, unknowns)?;
            tree.check(&case.with(question, true), unknowns, check_leaf)?;
            case = case.with(question, false);
        }
        check_leaf(&case, &self.otherwise)
    }

    /// The entry of a table in `case`, with these values for the table's parameters.
    pub(crate) fn entry(
        &self,
        case: &Case,
        parameters: &[Pattern],
        values: &[Pattern],
    ) -> Result<&T, Unsettled> {
        let mut put = |leaf: &Pattern| {
            parameters.iter().position(|other| other == leaf).map_or(leaf, |at| &values[at]).clone()
        };
        for (question, tree) in &self.when {
            is_about(question, parameters)?;
            if case.settle(question.map(|side| side.replace(&mut put)))? {
                return tree.entry(case, parameters, values);
            }
        }
        Ok(&self.otherwise)
    }
}

/// The most questions in a row. Each makes all later ones dearer.
const QUESTIONS: usize = 1_000;

/// A table that could ask about the variables of a rule would be no function of its own labels.
fn is_about(question: &Question, unknowns: &[Pattern]) -> Result<(), Refusal> {
    let is_allowed = |part: &Pattern| match part {
        Pattern::Node(..) => true,
        Pattern::Anything => matches!(question, Question::Equal(..)),
        Pattern::Unknown(_) | Pattern::Call(..) => unknowns.contains(part),
    };
    require(question.sides().into_iter().flat_map(Pattern::parts).all(is_allowed), || {
        "a question is about something that is not there to be asked about".into()
    })
}
