//! Pretnar's calculus, the core of Eff, over sets: the paper's `P2I`.

use crate::phrases::Case;
use crate::reader::Reader;
use crate::types::listed_effect;
use eacheck_algebra::{Name, Problem, Span, Term};
use eacheck_calculus::{Form, Parse, Parsed};

pub fn case(reader: &Reader, word: &str) -> Option<Case> {
    Some(match word {
        "return" => Reader::return_,
        "do" => |reader| reader.sequence("do"),
        "with" => handle,
        _ if reader.sees_operation() => operation_call,
        _ => return None,
    })
}

/// `{op, …}` is the set of the labels that the operations make up.
pub fn dirt(reader: &mut Reader) -> Parsed<Term> {
    let start = reader.place().start;
    reader.expect("{")?;
    let operations = reader.separated(&[","], "}", Reader::word)?;
    let labels = reader.signature.labels_of(&operations, "dirt", reader.since(start))?;
    Ok(listed_effect(labels.iter().map(|label| label.applied(Vec::new()))))
}

/// `op(v; y. c)` is `let y = op_l v in c`.
fn operation_call(reader: &mut Reader) -> Parsed<Form> {
    let hint = |problem: Problem| {
        problem.or_hint("a call carries its continuation, as in `get((); y. return y)`")
    };
    let operation = reader.word()?;
    reader.expect("(").map_err(hint)?;
    let payload = reader.value().map_err(hint)?;
    let bound = reader.built(operation.span.start, reader.call(&operation, payload)?)?;
    reader.expect(";").map_err(hint)?;
    let (name, body) = (reader.variable()?, reader.after(".")?);
    reader.expect(")").map(|()| Form::Let { name, bound, body })
}

/// `with handler {…} handle c` is `handle_l c with …`.
fn handle(reader: &mut Reader) -> Parsed<Form> {
    reader.expect("with")?;
    let place = reader.place();
    reader.expect("handler")?;
    let clauses = reader.clauses(clause_names)?;
    let label = reader.signature.handled(&clauses.operations, place)?.applied(Vec::new());
    Ok(clauses.around(reader.after("handle")?, label))
}

/// The `(x; k)` of `op(x; k) -> c`.
fn clause_names(reader: &mut Reader) -> Parsed<[Name; 2]> {
    reader.expect("(")?;
    let payload = reader.variable()?;
    reader.expect(";")?;
    let continuation = reader.variable()?;
    reader.expect(")").map(|()| [payload, continuation])
}

pub fn no_polymorphism(place: Span) -> Problem {
    Problem::new("the core of Eff has no polymorphism", place).hint("write the type out")
}
