//! The calculus of Hillerström and others, the core of Links, over simple rows: the paper's `H2I`.

use crate::phrases::Sort;
use crate::reader::{Case, Grammar, Polymorphism, Reader};
use crate::types::listed_effect;
use eacheck_algebra::{Kind, Problem, Span, Term};
use eacheck_calculus::{Form, Parse, Parsed, Token};

pub const GRAMMAR: Grammar = Grammar {
    keywords: &["do"],
    case,
    declared_operation,
    effect,
    result_type: Reader::computation_type,
    operation: |reader| Err(reader.expected("a value").hint("call an operation as `do op V`")),
    polymorphism: Some(Polymorphism {
        kind,
        argument: type_argument,
        is_for_labels: false,
        has_effects: true,
    }),
    sequence: Some("let"),
};

fn case(_: &Reader, word: &str) -> Option<Case> {
    Some(match word {
        "return" => Reader::return_,
        "let" => Reader::sequence,
        "do" => do_,
        "handle" => handle,
        _ => return None,
    })
}

/// A declaration gives the labels. The types of operations stand in rows.
fn declared_operation(reader: &mut Reader) -> Parsed<()> {
    let operation = reader.word()?.text;
    if reader.sees(":") {
        return Err(Problem::new("in Links the type of an operation stands in a row", reader.place())
            .hint(format!("list `{operation}` alone here, and write `{{{operation} : Pre(A -> B)}}` where it is used")));
    }
    Ok(())
}

/// `Row` and `Effect` are both `Eff`. What a row variable must lack is ignored.
fn kind(reader: &mut Reader) -> Parsed<Kind> {
    if reader.sees("Presence") {
        return Err(presence_polymorphism(reader.place()));
    }
    if reader.eat("Row") {
        let lacked = if reader.eat("{") {
            reader.separated(&[",", ";"], "}", Reader::word)?
        } else {
            vec![]
        };
        lacked.iter().try_for_each(|operation| reader.signature.label_of(operation).map(drop))?;
        return Ok(Kind::Eff);
    }
    let kinds = [("Type", Kind::Typ), ("Effect", Kind::Eff)];
    let kind = kinds.into_iter().find(|(name, _)| reader.eat(name));
    kind.map(|(_, kind)| kind).ok_or_else(|| reader.expected("`Type`, `Row` or `Effect`"))
}

/// `{op : P; …; ρ}` is the row of the labels that the present operations make up.
fn effect(reader: &mut Reader) -> Parsed<Term> {
    let start = reader.place().start;
    if !reader.eat("{") {
        return Ok(listed_effect([reader.type_variable(Kind::Eff)?]));
    }
    let (mut fields, mut tail) = (Vec::<(Token, bool)>::new(), None);
    reader.separated(&[";", ","], "}", |reader| {
        if sees_field(reader) {
            let field = field(reader, &fields)?;
            fields.push(field);
            return Ok(());
        }
        if !reader.eat(".") {
            tail = Some(reader.type_variable(Kind::Eff)?);
        }
        if reader.sees("}") { Ok(()) } else { Err(reader.expected("`}`, since the row has ended")) }
    })?;
    let present: Vec<_> =
        fields.into_iter().filter(|(_, is_present)| *is_present).map(|(name, _)| name).collect();
    let labels = reader.signature.labels_of(&present, "row", reader.since(start))?;
    Ok(listed_effect(labels.iter().map(|label| label.applied(Vec::new())).chain(tail)))
}

fn sees_field(reader: &Reader) -> bool {
    let after = reader.cursor().tokens.get(reader.cursor().at + 1);
    reader.sees_operation() || after.is_some_and(|token| &*token.text == ":")
}

/// `op : Pre(A -> B)`, `op : Abs`, or `op` alone if it is present. Says whether it is.
fn field(reader: &mut Reader, earlier: &[(Token, bool)]) -> Parsed<(Token, bool)> {
    let operation = reader.word()?;
    reader.signature.label_of(&operation)?;
    if earlier.iter().any(|(other, _)| other.text == operation.text) {
        return Err(Problem::new(
            format!("this row already has `{}`", operation.text),
            operation.span,
        ));
    }
    if !reader.eat(":") {
        return Ok((operation, true));
    }
    if reader.eat("Abs") {
        return Ok((operation, false));
    }
    if reader.sees_name()
        && reader.peek().is_some_and(|word| !word.text.starts_with(char::is_uppercase))
    {
        return Err(presence_polymorphism(reader.place()));
    }
    if !reader.eat("Pre") || !reader.eat("(") {
        return Err(reader.expected("`Pre(A -> B)` or `Abs`"));
    }
    reader.operation_type(&operation)?;
    reader.expect(")").map(|()| (operation, true))
}

fn presence_polymorphism(place: Span) -> Problem {
    Problem::new("the translation assumes that there is no presence polymorphism", place)
        .hint("write `Pre(A -> B)` or `Abs`")
}

/// The `T` of `V T`.
fn type_argument(reader: &mut Reader) -> Parsed<Term> {
    if reader.sees("Pre") || reader.sees("Abs") {
        return Err(presence_polymorphism(reader.place()));
    }
    match reader.sees("{") || reader.sees_variable() == Some(Kind::Eff) {
        true => reader.effect(),
        false => reader.simple_type(),
    }
}

/// `do op V` is `op_l V`.
fn do_(reader: &mut Reader) -> Parsed<Form> {
    reader.expect("do")?;
    let operation = reader.word()?;
    reader.signature.label_of(&operation)?;
    let payload = reader.atom()?.ok_or_else(|| reader.expected("a value"))?;
    reader.call(&operation, reader.of_sort(payload, Sort::Value)?)
}

/// `handle M with { op p r -> N; … }` is `handle_l M with …`.
fn handle(reader: &mut Reader) -> Parsed<Form> {
    let body = reader.after("handle")?;
    let place = reader.place();
    reader.expect("with")?;
    let clauses = reader.clauses(|reader| Ok([reader.variable()?, reader.variable()?]))?;
    let label = reader.signature.handled(&clauses.operations, place)?.applied(Vec::new());
    Ok(clauses.around(body, label))
}
