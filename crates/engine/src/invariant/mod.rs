//! Finding an invariant that shows a setting safe. The search is not trusted: it hands the kernel
//! tables and case trees, and a wrong guess can only lose a proof.
//!
//! Each constructor gets a table with a numbered *row* for each case of its labels. Splitting the
//! goals by those cases leaves finitely many demands on the rows, which go to the SAT solver.

mod cases;
mod model;
mod rows;
mod stack;

use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::limits::Limits;
use eacheck_algebra::{Algebra, Setting};
use eacheck_evidence::invariant::{Assumed, Assumption, ForCall, Goal, Invariant};
use eacheck_evidence::symbolic::{Case, Cases, Question};
use rows::{Detail, Rows};

/// An invariant, with what it assumes of the language.
#[derive(Clone, Debug)]
pub struct Assuming {
    pub assumptions: Vec<Assumption>,
    pub invariant: Invariant,
}

/// An invariant for `setting` that assumes as little as was found to do.
pub fn find_invariant(algebra: &Algebra, setting: Setting, limits: &Limits) -> Attempt<Assuming> {
    let assuming = |assumptions: Vec<Assumption>| -> Attempt<Assuming> {
        let invariant = search(Assumed::new(algebra, &assumptions), setting, limits)?;
        Ok(Assuming { assumptions, invariant })
    };
    let all = Assumption::all_of(&algebra.language);
    let mut best = assuming(all.clone())?;
    if best.invariant.check(algebra, setting, &[]).is_ok() {
        return Ok(Assuming { assumptions: Vec::new(), ..best });
    }
    if let Ok(outright) = assuming(Vec::new()) {
        return Ok(outright);
    }
    for spare in all {
        let others = best.assumptions.iter().copied().filter(|&other| other != spare).collect();
        best = assuming(others).unwrap_or(best);
    }
    Ok(best)
}

/// One argument for all calls, or else one for each label that the rules single out.
fn search(assumed: Assumed, setting: Setting, limits: &Limits) -> Attempt<Invariant> {
    let mut search = Search {
        goals: Goal::all(assumed, setting),
        of_call: Goal::of_call(assumed, setting),
        assumed,
        setting,
        fuel: limits.fuel(Budget::INVARIANT),
    };
    let start = Case::new(&assumed.algebra.language.order);
    let uniform = search.for_call(&start, Detail::Names).map(|found| Cases::leaf(Some(found)));
    let questions = rows::about_call(&search.goals);
    uniform.or_else(|_| search.by_call(&start, &questions)).map(Invariant)
}

struct Search<'a> {
    assumed: Assumed<'a>,
    setting: Setting,
    goals: Vec<Goal<'a>>,
    of_call: Goal<'a>,
    fuel: Fuel<'a>,
}

/// The sizes of the models that are tried, and the most detail for each.
const SIZES: [(usize, Detail); 4] =
    [(2, Detail::Patterns), (3, Detail::Patterns), (4, Detail::Patterns), (5, Detail::Names)];

