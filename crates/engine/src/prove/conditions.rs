//! Proofs of the conditions. Each method guesses models and lemmas, and the cheapest goes first.

use super::apart::Apart;
use super::draft::Draft;
use super::egg::Egg;
use super::plan::{Hint, Plan};
use super::promises::{Deletion, Promised, States};
use super::questions::Questions;
use super::roles;
use super::search::{Failure, Found};
use super::states::{Deletes, Guesser, choices_of_promises};
use super::subject::{Front, Subject, witness};
use super::tables::Rows;
use crate::fuel::{Budget, GaveUp};
use crate::limits::Limits;
use crate::oracle::Depth;
use eacheck_algebra::{Algebra, Condition, Kind, Property};
use eacheck_evidence::logic::statements::{claims, empty, in_front, namesakes, sorted};
use eacheck_evidence::logic::{Atom, Claim, Literal, Proof, Source, unknown};
use eacheck_evidence::symbolic::{Function, Pattern, Question};
use itertools::Itertools;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// How the states for one case of `L` are guessed.
#[derive(Clone, Copy)]
enum Guess {
    Roles,
    Marks,
    Promises,
}

#[derive(Clone, Copy)]
enum Method {
    /// `⌈L⌉ ⧀ e` just when `e` is found.
    Finding(&'static [Guess], Depth),
    /// δ takes `L` out of equivalent effects alike.
    Deleting(Depth),
    /// One case of two labels at a time: a model keeps them apart, or egg finds the rest.
    Pairs,
}

/// In the order in which they are tried. The deeper ones seldom help, and are only for more effort.
fn methods(condition: Condition, effort: usize) -> Vec<Method> {
    use {Depth::*, Guess::*, Method::*};
    let (usual, deeper): (&[Method], &[Method]) = match condition {
        Condition::Nonempty => (&[Finding(&[Roles], Glance), Pairs], &[]),
        Condition::Uniqueness => (&[Pairs], &[]),
        Condition::Preservation => (
            &[Finding(&[Roles, Promises], Glance), Deleting(Glance), Pairs],
            &[Finding(&[Roles, Promises], Normal)],
        ),
        Condition::Removal => (&[Deleting(Glance), Pairs], &[Deleting(Normal)]),
    };
    [usual, if effort > 1 { deeper } else { &[] }].concat()
}

/// The guess by roles for one subject, which several methods begin with.
type Roles = OnceLock<Found<Promised>>;

/// δ for each subject, and the draft with its lemmas.
type Deletions = (Draft, Vec<Deletion>);

/// What the methods share, and so do the four conditions.
pub(super) struct Conditions {
    questions: Questions,
    /// Worked out when a method first needs them.
    subjects: OnceLock<Found<Vec<(Subject, Roles)>>>,
    front: Front,
    /// With the lemma for `front`, if it has one.
    start: Draft,
    /// At a glance and with more effort. They serve both `preservation` and `removal`.
    deletions: [OnceLock<Found<Deletions>>; 2],
}

impl Conditions {
    pub fn new(algebra: &Algebra, questions: Questions, limits: &Limits) -> Conditions {
        let mut start = Draft::default();
        let front = Front::new(&mut start, &mut Egg::new(algebra, limits.fuel(Budget::PROOF_ROWS)));
        Conditions {
            questions,
            subjects: OnceLock::new(),
            front,
            start,
            deletions: Default::default(),
        }
    }

    fn subjects(&self, egg: &Egg) -> Found<&[(Subject, Roles)]> {
        let all = || {
            let all = Subject::all(&mut egg.afresh(Budget::PROOF_ROWS), &self.questions)?;
            Ok(all.into_iter().map(|subject| (subject, Roles::new())).collect())
        };
        self.subjects.get_or_init(all).as_deref().map_err(Failure::clone)
    }

    /// If all methods fail, the failure is that of the pairs, which is the nearest to the condition itself.
    pub fn prove(&self, egg: &mut Egg, condition: Condition) -> Found<Proof> {
        let claims = claims(egg.algebra, Property::Condition(condition));
        let mut failure = Failure::from(GaveUp::NothingFound);
        for method in methods(condition, egg.fuel.limits().effort()) {
            let is_last_resort = matches!(
                (method, condition),
                (Method::Pairs, Condition::Preservation | Condition::Removal)
            );
            egg.fuel =
                egg.fuel.limits().fuel(if is_last_resort { Budget::PAIRS } else { Budget::PROOF });
            match self.by_method(egg, condition, method, &claims) {
                Ok(draft) => return Ok(draft.finished(&claims)),
                Err(why) if matches!(method, Method::Pairs) => failure = why,
                Err(_) => {}
            }
        }
        Err(failure)
    }

