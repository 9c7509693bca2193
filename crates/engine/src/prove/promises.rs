//! A model for `L` whose states say what their effects look like, and the lemmas that follow.

use super::apart::states_in_front;
use super::draft::Draft;
use super::egg::Egg;
use super::plan::{Hint, Plan, Trigger};
use super::search::Found;
use super::subject::{Front, Subject};
use crate::fuel::OrGiveUp;
use eacheck_algebra::{Algebra, Kind};
use eacheck_evidence::Element;
use eacheck_evidence::logic::statements::{both_in_front, in_front, single, sorted};
use eacheck_evidence::logic::{
    Atom, Axiom, Claim, Clause, Goal, Literal, Model, Source, unknown, values,
};
use eacheck_evidence::symbolic::{Function, Pattern, Symbol};
use itertools::Itertools;

/// What is claimed of each effect `e` in one state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Promise {
    /// Nothing.
    Plain,
    /// `e ~ ⌈L⌉ ⊙ δ(e)`
    Found,
    /// Only that it has a δ. This takes the place of found where no finite model says just which effects allow `L`.
    Marked,
    /// `e ⊙ ⌈L⌉ ~ ⌈L⌉ ⊙ e`
    Commutes,
    /// `e ⊙ ⌈L⌉ ~ ⌈L⌉ ⊙ δ(e)`
    Clear,
    /// `e ~ form`, with `δ(e)` for `x`.
    Form(Pattern),
}

impl Promise {
    pub fn has_rest(&self) -> bool {
        match self {
            Promise::Plain | Promise::Commutes => false,
            Promise::Found | Promise::Marked | Promise::Clear => true,
            Promise::Form(form) => form.unknowns().any(|name| &**name == "x"),
        }
    }

    /// The two effects that it says are equivalent. The first has the rest, if there is one.
    pub fn claim(
        &self,
        algebra: &Algebra,
        front: &Front,
        effect: &Pattern,
        rest: &Pattern,
    ) -> Option<[Pattern; 2]> {
        let l = unknown("L");
        let behind = || Pattern::concat(effect, &single(algebra, &l));
        match self {
            Promise::Plain | Promise::Marked => None,
            Promise::Found => Some([front.at(&l, rest), effect.clone()]),
            Promise::Commutes => Some([front.at(&l, effect), behind()]),
            Promise::Clear => Some([front.at(&l, rest), behind()]),
            Promise::Form(form) => Some([form.at(&values([("x", rest)])), effect.clone()]),
        }
    }
}

/// A guess at a model.
#[derive(Clone)]
pub(super) struct Promised {
    pub model: Model,
    /// For each state.
    pub promises: Vec<Promise>,
}

/// A model of the draft, whose promises have been proved.
pub(super) struct States<'s> {
    pub number: usize,
    subject: &'s Subject,
    front: &'s Front,
    model: Model,
    /// The state of `⌈L⌉ ⊙ x`.
    found: Pattern,
    with_rests: Vec<usize>,
    pub triggers: Vec<Trigger>,
    /// The lemma of [`States::keeping`].
    pub keeps: Option<Source>,
}

/// The lemmas by which δ takes a label off the front.
pub(super) struct Deletion {
    pub model: usize,
    /// If `⌈L⌉ ⊙ a ~ b`, then `δ(b) ~ a`.
    pub own: Source,
    /// If `⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b` and `L ≠ M`, then `⌈M⌉ ⊙ δ(b) ~ a`.
    pub other: Source,
}

fn state(element: usize) -> Pattern {
    Pattern::leaf(Symbol::State(element as Element))
}

