//! Lemmas for a partial `⊙` that puts the cells of a row in front one at a time.
//!
//! A *cell* is a constructor with one effect in it. Write `g·x` for `g(0) ⊙ x`. Once `g(a) ⊙ b` is known
//! to be `g·(a ⊙ b)`, each law comes down to what happens when one or two cells are put in front.

use super::calls::with_calls_kept;
use super::draft::{Draft, explore};
use super::egg::Egg;
use super::plan::{Hint, Plan, Trigger};
use super::search::Found;
use super::units::units;
use crate::fuel::GaveUp;
use eacheck_algebra::{Algebra, Kind, Law};
use eacheck_evidence::logic::statements::{empty, sorted};
use eacheck_evidence::logic::{
    Atom, Axiom, Branch, Claim, Clause, Literal, Source, World, rule_instance, unknown, values,
};
use eacheck_evidence::symbolic::{Function, Pattern, Symbol};
use itertools::Itertools;

pub(super) fn lemmas(draft: &mut Draft, egg: &mut Egg, law: Law) -> Found<Vec<Trigger>> {
    let algebra = egg.algebra;
    if algebra.cases().is_empty()
        || (0..algebra.notation.len()).any(|it| algebra.notation.arity(it) > 1)
    {
        return Err(GaveUp::NothingFound.into());
    }
    let triggers = units(draft, egg, law)?;
    let mut rows = Rows { algebra, draft, egg, triggers };
    cells(algebra, "g").iter().try_for_each(|cell| rows.unfolds(cell))?;
    rows.never_empty()?;
    cells(algebra, "g").iter().try_for_each(|cell| rows.respects(cell))?;
    match law {
        Law::Associativity => rows.associates()?,
        Law::Congruence => rows.rules_in_front()?,
        Law::Substitution => rows.survives()?,
        Law::Unit => {}
    }
    Ok(rows.triggers)
}

/// `g(0)` for each cell `g`, with unknowns that start with `stem` for its labels.
fn cells(algebra: &Algebra, stem: &str) -> Vec<Pattern> {
    let cell = |index| {
        let argument = |(place, &kind): (usize, &Kind)| match kind {
            Kind::Eff => empty(algebra),
            _ => unknown(&format!("{stem}{place}")),
        };
        let arguments = algebra.notation.kinds(index).iter().enumerate().map(argument);
        Pattern::node(Symbol::constructor(algebra, index), arguments)
    };
    (0..algebra.notation.len()).filter(|&it| algebra.notation.arity(it) == 1).map(cell).collect()
}

/// The place of the effect in a cell.
fn place_of_rest(algebra: &Algebra, row: &Pattern) -> Option<usize> {
    row.root()?.signature(algebra)?.iter().position(|&kind| kind == Kind::Eff)
}

/// The first cell of `row`, around `rest`.
fn around(algebra: &Algebra, row: &Pattern, rest: &Pattern) -> Pattern {
    let part = |(place, part)| if Some(place) == place_of_rest(algebra, row) { rest } else { part };
    let parts = row.inner().iter().enumerate().map(part).cloned();
    row.root().map_or(row.clone(), |root| Pattern::node(root.clone(), parts))
}

/// `row` with `g·` for each of its cells `g`, around what `end` makes of its end.
fn cell_by_cell(algebra: &Algebra, row: &Pattern, end: &impl Fn(&Pattern) -> Pattern) -> Pattern {
    let Some(place) = place_of_rest(algebra, row) else { return end(row) };
    let rest = cell_by_cell(algebra, &row.inner()[place], end);
    Pattern::concat(&around(algebra, row, &empty(algebra)), &rest)
}

fn effects<const N: usize>(all: [&Pattern; N]) -> Vec<Literal> {
    all.map(|effect| (Atom::is_effect(effect), true)).into()
}

struct Rows<'r, 'a> {
    algebra: &'a Algebra,
    draft: &'r mut Draft,
    egg: &'r mut Egg<'a>,
    triggers: Vec<Trigger>,
}

impl Rows<'_, '_> {
    /// Proves a lemma, to be used at each call like `form`.
    fn add(
        &mut self,
        about: &str,
        clause: Clause,
        form: &Pattern,
        hints: Vec<Hint>,
    ) -> Found<Source> {
        let plan = Plan::by_induction(&self.triggers).starting_with(hints);
        let by = self.draft.lemma(self.egg, about, Claim::Clauses(vec![clause]), &plan)?;
        self.triggers.push(Trigger::new(by.clone(), form));
        Ok(by)
    }

    fn is_empty(&self, effect: &Pattern, truth: bool) -> Literal {
        (Atom::equal(effect, &empty(self.algebra)), truth)
    }

    fn unfolds(&mut self, cell: &Pattern) -> Found<()> {
        let [a, b, x] = ["a", "b", "x"].map(unknown);
        let front = Pattern::concat(cell, &x);
        let premises = [effects([cell, &x]), vec![self.is_empty(&front, true)]].concat();
        self.add(
            "a cell in front leaves no empty row",
            Clause::new(&premises, []),
            &front,
            vec![],
        )?;
        let whole = Pattern::concat(&around(self.algebra, cell, &a), &b);
        let premises = [effects([cell, &a, &b]), vec![self.is_empty(&b, false)]].concat();
        let unfolded = Atom::equal(&whole, &Pattern::concat(cell, &Pattern::concat(&a, &b)));
        self.add(
            "a row goes in front cell by cell",
            Clause::new(&premises, [unfolded]),
            &whole,
            vec![],
        )
        .map(drop)
    }

