//! Evidence that a setting is unsafe: a program that type-checks from derived facts, and then
//! gets stuck.

use crate::derivation::Derivation;
use crate::{Refusal, read_concrete, require};
use eacheck_algebra::{Algebra, Kind, Setting, Term};
use eacheck_calculus::{
    Answer, Dialect, Effects, Fact, Machine, Outcome, Program, Residuals, Step, TypeError, Typing,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StuckProgram {
    /// Source text that `eacheck run` reads.
    pub program: String,
    /// Why it is stuck, in a sentence.
    pub reason: String,
    /// All that its typing needs to know about the algebra.
    pub facts: Vec<RecordedFact>,
}

/// `part ⊙ rest ~ whole`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedFact {
    pub part: String,
    pub rest: String,
    pub whole: String,
    pub derivation: Derivation,
}

/// The language in which the stuck programs of a setting run.
pub fn dialect(setting: Setting) -> Dialect {
    Dialect { erased: setting.is_erased(), shallow: false }
}

/// A stuck program that has been read, with its facts checked.
pub struct Replay<'a> {
    algebra: &'a Algebra,
    program: Program,
    facts: Vec<Fact>,
}

/// No stuck program that the search builds comes near this.
const FUEL: usize = 1_000_000;

impl StuckProgram {
    /// The names of the rules that its typing uses, with repetitions.
    pub fn rules(&self) -> impl Iterator<Item = &String> {
        self.facts.iter().flat_map(|fact| &fact.derivation.steps).map(|step| &step.rule)
    }

    pub fn replay<'a>(&self, algebra: &'a Algebra) -> Result<Replay<'a>, Refusal> {
        let program = Program::parse(&self.program, &algebra.notation).map_err(|problems| {
            Refusal(format!(
                "the program does not parse: {}",
                problems.first().map_or("", |problem| &problem.message)
            ))
        })?;
        if let Some(why) = program.outside_language(algebra) {
            return Err(Refusal(format!("the program is outside the language: {why}")));
        }
        let facts = self.facts.iter().map(|fact| fact.check(algebra)).collect::<Result<_, _>>()?;
        Ok(Replay { algebra, program, facts })
    }

    pub(crate) fn check(&self, algebra: &Algebra, setting: Setting) -> Result<(), Refusal> {
        let replay = self.replay(algebra)?;
        require(setting.has_lifts() || !replay.program.has_lift(), || {
            format!("{setting} has no lifts")
        })?;
        replay.typing()?;
        require(matches!(replay.run(setting, 0).0, Outcome::Stuck(_)), || {
            "the program does not get stuck".into()
        })
    }
}

impl RecordedFact {
    fn check(&self, algebra: &Algebra) -> Result<Fact, Refusal> {
        let effect = |text| read_concrete(algebra, text, Kind::Eff);
        let fact = Fact {
            part: effect(&self.part)?,
            rest: effect(&self.rest)?,
            whole: effect(&self.whole)?,
        };
        let undefined = || Refusal(format!("{} ⊙ {} is undefined", self.part, self.rest));
        let joined = algebra.concat(&fact.part, &fact.rest)?.ok_or_else(undefined)?;
        self.derivation.shows(algebra, &joined, &fact.whole).map(|_| fact)
    }
}

impl Replay<'_> {
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Its derivation at the empty effect, from the recorded facts alone.
    pub fn typing(&self) -> Result<Typing<'_>, Refusal> {
        let typing =
            self.program.type_check(self.algebra, &mut Recorded(&self.facts), Dialect::default());
        typing.map_err(|(TypeError::IllTyped(problem) | TypeError::Undecided(problem))| {
            Refusal(format!("the program does not type-check from its facts: {}", problem.message))
        })
    }

    /// How it ends, and its first `traced` reductions.
    pub fn run(&self, setting: Setting, traced: usize) -> (Outcome, Vec<Step>) {
        Machine { dialect: dialect(setting), fuel: FUEL, traced }.run(&self.program, self.algebra)
    }
}

struct Recorded<'a>(&'a [Fact]);

impl Effects for Recorded<'_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        self.residuals(part, whole).found.into_iter().next().map_or(Answer::Unknown, Answer::Yes)
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        let facts = self.0.iter().filter(|fact| fact.part == *part && fact.whole == *whole);
        Residuals { found: facts.map(|fact| fact.rest.clone()).collect(), is_complete: false }
    }
}
