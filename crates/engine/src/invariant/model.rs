//! A finite model that meets the demands, as a SAT problem. The rows are its operators, and `concat`
//! is one more. The empty effect is element 0 and the call element 1, which loses no model.

use super::rows::Rows;
use crate::fuel::{Attempt, Fuel, OrGiveUp};
use crate::model::{Problem, Value};
use crate::theory::Axiom;
use crate::theory::Tables;
use batsat::Lit;
use eacheck_algebra::{Setting, Sublabels, Tree};
use eacheck_evidence::Element;
use eacheck_evidence::invariant::{
    Catch, Demand, FiniteModel, ForCall, Inclusion, Operator, Set, Values, inclusions,
};
use itertools::{Itertools, iproduct};

#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub size: usize,
    /// Whether `concat` has cases, so that it may be undefined.
    pub is_partial: bool,
    pub setting: Setting,
    pub order: &'a Sublabels,
}

pub(super) fn find(rows: &Rows, wanted: Wanted, fuel: &mut Fuel) -> Attempt<ForCall> {
    let mut encoding = Encoding::new(rows, wanted, fuel)?;
    let familiar = familiar(wanted);
    let attempts = familiar.iter().map(Some).chain([None]);
    let solved = |familiar: Option<&Familiar>| {
        let switches = familiar.iter().map(|_| encoding.familiar).collect_vec();
        let tables = encoding.problem.solve(&switches, fuel).ok()?;
        let numbers = || (0..wanted.size).map(|element| element.to_string()).collect();
        let elements = familiar
            .map_or_else(numbers, |it| it.elements.iter().map(|&name| name.into()).collect());
        let values = Values::Model(encoding.model(rows, &tables, elements));
        Some(ForCall {
            words: familiar.map(|it| it.words.clone()),
            values,
            goals: Default::default(),
        })
    };
    attempts.into_iter().find_map(solved).or_give_up()
}

/// A model in which a handler that catches the call gives one value, whatever is outside it, and any
/// other handler changes nothing.
struct Familiar {
    words: String,
    elements: &'static [&'static str],
}

fn familiar(Wanted { size, setting, order, .. }: Wanted) -> Option<Familiar> {
    let (words, elements): (_, &[_]) = match (size, setting.is_erased(), order.is_empty()) {
        (2, false, true) => ("whether an effect contains L", &["no", "yes"]),
        (2, false, false) => ("whether an effect contains L or a label above it", &["no", "yes"]),
        (3, true, true) => (
            "whether the first label of L's name in an effect is L, is another, or is missing",
            &["none", "L", "another"],
        ),
        _ => return None,
    };
    Some(Familiar { words: format!("no rule changes {words}"), elements })
}

struct Encoding {
    problem: Problem,
    concat: usize,
    /// For each cell of `concat`, whether it is defined.
    defined: Vec<Lit>,
    /// For each element, whether it is allowed, and whether it is unserved.
    members: Vec<[Lit; 2]>,
    /// Asks for the [`Familiar`] model.
    familiar: Lit,
}

impl Encoding {
    fn new(rows: &Rows, wanted: Wanted, fuel: &mut Fuel) -> Attempt<Encoding> {
        let (size, concat) = (wanted.size, rows.arities.len());
        let mut axioms = Vec::new();
        for demand in &rows.demands {
            if let Demand::Equation { sides, count } = demand {
                let [left, right] = sides.each_ref().map(|side| numbered(side, concat));
                axioms.push(Axiom { rule: 0, left, right, variables: *count });
            }
        }
        let is_case = |axiom: &Axiom| wanted.is_partial && axiom.left.operators().contains(&concat);
        let (cases, rules): (Vec<_>, Vec<_>) = axioms.into_iter().partition(is_case);
        let mut problem =
            Problem::new(size, &[&rows.arities[..], &[2]].concat(), &[], &rules, fuel)?;
        let defined = (0..size * size).map(|_| problem.switch()).collect();
        let members = (0..size).map(|_| [problem.switch(), problem.switch()]).collect();
        let familiar = problem.switch();
        let mut encoding = Encoding { problem, concat, defined, members, familiar };
        encoding.concatenation(wanted.is_partial);
        cases.iter().try_for_each(|case| encoding.case(case, fuel))?;
        rows.demands.iter().for_each(|demand| encoding.nest(demand, wanted.setting));
        Ok(encoding)
    }

    fn member(&self, set: Set, element: Element) -> Lit {
        self.members[element as usize][set as usize]
    }

    /// Each triple that `left ⊙ right = whole` may be, with the literals that deny it.
    fn joins(&mut self, left: Value, right: Value) -> Vec<([Element; 3], Vec<Lit>)> {
        let mut all = Vec::new();
        for ((x, is_x), (y, is_y)) in iproduct!(self.problem.cases(left), self.problem.cases(right))
        {
            let (cell, is_defined) =
                (self.problem.cell(self.concat, [x, y]), self.is_defined(x, y));
            for (whole, is_whole) in self.problem.cases(cell) {
                let premises = [is_x, is_y, is_whole, Some(is_defined)].into_iter().flatten();
                all.push(([x, y, whole], premises.map(|premise| !premise).collect()));
            }
        }
        all
    }