    fn never_empty(&mut self) -> Found<()> {
        let [a, b] = ["a", "b"].map(unknown);
        let whole = Pattern::concat(&a, &b);
        let premises =
            [sorted(&[], &["a", "b"]), vec![self.is_empty(&b, false), self.is_empty(&whole, true)]];
        self.add(
            "⊙ keeps a row from being empty",
            Clause::new(&premises.concat(), []),
            &whole,
            vec![],
        )
        .map(drop)
    }

    fn respects(&mut self, cell: &Pattern) -> Found<()> {
        let effect = Pattern::concat(cell, &unknown("x"));
        let claim = Claim::Respects { premises: effects([cell]), effect: effect.clone() };
        let by = self.draft.lemma(
            self.egg,
            "a cell in front respects ~",
            claim,
            &Plan::by_induction(&[]),
        )?;
        self.triggers.push(Trigger::congruence(by, &effect));
        Ok(())
    }

    fn associates(&mut self) -> Found<()> {
        let (algebra, [x, c]) = (self.algebra, ["x", "c"].map(unknown));
        let others = std::mem::take(&mut self.triggers);
        for (first, second) in cells(algebra, "g").iter().cartesian_product(&cells(algebra, "h")) {
            self.two_in_front(first, second)?;
        }
        self.triggers.extend(others);
        for cell in &cells(algebra, "g") {
            let left = Pattern::concat(&Pattern::concat(cell, &x), &c);
            let right = Pattern::concat(cell, &Pattern::concat(&x, &c));
            let premises = [effects([cell, &x, &c]), vec![self.is_empty(&c, false)]].concat();
            let clause = Clause::new(&premises, [Atom::equivalent(&left, &right)]);
            let by = self.add("a cell in front associates", clause.clone(), &left, vec![])?;
            // Its left side may be undefined, and then only the right one is there to be matched.
            let joined = values([("x", &Pattern::concat(&unknown("a"), &unknown("b")))]);
            self.add(
                "the same behind ⊙",
                clause.at(&joined),
                &right.at(&joined),
                vec![Hint::at(by, joined.clone())],
            )?;
        }
        Ok(())
    }

    /// Each case of `g·h(x)` stays true when its cells are put in front one at a time.
    fn two_in_front(&mut self, first: &Pattern, second: &Pattern) -> Found<()> {
        let (algebra, x, mut cases) = (self.algebra, unknown("x"), Vec::new());
        let arguments = [first.clone(), around(algebra, second, &x)];
        let mut note = |branch: &Branch, _| {
            let result = branch
                .unfold(Function::Concat, &arguments.each_ref().map(|it| branch.evaluate(it)))?;
            cases.push((branch.literals().to_vec(), with_calls_kept(branch, &result)));
            Ok(true)
        };
        explore(self.egg, &World::new(algebra, &[]), &effects([first, second, &x]), &mut note)?;
        let left = Pattern::concat(first, &Pattern::concat(second, &x));
        let earlier = std::mem::take(&mut self.triggers);
        let mut later = Vec::new();
        for (premises, result) in cases {
            let right = cell_by_cell(algebra, &result, &Pattern::clone);
            let clause = Clause::new(&premises, [Atom::equivalent(&left, &right)]);
            self.add("two cells in front", clause, &left, vec![])?;
            later.append(&mut self.triggers);
        }
        self.triggers = [earlier, later].concat();
        Ok(())
    }

    /// So does each rule.
    fn rules_in_front(&mut self) -> Found<()> {
        let (algebra, x) = (self.algebra, unknown("x"));
        let mut all = std::mem::take(&mut self.triggers);
        for rule in &algebra.rules {
            let (premises, sides) = rule_instance(algebra, &rule.equation);
            let [left, right] =
                sides.each_ref().map(|side| cell_by_cell(algebra, side, &|_| x.clone()));
            let premises = [premises, effects([&x])].concat();
            let clause = Clause::new(&premises, [Atom::equivalent(&left, &right)]);
            self.add(&format!("rule {} in front", rule.name), clause, &left, vec![])?;
            all.append(&mut self.triggers);
        }
        self.triggers = all;
        Ok(())
    }

    fn survives(&mut self) -> Found<()> {
        let [a, b, x] = ["a", "b", "x"].map(unknown);
        let whole = Pattern::concat(&a, &b);
        let is_variable = (Atom::equal(&b, &Pattern::rooted(Symbol::Variable, 2)), true);
        let premises = [effects([&a, &b, &whole]), vec![is_variable, self.is_empty(&a, false)]];
        // Some rows can go in front of a variable. They do not need this.
        _ = self.add(
            "no row goes in front of a variable",
            Clause::new(&premises.concat(), []),
            &whole,
            vec![],
        );
        for cell in &cells(self.algebra, "g") {
            let front = Pattern::concat(cell, &x);
            let after = Pattern::concat(&cell.substituted(), &x.substituted());
            let keeps = |effect| Hint::axiom(Axiom::SubstitutionKeeps(Kind::Eff), effect);
            let conclusion = Atom::Equivalent(after, front.substituted());
            let clause = Clause::new(&effects([cell, &x, &front]), [conclusion]);
            let hints = [cell, &x, &front].map(keeps).into();
            self.add("a cell in front survives substitution", clause, &front.substituted(), hints)?;
        }
        Ok(())
    }
}
