//! Kinds and types, which the three languages write alike but for their effects.

use crate::reader::Reader;
use eacheck_algebra::{Head, Kind, Problem, Term};
use eacheck_calculus::{
    BASE_TYPES, Parse, Parsed, forall_type, function_type, list_type, named_type, no_effect,
};

/// Labels, and perhaps a variable after them.
pub fn listed_effect(items: impl IntoIterator<Item = Term>) -> Term {
    Term::new(Head::Listed, items)
}

impl Reader {
    pub fn effect(&mut self) -> Parsed<Term> {
        self.nested(self.grammar.effect)
    }

    /// `! effect`, or nothing.
    pub fn latent_effect(&mut self) -> Parsed<Term> {
        if self.eat("!") { self.effect() } else { Ok(no_effect()) }
    }

    /// `name` or `(name : kind)`, which then is in scope.
    pub fn binder(&mut self) -> Parsed<Term> {
        let kind = self.polymorphism()?.kind;
        let is_kinded = self.eat("(");
        let written = self.variable()?;
        let kind = if is_kinded { self.expect(":").and_then(|()| kind(self))? } else { Kind::Typ };
        if is_kinded {
            self.expect(")")?;
        }
        Ok(self.cursor.bind(written, kind))
    }

    /// The kind of the variable that comes next, if one does.
    pub fn sees_variable(&self) -> Option<Kind> {
        self.cursor.bound(&self.peek()?.text).map(Term::kind)
    }

    pub fn type_variable(&mut self, kind: Kind) -> Parsed<Term> {
        if self.peek().is_some_and(|word| word.text.starts_with(char::is_lowercase)) {
            self.polymorphism()?;
        }
        let word = self.word().map_err(|_| self.expected(&kind.noun()))?;
        let (name, place) = (&word.text, word.span);
        match self.cursor.bound(name) {
            Some(variable) if variable.kind() == kind => Ok(variable.clone()),
            Some(variable) => {
                let message = format!("`{name}` is {}, but {} belongs here", variable.kind().noun(), kind.noun());
                Err(Problem::new(message, place))
            }
            None if name.starts_with(char::is_uppercase) && kind == Kind::Typ => {
                Err(Problem::new(format!("there is no type `{name}`"), place)
                    .hint(format!("the types are {}, List and functions", BASE_TYPES.join(", "))))
            }
            None => Err(Problem::new(format!("`{name}` is not bound"), place)
                .hint("the translation assumes explicit polymorphism: bind it with `forall`, and instantiate with `@`")
                .suggest(name, self.signature.written_labels())),
        }
    }

    pub fn type_(&mut self) -> Parsed<Term> {
        self.nested(
            |reader| if reader.eat("forall") { reader.polymorphic() } else { reader.arrow() },
        )
    }

    /// `∀α. A ! E`. The body of a type abstraction is pure in Koka.
    fn polymorphic(&mut self) -> Parsed<Term> {
        let (variable, effect) = self.abstraction()?;
        Ok(forall_type(&variable, &self.type_()?, &effect))
    }

    /// `binder ! effect .`
    pub fn abstraction(&mut self) -> Parsed<(Term, Term)> {
        let variable = self.binder()?;
        let effect =
            if self.polymorphism()?.has_effects { self.latent_effect()? } else { no_effect() };
        self.expect(".").map(|()| (variable, effect))
    }

    /// `A -> B ! E`, which Koka writes `A -> E B`.
    fn arrow(&mut self) -> Parsed<Term> {
        let parameter = self.simple_type()?;
        if !self.eat("->") {
            return Ok(parameter);
        }
        let (result, effect) = (self.grammar.result_type)(self)?;
        Ok(function_type(&parameter, &result, &effect))
    }

    /// `B ! E`
    pub fn computation_type(&mut self) -> Parsed<(Term, Term)> {
        Ok((self.type_()?, self.latent_effect()?))
    }

    pub fn simple_type(&mut self) -> Parsed<Term> {
        if self.eat("(") {
            let inner = self.type_()?;
            return self.expect(")").map(|()| inner);
        }
        if self.eat("List") {
            return Ok(list_type(&self.nested(Reader::simple_type)?));
        }
        match BASE_TYPES.into_iter().find(|name| self.eat(name)) {
            Some(name) => Ok(named_type(name)),
            None => self.type_variable(Kind::Typ),
        }
    }
}
