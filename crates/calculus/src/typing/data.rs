//! The rules for base types and lists, which the paper leaves out.

use super::{Checked, Checker, Goal, Inference, Typing, bounded, ill_typed};
use crate::syntax::{Arm, Expr, Literal, Operator, Pattern};
use crate::types::{element_type, list_type, named_type, never};
use eacheck_algebra::{Head, Name, Span, Term};

impl<'a> Checker<'a, '_> {
    pub(super) fn t_const(literal: &Literal) -> Inference<'a> {
        let name = match literal {
            Literal::Unit => "Unit",
            Literal::Bool(_) => "Bool",
            Literal::Int(_) => "Int",
            Literal::String(_) => "String",
            Literal::Declared(name) => name,
        };
        Inference::new("T-Const", named_type(name), vec![])
    }

    /// A step whose type is that of whichever branch is taken.
    fn branching(
        &mut self,
        rule: &'static str,
        first: Typing<'a>,
        branches: Vec<Typing<'a>>,
    ) -> Checked<Inference<'a>> {
        let (type_, facts) = self.join_all(never(), &branches)?;
        Ok(Inference::new(rule, type_, std::iter::once(first).chain(branches).collect())
            .using(facts))
    }

    pub(super) fn t_if(
        &mut self,
        condition: &'a Expr,
        branches: [&'a Expr; 2],
        goal: Goal,
    ) -> Checked<Inference<'a>> {
        let condition = self.check(condition, goal.of_type(&named_type("Bool")))?;
        let branches =
            branches.into_iter().map(|branch| self.check(branch, goal)).collect::<Checked<_>>()?;
        self.branching("T-If", condition, branches)
    }

    pub(super) fn t_list(&mut self, items: &'a [Expr], goal: Goal) -> Checked<Inference<'a>> {
        let expected = goal.expected.and_then(element_type);
        let goal = Goal { expected: expected.as_ref(), ..goal };
        let items: Vec<Typing> =
            items.iter().map(|item| self.check(item, goal)).collect::<Checked<_>>()?;
        let (element, facts) = self.join_all(never(), &items)?;
        let place = items.first().map_or(0..0, |item| item.expr.span.clone());
        Ok(Inference::new("T-List", bounded(list_type(&element), &place)?, items).using(facts))
    }

    pub(super) fn t_construct(
        &mut self,
        name: &Name,
        parts: &'a [Expr],
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let head = Head::Type(name.clone());
        let expected = goal.expected.filter(|type_| type_.head == head);
        let mut premises = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let expected = expected.and_then(|type_| type_.args.get(index));
            premises.push(self.check(part, Goal { expected, ..goal })?);
        }
        let type_ = Term::new(head, premises.iter().map(|part| part.type_.clone()));
        Ok(Inference::new("T-Construct", bounded(type_, place)?, premises))
    }

    pub(super) fn t_prim(
        &mut self,
        operator: Operator,
        left: &'a Expr,
        right: &'a Expr,
        goal: Goal,
    ) -> Checked<Inference<'a>> {
        use Operator::*;
        let (operand, result) = match operator {
            Or | And => ("Bool", "Bool"),
            Less | AtMost | Greater | AtLeast => ("Int", "Bool"),
            Add | Subtract | Multiply | Divide | Remainder => ("Int", "Int"),
            Equal | Different | Cons | Append => {
                return self.t_generic(operator, left, right, goal);
            }
        };
        let operand = named_type(operand);
        let premises = vec![
            self.check(left, goal.of_type(&operand))?,
            self.check(right, goal.of_type(&operand))?,
        ];
        Ok(Inference::new("T-Prim", named_type(result), premises))
    }

    /// The operators that work at more than one type.
    fn t_generic(
        &mut self,
        operator: Operator,
        left: &'a Expr,
        right: &'a Expr,
        goal: Goal,
    ) -> Checked<Inference<'a>> {
        let place = left.span.start..right.span.end;
        let (left, right) =
            (self.check(left, goal.of_any_type())?, self.check(right, goal.of_any_type())?);
        let first = if operator == Operator::Cons {
            bounded(list_type(&left.type_), &place)?
        } else {
            left.type_.clone()
        };
        let (common, facts) = self.join(&first, &right.type_, &right.expr.span)?;
        let is_base = matches!(common.head, Head::Type(_)) && common.args.is_empty();
        let type_ = match operator {
            Operator::Equal | Operator::Different if is_base => named_type("Bool"),
            Operator::Cons | Operator::Append if element_type(&common).is_some() => common,
            Operator::Append if common == named_type("String") => common,
            _ => {
                return ill_typed(
                    format!("`{}` does not work on {}", operator.symbol(), self.show(&common)),
                    &place,
                );
            }
        };
        Ok(Inference::new("T-Prim", type_, vec![left, right]).using(facts))
    }

    pub(super) fn t_match(
        &mut self,
        subject: &'a Expr,
        arms: &'a [Arm],
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let subject = self.check(subject, goal.of_any_type())?;
        if !is_exhaustive(arms, &subject.type_) {
            let message =
                format!("these arms do not match each value of {} once", self.show(&subject.type_));
            return ill_typed(message, place);
        }
        let element = element_type(&subject.type_).unwrap_or_else(never);
        let (list, bottom) = (list_type(&element), never());
        let branches = arms.iter().map(|arm| match &arm.pattern {
            Pattern::Cons(first, rest) => {
                self.check_with(&[(first, &element), (rest, &list)], &arm.body, goal)
            }
            Pattern::Declared(_, parts) => {
                let types = subject.type_.args.iter().chain(std::iter::repeat(&bottom));
                self.check_with(&parts.iter().zip(types).collect::<Vec<_>>(), &arm.body, goal)
            }
            Pattern::Nil => self.check(&arm.body, goal),
        });
        let branches = branches.collect::<Checked<_>>()?;
        self.branching("T-Match", subject, branches)
    }
}

fn is_exhaustive(arms: &[Arm], type_: &Term) -> bool {
    let patterns: Vec<&Pattern> = arms.iter().map(|arm| &arm.pattern).collect();
    match patterns[..] {
        _ if *type_ == never() => true,
        [] => *type_ == named_type("Empty"),
        [Pattern::Declared(name, parts)] => {
            type_.head == Head::Type(name.clone())
                && type_.args.len() == parts.len()
                && !crate::BASE_TYPES.contains(&&**name)
        }
        [Pattern::Nil, Pattern::Cons(..)] | [Pattern::Cons(..), Pattern::Nil] => {
            element_type(type_).is_some()
        }
        _ => false,
    }
}
