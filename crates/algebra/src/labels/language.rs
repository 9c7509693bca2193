//! The language of an algebra file: the labels and the variables that its programs may use.
//!
//! It is worked out once, when the file is read. The scope may grow after that, and the language
//! does not.

use super::scope::Scope;
use crate::definition::LanguageDefinition;
use crate::property::{Condition, Property, Subject};
use crate::terms::equation::Equation;
use crate::terms::kind::Kind;
use crate::terms::sublabels::Sublabels;
use crate::terms::term::{Head, Name, Term};
use itertools::Itertools;
use std::collections::HashMap;

/// The kinds of the arguments of a label.
pub type Shape = Vec<Kind>;

#[derive(Clone, Debug, PartialEq)]
pub struct Language {
    /// The labels that the file lists. Each fixes the shape of its name.
    pub labels: Vec<Term>,
    /// The shapes that any other name may have, shortest first.
    pub shapes: Vec<Shape>,
    /// The kinds that programs abstract over.
    pub polymorphic: Vec<Kind>,
    /// The kinds that they do not.
    pub monomorphic: Vec<Kind>,
    /// The only variables that it has, if it is just a scope. Programs have any number.
    pub variables: Option<Vec<Term>>,
    /// Whether a label without variables must be listed.
    pub is_closed: bool,
    /// Whether a label may have a name that is not listed. In a closed language none has.
    pub has_other_names: bool,
    pub order: Sublabels,
}

/// A part of a term that a language lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Foreign<'a> {
    /// A variable or a binder of this kind.
    Variable(Kind),
    /// A label whose name cannot take these arguments.
    Shape(&'a Term),
    /// A label of which a closed scope lists no instance.
    Unlisted(&'a Term),
}

impl Language {
    /// The language of a file that lists `labels`. `scope` may have grown from those.
    pub(crate) fn new<'a>(
        labels: &[Term],
        scope: &Scope,
        equations: impl Iterator<Item = &'a Equation>,
    ) -> Language {
        let is_listed = |head: &Head| labels.iter().any(|label| label.head == *head);
        let spelt_out = equations.flat_map(Equation::shapes).filter(|(head, _)| !is_listed(head));
        let spelt_out = spelt_out.map(|(_, shape)| shape).filter(|_| !scope.is_closed);
        let listed = labels.iter().map(Term::argument_kinds);
        let mut shapes = listed.chain(spelt_out).unique().collect_vec();
        shapes.sort_by_key(Vec::len);
        if shapes.is_empty() {
            shapes.push(Shape::new());
        }
        let kinds = Kind::ALL.into_iter().chain(scope.own_variables.keys().copied());
        let (polymorphic, monomorphic) = kinds.partition(|&kind| scope.has_variables(kind));
        let (is_closed, order) = (scope.is_closed, scope.sublabels.clone());
        let (labels, has_other_names) = (labels.into(), !is_closed);
        Language {
            labels,
            shapes,
            polymorphic,
            monomorphic,
            variables: None,
            is_closed,
            has_other_names,
            order,
        }
    }

    /// The same variables and order, with no labels but these.
    pub fn closed_over(&self, labels: &[Term]) -> Language {
        let shapes = labels.iter().map(Term::argument_kinds).unique().sorted_by_key(Vec::len);
        let (labels, shapes) = (labels.into(), shapes.collect());
        Language { labels, shapes, is_closed: true, has_other_names: false, ..self.clone() }
    }

    /// Whether each instance of one of its labels is one too. A closed language that has `Get τ1`
    /// need not have `Get Bool`.
    pub fn survives_substitution(&self) -> bool {
        !(self.is_closed && self.has_variables_in_labels())
    }

    /// The same names, with whatever arguments a substitution can bring about.
    pub fn with_instances(&self) -> Language {
        Language { is_closed: self.is_closed && self.survives_substitution(), ..self.clone() }
    }

    /// The language as a report records it.
    pub fn definition(&self) -> LanguageDefinition {
        let names = |kinds: &Vec<Kind>| kinds.iter().map(Kind::to_string).collect();
        LanguageDefinition {
            shapes: self.shapes.iter().map(names).collect(),
            polymorphism: names(&self.polymorphic),
        }
    }

    pub fn has_variables(&self, kind: Kind) -> bool {
        self.polymorphic.contains(&kind)
    }

    /// Whether some label takes an argument.
    pub fn has_arguments(&self) -> bool {
        self.shapes.iter().any(|shape| !shape.is_empty())
    }

    /// Whether a verdict says anything here. Without arguments, erasure has nothing to erase.
    pub fn is_affected_by(&self, subject: Subject) -> bool {
        self.has_arguments()
            || match subject {
                Subject::Property(property) => {
                    property != Property::Condition(Condition::Uniqueness)
                }
                Subject::Setting(setting) => !setting.is_erased(),
            }
    }

    /// The shape of a name that the file lists.
    pub fn listed_shape(&self, name: &Name) -> Option<Shape> {
        let namesake = self.labels.iter().find(|label| label.label_name() == Some(name));
        namesake.map(Term::argument_kinds)
    }

    /// Whether programs may use all that is in `term`.
    pub fn has(&self, term: &Term) -> bool {
        self.foreign_part(term).is_none()
    }

    /// The first part of `term` that programs may not use.
    pub fn foreign_part<'a>(&self, term: &'a Term) -> Option<Foreign<'a>> {
        term.subterms().find_map(|part| match &part.head {
            Head::Variable(kind, _) | Head::Forall(kind, _) if !self.has_variables(*kind) => {
                Some(Foreign::Variable(*kind))
            }
            Head::Variable(kind, _)
                if self.variables.as_ref().is_some_and(|it| !it.contains(part)) =>
            {
                Some(Foreign::Variable(*kind))
            }
            // A case of `concat` can put all the arguments of a label where one type belongs.
            Head::Arguments => Some(Foreign::Shape(term)),
            Head::Label(name) if !self.takes(name, part) => Some(Foreign::Shape(part)),
            Head::Label(_) if self.is_closed && !self.lists_instance_of(part) => {
                Some(Foreign::Unlisted(part))
            }
            _ => None,
        })
    }

    /// Whether `name` may take the arguments of `label`.
    pub fn takes(&self, name: &Name, label: &Term) -> bool {
        let shape = label.argument_kinds();
        let fits = (self.has_other_names || self.is_closed) && self.shapes.contains(&shape);
        self.listed_shape(name).map_or(fits, |listed| listed == shape)
    }

    fn lists_instance_of(&self, label: &Term) -> bool {
        self.labels.iter().any(|listed| is_instance(listed, label, &mut HashMap::new()))
    }

    /// Whether a variable can stand in an argument of a listed label.
    pub fn has_variables_in_labels(&self) -> bool {
        let arguments = self.labels.iter().flat_map(|label| label.args.iter());
        arguments.flat_map(Term::subterms).any(|part| self.has_variables(part.kind()))
    }

    /// The least language that also has `terms`, for a question or a program from outside this one.
    pub fn including(&self, terms: &[Term]) -> Language {
        let mut wider = self.clone();
        for part in terms.iter().flat_map(Term::subterms) {
            match &part.head {
                Head::Variable(kind, _) | Head::Forall(kind, _) if !wider.has_variables(*kind) => {
                    wider.monomorphic.retain(|other| other != kind);
                    wider.polymorphic.push(*kind);
                }
                Head::Label(name) => {
                    wider.declare(name, part.argument_kinds());
                    if wider.is_closed && !wider.lists_instance_of(part) {
                        wider.labels.push(part.clone());
                    }
                }
                _ => {}
            }
        }
        wider
    }

    /// Gives `name` this shape, whatever the file lists.
    pub(crate) fn declare(&mut self, name: &Name, shape: Shape) {
        self.labels
            .retain(|label| label.label_name() != Some(name) || label.argument_kinds() == shape);
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape);
        }
    }
}

