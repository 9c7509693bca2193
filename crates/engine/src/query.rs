//! What a procedure is asked, and what it can find.

use crate::fuel::{Attempt, GaveUp, OrGiveUp};
use crate::theory::Tables;
use crate::theory::{Pattern, spell_tree};
use eacheck_algebra::{Algebra, Signature, Term, Tree};
use eacheck_calculus::Residuals;
use eacheck_evidence::{Derivation, Step};

/// An equation between particular effects, which may have unknown parts.
pub(crate) type Hypothesis = [Term; 2];

/// A derivation, before it is written down.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub from: Term,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// The place of its rule, or none for a hypothesis.
    pub rule: Option<usize>,
    pub to: Term,
}

impl Chain {
    pub fn written(&self, algebra: &Algebra) -> Option<Derivation> {
        let step = |Link { rule, to }: &Link| {
            Some(Step { rule: algebra.rules[(*rule)?].name.clone(), to: algebra.show(to) })
        };
        Some(Derivation {
            from: algebra.show(&self.from),
            steps: self.links.iter().map(step).collect::<Option<_>>()?,
        })
    }
}

/// A set of effects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    One(Term),
    /// `form` with any effect for `Any(hole)`.
    Filled {
        form: Term,
        hole: usize,
    },
    /// `part ⊙ x` for any `x`, where that is no single form.
    Prefixed(Term),
    /// Those in which this variable does not occur.
    Without(Term),
}

impl Family {
    /// The member that `filler` gives, if it gives one.
    pub fn member(&self, algebra: &Algebra, filler: &Term) -> Option<Term> {
        match self {
            Family::One(effect) => Some(effect.clone()),
            Family::Filled { form, hole } => Some(form.substitute(&Term::any(*hole), filler)),
            Family::Prefixed(part) => algebra.concat(part, filler).ok()?,
            Family::Without(variable) => {
                Some(filler.clone()).filter(|effect| !effect.contains(variable))
            }
        }
    }

    /// What it is made of.
    pub fn term(&self) -> &Term {
        match self {
            Family::One(term) | Family::Prefixed(term) | Family::Without(term) => term,
            Family::Filled { form, .. } => form,
        }
    }
}

/// What must come with an answer. A procedure that cannot give it leaves the query to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Answer,
    /// As many fillers as can be found.
    Fillers,
    /// One filler, for any effects in the place of the unknown ones. A no is of no use.
    Witness,
    Derivation,
    /// A no, without its evidence.
    No,
    Model,
}

/// Is some member of `sought` equivalent to some member of `target`?
pub(crate) struct Query<'q> {
    pub algebra: &'q Algebra,
    pub sought: Family,
    pub target: Family,
    pub wanted: Wanted,
    /// What a derivation or a witness may assume.
    pub hypotheses: &'q [Hypothesis],
    /// The places of the rules that a derivation may use, if it may not use all.
    pub rules: Option<&'q [usize]>,
}

impl<'q> Query<'q> {
    pub fn new(algebra: &'q Algebra, sought: Family, target: &Term, wanted: Wanted) -> Query<'q> {
        Query {
            algebra,
            sought,
            target: Family::One(target.clone()),
            wanted,
            hypotheses: &[],
            rules: None,
        }
    }

    /// The target, if it is one effect.
    pub fn whole(&self) -> Attempt<&Term> {
        match &self.target {
            Family::One(whole) => Ok(whole),
            _ => Err(GaveUp::NothingFound),
        }
    }

    /// The two effects, if the query is about just two.
    pub fn equation(&self, signature: &Signature) -> Attempt<[Tree; 2]> {
        let Family::One(left) = &self.sought else { return Err(GaveUp::NothingFound) };
        Ok([signature.encode(left).or_give_up()?, signature.encode(self.whole()?).or_give_up()?])
    }

    pub fn spelt_hypotheses(&self, signature: &Signature) -> Attempt<Vec<[Pattern; 2]>> {
        let spell = |side| signature.encode(side).as_ref().map(spell_tree).or_give_up();
        self.hypotheses.iter().map(|[left, right]| Ok([spell(left)?, spell(right)?])).collect()
    }

    pub fn may_use(&self, rule: usize) -> bool {
        self.rules.is_none_or(|rules| rules.contains(&rule))
    }

    /// All that it mentions.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [self.sought.term(), self.target.term()].into_iter().chain(self.hypotheses.iter().flatten())
    }
}

/// A model over the signature of a theory, as a reader will see it.
pub(crate) struct Described {
    pub tables: Tables,
    pub elements: Vec<String>,
    pub reason: String,
    /// Whether the reason speaks of the tables.
    pub is_tabular: bool,
}

pub(crate) enum Finding {
    /// Yes, with these fillers for what is sought, smallest first.
    Yes(Residuals),
    /// Yes, by these steps.
    Derived(Chain),
    No,
    /// No, since this model keeps the two apart.
    Refuted(Described),
}

impl Finding {
    /// A yes to a query that has nothing to fill.
    pub fn yes() -> Finding {
        Finding::Yes(Residuals::default())
    }

    /// A yes with these fillers. There may be others.
    pub fn some(found: Vec<Term>) -> Finding {
        Finding::Yes(Residuals { found, is_complete: false })
    }
}
