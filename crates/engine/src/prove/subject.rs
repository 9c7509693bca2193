//! The label `L` that a condition is about, in one of the cases that the rules single out.

use super::draft::Draft;
use super::egg::Egg;
use super::plan::{Plan, Trigger};
use super::questions::Questions;
use super::sample::Sample;
use super::search::Found;
use super::tables::{Rows, cases};
use crate::fuel::OrGiveUp;
use eacheck_algebra::{Algebra, Kind, Tree};
use eacheck_evidence::logic::statements::{empty, in_front, single, sorted};
use eacheck_evidence::logic::{Atom, Branch, Claim, Clause, Literal, World, unknown, values};
use eacheck_evidence::symbolic::{Function, Pattern};
use itertools::Itertools;

/// `⌈L⌉ ⊙ x`
#[derive(Clone)]
pub(super) struct Front {
    /// What it is, or else `⌈L⌉` with `x` for its end, which is likely to have the same state.
    pub form: Pattern,
    /// Whether it is that form. Otherwise it is a recursion on `x`, as when `⊙` looks for a clash.
    pub is_context: bool,
    /// For the lemma that says so, if it takes one.
    pub triggers: Vec<Trigger>,
}

impl Front {
    pub fn new(draft: &mut Draft, egg: &mut Egg) -> Front {
        let (algebra, [l, x]) = (egg.algebra, ["L", "x"].map(unknown));
        let (call, premises, world) =
            (in_front(algebra, &l, &x), sorted(&["L"], &["x"]), World::new(algebra, &[]));
        let form = Branch::new(&world, &premises).evaluate(&call);
        if form.parts().all(|part| !matches!(part, Pattern::Call(Function::Concat, _)))
            && !form.is_undefined()
        {
            return Front { form, is_context: true, triggers: Vec::new() };
        }
        let form = with_end(&single(algebra, &l), &empty(algebra), &x);
        let claim = Claim::Clauses(vec![Clause::new(&premises, [Atom::equal(&call, &form)])]);
        let by =
            draft.lemma(egg, "a label in front", claim, &Plan { splits: 1, ..Plan::default() });
        Front {
            form,
            is_context: by.is_ok(),
            triggers: Vec::from_iter(by.map(|by| Trigger::new(by, &call))),
        }
    }

    pub fn at(&self, label: &Pattern, effect: &Pattern) -> Pattern {
        self.form.at(&values([("L", label), ("x", effect)]))
    }
}

fn with_end(effect: &Pattern, old: &Pattern, new: &Pattern) -> Pattern {
    match effect.root() {
        _ if effect == old => new.clone(),
        Some(root) => {
            Pattern::node(root.clone(), effect.inner().iter().map(|it| with_end(it, old, new)))
        }
        None => effect.clone(),
    }
}

pub(super) struct Subject {
    /// What is known of `L`.
    pub premises: Vec<Literal>,
    pub rows: Rows,
    /// The cases of a second label `M` beside it, each with these premises too.
    pub others: Vec<Vec<Literal>>,
}

impl Subject {
    pub fn all(egg: &mut Egg, questions: &Questions) -> Found<Vec<Subject>> {
        let [l, m] = ["L", "M"].map(unknown);
        let mut all = Vec::new();
        for premises in cases(egg, &sorted(&["L"], &[]), &questions.about(Kind::Lab, &l))? {
            let rows = Rows::new(egg, &["L"], &premises, questions)?.with_axioms(egg)?;
            let beside = [&premises[..], &sorted(&["M"], &[])].concat();
            let others = cases(egg, &beside, &questions.of_arguments(&[(Kind::Lab, m.clone())]))?;
            all.push(Subject { premises, rows, others });
        }
        Ok(all)
    }

    /// The cases of `M` in which `relation` may be true, each with it.
    pub fn beside(&self, algebra: &Algebra, relation: &[Literal]) -> Vec<Vec<Literal>> {
        let world = World::new(algebra, &[]);
        let narrowed = self.others.iter().map(|case| [case, relation].concat());
        narrowed.filter(|case| !Branch::new(&world, case).is_contradictory()).collect()
    }

    /// An effect over the rows, in a case that settles them.
    pub fn tree(&self, algebra: &Algebra, case: &[Literal], effect: &Pattern) -> Found<Tree> {
        let world = World::new(algebra, &[]);
        let branch = Branch::new(&world, case);
        Ok(self.rows.tree(&branch, &branch.evaluate(effect)).ok().or_give_up()?.0)
    }
}

/// An effect for the unknown `w` in `sides[0]` with which egg derives the equation from `hypotheses`,
/// where `literals` are true. It is made of their other unknowns.
pub(super) fn witness(
    egg: &mut Egg,
    literals: &[Literal],
    hypotheses: &[[Pattern; 2]],
    sides: &[Pattern; 2],
) -> Found<Pattern> {
    let (world, depth) = (World::new(egg.algebra, &[]), egg.depth);
    let branch = Branch::new(&world, literals);
    let (sample, hypotheses, [form, whole]) =
        Sample::of_equations(&branch, hypotheses, sides).or_give_up()?;
    let hole = sample
        .term(&unknown("w"), Kind::Eff)
        .and_then(|it| it.pattern_variables().next())
        .or_give_up()?;
    let effects = hypotheses.iter().flatten().chain([&form, &whole]).collect_vec();
    let found = egg.ask(&sample.order(), &effects, |it| {
        it.witnesses(&hypotheses, &form, hole, &whole, depth)
    })?;
    let patterns = found.iter().filter_map(|term| sample.pattern(term));
    Ok(patterns.into_iter().find(|it| !it.parts().contains(&unknown("w"))).or_give_up()?)
}