impl Search<'_> {
    fn by_call(&mut self, case: &Case, questions: &[Question]) -> Attempt<Cases<Option<ForCall>>> {
        if let Some(tree) = cases::refutation(&self.of_call, case, &mut self.fuel)? {
            return Ok(tree.map(&mut |_| None));
        }
        let Some(place) = questions.iter().position(|it| case.answer(it).is_none()) else {
            return Ok(Cases::leaf(Some(self.for_call(case, Detail::Patterns)?)));
        };
        let (question, later) = (&questions[place], &questions[place + 1..]);
        let yes = self.by_call(&case.with(question, true), later)?;
        Ok(Cases::split(question.clone(), yes, self.by_call(&case.with(question, false), later)?))
    }

    /// Stacks come before models, since they take no time, and small tables before large ones.
    fn for_call(&mut self, case: &Case, most: Detail) -> Attempt<ForCall> {
        let mut levels: Vec<Rows> = Vec::new();
        for detail in Detail::up_to(most, self.setting) {
            let tables =
                rows::tables(self.assumed.algebra, &self.goals, case, detail, &mut self.fuel)?;
            if levels.last().is_some_and(|coarser| coarser.tables == tables) {
                continue;
            }
            let rows =
                Rows::new(self.assumed.algebra, detail, tables, &self.goals, case, &mut self.fuel)?;
            let found = self.fuel.part(Budget::SMALL_MODEL, |fuel| {
                stack::find(&rows, self.setting, &self.assumed.algebra.language.order, fuel)
            });
            match found.or_else(|_| self.model(&rows, SIZES[0].0)) {
                Ok(found) => return self.proved(found, case),
                Err(_) => levels.push(rows),
            }
        }
        for (size, detail) in SIZES[1..].iter().copied() {
            for rows in levels.iter().filter(|rows| rows.detail <= detail) {
                self.fuel.check()?;
                if let Ok(found) = self.model(rows, size) {
                    return self.proved(found, case);
                }
            }
        }
        Err(GaveUp::NothingFound)
    }

    /// With lifts, a finite model can only help where `concat` is partial and keeps nests shallow.
    fn model(&mut self, rows: &Rows, size: usize) -> Attempt<ForCall> {
        let is_partial = !self.assumed.algebra.cases().is_empty();
        if self.setting.has_lifts() && !is_partial {
            return Err(GaveUp::NothingFound);
        }
        let order = &self.assumed.algebra.language.order;
        let wanted = model::Wanted { size, is_partial, setting: self.setting, order };
        self.fuel.part(Budget::SMALL_MODEL, |fuel| model::find(rows, wanted, fuel))
    }

    /// `found` with the cases of each goal.
    fn proved(&mut self, mut found: ForCall, case: &Case) -> Attempt<ForCall> {
        for goal in &self.goals {
            let tree = cases::proof(goal, case, &found.values, &mut self.fuel)?;
            found.goals.insert(goal.about.clone(), tree);
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::{algebra, rows_in};

    /// For each setting what its invariant assumes, if it has one that the kernel accepts.
    fn assumes(algebra: &Algebra) -> Vec<Option<String>> {
        let of = |&setting: &Setting| {
            let found = find_invariant(algebra, setting, &Limits::default()).ok()?;
            found.invariant.check(algebra, setting, &found.assumptions).unwrap();
            Some(found.assumptions.iter().map(|it| it.name()).collect::<Vec<_>>().join(", "))
        };
        Setting::ALL.iter().map(of).collect()
    }

    fn safe(algebra: &Algebra) -> Vec<bool> {
        assumes(algebra).iter().map(Option::is_some).collect()
    }

    #[test]
    fn each_rule_loses_just_the_settings_that_it_breaks() {
        let with = |rule: &str| safe(&rows_in(&format!("rule = '{rule}'"), ""));
        assert_eq!(with("<l S | <m T | r>> ~ <m T | <l S | r>> if l != m"), [true; 4]);
        assert_eq!(with("<L | <M | r>> ~ <M | <L | r>>"), [true, true, false, false]);
        assert_eq!(with("<L | <L | r>> ~ <L | r>"), [true, false, true, false]);
        assert_eq!(with("<Writer Int | r> ~ r"), [false; 4]);
    }

    #[test]
    fn it_assumes_only_what_it_needs() {
        let rule = "rule = '<L | <Exc | r>> ~ <Exc | <L | r>>'";
        assert_eq!(
            assumes(&rows_in(rule, ""))[1..3],
            [Some("".into()), Some("listed names".into())]
        );
        let rule = "rule = '<L | <M | r>> ~ <M | r> if L = Exc and L != Exc'";
        assert_eq!(safe(&rows_in(rule, "")), [false; 4]);
        assert_eq!(
            assumes(&rows_in(rule, "label-variables = 0"))[0].as_deref(),
            Some("no label polymorphism")
        );
    }

    #[test]
    fn a_stack_can_be_taken_apart_and_can_skip() {
        let with = |constructor: &str, rule: &str| {
            safe(&algebra(&format!(
                "[constructors]\n'{{}}' = 'Eff'\n'{{_}}' = 'Lab -> Eff'\n'_ + _' = 'Eff, Eff -> Eff'\n{constructor}
                [algebra]\nempty = '{{}}'\nsingle = '{{_}}'\nconcat = '_ + _'\n[rules]\n{rule}"
            )))
        };
        let drop = "pop = 'drop(L, {L} + a) ~ a'\nnone = 'drop(L, {}) ~ {}'";
        assert_eq!(with("drop = 'Lab, Eff -> Eff'", drop), [true; 4]);
        assert_eq!(with("mask = 'Lab -> Eff'", "cancel = 'mask(L) + {L} ~ {}'"), [true; 4]);
        assert_eq!(with("mask = 'Lab -> Eff'", "cancel = '{L} + mask(L) ~ {}'"), [false; 4]);
    }
}
