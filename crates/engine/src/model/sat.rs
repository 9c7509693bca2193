//! The tables of a model as a SAT problem. Each cell of each table takes one of `size` values. For
//! each axiom and each assignment of its variables, every subterm gets a value of its own, equal
//! subterms share one, and the two sides must agree.

use super::grammar::Grammar;
use crate::fuel::{Attempt, Fuel, GaveUp};
use crate::limits::Limits;
use crate::theory::Axiom;
use crate::theory::Tables;
use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, Var, lbool};
use eacheck_algebra::Tree;
use eacheck_evidence::Element;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The fuel for adding a clause.
const CLAUSE_PRICE: usize = 5;
/// How many conflicts pass between two looks at the limits.
const BETWEEN_CHECKS: usize = 64;

/// The value of a cell or a subterm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Known(Element),
    /// The first of its variables, of which there is one for each element.
    Open(u32),
}

/// Stops the solver after some conflicts, or at a limit. It is not stopped just to look at the limits,
/// since it would then begin its restarts and its allowance of learnt clauses anew.
struct Conflicts {
    left: usize,
    limits: Limits,
}

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.left = self.left.saturating_sub(1);
        if self.left.is_multiple_of(BETWEEN_CHECKS) {
            _ = self.limits.check();
        }
    }

    fn stop(&self) -> bool {
        self.left == 0 || self.limits.reached().is_some()
    }
}

/// The models of one size.
pub(crate) struct Problem {
    solver: batsat::Solver<Conflicts>,
    pub size: usize,
    arities: Vec<usize>,
    /// For each operator its cells, the last argument running fastest. Made when first needed.
    cells: Vec<Vec<Value>>,
    subterms: FxHashMap<(usize, SmallVec<[Value; 2]>), Value>,
    /// Work that has not been paid for.
    debt: usize,
    /// How many variables the axioms took.
    own_variables: usize,
}

impl Problem {
    /// `given` has the tables that are not for the solver to choose.
    pub fn new(
        size: usize,
        arities: &[usize],
        given: &[(usize, Vec<Element>)],
        axioms: &[Axiom],
        fuel: &mut Fuel,
    ) -> Attempt<Problem> {
        let rows = arities.iter().map(|&arity| size.saturating_pow(arity as u32));
        let evaluations = axioms.iter().map(|axiom| size.saturating_pow(axiom.variables as u32));
        fuel.afford(rows.chain(evaluations).fold(0, usize::saturating_add).saturating_mul(size))?;
        let mut problem = Problem {
            solver: batsat::Solver::new(
                Default::default(),
                Conflicts { left: 0, limits: fuel.limits().clone() },
            ),
            size,
            arities: arities.into(),
            cells: vec![Vec::new(); arities.len()],
            subterms: FxHashMap::default(),
            debt: 0,
            own_variables: 0,
        };
        for (operator, table) in given {
            problem.cells[*operator] = table.iter().copied().map(Value::Known).collect();
        }
        for axiom in axioms {
            let elements = std::iter::repeat_n(0..size as Element, axiom.variables);
            for values in elements.multi_cartesian_product() {
                problem.agree(&axiom.left, &axiom.right, &values);
                problem.pay(fuel)?;
            }
        }
        problem.own_variables = problem.solver.num_vars() as usize;
        Ok(problem)
    }

    /// Whether old goals have left so much behind that a new problem would be quicker.
    pub fn is_cluttered(&self) -> bool {
        self.solver.num_vars() as usize > 2 * self.own_variables + 1_000
    }

    fn pay(&mut self, fuel: &mut Fuel) -> Attempt<()> {
        fuel.spend(std::mem::take(&mut self.debt))
    }

    /// A literal that nothing constrains yet. Clauses that hold only for one goal have its negation.
    pub fn switch(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.debt += CLAUSE_PRICE;
        self.solver.add_clause_reuse(&mut literals.into_iter().collect());
    }

    fn literal(first: u32, element: Element) -> Lit {
        Lit::new(Var::unsafe_from_idx(first + element), true)
    }

    /// Each element that `value` may be, with the literal that says that it is, if that is open.
    pub fn cases(
        &self,
        value: Value,
    ) -> impl Iterator<Item = (Element, Option<Lit>)> + Clone + use<> {
        let (elements, first) = match value {
            Value::Known(element) => (element..element + 1, None),
            Value::Open(first) => (0..self.size as Element, Some(first)),
        };
        elements.map(move |element| (element, first.map(|first| Self::literal(first, element))))
    }

