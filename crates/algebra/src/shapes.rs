//! What arguments the name of a label takes, as the scope, the rules or a program say it.

use crate::algebra::Algebra;
use crate::equation::{Equation, Sort};
use crate::kind::Kind;
use crate::term::{Head, Name, Term};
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
            }
        }
        let fits = |label: &&Term| label.subterms().all(|part| algebra.is_well_kinded(part));
        algebra.scope.labels = self.scope.labels.iter().filter(fits).cloned().collect();
        algebra
    }

    /// Whether the rules speak of this label's name, and it takes other arguments in the algebra.
    pub fn is_at_odds_with(&self, label: &Term) -> bool {
        let Some(name) = label.label_name().filter(|name| self.names().contains(name)) else {
            return false;
        };
        let written = || Some(vec![Kind::Typ; self.spelt_out(name)?.args.len()]);
        self.label_kinds(name).or_else(written).is_some_and(|kinds| kinds != label.argument_kinds())
    }

    /// A label of this name, if it is known what the name takes.
    pub(crate) fn some_label(&self, name: &Name) -> Option<Term> {
        let listed = self.scope.labels.iter().find(|label| label.label_name() == Some(name));
        listed.cloned().or_else(|| {
            let value = |kind| self.closed_values(kind).into_iter().next();
            let args: Option<Vec<Term>> = self.label_kinds(name)?.into_iter().map(value).collect();
            Some(Term::new(Head::Label(name.clone()), args?))
        })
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
        let parts = self.equations().flat_map(without_bare_names).flat_map(Term::subterms);
        parts.filter(move |part| part.label_name() == Some(name))
    }
}

/// Both sides, and what the guards compare unless it is names.
fn without_bare_names(equation: &Equation) -> impl Iterator<Item = &Term> {
    let is_name = |side: &&Term| matches!(side.head, Head::Any(index) if equation.variables[index].sort == Sort::Name);
    let compared = equation.guards.iter().filter_map(|guard| guard.sides());
    let wholes = compared.filter(move |sides| !sides.iter().any(is_name)).flatten();
    [&equation.left, &equation.right].into_iter().chain(wholes)
}

#[cfg(test)]
mod tests {
    use crate::toy::rows;

    #[test]
    fn a_name_is_open_unless_the_scope_or_a_rule_spells_out_its_arguments() {
        let rules = "a = '<Zed S | <Exc S | <Pair S | r>>> ~ <Pair S T | r>'
            b = '<l S | <Plain S | r>> ~ <Plain | r> if l != Guarded and l != Zed'";
        let algebra = rows(rules, "'Exc'");
        assert_eq!(algebra.open_names(), ["Zed".into()]);
        assert_eq!(algebra.shapeless_names(), ["Guarded".into()]);
    }

    #[test]
    fn only_a_name_that_the_rules_speak_of_can_be_at_odds() {
        let algebra = rows("a = '<Zed S | <Exc S | r>> ~ <Pair S T | r>'", "'Exc', 'Choice'");
        let labels = rows("", "'Exc Int', 'Pair Int', 'Choice Int', 'Zed'").scope.labels;
        let at_odds: Vec<_> = labels.iter().map(|label| algebra.is_at_odds_with(label)).collect();
        assert_eq!(at_odds, [true, true, false, false]);
    }
}