impl<'s> States<'s> {
    /// Adds the model alone.
    pub fn unproved(
        draft: &mut Draft,
        subject: &'s Subject,
        front: &'s Front,
        promised: &Promised,
    ) -> Found<States<'s>> {
        let found = promised
            .promises
            .iter()
            .position(|promise| matches!(promise, Promise::Found | Promise::Marked));
        let (found, number) = (state(found.or_give_up()?), draft.proof.models.len());
        draft.proof.models.push(promised.model.clone());
        Ok(States {
            number,
            subject,
            front,
            model: promised.model.clone(),
            found,
            with_rests: promised.promises.iter().positions(Promise::has_rest).collect(),
            triggers: front.triggers.clone(),
            keeps: None,
        })
    }

    pub fn new(
        draft: &mut Draft,
        egg: &mut Egg,
        subject: &'s Subject,
        front: &'s Front,
        promised: &Promised,
    ) -> Found<States<'s>> {
        let (algebra, e) = (egg.algebra, unknown("e"));
        let mut states = States::unproved(draft, subject, front, promised)?;
        let (own, rest) = (states.state_of(&e), states.rest_of(&e));
        let clauses = |(element, promise): (usize, &Promise)| {
            let claim = promise
                .claim(algebra, front, &e, &rest)
                .map(|[left, right]| Atom::Equivalent(left, right));
            let premises =
                [sorted(&[], &["e"]), vec![(Atom::equal(&own, &state(element)), true)]].concat();
            let claims =
                promise.has_rest().then(|| Atom::is_effect(&rest)).into_iter().chain(claim);
            claims
                .map(|claim| {
                    (*promise != Promise::Commutes, Clause::new(&states.given(&premises), [claim]))
                })
                .collect_vec()
        };
        let (are_needed, clauses): (Vec<_>, Vec<_>) =
            promised.promises.iter().enumerate().flat_map(clauses).unzip();
        let plan = Plan { splits: 0, ..Plan::by_induction(&front.triggers) };
        let plan = plan.starting_with(vec![Hint::axiom(Axiom::Roots(Kind::Eff), &e)]);
        let Source::Lemma(first) =
            draft.lemma(egg, "what each state says", Claim::Clauses(clauses), &plan)?
        else {
            return Ok(states);
        };
        let needed = are_needed.into_iter().positions(|is_needed| is_needed);
        states
            .triggers
            .extend(needed.map(|place| Trigger::new(Source::Lemma(first + place), &own)));
        Ok(states)
    }

    fn state_of(&self, effect: &Pattern) -> Pattern {
        self.model.call(Function::State(self.number), effect)
    }

    pub fn rest_of(&self, effect: &Pattern) -> Pattern {
        self.model.call(Function::Rest(self.number), effect)
    }

    fn given(&self, premises: &[Literal]) -> Vec<Literal> {
        self.subject.premises.iter().chain(premises).unique().cloned().collect()
    }

    pub fn same_state(&self, x: &Pattern, y: &Pattern) -> Hint {
        Hint::new(Source::Axiom(Axiom::SameState(self.number)), [("x", x), ("y", y)])
            .only_if(&self.subject.premises)
    }

    fn lemma(
        &self,
        draft: &mut Draft,
        egg: &mut Egg,
        about: &str,
        premises: &[Literal],
        sides: [&Pattern; 2],
        plan: &Plan,
    ) -> Found<Source> {
        let clause = Clause::new(&self.given(premises), [Atom::equivalent(sides[0], sides[1])]);
        draft.lemma(egg, about, Claim::Clauses(vec![clause]), plan)
    }

    /// Proves that a label `M` in this relation to `L` makes no effect found.
    pub fn keeping(
        self,
        draft: &mut Draft,
        egg: &mut Egg,
        relation: &[Literal],
    ) -> Found<States<'s>> {
        let (algebra, [l, m, a, b]) = (egg.algebra, ["L", "M", "a", "b"].map(unknown));
        let same = self.same_state(&in_front(algebra, &l, &a), &in_front(algebra, &m, &b));
        let is_found = Atom::equal(&self.state_of(&b), &self.found);
        let clause = Clause::new(&self.given(&both_in_front(algebra, relation)), [is_found]);
        let plan = Plan::by_hints(vec![same], &self.front.triggers);
        let by = draft.lemma(
            egg,
            "another label leaves L found",
            Claim::Clauses(vec![clause]),
            &plan,
        )?;
        Ok(States { keeps: Some(by), ..self })
    }

    /// δ respects `~`, takes `⌈L⌉` off the front, and passes other labels.
    pub fn deletion(mut self, draft: &mut Draft, egg: &mut Egg) -> Found<Deletion> {
        let (algebra, [l, m, a, b, x]) = (egg.algebra, ["L", "M", "a", "b", "x"].map(unknown));
        self.no_other_rests(draft, egg)?;
        let respects = self.respects(draft, egg)?;
        for case in self.subject.others.iter().filter(|_| !self.front.is_context) {
            self.triggers.extend(states_in_front(
                draft,
                egg,
                self.number,
                case,
                &[single(algebra, &m)],
            )?);
        }
        let by_induction = Plan {
            splits: if self.front.is_context { 0 } else { 1 },
            ..Plan::by_induction(&self.triggers)
        };
        let [own, other] = [&l, &m].map(|label| in_front(algebra, label, &x));
        let premises = [sorted(&[], &["x"]), vec![(Atom::is_effect(&own), true)]].concat();
        let takes = self.lemma(
            draft,
            egg,
            "δ takes L off the front",
            &premises,
            [&self.rest_of(&own), &x],
            &by_induction,
        )?;
        let premises = [
            (Atom::equal(&l, &m), false),
            (Atom::is_effect(&other), true),
            (Atom::equal(&self.state_of(&other), &self.found), true),
        ];
        let premises = [&sorted(&["M"], &["x"])[..], &premises].concat();
        let sides = [&self.rest_of(&other), &in_front(algebra, &m, &self.rest_of(&x))];
        let passes =
            self.lemma(draft, egg, "δ passes other labels", &premises, sides, &by_induction)?;

        let [left, right] = [in_front(algebra, &l, &a), in_front(algebra, &m, &b)];
        let applied = |y: &Pattern| {
            vec![
                Hint::new(respects.clone(), [("x", &left), ("y", y)]),
                Hint::new(takes.clone(), [("x", &a)]),
            ]
        };
        let premises =
            [Atom::is_effect(&left), Atom::equivalent(&left, &b)].map(|atom| (atom, true));
        let premises = [&sorted(&[], &["a", "b"])[..], &premises].concat();
        let own = self.lemma(
            draft,
            egg,
            "δ undoes L in front",
            &premises,
            [&self.rest_of(&b), &a],
            &Plan::by_hints(applied(&b), &self.triggers),
        )?;
        let hints = [
            vec![self.same_state(&left, &right)],
            applied(&right),
            vec![Hint::new(passes, [("x", &b)])],
        ];
        let premises = both_in_front(algebra, &[(Atom::equal(&l, &m), false)]);
        let sides = [&in_front(algebra, &m, &self.rest_of(&b)), &a];
        let other = self.lemma(
            draft,
            egg,
            "two labels in front",
            &premises,
            sides,
            &Plan::by_hints(hints.concat(), &self.triggers),
        )?;
        Ok(Deletion { model: self.number, own, other })
    }

    fn no_other_rests(&mut self, draft: &mut Draft, egg: &mut Egg) -> Found<()> {
        let e = unknown("e");
        let others =
            self.with_rests.iter().map(|&it| (Atom::equal(&self.state_of(&e), &state(it)), false));
        let premises = self.given(&sorted(&[], &["e"]).into_iter().chain(others).collect_vec());
        let clause = Clause::new(
            &premises,
            [Atom::equal(&self.rest_of(&e), &Pattern::leaf(Symbol::Undefined))],
        );
        let plan = Plan::by_hints(vec![Hint::axiom(Axiom::Roots(Kind::Eff), &e)], &[]);
        let by = draft.lemma(egg, "the other states", Claim::Clauses(vec![clause]), &plan)?;
        self.triggers.push(Trigger::new(by, &self.rest_of(&e)));
        Ok(())
    }

    fn respects(&self, draft: &mut Draft, egg: &mut Egg) -> Found<Source> {
        let [x, y] = ["x", "y"].map(unknown);
        let claim =
            Claim::Respects { premises: self.subject.premises.clone(), effect: self.rest_of(&x) };
        let plan = |_, goal: &Goal| {
            let is_step = !goal.given.is_empty();
            Plan::by_hints(Vec::from_iter(is_step.then(|| self.same_state(&x, &y))), &self.triggers)
        };
        draft.lemma_by(egg, "δ respects ~", claim, &plan, &mut |_, _| Ok(false))
    }
}