    fn open_value(&mut self) -> Value {
        let literals = (0..self.size).map(|_| Lit::new(self.solver.new_var_default(), true));
        let literals = literals.collect_vec();
        for (&one, &other) in literals.iter().tuple_combinations() {
            self.clause([!one, !other]);
        }
        let first = literals[0].var().idx();
        self.clause(literals);
        Value::Open(first)
    }

    fn table(&mut self, operator: usize) -> &[Value] {
        if self.cells[operator].is_empty() {
            let rows = self.size.pow(self.arities[operator] as u32);
            self.cells[operator] = (0..rows).map(|_| self.open_value()).collect();
        }
        &self.cells[operator]
    }

    pub fn cell(&mut self, operator: usize, args: impl IntoIterator<Item = Element>) -> Value {
        let row = args.into_iter().fold(0, |row, arg| row * self.size + arg as usize);
        self.table(operator)[row]
    }

    /// The value of `tree` with these elements for its variables.
    pub fn value(&mut self, tree: &Tree, variables: &[Element]) -> Value {
        self.value_like(tree, variables, None)
    }

    /// The same. If it needs a value of its own, it takes `like`.
    fn value_like(&mut self, tree: &Tree, variables: &[Element], like: Option<Value>) -> Value {
        self.debt += 2;
        let (operator, args) = match tree {
            Tree::Variable(index) => return Value::Known(variables[*index]),
            Tree::Apply(operator, args) => (*operator, args),
        };
        let args: SmallVec<_> = args.iter().map(|arg| self.value(arg, variables)).collect();
        let known =
            |arg: &Value| if let Value::Known(element) = *arg { Some(element) } else { None };
        if args.iter().all(|arg| known(arg).is_some()) {
            return self.cell(operator, args.iter().filter_map(known));
        }
        let subterm = (operator, args);
        if let Some(&shared) = self.subterms.get(&subterm) {
            return shared;
        }
        let value = like.unwrap_or_else(|| self.open_value());
        for choice in subterm.1.iter().map(|&arg| self.cases(arg)).multi_cartesian_product() {
            let cell = self.cell(operator, choice.iter().map(|case| case.0));
            let otherwise = choice.iter().filter_map(|case| Some(!case.1?)).collect_vec();
            self.equate(cell, value, &otherwise);
        }
        self.subterms.insert(subterm, value);
        value
    }

    fn agree(&mut self, left: &Tree, right: &Tree, variables: &[Element]) {
        let [smaller, larger] =
            if left.nodes() < right.nodes() { [left, right] } else { [right, left] };
        let one = self.value(smaller, variables);
        let other = self.value_like(larger, variables, Some(one));
        self.equate(one, other, &[]);
    }

    /// The two are equal, or one of the literals `otherwise` is true.
    pub fn equate(&mut self, one: Value, other: Value, otherwise: &[Lit]) {
        let or = |more: &[Lit]| [otherwise, more].concat();
        match (one, other) {
            _ if one == other => {}
            (Value::Known(_), Value::Known(_)) => self.clause(or(&[])),
            (Value::Known(element), Value::Open(first))
            | (Value::Open(first), Value::Known(element)) => {
                self.clause(or(&[Self::literal(first, element)]));
            }
            (Value::Open(one), Value::Open(other)) => {
                for element in 0..self.size as Element {
                    let [one, other] = [one, other].map(|first| Self::literal(first, element));
                    self.clause(or(&[!one, other]));
                    self.clause(or(&[one, !other]));
                }
            }
        }
    }

    /// While `switch` is on, `value` is none of the elements that `is_ruled_out` names.
    pub fn rule_out(&mut self, switch: Lit, value: Value, is_ruled_out: impl Fn(Element) -> bool) {
        for (_, literal) in self.cases(value).filter(|case| is_ruled_out(case.0)) {
            self.clause(literal.into_iter().chain([switch]).map(|literal| !literal));
        }
    }

    /// A switch that gives `operator` this table.
    pub fn table_switch(&mut self, operator: usize, table: &[Element]) -> Lit {
        let switch = self.switch();
        for (cell, &element) in self.table(operator).to_vec().into_iter().zip(table) {
            self.equate(cell, Value::Known(element), &[!switch]);
        }
        switch
    }

    /// A switch under which no effect of one grammar has the value of one of the other.
    pub fn apart(&mut self, grammars: &[Grammar; 2], fuel: &mut Fuel) -> Attempt<Lit> {
        let switch = self.switch();
        let [one, other] = [self.members(&grammars[0], fuel)?, self.members(&grammars[1], fuel)?];
        for (one, other) in one.into_iter().zip(other) {
            self.clause([!switch, !one, !other]);
        }
        Ok(switch)
    }

