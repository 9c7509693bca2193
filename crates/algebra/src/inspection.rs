//! Equations that look at what an argument of a label is. A substitution can make such a case apply
//! where another did, or such a rule stop applying, through labels that the scope does not list.

use crate::algebra::{Algebra, Rule};
use crate::equation::{Equation, Sort, variables_in};
use crate::kind::Kind;
use crate::limit::TooMany;
use crate::scope::Universe;
use crate::term::{Head, Term};
use itertools::Itertools;

impl Equation {
    /// The patterns for arguments of labels, and the values in guards, that are more than a variable.
    fn argument_patterns(&self) -> Vec<&Term> {
        let is_label = |part: &&Term| part.kind() == Kind::Lab;
        let in_labels = self.terms().flat_map(Term::subterms).filter(is_label);
        let in_guards = self.guard_terms().filter(|side| !is_label(side));
        let patterns = in_labels.flat_map(|label| label.args.iter()).chain(in_guards);
        patterns.filter(|pattern| !matches!(pattern.head, Head::Any(_))).collect()
    }

    fn inspects_arguments(&self) -> bool {
        let mut asked = self.guards.iter().filter_map(|guard| guard.asks_about());
        !self.argument_patterns().is_empty() || asked.any(|index| !self.is_effect(index))
    }

    /// How many variables there are inside its patterns for arguments.
    fn inner_variables(&self) -> usize {
        self.argument_patterns().into_iter().flat_map(variables_in).unique().count()
    }

    /// The labels of its sides that look inside an argument, with a variable of the checked language
    /// for each of their own.
    fn inspected_labels(&self, count: usize) -> Vec<Term> {
        let variable = |part: &Term| {
            let Head::Any(index) = part.head else { return None };
            let kind = match self.variables[index].sort {
                Sort::Effect => Kind::Eff,
                Sort::Label => Kind::Lab,
                Sort::Name | Sort::Arguments => Kind::Typ,
                Sort::Own(kind) => kind,
            };
            Some(Term::variable(kind, 1 + index % count))
        };
        let is_deep = |argument: &Term| !argument.args.is_empty();
        let parts = self.left.subterms().chain(self.right.subterms());
        let labels =
            parts.filter(|part| part.label_name().is_some() && part.args.iter().any(is_deep));
        let has_names =
            |label: &Term| label.subterms().any(|part| matches!(part.head, Head::AnyName(_)));
        labels
            .filter(|label| !has_names(label))
            .map(|label| label.replace(&mut { variable }))
            .collect()
    }
}

impl Algebra {
    /// A rule that can bring any type into a constructor, if the scope's types may not stand for all.
    pub fn rule_with_foreign_type(&self) -> Option<&Rule> {
        let slots = |equation: &Equation| {
            let parts = self.open_parts(equation).into_iter();
            parts.filter(|(_, kind)| *kind == Kind::Typ).map(|(slot, _)| slot)
        };
        let types = self.universe().types;
        let singles_out = |equation: &Equation| {
            slots(equation).any(|slot| match slot.head {
                Head::Any(_) => equation.guard_terms().any(|side| side.contains(&slot)),
                _ => !types.contains(&slot),
            })
        };
        let brings_in = |Rule { equation, .. }: &&Rule| {
            let is_new =
                |slot: &Term| equation.left.contains(slot) != equation.right.contains(slot);
            slots(equation).any(|slot| is_new(&slot) && !types.contains(&slot))
        };
        self.rules.iter().find(brings_in).filter(|_| self.equations().any(singles_out))
    }

    /// `universe`, with `count` variables in every place of each label, if a pattern has a variable
    /// inside an argument. One variable at a time would hide `Pair τ1 τ2` behind `Pair Int Int`.
    pub fn with_nested_variables(
        &self,
        mut universe: Universe,
        count: usize,
        most: usize,
    ) -> Result<Universe, TooMany> {
        let rules = self.rules.iter().map(|rule| &rule.equation);
        let fragile = rules.filter(|rule| !rule.fragile_variables().is_empty()).chain(self.cases());
        let inspecting = fragile.filter(|equation| equation.inner_variables() > 0).collect_vec();
        if inspecting.is_empty() {
            return Ok(universe);
        }
        let written = inspecting.iter().flat_map(|equation| equation.inspected_labels(count));
        let written = written.filter(|label| self.can_write(label));
        for label in self.scope.labels.iter().cloned().chain(written) {
            generalisations(&label, count, most)?
                .iter()
                .for_each(|general| _ = universe.admit(general));
        }
        if universe.labels.len() > most { Err(TooMany) } else { Ok(universe) }
    }

    /// `universe`, in which each label also has every value of the universe for its arguments if a
    /// case could tell them apart. There may be `most` labels.
    pub fn with_inspected(&self, universe: Universe, most: usize) -> Result<Universe, TooMany> {
        if !self.cases().iter().any(Equation::inspects_arguments) {
            return Ok(universe);
        }
        let mut wide = universe.clone();
        let written = self.cases().iter().flat_map(Equation::argument_patterns).collect_vec();
        for label in self.scope.labels.iter().filter(|label| !label.args.is_empty()) {
            let choices = label.args.iter().map(|argument| values(argument, &universe, &written));
            for args in choices.multi_cartesian_product() {
                wide.admit(&Term::new(label.head.clone(), args));
                if wide.labels.len() > most {
                    return Err(TooMany);
                }
            }
        }
        Ok(wide)
    }

    /// Whether [`Algebra::with_inspected`] has a label for each way to match the cases. With two
    /// variables inside arguments, a match may need a type that combines two patterns.
    pub fn has_plain_inspection(&self) -> bool {
        self.cases().iter().map(Equation::inner_variables).sum::<usize>() <= 1
    }
}

/// All that a substitution can turn into `term`, over `count` variables of each kind.
fn generalisations(term: &Term, count: usize, most: usize) -> Result<Vec<Term>, TooMany> {
    let places: Vec<_> =
        term.args.iter().map(|arg| generalisations(arg, count, most)).try_collect()?;
    let inner = places.into_iter().multi_cartesian_product().take(most + 1);
    let variables = (1..=count).map(|number| Term::variable(term.kind(), number));
    let all = inner.map(|args| Term::new(term.head.clone(), args)).chain(variables).collect_vec();
    if all.len() > most { Err(TooMany) } else { Ok(all) }
}

/// What may stand for `argument`: itself, what `universe` has, and what the cases write out.
fn values(argument: &Term, universe: &Universe, written: &[&Term]) -> Vec<Term> {
    let kind = argument.kind();
    let closed =
        written.iter().copied().filter(|value| value.is_concrete() && value.kind() == kind);
    universe.of_kind(kind).iter().chain([argument]).chain(closed).unique().cloned().collect()
}
