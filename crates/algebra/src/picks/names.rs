//! What arguments the name of a label takes, as the scope, the rules or a program say it.

use crate::algebra::Algebra;
use crate::terms::equation::Equation;
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Name, Term};
use itertools::Itertools;

impl Algebra {
    /// The kinds of the arguments that the scope gives a name.
    pub fn label_kinds(&self, name: &str) -> Option<Vec<Kind>> {
        self.vocabulary.labels().get(name).cloned()
    }

    /// Whether a label has the arguments that the scope gives its name, if it gives any.
    pub fn is_well_kinded(&self, label: &Term) -> bool {
        let kinds = label.label_name().and_then(|name| self.vocabulary.labels().get(name));
        kinds.is_none_or(|kinds| *kinds == label.argument_kinds())
    }

    /// This algebra for a program or a question, whose labels say what arguments their names take.
    /// A label of the scope or of a rule that gives one of those names others is no label there.
    pub fn declaring(&self, terms: &[Term]) -> Algebra {
        let mut algebra = self.clone();
        for part in terms.iter().flat_map(Term::subterms) {
            if let Some(name) = part.label_name() {
                algebra.vocabulary.redeclare(name, part.argument_kinds());
                algebra.language.declare(name, part.argument_kinds());
            }
        }
        let fits = |label: &&Term| label.subterms().all(|part| algebra.is_well_kinded(part));
        algebra.scope.labels = self.scope.labels.iter().filter(fits).cloned().collect();
        algebra
    }

    /// The shape that a name gets where nothing says what it takes: one type, if the language has that.
    pub fn default_shape(&self) -> Vec<Kind> {
        let shapes = &self.language.shapes;
        let chosen = shapes.iter().find(|shape| **shape == [Kind::Typ]).or(shapes.last());
        chosen.cloned().unwrap_or_default()
    }

    /// One or two labels of this name and shape.
    pub fn labels_called(&self, name: &Name, shape: &[Kind]) -> Vec<Term> {
        let values = |kind| match kind {
            Kind::Typ => self.spare_types(),
            _ => self.closed_values(kind),
        };
        let label = |place: usize| {
            let args = shape.iter().map(|&kind| values(kind).get(place).cloned());
            Some(Term::new(Head::Label(name.clone()), args.collect::<Option<Vec<_>>>()?))
        };
        (0..2).filter_map(label).unique().collect()
    }

    /// The shapes of the language that no label of the scope has.
    pub fn missing_shapes(&self) -> Vec<Vec<Kind>> {
        let present = self.scope.label_shapes();
        self.language.shapes.iter().filter(|shape| !present.contains(shape)).cloned().collect()
    }

    /// The names that only guards on names mention, so that nothing says how many arguments they take.
    pub fn shapeless_names(&self) -> Vec<Name> {
        let is_shapeless = |name: &&Name| self.label_patterns(name).next().is_none();
        self.unlisted_names().filter(is_shapeless).cloned().collect()
    }

    /// The names that the scope lacks, and that come only with a variable for all their arguments.
    pub fn open_names(&self) -> Vec<Name> {
        let is_open = |name: &&Name| {
            self.label_patterns(name).next().is_some() && self.spelt_out(name).is_none()
        };
        self.unlisted_names().filter(is_open).cloned().collect()
    }

    /// A pattern that shows how many arguments the name takes.
    pub(crate) fn spelt_out<'a>(&'a self, name: &'a Name) -> Option<&'a Term> {
        self.label_patterns(name)
            .find(|label| !matches!(&*label.args, [Term { head: Head::Any(_), .. }]))
    }

    /// Every name that the algebra mentions.
    fn names(&self) -> impl Iterator<Item = &Name> {
        self.written().flat_map(Term::subterms).filter_map(Term::label_name).unique()
    }

    fn unlisted_names(&self) -> impl Iterator<Item = &Name> {
        self.names().filter(|name| self.label_kinds(name).is_none())
    }

    /// Where the equations have a whole label of this name.
    fn label_patterns<'a>(&'a self, name: &'a Name) -> impl Iterator<Item = &'a Term> {
        self.equations()
            .flat_map(Equation::labels)
            .filter(move |part| part.label_name() == Some(name))
    }
}

#[cfg(test)]
mod tests {
    use crate::toy::rows;

    #[test]
    fn a_name_is_open_unless_the_scope_or_a_rule_spells_out_its_arguments() {
        let rules = "a = '<Zed S | <Exc S | <Pair S | r>>> ~ <Pair S T | r>'
            b = '<l S | <Plain S | r>> ~ <Plain | r> if l != Guarded and l != Zed'";
        let algebra = rows(rules, "'Exc'");
        assert_eq!(algebra.open_names(), ["Zed"]);
        assert_eq!(algebra.shapeless_names(), ["Guarded"]);
    }
}