    /// For each element, a literal that is true if an effect of the grammar has that value.
    fn members(&mut self, grammar: &Grammar, fuel: &mut Fuel) -> Attempt<Vec<Lit>> {
        fuel.afford(grammar.price(self.size))?;
        let mut set = |_| (0..self.size).map(|_| self.switch()).collect_vec();
        let mut sets = (0..grammar.sets).map(&mut set).collect_vec();
        for production in &grammar.productions {
            for values in production.assignments(self.size) {
                let sources = production.sources.iter().zip(&values);
                let given =
                    sources.filter_map(|(source, &value)| Some(sets[(*source)?][value as usize]));
                let value = self.value(&production.tree, &values);
                for (element, literal) in self.cases(value) {
                    let premises = given.clone().chain(literal).map(|literal| !literal);
                    self.clause(premises.chain([sets[production.set][element as usize]]));
                }
                self.pay(fuel)?;
            }
        }
        Ok(sets.swap_remove(0))
    }

    /// Tables under which the switches are on. There being none of this size is no answer.
    pub fn solve(&mut self, switches: &[Lit], fuel: &mut Fuel) -> Attempt<Tables> {
        let clauses = self.solver.num_clauses() as usize;
        let conflict_price = 60 + clauses / 200;
        self.debt += 100 + clauses / 4;
        loop {
            self.pay(fuel)?;
            let allowed = fuel.left() / conflict_price + 1;
            self.solver.cb_mut().left = allowed;
            let outcome = self.solver.solve_limited(switches);
            fuel.charge((allowed - self.solver.cb().left) * conflict_price);
            if outcome == lbool::TRUE {
                return Ok(self.tables());
            }
            if outcome == lbool::FALSE {
                return Err(GaveUp::NothingFound);
            }
            fuel.check()?;
        }
    }

    /// Whether the last solution makes `literal` true.
    pub fn is_true(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// An operator that nothing speaks of passes its first argument on.
    fn tables(&self) -> Tables {
        let element = |&cell: &Value| {
            let is_true = |literal| self.is_true(literal);
            self.cases(cell).find(|case| case.1.is_none_or(is_true)).map_or(0, |case| case.0)
        };
        let table = |(cells, &arity): (&Vec<Value>, &usize)| {
            let rows = self.size.pow(arity as u32);
            match cells.is_empty() {
                true => (0..rows).map(|row| (row * self.size / rows) as Element).collect(),
                false => cells.iter().map(element).collect(),
            }
        };
        Tables {
            size: self.size,
            operations: self.cells.iter().zip(&self.arities).map(table).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuel::Budget;
    use crate::theory::Interpretation;

    const ARITIES: [usize; 3] = [2, 0, 0];

    fn times(left: Tree, right: Tree) -> Tree {
        Tree::Apply(0, vec![left, right])
    }

    /// A model of `left ~ right` in which two constants do not commute.
    fn model(size: usize, left: Tree, right: Tree) -> Attempt<Tables> {
        let limits = Limits::default();
        let fuel = &mut limits.fuel(Budget::LONG_DERIVATION);
        let axioms = [Axiom { rule: 0, left, right, variables: 3 }];
        let mut problem = Problem::new(size, &ARITIES, &[], &axioms, fuel)?;
        let [a, b] = [1, 2].map(|operator| Tree::Apply(operator, vec![]));
        let sides = [times(a.clone(), b.clone()), times(b, a)];
        let apart = problem.apart(&sides.each_ref().map(Grammar::instances), fuel)?;
        let tables = problem.solve(&[apart], fuel)?;
        assert_ne!(tables.value(&sides[0], &[]), tables.value(&sides[1], &[]));
        Ok(tables)
    }

    #[test]
    fn a_model_keeps_the_axioms_and_meets_the_goal() {
        let [x, y, z] = [0, 1, 2].map(|index| move || Tree::Variable(index));
        let (left, right) = (times(times(x(), y()), z()), times(x(), times(y(), z())));
        for size in 2..=4 {
            let tables = model(size, left.clone(), right.clone()).unwrap();
            assert!(tables.satisfies(&left, &right, 3, &mut 100).unwrap());
        }
    }

    #[test]
    fn what_the_axioms_imply_has_no_model() {
        let [x, y] = [0, 1].map(|index| move || Tree::Variable(index));
        assert_eq!(model(3, times(x(), y()), times(y(), x())).err(), Some(GaveUp::NothingFound));
    }
}