    fn is_defined(&self, left: Element, right: Element) -> Lit {
        self.defined[left as usize * self.problem.size + right as usize]
    }

    fn elements(&self) -> std::ops::Range<Element> {
        0..self.problem.size as Element
    }

    /// Both sets have the subeffects of their members.
    fn concatenation(&mut self, is_partial: bool) {
        for (x, y) in iproduct!(self.elements(), self.elements()) {
            let unless = is_partial.then_some(!self.familiar);
            self.problem.clause([self.is_defined(x, y)].into_iter().chain(unless));
            for (([part, _, whole], denied), set) in iproduct!(
                self.joins(Value::Known(x), Value::Known(y)),
                [Set::Allowed, Set::Unserved]
            ) {
                let closure = [!self.member(set, whole), self.member(set, part)];
                self.problem.clause(denied.into_iter().chain(closure));
            }
        }
    }

    /// If each call on the right of a case is defined, so is its left, with the same value.
    fn case(&mut self, case: &Axiom, fuel: &mut Fuel) -> Attempt<()> {
        let concat = self.concat;
        let is_call =
            |part: &&Tree| matches!(part, Tree::Apply(operator, _) if *operator == concat);
        for values in std::iter::repeat_n(self.elements(), case.variables).multi_cartesian_product()
        {
            fuel.spend(10 * self.problem.size.pow(3))?;
            let inner = case.right.parts().filter(is_call);
            let undefined = inner.map(|call| !self.call_is_defined(call, &values)).collect_vec();
            let outer = self.call_is_defined(&case.left, &values);
            self.problem.clause(undefined.iter().copied().chain([outer]));
            let [left, right] =
                [&case.left, &case.right].map(|side| self.problem.value(side, &values));
            self.problem.equate(left, right, &undefined);
        }
        Ok(())
    }

    fn call_is_defined(&mut self, call: &Tree, values: &[Element]) -> Lit {
        let [left, right] = [0, 1].map(|place| self.problem.value(&call.args()[place], values));
        let result = self.problem.switch();
        for ((x, is_x), (y, is_y)) in iproduct!(self.problem.cases(left), self.problem.cases(right))
        {
            let (cell, otherwise) =
                (self.is_defined(x, y), [is_x, is_y].into_iter().flatten().map(|it| !it));
            self.problem.clause(otherwise.clone().chain([!cell, result]));
            self.problem.clause(otherwise.chain([cell, !result]));
        }
        result
    }

    /// The demands on the effects that nests are made of.
    fn nest(&mut self, demand: &Demand<usize>, setting: Setting) {
        let mut value = |effect| self.problem.value(&numbered(effect, self.concat), &[]);
        match demand {
            Demand::Equation { .. } => {}
            Demand::Empty(empty) => {
                let empty = value(empty);
                self.problem.equate(empty, Value::Known(0), &[]);
                self.members[0].into_iter().for_each(|member| self.problem.clause([member]));
            }
            Demand::Call(call) => {
                let call = value(call);
                self.problem.equate(call, Value::Known(1), &[]);
                self.problem.clause([!self.member(Set::Unserved, 1)]);
            }
            Demand::Handler(single, catch) => {
                let label = value(single);
                self.elements().for_each(|rest| self.handler(label, rest, *catch, setting));
            }
        }
    }

    fn handler(&mut self, label: Value, rest: Element, catch: Catch, setting: Setting) {
        let expected = match catch {
            Catch::Not => rest,
            Catch::Rightly => 1,
            Catch::Wrongly => 2,
        };
        for ([_, _, whole], denied) in self.joins(label, Value::Known(rest)) {
            if whole != expected {
                self.problem.clause(denied.iter().copied().chain([!self.familiar]));
            }
            for Inclusion { is_lift, outside, inside } in inclusions(catch, setting) {
                let (outer, inner) = if is_lift { (whole, rest) } else { (rest, whole) };
                let closure = [!self.member(outside, outer), self.member(inside, inner)];
                self.problem.clause(denied.iter().copied().chain(closure));
            }
        }
    }

    fn model(&self, rows: &Rows, tables: &Tables, elements: Vec<String>) -> FiniteModel {
        let cells = tables.operations[self.concat].iter().zip(&self.defined);
        let set = |set| {
            self.elements().filter(|&it| self.problem.is_true(self.member(set, it))).collect()
        };
        FiniteModel {
            elements,
            tables: rows.filled(&tables.operations),
            concat: cells
                .map(|(&value, &is_defined)| self.problem.is_true(is_defined).then_some(value))
                .collect(),
            allowed: set(Set::Allowed),
            unserved: set(Set::Unserved),
        }
    }
}

fn numbered(effect: &Tree<Operator<usize>>, concat: usize) -> Tree {
    effect.map_operators(&|operator| match operator {
        Operator::Concat => concat,
        Operator::Entry(row) => row,
    })
}
