//! Programs as text that the parser reads back to the same program.

use crate::syntax::{
    Arm, Clause, Declaration, Expr, Form, Function, Handler, Literal, Operation, Pattern, Program,
};
use crate::types::no_effect;
use eacheck_algebra::{Head, Kind, Name, Notation, Term, limit};
use itertools::Itertools;
use pretty::RcDoc;
use std::fmt;

type Doc = RcDoc<'static>;

const WIDTH: usize = 88;
/// Precedences beside those of the operators, which lie between the first two.
const OPEN: u8 = 0;
const LIFT: u8 = 7;
const APPLICATION: u8 = 8;
const ATOM: u8 = 9;

impl Program {
    pub fn show(&self, notation: &Notation) -> String {
        limit::with_deep_stack(|| {
            let printer = Printer { notation, depth: usize::MAX };
            let declarations =
                self.declarations.iter().map(|declaration| printer.declaration(declaration) + "\n");
            let body = printer.expr(&self.body, OPEN).pretty(WIDTH).to_string();
            declarations.chain([body, "\n".into()]).collect()
        })
    }
}

impl Expr {
    /// One short line, with `…` for the inner parts.
    pub fn outline(&self, notation: &Notation) -> String {
        let at_depth = |depth| {
            let text =
                Printer { notation, depth }.expr(self, OPEN).pretty(usize::MAX / 2).to_string();
            text.lines().map(str::trim).join(" ")
        };
        let fitting = (1..=4).map(at_depth).take_while(|text| text.chars().count() <= 48).last();
        let text = fitting.unwrap_or_else(|| at_depth(1));
        text.char_indices().nth(100).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Literal::Unit => out.write_str("()"),
            Literal::Bool(value) => value.fmt(out),
            Literal::Int(value) => value.fmt(out),
            Literal::Declared(name) => name.fmt(out),
            Literal::String(text) => {
                let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("\n", "\\n"), ("\t", "\\t")];
                let text = escapes
                    .iter()
                    .fold(text.to_string(), |escaped, (from, to)| escaped.replace(from, to));
                write!(out, "\"{text}\"")
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    notation: &'a Notation,
    /// How many levels of expression are still shown.
    depth: usize,
}

fn text(text: impl Into<String>) -> Doc {
    RcDoc::text(text.into())
}

fn applied(name: &Name, parts: &[Name]) -> String {
    std::iter::once(name).chain(parts).join(" ")
}

/// `head body`, with the body indented on its own line if it does not fit.
fn hanging(head: String, body: Doc) -> Doc {
    text(head).append(RcDoc::line().append(body).nest(2)).group()
}

fn braced(entries: Vec<Doc>) -> Doc {
    if entries.is_empty() {
        return text("{}");
    }
    let entries = RcDoc::intersperse(entries, text(";").append(RcDoc::line()));
    text("{")
        .append(RcDoc::line().append(entries).nest(2))
        .append(RcDoc::line())
        .append("}")
        .group()
}

impl Printer<'_> {
    fn declaration(self, declaration: &Declaration) -> String {
        let effect = match declaration {
            Declaration::Type(name, parameters) => {
                return format!("type {}", applied(name, parameters));
            }
            Declaration::Effect(effect) if !effect.parents.is_empty() => {
                return format!("effect {} <: {}", effect.name, effect.parents.join(", "));
            }
            Declaration::Effect(effect) => effect,
        };
        let parameters =
            effect.parameters.iter().map(|parameter| self.binder(parameter) + " ").join("");
        let operations =
            effect.operations.iter().map(|operation| self.operation(operation)).join(", ");
        format!("effect {} {parameters}{{ {operations} }}", effect.name)
    }

    fn operation(self, operation: &Operation) -> String {
        let binders = operation
            .binders
            .iter()
            .map(|binder| format!("forall {}. ", self.binder(binder)))
            .join("");
        let parameter = self.closed_type(&operation.parameter);
        format!("{} : {binders}{parameter} => {}", operation.name, self.term(&operation.result))
    }

    fn term(self, term: &Term) -> String {
        self.notation.show_in_program(term)
    }

    /// A type that cannot take over the text around it.
    fn closed_type(self, type_: &Term) -> String {
        match type_.head {
            Head::Function | Head::Forall(..) => format!("({})", self.term(type_)),
            _ => self.term(type_),
        }
    }

    fn binder(self, variable: &Term) -> String {
        match variable.kind() {
            Kind::Typ => self.term(variable),
            kind => format!("({} : {kind})", self.term(variable)),
        }
    }

    fn latent(self, effect: &Term) -> String {
        if *effect == no_effect() {
            String::new()
        } else {
            format!(" ! {}", self.notation.show_argument(effect))
        }
    }

    /// An expression in a place that takes those of at least the precedence `least`.
    fn expr(self, expr: &Expr, least: u8) -> Doc {
        if self.depth == 0 && expr.depth > 0 {
            return text("…");
        }
        let (precedence, doc) =
            Printer { depth: self.depth.saturating_sub(1), ..self }.form(&expr.form);
        if precedence < least { text("(").append(doc.nest(1)).append(")") } else { doc }
    }

