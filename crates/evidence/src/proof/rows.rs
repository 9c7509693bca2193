//! The laws for rows whose `concat` is partial. Such a `⊙` puts the cells of its first argument in
//! front one at a time, so each law comes down to what happens when one or two cells are put in
//! front.
//!
//! The argument applies if no constructor has two effects in it. A generator with one is a *cell* `g`,
//! and the others but `0` are *tails*. Write `g·x` for `g(0) ⊙ x`. These are checked, with no rule applied:
//!
//! - `0` is a unit. For any other `b`, `t ⊙ b` is undefined for a tail `t`, and `g(a) ⊙ b` is `g·(a ⊙ b)`.
//! - `g·t` is undefined for a tail. `g·h(x)` is undefined, or one or more cells around `x` or `g·x`. In a
//!   proof for the scope, these are cells of the scope.
//!
//! Each rule is checked behind `g·`, which therefore respects `~`. Each law is then an induction on its
//! first argument, from one more check:
//!
//! - `associativity`: the case of `g·h(x)` stays true with `k·` for each of its cells `k`. So
//!   `(g·x) ⊙ c ~ g·(x ⊙ c)`.
//! - `congruence`: each rule has cells around one end on both sides, and stays true with `k·` for each cell.
//! - `substitution`: where `g·h(x)` is defined, a substitution in `g` and `h` commutes with its case.

use super::induction::{Goal, Induction, calls};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Head, Kind, Law, Term};
use itertools::Itertools;

pub(super) fn prove(law: Law, induction: &mut Induction) -> Result<(), Refusal> {
    let mut rows = Rows { algebra: induction.algebra, induction };
    rows.unfolds()?;
    for cell in rows.cells(&[])? {
        rows.recurses(&cell)?;
        rows.induction.rules_behind(&rows.alone(&cell))?;
        match law {
            Law::Associativity => rows.cases_in_front(&cell)?,
            Law::Substitution => rows.survives_substitution(&cell)?,
            Law::Unit | Law::Congruence => {}
        }
    }
    if law == Law::Congruence { rows.rules_in_front() } else { Ok(()) }
}

/// A *cell* is a shape with one effect in it. The other shapes but `0` are *tails*.
struct Rows<'a, 'i> {
    algebra: &'a Algebra,
    induction: &'i mut Induction<'a>,
}

fn unfit(holds: bool) -> Result<(), Refusal> {
    require(holds, || "concat does not put a row in front one cell at a time".into())
}

impl Rows<'_, '_> {
    fn cells(&self, beside: &[&Term]) -> Result<Vec<Term>, Refusal> {
        let shapes = self.induction.range.shapes(beside)?;
        Ok(shapes.into_iter().filter(|shape| shape.arity() == 1).collect())
    }

    /// The row that has just this cell.
    fn alone(&self, cell: &Term) -> Term {
        cell.shape().fill(std::slice::from_ref(&self.algebra.empty))
    }

    /// That two results are the very same, with no rule applied.
    fn same(&mut self, left: Term, right: Option<Term>) -> Result<(), Refusal> {
        unfit(self.induction.is_exact(&Goal::new("a row in front", left, right, 2))?)
    }

    /// `0` is a unit. Before any other `b`, a tail is undefined, and `g(a) ⊙ b` is `g(0) ⊙ (a ⊙ b)`.
    fn unfolds(&mut self) -> Result<(), Refusal> {
        let (empty, a) = (&self.algebra.empty, Term::any(0));
        self.same(Term::call(&a, empty), Some(a.clone()))?;
        self.same(Term::call(empty, &a), Some(a.clone()))?;
        unfit(empty.args.is_empty())?;
        for first in self.induction.range.shapes(&[])?.iter().filter(|&shape| shape != empty) {
            unfit(first.arity() <= 1)?;
            for second in
                self.induction.range.shapes(&[first])?.iter().filter(|&shape| shape != empty)
            {
                let b = second.fill(&[Term::any(1)]);
                let unfolded = Term::call(&self.alone(first), &Term::call(&a, &b));
                self.same(Term::call(first, &b), Some(unfolded).filter(|_| first.arity() == 1))?;
            }
        }
        Ok(())
    }

    /// `g(0) ⊙ x` is undefined at a tail. At a cell it is undefined, or cells around the rest of `x`
    /// or around `g(0) ⊙` that rest.
    fn recurses(&self, cell: &Term) -> Result<(), Refusal> {
        let (alone, rest) = (self.alone(cell), Term::any(0));
        for shape in self.induction.range.shapes(&[cell])? {
            let Some(result) = self.algebra.concat(&alone, &shape)? else { continue };
            let is_inner_call = |call: &&Term| **call == Term::call(&alone, &rest);
            let is_row = is_cell(&result) && result.contains(&rest);
            // The induction goes on with the result, so its cells must be among those checked.
            unfit(self.induction.range.covers(&result))?;
            unfit(
                shape == self.algebra.empty || is_row && calls(&result).iter().all(is_inner_call),
            )?;
        }
        Ok(())
    }

    /// `row` with `g(0) ⊙` for each of its cells `g`, around what `end` makes of its end.
    fn cell_by_cell(&self, row: &Term, end: &impl Fn(&Term) -> Term) -> Term {
        match row.effects().next() {
            Some(rest) if is_cell(row) => {
                Term::call(&self.alone(row), &self.cell_by_cell(rest, end))
            }
            _ => end(row),
        }
    }

    /// Each case of `g(0) ⊙ h(x)` stays true when its cells are put in front one at a time.
    fn cases_in_front(&mut self, cell: &Term) -> Result<(), Refusal> {
        let alone = self.alone(cell);
        for second in self.cells(&[cell])? {
            let result = self.algebra.concat(&alone, &second)?;
            let right = result.map(|row| self.cell_by_cell(&row, &Term::clone));
            let left = Term::call(&alone, &self.cell_by_cell(&second, &Term::clone));
            self.induction.prove(&Goal::new("two cells in front", left, right, 1))?;
        }
        Ok(())
    }

    /// So does each rule, whose sides must be cells around one end.
    fn rules_in_front(&mut self) -> Result<(), Refusal> {
        for Goal { about, left, right, .. } in self.induction.rule_steps(&[])? {
            let sides = [&left, right.as_ref().unwrap_or(&left)];
            unfit(sides.iter().all(|side| is_cell(side)) && end(sides[0]) == end(sides[1]))?;
            let [left, right] = sides.map(|side| self.cell_by_cell(side, &|_| Term::any(0)));
            self.induction.prove(&Goal::new(&about, left, Some(right), 1))?;
        }
        Ok(())
    }

    /// Where `g(0) ⊙ h(x)` is defined, a substitution in the two cells leaves it the same case.
    fn survives_substitution(&self, cell: &Term) -> Result<(), Refusal> {
        for second in self.cells(&[cell])? {
            let call = Term::call(&self.alone(cell), &second);
            let Some(result) = self.algebra.reduce(&call)? else { continue };
            for variable in call.variables() {
                unfit(variable.kind() != Kind::Eff)?;
                for value in self.induction.range.choices(variable.kind(), &[&call])? {
                    let after = self.algebra.reduce(&call.substitute(&variable, &value))?;
                    unfit(after == Some(result.substitute(&variable, &value)))?;
                }
            }
        }
        Ok(())
    }
}

fn is_cell(effect: &Term) -> bool {
    matches!(effect.head, Head::Constructor(_)) && effect.arity() == 1
}

/// What is left of a row behind its cells.
fn end(row: &Term) -> &Term {
    row.effects().exactly_one().ok().filter(|_| is_cell(row)).map_or(row, end)
}
