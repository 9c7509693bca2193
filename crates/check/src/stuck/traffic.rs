//! How a stuck program passes a value between a call and a handler for other arguments, so that
//! one side uses it at the wrong type.

use eacheck_algebra::{Head, Kind, Name, Term};
use eacheck_calculus::{Arm, Expr, Form, Literal, Operator, Pattern, named_type};

/// What the one operation of a label's name passes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Traffic {
    None,
    /// The call sends a value of the label's argument at this place.
    Sends(usize),
    /// The handler answers with one, because the call's argument has no value to send.
    Receives(usize),
    /// The call sends a function with the effect or label at this place, and the handler runs it.
    Runs(usize),
}

impl Traffic {
    pub fn between(call: &Term, handler: &Term) -> Traffic {
        let differs = |kinds: &[Kind]| {
            let mut pairs = call.args.iter().zip(handler.args.iter());
            pairs.position(|(ours, theirs)| ours != theirs && kinds.contains(&ours.kind()))
        };
        match differs(&[Kind::Typ]) {
            Some(place) if call.args[place].contains(&named_type("Empty")) => {
                Traffic::Receives(place)
            }
            Some(place) => Traffic::Sends(place),
            None => differs(&[Kind::Lab, Kind::Eff]).map_or(Traffic::None, Traffic::Runs),
        }
    }

    pub fn operation(self) -> Name {
        match self {
            Traffic::None => "raise",
            Traffic::Sends(_) => "tell",
            Traffic::Receives(_) => "ask",
            Traffic::Runs(_) => "spawn",
        }
        .into()
    }
}

/// A value that no other type has.
pub(super) fn value_of(type_: &Term) -> Option<Expr> {
    let Head::Type(name) = &type_.head else { return None };
    let literal = match (&**name, &*type_.args) {
        ("List", [element]) => {
            return Some(Form::List(value_of(element).into_iter().collect()).into());
        }
        (_, parts @ [_, ..]) => {
            return Some(
                Form::Construct(name.clone(), parts.iter().map(value_of).collect::<Option<_>>()?)
                    .into(),
            );
        }
        ("Empty", _) => return None,
        ("Unit", _) => Literal::Unit,
        ("Bool", _) => Literal::Bool(true),
        ("Int", _) => Literal::Int(42),
        ("String", _) => Literal::String("text".into()),
        _ => Literal::Declared(name.clone()),
    };
    Some(Form::Literal(literal).into())
}

/// An expression that gets stuck unless `subject` has a value of `type_`.
pub(super) fn use_as(type_: &Term, subject: Expr) -> Expr {
    let arm = |pattern, body| Arm { pattern, body };
    let test = |condition| Form::If { condition, then: unit(), otherwise: unit() };
    match (&type_.head, &*type_.args, value_of(type_)) {
        (Head::Type(name), [element], _) if &**name == "List" => {
            let cons =
                arm(Pattern::Cons("y".into(), "rest".into()), use_as(element, variable("y")));
            Form::Match(subject, vec![arm(Pattern::Nil, unit()), cons])
        }
        (Head::Type(name), parts @ [_, ..], _) => {
            let names: Vec<Name> =
                (1..=parts.len()).map(|number| format!("y{number}").into()).collect();
            let uses = parts.iter().zip(&names).map(|(part, name)| use_as(part, variable(name)));
            let all = uses.reduce(|bound, body| Form::Let { name: "_".into(), bound, body }.into());
            Form::Match(
                subject,
                vec![arm(Pattern::Declared(name.clone(), names), all.unwrap_or_else(unit))],
            )
        }
        (.., None) => Form::Match(subject, vec![]),
        _ if *type_ == named_type("Bool") => test(subject),
        (.., Some(value)) => test(Form::Binary(Operator::Equal, subject, value).into()),
    }
    .into()
}

pub(super) fn unit() -> Expr {
    Form::Literal(Literal::Unit).into()
}

pub(super) fn variable(name: &str) -> Expr {
    Form::Variable(name.into()).into()
}