    fn by_method(
        &self,
        egg: &mut Egg,
        condition: Condition,
        method: Method,
        claims: &[Claim],
    ) -> Found<Draft> {
        let mut draft = self.start.clone();
        let relation = relation(egg.algebra, condition, method);
        let plans = match method {
            Method::Finding(guesses, depth) => {
                egg.depth = depth;
                self.by_finding(&mut draft, egg, condition, guesses, &relation)?
            }
            Method::Deleting(depth) => {
                let shared = &self.deletions[usize::from(depth > Depth::Glance)];
                let shared = shared.get_or_init(|| self.deletions(egg, depth, &relation));
                let (longer, deletions) = shared.as_ref().map_err(Failure::clone)?;
                draft = longer.clone();
                let subjects = self.subjects(egg)?.iter().map(|(subject, _)| subject);
                self.by_deleting(&draft, egg, condition, &subjects.zip(deletions).collect_vec())
            }
            Method::Pairs => self.by_pairs(&mut draft, egg, condition, &relation)?,
        };
        // Egg has already seen that the rest of a pair will do, and only has to say why.
        let is_seen = matches!((method, condition), (Method::Pairs, Condition::Preservation));
        egg.depth = if is_seen { Depth::Thorough } else { Depth::Normal };
        for ((claim, about), plan) in claims.iter().zip(abouts(condition)).zip(plans) {
            draft.lemma(egg, about, claim.clone(), &plan)?;
        }
        Ok(draft)
    }

    /// The first of the guesses for `subject` with which `prove` succeeds. Only its lemmas stay in the draft.
    fn first<T>(
        &self,
        draft: &mut Draft,
        egg: &mut Egg,
        (subject, roles): &(Subject, Roles),
        (guesses, relation): (&[Guess], &[Literal]),
        prove: impl Fn(&mut Draft, &mut Egg, &Promised) -> Found<T>,
    ) -> Found<T> {
        let (mut guesser, depth) = (Guesser::new(subject, &self.front), egg.depth);
        let mut attempt = |egg: &mut Egg, promised: Found<Promised>, proof_depth| {
            let mut longer = draft.clone();
            egg.depth = proof_depth;
            let proved = promised.and_then(|promised| prove(&mut longer, egg, &promised));
            egg.depth = depth;
            proved.ok().inspect(|_| *draft = longer)
        };
        let found = guesses.iter().find_map(|guess| match guess {
            Guess::Roles => {
                let own = &mut egg.afresh(Budget::PROOF);
                let promised =
                    roles.get_or_init(|| roles::guess(own, subject, &self.front)).clone();
                attempt(egg, promised, depth)
            }
            Guess::Marks => (2..=3)
                .cartesian_product([Deletes::InEach, Deletes::AllButFirst])
                .find_map(|(size, deletes)| {
                    let promised = guesser.with_marks(egg, size, deletes);
                    attempt(egg, promised, depth)
                }),
            Guess::Promises => {
                choices_of_promises(egg.algebra, &self.front).iter().find_map(|promises| {
                    let promised = guesser.with_promises(egg, promises, relation);
                    attempt(egg, promised, Depth::Normal)
                })
            }
        });
        found.ok_or(GaveUp::NothingFound.into())
    }

    fn by_finding(
        &self,
        draft: &mut Draft,
        egg: &mut Egg,
        condition: Condition,
        guesses: &[Guess],
        relation: &[Literal],
    ) -> Found<Vec<Plan>> {
        let ([left, right], mut plan) = (sides(egg.algebra, condition), Plan::default());
        for shared @ (subject, _) in self.subjects(egg)? {
            let states =
                self.first(draft, egg, shared, (guesses, relation), |draft, egg, promised| {
                    match condition {
                        Condition::Nonempty => {
                            States::unproved(draft, subject, &self.front, promised)
                        }
                        _ => States::new(draft, egg, subject, &self.front, promised)
                            .and_then(|it| it.keeping(draft, egg, relation)),
                    }
                })?;
            let rest = Hint::new(Source::Given(0), [("w", &states.rest_of(&unknown("b")))]);
            plan.hints.extend(match states.keeps.clone() {
                Some(keeps) => vec![Hint::new(keeps, []), rest.only_if(&subject.premises)],
                None => vec![states.same_state(&left, &right)],
            });
            plan.triggers.extend(states.triggers);
        }
        Ok(vec![plan])
    }

