//! States of any model. Each cell of its tables whose result has a shape leaves one obligation:
//! given the shapes of its arguments, the operator's result has that shape.

use super::Obligations;
use super::context::Context;
use super::data::{Cell, Shape};
use super::states::States;
use crate::interpretation::{Element, Interpretation};
use crate::model::Model;
use crate::{Refusal, require};

impl<'a> States<'a> {
    pub(super) fn of_cells(
        context: &'a Context,
        label: usize,
        (model, shapes, cells): (&Model, &[Shape<String>], &[Cell]),
        obligations: &mut Obligations,
    ) -> Result<States<'a>, Refusal> {
        let tables = model.tables(context.algebra, &context.signature)?;
        let shapes =
            shapes.iter().map(|shape| shape.try_map(|form| context.read(form, |index| index == 0)));
        let mut states = States::new(context, label, tables, shapes.collect::<Result<_, _>>()?)?;
        let needed = states.shaped_cells();
        require(needed.len() == cells.len(), || "each cell with a shape needs one rest".into())?;
        let is_first = context.stands_for_itself(label)?;
        for (operator, args) in needed {
            let name = context.algebra.show(&context.signature.shapes[operator]);
            let cell = cells.iter().find(|cell| cell.operator == name && cell.states == args);
            let cell = cell.ok_or_else(|| Refusal(format!("a cell of {name} has no rest")))?;
            let has_rest = |place: usize| {
                args.get(place).is_some_and(|&state| states.shapes[state as usize].has_rest())
            };
            let rest = context
                .read(&cell.rest, |index| index.checked_sub(args.len()).is_none_or(has_rest))?;
            let shape = |&state: &Element| states.shapes[state as usize].clone();
            let result = shape(&states.tables.apply(operator, &args));
            let shapes: Vec<_> = args.iter().map(shape).collect();
            if is_first[operator] && result != (Shape::Marked {}) {
                obligations.add(context.cell(label, operator, &shapes, &result, &rest)?)?;
            }
            states.rests.insert((operator, args), rest);
        }
        Ok(states)
    }

    /// Each operator with states for its arguments, where the result has a shape.
    pub fn shaped_cells(&self) -> Vec<(usize, Vec<Element>)> {
        let arities = self.context.signature.arities.iter().enumerate();
        let cells = arities.flat_map(|(operator, &arity)| {
            self.assignments(arity).map(move |args| (operator, args))
        });
        let is_shaped = |(operator, args): &(usize, Vec<Element>)| {
            self.shapes[self.tables.apply(*operator, args) as usize] != Shape::Plain {}
        };
        cells.filter(is_shaped).collect()
    }
}
