//! The state of a translation, and the declarations that a program starts with.

use crate::signature::Signature;
use eacheck_algebra::{Kind, Name, Problem, Term};
use eacheck_calculus::{Class, Cursor, Form, Parse, Parsed, Program, Token};

/// The case of a translation that a keyword starts.
pub type Case = fn(&mut Reader) -> Parsed<Form>;

/// What one of the three languages has of its own.
pub struct Grammar {
    pub keywords: &'static [&'static str],
    /// The case of a computation that starts with this word.
    pub case: fn(&Reader, &str) -> Option<Case>,
    pub declared_operation: fn(&mut Reader) -> Parsed<()>,
    pub effect: fn(&mut Reader) -> Parsed<Term>,
    /// What follows the arrow of a function type: the result and the effect.
    pub result_type: fn(&mut Reader) -> Parsed<(Term, Term)>,
    /// An operation where a value belongs.
    pub operation: Case,
    pub polymorphism: Option<Polymorphism>,
    /// The keyword that names the result of a computation, if values are kept apart from those.
    pub sequence: Option<&'static str>,
}

pub struct Polymorphism {
    pub kind: fn(&mut Reader) -> Parsed<Kind>,
    /// What follows `@`.
    pub argument: fn(&mut Reader) -> Parsed<Term>,
    /// Whether a label may have parameters.
    pub is_for_labels: bool,
    /// Whether the body of an abstraction may have an effect.
    pub has_effects: bool,
}

pub struct Reader {
    pub cursor: Cursor,
    pub grammar: &'static Grammar,
    pub signature: Signature,
}

impl Parse for Reader {
    fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    fn cursor_mut(&mut self) -> &mut Cursor {
        &mut self.cursor
    }

    fn own_keywords(&self) -> &[&str] {
        self.grammar.keywords
    }
}

impl Reader {
    pub fn new(cursor: Cursor, grammar: &'static Grammar) -> Reader {
        Reader { cursor, grammar, signature: Signature::default() }
    }

    /// The declarations are read twice: first their names, so that each may use any other.
    pub fn program(&mut self) -> Parsed<Program> {
        while self.sees("effect") {
            self.nested(Reader::announce)?;
        }
        self.cursor.at = 0;
        while self.sees("effect") {
            self.nested(Reader::declaration)?;
        }
        let body = self.computation()?;
        if self.peek().is_some() {
            return Err(self.expected("the end of the program"));
        }
        Ok(Program { declarations: self.signature.declarations()?, body })
    }

    /// `effect name<binder, …> {`, where only Koka has binders.
    fn header(&mut self) -> Parsed<(Token, Vec<Term>)> {
        self.expect("effect")?;
        let name = self.take(Class::Word).ok_or_else(|| self.expected("a name"))?;
        let mut parameters = Vec::new();
        if self.polymorphism().is_ok_and(|forms| forms.is_for_labels) && self.eat("<") {
            parameters = self.separated(&[","], ">", Reader::binder)?;
        }
        self.expect("{").map(|()| (name, parameters))
    }

    fn announce(&mut self) -> Parsed<()> {
        let (name, parameters) = self.header()?;
        self.signature.add_label(&name, parameters)?;
        self.separated(&[",", ";"], "}", |reader| {
            let operation = reader.word()?;
            reader.signature.add_operation(&name.text, &operation)?;
            reader.skip_type();
            Ok(())
        })?;
        Ok(())
    }

    fn skip_type(&mut self) {
        let mut depth = 0;
        while let Some(token) = self.peek() {
            match &*token.text {
                "," | ";" | "}" | ")" | ">" if depth == 0 => return,
                "(" | "{" | "<" => depth += 1,
                ")" | "}" | ">" => depth -= 1,
                _ => {}
            }
            self.cursor.at += 1;
        }
    }

    fn declaration(&mut self) -> Parsed<()> {
        self.header()?;
        self.separated(&[",", ";"], "}", self.grammar.declared_operation).map(drop)
    }

    /// `op : A -> B`
    pub fn typed_operation(&mut self) -> Parsed<()> {
        let operation = self.word()?;
        self.expect(":")?;
        self.operation_type(&operation)
    }

    /// An error at the next token if the language has none.
    pub fn polymorphism(&self) -> Parsed<&'static Polymorphism> {
        self.grammar.polymorphism.as_ref().ok_or_else(|| {
            Problem::new("this language has no polymorphism", self.place())
                .hint("write the type out")
        })
    }

    /// A name with its place.
    pub fn word(&mut self) -> Parsed<Token> {
        let span = self.place();
        Ok(Token { class: Class::Word, text: self.name()?, span })
    }

    /// A name that is being bound.
    pub fn variable(&mut self) -> Parsed<Name> {
        let Token { text, span, .. } = self.word()?;
        if text.starts_with(char::is_uppercase) {
            return Err(Problem::new("a variable starts with a small letter", span));
        }
        if self.signature.has_operation(&text) {
            return Err(Problem::new(
                format!("`{text}` is an operation, and cannot be bound"),
                span,
            ));
        }
        Ok(text)
    }

    pub fn sees_operation(&self) -> bool {
        self.peek().is_some_and(|token| self.signature.has_operation(&token.text))
    }
}
