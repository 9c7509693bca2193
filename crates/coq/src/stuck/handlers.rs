//! Operations, lifts and handlers. Each label has one operation, which is number 0.

use super::expression::{Piece, SUBTYPING, Translator};
use super::limits::{refuse, require, signature};
use crate::text::Exported;
use crate::text::applied;
use eacheck_algebra::Term;
use eacheck_calculus::{Fact, Handler, Typing, function_type};

impl Translator<'_, '_> {
    fn signature(&self, label: &Term) -> Exported<[Term; 2]> {
        let declared = self.source.effects().find(|it| Some(&it.name) == label.label_name());
        let Some(effect) = declared else { return refuse("uses a label that it does not declare") };
        let instance = |type_: Term| type_.substitute_all(&effect.parameters, &label.args);
        Ok(signature(self.printer, effect)?.map(instance))
    }

    pub fn operation(&mut self, label: &Term) -> Exported<Piece> {
        let label = self.kinded(label)?;
        let [payload, reply] = self.signature(&label)?;
        let type_ = function_type(&payload, &reply, &self.printer.algebra.single(&label));
        Ok(Piece::atom(applied("Op 0", [self.term(&label)?.as_str(), "[]"]), type_))
    }

    pub fn lift(&mut self, label: &Term, body: &Typing, allowed: &Term) -> Exported<Piece> {
        let label = self.kinded(label)?;
        let part = self.printer.algebra.single(&label);
        let fact = self.fact(&Fact { part, rest: body.effect.clone(), whole: allowed.clone() })?;
        let body = self.expression(body)?;
        let text = applied("Lifted", [&self.term(&label)?, &body.text]);
        Ok(Piece::new(text, body.type_.clone(), format!("type_lift {fact}."), &[&body]))
    }

    /// At the effect of its clauses.
    pub fn handle(
        &mut self,
        handler: &Handler,
        body: &Typing,
        on_return: &Typing,
        on_call: &Typing,
    ) -> Exported<Piece> {
        let [clause] = &handler.clauses[..] else { return refuse("has several operations") };
        let (label, outer) = (self.kinded(&handler.label)?, &on_return.effect);
        let part = self.printer.algebra.single(&label);
        let fact = self.fact(&Fact { part, rest: outer.clone(), whole: body.effect.clone() })?;
        let body = self.expression(body)?;
        let result = [(&handler.on_return.0, &body.type_)];
        let (result, on_return) = self.with_names(&result, |this| this.expression(on_return))?;
        let [payload, reply] = self.signature(&label)?;
        let continuation = function_type(&reply, &on_return.type_, outer);
        let names = [(&clause.payload, &payload), (&clause.continuation, &continuation)];
        let (names, on_call) = self.with_names(&names, |this| this.expression(on_call))?;
        require(on_call.type_ == on_return.type_, SUBTYPING)?;
        let last = applied("Return", result.iter().chain([&on_return.text]));
        let clauses = applied("Clause []", names.iter().chain([&on_call.text, &last]));
        let text = applied("Handle Deep", [&self.term(&label)?, &body.text, &clauses]);
        let step = format!("type_handle {fact}.");
        Ok(Piece::new(text, on_call.type_.clone(), step, &[&body, &on_return, &on_call]))
    }
}
