//! A proof in the making: its models, and the lemmas so far.

use super::egg::Egg;
use super::language::sees_names;
use super::plan::{Plan, Trigger};
use super::search::{Accept, Found, Search};
use crate::fuel::GaveUp;
use eacheck_algebra::{Kind, Name};
use eacheck_evidence::logic::{
    Argument, Atom, Branch, Claim, Clause, Goal, Lemma, Literal, Proof, Source, Step, World,
};
use eacheck_evidence::symbolic::Pattern;
use itertools::Itertools;

#[derive(Clone, Default)]
pub(super) struct Draft {
    pub proof: Proof,
    /// What its lemmas and its calculations say.
    lemmas: Vec<Clause>,
    calculated: Vec<Clause>,
}

impl Draft {
    /// Proves `claim` and adds it. Gives the source of its first clause.
    pub fn lemma(
        &mut self,
        egg: &mut Egg,
        about: &str,
        claim: Claim,
        plan: &Plan,
    ) -> Found<Source> {
        self.lemma_by(egg, about, claim, &|_, _| plan.clone(), &mut |_, _| Ok(false))
    }

    /// The same, with a plan for the goal at each place.
    pub fn lemma_by(
        &mut self,
        egg: &mut Egg,
        about: &str,
        claim: Claim,
        plan: &dyn Fn(usize, &Goal) -> Plan,
        accept: Accept,
    ) -> Found<Source> {
        let (calculations, mut arguments) = (self.calculated.len(), Vec::new());
        let goals = claim.goals(egg.algebra).or(Err(GaveUp::NothingFound))?;
        for (place, mut goal) in goals.into_iter().enumerate() {
            let mut plan = plan(place, &goal);
            if let (Claim::Respects { effect, .. }, [_]) = (&claim, &goal.given[..]) {
                plan.triggers.push(Trigger::congruence(Source::Given(0), effect));
            }
            let name = goal.about.clone();
            if name.is_empty() {
                goal.about = about.into();
            }
            let argument = self.argument(egg, &goal, &plan, accept).inspect_err(|_| {
                self.calculated.truncate(calculations);
                self.proof.calculations.truncate(calculations);
            })?;
            arguments.push(Argument { goal: name, ..argument });
        }
        let source = self.next_lemma();
        self.lemmas.extend(claim.clauses());
        self.proof.lemmas.push(Lemma { about: about.into(), claim, arguments });
        Ok(source)
    }

    /// The source that the next lemma will have.
    pub fn next_lemma(&self) -> Source {
        Source::Lemma(self.lemmas.len())
    }

    fn argument(
        &mut self,
        egg: &mut Egg,
        goal: &Goal,
        plan: &Plan,
        accept: Accept,
    ) -> Found<Argument> {
        let world = World::new(egg.algebra, &self.proof.models);
        let on = if plan.is_induction { effects_of(&world, goal) } else { Vec::new() };
        let mut search = Search {
            needs_names: sees_names(egg.algebra),
            egg,
            goal,
            plan,
            on: &on,
            lemmas: &self.lemmas,
            calculations: &mut self.proof.calculations,
            calculated: &mut self.calculated,
            accept,
            paid: 0,
        };
        let finished = |clause: &Clause| search.steps(Branch::new(&world, &clause.denial()));
        let steps: Vec<Vec<Step>> = goal.clauses.iter().map(finished).try_collect()?;
        let is_induction =
            steps.iter().flat_map(|it| uses(it)).any(|by| matches!(by, Source::Induction(_)));
        Ok(Argument { goal: String::new(), on: if is_induction { on } else { Vec::new() }, steps })
    }

    /// The proof, without the lemmas and calculations that those for `claims` do not need.
    pub fn finished(self, claims: &[Claim]) -> Proof {
        let Proof { models, calculations, lemmas } = self.proof;
        let (mut needed, mut kept, mut end) = (Vec::new(), Vec::new(), self.lemmas.len());
        for lemma in lemmas.into_iter().rev() {
            let clauses = end - lemma.claim.clauses().len()..end;
            end = clauses.start;
            if claims.contains(&lemma.claim)
                || clauses.clone().any(|it| needed.contains(&Source::Lemma(it)))
            {
                let steps = lemma.arguments.iter().flat_map(|argument| &argument.steps);
                needed.extend(steps.flat_map(|steps| uses(steps)).cloned());
                kept.push((clauses, lemma));
            }
        }
        let clauses = kept.iter().rev().flat_map(|(clauses, _)| clauses.clone()).collect_vec();
        let used = (0..calculations.len())
            .filter(|&it| needed.contains(&Source::Calculation(it)))
            .collect_vec();
        let renumber = |by: &mut Source| match by {
            Source::Lemma(place) => *place = clauses.partition_point(|other| other < place),
            Source::Calculation(place) => *place = used.partition_point(|other| other < place),
            _ => {}
        };
        let mut lemmas = kept.into_iter().rev().map(|(_, lemma)| lemma).collect_vec();
        let arguments = lemmas.iter_mut().flat_map(|lemma| &mut lemma.arguments);
        arguments.flat_map(|it| &mut it.steps).for_each(|steps| change_uses(steps, &renumber));
        let calculations = used.iter().map(|&place| calculations[place].clone()).collect();
        Proof { models, calculations, lemmas }
    }
}

/// Splits the case in which `literals` are true, until `accept` is content with each part.
pub(super) fn explore(
    egg: &mut Egg,
    world: &World,
    literals: &[Literal],
    accept: Accept,
) -> Found<Vec<Step>> {
    let mut search = Search {
        egg,
        goal: &Goal::default(),
        plan: &Plan::default(),
        on: &[],
        lemmas: &[],
        calculations: &mut Vec::new(),
        calculated: &mut Vec::new(),
        accept,
        needs_names: false,
        paid: world.work(),
    };
    search.steps(Branch::new(world, literals))
}

/// The unknowns of `goal` that are effects, and that an induction may be on.
fn effects_of(world: &World, goal: &Goal) -> Vec<Name> {
    let Some(clause) = goal.clauses.first() else { return Vec::new() };
    let branch = Branch::new(world, &clause.denial());
    let is_effect = |name: &&Name| {
        branch.answer(&Atom::Is(Kind::Eff, Pattern::Unknown((*name).clone()))) == Some(true)
    };
    let unknowns = clause.patterns().flat_map(Pattern::unknowns).unique();
    unknowns.filter(|name| !goal.fixed.contains(name)).filter(is_effect).cloned().collect()
}

fn uses(steps: &[Step]) -> Vec<&Source> {
    steps.iter().flat_map(sources).collect()
}

fn sources(step: &Step) -> Vec<&Source> {
    match step {
        Step::Use { by, .. } => vec![by],
        Step::Split { then, .. } => uses(then),
    }
}

fn change_uses(steps: &mut [Step], change: &impl Fn(&mut Source)) {
    for step in steps {
        match step {
            Step::Use { by, .. } => change(by),
            Step::Split { then, .. } => change_uses(then, change),
        }
    }
}
