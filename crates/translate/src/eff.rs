//! Pretnar's calculus, the core of Eff, over sets: the paper's `P2I`.

use crate::reader::{Case, Grammar, Reader};
use crate::types::listed_effect;
use eacheck_algebra::{Name, Problem, Term};
use eacheck_calculus::{Form, Parse, Parsed};

pub const GRAMMAR: Grammar = Grammar {
    keywords: &["do", "handler"],
    case,
    declared_operation: Reader::typed_operation,
    effect: dirt,
    result_type: Reader::computation_type,
    operation: |reader| Err(reader.expected("a value").hint("call an operation as `op(v; y. c)`")),
    polymorphism: None,
    sequence: Some("do"),
};

fn case(reader: &Reader, word: &str) -> Option<Case> {
    Some(match word {
        "return" => Reader::return_,
        "do" => Reader::sequence,
        "with" => handle,
        "handler" => |reader| {
            Err(Problem::new("a handler is no value here", reader.place())
                .hint("write `with handler {…} handle c`"))
        },
        _ if reader.sees_operation() => operation_call,
        _ => return None,
    })
}

/// `{op, …}` is the set of the labels that the operations make up.
fn dirt(reader: &mut Reader) -> Parsed<Term> {
    let start = reader.place().start;
    reader.expect("{")?;
    let operations = reader.separated(&[","], "}", Reader::word)?;
    let labels = reader.signature.labels_of(&operations, "effect", reader.since(start))?;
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
