//! Parsed text whose words have no meaning yet. Rules, reports and programs each give their own.

use crate::terms::kind::Kind;
use crate::terms::term::{Head, Name, Term};
use crate::text::diagnostic::{Problem, Span};
use std::rc::Rc;

/// A word that is no part of the notation, and the place where it stands.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: Name,
    /// The kind that its position asks for.
    pub kind: Kind,
    /// How many arguments follow it.
    pub arguments: usize,
    /// Its argument, if it has just one and that is a bare word.
    pub(crate) sole_argument: Option<Name>,
    pub span: Span,
}

impl Word {
    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(message, self.span.clone())
    }

    /// The index of `ε1`, `ε2` and so on, which reports write for an effect of any form.
    pub(crate) fn unknown_effect(&self) -> Option<usize> {
        let number: u16 = self.text.strip_prefix('ε')?.parse().ok()?;
        usize::from(number).checked_sub(1).filter(|_| self.kind == Kind::Eff)
    }
}

/// Gives words their meaning.
pub(crate) type Names<'a> = dyn FnMut(&Word) -> Result<Head, Problem> + 'a;

#[derive(Debug)]
pub(crate) enum Form {
    Word(Word),
    Known(Head),
}

#[derive(Debug)]
pub(crate) struct Phrase {
    pub form: Form,
    pub args: Vec<Rc<Phrase>>,
    pub depth: usize,
}

impl Phrase {
    pub fn new(form: Form, args: Vec<Rc<Phrase>>) -> Rc<Phrase> {
        let depth = args.iter().map(|arg| arg.depth + 1).max().unwrap_or(0);
        Rc::new(Phrase { form, args, depth })
    }

    /// The word that it consists of.
    pub fn bare_word(&self) -> Option<&Word> {
        match &self.form {
            Form::Word(word) if self.args.is_empty() => Some(word),
            _ => None,
        }
    }

    pub fn resolve(&self, names: &mut Names) -> Result<Term, Problem> {
        let head = match &self.form {
            Form::Word(word) => names(word)?,
            Form::Known(head) => head.clone(),
        };
        let args = self.args.iter().map(|arg| arg.resolve(names)).collect::<Result<_, _>>()?;
        Ok(Term { head, args })
    }
}
