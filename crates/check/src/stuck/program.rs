//! The program that a sequence of moves stands for. Every expression in it has the type `Unit`.

use super::casts::Cast;
use super::traffic::{Traffic, unit, use_as, value_of, variable};
use eacheck_algebra::{Head, Kind, Name, Sublabels, Term};
use eacheck_calculus::{
    BASE_TYPES, Clause, Declaration, Effect, Effects, Expr, Form, Function, Handler, Operation,
    Place, Program, function_type, named_type, no_effect,
};
use eacheck_engine::{Depth, Oracle};
use itertools::Itertools;
use std::sync::Arc;

/// One layer of a program around its call.
#[derive(Clone)]
pub(super) enum Move {
    Handle(Term),
    Lift(Term),
    /// A call through a polymorphic function.
    Cast(Arc<Cast>),
}

/// `moves` around a call of `call`, which reaches a handler for `caught_by` or none.
pub(super) fn build(
    oracle: &mut Oracle,
    moves: &[Move],
    call: &Term,
    caught_by: Option<&Term>,
) -> Option<Program> {
    let traffic = caught_by.map_or(Traffic::None, |handler| Traffic::between(call, handler));
    let family = relatives(&oracle.algebra().scope.sublabels, call.label_name()?);
    let mut builder = Builder {
        oracle,
        call,
        caught_by,
        traffic,
        family,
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
    /// The names that share the operation of the call.
    family: Vec<Name>,
    /// All that needs its labels and types declared.
    mentioned: Vec<Term>,
    functions: Vec<(Name, Expr)>,
}

impl Builder<'_, '_> {
    fn traffic(&self, label: &Term) -> Traffic {
        if label.label_name().is_some_and(|name| self.family.contains(name)) {
            self.traffic
        } else {
            Traffic::None
        }
    }

    fn call(&mut self) -> Option<Expr> {
        let operation =
            Form::Operation { name: self.traffic.operation(), label: self.call.clone() }.into();
        Some(match self.traffic {
            Traffic::None => apply(operation, unit()),
            Traffic::Sends(place) => apply(operation, value_of(&self.call.args[place])?),
            Traffic::Receives(place) => use_as(&self.call.args[place], apply(operation, unit())),
            Traffic::Runs(place) => apply(operation, self.escaping_action(place)?),
        })
    }

    /// The effect that an argument of a label stands for.
    fn latent(&self, argument: &Term) -> Term {
        match argument.kind() {
            Kind::Lab => self.oracle.algebra().single(argument),
            _ => argument.clone(),
        }
    }

    /// The labels of the scope that an argument allows, among those that pass no values.
    fn allowed_by(&mut self, argument: &Term) -> Vec<Term> {
        let (algebra, effect) = (self.oracle.algebra(), self.latent(argument));
        let plain =
            algebra.scope.labels.iter().filter(|label| self.traffic(label) == Traffic::None);
        let mut labels = plain.cloned().collect_vec();
        labels
            .retain(|label| self.oracle.subeffect(&algebra.single(label), &effect).yes().is_some());
        labels
    }

    /// A function that makes a call which the call's argument allows, and the handler's does not.
    fn escaping_action(&mut self, place: usize) -> Option<Expr> {
        let (ours, theirs) = (&self.call.args[place], &self.caught_by?.args[place]);
        let expected = self.allowed_by(theirs);
        let label = self.allowed_by(ours).into_iter().find(|label| !expected.contains(label))?;
        self.mentioned.push(label.clone());
        let operation = Form::Operation { name: Traffic::None.operation(), label }.into();
        let effect = self.portable(&self.latent(ours));
        Some(function("u", named_type("Unit"), effect, apply(operation, unit())))
    }

    /// Runs the payload under a handler for each label that is written in `argument`.
    fn run_payload(&mut self, argument: &Term) -> Option<Expr> {
        let effect = self.latent(argument);
        let labels = effect.parts().into_iter().flat_map(|part| part.args.iter());
        let mut labels = labels.filter(|part| part.kind() == Kind::Lab);
        labels.try_fold(apply(variable("p"), unit()), |body, label| {
            self.around(&Move::Handle(label.clone()), body)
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
            Traffic::Runs(place) if Some(&label) == self.caught_by => {
                self.run_payload(&label.args[place])?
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
        // A compiler's wrong yes is about the two effects just as they are written.
        self.mentioned
            .extend([&cast.from, &cast.to].into_iter().filter(|_| cast.is_wrong).cloned());
        let [from, to] = [&cast.from, &cast.to]
            .map(|it| if cast.is_wrong { it.clone() } else { self.portable(it) });
        let action = function_type(&named_type("Unit"), &named_type("Unit"), &from);
        let inner = function("f", action, to, apply(variable("f"), unit()));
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
        let items = items(term);
        let effects = items.iter().map(|&item| {
            if item.kind() == Kind::Lab { algebra.single(item) } else { item.clone() }
        });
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
        let parts =
            self.mentioned.iter().rev().flat_map(Term::subterms).unique_by(|part| &part.head);
        let declaration = |part: &Term| match &part.head {
            Head::Label(name) => Some(Declaration::Effect(self.effect(name, part))),
            Head::Type(name) if &**name != "List" && !BASE_TYPES.contains(&&**name) => {
                Some(Declaration::Type(name.clone(), letters().take(part.args.len()).collect()))
            }
            _ => None,
        };
        parts
            .filter_map(declaration)
            .sorted_by_key(|declaration| match declaration {
                Declaration::Type(..) => 0,
                Declaration::Effect(effect) => {
                    self.oracle.algebra().scope.sublabels.above(&effect.name).len()
                }
            })
            .collect()
    }

    fn effect(&self, name: &Name, label: &Term) -> Effect {
        let kinds = label.argument_kinds().into_iter().zip(letters());
        let parameters =
            kinds.map(|(kind, name)| Term::leaf(Head::Variable(kind, name))).collect_vec();
        let (parameter, result) = match self.traffic(label) {
            Traffic::None => (named_type("Unit"), named_type("Unit")),
            Traffic::Sends(place) => (parameters[place].clone(), named_type("Unit")),
            Traffic::Receives(place) => (named_type("Unit"), parameters[place].clone()),
            Traffic::Runs(place) => {
                let (unit, effect) =
                    (named_type("Unit"), Term::new(Head::Listed, [parameters[place].clone()]));
                (function_type(&unit, &unit, &effect), unit)
            }
        };
        let operation =
            Operation { name: self.traffic(label).operation(), binders: vec![], parameter, result };
        let (operations, parents) = (vec![operation], self.parents(name));
        Effect { name: name.clone(), parameters, operations, parents, place: Place::default() }
    }

    /// The nearest names above this one, among those that the program declares.
    fn parents(&self, name: &Name) -> Vec<Name> {
        let order = &self.oracle.algebra().scope.sublabels;
        let names = self.mentioned.iter().flat_map(Term::subterms).filter_map(Term::label_name);
        let above = names
            .filter(|&other| other != name && order.orders(name, other))
            .unique()
            .collect_vec();
        let is_nearest =
            |parent: &&Name| above.iter().filter(|other| order.orders(other, parent)).count() == 1;
        above.iter().copied().filter(is_nearest).cloned().collect()
    }
}

/// The names that a chain of sublabels and parents links to `name`.
fn relatives(order: &Sublabels, name: &Name) -> Vec<Name> {
    let mut names = indexmap::IndexSet::from([name.clone()]);
    let mut next = 0;
    while let Some(name) = names.get_index(next).cloned() {
        names.extend(order.below(&name).into_iter().chain(order.above(&name)));
        next += 1;
    }
    names.into_iter().collect()
}

/// The labels and variables of an effect, from the left.
fn items(effect: &Term) -> Vec<&Term> {
    match effect.kind() {
        Kind::Eff if !effect.is_variable() => effect.args.iter().flat_map(items).collect(),
        Kind::Eff | Kind::Lab => vec![effect],
        Kind::Typ | Kind::Own(_) => Vec::new(),
    }
}

fn letters() -> impl Iterator<Item = Name> {
    ('a'..).map(|letter| letter.to_string().into())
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
