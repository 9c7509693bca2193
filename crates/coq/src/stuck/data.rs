//! Base types, lists and declared types. In the calculus a named type has one form of value, with a
//! part for each argument. So a test cannot branch: it only gets stuck on a value of another type.
//! That is all that a stuck program asks of it.

use super::expression::{Piece, SUBTYPING, Translator};
use super::limits::{refuse, require};
use crate::text::Exported;
use crate::text::{applied, list};
use eacheck_algebra::{Head, Name, Term};
use eacheck_calculus::{Arm, Expr, Form, Literal, Operator, Pattern, Typing, named_type, never};
use itertools::Itertools;

impl Translator<'_, '_> {
    pub fn data(&mut self, typing: &Typing) -> Exported<Piece> {
        match (&*typing.expr.form, &typing.premises[..]) {
            (Form::Literal(_) | Form::List(_) | Form::Construct(..), _) if is_constant(typing) => {
                self.constant(&typing.type_)
            }
            (Form::If { then, otherwise, .. }, [condition, branch, _]) if then == otherwise => {
                require(is_unit(then), BRANCHING)?;
                self.test(condition, &named_type("Bool"), |this| this.expression(branch))
            }
            (Form::Binary(Operator::Equal, ..), [subject, other]) if is_constant(other) => {
                self.test(subject, &other.type_, |this| this.constant(&named_type("Bool")))
            }
            (Form::Match(_, arms), [subject, branches @ ..]) => {
                self.match_(subject, arms, branches, &typing.type_)
            }
            _ => refuse(BRANCHING),
        }
    }

    /// The only value of a named type.
    fn constant(&mut self, type_: &Term) -> Exported<Piece> {
        let Head::Type(name) = &type_.head else { return refuse("has a value of no named type") };
        let parts: Vec<Piece> = type_.args.iter().map(|part| self.constant(part)).try_collect()?;
        let parts = list(parts.iter().map(|part| &part.text));
        Ok(Piece::atom(applied("Construct", [self.printer.type_name(name), parts]), type_.clone()))
    }

    /// Goes on with `then`, if the subject has a value of the base type.
    fn test(
        &mut self,
        subject: &Typing,
        type_: &Term,
        then: impl FnOnce(&mut Self) -> Exported<Piece>,
    ) -> Exported<Piece> {
        self.value(subject, |this, subject| {
            require(subject.type_ == *type_, SUBTYPING)?;
            this.take_apart(subject, &[], then)
        })
    }

    fn match_(
        &mut self,
        subject: &Typing,
        arms: &[Arm],
        branches: &[Typing],
        type_: &Term,
    ) -> Exported<Piece> {
        let (names, branch) = match (arms, branches) {
            ([], _) => {
                // The calculus has no least type. A stuck program has the type Unit here.
                let type_ = if *type_ == never() { named_type("Unit") } else { type_.clone() };
                return self.test(subject, &named_type("Empty"), |this| this.constant(&type_));
            }
            ([Arm { pattern: Pattern::Declared(_, names), .. }], [branch]) => (&names[..], branch),
            ([nil, Arm { pattern: Pattern::Cons(first, _), .. }], [_, branch])
                if is_unit(&nil.body) && only_looks(branch) =>
            {
                (std::slice::from_ref(first), branch)
            }
            _ => return refuse(BRANCHING),
        };
        self.value(subject, |this, it| this.take_apart(it, names, |this| this.expression(branch)))
    }

    fn take_apart(
        &mut self,
        subject: Piece,
        names: &[Name],
        then: impl FnOnce(&mut Self) -> Exported<Piece>,
    ) -> Exported<Piece> {
        let Head::Type(name) = &subject.type_.head else { return refuse(SUBTYPING) };
        require(names.len() == subject.type_.args.len(), SUBTYPING)?;
        let parts = names.iter().zip(subject.type_.args.iter()).collect_vec();
        let (names, body) = self.with_names(&parts, then)?;
        let name = self.printer.type_name(name);
        let text = applied("Match", [&subject.text, &name, &list(names), &body.text]);
        Ok(Piece::new(text, body.type_.clone(), "type_match.".into(), &[&body]))
    }
}

const BRANCHING: &str = "computes with data";

fn is_unit(expr: &Expr) -> bool {
    *expr.form == Form::Literal(Literal::Unit)
}

fn is_constant(typing: &Typing) -> bool {
    let is_data =
        |form: &Form| matches!(form, Form::Literal(_) | Form::List(_) | Form::Construct(..));
    typing.steps().iter().all(|step| is_data(&step.expr.form))
}

/// Whether it calls nothing, so that to run it on an empty list too changes no later step.
fn only_looks(typing: &Typing) -> bool {
    let is_call = |form: &Form| matches!(form, Form::Apply(..) | Form::Instantiate(..));
    !typing.steps().iter().any(|step| is_call(&step.expr.form))
}
