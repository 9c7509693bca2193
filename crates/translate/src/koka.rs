//! Leijen's calculus, the core of Koka, over scoped rows: the paper's `L2I`.

use crate::reader::{Case, Grammar, Polymorphism, Reader};
use crate::types::listed_effect;
use eacheck_algebra::{Head, Kind, Name, Problem, Span, Term, counted};
use eacheck_calculus::{Form, Parse, Parsed};

pub const GRAMMAR: Grammar = Grammar {
    keywords: &["val"],
    case,
    declared_operation: Reader::typed_operation,
    effect,
    result_type,
    operation,
    polymorphism: Some(Polymorphism {
        kind,
        argument: type_argument,
        is_for_labels: true,
        has_effects: false,
    }),
    sequence: None,
};

fn case(_: &Reader, word: &str) -> Option<Case> {
    Some(match word {
        "val" => val,
        "handle" => handle,
        _ => return None,
    })
}

fn kind(reader: &mut Reader) -> Parsed<Kind> {
    let kinds = [("*", Kind::Typ), ("e", Kind::Eff), ("k", Kind::Lab)];
    let kind = kinds.into_iter().find(|(name, _)| reader.eat(name));
    kind.map(|(_, kind)| kind)
        .ok_or_else(|| reader.expected("`*`, `e` for an effect, or `k` for a label"))
}

/// The `E B` of `A -> E B`.
fn result_type(reader: &mut Reader) -> Parsed<(Term, Term)> {
    let has_effect = reader.sees("<") || reader.sees_variable() == Some(Kind::Eff);
    let effect = if has_effect { reader.effect()? } else { listed_effect([]) };
    Ok((reader.type_()?, effect))
}

/// `<l, … | e>` is the same row.
fn effect(reader: &mut Reader) -> Parsed<Term> {
    if !reader.eat("<") {
        return Ok(listed_effect([reader.type_variable(Kind::Eff)?]));
    }
    let mut items = Vec::new();
    while !reader.sees(">") && !reader.sees("|") {
        items.push(label(reader)?);
        if !reader.eat(",") {
            break;
        }
    }
    if reader.eat("|") {
        items.extend(reader.effect()?.args.iter().cloned());
    }
    reader.expect(">").map(|()| listed_effect(items))
}

/// `c<τ, …>` is `l τ …`.
fn label(reader: &mut Reader) -> Parsed<Term> {
    let declared = reader.peek().and_then(|word| reader.signature.label(&word.text));
    let Some(label) = declared.filter(|_| reader.sees_variable().is_none()) else {
        return reader.type_variable(Kind::Lab);
    };
    let (generic, place) = (label.applied(label.parameters.clone()), reader.place());
    reader.cursor_mut().at += 1;
    instance(reader, &generic, place)
}

/// The label `generic`, with the arguments that come next for its parameters.
fn instance(reader: &mut Reader, generic: &Term, place: Span) -> Parsed<Term> {
    let has_arguments = !generic.args.is_empty() && reader.eat("<");
    let arguments = if has_arguments { arguments(reader)? } else { Vec::new() };
    fitted(generic, arguments, place)
}

fn arguments(reader: &mut Reader) -> Parsed<Vec<Term>> {
    let argument = |reader: &mut Reader| match argument_kind(reader) {
        Kind::Typ => reader.type_(),
        _ => type_argument(reader),
    };
    reader.separated(&[","], ">", |reader| reader.nested(argument))
}

fn fitted(generic: &Term, arguments: Vec<Term>, place: Span) -> Parsed<Term> {
    let label = Term::new(generic.head.clone(), arguments);
    let (Head::Label(name), false) =
        (&label.head, label.argument_kinds() == generic.argument_kinds())
    else {
        return Ok(label);
    };
    let nouns: Vec<_> = generic.args.iter().map(|parameter| parameter.kind().noun()).collect();
    let message = format!("{name} takes {} here", counted(nouns.len(), "argument"));
    let hint =
        format!("the translation assumes explicit polymorphism: write `<{}>`", nouns.join(", "));
    Err(Problem::new(message, place).hint(hint))
}

fn argument_kind(reader: &Reader) -> Kind {
    let is_label = reader.peek().is_some_and(|word| reader.signature.label(&word.text).is_some());
    match reader.sees_variable() {
        Some(kind) => kind,
        None if reader.sees("<") => Kind::Eff,
        None if is_label => Kind::Lab,
        None => Kind::Typ,
    }
}

/// The `τ` of `e(τ)`.
fn type_argument(reader: &mut Reader) -> Parsed<Term> {
    match argument_kind(reader) {
        Kind::Eff => reader.effect(),
        Kind::Lab => label(reader),
        _ => reader.simple_type(),
    }
}

/// `op<τ, …>` is `op_(l τ …)`.
fn operation(reader: &mut Reader) -> Parsed<Form> {
    let operation = reader.word()?;
    let label = reader.signature.label_of(&operation)?;
    let generic = label.applied(label.parameters.clone());
    Ok(Form::Operation { label: instance(reader, &generic, operation.span)?, name: operation.text })
}

/// `val x = e1; e2` is `let x = e1 in e2`.
fn val(reader: &mut Reader) -> Parsed<Form> {
    reader.expect("val")?;
    Ok(Form::Let { name: reader.variable()?, bound: reader.after("=")?, body: reader.after(";")? })
}

/// `handle<τ, …>{ op(x) -> e; … }(e)` is `handle_(l τ …) e with …`.
fn handle(reader: &mut Reader) -> Parsed<Form> {
    let place = reader.place();
    reader.expect("handle")?;
    let arguments = if reader.eat("<") { arguments(reader)? } else { Vec::new() };
    let clauses = reader.clauses(clause_names)?;
    let label = reader.signature.handled(&clauses.operations, place.clone())?;
    let label = fitted(&label.applied(label.parameters.clone()), arguments, place)?;
    let body = reader.after("(")?;
    reader.expect(")").map(|()| clauses.around(body, label))
}

/// The `(x)` of `op(x) -> e`. The continuation is always `resume`.
fn clause_names(reader: &mut Reader) -> Parsed<[Name; 2]> {
    if reader.signature.has_operation("resume") {
        return Err(Problem::new(
            "the operation `resume` would hide this continuation",
            reader.place(),
        ));
    }
    reader.expect("(")?;
    let payload = if reader.sees(")") { "_".into() } else { reader.variable()? };
    reader.expect(")").map(|()| [payload, "resume".into()])
}