    fn form(self, form: &Form) -> (u8, Doc) {
        match form {
            Form::Variable(name) => (ATOM, text(&**name)),
            Form::Literal(literal @ Literal::Int(..0)) => (OPEN, text(literal.to_string())),
            Form::Literal(literal) => (ATOM, text(literal.to_string())),
            Form::Operation { name, label } => {
                (ATOM, text(format!("{name}[{}]", self.term(label))))
            }
            Form::List(items) => (ATOM, self.list(items)),
            Form::Construct(name, parts) => {
                let parts = parts.iter().map(|part| text(" ").append(self.expr(part, ATOM)));
                (LIFT, text(&**name).append(RcDoc::concat(parts)))
            }
            Form::Narrow(body, effect) => {
                let effect = format!(" ! {})", self.notation.show_argument(effect));
                (ATOM, text("(").append(self.expr(body, OPEN).nest(1)).append(effect))
            }
            Form::Apply(function, argument) => {
                let argument = RcDoc::line().append(self.expr(argument, ATOM)).nest(2).group();
                (APPLICATION, self.expr(function, APPLICATION).append(argument))
            }
            Form::Instantiate(function, argument) => {
                let argument = format!(" @{}", self.notation.show_argument(argument));
                (APPLICATION, self.expr(function, APPLICATION).append(argument))
            }
            Form::Lift { label, body } => {
                (LIFT, hanging(format!("lift[{}]", self.term(label)), self.expr(body, ATOM)))
            }
            Form::Binary(operator, left, right) => {
                let (left_least, right_least) = operator.operands();
                let left = self.expr(left, left_least).append(format!(" {} ", operator.symbol()));
                (operator.precedence(), left.append(self.expr(right, right_least)))
            }
            Form::Let { name, bound, body } => {
                let binding =
                    hanging(format!("let {name} ="), self.expr(bound, OPEN)).append(" in");
                (OPEN, binding.append(RcDoc::hardline()).append(self.expr(body, OPEN)))
            }
            Form::If { condition, then, otherwise } => {
                let parts = [("if", condition), ("then", then), ("else", otherwise)];
                let parts = parts.map(|(word, part)| hanging(word.into(), self.expr(part, OPEN)));
                (OPEN, RcDoc::intersperse(parts, RcDoc::line()).group())
            }
            Form::Function(function) => (OPEN, self.function(function)),
            Form::Forall { variable, effect, body } => {
                let head = format!("forall {}{}.", self.binder(variable), self.latent(effect));
                (OPEN, hanging(head, self.expr(body, OPEN)))
            }
            Form::Handle { body, handler } => (OPEN, self.handle(body, handler)),
            Form::Match(subject, arms) => {
                let head = text("match ").append(self.expr(subject, OPEN)).append(" with ");
                (OPEN, head.append(braced(arms.iter().map(|arm| self.arm(arm)).collect())))
            }
        }
    }

    fn list(self, items: &[Expr]) -> Doc {
        // Concatenated documents nest, so a long list is joined by halves.
        let docs = items.iter().map(|item| self.expr(item, OPEN));
        let items = docs.tree_reduce(|left, right| left.append(", ").append(right));
        text("[").append(items.unwrap_or_else(RcDoc::nil)).append("]")
    }

    fn function(self, function: &Function) -> Doc {
        let parameter =
            format!("({} : {})", function.parameter, self.term(&function.parameter_type));
        let effect = self.latent(&function.effect);
        let head = match &function.recursion {
            Some((name, result)) => {
                format!("rec {name} {parameter} : {}{effect} =", self.closed_type(result))
            }
            None => format!("fun {parameter}{effect} ->"),
        };
        hanging(head, self.expr(&function.body, OPEN))
    }

    fn handle(self, body: &Expr, handler: &Handler) -> Doc {
        let (name, result) = &handler.on_return;
        let on_return = hanging(format!("return {name} ->"), self.expr(result, OPEN));
        let clauses = handler.clauses.iter().map(|clause| self.clause(clause));
        let entries = match self.depth {
            0..4 => vec![text("…")],
            _ => std::iter::once(on_return).chain(clauses).collect(),
        };
        text(format!("handle[{}]", self.term(&handler.label)))
            .append(RcDoc::hardline().append(self.expr(body, OPEN)).nest(2))
            .append(RcDoc::hardline())
            .append("with ")
            .append(braced(entries))
    }

    fn clause(self, clause: &Clause) -> Doc {
        let binders = clause.binders.iter().map(|binder| self.term(binder) + " ").join("");
        let Clause { operation, payload, continuation, .. } = clause;
        hanging(
            format!("{operation} {binders}{payload} {continuation} ->"),
            self.expr(&clause.body, OPEN),
        )
    }

    fn arm(self, arm: &Arm) -> Doc {
        let head = match &arm.pattern {
            Pattern::Nil => "[] ->".into(),
            Pattern::Cons(first, rest) => format!("{first} :: {rest} ->"),
            Pattern::Declared(name, parts) => format!("{} ->", applied(name, parts)),
        };
        hanging(head, self.expr(&arm.body, OPEN))
    }
}