    fn deletions(&self, egg: &Egg, depth: Depth, relation: &[Literal]) -> Found<Deletions> {
        let (mut draft, mut all, egg) =
            (self.start.clone(), Vec::new(), &mut egg.afresh(Budget::PROOF));
        egg.depth = depth;
        for shared @ (subject, _) in self.subjects(egg)? {
            let prove = |draft: &mut Draft, egg: &mut Egg, promised: &Promised| {
                States::new(draft, egg, subject, &self.front, promised)?.deletion(draft, egg)
            };
            let guesses = &[Guess::Roles, Guess::Marks, Guess::Promises];
            all.push(self.first(&mut draft, egg, shared, (guesses, relation), prove)?);
        }
        Ok((draft, all))
    }

    fn by_deleting(
        &self,
        draft: &Draft,
        egg: &Egg,
        condition: Condition,
        all: &[(&Subject, &Deletion)],
    ) -> Vec<Plan> {
        let [l, m, a, b] = ["L", "M", "a", "b"].map(unknown);
        let rest = |of: &Deletion, label: &Pattern, effect: &Pattern| {
            Pattern::call(Function::Rest(of.model), [label.clone(), effect.clone()])
        };
        let swapped = eacheck_evidence::logic::values([("L", &m), ("M", &l), ("a", &b), ("b", &a)]);
        let of_m = |subject: &Subject| {
            subject.premises.iter().map(|(atom, truth)| (atom.at(&swapped), *truth)).collect_vec()
        };
        let (mut cancels, mut exchanges, congruence) = (Vec::new(), Vec::new(), draft.next_lemma());
        for (subject, theirs) in all {
            let (w, case) = (rest(theirs, &m, &a), of_m(subject));
            let mut hints = vec![Hint::at(theirs.other.clone(), swapped.clone())];
            for (_, ours) in all.iter().filter(|_| condition == Condition::Removal) {
                hints.push(Hint::new(ours.other.clone(), []));
                hints.push(Hint::new(ours.own.clone(), [("a", &w)]));
                hints.push(
                    Hint::new(
                        congruence.clone(),
                        [("L", &m), ("x", &rest(ours, &l, &b)), ("y", &w)],
                    )
                    .only_if(&draft.proof.models[ours.model].premises),
                );
            }
            hints.push(Hint::new(Source::Given(0), [("w", &w)]));
            exchanges.extend(hints.into_iter().map(|hint| hint.only_if(&case)));
            let whole = in_front(egg.algebra, &l, &b);
            cancels.extend(
                [&a, &b].map(|rest| Hint::new(theirs.own.clone(), [("a", rest), ("b", &whole)])),
            );
        }
        let [cancel, exchange] =
            [cancels, exchanges].map(|hints| Plan::by_hints(hints, &self.front.triggers));
        if condition == Condition::Removal {
            vec![self.congruence(), cancel, exchange]
        } else {
            vec![exchange]
        }
    }

    fn congruence(&self) -> Plan {
        Plan::by_induction(&self.front.triggers)
    }

    fn by_pairs(
        &self,
        draft: &mut Draft,
        egg: &mut Egg,
        condition: Condition,
        relation: &[Literal],
    ) -> Found<Vec<Plan>> {
        let (algebra, cancel) = (egg.algebra, Plan::by_hints(Vec::new(), &self.front.triggers));
        egg.depth = Depth::Normal;
        if condition == Condition::Removal {
            // This is quick, and most often fails if the rest would.
            let claim = claims(algebra, Property::Condition(condition)).swap_remove(1);
            draft.clone().lemma(egg, "", claim, &cancel)?;
        }
        let mut plan = Plan { splits: 2, ..cancel.clone() };
        let mut add = |part: Plan| {
            plan.hints.extend(part.hints);
            plan.triggers.extend(part.triggers);
        };
        // One model for all cases is the plainest.
        let labels: &[&str] = if condition == Condition::Nonempty { &["L"] } else { &["L", "M"] };
        let all = [&sorted(labels, &[])[..], relation].concat();
        let most = if self.questions.about(Kind::Lab, &unknown("L")).is_empty() { 4 } else { 2 };
        let rows = self.rows(egg, condition, &all);
        match rows.and_then(|rows| apart(draft, egg, condition, &rows, 2..=most)) {
            Ok(part) => add(part),
            Err(_) => {
                for (subject, _) in self.subjects(egg)? {
                    let cases = match condition {
                        Condition::Nonempty => vec![subject.premises.clone()],
                        _ => subject.beside(algebra, relation),
                    };
                    cases.iter().try_for_each(|case| {
                        self.pair(draft, egg, condition, case).map(&mut add)
                    })?;
                }
            }
        }
        Ok(if condition == Condition::Removal {
            vec![self.congruence(), cancel, plan]
        } else {
            vec![plan]
        })
    }

