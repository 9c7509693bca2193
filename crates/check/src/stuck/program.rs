//! The program that a sequence of moves stands for. Every expression in it has the type `Unit`.

use super::Move;
use super::casts::Cast;
use eacheck_algebra::{Head, Kind, Name, Term};
use eacheck_calculus::{
    Arm, BASE_TYPES, Clause, Declaration, Effect, Expr, Form, Function, Handler, Literal,
    Operation, Operator, Pattern, Program, function_type, named_type, no_effect,
};
use eacheck_engine::{Depth, Oracle};
use itertools::Itertools;

/// How the one operation of a label's name passes values. Only a call that reaches a handler for
/// other arguments needs to pass any: one side then uses a value at the wrong type.
#[derive(Clone, Copy, PartialEq)]
enum Traffic {
    None,
    /// The call sends a value of the label's argument at this place.
    Sends(usize),
    /// The handler answers with one, because the call's argument has no value to send.
    Receives(usize),
}

impl Traffic {
    fn operation(self) -> Name {
        match self {
            Traffic::None => "raise",
            Traffic::Sends(_) => "tell",
            Traffic::Receives(_) => "ask",
        }
        .into()
    }
}

/// `moves` around a call of `call`, which reaches a handler for `caught_by` or none.
pub(super) fn build(
    oracle: &mut Oracle,
    moves: &[Move],
    call: &Term,
    caught_by: Option<&Term>,
) -> Option<Program> {
    let difference = caught_by
        .and_then(|other| call.args.iter().zip(other.args.iter()).position(|(a, b)| a != b));
    let traffic = match difference {
        Some(place) if call.args[place].contains(&named_type("Empty")) => Traffic::Receives(place),
        Some(place) => Traffic::Sends(place),
        None => Traffic::None,
    };
    let mut builder = Builder {
        oracle,
        call,
        caught_by,
        traffic,
        mentioned: vec![call.clone()],
        functions: Vec::new(),
    };
    let innermost = builder.call()?;
    let nest = moves.iter().rev().try_fold(innermost, |body, step| builder.around(step, body))?;
    let declarations = builder.declarations();
    let bind = |body, (name, bound)| Form::Let { name, bound, body }.into();
    Some(Program { declarations, body: builder.functions.into_iter().fold(nest, bind) })
}

struct Builder<'b, 'a> {
    oracle: &'b mut Oracle<'a>,
    call: &'b Term,
    caught_by: Option<&'b Term>,
    traffic: Traffic,
    /// All that needs its labels and types declared.
    mentioned: Vec<Term>,
    functions: Vec<(Name, Expr)>,
}

impl Builder<'_, '_> {
    fn traffic(&self, label: &Term) -> Traffic {
        if label.head == self.call.head { self.traffic } else { Traffic::None }
    }

    fn call(&self) -> Option<Expr> {
        let operation =
            Form::Operation { name: self.traffic.operation(), label: self.call.clone() }.into();
        Some(match self.traffic {
            Traffic::None => apply(operation, unit()),
            Traffic::Sends(place) => apply(operation, value_of(&self.call.args[place])?),
            Traffic::Receives(place) => use_as(&self.call.args[place], apply(operation, unit())),
        })
    }

    fn around(&mut self, step: &Move, body: Expr) -> Option<Expr> {
        let label = match step {
            Move::Cast(cast) => return Some(self.cast(cast, body)),
            Move::Handle(label) | Move::Lift(label) => label.clone(),
        };
        self.mentioned.push(label.clone());
        if let Move::Lift(_) = step {
            return Some(Form::Lift { label, body }.into());
        }
        let reaction = match self.traffic(&label) {
            Traffic::Sends(place) if Some(&label) == self.caught_by => {
                use_as(&label.args[place], variable("p"))
            }
            Traffic::Receives(place) if Some(&label) == self.caught_by => {
                apply(variable("k"), value_of(&label.args[place])?)
            }
            _ => unit(),
        };
        let operation = self.traffic(&label).operation();
        let clause = Clause {
            operation,
            binders: vec![],
            payload: "p".into(),
            continuation: "k".into(),
            body: reaction,
        };
        let handler =
            Handler { label, on_return: ("x".into(), variable("x")), clauses: vec![clause] };
        Some(Form::Handle { body, handler }.into())
    }

