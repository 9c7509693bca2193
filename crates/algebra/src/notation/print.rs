//! Terms in the user's notation. What is printed reads back as the same term.

use super::{Fixity, Notation, Part};
use crate::terms::equation::{Equation, Guard, Variable};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Name, Term};
use itertools::Itertools;

impl Notation {
    pub fn show(&self, term: &Term) -> String {
        Printer::new(self, false).term(term)
    }

    /// A label or type as a program writes it, where the notation goes between backticks.
    pub fn show_in_program(&self, term: &Term) -> String {
        Printer::new(self, true).term(term)
    }

    /// The same for a term that stands as an argument, in parentheses if it needs them.
    pub fn show_argument(&self, term: &Term) -> String {
        Printer::new(self, true).argument(term)
    }

    /// For each of these arguments of a constructor, whether it could be misread without parentheses.
    pub fn needs_parentheses(&self, constructor: usize, args: &[Term]) -> Vec<bool> {
        let (printer, parts) = (Printer::new(self, false), &self.constructors[constructor].parts);
        let places = parts.iter().positions(|part| part.literal().is_none());
        args.iter()
            .zip(places)
            .map(|(arg, place)| printer.needs_brackets(constructor, place, arg))
            .collect()
    }

    /// Whether no operator beside this effect could take it apart.
    pub fn is_closed(&self, effect: &Term) -> bool {
        match effect.head {
            Head::Constructor(index) => self.constructors[index].fixity == Fixity::Closed,
            _ => effect.head != Head::Concat,
        }
    }

    /// A rule as it is written in a file.
    pub fn show_rule(&self, rule: &Equation) -> String {
        let mut printer = Printer { variables: &rule.variables, ..Printer::new(self, false) };
        let sides = format!("{} ~ {}", printer.term(&rule.left), printer.term(&rule.right));
        let guards = rule.guards.iter().map(|guard| printer.guard(guard)).join(" and ");
        if guards.is_empty() { sides } else { format!("{sides} if {guards}") }
    }
}

struct Printer<'a> {
    notation: &'a Notation,
    variables: &'a [Variable],
    binders: Vec<Name>,
    /// Whether this is the text of a program, outside any backticks.
    is_in_program: bool,
}

impl<'a> Printer<'a> {
    fn new(notation: &'a Notation, is_in_program: bool) -> Printer<'a> {
        Printer { notation, variables: &[], binders: Vec::new(), is_in_program }
    }

    fn guard(&mut self, guard: &Guard) -> String {
        match guard {
            Guard::Equal(left, right) => format!("{} = {}", self.term(left), self.term(right)),
            Guard::Different(left, right) => format!("{} != {}", self.term(left), self.term(right)),
            Guard::Variable(index) => format!("variable({})", self.pattern_variable(*index)),
            Guard::NotVariable(index) => format!("not variable({})", self.pattern_variable(*index)),
            Guard::Sublabel { left, right, is_negated, .. } => {
                let not = if *is_negated { "not " } else { "" };
                format!("{not}{} <: {}", self.term(left), self.term(right))
            }
        }
    }

    fn pattern_variable(&self, index: usize) -> String {
        self.variables
            .get(index)
            .map_or(format!("ε{}", index + 1), |variable| variable.name.to_string())
    }

    fn term(&mut self, term: &Term) -> String {
        match (&term.head, &*term.args) {
            (Head::Constructor(index), args) => self.constructor(*index, args),
            (
                Head::Label(name)
                | Head::Type(name)
                | Head::Constant(_, name)
                | Head::Variable(_, name),
                args,
            ) => self.applied(name.to_string(), args),
            (Head::Any(index) | Head::AnyName(index), args) => {
                self.applied(self.pattern_variable(*index), args)
            }
            (Head::Bound(_, index, hint), _) => {
                self.binders.iter().rev().nth(*index).unwrap_or(&hint.0).to_string()
            }
            (Head::Function, [parameter, result, effect]) => {
                self.function(parameter, result, effect)
            }
            (Head::Forall(kind, hint), [body, effect]) => self.forall(*kind, &hint.0, body, effect),
            (Head::Listed, items) => format!("[{}]", self.list(items)),
            (_, args) => format!("concat({})", self.list(args)),
        }
    }

    fn list(&mut self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).join(", ")
    }

    fn applied(&mut self, name: String, args: &[Term]) -> String {
        std::iter::once(name).chain(args.iter().map(|arg| self.argument(arg))).join(" ")
    }