/// Whether putting values for the variables of `general` gives `instance`.
fn is_instance<'a>(
    instance: &'a Term,
    general: &'a Term,
    values: &mut HashMap<&'a Term, &'a Term>,
) -> bool {
    if matches!(general.head, Head::Variable(..) | Head::Bound(..)) {
        return general.kind() == instance.kind()
            && *values.entry(general).or_insert(instance) == instance;
    }
    let mut arguments = instance.args.iter().zip(general.args.iter());
    instance.head == general.head
        && instance.args.len() == general.args.len()
        && arguments.all(|(instance, general)| is_instance(instance, general, values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::toy::{effect, rows, rows_in};

    #[test]
    fn shapes_are_those_of_the_scope_and_those_that_a_rule_spells_out() {
        let shapes = |rule: &str| rows(&format!("rule = '{rule}'"), "'Exc'").language.shapes;
        let [none, one, two] = [0, 1, 2].map(|count| vec![Kind::Typ; count]);
        assert_eq!(shapes("<l S | <Zed T | r>> ~ r if l != Other"), std::slice::from_ref(&none));
        assert_eq!(shapes("<l Unit | r> ~ r"), [none.clone(), one.clone()]);
        assert_eq!(shapes("<l S | r> ~ <l (List S) | r>"), [none.clone(), one]);
        assert_eq!(shapes("<L | r> ~ r if L = Pair Int Int"), [none, two]);
    }

    #[test]
    fn a_listed_name_has_its_shape_and_another_has_any() {
        let language = rows("", "'Exc', 'Put Int'").language;
        let labels =
            rows("", "'Exc Int', 'Put Bool', 'Zed', 'Get Int', 'Pair Int Int'").scope.labels;
        let belong = labels.iter().map(|label| language.has(label)).collect_vec();
        assert_eq!(belong, [false, true, true, true, false]);
    }

    #[test]
    fn a_closed_language_has_the_labels_of_which_it_lists_an_instance() {
        let algebra = rows_in("", "labels = ['Pair Int Bool']\nclosed = true");
        let has = |label| algebra.language.has(&effect(&algebra, &format!("<{label} | ρ1>")));
        let labels = ["Pair Int Bool", "Pair τ1 τ2", "ι1", "Pair τ1 τ1", "Pair Int Int"];
        assert_eq!(labels.map(has), [true, true, true, false, false]);
    }

    #[test]
    fn a_kind_with_no_variables_in_the_scope_has_none_in_the_language() {
        let algebra = rows_in("", "label-variables = 0\nvariables = { Typ = 0 }");
        let foreign = |text| match algebra.language.foreign_part(&effect(&algebra, text)) {
            Some(Foreign::Variable(kind)) => Some(kind),
            _ => None,
        };
        let effects = ["<ι1 | <>>", "<Writer (List τ1) | <>>", "<Exc | ρ1>"];
        assert_eq!(effects.map(foreign), [Some(Kind::Lab), Some(Kind::Typ), None]);
    }
}
