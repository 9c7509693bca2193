//! An expression of the calculus with the tactics that type it, from a typing of the source.

use super::facts::Facts;
use super::limits::{annotation, is_kinded, refuse, require};
use crate::printer::Printer;
use crate::script::for_tactic;
use crate::text::Exported;
use crate::text::applied;
use eacheck_algebra::{Head, Name, Term};
use eacheck_calculus::{
    Fact, Form, Function, Program, Typing, forall_type, function_type, instantiate, named_type,
};

/// The steps of a value work at any effect. Those of the others work at the effect of their typing.
pub struct Piece {
    pub text: String,
    pub type_: Term,
    pub is_value: bool,
    pub steps: Vec<String>,
}

impl Piece {
    /// A name, an operation, or data.
    pub fn atom(text: String, type_: Term) -> Piece {
        Piece { text, type_, is_value: true, steps: vec!["type_value.".into()] }
    }

    /// What `step` types, which leaves a goal for each of `parts`.
    pub fn new(text: String, type_: Term, step: String, parts: &[&Piece]) -> Piece {
        let inner = parts.iter().flat_map(|part| &part.steps).map(|step| format!("  {step}"));
        Piece { text, type_, is_value: false, steps: [step].into_iter().chain(inner).collect() }
    }

    fn after(mut self, step: String) -> Piece {
        self.steps.insert(0, step);
        self
    }
}

pub struct Translator<'t, 'a> {
    pub printer: &'t mut Printer<'a>,
    pub facts: Facts,
    pub source: &'t Program,
    /// The variables of `forall`, the innermost first.
    scope: Vec<Term>,
    /// The names with their types, the innermost last. In Coq each goes by its place here, from 1.
    names: Vec<(Name, Term)>,
}

impl<'t, 'a> Translator<'t, 'a> {
    pub fn new(printer: &'t mut Printer<'a>, source: &'t Program, facts: Facts) -> Self {
        Translator { printer, facts, source, scope: Vec::new(), names: Vec::new() }
    }

    pub fn term(&mut self, term: &Term) -> Exported<String> {
        self.printer.term(term, &self.scope)
    }

    /// The program under a `forall` for each of `variables`, which is instantiated at once.
    pub fn program(&mut self, typing: &Typing, variables: &[Term]) -> Exported<Piece> {
        let [variable, others @ ..] = variables else { return self.expression(typing) };
        let mut values = self.printer.algebra.closed_values(variable.kind());
        values.push(named_type("Unit"));
        values.retain(|value| value.kind() == variable.kind() && value.variables().is_empty());
        let Some(value) = values.first() else { return refuse("needs a kind without values") };
        let general = self.forall(variable, &typing.effect, |this| this.program(typing, others))?;
        self.binding(&"".into(), general, |this, it| this.instance(it, value, &typing.effect))
    }

    pub fn expression(&mut self, typing: &Typing) -> Exported<Piece> {
        let allowed = &typing.effect;
        match (&*typing.expr.form, &typing.premises[..]) {
            (Form::Variable(name), _) => self.variable(name),
            (Form::Operation { label, .. }, _) => self.operation(label),
            (Form::Function(function), [body]) => self.function(function, body),
            (Form::Forall { variable, .. }, [body]) => {
                self.forall(variable, &body.effect, |this| this.expression(body))
            }
            (Form::Let { name, .. }, [bound, body]) => {
                let bound = self.expression(bound)?;
                self.binding(name, bound, |this, _| this.expression(body))
            }
            (Form::Apply(..), [function, argument]) => self.value(function, |this, function| {
                this.value(argument, |this, argument| this.apply(function, argument, allowed))
            }),
            (Form::Instantiate(_, argument), [function]) => {
                self.value(function, |this, function| this.instance(function, argument, allowed))
            }
            (Form::Lift { label, .. }, [body]) => self.lift(label, body, allowed),
            (Form::Handle { handler, .. }, [body, on_return, on_call]) => {
                let handled = self.handle(handler, body, on_return, on_call)?;
                self.widened(handled, &on_return.effect, allowed)
            }
            _ => self.data(typing),
        }
    }

    fn variable(&self, name: &Name) -> Exported<Piece> {
        match self.names.iter().rposition(|(other, _)| other == name) {
            Some(place) => Ok(self.name(place)),
            None => refuse("uses the rest of a list"),
        }
    }

    fn name(&self, place: usize) -> Piece {
        Piece::atom(format!("Name {}", place + 1), self.names[place].1.clone())
    }

    /// The numbers of these new names, and what `inside` makes while they are bound.
    pub fn with_names(
        &mut self,
        names: &[(&Name, &Term)],
        inside: impl FnOnce(&mut Self) -> Exported<Piece>,
    ) -> Exported<(Vec<String>, Piece)> {
        let outer = self.names.len();
        self.names.extend(names.iter().map(|&(name, type_)| (name.clone(), type_.clone())));
        let piece = inside(self)?;
        self.names.truncate(outer);
        Ok(((outer + 1..=outer + names.len()).map(|number| number.to_string()).collect(), piece))
    }

    fn binding(
        &mut self,
        name: &Name,
        bound: Piece,
        inside: impl FnOnce(&mut Self, Piece) -> Exported<Piece>,
    ) -> Exported<Piece> {
        let place = self.names.len();
        let (mut parts, body) =
            self.with_names(&[(name, &bound.type_)], |this| inside(this, this.name(place)))?;
        parts.extend([bound.text.clone(), body.text]);
        let mut piece =
            Piece::new(applied("Let", parts), body.type_, "type_let.".into(), &[&bound]);
        piece.steps.extend(body.steps);
        Ok(piece)
    }