    fn argument(&mut self, term: &Term) -> String {
        match term.head {
            Head::Constructor(_) if self.is_in_program => format!("`{}`", self.term(term)),
            Head::Constructor(index) => {
                self.bracketed(term, !self.notation.constructors[index].is_bracketed())
            }
            Head::Listed => self.term(term),
            _ => self.bracketed(term, !term.args.is_empty()),
        }
    }

    fn bracketed(&mut self, term: &Term, needs_brackets: bool) -> String {
        if needs_brackets { format!("({})", self.term(term)) } else { self.term(term) }
    }

    fn constructor(&mut self, index: usize, args: &[Term]) -> String {
        let constructor = &self.notation.constructors[index];
        let grouped = self.notation.needs_parentheses(index, args);
        let mut text = constructor.pieces[0].clone();
        let was_in_program = std::mem::take(&mut self.is_in_program);
        for ((arg, is_grouped), piece) in args.iter().zip(grouped).zip(&constructor.pieces[1..]) {
            append(&mut text, &self.bracketed(arg, is_grouped));
            append(&mut text, piece);
        }
        self.is_in_program = was_in_program;
        text
    }

    /// Whether `arg` could be misread at the given part of the constructor `outer`.
    fn needs_brackets(&self, outer: usize, place: usize, arg: &Term) -> bool {
        let constructor = &self.notation.constructors[outer];
        let next = constructor.parts.get(place + 1);
        let Head::Constructor(inner) = arg.head else {
            let is_effect = constructor.parts[place] == Part::Hole(Kind::Eff);
            return !is_effect && matches!(next, Some(Part::Hole(_)));
        };
        let argument = &self.notation.constructors[inner];
        let closer = next.and_then(Part::literal).filter(|_| place > 0);
        let follows_hole = place > 0 && constructor.parts[place - 1].literal().is_none();
        match (closer, argument.fixity) {
            // After a word, a label would be taken for that word's argument.
            _ if follows_hole && argument.parts[0].literal().is_none() => true,
            (Some(closer), _) => argument.operator() == Some(closer),
            (None, Fixity::Closed) => false,
            (None, Fixity::LeftInfix) => !(inner == outer && place == 0),
            (None, Fixity::RightInfix) => !(inner == outer && next.is_none()),
            (None, Fixity::Prefix | Fixity::Postfix) => {
                !matches!(constructor.fixity, Fixity::LeftInfix | Fixity::RightInfix)
            }
        }
    }

    fn function(&mut self, parameter: &Term, result: &Term, effect: &Term) -> String {
        let is_open = |term: &Term| matches!(term.head, Head::Function | Head::Forall(..));
        let effect = self.latent(effect);
        let parameter = self.bracketed(parameter, is_open(parameter));
        let result = self.bracketed(result, is_open(result) && !effect.is_empty());
        format!("{parameter} -> {result}{effect}")
    }

    fn forall(&mut self, kind: Kind, hint: &Name, body: &Term, effect: &Term) -> String {
        let is_free = |name: &Name| {
            let mut inside = body.subterms().chain(effect.subterms());
            inside.any(|term| matches!(&term.head, Head::Variable(_, other) if other == name))
        };
        let mut name = hint.clone();
        while self.binders.contains(&name) || is_free(&name) {
            name = format!("{name}'").into();
        }
        let binder =
            if kind == Kind::Typ { name.to_string() } else { format!("({name} : {kind})") };
        self.binders.push(name);
        let text = format!("forall {binder}{}. {}", self.latent(effect), self.term(body));
        self.binders.pop();
        text
    }

    /// ` ! effect`, or nothing for an effect that was left out.
    fn latent(&mut self, effect: &Term) -> String {
        match effect.head {
            Head::Listed if effect.args.is_empty() => String::new(),
            Head::Listed => format!(" ! {}", self.term(effect)),
            Head::Variable(..) | Head::Bound(..) => format!(" ! [{}]", self.term(effect)),
            _ => format!(" ! `{}`", self.term(effect)),
        }
    }
}

/// Appends `next`, with a space if two words would run together.
fn append(text: &mut String, next: &str) {
    if text.ends_with(|c: char| c.is_alphanumeric() || c == '\'')
        && next.starts_with(char::is_alphanumeric)
    {
        text.push(' ');
    }
    text.push_str(next);
}