    fn cast(&mut self, cast: &Cast, body: Expr) -> Expr {
        let action =
            function_type(&named_type("Unit"), &named_type("Unit"), &self.portable(&cast.from));
        let inner = function("f", action, self.portable(&cast.to), apply(variable("f"), unit()));
        let generalise = |body, variable: &Term| {
            Form::Forall { variable: variable.clone(), effect: no_effect(), body }.into()
        };
        let name = format!("run{}", "'".repeat(self.functions.len()));
        self.functions
            .push((name.as_str().into(), cast.variables.iter().rev().fold(inner, generalise)));
        let instance = cast.values.iter().fold(variable(&name), |function, value| {
            Form::Instantiate(function, self.portable(value)).into()
        });
        apply(instance, function("u", named_type("Unit"), self.portable(&cast.inside), body))
    }

    /// An effect as `[…]` where that means the same, so that other algebras can read the program.
    fn portable(&mut self, term: &Term) -> Term {
        self.mentioned.push(term.clone());
        if term.kind() != Kind::Eff {
            return term.clone();
        }
        let algebra = self.oracle.algebra();
        let items = term
            .subterms()
            .filter(|it| it.kind() == Kind::Lab || (it.kind() == Kind::Eff && it.is_variable()))
            .collect_vec();
        let effects = items
            .iter()
            .map(|&it| if it.kind() == Kind::Lab { algebra.single(it) } else { it.clone() });
        match algebra.concat_all(&effects.collect_vec()) {
            Ok(Some(listed))
                if self.oracle.equivalent(&listed, term, Depth::Normal) == Ok(true) =>
            {
                Term::new(Head::Listed, items.into_iter().cloned())
            }
            _ => term.clone(),
        }
    }

    fn declarations(&self) -> Vec<Declaration> {
        let parts = self.mentioned.iter().rev().flat_map(Term::subterms).unique_by(|it| &it.head);
        let declaration = |part: &Term| match &part.head {
            Head::Label(name) => Some(Declaration::Effect(self.effect(name, part))),
            Head::Type(name) if part.args.is_empty() && !BASE_TYPES.contains(&&**name) => {
                Some(Declaration::Type(name.clone()))
            }
            _ => None,
        };
        parts
            .filter_map(declaration)
            .sorted_by_key(|it| matches!(it, Declaration::Effect(_)))
            .collect()
    }

    fn effect(&self, name: &Name, label: &Term) -> Effect {
        let letters = ('a'..).take(label.args.len());
        let parameters = letters
            .map(|it| Term::leaf(Head::Variable(Kind::Typ, it.to_string().into())))
            .collect_vec();
        let (parameter, result) = match self.traffic(label) {
            Traffic::None => (named_type("Unit"), named_type("Unit")),
            Traffic::Sends(place) => (parameters[place].clone(), named_type("Unit")),
            Traffic::Receives(place) => (named_type("Unit"), parameters[place].clone()),
        };
        let operation =
            Operation { name: self.traffic(label).operation(), binders: vec![], parameter, result };
        Effect { name: name.clone(), parameters, operations: vec![operation] }
    }
}

/// A value that no other type has.
fn value_of(type_: &Term) -> Option<Expr> {
    let Head::Type(name) = &type_.head else { return None };
    let literal = match (&**name, &*type_.args) {
        (_, [element]) => return Some(Form::List(value_of(element).into_iter().collect()).into()),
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
fn use_as(type_: &Term, subject: Expr) -> Expr {
    let arm = |pattern, body| Arm { pattern, body };
    let test = |condition| Form::If { condition, then: unit(), otherwise: unit() };
    match (&*type_.args, value_of(type_)) {
        ([element], _) => {
            let cons =
                arm(Pattern::Cons("y".into(), "rest".into()), use_as(element, variable("y")));
            Form::Match(subject, vec![arm(Pattern::Nil, unit()), cons])
        }
        (_, None) => Form::Match(subject, vec![]),
        _ if *type_ == named_type("Bool") => test(subject),
        (_, Some(value)) => test(Form::Binary(Operator::Equal, subject, value).into()),
    }
    .into()
}

fn unit() -> Expr {
    Form::Literal(Literal::Unit).into()
}

fn variable(name: &str) -> Expr {
    Form::Variable(name.into()).into()
}

fn apply(function: Expr, argument: Expr) -> Expr {
    Form::Apply(function, argument).into()
}

fn function(parameter: &str, parameter_type: Term, effect: Term, body: Expr) -> Expr {
    Form::Function(Function {
        recursion: None,
        parameter: parameter.into(),
        parameter_type,
        effect,
        body,
    })
    .into()
}
