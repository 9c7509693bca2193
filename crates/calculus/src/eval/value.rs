//! What the machine works on: values, environments, and the frames of a continuation.

use super::stack::Stack;
use crate::syntax::{Expr, Handler, Literal, Operator};
use eacheck_algebra::{Name, Term};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Value<'a> {
    Literal(Literal),
    List(Stack<Value<'a>>),
    /// The name of a declared type, and a value for each of its parameters.
    Constructed(&'a Name, Stack<Value<'a>>),
    /// A `fun`, `rec` or `forall`.
    Closure(&'a Expr, Environment<'a>),
    Operation(Rc<Call<'a>>),
    Continuation(Rc<Continuation<'a>>),
}

/// An operation with its label and the type arguments it has had so far.
#[derive(Clone)]
pub(super) struct Call<'a> {
    pub name: &'a Name,
    pub label: Term,
    pub arguments: Vec<Term>,
}

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Value(&'a Name, Value<'a>),
    /// A type-level variable. Labels need theirs at run time, unless they are erased.
    Type(&'a Term, Rc<Term>),
}

pub(super) type Environment<'a> = Stack<Binding<'a>>;

/// What remains to do with the value of a subexpression of `expr`.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub expr: &'a Expr,
    pub environment: Environment<'a>,
    /// The value of the subexpression before: a function, a left operand, or items in reverse.
    pub earlier: Option<Value<'a>>,
    /// How many subexpressions have their values.
    pub done: u32,
}

#[derive(Clone)]
pub(super) enum Delimiter<'a> {
    Handler(Term, &'a Handler, Environment<'a>),
    Lift(Term),
    /// Where a shallow continuation was resumed.
    Resumed,
}

/// A delimiter, and the frames between it and the next one further out.
#[derive(Clone)]
pub(super) struct Segment<'a> {
    pub delimiter: Delimiter<'a>,
    pub outside: Stack<Frame<'a>>,
}

pub(super) struct Continuation<'a> {
    pub handler: Delimiter<'a>,
    /// From the outside in.
    pub segments: Vec<Segment<'a>>,
    pub frames: Stack<Frame<'a>>,
}

/// Why a primitive has no result.
pub(super) enum Failure {
    /// The operands have the wrong types. A safe type system rules this out.
    Misuse,
    /// The calculus has integers without bounds and says nothing of dividing by zero.
    Arithmetic(&'static str),
}

impl<'a> Value<'a> {
    /// Its text, cut off after about `most` bytes.
    pub fn show(&self, most: usize) -> String {
        let mut text = String::new();
        self.write(&mut text, most);
        text
    }

    fn write(&self, text: &mut String, most: usize) {
        match self {
            Value::Literal(Literal::String(long)) if long.len() > most => text.push_str("\"…\""),
            Value::Literal(literal) => text.push_str(&literal.to_string()),
            Value::Closure(..) | Value::Operation(_) => text.push_str("<function>"),
            Value::Continuation(_) => text.push_str("<continuation>"),
            Value::Constructed(name, parts) => {
                text.push_str(name);
                for part in parts.iter() {
                    let is_nested = matches!(part, Value::Constructed(..));
                    text.push_str(if is_nested { " (" } else { " " });
                    match text.len() > most {
                        true => text.push('…'),
                        false => stacker::maybe_grow(64 << 10, 4 << 20, || part.write(text, most)),
                    }
                    text.push_str(if is_nested { ")" } else { "" });
                }
            }
            Value::List(items) => {
                text.push('[');
                for (place, item) in items.iter().enumerate() {
                    text.push_str(if place > 0 { ", " } else { "" });
                    if text.len() > most {
                        text.push('…');
                        break;
                    }
                    stacker::maybe_grow(64 << 10, 4 << 20, || item.write(text, most));
                }
                text.push(']');
            }
        }
    }

    /// The result of an operator, and how much copying it took.
    pub fn combine(
        &self,
        operator: Operator,
        right: &Value<'a>,
    ) -> Result<(Value<'a>, usize), Failure> {
        match (operator, self, right) {
            (Operator::Cons, _, Value::List(rest)) => {
                Ok((Value::List(rest.clone().with(self.clone())), 0))
            }
            (Operator::Append, Value::List(front), Value::List(back)) => {
                let items: Vec<&Value> = front.iter().collect();
                let joined =
                    items.iter().rev().fold(back.clone(), |list, &item| list.with(item.clone()));
                Ok((Value::List(joined), 2 * items.len()))
            }
            (_, Value::Literal(left), Value::Literal(right)) => {
                let result = primitive(operator, left, right)?;
                let length = |literal: &Literal| {
                    if let Literal::String(text) = literal { text.len() } else { 0 }
                };
                Ok((Value::Literal(result), (length(left) + length(right)) / 8))
            }
            _ => Err(Failure::Misuse),
        }
    }
}

fn primitive(operator: Operator, left: &Literal, right: &Literal) -> Result<Literal, Failure> {
    use {Literal::*, Operator::*};
    let is_alike = match (left, right) {
        (Declared(one), Declared(other)) => one == other,
        _ => std::mem::discriminant(left) == std::mem::discriminant(right),
    };
    let fits = |result: Option<i64>| {
        result.map(Int).ok_or(Failure::Arithmetic("a number grew past 64 bits"))
    };
    match (operator, left, right) {
        (Equal, ..) if is_alike => Ok(Bool(left == right)),
        (Different, ..) if is_alike => Ok(Bool(left != right)),
        (Or | And, Bool(_), Bool(last)) => Ok(Bool(*last)),
        (Append, String(front), String(back)) => Ok(String(format!("{front}{back}").into())),
        (Less, Int(a), Int(b)) => Ok(Bool(a < b)),
        (AtMost, Int(a), Int(b)) => Ok(Bool(a <= b)),
        (Greater, Int(a), Int(b)) => Ok(Bool(a > b)),
        (AtLeast, Int(a), Int(b)) => Ok(Bool(a >= b)),
        (Add, Int(a), Int(b)) => fits(a.checked_add(*b)),
        (Subtract, Int(a), Int(b)) => fits(a.checked_sub(*b)),
        (Multiply, Int(a), Int(b)) => fits(a.checked_mul(*b)),
        (Divide | Remainder, Int(_), Int(0)) => Err(Failure::Arithmetic("it divided by zero")),
        (Divide, Int(a), Int(b)) => fits(a.checked_div(*b)),
        (Remainder, Int(a), Int(b)) => fits(a.checked_rem(*b)),
        _ => Err(Failure::Misuse),
    }
}