    fn pair(
        &self,
        draft: &mut Draft,
        egg: &mut Egg,
        condition: Condition,
        case: &[Literal],
    ) -> Found<Plan> {
        let rows = &self.rows(egg, condition, case)?;
        if matches!(condition, Condition::Nonempty | Condition::Uniqueness)
            || !self.front.is_context
        {
            return apart(draft, egg, condition, rows, 2..=5);
        }
        apart(draft, egg, condition, rows, 2..=3).or_else(|_| {
            self.by_premise(egg, case)
                .or_else(|failure| apart(draft, egg, condition, rows, 4..=4).or(Err(failure)))
        })
    }

    /// Those of a model for the labels of `condition`, in one case of them.
    fn rows(&self, egg: &mut Egg, condition: Condition, case: &[Literal]) -> Found<Rows> {
        let parameters: &[&str] =
            if condition == Condition::Nonempty { &["L"] } else { &["L", "M"] };
        let mut questions = self.questions.clone();
        questions.subjects = parameters.iter().copied().map(unknown).collect();
        Rows::new(egg, parameters, case, &questions)?.with_axioms(egg)
    }

    /// From `⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b`, egg finds a `w` with `⌈L⌉ ⊙ w ~ b`.
    fn by_premise(&self, egg: &mut Egg, case: &[Literal]) -> Found<Plan> {
        let [l, m, a, b, w] = ["L", "M", "a", "b", "w"].map(unknown);
        let (premise, sides) =
            ([self.front.at(&l, &a), self.front.at(&m, &b)], [self.front.at(&l, &w), b]);
        let rest =
            witness(egg, &[case, &sorted(&[], &["a", "b", "w"])].concat(), &[premise], &sides)?;
        Ok(Plan::by_hints(vec![Hint::new(Source::Given(0), [("w", &rest)]).only_if(case)], &[]))
    }
}

fn apart(
    draft: &mut Draft,
    egg: &mut Egg,
    condition: Condition,
    rows: &Rows,
    sizes: RangeInclusive<usize>,
) -> Found<Plan> {
    let (apart, mut longer) = (Apart { rows, sides: sides(egg.algebra, condition) }, draft.clone());
    let model = apart.model(egg, sizes)?;
    apart.plan(&mut longer, egg, model).inspect(|_| *draft = longer)
}

/// The two effects that the premise of a condition says are equivalent.
fn sides(algebra: &Algebra, condition: Condition) -> [Pattern; 2] {
    let [l, m, a, b] = ["L", "M", "a", "b"].map(unknown);
    let right =
        if condition == Condition::Nonempty { empty(algebra) } else { in_front(algebra, &m, &b) };
    [in_front(algebra, &l, &a), right]
}

/// How the second label of a condition stands to the first.
fn relation(algebra: &Algebra, condition: Condition, method: Method) -> Vec<Literal> {
    let [l, m] = ["L", "M"].map(unknown);
    match (condition, method) {
        (Condition::Nonempty, _) => Vec::new(),
        (Condition::Uniqueness, _) => namesakes(),
        (Condition::Removal, _) | (_, Method::Deleting(..)) => vec![(Atom::equal(&l, &m), false)],
        (Condition::Preservation, _) => {
            vec![(Atom::Asked(Question::below(&algebra.language.order, &l, &m)), false)]
        }
    }
}

fn abouts(condition: Condition) -> Vec<&'static str> {
    match condition {
        Condition::Removal => {
            vec!["a label in front respects ~", "cancelling a label", "exchanging two labels"]
        }
        _ => vec![condition.name()],
    }
}
