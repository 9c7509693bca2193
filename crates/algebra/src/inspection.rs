//! Equations that look at what an argument of a label is. A substitution can make such a case apply
//! where another did, or such a rule stop applying, through labels that the scope does not list.

use crate::algebra::{Algebra, Rule};
use crate::equation::{Equation, Guard};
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

    /// Whether it has a guard that a substitution can break, and one that keeps plain variables out.
    pub fn hides_variables(&self) -> bool {
        let in_labels = |index: usize| self.labels().any(|label| label.contains(&Term::any(index)));
        let is_about_labels = |guard: &Guard| matches!(*guard, Guard::NotVariable(index) if !self.is_effect(index) || in_labels(index));
        !self.fragile_variables().is_empty() && self.guards.iter().any(is_about_labels)
    }

    /// How many variables there are inside its patterns for arguments.
    fn inner_variables(&self) -> usize {
        self.argument_patterns().into_iter().flat_map(Term::pattern_variables).unique().count()
    }

    /// The labels of its sides that look inside an argument, with a variable of the checked language
    /// for each of their own.
    fn inspected_labels(&self, count: usize) -> Vec<Term> {
        let variable = |part: &Term| {
            let Head::Any(index) = part.head else { return None };
            Some(Term::variable(self.variables[index].sort.kind(), 1 + index % count))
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

    /// `universe`, with each variable also one level deeper, if a guard asks that something be no
    /// variable. `List τ1` and `List τ2` pass that guard, and a substitution still makes them equal.
    pub fn with_wrapped_variables(
        &self,
        mut universe: Universe,
        most: usize,
    ) -> Result<Universe, TooMany> {
        if !self.equations().any(Equation::hides_variables) {
            return Ok(universe);
        }
        let flat = universe.clone();
        for variable in flat.members().filter(|member| member.is_variable()) {
            let wraps = self.wraps(variable, &flat);
            let holders = universe.members().filter(|member| member.contains(variable));
            let wrapped = holders.cartesian_product(&wraps);
            for term in
                wrapped.map(|(holder, wrap)| holder.substitute(variable, wrap)).collect_vec()
            {
                universe.admit(&term);
            }
            if universe.labels.len() > most {
                return Err(TooMany);
            }
        }
        Ok(universe)
    }

    /// Terms of the kind of `variable` that are no variable, and have one of its number inside.
    fn wraps(&self, variable: &Term, universe: &Universe) -> Vec<Term> {
        let twin = |kind| {
            let mut variables =
                universe.of_kind(variable.kind()).iter().filter(|it| it.is_variable());
            Term::variable(kind, 1 + variables.position(|other| other == variable).unwrap_or(0))
        };
        let has_twins = |label: &&Term| {
            let inside = label.variables();
            !inside.is_empty() && inside.iter().all(|other| *other == twin(other.kind()))
        };
        let open =
            universe.labels.iter().filter(|label| self.language.has(label)).filter(has_twins);
        let open = open.unique_by(|label| label.is_variable()).cloned();
        match variable.kind() {
            Kind::Typ => vec![self.unmentioned_type_around(variable)],
            Kind::Lab => open.filter(|label| !label.is_variable()).collect(),
            Kind::Eff => {
                let shapes = self.shapes(universe).unwrap_or_default();
                let around = shapes.iter().find(|shape| shape.arity() > 0);
                let around = around.map(|shape| shape.fill(&vec![variable.clone(); shape.arity()]));
                open.map(|label| self.single(&label)).chain(around).collect()
            }
            Kind::Own(_) => Vec::new(),
        }
    }

    /// `List argument`, or another type if the rules speak of lists.
    fn unmentioned_type_around(&self, argument: &Term) -> Term {
        let heads = self.written().flat_map(Term::subterms).map(|part| &part.head).collect_vec();
        let names = std::iter::once("List".into()).chain((1..).map(|n| format!("Box{n}").into()));
        let head = names.map(Head::Type).find(|head| !heads.contains(&head));
        Term::new(head.unwrap_or(Head::Type("List".into())), [argument.clone()])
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
