//! An order on the names of labels: a handler for a name catches the calls of all below it.

use super::term::{Name, Term};
use indexmap::IndexSet;
use std::sync::Arc;

/// Pairs of a name and one above it, closed under transitivity. Reflexivity is left implicit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sublabels(Arc<IndexSet<(Name, Name)>>);

/// A name would lie strictly below itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle;

impl Sublabels {
    /// Adds `child <: parent`, and all that follows from it.
    pub fn add(&mut self, child: &Name, parent: &Name) -> Result<(), Cycle> {
        if child == parent {
            return Ok(());
        }
        if self.orders(parent, child) {
            return Err(Cycle);
        }
        let (lower, upper) = (self.below(child), self.above(parent));
        Arc::make_mut(&mut self.0).extend(itertools::iproduct!(lower, upper));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each name with each that is strictly above it.
    pub fn pairs(&self) -> impl Iterator<Item = &(Name, Name)> {
        self.0.iter()
    }

    /// The pairs with no name between them, from which the others follow.
    pub fn direct_pairs(&self) -> impl Iterator<Item = &(Name, Name)> {
        self.pairs().filter(|(child, parent)| {
            self.above(child).iter().filter(|name| self.orders(name, parent)).count() == 2
        })
    }

    /// `child <: parent`, on names.
    pub fn orders(&self, child: &Name, parent: &Name) -> bool {
        child == parent || self.0.contains(&(child.clone(), parent.clone()))
    }

    /// `L <: M`: the two are the same, or have ordered names and the same arguments.
    pub fn is_below(&self, label: &Term, other: &Term) -> bool {
        self.is_name_below(label, other) && label.args == other.args
    }

    /// The same, with the arguments erased.
    pub fn is_name_below(&self, label: &Term, other: &Term) -> bool {
        match (label.label_name(), other.label_name()) {
            (Some(child), Some(parent)) => self.orders(child, parent),
            _ => label.head == other.head,
        }
    }

    /// The name itself, and those below it.
    pub fn below(&self, name: &Name) -> Vec<Name> {
        let lower = self.pairs().filter(|(_, parent)| parent == name).map(|(child, _)| child);
        std::iter::once(name).chain(lower).cloned().collect()
    }

    /// The name itself, and those above it.
    pub fn above(&self, name: &Name) -> Vec<Name> {
        let upper = self.pairs().filter(|(child, _)| child == name).map(|(_, parent)| parent);
        std::iter::once(name).chain(upper).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::term::Head;

    fn order(pairs: &[(&str, &str)]) -> Result<Sublabels, Cycle> {
        let mut order = Sublabels::default();
        pairs.iter().try_for_each(|&(child, parent)| order.add(&child.into(), &parent.into()))?;
        Ok(order)
    }

    fn label(name: &str, argument: &str) -> Term {
        Term::new(Head::Label(name.into()), [Term::leaf(Head::Type(argument.into()))])
    }

    #[test]
    fn the_order_is_closed_whichever_way_it_is_written() {
        let order = order(&[("C", "D"), ("A", "B"), ("B", "C"), ("A", "A")]).unwrap();
        assert_eq!((order.pairs().count(), order.direct_pairs().count()), (6, 3));
        assert!(order.is_below(&label("A", "Int"), &label("D", "Int")));
        assert!(!order.is_below(&label("D", "Int"), &label("A", "Int")));
        assert!(!order.is_below(&label("A", "Int"), &label("D", "Bool")));
    }

    #[test]
    fn a_cycle_is_refused() {
        assert_eq!(order(&[("A", "B"), ("B", "C"), ("C", "A")]), Err(Cycle));
    }
}
