//! The labels that the operations fall into, and the one type of each operation. These are the
//! paper's assumptions on the three languages.

use eacheck_algebra::{Head, Name, Problem, Span, Term, limit, listed};
use eacheck_calculus::{BASE_TYPES, Declaration, Effect, Operation, Parsed, Place, Token};
use indexmap::IndexMap;
use itertools::Itertools;

const ONE_TYPE: &str =
    "the translation assumes that an operation has one closed type in the whole program";

pub struct Label {
    /// What it is called in the calculus.
    pub name: Name,
    pub parameters: Vec<Term>,
    place: Span,
}

struct Member {
    /// As it is written.
    label: Name,
    place: Span,
    /// Its parameter and its result.
    type_: Option<[Term; 2]>,
}

#[derive(Default)]
pub struct Signature {
    labels: IndexMap<Name, Label>,
    operations: IndexMap<Name, Member>,
}

impl Signature {
    pub fn add_label(&mut self, written: &Token, parameters: Vec<Term>) -> Parsed<()> {
        let place = written.span.clone();
        if self.labels.contains_key(&written.text) {
            return Err(Problem::new(format!("`{}` is already declared", written.text), place));
        }
        if parameters.len() > limit::ARGUMENTS {
            return Err(Problem::new(
                format!("this is past the limit of {} binders", limit::ARGUMENTS),
                place,
            ));
        }
        let name = self.label_name(&written.text);
        self.labels.insert(written.text.clone(), Label { name, parameters, place });
        Ok(())
    }

    /// The paper's `c2l`. A label of the calculus is capitalised, and is neither a type nor another label.
    fn label_name(&self, written: &str) -> Name {
        let first = written.chars().take(1).flat_map(char::to_uppercase);
        let mut name: String = first.chain(written.chars().skip(1)).collect();
        // A variable could hide a name that has no capital, such as `_a`.
        if !name.starts_with(char::is_uppercase) {
            name.insert(0, 'L');
        }
        let others = || self.labels.values().map(|label| &*label.name);
        while BASE_TYPES.into_iter().chain(["List"]).chain(others()).any(|taken| taken == name) {
            name.push('\'');
        }
        name.into()
    }

    pub fn add_operation(&mut self, label: &Name, operation: &Token) -> Parsed<()> {
        let member = Member { label: label.clone(), place: operation.span.clone(), type_: None };
        let Some(earlier) = self.operations.insert(operation.text.clone(), member) else {
            return Ok(());
        };
        let message = format!("`{}` is already an operation of {}", operation.text, earlier.label);
        Err(Problem::new(message, operation.span.clone())
            .hint("the translation assumes that an operation has one label, and one type"))
    }

    pub fn has_operation(&self, name: &str) -> bool {
        self.operations.contains_key(name)
    }

    pub fn label(&self, written: &str) -> Option<&Label> {
        self.labels.get(written)
    }

    pub fn written_labels(&self) -> impl Iterator<Item = &str> {
        self.labels.keys().map(|name| &**name)
    }

    fn member(&self, operation: &Token) -> Parsed<&Member> {
        self.operations.get(&operation.text).ok_or_else(|| {
            Problem::new(
                format!("`{}` is not declared as an operation", operation.text),
                operation.span.clone(),
            )
            .hint("list it in an `effect` at the top")
            .suggest(&operation.text, self.operations.keys().map(|name| &**name))
        })
    }

    pub fn label_of(&self, operation: &Token) -> Parsed<&Label> {
        Ok(&self.labels[&self.member(operation)?.label])
    }

    /// The paper's `l2T`: `type_`, which is written at `place`, is the type of `operation` everywhere.
    pub fn give_type(&mut self, operation: &Token, type_: &Term, place: Span) -> Parsed<()> {
        let (name, parameters) = (&operation.text, &self.label_of(operation)?.parameters);
        let refused = |message: String, hint| Err(Problem::new(message, place.clone()).hint(hint));
        let (Head::Function, [parameter, result, effect]) = (&type_.head, &*type_.args) else {
            return refused(format!("the type of `{name}` must be `A -> B`"), ONE_TYPE);
        };
        if !effect.args.is_empty() {
            return refused(
                format!("the type of `{name}` has an effect"),
                "leave it out: a call has the effect of its label",
            );
        }
        if type_.variables().iter().any(|variable| !parameters.contains(variable)) {
            return refused(format!("the type of `{name}` has a variable in it"), ONE_TYPE);
        }
        let sides = [parameter.clone(), result.clone()];
        if *self.operations[name].type_.get_or_insert(sides.clone()) != sides {
            return refused(format!("`{name}` has another type here than before"), ONE_TYPE);
        }
        Ok(())
    }

    fn operations_of(&self, label: &Name) -> impl Iterator<Item = (&Name, &Member)> {
        self.operations.iter().filter(move |(_, member)| member.label == *label)
    }

