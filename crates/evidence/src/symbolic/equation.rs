//! The terms and the guards of a rule, or of a case of `concat`, as patterns.

use super::case::Question;
use super::pattern::{Function, Label, Pattern, Symbol};
use eacheck_algebra::{Algebra, Equation, Guard, Head, Term};

pub struct Patterns<'a> {
    pub algebra: &'a Algebra,
    pub equation: &'a Equation,
    /// What each variable of the equation stands for.
    pub variables: Vec<Pattern>,
}

impl Patterns<'_> {
    /// An effect, or one argument of a constructor, a label or a type.
    pub fn value(&self, term: &Term) -> Pattern {
        let inner = || term.args.iter().map(|argument| self.value(argument));
        let label = |name| Label { name, arguments: self.arguments(&term.args) }.whole();
        match &term.head {
            // Only a guard can put all the arguments of a label where one type belongs.
            Head::Any(index) if self.equation.is_list(*index) => {
                Pattern::call(Function::Only, [self.variables[*index].clone()])
            }
            Head::Any(index) => self.variables[*index].clone(),
            Head::AnyName(index) => label(self.variables[*index].clone()),
            Head::Label(name) => label(Pattern::name(name)),
            head => match Symbol::of(self.algebra, head) {
                Some(symbol) => Pattern::node(symbol, inner()),
                None => Pattern::call(Function::Concat, inner()),
            },
        }
    }

    fn arguments(&self, arguments: &[Term]) -> Pattern {
        match arguments {
            [Term { head: Head::Any(index), .. }] if self.equation.is_list(*index) => {
                self.variables[*index].clone()
            }
            _ => Pattern::arguments(arguments.iter().map(|argument| self.value(argument))),
        }
    }

    /// The question that `guard` asks, and the answer that it wants.
    pub fn guard(&self, guard: &Guard) -> (Question, bool) {
        let equal = |[left, right]: [Pattern; 2]| Question::Equal(left, right);
        match guard {
            Guard::Equal(left, right) => (equal(self.operands(guard, [left, right])), true),
            Guard::Different(left, right) => (equal(self.operands(guard, [left, right])), false),
            Guard::Sublabel { left, right, is_negated, order } => {
                let [lower, upper] = self.operands(guard, [left, right]);
                (Question::below(order, &lower, &upper), !is_negated)
            }
            Guard::Variable(index) => (self.is_variable(*index), true),
            Guard::NotVariable(index) => (self.is_variable(*index), false),
        }
    }

    fn operands(&self, guard: &Guard, sides: [&Term; 2]) -> [Pattern; 2] {
        let is_list =
            |side: &&Term| matches!(side.head, Head::Any(index) if self.equation.is_list(index));
        sides.map(|side| match side.label_name() {
            Some(name) if self.equation.compares_names(guard) => Pattern::name(name),
            _ if sides.iter().any(is_list) => self.arguments(std::slice::from_ref(side)),
            _ => self.value(side),
        })
    }

    fn is_variable(&self, index: usize) -> Question {
        let variable = Pattern::rooted(Symbol::Variable, 2);
        let is_list = self.equation.is_list(index);
        let form = if is_list { Pattern::arguments([variable]) } else { variable };
        Question::Equal(self.variables[index].clone(), form)
    }
}