    /// The calculus takes only values as operands, so anything else is bound first.
    pub fn value(
        &mut self,
        operand: &Typing,
        inside: impl FnOnce(&mut Self, Piece) -> Exported<Piece>,
    ) -> Exported<Piece> {
        let operand = self.expression(operand)?;
        if operand.is_value {
            inside(self, operand)
        } else {
            self.binding(&"".into(), operand, inside)
        }
    }

    pub fn fact(&mut self, fact: &Fact) -> Exported<String> {
        self.facts.name(self.printer, fact, &self.scope)
    }

    /// The lemma for `part ⧀ whole`. The empty effect needs none.
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Exported<Option<String>> {
        if *part == self.printer.algebra.empty {
            return Ok(None);
        }
        self.fact(&self.facts.within(part, whole, &self.scope)?).map(Some)
    }

    /// T-Sub, for a piece whose steps work at `effect`.
    fn widened(&mut self, piece: Piece, effect: &Term, allowed: &Term) -> Exported<Piece> {
        if effect == allowed {
            return Ok(piece);
        }
        let fact = self.subeffect(effect, allowed)?;
        Ok(piece.after(fact.map_or("type_pure.".into(), |fact| format!("type_part {fact}."))))
    }

    /// T-Sub, for an argument that may be a function with a smaller effect.
    fn passed(&mut self, argument: Piece, parameter: &Term) -> Exported<Piece> {
        if argument.type_ == *parameter {
            return Ok(argument);
        }
        let ([from, to, effect], [.., allowed]) = (arrow(&argument.type_)?, arrow(parameter)?);
        require(function_type(from, to, allowed) == *parameter, SUBTYPING)?;
        let step = match self.subeffect(effect, allowed)? {
            Some(fact) => format!("type_latent {fact}."),
            None => "type_latent_pure.".into(),
        };
        Ok(argument.after(step))
    }

    fn function(&mut self, function: &Function, body: &Typing) -> Exported<Piece> {
        require(function.recursion.is_none(), "is recursive")?;
        let parameter = annotation(self.printer, &function.parameter_type)?;
        let (names, inner) =
            self.with_names(&[(&function.parameter, &parameter)], |this| this.expression(body))?;
        let text = applied("Fun 0", names.iter().chain([&inner.text]));
        let type_ = function_type(&parameter, &inner.type_, &body.effect);
        let step = format!(
            "type_fun {} {}.",
            for_tactic(&self.term(&parameter)?),
            for_tactic(&self.term(&body.effect)?)
        );
        Ok(Piece { is_value: true, ..Piece::new(text, type_, step, &[&inner]) })
    }

    fn apply(&mut self, function: Piece, argument: Piece, allowed: &Term) -> Exported<Piece> {
        let [parameter, result, effect] = arrow(&function.type_)?;
        let argument = self.passed(argument, parameter)?;
        let text = applied("App", [&function.text, &argument.text]);
        let call = Piece::new(text, result.clone(), "type_apply.".into(), &[&function, &argument]);
        self.widened(call, effect, allowed)
    }

    fn forall(
        &mut self,
        variable: &Term,
        latent: &Term,
        inside: impl FnOnce(&mut Self) -> Exported<Piece>,
    ) -> Exported<Piece> {
        let is_hiding = self.names.iter().any(|(_, type_)| type_.contains(variable));
        require(!is_hiding, "binds a variable twice")?;
        self.scope.insert(0, variable.clone());
        let (inner, effect) = (inside(self)?, self.term(latent)?);
        self.scope.remove(0);
        let text = applied("TFun", [&self.printer.kind(variable.kind()), &inner.text]);
        let type_ = forall_type(variable, &inner.type_, latent);
        let step = format!("type_forall {}.", for_tactic(&effect));
        Ok(Piece { is_value: true, ..Piece::new(text, type_, step, &[&inner]) })
    }

    fn instance(&mut self, function: Piece, argument: &Term, allowed: &Term) -> Exported<Piece> {
        require(function.steps.len() == 1, "instantiates a `forall` where it stands")?;
        let argument = self.kinded(argument)?;
        let (Head::Forall(..), [body, effect]) = (&function.type_.head, &*function.type_.args)
        else {
            return refuse(SUBTYPING);
        };
        let [type_, effect] = [body, effect].map(|part| instantiate(part, &argument));
        let text = applied("TApp", [&function.text, &self.term(&argument)?]);
        self.widened(Piece::new(text, type_, "type_instance.".into(), &[]), &effect, allowed)
    }

    /// The meaning of an annotation that Coq asks a kind of.
    pub fn kinded(&self, term: &Term) -> Exported<Term> {
        let term = annotation(self.printer, term)?;
        let is_fit = is_kinded(self.printer, &self.printer.algebra.language, &term);
        require(is_fit, "is outside the language").map(|()| term)
    }
}

pub const SUBTYPING: &str = "needs more subtyping than on the effect of an argument";

/// The parameter, the result and the effect.
fn arrow(type_: &Term) -> Exported<[&Term; 3]> {
    match (&type_.head, &*type_.args) {
        (Head::Function, [parameter, result, effect]) => Ok([parameter, result, effect]),
        _ => refuse(SUBTYPING),
    }
}