    /// The paper's `d2l` and `r2l`: the labels whose operations are just these.
    pub fn labels_of(&self, operations: &[Token], whole: &str, place: Span) -> Parsed<Vec<&Label>> {
        let members: Vec<_> =
            operations.iter().map(|operation| self.member(operation)).try_collect()?;
        let mut labels = Vec::new();
        for (written, label) in &self.labels {
            let has = |name: &&Name| operations.iter().any(|operation| operation.text == **name);
            if !members.iter().any(|member| member.label == *written) {
                continue;
            }
            let (had, lacked): (Vec<_>, Vec<_>) =
                self.operations_of(written).map(|(name, _)| name).partition(has);
            if !lacked.is_empty() {
                let message = format!(
                    "this {whole} has {} of {written}, but not {}",
                    listed(had),
                    listed(lacked)
                );
                return Err(Problem::new(message, place)
                    .hint("the translation assumes that the operations of a label go together; add the others, or split the label"));
            }
            labels.push(label);
        }
        Ok(labels)
    }

    /// The paper's `h2l`: the one label that has the operations of a handler.
    pub fn handled(&self, operations: &[Token], place: Span) -> Parsed<&Label> {
        let message = match self.labels_of(operations, "handler", place.clone())?[..] {
            [label] => return Ok(label),
            [] => "this handler has no operation".into(),
            ref several => {
                format!("this handler is for {}", listed(several.iter().map(|label| &label.name)))
            }
        };
        Err(Problem::new(message, place)
            .hint("the translation assumes that a handler is for one label; nest one for each"))
    }

    /// The effect context.
    pub fn declarations(&self) -> Parsed<Vec<Declaration>> {
        let operation = |(name, member): (&Name, &Member)| {
            let [parameter, result] = member.type_.clone().ok_or_else(|| {
                Problem::new(format!("nothing gives `{name}` a type"), member.place.clone())
                    .hint(format!("write `{name} : Pre(A -> B)` in some row"))
            })?;
            Ok(Operation { name: name.clone(), binders: Vec::new(), parameter, result })
        };
        let declaration = |(written, label): (&Name, &Label)| {
            Ok(Declaration::Effect(Effect {
                name: label.name.clone(),
                parameters: label.parameters.clone(),
                operations: self.operations_of(written).map(operation).collect::<Parsed<_>>()?,
                parents: Vec::new(),
                place: Place(label.place.clone()),
            }))
        };
        self.labels.iter().map(declaration).collect()
    }
}

impl Label {
    pub fn applied(&self, arguments: Vec<Term>) -> Term {
        Term::new(Head::Label(self.name.clone()), arguments)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_calculus::{Class, function_type, named_type, no_effect};

    fn word(text: &str) -> Token {
        Token { class: Class::Word, text: text.into(), span: 0..0 }
    }

    fn signature(labels: &[(&str, &[&str])]) -> Signature {
        let mut signature = Signature::default();
        for &(label, operations) in labels {
            signature.add_label(&word(label), Vec::new()).unwrap();
            for operation in operations {
                signature.add_operation(&label.into(), &word(operation)).unwrap();
            }
        }
        signature
    }

    #[test]
    fn a_label_is_capitalised_and_takes_no_name_of_a_type_or_another_label() {
        let signature = signature(&[("state", &[]), ("State", &[]), ("int", &[]), ("_a", &[])]);
        let names = signature.labels.values().map(|label| &*label.name).collect_vec();
        assert_eq!(names, ["State", "State'", "Int'", "L_a"]);
    }

    #[test]
    fn a_handler_has_all_the_operations_of_one_label() {
        let signature = signature(&[("State", &["get", "put"]), ("Exc", &["raise"])]);
        let handled = |operations: &[&str]| match signature
            .handled(&operations.iter().map(|name| word(name)).collect_vec(), 0..0)
        {
            Ok(label) => label.name.to_string(),
            Err(problem) => problem.message,
        };
        assert_eq!(handled(&["put", "get"]), "State");
        assert_eq!(handled(&["get"]), "this handler has get of State, but not put");
        assert_eq!(handled(&["get", "put", "raise"]), "this handler is for State and Exc");
        assert_eq!(handled(&[]), "this handler has no operation");
    }

    #[test]
    fn an_operation_keeps_its_first_type() {
        let mut signature = signature(&[("Reader", &["ask"])]);
        assert!(signature.declarations().is_err());
        let mut give = |result| {
            let type_ = function_type(&named_type("Unit"), &named_type(result), &no_effect());
            signature.give_type(&word("ask"), &type_, 0..0).is_ok()
        };
        assert_eq!(["Int", "Int", "Bool"].map(&mut give), [true, true, false]);
    }
}
